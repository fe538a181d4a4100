/* The value at an extrapolated point is a weighted sum of coefficients. The transpose of the
 * inverse transform finds the weights, from that point's grid down to the coarsest. */
#include "wavelet/gain.h"

#include <math.h>
#include <string.h>

/* The errors of several details on several levels add up at the end, so each gets only a share. */
enum { SHARES = 4 };

static bool extrapolates(const awc_line *line) {
    return line->boundary == AWC_BOUNDARY_ONE_SIDED && line->count % 2 == 0;
}

/* Adds the transposed stencils of the points of one parity. Arrays run back from the last point. */
static void spread(const awc_line *line, awc_line_fn rule, int parity, const double *from,
                   double *to) {
    const int64_t last = line->count - 1;
    for (int64_t back = (last + parity) % 2; back < AWC_GAIN_POINTS && back <= last; back += 2) {
        if (from[back] == 0)
            continue;
        awc_stencil stencil;
        rule(line, last - back, &stencil);
        for (int i = 0; i < stencil.count; i++)
            to[last - stencil.index[i]] += stencil.weight[i] * from[back];
    }
}

/* Raises the gains on one grid to the weights in a sum of its values, and rewrites that sum for the
 * next coarser grid. */
static void descend(const awc_line *line, double *weight, float *gain) {
    double through_update[AWC_GAIN_POINTS] = {0}, coarse[AWC_GAIN_POINTS] = {0};
    spread(line, awc_line_predict, 1, weight, weight);
    spread(line, awc_line_update, 0, weight, through_update);
    for (int back = 0; back < AWC_GAIN_POINTS && back < line->count; back++) {
        const bool odd = (line->count - 1 - back) % 2;
        const double reach = (odd ? 2 : 1) * fabs(weight[back]) + fabs(through_update[back]);
        gain[back] = fmaxf(gain[back], (float)(SHARES * reach));
        if (!odd)
            coarse[back / 2] = weight[back];
    }
    memcpy(weight, coarse, sizeof coarse);
}

static void find_along(const awc_wavelet *plan, int axis, awc_gains *gains) {
    gains->last[axis] = plan->size[axis] - 1;
    for (int shift = 0; shift < plan->levels; shift++)
        for (int back = 0; back < AWC_GAIN_POINTS; back++)
            gains->gain[axis][shift][back] = 1;
    for (int top = plan->levels; top > 0; top--) {
        awc_line line = awc_plan_line(plan, axis, top);
        if (!extrapolates(&line))
            continue;
        double weight[AWC_GAIN_POINTS] = {1};
        for (int level = top; level > 0; level--) {
            line = awc_plan_line(plan, axis, level);
            descend(&line, weight, gains->gain[axis][plan->levels - level]);
        }
    }
}

bool awc_gains_find(const awc_wavelet *plan, awc_gains *gains) {
    bool any = false;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        any |= plan->boundary[axis] == AWC_BOUNDARY_ONE_SIDED &&
               (plan->size[axis] - 1) % awc_plan_step(plan, 0) != 0;
    for (int axis = 0; any && axis < AWC_MAX_DIMENSION; axis++)
        find_along(plan, axis, gains);
    return any;
}

double awc_gain_at(const awc_gains *gains, int levels, const int64_t index[AWC_MAX_DIMENSION]) {
    const int shift =
        __builtin_ctzll((uint64_t)(index[0] | index[1] | index[2]) | (uint64_t)1 << levels);
    double gain = 1;
    for (int axis = 0; shift < levels && axis < AWC_MAX_DIMENSION; axis++)
        gain *= awc_gain_along(gains, axis, shift, index[axis]);
    return gain;
}
