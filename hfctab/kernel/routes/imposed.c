/* An imposed phase: the equilibrium state where that is of this phase, and otherwise the phase's metastable state. */
#include "answer.h"

/* A state within this of its phase's saturation line, in ln p, is that line's state and not a metastable one. Where
 * there are tables, their own line may be off by so many times their error. */
#define ON_OWN_LINE 1e-8
#define TABLE_ERRORS 10

static int is_on_own_line(answer *of, double p, double T, int side) {
    solution line;
    if (flash_of(of, (condition){HFC_T, T}, (condition){HFC_Q, side == HFC_VAPOR}, &line) >= HFC_FAILED) return 0;
    return fabs(log(p / line.variable[HFC_P])) <= at_least(TABLE_ERRORS * table_error(of->fluid), ON_OWN_LINE);
}

OFFERED void impose_phase(answer *out, double p, double T, int side) {
    if (out->status >= HFC_FAILED && out->status != HFC_ON_SATURATION) return;
    if (out->status < HFC_FAILED && counts_as_phase(phase_of(out), side)) return;
    out->phase = HFC_NO_PHASE;
    out->status = flash_one_phase(blend_of(out), p, T, side, &out->solved);
    if (out->status == HFC_EXACT && !is_on_own_line(out, p, T, side)) out->status = HFC_EXTRAPOLATED;
}
