/* Checking the sizes of data that come from outside. The kernel checks no index, so every cell that clamping can reach
 * must have its coefficients inside the arrays, whatever a file has said. */
#include "setup.h"

#include "../math/splines.h"

/* These limits are far beyond any real table. They keep every product of sizes within its type. */
#define MOST_COEFFICIENTS 8192
#define MOST_AXIS_CELLS 4096

static int is_count(double value, double least, double most) {
    return value >= least && value <= most && value == (int)value;
}

static int is_group(int first, int terms) { return first == -1 || (first >= 0 && first <= terms - HFC_GROUP); }

/* Whether `first` divides no more than `room` slots among some owners, in whole groups. */
static int is_division(const int *first, int owners, int room) {
    for (int k = 1; k <= owners; k++)
        if (first[k] < first[k - 1] || first[k] % HFC_GROUP) return 0;
    return first[0] == 0 && first[owners] <= room;
}

int hfc_is_sound_model(const hfc_model *model) {
    if (model->count < 1 || model->count > HFC_MAX_COMPONENTS) return 0;
    const int functions = model->count * (model->count + 1) / 2;
    if (!is_division(model->first, functions, HFC_MAX_TERMS)) return 0;
    if (!is_division(model->gaussians.first, model->count, HFC_MAX_GAUSSIANS)) return 0;
    if (!is_division(model->first_ideal, model->count, HFC_MAX_IDEAL_TERMS)) return 0;

    const int terms = model->first[functions];
    for (int i = 0; i < model->count; i++)
        if (!is_group(model->tau_decay_group[i], terms) || !is_group(model->vanishing_group[i], terms)) return 0;
    if (model->nonanalytic_count < 0 || model->nonanalytic_count > HFC_MAX_NONANALYTIC) return 0;
    for (int k = 0; k < model->nonanalytic_count; k++)
        if (model->nonanalytic[k].component < 0 || model->nonanalytic[k].component >= model->count) return 0;
    return 1;
}

static int has_sound_counts(const hfc_fluid_record *fluid) {
    return is_count(fluid->power_count, 0, HFC_COUNT_OF(fluid->power)) &&
           is_count(fluid->planck_count, 0, HFC_COUNT_OF(fluid->planck)) &&
           is_count(fluid->plain_count, 0, HFC_COUNT_OF(fluid->plain)) &&
           is_count(fluid->double_exponential_count, 0, HFC_COUNT_OF(fluid->double_exponential)) &&
           is_count(fluid->vanishing_count, 0, HFC_COUNT_OF(fluid->vanishing)) &&
           is_count(fluid->gaussian_count, 0, HFC_COUNT_OF(fluid->gaussian)) &&
           is_count(fluid->nonanalytic_count, 0, HFC_COUNT_OF(fluid->nonanalytic));
}

int hfc_is_sound_catalog(const hfc_catalog *catalog) {
    for (int k = 0; k < catalog->fluid_count; k++)
        if (!has_sound_counts(&catalog->fluids[k])) return 0;
    for (int k = 0; k < catalog->pair_count; k++)
        if (!is_count(catalog->pairs[k].excess_count, 0, HFC_COUNT_OF(catalog->pairs[k].excess))) return 0;
    for (int k = 0; k < catalog->blend_count; k++)
        if (!is_count(catalog->blends[k].count, 1, HFC_MAX_COMPONENTS)) return 0;
    return 1;
}

/* Whether every position that the zones name lies on a guide of so many nodes. */
static int are_sound_zones(const hfc_zones *zones, int nodes) {
    const double positions[] = {zones->critical, zones->unresolved, zones->top[HFC_LIQUID], zones->top[HFC_VAPOR],
                                zones->lever};
    for (int k = 0; k < HFC_COUNT_OF(positions); k++)
        if (!(positions[k] >= 0 && positions[k] < HFC_GUIDE_LEAST_END)) return 0;
    return zones->unresolved <= HFC_WIDEST_GAP && is_count(zones->nodes_per_position, 1, HFC_MOST_NODES_PER_POSITION) &&
           is_count(zones->sharp_nodes_per_position, 1, HFC_MOST_NODES_PER_POSITION) &&
           nodes > 2 * HFC_GUIDE_LEAST_END * zones->nodes_per_position;
}

int hfc_is_sound_guide(const hfc_guide *guide, int components) {
    if (!is_count(guide->degree, 0, HFC_GUIDE_MAX_DEGREE) || (guide->degree && components > HFC_MIXTURE_COMPONENTS))
        return 0;
    return guide->nodes <= HFC_MOST_NODES && guide->nodes % 2 == 0 && are_sound_zones(&guide->zones, guide->nodes);
}

/* Whether so many cells, from the first on, have their coefficients among the total. */
static int fits_among(double first, double cells, int total) {
    const int room = total - EXTRA_COEFFICIENTS;
    return is_count(cells, 1, room) && is_count(first, 0, room - cells);
}

static int follows_region(const hfc_region *region, const hfc_region *before) {
    return region->first_column == before->first_column + before->cells + EXTRA_COEFFICIENTS;
}

int hfc_is_sound_table(const hfc_table_layout *layout) {
    if (!is_count(layout->rows, SPLINE_WIDTH, MOST_COEFFICIENTS)) return 0;
    if (!is_count(layout->columns, SPLINE_WIDTH, MOST_COEFFICIENTS)) return 0;
    if (layout->lower.first_row != 0 || !fits_among(0, layout->lower.cells, layout->rows)) return 0;
    if (!fits_among(layout->upper.first_row, layout->upper.cells, layout->rows)) return 0;
    const hfc_region *region = layout->region;
    for (int k = 0; k < HFC_REGIONS; k++)
        if (!fits_among(region[k].first_column, region[k].cells, layout->columns)) return 0;
    /* A saturated point steps from the dome into the region beside it. */
    return follows_region(&region[HFC_TWO_PHASE], &region[HFC_LIQUID]) &&
           follows_region(&region[HFC_VAPOR], &region[HFC_TWO_PHASE]);
}

int hfc_is_sound_start(const hfc_start_axes *axes) {
    return is_count(axes->rows, 1, MOST_COEFFICIENTS) && is_count(axes->columns, 1, MOST_COEFFICIENTS);
}

static int is_sound_axis(hfc_axis axis) { return is_count(axis.cells, 1, MOST_AXIS_CELLS); }

int hfc_is_sound_mixture_table(const hfc_mixture_layout *layout, int components) {
    for (int i = 0; i < HFC_MIXTURE_COMPONENTS; i++)
        if (!is_count(layout->slot[i], 0, HFC_MIXTURE_COMPONENTS - 1)) return 0;
    for (int variable = HFC_T; variable <= HFC_P; variable++) {
        for (int side = HFC_LIQUID; side <= HFC_VAPOR; side++) {
            const hfc_grid_layout *grid = &layout->grid[variable][side];
            if (!is_sound_axis(grid->theta) || !is_sound_axis(grid->a) || !is_sound_axis(grid->b)) return 0;
        }
    }
    return components <= HFC_MIXTURE_COMPONENTS && is_sound_axis(layout->tau) && is_sound_axis(layout->delta) &&
           is_sound_axis(layout->T);
}
