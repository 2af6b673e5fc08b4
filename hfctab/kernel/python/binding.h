/* The module python offers the extension hfctab._kernel, whose interface is in hfctab/_kernel.pyi. This header is what
 * its files share. It is the only part of the kernel that has mutable globals. */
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

#include "../setup/setup.h"

/* Casts any kind of method to the one type that a PyMethodDef holds, without a warning. */
#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

/* module.c */

/* The path of the fluids that are made from now on. */
const hfc_path *chosen_path(void);

/* The Python objects that the binding hands out. hfctab._api.state sets them once. */
typedef struct {
    PyObject *output_codes; /* This dict has each output's code by its name. */
    PyObject *phases,
        *sources;         /* These tuples hold the members of Phase and of Source, in the order of their values. */
    PyObject *point_type; /* `state` makes an instance of this subclass of Point. */
} vocabulary;

extern vocabulary names;

/* definitions.c gives Python the kernel's codes, constants and structs. */

PyObject *kernel_definitions(PyObject *module, PyObject *unused);

/* arrays.c checks NumPy arrays. Each of these returns the array's data, or sets an exception and returns NULL. */

const void *array_data(PyObject *object, int type, Py_ssize_t size, const char *name);
void *record_data(PyObject *object, Py_ssize_t count, size_t size, const char *name);
const void *struct_data(PyObject *object, size_t size, const char *name);
const hfc_model *model_data(PyObject *object);

/* Whether a guide has sizes that the kernel can use. If so, this fills in the struct, and otherwise sets an exception.
 */
int read_guide(PyObject *rows, int degree, PyObject *zones, int components, hfc_guide *guide);

/* text.c passes text and reasons. A function that reads sets an exception and returns 0 if it fails, and the first
 * three are converters for PyArg_ParseTuple. They take the str of any object. */

typedef struct {
    hfc_parts parts;
    const char *names[HFC_MOST_PARTS]; /* Each leads to the name of one of the parts. */
} name_list;

int read_text(PyObject *object, hfc_text *out);
int read_item(PyObject *object, hfc_item *out);
int read_names(PyObject *tuple, name_list *out);
int read_floats(PyObject *tuple, int count, double *out);

PyObject *text_object(const char *text);
PyObject *tuple_of_floats(int count, const double *values);
PyObject *tuple_of_texts(int count, const char *first, size_t stride);

/* Raises PropertyError with a reason of the module setup, and returns NULL. */
PyObject *raise_refusal(const hfc_text *why);

/* compositions.c, guides.c, requests.c and building.c each have some of the module's functions. */

extern PyMethodDef composition_functions[], guide_functions[], request_functions[], building_functions[];

/* engine.c and bind.c */

/* The base of Fluid and Mixture. */
typedef struct {
    PyObject_HEAD
    hfc_fluid fluid;
    hfc_table table;
    hfc_mixture_table mixture_table;
    const hfc_path *kernels; /* It stays NULL until the engine is bound. */
    PyObject *held_arrays;   /* This list keeps alive every array that the members above point into. */
} Engine;

extern PyTypeObject EngineType;

PyObject *engine_bind(Engine *self, PyObject *args, PyObject *keywords);

/* Binds the start that the engine's table needs for an input pair, if it has not got it yet. The Python method
 * _start_of supplies it. Returns 0, with an exception set, if that fails. */
int prepare_pair(Engine *self, int pair);

/* Whether the object is one plain composition: a list, tuple or array of the right length. It sets no exception. */
int read_fractions(const Engine *engine, PyObject *object, double *fractions);

/* point.c and function.c */

extern PyTypeObject PointType, FunctionType;

PyObject *engine_state(Engine *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords);

/* An object's attribute, by a name that is interned. Python's cache of attributes keeps every name object that it is
 * asked for, so with a new one for each call it would slowly fill with copies. */
static inline PyObject *attribute_of(PyObject *object, const char *name) {
    PyObject *interned = PyUnicode_InternFromString(name);
    PyObject *attribute = interned ? PyObject_GetAttr(object, interned) : NULL;
    Py_XDECREF(interned);
    return attribute;
}

/* Calls an object's method with a tuple of arguments, which it takes over. That is NULL if making it has failed. */
static inline PyObject *call_method(PyObject *object, const char *name, PyObject *arguments) {
    PyObject *method = arguments ? attribute_of(object, name) : NULL;
    PyObject *result = method ? PyObject_Call(method, arguments, NULL) : NULL;
    Py_XDECREF(method);
    Py_XDECREF(arguments);
    return result;
}

/* Whether the object is a Python float or int; numpy.float64 is a float. It sets no exception. */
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

/* Whether the object is an array of no subclass that the kernel can read as it is. */
static inline int is_plain_array(PyObject *object, int type) {
    return PyArray_CheckExact(object) && PyArray_TYPE((PyArrayObject *)object) == type &&
           PyArray_ISCARRAY_RO((PyArrayObject *)object);
}

/* Whether a status is an error for the caller. NaN in gives NaN out, which is none. */
static inline int is_error(int status) { return status >= HFC_FAILED && status != HFC_NAN_INPUT; }

/* The value of Source for a status. */
static inline int source_of(int status) { return status < HFC_FAILED ? status : HFC_FAILED; }

static inline PyObject *output_object(int output, double value) {
    if (output == HFC_PHASE) return Py_NewRef(PyTuple_GET_ITEM(names.phases, (int)value - HFC_NO_PHASE));
    if (output == HFC_SOURCE) return Py_NewRef(PyTuple_GET_ITEM(names.sources, (int)value));
    return PyFloat_FromDouble(value);
}

#endif
