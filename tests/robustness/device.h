/* Small simulations that between them use every part of the stepper. */
#ifndef AWC_TESTS_ROBUSTNESS_DEVICE_H
#define AWC_TESTS_ROBUSTNESS_DEVICE_H

#include "awc/awc.h"
#include "support/reading.h"

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const awc_status tried = (call);                                                           \
        if (tried != AWC_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

/* Variant v has the grid v % 3, and is TE if v / 3 is odd. The first half are driven by sources,
 * with materials and monitors. The others are a bare pulse, whose time step is free to change. */
enum { GRIDS = 3, DRIVEN_VARIANTS = 6, VARIANTS = 12 };

typedef struct device {
    int variant;
    int level;   /* the finest; 0 stands for 6 */
    double unit; /* of length; 0 stands for 1 */

    /* Set by describe(). All but the first are NULL where the variant has none. */
    awc_maxwell *maxwell;
    awc_source *source;
    awc_probe *probe;
    awc_fourier *fourier;
    awc_flux *flux;
} device;

/* The domain is [-2, 2] x [-2, 2]. The caller destroys `maxwell`, also after a failure, and does
 * not move the device, which its callbacks read. */
awc_status describe(const awc_context *context, device *subject);

/* The components of a variant: 0 is out of the plane, 1 along x and 2 along z. */
awc_component component_of(const device *subject, int number);

/* Everything that can be read from a device, in multiples of its unit. */
typedef struct readings {
    double time, steps, points, energy;
    double fields[3][9 * 9];
    double probe[3], fourier[2 * 4 * 3], power[2], mode[2 * 2], spectrum[2 * 2];
} readings;

awc_status read_all(const device *subject, readings *result);

/* Describes a device, takes some steps, reads it and destroys it. */
awc_status run_device(const awc_context *context, device subject, int64_t steps, readings *result);

/* Fails unless they have the same bits, and a field that is worth comparing. */
void expect_same(const readings *got, const readings *wanted);

/* The caller destroys it. */
awc_context *context_with_threads(int threads);

/* How many random trials to make: `usual`, times the environment's TEST_EFFORT for a long hunt. */
int trial_count(int usual);

#endif
