/* Finding the records of some components in a catalogue, and what they say in words. */
#include "records.h"

#include <string.h>

static int is_listed(const char (*names)[HFC_NAME_SIZE], int count, const hfc_fluid_record *fluid) {
    for (int k = 0; k < count; k++)
        if (strcmp(names[k], fluid->name) == 0) return 1;
    return 0;
}

static int find_pair_record(model_records *records, int i, int j, hfc_text *why) {
    const hfc_fluid_record *first = records->fluid[i], *second = records->fluid[j];
    for (int k = 0; k < records->catalog->pair_count; k++) {
        const hfc_pair_record *pair = &records->catalog->pairs[k];
        if (!is_listed(pair->components, 2, first) || !is_listed(pair->components, 2, second)) continue;
        records->pair[hfc_pair_index(i, j)] = pair;
        records->is_swapped[hfc_pair_index(i, j)] = strcmp(pair->components[0], first->name) != 0;
        return 1;
    }
    return hfc_refuse(why, "the model has no parameters for the pair %s/%s", first->name, second->name);
}

static int find_fluid_records(model_records *records, const char *const *names, hfc_text *why) {
    const hfc_catalog *catalog = records->catalog;
    if (records->count < 1) return hfc_refuse(why, "a composition needs at least one component");
    if (records->count > HFC_MAX_COMPONENTS) {
        hfc_refuse(why, "%s", HFC_TYPED(names[0]));
        for (int i = 1; i < records->count; i++) hfc_append(why, "/%s", HFC_TYPED(names[i]));
        hfc_append(why, " has %d components, but the most is %d", records->count, HFC_MAX_COMPONENTS);
        return 0;
    }
    for (int i = 0; i < records->count; i++) {
        int index;
        if (!hfc_find_name(catalog, names[i], 1, &index, why)) return 0;
        records->fluid[i] = &catalog->fluids[index];
        for (int before = 0; before < i; before++)
            if (records->fluid[before] == records->fluid[i])
                return hfc_refuse(why, "the component %s is given twice", records->fluid[i]->name);
    }
    return 1;
}

OFFERED int find_records(const hfc_catalog *catalog, int count, const char *const *names, model_records *out,
                         hfc_text *why) {
    *out = (model_records){.catalog = catalog, .count = count};
    if (!find_fluid_records(out, names, why)) return 0;
    out->pair_count = count * (count - 1) / 2;
    for (int j = 1; j < count; j++)
        for (int i = 0; i < j; i++)
            if (!find_pair_record(out, i, j, why)) return 0;
    for (int k = 0; k < out->pair_count; k++) {
        const hfc_pair_record *pair = out->pair[k];
        if (pair->refusal[0])
            return hfc_refuse(why, "blends that hold %s and %s are not covered: %s", pair->components[0],
                              pair->components[1], pair->refusal);
    }
    return 1;
}

OFFERED double ternary_term(const model_records *records, int i, int j, int k) {
    for (int index = 0; index < records->catalog->ternary_count; index++) {
        const hfc_ternary_record *ternary = &records->catalog->ternaries[index];
        const char(*names)[HFC_NAME_SIZE] = ternary->components;
        if (is_listed(names, 3, records->fluid[i]) && is_listed(names, 3, records->fluid[j]) &&
            is_listed(names, 3, records->fluid[k]))
            return ternary->critical_T;
    }
    return 0;
}

void hfc_list_sources(const hfc_coefficients *coefficients, hfc_text *sources) {
    const int count = coefficients->model.count;
    sources->text[0] = '\0';
    for (int k = 0; k < count * (count + 1) / 2; k++) {
        const char *source = k < count ? coefficients->fluid[k]->source : coefficients->pair[k - count]->source;
        if (!strstr(sources->text, source)) hfc_append(sources, "%s%s", k ? "; " : "", source);
    }
}

void hfc_warn_of_estimates(const hfc_coefficients *coefficients, hfc_text *warnings) {
    for (int k = 0; k < HFC_MAX_PAIRS && coefficients->pair[k]; k++) {
        const hfc_pair_record *pair = coefficients->pair[k];
        if (!pair->is_estimate) continue;
        hfc_append(warnings,
                   "the parameters of the pair %s/%s are only an estimate: just one was adjusted, to data that are "
                   "unconfirmed, so check its blends against measurements\n",
                   pair->components[0], pair->components[1]);
    }
}
