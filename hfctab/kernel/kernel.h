/* The kernel's data and entry points, for the Python binding and the C export. It is C99 with no heap, no I/O and no
 * mutable globals. Inputs and outputs are in mass-based SI units.
 *
 * Each folder is a module whose header says what it offers. A module uses only those before it:
 *
 *     math  <  eos  <  transport, flash  <  table, mixture  <  routes  <  setup  <  python */
#ifndef HFC_KERNEL_H
#define HFC_KERNEL_H

#include "codes.h"
#include "eos/model.h"
#include "routes/query.h"

/* The entry points, as compiled for one instruction set. routes/routes.h, flash/flash.h and eos/eos.h explain them. */
typedef struct {
    int (*point)(const hfc_query *query, const double *inputs, double *outputs);
    int (*noted_point)(const hfc_query *query, const double *inputs, double *outputs, hfc_notes *notes);
    hfc_failures (*array)(const hfc_query *query, size_t count, const double *const *inputs, double *const *outputs,
                          hfc_notes *notes);
    int has_exact_solver; /* Without it, a point that the table rejects fails with HFC_NO_CONVERGENCE. */
    int (*envelope_point)(const hfc_model *model, const double *z, double lambda, double *unknowns, double *row);
    void (*residuals)(const hfc_model *model, double delta, double tau, hfc_residual *functions);
    void (*ideal_gas)(const hfc_model *model, double T, hfc_ideal *components);
} hfc_kernel;

#endif
