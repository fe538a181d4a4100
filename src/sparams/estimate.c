#include "sparams/estimate.h"

#include <math.h>

void awc_estimate_limit(const awc_sequence *sequence, awc_estimate *estimate) {
    const int64_t n = sequence->channels;
    double complex *const *s = sequence->s;
    estimate->worst = 0;
    for (int64_t e = 0; e < sequence->frequencies * n * n; e++) {
        double size = INFINITY, distance = INFINITY;
        if (sequence->grids >= 3) {
            size =
                fmax(fabs(cabs(s[0][e]) - cabs(s[1][e])), fabs(cabs(s[1][e]) - cabs(s[2][e])) / 2);
            distance = fmax(cabs(s[0][e] - s[1][e]), cabs(s[1][e] - s[2][e]) / 2);
        }
        size = 1.5 * size + sequence->floor;
        estimate->s[e] = s[0][e];
        estimate->power[e] = size * (2 * cabs(s[0][e]) + size);
        estimate->distance[e] = 1.5 * distance + sequence->floor;
        estimate->worst = fmax(estimate->worst, estimate->power[e]);
    }
}
