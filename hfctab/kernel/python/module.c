/* The extension module itself. */
#define HFC_IMPORTS_NUMPY
#include "binding.h"

static const hfc_path *chosen;
vocabulary names;

const hfc_path *chosen_path(void) { return chosen; }

static PyObject *usable_paths(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    const hfc_path *paths;
    const int count = hfc_usable_paths(&paths);
    PyObject *result = PyTuple_New(count);
    for (int k = 0; result && k < count; k++) {
        PyObject *name = PyUnicode_FromString(paths[k].name);
        if (name) PyTuple_SET_ITEM(result, k, name);
        else Py_CLEAR(result);
    }
    return result;
}

static PyObject *use_path(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    if (!PyArg_ParseTuple(args, "s", &name)) return NULL;
    const hfc_path *paths;
    const int count = hfc_usable_paths(&paths);
    for (int k = 0; k < count; k++) {
        if (strcmp(name, paths[k].name) != 0) continue;
        PyObject *before = PyUnicode_FromString(chosen->name);
        chosen = &paths[k];
        return before;
    }
    return PyErr_Format(PyExc_ValueError, "this machine has no kernel path '%s'", name);
}

static PyObject *set_names(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords) {
    static char *parameters[] = {"output_codes", "phases", "sources", "point_type", NULL};
    vocabulary given;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "O!O!O!O!", parameters, &PyDict_Type, &given.output_codes,
                                     &PyTuple_Type, &given.phases, &PyTuple_Type, &given.sources, &PyType_Type,
                                     &given.point_type))
        return NULL;
    if (PyTuple_GET_SIZE(given.phases) != HFC_SUPERCRITICAL - HFC_NO_PHASE + 1 ||
        PyTuple_GET_SIZE(given.sources) != HFC_FAILED + 1 ||
        !PyType_IsSubtype((PyTypeObject *)given.point_type, &PointType))
        return PyErr_Format(PyExc_ValueError, "the names do not match the kernel");
    /* These references are kept for good. */
    Py_INCREF(given.output_codes);
    Py_INCREF(given.phases);
    Py_INCREF(given.sources);
    Py_INCREF(given.point_type);
    names = given;
    Py_RETURN_NONE;
}

static PyMethodDef module_methods[] = {
    {"paths", usable_paths, METH_NOARGS, "The instruction sets that this machine can run, slowest first."},
    {"use_path", use_path, METH_VARARGS, "Chooses the set for fluids made from now on, and returns the one before."},
    {"definitions", kernel_definitions, METH_NOARGS, "The kernel's outputs, pairs, statuses, constants and structs."},
    {"set_names", METHOD(set_names), METH_VARARGS | METH_KEYWORDS, "Gives the binding the objects that it hands out."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module_definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "hfctab._kernel",
    .m_size = -1,
    .m_methods = module_methods,
};

PyMODINIT_FUNC PyInit__kernel(void) {
    import_array();
    chosen = hfc_fastest_path();
    PyObject *module = PyModule_Create(&module_definition);
    PyTypeObject *const types[] = {&EngineType, &FunctionType, &PointType};
    PyMethodDef *const functions[] = {composition_functions, guide_functions, request_functions, building_functions};
    for (int k = 0; module && k < HFC_COUNT_OF(types); k++)
        if (PyModule_AddType(module, types[k]) < 0) Py_CLEAR(module);
    for (int k = 0; module && k < HFC_COUNT_OF(functions); k++)
        if (PyModule_AddFunctions(module, functions[k]) < 0) Py_CLEAR(module);
    if (module && PyModule_AddStringConstant(module, "DATA_DIGEST", hfc_built_digest) < 0) Py_CLEAR(module);
    return module;
}
