/* Function: a bound query. Plain numbers and plain float64 arrays are answered here; every other call, and every
 * error message, is left to its Python half, hfctab._function.GeneralCall. */
#include "binding.h"

#define MAX_OUTPUTS 320
#define MAX_QUICK_OUTPUTS 32

typedef struct {
    PyObject_HEAD
    vectorcallfunc call;
    Engine *engine;
    PyObject *general, *last_result;
    hfc_query query;
    int swapped, raises, bare; /* bare: one output, returned without a tuple */
    int quick_points, quick_arrays;
    int outputs[MAX_OUTPUTS];
} Function;

static int native_call(const Function *self, const double *inputs, double *outputs) {
    double ordered[MAX_INPUTS] = {inputs[self->swapped], inputs[!self->swapped]};
    for (int k = 2; k < input_count(self->engine); k++) ordered[k] = inputs[k];
    const int status = self->engine->path->points->point(&self->query, ordered, outputs);
    return status < HFC_FAILED ? status : HFC_FAILED;
}

/* Runs in slices, without the interpreter lock, and looks for Ctrl-C between them. */
static int run_arrays(const Function *self, size_t count, const double **inputs, double **outputs,
                      hfc_failures *failures) {
    const hfc_kernel *kernel = self->engine->fluid.table ? self->engine->path->arrays : self->engine->path->points;
    const size_t slice = self->engine->fluid.table ? 1 << 19 : 1 << 15;
    if (count <= 128 && self->engine->fluid.table) {
        *failures = kernel->array(&self->query, count, inputs, outputs);
        return 1;
    }
    failures->count = failures->first = 0, failures->status = HFC_TABLE;
    for (size_t first = 0; first < count; first += slice) {
        const size_t length = count - first < slice ? count - first : slice;
        hfc_failures found;
        Py_BEGIN_ALLOW_THREADS
        found = kernel->array(&self->query, length, inputs, outputs);
        Py_END_ALLOW_THREADS
        if (found.count && !failures->count) failures->first = first + found.first, failures->status = found.status;
        failures->count += found.count;
        if (PyErr_CheckSignals()) return 0;
        for (int k = 0; k < input_count(self->engine); k++) inputs[k] += length;
        for (int k = 0; k < self->query.output_count; k++) outputs[k] += length;
    }
    return 1;
}

static int is_like(PyObject *object, PyObject *first) {
    return is_plain_array(object, NPY_DOUBLE) && PyArray_SAMESHAPE((PyArrayObject *)object, (PyArrayObject *)first);
}

static int overlap(const double *a, const double *b, size_t count) {
    return (uintptr_t)a < (uintptr_t)(b + count) && (uintptr_t)b < (uintptr_t)(a + count);
}

/* Whether `out` can be written as it is. */
static int read_out(const Function *self, PyObject *out, PyObject *first, const double **inputs, double **outputs) {
    const size_t count = (size_t)PyArray_SIZE((PyArrayObject *)first);
    if (!self->bare && !(PyTuple_CheckExact(out) && PyTuple_GET_SIZE(out) == self->query.output_count)) return 0;
    for (int k = 0; k < self->query.output_count; k++) {
        PyObject *array = self->bare ? out : PyTuple_GET_ITEM(out, k);
        if (!is_like(array, first) || !PyArray_ISWRITEABLE((PyArrayObject *)array)) return 0;
        outputs[k] = PyArray_DATA((PyArrayObject *)array);
        for (int j = -2; j < k; j++)
            if (overlap(outputs[k], j < 0 ? inputs[j + 2] : outputs[j], count)) return 0;
    }
    return 1;
}

static PyObject *new_outputs(const Function *self, PyArrayObject *like, double **outputs) {
    PyObject *result = self->bare ? NULL : PyTuple_New(self->query.output_count);
    for (int k = 0; k < self->query.output_count && (self->bare || result); k++) {
        PyObject *array = PyArray_SimpleNew(PyArray_NDIM(like), PyArray_DIMS(like), NPY_DOUBLE);
        if (array) outputs[k] = PyArray_DATA((PyArrayObject *)array);
        if (self->bare) return array;
        if (array) PyTuple_SET_ITEM(result, k, array);
        else Py_CLEAR(result);
    }
    return result;
}

/* Like zip, refills the last tuple if the caller has let go of it. From Python 3.14, a tuple caches its hash. */
static PyObject *point_result(Function *self, const double *outputs) {
    if (self->bare) return output_object(self->outputs[0], outputs[0]);
    const int reusable = PY_VERSION_HEX < 0x030E0000 && self->last_result && Py_REFCNT(self->last_result) == 1;
    PyObject *result = reusable ? Py_NewRef(self->last_result) : PyTuple_New(self->query.output_count);
    for (int k = 0; result && k < self->query.output_count; k++) {
        PyObject *value = output_object(self->outputs[k], outputs[k]), *before = PyTuple_GET_ITEM(result, k);
        if (!value) {
            Py_DECREF(result);
            return NULL;
        }
        PyTuple_SET_ITEM(result, k, value);
        Py_XDECREF(before);
    }
    if (result && !reusable) Py_XSETREF(self->last_result, Py_NewRef(result));
    return result;
}

static PyObject *function_call(Function *self, PyObject *const *args, size_t flags, PyObject *keywords) {
    const int variable = self->engine->fluid.variable_composition;
    double point[MAX_INPUTS], values[MAX_QUICK_OUTPUTS];
    if (PyVectorcall_NARGS(flags) != 2 + variable) return PyObject_Vectorcall(self->general, args, flags, keywords);
    PyObject *first = args[self->swapped], *second = args[!self->swapped];

    if (self->quick_points && !keywords && read_number(first, &point[0]) && read_number(second, &point[1]) &&
        (!variable || read_fractions(self->engine, args[2], point + 2))) {
        if (self->engine->path->points->point(&self->query, point, values) <= HFC_NAN_INPUT || !self->raises)
            return point_result(self, values);
    } else if (self->quick_arrays && is_plain_array(first, NPY_DOUBLE) && PyArray_NDIM((PyArrayObject *)first) &&
               is_like(second, first)) {
        const double *inputs[MAX_INPUTS] = {PyArray_DATA((PyArrayObject *)first),
                                            PyArray_DATA((PyArrayObject *)second)};
        double *outputs[MAX_QUICK_OUTPUTS];
        hfc_failures failures;
        if (keywords && !(PyTuple_GET_SIZE(keywords) == 1 &&
                          !PyUnicode_CompareWithASCIIString(PyTuple_GET_ITEM(keywords, 0), "out") &&
                          read_out(self, args[2], first, inputs, outputs)))
            return PyObject_Vectorcall(self->general, args, flags, keywords);
        PyObject *result = keywords ? Py_NewRef(args[2]) : new_outputs(self, (PyArrayObject *)first, outputs);
        if (result && !run_arrays(self, (size_t)PyArray_SIZE((PyArrayObject *)first), inputs, outputs, &failures))
            Py_CLEAR(result);
        if (!result || !failures.count || !self->raises) return result;
        Py_DECREF(result);
        return PyObject_CallMethod(self->general, "fail", "(OO)nni", args[0], args[1], (Py_ssize_t)failures.count,
                                   (Py_ssize_t)failures.first, failures.status);
    }
    return PyObject_Vectorcall(self->general, args, flags, keywords);
}

static PyObject *function_run(Function *self, PyObject *args) {
    PyObject *given, *wanted;
    const double *inputs[MAX_INPUTS];
    double *outputs[MAX_OUTPUTS];
    Py_ssize_t count;
    hfc_failures failures;
    if (!PyArg_ParseTuple(args, "nO!O!", &count, &PyTuple_Type, &given, &PyTuple_Type, &wanted)) return NULL;
    if (PyTuple_GET_SIZE(given) != input_count(self->engine) || PyTuple_GET_SIZE(wanted) != self->query.output_count)
        return PyErr_Format(PyExc_ValueError, "wrong number of arrays");
    for (int k = 0; k < input_count(self->engine); k++)
        if (!(inputs[k < 2 ? k ^ self->swapped : k] =
                  array_data(PyTuple_GET_ITEM(given, k), NPY_DOUBLE, count, "an input")))
            return NULL;
    for (int k = 0; k < self->query.output_count; k++)
        if (!(outputs[k] = (double *)array_data(PyTuple_GET_ITEM(wanted, k), NPY_DOUBLE, count, "an output")))
            return NULL;
    if (!run_arrays(self, (size_t)count, inputs, outputs, &failures)) return NULL;
    return Py_BuildValue("nni", (Py_ssize_t)failures.count, (Py_ssize_t)failures.first, failures.status);
}

static PyObject *function_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *outputs, *general;
    Engine *engine;
    int pair, swapped, raises, bare, scalars;
    if (!PyArg_ParseTuple(args, "O!ipO!pppO", &EngineType, &engine, &pair, &swapped, &PyTuple_Type, &outputs, &raises,
                          &bare, &scalars, &general))
        return NULL;
    const Py_ssize_t count = PyTuple_GET_SIZE(outputs);
    if (!engine->path || !names.phases || pair < 0 || pair >= HFC_PAIR_COUNT || count < 1 || count > MAX_OUTPUTS)
        return PyErr_Format(PyExc_ValueError, "a function needs a fluid, an input pair and 1 to %d outputs",
                            MAX_OUTPUTS);
    Function *self = (Function *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    const hfc_query query = {&engine->fluid, pair, (int)count, self->outputs};
    self->call = (vectorcallfunc)function_call, self->query = query;
    self->engine = (Engine *)Py_NewRef(engine), self->general = Py_NewRef(general);
    self->swapped = swapped, self->raises = raises, self->bare = bare && count == 1;
    self->quick_points = scalars && count <= MAX_QUICK_OUTPUTS;
    self->quick_arrays = self->quick_points && !engine->fluid.variable_composition;
    for (Py_ssize_t k = 0; k < count; k++) {
        const long output = PyLong_AsLong(PyTuple_GET_ITEM(outputs, k));
        if (!is_output(engine, output)) {
            Py_DECREF(self);
            return PyErr_Format(PyExc_ValueError, "the kernel has no output %ld", output);
        }
        self->outputs[k] = (int)output;
        if (output == HFC_PHASE || output == HFC_SOURCE) self->quick_arrays = 0;
    }
    return (PyObject *)self;
}

/* The two halves refer to each other. Clearing the Python half's attributes breaks that cycle. */
static int function_traverse(Function *self, visitproc visit, void *arg) {
    Py_VISIT(self->engine);
    Py_VISIT(self->general);
    return 0;
}

static void function_dealloc(Function *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->engine);
    Py_XDECREF(self->general);
    Py_XDECREF(self->last_result);
    Py_TYPE(self)->tp_free((PyObject *)self);
}

static PyObject *function_repr(Function *self) { return PyObject_Repr(self->general); }

static PyObject *function_reduce(Function *self, PyObject *Py_UNUSED(unused)) {
    return PyObject_CallMethod(self->general, "reduce", NULL);
}

static PyObject *general_attribute(Function *self, void *name) { return PyObject_GetAttrString(self->general, name); }

static PyObject *function_addresses(Function *self, void *Py_UNUSED(closure)) {
    return Py_BuildValue("KK", (unsigned long long)(uintptr_t)native_call, (unsigned long long)(uintptr_t)self);
}

static PyMethodDef methods[] = {{"_run", METHOD(function_run), METH_VARARGS,
                                 "Answers contiguous arrays; returns the failures' count, first index and status."},
                                {"__reduce__", METHOD(function_reduce), METH_NOARGS, NULL},
                                {NULL, NULL, 0, NULL}};

static PyGetSetDef getters[] = {
    {"inputs", (getter)general_attribute, NULL, "The names of the two inputs.", "inputs"},
    {"outputs", (getter)general_attribute, NULL, "The names of the outputs.", "outputs"},
    {"native", (getter)general_attribute, NULL, "The function as a C function pointer and its context.", "native"},
    {"_addresses", (getter)function_addresses, NULL, NULL, NULL},
    {NULL, NULL, NULL, NULL, NULL}};

PyTypeObject FunctionType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "hfctab.Function",
    .tp_doc = "What `function` returns: call it with the inputs and, for arrays, optionally out= and threads=.",
    .tp_basicsize = sizeof(Function),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_HAVE_GC,
    .tp_vectorcall_offset = offsetof(Function, call),
    .tp_call = PyVectorcall_Call,
    .tp_new = function_new,
    .tp_dealloc = (destructor)function_dealloc,
    .tp_traverse = (traverseproc)function_traverse,
    .tp_repr = (reprfunc)function_repr,
    .tp_methods = methods,
    .tp_getset = getters,
};
