/* Uniform cubic B-splines. Cell k of an axis uses the coefficients from k to k + 3. */

/* A coordinate on the edge between two cells may get either. Rounding and clamping commute, and in this order the
 * clamp is a branch that a single point need not wait for. */
INLINE double cell_of(double coordinate, double cells) {
    const double cell = ((coordinate - 0.5) + ROUNDER) - ROUNDER;
    return HFC_BLOCK == 1 && USUALLY(cell >= 0 && cell < cells) ? cell : clamp(cell, 0, cells - 1);
}

/* A whole number from 0 to 2^32 as an index, without the conversion that narrower vector units lack. */
INLINE int64_t index_of(double whole) { return (int64_t)(bits_of(whole + ROUNDER) & UINT32_MAX); }

/* The uniform cubic B-splines at t in a cell, and their slopes. */
INLINE void spline_weights(double t, double *w0, double *w1, double *w2, double *w3) {
    const double s = 1 - t, t2 = t * t, s2 = s * s;
    *w0 = s2 * (s * (1.0 / 6)), *w1 = MUL_ADD(t2, MUL_ADD(t, 0.5, -1), 2.0 / 3);
    *w3 = t2 * (t * (1.0 / 6)), *w2 = MUL_ADD(s2, MUL_ADD(s, 0.5, -1), 2.0 / 3);
}

INLINE void spline_slope_weights(double t, double *w0, double *w1, double *w2, double *w3) {
    const double s = 1 - t;
    *w0 = -0.5 * s * s, *w1 = t * MUL_ADD(t, 1.5, -2), *w2 = s * MUL_ADD(s, -1.5, 2), *w3 = 0.5 * t * t;
}

/* Both work on differences, so that equal coefficients give that very value, and a slope of exactly 0. */
INLINE double spline_value(double c0, double c1, double c2, double c3, double u) {
    double w0, w1, w2, w3;
    spline_weights(u, &w0, &w1, &w2, &w3);
    return c1 + MUL_ADD(w3, c3 - c1, MUL_ADD(w2, c2 - c1, w0 * (c0 - c1)));
}

INLINE double spline_slope(double c0, double c1, double c2, double c3, double u) {
    double w0, w1, w2, w3;
    spline_slope_weights(u, &w0, &w1, &w2, &w3);
    return MUL_ADD(w3, c3 - c1, MUL_ADD(w2, c2 - c1, w0 * (c0 - c1)));
}
