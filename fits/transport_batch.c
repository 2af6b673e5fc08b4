/* The kernel's transport model over many states, for ctypes. Its functions are static, so it is included whole. */
#include "transport.c"

double reference_temperature(const hfc_transport_model *model, int count, const double *x)
{
    return hfc_transport_reference_temperature(model, count, x);
}

double surface_tension(const hfc_transport_model *model, int count, double T, const double *x_liquid)
{
    return hfc_surface_tension(model, count, T, x_liquid);
}

/* A row of `states` is T, rho, s_plus, cv, cp, drho_dp, drho_dp_reference and cp_ideal of each component.
 * A row of `out` is viscosity and conductivity. */
void transport_batch(const hfc_transport_model *model, int count, const double *x, int rows,
                     const double *states, double *out)
{
    for (int row = 0; row < rows; row++, states += 7 + count, out += 2) {
        hfc_transport_input in = {.count = count, .T = states[0], .rho = states[1], .s_plus = states[2],
                                  .cv = states[3], .cp = states[4], .drho_dp = states[5],
                                  .drho_dp_reference = states[6]};
        for (int i = 0; i < count; i++) {
            in.x[i] = x[i];
            in.cp_ideal[i] = states[7 + i];
        }
        hfc_transport(model, &in, out, out + 1);
    }
}
