/* Engine: points the kernel at a model, a guide and tables, once each array is known to have the right size. */
#include "binding.h"

static int is_count(double value, double least, double most) {
    return value >= least && value <= most && value == (int)value;
}

static int refuse(const char *what) {
    PyErr_Format(PyExc_ValueError, "%s has sizes that the kernel cannot use", what);
    return 0;
}

static int bind_guide(Engine *self, PyObject *rows, int degree) {
    if (!PyArray_Check(rows) || PyArray_NDIM((PyArrayObject *)rows) != 3 || !is_count(degree, 0, HFC_GUIDE_MAX_DEGREE))
        return refuse("the guide");
    const Py_ssize_t nodes = PyArray_DIM((PyArrayObject *)rows, 0);
    const int terms = (degree + 1) * (self->fluid.model->count == 3 ? degree + 2 : 2) / 2;
    if (nodes < HFC_GUIDE_MIN_NODES || nodes > 1000 || nodes % 2) return refuse("the guide");
    self->fluid.guide.nodes = (int)nodes, self->fluid.guide.degree = degree;
    self->fluid.guide.rows = array_data(rows, NPY_DOUBLE, nodes * terms * HFC_GUIDE_COLUMNS, "the guide");
    return self->fluid.guide.rows != NULL;
}

/* Every cell that clamping can reach must have its coefficients inside the arrays. */
static int is_sound(const hfc_table_layout *layout) {
    const hfc_band *band = layout->band;
    const hfc_region *liquid = &layout->region[HFC_LIQUID], *two_phase = &layout->region[HFC_TWO_PHASE];
    int sound = is_count(layout->rows, 8, 8192) && is_count(layout->columns, 12, 8192) &&
                is_count(layout->start_nodes, 2, 1024) && band[0].first_row == 0 &&
                is_count(band[0].cells, 1, layout->rows - 3) && is_count(band[1].cells, 1, layout->rows - 3) &&
                is_count(band[1].first_row, 0, layout->rows - 3 - band[1].cells);
    for (int k = 0; k < 4; k++)
        sound = sound && is_count(layout->region[k].cells, 1, layout->columns - 3) &&
                is_count(layout->region[k].first_column, 0, layout->columns - 3 - layout->region[k].cells);
    return sound && two_phase->first_column == liquid->first_column + liquid->cells + 3 &&
           layout->region[HFC_VAPOR].first_column == two_phase->first_column + two_phase->cells + 3;
}

static int bind_table(Engine *self, PyObject *arrays) {
    PyObject *numbers, *surfaces, *phases, *edges, *marks, *starts;
    hfc_table *table = &self->table;
    if (!PyArg_ParseTuple(arrays, "OOOOOO", &numbers, &surfaces, &phases, &edges, &marks, &starts)) return 0;
    const hfc_table_layout *layout = array_data(numbers, NPY_DOUBLE, sizeof *layout / sizeof(double), "the layout");
    if (!layout) return 0;
    if (!is_sound(layout) || self->fluid.variable_composition) return refuse("the table");
    const Py_ssize_t rows = (Py_ssize_t)layout->rows, cells = rows * (Py_ssize_t)layout->columns,
                     nodes = (Py_ssize_t)layout->start_nodes;
    const Py_ssize_t phase_cells =
        (Py_ssize_t)((layout->band[0].cells + 3) * (layout->region[HFC_TWO_PHASE].cells + 3));
    const Py_ssize_t phase_pairs = HFC_PHASE_FRACTION + (Py_ssize_t)self->fluid.model->count;
    table->layout = *layout;
    self->fluid.table = table;
    return (table->surfaces = array_data(surfaces, NPY_DOUBLE, HFC_SURFACE_PAIRS * cells * 2, "surfaces")) &&
           (table->phases = array_data(phases, NPY_DOUBLE, phase_pairs * phase_cells * 2, "phases")) &&
           (table->edges = array_data(edges, NPY_DOUBLE, HFC_EDGE_KINDS * rows * 16, "edges")) &&
           (table->marks = array_data(marks, NPY_UINT8, cells, "marks")) &&
           (table->starts = array_data(starts, NPY_FLOAT, HFC_START_PAIRS * nodes * nodes * 2, "starts"));
}

/* The coefficients (extra = 3) or the cells (extra = 0) along some axes; -1 if one is not sound. */
static Py_ssize_t size_along(const hfc_axis *axes, int count, int extra) {
    Py_ssize_t size = 1;
    for (int k = 0; k < count; k++) {
        if (!is_count(axes[k].cells, 1, 4096)) return -1;
        size *= (Py_ssize_t)axes[k].cells + extra;
    }
    return size;
}

static int bind_surfaces(Engine *self, PyObject *arrays) {
    PyObject *numbers, *first, *second, *marks, *ideal, *grid[4], *grid_marks[4], *ln_delta[2];
    hfc_surfaces *surfaces = &self->surfaces;
    if (!PyArg_ParseTuple(arrays, "OOOOO(OOOO)(OOOO)(OO)", &numbers, &first, &second, &marks, &ideal, &grid[0],
                          &grid[1], &grid[2], &grid[3], &grid_marks[0], &grid_marks[1], &grid_marks[2], &grid_marks[3],
                          &ln_delta[0], &ln_delta[1]))
        return 0;
    const hfc_surfaces_layout *layout = array_data(numbers, NPY_DOUBLE, sizeof *layout / sizeof(double), "the layout");
    if (!layout) return 0;
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++)
        if (!is_count(layout->slot[i], 0, HFC_MAX_COMPONENTS - 1)) return refuse("the mixture's table");
    const hfc_axis plane[2] = {layout->tau, layout->delta};
    const Py_ssize_t count = (Py_ssize_t)self->fluid.model->count,
                     size = size_along(plane, 2, 3) * 3 * count * (count + 1) / 2;
    surfaces->layout = *layout;
    self->fluid.surfaces = surfaces;
    for (int k = 0; k < 4; k++) {
        const hfc_axis *axes = layout->grid[k / 2][k % 2].axis;
        if (!(surfaces->grid[k / 2][k % 2] =
                  array_data(grid[k], NPY_INT32, size_along(axes, 3, 3) * HFC_GRID_WIDTH, "a grid")) ||
            !(surfaces->grid_marks[k / 2][k % 2] =
                  array_data(grid_marks[k], NPY_UINT8, size_along(axes, 3, 0), "a grid's marks")) ||
            (k < 2 &&
             !(surfaces->ln_delta[k] = array_data(ln_delta[k], NPY_INT32, size_along(axes, 3, 3), "ln delta"))))
            return 0;
    }
    return (surfaces->first = array_data(first, NPY_DOUBLE, size, "first derivatives")) &&
           (surfaces->second = array_data(second, NPY_FLOAT, size, "second derivatives")) &&
           (surfaces->marks = array_data(marks, NPY_UINT8, size_along(plane, 2, 0), "marks")) &&
           (surfaces->ideal = array_data(ideal, NPY_DOUBLE, size_along(&layout->T, 1, 3) * 3 * count, "the ideal gas"));
}

static PyObject *engine_bind(Engine *self, PyObject *args) {
    PyObject *model, *guide, *z, *table, *surfaces;
    hfc_fluid *fluid = &self->fluid;
    int degree;
    if (self->path) return PyErr_Format(PyExc_AttributeError, "a fluid cannot be changed once it is made");
    memset(fluid, 0, sizeof *fluid);
    if (!PyArg_ParseTuple(args, "OOiOpddO!O!", &model, &guide, &degree, &z, &fluid->mass_basis, &fluid->h_shift,
                          &fluid->s_shift, &PyTuple_Type, &table, &PyTuple_Type, &surfaces))
        return NULL;
    if (!(fluid->model = array_data(model, NPY_DOUBLE, sizeof(hfc_model) / sizeof(double), "the model"))) return NULL;
    if (!(fluid->variable_composition = z == Py_None)) {
        const double *fractions = array_data(z, NPY_DOUBLE, HFC_MAX_COMPONENTS, "z");
        if (!fractions) return NULL;
        memcpy(fluid->z, fractions, sizeof fluid->z);
    }
    if (!bind_guide(self, guide, degree) || (PyTuple_GET_SIZE(table) && !bind_table(self, table))) return NULL;
    if (PyTuple_GET_SIZE(surfaces) && !bind_surfaces(self, surfaces)) return NULL;
    self->arrays = Py_NewRef(args);
    self->path = current_path();
    Py_RETURN_NONE;
}

int is_output(const Engine *engine, long output) {
    const long count = (long)engine->fluid.model->count, code = output - HFC_FIRST_DERIVATIVE;
    if (code >= 0)
        return code / 64 < HFC_VARIABLE_COUNT && code / 8 % 8 < HFC_VARIABLE_COUNT && code % 8 < HFC_VARIABLE_COUNT;
    if (output >= HFC_FUGACITY) return output < HFC_FUGACITY + count;
    return output >= 0 && output < HFC_X_OF_PHASE + 2 * count;
}

/* Whether the object is one plain composition: a list, tuple or array of the right length. Sets no exception. */
int read_fractions(const Engine *engine, PyObject *object, double *fractions) {
    const int count = (int)engine->fluid.model->count;
    if (is_plain_array(object, NPY_DOUBLE)) {
        PyArrayObject *array = (PyArrayObject *)object;
        if (PyArray_NDIM(array) != 1 || PyArray_SIZE(array) != count) return 0;
        memcpy(fractions, PyArray_DATA(array), (size_t)count * sizeof *fractions);
        return 1;
    }
    if (!(PyList_CheckExact(object) || PyTuple_CheckExact(object)) || PySequence_Fast_GET_SIZE(object) != count)
        return 0;
    for (int i = 0; i < count; i++)
        if (!read_number(PySequence_Fast_GET_ITEM(object, i), &fractions[i])) return 0;
    return 1;
}

static void engine_dealloc(Engine *self) {
    Py_XDECREF(self->arrays);
    Py_TYPE(self)->tp_free((PyObject *)self);
}

static PyMethodDef methods[] = {
    {"_bind", METHOD(engine_bind), METH_VARARGS, NULL},
    {"state", METHOD(engine_state), METH_FASTCALL | METH_KEYWORDS,
     "state($self, /, *, errors='raise', **inputs)\n--\n\n"
     "The state at two inputs in SI units, such as p=1.2e6, h=4.3e5; a Mixture takes x too.\n\n"
     "Inputs are floats or arrays that broadcast. An impossible state raises PropertyError or,\n"
     "with errors='nan', is NaN with the source FAILED."},
    {NULL, NULL, 0, NULL}};

static PyMemberDef members[] = {{"_bound", T_OBJECT_EX, offsetof(Engine, arrays), READONLY, "The arguments of _bind."},
                                {NULL, 0, 0, 0, NULL}};

PyTypeObject EngineType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "hfctab._kernel.Engine",
    .tp_basicsize = sizeof(Engine),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_new = PyType_GenericNew,
    .tp_dealloc = (destructor)engine_dealloc,
    .tp_methods = methods,
    .tp_members = members,
};
