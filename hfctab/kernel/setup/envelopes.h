/* What the files that make a guide share among themselves. */
#ifndef HFC_SETUP_ENVELOPES_H
#define HFC_SETUP_ENVELOPES_H

#include "../flash/shape.h"
#include "setup.h"

/* The envelopes of some compositions, which all have the same nodes. */
typedef struct {
    const hfc_model *model;
    int count;
    const double *z; /* Each composition has HFC_MAX_COMPONENTS mole fractions. */
    double *room;    /* Each has HFC_GUIDE_ROOM doubles, whose middle is its critical point. */
    int per_position, gap;
    int per_line; /* The bubble line has so many nodes, and so has the dew line. */
} envelopes;

INLINE const double *fractions_among(const envelopes *all, int which) { return all->z + which * HFC_MAX_COMPONENTS; }

/* Nodes are numbered from the critical point: 0 is the first bubble point, and -1 the first dew point. */
INLINE envelope_row *node_among(const envelopes *all, int which, int node) {
    return (envelope_row *)(all->room + (size_t)which * HFC_GUIDE_ROOM) + HFC_MOST_NODES / 2 + node;
}

INLINE envelope_nodes nodes_among(const envelopes *all, int which) {
    return (envelope_nodes){node_among(all, which, -all->per_line), 2 * all->per_line, all->per_position, all->gap};
}

/* tracing.c solves the nodes out to where every envelope is colder than the limit, and sets `per_line`. It returns
 * whether it could. */
OFFERED int trace_envelopes(envelopes *all);

/* zones.c */

/* The margin of the bridged nodes, or 0 if there are none. */
OFFERED double margin_of_gap(const envelope_nodes *nodes);

/* Measures the zones that hold for every envelope. Returns 0 if one leans further than the solver allows for. */
OFFERED int measure_zones(const envelopes *all, int sharp_nodes_per_position, hfc_zones *zones);

#endif
