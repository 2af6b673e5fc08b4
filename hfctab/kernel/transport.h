/* Viscosity, thermal conductivity and surface tension of up to three components, in molar SI units. */
#ifndef HFC_TRANSPORT_H
#define HFC_TRANSPORT_H

/* hfctab/_transport.py writes the image of this struct: keep the two in the same order.
 * The first index is the component, or for `pair_` members the pair: (0, 1), (0, 2), (1, 2). */
typedef struct {
    double molar_mass[3];               /* kg/mol */
    double collision[3][2];             /* Lennard-Jones eps/kB in K, and sigma in m */
    double eucken[3][2];                /* f0 and f1 of the internal-energy factor f0 exp(f1 (1 - 300 K/T)) */
    double gas_viscosity[3][3];         /* c_k */
    double dense_viscosity[3][5];       /* a_k */
    double conductivity[3][6];          /* b_k */
    double critical_T[3];               /* K */
    double critical_p[3];               /* Pa */
    double critical_rho[3];             /* mol/m3 */
    double reference_T[3];              /* K; the critical enhancement has died out here */
    double xi0[3];                      /* amplitude of the correlation length, m */
    double gamma[3];                    /* amplitude of the susceptibility */
    double cutoff[3];                   /* wave number qD, 1/m */
    double surface_tension[3][2];       /* A in N/m, and n */
    double pair_viscosity[3][3];        /* logarithmic factors: dilute gas, then two for the residual part */
    double pair_conductivity[3][4];     /* the same, then one for the critical enhancement */
    double pair_critical_T[3][3];       /* K, of x_i x_j (x_i - x_j)^k for k = 0, 1, 2 */
    double ternary_critical_T;          /* K, of x_0 x_1 x_2 */
} hfc_transport_model;

/* One homogeneous phase, as the equation of state describes it. */
typedef struct {
    int count;                /* components, 1 to 3 */
    double T;                 /* K */
    double rho;               /* mol/m3 */
    double x[3];              /* mole fractions; zeros are allowed */
    double s_plus;            /* -s_residual/R */
    double cv, cp;            /* J/(mol K) */
    double cp_ideal[3];       /* of each component, J/(mol K) */
    double drho_dp;           /* isothermal, mol/(m3 Pa) */
    double drho_dp_reference; /* the same at hfc_transport_reference_temperature and the same rho */
} hfc_transport_input;

#endif
