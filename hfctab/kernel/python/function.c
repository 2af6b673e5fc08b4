/* Function, a bound query. Calls with plain numbers and with plain float64 arrays are answered here. Every other call,
 * and raising every error, is left to its Python half, which is hfctab._api.function.GeneralCall. */
#include "binding.h"

#include <time.h>

/* The plain calls keep up to this many outputs on the stack. */
#define MAX_PLAIN_OUTPUTS 32

/* Up to this many lookups take less time than releasing the interpreter's lock does. */
#define FEW_LOOKUPS 128

/* Arrays run in slices of these lengths, so that even a slice which is all left to the exact solver is soon done. */
#define LOOKUPS_PER_SLICE (1 << 14)
#define SOLUTIONS_PER_SLICE (1 << 10)

/* Looking for Ctrl-C needs the interpreter's lock, which another thread may hold for a while. So that is done only
 * after this much processor time. */
#define TICKS_BETWEEN_SIGNALS (CLOCKS_PER_SEC / 20)

typedef struct {
    PyObject_HEAD
    vectorcallfunc call;
    Engine *engine;
    PyObject *general;     /* The Python half takes every call that is not plain. */
    PyObject *last_result; /* This tuple is filled again once the caller has let go of it. */
    hfc_query query;
    int is_swapped; /* The caller gives the pair in the other order than the kernel's. */
    int raises;
    int is_bare; /* The one output is returned without a tuple. */
    int takes_plain_points, takes_plain_arrays;
    int outputs[HFC_MAX_OUTPUTS];
} Function;

/* `native` points to this function, which needs no interpreter. */
static int native_call(const Function *self, const double *inputs, double *outputs) {
    double ordered[HFC_MAX_INPUTS] = {inputs[self->is_swapped], inputs[!self->is_swapped]};
    for (int k = 2; k < hfc_input_count(&self->engine->fluid); k++) ordered[k] = inputs[k];
    return source_of(self->engine->kernels->points->point(&self->query, ordered, outputs));
}

/* The state of a pass over contiguous arrays. The pointers lead to the first point that is not yet done. */
typedef struct {
    size_t count, done;
    const double **inputs;
    double **outputs;
    hfc_notes *notes;
    hfc_failures failures;
} array_pass;

/* Answers slices until the arrays end or it is time to look for Ctrl-C. It needs no interpreter. */
static void run_slices(const Function *self, array_pass *pass) {
    const int has_table = self->engine->fluid.table != NULL;
    const hfc_kernel *kernel = has_table ? self->engine->kernels->arrays : self->engine->kernels->points;
    const size_t slice = has_table ? LOOKUPS_PER_SLICE : SOLUTIONS_PER_SLICE;
    const clock_t start = pass->count - pass->done > slice ? clock() : 0;
    do {
        const size_t length = pass->count - pass->done < slice ? pass->count - pass->done : slice;
        const hfc_failures found = kernel->array(&self->query, length, pass->inputs, pass->outputs, pass->notes);
        if (found.count && !pass->failures.count) {
            pass->failures.first = pass->done + found.first;
            pass->failures.status = found.status;
        }
        pass->failures.count += found.count;
        pass->done += length;
        for (int k = 0; k < hfc_input_count(&self->engine->fluid); k++) pass->inputs[k] += length;
        for (int k = 0; k < self->query.output_count; k++) pass->outputs[k] += length;
    } while (pass->done < pass->count && clock() - start < TICKS_BETWEEN_SIGNALS);
}

/* Answers contiguous arrays, and moves the pointers along them. Returns 0 if the user has interrupted it. */
static int run_arrays(const Function *self, size_t count, const double **inputs, double **outputs, hfc_notes *notes,
                      hfc_failures *failures) {
    if (self->engine->fluid.table && count <= FEW_LOOKUPS) {
        *failures = self->engine->kernels->arrays->array(&self->query, count, inputs, outputs, notes);
        return 1;
    }
    array_pass pass = {.count = count, .inputs = inputs, .outputs = outputs, .notes = notes};
    while (pass.done < count) {
        Py_BEGIN_ALLOW_THREADS
        run_slices(self, &pass);
        Py_END_ALLOW_THREADS
        if (PyErr_CheckSignals()) return 0;
    }
    *failures = pass.failures;
    return 1;
}

static int is_plain_and_like(PyObject *object, PyObject *first) {
    return is_plain_array(object, NPY_DOUBLE) && PyArray_SAMESHAPE((PyArrayObject *)object, (PyArrayObject *)first);
}

static int overlaps_any(const double *array, const double *const *others, int other_count, size_t length) {
    for (int k = 0; k < other_count; k++)
        if ((uintptr_t)array < (uintptr_t)(others[k] + length) && (uintptr_t)others[k] < (uintptr_t)(array + length))
            return 1;
    return 0;
}

/* Whether the only keyword is `out`, and its arrays can be written as they are. If so, it points `outputs` at them. */
static int read_out(const Function *self, PyObject *keywords, PyObject *out, PyObject *first, const double **inputs,
                    double **outputs) {
    if (PyTuple_GET_SIZE(keywords) != 1) return 0;
    if (PyUnicode_CompareWithASCIIString(PyTuple_GET_ITEM(keywords, 0), "out") != 0) return 0;
    if (!self->is_bare && !(PyTuple_CheckExact(out) && PyTuple_GET_SIZE(out) == self->query.output_count)) return 0;

    const size_t length = (size_t)PyArray_SIZE((PyArrayObject *)first);
    for (int k = 0; k < self->query.output_count; k++) {
        PyObject *array = self->is_bare ? out : PyTuple_GET_ITEM(out, k);
        if (!is_plain_and_like(array, first) || !PyArray_ISWRITEABLE((PyArrayObject *)array)) return 0;
        outputs[k] = PyArray_DATA((PyArrayObject *)array);
        if (overlaps_any(outputs[k], inputs, 2, length)) return 0;
        if (overlaps_any(outputs[k], (const double *const *)outputs, k, length)) return 0;
    }
    return 1;
}

static PyObject *new_array_like(PyArrayObject *like, double **data) {
    PyObject *array = PyArray_SimpleNew(PyArray_NDIM(like), PyArray_DIMS(like), NPY_DOUBLE);
    if (array) *data = PyArray_DATA((PyArrayObject *)array);
    return array;
}

static PyObject *new_outputs(const Function *self, PyArrayObject *like, double **outputs) {
    if (self->is_bare) return new_array_like(like, &outputs[0]);
    PyObject *result = PyTuple_New(self->query.output_count);
    for (int k = 0; result && k < self->query.output_count; k++) {
        PyObject *array = new_array_like(like, &outputs[k]);
        if (array) PyTuple_SET_ITEM(result, k, array);
        else Py_CLEAR(result);
    }
    return result;
}

/* Like zip, this fills the last tuple again if the caller has let go of it. From Python 3.14 on that is not safe, since
 * a tuple then caches its hash. */
static PyObject *point_result(Function *self, const double *outputs) {
    if (self->is_bare) return output_object(self->outputs[0], outputs[0]);
    const int is_reusable = PY_VERSION_HEX < 0x030E0000 && self->last_result && Py_REFCNT(self->last_result) == 1;
    PyObject *result = is_reusable ? Py_NewRef(self->last_result) : PyTuple_New(self->query.output_count);
    if (!result) return NULL;
    for (int k = 0; k < self->query.output_count; k++) {
        PyObject *value = output_object(self->outputs[k], outputs[k]);
        if (!value) {
            Py_DECREF(result);
            return NULL;
        }
        PyObject *before = PyTuple_GET_ITEM(result, k);
        PyTuple_SET_ITEM(result, k, value);
        Py_XDECREF(before);
    }
    if (!is_reusable) Py_XSETREF(self->last_result, Py_NewRef(result));
    return result;
}

/* Answers a call whose two arguments are plain arrays of one shape. */
static PyObject *call_on_arrays(Function *self, PyObject *const *args, size_t flags, PyObject *keywords) {
    PyArrayObject *first = (PyArrayObject *)args[self->is_swapped];
    PyArrayObject *second = (PyArrayObject *)args[!self->is_swapped];
    const double *inputs[HFC_MAX_INPUTS] = {PyArray_DATA(first), PyArray_DATA(second)};
    double *outputs[MAX_PLAIN_OUTPUTS];
    if (keywords && !read_out(self, keywords, args[2], args[0], inputs, outputs))
        return PyObject_Vectorcall(self->general, args, flags, keywords);
    PyObject *result = keywords ? Py_NewRef(args[2]) : new_outputs(self, first, outputs);
    if (!result) return NULL;

    hfc_failures failures;
    const int has_finished = run_arrays(self, (size_t)PyArray_SIZE(first), inputs, outputs, NULL, &failures);
    if (has_finished && (!failures.count || !self->raises)) return result;
    Py_DECREF(result);
    if (!has_finished) return NULL;
    PyObject *arguments = Py_BuildValue("(OO)nni", args[0], args[1], (Py_ssize_t)failures.count,
                                        (Py_ssize_t)failures.first, failures.status);
    return call_method(self->general, "fail", arguments);
}

static int read_point(const Function *self, PyObject *const *args, double *point) {
    if (!read_number(args[self->is_swapped], &point[0]) || !read_number(args[!self->is_swapped], &point[1])) return 0;
    return !self->engine->fluid.variable_composition || read_fractions(self->engine, args[2], point + 2);
}

static PyObject *function_call(Function *self, PyObject *const *args, size_t flags, PyObject *keywords) {
    if (PyVectorcall_NARGS(flags) == 2 + self->engine->fluid.variable_composition) {
        double point[HFC_MAX_INPUTS];
        if (self->takes_plain_points && !keywords && read_point(self, args, point)) {
            double values[MAX_PLAIN_OUTPUTS];
            const int status = self->engine->kernels->points->point(&self->query, point, values);
            if (!is_error(status) || !self->raises) return point_result(self, values);
        } else if (self->takes_plain_arrays && is_plain_array(args[0], NPY_DOUBLE) &&
                   PyArray_NDIM((PyArrayObject *)args[0]) > 0 && is_plain_and_like(args[1], args[0])) {
            return call_on_arrays(self, args, flags, keywords);
        }
    }
    return PyObject_Vectorcall(self->general, args, flags, keywords);
}

/* Reads the tuple (is_recalled, places, solutions), whose two arrays hold bytes. Returns 0 if they are not sound. */
static int read_notes(const Function *self, PyObject *given, Py_ssize_t count, hfc_notes *notes) {
    PyObject *places, *solutions;
    if (!PyArg_ParseTuple(given, "pOO!", &notes->is_recalled, &places, &PyArray_Type, &solutions)) return 0;
    const Py_ssize_t place_count = hfc_notes_places(&self->query) ? count : 0;
    const Py_ssize_t room = PyArray_SIZE((PyArrayObject *)solutions);
    notes->places = record_data(places, place_count, sizeof(hfc_place), "places");
    if (!notes->places) return 0;
    notes->solutions = record_data(solutions, room, sizeof(hfc_solution), "solutions");
    if (!notes->solutions) return 0;
    notes->end = notes->solutions + room;
    return 1;
}

/* The Python half calls this with a count, a tuple of contiguous inputs and a tuple of contiguous outputs. With notes
 * as a fourth argument, the number of solutions that it has written or recalled is a fourth result. */
static PyObject *function_run(Function *self, PyObject *args) {
    PyObject *given, *wanted, *given_notes = NULL;
    Py_ssize_t count;
    if (!PyArg_ParseTuple(args, "nO!O!|O!", &count, &PyTuple_Type, &given, &PyTuple_Type, &wanted, &PyTuple_Type,
                          &given_notes))
        return NULL;
    const int input_count = hfc_input_count(&self->engine->fluid);
    if (PyTuple_GET_SIZE(given) != input_count || PyTuple_GET_SIZE(wanted) != self->query.output_count)
        return PyErr_Format(PyExc_ValueError, "wrong number of arrays");

    const double *inputs[HFC_MAX_INPUTS];
    for (int k = 0; k < input_count; k++) {
        const int place = k < 2 && self->is_swapped ? 1 - k : k;
        inputs[place] = array_data(PyTuple_GET_ITEM(given, k), NPY_DOUBLE, count, "an input");
        if (!inputs[place]) return NULL;
    }
    double *outputs[HFC_MAX_OUTPUTS];
    for (int k = 0; k < self->query.output_count; k++) {
        outputs[k] = (double *)array_data(PyTuple_GET_ITEM(wanted, k), NPY_DOUBLE, count, "an output");
        if (!outputs[k]) return NULL;
    }
    hfc_notes notes = {0};
    if (given_notes && !read_notes(self, given_notes, count, &notes)) return NULL;
    const hfc_solution *first_solution = notes.solutions;

    hfc_failures failures;
    if (!run_arrays(self, (size_t)count, inputs, outputs, given_notes ? &notes : NULL, &failures)) return NULL;
    const Py_ssize_t failed = (Py_ssize_t)failures.count, first = (Py_ssize_t)failures.first;
    if (!given_notes) return Py_BuildValue("nni", failed, first, failures.status);
    return Py_BuildValue("nnin", failed, first, failures.status, (Py_ssize_t)(notes.solutions - first_solution));
}

/* The Python half calls this with the inputs of a point that has failed, and with its status. */
static PyObject *function_explain(Function *self, PyObject *args) {
    PyObject *given;
    int status;
    double inputs[HFC_MAX_INPUTS];
    if (!PyArg_ParseTuple(args, "Oi", &given, &status)) return NULL;
    if (!read_floats(given, hfc_input_count(&self->engine->fluid), inputs)) return NULL;
    hfc_text reason;
    reason.text[0] = '\0';
    hfc_append_failure(&reason, &self->query, self->is_swapped, inputs, status);
    return text_object(reason.text);
}

/* Reads the codes of the outputs. Returns 0, with an exception set, if the engine lacks one. */
static int read_outputs(Function *self, PyObject *codes) {
    for (int k = 0; k < self->query.output_count; k++) {
        const long code = PyLong_AsLong(PyTuple_GET_ITEM(codes, k));
        if (code < 0 || code > INT_MAX || !hfc_is_output((int)code, self->engine->fluid.substance.model->count)) {
            PyErr_Format(PyExc_ValueError, "the kernel has no output %ld", code);
            return 0;
        }
        self->outputs[k] = (int)code;
        /* Arrays of these two are of integers, which the Python half makes. */
        if (code == HFC_PHASE || code == HFC_SOURCE) self->takes_plain_arrays = 0;
    }
    return 1;
}

/* hfctab/_kernel.pyi explains the parameters. */
static PyObject *function_new(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    static char *parameters[] = {"engine",  "pair",    "is_swapped", "outputs", "raises",
                                 "is_bare", "is_flat", "general",    "imposed", NULL};
    PyObject *codes, *general;
    Engine *engine;
    int pair, is_swapped, raises, is_bare, is_flat, imposed = 0;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O!ipO!pppO|i", parameters, &EngineType, &engine, &pair,
                                     &is_swapped, &PyTuple_Type, &codes, &raises, &is_bare, &is_flat, &general,
                                     &imposed))
        return NULL;
    const Py_ssize_t count = PyTuple_GET_SIZE(codes);
    if (!engine->kernels || !names.phases || pair < 0 || pair >= HFC_PAIR_COUNT || count < 1 || count > HFC_MAX_OUTPUTS)
        return PyErr_Format(PyExc_ValueError, "a function needs a fluid, an input pair and 1 to %d outputs",
                            HFC_MAX_OUTPUTS);
    if (imposed && (pair != HFC_P_T || imposed < HFC_IMPOSED + HFC_LIQUID || imposed > HFC_IMPOSED + HFC_VAPOR))
        return PyErr_Format(PyExc_ValueError, "only the liquid or the vapour can be imposed, and only on (p, T)");
    if (!prepare_pair(engine, pair)) return NULL;

    Function *self = (Function *)type->tp_alloc(type, 0);
    if (!self) return NULL;
    self->call = (vectorcallfunc)function_call;
    self->engine = (Engine *)Py_NewRef(engine);
    self->general = Py_NewRef(general);
    self->query = (hfc_query){.fluid = &engine->fluid,
                              .pair = pair,
                              .output_count = (int)count,
                              .outputs = self->outputs,
                              .imposed = imposed};
    self->is_swapped = is_swapped;
    self->raises = raises;
    self->is_bare = is_bare && count == 1;
    self->takes_plain_points = is_flat && count <= MAX_PLAIN_OUTPUTS;
    self->takes_plain_arrays = self->takes_plain_points && !engine->fluid.variable_composition;
    if (!read_outputs(self, codes)) Py_CLEAR(self);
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
    return call_method(self->general, "reduce", PyTuple_New(0));
}

static PyObject *general_attribute(Function *self, void *name) { return attribute_of(self->general, name); }

static PyObject *function_addresses(Function *self, void *Py_UNUSED(closure)) {
    return Py_BuildValue("KK", (unsigned long long)(uintptr_t)native_call, (unsigned long long)(uintptr_t)self);
}

static PyObject *function_notes_places(Function *self, void *Py_UNUSED(closure)) {
    return PyBool_FromLong(hfc_notes_places(&self->query));
}

static PyMethodDef function_methods[] = {
    {"_run", METHOD(function_run), METH_VARARGS, "Answers contiguous arrays, and returns what has failed."},
    {"_explain", METHOD(function_explain), METH_VARARGS, "Says where a point lies, and why it has failed."},
    {"__reduce__", METHOD(function_reduce), METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyGetSetDef function_getters[] = {
    {"inputs", (getter)general_attribute, NULL, "The names of the two inputs.", "inputs"},
    {"outputs", (getter)general_attribute, NULL, "The names of the outputs.", "outputs"},
    {"native", (getter)general_attribute, NULL, "The function as a C function pointer and its context.", "native"},
    {"_notes_places", (getter)function_notes_places, NULL, "Whether its notes have a place for each point.", NULL},
    {"_addresses", (getter)function_addresses, NULL, "The addresses of the native call and of its context.", NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

PyDoc_STRVAR(function_doc,
             "An input pair and outputs that are bound once, as `Fluid.function` and `Mixture.function` return.\n\n"
             "Call it as `function(first, second, out=None, threads=1)`. A Mixture's takes the fractions x third.\n\n"
             "Args:\n"
             "    first, second: The inputs in SI units, as numbers or as arrays that broadcast.\n"
             "    out: The arrays to write the outputs into, in place of new ones.\n"
             "    threads: How many threads share the work on large arrays.\n\n"
             "Returns:\n"
             "    A tuple of the outputs in mass-based SI units, or the one output if it was bound as a name.\n\n"
             "Raises:\n"
             "    PropertyError: A state is impossible, unless the function was bound with errors='nan'.\n"
             "    TypeError: An input does not hold real numbers, or `out` is of the wrong type.");

PyTypeObject FunctionType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "hfctab.Function",
    .tp_doc = function_doc,
    .tp_basicsize = sizeof(Function),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_HAVE_GC,
    .tp_vectorcall_offset = offsetof(Function, call),
    .tp_call = PyVectorcall_Call,
    .tp_new = function_new,
    .tp_dealloc = (destructor)function_dealloc,
    .tp_traverse = (traverseproc)function_traverse,
    .tp_repr = (reprfunc)function_repr,
    .tp_methods = function_methods,
    .tp_getset = function_getters,
};
