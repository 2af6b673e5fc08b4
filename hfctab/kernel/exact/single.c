/* One homogeneous phase: its properties at (T, rho), and the searches for T and rho. Molar units. */

#define LOWEST_PRESSURE 1e-30 /* Pa */
#define LOWEST_DENSITY 1e-34  /* mol/m3 */
#define LIMIT_SLACK 1e-9      /* a state on a limit may round past it by this much */

typedef struct {
    hfc_residual r;
    double cv_ideal; /* over R */
    double value[HFC_VARIABLE_COUNT];
    double slope[HFC_VARIABLE_COUNT][2]; /* in ln T and in ln rho */
} phase_state;

/* p = rho R T (1 + D),  u = R T (u0 + U),  h = u + p / rho,  s = R (s0 - ln(rho / 1000) + U - a) */
INLINE void assemble_phase(double R, double T, double rho, double ln_rho_over_1000, hfc_ideal gas, hfc_residual r,
                           phase_state *state) {
    const double RT = R * T, Z = 1 + r.D, Z_by_T = Z - r.DU, stiffness = 1 + 2 * r.D + r.DD, cv = gas.cv - r.UU;
    const phase_state assembled = {r,
                                   gas.cv,
                                   {T, rho * RT * Z, rho, RT * (gas.u + r.U + Z),
                                    R * (gas.s - ln_rho_over_1000 + r.U - r.a), RT * (gas.u + r.U), UNDEFINED},
                                   {{T, 0},
                                    {rho * RT * Z_by_T, rho * RT * stiffness},
                                    {0, rho},
                                    {RT * (cv + Z_by_T), RT * (r.DU + r.D + r.DD)},
                                    {R * cv, -R * Z_by_T},
                                    {RT * cv, RT * r.DU},
                                    {UNDEFINED, UNDEFINED}}};
    *state = assembled;
}

static void phase_with_ideal(const composition *mix, double T, double rho, hfc_ideal gas, phase_state *state) {
    hfc_residual functions[HFC_MAX_FUNCTIONS];
    residuals_of(mix, T, rho, functions);
    assemble_phase(mix->model->gas_constant, T, rho, log(rho * 1e-3), gas, mix_residuals(mix, functions), state);
}

static void phase_at(const composition *mix, double T, double rho, phase_state *state) {
    phase_with_ideal(mix, T, rho, ideal_at(mix, T), state);
}

/* Takes a last small step in (ln T, ln rho) to first order, which spares an evaluation. */
INLINE void finish_phase(const phase_state *state, double by_T, double by_rho, double *variables) {
    for (int v = 0; v < HFC_VARIABLE_COUNT; v++)
        variables[v] = state->value[v] + state->slope[v][0] * by_T + state->slope[v][1] * by_rho;
}

/* By how much a phase misses a condition. A gas's pressure is compared by its logarithm, which is nearly linear
 * in ln T and ln rho. */
INLINE double phase_miss(const composition *mix, const phase_state *state, condition wanted) {
    const double value = state->value[wanted.variable];
    const int gas = state->value[HFC_RHO] * mix->v_reducing < 1;
    return wanted.variable == HFC_P && gas && value > 0 ? value * log(value / wanted.value) : value - wanted.value;
}

/* The density at which an isotherm has a pressure or an entropy, between limits in ln rho. */
static int solve_density(const composition *mix, double T, condition wanted, double ln_rho, double low, double high,
                         double *variables) {
    const hfc_ideal gas = ideal_at(mix, T);
    const double sign = wanted.variable == HFC_P ? 1 : -1;
    bracket search = bracket_between(low, high, 0);
    ln_rho = clamp(ln_rho, low, high);
    for (int iteration = 0; iteration < 100; iteration++) {
        phase_state state;
        const double from = ln_rho, rho = exp(ln_rho);
        phase_with_ideal(mix, T, rho, gas, &state);
        const double slope = sign * state.slope[wanted.variable][1];
        const double miss = sign * phase_miss(mix, &state, wanted);
        const double delta = rho * mix->v_reducing;
        search.longest_step = delta > 0.5 ? 0.4 : miss > 0 ? 30 : log(0.75 / delta);
        const int outcome = bracket_step(&search, &ln_rho, miss, slope, 1e-8);
        if (outcome == ROOT_BELOW) return HFC_P_TOO_LOW;
        if (outcome == ROOT_ABOVE) return HFC_P_TOO_HIGH;
        if (outcome == ROOT_FOUND) {
            finish_phase(&state, 0, ln_rho - from, variables);
            return HFC_EXACT;
        }
    }
    return HFC_NO_CONVERGENCE;
}

/* The temperature, from `low` up, at which an isochore meets a condition. Every variable rises with T. */
static int solve_temperature(const composition *mix, double rho, condition wanted, double low, double *variables) {
    bracket search = bracket_between(low, mix->model->T_max * (1 + LIMIT_SLACK), DBL_MAX);
    double T = low;
    for (int iteration = 0; iteration < 100; iteration++) {
        phase_state state;
        const double from = T;
        phase_at(mix, T, rho, &state);
        const double miss = state.value[wanted.variable] - wanted.value;
        if (miss < 0 && state.value[HFC_P] > 1.01 * mix->model->p_max) return HFC_P_TOO_HIGH;
        const int outcome = bracket_step(&search, &T, miss, state.slope[wanted.variable][0] / T, 1e-8 * T);
        if (outcome == ROOT_BELOW) return HFC_T_TOO_LOW;
        if (outcome == ROOT_ABOVE) return HFC_T_TOO_HIGH;
        if (outcome == ROOT_FOUND) {
            finish_phase(&state, T / from - 1, 0, variables);
            return HFC_EXACT;
        }
    }
    return HFC_NO_CONVERGENCE;
}

/* Newton's step in (ln T, ln rho) toward two conditions. Returns its length. */
INLINE double phase_step(const composition *mix, const phase_state *state, condition first, condition second,
                         double *by_T, double *by_rho) {
    const double *a = state->slope[first.variable], *b = state->slope[second.variable];
    const double miss_a = phase_miss(mix, state, first), miss_b = phase_miss(mix, state, second);
    const double inverse = 1 / (a[0] * b[1] - a[1] * b[0]);
    *by_T = (miss_b * a[1] - miss_a * b[1]) * inverse;
    *by_rho = (miss_a * b[0] - miss_b * a[0]) * inverse;
    return fabs(*by_T) + fabs(*by_rho);
}

/* Takes as much of a step as is safe. A liquid's density is nearly linear in T and a gas's is a power of it. */
INLINE void take_phase_step(const composition *mix, double by_T, double by_rho, double *T, double *rho) {
    const double delta = *rho * mix->v_reducing;
    const double excess = at_least(fabs(by_T) * 2.5, fabs(by_rho) * (delta > 1.5 ? 3 : delta > 0.3 ? 1.5 : 0.7));
    if (excess > 1) by_T /= excess, by_rho /= excess;
    *T *= 1 + by_T;
    *rho *= delta > 1 ? 1 + by_rho : exp(by_rho + by_T - log(1 + by_T));
}

/* Newton's method in both variables. It is quick but may stray, so the caller checks where it ended. */
static int solve_phase(const composition *mix, condition first, condition second, double T, double rho,
                       double *variables) {
    for (int iteration = 0; iteration < 14; iteration++) {
        phase_state state;
        double by_T, by_rho;
        phase_at(mix, T, rho, &state);
        const double length = phase_step(mix, &state, first, second, &by_T, &by_rho);
        if (length < 3e-8) {
            finish_phase(&state, by_T, by_rho, variables);
            return 1;
        }
        take_phase_step(mix, by_T, by_rho, &T, &rho);
        if (!(T > 0.6 * mix->model->T_min && T < 1.5 * mix->model->T_max && rho * mix->v_reducing < 4.5)) break;
    }
    return 0;
}
