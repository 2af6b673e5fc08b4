/* States of a given density.
 *
 * The density is monotonic along the whole envelope, so each density has exactly one point on it. A state of that
 * density is inside the dome if its level is below that point's, and of one phase otherwise. This is the one way to
 * decide the phase that also works across the top of the dome. */
#include "solver.h"

/* Within this position of the critical point, a lever hardly fixes a point of the envelope. */
#define FLAT_ZONE 3

/* A level that is lower by RIM_CLEARANCE, in the guide's scale, than the envelope at the positions -RIM and RIM lies
 * below every point of the flat zone. */
#define RIM 4.5
#define RIM_CLEARANCE 0.01

/* A search for a tie-line starts no nearer to the critical point than this, where the lever rule is 0 / 0. */
#define LEAST_POSITION 1e-9

static int is_below_flat_zone(const blend *fluid, int variable, double level, const envelope_row *edge) {
    const double rim = at_most(node_value(&fluid->curve, RIM, variable), node_value(&fluid->curve, -RIM, variable));
    return level < rim - RIM_CLEARANCE * guide_scale(fluid->mix.model, variable, edge);
}

/* The row at the end of the reach beyond which a lever's value lies. From the dew line to the bubble line, the density
 * rises, and h, s and u fall. */
static envelope_row end_of_reach(const blend *fluid, int variable, double value, double reach) {
    const double first_bubble_node = 0.5;
    const int is_higher = value > node_value(&fluid->curve, first_bubble_node, variable);
    return envelope_at(&fluid->curve, is_higher == (variable == HFC_RHO) ? fluid->curve.end : -reach);
}

/* As a function of its own, it spares every other state its stack. */
NOINLINE int flash_sharpened(const blend *fluid, condition level, condition lever, double search_from,
                             envelope_row *edge, solution *out) {
    sharpened sharp;
    int status = sharpen(fluid, &sharp);
    if (status == HFC_EXACT)
        status = flash_below_envelope(&sharp.fluid, level, lever, sharp.fluid.curve.end, edge, out);
    /* That status means only that the state lies below the sharpened nodes. */
    return status == HFC_T_TOO_LOW ? search_dome(fluid, level, lever, search_from, out) : status;
}

/* Solves a state whose point of the envelope is known only roughly, and is higher by -`height`. Below that point, the
 * search itself says whether the state's tie-line lies clear of the fold. */
static int flash_at_fold(const blend *fluid, condition level, condition lever, double height, double search_from,
                         envelope_row *edge, solution *out) {
    const int status = height < 0 ? search_dome(fluid, level, lever, search_from, out) : HFC_UNRESOLVED;
    if (status != HFC_UNRESOLVED || is_of_one_composition(&fluid->curve)) return status;
    return flash_sharpened(fluid, level, lever, search_from, edge, out);
}

OFFERED int flash_below_envelope(const blend *fluid, condition level, condition lever, double reach, envelope_row *edge,
                                 solution *out) {
    const hfc_model *model = fluid->mix.model;
    const double lever_value = guide_value(lever.variable, lever.value);
    const double level_value = guide_value(level.variable, level.value);
    double position;
    if (!envelope_find(&fluid->curve, lever.variable, lever_value, -reach, fluid->curve.end, &position)) {
        *edge = end_of_reach(fluid, lever.variable, lever_value, reach);
        return OUTSIDE_DOME;
    }
    *edge = boundary_at(fluid, position);
    if (lever.variable != HFC_RHO && fabs(position) < PRECISE_ZONES * fluid->curve.zones->critical) {
        /* Here boundary_at has moved the lever a little, which a second search allows for. */
        const double corrected = 2 * lever_value - edge->column[lever.variable];
        if (envelope_find(&fluid->curve, lever.variable, corrected, -reach, fluid->curve.end, &position))
            *edge = boundary_at(fluid, position);
    }
    double height = distance_from(model, edge, level.variable, level_value);
    if (height > edge->column[HFC_GUIDE_MARGIN]) return OUTSIDE_DOME;

    const double from_critical = fabs(position);
    const double search_from = at_least(from_critical, LEAST_POSITION);
    /* Only the bubble line folds beyond the gap, since the third phase is a liquid. */
    if (position > -fluid->curve.unresolved && position < end_of_fold(&fluid->curve))
        return flash_at_fold(fluid, level, lever, height, search_from, edge, out);
    if (from_critical < FLAT_ZONE) {
        if (is_below_flat_zone(fluid, level.variable, level_value, edge))
            return search_dome(fluid, level, lever, search_from, out);
        if (!is_of_one_composition(&fluid->curve)) return flash_sharpened(fluid, level, lever, search_from, edge, out);
    }

    if (from_critical >= fluid->curve.zones->critical && -height < edge->column[HFC_GUIDE_MARGIN]) {
        if (!polish_boundary(fluid, lever, edge, out)) {
            if (!is_beside_gap(&fluid->curve, from_critical)) return HFC_NO_CONVERGENCE;
            return flash_at_fold(fluid, level, lever, height, search_from, edge, out);
        }
        height = distance_from(model, edge, level.variable, level_value);
        /* Toward the critical point the same height reaches further into the dome, so less of it counts as none. */
        const double closeness = at_most(0.05 * from_critical, 1);
        if (fabs(height) < ON_BOUNDARY * closeness) return HFC_EXACT;
    }
    return height > 0 ? OUTSIDE_DOME : search_dome(fluid, level, lever, search_from, out);
}

/* The margin above a fold is wider in some levels than in T. A state whose T is clear of it has one phase. */
static int flash_above_fold(const blend *fluid, double rho, condition level, const envelope_row *edge, solution *out) {
    const double margin = edge->column[HFC_GUIDE_MARGIN] * guide_scale(fluid->mix.model, HFC_T, edge);
    out->is_split = 0;
    const int status = solve_temperature(&fluid->mix, rho, level, edge->column[HFC_GUIDE_T] + margin, out->variable);
    return status == HFC_EXACT ? status : HFC_UNRESOLVED;
}

OFFERED int flash_isochore(const blend *fluid, double rho, condition level, solution *out) {
    if (rho < LOWEST_DENSITY) return HFC_RHO_TOO_LOW;
    if (log(rho) > highest_ln_density(fluid)) return HFC_P_TOO_HIGH;

    const condition lever = {HFC_RHO, rho};
    envelope_row edge;
    const int status = flash_below_envelope(fluid, level, lever, fluid->curve.end, &edge, out);
    if (status == HFC_UNRESOLVED && level.variable != HFC_T) return flash_above_fold(fluid, rho, level, &edge, out);
    if (status != OUTSIDE_DOME) return status;

    out->is_split = 0;
    if (level.variable == HFC_T) {
        phase_at(&fluid->mix, level.value, rho, &out->evaluation);
        memcpy(out->variable, out->evaluation.value, sizeof out->variable);
        return HFC_EXACT;
    }
    const double on_envelope = edge.column[HFC_GUIDE_T] * (1 - slack_of(&edge));
    const double coldest = at_least(on_envelope, fluid->mix.model->limits.T_min * (1 - LIMIT_SLACK));
    return solve_temperature(&fluid->mix, rho, level, coldest, out->variable);
}
