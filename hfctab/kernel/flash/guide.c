/* Reading the guide: its rows between the nodes, and where a column has a value. */
#include "solver.h"

/* The secant method finds a position to this share of a node, in no more than so many steps. */
#define POSITION_TOLERANCE 1e-7
#define MOST_SECANT_STEPS 8

/* A position as a number of nodes from the first, and the reverse. */
INLINE double index_at(const envelope *curve, double position) {
    return position * curve->nodes_per_position + 0.5 * (curve->nodes - 1);
}

INLINE double position_at(const envelope *curve, double index) {
    const double from_middle = index - 0.5 * (curve->nodes - 1);
    return curve->nodes_per_position == 1 ? from_middle : from_middle / curve->nodes_per_position;
}

/* The polynomial's terms are a^i b^j with i + j <= degree, where a = 2 x_0 - 1 and b = 2 x_1 - 1. With fewer than three
 * components, j is 0. */
OFFERED void envelope_of(const hfc_guide *guide, const composition *mix, envelope *curve) {
    const double a = 2 * mix->x[0] - 1;
    const double b = 2 * mix->x[1] - 1;
    curve->rows = guide->rows;
    curve->nodes = guide->nodes;
    curve->zones = &guide->zones;
    curve->nodes_per_position = guide->zones.nodes_per_position;
    curve->end = position_at(curve, guide->nodes - 1);
    curve->unresolved = guide->zones.unresolved;
    curve->terms = 0;
    double a_power = 1;
    for (int i = 0; i <= guide->degree; i++) {
        const int highest_j = mix->count == 3 ? guide->degree - i : 0;
        double term = a_power;
        for (int j = 0; j <= highest_j; j++) {
            curve->basis[curve->terms] = term;
            curve->terms++;
            term *= b;
        }
        a_power *= a;
    }
}

INLINE const double *entries_of(const envelope *curve, int node) {
    const int per_node = is_of_one_composition(curve) ? HFC_GUIDE_COLUMNS : curve->terms * HFC_MIXTURE_COLUMNS;
    return curve->rows + (size_t)node * (size_t)per_node;
}

INLINE double node_entry(const envelope *curve, int node, int column) {
    const double *entry = entries_of(curve, node) + column;
    double sum = entry[0];
    for (int k = 1; k < curve->terms; k++) sum += curve->basis[k] * entry[k * HFC_MIXTURE_COLUMNS];
    return sum;
}

INLINE int node_at(const envelope *curve, double position) { return (int)(index_at(curve, position) + 0.5); }

OFFERED_INLINE double node_value(const envelope *curve, double position, int column) {
    return node_entry(curve, node_at(curve, position), column);
}

/* Gives Lagrange's weights at u for six nodes that lie at 0 to 5. Each is the product of the distances to the other
 * nodes, over the same product at its own node. */
INLINE void stencil_weights(double u, double *weight) {
    const double d[STENCIL] = {u, u - 1, u - 2, u - 3, u - 4, u - 5};
    const double d01 = d[0] * d[1];
    const double d23 = d[2] * d[3];
    const double d45 = d[4] * d[5];
    weight[0] = d[1] * d23 * d45 * (-1.0 / 120);
    weight[1] = d[0] * d23 * d45 * (1.0 / 24);
    weight[2] = d01 * d[3] * d45 * (-1.0 / 12);
    weight[3] = d01 * d[2] * d45 * (1.0 / 12);
    weight[4] = d01 * d23 * d[5] * (-1.0 / 24);
    weight[5] = d01 * d23 * d[4] * (1.0 / 120);
}

/* The first node of the stencil that has an index in its middle interval, as far as the guide's ends allow. */
static int stencil_start(const envelope *curve, double index) {
    const int nodes_before = STENCIL / 2 - 1;
    return (int)clamp(index - nodes_before, 0, curve->nodes - STENCIL);
}

/* A margin may change abruptly, and a polynomial would then swing below it. Only its first term is not 0. */
INLINE double margin_at(const envelope *curve, double index) {
    const int before = (int)clamp(index, 0, curve->nodes - 2);
    return at_least(entries_of(curve, before)[HFC_GUIDE_MARGIN], entries_of(curve, before + 1)[HFC_GUIDE_MARGIN]);
}

INLINE envelope_row interpolated_row(const envelope *curve, double position, int terms, int columns) {
    const double index = index_at(curve, position);
    const int start = stencil_start(curve, index);
    double weight[STENCIL];
    stencil_weights(index - start, weight);

    double sum[HFC_GUIDE_COLUMNS];
    for (int c = 0; c < columns; c++) sum[c] = 0;
    const double *entry = entries_of(curve, start);
    for (int node = 0; node < STENCIL; node++) {
        for (int k = 0; k < terms; k++) {
            const double factor = terms == 1 ? weight[node] : weight[node] * curve->basis[k];
            for (int c = 0; c < columns; c++) sum[c] += factor * entry[c];
            entry += columns;
        }
    }
    envelope_row row;
    for (int c = 0; c < HFC_GUIDE_COLUMNS; c++) row.column[c] = c < columns ? sum[c] : 0;

    row.column[HFC_GUIDE_MARGIN] = margin_at(curve, index);
    return row;
}

OFFERED envelope_row envelope_at(const envelope *curve, double position) {
    if (is_of_one_composition(curve)) return interpolated_row(curve, position, 1, HFC_GUIDE_COLUMNS);
    return interpolated_row(curve, position, curve->terms, HFC_MIXTURE_COLUMNS);
}

OFFERED_INLINE void two_columns_at(const envelope *curve, double position, int first, int second, envelope_row *row) {
    const double index = index_at(curve, position);
    const int start = stencil_start(curve, index);
    double weight[STENCIL];
    stencil_weights(index - start, weight);
    double of_first = 0, of_second = 0;
    for (int node = 0; node < STENCIL; node++) {
        of_first += weight[node] * node_entry(curve, start + node, first);
        of_second += weight[node] * node_entry(curve, start + node, second);
    }
    row->column[first] = of_first;
    row->column[second] = second == HFC_GUIDE_MARGIN ? margin_at(curve, index) : of_second;
}

OFFERED int envelope_find(const envelope *curve, int column, double value, double from, double to, double *position) {
    /* Bisection over the nodes finds the two neighbours that enclose the value. */
    int near = node_at(curve, from);
    int far = node_at(curve, to);
    double miss_near = node_entry(curve, near, column) - value;
    double miss_far = node_entry(curve, far, column) - value;
    if ((miss_near > 0) == (miss_far > 0)) return 0;
    while (far - near > 1 || near - far > 1) {
        const int middle = (near + far) / 2;
        const double miss = node_entry(curve, middle, column) - value;
        if ((miss > 0) == (miss_near > 0)) {
            near = middle;
            miss_near = miss;
        } else {
            far = middle;
            miss_far = miss;
        }
    }

    /* The secant method then finds the root u of the polynomial through the stencil around them. */
    const int start = stencil_start(curve, 0.5 * (near + far));
    double misses[STENCIL];
    for (int k = 0; k < STENCIL; k++) misses[k] = node_entry(curve, start + k, column) - value;
    double before = near - start;
    double miss_before = miss_near;
    double u = before + (far - near) * miss_near / (miss_near - miss_far);
    for (int step = 0; step < MOST_SECANT_STEPS && fabs(u - before) > POSITION_TOLERANCE; step++) {
        double weight[STENCIL];
        stencil_weights(u, weight);
        double miss = 0;
        for (int k = 0; k < STENCIL; k++) miss += weight[k] * misses[k];
        if (miss == miss_before) break;
        const double next = u - miss * (u - before) / (miss - miss_before);
        before = u;
        miss_before = miss;
        u = next;
    }
    *position = position_at(curve, u + start);
    return 1;
}

OFFERED double guide_value(int variable, double value) {
    return variable == HFC_P || variable == HFC_RHO ? log(value) : value;
}

/* A fold can be too narrow to show between two nodes, so it may reach the first of these many positions beyond the gap.
 * It may reach the second if the bubble line is still nearly level up to there. T then falls from one node to the next
 * by less than the given share of its next fall. */
#define FOLD_BEYOND_GAP 1.25
#define LEVEL_FOLD_BEYOND_GAP 2.5
#define LEAST_SHARE_OF_NEXT_FALL 0.5

OFFERED double end_of_fold(const envelope *curve) {
    if (curve->unresolved == 0) return 0;
    const double far_end = curve->unresolved + LEVEL_FOLD_BEYOND_GAP;
    const double T_before = node_value(curve, far_end - 1, HFC_GUIDE_T), T = node_value(curve, far_end, HFC_GUIDE_T);
    const int is_level = T_before - T < LEAST_SHARE_OF_NEXT_FALL * (T - node_value(curve, far_end + 1, HFC_GUIDE_T));
    return is_level ? far_end : curve->unresolved + FOLD_BEYOND_GAP;
}

/* The scales make all columns change at about the same rate along the envelope. A tenth of T, for example, changes the
 * saturation pressure by a factor of e. */
OFFERED double guide_scale(const hfc_model *model, int variable, const envelope_row *row) {
    const double T = row->column[HFC_GUIDE_T];
    if (variable == HFC_T) return T / 10;
    if (variable == HFC_S) return model->gas_constant;
    if (variable == HFC_H || variable == HFC_U) return model->gas_constant * T;
    return 1;
}

OFFERED double distance_from(const hfc_model *model, const envelope_row *row, int variable, double value) {
    return (value - row->column[variable]) / guide_scale(model, variable, row);
}

/* A row's own density is the bulk phase's, and lambda leads to the incipient phase's. Its ln K is that of the incipient
 * phase over the bulk phase, so at a dew point it has the opposite sign to the unknown ln(y / x). */
OFFERED void between_boundaries(const envelope_row *bubble, const envelope_row *dew, double beta, double *unknowns) {
    const double *b = bubble->column;
    const double *d = dew->column;
    const double alpha = 1 - beta;
    unknowns[HFC_LN_T] = log(alpha * b[HFC_GUIDE_T] + beta * d[HFC_GUIDE_T]);
    unknowns[HFC_LN_LIQUID] = alpha * b[HFC_GUIDE_LN_RHO] + beta * (d[HFC_GUIDE_LN_RHO] - d[HFC_GUIDE_LAMBDA]);
    unknowns[HFC_LN_VAPOR] = alpha * (b[HFC_GUIDE_LN_RHO] - b[HFC_GUIDE_LAMBDA]) + beta * d[HFC_GUIDE_LN_RHO];
    unknowns[HFC_BETA] = beta;
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++)
        unknowns[HFC_LN_K + i] = alpha * b[HFC_GUIDE_LN_K + i] - beta * d[HFC_GUIDE_LN_K + i];
}
