/* Names, compositions and models. hfctab/_kernel.pyi has the arguments and the results. */
#include "binding.h"

/* The records of one of a catalogue's arrays. It does nothing once an exception is set. */
static const void *records_in(PyObject *array, size_t size, int *count) {
    if (PyErr_Occurred()) return NULL;
    *count = PyArray_Check(array) ? (int)PyArray_SIZE((PyArrayObject *)array) : 0;
    return record_data(array, *count, size, "a part of the catalogue");
}

/* A converter for PyArg_ParseTuple. None stands for the catalogue that was built in. */
static int read_catalog(PyObject *object, hfc_catalog *out) {
    *out = hfc_built_catalog;
    if (object == Py_None) return 1;
    PyObject *fluids, *pairs, *ternaries, *blends, *mixing_struct;
    if (!PyArg_ParseTuple(object, "OOOOO", &fluids, &pairs, &ternaries, &blends, &mixing_struct)) return 0;
    out->fluids = records_in(fluids, sizeof *out->fluids, &out->fluid_count);
    out->pairs = records_in(pairs, sizeof *out->pairs, &out->pair_count);
    out->ternaries = records_in(ternaries, sizeof *out->ternaries, &out->ternary_count);
    out->blends = records_in(blends, sizeof *out->blends, &out->blend_count);
    const hfc_mixing_record *mixing = PyErr_Occurred() ? NULL : struct_data(mixing_struct, sizeof *mixing, "mixing");
    if (!mixing) return 0;
    out->mixing = *mixing;
    if (hfc_is_sound_catalog(out)) return 1;
    PyErr_Format(PyExc_ValueError, "the catalogue has sizes that the kernel cannot use");
    return 0;
}

static PyObject *standard_name(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_catalog catalog;
    hfc_text name, why;
    int must_be_pure, index;
    if (!PyArg_ParseTuple(args, "O&O&p", read_catalog, &catalog, read_text, &name, &must_be_pure)) return NULL;
    if (!hfc_find_name(&catalog, name.text, must_be_pure, &index, &why)) return raise_refusal(&why);
    return text_object(hfc_name_at(&catalog, index));
}

static PyObject *fluid_key(PyObject *Py_UNUSED(module), PyObject *object) {
    hfc_text name, key;
    if (!read_text(object, &name)) return NULL;
    hfc_fluid_key(name.text, key.text, sizeof key.text);
    return text_object(key.text);
}

static PyObject *parts_of_text(PyObject *Py_UNUSED(module), PyObject *object) {
    hfc_text text, why;
    hfc_parts parts;
    if (!read_text(object, &text)) return NULL;
    if (!hfc_read_parts(text.text, 1, &parts, &why)) return raise_refusal(&why);
    return Py_BuildValue("NN", tuple_of_texts(parts.count, parts.name->text, sizeof *parts.name),
                         tuple_of_floats(parts.count, parts.fraction));
}

static PyObject *composition_object(const hfc_composition *composition) {
    const hfc_model *model = &composition->coefficients.model;
    return Py_BuildValue("NNNN", text_object(composition->name.text),
                         tuple_of_texts(model->count, model->component[0], sizeof *model->component),
                         tuple_of_floats(model->count, composition->fractions),
                         tuple_of_floats(model->count, composition->as_given));
}

static PyObject *compose_named(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_catalog catalog;
    hfc_text name, why;
    hfc_composition composition;
    int by_mass;
    if (!PyArg_ParseTuple(args, "O&O&p", read_catalog, &catalog, read_text, &name, &by_mass)) return NULL;
    if (!hfc_compose_named(&catalog, name.text, by_mass, &composition, &why)) return raise_refusal(&why);
    return composition_object(&composition);
}

static PyObject *compose(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_catalog catalog;
    name_list given;
    PyObject *fractions;
    hfc_text why;
    hfc_composition composition;
    int by_mass;
    if (!PyArg_ParseTuple(args, "O&O&Op", read_catalog, &catalog, read_names, &given, &fractions, &by_mass))
        return NULL;
    if (!read_floats(fractions, given.parts.count, given.parts.fraction)) return NULL;
    if (!hfc_compose(&catalog, &given.parts, by_mass, &composition, &why)) return raise_refusal(&why);
    return composition_object(&composition);
}

static PyObject *check_fractions(PyObject *Py_UNUSED(module), PyObject *args) {
    name_list given;
    PyObject *fractions;
    hfc_text why;
    if (!PyArg_ParseTuple(args, "O&O", read_names, &given, &fractions)) return NULL;
    if (!read_floats(fractions, given.parts.count, given.parts.fraction)) return NULL;
    if (!hfc_check_fractions(given.parts.count, given.names, given.parts.fraction, &why)) return raise_refusal(&why);
    Py_RETURN_NONE;
}

static PyObject *in_both_bases(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *model_struct, *fractions;
    int by_mass;
    if (!PyArg_ParseTuple(args, "OOp", &model_struct, &fractions, &by_mass)) return NULL;
    const hfc_model *model = model_data(model_struct);
    double given[HFC_MAX_COMPONENTS], moles[HFC_MAX_COMPONENTS], masses[HFC_MAX_COMPONENTS];
    if (!model || !read_floats(fractions, model->count, given)) return NULL;
    hfc_convert_fractions(model, given, by_mass, 0, moles);
    hfc_convert_fractions(model, given, by_mass, 1, masses);
    return Py_BuildValue("NNd", tuple_of_floats(model->count, moles), tuple_of_floats(model->count, masses),
                         hfc_molar_mass(model, moles));
}

static PyObject *make_model(PyObject *Py_UNUSED(module), PyObject *args) {
    hfc_catalog catalog;
    name_list given;
    double overreach;
    if (!PyArg_ParseTuple(args, "O&O&d", read_catalog, &catalog, read_names, &given, &overreach)) return NULL;
    hfc_coefficients made;
    hfc_text why, sources, estimates;
    if (!hfc_make_model(&catalog, given.parts.count, given.names, overreach, &made, &why)) return raise_refusal(&why);
    hfc_list_sources(&made, &sources);
    estimates.text[0] = '\0';
    hfc_warn_of_estimates(&made, &estimates);
    const char *transport = made.has_transport ? (const char *)&made.transport : NULL;
    return Py_BuildValue("y#y#NN", (const char *)&made.model, (Py_ssize_t)sizeof made.model, transport,
                         (Py_ssize_t)sizeof made.transport, text_object(sources.text), text_object(estimates.text));
}

PyMethodDef composition_functions[] = {
    {"standard_name", standard_name, METH_VARARGS, "The standard name of a fluid, or of a component."},
    {"fluid_key", fluid_key, METH_O, "One spelling for the names that mean the same fluid."},
    {"parts_of_text", parts_of_text, METH_O, "The names and the mass fractions in text such as R32=0.6/R134a=0.4."},
    {"compose_named", compose_named, METH_VARARGS, "The composition that has a name."},
    {"compose", compose, METH_VARARGS, "The composition of some names and fractions."},
    {"check_fractions", check_fractions, METH_VARARGS, "Refuses fractions that are negative or do not sum to 1."},
    {"in_both_bases", in_both_bases, METH_VARARGS, "The fractions by mole and by mass, and the molar mass."},
    {"make_model", make_model, METH_VARARGS, "The model of some components, its transport, sources and warnings."},
    {NULL, NULL, 0, NULL},
};
