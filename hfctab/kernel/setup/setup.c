/* The whole module setup as one translation unit. It also holds the portable kernel for single points, whose functions
 * it calls. */
#define HFC_KERNEL hfc_portable_points
#include "../kernel.c"

#include "guide.c"
#include "paths.c"
#include "tracing.c"
#include "zones.c"
