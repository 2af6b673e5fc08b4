/* Making the model of some components from their records: its limits, its reducing functions and its transport. The
 * numbers of the equations are those of eos/eos.h. */
#include "records.h"

#include "../eos/eos.h"

/* The exact solver answers up to these limits, in K and Pa, which lie beyond most published ranges. */
#define SOLVER_T_MAX 650.0
#define SOLVER_P_MAX 100e6

/* For each kelvin of overreach below the lowest temperature, the upper limits rise by these, in K and Pa. */
#define T_MAX_PER_OVERREACH 4.0
#define P_MAX_PER_OVERREACH 1e6

/* A blend with a pair of Eq. (7) starts with its published range, and not at the highest triple point of its
 * components. Its liquid may split in two below that range, and the triple point of R744 lies above its start. */
static void set_limits(const model_records *records, double overreach, hfc_model *model) {
    model->published = records->count == 1 ? records->fluid[0]->limits : records->catalog->mixing.limits;
    double triple_point = 0, p_max = SOLVER_P_MAX;
    for (int i = 0; i < records->count; i++) triple_point = at_least(records->fluid[i]->limits.T_min, triple_point);
    model->starts_at_triple_point = 1;
    for (int k = 0; k < records->pair_count; k++) {
        if (!records->pair[k]->has_constant_terms) model->starts_at_triple_point = 0;
        p_max = at_most(records->pair[k]->p_max, p_max);
    }
    model->overreaches = overreach > 0;
    model->limits.T_min = (model->starts_at_triple_point ? triple_point : model->published.T_min) - overreach;
    model->limits.T_max = SOLVER_T_MAX + T_MAX_PER_OVERREACH * overreach;
    model->limits.p_max = p_max + P_MAX_PER_OVERREACH * overreach;
}

/* Sets a pair's zeta or xi by Eq. (7), where `combined` is what the two pure values give by their combining rule.
 *
 * With w = beta^2 x_i / (beta^2 x_i + x_j), the g of that equation is 2 beta (1 + (1 / beta^2 - 1) w). So the term is a
 * constant plus a skew times w. */
static void set_skewed_term(hfc_reducing *function, int i, int j, double beta, double gamma, double combined) {
    const int pair = hfc_pair_index(i, j);
    const double amplitude = 2 * beta * gamma * combined;
    function->pair[pair] = amplitude - (function->pure[i] + function->pure[j]);
    function->skew[pair] = amplitude * (1 / (beta * beta) - 1);
    function->beta_squared[pair] = beta * beta;
}

static void set_reducing_terms(const model_records *records, int i, int j, hfc_model *model) {
    const int index = hfc_pair_index(i, j);
    const hfc_pair_record *pair = records->pair[index];
    hfc_reducing *T = &model->T_reducing, *v = &model->v_reducing;
    if (pair->has_constant_terms) {
        T->pair[index] = pair->zeta;
        v->pair[index] = pair->xi;
        T->beta_squared[index] = v->beta_squared[index] = 1;
        return;
    }
    /* Swapping a pair's components turns each beta into 1 / beta. */
    const double beta_T = records->is_swapped[index] ? 1 / pair->beta_T : pair->beta_T;
    const double beta_v = records->is_swapped[index] ? 1 / pair->beta_v : pair->beta_v;
    set_skewed_term(T, i, j, beta_T, pair->gamma_T, sqrt(T->pure[i] * T->pure[j]));
    set_skewed_term(v, i, j, beta_v, pair->gamma_v, pow(cbrt(v->pure[i]) + cbrt(v->pure[j]), 3) / 8);
    model->has_skew |= T->skew[index] != 0 || v->skew[index] != 0;
}

/* Returns whether every fluid and every pair has transport data. */
static int set_transport(const model_records *records, hfc_transport_model *transport) {
    int has_all_data = 1;
    for (int i = 0; i < records->count; i++) {
        has_all_data &= records->fluid[i]->has_transport != 0;
        transport->fluid[i] = records->fluid[i]->transport;
    }
    for (int k = 0; k < records->pair_count; k++) {
        has_all_data &= records->pair[k]->has_transport != 0;
        transport->pair[k] = records->pair[k]->transport;
        /* Only the term in x_i - x_j depends on which component comes first. */
        if (records->is_swapped[k]) transport->pair[k].critical_T[1] *= -1;
    }
    double *ternary = transport->ternary_critical_T;
    for (int k = 2; k < records->count; k++)
        for (int j = 1; j < k; j++)
            for (int i = 0; i < j; i++) *ternary++ = ternary_term(records, i, j, k);
    return has_all_data;
}

int hfc_make_model(const hfc_catalog *catalog, int count, const char *const *names, double overreach,
                   hfc_coefficients *out, hfc_text *why) {
    model_records records;
    if (!find_records(catalog, count, names, &records, why)) return 0;
    memset(out, 0, sizeof *out);
    memcpy(out->fluid, records.fluid, sizeof out->fluid);
    memcpy(out->pair, records.pair, sizeof out->pair);

    hfc_model *model = &out->model;
    model->count = count;
    /* A pure fluid uses the gas constant of its own equation, and every blend that of the mixture model. */
    model->gas_constant = count == 1 ? records.fluid[0]->gas_constant : catalog->mixing.gas_constant;
    for (int j = 0; j < count; j++) {
        const hfc_fluid_record *fluid = records.fluid[j];
        hfc_copy_text(model->component[j], HFC_NAME_SIZE, fluid->name);
        model->molar_mass[j] = fluid->molar_mass;
        model->largest_mass_fraction[j] = count == 1 ? 1 : fluid->largest_mass_fraction;
        model->T_reducing.pure[j] = fluid->T_reducing;
        model->v_reducing.pure[j] = 1 / fluid->rho_reducing;
        for (int i = 0; i < j; i++) set_reducing_terms(&records, i, j, model);
    }
    set_limits(&records, overreach, model);
    out->has_transport = set_transport(&records, &out->transport);
    return lay_out_terms(&records, model, why);
}

void hfc_append_components(hfc_text *to, const hfc_model *model) {
    for (int i = 0; i < model->count; i++) hfc_append(to, "%s%s", i ? "/" : "", model->component[i]);
}

void hfc_mixing_rules(const hfc_model *model, const double *x, double *reducing, double *weights) {
    composition mix;
    composition_of(model, x, &mix);
    reducing[0] = mix.T_reducing;
    reducing[1] = mix.v_reducing;
    memcpy(weights, mix.weight, (size_t)function_count(model->count) * sizeof *weights);
}
