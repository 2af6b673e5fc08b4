/* Gives Python the kernel's own definitions, so that it needs no copy of any code, size or offset.
 *
 * Each struct that Python fills has its members listed here, in any order. The compiler supplies their offsets and
 * shapes, and warns if a type is wrong. hfctab._base.structs refuses a list that leaves a gap. */
#include "binding.h"

typedef struct {
    const char *owner, *name, *type;
    size_t owner_size, offset;
    size_t shape[3]; /* The entries beyond the member's rank are 0. */
} member;

#define FIELD(owner, name) (((owner *)0)->name)

/* The comparison is never evaluated. It is there so that the compiler checks the type of the member's elements. */
#define MEMBER(owner, type, name, element, ...)                                                                        \
    {                                                                                                                  \
#owner, #name, #type, sizeof(owner), offsetof(owner, name) + 0 * sizeof((type *)0 == &(element)), {            \
            __VA_ARGS__                                                                                                \
        }                                                                                                              \
    }
#define SCALAR(owner, type, name) MEMBER(owner, type, name, FIELD(owner, name), 0)
#define VECTOR(owner, type, name) MEMBER(owner, type, name, FIELD(owner, name)[0], HFC_COUNT_OF(FIELD(owner, name)))
#define MATRIX(owner, type, name)                                                                                      \
    MEMBER(owner, type, name, FIELD(owner, name)[0][0], HFC_COUNT_OF(FIELD(owner, name)),                              \
           HFC_COUNT_OF(FIELD(owner, name)[0]))
#define CUBE(owner, type, name)                                                                                        \
    MEMBER(owner, type, name, FIELD(owner, name)[0][0][0], HFC_COUNT_OF(FIELD(owner, name)),                           \
           HFC_COUNT_OF(FIELD(owner, name)[0]), HFC_COUNT_OF(FIELD(owner, name)[0][0]))

static const member members[] = {
    VECTOR(hfc_reducing, double, pure),
    VECTOR(hfc_reducing, double, pair),
    VECTOR(hfc_reducing, double, skew),
    VECTOR(hfc_reducing, double, beta_squared),

    VECTOR(hfc_gaussians, int, first),
    VECTOR(hfc_gaussians, double, n),
    VECTOR(hfc_gaussians, double, d),
    VECTOR(hfc_gaussians, double, t),
    VECTOR(hfc_gaussians, double, eta),
    VECTOR(hfc_gaussians, double, epsilon),
    VECTOR(hfc_gaussians, double, beta),
    VECTOR(hfc_gaussians, double, gamma),

    SCALAR(hfc_nonanalytic, int, component),
    SCALAR(hfc_nonanalytic, double, n),
    SCALAR(hfc_nonanalytic, double, a),
    SCALAR(hfc_nonanalytic, double, b),
    SCALAR(hfc_nonanalytic, double, beta),
    SCALAR(hfc_nonanalytic, double, A),
    SCALAR(hfc_nonanalytic, double, B),
    SCALAR(hfc_nonanalytic, double, C),
    SCALAR(hfc_nonanalytic, double, D),

    SCALAR(hfc_limits, double, T_min),
    SCALAR(hfc_limits, double, T_max),
    SCALAR(hfc_limits, double, p_max),

    SCALAR(hfc_model, int, count),
    SCALAR(hfc_model, double, gas_constant),
    SCALAR(hfc_model, hfc_limits, limits),
    SCALAR(hfc_model, hfc_limits, published),
    VECTOR(hfc_model, double, molar_mass),
    VECTOR(hfc_model, double, largest_mass_fraction),
    SCALAR(hfc_model, hfc_reducing, T_reducing),
    SCALAR(hfc_model, hfc_reducing, v_reducing),
    SCALAR(hfc_model, int, has_skew),
    VECTOR(hfc_model, int, first),
    VECTOR(hfc_model, double, n),
    VECTOR(hfc_model, double, d),
    VECTOR(hfc_model, double, t),
    VECTOR(hfc_model, double, l),
    VECTOR(hfc_model, double, m),
    SCALAR(hfc_model, int, highest_l),
    VECTOR(hfc_model, int, tau_decay_group),
    VECTOR(hfc_model, int, vanishing_group),
    SCALAR(hfc_model, hfc_gaussians, gaussians),
    SCALAR(hfc_model, int, nonanalytic_count),
    VECTOR(hfc_model, hfc_nonanalytic, nonanalytic),
    VECTOR(hfc_model, int, first_ideal),
    VECTOR(hfc_model, double, c0),
    VECTOR(hfc_model, double, e1),
    VECTOR(hfc_model, double, e2),
    VECTOR(hfc_model, double, power_c),
    VECTOR(hfc_model, double, power_t),
    VECTOR(hfc_model, double, planck_a),
    VECTOR(hfc_model, double, planck_b),
    MATRIX(hfc_model, char, component),
    SCALAR(hfc_model, int, overreaches),
    SCALAR(hfc_model, int, starts_at_triple_point),

    SCALAR(hfc_residual, double, a),
    SCALAR(hfc_residual, double, D),
    SCALAR(hfc_residual, double, U),
    SCALAR(hfc_residual, double, DD),
    SCALAR(hfc_residual, double, DU),
    SCALAR(hfc_residual, double, UU),

    SCALAR(hfc_ideal, double, u),
    SCALAR(hfc_ideal, double, s),
    SCALAR(hfc_ideal, double, cv),

    SCALAR(hfc_zones, int, nodes_per_position),
    SCALAR(hfc_zones, int, sharp_nodes_per_position),
    SCALAR(hfc_zones, double, critical),
    SCALAR(hfc_zones, double, slack),
    SCALAR(hfc_zones, double, unresolved),
    VECTOR(hfc_zones, double, top),
    SCALAR(hfc_zones, double, lever),
    VECTOR(hfc_zones, double, rise),
    SCALAR(hfc_zones, double, fall),
    SCALAR(hfc_zones, double, compression),

    SCALAR(hfc_fluid_transport, double, molar_mass),
    VECTOR(hfc_fluid_transport, double, collision),
    VECTOR(hfc_fluid_transport, double, eucken),
    VECTOR(hfc_fluid_transport, double, gas_viscosity),
    VECTOR(hfc_fluid_transport, double, dense_viscosity),
    VECTOR(hfc_fluid_transport, double, conductivity),
    SCALAR(hfc_fluid_transport, double, critical_T),
    SCALAR(hfc_fluid_transport, double, critical_p),
    SCALAR(hfc_fluid_transport, double, critical_rho),
    SCALAR(hfc_fluid_transport, double, reference_T),
    SCALAR(hfc_fluid_transport, double, xi0),
    SCALAR(hfc_fluid_transport, double, gamma),
    SCALAR(hfc_fluid_transport, double, cutoff),
    VECTOR(hfc_fluid_transport, double, surface_tension),

    VECTOR(hfc_pair_transport, double, viscosity),
    VECTOR(hfc_pair_transport, double, conductivity),
    VECTOR(hfc_pair_transport, double, critical_T),

    VECTOR(hfc_transport_model, hfc_fluid_transport, fluid),
    VECTOR(hfc_transport_model, hfc_pair_transport, pair),
    VECTOR(hfc_transport_model, double, ternary_critical_T),

    SCALAR(hfc_term, double, n),
    SCALAR(hfc_term, double, d),
    SCALAR(hfc_term, double, t),
    SCALAR(hfc_term, double, l),
    SCALAR(hfc_term, double, m),

    SCALAR(hfc_gaussian, double, n),
    SCALAR(hfc_gaussian, double, d),
    SCALAR(hfc_gaussian, double, t),
    SCALAR(hfc_gaussian, double, eta),
    SCALAR(hfc_gaussian, double, epsilon),
    SCALAR(hfc_gaussian, double, beta),
    SCALAR(hfc_gaussian, double, gamma),

    VECTOR(hfc_fluid_record, char, name),
    VECTOR(hfc_fluid_record, char, source),
    MATRIX(hfc_fluid_record, char, aliases),
    SCALAR(hfc_fluid_record, double, molar_mass),
    SCALAR(hfc_fluid_record, double, gas_constant),
    SCALAR(hfc_fluid_record, double, T_reducing),
    SCALAR(hfc_fluid_record, double, rho_reducing),
    SCALAR(hfc_fluid_record, double, largest_mass_fraction),
    SCALAR(hfc_fluid_record, hfc_limits, limits),
    SCALAR(hfc_fluid_record, double, c0),
    SCALAR(hfc_fluid_record, double, e1),
    SCALAR(hfc_fluid_record, double, e2),
    SCALAR(hfc_fluid_record, int, power_count),
    SCALAR(hfc_fluid_record, int, planck_count),
    MATRIX(hfc_fluid_record, double, power),
    MATRIX(hfc_fluid_record, double, planck),
    SCALAR(hfc_fluid_record, int, plain_count),
    SCALAR(hfc_fluid_record, int, double_exponential_count),
    SCALAR(hfc_fluid_record, int, vanishing_count),
    SCALAR(hfc_fluid_record, int, gaussian_count),
    SCALAR(hfc_fluid_record, int, nonanalytic_count),
    VECTOR(hfc_fluid_record, hfc_term, plain),
    VECTOR(hfc_fluid_record, hfc_term, double_exponential),
    VECTOR(hfc_fluid_record, hfc_term, vanishing),
    VECTOR(hfc_fluid_record, hfc_gaussian, gaussian),
    VECTOR(hfc_fluid_record, hfc_nonanalytic, nonanalytic),
    SCALAR(hfc_fluid_record, int, has_transport),
    SCALAR(hfc_fluid_record, hfc_fluid_transport, transport),

    MATRIX(hfc_pair_record, char, components),
    VECTOR(hfc_pair_record, char, source),
    VECTOR(hfc_pair_record, char, refusal),
    SCALAR(hfc_pair_record, int, is_estimate),
    SCALAR(hfc_pair_record, double, p_max),
    SCALAR(hfc_pair_record, int, has_constant_terms),
    SCALAR(hfc_pair_record, double, zeta),
    SCALAR(hfc_pair_record, double, xi),
    SCALAR(hfc_pair_record, double, beta_T),
    SCALAR(hfc_pair_record, double, gamma_T),
    SCALAR(hfc_pair_record, double, beta_v),
    SCALAR(hfc_pair_record, double, gamma_v),
    SCALAR(hfc_pair_record, double, F),
    SCALAR(hfc_pair_record, int, excess_count),
    VECTOR(hfc_pair_record, hfc_term, excess),
    SCALAR(hfc_pair_record, int, has_transport),
    SCALAR(hfc_pair_record, hfc_pair_transport, transport),

    MATRIX(hfc_ternary_record, char, components),
    SCALAR(hfc_ternary_record, double, critical_T),

    VECTOR(hfc_blend_record, char, name),
    SCALAR(hfc_blend_record, int, count),
    MATRIX(hfc_blend_record, char, components),
    VECTOR(hfc_blend_record, double, mass_fractions),

    SCALAR(hfc_mixing_record, double, gas_constant),
    SCALAR(hfc_mixing_record, hfc_limits, limits),

    SCALAR(hfc_band, double, p_low),
    SCALAR(hfc_band, double, p_high),
    SCALAR(hfc_band, double, pole),
    SCALAR(hfc_band, double, scale),
    SCALAR(hfc_band, double, offset),
    SCALAR(hfc_band, double, first_row),
    SCALAR(hfc_band, double, cells),

    SCALAR(hfc_region, double, first_column),
    SCALAR(hfc_region, double, cells),
    SCALAR(hfc_region, double, warp),

    SCALAR(hfc_line, double, intercept),
    SCALAR(hfc_line, double, slope),

    SCALAR(hfc_start_axes, double, by_logarithm),
    SCALAR(hfc_start_axes, double, by_value),
    SCALAR(hfc_start_axes, double, offset),
    SCALAR(hfc_start_axes, double, rows),
    SCALAR(hfc_start_axes, double, columns),
    SCALAR(hfc_start_axes, int, is_root_below),

    SCALAR(hfc_table_layout, hfc_band, lower),
    SCALAR(hfc_table_layout, hfc_band, upper),
    VECTOR(hfc_table_layout, hfc_region, region),
    SCALAR(hfc_table_layout, hfc_line, h_low),
    SCALAR(hfc_table_layout, hfc_line, h_high),
    SCALAR(hfc_table_layout, int, rows),
    SCALAR(hfc_table_layout, int, columns),
    SCALAR(hfc_table_layout, double, T_min),
    SCALAR(hfc_table_layout, double, T_max),
    SCALAR(hfc_table_layout, double, T_critical),
    SCALAR(hfc_table_layout, double, marked_p_low),
    SCALAR(hfc_table_layout, double, marked_p_high),
    SCALAR(hfc_table_layout, double, saturation_error),
    SCALAR(hfc_table_layout, double, certified_error),
    SCALAR(hfc_table_layout, double, h_shift),
    SCALAR(hfc_table_layout, double, s_shift),

    SCALAR(hfc_axis, double, low),
    SCALAR(hfc_axis, double, high),
    SCALAR(hfc_axis, double, warp),
    SCALAR(hfc_axis, int, cells),

    SCALAR(hfc_grid_layout, hfc_axis, theta),
    SCALAR(hfc_grid_layout, hfc_axis, a),
    SCALAR(hfc_grid_layout, hfc_axis, b),
    VECTOR(hfc_grid_layout, double, unit),

    SCALAR(hfc_mixture_layout, hfc_axis, delta),
    SCALAR(hfc_mixture_layout, hfc_axis, tau),
    SCALAR(hfc_mixture_layout, hfc_axis, T),
    MATRIX(hfc_mixture_layout, hfc_grid_layout, grid),
    CUBE(hfc_mixture_layout, double, top),
    VECTOR(hfc_mixture_layout, int, slot),
    SCALAR(hfc_mixture_layout, double, p_max),
    SCALAR(hfc_mixture_layout, double, T_above_top),
    SCALAR(hfc_mixture_layout, double, margin),
    SCALAR(hfc_mixture_layout, double, uncertified_margin),
};

#define CONSTANT(name)                                                                                                 \
    { #name, HFC_##name }

static const struct {
    const char *name;
    int value;
} constants[] = {
    CONSTANT(MAX_COMPONENTS),
    CONSTANT(MIXTURE_COMPONENTS),
    CONSTANT(VARIABLE_COUNT),
    {"DERIVATIVE_BASE", HFC_DERIVATIVE(0, 0, 0)},
    {"STEP_OF_BY", HFC_DERIVATIVE(0, 1, 0) - HFC_DERIVATIVE(0, 0, 0)},
    {"STEP_OF_HELD", HFC_DERIVATIVE(0, 0, 1) - HFC_DERIVATIVE(0, 0, 0)},
    CONSTANT(FAILED),
    CONSTANT(NO_PHASE),
    CONSTANT(LIQUID),
    CONSTANT(VAPOR),
    CONSTANT(TWO_PHASE),
    CONSTANT(IMPOSED),
    CONSTANT(SUPERCRITICAL),

    CONSTANT(GUIDE_T),
    CONSTANT(GUIDE_LN_P),
    CONSTANT(GUIDE_LN_RHO),
    CONSTANT(GUIDE_H),
    CONSTANT(GUIDE_S),
    CONSTANT(GUIDE_U),
    CONSTANT(GUIDE_LAMBDA),
    CONSTANT(GUIDE_MARGIN),
    CONSTANT(GUIDE_COLUMNS),
    CONSTANT(MIXTURE_COLUMNS),
    CONSTANT(GUIDE_MAX_DEGREE),
    CONSTANT(BESIDE_GAP),

    CONSTANT(T_AND_VOLUME),
    CONSTANT(S_AND_W_OR_Q),
    CONSTANT(SURFACE_PAIRS),
    CONSTANT(PROPERTY_CV),
    CONSTANT(PROPERTY_INVERSE_CP),
    CONSTANT(PROPERTY_VISCOSITY),
    CONSTANT(PROPERTY_CONDUCTIVITY),
    CONSTANT(PROPERTIES),
    CONSTANT(PHASE_VOLUME),
    CONSTANT(PHASE_H),
    CONSTANT(PHASE_INVERSE_CP),
    CONSTANT(PHASE_VISCOSITY),
    CONSTANT(PHASE_CONDUCTIVITY),
    CONSTANT(PHASE_TENSION),
    CONSTANT(PHASE_FRACTION),
    CONSTANT(H_CURVES),
    CONSTANT(T_CURVES),
    CONSTANT(S_CURVES),
    CONSTANT(VOLUME_CURVES),
    CONSTANT(CURVE_KINDS),
    CONSTANT(H_BUBBLE),
    CONSTANT(H_DEW),
    CONSTANT(V_BUBBLE),
    CONSTANT(COLD_EDGE),
    CONSTANT(BUBBLE_EDGE),
    CONSTANT(DEW_EDGE),
    CONSTANT(HOT_EDGE),
    CONSTANT(CURVES_PER_KIND),
    CONSTANT(CURVE_POWERS),
    CONSTANT(RIDGE),
    CONSTANT(SCALE_BELOW),
    CONSTANT(SCALE_ABOVE),

    {"PLACE_BYTES", sizeof(hfc_place)},
    {"SOLUTION_BYTES", sizeof(hfc_solution)},

    CONSTANT(GRID_LEVEL),
    CONSTANT(GRID_LN_DELTA),
    CONSTANT(GRID_LAMBDA),
    CONSTANT(GRID_H),
    CONSTANT(GRID_S),
    CONSTANT(GRID_LN_K),
    CONSTANT(GRID_WIDTH),
    CONSTANT(TOP_ORDER),
};

/* Appends a new tuple to one of the lists, which it makes if need be. On failure it leaves an exception set. */
static void add_to(PyObject *lists, const char *key, PyObject *item) {
    if (item && !PyErr_Occurred()) {
        PyObject *list = PyDict_GetItemString(lists, key);
        if (list) {
            PyList_Append(list, item);
        } else {
            PyObject *started = Py_BuildValue("[O]", item);
            if (started) PyDict_SetItemString(lists, key, started);
            Py_XDECREF(started);
        }
    }
    Py_XDECREF(item);
}

/* An output per component comes with the step from one component's code to the next one's. */
static void add_output(PyObject *lists, const hfc_named_output *named) {
    const hfc_output output = hfc_decode_output(named->code);
    if (output.kind == HFC_IS_DERIVATIVE) {
        add_to(lists, "derivatives",
               Py_BuildValue("siiii", named->name, named->code, output.quantity, output.by, output.held));
        return;
    }
    const int step = output.kind == HFC_OF_COMPONENT ? HFC_OUTPUT(0, 0, 1) : 0;
    add_to(lists, "outputs",
           Py_BuildValue("sissii", named->name, named->code, named->unit, named->meaning,
                         hfc_needs_transport(named->code), step));
}

PyObject *kernel_definitions(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(unused)) {
    PyObject *lists = PyDict_New();
    if (!lists) return NULL;

#define ADD_PAIR(first, second) add_to(lists, "pairs", Py_BuildValue("ii", HFC_##first, HFC_##second));
#define ADD_STATUS(constant, code, meaning) add_to(lists, "statuses", Py_BuildValue("sis", #constant, code, meaning));

    HFC_PAIRS(ADD_PAIR)
    HFC_STATUSES(ADD_STATUS)
    hfc_named_output named;
    for (int number = 0; hfc_output_at(number, &named); number++) add_output(lists, &named);
    add_to(lists, "constants", Py_BuildValue("sd", "FRACTION_TOLERANCE", HFC_FRACTION_TOLERANCE));
    for (int k = 0; k < HFC_COUNT_OF(constants); k++)
        add_to(lists, "constants", Py_BuildValue("si", constants[k].name, constants[k].value));
    for (int k = 0; k < HFC_COUNT_OF(members); k++) {
        const member *m = &members[k];
        add_to(lists, "members",
               Py_BuildValue("snssn(nnn)", m->owner, (Py_ssize_t)m->owner_size, m->name, m->type, (Py_ssize_t)m->offset,
                             (Py_ssize_t)m->shape[0], (Py_ssize_t)m->shape[1], (Py_ssize_t)m->shape[2]));
    }
    if (PyErr_Occurred()) Py_CLEAR(lists);
    return lists;
}
