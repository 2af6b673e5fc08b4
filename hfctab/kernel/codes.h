/* The input pairs, outputs, phases and statuses. This is their only definition: Python reads these lists through the
 * binding, and the C export writes its header from what Python has read. All units are mass-based SI. */
#ifndef HFC_CODES_H
#define HFC_CODES_H

#define HFC_MAX_COMPONENTS 6

/* Where each point brings its own fractions, the guide and the grids have two axes of composition. */
#define HFC_MIXTURE_COMPONENTS 3

/* A point's inputs are its pair, and then its fractions if the composition varies. */
#define HFC_MAX_INPUTS (2 + HFC_MIXTURE_COMPONENTS)

/* A composition's fractions must sum to 1 within this, and may pass their own limits by as much. */
#define HFC_FRACTION_TOLERANCE 1e-6

/* The quantities of the whole state. Each line is X(constant, name, unit, meaning), and a unit is written as pint reads
 * it. The first seven are the state variables. Exported headers publish a quantity's place, so a new one goes last. */
#define HFC_OUTPUTS(X)                                                                                                 \
    X(T, "T", "K", "temperature")                                                                                      \
    X(P, "p", "Pa", "pressure")                                                                                        \
    X(RHO, "rho", "kg/m**3", "density")                                                                                \
    X(H, "h", "J/kg", "specific enthalpy")                                                                             \
    X(S, "s", "J/(kg*K)", "specific entropy")                                                                          \
    X(U, "u", "J/kg", "specific internal energy")                                                                      \
    X(Q, "q", "", "vapour mass fraction")                                                                              \
    X(G, "g", "J/kg", "specific Gibbs energy")                                                                         \
    X(Z, "Z", "", "compressibility factor")                                                                            \
    X(CV, "cv", "J/(kg*K)", "specific isochoric heat capacity")                                                        \
    X(CP, "cp", "J/(kg*K)", "specific isobaric heat capacity")                                                         \
    X(W, "w", "m/s", "speed of sound")                                                                                 \
    X(PHASE, "phase", "", "phase")                                                                                     \
    X(SOURCE, "source", "", "route that answered")                                                                     \
    X(VISCOSITY, "viscosity", "Pa*s", "dynamic viscosity")                                                             \
    X(CONDUCTIVITY, "conductivity", "W/(m*K)", "thermal conductivity")                                                 \
    X(PRANDTL, "prandtl", "", "Prandtl number")                                                                        \
    X(SURFACE_TENSION, "surface_tension", "N/m", "surface tension")                                                    \
    X(W_EQUILIBRIUM, "w_equilibrium", "m/s", "equilibrium speed of sound")                                             \
    X(EXPANSION_COEFFICIENT, "expansion_coefficient", "1/K", "isobaric expansion coefficient")                         \
    X(COMPRESSIBILITY, "compressibility", "1/Pa", "isothermal compressibility")                                        \
    X(VOID_FRACTION, "void_fraction", "", "void fraction")                                                             \
    X(Q_EXTENDED, "q_extended", "", "vapour fraction extended beyond saturation")                                      \
    X(SUPERHEAT, "superheat", "K", "superheat")                                                                        \
    X(SUBCOOLING, "subcooling", "K", "subcooling")                                                                     \
    X(T_DEW, "T_dew", "K", "dew temperature")                                                                          \
    X(T_BUBBLE, "T_bubble", "K", "bubble temperature")                                                                 \
    X(V, "v", "m**3/kg", "specific volume")

/* These quantities also exist for each phase on its own, under names such as rho_liquid and rho_vapor. */
#define HFC_PHASE_OUTPUTS(X) X(RHO) X(H) X(CP) X(VISCOSITY) X(CONDUCTIVITY) X(PRANDTL)

/* These quantities have one value for each component. The lines are like those of the whole state. */
#define HFC_COMPONENT_OUTPUTS(X)                                                                                       \
    X(X_LIQUID, "x_liquid", "", "fraction in the liquid phase")                                                        \
    X(X_VAPOR, "x_vapor", "", "fraction in the vapour phase")                                                          \
    X(FUGACITY, "fugacity", "Pa", "fugacity")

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

#define HFC_DECLARE_QUANTITY(constant, ...) HFC_##constant,
#define HFC_DECLARE_STATUS(constant, code, meaning) HFC_##constant = code,
#define HFC_DECLARE_PAIR(first, second) HFC_##first##_##second,

/* The constants are HFC_T, HFC_P and so on. The two lists are numbered apart, so that each can grow at its end. */
enum { HFC_OUTPUTS(HFC_DECLARE_QUANTITY) HFC_WHOLE_QUANTITIES };
enum { HFC_BEFORE_COMPONENT_QUANTITIES = 191, HFC_COMPONENT_OUTPUTS(HFC_DECLARE_QUANTITY) HFC_QUANTITIES };
#define HFC_VARIABLE_COUNT 7

enum { HFC_PAIRS(HFC_DECLARE_PAIR) HFC_PAIR_COUNT };

/* Every status from HFC_FAILED on is a failure. */
enum { HFC_STATUSES(HFC_DECLARE_STATUS) HFC_FAILED = HFC_NAN_INPUT };

typedef struct {
    int first, second;
} hfc_pair;

/* The two state variables of an input pair. */
static inline hfc_pair hfc_variables_of(int pair) {
#define HFC_LIST_PAIR(first, second) {HFC_##first, HFC_##second},
    static const hfc_pair pairs[HFC_PAIR_COUNT] = {HFC_PAIRS(HFC_LIST_PAIR)};
    return pairs[pair];
}

enum { HFC_OF_WHOLE, HFC_OF_PHASE, HFC_OF_COMPONENT, HFC_IS_DERIVATIVE };

/* An output is named by a quantity and an index. */
typedef struct {
    int kind;     /* One of the four constants above, which says what the index is. */
    int quantity; /* HFC_CP for cp_vapor, HFC_FUGACITY for any fugacity, and a for da/db. */
    int index;    /* The side of an output of one phase, or the component of an output of one component. */
    int by, held; /* For the derivative da/db at constant c, the index holds these two, which are b and c. */
} hfc_output;

/* A code holds an output in one number, which has a byte for each part. An output of the whole state has neither a kind
 * nor an index, so its code is its quantity. */
#define HFC_OUTPUT(kind, quantity, index) ((quantity) + 0x100 * (kind) + 0x10000 * (index))
#define HFC_DERIVATIVE(a, b, c) HFC_OUTPUT(HFC_IS_DERIVATIVE, a, (c) + (b) * (HFC_VARIABLE_COUNT))

static inline hfc_output hfc_decode_output(int code) {
    const int index = code / 0x10000;
    return (hfc_output){.kind = code / 0x100 % 0x100,
                        .quantity = code % 0x100,
                        .index = index,
                        .by = index / HFC_VARIABLE_COUNT,
                        .held = index % HFC_VARIABLE_COUNT};
}

static inline int hfc_is_derivative(int code) { return hfc_decode_output(code).kind == HFC_IS_DERIVATIVE; }

/* Whether an output, of the whole or of one phase, comes from the transport model. */
static inline int hfc_needs_transport(int code) {
    const int quantity = hfc_decode_output(code).quantity;
    return quantity == HFC_VISCOSITY || quantity == HFC_CONDUCTIVITY || quantity == HFC_PRANDTL ||
           quantity == HFC_SURFACE_TENSION;
}

/* Whether a fluid of so many components has an output of this code. */
static inline int hfc_is_output(int code, int components) {
    const hfc_output output = hfc_decode_output(code);
    const int quantity = output.quantity;
    if (code < 0) return 0;
#define HFC_IS_QUANTITY(constant) || quantity == HFC_##constant
    switch (output.kind) {
    case HFC_OF_WHOLE: return quantity < HFC_WHOLE_QUANTITIES && output.index == 0;
    case HFC_OF_PHASE: return output.index <= HFC_VAPOR && (0 HFC_PHASE_OUTPUTS(HFC_IS_QUANTITY));
    case HFC_OF_COMPONENT:
        return output.index < components && quantity > HFC_BEFORE_COMPONENT_QUANTITIES && quantity < HFC_QUANTITIES;
    case HFC_IS_DERIVATIVE:
        if (quantity >= HFC_VARIABLE_COUNT || output.by >= HFC_VARIABLE_COUNT) return 0;
        return quantity != output.by && output.by != output.held && output.held != quantity;
    default: return 0;
    }
}

#endif
