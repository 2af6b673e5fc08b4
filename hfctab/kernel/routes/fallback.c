/* The points that a fluid's own table does not answer, one at a time: from a mixture's table, or by the exact solver.
 */
#include "answer.h"

#include "../table/table.h"

INLINE void deliver(destination to, int k, double value) {
    if (to.arrays) to.arrays[k][to.index] = value;
    else to.together[k] = value;
}

static int fail_point(const hfc_query *query, int status, destination to) {
    for (int k = 0; k < query->output_count; k++) {
        double value = UNDEFINED;
        if (query->outputs[k] == HFC_SOURCE) value = HFC_FAILED;
        if (query->outputs[k] == HFC_PHASE) value = HFC_NO_PHASE;
        deliver(to, k, value);
    }
    return status;
}

/* Checks a point's own fractions, and turns them into mole fractions that sum to 1. Returns HFC_EXACT if it can. */
static int mole_fractions(const hfc_substance *substance, const double *fractions, double *z) {
    const hfc_model *model = substance->model;
    double sum = 0, moles = 0, least = 0;
    for (int i = 0; i < model->count; i++) {
        z[i] = substance->mass_basis ? fractions[i] / model->molar_mass[i] : fractions[i];
        sum += fractions[i];
        moles += z[i];
        least = at_most(fractions[i], least);
    }
    if (isnan(sum)) return HFC_NAN_INPUT;
    if (least < 0 || fabs(sum - 1) > HFC_FRACTION_TOLERANCE) return HFC_BAD_COMPOSITION;
    double molar_mass = 0;
    for (int i = 0; i < model->count; i++) {
        z[i] /= moles;
        molar_mass += z[i] * model->molar_mass[i];
    }
    for (int i = 0; i < model->count; i++) {
        const double largest = model->largest_mass_fraction[i] + HFC_FRACTION_TOLERANCE;
        if (z[i] * model->molar_mass[i] > largest * molar_mass) return HFC_BAD_COMPOSITION;
    }
    return HFC_EXACT;
}

/* In a narrow glide, the grids' own bubble or dew point may lie anywhere across the true dome, or beyond it. When it is
 * given back as (p, T), this returns HFC_TABLE with that point, or HFC_ON_SATURATION if there is no glide at all. For
 * any other (p, T) it returns HFC_EXACT, which leaves the state to the exact solver. */
static int recognise_grid_line(answer *out, double p, double T) {
    const hfc_mixture_table *table = out->fluid->mixture_table;
    if (!is_on_grid_line(table, &out->of_point.mix, p, T, &out->solved)) return HFC_EXACT;

    const condition level = {HFC_T, T};
    solution bubble, dew;
    if (flash_of(out, level, (condition){HFC_Q, 0}, &bubble) >= HFC_FAILED) return HFC_EXACT;
    if (flash_of(out, level, (condition){HFC_Q, 1}, &dew) >= HFC_FAILED) return HFC_EXACT;
    const double glide = log(bubble.variable[HFC_P] / dew.variable[HFC_P]);
    if (glide < ON_SATURATION_LINE) return HFC_ON_SATURATION;
    return glide < NARROW_GLIDE * table->layout.margin ? HFC_TABLE : HFC_EXACT;
}

/* Solves an answer from a mixture's table, if it has one that is certified there, and otherwise exactly. */
static int solve_answer(answer *out, int pair, const double *inputs) {
    const hfc_mixture_table *table = out->fluid->mixture_table;
    const condition first = molar_condition(out, out->inputs.first, inputs[0]);
    const condition second = molar_condition(out, out->inputs.second, inputs[1]);
    if (table && flash_from_mixture_table(table, &out->of_point.mix, first, second, &out->solved)) return HFC_TABLE;
    if (table && pair == HFC_P_T) {
        const int status = recognise_grid_line(out, inputs[0], inputs[1]);
        if (status != HFC_EXACT) return status;
    }
    return flash_of(out, first, second, &out->solved);
}

static void note_solution(const answer *solved, hfc_solution *note) {
    const solution *state = &solved->solved;
    note->status = (int8_t)solved->status;
    note->is_whole = 1;
    if (solved->status >= HFC_FAILED) return;
    memcpy(note->variable, state->variable, sizeof note->variable);
    note->is_split = (int8_t)state->is_split;
    if (!state->is_split) return;
    memcpy(note->unknowns, state->unknowns, sizeof note->unknowns);
    note->is_whole = !state->is_interpolated;
}

static void recall_solution(const hfc_solution *note, answer *out) {
    out->status = note->status;
    if (out->status >= HFC_FAILED) return;
    memcpy(out->solved.variable, note->variable, sizeof note->variable);
    out->solved.is_split = note->is_split;
    out->solved.is_interpolated = 0;
    if (note->is_split) memcpy(out->solved.unknowns, note->unknowns, sizeof note->unknowns);
}

/* Where Newton's method on the fluid's table has lost its way, the exact solution starts it again. So a state comes
 * from the table whichever pair gives it. Returns whether the table has answered. */
NOINLINE int retry_table(const hfc_query *query, const double *inputs, const answer *exact, destination to) {
    const hfc_fluid *fluid = query->fluid;
    const starting_state start = {.p = variable_of(exact, HFC_P), .h = variable_of(exact, HFC_H)};
    if (!is_near_domain(fluid->table, variable_of(exact, HFC_T), start.p)) return 0;

    ALIGNED block b;
    ALIGNED lanes room[2], values;
    const given_pair pair = padded_pair(&inputs[0], &inputs[1], 1, room);
    if (place_block(&b, fluid->table, &fluid->substance, query->pair, LANE_GROUP, pair, &start)) return 0;
    for (int k = 0; k < query->output_count; k++) {
        block_output(&b, query->outputs[k], pair, values);
        deliver(to, k, values[0]);
    }
    return 1;
}

OFFERED_NOINLINE int solve_point(const hfc_query *query, const double *inputs, int64_t verdict, hfc_notes *notes,
                                 destination to) {
    const hfc_fluid *fluid = query->fluid;
    hfc_solution *note = notes && notes->solutions < notes->end ? notes->solutions++ : NULL;
    const int is_recalled = note && notes->is_recalled;
    if (is_recalled) verdict = note->verdict;
    else if (note) note->verdict = (int8_t)verdict;

    if (fluid->is_table_only) return fail_point(query, HFC_NO_CONVERGENCE, to);
    if (isnan(inputs[0]) || isnan(inputs[1])) return fail_point(query, HFC_NAN_INPUT, to);
    if (isinf(inputs[0]) || isinf(inputs[1])) return fail_point(query, HFC_INFINITE_INPUT, to);
    if (verdict & SATURATION_LINE) return fail_point(query, HFC_ON_SATURATION, to);
    if (!HAS_EXACT_SOLVER) return fail_point(query, HFC_NO_CONVERGENCE, to);

    double z[HFC_MAX_COMPONENTS];
    memcpy(z, fluid->substance.z, sizeof z);
    if (fluid->variable_composition) {
        const int status = mole_fractions(&fluid->substance, inputs + 2, z);
        if (status != HFC_EXACT) return fail_point(query, status, to);
    }

    answer out;
    begin_answer(fluid, hfc_variables_of(query->pair), z, &out);
    out.is_imposed = query->imposed != 0;
    if (is_recalled && note->is_whole) {
        recall_solution(note, &out);
    } else {
        out.status = solve_answer(&out, query->pair, inputs);
        if (out.is_imposed) impose_phase(&out, inputs[0], inputs[1], query->imposed - HFC_IMPOSED);
    }
    if (note && !is_recalled) note_solution(&out, note);
    if (out.status >= HFC_FAILED) return fail_point(query, out.status, to);
    if ((verdict & UNCONVERGED) && retry_table(query, inputs, &out, to)) return HFC_TABLE;

    if (!out.solved.is_split) out.solved.variable[HFC_Q] = UNDEFINED;
    for (int k = 0; k < query->output_count; k++) {
        /* An output that is also an input comes back as it went in. */
        const int output = query->outputs[k];
        if (output == out.inputs.first) deliver(to, k, inputs[0]);
        else if (output == out.inputs.second) deliver(to, k, inputs[1]);
        else deliver(to, k, answer_output(&out, output));
    }
    return out.status;
}
