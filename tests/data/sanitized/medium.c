/* Calls the C body of the medium Wild with wild inputs and codes. It prints how many answers were finite, and how many
 * were errors. */
#include "wild_medium.c"

#include "wild_numbers.h"

#include <stdarg.h>
#include <stdio.h>

enum { CALLS = 10000 };
static int errors;

/* Formatting a message lets the sanitizers check its arguments. */
static void format_message(const char *format, va_list arguments) {
    char message[1024];
    vsnprintf(message, sizeof message, format, arguments);
}

void ModelicaFormatWarning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_message(format, arguments);
    va_end(arguments);
}

void ModelicaFormatError(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_message(format, arguments);
    va_end(arguments);
    errors++;
}

int main(void) {
    int finite = 0;
    for (int call = 0; call < CALLS; call++) {
        /* The pairs run from one before the first to one after the last. */
        const int pair = random_below(wild__HFC_PAIR_COUNT + 2) - 1;
        const wild__hfc_pair inputs = wild__hfc_variables_of(pair >= 0 && pair < wild__HFC_PAIR_COUNT ? pair : 0);
        int code = random_below(4) ? random_below(25) : random_below(1100) - 20;
        if (random_below(2)) code += random_below(3) * wild__BY_FIRST + random_below(3) * wild__BY_SECOND;
        const double first = wild_input(inputs.first), second = wild_input(inputs.second);
        finite += isfinite(wild_look_up(pair, first, second, code, random_below(4) - 1)) != 0;
    }
    printf("%d %d\n", finite, errors);
    return 0;
}
