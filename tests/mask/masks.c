#include "mask/masks.h"

void *items(int64_t count, size_t size) {
    void *block = calloc((size_t)(count > 0 ? count : 1), size);
    if (!block)
        abort();
    return block;
}

awc_mask *random_mask(const awc_wavelet *plan, uint64_t *seed, int64_t most) {
    awc_mask *mask = NULL;
    OK(awc_mask_create(plan, &mask));
    for (int64_t left = random_integer(seed, 0, most); left > 0; left--) {
        const int64_t step = awc_plan_step(plan, (int)random_integer(seed, 0, plan->levels));
        int64_t index[3];
        for (int axis = 0; axis < 3; axis++)
            index[axis] = random_integer(seed, 0, (plan->size[axis] - 1) / step) * step;
        OK(awc_mask_insert(mask, index));
    }
    return mask;
}

unsigned char *flags_of(const awc_wavelet *plan, const awc_mask *mask) {
    unsigned char *flags = items(count_points(plan), 1);
    OK(awc_mask_to_dense(mask, flags, NULL));
    return flags;
}

double *values_on(awc_mask *mask, const double *dense) {
    double *values = items(awc_mask_count(mask), sizeof *values);
    OK(awc_sparse_gather(mask, dense, NULL, values));
    return values;
}

void expect_points(const awc_wavelet *plan, const awc_mask *mask, const unsigned char *flags) {
    int64_t count = 0, wrong = 0;
    for (int64_t point = 0; point < count_points(plan); point++) {
        int64_t index[3];
        unravel(plan, point, index);
        count += flags[point];
        wrong += awc_mask_contains(mask, index) != flags[point];
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_int_eq(awc_mask_count(mask), count);
}

int64_t ravel(const awc_wavelet *plan, const int64_t index[3]) {
    return (index[0] * plan->size[1] + index[1]) * plan->size[2] + index[2];
}

int level_of(const awc_wavelet *plan, const int64_t index[3]) {
    int level = 0;
    while ((index[0] | index[1] | index[2]) % awc_plan_step(plan, level))
        level++;
    return level;
}
