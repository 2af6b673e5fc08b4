/* Eight threads open, bind, call and close at once, and also call a function that they all share. Each must get the very
 * answers that the main thread got alone. The program prints how many answers it has compared. */
#include <hfctab.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 8, ROUNDS = 3, POINTS = 12, OUTPUTS = 3, NAMES = 6 };

static const char *const names[NAMES] = {"R410A", "propane", "R744", "R32=0.6/R134a=0.4", "R448A", "R455A"};

typedef struct {
    double values[OUTPUTS][POINTS];
    int statuses[POINTS];
    char reason[200];
} answers;

static answers expected[NAMES];
static hfctab_function *shared;

static void require(int holds, const char *what) {
    if (!holds) fprintf(stderr, "%s\n", what), abort();
}

/* The points run from the liquid to the vapour, and the first of them fails. */
static answers answers_of(const hfctab_function *function) {
    answers found;
    memset(&found, 0, sizeof found);
    double p[POINTS], h[POINTS];
    for (int i = 0; i < POINTS; i++) p[i] = i ? 1e6 : -1, h[i] = 1.6e5 + 4e4 * i;
    double *columns[OUTPUTS] = {found.values[0], found.values[1], found.values[2]};
    require(hfctab_call_many(function, POINTS, p, h, columns, found.statuses) == 1, "one point should fail");
    hfctab_explain(function, p[0], h[0], found.reason, sizeof found.reason);
    return found;
}

static hfctab_function *bound(const hfctab_fluid *fluid) { return hfctab_bind(fluid, "p,h", "T,rho,q", NULL, 0); }

static answers answers_afresh(const char *name) {
    hfctab_fluid *fluid = hfctab_open(name, NULL, NULL, 0);
    hfctab_function *function = bound(fluid);
    const answers found = answers_of(function);
    hfctab_unbind(function);
    hfctab_close(fluid);
    return found;
}

static void *work(void *counter) {
    int *compared = counter;
    const int start = *compared;
    *compared = 0;
    for (int turn = 0; turn < ROUNDS * NAMES; turn++) {
        const int k = (start + turn) % NAMES;
        const answers own = answers_afresh(names[k]), of_shared = answers_of(shared);
        require(memcmp(&own, &expected[k], sizeof own) == 0, "a fluid of its own differs");
        require(memcmp(&of_shared, &expected[0], sizeof own) == 0, "the shared fluid differs");
        char why[100];
        require(!hfctab_open("R999", NULL, why, sizeof why) && strstr(why, "R999"), "a bad name should be refused");
        *compared += 2 * POINTS;
    }
    return NULL;
}

int main(void) {
    for (int k = 0; k < NAMES; k++) expected[k] = answers_afresh(names[k]);
    hfctab_fluid *fluid = hfctab_open(names[0], NULL, NULL, 0);
    shared = bound(fluid);

    pthread_t threads[THREADS];
    int counters[THREADS], compared = 0;
    for (int k = 0; k < THREADS; k++) {
        counters[k] = k;
        require(pthread_create(&threads[k], NULL, work, &counters[k]) == 0, "a thread did not start");
    }
    for (int k = 0; k < THREADS; k++) pthread_join(threads[k], NULL), compared += counters[k];

    /* They may be released in either order. */
    hfctab_close(fluid);
    hfctab_unbind(shared);
    shared = NULL;
    printf("%d\n", compared);
    return 0;
}
