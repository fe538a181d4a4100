/* Initial fields at grid points, from the caller's callbacks and arrays. */
#include "core/status.h"
#include "core/traps.h"
#include "maxwell/simulation.h"
#include "wavelet/filters.h"

#include <math.h>

/* The window moves inwards at the array's ends. Returns 0 outside the array. */
static int array_weights(const awc_model *model, int a, int64_t length, double x, int64_t *first,
                         double *weights) {
    const awc_axis *axis = model->axis + a;
    const double last = (double)(length - 1),
                 position = (x - axis->edge[0]) / (axis->edge[1] - axis->edge[0]) * last;
    if (position < -1e-9 || position > last + 1e-9)
        return 0;
    int count =
        awc_interpolation_weights(model->order, fmin(fmax(position, 0), last), first, weights);
    if (*first >= 0 && *first + count <= length)
        return count;
    count = count < length ? count : (int)length;
    *first = *first < 0 ? 0 : length - count;
    awc_filter_lagrange(count, position - (double)*first, weights);
    return count;
}

static double interpolate(const awc_model *model, const awc_initial *initial, const double at[2]) {
    int64_t first[2];
    int count[2];
    double weights[2][2 * AWC_MAX_ORDER], sum = 0;
    for (int a = 0; a < 2; a++)
        count[a] = array_weights(model, a, initial->count[a], at[a], first + a, weights[a]);
    for (int k = 0; k < count[1]; k++)
        for (int i = 0; i < count[0]; i++)
            sum += weights[1][k] * weights[0][i] *
                   initial->values[(first[1] + k) * initial->count[0] + first[0] + i];
    return sum;
}

/* The coordinate whose value a point takes, and the factor: 0 if the field vanishes there. */
static int locate(const awc_model *model, int field, int a, int64_t index, double *x) {
    const awc_axis *axis = model->axis + a;
    const int sign =
        index >= 0 && index < axis->cells ? 1 : awc_model_fold(model, field, a, 0, &index);
    const bool on_wall = index == axis->cells || (index == 0 && axis->end[0] == AWC_END_CONDUCTOR);
    *x = axis->origin + (double)index * axis->spacing;
    if (index < model->scan[a][0] || index > model->scan[a][1] ||
        (on_wall && awc_model_is_odd(model, field, a, index > 0)))
        return 0;
    return sign;
}

awc_status awc_model_initial(const awc_model *model, int field, const int64_t first[2],
                             int64_t stride, const int count[2], double *values) {
    const awc_initial *initial = model->initial[field];
    field %= AWC_FIELDS;
    const awc_component component = awc_component_of(model->te, field);
    for (int k = 0; k < count[1]; k++) {
        double at[2] = {0};
        const int row_sign = initial ? awc_component_sign(component) *
                                           locate(model, field, 1, first[1] + k * stride, at + 1)
                                     : 0;
        for (int i = 0; i < count[0]; i++) {
            const int sign =
                row_sign ? row_sign * locate(model, field, 0, first[0] + i * stride, at) : 0;
            double value = 0;
            if (sign && initial->function)
                AWC_WITH_CALLERS_TRAPS(value = initial->function(at[0], at[1], initial->user));
            else if (sign)
                value = interpolate(model, initial, at);
            AWC_REQUIRE(isfinite(value), "the initial %s is %g at (%g, %g); it must be finite",
                        awc_component_name(component), value, at[0], at[1]);
            *values++ = sign * value;
        }
    }
    return AWC_OK;
}
