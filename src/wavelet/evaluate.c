/* The interpolant between grid points. */
#include "core/parallel.h"
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/strided.h"

#include <math.h>

/* Enough positions to be worth waking a thread for. */
enum { BATCH = 64 };

typedef struct evaluation {
    const awc_wavelet *plan;
    awc_strided view;
    int64_t count;
    const double *positions;
    double *results;
} evaluation;

static awc_status check_positions(const awc_wavelet *plan, int64_t count, const double *positions) {
    for (int64_t i = 0; i < count * plan->dimension; i++) {
        const int64_t axis = i % plan->dimension, last = plan->size[axis] - 1;
        AWC_REQUIRE(isfinite(positions[i]), "positions[%" PRId64 "] is %g; it must be finite", i,
                    positions[i]);
        AWC_REQUIRE(plan->boundary[axis] == AWC_BOUNDARY_PERIODIC ||
                        (positions[i] >= 0 && positions[i] <= (double)last),
                    "positions[%" PRId64 "] is %.17g; it must be from 0 to %" PRId64, i,
                    positions[i], last);
    }
    return AWC_OK;
}

static double evaluate(const awc_wavelet *plan, const awc_strided *view, const double *position) {
    awc_stencil along[AWC_MAX_DIMENSION] = {{1, {0}, {1}}, {1, {0}, {1}}, {1, {0}, {1}}};
    for (int axis = 0; axis < plan->dimension; axis++) {
        const awc_line line = awc_plan_line(plan, axis, plan->levels);
        const double x = fmod(position[axis], (double)line.count);
        awc_line_interpolate(&line, x < 0 ? x + (double)line.count : x, &along[axis]);
    }
    double sum = 0;
    for (int i = 0; i < along[0].count; i++)
        for (int j = 0; j < along[1].count; j++) {
            const double *row = awc_strided_row(view, along[0].index[i], along[1].index[j]);
            for (int k = 0; k < along[2].count; k++)
                sum += along[0].weight[i] * along[1].weight[j] * along[2].weight[k] *
                       row[along[2].index[k] * view->stride[2]];
        }
    return sum;
}

static void evaluate_share(void *job, int thread, int team) {
    const evaluation *all = job;
    const int64_t end = awc_share(all->count, thread + 1, team);
    for (int64_t i = awc_share(all->count, thread, team); i < end; i++)
        all->results[i] =
            evaluate(all->plan, &all->view, all->positions + i * all->plan->dimension);
}

awc_status awc_wavelet_evaluate(const awc_wavelet *wavelet, const double *values,
                                const int64_t *strides, int64_t count, const double *positions,
                                double *results) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(wavelet);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_RANGE(count, 0, (int64_t)1 << 56);
    if (count == 0)
        return AWC_OK;
    AWC_REQUIRE_POINTER(positions);
    AWC_REQUIRE_POINTER(results);
    evaluation all = {.plan = wavelet, .count = count, .positions = positions, .results = results};
    AWC_TRY(awc_strided_open(wavelet, "strides", values, strides, &all.view));
    AWC_TRY(check_positions(wavelet, count, positions));
    awc_parallel(count < BATCH ? 1 : wavelet->context.threads, false, evaluate_share, &all);
    return AWC_OK;
}
