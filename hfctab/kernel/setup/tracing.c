/* Tracing the phase envelope.
 *
 * The envelope is followed by continuation in lambda = ln(rho_bulk / rho_incipient). Unlike T or p, lambda is monotonic
 * along all of it, and the solution is smooth in it, also through the critical point (lambda = 0) and for azeotropes.
 * Each node solves the equations of flash/split_equations.c, with lambda given and beta = 0.
 *
 * There is one exception. A blend of R32 and R125 is critical some 3 % below its reducing temperature, and there the
 * equations of R744 and R1234yf have the false loops of their own domes. With a little of either, such a blend gets a
 * third phase beside its critical point, and its envelope folds over. It is then traced on both sides of a gap, which a
 * cubic bridges. */
#include "envelopes.h"

/* A position stands for lambda = LAMBDA_SCALE sinh(position / POSITIONS_PER_FOLD). So nodes at even steps of it are
 * evenly spaced near the critical point, and spread out toward the cold ends. */
#define LAMBDA_SCALE 0.56
#define POSITIONS_PER_FOLD 14

/* Tracing starts where lambda is 4.4, which is far enough from both the critical point and the triple point to start
 * blind. Corresponding states put every fluid near the same reduced temperature and liquid density there. */
#define FIRST_POSITION 38
#define REDUCED_T_AT_FIRST_NODE 0.745
#define DELTA_AT_FIRST_NODE 2.5

/* A node starts from the parabola through so many nodes before it, once there are that many. */
#define NODES_OF_PARABOLA 3

/* One of the envelopes, and the kernel that solves its nodes. */
typedef struct {
    const envelopes *all;
    int which;
    const hfc_kernel *kernel;
} tracer;

/* A march along an envelope, whose direction is 1 toward the cold end of the bubble line, or else -1. */
typedef struct {
    int next_node, direction, solved;
    double last[NODES_OF_PARABOLA][HFC_UNKNOWNS]; /* The newest solution comes first. At first, that is a start. */
} march;

static double lambda_of_node(const envelopes *all, int node) {
    return LAMBDA_SCALE * sinh((node + 0.5) / (all->per_position * POSITIONS_PER_FOLD));
}

/* The slot of the liquid holds the bulk phase, which on the dew line is the vapour. */
static march blind_march(const tracer *trace, int node, int direction) {
    composition mix;
    composition_of(trace->all->model, fractions_among(trace->all, trace->which), &mix);
    const double lambda = lambda_of_node(trace->all, node);
    march from = {.next_node = node, .direction = direction};
    double *start = from.last[0];
    start[HFC_LN_T] = log(REDUCED_T_AT_FIRST_NODE * mix.T_reducing);
    start[HFC_LN_LIQUID] = log(DELTA_AT_FIRST_NODE / mix.v_reducing) + at_most(lambda, 0);
    start[HFC_LN_VAPOR] = start[HFC_LN_LIQUID] - lambda;
    return from;
}

/* A march that goes on from the nodes that are solved before `node`. */
static march resumed_march(const tracer *trace, int node, int direction) {
    march from = {.next_node = node, .direction = direction, .solved = NODES_OF_PARABOLA};
    for (int back = 0; back < NODES_OF_PARABOLA; back++) {
        const envelope_row *row = node_among(trace->all, trace->which, node - direction * (back + 1));
        between_boundaries(row, row, 0, from.last[back]);
    }
    return from;
}

/* Solves the nodes of a march up to and with `last_node`, and returns whether it could. */
static int march_to(const tracer *trace, march along, int last_node) {
    double(*last)[HFC_UNKNOWNS] = along.last;
    for (; along.next_node != last_node + along.direction; along.next_node += along.direction, along.solved++) {
        double unknowns[HFC_UNKNOWNS];
        for (int k = 0; k < HFC_UNKNOWNS; k++)
            unknowns[k] = along.solved < NODES_OF_PARABOLA ? last[0][k] : 3 * (last[0][k] - last[1][k]) + last[2][k];

        envelope_row *row = node_among(trace->all, trace->which, along.next_node);
        *row = (envelope_row){{0}};
        if (!trace->kernel->envelope_point(trace->all->model, fractions_among(trace->all, trace->which),
                                           lambda_of_node(trace->all, along.next_node), unknowns, row->column))
            return 0;
        memmove(last + 1, last, (NODES_OF_PARABOLA - 1) * sizeof *last);
        memcpy(last[0], unknowns, sizeof unknowns);
    }
    return 1;
}

/* Solves or bridges the nodes from the bubble point `first` to the dew point of the same lambda. */
static int trace_top(const tracer *trace, int first) {
    static const int feet_of_gap[] = {0, 3};
    const envelopes *all = trace->all;
    envelope_nodes nodes = nodes_among(all, trace->which);
    int bridged = all->gap * all->per_position;
    if (bridged) {
        if (!march_to(trace, blind_march(trace, first, -1), bridged)) return 0;
        if (!march_to(trace, blind_march(trace, -first - 1, 1), -bridged - 1)) return 0;
        bridge_middle(&nodes, bridged, feet_of_gap, 2);
    } else {
        if (!march_to(trace, blind_march(trace, first, -1), -first - 1)) return 0;
        bridged = all->per_position > 1 && all->model->count > 1;
        if (bridged) bridge_innermost(&nodes);
    }
    for (int node = -bridged; node < bridged; node++)
        node_among(all, trace->which, node)->column[HFC_GUIDE_LAMBDA] = lambda_of_node(all, node);
    return 1;
}

static int add_node(const tracer *trace, int node, int direction) {
    return march_to(trace, resumed_march(trace, node, direction), node);
}

OFFERED int trace_envelopes(envelopes *all) {
    const int first = FIRST_POSITION * all->per_position;
    tracer trace = {.all = all, .kernel = hfc_fastest_path()->points};
    all->per_line = first + 1;
    for (trace.which = 0; trace.which < all->count; trace.which++)
        if (!trace_top(&trace, first)) return 0;

    while (all->per_line < HFC_GUIDE_LAST_END * all->per_position) {
        const int node = all->per_line++;
        int are_all_cold = 1;
        for (trace.which = 0; trace.which < all->count; trace.which++) {
            if (!add_node(&trace, node, 1) || !add_node(&trace, -node - 1, -1)) return 0;
            /* The dew line is the warmer one. It must be cold enough a position before its end, for a stencil. */
            const envelope_row *dew = node_among(all, trace.which, all->per_position - node - 1);
            are_all_cold &= dew->column[HFC_GUIDE_T] < all->model->limits.T_min;
        }
        if (are_all_cold) return 1;
    }
    return 0;
}
