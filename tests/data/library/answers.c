/* Answers the requests of a file through libhfctab, one point at a time.
 *
 * A request has a line each for the fluid's name, its options, the inputs, the outputs and the number of points, and then
 * a line for each point. An answer is a line with the status and the outputs. answers.cpp and answers.f90 do the same. */
#include <hfctab.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 4096, MOST_OUTPUTS = 512 };

static int read_line(FILE *file, char *line) {
    if (!fgets(line, LINE_SIZE, file)) return 0;
    line[strcspn(line, "\r\n")] = '\0';
    return 1;
}

int main(int argc, char **argv) {
    char name[LINE_SIZE], options[LINE_SIZE], inputs[LINE_SIZE], outputs[LINE_SIZE], line[LINE_SIZE], why[256];
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (!file) return 2;
    while (read_line(file, name) && read_line(file, options) && read_line(file, inputs) && read_line(file, outputs)) {
        hfctab_fluid *fluid = hfctab_open(name, options, why, sizeof why);
        hfctab_function *function = fluid ? hfctab_bind(fluid, inputs, outputs, why, sizeof why) : NULL;
        if (!function) return fprintf(stderr, "%s\n", why), 1;

        for (int left = read_line(file, line) ? atoi(line) : 0; left > 0 && read_line(file, line); left--) {
            char *rest;
            const double first = strtod(line, &rest), second = strtod(rest, NULL);
            double values[MOST_OUTPUTS];
            printf("%d", hfctab_call(function, first, second, values));
            for (size_t k = 0; k < hfctab_output_count(function); k++)
                printf(values[k] == values[k] ? " %.17g" : " nan", values[k]);
            printf("\n");
        }
        hfctab_unbind(function);
        hfctab_close(fluid);
    }
    return fclose(file);
}
