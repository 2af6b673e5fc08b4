/* Every output of a placed block, in the caller's units. */

static void table_output(block *b, const hfc_fluid *fluid, int output, double *restrict out);

INLINE double h_offset(const hfc_fluid *fluid) { return fluid->h_shift - fluid->table->layout.h_shift; }
INLINE double s_offset(const hfc_fluid *fluid) { return fluid->s_shift - fluid->table->layout.s_shift; }

/* What only one phase has: NaN for 0 < q < 1. */
INLINE void one_phase_output(block *b, int pair, int surface, int inverted, double *restrict out) {
    const double *value = surface_values(b, pair, surface);
    EACH_LANE(i, b->count) {
        const double defined = inverted ? 1 / value[i] : value[i];
        out[i] = (b->phase[i] != HFC_TWO_PHASE) | is_saturated(b, i) ? defined : UNDEFINED;
    }
}

/* One side of a pair of the two-phase region's own surfaces. Other points read its first cell. */
static void phase_surface(block *b, int pair, int side, double *restrict out) {
    const hfc_table_layout *layout = &b->table->layout;
    const double cells = layout->region[HFC_TWO_PHASE].cells;
    const ptrdiff_t stride = 2 * ((ptrdiff_t)cells + 3), rows = (ptrdiff_t)layout->band[0].cells + 3;
    ALIGNED columns at;
    ALIGNED lanes values[2];
    EACH_LANE(i, b->count) {
        const double cell = cell_of(b->z[i] * cells, cells);
        at.offset[i] = index_of((b->row[i] * (cells + 3) + cell) * (b->phase[i] == HFC_TWO_PHASE ? 2 : 0));
        at.u[i] = b->at.u[i];
    }
    evaluate_pair(b, b->table->phases + pair * rows * stride, stride, &at, values);
    EACH_LANE(i, b->count) out[i] = values[side][i];
}

static void two_phase_fraction(block *b, const hfc_fluid *fluid, int component, int side, int by_mass,
                               double *restrict out) {
    ALIGNED lanes fraction, sum = {0};
    for (int k = 0; k < (int)fluid->model->count; k++) {
        const double weight = by_mass ? 1 : 1 / fluid->model->molar_mass[k];
        phase_surface(b, HFC_PHASE_FRACTION + k, side, fraction);
        EACH_LANE(i, b->count) sum[i] += fraction[i] *= weight;
        if (k == component)
            EACH_LANE(i, b->count) out[i] = fraction[i];
    }
    EACH_LANE(i, b->count) out[i] /= sum[i];
}

static void two_phase_output(block *b, const hfc_fluid *fluid, int output, int side, double *restrict out) {
    ALIGNED lanes other;
    const double shift = h_offset(fluid);
    switch (output) {
    case HFC_RHO:
        phase_surface(b, HFC_PHASE_VOLUME, side, out);
        EACH_LANE(i, b->count) out[i] = (side == HFC_VAPOR ? b->p[i] : 1) / out[i];
        break;
    case HFC_H:
        phase_surface(b, HFC_PHASE_H, side, out);
        EACH_LANE(i, b->count) out[i] += shift;
        break;
    case HFC_CP:
        phase_surface(b, HFC_PHASE_INVERSE_CP, side, out);
        EACH_LANE(i, b->count) out[i] = 1 / out[i];
        break;
    case HFC_VISCOSITY: phase_surface(b, HFC_PHASE_VISCOSITY, side, out); break;
    case HFC_CONDUCTIVITY: phase_surface(b, HFC_PHASE_CONDUCTIVITY, side, out); break;
    default:
        two_phase_output(b, fluid, HFC_CP, side, out);
        phase_surface(b, HFC_PHASE_VISCOSITY, side, other);
        EACH_LANE(i, b->count) out[i] *= other[i];
        phase_surface(b, HFC_PHASE_CONDUCTIVITY, side, other);
        EACH_LANE(i, b->count) out[i] /= other[i];
    }
}

/* Such as cp_vapor: the state's own value where it is that phase, and NaN where it has no such phase. */
static void named_phase_output(block *b, const hfc_fluid *fluid, int output, double *restrict out) {
    const int side = (output - HFC_RHO_OF_PHASE) % 2;
    ALIGNED lanes phase, own;
    if (output >= HFC_X_OF_PHASE) {
        const int component = (output - HFC_X_OF_PHASE) / 2;
        composition mix;
        composition_of(fluid->model, fluid->z, &mix);
        const double fraction =
            fluid->z[component] * (fluid->mass_basis ? fluid->model->molar_mass[component] / mix.molar_mass : 1);
        EACH_LANE(i, b->count) own[i] = fraction;
        two_phase_fraction(b, fluid, component, side, fluid->mass_basis, out);
    } else {
        table_output(b, fluid, output_of_phase(output), own);
        two_phase_output(b, fluid, output_of_phase(output), side, out);
    }
    table_output(b, fluid, HFC_PHASE, phase);
    EACH_LANE(i, b->count) out[i] = phase[i] == HFC_TWO_PHASE ? out[i] : phase[i] == side ? own[i] : UNDEFINED;
}

/* Fugacities are not tabulated: the equation of state gives them at the table's T, rho and composition. */
static void table_fugacity(block *b, const hfc_fluid *fluid, int component, double *restrict out) {
    ALIGNED lanes vapor_rho, y[HFC_MAX_COMPONENTS];
    two_phase_output(b, fluid, HFC_RHO, HFC_VAPOR, vapor_rho);
    for (int k = 0; k < (int)fluid->model->count; k++) two_phase_fraction(b, fluid, k, HFC_VAPOR, 0, y[k]);
    for (int i = 0; i < b->count; i++) {
        const int split = b->phase[i] == HFC_TWO_PHASE;
        double x[HFC_MAX_COMPONENTS] = {0};
        composition mix;
        for (int k = 0; k < (int)fluid->model->count; k++) x[k] = split ? y[k][i] : fluid->z[k];
        composition_of(fluid->model, x, &mix);
        const double rho = (split ? vapor_rho[i] : b->rho[i]) / mix.molar_mass;
        out[i] = b->verdict[i] ? UNDEFINED : fugacity_in(&mix, b->T[i], b->p[i], rho, component);
    }
}

/* The outputs that compare a state with the bubble or dew point of its isobar. */
static void saturation_output(block *b, const hfc_fluid *fluid, int output, double *restrict out) {
    ALIGNED lanes T[4];
    if (output == HFC_Q_EXTENDED) {
        table_output(b, fluid, HFC_Q, out);
        EACH_LANE(i, b->count) {
            const double scaled = (b->h[i] - b->edge[0][i]) / (b->edge[1][i] - b->edge[0][i]);
            out[i] = b->phase[i] <= HFC_VAPOR ? scaled : out[i];
        }
        return;
    }
    edges_of(b, HFC_T_EDGES, 0, T);
    EACH_LANE(i, b->count) {
        const double difference = output == HFC_SUPERHEAT ? b->T[i] - T[2][i] : T[1][i] - b->T[i];
        out[i] = b->phase[i] == HFC_SUPERCRITICAL ? UNDEFINED : difference;
    }
}

static void table_output(block *b, const hfc_fluid *fluid, int output, double *restrict out) {
    const double h_shift = h_offset(fluid), s_shift = s_offset(fluid), T_critical = b->table->layout.T_critical;
    const double *value;
    ALIGNED lanes other;
    composition mix;
    switch (output) {
    case HFC_T:
        EACH_LANE(i, b->count) out[i] = b->T[i];
        break;
    case HFC_P:
        EACH_LANE(i, b->count) out[i] = b->p[i];
        break;
    case HFC_RHO:
        EACH_LANE(i, b->count) out[i] = b->rho[i];
        break;
    case HFC_H:
        EACH_LANE(i, b->count) out[i] = b->h[i] + h_shift;
        break;
    case HFC_U:
        EACH_LANE(i, b->count) out[i] = b->h[i] - b->pv[i] + h_shift;
        break;
    case HFC_S:
        value = surface_values(b, HFC_S_AND_W_OR_Q, 0);
        EACH_LANE(i, b->count) out[i] = value[i] + s_shift;
        break;
    case HFC_Q:
        value = surface_values(b, HFC_S_AND_W_OR_Q, 1);
        EACH_LANE(i, b->count) {
            const double end = b->z[i] > 0.5 ? 1 : 0, q = is_saturated(b, i) ? end : clamp(value[i], 0, 1);
            out[i] = b->phase[i] == HFC_TWO_PHASE ? q : UNDEFINED;
        }
        break;
    case HFC_G:
        value = surface_values(b, HFC_S_AND_W_OR_Q, 0);
        EACH_LANE(i, b->count) out[i] = b->h[i] + h_shift - b->T[i] * (value[i] + s_shift);
        break;
    case HFC_Z:
        composition_of(fluid->model, fluid->z, &mix);
        const double R = fluid->model->gas_constant / mix.molar_mass;
        EACH_LANE(i, b->count) out[i] = b->pv[i] / (R * b->T[i]);
        break;
    case HFC_CV: one_phase_output(b, HFC_CV_AND_INVERSE_CP, 0, 0, out); break;
    case HFC_CP: one_phase_output(b, HFC_CV_AND_INVERSE_CP, 1, 1, out); break;
    case HFC_W: one_phase_output(b, HFC_S_AND_W_OR_Q, 1, 0, out); break;
    case HFC_VISCOSITY: one_phase_output(b, HFC_TRANSPORT, 0, 0, out); break;
    case HFC_CONDUCTIVITY: one_phase_output(b, HFC_TRANSPORT, 1, 0, out); break;
    case HFC_PRANDTL:
        one_phase_output(b, HFC_TRANSPORT, 0, 0, out);
        value = surface_values(b, HFC_CV_AND_INVERSE_CP, 1);
        EACH_LANE(i, b->count) out[i] /= value[i] * b->value[HFC_TRANSPORT][1][i];
        break;
    case HFC_PHASE:
        EACH_LANE(i, b->count)
            out[i] = ((b->phase[i] == HFC_SUPERCRITICAL) & (b->T[i] < T_critical)) ? HFC_LIQUID : b->phase[i];
        break;
    case HFC_SOURCE:
        EACH_LANE(i, b->count) out[i] = HFC_TABLE;
        break;
    case HFC_SURFACE_TENSION:
        phase_surface(b, HFC_PHASE_TENSION, 0, out);
        EACH_LANE(i, b->count) out[i] = b->phase[i] == HFC_TWO_PHASE ? at_least(out[i], 0) : UNDEFINED;
        break;
    case HFC_W_EQUILIBRIUM:
        table_derivative(b, HFC_P, HFC_RHO, HFC_S, out);
        EACH_LANE(i, b->count) out[i] = sqrt(out[i]);
        break;
    case HFC_EXPANSION:
        table_derivative(b, HFC_RHO, HFC_T, HFC_P, out);
        EACH_LANE(i, b->count) out[i] /= -b->rho[i];
        break;
    case HFC_COMPRESSIBILITY:
        table_derivative(b, HFC_RHO, HFC_P, HFC_T, out);
        EACH_LANE(i, b->count) out[i] /= b->rho[i];
        break;
    case HFC_VOID_FRACTION:
        table_output(b, fluid, HFC_Q, out);
        phase_surface(b, HFC_PHASE_VOLUME, HFC_VAPOR, other);
        EACH_LANE(i, b->count) other[i] = out[i] == 1 ? 1 : at_most(out[i] * other[i] / b->pv[i], 1);
        table_output(b, fluid, HFC_PHASE, out);
        EACH_LANE(i, b->count) out[i] = by_phase(out[i], 0, 1, other[i], UNDEFINED);
        break;
    case HFC_Q_EXTENDED:
    case HFC_SUPERHEAT:
    case HFC_SUBCOOLING: saturation_output(b, fluid, output, out); break;
    default:
        if (output < HFC_FUGACITY) named_phase_output(b, fluid, output, out);
        else if (output < HFC_FIRST_DERIVATIVE) table_fugacity(b, fluid, output - HFC_FUGACITY, out);
        else table_derivative(b, output / 64 - 1, output / 8 % 8, output % 8, out);
    }
}
