/* The catalogue: what hfctab/data/ says of the fluids, their pairs and the named blends. Units are molar SI.
 *
 * The build writes it as C, from the members that hfctab/_eos/catalog_members.py lists. Python can also hand the kernel
 * another one, such as the model that a table file holds. docs/development.md describes the data files. */
#ifndef HFC_SETUP_CATALOG_H
#define HFC_SETUP_CATALOG_H

#include "../transport/coefficients.h"

/* A citation or a reason takes up to this many bytes. */
#define HFC_SENTENCE_SIZE 320

/* Eq. (4) of eos/eos.h, or Eq. (5) with d = 0 and l = 2. */
typedef struct {
    double n, d, t, l, m;
} hfc_term;

/* Eq. (8). */
typedef struct {
    double n, d, t, eta, epsilon, beta, gamma;
} hfc_gaussian;

typedef struct {
    char name[HFC_NAME_SIZE], source[HFC_SENTENCE_SIZE];
    char aliases[8][HFC_NAME_SIZE]; /* Those that are not used are empty. */
    double molar_mass, gas_constant, T_reducing, rho_reducing;
    double largest_mass_fraction; /* No blend may hold more of the fluid. */
    hfc_limits limits;            /* The equation is published for this range, which starts at the triple point. */

    /* The ideal gas is Eq. (6). A power term has a c and a t, and a Planck term an a and a b. */
    double c0, e1, e2;
    int power_count, planck_count;
    double power[16][2], planck[16][2];

    int plain_count, double_exponential_count, vanishing_count, gaussian_count, nonanalytic_count;
    hfc_term plain[64], double_exponential[HFC_GROUP], vanishing[HFC_GROUP];
    hfc_gaussian gaussian[16];
    hfc_nonanalytic nonanalytic[4];

    int has_transport;
    hfc_fluid_transport transport;
} hfc_fluid_record;

typedef struct {
    char components[2][HFC_NAME_SIZE], source[HFC_SENTENCE_SIZE];
    char refusal[HFC_SENTENCE_SIZE]; /* It says why no blend may hold the pair, and is empty if one may. */
    int is_estimate;
    double p_max; /* A blend that holds the pair is refused above this pressure. */

    /* The pair has either the constants of Eqs. (1) and (2), or the parameters of Eq. (7) with i for its first fluid.
     */
    int has_constant_terms;
    double zeta, xi;
    double beta_T, gamma_T, beta_v, gamma_v;

    double F;
    int excess_count;
    hfc_term excess[16];

    int has_transport;
    hfc_pair_transport transport;
} hfc_pair_record;

/* A term of the critical temperature that the surface tension uses. */
typedef struct {
    char components[3][HFC_NAME_SIZE];
    double critical_T;
} hfc_ternary_record;

typedef struct {
    char name[HFC_NAME_SIZE];
    int count;
    char components[HFC_MAX_COMPONENTS][HFC_NAME_SIZE];
    double mass_fractions[HFC_MAX_COMPONENTS];
} hfc_blend_record;

/* What every blend shares. */
typedef struct {
    double gas_constant;
    hfc_limits limits;
} hfc_mixing_record;

typedef struct {
    const hfc_fluid_record *fluids;
    const hfc_pair_record *pairs;
    const hfc_ternary_record *ternaries;
    const hfc_blend_record *blends;
    int fluid_count, pair_count, ternary_count, blend_count;
    hfc_mixing_record mixing;
} hfc_catalog;

/* The build writes these three. The digest is that of the data files from which it has written the catalogue. */
extern const hfc_catalog hfc_built_catalog;
extern const char hfc_built_digest[], hfc_version[];

#endif
