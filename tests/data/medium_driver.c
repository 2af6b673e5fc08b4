/* Plays a Modelica tool that has linked the library of the medium R407C. It prints one quantity at each state of its
 * arguments, and the medium's messages.
 *
 *     medium_driver QUANTITY PAIR FIRST SECOND [PAIR FIRST SECOND ...] */
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#define OFFERED __declspec(dllexport)
#else
#define OFFERED
#endif

double r407c_look_up(int pair, double first, double second, int quantity, int phase);

OFFERED void ModelicaWarning(const char *message) { printf("warning: %s", message); }

OFFERED void ModelicaError(const char *message) {
    printf("error: %s", message);
    exit(0);
}

int main(int count, char **arguments) {
    const int quantity = atoi(arguments[1]);
    for (int k = 2; k + 2 < count; k += 3) {
        const double first = atof(arguments[k + 1]), second = atof(arguments[k + 2]);
        printf("%.17g\n", r407c_look_up(atoi(arguments[k]), first, second, quantity, 0));
    }
    return 0;
}
