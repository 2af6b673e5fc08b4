/* An answer's units, and the parts of it that are computed only when an output needs them. */
#include "answer.h"

OFFERED void begin_answer(const hfc_fluid *fluid, hfc_pair inputs, const double *z, answer *out) {
    out->fluid = fluid;
    out->inputs = inputs;
    composition_of(fluid->substance.model, z, &out->of_point.mix);
    out->moles_per_kg = 1 / out->of_point.mix.molar_mass;
    out->solved.is_evaluated = 0;
    out->is_imposed = 0;
    out->phase = HFC_NO_PHASE;
    out->sides[HFC_LIQUID].is_ready = 0;
    out->sides[HFC_VAPOR].is_ready = 0;
    out->has_envelope = 0;
    out->has_gradient = 0;
    out->saturated[HFC_LIQUID].is_ready = 0;
    out->saturated[HFC_VAPOR].is_ready = 0;
}

OFFERED const blend *blend_of(answer *of) {
    if (!of->has_envelope) envelope_of(&of->fluid->guide, &of->of_point.mix, &of->of_point.curve);
    of->has_envelope = 1;
    return &of->of_point;
}

/* As a function of its own, it spares every other state its stack. */
NOINLINE int flash_on_own_guide(const answer *of, condition first, condition second, solution *out) {
    double room[HFC_GUIDE_ROOM];
    hfc_guide guide;
    blend own = {.mix = of->of_point.mix};
    if (!of->fluid->trace_guide(own.mix.model, own.mix.x, room, &guide)) return HFC_UNRESOLVED;
    envelope_of(&guide, &own.mix, &own.curve);
    return flash(&own, first, second, out);
}

/* A guide over composition has the widest gap that any of its compositions needs. So what it leaves unresolved is
 * tried again on the guide that a fluid of these very fractions has. */
OFFERED int flash_of(answer *of, condition first, condition second, solution *out) {
    const int status = flash(blend_of(of), first, second, out);
    return status == HFC_UNRESOLVED && of->fluid->trace_guide ? flash_on_own_guide(of, first, second, out) : status;
}

/* A variable in the caller's units is its molar value times this scale, plus the offset below. */
INLINE double unit_scale(const answer *of, int variable) {
    if (variable == HFC_RHO) return of->of_point.mix.molar_mass;
    return variable == HFC_H || variable == HFC_S || variable == HFC_U ? of->moles_per_kg : 1;
}

INLINE double unit_offset(const answer *of, int variable) {
    const hfc_substance *substance = &of->fluid->substance;
    if (variable == HFC_H || variable == HFC_U) return substance->h_shift;
    if (variable != HFC_S) return 0;
    return substance->s_shift + mixing_entropy(&of->of_point.mix) * substance->model->gas_constant * of->moles_per_kg;
}

OFFERED_INLINE condition molar_condition(const answer *of, int variable, double value) {
    if (variable == HFC_T || variable == HFC_P) return (condition){variable, value};
    return (condition){variable, (value - unit_offset(of, variable)) / unit_scale(of, variable)};
}

OFFERED_INLINE double variable_of(const answer *of, int variable) {
    return of->solved.variable[variable] * unit_scale(of, variable) + unit_offset(of, variable);
}

static int find_phase(answer *of) {
    if (of->solved.is_split) return HFC_TWO_PHASE;
    const double *state = of->solved.variable;
    const envelope_row critical = critical_row_beside(blend_of(of), state);
    if (state[HFC_T] >= critical.column[HFC_GUIDE_T] && log(state[HFC_P]) >= critical.column[HFC_GUIDE_LN_P])
        return HFC_SUPERCRITICAL;
    return log(state[HFC_RHO]) > critical.column[HFC_GUIDE_LN_RHO] ? HFC_LIQUID : HFC_VAPOR;
}

OFFERED int phase_of(answer *of) {
    if (of->phase == HFC_NO_PHASE) of->phase = find_phase(of);
    return of->phase;
}

/* A mixture's surfaces are certified only for the one-phase states that they have answered. */
static const hfc_mixture_table *surfaces_of(const answer *of) {
    return of->status == HFC_TABLE && !of->solved.is_split ? of->fluid->mixture_table : NULL;
}

OFFERED phase_details *details_of(answer *of, int side) {
    phase_details *phase = &of->sides[side];
    if (phase->is_ready) return phase;
    const solution *solved = &of->solved;
    const double T = solved->variable[HFC_T];
    const double rho = solved->is_split ? exp(solved->unknowns[HFC_LN_LIQUID + side]) : solved->variable[HFC_RHO];
    if (solved->is_split) composition_of_side(&of->of_point.mix, solved->unknowns, side, &phase->mix);
    else phase->mix = of->of_point.mix;

    if (surfaces_of(of)) tabulated_phase(surfaces_of(of), &phase->mix, T, rho, &phase->state);
    else if (solved->is_evaluated) phase->state = solved->evaluation;
    else phase_at(&phase->mix, T, rho, &phase->state);
    phase->is_ready = 1;
    phase->has_transport = 0;
    return phase;
}

OFFERED void residuals_of_side(const answer *of, const phase_details *phase, hfc_residual *functions) {
    const double T = phase->state.value[HFC_T];
    const double rho = phase->state.value[HFC_RHO];
    if (surfaces_of(of)) tabulated_residuals(surfaces_of(of), &phase->mix, T, rho, functions);
    else residuals_at(&phase->mix, T, rho, functions);
}

OFFERED phase_details *named_phase(answer *of, int side) {
    if (of->solved.is_split) return details_of(of, side);
    return phase_of(of) == side ? details_of(of, 0) : NULL;
}

OFFERED double derivative_of(answer *of, int variable, int by, int held) {
    if (!of->has_gradient) {
        if (!of->solved.is_split) memcpy(of->gradient, details_of(of, 0)->state.slope, sizeof of->gradient);
        else if (!solution_gradients(&of->of_point.mix, &of->solved, of->gradient)) return UNDEFINED;
        of->has_gradient = 1;
    }
    const double molar = partial_derivative(of->gradient[variable], of->gradient[by], of->gradient[held]);
    return molar * unit_scale(of, variable) / unit_scale(of, by);
}

OFFERED double table_error(const hfc_fluid *fluid) {
    if (fluid->table) return fluid->table->layout.certified_error;
    return fluid->mixture_table ? fluid->mixture_table->layout.margin : 0;
}

/* Whether a split counts as its saturated liquid or vapour, by the rule in eos/saturated.h. The tables' error counts
 * here too, because their saturated states are given back to the exact solver wherever the tables end. */
static int counts_as_saturated(answer *of) {
    const double q = of->solved.variable[HFC_Q];
    const double depth = at_most(q, 1 - q);
    if (depth <= QUALITY_ROUNDING) return 1;

    const double error = table_error(of->fluid);
    const double table_band = widest_band(of->inputs, error);
    if (of->inputs.second == HFC_Q || depth > at_least(table_band, ILL_CONDITIONED_BAND)) return 0;

    double spread = 0;
    for (int k = 0; k < 2; k++) {
        const int varied = k ? of->inputs.second : of->inputs.first;
        const int held = k ? of->inputs.first : of->inputs.second;
        spread += fabs(derivative_of(of, HFC_Q, varied, held)) * error_size(varied, variable_of(of, varied));
    }
    return depth <= EXACT_SOLVER_ERROR * spread || (depth <= table_band && depth <= error * spread);
}

OFFERED phase_details *whole_phase(answer *of) {
    if (!of->solved.is_split) return details_of(of, 0);
    if (!counts_as_saturated(of)) return NULL;
    return details_of(of, of->solved.variable[HFC_Q] < 0.5 ? HFC_LIQUID : HFC_VAPOR);
}

/* The point comes by the route that (p, q) takes, so that this very point has no subcooling or superheat. */
OFFERED const saturated_point *saturated_point_of(answer *of, int side) {
    saturated_point *wanted = &of->saturated[side];
    if (wanted->is_ready) return wanted;
    const hfc_mixture_table *grids = of->fluid->mixture_table;
    const condition pressure = {HFC_P, of->solved.variable[HFC_P]};
    const condition quality = {HFC_Q, side == HFC_VAPOR};
    solution point;
    const int is_tabulated = grids && saturated_from_grids(grids, &of->of_point.mix, pressure, quality.value, &point);
    const int is_found = is_tabulated || flash_of(of, pressure, quality, &point) < HFC_FAILED;
    wanted->T = is_found ? point.variable[HFC_T] : UNDEFINED;
    wanted->h = is_found ? point.variable[HFC_H] : UNDEFINED;
    wanted->is_ready = 1;
    return wanted;
}
