/* The Helmholtz energy of Lemmon and Jacobsen, J. Phys. Chem. Ref. Data 33, 593 (2004): its sums of terms. */

static int function_count(int components) { return components * (components + 1) / 2; }

/* Adds in a fixed order, whatever the width of the machine's vectors. */
INLINE double sum_groups(const double *terms, int first, int end) {
    double sum[HFC_GROUP] = {0, 0, 0, 0};
    for (const double *group = terms + first; group < terms + end; group += HFC_GROUP)
        for (int j = 0; j < HFC_GROUP; j++) sum[j] += group[j];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/* A term is f = n exp(d ln delta + t ln tau - delta^l - tau^m). With b = d - l delta^l and c = t - m tau^m:
 *   D = f b,  U = f c,  DD = f (b (b - 1) - l^2 delta^l),  DU = f b c,  UU = f (c (c - 1) - m^2 tau^m). */
static void residual_functions(const hfc_model *model, double delta, double tau, hfc_residual *functions) {
    const int count = function_count((int)model->count), terms = (int)model->first[count];
    const double ln_delta = log(delta), ln_tau = log(tau);
    const double delta2 = delta * delta, delta3 = delta2 * delta, delta4 = delta2 * delta2;
    ALIGNED double tau_m[HFC_MAX_TERMS] = {0}, a[HFC_MAX_TERMS], D[HFC_MAX_TERMS], U[HFC_MAX_TERMS];
    ALIGNED double DD[HFC_MAX_TERMS], DU[HFC_MAX_TERMS], UU[HFC_MAX_TERMS];

    if (model->tau_decay_group >= 0) {
        const int first = (int)model->tau_decay_group;
        for (int j = 0; j < HFC_GROUP; j++) tau_m[first + j] = vector_exp(model->m[first + j] * ln_tau);
    }
    for (int k = 0; k < terms; k++) {
        const double l = model->l[k], m = model->m[k];
        const double low_power = l == 1 ? delta : l == 2 ? delta2 : 0, high_power = l == 3 ? delta3 : delta4;
        const double delta_l = l > 2 ? high_power : low_power;
        const double f =
            model->n[k] * vector_exp((model->d[k] * ln_delta + model->t[k] * ln_tau) - (delta_l + tau_m[k]));
        const double b = model->d[k] - l * delta_l, c = model->t[k] - m * tau_m[k];
        a[k] = f, D[k] = f * b, U[k] = f * c, DU[k] = f * b * c;
        DD[k] = f * (b * (b - 1) - l * l * delta_l);
        UU[k] = f * (c * (c - 1) - m * m * tau_m[k]);
    }
    if (model->vanishing_group >= 0) {
        /* R152a's terms n tau^t (exp(-delta^2) - 1), without the cancellation at low density. */
        const int first = (int)model->vanishing_group;
        const double factor = -expm1(delta2);
        for (int k = first; k < first + HFC_GROUP; k++) a[k] *= factor, U[k] *= factor, UU[k] *= factor;
    }
    for (int f = 0; f < count; f++) {
        const int first = (int)model->first[f], end = (int)model->first[f + 1];
        const hfc_residual sums = {sum_groups(a, first, end),  sum_groups(D, first, end),  sum_groups(U, first, end),
                                   sum_groups(DD, first, end), sum_groups(DU, first, end), sum_groups(UU, first, end)};
        functions[f] = sums;
    }
}

/* a0 = e1 + e2/T + ln(rho/1000) + (1 - c0) ln T - sum c T^t / (t (t + 1)) + sum a ln(1 - exp(-b/T)),
 * with u / RT = -T da0/dT, s / R = u / RT - a0 and cv = du/dT. */
static void ideal_gas(const hfc_model *model, double T, hfc_ideal *components) {
    enum { TERMS = HFC_MAX_COMPONENTS * HFC_GROUP };
    const int count = (int)model->count;
    const double ln_T = log(T), inverse_T = 1 / T;
    double u[TERMS], s[TERMS], cv[TERMS], unexcited[TERMS];

    for (int k = 0; k < count * HFC_GROUP; k++) {
        const double t = model->power_t[k], power = model->power_c[k] * vector_exp(t * ln_T);
        const double theta = model->planck_b[k] * inverse_T, decay = vector_exp(-theta);
        const double ratio = theta / (1 - decay), planck = model->planck_a[k] * ratio * decay;
        const double reduced = power / (t * (t + 1));
        u[k] = reduced * t + planck;
        s[k] = reduced * (t + 1) + planck;
        cv[k] = power + planck * ratio;
        unexcited[k] = 1 - decay;
    }
    for (int k = 0; k < count * HFC_GROUP; k++)
        if (model->planck_a[k] != 0) s[k] -= model->planck_a[k] * log(unexcited[k]);
    for (int i = 0; i < count; i++) {
        const int first = i * HFC_GROUP, end = first + HFC_GROUP;
        const double constant_cv = model->c0[i] - 1;
        components[i].u = model->e2[i] * inverse_T + constant_cv + sum_groups(u, first, end);
        components[i].s = constant_cv * (1 + ln_T) - model->e1[i] + sum_groups(s, first, end);
        components[i].cv = constant_cv + sum_groups(cv, first, end);
    }
}
