/* What the files of the Python binding share. */
#ifndef HFC_BINDING_H
#define HFC_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>

#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL hfc_numpy_api
#ifndef HFC_IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#endif
#include <numpy/arrayobject.h>

#include "../kernel.h"

#define MAX_INPUTS (2 + HFC_MAX_COMPONENTS)
#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

/* The kernels of one instruction set: one compiled for single points, one for blocks. */
typedef struct {
    const char *name;
    const hfc_kernel *points, *arrays;
} path;

/* The base of Fluid and Mixture. It owns the arrays that the kernel reads. */
typedef struct {
    PyObject_HEAD
    hfc_fluid fluid;
    hfc_table table;
    hfc_surfaces surfaces;
    const path *path; /* NULL until bound */
    PyObject *arrays;
} Engine;

/* Set once, by hfctab._state: see module.c. */
typedef struct {
    PyObject *output_codes, *pair_codes, *phases, *sources, *point_type;
} vocabulary;

extern vocabulary names;
extern PyTypeObject EngineType, FunctionType, PointType;

const path *current_path(void);
PyObject *engine_state(Engine *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords);
int read_fractions(const Engine *engine, PyObject *object, double *fractions);
const void *array_data(PyObject *object, int type, Py_ssize_t size, const char *name);
int is_output(const Engine *engine, long output);

static inline int input_count(const Engine *engine) {
    return 2 + (engine->fluid.variable_composition ? (int)engine->fluid.model->count : 0);
}

/* Whether the object is a Python float or int (numpy.float64 is a float). Sets no exception. */
static inline int read_number(PyObject *object, double *value) {
    if (PyFloat_Check(object)) {
        *value = PyFloat_AS_DOUBLE(object);
        return 1;
    }
    if (!PyLong_CheckExact(object)) return 0;
    *value = PyLong_AsDouble(object);
    if (*value != -1 || !PyErr_Occurred()) return 1;
    PyErr_Clear();
    return 0;
}

static inline int is_plain_array(PyObject *object, int type) {
    return PyArray_CheckExact(object) && PyArray_TYPE((PyArrayObject *)object) == type &&
           PyArray_ISCARRAY_RO((PyArrayObject *)object);
}

static inline PyObject *output_object(int output, double value) {
    if (output == HFC_PHASE) return Py_NewRef(PyTuple_GET_ITEM(names.phases, (int)value - HFC_NO_PHASE));
    if (output == HFC_SOURCE) return Py_NewRef(PyTuple_GET_ITEM(names.sources, (int)value));
    return PyFloat_FromDouble(value);
}

#endif
