/* The module setup makes a fluid ready for queries. */
#ifndef HFC_SETUP_H
#define HFC_SETUP_H

#include "../kernel.h"

/* paths.c chooses the instruction set. */

/* The kernels of one instruction set: one compiled for single points, and one for blocks. */
typedef struct {
    const char *name;
    const hfc_kernel *points, *arrays;
} hfc_path;

/* Gives the paths that this processor can run, from the slowest to the fastest, and returns their number. */
int hfc_usable_paths(const hfc_path **paths);
const hfc_path *hfc_fastest_path(void);

/* guide.c makes and reads guides. Their units are molar SI. */

enum { HFC_TRACED, HFC_NOT_TRACED, HFC_LEANS_TOO_FAR };

/* Traces the envelopes of `count` compositions, each of HFC_MAX_COMPONENTS mole fractions, and returns one of the three
 * results above. Each takes HFC_GUIDE_ROOM doubles of the room. They all get the same nodes and zones, so `first`, the
 * guide of the first, describes the others too. */
int hfc_trace_envelopes(const hfc_model *model, int count, const double *z, double *room, hfc_guide *first);

/* Traces the guide of one composition, and returns whether it could. */
int hfc_trace_guide(const hfc_model *model, const double *z, double *room, hfc_guide *guide);

/* Sets the margins of one composition's rows afresh, for a guide that misses each entry by its `misfit`. */
void hfc_allow_for_misfit(const hfc_model *model, const hfc_zones *zones, int nodes, const double *misfit,
                          double *rows);

/* Interpolates a row of the guide of one composition. */
void hfc_guide_row(const hfc_guide *guide, double position, double *row);

/* Where the bubble and dew lines meet, in K, Pa and kg/m3. */
typedef struct {
    double T, p, rho;
} hfc_critical_point;

hfc_critical_point hfc_critical_point_of(const hfc_model *model, const double *z, const hfc_guide *guide);

#endif
