/* The module setup makes a fluid ready for queries. Its two clients are the files library_*.c, behind the public
 * hfctab.h, and the Python binding. Both take these steps, and each owns the memory that they fill:
 *
 *     hfc_compose_named or hfc_compose    finds the components, checks their fractions, and makes their model
 *     hfc_trace_envelopes                 traces the guide, from which the exact solver starts
 *     hfc_set_reference                   fixes the zero of h and s
 *
 * A function that takes `why` returns 0 if it fails, and has then put the reason there. Nothing here has global state.
 */
#ifndef HFC_SETUP_H
#define HFC_SETUP_H

#include "../kernel.h"
#include "catalog.h"
#include "text.h"

/* names.c finds fluids. The pure fluids are numbered first, and then the named blends. */

int hfc_named_count(const hfc_catalog *catalog);
const char *hfc_name_at(const hfc_catalog *catalog, int index);
int hfc_find_name(const hfc_catalog *catalog, const char *name, int must_be_pure, int *found, hfc_text *why);

/* Gives one spelling for the names that differ only in case, blanks, hyphens, brackets or a prefix such as HFO. */
void hfc_fluid_key(const char *name, char *key, size_t size);

/* model.c makes a model, with records.c and terms.c. */

typedef struct {
    hfc_model model;
    hfc_transport_model transport;
    int has_transport;
    const hfc_fluid_record *fluid[HFC_MAX_COMPONENTS];
    const hfc_pair_record *pair[HFC_MAX_PAIRS]; /* Those that the model does not have are NULL. */
} hfc_coefficients;

/* `overreach` lowers the solver's lowest temperature by so many kelvins, and widens its other limits with it. A builder
 * needs that for the outermost nodes of a table. */
int hfc_make_model(const hfc_catalog *catalog, int count, const char *const *names, double overreach,
                   hfc_coefficients *out, hfc_text *why);

/* Gives T_r and v_r of Eqs. (1) and (2) in eos/eos.h, and the factors x_i and x_i x_j of Eq. (3). */
void hfc_mixing_rules(const hfc_model *model, const double *x, double *reducing, double *weights);

/* Appends the names of the components, as in R32/R125. */
void hfc_append_components(hfc_text *to, const hfc_model *model);

/* Gives the citations of the components' equations and of their pairs. */
void hfc_list_sources(const hfc_coefficients *coefficients, hfc_text *sources);

/* Appends a line for each pair whose parameters are only an estimate. */
void hfc_warn_of_estimates(const hfc_coefficients *coefficients, hfc_text *warnings);

/* composition.c */

/* A composition may list so many fluids, of which no more than HFC_MAX_COMPONENTS have a fraction other than 0. */
#define HFC_MOST_PARTS 64

/* Names and fractions, as a user has given them. */
typedef struct {
    int count;
    hfc_item name[HFC_MOST_PARTS];
    double fraction[HFC_MOST_PARTS];
} hfc_parts;

typedef struct {
    hfc_coefficients coefficients;
    int by_mass;
    double fractions[HFC_MAX_COMPONENTS]; /* They are positive, and sum to 1. */
    double as_given[HFC_MAX_COMPONENTS];  /* Normalising twice could move the fractions' last bits. */
    hfc_text name;
} hfc_composition;

/* Reads text such as R32=0.6/R134a=40%. */
int hfc_read_parts(const char *text, int by_mass, hfc_parts *parts, hfc_text *why);

int hfc_compose(const hfc_catalog *catalog, const hfc_parts *parts, int by_mass, hfc_composition *out, hfc_text *why);
int hfc_compose_named(const hfc_catalog *catalog, const char *name, int by_mass, hfc_composition *out, hfc_text *why);

/* The first refuses fractions that are negative or do not sum to 1. The second also refuses too much of a component. */
int hfc_check_fractions(int count, const char *const *names, const double *fractions, hfc_text *why);
int hfc_check_composition(const hfc_model *model, const double *fractions, int by_mass, hfc_text *why);

/* Gives HFC_MAX_COMPONENTS fractions by mass or by mole, of which those beyond the model's components are 0. */
void hfc_convert_fractions(const hfc_model *model, const double *fractions, int from_mass, int to_mass, double *out);
double hfc_molar_mass(const hfc_model *model, const double *z);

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

/* Traces the envelopes of `count` compositions, each of HFC_MAX_COMPONENTS mole fractions. Each takes HFC_GUIDE_ROOM
 * doubles of the room. They all get the same nodes and zones, so the guide of the `first` describes the others too. */
int hfc_trace_envelopes(const hfc_model *model, int count, const double *z, double *room, hfc_guide *first,
                        hfc_text *why);

/* Traces the guide of one composition, and returns whether it could. */
int hfc_trace_guide(const hfc_model *model, const double *z, double *room, hfc_guide *guide);

/* Appends a line if the envelope of the fluid `name` folds over. */
void hfc_warn_of_fold(const hfc_zones *zones, const char *name, hfc_text *warnings);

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

/* reference.c sets the shifts of a fluid that has its guide and no table yet, and is called `name`. It returns the
 * standard spelling of the reference state, or else NULL. */
const char *hfc_set_reference(hfc_fluid *fluid, const hfc_kernel *kernel, const char *name, const char *reference,
                              hfc_text *why);

/* requests.c finds input pairs and outputs by their names. */

typedef struct {
    int quantity;
    const char *name, *unit, *meaning;
} hfc_quantity;

/* An output per component has the code of the first. A derivative has no unit or meaning of its own. */
typedef struct {
    int code;
    char name[HFC_NAME_SIZE], meaning[2 * HFC_NAME_SIZE];
    const char *unit;
} hfc_named_output;

/* What codes.h says of a quantity of the whole state. */
const hfc_quantity *hfc_quantity_of(int code);

/* The state variable of this name, or -1. */
int hfc_variable_called(const char *name, int in_any_case);

int hfc_find_pair(int count, const char *const *names, int *pair, int *is_swapped, hfc_text *why);

/* Gives the member `imposed` of a query. */
int hfc_find_imposed_phase(const char *phase, int pair, int *imposed, hfc_text *why);

/* Describes the outputs, which are numbered from 0. Past the last, it returns 0. */
int hfc_output_at(int number, hfc_named_output *out);

/* Gives the code of an output, or one for each component, and returns how many that are. */
int hfc_find_output(const char *name, const hfc_model *model, int *codes, hfc_text *why);

/* Appends the outputs that an unknown name may stand for, as "enthalpy" and "hmass" do for h. */
void hfc_append_output_advice(hfc_text *to, const char *typed);

/* failures.c */

const char *hfc_status_meaning(int status);

/* Appends "at p = ..., h = ...: " and why that point has failed. The pair's inputs are in the caller's order. */
void hfc_append_failure(hfc_text *to, const hfc_query *query, int is_swapped, const double *inputs, int status);

/* checks.c says whether the kernel's indices stay inside data that come from outside. */

int hfc_is_sound_catalog(const hfc_catalog *catalog);
int hfc_is_sound_model(const hfc_model *model);
int hfc_is_sound_guide(const hfc_guide *guide, int components);
int hfc_is_sound_table(const hfc_table_layout *layout);
int hfc_is_sound_start(const hfc_start_axes *axes);
int hfc_is_sound_mixture_table(const hfc_mixture_layout *layout, int components);

#endif
