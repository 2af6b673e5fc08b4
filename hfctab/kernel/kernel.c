/* The whole kernel as one translation unit, so that the compiler can inline across its files. Each file also compiles
 * alone, so their order here does not matter. Compile without contraction (-std=c99 or -ffp-contract=off).
 *
 * HFC_KERNEL names the only external symbol, so that the kernel can be compiled once for each instruction set, or for
 * each program. HFC_BLOCK is the number of points that are looked up together (see math/lanes.h).
 * HFC_INTERNAL_LINKAGE makes that symbol static too. HFC_TABLE_ONLY leaves out everything but a fluid's own table. */
#define HFC_ONE_UNIT
#include "math/strict_math.h"

#include "kernel.h"

#include "math/bracket.c"

#include "eos/critical_terms.c"
#include "eos/helmholtz.c"
#include "eos/mixing.c"
#include "eos/phase.c"
#include "eos/potentials.c"

#include "transport/model.c"
#include "transport/of_phase.c"
#include "transport/surface_tension.c"

#include "flash/boundary.c"
#include "flash/dome.c"
#include "flash/enthalpy_entropy.c"
#include "flash/flash.c"
#include "flash/follow.c"
#include "flash/guide.c"
#include "flash/isochore.c"
#include "flash/level.c"
#include "flash/metastable.c"
#include "flash/one_phase.c"
#include "flash/quality.c"
#include "flash/shape.c"
#include "flash/sharpen.c"
#include "flash/split_equations.c"
#include "flash/split_solver.c"
#include "flash/tie_line.c"
#include "flash/walk.c"

#include "mixture/grids.c"
#include "mixture/states.c"
#include "mixture/surfaces.c"

#include "table/isobar.c"
#include "table/lookup.c"
#include "table/newton.c"
#include "table/one_phase_outputs.c"
#include "table/outputs.c"
#include "table/pairs.c"
#include "table/phase_outputs.c"
#include "table/quality_line.c"
#include "table/slopes.c"
#include "table/starts.c"

#include "routes/answer.c"
#include "routes/answer_outputs.c"
#include "routes/fallback.c"
#include "routes/imposed.c"
#include "routes/routes.c"

#ifndef HFC_KERNEL
#define HFC_KERNEL hfc_portable
#endif
#ifdef HFC_INTERNAL_LINKAGE
static
#else
extern const hfc_kernel HFC_KERNEL;
#endif
    const hfc_kernel HFC_KERNEL = {
        .point = evaluate_point,
        .noted_point = evaluate_noted_point,
        .array = evaluate_array,
        .has_exact_solver = HAS_EXACT_SOLVER,
        .envelope_point = HAS_EXACT_SOLVER ? envelope_point : NULL,
        .residuals = residual_functions,
        .ideal_gas = ideal_gas,
};
