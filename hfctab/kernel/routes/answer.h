/* What the files of the module routes share among themselves. An answer is one point that a mixture's table or the
 * exact solver has solved, with whatever its outputs have needed so far. */
#ifndef HFC_ANSWER_H
#define HFC_ANSWER_H

#include "../eos/saturated.h"
#include "../mixture/mixture.h"
#include "../transport/transport.h"
#include "routes.h"

/* One phase of an answer, in molar units. */
typedef struct {
    composition mix;
    phase_state state;
    double viscosity, conductivity;
    int is_ready, has_transport;
} phase_details;

/* The bubble or the dew point at an answer's pressure, in molar units. */
typedef struct {
    double T, h;
    int is_ready;
} saturated_point;

typedef struct {
    const hfc_fluid *fluid;
    hfc_pair inputs;
    blend of_point; /* Its envelope is set on first use, so read it through blend_of. */
    double moles_per_kg;
    solution solved;
    int status;
    int is_imposed; /* This says whether the phase was imposed, so that it may be metastable. */

    /* The rest is filled on first use. */
    int phase;
    phase_details sides[2]; /* A single phase is the first. */
    double gradient[HFC_VARIABLE_COUNT][2];
    saturated_point saturated[2];
    int has_envelope, has_gradient;
} answer;

/* answer.c converts units, and finds what the outputs need. */

OFFERED void begin_answer(const hfc_fluid *fluid, hfc_pair inputs, const double *z, answer *out);
OFFERED const blend *blend_of(answer *of);

/* Solves any state of the answer's composition exactly, and returns a status. */
OFFERED int flash_of(answer *of, condition first, condition second, solution *out);

/* These convert between the caller's mass-based units and reference state, and the solver's own. */
OFFERED_INLINE condition molar_condition(const answer *of, int variable, double value);
OFFERED_INLINE double variable_of(const answer *of, int variable);

OFFERED int phase_of(answer *of);
OFFERED double derivative_of(answer *of, int variable, int by, int held);

/* The liquid or the vapour of a split, or for side 0 the single phase of any other state. */
OFFERED phase_details *details_of(answer *of, int side);

/* The liquid or the vapour of any state, or NULL if it has none. */
OFFERED phase_details *named_phase(answer *of, int side);

/* The phase that is the whole state, or NULL inside the dome. */
OFFERED phase_details *whole_phase(answer *of);

/* Gives the residual functions of one of its phases, from the route that answered. */
OFFERED void residuals_of_side(const answer *of, const phase_details *phase, hfc_residual *functions);

/* Its T and h are NaN where the isobar meets no such point within the limits. */
OFFERED const saturated_point *saturated_point_of(answer *of, int side);

/* The relative error of the bubble and dew lines of a fluid's tables, or 0 if it has none. */
OFFERED double table_error(const hfc_fluid *fluid);

/* imposed.c */

/* Whether a state of some phase will do for an imposed one. A supercritical fluid is both liquid and vapour. */
INLINE int counts_as_phase(int phase, int side) { return phase == side || phase == HFC_SUPERCRITICAL; }

/* Takes an answer that holds the equilibrium at p and T, or has failed. Gives it the imposed phase, and its status. */
OFFERED void impose_phase(answer *out, double p, double T, int side);

/* answer_outputs.c */

OFFERED_INLINE double answer_output(answer *of, int output);

/* fallback.c */

/* Where one point's outputs go: side by side, or at one index of several arrays. */
typedef struct {
    double *together;
    double *const *arrays;
    size_t index;
} destination;

/* Answers a point that the fluid's own table has not, for the reason in its verdict, and returns its status. It writes
 * or recalls the next solution of `notes`, which may be NULL. */
OFFERED_NOINLINE int solve_point(const hfc_query *query, const double *inputs, int64_t verdict, hfc_notes *notes,
                                 destination to);

#endif
