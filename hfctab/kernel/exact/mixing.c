/* The mixing rules, and the derivatives in composition that phase equilibrium needs.
 *
 * T_r, v_r and the residual energy at fixed (delta, tau) are all quadratic in the mole fractions x. */

/* What depends on the composition alone. */
typedef struct {
    const hfc_model *model;
    const hfc_surfaces *surfaces; /* if set, they stand in for the model's sums of terms */
    int count;
    double x[HFC_MAX_COMPONENTS];
    double weight[HFC_MAX_FUNCTIONS]; /* of each residual function: x_i, then x_i x_j */
    double T_reducing, v_reducing, molar_mass;
} composition;

static void composition_of(const hfc_model *model, const double *x, composition *mix) {
    const int count = (int)model->count;
    memset(mix, 0, sizeof *mix);
    mix->model = model, mix->count = count;
    for (int i = 0; i < count; i++) {
        mix->x[i] = mix->weight[i] = x[i];
        mix->T_reducing += x[i] * model->T_reducing.pure[i];
        mix->v_reducing += x[i] * model->v_reducing.pure[i];
        mix->molar_mass += x[i] * model->molar_mass[i];
        for (int j = 0; j < i; j++) {
            const int pair = i + j - 1;
            const double weight = mix->weight[count + pair] = x[i] * x[j];
            mix->T_reducing += weight * model->T_reducing.pair[pair];
            mix->v_reducing += weight * model->v_reducing.pair[pair];
        }
    }
}

static int is_pure(const composition *mix) { return mix->x[0] == 1 || mix->x[1] == 1 || mix->x[2] == 1; }

/* -sum x ln x. Inside the solver, entropies leave this out, so that they are smooth in composition. */
static double mixing_entropy(const composition *mix) {
    double sum = 0;
    for (int i = 0; i < mix->count; i++)
        if (mix->x[i] > 0 && mix->x[i] < 1) sum -= mix->x[i] * log(mix->x[i]);
    return sum;
}

static hfc_residual mix_residuals(const composition *mix, const hfc_residual *functions) {
    hfc_residual sum = {0, 0, 0, 0, 0, 0};
    for (int f = 0; f < function_count(mix->count); f++) {
        const double w = mix->weight[f];
        sum.a += w * functions[f].a, sum.D += w * functions[f].D, sum.U += w * functions[f].U;
        sum.DD += w * functions[f].DD, sum.DU += w * functions[f].DU, sum.UU += w * functions[f].UU;
    }
    return sum;
}

static hfc_ideal mix_ideal(const composition *mix, const hfc_ideal *components) {
    hfc_ideal sum = {0, 0, 0};
    for (int i = 0; i < mix->count; i++) {
        const double x = mix->x[i];
        sum.u += x * components[i].u, sum.s += x * components[i].s, sum.cv += x * components[i].cv;
    }
    return sum;
}

/* First and second derivatives of a quadratic along the directions e_i - x, in which adding i moves x. */
typedef struct {
    double first[HFC_MAX_COMPONENTS], second[HFC_MAX_COMPONENTS][HFC_MAX_COMPONENTS];
} directional;

INLINE directional along_components(const hfc_quadratic *f, const double *x, double scale) {
    const double *g = f->pair;
    const double gx[3] = {g[0] * x[1] + g[1] * x[2], g[0] * x[0] + g[2] * x[2], g[1] * x[0] + g[2] * x[1]};
    const double linear = x[0] * f->pure[0] + x[1] * f->pure[1] + x[2] * f->pure[2];
    const double xgx = x[0] * gx[0] + x[1] * gx[1] + x[2] * gx[2];
    directional result;
    for (int i = 0; i < HFC_MAX_COMPONENTS; i++) {
        result.first[i] = scale * ((f->pure[i] - linear) + (gx[i] - xgx));
        for (int j = 0; j < HFC_MAX_COMPONENTS; j++)
            result.second[i][j] = scale * ((i == j ? 0 : g[i + j - 1]) - gx[i] - gx[j] + xgx);
    }
    return result;
}

/* With Psi = rho a and the concentrations c = rho x: the residual chemical potentials over RT,
 * mu_i = dPsi/dc_i, their slopes tau dmu_i/dtau, and the Hessian rho d2Psi/dc_i dc_j. */
typedef struct {
    hfc_residual r;
    double mu[HFC_MAX_COMPONENTS], mu_tau[HFC_MAX_COMPONENTS], hessian[HFC_MAX_COMPONENTS][HFC_MAX_COMPONENTS];
} potentials;

static void chemical_potentials(const composition *mix, const hfc_residual *functions, potentials *out) {
    const int count = mix->count;
    const hfc_residual r = out->r = mix_residuals(mix, functions);
    hfc_quadratic a = {{0}, {0}}, D = {{0}, {0}}, U = {{0}, {0}};
    for (int i = 0; i < count; i++) a.pure[i] = functions[i].a, D.pure[i] = functions[i].D, U.pure[i] = functions[i].U;
    for (int k = 0; k < function_count(count) - count; k++)
        a.pair[k] = functions[count + k].a, D.pair[k] = functions[count + k].D, U.pair[k] = functions[count + k].U;
    const directional v = along_components(&mix->model->v_reducing, mix->x, 1 / mix->v_reducing);
    const directional t = along_components(&mix->model->T_reducing, mix->x, 1 / mix->T_reducing);
    const directional xa = along_components(&a, mix->x, 1);
    const directional xD = along_components(&D, mix->x, 1), xU = along_components(&U, mix->x, 1);

    double mixed[HFC_MAX_COMPONENTS]; /* delta d/d(delta) of the slope of a along e_i - x */
    for (int i = 0; i < count; i++) {
        out->mu[i] = r.a + r.D + r.D * v.first[i] + r.U * t.first[i] + xa.first[i];
        out->mu_tau[i] = r.U + r.DU + r.DU * v.first[i] + (r.U + r.UU) * t.first[i] + xU.first[i];
        mixed[i] = (r.D + r.DD) * v.first[i] + r.DU * t.first[i] + xD.first[i];
        for (int j = 0; j <= i; j++) {
            const double vi = v.first[i], vj = v.first[j], ti = t.first[i], tj = t.first[j];
            const double curvature = r.DD * vi * vj + r.DU * (vi * tj + vj * ti) + r.UU * ti * tj +
                                     r.D * v.second[i][j] + r.U * t.second[i][j] + xa.second[i][j] + xD.first[i] * vj +
                                     xD.first[j] * vi + xU.first[i] * tj + xU.first[j] * ti;
            out->hessian[i][j] = out->hessian[j][i] = 2 * r.D + r.DD + mixed[i] + mixed[j] + curvature;
        }
    }
}

static void residuals_of(const composition *mix, double T, double rho, hfc_residual *functions) {
    const double delta = rho * mix->v_reducing, tau = mix->T_reducing / T;
    if (mix->surfaces) surface_functions(mix->surfaces, mix->count, delta, tau, 1, functions);
    else residual_functions(mix->model, delta, tau, functions);
}

static hfc_ideal ideal_at(const composition *mix, double T) {
    hfc_ideal components[HFC_MAX_COMPONENTS];
    if (mix->surfaces) surface_ideal_gas(mix->surfaces, mix->count, T, components);
    else ideal_gas(mix->model, T, components);
    return mix_ideal(mix, components);
}

static void potentials_at(const composition *mix, double T, double rho, potentials *out) {
    hfc_residual functions[HFC_MAX_FUNCTIONS];
    residuals_of(mix, T, rho, functions);
    chemical_potentials(mix, functions, out);
}
