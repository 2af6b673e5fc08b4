/* Judging the nodes of a phase envelope once they are solved. Tracing a whole guide and sharpening the top of one both
 * end with these steps, which shape.c holds. */
#ifndef HFC_FLASH_SHAPE_H
#define HFC_FLASH_SHAPE_H

#include "flash.h"

/* The guide is interpolated between this many nodes. */
#define STENCIL 6

/* No guide has a smaller margin than this. */
#define LEAST_MARGIN 1e-5

/* The nodes of one composition, from the cold end of its dew line to the cold end of its bubble line. */
typedef struct {
    envelope_row *rows;
    int count, per_position;
    int gap; /* Within this distance of the critical point, the nodes are bridged and not solved. */
} envelope_nodes;

INLINE double position_of_node(const envelope_nodes *nodes, int node) {
    return (node - 0.5 * (nodes->count - 1)) / nodes->per_position;
}

/* Replaces the `bridged` innermost nodes of each line by a polynomial. It goes through the nodes that lie so many
 * `feet` beyond those, on both lines. */
OFFERED void bridge_middle(envelope_nodes *nodes, int bridged, const int *feet, int foot_count);

/* With several nodes to each position, rounding spoils the innermost two of a blend, so they are bridged. */
OFFERED void bridge_innermost(envelope_nodes *nodes);

/* Writes each node's margin. `misfit` is NULL, or has an error of each row's own, beside that of interpolating. */
OFFERED void set_margins(const hfc_model *model, envelope_nodes *nodes, const envelope_row *misfit);

/* Whether the envelope has the one hump that the solver takes for granted, and is not about to fold over at any
 * position beyond `from`. Its margins must be set. */
OFFERED int has_plain_shape(const envelope_nodes *nodes, double from);

#endif
