/* Engine.state for plain numbers, and the state that it returns. Anything else goes to the Python method _state. */
#include "binding.h"

/* What a state holds from the start. They cost little once the point is solved, which an exact route may not. */
static const int held_outputs[] = {HFC_T, HFC_P, HFC_RHO, HFC_H, HFC_S, HFC_U, HFC_Q};

typedef struct {
    PyObject_HEAD
    Engine *engine;
    int pair, status;
    double inputs[MAX_INPUTS], held[HFC_VARIABLE_COUNT];
} Point;

static int is_text(PyObject *object, const char *text) {
    return PyUnicode_Check(object) && PyUnicode_CompareWithASCIIString(object, text) == 0;
}

/* Whether the keywords are a plain call. The pair's code is looked up by those of its variables. */
static int read_call(const Engine *engine, PyObject *const *values, PyObject *keywords, int *pair, double *inputs,
                     int *raises) {
    long variables = 0;
    int found = 0, has_fractions = 0;
    for (Py_ssize_t k = 0; k < PyTuple_GET_SIZE(keywords); k++) {
        PyObject *keyword = PyTuple_GET_ITEM(keywords, k), *code = PyDict_GetItem(names.output_codes, keyword);
        if (code && found < 2 && PyLong_AsLong(code) < HFC_VARIABLE_COUNT && read_number(values[k], &inputs[found]))
            variables = 8 * variables + PyLong_AsLong(code), found++;
        else if (is_text(keyword, "errors") && (is_text(values[k], "nan") || is_text(values[k], "raise")))
            *raises = is_text(values[k], "raise");
        else if (!(has_fractions = is_text(keyword, "x") && read_fractions(engine, values[k], inputs + 2))) return 0;
    }
    if (found != 2 || has_fractions != engine->fluid.variable_composition) return 0;
    PyObject *key = PyLong_FromLong(variables); /* small, so it cannot fail */
    PyObject *code = PyDict_GetItem(names.pair_codes, key);
    Py_DECREF(key);
    if (!code) return 0;
    *pair = (int)(PyLong_AsLong(code) / 2);
    if (PyLong_AsLong(code) % 2) {
        const double first = inputs[1];
        inputs[1] = inputs[0], inputs[0] = first;
    }
    return 1;
}

PyObject *engine_state(Engine *self, PyObject *const *args, Py_ssize_t count, PyObject *keywords) {
    double inputs[MAX_INPUTS] = {0}, held[HFC_VARIABLE_COUNT];
    int pair, raises = 1;
    if (self->path && names.point_type && count == 0 && keywords &&
        read_call(self, args, keywords, &pair, inputs, &raises)) {
        const hfc_query query = {&self->fluid, pair, HFC_VARIABLE_COUNT, held_outputs};
        const int status = self->path->points->point(&query, inputs, held);
        if (status <= HFC_NAN_INPUT || !raises) {
            PyTypeObject *type = (PyTypeObject *)names.point_type;
            Point *point = (Point *)type->tp_alloc(type, 0);
            if (!point) return NULL;
            point->engine = (Engine *)Py_NewRef(self);
            point->pair = pair, point->status = status < HFC_FAILED ? status : HFC_FAILED;
            memcpy(point->inputs, inputs, sizeof inputs);
            memcpy(point->held, held, sizeof held);
            return (PyObject *)point;
        }
    }
    PyObject *general = PyObject_GetAttrString((PyObject *)self, "_state");
    PyObject *result = general ? PyObject_Vectorcall(general, args, (size_t)count, keywords) : NULL;
    Py_XDECREF(general);
    return result;
}

static PyObject *point_attribute(Point *self, PyObject *name) {
    PyObject *code = PyDict_GetItem(names.output_codes, name);
    if (!code) return PyObject_GenericGetAttr((PyObject *)self, name);
    const int output = (int)PyLong_AsLong(code);
    const hfc_query query = {&self->engine->fluid, self->pair, 1, &output};
    double value = self->status;
    if (output < HFC_VARIABLE_COUNT) value = self->held[output];
    else if (output != HFC_SOURCE) self->engine->path->points->point(&query, self->inputs, &value);
    return output_object(output, value);
}

static PyObject *point_inputs(Point *self, void *Py_UNUSED(closure)) {
    const double *x = self->inputs;
    return Py_BuildValue("Oi(dd)(ddd)", self->engine, self->pair, x[0], x[1], x[2], x[3], x[4]);
}

static void point_dealloc(Point *self) {
    Py_XDECREF(self->engine);
    Py_TYPE(self)->tp_free((PyObject *)self);
}

static PyGetSetDef getters[] = {
    {"_origin", (getter)point_inputs, NULL, "The fluid, the pair, its values and the fractions.", NULL},
    {NULL, NULL, NULL, NULL, NULL}};

PyTypeObject PointType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "hfctab._kernel.Point",
    .tp_basicsize = sizeof(Point),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .tp_dealloc = (destructor)point_dealloc,
    .tp_getattro = (getattrofunc)point_attribute,
    .tp_getset = getters,
};
