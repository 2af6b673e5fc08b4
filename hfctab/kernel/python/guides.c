/* Making and reading guides, and what needs one: the critical point and the reference state. hfctab/_kernel.pyi has the
 * arguments and the results. */
#include "binding.h"

/* The rows of every envelope, with the axes [composition, node, column], and their zones. */
static PyObject *copied_envelopes(const hfc_guide *first, npy_intp count) {
    const npy_intp shape[3] = {count, first->nodes, HFC_GUIDE_COLUMNS};
    PyObject *rows = PyArray_SimpleNew(3, shape, NPY_DOUBLE);
    const size_t size = (size_t)first->nodes * HFC_GUIDE_COLUMNS * sizeof(double);
    for (npy_intp k = 0; rows && k < count; k++)
        memcpy(PyArray_GETPTR1((PyArrayObject *)rows, k), first->rows + k * HFC_GUIDE_ROOM, size);
    return Py_BuildValue("Ny#", rows, (const char *)&first->zones, (Py_ssize_t)sizeof first->zones);
}

static PyObject *traced_envelopes(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_struct, *z_array;
    if (!PyArg_ParseTuple(args, "OO!", &model_struct, &PyArray_Type, &z_array)) return NULL;
    const int count = (int)(PyArray_SIZE((PyArrayObject *)z_array) / HFC_MAX_COMPONENTS);
    const hfc_model *model = model_data(model_struct);
    const double *z = model ? array_data(z_array, NPY_DOUBLE, (count ? count : 1) * HFC_MAX_COMPONENTS, "z") : NULL;
    if (!z) return NULL;
    double *room = PyMem_Malloc((size_t)count * HFC_GUIDE_ROOM * sizeof *room);
    if (!room) return PyErr_NoMemory();

    hfc_guide first;
    hfc_text why;
    int is_traced;
    Py_BEGIN_ALLOW_THREADS
    is_traced = hfc_trace_envelopes(model, count, z, room, &first, &why);
    Py_END_ALLOW_THREADS
    PyObject *result = is_traced ? copied_envelopes(&first, count) : raise_refusal(&why);
    PyMem_Free(room);
    return result;
}

static PyObject *margins_with_misfit(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_struct, *rows, *zones, *misfit_array;
    hfc_guide guide;
    if (!PyArg_ParseTuple(args, "OOOO", &model_struct, &rows, &zones, &misfit_array)) return NULL;
    const hfc_model *model = model_data(model_struct);
    if (!model || !read_guide(rows, 0, zones, model->count, &guide)) return NULL;
    const double *misfit = array_data(misfit_array, NPY_DOUBLE, guide.nodes * HFC_GUIDE_COLUMNS, "the misfit");
    if (!misfit || PyArray_FailUnlessWriteable((PyArrayObject *)rows, "the rows") < 0) return NULL;
    hfc_allow_for_misfit(model, &guide.zones, guide.nodes, misfit, PyArray_DATA((PyArrayObject *)rows));
    Py_RETURN_NONE;
}

static PyObject *guide_rows(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *rows, *zones, *position_array;
    hfc_guide guide;
    if (!PyArg_ParseTuple(args, "OOO!", &rows, &zones, &PyArray_Type, &position_array)) return NULL;
    const npy_intp shape[2] = {PyArray_SIZE((PyArrayObject *)position_array), HFC_GUIDE_COLUMNS};
    const double *positions = array_data(position_array, NPY_DOUBLE, shape[0], "the positions");
    if (!positions || !read_guide(rows, 0, zones, 1, &guide)) return NULL;
    PyObject *result = PyArray_SimpleNew(2, shape, NPY_DOUBLE);
    for (npy_intp k = 0; result && k < shape[0]; k++)
        hfc_guide_row(&guide, positions[k], PyArray_GETPTR1((PyArrayObject *)result, k));
    return result;
}

/* A converter for PyArg_ParseTuple. It makes a fluid with no table from the tuple (model, z, rows, zones). */
static int read_traced_fluid(PyObject *tuple, hfc_fluid *fluid) {
    PyObject *model_struct, *z, *rows, *zones;
    if (!PyArg_ParseTuple(tuple, "OOOO", &model_struct, &z, &rows, &zones)) return 0;
    *fluid = (hfc_fluid){.substance.model = model_data(model_struct)};
    const hfc_model *model = fluid->substance.model;
    return model && read_floats(z, HFC_MAX_COMPONENTS, fluid->substance.z) &&
           read_guide(rows, 0, zones, model->count, &fluid->guide);
}

static PyObject *critical_point(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_fluid fluid;
    if (!PyArg_ParseTuple(args, "O&", read_traced_fluid, &fluid)) return NULL;
    const hfc_critical_point point = hfc_critical_point_of(fluid.substance.model, fluid.substance.z, &fluid.guide);
    return Py_BuildValue("ddd", point.T, point.p, point.rho);
}

static PyObject *reference_state(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_fluid fluid;
    hfc_text name, reference, why;
    if (!PyArg_ParseTuple(args, "O&O&O&", read_traced_fluid, &fluid, read_text, &name, read_text, &reference))
        return NULL;
    const char *spelling = hfc_set_reference(&fluid, chosen_path()->points, name.text, reference.text, &why);
    if (!spelling) return raise_refusal(&why);
    return Py_BuildValue("Ndd", text_object(spelling), fluid.substance.h_shift, fluid.substance.s_shift);
}

static PyObject *fold_warning(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *zones_struct;
    hfc_text name, warning;
    if (!PyArg_ParseTuple(args, "OO&", &zones_struct, read_text, &name)) return NULL;
    const hfc_zones *zones = struct_data(zones_struct, sizeof *zones, "zones");
    if (!zones) return NULL;
    warning.text[0] = '\0';
    hfc_warn_of_fold(zones, name.text, &warning);
    return text_object(warning.text);
}

PyMethodDef guide_functions[] = {
    {"envelopes", traced_envelopes, METH_VARARGS, "The rows and the zones of some compositions' envelopes."},
    {"margins", margins_with_misfit, METH_VARARGS, "Sets the margins of an envelope's rows for a misfit, in place."},
    {"guide_rows", guide_rows, METH_VARARGS, "The rows of one composition's guide at some positions."},
    {"critical_point", critical_point, METH_VARARGS, "The critical T, p and rho of one composition."},
    {"reference_state", reference_state, METH_VARARGS, "A reference state's spelling, and what it adds to h and s."},
    {"fold_warning", fold_warning, METH_VARARGS, "The line that warns of a third phase, or nothing."},
    {NULL, NULL, 0, NULL},
};
