/* What the files of the module flash share among themselves.
 *
 * Of a state's two conditions, the level picks the tie-line and the lever picks the place along it. The level is T or
 * p, or h, s or u at a fixed density. The lever is rho, h, s, u or q, or p beside a level of T. */
#ifndef HFC_SOLVER_H
#define HFC_SOLVER_H

#include "flash.h"
#include "shape.h"

/* This near to the envelope, in the guide's scale, a state is the saturated one. */
#define ON_BOUNDARY 2e-11

/* A saturation pressure's logarithm has this much rounding. Over the glide in ln p, it is how well p and T fix beta.
 */
#define LN_P_ROUNDING 1e-13

/* Near the critical point, rounding alone moves both densities of a split by up to the first number over lambda^3. An
 * equation of state whose terms cancel, or whose critical isotherm is very flat, has up to so many times more. */
#define DENSITY_ROUNDING 1e-12
#define MOST_ROUNDING_FACTOR 300

/* A root whose liquid differs from its start by more than this, in ln rho, may lie on a false loop. */
#define FARTHEST_LIQUID 0.15

/* An iterate whose pressure is this many times the highest allowed cannot lead back to a state within the limits. */
#define CLEARLY_BEYOND 1.01

/* A search that is safeguarded by a bracket ends after this many steps at the latest. */
#define MOST_BRACKET_STEPS 100

/* guide.c */

/* Whether the guide was traced for this very composition, and so is precise in the critical region too. */
INLINE int is_of_one_composition(const envelope *curve) { return curve->terms == 1; }

/* Whether a distance from the critical point is so near to a gap that a failure of Newton's method is the fold's. */
INLINE int is_beside_gap(const envelope *curve, double distance) {
    return curve->unresolved > 0 && distance < curve->unresolved + HFC_BESIDE_GAP;
}

/* The position out to which the traced bubble line may be metastable. It is 0 for an envelope without a gap. */
OFFERED double end_of_fold(const envelope *curve);

/* A column's value at the node whose position is given: 0.5, 1.5 and so on, or their negatives. */
OFFERED_INLINE double node_value(const envelope *curve, double position, int column);

/* Sets only two columns of that row, which is quicker. Only the second may be the margin. */
OFFERED_INLINE void two_columns_at(const envelope *curve, double position, int first, int second, envelope_row *row);

/* Finds where a column has a value, between two nodes between which it is monotonic. Returns whether it does. */
OFFERED int envelope_find(const envelope *curve, int column, double value, double from, double to, double *position);

/* The size of a change of 1 in the guide's scale. */
OFFERED double guide_scale(const hfc_model *model, int variable, const envelope_row *row);

/* split_equations.c */

/* A quantity and its gradient in the unknowns of a split. The slots of the components that a blend lacks are not set.
 */
typedef struct {
    double value;
    double slope[HFC_UNKNOWNS];
} quantity;

typedef struct {
    quantity variable[HFC_VARIABLE_COUNT];    /* They describe the whole, with the molar volume in the slot of rho. */
    quantity balance[HFC_MAX_COMPONENTS + 2]; /* The left sides of Eqs. (S1), (S2) and (S3) stand here in turn. */
    int is_unstable;                          /* This says whether a phase's pressure falls as its density rises. */
} split_equations;

/* The mole fractions of both phases, which sum to 1 only at the solution, and the slopes of their logarithms. */
typedef struct {
    double x[2][HFC_MAX_COMPONENTS];
    double denominator[HFC_MAX_COMPONENTS]; /* Each is 1 + beta (K_i - 1). */
    double by_beta[HFC_MAX_COMPONENTS];
    double by_ln_K[2][HFC_MAX_COMPONENTS];
} partition;

/* Each returns 0 if the unknowns give a negative fraction. */
OFFERED int partition_of(const composition *mix, const double *unknowns, partition *parts);
OFFERED int evaluate_split(const composition *mix, const double *unknowns, split_equations *out);

OFFERED double fraction_sum(const composition *mix, const partition *parts, int side);

/* Gives one phase's composition, with its fractions normalised, and returns their sum: a factor on its density. */
OFFERED double normalised_phase(const composition *mix, const partition *parts, int side, composition *phase);

INLINE double density_ratio_of(const double *unknowns) { return unknowns[HFC_LN_LIQUID] - unknowns[HFC_LN_VAPOR]; }

/* split_solver.c */

/* Solves a split from the close start in `unknowns`, and gives its state variables. Returns whether it converged.
 * `beta_noise` is how well the conditions can fix beta, where that is worse than rounding. */
OFFERED int solve_split(const composition *mix, condition first, condition second, double beta_noise, double *unknowns,
                        double *variables);

/* Tries, in a few steps, to move a solved split to two other conditions. Its beta may end outside 0..1. */
OFFERED int attempt_split(const composition *mix, condition first, condition second, double beta_noise,
                          solution *split);

/* Gives each variable's slope along lambda at fixed beta, and along beta at fixed lambda. */
OFFERED int split_gradients(const composition *mix, const double *unknowns, double (*gradient)[2]);

/* walk.c. Each function returns whether it has arrived. */

/* Moves a solved split to two other conditions. If it fails, the split is the last one that it has reached. */
OFFERED int walk_split(const composition *mix, condition first, condition second, double beta_noise, solution *split);

/* Goes from a bubble point of the guide to a level and a lever, by way of a lambda and a beta that are near them. */
OFFERED int walk_from_bubble(const blend *fluid, envelope_row bubble, double lambda, double beta, condition level,
                             condition lever, double beta_noise, solution *out);

/* one_phase.c */

OFFERED phase_source exact_phases(void);

/* Finds the density at which an isotherm has a pressure or an entropy, from a start and between limits in ln rho. */
OFFERED int solve_density(const composition *mix, double T, condition wanted, double ln_rho, double low, double high,
                          double *variables);

/* Finds the temperature, from `coldest` up, at which an isochore meets a condition. */
OFFERED int solve_temperature(const composition *mix, double rho, condition wanted, double coldest, double *variables);

/* boundary.c */

#define PRECISE_ZONES 3

/* A row of the guide. Within PRECISE_ZONES times the critical zone, it meets the states of one phase exactly. */
OFFERED envelope_row boundary_at(const blend *fluid, double position);

/* Moves a row of the guide onto the true envelope while it holds one variable. `out` becomes that saturated state. */
OFFERED int polish_boundary(const blend *fluid, condition held, envelope_row *row, solution *out);

/* Whether a level, as the guide holds it, lies so high that it may meet the envelope within the top zone. */
OFFERED int is_in_top_zone(const blend *fluid, int variable, double level);

/* Gives the bubble and the dew point at a level below the top zone. Returns 0 if the guide does not reach so low. */
OFFERED int boundaries_at(const blend *fluid, int variable, double level, envelope_row *edges);

/* How far a search may go past a row into the dome, to allow for the guide's error. */
OFFERED double slack_of(const envelope_row *row);

/* The logarithm of a density that is higher than any within the solver's limits. */
OFFERED double highest_ln_density(const blend *fluid);

/* sharpen.c */

/* A guide is sharpened out to this position, or to so far beyond its gap. */
#define LEAST_SHARP_REACH 9
#define SHARP_BEYOND_GAP 4

/* A blend with a precise guide of its critical region, and the room for that guide's nodes. */
typedef struct {
    blend fluid;
    envelope_row rows[2 * (HFC_WIDEST_GAP + SHARP_BEYOND_GAP) * HFC_MOST_NODES_PER_POSITION];
} sharpened;

/* Makes such a blend from one whose guide is over composition, and returns a status. */
OFFERED int sharpen(const blend *fluid, sharpened *sharp);

/* tie_line.c explains these two structs. */

typedef struct {
    double of[HFC_U + 1];
} bulge;

typedef struct {
    envelope_row bubble, dew;
    double at_middle[HFC_VARIABLE_COUNT]; /* Each variable bulges by so much at this position. */
    int has_bulge;
} tie_line;

/* The vapour fraction at which the straight line between two rows meets a lever, clamped to the dome. */
OFFERED double lever_rule(condition lever, const envelope_row *bubble, const envelope_row *dew);

OFFERED bulge measure_bulge(const blend *fluid);

/* Wherever a function takes `precise`, that is a measured bulge, or NULL for the guide's own straight lines. */
OFFERED tie_line tie_line_at(const blend *fluid, const bulge *precise, double position);

/* The beta at which a tie-line meets a lever, and a variable's value at a beta. That of rho is the molar volume, and
 * that of p its logarithm. */
OFFERED double place_on_tie_line(const tie_line *line, condition lever);
OFFERED double value_on(const tie_line *line, int variable, double beta);

/* How far the tie-line at a position lies below a level, at the lever's place on it. That place goes into beta. */
OFFERED double depth_at(const blend *fluid, const bulge *precise, double position, int variable, double level,
                        condition lever, double *beta);

/* The position of the tie-line at a level, from `low` outward, or -1 if the guide does not reach so far. */
OFFERED double find_tie_line(const blend *fluid, const bulge *precise, int variable, double level, condition lever,
                             double low, double *beta);

/* A rough ln p of the state that has a level and a lever, from the guide alone. It must lie below the position `from`.
 */
OFFERED double rough_ln_pressure(const blend *fluid, condition level, condition lever, double from);

/* dome.c */

/* Solves a split that is known to exist, starting a fraction beta of the way from a bubble point to a dew point, and
 * refuses a false root. */
OFFERED int solve_between(const blend *fluid, const envelope_row *bubble, const envelope_row *dew, double beta,
                          condition level, condition lever, double beta_noise, solution *out);

/* Solves a state that is known to lie inside the dome, on a tie-line beyond the position `from`. Returns HFC_T_TOO_LOW
 * if the state lies below the guide's last node. */
OFFERED int search_dome(const blend *fluid, condition level, condition lever, double from, solution *out);

/* isochore.c, follow.c, level.c, quality.c and enthalpy_entropy.c solve the pairs. Each function returns a status. */

/* This result stands beside the statuses. */
enum { OUTSIDE_DOME = -1 };

/* Finds the point of the envelope that has the lever's value, from the position -reach to the end of the bubble line. A
 * state at a lower level is inside the dome, and is solved. Otherwise the result is OUTSIDE_DOME, and `edge` is that
 * point, or the nearer end if there is none. */
OFFERED int flash_below_envelope(const blend *fluid, condition level, condition lever, double reach, envelope_row *edge,
                                 solution *out);
OFFERED int flash_isochore(const blend *fluid, double rho, condition level, solution *out);

/* Follows an isobar or an isotherm through every phase to where a variable has a value, between limits in ln rho. */
OFFERED int follow_level(const blend *fluid, condition level, condition wanted, double ln_rho, double low, double high,
                         solution *out);
OFFERED int flash_pressure_temperature(const blend *fluid, double p, double T, solution *out);

/* The level is T or p, and the lever is h, s or u. */
OFFERED int flash_level(const blend *fluid, condition level, condition lever, solution *out);
OFFERED int flash_quality(const blend *fluid, condition level, double q, solution *out);
OFFERED int flash_enthalpy_entropy(const blend *fluid, double h, double s, solution *out);

#endif
