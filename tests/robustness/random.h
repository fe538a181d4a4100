/* Random sequences of calls, with arguments that are mostly sensible and now and then wild. */
#ifndef AWC_TESTS_ROBUSTNESS_RANDOM_H
#define AWC_TESTS_ROBUSTNESS_RANDOM_H

#include "device.h"

typedef struct dice {
    uint64_t seed;
    int wildness; /* one argument in this many is wild */
    const awc_context *context;
    bool short_of_memory; /* one allocation in that context fails */
    int64_t passed, refused;
} dice;

bool is_wild(dice *d);
/* Tame numbers from low to high. */
int roll(dice *d, int low, int high);
/* Those, or wild ones. */
double any_real(dice *d, double low, double high);
int any_integer(dice *d, int low, int high);

#define OR_NULL(d, pointer) (is_wild(d) ? NULL : (pointer))

/* Counts an outcome, and requires a failure to bring a fresh message. Returns whether it passed. */
bool note(dice *d, awc_status status);

/* Each makes one sequence, and destroys what it created. */
void call_maxwell(dice *d);
void call_toolbox(dice *d);

#endif
