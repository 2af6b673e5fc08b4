/* Engine.state for plain numbers, and the Point that it returns. Every other call, and every call that must raise, goes
 * to the Python method _general_state. */
#include "binding.h"

/* A point holds the state variables from the start, and its notes, from which any other output follows. */
static const int held_outputs[HFC_VARIABLE_COUNT] = {HFC_T, HFC_P, HFC_RHO, HFC_H, HFC_S, HFC_U, HFC_Q};

typedef struct {
    PyObject_HEAD
    Engine *engine;
    int pair, imposed, source;
    double inputs[HFC_MAX_INPUTS];
    double held[HFC_VARIABLE_COUNT];
    hfc_place place;
    hfc_solution solution;
} Point;

/* A call of `state` with plain numbers. */
typedef struct {
    int pair, imposed;
    double inputs[HFC_MAX_INPUTS];
    int raises;
} plain_call;

static int is_text(PyObject *object, const char *text) {
    return PyUnicode_Check(object) && PyUnicode_CompareWithASCIIString(object, text) == 0;
}

/* Finds the pair of two variables, and puts their values in its order. Returns whether there is such a pair. */
static int find_pair(const int *variables, plain_call *call) {
    for (call->pair = 0; call->pair < HFC_PAIR_COUNT; call->pair++) {
        const hfc_pair pair = hfc_variables_of(call->pair);
        if (pair.first == variables[0] && pair.second == variables[1]) return 1;
        if (pair.first == variables[1] && pair.second == variables[0]) {
            const double second = call->inputs[0];
            call->inputs[0] = call->inputs[1];
            call->inputs[1] = second;
            return 1;
        }
    }
    return 0;
}

/* Reads the keywords of a call, and returns whether it is a plain one. */
static int read_call(const Engine *engine, PyObject *const *values, PyObject *keywords, plain_call *call) {
    int variables[2];
    int found = 0;
    int has_fractions = 0;
    for (Py_ssize_t k = 0; k < PyTuple_GET_SIZE(keywords); k++) {
        PyObject *keyword = PyTuple_GET_ITEM(keywords, k);
        PyObject *code = PyDict_GetItem(names.output_codes, keyword);
        if (code && PyLong_AsLong(code) == HFC_PHASE) {
            if (is_text(values[k], "liquid")) call->imposed = HFC_IMPOSED + HFC_LIQUID;
            else if (is_text(values[k], "vapor")) call->imposed = HFC_IMPOSED + HFC_VAPOR;
            else if (values[k] != Py_None) return 0;
        } else if (code) {
            if (found == 2 || !read_number(values[k], &call->inputs[found])) return 0;
            variables[found] = (int)PyLong_AsLong(code);
            found++;
        } else if (is_text(keyword, "errors")) {
            call->raises = is_text(values[k], "raise");
            if (!call->raises && !is_text(values[k], "nan")) return 0;
        } else {
            has_fractions = is_text(keyword, "x") && read_fractions(engine, values[k], call->inputs + 2);
            if (!has_fractions) return 0;
        }
    }
    if (found != 2 || has_fractions != engine->fluid.variable_composition || !find_pair(variables, call)) return 0;
    return !call->imposed || call->pair == HFC_P_T;
}

/* Answers some outputs of a point, and returns its status. */
static int answer_with_notes(Point *point, int is_recalled, int count, const int *outputs, double *values) {
    const hfc_query query = {&point->engine->fluid, point->pair, count, outputs, point->imposed};
    hfc_notes notes = {is_recalled, &point->place, &point->solution, &point->solution + 1};
    return point->engine->kernels->points->noted_point(&query, point->inputs, values, &notes);
}

static Point *new_point(Engine *engine, const plain_call *call) {
    PyTypeObject *type = (PyTypeObject *)names.point_type;
    Point *point = (Point *)type->tp_alloc(type, 0);
    if (!point) return NULL;
    point->engine = (Engine *)Py_NewRef(engine);
    point->pair = call->pair;
    point->imposed = call->imposed;
    memcpy(point->inputs, call->inputs, sizeof point->inputs);
    return point;
}

PyObject *engine_state(Engine *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    plain_call call = {.raises = 1};
    if (self->kernels && names.point_type && count == 0 && keywords && read_call(self, args, keywords, &call)) {
        Point *point = prepare_pair(self, call.pair) ? new_point(self, &call) : NULL;
        if (!point) return NULL;
        const int status = answer_with_notes(point, 0, HFC_VARIABLE_COUNT, held_outputs, point->held);
        point->source = source_of(status);
        if (!is_error(status) || !call.raises) return (PyObject *)point;
        Py_DECREF(point);
    }
    PyObject *general = attribute_of((PyObject *)self, "_general_state");
    PyObject *result = general ? PyObject_Vectorcall(general, args, (size_t)count, keywords) : NULL;
    Py_XDECREF(general);
    return result;
}

/* State._refuse words the error for an unknown name. A __getattr__ in Python would slow the reading of every output. */
static PyObject *other_attribute(Point *self, PyObject *name) {
    PyObject *found = PyObject_GenericGetAttr((PyObject *)self, name);
    if (found || !PyErr_ExceptionMatches(PyExc_AttributeError)) return found;
    PyErr_Clear();
    return PyObject_CallMethod((PyObject *)Py_TYPE(self), "_refuse", "OO", self, name);
}

static PyObject *point_attribute(Point *self, PyObject *name) {
    PyObject *code = PyDict_GetItem(names.output_codes, name);
    if (!code) return other_attribute(self, name);
    const int output = (int)PyLong_AsLong(code);
    if (output < HFC_VARIABLE_COUNT) return PyFloat_FromDouble(self->held[output]);
    if (output == HFC_SOURCE) return output_object(output, self->source);

    double value;
    answer_with_notes(self, 1, 1, &output, &value);
    return output_object(output, value);
}

static PyObject *point_inputs(Point *self, void *Py_UNUSED(closure)) {
    return tuple_of_floats(hfc_input_count(&self->engine->fluid), self->inputs);
}

/* A subclass of Fluid may keep one of its own states. Clearing that fluid's attributes breaks the cycle. */
static int point_traverse(Point *self, visitproc visit, void *arg) {
    Py_VISIT(self->engine);
    return 0;
}

static void point_dealloc(Point *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->engine);
    Py_TYPE(self)->tp_free((PyObject *)self);
}

static PyMemberDef point_members[] = {
    {"_engine", T_OBJECT_EX, offsetof(Point, engine), READONLY, "The fluid or mixture."},
    {"_pair", T_INT, offsetof(Point, pair), READONLY, "The code of the input pair."},
    {"_imposed", T_INT, offsetof(Point, imposed), READONLY, "The code of the imposed phase, or 0."},
    {NULL, 0, 0, 0, NULL},
};

static PyGetSetDef point_getters[] = {
    {"_inputs", (getter)point_inputs, NULL, "The pair's two values, and then a mixture's fractions.", NULL},
    {NULL, NULL, NULL, NULL, NULL},
};

PyTypeObject PointType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "hfctab._kernel.Point",
    .tp_basicsize = sizeof(Point),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .tp_dealloc = (destructor)point_dealloc,
    .tp_traverse = (traverseproc)point_traverse,
    .tp_getattro = (getattrofunc)point_attribute,
    .tp_members = point_members,
    .tp_getset = point_getters,
};
