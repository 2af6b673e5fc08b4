/* The guide: the phase envelope, traced in advance by setup/tracing.c. Every iteration starts from it. */
#ifndef HFC_FLASH_GUIDE_H
#define HFC_FLASH_GUIDE_H

#include "../codes.h"

/* A row of the guide has these columns, in molar units. The first six have the codes of their variables. */
enum {
    HFC_GUIDE_T = HFC_T,
    HFC_GUIDE_LN_P = HFC_P,
    HFC_GUIDE_LN_RHO = HFC_RHO,
    HFC_GUIDE_H = HFC_H,
    HFC_GUIDE_S = HFC_S, /* This leaves out the ideal entropy of mixing. */
    HFC_GUIDE_U = HFC_U,
    HFC_GUIDE_LAMBDA,      /* Lambda is ln(the bulk phase's density over the incipient phase's). */
    HFC_GUIDE_MARGIN,      /* Nearer than this to the envelope, the guide alone does not decide the phase. */
    HFC_GUIDE_LN_K,        /* For each component, this is ln(its incipient fraction over its bulk fraction). */
    HFC_GUIDE_COLUMNS = 16 /* The row is padded to whole vectors. */
};

/* A guide over composition has few components, so it stores only so many columns. */
#define HFC_MIXTURE_COLUMNS 12

#define HFC_GUIDE_MAX_DEGREE 8

/* Every guide reaches at least the first position, and bridges no more than the second. It has no more than so many
 * nodes to each position. */
#define HFC_GUIDE_LEAST_END 32
#define HFC_WIDEST_GAP 20
#define HFC_MOST_NODES_PER_POSITION 3

/* The solver may still refuse a state whose tie-line lies within so many positions of a gap. */
#define HFC_BESIDE_GAP 2

/* No guide reaches beyond this position, where lambda is 47. Propane, whose triple point is the lowest in pressure of
 * any refrigerant's, needs a lambda of 25. */
#define HFC_GUIDE_LAST_END 72
#define HFC_MOST_NODES (2 * HFC_GUIDE_LAST_END * HFC_MOST_NODES_PER_POSITION)

/* Tracing the guide of one composition needs room for so many doubles. */
#define HFC_GUIDE_ROOM (HFC_MOST_NODES * HFC_GUIDE_COLUMNS)

/* What the solver needs to know of an envelope's shape. setup/zones.c measures it on the traced nodes, and for a
 * guide over composition it holds at every composition. flash.h explains positions. */
typedef struct {
    /* An envelope that turns sharply beside its critical point has more than one node to each position. The second
     * number is that of the nodes that are solved afresh to sharpen a guide over composition. Both are odd. */
    int nodes_per_position, sharp_nodes_per_position;

    /* Within this distance of the critical point, rounding spoils Newton's method, and the guide itself is the answer.
     */
    double critical;

    /* A level within this of the critical one, in the guide's scale, counts as it. That covers the nodes' rounding. */
    double slack;

    /* Within this distance, the envelope of a few blends folds over, and the guide only bridges it. A state that lies
     * within the guide's margin of that part is refused, unless a guide over composition can be sharpened there. For
     * all other blends the distance is 0. */
    double unresolved;

    /* Within these distances, T or p may still rise along the bubble line or the dew line. Beyond them, both fall. The
     * top zone holds every level from the lower of its two ends up. */
    double top[2];

    /* Down the dew line, h, s and u rise up to this distance, which lies below the top zone. */
    double lever;

    /* In the guide's scale, no point of the envelope is higher than the critical point by this much in T, or in p. */
    double rise[2];

    /* At a temperature of the top zone, no dew point is lower than the critical point by this much in ln p. */
    double fall;

    /* No liquid within the solver's limits is denser than the guide's coldest by more than this, in ln rho. */
    double compression;
} hfc_zones;

/* The envelope has an even number of nodes, symmetric in lambda. They run from the cold end of the dew line, where
 * lambda < 0, through the critical point to the cold end of the bubble line. Each entry is a polynomial of the given
 * total degree in the composition, and degree 0 is one fixed composition. */
typedef struct {
    const double *rows; /* Its indices are [node][polynomial term][column]. */
    int nodes, degree;
    hfc_zones zones;
} hfc_guide;

/* Two phases in equilibrium have these unknowns, which split_equations.c explains. */
enum { HFC_LN_T, HFC_LN_LIQUID, HFC_LN_VAPOR, HFC_BETA, HFC_LN_K, HFC_UNKNOWNS = HFC_LN_K + HFC_MAX_COMPONENTS };

#endif
