/* Calls every function of the embedded export Wild with wild inputs. It prints how many calls succeeded, and how many
 * failed. */
#include "wild.h"

#include "wild_numbers.h"

#include <stdio.h>

enum { CALLS = 200000 };
enum { T, P, RHO, H, S, U, Q };

static const struct {
    int (*function)(float, float, wild_state *);
    int first, second;
} pairs[] = {
    {wild_p_h, P, H}, {wild_p_T, P, T},     {wild_p_s, P, S},     {wild_p_q, P, Q},
    {wild_T_q, T, Q}, {wild_rho_h, RHO, H}, {wild_rho_u, RHO, U},
};

int main(void) {
    int succeeded = 0;
    for (int call = 0; call < CALLS; call++) {
        const int k = random_below(sizeof pairs / sizeof *pairs);
        const float first = (float)wild_input(pairs[k].first), second = (float)wild_input(pairs[k].second);
        wild_state state;
        succeeded += pairs[k].function(first, second, &state) < WILD_FAILED;
    }
    printf("%d %d\n", succeeded, CALLS - succeeded);
    return 0;
}
