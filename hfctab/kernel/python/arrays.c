/* Checking the NumPy arrays that the kernel is to read. */
#include "binding.h"

const void *array_data(PyObject *object, int type, Py_ssize_t size, const char *name) {
    if (is_plain_array(object, type) && PyArray_SIZE((PyArrayObject *)object) == size)
        return PyArray_DATA((PyArrayObject *)object);
    PyErr_Format(PyExc_ValueError, "%s must be a contiguous array of %zd numbers of the kernel's type", name, size);
    return NULL;
}

/* Structs come as an array of records of their size. */
void *record_data(PyObject *object, Py_ssize_t count, size_t size, const char *name) {
    PyArrayObject *array = (PyArrayObject *)object;
    if (is_plain_array(object, NPY_VOID) && PyArray_SIZE(array) == count && (size_t)PyArray_ITEMSIZE(array) == size &&
        (uintptr_t)PyArray_DATA(array) % sizeof(double) == 0)
        return PyArray_DATA(array);
    PyErr_Format(PyExc_ValueError, "%s must be aligned records of the kernel's struct: %zd of %zu bytes", name, count,
                 size);
    return NULL;
}

/* hfctab._base.structs makes such a record. */
const void *struct_data(PyObject *object, size_t size, const char *name) { return record_data(object, 1, size, name); }

const hfc_model *model_data(PyObject *object) {
    const hfc_model *model = struct_data(object, sizeof *model, "the model");
    if (!model || hfc_is_sound_model(model)) return model;
    PyErr_Format(PyExc_ValueError, "the model has sizes that the kernel cannot use");
    return NULL;
}
