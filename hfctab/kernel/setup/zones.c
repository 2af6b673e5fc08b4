/* Measuring the zones of some traced envelopes. flash/guide.h explains each of them. */
#include "envelopes.h"

/* Rounding moves the densities of a split in proportion to the size of the equation's terms, over lambda^3 and the
 * curvature of the dome's top. For most fluids that ratio is below USUAL_ROUNDING, and their critical zone ends where
 * lambda is 0.006. R22's terms are larger, and the domes of R744 and R1234ze(E) flatter, so their zones are wider. */
#define USUAL_ROUNDING 1e4
#define USUAL_CRITICAL_ZONE 0.15
#define WIDEST_CRITICAL_ZONE 0.45

/* A blend's T and p change along the envelope at its critical point too, so the densities' rounding shows in them. */
#define USUAL_SLACK 1e-9
#define SLACK_OF_ROUGH_BLEND 5e-8

/* Nearer to the critical point than this, T and p fix a point of the envelope badly even where they fall. */
#define LEAST_TOP_ZONE 5.5

/* The top zone reaches past the highest T and p by this, and the lever zone stops short of the highest h, s and u by as
 * much. That leaves room for the compositions between those that were traced. */
#define ZONE_CLEARANCE 1.0

/* The rise and the fall get this much more, in the guide's scale, and the compression in ln rho. */
#define LEVEL_SLACK 0.005
#define COMPRESSION_SLACK 0.02

/* Newton's method finds the densest liquid in so many steps, none of which is longer in ln rho than the second. */
#define COMPRESSION_STEPS 5
#define LONGEST_COMPRESSION_STEP 0.05

/* One line of an envelope, whose steps lead away from the critical point. */
typedef struct {
    const envelopes *all;
    int which, side;
} envelope_line;

static const double *row_on_line(envelope_line line, int step) {
    return node_among(line.all, line.which, line.side == HFC_LIQUID ? step : -step - 1)->column;
}

static double distance_of_step(const envelopes *all, int step) { return (step + 0.5) / all->per_position; }

static const double *row_at_distance(envelope_line line, double distance) {
    return row_on_line(line, (int)(distance * line.all->per_position));
}

/* The next position outward at which every guide has a node. */
static double next_whole_node(double position) { return ceil(position - 0.5) + 0.5; }

/* Where T and p have both begun to fall for good. */
static double top_zone(envelope_line line) {
    double last_rise = line.all->gap;
    for (int step = 1; step < line.all->per_line; step++) {
        const double *here = row_on_line(line, step), *before = row_on_line(line, step - 1);
        if (here[HFC_GUIDE_T] >= before[HFC_GUIDE_T] || here[HFC_GUIDE_LN_P] >= before[HFC_GUIDE_LN_P])
            last_rise = at_least(distance_of_step(line.all, step), last_rise);
    }
    return next_whole_node(at_least(last_rise + ZONE_CLEARANCE, LEAST_TOP_ZONE));
}

/* How far down the dew line h, s and u all rise. */
static double lever_zone(envelope_line dew) {
    double first_highest = HFC_GUIDE_LEAST_END;
    for (int step = 0; step + 1 < dew.all->per_line; step++) {
        for (int v = HFC_H; v <= HFC_U; v++)
            if (row_on_line(dew, step + 1)[v] <= row_on_line(dew, step)[v])
                first_highest = at_most(distance_of_step(dew.all, step), first_highest);
    }
    return next_whole_node(first_highest - ZONE_CLEARANCE - 1);
}

/* The sum of |n| over the terms of Eq. (4) whose m is 0, which come first among a component's terms. */
static double size_of_terms(const hfc_model *model, int component) {
    int end = model->first[component + 1];
    if (model->vanishing_group[component] >= 0) end = model->vanishing_group[component];
    if (model->tau_decay_group[component] >= 0) end = model->tau_decay_group[component];
    double sum = 0;
    for (int term = model->first[component]; term < end; term++) sum += fabs(model->n[term]);
    return sum;
}

static double critical_zone(envelope_line bubble, envelope_line dew) {
    const hfc_model *model = bubble.all->model;
    double size = 0;
    for (int i = 0; i < model->count; i++)
        size += fractions_among(bubble.all, bubble.which)[i] * size_of_terms(model, i);

    double ln_T[2], lambda[2];
    for (int step = 0; step < 2; step++) {
        ln_T[step] = log(row_on_line(bubble, step)[HFC_GUIDE_T] * row_on_line(dew, step)[HFC_GUIDE_T]) / 2;
        lambda[step] = row_on_line(bubble, step)[HFC_GUIDE_LAMBDA];
    }
    const double curvature = fabs((ln_T[1] - ln_T[0]) / (lambda[1] * lambda[1] - lambda[0] * lambda[0]));
    const double zone = USUAL_CRITICAL_ZONE * cbrt(size / curvature / USUAL_ROUNDING);
    return clamp(zone, USUAL_CRITICAL_ZONE, WIDEST_CRITICAL_ZONE);
}

/* How much denser than the coldest bubble point the liquid is at the solver's lowest T and highest p, in ln rho. */
static double greatest_compression(envelope_line bubble) {
    const hfc_limits *limits = &bubble.all->model->limits;
    composition mix;
    composition_of(bubble.all->model, fractions_among(bubble.all, bubble.which), &mix);
    const double saturated = row_on_line(bubble, bubble.all->per_line - 1)[HFC_GUIDE_LN_RHO];
    double ln_rho = saturated;
    for (int iteration = 0; iteration < COMPRESSION_STEPS; iteration++) {
        phase_state liquid;
        phase_at(&mix, limits->T_min, exp(ln_rho), &liquid);
        const double step = (limits->p_max - liquid.value[HFC_P]) / liquid.slope[HFC_P][BY_LN_RHO];
        ln_rho += clamp(step, -LONGEST_COMPRESSION_STEP, LONGEST_COMPRESSION_STEP);
    }
    return at_least(ln_rho - saturated, 0);
}

/* The margin is the height of the bridge. In 255 folded blends, no true branch rose above its bridge by more than 0.7
 * of that. */
OFFERED double margin_of_gap(const envelope_nodes *nodes) {
    if (!nodes->gap) return 0;
    double lowest = DBL_MAX, highest = 0;
    for (int node = 0; node < nodes->count; node++) {
        if (fabs(position_of_node(nodes, node)) >= nodes->gap) continue;
        lowest = at_most(nodes->rows[node].column[HFC_GUIDE_T], lowest);
        highest = at_least(nodes->rows[node].column[HFC_GUIDE_T], highest);
    }
    return (highest - lowest) / (highest / 10);
}

/* Widens the rise and the fall for one envelope, once the top and lever zones are known. Returns 0 if the lever zone
 * does not end below the top zone. */
static int allow_for_levels(envelope_line bubble, envelope_line dew, hfc_zones *zones) {
    const envelope_nodes nodes = nodes_among(dew.all, dew.which);
    double critical[2], lowest_of_top[2];
    for (int v = HFC_T; v <= HFC_P; v++) {
        critical[v] = (row_on_line(bubble, 0)[v] + row_on_line(dew, 0)[v]) / 2;
        lowest_of_top[v] =
            at_most(row_at_distance(bubble, zones->top[HFC_LIQUID])[v], row_at_distance(dew, zones->top[HFC_VAPOR])[v]);
        if (!(row_at_distance(dew, zones->lever)[v] < lowest_of_top[v])) return 0;

        const double scale = v == HFC_T ? critical[v] / 10 : 1;
        const double allowance = LEVEL_SLACK + margin_of_gap(&nodes);
        for (int node = 0; node < nodes.count; node++)
            zones->rise[v] = at_least((nodes.rows[node].column[v] - critical[v]) / scale + allowance, zones->rise[v]);
    }

    /* The fall reaches to the first dew point that is colder than the top zone. The lever zone ends on such a point. */
    int step = (int)(zones->top[HFC_VAPOR] * nodes.per_position) + 1;
    while (row_on_line(dew, step)[HFC_GUIDE_T] >= lowest_of_top[HFC_T]) step++;
    zones->fall = at_least(critical[HFC_P] - row_on_line(dew, step)[HFC_GUIDE_LN_P] + LEVEL_SLACK, zones->fall);
    return 1;
}

OFFERED int measure_zones(const envelopes *all, int sharp_nodes_per_position, hfc_zones *zones) {
    *zones = (hfc_zones){.nodes_per_position = all->per_position,
                         .sharp_nodes_per_position = sharp_nodes_per_position,
                         .unresolved = all->gap,
                         .lever = HFC_GUIDE_LEAST_END};
    for (int which = 0; which < all->count; which++) {
        const envelope_line bubble = {all, which, HFC_LIQUID}, dew = {all, which, HFC_VAPOR};
        zones->top[HFC_LIQUID] = at_least(top_zone(bubble), zones->top[HFC_LIQUID]);
        zones->top[HFC_VAPOR] = at_least(top_zone(dew), zones->top[HFC_VAPOR]);
        zones->lever = at_most(lever_zone(dew), zones->lever);
        zones->critical = at_least(critical_zone(bubble, dew), zones->critical);
        zones->compression = at_least(greatest_compression(bubble) + COMPRESSION_SLACK, zones->compression);
    }
    const int is_rough = zones->critical > USUAL_CRITICAL_ZONE || sharp_nodes_per_position > 1;
    zones->slack = is_rough && all->model->count > 1 ? SLACK_OF_ROUGH_BLEND : USUAL_SLACK;

    if (at_least(zones->top[HFC_LIQUID], zones->top[HFC_VAPOR]) >= zones->lever) return 0;
    for (int which = 0; which < all->count; which++) {
        const envelope_line bubble = {all, which, HFC_LIQUID}, dew = {all, which, HFC_VAPOR};
        if (!allow_for_levels(bubble, dew, zones)) return 0;
    }
    return 1;
}
