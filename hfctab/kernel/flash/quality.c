/* States of a given vapour mass fraction: (T, q) and (p, q).
 *
 * A blend's dew line passes the critical temperature, and its bubble line the critical pressure, before they turn back
 * to the critical point. So do the lines of constant quality beside them. Such a line meets some levels twice. The
 * answer is then the ordinary state beyond the line's top, which joins those at lower levels. */
#include "solver.h"

/* Below this height above the critical level, in the guide's scale, a rough guide will do. */
#define WELL_BELOW_CRITICAL (-0.002)

/* Within this many times the critical slack, rounding cannot say that a level is below the critical one. */
#define AT_CRITICAL_LEVEL 10

/* From this position outward, even a guide over composition starts Newton's method well. */
#define ROUGH_GUIDE_FROM 4

/* The position at which a line of constant quality is highest in T or p. Trisection finds it to 3e-4 of a node. */
static double top_of_quality_line(const blend *fluid, const bulge *precise, int variable, condition lever) {
    const int trisections = 24;
    double low = 0, high = at_most(fluid->curve.zones->top[HFC_VAPOR], fluid->curve.end), beta;
    for (int step = 0; step < trisections; step++) {
        const double left = (2 * low + high) / 3;
        const double right = (low + 2 * high) / 3;
        const double depth_left = depth_at(fluid, precise, left, variable, 0, lever, &beta);
        const double depth_right = depth_at(fluid, precise, right, variable, 0, lever, &beta);
        if (depth_left < depth_right) high = right;
        else low = left;
    }
    return low;
}

/* Whether the line of constant quality is above a level at a position. */
static int is_above_level(const blend *fluid, const bulge *precise, double position, condition level, condition lever) {
    double beta;
    return depth_at(fluid, precise, position, level.variable, guide_value(level.variable, level.value), lever, &beta) <
           0;
}

static double height_above_critical(const blend *fluid, condition level) {
    const envelope_row critical = envelope_at(&fluid->curve, 0);
    return distance_from(fluid->mix.model, &critical, level.variable, guide_value(level.variable, level.value));
}

/* The guide must be of this one composition. */
static int flash_beside_critical(const blend *fluid, condition level, condition lever, solution *out) {
    if (fluid->curve.unresolved > 0) return HFC_UNRESOLVED;
    const double height = height_above_critical(fluid, level);
    if (level.variable == HFC_P && height > fluid->curve.zones->slack) return HFC_ABOVE_CRITICAL;

    if (height < -AT_CRITICAL_LEVEL * fluid->curve.zones->slack) return search_dome(fluid, level, lever, 0, out);

    const bulge precise = measure_bulge(fluid);
    const double top = top_of_quality_line(fluid, &precise, level.variable, lever);
    const int is_reached = is_above_level(fluid, &precise, top, level, lever);
    if (!is_reached && height > fluid->curve.zones->slack) return HFC_ABOVE_CRITICAL;
    const int status = search_dome(fluid, level, lever, is_reached ? top : 0, out);
    /* The true line's top may be a little lower than the guide's, and there is then no root. */
    return status == HFC_NO_CONVERGENCE && height > fluid->curve.zones->slack ? HFC_ABOVE_CRITICAL : status;
}

/* As a function of its own, it spares every other state its stack. */
NOINLINE int flash_quality_sharpened(const blend *fluid, condition level, condition lever, solution *out) {
    sharpened sharp;
    int status = sharpen(fluid, &sharp);
    if (status == HFC_EXACT) status = flash_beside_critical(&sharp.fluid, level, lever, out);
    /* A line with a broad top may still be above the level at the last sharpened node. */
    return status == HFC_T_TOO_LOW ? search_dome(fluid, level, lever, sharp.fluid.curve.end - 1, out) : status;
}

static int flash_quality_at_top(const blend *fluid, condition level, condition lever, solution *out) {
    const double rough_height = height_above_critical(fluid, level);
    if (rough_height > fluid->curve.zones->rise[level.variable]) return HFC_ABOVE_CRITICAL;
    const double rough_from = at_least(fluid->curve.unresolved, ROUGH_GUIDE_FROM);
    if (rough_height < WELL_BELOW_CRITICAL && is_above_level(fluid, NULL, rough_from, level, lever))
        return search_dome(fluid, level, lever, rough_from, out);
    if (is_of_one_composition(&fluid->curve)) return flash_beside_critical(fluid, level, lever, out);
    return flash_quality_sharpened(fluid, level, lever, out);
}

OFFERED int flash_quality(const blend *fluid, condition level, double q, solution *out) {
    /* On the envelope the fractions by mass and by mole are the same, and beta is the simpler condition. */
    const condition lever = {q == 0 || q == 1 ? VAPOR_MOLES : HFC_Q, q};
    const double level_value = guide_value(level.variable, level.value);
    if (is_in_top_zone(fluid, level.variable, level_value)) return flash_quality_at_top(fluid, level, lever, out);

    envelope_row edges[2];
    if (!boundaries_at(fluid, level.variable, level_value, edges)) return HFC_T_TOO_LOW;
    return solve_between(fluid, &edges[HFC_LIQUID], &edges[HFC_VAPOR], q, level, lever, 0, out);
}
