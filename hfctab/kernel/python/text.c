/* Passing text and reasons between Python and the module setup. */
#include "binding.h"

PyObject *text_object(const char *text) { return PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace"); }

PyObject *raise_refusal(const hfc_text *why) {
    PyObject *errors = PyImport_ImportModule("hfctab._base.errors");
    PyObject *kind = errors ? attribute_of(errors, "PropertyError") : NULL;
    PyObject *message = kind ? text_object(why->text) : NULL;
    if (message) PyErr_SetObject(kind, message);
    Py_XDECREF(message);
    Py_XDECREF(kind);
    Py_XDECREF(errors);
    return NULL;
}

int read_text(PyObject *object, hfc_text *out) {
    PyObject *string = PyObject_Str(object);
    PyObject *bytes = string ? PyUnicode_AsEncodedString(string, "utf-8", "backslashreplace") : NULL;
    Py_XDECREF(string);
    if (!bytes) return 0;
    const size_t size = (size_t)PyBytes_GET_SIZE(bytes), kept = size < sizeof out->text ? size : sizeof out->text - 1;
    memcpy(out->text, PyBytes_AS_STRING(bytes), kept);
    Py_DECREF(bytes);

    /* Neither a zero inside the text nor cutting it short may turn it into a name that C knows. */
    for (size_t k = 0; k < kept; k++)
        if (out->text[k] == '\0' || (kept < size && k + 1 == kept)) out->text[k] = '?';
    out->text[kept] = '\0';
    return 1;
}

int read_item(PyObject *object, hfc_item *out) {
    hfc_text whole, why;
    if (!read_text(object, &whole)) return 0;
    const char *rest = whole.text;
    return hfc_take_item(&rest, "", out, &why) || raise_refusal(&why);
}

int read_names(PyObject *tuple, name_list *out) {
    const Py_ssize_t count = PyTuple_Size(tuple);
    if (count < 0) return 0;
    if (count > HFC_MOST_PARTS) {
        hfc_text why;
        hfc_refuse(&why, "no more than %d names can be given together", HFC_MOST_PARTS);
        return raise_refusal(&why) != NULL;
    }
    out->parts.count = (int)count;
    for (int k = 0; k < count; k++) {
        if (!read_item(PyTuple_GET_ITEM(tuple, k), &out->parts.name[k])) return 0;
        out->names[k] = out->parts.name[k].text;
    }
    return 1;
}

int read_floats(PyObject *tuple, int count, double *out) {
    if (!PyTuple_Check(tuple) || PyTuple_GET_SIZE(tuple) != count) {
        PyErr_Format(PyExc_ValueError, "a tuple of %d numbers is needed", count);
        return 0;
    }
    for (int k = 0; k < count && !PyErr_Occurred(); k++) out[k] = PyFloat_AsDouble(PyTuple_GET_ITEM(tuple, k));
    return !PyErr_Occurred();
}

PyObject *tuple_of_floats(int count, const double *values) {
    PyObject *tuple = PyTuple_New(count);
    for (int k = 0; tuple && k < count; k++) {
        PyObject *value = PyFloat_FromDouble(values[k]);
        if (value) PyTuple_SET_ITEM(tuple, k, value);
        else Py_CLEAR(tuple);
    }
    return tuple;
}

PyObject *tuple_of_texts(int count, const char *first, size_t stride) {
    PyObject *tuple = PyTuple_New(count);
    for (int k = 0; tuple && k < count; k++) {
        PyObject *text = text_object(first + (size_t)k * stride);
        if (text) PyTuple_SET_ITEM(tuple, k, text);
        else Py_CLEAR(tuple);
    }
    return tuple;
}
