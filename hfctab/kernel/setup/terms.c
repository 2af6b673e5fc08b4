/* Laying out the terms of some fluids and pairs in the arrays of one hfc_model, where they come in whole groups. */
#include "records.h"

/* An unused ideal term has no weight, and this exponent or temperature keeps its formula finite. */
#define UNUSED_POWER_T 1.0
#define UNUSED_PLANCK_B 1000.0

#define NO_GROUP (-1)

static int in_whole_groups(int count) { return (count + HFC_GROUP - 1) / HFC_GROUP * HFC_GROUP; }

/* Each slot holds one power term and one Planck term. */
static int ideal_slots(const hfc_fluid_record *fluid) {
    return in_whole_groups(fluid->power_count > fluid->planck_count ? fluid->power_count : fluid->planck_count);
}

static int has_room(const hfc_model *model, const char *kind, int needed, int room, hfc_text *why) {
    if (needed <= room) return 1;
    why->text[0] = '\0';
    hfc_append_components(why, model);
    hfc_append(why, " has %d %s terms with padding, but the kernel has room for %d", needed, kind, room);
    return 0;
}

static int has_room_for_all(const model_records *records, const hfc_model *model, hfc_text *why) {
    int plain = 0, gaussian = 0, nonanalytic = 0, ideal = 0;
    for (int i = 0; i < records->count; i++) {
        const hfc_fluid_record *fluid = records->fluid[i];
        plain += in_whole_groups(fluid->plain_count) + in_whole_groups(fluid->double_exponential_count) +
                 in_whole_groups(fluid->vanishing_count);
        gaussian += in_whole_groups(fluid->gaussian_count);
        nonanalytic += fluid->nonanalytic_count;
        ideal += ideal_slots(fluid);
    }
    for (int k = 0; k < records->pair_count; k++) plain += in_whole_groups(records->pair[k]->excess_count);
    return has_room(model, "plain", plain, HFC_MAX_TERMS, why) &&
           has_room(model, "gaussian", gaussian, HFC_MAX_GAUSSIANS, why) &&
           has_room(model, "nonanalytic", nonanalytic, HFC_MAX_NONANALYTIC, why) &&
           has_room(model, "ideal", ideal, HFC_MAX_IDEAL_TERMS, why);
}

/* Adds terms, times a factor, to the end of a residual function. Returns where they start, or NO_GROUP for none. */
static int add_terms(hfc_model *model, int function, const hfc_term *terms, int count, double factor) {
    const int start = model->first[function + 1];
    for (int k = 0; k < count; k++) {
        model->n[start + k] = factor * terms[k].n;
        model->d[start + k] = terms[k].d;
        model->t[start + k] = terms[k].t;
        model->l[start + k] = terms[k].l;
        model->m[start + k] = terms[k].m;
    }
    model->first[function + 1] += in_whole_groups(count);
    return count ? start : NO_GROUP;
}

static void lay_out_plain_terms(const model_records *records, hfc_model *model) {
    for (int i = 0; i < records->count; i++) {
        const hfc_fluid_record *fluid = records->fluid[i];
        model->first[i + 1] = model->first[i];
        add_terms(model, i, fluid->plain, fluid->plain_count, 1);
        model->tau_decay_group[i] = add_terms(model, i, fluid->double_exponential, fluid->double_exponential_count, 1);
        model->vanishing_group[i] = add_terms(model, i, fluid->vanishing, fluid->vanishing_count, 1);
    }
    for (int k = 0; k < records->pair_count; k++) {
        const int function = records->count + k;
        const hfc_pair_record *pair = records->pair[k];
        model->first[function + 1] = model->first[function];
        add_terms(model, function, pair->excess, pair->excess_count, pair->F);
    }
}

static int find_highest_l(hfc_model *model, hfc_text *why) {
    for (int term = 0; term < HFC_MAX_TERMS; term++) {
        const double l = model->l[term];
        if (!(l >= 0 && l <= HFC_MAX_L && l == (int)l)) {
            why->text[0] = '\0';
            hfc_append_components(why, model);
            hfc_append(why, " has a term with l = %s, but the kernel evaluates only the whole numbers l = 1 to %d",
                       HFC_NUMBER(l, 6), HFC_MAX_L);
            return 0;
        }
        if (l > model->highest_l) model->highest_l = (int)l;
    }
    return 1;
}

static void lay_out_critical_terms(const hfc_fluid_record *fluid, int component, hfc_model *model) {
    hfc_gaussians *to = &model->gaussians;
    for (int k = 0; k < fluid->gaussian_count; k++) {
        const hfc_gaussian *term = &fluid->gaussian[k];
        const int slot = to->first[component] + k;
        to->n[slot] = term->n;
        to->d[slot] = term->d;
        to->t[slot] = term->t;
        to->eta[slot] = term->eta;
        to->epsilon[slot] = term->epsilon;
        to->beta[slot] = term->beta;
        to->gamma[slot] = term->gamma;
    }
    to->first[component + 1] = to->first[component] + in_whole_groups(fluid->gaussian_count);

    for (int k = 0; k < fluid->nonanalytic_count; k++) {
        hfc_nonanalytic *term = &model->nonanalytic[model->nonanalytic_count++];
        *term = fluid->nonanalytic[k];
        term->component = component;
    }
}

static void lay_out_ideal_gas(const hfc_fluid_record *fluid, int component, hfc_model *model) {
    model->c0[component] = fluid->c0;
    model->e1[component] = fluid->e1;
    model->e2[component] = fluid->e2;
    for (int k = 0; k < ideal_slots(fluid); k++) {
        const int slot = model->first_ideal[component] + k;
        model->power_c[slot] = k < fluid->power_count ? fluid->power[k][0] : 0;
        model->power_t[slot] = k < fluid->power_count ? fluid->power[k][1] : UNUSED_POWER_T;
        model->planck_a[slot] = k < fluid->planck_count ? fluid->planck[k][0] : 0;
        model->planck_b[slot] = k < fluid->planck_count ? fluid->planck[k][1] : UNUSED_PLANCK_B;
    }
    model->first_ideal[component + 1] = model->first_ideal[component] + ideal_slots(fluid);
}

OFFERED int lay_out_terms(const model_records *records, hfc_model *model, hfc_text *why) {
    if (!has_room_for_all(records, model, why)) return 0;
    lay_out_plain_terms(records, model);
    for (int i = 0; i < records->count; i++) {
        lay_out_critical_terms(records->fluid[i], i, model);
        lay_out_ideal_gas(records->fluid[i], i, model);
    }
    return find_highest_l(model, why);
}
