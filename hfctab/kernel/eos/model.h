/* The coefficients of the equation of state, as setup/model.c lays them out. Units are molar SI. */
#ifndef HFC_MODEL_H
#define HFC_MODEL_H

#include "../codes.h"

#define HFC_MAX_PAIRS (HFC_MAX_COMPONENTS * (HFC_MAX_COMPONENTS - 1) / 2)

/* A model has one residual function for each component, and then one for each pair of components. */
#define HFC_MAX_FUNCTIONS (HFC_MAX_COMPONENTS + HFC_MAX_PAIRS)

/* Terms come in groups of this size, padded with terms that are zero. */
#define HFC_GROUP 4

/* All components and pairs together have room for so many terms of each kind. Arrays of a power of two
 * would compete for the same lines of the cache. */
#define HFC_MAX_TERMS 232
#define HFC_MAX_GAUSSIANS 64
#define HFC_MAX_NONANALYTIC 8
#define HFC_MAX_IDEAL_TERMS 48

/* A fluid's name takes up to this many bytes, with the zero that ends it. */
#define HFC_NAME_SIZE 48

/* The exponent l of a term is a whole number up to this. */
#define HFC_MAX_L 6

/* The place of the pair of the components i < j among all pairs, whose order is (0, 1), (0, 2), (1, 2), (0, 3)... */
static inline int hfc_pair_index(int i, int j) { return j * (j - 1) / 2 + i; }

/* A reducing function, Eq. (1) or (2) of eos.h, in the form that the kernel evaluates:
 *
 *     sum_i x_i pure_i + sum_{i<j} x_i x_j (pair_ij + skew_ij w_ij),    w_ij = beta^2 x_i / (beta^2 x_i + x_j)
 *
 * A pair whose beta is 1 has no skew. */
typedef struct {
    double pure[HFC_MAX_COMPONENTS];
    double pair[HFC_MAX_PAIRS], skew[HFC_MAX_PAIRS], beta_squared[HFC_MAX_PAIRS];
} hfc_reducing;

/* Of the terms of Eq. (8), component i has those from first[i] up to first[i + 1]. */
typedef struct {
    int first[HFC_MAX_COMPONENTS + 1];
    double n[HFC_MAX_GAUSSIANS], d[HFC_MAX_GAUSSIANS], t[HFC_MAX_GAUSSIANS];
    double eta[HFC_MAX_GAUSSIANS], epsilon[HFC_MAX_GAUSSIANS], beta[HFC_MAX_GAUSSIANS], gamma[HFC_MAX_GAUSSIANS];
} hfc_gaussians;

/* A term of Eq. (9) names the component to which it belongs. */
typedef struct {
    int component;
    double n, a, b, beta, A, B, C, D;
} hfc_nonanalytic;

typedef struct {
    double T_min, T_max, p_max;
} hfc_limits;

typedef struct {
    int count; /* It has so many components. */
    double gas_constant;
    hfc_limits limits;    /* The solver refuses a state beyond these. */
    hfc_limits published; /* A state beyond these is extrapolated. */
    double molar_mass[HFC_MAX_COMPONENTS];
    double largest_mass_fraction[HFC_MAX_COMPONENTS]; /* A point that brings more of a component is refused. */

    hfc_reducing T_reducing, v_reducing;
    int has_skew; /* This says whether any pair of either function has a skew. */

    /* The residual terms are those of Eq. (4) in eos.h. Function f has the terms from first[f] up to first[f + 1]. */
    int first[HFC_MAX_FUNCTIONS + 1];
    double n[HFC_MAX_TERMS], d[HFC_MAX_TERMS], t[HFC_MAX_TERMS], l[HFC_MAX_TERMS], m[HFC_MAX_TERMS];
    int highest_l;

    /* A component may have one group of terms whose m is not 0, and one group of the vanishing terms of Eq. (5). These
     * are the first terms of those groups, or -1. */
    int tau_decay_group[HFC_MAX_COMPONENTS];
    int vanishing_group[HFC_MAX_COMPONENTS];

    hfc_gaussians gaussians;
    int nonanalytic_count;
    hfc_nonanalytic nonanalytic[HFC_MAX_NONANALYTIC];

    /* The ideal gas is Eq. (6). Component i has the slots from first_ideal[i] up to first_ideal[i + 1], and each slot
     * holds one power term and one Planck term. */
    int first_ideal[HFC_MAX_COMPONENTS + 1];
    double c0[HFC_MAX_COMPONENTS], e1[HFC_MAX_COMPONENTS], e2[HFC_MAX_COMPONENTS];
    double power_c[HFC_MAX_IDEAL_TERMS], power_t[HFC_MAX_IDEAL_TERMS];
    double planck_a[HFC_MAX_IDEAL_TERMS], planck_b[HFC_MAX_IDEAL_TERMS];

    /* Only messages need the rest. */
    char component[HFC_MAX_COMPONENTS][HFC_NAME_SIZE];
    int overreaches; /* Whether it solves a table's nodes, the outermost of which may lie where a query is refused. */
    int starts_at_triple_point; /* Whether the lowest temperature is the highest triple point of the components. */
} hfc_model;

/* A residual Helmholtz energy over RT, a, and its scaled derivatives. D is delta da/d(delta), and U is tau da/d(tau).
 * DD, DU and UU are the second derivatives times delta^2, delta tau and tau^2. */
typedef struct {
    double a, D, U, DD, DU, UU;
} hfc_residual;

/* An ideal gas's u / RT, its s / R at 1000 mol/m3, and its cv / R. */
typedef struct {
    double u, s, cv;
} hfc_ideal;

/* A model with a composition and the conventions in which a caller wants its answers. */
typedef struct {
    const hfc_model *model;
    double z[HFC_MAX_COMPONENTS]; /* These mole fractions hold unless each point brings its own. */
    int mass_basis;               /* This says whether the fractions that go in and come out are by mass. */
    int has_transport;            /* Without transport coefficients, the transport properties are NaN. */
    double h_shift, s_shift;      /* The reference state adds these, per kilogram, to the model's own h and s. */
} hfc_substance;

#endif
