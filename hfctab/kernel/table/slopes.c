/* Derivatives of the interpolant itself, in p and h, by the chain rule through the row and column coordinates. */

/* The slopes in p and h of one surface of a pair, from its coefficients and those of its slope along the rows. */
INLINE void surface_gradient(const block *b, regions all, int i, int surface, lanes *c, lanes *along_rows,
                             double *by_p, double *by_h) {
    *by_h = spline_slope(OF_PAIR(c, surface, i), b->at.u[i]) * REGION(all, b->phase[i], cells) * b->z_by_h[i];
    *by_p = MUL_ADD(spline_value(OF_PAIR(along_rows, surface, i), b->at.u[i]), b->row_by_p[i], -*by_h * b->h_by_p[i]);
}

/* Of T, p, v, h and u. */
static void volume_gradients(block *b) {
    const hfc_band below = b->table->layout.band[0], above = b->table->layout.band[1];
    const regions all = regions_of(b->table);
    ALIGNED lanes edge_slope[4], along_rows[8];
    EACH_LANE(i, b->count)
        spline_slope_weights(b->t[i], &b->slope_weight[0][i], &b->slope_weight[1][i], &b->slope_weight[2][i], &b->slope_weight[3][i]);
    collapse(4, b->count, edge_curves(b->table, HFC_H_EDGES), b->edge_offset, 4, b->slope_weight, edge_slope);
    collapse_pair(b, HFC_T_AND_VOLUME, b->slope_weight, along_rows);
    EACH_LANE(i, b->count) {
        const double p = b->p[i], phase = b->phase[i], warp = REGION(all, phase, warp);
        const double low = low_edge(phase, outer_h(all.h_low, p), b->edge[0][i], b->edge[1][i]);
        const double span = high_edge(phase, outer_h(all.h_high, p), b->edge[0][i], b->edge[1][i]) - low;
        /* One division serves 1 / p, 1 / (the distance to the pole), 1 / span and 1 / (1 + warp). */
        const int upper = phase == HFC_SUPERCRITICAL;
        const double gap = upper ? p - above.pole : below.pole - p, p_gap = p * gap, warped_span = MUL_ADD(warp, span, span);
        const double inverse = 1 / (p_gap * warped_span), inverse_p_gap = inverse * warped_span, inverse_p = inverse_p_gap * gap;
        const double inverse_warped_span = inverse * p_gap, unwarp = MUL_ADD(-warp, b->z[i], 1 + warp);
        const double y = (b->h[i] - low) * MUL_ADD(warp, inverse_warped_span, inverse_warped_span);
        const double row_by_p = b->row_by_p[i] = (upper ? above.scale * p : below.scale * (below.pole + gap)) * inverse_p_gap;
        const double bubble_by_p = edge_slope[0][i] * row_by_p, dew_by_p = edge_slope[1][i] * row_by_p;
        const double low_by_p = low_edge(phase, all.h_low[1], bubble_by_p, dew_by_p);
        const double z_by_h = b->z_by_h[i] = unwarp * unwarp * inverse_warped_span;
        const double h_by_p = b->h_by_p[i] = MUL_ADD(y, high_edge(phase, all.h_high[1], bubble_by_p, dew_by_p) - low_by_p, low_by_p);

        double f_by_p, f_by_h;
        surface_gradient(b, all, i, 0, b->coefficient, along_rows, &b->gradient[HFC_T][0][i], &b->gradient[HFC_T][1][i]);
        surface_gradient(b, all, i, 1, b->coefficient, along_rows, &f_by_p, &f_by_h);
        const double v = b->pv[i] * inverse_p;
        const double bubble = phase == HFC_TWO_PHASE ? b->edge[2][i] : 0, liquid_share = 1 - b->z[i];
        const double bubble_slope = phase == HFC_TWO_PHASE ? edge_slope[2][i] * row_by_p : 0;
        const double gas_by_p = (f_by_p - MUL_ADD(-liquid_share, bubble, v)) * inverse_p;
        const double v_by_p = gas_by_p + MUL_ADD(liquid_share, bubble_slope, bubble * z_by_h * h_by_p);
        b->gradient[HFC_RHO][0][i] = phase == HFC_LIQUID ? f_by_p : v_by_p;
        b->gradient[HFC_RHO][1][i] = phase == HFC_LIQUID ? f_by_h : MUL_ADD(f_by_h, inverse_p, -bubble * z_by_h);
        b->gradient[HFC_U][0][i] = -MUL_ADD(p, b->gradient[HFC_RHO][0][i], v);
        b->gradient[HFC_U][1][i] = MUL_ADD(-p, b->gradient[HFC_RHO][1][i], 1);
    }
    b->gradients_ready |= 1u << HFC_T | 1u << HFC_RHO | 1u << HFC_U;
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
    if (b->gradients_ready >> variable & 1) return b->gradient[variable];
    if (variable == HFC_P || variable == HFC_H) {
        const double by_p = variable == HFC_P;
        EACH_LANE(i, b->count) b->gradient[variable][0][i] = by_p, b->gradient[variable][1][i] = 1 - by_p;
        b->gradients_ready |= 1u << variable;
    } else {
        if (!(b->gradients_ready >> HFC_T & 1)) volume_gradients(b);
        if (variable == HFC_S || variable == HFC_Q) entropy_gradients(b);
    }
    return b->gradient[variable];
}

/* The Jacobian of two variables in (p, h). */
static void jacobian(block *b, int first, int second, double *restrict out) {
    /* In a liquid the gradients of u and s are parallel to within the splines' error, so their Jacobian comes from
     * du = T ds - p dv. */
    const int u_and_s = (first == HFC_U && second == HFC_S) || (first == HFC_S && second == HFC_U);
    lanes *f = gradient_of(b, u_and_s && first == HFC_U ? HFC_RHO : first);
    lanes *g = gradient_of(b, u_and_s && second == HFC_U ? HFC_RHO : second);
    if (u_and_s) EACH_LANE(i, b->count) out[i] = b->p[i] * (f[1][i] * g[0][i] - f[0][i] * g[1][i]);
    else EACH_LANE(i, b->count) out[i] = f[0][i] * g[1][i] - f[1][i] * g[0][i];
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
        if (by == HFC_RHO) EACH_LANE(i, b->count) divisor[i] *= -b->rho[i] * b->rho[i];
        EACH_LANE(i, b->count) out[i] = finite_or_undefined(out[i] / divisor[i]);
    }
    if (of == HFC_RHO) EACH_LANE(i, b->count) out[i] *= -b->rho[i] * b->rho[i];
}
