/* Derivatives of the interpolant itself, in p and h, by the chain rule through the row and column coordinates. */

/* The slopes in p and h of one surface of a pair, from its coefficients and those of its slope along the rows. */
INLINE void surface_gradient(const block *b, regions all, int i, int surface, lanes *c, lanes *along_rows, double *by_p,
                             double *by_h) {
    *by_h = spline_slope(OF_PAIR(c, surface, i), b->at.u[i]) * REGION(all, b->phase[i], cells) * b->z_by_h[i];
    *by_p = MUL_ADD(spline_value(OF_PAIR(along_rows, surface, i), b->at.u[i]), b->row_by_p[i], -*by_h * b->h_by_p[i]);
}

/* Of the volume, and of the coordinates, which the other gradients need too. */
static void volume_gradients(block *b) {
    const hfc_band below = b->table->layout.band[0], above = b->table->layout.band[1];
    const regions all = regions_of(b->table);
    ALIGNED lanes edge_slope[4], gap, warp, warped_span, y, inverse, inverse_p;
    EACH_LANE(i, b->count)
        spline_slope_weights(b->t[i], &b->slope_weight[0][i], &b->slope_weight[1][i], &b->slope_weight[2][i],
                             &b->slope_weight[3][i]);
    edges_of(b, HFC_H_EDGES, 1, edge_slope);
    collapse_pair(b, HFC_T_AND_VOLUME, b->slope_weight, b->along_rows);
    /* One division serves 1 / p, 1 / (the distance to the pole), 1 / span and 1 / (1 + warp). */
    EACH_LANE(i, b->count) {
        const double p = b->p[i], phase = b->phase[i];
        const double low = low_edge(phase, outer_h(all.h_low, p), b->edge[0][i], b->edge[1][i]);
        const double span = high_edge(phase, outer_h(all.h_high, p), b->edge[0][i], b->edge[1][i]) - low;
        gap[i] = phase == HFC_SUPERCRITICAL ? p - above.pole : below.pole - p;
        warp[i] = REGION(all, phase, warp), warped_span[i] = MUL_ADD(warp[i], span, span), y[i] = b->h[i] - low;
        inverse[i] = 1 / (p * gap[i] * warped_span[i]);
    }
    EACH_LANE(i, b->count) {
        const double p = b->p[i], inverse_p_gap = inverse[i] * warped_span[i],
                     inverse_warped_span = inverse[i] * (p * gap[i]);
        const double unwarp = MUL_ADD(-warp[i], b->z[i], 1 + warp[i]);
        y[i] *= MUL_ADD(warp[i], inverse_warped_span, inverse_warped_span);
        inverse_p[i] = inverse_p_gap * gap[i];
        b->row_by_p[i] =
            (b->phase[i] == HFC_SUPERCRITICAL ? above.scale * p : below.scale * (below.pole + gap[i])) * inverse_p_gap;
        b->z_by_h[i] = unwarp * unwarp * inverse_warped_span;
    }
    EACH_LANE(i, b->count) {
        const double bubble_by_p = edge_slope[0][i] * b->row_by_p[i], dew_by_p = edge_slope[1][i] * b->row_by_p[i];
        const double low_by_p = low_edge(b->phase[i], all.h_low[1], bubble_by_p, dew_by_p);
        b->h_by_p[i] = MUL_ADD(y[i], high_edge(b->phase[i], all.h_high[1], bubble_by_p, dew_by_p) - low_by_p, low_by_p);
    }
    lanes *v = b->gradient[HFC_RHO];
    EACH_LANE(i, b->count) surface_gradient(b, all, i, 1, b->coefficient, b->along_rows, &v[0][i], &v[1][i]);
    EACH_LANE(i, b->count) {
        const double phase = b->phase[i], liquid_share = 1 - b->z[i],
                     bubble = phase == HFC_TWO_PHASE ? b->edge[2][i] : 0;
        const double bubble_by_p = phase == HFC_TWO_PHASE ? edge_slope[2][i] * b->row_by_p[i] : 0;
        const double volume = b->volume[i] = b->pv[i] * inverse_p[i], bubble_by_h = bubble * b->z_by_h[i];
        const double gas_by_p = (v[0][i] - MUL_ADD(-liquid_share, bubble, volume)) * inverse_p[i];
        v[0][i] =
            phase == HFC_LIQUID ? v[0][i] : gas_by_p + MUL_ADD(liquid_share, bubble_by_p, bubble_by_h * b->h_by_p[i]);
        v[1][i] = phase == HFC_LIQUID ? v[1][i] : MUL_ADD(v[1][i], inverse_p[i], -bubble_by_h);
    }
    b->gradients_ready |= 1u << HFC_RHO;
}

/* Of s and q. */
static void entropy_gradients(block *b) {
    const regions all = regions_of(b->table);
    ALIGNED lanes c[8], along_rows[8];
    collapse_pair(b, HFC_S_AND_W_OR_Q, b->weight, c);
    collapse_pair(b, HFC_S_AND_W_OR_Q, b->slope_weight, along_rows);
    EACH_LANE(i, b->count) {
        double q_by_p, q_by_h;
        surface_gradient(b, all, i, 0, c, along_rows, &b->gradient[HFC_S][0][i], &b->gradient[HFC_S][1][i]);
        surface_gradient(b, all, i, 1, c, along_rows, &q_by_p, &q_by_h);
        b->gradient[HFC_Q][0][i] = b->phase[i] == HFC_TWO_PHASE ? q_by_p : UNDEFINED;
        b->gradient[HFC_Q][1][i] = b->phase[i] == HFC_TWO_PHASE ? q_by_h : UNDEFINED;
    }
    b->gradients_ready |= 1u << HFC_S | 1u << HFC_Q;
}

static lanes *gradient_of(block *b, int variable) {
    const regions all = regions_of(b->table);
    lanes *out = b->gradient[variable], *v = b->gradient[HFC_RHO];
    const double by_p = variable == HFC_P;
    if (!(b->gradients_ready >> HFC_RHO & 1)) volume_gradients(b);
    if (b->gradients_ready >> variable & 1) return out;
    if (variable == HFC_S || variable == HFC_Q) entropy_gradients(b);
    else if (variable == HFC_T)
        EACH_LANE(i, b->count)
            surface_gradient(b, all, i, 0, b->coefficient, b->along_rows, &b->gradient[HFC_T][0][i],
                             &b->gradient[HFC_T][1][i]);
    else if (variable == HFC_U)
        EACH_LANE(i, b->count)
            b->gradient[HFC_U][0][i] = -MUL_ADD(b->p[i], v[0][i], b->volume[i]),
            b->gradient[HFC_U][1][i] = MUL_ADD(-b->p[i], v[1][i], 1);
    else
        EACH_LANE(i, b->count) out[0][i] = by_p, out[1][i] = 1 - by_p;
    b->gradients_ready |= 1u << variable;
    return out;
}

/* The Jacobian of two variables in (p, h). */
static void jacobian(block *b, int first, int second, double *restrict out) {
    /* In a liquid the gradients of u and s are parallel to within the splines' error, so their Jacobian comes from
     * du = T ds - p dv. */
    const int u_and_s = (first == HFC_U && second == HFC_S) || (first == HFC_S && second == HFC_U);
    lanes *f = gradient_of(b, u_and_s && first == HFC_U ? HFC_RHO : first);
    lanes *g = gradient_of(b, u_and_s && second == HFC_U ? HFC_RHO : second);
    if (u_and_s)
        EACH_LANE(i, b->count) out[i] = b->p[i] * (f[1][i] * g[0][i] - f[0][i] * g[1][i]);
    else
        EACH_LANE(i, b->count) out[i] = f[0][i] * g[1][i] - f[1][i] * g[0][i];
}

/* da/db at constant c is J(a, c) / J(b, c), and drho = -rho^2 dv. */
static void table_derivative(block *b, int of, int by, int held, double *restrict out) {
    if ((by == HFC_P && held == HFC_H) || (by == HFC_H && held == HFC_P)) {
        const double *slope = gradient_of(b, of)[by == HFC_H];
        EACH_LANE(i, b->count) out[i] = slope[i];
    } else {
        ALIGNED lanes divisor;
        jacobian(b, of, held, out);
        jacobian(b, by, held, divisor);
        if (by == HFC_RHO)
            EACH_LANE(i, b->count) divisor[i] *= -b->rho[i] * b->rho[i];
        EACH_LANE(i, b->count) out[i] = finite_or_undefined(out[i] / divisor[i]);
    }
    if (of == HFC_RHO)
        EACH_LANE(i, b->count) out[i] *= -b->rho[i] * b->rho[i];
}
