/* The liquid's or the vapour's root of p(T, rho) = p, whether or not that phase is the stable one.
 *
 * The unknown is ln rho. An isotherm of the equation of state may have further roots deep inside the dome, which mean
 * nothing. So Newton's method starts from the saturated phase and takes short steps. If dp/drho or cv stops being
 * positive on the way, it has passed the limit of mechanical or of thermal stability, and the phase has no root. */
#include "solver.h"

#define MOST_METASTABLE_STEPS 400
#define METASTABLE_TOLERANCE 1e-10

/* A step in ln rho is at most the first of these, or the second in a gas that is thinner than this reduced density. */
#define DENSE_STEP 0.03
#define THIN_STEP 0.3
#define THIN_BELOW 0.02

/* The ln rho of a state of this phase that is mechanically stable at T. */
static double stable_start(const blend *fluid, double T, int side) {
    envelope_row edges[2];
    if (!is_in_top_zone(fluid, HFC_T, T) && boundaries_at(fluid, HFC_T, T, edges))
        return edges[side].column[HFC_GUIDE_LN_RHO];
    const double end_of_top = fluid->curve.zones->top[side];
    return node_value(&fluid->curve, side == HFC_LIQUID ? end_of_top : -end_of_top, HFC_GUIDE_LN_RHO);
}

OFFERED int flash_one_phase(const blend *fluid, double p, double T, int side, solution *out) {
    const composition *mix = &fluid->mix;
    const hfc_ideal gas = ideal_at(mix, T);
    double ln_rho = stable_start(fluid, T, side);
    for (int iteration = 0; iteration < MOST_METASTABLE_STEPS; iteration++) {
        phase_state state;
        phase_with_ideal(mix, T, exp(ln_rho), gas, &state);
        const double slope = state.slope[HFC_P][BY_LN_RHO];
        if (!(slope > 0 && isochoric_heat_capacity(&state) > 0)) return HFC_NO_SUCH_PHASE;
        const double step = (p - state.value[HFC_P]) / slope;
        if (fabs(step) > METASTABLE_TOLERANCE) {
            const double longest = state.value[HFC_RHO] * mix->v_reducing < THIN_BELOW ? THIN_STEP : DENSE_STEP;
            ln_rho += clamp(step, -longest, longest);
            continue;
        }

        for (int v = 0; v < HFC_VARIABLE_COUNT; v++)
            out->variable[v] = state.value[v] + step * state.slope[v][BY_LN_RHO];
        out->variable[HFC_P] = p;
        out->variable[HFC_T] = T;
        out->is_split = out->is_interpolated = out->is_evaluated = 0;
        /* An isotherm with no loop has one root, which is that of the phase on whose side of the critical density it
         * is. */
        const envelope_row critical = critical_row_beside(fluid, out->variable);
        if ((ln_rho > critical.column[HFC_GUIDE_LN_RHO]) != (side == HFC_LIQUID)) return HFC_NO_SUCH_PHASE;
        const hfc_limits *published = &mix->model->published;
        return T >= published->T_min && T <= published->T_max && p <= published->p_max ? HFC_EXACT : HFC_EXTRAPOLATED;
    }
    return HFC_NO_SUCH_PHASE;
}
