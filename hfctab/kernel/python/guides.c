/* Making and reading guides. hfctab/_kernel.pyi has the arguments and the results. */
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

PyObject *traced_envelopes(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_struct, *z_array;
    if (!PyArg_ParseTuple(args, "OO!", &model_struct, &PyArray_Type, &z_array)) return NULL;
    const int count = (int)(PyArray_SIZE((PyArrayObject *)z_array) / HFC_MAX_COMPONENTS);
    const hfc_model *model = model_data(model_struct);
    const double *z = model ? array_data(z_array, NPY_DOUBLE, (count ? count : 1) * HFC_MAX_COMPONENTS, "z") : NULL;
    if (!z) return NULL;
    double *room = PyMem_Malloc((size_t)count * HFC_GUIDE_ROOM * sizeof *room);
    if (!room) return PyErr_NoMemory();

    hfc_guide first;
    int outcome;
    Py_BEGIN_ALLOW_THREADS
    outcome = hfc_trace_envelopes(model, count, z, room, &first);
    Py_END_ALLOW_THREADS
    PyObject *result = outcome == HFC_TRACED ? copied_envelopes(&first, count) : PyLong_FromLong(outcome);
    PyMem_Free(room);
    return result;
}

PyObject *margins_with_misfit(PyObject *Py_UNUSED(module), PyObject *args) {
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

PyObject *guide_rows(PyObject *Py_UNUSED(module), PyObject *args) {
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

PyObject *critical_point(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_struct, *z_array, *rows, *zones;
    hfc_guide guide;
    if (!PyArg_ParseTuple(args, "OOOO", &model_struct, &z_array, &rows, &zones)) return NULL;
    const hfc_model *model = model_data(model_struct);
    const double *z = model ? array_data(z_array, NPY_DOUBLE, HFC_MAX_COMPONENTS, "z") : NULL;
    if (!z || !read_guide(rows, 0, zones, model->count, &guide)) return NULL;
    const hfc_critical_point point = hfc_critical_point_of(model, z, &guide);
    return Py_BuildValue("ddd", point.T, point.p, point.rho);
}
