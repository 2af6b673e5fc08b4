/* The fluids of the public hfctab.h. */
#include "library.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BASIS_OPTION, REFERENCE_OPTION, ROUTE_OPTION, OPTION_COUNT };

/* The value of each option. It is empty if the option was not given. */
typedef struct {
    hfc_item value[OPTION_COUNT];
} fluid_options;

static int add_option(const char *word, fluid_options *options, hfc_text *why) {
    static const char *const keys[OPTION_COUNT] = {"basis", "reference", "route"};
    hfc_item key;
    const char *value = word;
    if (!hfc_take_item(&value, "=", &key, why)) return 0;
    hfc_suggestions nearest = {.typed = key.text};
    for (int k = 0; k < OPTION_COUNT; k++) {
        hfc_consider(&nearest, keys[k]);
        if (!hfc_is_same_word(key.text, keys[k])) continue;
        if (!value || !*value)
            return hfc_refuse(why, "the option %s needs a value after its =, with no blank, as in basis=mole", keys[k]);
        if (options->value[k].text[0]) return hfc_refuse(why, "the option %s is given twice", keys[k]);
        return hfc_take_item(&value, "", &options->value[k], why);
    }
    hfc_refuse(why, "unknown option '%s'", HFC_TYPED(word));
    if (!hfc_append_suggestions(why, &nearest))
        hfc_append(why, "; the options are basis=, reference= and route=, and none may have a blank inside it");
    return 0;
}

/* Whether an option is one of two words. It may also be left out. */
static int is_either(const char *value, const char *first, const char *second) {
    return !*value || hfc_is_same_word(value, first) || hfc_is_same_word(value, second);
}

static int read_options(const char *text, fluid_options *options, hfc_text *why) {
    for (int k = 0; k < OPTION_COUNT; k++) options->value[k].text[0] = '\0';
    while (text) {
        hfc_item word;
        if (!hfc_take_item(&text, " \t\r\n", &word, why)) return 0;
        if (word.text[0] && !add_option(word.text, options, why)) return 0;
    }
    const char *basis = options->value[BASIS_OPTION].text, *route = options->value[ROUTE_OPTION].text;
    if (!is_either(basis, "mass", "mole"))
        return hfc_refuse(why, "the basis must be mass or mole, not '%s'", HFC_TYPED(basis));
    if (!is_either(route, "exact", "table"))
        return hfc_refuse(why, "the route must be exact or table, not '%s'", HFC_TYPED(route));
    if (hfc_is_same_word(route, "table"))
        return hfc_refuse(why, "route=table is not offered: this library answers by the exact solver alone");
    return 1;
}

static int compose_from_text(const char *name, int by_mass, hfc_composition *out, hfc_text *why) {
    if (!strchr(name, '=')) return hfc_compose_named(&hfc_built_catalog, name, by_mass, out, why);
    hfc_parts parts;
    return hfc_read_parts(name, by_mass, &parts, why) && hfc_compose(&hfc_built_catalog, &parts, by_mass, out, why);
}

/* Fills a fluid that is all zeros. */
static int set_up_fluid(hfctab_fluid *fluid, const char *name, const char *option_text, hfc_text *why) {
    fluid_options options;
    if (!name) return hfc_refuse(why, "the name is NULL; give one such as R410A, or R32=0.6/R134a=0.4");
    if (!read_options(option_text, &options, why)) return 0;
    const int by_mass = !hfc_is_same_word(options.value[BASIS_OPTION].text, "mole");
    if (!compose_from_text(name, by_mass, &fluid->composition, why)) return 0;

    const hfc_coefficients *coefficients = &fluid->composition.coefficients;
    const hfc_model *model = &coefficients->model;
    hfc_substance *substance = &fluid->data.substance;
    *substance = (hfc_substance){.model = model, .mass_basis = by_mass, .has_transport = coefficients->has_transport};
    hfc_convert_fractions(model, fluid->composition.fractions, by_mass, 0, substance->z);
    fluid->data.transport = coefficients->has_transport ? &coefficients->transport : NULL;
    if (!hfc_trace_envelopes(model, 1, substance->z, fluid->guide_room, &fluid->data.guide, why)) return 0;

    fluid->path = hfc_fastest_path();
    const char *reference = options.value[REFERENCE_OPTION].text;
    if (!hfc_set_reference(&fluid->data, fluid->path->points, fluid->composition.name.text,
                           *reference ? reference : "IIR", why))
        return 0;

    fluid->critical = hfc_critical_point_of(model, substance->z, &fluid->data.guide);
    hfc_list_sources(coefficients, &fluid->sources);
    hfc_warn_of_estimates(coefficients, &fluid->warnings);
    hfc_warn_of_fold(&fluid->data.guide.zones, fluid->composition.name.text, &fluid->warnings);
    return 1;
}

hfctab_fluid *hfctab_open(const char *name, const char *options, char *why, size_t why_size) {
    hfc_text reason;
    hfctab_fluid *fluid = calloc(1, sizeof *fluid);
    const int is_ready = fluid ? set_up_fluid(fluid, name, options, &reason) : hfc_refuse(&reason, "out of memory");
    hand_over(is_ready ? "" : reason.text, why, why_size);
    if (is_ready) return fluid;
    free(fluid);
    return NULL;
}

void hfctab_close(hfctab_fluid *fluid) { free(fluid); }

const char *hfctab_version(void) { return hfc_version; }

size_t hfctab_fluid_count(void) { return (size_t)hfc_named_count(&hfc_built_catalog); }

const char *hfctab_fluid_name(size_t index) {
    return index < hfctab_fluid_count() ? hfc_name_at(&hfc_built_catalog, (int)index) : NULL;
}

const char *hfctab_name(const hfctab_fluid *fluid) { return fluid ? fluid->composition.name.text : NULL; }

const char *hfctab_sources(const hfctab_fluid *fluid) { return fluid ? fluid->sources.text : NULL; }

const char *hfctab_warnings(const hfctab_fluid *fluid) { return fluid ? fluid->warnings.text : NULL; }

size_t hfctab_component_count(const hfctab_fluid *fluid) {
    return fluid ? (size_t)fluid->data.substance.model->count : 0;
}

const char *hfctab_component(const hfctab_fluid *fluid, size_t index) {
    return index < hfctab_component_count(fluid) ? fluid->data.substance.model->component[index] : NULL;
}

double hfctab_fraction(const hfctab_fluid *fluid, size_t index) {
    return index < hfctab_component_count(fluid) ? fluid->composition.fractions[index] : (double)NAN;
}

double hfctab_constant(const hfctab_fluid *fluid, const char *name) {
    if (!fluid || !name) return (double)NAN;
    const hfc_model *model = fluid->data.substance.model;
    const struct {
        const char *name;
        double value;
    } constants[] = {
        {"molar_mass", hfc_molar_mass(model, fluid->data.substance.z)},
        {"critical_T", fluid->critical.T},
        {"critical_p", fluid->critical.p},
        {"critical_rho", fluid->critical.rho},
        {"T_min", model->limits.T_min},
        {"T_max", model->limits.T_max},
        {"p_max", model->limits.p_max},
        {"published_T_min", model->published.T_min},
        {"published_T_max", model->published.T_max},
        {"published_p_max", model->published.p_max},
    };
    for (int k = 0; k < HFC_COUNT_OF(constants); k++)
        if (strcmp(name, constants[k].name) == 0) return constants[k].value;
    return (double)NAN;
}
