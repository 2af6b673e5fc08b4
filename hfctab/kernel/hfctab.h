/* hfctab: the properties of refrigerants and their blends. This header is valid C99 and C++.
 *
 *     char why[256];
 *     hfctab_fluid *fluid = hfctab_open("R454B", NULL, why, sizeof why);
 *     hfctab_function *f = hfctab_bind(fluid, "p,h", "T,rho", why, sizeof why);
 *     double out[2];
 *     int status = hfctab_call(f, 1.2e6, 4.3e5, out);
 *     if (status >= HFCTAB_FAILED) puts(hfctab_message(status));
 *     hfctab_unbind(f);
 *     hfctab_close(fluid);
 *
 * Units are mass-based SI: K, Pa, kg/m3, J/kg, J/(kg K), m/s, Pa s, W/(m K) and N/m. The vapour fraction q is by mass.
 * The names of inputs and outputs are those of the Python package, whose manual lists them. Their letter case counts.
 *
 * Ownership. The caller releases what hfctab_open and hfctab_bind return, in any order. A function may be called only
 * while its fluid is open. Text that the library returns belongs to it, and lasts as long as the fluid that it is of,
 * or else for good. The library keeps no pointer to anything of the caller's.
 *
 * Threads. Fluids and functions never change, and the library has no global state. So any thread may call anything at
 * any time, but must not release what another is still using. Only hfctab_open and hfctab_bind allocate memory.
 *
 * Errors. The library never prints, and never ends the process. Where it takes `why`, it writes its reason there as one
 * line of UTF-8, in no more than `why_size` bytes with the closing zero. On success that text is empty. `why` may be
 * NULL. The library computes with NaN, so a program must not have floating-point traps switched on while it calls. */
#ifndef HFCTAB_H
#define HFCTAB_H

#include <stddef.h>

#ifndef HFCTAB_API
#if defined(_WIN32) && defined(HFCTAB_BUILDING)
#define HFCTAB_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define HFCTAB_API __attribute__((visibility("default")))
#else
#define HFCTAB_API
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hfctab_fluid hfctab_fluid;
typedef struct hfctab_function hfctab_function;

/* The status of a point. The first three name the route that has answered. */
enum {
    HFCTAB_TABLE = 0,
    HFCTAB_EXACT = 1,
    HFCTAB_EXTRAPOLATED = 2, /* The answer is exact, but outside the model's published range, or metastable. */

    /* Every status from this one up is a failure, after which every output is NaN. */
    HFCTAB_FAILED = 3,
    HFCTAB_NAN_INPUT = 3,
    HFCTAB_INFINITE_INPUT = 4,
    HFCTAB_T_TOO_LOW = 5,
    HFCTAB_T_TOO_HIGH = 6,
    HFCTAB_P_TOO_LOW = 7,
    HFCTAB_P_TOO_HIGH = 8,
    HFCTAB_RHO_TOO_LOW = 9,
    HFCTAB_BAD_QUALITY = 10,
    HFCTAB_ABOVE_CRITICAL = 11,
    HFCTAB_ON_SATURATION = 12,
    HFCTAB_BAD_COMPOSITION = 13,
    HFCTAB_NO_CONVERGENCE = 14,
    HFCTAB_UNRESOLVED = 15,
    HFCTAB_NO_SUCH_PHASE = 16,
    HFCTAB_NULL_POINTER = 64 /* The function or an array is NULL. Outputs are then NaN only as far as they can be. */
};

/* The values of the output "phase". A bubble or dew point is of two phases. */
enum { HFCTAB_LIQUID = 0, HFCTAB_VAPOR = 1, HFCTAB_TWO_PHASE = 2, HFCTAB_SUPERCRITICAL = 3 };

/* The library's version, such as "0.3.0". */
HFCTAB_API const char *hfctab_version(void);

/* The number of fluids that have a name, and the name of one of them, or NULL past the last. */
HFCTAB_API size_t hfctab_fluid_count(void);
HFCTAB_API const char *hfctab_fluid_name(size_t index);

/* Makes a fluid, or returns NULL. That takes a few milliseconds.
 *
 * `name` is a standard name or an alias in any letter case, such as "R410A" or "propane". Or it gives the fractions of
 * up to six components, as in "R32=0.6/R134a=0.4" or "R32=60%/R134a=40%".
 *
 * `options` is NULL, or has any of these words, with blanks between them:
 *
 *     basis=mass or basis=mole    The basis of all fractions that go in or come out. The default is mass.
 *     reference=NAME              The zero of h and s: IIR, which is the default, ASHRAE, NBP or components.
 *                                 Or it gives h and s at some state, as in reference=T=300,rho=10,h=4e5,s=1800.
 *     route=exact                 Every answer comes from the equation of state itself. */
HFCTAB_API hfctab_fluid *hfctab_open(const char *name, const char *options, char *why, size_t why_size);

/* Releases a fluid. It does nothing with NULL. */
HFCTAB_API void hfctab_close(hfctab_fluid *fluid);

/* The following describe a fluid. For a NULL fluid, or an index past the last component, they give NULL, 0 or NaN. */

/* Its standard name or, if it has none, its rounded fractions for people to read. */
HFCTAB_API const char *hfctab_name(const hfctab_fluid *fluid);

/* Its components, in the order of every output that has a value for each. Fractions are in the fluid's basis. */
HFCTAB_API size_t hfctab_component_count(const hfctab_fluid *fluid);
HFCTAB_API const char *hfctab_component(const hfctab_fluid *fluid, size_t index);
HFCTAB_API double hfctab_fraction(const hfctab_fluid *fluid, size_t index);

/* One of its constants, or NaN for any other name:
 *
 *     molar_mass                                          in kg/mol
 *     critical_T, critical_p, critical_rho                the true critical point
 *     T_min, T_max, p_max                                 the limits, beyond which a state fails
 *     published_T_min, published_T_max, published_p_max   the range, beyond which a state is HFCTAB_EXTRAPOLATED */
HFCTAB_API double hfctab_constant(const hfctab_fluid *fluid, const char *name);

/* The papers that its equation of state comes from, with semicolons between them. */
HFCTAB_API const char *hfctab_sources(const hfctab_fluid *fluid);

/* What its users should know, such as that a pair's parameters are only an estimate, with one line for each matter. For
 * most fluids it is empty. */
HFCTAB_API const char *hfctab_warnings(const hfctab_fluid *fluid);

/* Makes a function of two inputs, or returns NULL.
 *
 * `inputs` names an input pair in either order, as in "p,h" or "T,q". The bubble point is q = 0, and the dew point
 * q = 1. "p,T,phase=liquid" and "p,T,phase=vapor" impose a phase, even where it is metastable.
 *
 * `outputs` names what to compute, as in "T,rho,cp_vapor,drho_dp_h". x_liquid, x_vapor and fugacity give one value for
 * each component, and a name such as x_vapor_R32 gives one of those. An output that a state does not have, such as cp
 * between the bubble and the dew point, is NaN, and is no failure. */
HFCTAB_API hfctab_function *hfctab_bind(const hfctab_fluid *fluid, const char *inputs, const char *outputs, char *why,
                                        size_t why_size);

/* Releases a function. It does nothing with NULL. */
HFCTAB_API void hfctab_unbind(hfctab_function *function);

/* The number of values that a function gives for each point. */
HFCTAB_API size_t hfctab_output_count(const hfctab_function *function);

/* Writes the outputs of one point, and returns its status. */
HFCTAB_API int hfctab_call(const hfctab_function *function, double first, double second, double *outputs);

/* Does the same for `count` points, and returns how many have failed. Output k of point i goes to outputs[k][i], which
 * may be an input's own array. `statuses` is NULL, or takes the status of each point. */
HFCTAB_API size_t hfctab_call_many(const hfctab_function *function, size_t count, const double *first,
                                   const double *second, double *const *outputs, int *statuses);

/* A status in words. It is never NULL. */
HFCTAB_API const char *hfctab_message(int status);

/* Solves a point again, and returns its status. If it fails, the reason names the inputs and the limit. */
HFCTAB_API int hfctab_explain(const hfctab_function *function, double first, double second, char *why, size_t why_size);

#ifdef __cplusplus
}
#endif

#endif
