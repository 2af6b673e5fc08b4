/* The input pairs, outputs, phases and statuses. This is their only definition: Python reads these lists through the
 * binding, and the C export writes its header from what Python has read. All units are mass-based SI. */
#ifndef HFC_CODES_H
#define HFC_CODES_H

#define HFC_MAX_COMPONENTS 6

/* Where each point brings its own fractions, the guide and the grids have two axes of composition. */
#define HFC_MIXTURE_COMPONENTS 3

/* A point's inputs are its pair, and then its fractions if the composition varies. */
#define HFC_MAX_INPUTS (2 + HFC_MIXTURE_COMPONENTS)

/* Each line is X(constant, code, name, unit, meaning). Exported headers make the codes public, so a code never
 * changes: a new output takes the next free one below HFC_FIRST_DERIVATIVE. The first seven
 * outputs are the state variables. A unit is written as pint reads it. */
#define HFC_OUTPUTS(X)                                                                                                 \
    X(T, 0, "T", "K", "temperature")                                                                                   \
    X(P, 1, "p", "Pa", "pressure")                                                                                     \
    X(RHO, 2, "rho", "kg/m**3", "density")                                                                             \
    X(H, 3, "h", "J/kg", "specific enthalpy")                                                                          \
    X(S, 4, "s", "J/(kg*K)", "specific entropy")                                                                       \
    X(U, 5, "u", "J/kg", "specific internal energy")                                                                   \
    X(Q, 6, "q", "", "vapour mass fraction")                                                                           \
    X(G, 7, "g", "J/kg", "specific Gibbs energy")                                                                      \
    X(Z, 8, "Z", "", "compressibility factor")                                                                         \
    X(CV, 9, "cv", "J/(kg*K)", "specific isochoric heat capacity")                                                     \
    X(CP, 10, "cp", "J/(kg*K)", "specific isobaric heat capacity")                                                     \
    X(W, 11, "w", "m/s", "speed of sound")                                                                             \
    X(PHASE, 12, "phase", "", "phase")                                                                                 \
    X(SOURCE, 13, "source", "", "route that answered")                                                                 \
    X(VISCOSITY, 14, "viscosity", "Pa*s", "dynamic viscosity")                                                         \
    X(CONDUCTIVITY, 15, "conductivity", "W/(m*K)", "thermal conductivity")                                             \
    X(PRANDTL, 16, "prandtl", "", "Prandtl number")                                                                    \
    X(SURFACE_TENSION, 17, "surface_tension", "N/m", "surface tension")                                                \
    X(W_EQUILIBRIUM, 18, "w_equilibrium", "m/s", "equilibrium speed of sound")                                         \
    X(EXPANSION_COEFFICIENT, 19, "expansion_coefficient", "1/K", "isobaric expansion coefficient")                     \
    X(COMPRESSIBILITY, 20, "compressibility", "1/Pa", "isothermal compressibility")                                    \
    X(VOID_FRACTION, 21, "void_fraction", "", "void fraction")                                                         \
    X(Q_EXTENDED, 22, "q_extended", "", "vapour fraction extended beyond saturation")                                  \
    X(SUPERHEAT, 23, "superheat", "K", "superheat")                                                                    \
    X(SUBCOOLING, 24, "subcooling", "K", "subcooling")                                                                 \
    X(T_DEW, 46, "T_dew", "K", "dew temperature")                                                                      \
    X(T_BUBBLE, 47, "T_bubble", "K", "bubble temperature")                                                             \
    X(V, 48, "v", "m**3/kg", "specific volume")

/* These outputs also exist for each phase on its own, under names such as rho_liquid and rho_vapor. Each line is
 * X(the output's constant, the liquid's code). The vapour's code is the next one. */
#define HFC_PHASE_OUTPUTS(X)                                                                                           \
    X(RHO, 25)                                                                                                         \
    X(H, 27)                                                                                                           \
    X(CP, 29)                                                                                                          \
    X(VISCOSITY, 31)                                                                                                   \
    X(CONDUCTIVITY, 33)                                                                                                \
    X(PRANDTL, 35)

/* These outputs have one value for each component. Each line is X(constant, the first component's code, the step to
 * the next component's, name, unit, meaning). Only the first three components have room here. Those after them have the
 * same codes plus HFC_FURTHER_COMPONENTS, which lie beyond the derivatives. */
#define HFC_COMPONENT_OUTPUTS(X)                                                                                       \
    X(X_LIQUID, 37, 2, "x_liquid", "", "fraction in the liquid phase")                                                 \
    X(X_VAPOR, 38, 2, "x_vapor", "", "fraction in the vapour phase")                                                   \
    X(FUGACITY, 43, 1, "fugacity", "Pa", "fugacity")

/* Each line is X(first variable, second variable). A pair's code is its place in the list, so a new pair goes last. */
#define HFC_PAIRS(X)                                                                                                   \
    X(P, H)                                                                                                            \
    X(P, T)                                                                                                            \
    X(P, S)                                                                                                            \
    X(P, Q)                                                                                                            \
    X(P, RHO)                                                                                                          \
    X(T, Q)                                                                                                            \
    X(T, RHO)                                                                                                          \
    X(T, S)                                                                                                            \
    X(RHO, U)                                                                                                          \
    X(RHO, H)                                                                                                          \
    X(H, S)                                                                                                            \
    X(RHO, S)                                                                                                          \
    X(P, U)

/* Each line is X(constant, code, meaning). The first three name the route that answered, and the rest are failures. */
#define HFC_STATUSES(X)                                                                                                \
    X(TABLE, 0, "answered from the table")                                                                             \
    X(EXACT, 1, "answered by the exact solver")                                                                        \
    X(EXTRAPOLATED, 2, "answered by the exact solver, outside the model's published range")                            \
    X(NAN_INPUT, 3, "an input is not a number")                                                                        \
    X(INFINITE_INPUT, 4, "an input is infinite")                                                                       \
    X(T_TOO_LOW, 5, "the temperature is below the lowest that is covered")                                             \
    X(T_TOO_HIGH, 6, "the temperature is above the highest that is covered")                                           \
    X(P_TOO_LOW, 7, "the pressure is below the lowest that is covered")                                                \
    X(P_TOO_HIGH, 8, "the pressure is above the highest that is covered")                                              \
    X(RHO_TOO_LOW, 9, "the density must be positive")                                                                  \
    X(BAD_QUALITY, 10, "q must lie between 0 and 1")                                                                   \
    X(ABOVE_CRITICAL, 11, "there is no saturation above the critical point")                                           \
    X(ON_SATURATION, 12, "p and T lie on a saturation line; give q with one of them")                                  \
    X(BAD_COMPOSITION, 13, "the fractions must not be negative, and must sum to 1")                                    \
    X(NO_CONVERGENCE, 14, "the solver did not converge")                                                               \
    X(UNRESOLVED, 15, "so near its critical point, the model of this blend may have more than two phases")             \
    X(NO_SUCH_PHASE, 16, "the imposed phase has no mechanically stable state there whose cv is positive")

/* HFC_LIQUID and HFC_VAPOR also index the two sides of the dome: the bubble line and the dew line. */
enum { HFC_NO_PHASE = -1, HFC_LIQUID, HFC_VAPOR, HFC_TWO_PHASE, HFC_SUPERCRITICAL };

#define HFC_DECLARE_CODE(constant, code, ...) HFC_##constant = code,
#define HFC_DECLARE_PAIR(first, second) HFC_##first##_##second,

enum {
    HFC_OUTPUTS(HFC_DECLARE_CODE)           /* These are HFC_T, HFC_P and so on. */
    HFC_COMPONENT_OUTPUTS(HFC_DECLARE_CODE) /* These are the codes of the first component. */
    HFC_FIRST_DERIVATIVE = 64,
    HFC_FURTHER_COMPONENTS = 512,
    HFC_FIRST_COMPONENTS = 3
};
#define HFC_VARIABLE_COUNT 7

enum { HFC_PAIRS(HFC_DECLARE_PAIR) HFC_PAIR_COUNT };

/* Every status from HFC_FAILED on is a failure. */
enum { HFC_STATUSES(HFC_DECLARE_CODE) HFC_FAILED = HFC_NAN_INPUT };

/* The code of the output da/db at constant c, for three distinct state variables. They are its octal digits. */
#define HFC_DERIVATIVE(a, b, c) (HFC_FIRST_DERIVATIVE + 64 * (a) + 8 * (b) + (c))

typedef struct {
    int first, second;
} hfc_pair;

/* The two state variables of an input pair. */
static inline hfc_pair hfc_variables_of(int pair) {
#define HFC_LIST_PAIR(first, second) {HFC_##first, HFC_##second},
    static const hfc_pair pairs[HFC_PAIR_COUNT] = {HFC_PAIRS(HFC_LIST_PAIR)};
    return pairs[pair];
}

enum { HFC_NO_OUTPUT, HFC_OF_WHOLE, HFC_OF_PHASE, HFC_OF_COMPONENT, HFC_IS_DERIVATIVE };

/* What an output's code stands for. */
typedef struct {
    int kind;     /* This is one of the five constants above. */
    int quantity; /* This is HFC_CP for cp_vapor, HFC_FUGACITY for any fugacity, and a for da/db. */
    int index;    /* This is the side of an output of one phase, or the component of an output of one component. */
    int by, held; /* These are b and c of the derivative da/db at constant c. */
} hfc_output;

static inline hfc_output hfc_decode_output(int code) {
    const int is_further = code >= HFC_FURTHER_COMPONENTS;
    if (code >= HFC_FIRST_DERIVATIVE && !is_further) {
        const int digits = code - HFC_FIRST_DERIVATIVE;
        const int of = digits / 64;
        const int by = digits / 8 % 8;
        const int held = digits % 8;
        const int are_variables = of < HFC_VARIABLE_COUNT && by < HFC_VARIABLE_COUNT && held < HFC_VARIABLE_COUNT;
        const int are_distinct = of != by && by != held && held != of;
        return (hfc_output){are_variables && are_distinct ? HFC_IS_DERIVATIVE : HFC_NO_OUTPUT, of, 0, by, held};
    }
#define HFC_CASE_OF_WHOLE(constant, ...) case HFC_##constant:
#define HFC_CASE_OF_PHASE(constant, liquid_code)                                                                       \
    case liquid_code:                                                                                                  \
    case liquid_code + 1: return (hfc_output){HFC_OF_PHASE, HFC_##constant, code - liquid_code, 0, 0};
    /* A code that is used twice does not compile. */
    switch (code) {
        HFC_PHASE_OUTPUTS(HFC_CASE_OF_PHASE)
        HFC_OUTPUTS(HFC_CASE_OF_WHOLE) return (hfc_output){HFC_OF_WHOLE, code, 0, 0, 0};
    }
    const int among_first = is_further ? code - HFC_FURTHER_COMPONENTS : code;
    const int components_before = is_further ? HFC_FIRST_COMPONENTS : 0;
#define HFC_TRY_COMPONENT_OUTPUT(constant, first, step, ...)                                                           \
    if (among_first >= first && among_first < first + step * HFC_FIRST_COMPONENTS &&                                   \
        (among_first - first) % step == 0)                                                                             \
        return (hfc_output){HFC_OF_COMPONENT, first, components_before + (among_first - first) / step, 0, 0};
    HFC_COMPONENT_OUTPUTS(HFC_TRY_COMPONENT_OUTPUT)
    return (hfc_output){HFC_NO_OUTPUT, 0, 0, 0, 0};
}

/* Whether an output, of the whole or of one phase, comes from the transport model. */
static inline int hfc_needs_transport(int code) {
    const hfc_output output = hfc_decode_output(code);
    return output.quantity == HFC_VISCOSITY || output.quantity == HFC_CONDUCTIVITY || output.quantity == HFC_PRANDTL ||
           output.quantity == HFC_SURFACE_TENSION;
}

/* Whether a fluid of so many components has an output of this code. */
static inline int hfc_is_output(int code, int components) {
    const hfc_output output = hfc_decode_output(code);
    return output.kind == HFC_OF_COMPONENT ? output.index < components : output.kind != HFC_NO_OUTPUT;
}

#endif
