/* The (p, h) lookup: each point is placed on a row and then on a column, and the surfaces are evaluated there. */
#include "block.h"

/* A state on a limit of T may come from the table, although the table's own error puts it outside by this share. */
#define TEMPERATURE_SLACK 1e-7

OFFERED_INLINE void place_rows(block *b) {
    const hfc_band lower = b->table->layout.lower;
    const hfc_band upper = b->table->layout.upper;
    ALIGNED lanes coordinate, exponent;

    /* The first two loops are the two halves of the logarithm in the row coordinate. */
    EACH_LANE(i, b->count) {
        const double p = b->p[i];
        const int is_upper = p > lower.p_high;
        coordinate[i] =
            reduce_log_ratio(is_upper ? p - upper.pole : p * p, is_upper ? 1 : lower.pole - p, &exponent[i]);
        const int is_in_band = (p >= (is_upper ? upper.p_low : lower.p_low)) & (p <= upper.p_high);
        b->verdict[i] = is_in_band ? 0 : REJECTED;
    }
    EACH_LANE(i, b->count) {
        const int is_upper = b->p[i] > lower.p_high;
        const double logarithm = finish_log_ratio(coordinate[i], exponent[i]);
        coordinate[i] =
            MUL_ADD(logarithm, is_upper ? upper.scale : lower.scale, is_upper ? upper.offset : lower.offset);
    }
    EACH_LANE(i, b->count) {
        const int is_upper = b->p[i] > lower.p_high;
        const double cells = is_upper ? upper.cells : lower.cells;
        const double first_row = is_upper ? upper.first_row : 0;
        const double cell = cell_of(coordinate[i], cells);
        b->row[i] = first_row + cell;
        b->curve_offset[i] = CURVE_ROW_SIZE * index_of_cell(first_row, coordinate[i], cells);
        b->in_row[i] = coordinate[i] - cell;
    }
    EACH_LANE(i, b->count)
        spline_weights(b->in_row[i], &b->weight[0][i], &b->weight[1][i], &b->weight[2][i], &b->weight[3][i]);
    curves_of(b, HFC_H_CURVES, b->h_curve);
}

/* Where a value lies among the edges of its isobar. Both edges of the dome belong to it. */
typedef struct {
    int is_upper, is_below_bubble, is_above_dew;
} sides;

/* A single point counts its way to its region, and takes its numbers by that index. Its compiler would branch on a
 * selection, and the processor would mispredict the branch. */
INLINE int region_of(sides of) {
    const int subcritical = HFC_VAPOR * of.is_above_dew + HFC_TWO_PHASE * !(of.is_below_bubble | of.is_above_dew);
    return of.is_upper ? HFC_SUPERCRITICAL : subcritical;
}

INLINE double by_sides(sides of, double liquid, double vapor, double two_phase, double supercritical) {
    const double all[HFC_REGIONS] = {liquid, vapor, two_phase, supercritical};
    if (HFC_BLOCK == 1) return all[region_of(of)];
    const double up_to_dew = of.is_below_bubble ? liquid : two_phase;
    const double subcritical = of.is_above_dew ? vapor : up_to_dew;
    return of.is_upper ? supercritical : subcritical;
}

/* One member of the hfc_region of a point on those sides. */
#define OF_REGION(all, sides, member)                                                                                  \
    by_sides(sides, all.of[HFC_LIQUID].member, all.of[HFC_VAPOR].member, all.of[HFC_TWO_PHASE].member,                 \
             all.of[HFC_SUPERCRITICAL].member)

OFFERED_INLINE void place_column(block *b, regions all, int i, double value, double cold, double bubble, double dew,
                                 double hot) {
    const sides of = {(b->p[i] > all.top_of_lower_band), (value < bubble), (value > dew)};
    const double region = by_sides(of, HFC_LIQUID, HFC_VAPOR, HFC_TWO_PHASE, HFC_SUPERCRITICAL);
    const hfc_region selected = {OF_REGION(all, of, first_column), OF_REGION(all, of, cells), OF_REGION(all, of, warp)};
    enter_region(b, i, region, HFC_BLOCK == 1 ? all.indexed[region_of(of)] : selected);

    const double from = by_sides(of, cold, dew, bubble, cold);
    const double span = by_sides(of, bubble, hot, dew, hot) - from;
    const double rise = value - from;
    /* With y = rise / span, this is (1 + warp) y / (1 + warp y) in one division. */
    b->across[i] = MUL_ADD(b->warp[i], rise, rise) / MUL_ADD(b->warp[i], rise, span);
    b->verdict[i] |= ((value >= cold) & (value <= hot)) ? 0 : REJECTED;
}

OFFERED_INLINE void enter_cell(block *b, regions all, int i, double coordinate) {
    const double start_of_region = MUL_ADD(b->row[i], all.columns, b->first_column[i]);
    b->at.offset[i] = SURFACES_PER_PAIR * index_of_cell(start_of_region, coordinate, b->cells[i]);
    b->at.in_cell[i] = coordinate - cell_of(coordinate, b->cells[i]);
}

OFFERED_INLINE void enter_cells(block *b, regions all) {
    EACH_LANE(i, b->count) enter_cell(b, all, i, b->across[i] * b->cells[i]);
}

OFFERED_INLINE void place_enthalpy(block *b) {
    const regions all = regions_of(b->table);
    EACH_LANE(i, b->count)
        place_column(b, all, i, b->h[i], h_on_line(all.h_low, b->p[i]), b->h_curve[HFC_H_BUBBLE][i],
                     b->h_curve[HFC_H_DEW][i], h_on_line(all.h_high, b->p[i]));
    enter_cells(b, all);
}

OFFERED_INLINE void evaluate_placed(block *b) {
    EACH_LANE(i, b->count) {
        /* layout.h says what the surface of the volume holds in each region. */
        const double factor = if_in_region(b->region[i], HFC_LIQUID, b->p[i], 1);
        const double of_liquid = if_in_region(b->region[i], HFC_TWO_PHASE, pv_of_liquid_share(b, i), 0);
        const double stored = spline_value(OF_PAIR(b->coefficient, SECOND_SURFACE, i), b->at.in_cell[i]);
        b->T[i] = spline_value(OF_PAIR(b->coefficient, FIRST_SURFACE, i), b->at.in_cell[i]);
        b->pv[i] = MUL_ADD(stored, factor, of_liquid);
    }
}

OFFERED_INLINE void finish_placing(block *b, int placing) {
    EACH_LANE(i, b->count) b->rho[i] = b->p[i] / b->pv[i];
    b->placing = placing;
    forget_outputs(b);
    b->has_coefficients = placing == IN_CELLS;
}

OFFERED void find_cells(block *b) {
    if (b->placing == IN_CELLS) return;
    ALIGNED int64_t verdict[HFC_BLOCK];
    EACH_LANE(i, b->count) verdict[i] = b->verdict[i];
    if (b->placing == UNPLACED) place_rows(b);
    place_enthalpy(b);
    EACH_LANE(i, b->count) b->verdict[i] = verdict[i];
    b->placing = IN_CELLS;
}

/* Whether a point would read an uncertified cell: its own, or that of its phase if it may count as saturated. */
INLINE int reads_marked_cell(const block *b, int i, double band) {
    const int64_t cell = b->at.offset[i] / SURFACES_PER_PAIR;
    const int64_t beside = depth_in_dome(b, i) <= band ? cell + cells_into_phase(b, i) : cell;
    return b->table->marks[cell] | b->table->marks[beside];
}

OFFERED_INLINE int certify(block *b) {
    const hfc_table_layout *layout = &b->table->layout;
    const double T_min = layout->T_min * (1 - TEMPERATURE_SLACK);
    const double T_max = layout->T_max * (1 + TEMPERATURE_SLACK);
    const double marked_low = layout->marked_p_low;
    const double marked_high = layout->marked_p_high;
    int64_t any = 0;
    EACH_LANE(i, b->count) {
        const int64_t outside = ((b->T[i] >= T_min) & (b->T[i] <= T_max)) ? 0 : REJECTED;
        const int64_t near_marks = ((b->p[i] >= marked_low) & (b->p[i] <= marked_high)) ? NEAR_MARKS : 0;
        b->verdict[i] |= outside | near_marks;
        any |= b->verdict[i];
    }
    /* Most blocks lie far from the critical region, and so never read the marks. */
    if (!any) return 0;

    const double band = saturated_band(b);
    any = 0;
    EACH_LANE(i, b->count) {
        b->verdict[i] = (b->verdict[i] & ~NEAR_MARKS) | (reads_marked_cell(b, i, band) ? REJECTED : 0);
        any |= b->verdict[i];
    }
    return any != 0;
}
