#include "geometry/kernel.h"

#include "geometry/tree.h"

#include <string.h>

/* The B-splines of one degree more, at u, from the `degree` values in `taps` (de Boor). */
static void raise_degree(double u, int degree, double *taps) {
    double before = 0;
    for (int tap = 0; tap <= degree; tap++) {
        const double own = tap < degree ? taps[tap] : 0;
        taps[tap] = ((u + degree - tap) * before + (tap + 1 - u) * own) / degree;
        before = own;
    }
}

void awc_kernel_init(awc_kernel *kernel) {
    double start[AWC_TAPS] = {0};
    for (int step = 0; step <= AWC_KERNEL_STEPS; step++) {
        const double u = (double)step / AWC_KERNEL_STEPS;
        double taps[AWC_TAPS + 1] = {1};
        for (int degree = 1; degree < AWC_TAPS; degree++)
            raise_degree(u, degree, taps);
        memcpy(kernel->value[step], taps, sizeof kernel->value[step]);
        /* A B-spline's integral is the sum of the later ones of the next degree. */
        raise_degree(u, AWC_TAPS, taps);
        double sum = 0;
        for (int tap = AWC_TAPS - 1; tap >= 0; tap--) {
            sum += taps[tap + 1];
            start[tap] = step == 0 ? sum : start[tap];
            kernel->integral[step][tap] = sum - start[tap];
        }
    }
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
