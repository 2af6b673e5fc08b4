/* What a caller hands to the kernel: a fluid with all of its data, and a query on it. */
#ifndef HFC_QUERY_H
#define HFC_QUERY_H

#include "../eos/model.h"
#include "../flash/guide.h"
#include "../mixture/layout.h"
#include "../table/layout.h"
#include "../transport/coefficients.h"

#include <stddef.h>

typedef struct {
    hfc_substance substance;
    const hfc_transport_model *transport; /* A substance without transport coefficients has NULL. */
    hfc_guide guide;
    const hfc_table *table;                 /* Its own composition may have a table. */
    const hfc_mixture_table *mixture_table; /* Its components may have one for every composition. */
    int is_table_only;        /* This says whether a point that the fluid's own table rejects fails at once. */
    int variable_composition; /* Whether each point brings its own fractions. */

    /* If so, this traces the guide of one composition in HFC_GUIDE_ROOM doubles, and returns whether it could. */
    int (*trace_guide)(const hfc_model *model, const double *z, double *room, hfc_guide *guide);
} hfc_fluid;

/* A client lets a query have this many outputs, which is enough for all of them at once. */
#define HFC_MAX_OUTPUTS 320

typedef struct {
    const hfc_fluid *fluid;
    int pair;
    int output_count;
    const int *outputs; /* hfc_is_output must accept each code. */
    int imposed;        /* (p, T) alone may have HFC_IMPOSED plus HFC_LIQUID or HFC_VAPOR in place of 0. */
} hfc_query;

enum { HFC_IMPOSED = 1 };

/* The solution of a point that the fluid's own table has not answered, in the solver's units. */
typedef struct {
    double variable[HFC_VARIABLE_COUNT];
    double unknowns[HFC_UNKNOWNS];
    int8_t verdict, status, is_split;
    int8_t is_whole; /* A few solutions hold more than these members. They have 0 here, and are solved again. */
} hfc_solution;

/* Notes of what a query has solved. A later query on the same points, for other outputs, recalls them and solves
 * nothing. Each query moves the pointers past the notes that it has written or recalled. */
typedef struct {
    int is_recalled;
    hfc_place *places;       /* There is one for each point, if hfc_notes_places says so. */
    hfc_solution *solutions; /* There is one for each point that the fluid's own table has not answered. */
    const hfc_solution *end; /* The room for solutions, or those that were written, ends here. */
} hfc_notes;

/* Whether the notes of a query have places. (p, h) needs none, since it is a place itself. */
static inline int hfc_notes_places(const hfc_query *query) { return query->fluid->table && query->pair != HFC_P_H; }

/* The points of an array that failed, other than for a NaN input. */
typedef struct {
    size_t count;
    size_t first; /* The first that has failed has this index, and `status` is that point's too. */
    int status;
} hfc_failures;

/* The number of inputs of one point: its pair, and then its fractions if the composition varies. */
static inline int hfc_input_count(const hfc_fluid *fluid) {
    return 2 + (fluid->variable_composition ? fluid->substance.model->count : 0);
}

#endif
