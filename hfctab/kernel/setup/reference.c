/* The reference state, which fixes the zero of h and s. It gives one state a certain h and s, and so adds a constant to
 * the equation of state's own values of each. */
#include "setup.h"

#include <string.h>

typedef struct {
    const char *name;
    int pair;
    double inputs[2];
    double h, s;
} reference_state;

/* The reference state "components" adds nothing. */
#define OF_COMPONENTS "components"

static const reference_state standard_states[] = {
    {"IIR", HFC_T_Q, {273.15, 0}, 200e3, 1e3},
    {"ASHRAE", HFC_T_Q, {233.15, 0}, 0, 0},
    {"NBP", HFC_P_Q, {101325, 0}, 0, 0},
};

/* Reads the form T=300,rho=10,h=4e5,s=1800, and returns whether that is the whole text. */
static int read_own_state(const char *text, reference_state *state) {
    static const char *const labels[] = {"T=", ",rho=", ",h=", ",s="};
    double *const values[] = {&state->inputs[0], &state->inputs[1], &state->h, &state->s};
    *state = (reference_state){.name = text, .pair = HFC_T_RHO};
    for (int k = 0; text && k < HFC_COUNT_OF(labels); k++) {
        if (strncmp(text, labels[k], strlen(labels[k])) != 0) return 0;
        text = hfc_read_number(text + strlen(labels[k]), values[k]);
    }
    return text && *text == '\0';
}

static int find_reference(const char *text, reference_state *state, hfc_text *why) {
    for (int k = 0; k < HFC_COUNT_OF(standard_states); k++) {
        *state = standard_states[k];
        if (hfc_is_same_word(text, state->name)) return 1;
    }
    if (read_own_state(text, state)) return 1;
    return hfc_refuse(why,
                      "unknown reference state '%s'; use IIR, ASHRAE, NBP or components, "
                      "or the form T=300,rho=10,h=4e5,s=1800",
                      HFC_TYPED(text));
}

const char *hfc_set_reference(hfc_fluid *fluid, const hfc_kernel *kernel, const char *name, const char *reference,
                              hfc_text *why) {
    fluid->substance.h_shift = fluid->substance.s_shift = 0;
    if (hfc_is_same_word(reference, OF_COMPONENTS)) return OF_COMPONENTS;
    reference_state wanted;
    if (!find_reference(reference, &wanted, why)) return NULL;

    static const int outputs[] = {HFC_H, HFC_S};
    const hfc_query query = {.fluid = fluid, .pair = wanted.pair, .output_count = 2, .outputs = outputs};
    double found[2];
    const int status = kernel->point(&query, wanted.inputs, found);
    if (status >= HFC_FAILED) {
        hfc_refuse(why, "the reference state %s needs a %s that is not there: %s ", HFC_TYPED(wanted.name),
                   wanted.pair == HFC_T_RHO ? "state" : "bubble point", name);
        hfc_append_failure(why, &query, 0, wanted.inputs, status);
        return NULL;
    }
    fluid->substance.h_shift = wanted.h - found[0];
    fluid->substance.s_shift = wanted.s - found[1];
    return wanted.name;
}
