/* The surface tension is sum_i w_i sigma_i over the liquid's mass fractions w. Each sigma_i is a pure fluid's curve, a
 * sum of terms A (1 - T/Tc)^n as in Mulero et al. (2012 and 2014), taken at the blend's reduced temperature. */
#include "transport.h"

/* Tc(x) is a polynomial that is fitted to the critical lines of the equation of state. */
static double critical_temperature(const hfc_transport_model *model, int count, const double *x) {
    double Tc = MOLE_AVERAGE(model, count, x, critical_T);
    for (int j = 1; j < count; j++) {
        for (int i = 0; i < j; i++) {
            const double *shift = model->pair[hfc_pair_index(i, j)].critical_T;
            const double skew = x[i] - x[j];
            Tc += x[i] * x[j] * (shift[0] + skew * (shift[1] + skew * shift[2]));
        }
    }
    const double *ternary = model->ternary_critical_T;
    for (int k = 2; k < count; k++)
        for (int j = 1; j < k; j++)
            for (int i = 0; i < j; i++) Tc += x[i] * x[j] * x[k] * *ternary++;
    return Tc;
}

OFFERED double surface_tension(const hfc_transport_model *model, int count, double T, const double *x) {
    const double Tc = critical_temperature(model, count, x);
    if (T >= Tc) return 0.0;
    double sum = 0.0;
    for (int i = 0; i < count; i++) {
        for (int term = 0; term < HFC_TENSION_TERMS; term++) {
            const double amplitude = model->fluid[i].surface_tension[2 * term];
            const double exponent = model->fluid[i].surface_tension[2 * term + 1];
            if (amplitude != 0) sum += x[i] * model->fluid[i].molar_mass * amplitude * pow(1.0 - T / Tc, exponent);
        }
    }
    /* R227ea's curve has a negative term, which outweighs the others just below the critical point. */
    return (sum < 0 ? 0.0 : sum) / MOLE_AVERAGE(model, count, x, molar_mass);
}
