/* The module setup as one translation unit, without the files library_*.c, which are its client. It also holds the
 * portable kernel for single points, whose functions it calls. */
#define HFC_KERNEL hfc_portable_points
#include "../kernel.c"

#include "checks.c"
#include "composition.c"
#include "failures.c"
#include "guide.c"
#include "model.c"
#include "names.c"
#include "paths.c"
#include "reading.c"
#include "records.c"
#include "reference.c"
#include "requests.c"
#include "suggestions.c"
#include "terms.c"
#include "text.c"
#include "tracing.c"
#include "zones.c"
