/* The coefficients of the transport model, in molar SI units. The names of the members are also the keys in the data
 * files. model.c and surface_tension.c have the formulas that use them. */
#ifndef HFC_TRANSPORT_COEFFICIENTS_H
#define HFC_TRANSPORT_COEFFICIENTS_H

#include "../eos/model.h"

#define HFC_TENSION_TERMS 3
#define HFC_MAX_TERNARIES (HFC_MAX_PAIRS * (HFC_MAX_COMPONENTS - 2) / 3)

typedef struct {
    double molar_mass;
    double collision[2];       /* Lennard-Jones's eps/kB is in K, and sigma in m. */
    double eucken[2];          /* Eucken's factor is f0 exp(f1 (1 - 300 K/T)). */
    double gas_viscosity[3];   /* model.c calls them c_k. */
    double dense_viscosity[5]; /* model.c calls them a_k. */
    double conductivity[6];    /* model.c calls them b_k. */
    double critical_T, critical_p, critical_rho;
    double reference_T; /* The critical enhancement has died out at this temperature. */
    double xi0, gamma;  /* The correlation length and the susceptibility have these amplitudes. */
    double cutoff;      /* The enhancement is cut off at this wave number, qD. */
    double surface_tension[2 * HFC_TENSION_TERMS]; /* Each term has an amplitude A, and then an exponent n. */
} hfc_fluid_transport;

typedef struct {
    /* The first term is the logarithm of a factor on the dilute gas, and the next two give that on the residual part.
     * The conductivity's fourth is on the critical enhancement. */
    double viscosity[3], conductivity[4];

    /* A blend's critical temperature has these terms in x_i x_j (x_i - x_j)^k. */
    double critical_T[3];
} hfc_pair_transport;

typedef struct {
    hfc_fluid_transport fluid[HFC_MAX_COMPONENTS];
    hfc_pair_transport pair[HFC_MAX_PAIRS];

    /* A blend's critical temperature has these terms in x_i x_j x_k. They come in the order (0, 1, 2), (0, 1, 3),
     * (0, 2, 3), (1, 2, 3), (0, 1, 4)... */
    double ternary_critical_T[HFC_MAX_TERNARIES];
} hfc_transport_model;

#endif
