/* Bubble and dew points of any composition, from tricubic grids. Molar units. */

/* A composition and a level of T or p, in the coordinates of the grids. */
typedef struct {
    const hfc_surfaces *surfaces;
    int variable;
    double a, b, level; /* level is T or ln p */
    double top, theta;  /* theta is 0 from the top up */
} grid_point;

INLINE grid_point grid_point_of(const composition *mix, int variable, double level) {
    const hfc_surfaces_layout *layout = &mix->surfaces->layout;
    double x[HFC_MAX_COMPONENTS] = {0, 0, 0};
    for (int i = 0; i < mix->count; i++) x[(int)layout->slot[i]] = mix->x[i];
    grid_point point = {mix->surfaces, variable, x[0], x[1] > 0 ? x[1] / (x[1] + x[2]) : 0, level, 0, 0};
    for (int i = HFC_TOP_ORDER - 1; i >= 0; i--) {
        double in_b = 0;
        for (int j = HFC_TOP_ORDER - 1; j >= 0; j--) in_b = MUL_ADD(in_b, point.b, layout->top[variable][i][j]);
        point.top = MUL_ADD(point.top, point.a, in_b);
    }
    point.theta = sqrt(sqrt(at_least(variable == HFC_T ? point.top / level - 1 : point.top - level, 0)));
    return point;
}

enum { OFF_GRID, UNCERTIFIED, CERTIFIED };

/* Above the grid, gives its highest point. */
INLINE int tricubic(const grid_point *point, int side, const int32_t *coefficients, int width, double *sum) {
    const hfc_axis *axis = point->surfaces->layout.grid[point->variable][side].axis;
    const axis_place theta = place_on(&axis[0], at_least(point->theta, axis[0].low));
    const axis_place a = place_on(&axis[1], point->a), b = place_on(&axis[2], point->b);
    const ptrdiff_t a_cells = (ptrdiff_t)axis[1].cells, b_cells = (ptrdiff_t)axis[2].cells,
                    stride = (a_cells + 3) * width;
    for (int j = 0; j < width; j++) sum[j] = 0;
    for (int level = 0; level < 4; level++) {
        const int32_t *corner =
            coefficients + ((theta.cell + level) * (b_cells + 3) + b.cell) * stride + a.cell * width;
        ADD_BICUBIC(sum, width, corner, stride, b, a, theta.weight[level])
    }
    if (!theta.inside) return OFF_GRID;
    const int marked =
        point->surfaces->grid_marks[point->variable][side][(theta.cell * b_cells + b.cell) * a_cells + a.cell];
    return marked || point->theta < axis[0].low ? UNCERTIFIED : CERTIFIED;
}

/* The bubble or dew point as a row of the guide, but for u. */
static int grid_boundary(const composition *mix, const grid_point *point, int side, envelope_row *row) {
    const hfc_surfaces_layout *layout = &mix->surfaces->layout;
    double sum[HFC_GRID_WIDTH], *column = row->column;
    const int verdict = tricubic(point, side, mix->surfaces->grid[point->variable][side], HFC_GRID_WIDTH, sum);
    for (int j = 0; j < HFC_GRID_WIDTH; j++) sum[j] *= layout->grid[point->variable][side].unit[j];
    column[point->variable] = point->level, column[HFC_T + HFC_P - point->variable] = sum[HFC_GRID_LEVEL];
    column[HFC_GUIDE_LN_RHO] = sum[HFC_GRID_LN_DELTA] - vector_log_ratio(mix->v_reducing, 1);
    column[HFC_GUIDE_H] = sum[HFC_GRID_H], column[HFC_GUIDE_S] = sum[HFC_GRID_S],
    column[HFC_GUIDE_LAMBDA] = sum[HFC_GRID_LAMBDA];
    column[HFC_GUIDE_MARGIN] = 10 * (verdict == CERTIFIED ? layout->margin : layout->uncertified_margin);
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++)
        column[HFC_GUIDE_LN_K + i] = i < mix->count && mix->count > 1 ? sum[HFC_GRID_LN_K + (int)layout->slot[i]] : 0;
    return verdict;
}

/* Whether (T, rho) lies outside the dome by `margins` times the grids' error; -1 gives it the benefit of the doubt. */
static int is_clear_of_dome(const composition *mix, double T, double rho, double margins) {
    const hfc_surfaces_layout *layout = &mix->surfaces->layout;
    const grid_point point = grid_point_of(mix, HFC_T, T);
    if (T > point.top + layout->T_above_top) return 1;
    const double delta = rho * mix->v_reducing;
    const int side = delta > 1 ? HFC_LIQUID : HFC_VAPOR;
    double edge;
    const int verdict = tricubic(&point, side, mix->surfaces->ln_delta[side], 1, &edge);
    const double beyond = vector_log_ratio(delta, 1) - edge * layout->grid[HFC_T][side].unit[HFC_GRID_LN_DELTA];
    const double margin = verdict == CERTIFIED ? margins * layout->margin : layout->uncertified_margin;
    return verdict != OFF_GRID && (side == HFC_LIQUID ? beyond : -beyond) > margin;
}
