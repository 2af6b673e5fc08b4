/* The parts of the equation of state that Python calls directly, to build a mixture's table. */
#include "binding.h"

/* A new array of doubles that holds `per_point` structs of the given size for each point. */
static PyObject *new_structs(npy_intp points, int per_point, size_t size) {
    const npy_intp shape[3] = {points, per_point, (npy_intp)(size / sizeof(double))};
    return PyArray_ZEROS(3, shape, NPY_DOUBLE, 0);
}

static PyObject *residuals_at_points(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *delta_array, *tau_array;
    if (!PyArg_ParseTuple(args, "OO!O", &model_array, &PyArray_Type, &delta_array, &tau_array)) return NULL;
    const npy_intp count = PyArray_SIZE((PyArrayObject *)delta_array);
    const hfc_model *model = model_data(model_array);
    if (!model) return NULL;
    const double *delta = array_data(delta_array, NPY_DOUBLE, count, "delta");
    if (!delta) return NULL;
    const double *tau = array_data(tau_array, NPY_DOUBLE, count, "tau");
    if (!tau) return NULL;
    PyObject *result = new_structs(count, HFC_MAX_FUNCTIONS, sizeof(hfc_residual));
    if (!result) return NULL;

    hfc_residual *functions = PyArray_DATA((PyArrayObject *)result);
    const hfc_kernel *kernel = chosen_path()->points;
    Py_BEGIN_ALLOW_THREADS
    for (npy_intp i = 0; i < count; i++) kernel->residuals(model, delta[i], tau[i], functions + i * HFC_MAX_FUNCTIONS);
    Py_END_ALLOW_THREADS
    return result;
}

static PyObject *ideal_gas_at_points(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *T_array;
    if (!PyArg_ParseTuple(args, "OO!", &model_array, &PyArray_Type, &T_array)) return NULL;
    const npy_intp count = PyArray_SIZE((PyArrayObject *)T_array);
    const hfc_model *model = model_data(model_array);
    if (!model) return NULL;
    const double *T = array_data(T_array, NPY_DOUBLE, count, "T");
    if (!T) return NULL;
    PyObject *result = new_structs(count, HFC_MAX_COMPONENTS, sizeof(hfc_ideal));
    if (!result) return NULL;

    hfc_ideal *components = PyArray_DATA((PyArrayObject *)result);
    const hfc_kernel *kernel = chosen_path()->points;
    for (npy_intp i = 0; i < count; i++) kernel->ideal_gas(model, T[i], components + i * HFC_MAX_COMPONENTS);
    return result;
}

static PyObject *mixing_rules(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *x_array;
    if (!PyArg_ParseTuple(args, "OO!", &model_array, &PyArray_Type, &x_array)) return NULL;
    const npy_intp count = PyArray_SIZE((PyArrayObject *)x_array) / HFC_MAX_COMPONENTS;
    const hfc_model *model = model_data(model_array);
    const double *x = model ? array_data(x_array, NPY_DOUBLE, count * HFC_MAX_COMPONENTS, "x") : NULL;
    if (!x) return NULL;

    /* Each row has T_r, v_r, and then the weights. */
    const npy_intp shape[2] = {count, 2 + model->count * (model->count + 1) / 2};
    PyObject *result = PyArray_SimpleNew(2, shape, NPY_DOUBLE);
    for (npy_intp i = 0; result && i < count; i++) {
        double *row = PyArray_GETPTR1((PyArrayObject *)result, i);
        hfc_mixing_rules(model, x + i * HFC_MAX_COMPONENTS, row, row + 2);
    }
    return result;
}

PyMethodDef building_functions[] = {
    {"residuals", residuals_at_points, METH_VARARGS, "Each residual function's hfc_residual at each (delta, tau)."},
    {"ideal_gas", ideal_gas_at_points, METH_VARARGS, "Each component's hfc_ideal at each T."},
    {"mixing_rules", mixing_rules, METH_VARARGS, "T_r, v_r and the weights of the residual functions at each x."},
    {NULL, NULL, 0, NULL},
};
