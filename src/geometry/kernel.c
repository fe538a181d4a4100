#include "geometry/kernel.h"

#include "geometry/tree.h"
#include "wavelet/filters.h"

#include <stdlib.h>

/* The kernel at `index` steps from its centre, from the part of the table that is filled. */
static double value_at(const awc_kernel *kernel, int index) {
    const int distance = abs(index);
    if (distance >= AWC_REACH * AWC_KERNEL_STEPS)
        return 0;
    return kernel->value[distance % AWC_KERNEL_STEPS][AWC_REACH - 1 - distance / AWC_KERNEL_STEPS];
}

static void subdivide(awc_kernel *kernel, int gap) {
    const double *weights = awc_filter_midpoint(2);
    for (int step = gap; step < AWC_KERNEL_STEPS; step += 2 * gap)
        for (int tap = 0; tap < AWC_TAPS; tap++) {
            const int at = step - (tap - AWC_REACH + 1) * AWC_KERNEL_STEPS;
            kernel->value[step][tap] =
                weights[0] * (value_at(kernel, at - gap) + value_at(kernel, at + gap)) +
                weights[1] * (value_at(kernel, at - 3 * gap) + value_at(kernel, at + 3 * gap));
        }
}

void awc_kernel_init(awc_kernel *kernel) {
    for (int tap = 0; tap < AWC_TAPS; tap++) {
        kernel->value[0][tap] = tap == AWC_REACH - 1;
        kernel->value[AWC_KERNEL_STEPS][tap] = tap == AWC_REACH;
        kernel->integral[0][tap] = 0;
    }
    for (int gap = AWC_KERNEL_STEPS / 2; gap > 0; gap /= 2)
        subdivide(kernel, gap);
    for (int step = 1; step <= AWC_KERNEL_STEPS; step++)
        for (int tap = 0; tap < AWC_TAPS; tap++)
            kernel->integral[step][tap] =
                kernel->integral[step - 1][tap] +
                (kernel->value[step - 1][tap] + kernel->value[step][tap]) / (2 * AWC_KERNEL_STEPS);
}

void awc_kernel_read(const double (*table)[AWC_TAPS], double u, double taps[AWC_TAPS]) {
    const double position = awc_clamp(u, 0, 1) * AWC_KERNEL_STEPS;
    const int step = (int)awc_lesser(position, AWC_KERNEL_STEPS - 1);
    const double share = position - step;
    for (int tap = 0; tap < AWC_TAPS; tap++)
        taps[tap] = (1 - share) * table[step][tap] + share * table[step + 1][tap];
}

double awc_gauss_node(int i, double a, double b, double *weight) {
    static const double nodes[] = {0.1834346424956498, 0.5255324099163290, 0.7966664774136267,
                                   0.9602898564975363};
    static const double weights[] = {0.3626837833783620, 0.3137066458778873, 0.2223810344533745,
                                     0.1012285362903763};
    const double half = 0.5 * (b - a);
    *weight = half * weights[i / 2];
    return a + half * (1 + (i % 2 ? 1 : -1) * nodes[i / 2]);
}
