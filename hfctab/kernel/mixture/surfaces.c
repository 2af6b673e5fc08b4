/* The Helmholtz energy from its bicubic surfaces. At fixed (delta, tau) it is exactly quadratic in the mole
 * fractions, so one surface for each fluid and each pair serves every composition. */

typedef struct {
    ptrdiff_t cell;
    double weight[4];
    int inside;
} axis_place;

INLINE axis_place place_on(const hfc_axis *axis, double value) {
    const double rise = value - axis->low;
    const double coordinate =
        axis->cells * MUL_ADD(axis->warp, rise, rise) / MUL_ADD(axis->warp, rise, axis->high - axis->low);
    const double cell = cell_of(coordinate, axis->cells);
    axis_place place = {(ptrdiff_t)cell, {0, 0, 0, 0}, value >= axis->low && value <= axis->high};
    spline_weights(coordinate - cell, &place.weight[0], &place.weight[1], &place.weight[2], &place.weight[3]);
    return place;
}

/* Adds `factor` times the bicubic sum of `width` interleaved surfaces, whose coefficients may be of any type. */
#define ADD_BICUBIC(sum, width, corner, stride, down, across, factor)                                                  \
    for (int k = 0; k < 4; k++)                                                                                        \
        for (int j = 0; j < (width); j++) {                                                                            \
            double column = (corner)[k * (width) + j] * (down).weight[0];                                              \
            for (int r = 1; r < 4; r++)                                                                                \
                column = MUL_ADD((corner)[r * (stride) + k * (width) + j], (down).weight[r], column);                  \
            (sum)[j] = MUL_ADD(column, (factor) * (across).weight[k], (sum)[j]);                                       \
        }

INLINE int surfaces_of(const hfc_surfaces *surfaces, int count, double delta, double tau, int second_order,
                       hfc_residual *functions) {
    const axis_place down = place_on(&surfaces->layout.tau, tau), across = place_on(&surfaces->layout.delta, delta);
    const ptrdiff_t cells = (ptrdiff_t)surfaces->layout.delta.cells, stride = (cells + 3) * 3 * count;
    const ptrdiff_t corner = down.cell * stride + across.cell * 3 * count;
    double first[3 * HFC_MAX_FUNCTIONS] = {0}, second[3 * HFC_MAX_FUNCTIONS] = {0};
    ADD_BICUBIC(first, 3 * count, surfaces->first + corner, stride, down, across, delta)
    if (second_order) ADD_BICUBIC(second, 3 * count, surfaces->second + corner, stride, down, across, delta)
    for (int f = 0; f < count; f++) {
        const hfc_residual r = {first[f],  first[count + f],  first[2 * count + f],
                                second[f], second[count + f], second[2 * count + f]};
        functions[f] = r;
    }
    return down.inside && across.inside && !surfaces->marks[down.cell * cells + across.cell];
}

/* Returns whether the cell is certified. Without `second_order`, DD, DU and UU are left at 0. */
static int surface_functions(const hfc_surfaces *surfaces, int components, double delta, double tau, int second_order,
                             hfc_residual *functions) {
    /* A constant count lets the compiler unroll and vectorise the sums. */
    if (components == 3) return surfaces_of(surfaces, 6, delta, tau, second_order, functions);
    if (components == 2) return surfaces_of(surfaces, 3, delta, tau, second_order, functions);
    return surfaces_of(surfaces, 1, delta, tau, second_order, functions);
}

static void surface_ideal_gas(const hfc_surfaces *surfaces, int count, double T, hfc_ideal *components) {
    const axis_place place = place_on(&surfaces->layout.T, T);
    for (int i = 0; i < count; i++) {
        double sum[3] = {0, 0, 0};
        for (int k = 0; k < 4; k++)
            for (int j = 0; j < 3; j++)
                sum[j] = MUL_ADD(surfaces->ideal[((place.cell + k) * count + i) * 3 + j], place.weight[k], sum[j]);
        components[i].u = sum[0], components[i].s = sum[1], components[i].cv = sum[2];
    }
}
