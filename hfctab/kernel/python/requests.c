/* Input pairs, imposed phases and outputs by their names. hfctab/_kernel.pyi has the arguments and the results. */
#include "binding.h"

static PyObject *find_pair(PyObject *Py_UNUSED(module), PyObject *tuple) {
    name_list given;
    hfc_text why;
    int pair, is_swapped;
    if (!read_names(tuple, &given)) return NULL;
    if (!hfc_find_pair(given.parts.count, given.names, &pair, &is_swapped, &why)) return raise_refusal(&why);
    return Py_BuildValue("iN", pair, PyBool_FromLong(is_swapped));
}

static PyObject *find_imposed_phase(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_text phase, why;
    int pair, imposed;
    if (!PyArg_ParseTuple(args, "O&i", read_text, &phase, &pair)) return NULL;
    if (pair < 0 || pair >= HFC_PAIR_COUNT) return PyErr_Format(PyExc_ValueError, "there is no input pair %d", pair);
    if (!hfc_find_imposed_phase(phase.text, pair, &imposed, &why)) return raise_refusal(&why);
    return PyLong_FromLong(imposed);
}

static PyObject *output_advice(PyObject *Py_UNUSED(module), PyObject *object) {
    hfc_text typed, advice;
    if (!read_text(object, &typed)) return NULL;
    advice.text[0] = '\0';
    hfc_append_output_advice(&advice, typed.text);
    return text_object(advice.text);
}

PyMethodDef request_functions[] = {
    {"find_pair", find_pair, METH_O, "The code of an input pair, and whether the names are in the other order."},
    {"find_imposed_phase", find_imposed_phase, METH_VARARGS, "The code of a phase that is imposed on an input pair."},
    {"output_advice", output_advice, METH_O, "A clause that offers the outputs which an unknown name may stand for."},
    {NULL, NULL, 0, NULL},
};
