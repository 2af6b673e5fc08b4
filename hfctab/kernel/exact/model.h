/* The equation of state and its phase envelope, as hfctab._model and hfctab._guide pack them. */
#ifndef HFC_MODEL_H
#define HFC_MODEL_H

#include "../transport.h"

#define HFC_MAX_COMPONENTS 3 /* no larger set of fluids has parameters for all its pairs */
#define HFC_MAX_FUNCTIONS 6  /* the components' residual functions, then those of the pairs 01, 02, 12 */
#define HFC_MAX_TERMS 88
#define HFC_GROUP 4 /* terms come in groups of this size, padded with zeros */

/* A mole-fraction average with binary terms: sum x_i pure_i + sum_{i<j} x_i x_j pair_ij. */
typedef struct {
    double pure[HFC_MAX_COMPONENTS], pair[HFC_MAX_COMPONENTS];
} hfc_quadratic;

/* Doubles only, counts too, so that Python and the C export can both write it as one flat array. */
typedef struct {
    double count, gas_constant;
    double T_min, T_max, p_max;                               /* limits of the solver */
    double published_T_min, published_T_max, published_p_max; /* range of the model */
    double molar_mass[HFC_MAX_COMPONENTS];
    hfc_quadratic T_reducing, v_reducing;
    /* Residual terms n delta^d tau^t exp(-delta^l) exp(-tau^m); function f has first[f] to first[f + 1]. */
    double first[HFC_MAX_FUNCTIONS + 1];
    double tau_decay_group; /* first term of the one group in which m is not 0, or -1 */
    double vanishing_group; /* first term of the one group in which d = 0 and l = 2, or -1 */
    double n[HFC_MAX_TERMS], d[HFC_MAX_TERMS], t[HFC_MAX_TERMS], l[HFC_MAX_TERMS], m[HFC_MAX_TERMS];
    /* Ideal gas; one group of power terms and one of Planck terms per component. */
    double c0[HFC_MAX_COMPONENTS], e1[HFC_MAX_COMPONENTS], e2[HFC_MAX_COMPONENTS];
    double power_c[HFC_MAX_COMPONENTS * HFC_GROUP], power_t[HFC_MAX_COMPONENTS * HFC_GROUP];
    double planck_a[HFC_MAX_COMPONENTS * HFC_GROUP], planck_b[HFC_MAX_COMPONENTS * HFC_GROUP];
    hfc_transport_model transport;
} hfc_model;

/* A residual Helmholtz energy over RT and its derivatives: D = delta d/d(delta), U = tau d/d(tau), and
 * DD, DU, UU the second derivatives times delta^2, delta tau and tau^2. */
typedef struct {
    double a, D, U, DD, DU, UU;
} hfc_residual;

/* An ideal gas: u / RT, s / R at 1000 mol/m3, and cv / R. */
typedef struct {
    double u, s, cv;
} hfc_ideal;

/* Columns of the guide, in molar units; s leaves out the ideal entropy of mixing. */
enum {
    HFC_GUIDE_T, HFC_GUIDE_LN_P, HFC_GUIDE_LN_RHO, HFC_GUIDE_H, HFC_GUIDE_S, HFC_GUIDE_U,
    HFC_GUIDE_LAMBDA, /* ln(rho_bulk / rho_incipient) */
    HFC_GUIDE_MARGIN, /* nearer than this to the envelope, the guide alone does not decide the phase */
    HFC_GUIDE_LN_K,   /* ln(incipient fraction / bulk fraction), per component */
    HFC_GUIDE_COLUMNS = 12
};
#define HFC_GUIDE_MIN_NODES 48
#define HFC_GUIDE_MAX_DEGREE 8

/* The phase envelope at an even number of nodes, symmetric in lambda: from the cold end of the dew line
 * (lambda < 0) through the critical point to the cold end of the bubble line. Each entry is a polynomial of
 * the given total degree in the composition; degree 0 is one fixed composition. */
typedef struct {
    const double *rows; /* [node][polynomial term][column] */
    int nodes, degree;
} hfc_guide;

#endif
