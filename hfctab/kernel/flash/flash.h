/* The module flash offers the exact solver: the stable state at any input pair, from the equation of state alone.
 * Units are molar SI, and entropies leave out the ideal entropy of mixing.
 *
 * The solver first decides the phase against the guide, and then solves by Newton's method from the guide's values.
 * Where a state is nearer to the envelope than the guide's margin, the point of the envelope is solved first. So no
 * metastable state is ever returned. flash.c says which file solves which pair. */
#ifndef HFC_FLASH_H
#define HFC_FLASH_H

#include "../eos/eos.h"
#include "guide.h"

/* The solver refuses a pressure or a density below these, in Pa and mol/m3. */
#define LOWEST_PRESSURE 1e-30
#define LOWEST_DENSITY 1e-34

/* A state on a limit may round past it by this share. */
#define LIMIT_SLACK 1e-9

/* This near to a line without glide, in ln p, p and T do not fix the state. */
#define ON_SATURATION_LINE 1e-9

/* Where there is nothing better, a search for a gas starts at this temperature, in K. */
#define ROOM_TEMPERATURE 300

/* A condition fixes a state variable, or one of two further quantities of a split: the vapour's mole fraction beta,
 * or lambda = ln(rho_liquid / rho_vapor). */
enum { VAPOR_MOLES = HFC_VARIABLE_COUNT, DENSITY_RATIO };

typedef struct {
    int variable;
    double value;
} condition;

/* guide.c reads the guide. A position stands for a density ratio, and is 0 at the critical point. A positive one is a
 * bubble point, and its negative the dew point of the same ratio. Every guide has nodes at 0.5, 1.5 and so on. */

#define GUIDE_MAX_TERMS ((HFC_GUIDE_MAX_DEGREE + 1) * (HFC_GUIDE_MAX_DEGREE + 2) / 2)

/* The guide at one composition. */
typedef struct {
    const double *rows;
    const hfc_zones *zones;
    int nodes, nodes_per_position, terms;
    double end;                    /* The last node lies at this position. */
    double unresolved;             /* The zones give it, and sharpening the guide makes it 0. */
    double basis[GUIDE_MAX_TERMS]; /* The polynomial's terms have these values. */
} envelope;

typedef struct {
    double column[HFC_GUIDE_COLUMNS];
} envelope_row;

/* All that the solver knows of a fluid. */
typedef struct {
    composition mix;
    envelope curve;
} blend;

OFFERED void envelope_of(const hfc_guide *guide, const composition *mix, envelope *curve);
OFFERED envelope_row envelope_at(const envelope *curve, double position);

/* A state variable as the guide holds it: p and rho by their logarithms, and the others as they are. */
OFFERED double guide_value(int variable, double value);

/* How far such a value lies above a row's, in the scale that the guide's margin has. */
OFFERED double distance_from(const hfc_model *model, const envelope_row *row, int variable, double value);

/* The unknowns of a split that lies a fraction beta of the way from a bubble point to a dew point. */
OFFERED void between_boundaries(const envelope_row *bubble, const envelope_row *dew, double beta, double *unknowns);

/* A solved state: one phase, or a split into two. */
typedef struct {
    double variable[HFC_VARIABLE_COUNT];
    int is_split;
    double unknowns[HFC_UNKNOWNS]; /* Only a split sets them. */

    /* A split right beside the critical point is interpolated on the guide, and brings its gradients with it. */
    int is_interpolated;
    double gradient[HFC_VARIABLE_COUNT][2];

    /* One phase that is found from its T and rho needs no iteration, and brings that one evaluation with it. */
    int is_evaluated;
    phase_state evaluation;
} solution;

/* Solves for two conditions, which come in the order of their input pair, and returns a status. */
OFFERED int flash(const blend *fluid, condition first, condition second, solution *out);

/* Solves the liquid or the vapour at p and T as one phase, even where that is metastable, and returns a status. */
OFFERED int flash_one_phase(const blend *fluid, double p, double T, int side, solution *out);

/* Gives each variable's gradient in two coordinates of the solution's own. Returns whether that succeeded. */
OFFERED int solution_gradients(const composition *mix, const solution *state, double (*gradient)[2]);

/* Gives the composition of the liquid or of the vapour of a split. */
OFFERED void composition_of_side(const composition *mix, const double *unknowns, int side, composition *phase);

/* The critical point, precisely enough to say on which side of it a state's T, p and rho lie. */
OFFERED envelope_row critical_row_beside(const blend *fluid, const double *variables);

/* Something that gives the state of one phase: the equation of state, or a table that stands in for it. */
typedef struct {
    void (*evaluate)(const void *data, const composition *mix, double T, double rho, phase_state *state);
    const void *data;
} phase_source;

/* Newton's method for one phase, from the given T and rho. Returns whether it converged. It is quick but may stray into
 * the dome, so the caller must check where it has ended. */
OFFERED int solve_phase(phase_source source, const composition *mix, condition first, condition second, double T,
                        double rho, double *variables);

/* For tracing the guide: moves the unknowns to the envelope point with ln(rho_bulk / rho_incipient) = lambda, and
 * writes its row. Returns whether Newton's method converged. */
OFFERED int envelope_point(const hfc_model *model, const double *z, double lambda, double *unknowns, double *row);

#endif
