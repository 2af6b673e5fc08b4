/* The functions of the public hfctab.h: binding an input pair and outputs, and calling them. */
#include "library.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The header spells out the kernel's statuses and phases. If it lacks one, or has one wrong, this does not compile. */
#define HFC_IS_PUBLIC(constant, ...)                                                                                   \
    typedef char header_has_##constant[(int)HFCTAB_##constant == (int)HFC_##constant ? 1 : -1];
HFC_STATUSES(HFC_IS_PUBLIC)
HFC_IS_PUBLIC(FAILED, 0)
HFC_IS_PUBLIC(LIQUID, 0)
HFC_IS_PUBLIC(VAPOR, 0)
HFC_IS_PUBLIC(TWO_PHASE, 0)
HFC_IS_PUBLIC(SUPERCRITICAL, 0)

/* The inputs are a pair and an imposed phase. A few more are read, so that a reason can show them. */
#define MOST_LISTED_INPUTS 8

struct hfctab_function {
    hfc_query query;
    const hfctab_fluid *fluid;
    const hfc_kernel *kernel;
    int is_swapped; /* Whether the caller gives the pair in the other order than the kernel's. */
    int codes[HFC_MAX_OUTPUTS];
};

static int bind_inputs(hfctab_function *function, const char *text, hfc_text *why) {
    static const char phase_key[] = "phase=";
    hfc_item items[MOST_LISTED_INPUTS];
    const char *names[MOST_LISTED_INPUTS];
    int count = 0;
    for (; text && count < MOST_LISTED_INPUTS; count++) {
        if (!hfc_take_item(&text, ",", &items[count], why)) return 0;
        names[count] = items[count].text;
    }
    const int has_phase = !text && strncmp(names[count - 1], phase_key, strlen(phase_key)) == 0;
    hfc_query *query = &function->query;
    if (!hfc_find_pair(count - has_phase, names, &query->pair, &function->is_swapped, why)) {
        hfc_append(why, count > 2 ? "; a phase is imposed as in p,T,phase=liquid" : "; letter case counts");
        return 0;
    }
    return !has_phase || hfc_find_imposed_phase(names[2] + strlen(phase_key), query->pair, &query->imposed, why);
}

static int bind_outputs(hfctab_function *function, const char *text, hfc_text *why) {
    hfc_query *query = &function->query;
    while (text) {
        hfc_item name;
        if (!hfc_take_item(&text, ",", &name, why)) return 0;
        if (!name.text[0] && !text && query->output_count == 0)
            return hfc_refuse(why, "a function needs at least one output");
        int codes[HFC_MAX_COMPONENTS];
        const int count = hfc_find_output(name.text, query->fluid->substance.model, codes, why);
        if (count == 0) return 0;
        if (query->output_count + count > HFC_MAX_OUTPUTS)
            return hfc_refuse(why, "a function has at most %d outputs", HFC_MAX_OUTPUTS);
        for (int k = 0; k < count; k++) function->codes[query->output_count++] = codes[k];
    }
    return 1;
}

static int set_up_function(hfctab_function *function, const hfctab_fluid *fluid, const char *inputs,
                           const char *outputs, hfc_text *why) {
    if (!fluid) return hfc_refuse(why, "the fluid is NULL; hfctab_open gives its reason if it cannot make one");
    if (!inputs) return hfc_refuse(why, "the inputs are NULL; give an input pair, such as p,h");
    if (!outputs) return hfc_refuse(why, "the outputs are NULL; give their names, such as T,rho");
    function->query = (hfc_query){.fluid = &fluid->data, .outputs = function->codes};
    function->fluid = fluid;
    function->kernel = fluid->path->points;
    return bind_inputs(function, inputs, why) && bind_outputs(function, outputs, why);
}

hfctab_function *hfctab_bind(const hfctab_fluid *fluid, const char *inputs, const char *outputs, char *why,
                             size_t why_size) {
    hfc_text reason;
    hfctab_function *function = calloc(1, sizeof *function);
    const int is_ready =
        function ? set_up_function(function, fluid, inputs, outputs, &reason) : hfc_refuse(&reason, "out of memory");
    hand_over(is_ready ? "" : reason.text, why, why_size);
    if (is_ready) return function;
    free(function);
    return NULL;
}

void hfctab_unbind(hfctab_function *function) { free(function); }

size_t hfctab_output_count(const hfctab_function *function) {
    return function ? (size_t)function->query.output_count : 0;
}

int hfctab_call(const hfctab_function *function, double first, double second, double *outputs) {
    if (!function || !outputs) return HFCTAB_NULL_POINTER;
    const double inputs[2] = {function->is_swapped ? second : first, function->is_swapped ? first : second};
    const int status = function->kernel->point(&function->query, inputs, outputs);
    /* The kernel gives a phase and a source even then. */
    if (status >= HFC_FAILED)
        for (int k = 0; k < function->query.output_count; k++) outputs[k] = (double)NAN;
    return status;
}

static int has_every_array(const hfctab_function *function, const double *first, const double *second,
                           double *const *outputs) {
    if (!function || !first || !second || !outputs) return 0;
    for (int k = 0; k < function->query.output_count; k++)
        if (!outputs[k]) return 0;
    return 1;
}

static size_t fail_for_null(const hfctab_function *function, size_t count, double *const *outputs, int *statuses) {
    for (size_t k = 0; outputs && k < hfctab_output_count(function); k++)
        for (size_t i = 0; outputs[k] && i < count; i++) outputs[k][i] = (double)NAN;
    for (size_t i = 0; statuses && i < count; i++) statuses[i] = HFCTAB_NULL_POINTER;
    return count;
}

size_t hfctab_call_many(const hfctab_function *function, size_t count, const double *first, const double *second,
                        double *const *outputs, int *statuses) {
    if (!has_every_array(function, first, second, outputs)) return fail_for_null(function, count, outputs, statuses);
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        double values[HFC_MAX_OUTPUTS];
        const int status = hfctab_call(function, first[i], second[i], values);
        for (int k = 0; k < function->query.output_count; k++) outputs[k][i] = values[k];
        if (statuses) statuses[i] = status;
        failed += status >= HFC_FAILED;
    }
    return failed;
}

const char *hfctab_message(int status) {
    return status == HFCTAB_NULL_POINTER ? "the function or one of the arrays is NULL" : hfc_status_meaning(status);
}

int hfctab_explain(const hfctab_function *function, double first, double second, char *why, size_t why_size) {
    double values[HFC_MAX_OUTPUTS];
    const int status = hfctab_call(function, first, second, values);
    hfc_text reason;
    reason.text[0] = '\0';
    if (!function) {
        hfc_append(&reason, "%s", hfctab_message(status));
    } else if (status >= HFC_FAILED) {
        const double inputs[HFC_MAX_INPUTS] = {first, second};
        hfc_append(&reason, "%s ", hfctab_name(function->fluid));
        hfc_append_failure(&reason, &function->query, function->is_swapped, inputs, status);
    }
    hand_over(reason.text, why, why_size);
    return status;
}
