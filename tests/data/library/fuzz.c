/* A target for libFuzzer. Its input has the name, the options, the inputs and the outputs, with a | between them. */
#include <hfctab.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { NAME, OPTIONS, INPUTS, OUTPUTS, TEXTS };

/* Each text gets a block of just its size, so that the sanitizer sees a read past its end. A missing one is NULL. */
static void split(const char *data, size_t size, char **texts) {
    for (int k = 0; k < TEXTS; k++) {
        const char *bar = data ? memchr(data, '|', size) : NULL;
        texts[k] = data ? strndup(data, bar ? (size_t)(bar - data) : size) : NULL;
        if (bar) size -= (size_t)(bar + 1 - data);
        data = bar ? bar + 1 : NULL;
    }
}

/* A failure has a reason of one line, and a success has none. */
static void check_reason(const void *made, const char *why) {
    if ((made != NULL) != (why[0] == '\0') || strchr(why, '\n')) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static hfctab_fluid *stand_in;
    if (!stand_in) stand_in = hfctab_open("R454B", NULL, NULL, 0);

    char *texts[TEXTS];
    split(size ? (const char *)data : "", size, texts);
    const size_t why_size = 8 + size * 37 % 400;
    char *why = malloc(why_size);

    hfctab_fluid *fluid = hfctab_open(texts[NAME], texts[OPTIONS], why, why_size);
    check_reason(fluid, why);
    hfctab_constant(fluid, texts[OUTPUTS]);
    hfctab_function *function = hfctab_bind(fluid ? fluid : stand_in, texts[INPUTS], texts[OUTPUTS], why, why_size);
    check_reason(function, why);
    if (function) {
        double *values = malloc(hfctab_output_count(function) * sizeof *values);
        hfctab_call(function, 1e6, 300, values);
        hfctab_explain(function, 280, 0.5, why, why_size);
        free(values);
    }

    hfctab_unbind(function);
    hfctab_close(fluid);
    free(why);
    for (int k = 0; k < TEXTS; k++) free(texts[k]);
    return 0;
}
