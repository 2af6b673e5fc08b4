/* Bridging the middle of an envelope, and measuring its margins and its shape. */
#include "shape.h"

#include "solver.h"

/* Interpolating between six nodes misses by 5/1024 of their sixth difference in the middle interval, and by five times
 * as much in the end ones. */
#define ERROR_PER_SIXTH_DIFFERENCE 0.025

/* An envelope whose margin exceeds this is about to fold over. */
#define FOLDING_MARGIN 0.02

/* Where the slope of ln T in ln rho is smaller than this, the envelope counts as level. */
#define LEVEL_SLOPE 2e-3

#define MOST_FEET 3

OFFERED void bridge_middle(envelope_nodes *nodes, int bridged, const int *feet, int foot_count) {
    const int middle = nodes->count / 2;
    int known[2 * MOST_FEET];
    for (int k = 0; k < foot_count; k++) {
        known[2 * k] = middle + bridged + feet[k];
        known[2 * k + 1] = middle - 1 - bridged - feet[k];
    }
    for (int node = middle - bridged; node < middle + bridged; node++) {
        envelope_row sum = {{0}};
        for (int own = 0; own < 2 * foot_count; own++) {
            double lagrange_weight = 1;
            for (int other = 0; other < 2 * foot_count; other++)
                if (other != own) lagrange_weight *= (double)(node - known[other]) / (known[own] - known[other]);
            for (int c = 0; c < HFC_GUIDE_COLUMNS; c++)
                sum.column[c] += lagrange_weight * nodes->rows[known[own]].column[c];
        }
        nodes->rows[node] = sum;
    }
}

OFFERED void bridge_innermost(envelope_nodes *nodes) {
    static const int next_three[MOST_FEET] = {0, 1, 2};
    bridge_middle(nodes, 1, next_three, MOST_FEET);
}

/* The worst error of any state variable at a node, in the guide's scale. */
static double error_at_node(const hfc_model *model, const envelope_nodes *nodes, const envelope_row *misfit, int node) {
    static const double binomials[STENCIL + 1] = {1, -6, 15, -20, 15, -6, 1};
    const envelope_row *first = nodes->rows + (int)clamp(node - STENCIL / 2, 0, nodes->count - STENCIL - 1);
    double worst = 0;
    for (int v = HFC_T; v <= HFC_U; v++) {
        double difference = 0;
        for (int k = 0; k <= STENCIL; k++) difference += binomials[k] * first[k].column[v];
        const double error = ERROR_PER_SIXTH_DIFFERENCE * fabs(difference) + (misfit ? misfit[node].column[v] : 0);
        worst = at_least(error / guide_scale(model, v, &nodes->rows[node]), worst);
    }
    return worst;
}

/* A margin is a multiple of the worst error over a whole stencil. The factor is 5 far from the critical point. Near it,
 * a small error in T or p is a large one in rho, so the factor grows as 10 / lambda, up to 55. */
OFFERED void set_margins(const hfc_model *model, envelope_nodes *nodes, const envelope_row *misfit) {
    double error[HFC_MOST_NODES];
    for (int node = 0; node < nodes->count; node++) error[node] = error_at_node(model, nodes, misfit, node);
    for (int node = 0; node < nodes->count; node++) {
        double worst = 0;
        for (int other = node - STENCIL / 2; other <= node + STENCIL / 2; other++)
            if (other >= 0 && other < nodes->count) worst = at_least(error[other], worst);
        double *row = nodes->rows[node].column;
        row[HFC_GUIDE_MARGIN] = LEAST_MARGIN + worst * (5 + 10 / at_least(fabs(row[HFC_GUIDE_LAMBDA]), 0.2));
    }
}

/* 1, 0 or -1, as T rises, stays level or falls over the density between a node and the one before it. */
static int trend_before(const envelope_row *row) {
    const double *here = row[0].column, *before = row[-1].column;
    const double slope =
        log(here[HFC_GUIDE_T] / before[HFC_GUIDE_T]) / (here[HFC_GUIDE_LN_RHO] - before[HFC_GUIDE_LN_RHO]);
    return (slope > LEVEL_SLOPE) - (slope < -LEVEL_SLOPE);
}

/* The density rises from the dew line to the bubble line, and h, s and u fall from the top down the bubble line. T
 * rises, levels off and falls only once. */
static int has_one_hump(const envelope_nodes *nodes) {
    for (int node = 1; node < nodes->count; node++) {
        const envelope_row *row = &nodes->rows[node];
        if (!(row[0].column[HFC_GUIDE_LN_RHO] > row[-1].column[HFC_GUIDE_LN_RHO])) return 0;
        if (node > 1 && trend_before(row) > trend_before(row - 1)) return 0;
        if (position_of_node(nodes, node - 1) <= -nodes->gap - 1) continue;
        for (int v = HFC_H; v <= HFC_U; v++)
            if (!(row[0].column[v] < row[-1].column[v])) return 0;
    }
    return 1;
}

OFFERED int has_plain_shape(const envelope_nodes *nodes, double from) {
    for (int node = 0; node < nodes->count; node++) {
        const double margin = nodes->rows[node].column[HFC_GUIDE_MARGIN];
        if (fabs(position_of_node(nodes, node)) > from && !(margin < FOLDING_MARGIN)) return 0;
    }
    return has_one_hump(nodes);
}
