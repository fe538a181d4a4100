#include "wavelet/fixture.h"
#include "wavelet/gain.h"

awc_wavelet *make_plan(int dimension, const int64_t *sizes, int levels, int order, int lifting,
                       awc_boundary boundary) {
    const awc_boundary boundaries[] = {boundary, boundary, boundary};
    awc_wavelet *plan = NULL;
    OK(awc_wavelet_create(NULL, dimension, sizes, levels, order, lifting, boundaries, &plan));
    return plan;
}

awc_wavelet *random_plan(uint64_t *seed, int64_t points) {
    const int dimension = (int)random_integer(seed, 1, 3);
    const int levels = (int)random_integer(seed, 0, 6 - dimension);
    const int64_t longest = (int64_t)pow((double)points, 1.0 / dimension), step = 1 << levels;
    int64_t sizes[3];
    awc_boundary boundaries[3];
    for (int axis = 0; axis < dimension; axis++) {
        boundaries[axis] = (awc_boundary)random_integer(seed, 0, 2);
        sizes[axis] = random_integer(seed, 1, random_integer(seed, 0, 3) ? longest : 9);
        if (boundaries[axis] == AWC_BOUNDARY_PERIODIC)
            sizes[axis] = (sizes[axis] + step - 1) / step * step;
    }
    const int order = (int)random_integer(seed, 2, 4), lifting = (int)random_integer(seed, 0, 4);
    awc_wavelet *plan = NULL;
    OK(awc_wavelet_create(NULL, dimension, sizes, levels, order, lifting, boundaries, &plan));
    return plan;
}

int64_t count_points(const awc_wavelet *plan) {
    return c_stride(plan, -1);
}

int64_t c_stride(const awc_wavelet *plan, int axis) {
    int64_t stride = 1;
    for (int later = axis + 1; later < 3; later++)
        stride *= plan->size[later];
    return stride;
}

void unravel(const awc_wavelet *plan, int64_t point, int64_t index[3]) {
    for (int axis = 2; axis >= 0; axis--) {
        index[axis] = point % plan->size[axis];
        point /= plan->size[axis];
    }
}

static double *allocate(int64_t count) {
    double *values = calloc((size_t)count, sizeof *values);
    if (!values)
        abort();
    return values;
}

double *zeros(const awc_wavelet *plan) {
    return allocate(count_points(plan));
}

double *random_values(const awc_wavelet *plan, uint64_t *seed) {
    double *values = zeros(plan);
    for (int64_t i = 0; i < count_points(plan); i++)
        values[i] = random_real(seed, -1, 1);
    return values;
}

double *duplicate(const awc_wavelet *plan, const double *values) {
    return memcpy(zeros(plan), values, (size_t)count_points(plan) * sizeof *values);
}

static bool is_near_irregular_end(const awc_wavelet *plan, const int64_t index[3]) {
    const int64_t digits = index[0] | index[1] | index[2], step = digits & -digits;
    for (int axis = 0; axis < AWC_MAX_DIMENSION; axis++)
        if (plan->boundary[axis] == AWC_BOUNDARY_ONE_SIDED &&
            (plan->size[axis] - 1) % awc_plan_step(plan, 0) != 0 &&
            plan->size[axis] - index[axis] <= 40 * step)
            return true;
    return false;
}

double *gains_of(const awc_wavelet *plan) {
    awc_gains gains;
    const bool any = awc_gains_find(plan, &gains);
    double *result = zeros(plan);
    bool local = true;
    for (int64_t point = 0, index[3]; point < count_points(plan); point++) {
        unravel(plan, point, index);
        result[point] = any ? awc_gain_at(&gains, plan->levels, index) : 1;
        local &= result[point] == 1 || (result[point] > 1 && is_near_irregular_end(plan, index));
    }
    ck_assert(local);
    return result;
}

double largest_difference(const awc_wavelet *plan, const double *a, const double *b) {
    double largest = 0;
    for (int64_t i = 0; i < count_points(plan); i++)
        largest = fmax(largest, isnan(a[i] - b[i]) ? INFINITY : fabs(a[i] - b[i]));
    return largest;
}

double apply_stencil(const awc_wavelet *plan, const awc_stencil *stencil, int axis,
                     const double *values, int64_t point) {
    const int64_t stride = c_stride(plan, axis), index = point / stride % plan->size[axis];
    double sum = 0;
    for (int i = 0; i < stencil->count; i++)
        sum += stencil->weight[i] * values[point + (stencil->index[i] - index) * stride];
    return sum;
}

static double *locate(const awc_wavelet *plan, const scattered *array, int64_t point) {
    int64_t index[3];
    unravel(plan, point, index);
    const int64_t *strides = array->strides;
    return array->data + index[0] * strides[0] + index[1] * strides[1] + index[2] * strides[2];
}

scattered scatter_values(const awc_wavelet *plan, const double *values, uint64_t *seed) {
    scattered array = {.length = random_integer(seed, 0, 1) ? 1 : random_integer(seed, 2, 3)};
    const int64_t turn = random_integer(seed, 0, 2), direction = random_integer(seed, 1, 2);
    int64_t start = 0;
    for (int i = 0; i < 3; i++) {
        const int64_t axis = (turn + i * direction) % 3, size = plan->size[axis];
        const bool reversed = random_integer(seed, 0, 3) == 0;
        array.strides[axis] = reversed ? -array.length : array.length;
        start += reversed ? (size - 1) * array.length : 0;
        array.length = array.length * size + (size > 1 && i < 2 ? random_integer(seed, 0, 2) : 0);
    }
    array.block = allocate(array.length);
    array.data = array.block + start;
    for (int64_t i = 0; i < array.length; i++)
        array.block[i] = NAN;
    for (int64_t i = 0; i < count_points(plan); i++)
        *locate(plan, &array, i) = values[i];
    return array;
}

void gather_values(const awc_wavelet *plan, scattered *array, double *values) {
    for (int64_t i = 0; i < count_points(plan); i++)
        values[i] = *locate(plan, array, i);
    int64_t gaps = 0;
    for (int64_t i = 0; i < array->length; i++)
        gaps += isnan(array->block[i]) != 0;
    free(array->block);
    ck_assert_int_eq(gaps, array->length - count_points(plan));
}
