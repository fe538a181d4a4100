/* The dense calls on floats. They work on a copy in doubles, so each value is rounded once. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "wavelet/plan.h"

#include <stdbool.h>

typedef struct widened {
    const awc_wavelet *plan;
    float *data;
    int64_t stride[AWC_MAX_DIMENSION];
    double *copy; /* in C order */
} widened;

static void exchange(const widened *array, bool back) {
    const int64_t *size = array->plan->size;
    /* Axes past the dimension have size 1, so the longest loop need not be the last. */
    const int last = array->plan->dimension - 1;
    const int64_t length = size[last], step = array->stride[last],
                  rows = size[0] * size[1] * size[2] / length, inner = last == 2 ? size[1] : 1;
    for (int64_t r = 0; r < rows; r++) {
        float *row = array->data + r / inner * array->stride[0] + r % inner * array->stride[1];
        double *copy = array->copy + r * length;
        for (int64_t i = 0; i < length && back; i++)
            row[i * step] = (float)copy[i];
        for (int64_t i = 0; i < length && !back; i++)
            copy[i] = row[i * step];
    }
}

static awc_status widen(const awc_wavelet *wavelet, float *data, const int64_t *strides,
                        widened *array) {
    AWC_REQUIRE(wavelet, "wavelet is NULL; a plan is needed");
    AWC_REQUIRE(data, "the array is NULL; a valid pointer is needed");
    *array = (widened){.plan = wavelet, .data = data};
    AWC_TRY(awc_plan_strides(wavelet, "strides", strides, array->stride));
    array->copy =
        awc_alloc(&wavelet->context, wavelet->size[0] * wavelet->size[1] * wavelet->size[2],
                  sizeof *array->copy);
    if (!array->copy)
        return AWC_ERROR_MEMORY;
    exchange(array, false);
    return AWC_OK;
}

static awc_status narrow(const widened *array, awc_status status) {
    if (status == AWC_OK)
        exchange(array, true);
    awc_free(&array->plan->context, array->copy);
    return status;
}

awc_status awc_wavelet_forward_float(const awc_wavelet *wavelet, float *data,
                                     const int64_t *strides) {
    AWC_HOLD_TRAPS;
    widened array;
    AWC_TRY(widen(wavelet, data, strides, &array));
    return narrow(&array, awc_wavelet_forward(wavelet, array.copy, NULL));
}

awc_status awc_wavelet_inverse_float(const awc_wavelet *wavelet, float *data,
                                     const int64_t *strides) {
    AWC_HOLD_TRAPS;
    widened array;
    AWC_TRY(widen(wavelet, data, strides, &array));
    return narrow(&array, awc_wavelet_inverse(wavelet, array.copy, NULL));
}

awc_status awc_wavelet_threshold_float(const awc_wavelet *wavelet, float *coefficients,
                                       const int64_t *strides, double threshold, int64_t *kept) {
    AWC_HOLD_TRAPS;
    widened array;
    AWC_TRY(widen(wavelet, coefficients, strides, &array));
    return narrow(&array, awc_wavelet_threshold(wavelet, array.copy, NULL, threshold, kept));
}
