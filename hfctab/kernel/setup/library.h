/* What the files behind the public hfctab.h share. */
#ifndef HFC_SETUP_LIBRARY_H
#define HFC_SETUP_LIBRARY_H

#define HFCTAB_BUILDING
#include "../hfctab.h"
#include "setup.h"

/* A fluid is one block of memory, into which its own pointers lead. */
struct hfctab_fluid {
    hfc_fluid data;
    const hfc_path *path;
    hfc_composition composition;
    hfc_critical_point critical;
    hfc_text sources, warnings;
    double guide_room[HFC_GUIDE_ROOM];
};

/* Gives the caller a reason, if there is a place for it. */
static inline void hand_over(const char *reason, char *why, size_t why_size) {
    if (why) hfc_copy_text(why, why_size, reason);
}

#endif
