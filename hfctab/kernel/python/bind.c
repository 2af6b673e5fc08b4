/* Engine._bind points the kernel at a model, a guide and tables. The kernel checks no index, so each array must have
 * the size that its layout implies, and setup/checks.c must accept that layout. */
#include "binding.h"

#include "../math/splines.h"

/* Surfaces lie in twos. */
#define PER_PAIR 2

static int refuse(const char *what) {
    PyErr_Format(PyExc_ValueError, "%s has sizes that the kernel cannot use", what);
    return 0;
}

/* The engine keeps each array that it is bound to. Each of these returns NULL with an exception set if it fails, and
 * does nothing once one is set, so that a caller may check for failure just once after several. */
static PyObject *hold(Engine *self, PyObject *arrays, const char *name) {
    if (PyErr_Occurred()) return NULL;
    PyObject *array = PyDict_GetItemString(arrays, name);
    if (!array) return PyErr_Format(PyExc_ValueError, "the kernel needs an array named %s", name);
    return PyList_Append(self->held_arrays, array) < 0 ? NULL : array;
}

static const void *hold_array(Engine *self, PyObject *arrays, const char *name, int type, Py_ssize_t size) {
    PyObject *array = hold(self, arrays, name);
    return array ? array_data(array, type, size, name) : NULL;
}

static const void *hold_struct(Engine *self, PyObject *arrays, const char *name, size_t size) {
    PyObject *array = hold(self, arrays, name);
    return array ? struct_data(array, size, name) : NULL;
}

int read_guide(PyObject *rows, int degree, PyObject *zones_struct, int components, hfc_guide *guide) {
    const int has_axes = PyArray_Check(rows) && PyArray_NDIM((PyArrayObject *)rows) == 3;
    const Py_ssize_t nodes = has_axes ? PyArray_DIM((PyArrayObject *)rows, 0) : 0;
    const hfc_zones *zones = struct_data(zones_struct, sizeof *zones, "zones");
    if (!zones) return 0;
    *guide = (hfc_guide){.nodes = nodes < INT_MAX ? (int)nodes : 0, .degree = degree, .zones = *zones};
    if (!hfc_is_sound_guide(guide, components)) return refuse("the guide");
    const int terms = components == 3 ? (degree + 1) * (degree + 2) / 2 : degree + 1;
    const Py_ssize_t size = nodes * terms * (degree ? HFC_MIXTURE_COLUMNS : HFC_GUIDE_COLUMNS);
    guide->rows = array_data(rows, NPY_DOUBLE, size, "guide");
    return guide->rows != NULL;
}

static int bind_table(Engine *self, PyObject *arrays) {
    const hfc_table_layout *layout = hold_struct(self, arrays, "layout", sizeof *layout);
    if (!layout) return 0;
    if (!hfc_is_sound_table(layout) || self->fluid.variable_composition) return refuse("the table");

    const Py_ssize_t rows = layout->rows;
    const Py_ssize_t coefficients = rows * layout->columns;
    const Py_ssize_t dome_rows = (Py_ssize_t)layout->lower.cells + EXTRA_COEFFICIENTS;
    const Py_ssize_t dome_columns = (Py_ssize_t)layout->region[HFC_TWO_PHASE].cells + EXTRA_COEFFICIENTS;
    const Py_ssize_t dome_pairs = HFC_PHASE_FRACTION + self->fluid.substance.model->count;
    const Py_ssize_t curve_numbers = HFC_CURVE_KINDS * rows * HFC_CURVE_POWERS * HFC_CURVES_PER_KIND;

    hfc_table *table = &self->table;
    table->layout = *layout;
    table->surfaces = hold_array(self, arrays, "surfaces", NPY_DOUBLE, HFC_SURFACE_PAIRS * coefficients * PER_PAIR);
    table->properties = hold_array(self, arrays, "properties", NPY_FLOAT, coefficients * HFC_PROPERTIES);
    table->phases = hold_array(self, arrays, "phases", NPY_DOUBLE, dome_pairs * dome_rows * dome_columns * PER_PAIR);
    table->curves = hold_array(self, arrays, "curves", NPY_DOUBLE, curve_numbers);
    table->marks = hold_array(self, arrays, "marks", NPY_UINT8, coefficients);
    self->fluid.table = table;
    return !PyErr_Occurred();
}

static int bind_start_surfaces(Engine *self, PyObject *arrays, int has_ridge, hfc_start *start) {
    const hfc_start_axes *axes = hold_struct(self, arrays, "axes", sizeof *axes);
    if (!axes) return 0;
    if (!hfc_is_sound_start(axes)) return refuse("the start");
    const Py_ssize_t rows = (Py_ssize_t)axes->rows;
    const Py_ssize_t width = ((Py_ssize_t)axes->columns + EXTRA_COEFFICIENTS) * (has_ridge ? 2 : 1);
    start->axes = *axes;
    start->surfaces = hold_array(self, arrays, "surfaces", NPY_DOUBLE, (rows + EXTRA_COEFFICIENTS) * width * PER_PAIR);
    if (has_ridge)
        start->ridge = hold_array(self, arrays, "ridge", NPY_DOUBLE, rows * HFC_CURVE_POWERS * HFC_CURVES_PER_KIND);
    return !PyErr_Occurred();
}

static int lacks_start(const Engine *self, int pair) {
    if (!self->fluid.table || pair == HFC_P_H) return 0;
    return !self->table.start[pair].guesses && !self->table.start[pair].surfaces;
}

/* Another thread may be running a query on the same engine, but never on a pair that lacks its start. So a start is
 * written only once, and whole. */
int prepare_pair(Engine *self, int pair) {
    if (!lacks_start(self, pair)) return 1;
    PyObject *arrays = call_method((PyObject *)self, "_start_of", Py_BuildValue("(i)", pair));
    if (!arrays) return 0;
    hfc_start start = {0};
    if (hfc_variables_of(pair).first == HFC_P) {
        const Py_ssize_t nodes = (Py_ssize_t)self->table.layout.rows * self->table.layout.columns;
        start.guesses = hold_array(self, arrays, "guesses", NPY_FLOAT, nodes);
    } else {
        bind_start_surfaces(self, arrays, pair != HFC_T_Q, &start);
    }
    Py_DECREF(arrays);
    if (PyErr_Occurred()) return 0;
    if (lacks_start(self, pair)) self->table.start[pair] = start;
    return 1;
}

static Py_ssize_t coefficients_on(hfc_axis axis) { return axis.cells + EXTRA_COEFFICIENTS; }

/* Binds one grid, whose arrays have its name with a suffix. */
static int bind_grid(Engine *self, PyObject *arrays, int variable, int side, const char *name) {
    hfc_mixture_table *table = &self->mixture_table;
    const hfc_grid_layout *grid = &table->layout.grid[variable][side];
    const Py_ssize_t coefficients = coefficients_on(grid->theta) * coefficients_on(grid->a) * coefficients_on(grid->b);
    const Py_ssize_t cells = (Py_ssize_t)grid->theta.cells * grid->a.cells * grid->b.cells;

    char key[64];
    table->grid[variable][side] = hold_array(self, arrays, name, NPY_INT32, coefficients * HFC_GRID_WIDTH);
    PyOS_snprintf(key, sizeof key, "%s_marks", name);
    table->grid_marks[variable][side] = hold_array(self, arrays, key, NPY_UINT8, cells);
    PyOS_snprintf(key, sizeof key, "%s_ln_delta", name);
    if (variable == HFC_T) table->ln_delta[side] = hold_array(self, arrays, key, NPY_INT32, coefficients);
    return !PyErr_Occurred();
}

static int bind_mixture_table(Engine *self, PyObject *arrays) {
    const hfc_mixture_layout *layout = hold_struct(self, arrays, "layout", sizeof *layout);
    if (!layout) return 0;
    const Py_ssize_t components = self->fluid.substance.model->count;
    if (!hfc_is_sound_mixture_table(layout, (int)components)) return refuse("the mixture's table");

    const Py_ssize_t functions = components * (components + 1) / 2;
    const Py_ssize_t set_size =
        coefficients_on(layout->tau) * coefficients_on(layout->delta) * HFC_SURFACES_PER_SET * functions;
    const Py_ssize_t ideal_size = coefficients_on(layout->T) * components * HFC_SURFACES_PER_SET;

    hfc_mixture_table *table = &self->mixture_table;
    table->layout = *layout;
    table->first = hold_array(self, arrays, "first", NPY_DOUBLE, set_size);
    table->second = hold_array(self, arrays, "second", NPY_FLOAT, set_size);
    table->marks = hold_array(self, arrays, "marks", NPY_UINT8, (Py_ssize_t)layout->tau.cells * layout->delta.cells);
    table->ideal = hold_array(self, arrays, "ideal", NPY_DOUBLE, ideal_size);
    self->fluid.mixture_table = table;
    return !PyErr_Occurred() && bind_grid(self, arrays, HFC_T, HFC_LIQUID, "bubble_at_T") &&
           bind_grid(self, arrays, HFC_T, HFC_VAPOR, "dew_at_T") &&
           bind_grid(self, arrays, HFC_P, HFC_LIQUID, "bubble_at_p") &&
           bind_grid(self, arrays, HFC_P, HFC_VAPOR, "dew_at_p");
}

static int bind_substance(Engine *self, PyObject *arguments, PyObject *transport, PyObject *z) {
    hfc_fluid *fluid = &self->fluid;
    PyObject *model = hold(self, arguments, "model");
    fluid->substance.model = model ? model_data(model) : NULL;
    fluid->substance.has_transport = transport != Py_None;
    if (transport != Py_None) fluid->transport = hold_struct(self, arguments, "transport", sizeof *fluid->transport);
    fluid->variable_composition = z == Py_None;
    if (fluid->variable_composition) fluid->trace_guide = hfc_trace_guide;
    if (fluid->variable_composition && fluid->substance.model && fluid->substance.model->count > HFC_MIXTURE_COMPONENTS)
        return refuse("a mixture's model");
    if (z != Py_None) {
        const double *fractions = hold_array(self, arguments, "z", NPY_DOUBLE, HFC_MAX_COMPONENTS);
        if (fractions) memcpy(fluid->substance.z, fractions, sizeof fluid->substance.z);
    }
    return !PyErr_Occurred();
}

/* It takes keywords only. They are the members of hfctab._api.core.KernelData. */
PyObject *engine_bind(Engine *self, PyObject *args, PyObject *keywords) {
    static char *parameters[] = {"model",   "transport", "guide", "guide_degree",  "zones",         "z", "mass_basis",
                                 "h_shift", "s_shift",   "table", "mixture_table", "is_table_only", NULL};
    if (self->kernels) return PyErr_Format(PyExc_AttributeError, "a fluid cannot be changed once it is made");
    if (PyTuple_GET_SIZE(args)) return PyErr_Format(PyExc_TypeError, "_bind takes keywords only");
    memset(&self->fluid, 0, sizeof self->fluid);
    Py_XSETREF(self->held_arrays, PyList_New(0));
    if (!self->held_arrays) return NULL;

    hfc_substance *substance = &self->fluid.substance;
    PyObject *model, *transport, *guide, *zones, *z, *table, *mixture_table;
    int degree;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "OOO!iOOpddOOp", parameters, &model, &transport, &PyArray_Type,
                                     &guide, &degree, &zones, &z, &substance->mass_basis, &substance->h_shift,
                                     &substance->s_shift, &table, &mixture_table, &self->fluid.is_table_only))
        return NULL;
    if (!bind_substance(self, keywords, transport, z) || !hold(self, keywords, "guide")) return NULL;
    if (!read_guide(guide, degree, zones, substance->model->count, &self->fluid.guide)) return NULL;
    if (table != Py_None && !bind_table(self, table)) return NULL;
    if (mixture_table != Py_None && !bind_mixture_table(self, mixture_table)) return NULL;
    self->kernels = chosen_path();
    Py_RETURN_NONE;
}
