/* States on a given isobar or isotherm: (p, T), (p, h), (p, s), (p, u) and (T, s).
 *
 * Below the top zone, the level has one bubble point and one dew point, and the other input lies before, between or
 * beyond theirs. In the top zone that is not so, and the searches of isochore.c and follow.c decide the phase. */
#include "solver.h"

/* Whether a value is within the guide's margin of a row's, so that the guide cannot say on which side it lies. */
static int is_unsure(const blend *fluid, const envelope_row *row, int variable, double value) {
    return fabs(distance_from(fluid->mix.model, row, variable, value)) < row->column[HFC_GUIDE_MARGIN];
}

/* Whether a root of one phase is a stable state, and not one of the false roots that lie inside the dome. */
static int is_outside_dome(const blend *fluid, const double *variables) {
    const double ln_rho = log(variables[HFC_RHO]);
    double position;
    if (!envelope_find(&fluid->curve, HFC_GUIDE_LN_RHO, ln_rho, -fluid->curve.end, fluid->curve.end, &position))
        return ln_rho < highest_ln_density(fluid);
    envelope_row row;
    two_columns_at(&fluid->curve, position, HFC_GUIDE_T, HFC_GUIDE_MARGIN, &row);
    /* The margin of a gap is as deep as the false roots lie, so a bridge allows for no error. */
    const double slack = fabs(position) < fluid->curve.unresolved ? 0 : slack_of(&row);
    return variables[HFC_T] > row.column[HFC_GUIDE_T] * (1 - slack);
}

/* Solves one phase on an isotherm, on the far side of `edge` from the dome. With no edge, the isotherm has no loop
 * between the reducing density and the root. */
static int solve_isotherm(const blend *fluid, double T, condition wanted, const envelope_row *edge, solution *out) {
    /* Without an edge, a start from the ideal gas may pass the reducing density by this much, in ln rho. */
    const double dense_start = 0.6;
    const int is_liquid = edge && edge->column[HFC_GUIDE_LAMBDA] > 0;
    double start = edge ? edge->column[HFC_GUIDE_LN_RHO] : -log(fluid->mix.v_reducing);
    const double low = is_liquid ? start - slack_of(edge) : log(LOWEST_DENSITY);
    const double high = edge && !is_liquid ? start + slack_of(edge) : highest_ln_density(fluid);
    if (wanted.variable == HFC_P && !is_liquid) {
        const double ideal_gas_start = log(wanted.value / (fluid->mix.model->gas_constant * T));
        start = at_most(ideal_gas_start, edge ? start : start + dense_start);
    }
    out->is_split = 0;
    return solve_density(&fluid->mix, T, wanted, start, low, high, out->variable);
}

/* Solves (T, s) in the top zone, where `edge` is the point of the envelope that has this entropy and is colder.
 *
 * The isotherm may have a loop, whose false roots have such entropies too. But an isentrope grows denser as it grows
 * warmer, so the true root is the first one from the edge's density on. */
static int solve_hot_entropy(const blend *fluid, double T, condition entropy, const envelope_row *edge, solution *out) {
    const double start = edge->column[HFC_GUIDE_LN_RHO];
    const double low = edge->column[HFC_GUIDE_LAMBDA] > 0 ? start - slack_of(edge) : log(LOWEST_DENSITY);
    out->is_split = 0;
    return solve_density(&fluid->mix, T, entropy, start, low, highest_ln_density(fluid), out->variable);
}

/* Solves (p, T) at a temperature in the top zone. */
static int flash_hot_isotherm(const blend *fluid, condition level, condition pressure, solution *out) {
    const hfc_model *model = fluid->mix.model;
    const hfc_zones *zones = fluid->curve.zones;
    const envelope_row critical = envelope_at(&fluid->curve, 0);
    const double hotter = distance_from(model, &critical, HFC_T, level.value);
    const double higher = distance_from(model, &critical, HFC_P, log(pressure.value));
    if (hotter > zones->rise[HFC_T] || higher > zones->rise[HFC_P] || higher < -zones->fall)
        return solve_isotherm(fluid, level.value, pressure, NULL, out);

    /* Every state that is left is denser than the ideal gas, and exceeds the top zone's last liquid by less than this
     * in ln rho. By starting at the critical density, the search sees any dome before it can end on the dome's edge. */
    const double denser = 0.6;
    const double low = log(pressure.value / (model->gas_constant * level.value));
    const double high = node_value(&fluid->curve, zones->top[HFC_LIQUID], HFC_GUIDE_LN_RHO) + denser;
    return follow_level(fluid, level, pressure, critical.column[HFC_GUIDE_LN_RHO], low, high, out);
}

OFFERED int flash_pressure_temperature(const blend *fluid, double p, double T, solution *out) {
    const condition level = {HFC_T, T};
    const condition pressure = {HFC_P, p};
    if (is_in_top_zone(fluid, HFC_T, T)) return flash_hot_isotherm(fluid, level, pressure, out);

    const double ln_p = log(p);
    envelope_row edges[2];
    if (!boundaries_at(fluid, HFC_T, T, edges)) return HFC_T_TOO_LOW;
    if (is_unsure(fluid, &edges[HFC_LIQUID], HFC_P, ln_p) || is_unsure(fluid, &edges[HFC_VAPOR], HFC_P, ln_p)) {
        for (int side = HFC_LIQUID; side <= HFC_VAPOR; side++)
            if (!polish_boundary(fluid, level, &edges[side], out)) return HFC_NO_CONVERGENCE;
    }

    const double over_bubble = ln_p - edges[HFC_LIQUID].column[HFC_GUIDE_LN_P];
    const double over_dew = ln_p - edges[HFC_VAPOR].column[HFC_GUIDE_LN_P];
    if (fabs(over_bubble) < ON_SATURATION_LINE && fabs(over_dew) < ON_SATURATION_LINE) return HFC_ON_SATURATION;

    /* A saturation pressure has the errors of both its T and its vapour's density, so it gets more room. */
    const double on_line = 5 * ON_BOUNDARY;
    if (fabs(over_bubble) < on_line || fabs(over_dew) < on_line) {
        const int side = fabs(over_bubble) < fabs(over_dew) ? HFC_LIQUID : HFC_VAPOR;
        return polish_boundary(fluid, level, &edges[side], out) ? HFC_EXACT : HFC_NO_CONVERGENCE;
    }
    if (over_bubble > 0) return solve_isotherm(fluid, T, pressure, &edges[HFC_LIQUID], out);
    if (over_dew < 0) return solve_isotherm(fluid, T, pressure, &edges[HFC_VAPOR], out);

    const double glide = over_dew - over_bubble;
    return solve_between(fluid, &edges[HFC_LIQUID], &edges[HFC_VAPOR], -over_bubble / glide, level, pressure,
                         LN_P_ROUNDING / glide, out);
}

/* Solves one phase on an isobar by Newton's method from the given T and rho. Where that strays, the states at the two
 * limits of T bracket a search along the isobar. */
static int solve_isobar(const blend *fluid, condition level, condition lever, double T, double rho, solution *out) {
    out->is_split = 0;
    const int converged = solve_phase(exact_phases(), &fluid->mix, level, lever, T, rho, out->variable);
    if (converged && is_outside_dome(fluid, out->variable)) return HFC_EXACT;

    enum { HOT, COLD };
    const hfc_limits *limits = &fluid->mix.model->limits;
    const double nudge = LIMIT_SLACK / 2;
    double ln_rho[2];
    for (int end = HOT; end <= COLD; end++) {
        const double limit = end == COLD ? limits->T_min * (1 - nudge) : limits->T_max * (1 + nudge);
        int status = flash_pressure_temperature(fluid, level.value, limit, out);
        /* At the triple point's own pressure, the liquid is a little colder still. */
        if (status == HFC_ON_SATURATION)
            status = flash_pressure_temperature(fluid, level.value, limit * (1 - nudge), out);
        if (status != HFC_EXACT) return status;
        const int is_below = lever.value < out->variable[lever.variable];
        if (end == COLD && is_below) return HFC_T_TOO_LOW;
        if (end == HOT && !is_below) return HFC_T_TOO_HIGH;
        ln_rho[end] = log(out->variable[HFC_RHO]);
    }
    return follow_level(fluid, level, lever, 0.5 * (ln_rho[HOT] + ln_rho[COLD]), ln_rho[HOT], ln_rho[COLD], out);
}

/* Solves one phase on an isobar, on the far side of `edge` from the dome. */
static int solve_isobar_beyond(const blend *fluid, condition level, condition lever, envelope_row edge, solution *out) {
    /* A liquid hardly depends on its pressure, so the saturated liquid of the same lever is the better start. */
    double position;
    if (edge.column[HFC_GUIDE_LAMBDA] > 0 &&
        envelope_find(&fluid->curve, lever.variable, lever.value, fluid->curve.zones->top[HFC_LIQUID], fluid->curve.end,
                      &position))
        two_columns_at(&fluid->curve, position, HFC_GUIDE_T, HFC_GUIDE_LN_RHO, &edge);
    return solve_isobar(fluid, level, lever, edge.column[HFC_GUIDE_T], exp(edge.column[HFC_GUIDE_LN_RHO]), out);
}

OFFERED int flash_level(const blend *fluid, condition level, condition lever, solution *out) {
    const hfc_model *model = fluid->mix.model;
    const double level_value = guide_value(level.variable, level.value);
    if (is_in_top_zone(fluid, level.variable, level_value)) {
        envelope_row edge;
        const int status = flash_below_envelope(fluid, level, lever, fluid->curve.zones->lever, &edge, out);
        if (status != OUTSIDE_DOME) return status;
        if (level.variable == HFC_T) return solve_hot_entropy(fluid, level.value, lever, &edge, out);
        return solve_isobar_beyond(fluid, level, lever, edge, out);
    }

    envelope_row edges[2];
    if (!boundaries_at(fluid, level.variable, level_value, edges)) {
        if (level.variable == HFC_T) return HFC_T_TOO_LOW;
        /* Below the pressures of the guide there is only gas. */
        const double rho = level.value / (ROOM_TEMPERATURE * model->gas_constant);
        return solve_isobar(fluid, level, lever, ROOM_TEMPERATURE, rho, out);
    }
    for (int side = HFC_LIQUID; side <= HFC_VAPOR; side++) {
        if (!is_unsure(fluid, &edges[side], lever.variable, lever.value)) continue;
        if (!polish_boundary(fluid, level, &edges[side], out)) return HFC_NO_CONVERGENCE;
        if (fabs(distance_from(model, &edges[side], lever.variable, lever.value)) < ON_BOUNDARY) return HFC_EXACT;
    }

    const int is_vapor = lever.value > edges[HFC_VAPOR].column[lever.variable];
    if (!is_vapor && lever.value >= edges[HFC_LIQUID].column[lever.variable]) {
        const double beta = lever_rule(lever, &edges[HFC_LIQUID], &edges[HFC_VAPOR]);
        return solve_between(fluid, &edges[HFC_LIQUID], &edges[HFC_VAPOR], beta, level, lever, 0, out);
    }
    const envelope_row *edge = &edges[is_vapor ? HFC_VAPOR : HFC_LIQUID];
    if (level.variable == HFC_T) return solve_isotherm(fluid, level.value, lever, edge, out);
    return solve_isobar_beyond(fluid, level, lever, *edge, out);
}
