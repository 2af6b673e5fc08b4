/* States inside the phase envelope.
 *
 * The unknown is the position whose tie-line has the wanted level at the lever's place on it. That place starts
 * Newton's method or, within the critical zone, is the answer itself. */
#include "solver.h"

/* Beyond this lambda, the liquid is over a thousand times as dense as the vapour. */
#define COLD_LAMBDA 7

/* Out to this position, a blend's line of constant quality may be so level that a start needs the bulge. */
#define LEVEL_QUALITY_ZONE 3

/* The liquid's reduced density over exp(unknowns[HFC_LN_LIQUID]), as a multiple of the whole's reducing volume. */
static double liquid_reducing_ratio(const composition *mix, const partition *parts) {
    composition liquid;
    const double sum = normalised_phase(mix, parts, HFC_LIQUID, &liquid);
    return sum * liquid.v_reducing / mix->v_reducing;
}

/* Gives a start between a bubble and a dew point. A cold liquid's pressure is so sensitive that interpolating its
 * density would put it on a false loop. So its reduced density is interpolated, at the composition of the start. */
static void start_split(const composition *mix, const envelope_row *bubble, const envelope_row *dew, double beta,
                        double *unknowns) {
    between_boundaries(bubble, dew, beta, unknowns);
    if (mix->count == 1 || beta == 0 || beta == 1) return;

    double unknowns_at_dew[HFC_UNKNOWNS];
    between_boundaries(bubble, dew, 1, unknowns_at_dew);
    partition at_dew, at_start;
    partition_of(mix, unknowns_at_dew, &at_dew);
    partition_of(mix, unknowns, &at_start);
    /* At the bubble point the liquid is the whole, and the ratio is 1. */
    const double interpolated = beta * log(liquid_reducing_ratio(mix, &at_dew));
    unknowns[HFC_LN_LIQUID] += interpolated - log(liquid_reducing_ratio(mix, &at_start));
    unknowns[HFC_LN_VAPOR] -= log(fraction_sum(mix, &at_start, HFC_VAPOR));
}

/* A vapour fraction outside 0..1 belongs to a metastable state. This is how far the solver's own error may put it
 * there: a little anywhere, more where the conditions fix beta badly, and more as the phases grow alike. */
static double beta_slack(const double *unknowns, double beta_noise) {
    const double least = 1e-6, most = 0.01;
    const double lambda = density_ratio_of(unknowns);
    const double critical_rounding = MOST_ROUNDING_FACTOR * DENSITY_ROUNDING / (lambda * lambda * lambda * lambda);
    return at_most(least + 10 * beta_noise + critical_rounding, most);
}

static int is_beta_in_range(const double *unknowns, double beta_noise) {
    const double slack = beta_slack(unknowns, beta_noise);
    return unknowns[HFC_BETA] > -slack && unknowns[HFC_BETA] < 1 + slack;
}

OFFERED int solve_between(const blend *fluid, const envelope_row *bubble, const envelope_row *dew, double beta,
                          condition level, condition lever, double beta_noise, solution *out) {
    start_split(&fluid->mix, bubble, dew, beta, out->unknowns);
    const double liquid_at_start = out->unknowns[HFC_LN_LIQUID];
    const double lambda = density_ratio_of(out->unknowns);
    const int is_direct = solve_split(&fluid->mix, level, lever, beta_noise, out->unknowns, out->variable) &&
                          is_beta_in_range(out->unknowns, beta_noise) &&
                          fabs(out->unknowns[HFC_LN_LIQUID] - liquid_at_start) < FARTHEST_LIQUID;
    if (!is_direct) {
        if (!walk_from_bubble(fluid, *bubble, lambda, beta, level, lever, beta_noise, out)) return HFC_NO_CONVERGENCE;
        if (!is_beta_in_range(out->unknowns, beta_noise)) return HFC_NO_CONVERGENCE;
    }

    /* In a cold dome, a beta that rounding has left at -1e-14 would put the density 1e-6 above the liquid's own. */
    const condition on_line = {VAPOR_MOLES, 0};
    const int is_energy = lever.variable == HFC_H || lever.variable == HFC_S || lever.variable == HFC_U;
    if (is_energy && out->unknowns[HFC_BETA] < 0 && density_ratio_of(out->unknowns) > COLD_LAMBDA &&
        !solve_split(&fluid->mix, level, on_line, 0, out->unknowns, out->variable))
        return HFC_NO_CONVERGENCE;

    out->is_split = 1;
    out->is_interpolated = 0;
    const int beta_is_given = lever.variable == VAPOR_MOLES;
    out->unknowns[HFC_BETA] = beta_is_given ? lever.value : clamp(out->unknowns[HFC_BETA], 0, 1);
    out->variable[HFC_Q] = beta_is_given ? lever.value : clamp(out->variable[HFC_Q], 0, 1);
    return HFC_EXACT;
}

/* Gives the state variables a fraction beta of the way along a tie-line. */
static void interpolate_variables(const tie_line *line, double beta, double *variables) {
    for (int v = 0; v < HFC_VARIABLE_COUNT; v++) {
        const double mixed = value_on(line, v, beta);
        variables[v] = v == HFC_RHO ? 1 / mixed : v == HFC_P ? exp(mixed) : mixed;
    }
}

/* Gives the gradients along the position and along beta, by central differences on the guide. */
static void interpolate_gradients(const blend *fluid, const bulge *precise, double position, double beta,
                                  double (*gradient)[2]) {
    const double step = 1e-3;
    for (int direction = 0; direction < 2; direction++) {
        double ends[2][HFC_VARIABLE_COUNT];
        for (int end = 0; end < 2; end++) {
            const double by = end ? step : -step;
            const tie_line line = tie_line_at(fluid, precise, direction == 0 ? position + by : position);
            interpolate_variables(&line, direction == 0 ? beta : beta + by, ends[end]);
        }
        for (int v = 0; v < HFC_VARIABLE_COUNT; v++) gradient[v][direction] = (ends[1][v] - ends[0][v]) / (2 * step);
    }
    if (is_pure(&fluid->mix)) {
        /* A pure fluid's T and p do not change as it boils, not even by rounding. */
        gradient[HFC_T][1] = 0;
        gradient[HFC_P][1] = 0;
    }
}

/* Answers from the guide itself, on the tie-line at a position within the critical zone. */
static void interpolate_critical_state(const blend *fluid, const bulge *precise, condition level, condition lever,
                                       double position, solution *out) {
    const composition *mix = &fluid->mix;
    tie_line line = tie_line_at(fluid, precise, position);
    if (is_pure(mix) && level.variable == HFC_P) {
        /* The miss in p is only rounding by now, but a pure fluid's T must not vary along its tie-line even by that. */
        double *bubble = line.bubble.column;
        phase_state state;
        phase_at(mix, bubble[HFC_GUIDE_T], exp(bubble[HFC_GUIDE_LN_RHO]), &state);
        bubble[HFC_GUIDE_T] *= 1 + (level.value - state.value[HFC_P]) / state.slope[HFC_P][BY_LN_T];
        line.dew.column[HFC_GUIDE_T] = bubble[HFC_GUIDE_T];
    }
    const double beta = place_on_tie_line(&line, lever);
    between_boundaries(&line.bubble, &line.dew, beta, out->unknowns);
    interpolate_variables(&line, beta, out->variable);
    interpolate_gradients(fluid, precise, position, beta, out->gradient);
    out->is_split = 1;
    out->is_interpolated = 1;
}

/* Just beyond the gap of a folded envelope, the same inputs may fit two splits, one of which has the third phase in
 * place of the liquid. So neither is given. The test is on the split itself, so that every input pair agrees. */
static int is_on_fold(const blend *fluid, const solution *split) {
    if (fluid->curve.unresolved == 0 || fluid->mix.model->overreaches) return 0;
    const envelope_row end = envelope_at(&fluid->curve, end_of_fold(&fluid->curve));
    return density_ratio_of(split->unknowns) < end.column[HFC_GUIDE_LAMBDA];
}

OFFERED int search_dome(const blend *fluid, condition level, condition lever, double from, solution *out) {
    const double value = guide_value(level.variable, level.value);
    double beta;
    double position = find_tie_line(fluid, NULL, level.variable, value, lever, from, &beta);
    if (position < 0) return HFC_T_TOO_LOW;
    if (position < fluid->curve.unresolved) return HFC_UNRESOLVED;

    /* So near the critical point, the least error in the guide's level is a large one in the position. */
    const double critical_zone = fluid->curve.zones->critical;
    const double precise_zone = PRECISE_ZONES * critical_zone;
    const int needs_bulge = position < (lever.variable == HFC_Q ? LEVEL_QUALITY_ZONE : precise_zone);
    const bulge precise = needs_bulge ? measure_bulge(fluid) : (bulge){{0}};
    if (needs_bulge) position = find_tie_line(fluid, &precise, level.variable, value, lever, from, &beta);

    if (position >= critical_zone) {
        const envelope_row bubble = boundary_at(fluid, position);
        const envelope_row dew = boundary_at(fluid, -position);
        const int status = solve_between(fluid, &bubble, &dew, beta, level, lever, 0, out);
        if (status == HFC_EXACT ? is_on_fold(fluid, out) : is_beside_gap(&fluid->curve, position))
            return HFC_UNRESOLVED;
        /* Just beyond the critical zone, rounding may still spoil a solution now and then. */
        if (status == HFC_EXACT || position >= precise_zone) return status;
    }
    interpolate_critical_state(fluid, &precise, level, lever, position, out);
    return HFC_EXACT;
}
