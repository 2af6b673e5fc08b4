/* The kernel's data and entry points. C99; no heap, no I/O and no mutable globals.
 *
 * kernel.c is the one translation unit: it includes the other sources, whose functions are all static.
 * Inputs and outputs are in mass-based SI units. */
#ifndef HFC_KERNEL_H
#define HFC_KERNEL_H

#include <stddef.h>
#include <stdint.h>

#include "exact/model.h"
#include "mixture/surfaces.h"
#include "table/table.h"

/* Input pairs, in the order of hfctab._names.PAIRS. */
enum {
    HFC_P_H, HFC_P_T, HFC_P_S, HFC_P_Q, HFC_P_RHO, HFC_T_Q,
    HFC_T_RHO, HFC_T_S, HFC_RHO_U, HFC_RHO_H, HFC_H_S, HFC_PAIR_COUNT
};

/* Outputs, in the order of hfctab._names.OUTPUTS. The first seven also name state variables. */
enum {
    HFC_T, HFC_P, HFC_RHO, HFC_H, HFC_S, HFC_U, HFC_Q,
    HFC_G, HFC_Z, HFC_CV, HFC_CP, HFC_W, HFC_PHASE, HFC_SOURCE,
    HFC_VISCOSITY, HFC_CONDUCTIVITY, HFC_PRANDTL, HFC_SURFACE_TENSION,
    HFC_W_EQUILIBRIUM, HFC_EXPANSION, HFC_COMPRESSIBILITY, HFC_VOID_FRACTION,
    HFC_Q_EXTENDED, HFC_SUPERHEAT, HFC_SUBCOOLING,
    /* Of one phase: the liquid's value, then the vapour's. */
    HFC_RHO_OF_PHASE, HFC_H_OF_PHASE = HFC_RHO_OF_PHASE + 2, HFC_CP_OF_PHASE = HFC_H_OF_PHASE + 2,
    HFC_VISCOSITY_OF_PHASE = HFC_CP_OF_PHASE + 2, HFC_CONDUCTIVITY_OF_PHASE = HFC_VISCOSITY_OF_PHASE + 2,
    HFC_PRANDTL_OF_PHASE = HFC_CONDUCTIVITY_OF_PHASE + 2,
    HFC_X_OF_PHASE = HFC_PRANDTL_OF_PHASE + 2,                /* + 2 * component */
    HFC_FUGACITY = HFC_X_OF_PHASE + 2 * HFC_MAX_COMPONENTS,   /* + component */
    HFC_FIRST_DERIVATIVE = 64, HFC_OUTPUT_END = HFC_FIRST_DERIVATIVE + 512
};
#define HFC_VARIABLE_COUNT 7

/* The output da/db at constant c, for three distinct state variables. */
#define HFC_DERIVATIVE(a, b, c) (HFC_FIRST_DERIVATIVE + 64 * (a) + 8 * (b) + (c))

enum { HFC_NO_PHASE = -1, HFC_LIQUID, HFC_VAPOR, HFC_TWO_PHASE, HFC_SUPERCRITICAL };

/* The route that answered or, from HFC_FAILED on, why none did. */
enum {
    HFC_TABLE, HFC_EXACT, HFC_EXTRAPOLATED, HFC_FAILED,
    HFC_NAN_INPUT = HFC_FAILED, HFC_INFINITE_INPUT, HFC_T_TOO_LOW, HFC_T_TOO_HIGH, HFC_P_TOO_LOW, HFC_P_TOO_HIGH,
    HFC_RHO_TOO_LOW, HFC_BAD_QUALITY, HFC_ABOVE_CRITICAL, HFC_ON_SATURATION, HFC_BAD_COMPOSITION,
    HFC_NO_CONVERGENCE
};

typedef struct {
    const hfc_model *model;
    hfc_guide guide;
    const hfc_table *table;       /* of one composition, or NULL */
    const hfc_surfaces *surfaces; /* of every composition, or NULL */
    int variable_composition;     /* whether each point brings its own, in place of z */
    int mass_basis;               /* of the compositions that go in and come out */
    double z[HFC_MAX_COMPONENTS]; /* mole fractions */
    double h_shift, s_shift;      /* the reference state, added to the equation of state's own h and s */
} hfc_fluid;

typedef struct {
    const hfc_fluid *fluid;
    int pair, output_count;
    const int *outputs;
} hfc_query;

/* The points of an array that failed, other than for a NaN input. */
typedef struct {
    size_t count, first;
    int status; /* of the first */
} hfc_failures;

/* The unknowns of a phase split: ln T, ln rho of each phase, the vapour mole fraction and ln(y_i / x_i). */
enum { HFC_LN_T, HFC_LN_LIQUID, HFC_LN_VAPOR, HFC_BETA, HFC_LN_K, HFC_UNKNOWNS = HFC_LN_K + HFC_MAX_COMPONENTS };

/* The entry points, as compiled for one instruction set. */
typedef struct {
    /* inputs holds the pair, then the fractions if the composition is variable. Returns the status. */
    int (*point)(const hfc_query *, const double *inputs, double *outputs);
    /* The same for contiguous arrays. An output may be the very array of an input. */
    hfc_failures (*array)(const hfc_query *, size_t count, const double *const *inputs, double *const *outputs);
    /* For tracing: moves the unknowns to the envelope point with ln(rho_bulk / rho_incipient) = lambda and
     * writes its guide row. Returns whether Newton's method converged. */
    int (*envelope_point)(const hfc_model *, const double *z, double lambda, double *unknowns, double *row);
    /* For building: each residual function at (delta, tau), and each component's ideal-gas part at T. */
    void (*residuals)(const hfc_model *, double delta, double tau, hfc_residual *functions);
    void (*ideal_gas)(const hfc_model *, double T, hfc_ideal *components);
} hfc_kernel;

#endif
