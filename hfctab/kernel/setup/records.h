/* What the files that make a model share among themselves. */
#ifndef HFC_SETUP_RECORDS_H
#define HFC_SETUP_RECORDS_H

#include "../math/compiler.h"
#include "setup.h"

/* The records of some components, and of their pairs in the order of hfc_pair_index. */
typedef struct {
    const hfc_catalog *catalog;
    int count, pair_count;
    const hfc_fluid_record *fluid[HFC_MAX_COMPONENTS];
    const hfc_pair_record *pair[HFC_MAX_PAIRS];
    int is_swapped[HFC_MAX_PAIRS]; /* Whether a pair's record has its components in the other order. */
} model_records;

/* records.c finds them. It refuses components that are unknown, repeated or too many, or that may not be mixed. */
OFFERED int find_records(const hfc_catalog *catalog, int count, const char *const *names, model_records *out,
                         hfc_text *why);

/* The term of three components, or 0 if the catalogue has none. */
OFFERED double ternary_term(const model_records *records, int i, int j, int k);

/* terms.c lays out the residual and ideal terms in a model that is all zeros. It refuses terms that do not fit. */
OFFERED int lay_out_terms(const model_records *records, hfc_model *model, hfc_text *why);

#endif
