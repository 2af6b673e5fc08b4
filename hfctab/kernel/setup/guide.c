/* Making a guide: choosing its nodes and its gap, and finding its critical point. */
#include "envelopes.h"

/* A guide over composition is sharpened out to here, so its margins count as folding only beyond this position. */
#define SHARPENED_ZONE 8

/* A pure fluid's critical temperature is found in so many steps, with slopes over this many kelvins. */
#define PINNING_STEPS 3
#define PINNING_STEP_IN_T 1e-6

/* Half-way between the two innermost nodes, interpolation gives them this weight together. */
#define WEIGHT_OF_INNERMOST_NODES (150.0 / 128)

/* Gaussian and non-analytic terms turn an envelope sharply beside its critical point, so it needs more nodes. */
static int nodes_per_position_of(const hfc_model *model) {
    const int is_sharp = model->gaussians.first[model->count] > 0 || model->nonanalytic_count > 0;
    return is_sharp ? HFC_MOST_NODES_PER_POSITION : 1;
}

static int are_all_plain(const envelopes *all) {
    /* The margin of a node takes in a whole stencil on each side, which must not reach the ends of a bridge. */
    const int from = all->gap ? all->gap + STENCIL : all->count > 1 ? SHARPENED_ZONE : 0;
    for (int which = 0; which < all->count; which++) {
        envelope_nodes nodes = nodes_among(all, which);
        set_margins(all->model, &nodes, NULL);
        if (!has_plain_shape(&nodes, from)) return 0;
    }
    return 1;
}

/* An envelope that folds over gets the narrowest gap that leaves it plain. A guide over composition is sharpened
 * wherever finer nodes matter, so it has none of its own. */
static int trace_with_narrowest_gap(envelopes *all) {
    static const int gaps[] = {0, 11, 14, 17, HFC_WIDEST_GAP};
    for (size_t k = 0; k < sizeof gaps / sizeof *gaps; k++) {
        all->gap = gaps[k];
        all->per_position = all->gap || all->count > 1 ? 1 : nodes_per_position_of(all->model);
        if (trace_envelopes(all) && are_all_plain(all)) return 1;
    }
    return 0;
}

static void set_margins_with_gap(const hfc_model *model, envelope_nodes *nodes, const envelope_row *misfit) {
    set_margins(model, nodes, misfit);
    const double of_gap = margin_of_gap(nodes);
    for (int node = 0; node < nodes->count; node++) {
        double *margin = &nodes->rows[node].column[HFC_GUIDE_MARGIN];
        if (fabs(position_of_node(nodes, node)) < nodes->gap) *margin = at_least(of_gap, *margin);
    }
}

/* The slope of p in ln rho over that of an ideal gas, which is 0 at a pure fluid's critical point. */
static double stiffness_at(const composition *mix, double T, double rho) {
    phase_state state;
    phase_at(mix, T, rho, &state);
    return state.slope[HFC_P][BY_LN_RHO] / (rho * mix->model->gas_constant * T);
}

/* Moves a pure fluid's two innermost nodes, so that the guide passes through its true critical T and p.
 *
 * Non-analytic terms make the envelope no polynomial there, and interpolation alone misses the pressure by 4e-8. At the
 * guide's critical density, Newton's method finds the T at which the stiffness is 0. */
static void pin_critical_point(const envelopes *one, const hfc_guide *guide) {
    composition mix;
    composition_of(one->model, one->z, &mix);
    double rough[HFC_GUIDE_COLUMNS];
    hfc_guide_row(guide, 0, rough);
    const double rho = exp(rough[HFC_GUIDE_LN_RHO]);
    double T = rough[HFC_GUIDE_T];
    for (int step = 0; step < PINNING_STEPS; step++) {
        const double here = stiffness_at(&mix, T, rho);
        T -= here * PINNING_STEP_IN_T / (stiffness_at(&mix, T + PINNING_STEP_IN_T, rho) - here);
    }
    phase_state critical;
    phase_at(&mix, T, rho, &critical);
    for (int node = -1; node <= 0; node++) {
        double *row = node_among(one, 0, node)->column;
        for (int v = HFC_T; v <= HFC_P; v++)
            row[v] += (guide_value(v, critical.value[v]) - rough[v]) / WEIGHT_OF_INNERMOST_NODES;
    }
}

int hfc_trace_envelopes(const hfc_model *model, int count, const double *z, double *room, hfc_guide *first,
                        hfc_text *why) {
    envelopes all = {.model = model, .count = count, .z = z, .room = room};
    if (!trace_with_narrowest_gap(&all)) {
        hfc_refuse(why, "the phase envelope of ");
        hfc_append_components(why, model);
        hfc_append(why, " could not be traced");
        return 0;
    }
    *first = (hfc_guide){.rows = nodes_among(&all, 0).rows->column, .nodes = 2 * all.per_line};
    first->zones.nodes_per_position = all.per_position;
    if (model->count == 1 && all.per_position > 1) pin_critical_point(&all, first);

    for (int which = 0; which < count; which++) {
        envelope_nodes nodes = nodes_among(&all, which);
        set_margins_with_gap(model, &nodes, NULL);
    }
    const int sharp_nodes_per_position = count > 1 ? nodes_per_position_of(model) : all.per_position;
    if (measure_zones(&all, sharp_nodes_per_position, &first->zones)) return 1;
    why->text[0] = '\0';
    hfc_append_components(why, model);
    hfc_append(
        why,
        " is not covered: its phase envelope leans too far from its critical point, which the solver does not handle");
    return 0;
}

int hfc_trace_guide(const hfc_model *model, const double *z, double *room, hfc_guide *guide) {
    hfc_text unused;
    return hfc_trace_envelopes(model, 1, z, room, guide, &unused);
}

void hfc_warn_of_fold(const hfc_zones *zones, const char *name, hfc_text *warnings) {
    if (zones->unresolved == 0) return;
    hfc_append(warnings,
               "the model of %s has a third phase beside its critical point, so the states there are refused, and its "
               "critical point is only an estimate\n",
               name);
}

void hfc_allow_for_misfit(const hfc_model *model, const hfc_zones *zones, int nodes, const double *misfit,
                          double *rows) {
    envelope_nodes own = {(envelope_row *)rows, nodes, zones->nodes_per_position, (int)zones->unresolved};
    set_margins_with_gap(model, &own, (const envelope_row *)misfit);
}

void hfc_guide_row(const hfc_guide *guide, double position, double *row) {
    /* The guide of one composition does not ask which that is. */
    const composition any = {0};
    envelope curve;
    envelope_of(guide, &any, &curve);
    const envelope_row found = envelope_at(&curve, position);
    memcpy(row, found.column, sizeof found.column);
}

hfc_critical_point hfc_critical_point_of(const hfc_model *model, const double *z, const hfc_guide *guide) {
    composition mix;
    composition_of(model, z, &mix);
    double row[HFC_GUIDE_COLUMNS];
    hfc_guide_row(guide, 0, row);
    /* Non-analytic terms pin a pure fluid's critical point to its reducing point. In their cusp, the guide's density is
     * a little off. */
    const int is_pinned = model->count == 1 && model->nonanalytic_count > 0;
    const double rho = is_pinned ? mix.molar_mass / mix.v_reducing : exp(row[HFC_GUIDE_LN_RHO]) * mix.molar_mass;
    return (hfc_critical_point){row[HFC_GUIDE_T], exp(row[HFC_GUIDE_LN_P]), rho};
}
