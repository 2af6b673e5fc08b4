/* hfctab._kernel: the module, the choice of instruction set, and the entry points that builders use. */
#define HFC_IMPORTS_NUMPY
#include "binding.h"

extern const hfc_kernel hfc_portable_points, hfc_portable_arrays;
#ifdef HFC_X86_PATHS
extern const hfc_kernel hfc_avx2_points, hfc_avx2_arrays, hfc_avx512_arrays;
#endif

static const path paths[] = {
    {"portable", &hfc_portable_points, &hfc_portable_arrays},
#ifdef HFC_X86_PATHS
    {"avx2", &hfc_avx2_points, &hfc_avx2_arrays},
    {"avx512", &hfc_avx2_points, &hfc_avx512_arrays},
#endif
};
static int chosen_path;
vocabulary names;

static int count_usable_paths(void) {
#ifdef HFC_X86_PATHS
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 1;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")
               ? 3
               : 2;
#else
    return 1;
#endif
}

const path *current_path(void) { return &paths[chosen_path]; }

static PyObject *usable_paths(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    PyObject *result = PyTuple_New(count_usable_paths());
    for (int k = 0; result && k < count_usable_paths(); k++) {
        PyObject *name = PyUnicode_FromString(paths[k].name);
        if (name) PyTuple_SET_ITEM(result, k, name);
        else Py_CLEAR(result);
    }
    return result;
}

static PyObject *use_path(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    if (!PyArg_ParseTuple(args, "s", &name)) return NULL;
    for (int k = 0; k < count_usable_paths(); k++) {
        if (strcmp(name, paths[k].name)) continue;
        PyObject *before = PyUnicode_FromString(current_path()->name);
        chosen_path = k;
        return before;
    }
    return PyErr_Format(PyExc_ValueError, "this machine has no kernel path '%s'", name);
}

static PyObject *set_names(PyObject *Py_UNUSED(module), PyObject *args) {
    vocabulary given;
    if (!PyArg_ParseTuple(args, "O!O!O!O!O!", &PyDict_Type, &given.output_codes, &PyDict_Type, &given.pair_codes,
                          &PyTuple_Type, &given.phases, &PyTuple_Type, &given.sources, &PyType_Type, &given.point_type))
        return NULL;
    if (PyTuple_GET_SIZE(given.phases) != 5 || PyTuple_GET_SIZE(given.sources) != 4 ||
        !PyType_IsSubtype((PyTypeObject *)given.point_type, &PointType))
        return PyErr_Format(PyExc_ValueError, "the names do not match the kernel");
    Py_INCREF(args); /* keeps all five alive for good */
    names = given;
    Py_RETURN_NONE;
}

const void *array_data(PyObject *object, int type, Py_ssize_t size, const char *name) {
    if (is_plain_array(object, type) && PyArray_SIZE((PyArrayObject *)object) == size)
        return PyArray_DATA((PyArrayObject *)object);
    PyErr_Format(PyExc_ValueError, "%s must be a contiguous array of %zd numbers of the kernel's type", name, size);
    return NULL;
}

static const hfc_model *model_data(PyObject *object) {
    return array_data(object, NPY_DOUBLE, sizeof(hfc_model) / sizeof(double), "the model");
}

static PyObject *envelope_points(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *z_array, *unknown_array, *row_array;
    double lambda;
    if (!PyArg_ParseTuple(args, "OO!dOO", &model_array, &PyArray_Type, &z_array, &lambda, &unknown_array, &row_array))
        return NULL;
    const Py_ssize_t count = PyArray_SIZE((PyArrayObject *)z_array) / HFC_MAX_COMPONENTS;
    const hfc_model *model = model_data(model_array);
    const double *z = model ? array_data(z_array, NPY_DOUBLE, count * HFC_MAX_COMPONENTS, "z") : NULL;
    double *unknowns = z ? (double *)array_data(unknown_array, NPY_DOUBLE, count * HFC_UNKNOWNS, "unknowns") : NULL;
    double *rows = unknowns ? (double *)array_data(row_array, NPY_DOUBLE, count * HFC_GUIDE_COLUMNS, "rows") : NULL;
    if (!rows) return NULL;
    for (Py_ssize_t i = 0; i < count; i++)
        if (!current_path()->points->envelope_point(model, z + i * HFC_MAX_COMPONENTS, lambda,
                                                    unknowns + i * HFC_UNKNOWNS, rows + i * HFC_GUIDE_COLUMNS))
            Py_RETURN_FALSE;
    Py_RETURN_TRUE;
}

static PyObject *helmholtz(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *delta_array, *tau_array;
    if (!PyArg_ParseTuple(args, "OO!O", &model_array, &PyArray_Type, &delta_array, &tau_array)) return NULL;
    const npy_intp count = PyArray_SIZE((PyArrayObject *)delta_array), shape[3] = {count, HFC_MAX_FUNCTIONS, 6};
    const hfc_model *model = model_data(model_array);
    const double *delta = model ? array_data(delta_array, NPY_DOUBLE, count, "delta") : NULL;
    const double *tau = delta ? array_data(tau_array, NPY_DOUBLE, count, "tau") : NULL;
    PyObject *result = tau ? PyArray_ZEROS(3, shape, NPY_DOUBLE, 0) : NULL;
    if (!result) return NULL;
    hfc_residual *functions = PyArray_DATA((PyArrayObject *)result);
    const hfc_kernel *kernel = current_path()->points;
    Py_BEGIN_ALLOW_THREADS
    for (npy_intp i = 0; i < count; i++) kernel->residuals(model, delta[i], tau[i], functions + i * HFC_MAX_FUNCTIONS);
    Py_END_ALLOW_THREADS
    return result;
}

static PyObject *ideal_gas(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_array, *T_array;
    if (!PyArg_ParseTuple(args, "OO!", &model_array, &PyArray_Type, &T_array)) return NULL;
    const npy_intp count = PyArray_SIZE((PyArrayObject *)T_array), shape[3] = {count, HFC_MAX_COMPONENTS, 3};
    const hfc_model *model = model_data(model_array);
    const double *T = model ? array_data(T_array, NPY_DOUBLE, count, "T") : NULL;
    PyObject *result = T ? PyArray_ZEROS(3, shape, NPY_DOUBLE, 0) : NULL;
    if (!result) return NULL;
    hfc_ideal *components = PyArray_DATA((PyArrayObject *)result);
    for (npy_intp i = 0; i < count; i++)
        current_path()->points->ideal_gas(model, T[i], components + i * HFC_MAX_COMPONENTS);
    return result;
}

static PyMethodDef methods[] = {
    {"paths", usable_paths, METH_NOARGS, "The instruction sets that this machine can run, slowest first."},
    {"use_path", use_path, METH_VARARGS, "Chooses the path of fluids made from now on, and returns the one before."},
    {"set_names", set_names, METH_VARARGS, "Tells the binding its output codes, pair codes, enums and state class."},
    {"envelope_points", envelope_points, METH_VARARGS, "Solves one guide node for each composition, in place."},
    {"helmholtz", helmholtz, METH_VARARGS, "Each residual function's a, D, U, DD, DU, UU at each (delta, tau)."},
    {"ideal_gas", ideal_gas, METH_VARARGS, "Each component's ideal-gas u/RT, s/R and cv/R at each T."},
    {NULL, NULL, 0, NULL}};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "hfctab._kernel", .m_size = -1,
                                        .m_methods = methods};

PyMODINIT_FUNC PyInit__kernel(void) {
    import_array();
    chosen_path = count_usable_paths() - 1;
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddType(module, &EngineType) || PyModule_AddType(module, &FunctionType) ||
                   PyModule_AddType(module, &PointType)))
        Py_CLEAR(module);
    return module;
}
