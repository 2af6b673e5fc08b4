/* Reading the guide: the traced phase envelope, from which every Newton iteration starts.
 *
 * A position t counts nodes from the critical point: t > 0 is a bubble point, t < 0 a dew point, and t and
 * -t have the same density ratio. Every column is smooth in t, also through the critical point. */

#define GUIDE_MAX_TERMS ((HFC_GUIDE_MAX_DEGREE + 1) * (HFC_GUIDE_MAX_DEGREE + 2) / 2)
#define STENCIL 6

typedef struct {
    const double *rows;
    int nodes, terms;
    double end; /* the position of the last node */
    double basis[GUIDE_MAX_TERMS];
} envelope;

typedef struct {
    double column[HFC_GUIDE_COLUMNS];
} envelope_row;

/* The terms are a^i b^j with i + j <= degree, a = 2 x_0 - 1 and, with three components, b = 2 x_1 - 1. */
static void envelope_of(const hfc_guide *guide, const composition *mix, envelope *curve) {
    const double a = 2 * mix->x[0] - 1, b = 2 * mix->x[1] - 1;
    double a_power = 1;
    curve->rows = guide->rows, curve->nodes = guide->nodes, curve->end = 0.5 * (guide->nodes - 1);
    curve->terms = 0;
    for (int i = 0; i <= guide->degree; i++, a_power *= a) {
        double term = a_power;
        for (int j = 0; j <= (mix->count == 3 ? guide->degree - i : 0); j++, term *= b)
            curve->basis[curve->terms++] = term;
    }
}

INLINE double node_entry(const envelope *curve, int node, int column) {
    const double *entry = curve->rows + (size_t)node * (size_t)curve->terms * HFC_GUIDE_COLUMNS + column;
    double sum = entry[0];
    for (int k = 1; k < curve->terms; k++) sum += curve->basis[k] * entry[k * HFC_GUIDE_COLUMNS];
    return sum;
}

static int node_at(const envelope *curve, double t) { return (int)(t + curve->end); }

/* Lagrange's weights for six nodes at 0..5. */
INLINE void stencil_weights(double u, double *weight) {
    const double d0 = u, d1 = u - 1, d2 = u - 2, d3 = u - 3, d4 = u - 4, d5 = u - 5;
    const double d01 = d0 * d1, d23 = d2 * d3, d45 = d4 * d5;
    weight[0] = d1 * d23 * d45 * (-1.0 / 120), weight[1] = d0 * d23 * d45 * (1.0 / 24);
    weight[2] = d01 * d3 * d45 * (-1.0 / 12), weight[3] = d01 * d2 * d45 * (1.0 / 12);
    weight[4] = d01 * d23 * d5 * (-1.0 / 24), weight[5] = d01 * d23 * d4 * (1.0 / 120);
}

static int stencil_start(const envelope *curve, double t) {
    return (int)clamp(t + curve->end - 2, 0, curve->nodes - STENCIL);
}

static envelope_row envelope_at(const envelope *curve, double t) {
    const int start = stencil_start(curve, t);
    const double *entry = curve->rows + (size_t)start * (size_t)curve->terms * HFC_GUIDE_COLUMNS;
    envelope_row row = {{0}};
    double weight[STENCIL];
    stencil_weights(t + curve->end - start, weight);
    for (int node = 0; node < STENCIL; node++)
        for (int k = 0; k < curve->terms; k++, entry += HFC_GUIDE_COLUMNS)
            for (int c = 0; c < HFC_GUIDE_COLUMNS; c++) row.column[c] += weight[node] * curve->basis[k] * entry[c];
    return row;
}

/* Finds where a column, monotonic from the node at `from` to that at `to`, has the given value. */
static int envelope_find(const envelope *curve, int column, double value, double from, double to, double *t) {
    int near = node_at(curve, from), far = node_at(curve, to);
    double f_near = node_entry(curve, near, column) - value, f_far = node_entry(curve, far, column) - value;
    if ((f_near > 0) == (f_far > 0)) return 0;
    while (far - near > 1 || near - far > 1) {
        const int middle = (near + far) / 2;
        const double f = node_entry(curve, middle, column) - value;
        if ((f > 0) == (f_near > 0)) near = middle, f_near = f;
        else far = middle, f_far = f;
    }
    const int start = stencil_start(curve, 0.5 * (near + far) - curve->end);
    double entries[STENCIL], weight[STENCIL];
    for (int k = 0; k < STENCIL; k++) entries[k] = node_entry(curve, start + k, column) - value;
    double before = near - start, f_before = f_near, u = before + (far - near) * f_near / (f_near - f_far);
    for (int secant = 0; secant < 8 && fabs(u - before) > 1e-7; secant++) {
        double f = 0;
        stencil_weights(u, weight);
        for (int k = 0; k < STENCIL; k++) f += weight[k] * entries[k];
        if (f == f_before) break;
        const double next = u - f * (u - before) / (f - f_before);
        before = u, f_before = f, u = next;
    }
    *t = u + start - curve->end;
    return 1;
}

/* A state variable as the guide holds it, and the size against which the guide's margin counts. */
static double guide_value(int variable, double value) {
    return variable == HFC_P || variable == HFC_RHO ? log(value) : value;
}

static double guide_scale(const hfc_model *model, int variable, const envelope_row *row) {
    const double T = row->column[HFC_GUIDE_T];
    if (variable == HFC_T) return T / 10;
    if (variable == HFC_S) return model->gas_constant;
    return variable == HFC_H || variable == HFC_U ? model->gas_constant * T : 1;
}

/* The unknowns of a split that lies a fraction beta of the way from a bubble point to a dew point. */
static void between_boundaries(const envelope_row *bubble, const envelope_row *dew, double beta, double *unknowns) {
    const double *b = bubble->column, *d = dew->column, alpha = 1 - beta;
    unknowns[HFC_LN_T] = log(alpha * b[HFC_GUIDE_T] + beta * d[HFC_GUIDE_T]);
    unknowns[HFC_LN_LIQUID] = alpha * b[HFC_GUIDE_LN_RHO] + beta * (d[HFC_GUIDE_LN_RHO] - d[HFC_GUIDE_LAMBDA]);
    unknowns[HFC_LN_VAPOR] = alpha * (b[HFC_GUIDE_LN_RHO] - b[HFC_GUIDE_LAMBDA]) + beta * d[HFC_GUIDE_LN_RHO];
    unknowns[HFC_BETA] = beta;
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++)
        unknowns[HFC_LN_K + i] = alpha * b[HFC_GUIDE_LN_K + i] - beta * d[HFC_GUIDE_LN_K + i];
}
