/* Putting the status of a point that has failed into words. */
#include "setup.h"

#include "../flash/flash.h"

const char *hfc_status_meaning(int status) {
#define HFC_CASE_OF_STATUS(constant, code, meaning)                                                                    \
    case code: return meaning;
    switch (status) { HFC_STATUSES(HFC_CASE_OF_STATUS) }
    return "no such status";
}

/* Appends an input, such as "p = 1200000 Pa". Its unit loses the signs of powers. */
static void append_input(hfc_text *to, int variable, double value) {
    const hfc_quantity *about = hfc_quantity_of(variable);
    hfc_append(to, "%s = %s%s", about->name, HFC_NUMBER(value, 9), about->unit[0] ? " " : "");
    for (const char *letter = about->unit; *letter; letter++) {
        if (letter[0] == '*' && letter[1] == '*') letter += 2;
        hfc_append(to, "%c", *letter);
    }
}

/* As a function of its own, it spares every other failure its stack. */
NOINLINE hfc_critical_point critical_point_of_fractions(const hfc_substance *substance, const double *fractions) {
    double z[HFC_MAX_COMPONENTS], room[HFC_GUIDE_ROOM];
    hfc_guide guide;
    hfc_convert_fractions(substance->model, fractions, substance->mass_basis, 0, z);
    if (!hfc_trace_guide(substance->model, z, room, &guide))
        return (hfc_critical_point){UNDEFINED, UNDEFINED, UNDEFINED};
    return hfc_critical_point_of(substance->model, z, &guide);
}

static void append_critical_level(hfc_text *to, const hfc_fluid *fluid, int variable, const double *fractions) {
    const hfc_substance *substance = &fluid->substance;
    const hfc_critical_point critical = fluid->variable_composition
                                            ? critical_point_of_fractions(substance, fractions)
                                            : hfc_critical_point_of(substance->model, substance->z, &fluid->guide);
    const hfc_quantity *about = hfc_quantity_of(variable);
    hfc_append(to, "%s, at %s = %s %s", hfc_status_meaning(HFC_ABOVE_CRITICAL), about->name,
               HFC_NUMBER(variable == HFC_P ? critical.p : critical.T, 7), about->unit);
}

static const char *cause_of_lowest_temperature(const hfc_model *model) {
    if (!model->starts_at_triple_point) return "where its model ends";
    return model->count == 1 ? "its triple point" : "the highest triple point of the components";
}

/* It says more than the status's own meaning wherever there is a limit or advice to add. */
static void append_cause(hfc_text *to, const hfc_query *query, const double *inputs, int status) {
    const hfc_model *model = query->fluid->substance.model;
    const hfc_pair pair = hfc_variables_of(query->pair);
    const char *T_is = pair.first == HFC_T || pair.second == HFC_T ? "T is" : "T would be";
    const char *p_is = pair.first == HFC_P ? "p is" : "p would be";
    switch (status) {
    case HFC_T_TOO_LOW:
        hfc_append(to, "%s below the limit of %s K (%s)", T_is, HFC_NUMBER(model->limits.T_min, 6),
                   cause_of_lowest_temperature(model));
        break;
    case HFC_T_TOO_HIGH: hfc_append(to, "%s above the limit of %s K", T_is, HFC_NUMBER(model->limits.T_max, 6)); break;
    case HFC_P_TOO_LOW:
        hfc_append(to, "%s below the limit of %s Pa; it must be positive", p_is, HFC_NUMBER(LOWEST_PRESSURE, 6));
        break;
    case HFC_P_TOO_HIGH:
        hfc_append(to, "%s above the limit of %s MPa", p_is, HFC_NUMBER(model->limits.p_max / 1e6, 6));
        break;
    case HFC_RHO_TOO_LOW: hfc_append(to, "rho must be positive"); break;
    case HFC_ABOVE_CRITICAL: append_critical_level(to, query->fluid, pair.first, inputs + 2); break;
    case HFC_ON_SATURATION:
        hfc_append(to, "p and T lie on the saturation line, where they do not fix the state; give q with one of them");
        break;
    case HFC_NO_CONVERGENCE: hfc_append(to, "the solver did not converge; please report this state"); break;
    default: hfc_append(to, "%s", hfc_status_meaning(status));
    }
}

void hfc_append_failure(hfc_text *to, const hfc_query *query, int is_swapped, const double *inputs, int status) {
    const hfc_substance *substance = &query->fluid->substance;
    const hfc_pair pair = hfc_variables_of(query->pair);
    hfc_append(to, "at ");
    append_input(to, is_swapped ? pair.second : pair.first, inputs[0]);
    hfc_append(to, ", ");
    append_input(to, is_swapped ? pair.first : pair.second, inputs[1]);

    const int fractions = hfc_input_count(query->fluid) - 2;
    for (int i = 0; i < fractions; i++) hfc_append(to, "%s%s", i ? ", " : ", x = [", HFC_NUMBER(inputs[2 + i], 9));
    hfc_append(to, "%s: ", fractions ? "]" : "");

    hfc_text fault;
    if (status == HFC_BAD_COMPOSITION && fractions &&
        !hfc_check_composition(substance->model, inputs + 2, substance->mass_basis, &fault))
        hfc_append(to, "%s", fault.text);
    else append_cause(to, query, inputs, status);
}
