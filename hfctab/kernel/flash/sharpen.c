/* Sharpening a guide over composition: solving its nodes near the critical point afresh, for one blend.
 *
 * Each node keeps its lambda, which is the one quantity that fixes a point well beside the critical point. */
#include "solver.h"

/* Solves the nodes of one line from the outside in. Each start is moved as far as the node before it was. */
static int solve_line(const blend *fluid, int side, sharpened *sharp) {
    const envelope *curve = &sharp->fluid.curve;
    envelope_row moved = {{0}};
    const int solved = curve->nodes / 2 - (curve->nodes_per_position > 1);
    for (int inward = 0; inward < solved; inward++) {
        const int node = side == HFC_LIQUID ? curve->nodes - 1 - inward : inward;
        const envelope_row rough = envelope_at(&fluid->curve, (double)node / curve->nodes_per_position - curve->end);
        envelope_row *row = &sharp->rows[node];
        for (int c = 0; c < HFC_GUIDE_COLUMNS; c++) row->column[c] = rough.column[c] + moved.column[c];

        const condition ratio = {DENSITY_RATIO, fabs(rough.column[HFC_GUIDE_LAMBDA])};
        solution point;
        if (!polish_boundary(fluid, ratio, row, &point)) return 0;
        for (int c = 0; c < HFC_GUIDE_COLUMNS; c++) moved.column[c] = row->column[c] - rough.column[c];
    }
    return 1;
}

OFFERED int sharpen(const blend *fluid, sharpened *sharp) {
    const int has_gap = fluid->curve.unresolved > 0;
    const int reach = has_gap ? (int)fluid->curve.unresolved + SHARP_BEYOND_GAP : LEAST_SHARP_REACH;
    sharp->fluid = *fluid;
    envelope *curve = &sharp->fluid.curve;
    curve->rows = sharp->rows->column;
    curve->nodes_per_position = curve->zones->sharp_nodes_per_position;
    curve->nodes = 2 * reach * curve->nodes_per_position;
    curve->end = 0.5 * (curve->nodes - 1) / curve->nodes_per_position;
    curve->unresolved = 0;
    curve->terms = 1;
    curve->basis[0] = 1;
    if (!solve_line(fluid, HFC_LIQUID, sharp) || !solve_line(fluid, HFC_VAPOR, sharp)) return HFC_UNRESOLVED;

    envelope_nodes nodes = {.rows = sharp->rows, .count = curve->nodes, .per_position = curve->nodes_per_position};
    if (nodes.per_position > 1) bridge_innermost(&nodes);
    set_margins(fluid->mix.model, &nodes, NULL);
    return has_plain_shape(&nodes, 0) ? HFC_EXACT : HFC_UNRESOLVED;
}

/* As a function of its own, it spares every other state its stack. */
NOINLINE envelope_row sharp_critical_row(const blend *fluid, envelope_row rough) {
    sharpened sharp;
    return sharpen(fluid, &sharp) == HFC_EXACT ? envelope_at(&sharp.fluid.curve, 0) : rough;
}

OFFERED envelope_row critical_row_beside(const blend *fluid, const double *variables) {
    const envelope_row rough = envelope_at(&fluid->curve, 0);
    if (is_of_one_composition(&fluid->curve)) return rough;

    /* At the critical point, the guide's margin is over fifty times its measured error, unless it is that of a gap. */
    const double doubt = rough.column[HFC_GUIDE_MARGIN] / (fluid->curve.unresolved > 0 ? 1 : 25);
    double above[HFC_RHO + 1];
    for (int v = HFC_T; v <= HFC_RHO; v++)
        above[v] = distance_from(fluid->mix.model, &rough, v, guide_value(v, variables[v]));

    /* The temperature matters only at pressures that may be above the critical one, and the density only below that. */
    const int is_supercritical = above[HFC_T] >= doubt && above[HFC_P] >= doubt;
    const int is_in_doubt = fabs(above[HFC_P]) < doubt || (above[HFC_P] > 0 && fabs(above[HFC_T]) < doubt) ||
                            (!is_supercritical && fabs(above[HFC_RHO]) < doubt);
    return is_in_doubt ? sharp_critical_row(fluid, rough) : rough;
}
