/* The inputs of the drivers in this folder: a repeatable mix of ordinary, extreme and impossible numbers. */
#include <float.h>
#include <math.h>
#include <stdint.h>

/* A number from 0 to 1, by Knuth's linear congruential generator for MMIX. */
static double random_share(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

static int random_below(int limit) { return (int)(random_share() * limit); }

/* An input for a state variable, whose code is its place in T, p, rho, h, s, u and q. Two in three are ordinary. */
static double wild_input(int variable) {
    static const double low[] = {190, 1e4, 1, 1e5, 500, 1e5, 0};
    static const double high[] = {460, 8e6, 1300, 6e5, 2500, 6e5, 1};
    static const double special[] = {
        0, -0.0, 1, -1e-12, 1 + 1e-12, DBL_MIN, DBL_MAX, -DBL_MAX, INFINITY, -INFINITY, NAN,
    };
    switch (random_below(6)) {
    case 0: return special[random_below(sizeof special / sizeof *special)];
    case 1: return (random_below(2) ? 1 : -1) * pow(10, 50 * random_share() - 20);
    default: return low[variable] + random_share() * (high[variable] - low[variable]);
    }
}
