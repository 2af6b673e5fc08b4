/* The names of the input pairs and of the outputs, and what to say of a name that is none. codes.h lists them. */
#include "setup.h"

#include <stdio.h>
#include <string.h>

#define HFC_LIST_QUANTITY(constant, name, unit, meaning) {HFC_##constant, name, unit, meaning},
#define HFC_LIST_CONSTANT(constant) HFC_##constant,

static const hfc_quantity of_whole[] = {HFC_OUTPUTS(HFC_LIST_QUANTITY)};
static const int of_each_phase[] = {HFC_PHASE_OUTPUTS(HFC_LIST_CONSTANT)};
static const hfc_quantity of_each_component[] = {HFC_COMPONENT_OUTPUTS(HFC_LIST_QUANTITY)};

const hfc_quantity *hfc_quantity_of(int code) { return &of_whole[code]; }

int hfc_variable_called(const char *name, int in_any_case) {
    for (int variable = 0; variable < HFC_VARIABLE_COUNT; variable++) {
        const char *own = of_whole[variable].name;
        if (in_any_case ? hfc_is_same_word(name, own) : strcmp(name, own) == 0) return variable;
    }
    return -1;
}

int hfc_find_pair(int count, const char *const *names, int *pair, int *is_swapped, hfc_text *why) {
    const int first = count == 2 ? hfc_variable_called(names[0], 0) : -1;
    const int second = count == 2 ? hfc_variable_called(names[1], 0) : -1;
    for (*pair = 0; *pair < HFC_PAIR_COUNT; ++*pair) {
        const hfc_pair own = hfc_variables_of(*pair);
        *is_swapped = own.first == second && own.second == first;
        if (*is_swapped || (own.first == first && own.second == second)) return 1;
    }
    hfc_refuse(why, "(");
    for (int k = 0; k < count; k++) hfc_append(why, "%s%s", k ? ", " : "", HFC_TYPED(names[k]));
    hfc_append(why, ") is not an input pair; use one of");
    for (int k = 0; k < HFC_PAIR_COUNT; k++) {
        const hfc_pair own = hfc_variables_of(k);
        hfc_append(why, "%s (%s, %s)", k ? "," : "", of_whole[own.first].name, of_whole[own.second].name);
    }
    return 0;
}

int hfc_find_imposed_phase(const char *phase, int pair, int *imposed, hfc_text *why) {
    const int is_vapor = hfc_is_same_word(phase, "vapor") || hfc_is_same_word(phase, "vapour");
    if (!is_vapor && !hfc_is_same_word(phase, "liquid"))
        return hfc_refuse(why, "the imposed phase must be 'liquid' or 'vapor', not '%s'", HFC_TYPED(phase));
    const hfc_pair own = hfc_variables_of(pair);
    if (pair != HFC_P_T)
        return hfc_refuse(why, "a phase can be imposed only on (p, T); (%s, %s) fixes the phase itself",
                          of_whole[own.first].name, of_whole[own.second].name);
    *imposed = HFC_IMPOSED + (is_vapor ? HFC_VAPOR : HFC_LIQUID);
    return 1;
}

static void describe_output(hfc_named_output *out, int code, const hfc_quantity *about, const char *suffix,
                            const char *where) {
    out->code = code;
    out->unit = about->unit;
    snprintf(out->name, sizeof out->name, "%s%s", about->name, suffix);
    snprintf(out->meaning, sizeof out->meaning, "%s%s", about->meaning, where);
}

/* The derivative of a by b at constant c is named da_db_c. They come in the order of a, then of b, and then of c. */
static int describe_derivative(int number, hfc_named_output *out) {
    const int choices_of_b = HFC_VARIABLE_COUNT - 1, choices_of_c = HFC_VARIABLE_COUNT - 2;
    const int a = number / choices_of_c / choices_of_b;
    if (a >= HFC_VARIABLE_COUNT) return 0;
    int b = number / choices_of_c % choices_of_b, c = number % choices_of_c;
    /* Each passes over the variables that are taken. */
    b += b >= a;
    c += c >= (a < b ? a : b);
    c += c >= (a < b ? b : a);
    *out = (hfc_named_output){.code = HFC_DERIVATIVE(a, b, c), .unit = ""};
    snprintf(out->name, sizeof out->name, "d%s_d%s_%s", of_whole[a].name, of_whole[b].name, of_whole[c].name);
    return 1;
}

int hfc_output_at(int number, hfc_named_output *out) {
    const int among_phases = number - HFC_COUNT_OF(of_whole);
    const int among_components = among_phases - 2 * HFC_COUNT_OF(of_each_phase);
    const int among_derivatives = among_components - HFC_COUNT_OF(of_each_component);
    if (among_derivatives >= 0) return describe_derivative(among_derivatives, out);
    if (among_components >= 0) {
        const hfc_quantity *about = &of_each_component[among_components];
        describe_output(out, HFC_OUTPUT(HFC_OF_COMPONENT, about->quantity, 0), about, "", "");
    } else if (among_phases >= 0) {
        const int whole = of_each_phase[among_phases / 2], side = among_phases % 2;
        describe_output(out, HFC_OUTPUT(HFC_OF_PHASE, whole, side), &of_whole[whole],
                        side == HFC_LIQUID ? "_liquid" : "_vapor",
                        side == HFC_LIQUID ? " in the liquid phase" : " in the vapour phase");
    } else {
        describe_output(out, number, &of_whole[number], "", "");
    }
    return 1;
}

/* The output that a word stands for, if it is only in another letter case, or is another library's name for it. */
static int find_meant_output(const char *typed, hfc_named_output *meant) {
    static const struct {
        const char *name;
        int quantity;
    } other_names[] = {
        {"quality", HFC_Q},
        {"x", HFC_Q},
        {"d", HFC_RHO},
        {"mu", HFC_VISCOSITY},
        {"k", HFC_CONDUCTIVITY},
        {"pr", HFC_PRANDTL},
        {"sigma", HFC_SURFACE_TENSION},
        {"temp", HFC_T},
        {"t_sat", HFC_T_DEW},
        {"sound_speed", HFC_W},
        {"dew_point", HFC_T_DEW},
        {"bubble_point", HFC_T_BUBBLE},
    };
    /* CoolProp's names for quantities per kilogram end in "mass". */
    char word[HFC_NAME_SIZE];
    hfc_copy_text(word, sizeof word, typed);
    const size_t length = strlen(word), ending = strlen("mass");
    if (length > ending && hfc_is_same_word(word + length - ending, "mass")) word[length - ending] = '\0';

    for (int k = 0; k < HFC_COUNT_OF(other_names); k++)
        if (hfc_is_same_word(word, other_names[k].name)) return hfc_output_at(other_names[k].quantity, meant);
    for (int number = 0; hfc_output_at(number, meant); number++)
        if (hfc_is_same_word(word, meant->name)) return 1;
    return 0;
}

/* Whether what was typed, with blanks for its underscores, is the last words of a meaning. */
static int ends_meaning(const char *typed, const char *meaning) {
    const size_t length = strlen(typed), whole = strlen(meaning);
    if (length == 0 || length > whole || (length < whole && meaning[whole - length - 1] != ' ')) return 0;
    for (size_t k = 0; k < length; k++)
        if (hfc_lower(meaning[whole - length + k]) != (typed[k] == '_' ? ' ' : hfc_lower(typed[k]))) return 0;
    return 1;
}

void hfc_append_output_advice(hfc_text *to, const char *typed) {
    hfc_named_output output;
    hfc_suggestions found = {.typed = typed};
    if (find_meant_output(typed, &output)) {
        hfc_append(to, "; did you mean %s?", output.name);
        return;
    }
    for (int number = 0; found.count < HFC_MOST_SUGGESTIONS && hfc_output_at(number, &output); number++)
        if (ends_meaning(typed, output.meaning)) hfc_copy_text(found.word[found.count++], HFC_NAME_SIZE, output.name);
    if (found.count == 0)
        for (int number = 0; hfc_output_at(number, &output); number++) hfc_consider(&found, output.name);
    hfc_append_suggestions(to, &found);
}

/* What follows an output's own name and an underscore, as R32 does in x_vapor_R32, or else NULL. */
static const char *ending_after(const char *name, const char *output) {
    const size_t length = strlen(output);
    return strncmp(name, output, length) == 0 && name[length] == '_' ? name + length + 1 : NULL;
}

/* A component may be spelt as freely as a fluid, but has no aliases here. */
static int find_of_component(const char *component, int which, const hfc_model *model, int *code, hfc_text *why) {
    char wanted[2 * HFC_NAME_SIZE], own[2 * HFC_NAME_SIZE];
    hfc_fluid_key(component, wanted, sizeof wanted);
    for (int i = 0; i < model->count; i++) {
        hfc_fluid_key(model->component[i], own, sizeof own);
        *code = HFC_OUTPUT(HFC_OF_COMPONENT, which, i);
        if (strcmp(wanted, own) == 0) return 1;
    }
    hfc_refuse(why, "an output names the component '%s', but this fluid has ", HFC_TYPED(component));
    hfc_append_components(why, model);
    return 0;
}

int hfc_find_output(const char *name, const hfc_model *model, int *codes, hfc_text *why) {
    hfc_named_output output;
    for (int number = 0; hfc_output_at(number, &output); number++) {
        const hfc_output parts = hfc_decode_output(output.code);
        const int is_per_component = parts.kind == HFC_OF_COMPONENT;
        const char *component = is_per_component ? ending_after(name, output.name) : NULL;
        if (component) return find_of_component(component, parts.quantity, model, codes, why);
        if (strcmp(name, output.name) != 0) continue;
        if (!is_per_component) {
            codes[0] = output.code;
            return 1;
        }
        for (int i = 0; i < model->count; i++) codes[i] = HFC_OUTPUT(HFC_OF_COMPONENT, parts.quantity, i);
        return model->count;
    }
    hfc_refuse(why, "unknown output '%s'", HFC_TYPED(name));
    hfc_append_output_advice(why, name);
    return 0;
}
