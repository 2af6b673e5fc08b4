/* The module transport offers the viscosity and thermal conductivity of one phase, and the surface tension. Units are
 * molar SI. */
#ifndef HFC_TRANSPORT_H
#define HFC_TRANSPORT_H

#include "../eos/eos.h"
#include "coefficients.h"

#include <stddef.h>

/* What the transport model needs to know of one homogeneous phase. */
typedef struct {
    int count; /* It has so many components. */
    double T, rho;
    double x[HFC_MAX_COMPONENTS]; /* A mole fraction may be zero. */
    double s_plus;                /* s+ is the residual entropy over -R. */
    double cv, cp;
    double cp_ideal[HFC_MAX_COMPONENTS];
    double drho_dp;           /* T is held constant. */
    double drho_dp_reference; /* It is taken at transport_reference_temperature, and at the same density. */
} transport_input;

INLINE double mole_average(const hfc_transport_model *model, int count, const double *x, size_t offset) {
    double sum = 0.0;
    for (int i = 0; i < count; i++) sum += x[i] * *(const double *)((const char *)&model->fluid[i] + offset);
    return sum;
}

/* The mean by mole of one member of the components' hfc_fluid_transport. */
#define MOLE_AVERAGE(model, count, x, member) mole_average(model, count, x, offsetof(hfc_fluid_transport, member))

OFFERED double transport_reference_temperature(const hfc_transport_model *model, int count, const double *x);

/* Gives the viscosity in Pa s and the thermal conductivity in W/(m K). */
OFFERED void transport_properties(const hfc_transport_model *model, const transport_input *in, double *viscosity,
                                  double *conductivity);

/* Gives the same for a phase of the equation of state. */
OFFERED void transport_of_phase(const hfc_transport_model *model, const composition *mix, const phase_state *state,
                                double *viscosity, double *conductivity);

/* The surface tension in N/m of a liquid with the mole fractions x against its vapour. */
OFFERED double surface_tension(const hfc_transport_model *model, int count, double T, const double *x);

#endif
