/* Refuses the library's first allocation, then its second, and so on, until it has made a function. The program prints
 * the reason of each failure. Its own calloc takes the place of the C library's, which the library uses alone. */
#include <hfctab.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int allocations_left = -1;

void *calloc(size_t count, size_t size) {
    if (allocations_left-- == 0) return NULL;
    void *block = malloc(count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

int main(void) {
    for (int allowed = 0;; allowed++) {
        char why[100];
        allocations_left = allowed;
        hfctab_fluid *fluid = hfctab_open("R454B", NULL, why, sizeof why);
        hfctab_function *function = fluid ? hfctab_bind(fluid, "p,h", "T", why, sizeof why) : NULL;
        allocations_left = -1;

        double T;
        const int status = hfctab_call(function, 1.2e6, 4.3e5, &T);
        puts(status < HFCTAB_FAILED ? "answered" : why);
        hfctab_unbind(function);
        hfctab_close(fluid);
        if (status < HFCTAB_FAILED) return 0;
    }
}
