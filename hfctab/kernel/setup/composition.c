/* A fixed composition, from a name or from fractions. */
#include "setup.h"

#include "../math/compiler.h"

#include <string.h>

/* Fractions whose sum is within this of 100 were probably meant as per cent. */
#define NEARLY_HUNDRED 0.1

/* The sum, with what each addition rounds away added back at the end (A. Neumaier, ZAMM 54, 39, 1974). So 0.1, 0.2 and
 * 0.7 sum to exactly 1 in any order, and normalising leaves them as they are. */
static double careful_sum(int count, const double *terms) {
    double sum = 0, lost = 0;
    for (int k = 0; k < count; k++) {
        const double next = sum + terms[k];
        lost += fabs(sum) >= fabs(terms[k]) ? (sum - next) + terms[k] : (terms[k] - next) + sum;
        sum = next;
    }
    return isfinite(sum) ? sum + lost : sum;
}

int hfc_check_fractions(int count, const char *const *names, const double *fractions, hfc_text *why) {
    for (int i = 0; i < count; i++)
        if (!(fractions[i] >= 0 && isfinite(fractions[i])))
            return hfc_refuse(why, "the fraction of %s is %s; it must not be negative or undefined",
                              HFC_TYPED(names[i]), HFC_NUMBER(fractions[i], 6));
    const double sum = careful_sum(count, fractions);
    if (fabs(sum - 1) <= HFC_FRACTION_TOLERANCE) return 1;
    const char *hint = fabs(sum - 100) <= NEARLY_HUNDRED ? "; give fractions, not per cent" : "";
    return hfc_refuse(why, "the fractions sum to %s, not 1%s", HFC_NUMBER(sum, 9), hint);
}

void hfc_convert_fractions(const hfc_model *model, const double *fractions, int from_mass, int to_mass, double *out) {
    double amounts[HFC_MAX_COMPONENTS] = {0}, sum = 0;
    for (int i = 0; i < model->count; i++) {
        const double factor = to_mass ? model->molar_mass[i] : 1 / model->molar_mass[i];
        amounts[i] = from_mass == to_mass ? fractions[i] : fractions[i] * factor;
        sum += amounts[i];
    }
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++) out[i] = from_mass == to_mass ? amounts[i] : amounts[i] / sum;
}

double hfc_molar_mass(const hfc_model *model, const double *z) {
    double sum = 0;
    for (int i = 0; i < model->count; i++) sum += z[i] * model->molar_mass[i];
    return sum;
}

int hfc_check_composition(const hfc_model *model, const double *fractions, int by_mass, hfc_text *why) {
    const char *names[HFC_MAX_COMPONENTS] = {0};
    for (int i = 0; i < model->count; i++) names[i] = model->component[i];
    if (!hfc_check_fractions(model->count, names, fractions, why)) return 0;

    double shares[HFC_MAX_COMPONENTS];
    hfc_convert_fractions(model, fractions, by_mass, 1, shares);
    for (int i = 0; i < model->count; i++) {
        const double largest = model->largest_mass_fraction[i];
        if (shares[i] > largest + HFC_FRACTION_TOLERANCE)
            return hfc_refuse(why,
                              "a blend with %s %% of %s by mass is not covered: more than %s %% bends the phase "
                              "envelope further than the solver is proven for",
                              HFC_NUMBER(100 * shares[i], 6), names[i], HFC_NUMBER(100 * largest, 6));
    }
    return 1;
}

/* A blend without a standard name is called by its fractions, as in "R32=0.6/R134a=0.4 by mass". */
static void name_by_fractions(hfc_composition *out) {
    const hfc_model *model = &out->coefficients.model;
    out->name.text[0] = '\0';
    if (model->count == 1) {
        hfc_append(&out->name, "%s", model->component[0]);
        return;
    }
    for (int i = 0; i < model->count; i++)
        hfc_append(&out->name, "%s%s=%s", i ? "/" : "", model->component[i], HFC_NUMBER(out->fractions[i], 9));
    hfc_append(&out->name, " by %s", out->by_mass ? "mass" : "mole");
}

int hfc_compose(const hfc_catalog *catalog, const hfc_parts *parts, int by_mass, hfc_composition *out, hfc_text *why) {
    const char *names[HFC_MOST_PARTS] = {0};
    double given[HFC_MOST_PARTS];
    int count = 0;
    for (int k = 0; k < parts->count; k++) {
        int index;
        if (!hfc_find_name(catalog, parts->name[k].text, 1, &index, why)) return 0;
        if (parts->fraction[k] == 0) continue;
        names[count] = hfc_name_at(catalog, index);
        given[count++] = parts->fraction[k];
    }
    if (!hfc_make_model(catalog, count, names, 0, &out->coefficients, why)) return 0;
    if (!hfc_check_composition(&out->coefficients.model, given, by_mass, why)) return 0;

    const double sum = careful_sum(count, given);
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++) {
        out->as_given[i] = i < count ? given[i] : 0;
        out->fractions[i] = out->as_given[i] / sum;
    }
    out->by_mass = by_mass;
    name_by_fractions(out);
    return 1;
}

int hfc_compose_named(const hfc_catalog *catalog, const char *name, int by_mass, hfc_composition *out, hfc_text *why) {
    int index;
    if (!hfc_find_name(catalog, name, 0, &index, why)) return 0;
    const char *names[HFC_MAX_COMPONENTS] = {hfc_name_at(catalog, index)};
    double mass_fractions[HFC_MAX_COMPONENTS] = {1};
    int count = 1;
    if (index >= catalog->fluid_count) {
        const hfc_blend_record *record = &catalog->blends[index - catalog->fluid_count];
        count = record->count;
        for (int i = 0; i < count; i++) names[i] = record->components[i];
        memcpy(mass_fractions, record->mass_fractions, sizeof mass_fractions);
    }
    if (!hfc_make_model(catalog, count, names, 0, &out->coefficients, why)) return 0;
    if (!hfc_check_composition(&out->coefficients.model, mass_fractions, 1, why)) return 0;

    hfc_convert_fractions(&out->coefficients.model, mass_fractions, 1, by_mass, out->fractions);
    memcpy(out->as_given, out->fractions, sizeof out->as_given);
    out->by_mass = by_mass;
    hfc_copy_text(out->name.text, sizeof out->name.text, hfc_name_at(catalog, index));
    return 1;
}

/* Reads a fraction such as 0.6 or 60 %, and returns whether that is the whole text. */
static int read_fraction(const char *text, int by_mass, double *fraction) {
    const char *rest = hfc_read_number(text, fraction);
    if (!rest) return 0;
    /* Blanks, brackets and letter case matter as little in a unit as they do in a name. */
    char unit[HFC_NAME_SIZE];
    hfc_fluid_key(rest, unit, sizeof unit);
    const int is_per_cent = strcmp(unit, "%") == 0 || strcmp(unit, "percent") == 0 || strcmp(unit, "pct") == 0 ||
                            strcmp(unit, by_mass ? "wt%" : "mol%") == 0;
    if (is_per_cent) *fraction *= 0.01;
    return is_per_cent || unit[0] == '\0';
}

/* Adds a part such as R32=0.6 of the composition `whole`. */
static int add_part(const char *part, const char *whole, int by_mass, hfc_parts *parts, hfc_text *why) {
    if (parts->count == HFC_MOST_PARTS) return hfc_refuse(why, "a composition lists at most %d fluids", HFC_MOST_PARTS);
    hfc_item *name = &parts->name[parts->count], value;
    const char *rest = part;
    if (!hfc_take_item(&rest, "=", name, why)) return 0;
    /* On the command line, an input such as p=12bar comes here if the fluid is left out. */
    if (!rest || !name->text[0] || hfc_variable_called(name->text, 1) >= 0)
        return hfc_refuse(why, "'%s' is not a fluid: give a name such as R410A, or R32=0.6/R134a=0.4",
                          HFC_TYPED(whole));
    for (int k = 0; k < parts->count; k++)
        if (strcmp(parts->name[k].text, name->text) == 0)
            return hfc_refuse(why, "%s is given twice in '%s'", HFC_TYPED(name->text), HFC_TYPED(whole));

    if (!hfc_take_item(&rest, "", &value, why)) return 0;
    if (strchr(value.text, '='))
        return hfc_refuse(why, "'%s': put a / between the components, as in R32=0.6/R134a=0.4", HFC_TYPED(part));
    if (!read_fraction(value.text, by_mass, &parts->fraction[parts->count]))
        return hfc_refuse(why, "'%s': expected a %s fraction, such as %s=0.6 or %s=60%%", HFC_TYPED(part),
                          by_mass ? "mass" : "mole", HFC_TYPED(name->text), HFC_TYPED(name->text));
    parts->count++;
    return 1;
}

int hfc_read_parts(const char *text, int by_mass, hfc_parts *parts, hfc_text *why) {
    parts->count = 0;
    for (const char *rest = text; rest;) {
        hfc_item part;
        if (!hfc_take_item(&rest, "/", &part, why)) return 0;
        if (!add_part(part.text, text, by_mass, parts, why)) return 0;
    }
    return 1;
}
