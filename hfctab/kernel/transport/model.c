/* Viscosity and thermal conductivity by residual entropy scaling, after Yang, Xiao, May and Bell (2021) and Yang, Kim,
 * May and Bell (2021), with terms in density and binary terms added. docs/transport.md describes the model and its fit.
 */
#include "transport.h"

#define PI 3.14159265358979323846
#define BOLTZMANN 1.380649e-23
#define AVOGADRO 6.02214076e23
#define MOLAR_GAS_CONSTANT (BOLTZMANN * AVOGADRO)

OFFERED double transport_reference_temperature(const hfc_transport_model *model, int count, const double *x) {
    return MOLE_AVERAGE(model, count, x, reference_T);
}

/* The Chapman-Enskog viscosity is eta_0 = (5/16) sqrt(m kB T/pi) / (sigma^2 Omega). Omega is the Lennard-Jones
 * collision integral of Neufeld, Janzen and Aziz (1972), without its small sine term. */
static double dilute_viscosity(const hfc_transport_model *model, int i, double T) {
    const double reduced_T = T / model->fluid[i].collision[0];
    const double sigma = model->fluid[i].collision[1];
    const double omega =
        1.16145 * pow(reduced_T, -0.14874) + 0.52487 * exp(-0.77320 * reduced_T) + 2.16178 * exp(-2.43787 * reduced_T);
    const double mass = model->fluid[i].molar_mass / AVOGADRO;
    return 5.0 / 16.0 * sqrt(mass * BOLTZMANN * T / PI) / (sigma * sigma * omega);
}

/* The modified Eucken conductivity is lambda_0 = (eta_0/M) (3.75 R + f (cp_ideal - 2.5 R)). */
static double dilute_conductivity(const hfc_transport_model *model, int i, double T, double eta, double cp) {
    const double f = model->fluid[i].eucken[0] * exp(model->fluid[i].eucken[1] * (1.0 - 300.0 / T));
    return eta / model->fluid[i].molar_mass * (3.75 * MOLAR_GAS_CONSTANT + f * (cp - 2.5 * MOLAR_GAS_CONSTANT));
}

/* Wilke's rule for both properties: sum_i x_i value_i / sum_j x_j phi_ij, where
 * phi_ij = (1 + (eta_i/eta_j)^(1/2) (M_j/M_i)^(1/4))^2 / sqrt(8 (1 + M_i/M_j)). */
static void dilute_gas(const hfc_transport_model *model, const transport_input *in, double *viscosity,
                       double *conductivity) {
    double eta[HFC_MAX_COMPONENTS];
    for (int i = 0; i < in->count; i++) eta[i] = dilute_viscosity(model, i, in->T);
    *viscosity = 0.0;
    *conductivity = 0.0;
    for (int i = 0; i < in->count; i++) {
        if (in->x[i] == 0.0) continue;
        double collisions = 0.0;
        for (int j = 0; j < in->count; j++) {
            const double mass_ratio = model->fluid[i].molar_mass / model->fluid[j].molar_mass;
            const double root = 1.0 + sqrt(eta[i] / eta[j] / sqrt(mass_ratio));
            collisions += in->x[j] * root * root / sqrt(8.0 * (1.0 + mass_ratio));
        }
        *viscosity += in->x[i] / collisions * eta[i];
        *conductivity += in->x[i] / collisions * dilute_conductivity(model, i, in->T, eta[i], in->cp_ideal[i]);
    }
}

/* The factor exp(k_1 + k_2 u) on a residual part. u = tanh((s - 2)/4) levels off in the cold
 * liquid, so the factor stays bounded where no blend was measured. */
static double residual_factor(const double *k, double s) { return exp(k[1] + k[2] * tanh((s - 2.0) / 4.0)); }

/* With delta = rho/rhoc, theta = 1 - Tc/T, the number density N and the molecular mass m:
 *   eta = eta_0 exp(delta (c_0 + c_1 theta + c_2 delta)/(1 + delta^2))
 *       + F (N/s+)^(2/3) sqrt(m kB T) delta^3/(8 + delta^3) exp(a_0 + a_1 s+ + a_2 s+^2 + a_3 s+^3 + a_4 theta)
 * The liquid follows s+, but the dense gas follows density: s+ alone misses it by up to 15 %. */
static double dense_viscosity(const hfc_transport_model *model, const transport_input *in, double dilute,
                              double factor) {
    double delta = 0.0;
    double c[3] = {0.0};
    double a[5] = {0.0};
    for (int i = 0; i < in->count; i++) {
        delta += in->x[i] * in->rho / model->fluid[i].critical_rho;
        for (int k = 0; k < 3; k++) c[k] += in->x[i] * model->fluid[i].gas_viscosity[k];
        for (int k = 0; k < 5; k++) a[k] += in->x[i] * model->fluid[i].dense_viscosity[k];
    }
    const double s = in->s_plus;
    const double theta = 1.0 - MOLE_AVERAGE(model, in->count, in->x, critical_T) / in->T;
    const double M = MOLE_AVERAGE(model, in->count, in->x, molar_mass);
    const double cube = delta * delta * delta;
    const double root = cbrt(AVOGADRO * in->rho / s);
    const double scale = root * root * sqrt(M * MOLAR_GAS_CONSTANT * in->T) / AVOGADRO;
    const double gas = dilute * exp(delta * (c[0] + c[1] * theta + c[2] * delta) / (1.0 + delta * delta));
    const double scaled_liquid = exp(a[0] + s * (a[1] + s * (a[2] + s * a[3])) + a[4] * theta);
    return gas + factor * scale * cube / (8.0 + cube) * scaled_liquid;
}

/* The residual conductivity is
 *   Nc^(2/3) kB sqrt(kB Tc/m) (b_0 delta + b_1 delta^2 + b_2 delta^3 + b_3 delta^4 + b_4 s+ + b_5 s+^2),
 * with the critical number density Nc. m is the mean over mass fractions, which lies nearer the data than that over
 * mole fractions. s+ rises toward Tc on an isochore, so a series in s+ alone would mimic the enhancement. */
static double residual_conductivity(const hfc_transport_model *model, const transport_input *in) {
    const double M = MOLE_AVERAGE(model, in->count, in->x, molar_mass);
    const double s = in->s_plus;
    double volume = 0.0;
    double M_by_mass = 0.0;
    double b[6] = {0.0};
    for (int i = 0; i < in->count; i++) {
        volume += in->x[i] / model->fluid[i].critical_rho;
        M_by_mass += in->x[i] * model->fluid[i].molar_mass * model->fluid[i].molar_mass / M;
        for (int k = 0; k < 6; k++) b[k] += in->x[i] * model->fluid[i].conductivity[k];
    }
    const double delta = in->rho * volume;
    const double root = cbrt(AVOGADRO / volume);
    const double speed = sqrt(MOLAR_GAS_CONSTANT * MOLE_AVERAGE(model, in->count, in->x, critical_T) / M_by_mass);
    const double series = delta * (b[0] + delta * (b[1] + delta * (b[2] + delta * b[3]))) + s * (b[4] + s * b[5]);
    return root * root * BOLTZMANN * speed * series;
}

/* These universal constants are the two critical exponents and the amplitude in the formula below. */
#define CRITICAL_EXPONENT_NU 0.63
#define CRITICAL_EXPONENT_GAMMA 1.239
#define DYNAMIC_AMPLITUDE 1.02

/* At the critical point, dp/drho is kept above the first number times pc / rhoc, and dp/dT is about the second times
 * pc / Tc. */
#define LEAST_STIFFNESS 1e-4
#define VAPOR_PRESSURE_SLOPE 7.0

/* The simplified critical enhancement of Olchowy and Sengers (1989), with y = qD xi and k = cv/cp:
 *   lambda_c = 1.02 rho cp kB T/(6 pi eta xi)
 *              (2/pi) ((1 - k) atan y + k y - 1 + exp(-1/(1/y + (y rhoc/rho)^2/3)))
 *   xi = xi0 (pc rho excess/(rhoc^2 Gamma))^(0.63/1.239)
 * Their excess = chi max(0, 1 - r), with chi = drho/dp and r = (Tref/T) chi(Tref)/chi, has a kink that no
 * spline can follow. Ours is chi (1 - r)/(1 - r^4): the same near the critical point, and always positive.
 * A blend's `factor` scales both qD and the amplitude, because the measurements cannot tell the two apart. */
static double critical_enhancement(const hfc_transport_model *model, const transport_input *in, double eta,
                                   double factor) {
    const int count = in->count;
    const double pc = MOLE_AVERAGE(model, count, in->x, critical_p);
    const double rhoc = MOLE_AVERAGE(model, count, in->x, critical_rho);
    const double cutoff = factor * MOLE_AVERAGE(model, count, in->x, cutoff);

    /* Rounding off dp/drho near zero keeps chi and cp finite and positive at the critical point itself.
     * (cp - cv) dp/drho = T (dp/dT)^2/rho^2 is regular there; if it comes as infinity times zero,
     * the slope of the vapour pressure, dp/dT = 7 pc/T, stands in. */
    const double dp_drho = 1.0 / in->drho_dp;
    const double rounding = LEAST_STIFFNESS * pc / rhoc;
    const double chi = 1.0 / sqrt(dp_drho * dp_drho + rounding * rounding);
    const int singular = dp_drho == 0.0 || isinf(in->cp);
    const double slope_squared = VAPOR_PRESSURE_SLOPE * VAPOR_PRESSURE_SLOPE;
    const double expansion =
        singular ? slope_squared * pc * pc / (in->T * rhoc * rhoc) : fabs((in->cp - in->cv) * dp_drho);
    const double cp = in->cv + expansion * chi;
    const double k = in->cv / cp;

    const double r = transport_reference_temperature(model, count, in->x) / in->T * fabs(in->drho_dp_reference) / chi;
    const double excess = chi / ((1.0 + r) * (1.0 + r * r));
    const double scaled = pc * in->rho * excess / (rhoc * rhoc * MOLE_AVERAGE(model, count, in->x, gamma));
    const double y =
        cutoff * MOLE_AVERAGE(model, count, in->x, xi0) * pow(scaled, CRITICAL_EXPONENT_NU / CRITICAL_EXPONENT_GAMMA);
    if (y == 0.0) return 0.0;

    /* With expm1 the rounding error of crossover/y stays near 1e-16 however small y is. */
    const double y_rho = y * rhoc / in->rho;
    const double crossover = (1.0 - k) * atan(y) + k * y + expm1(-1.0 / (1.0 / y + y_rho * y_rho / 3.0));
    return factor * DYNAMIC_AMPLITUDE * in->rho * cp * BOLTZMANN * in->T * cutoff / (3.0 * PI * PI * eta) *
           (crossover / y);
}

/* A blend has a factor on each dilute-gas part, on each residual part and on the enhancement. Its
 * logarithm is a sum over pairs of x_i x_j times a binary term, so it vanishes for a pure fluid. */
OFFERED void transport_properties(const hfc_transport_model *model, const transport_input *in, double *viscosity,
                                  double *conductivity) {
    double eta_terms[3] = {0.0};
    double lambda_terms[4] = {0.0};
    for (int j = 1; j < in->count; j++) {
        for (int i = 0; i < j; i++) {
            const double weight = in->x[i] * in->x[j];
            const int pair = hfc_pair_index(i, j);
            for (int k = 0; k < 3; k++) eta_terms[k] += weight * model->pair[pair].viscosity[k];
            for (int k = 0; k < 4; k++) lambda_terms[k] += weight * model->pair[pair].conductivity[k];
        }
    }
    double eta, lambda;
    dilute_gas(model, in, &eta, &lambda);
    eta *= exp(eta_terms[0]);
    lambda *= exp(lambda_terms[0]);

    /* In a near vacuum s+ may round to zero or below. A NaN passes the test and reaches the results. */
    if (!(in->s_plus <= 0.0 || in->rho <= 0.0)) {
        eta = dense_viscosity(model, in, eta, residual_factor(eta_terms, in->s_plus));
        lambda += residual_factor(lambda_terms, in->s_plus) * residual_conductivity(model, in);
        lambda += critical_enhancement(model, in, eta, exp(lambda_terms[3]));
    }
    *viscosity = eta;
    *conductivity = lambda;
}
