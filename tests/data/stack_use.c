/* Prints the most bytes of stack that a full export uses, over every input pair and output.
 *
 * Its argument names a file with the seven state variables of one state on each line. The calls run on a stack of their
 * own, which is painted first. */
#include <stdio.h>
#include <string.h>
#include <ucontext.h>

#include "kernel/codes.h"
#include "r410a.h"

#define PAINT 0xa5
#define MOST_STATES 2000

static unsigned char stack[1 << 20];
static double states[MOST_STATES][HFC_VARIABLE_COUNT];
static int count;

static void call_everything(void) {
    static double value;
    for (int i = 0; i < count; i++) {
        for (int pair = 0; pair < HFC_PAIR_COUNT; pair++) {
            const hfc_pair inputs = hfc_variables_of(pair);
            const int slope = R410A_DERIVATIVE(R410A_RHO, R410A_P, R410A_H);
            for (int output = 0; output <= R410A_V + 1; output++) {
#ifdef R410A_TABLE_ONLY
                /* A fugacity comes from the equation of state, even there. */
                if (output == R410A_FUGACITY_R32 || output == R410A_FUGACITY_R125) continue;
#endif
                r410a_evaluate(pair, states[i][inputs.first], states[i][inputs.second], 1,
                               output > R410A_V ? &slope : &output, &value);
            }
        }
    }
}

int main(int argument_count, char **arguments) {
    FILE *file = argument_count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!file) return 1;
    for (int k = 0; count < MOST_STATES && fscanf(file, "%lf", &states[count][k]) == 1;
         k = (k + 1) % HFC_VARIABLE_COUNT)
        count += k == HFC_VARIABLE_COUNT - 1;

    ucontext_t here, there;
    memset(stack, PAINT, sizeof stack);
    getcontext(&there);
    there.uc_stack.ss_sp = stack;
    there.uc_stack.ss_size = sizeof stack;
    there.uc_link = &here;
    makecontext(&there, call_everything, 0);
    swapcontext(&here, &there);

    size_t untouched = 0;
    while (stack[untouched] == PAINT) untouched++;
    printf("%zu\n", sizeof stack - untouched);
    return 0;
}
