/* Drives the FMU Wild, whose inputs are p and h, with wild inputs, value references and saved states. It prints how
 * many steps succeeded, and how many failed. */
#include "wild_fmu.c"

#include "wild_numbers.h"

#include <stdarg.h>

enum { STEPS = 3000, VARIABLES = INPUTS + OUTPUTS };

/* Formatting a message lets the sanitizers check its arguments. */
static void format_message(void *environment, const char *name, fmi2Status status, const char *category,
                           const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

/* Saves the state, sends it through bytes that are sometimes of the wrong size, and restores it. */
static void save_and_restore(void *fmu) {
    void *saved = NULL, *copy = NULL;
    size_t size;
    FMI(GetFMUstate)(fmu, &saved);
    FMI(GetFMUstate)(fmu, &saved);
    FMI(SerializedFMUstateSize)(fmu, saved, &size);
    size += random_below(3) - 1;
    char *bytes = calloc(size, 1);
    FMI(SerializeFMUstate)(fmu, saved, bytes, size);
    if (FMI(DeSerializeFMUstate)(fmu, bytes, size, &copy) == fmi2OK) FMI(SetFMUstate)(fmu, copy);
    free(bytes);
    FMI(FreeFMUstate)(fmu, &saved);
    FMI(FreeFMUstate)(fmu, &copy);
}

int main(void) {
    const fmi2CallbackFunctions callbacks = {format_message, calloc, free, NULL, NULL};
    const char *const categories[] = {"logStatusError", "logStatusDiscard", "no such category"};
    int succeeded = 0;
    if (FMI(Instantiate)("wild", fmi2CoSimulation, "another guid", NULL, &callbacks, 0, 1)) return 1;
    for (int step = 0; step < STEPS; step++) {
        void *fmu = FMI(Instantiate)("%s%n", (fmi2Type)random_below(2), GUID_TEXT, NULL, &callbacks, 0, 1);
        FMI(SetDebugLogging)(fmu, random_below(2), random_below(4), categories);
        const unsigned inputs[] = {0, 1, random_below(VARIABLES + 2)};
        const double given[] = {wild_input(HFC_P), wild_input(HFC_H), wild_input(HFC_H)};
        FMI(SetReal)(fmu, inputs, 2 + random_below(2), given);
        save_and_restore(fmu);
        succeeded += FMI(DoStep)(fmu, step, 1, 1) == fmi2OK;

        const unsigned outputs[] = {INPUTS + random_below(OUTPUTS), random_below(VARIABLES + 2), -1u};
        double values[3];
        FMI(GetReal)(fmu, outputs, random_below(4), values);
        FMI(GetDirectionalDerivative)(fmu, outputs, random_below(4), inputs, random_below(4), given, values);
        FMI(Reset)(fmu);
        FMI(FreeInstance)(fmu);
    }
    printf("%d %d\n", succeeded, STEPS - succeeded);
    return 0;
}
