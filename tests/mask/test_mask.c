/* Masks as sets, against arrays of flags. */
#include "mask/masks.h"

START_TEST(insertions_and_removals_match_flags) {
    uint64_t seed = 100 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 2000);
    awc_mask *mask = random_mask(plan, &seed, 0);
    unsigned char *flags = items(count_points(plan), 1);
    for (int change = 0; change < 400; change++) {
        int64_t index[3];
        const int64_t point = random_integer(&seed, 0, count_points(plan) - 1);
        unravel(plan, point, index);
        flags[point] = random_integer(&seed, 0, 2) > 0;
        OK(flags[point] ? awc_mask_insert(mask, index) : awc_mask_remove(mask, index));
    }
    expect_points(plan, mask, flags);
    OK(awc_mask_clear(mask));
    ck_assert_int_eq(awc_mask_count(mask), 0);
    OK(awc_mask_from_dense(mask, flags, NULL));
    expect_points(plan, mask, flags);
    unsigned char *again = flags_of(plan, mask);
    ck_assert_mem_eq(again, flags, (size_t)count_points(plan));
    free(again);
    free(flags);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(algebra_matches_flags) {
    uint64_t seed = 200 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 1000);
    awc_mask *a = random_mask(plan, &seed, 200), *b = random_mask(plan, &seed, 5), *result = NULL;
    OK(awc_mask_close(_i % 2 ? a : b));
    unsigned char *wanted = flags_of(plan, a), *in_b = flags_of(plan, b);
    const int operation = _i % 3;
    for (int64_t i = 0; i < count_points(plan); i++)
        wanted[i] = operation == 0 ? wanted[i] | in_b[i] : wanted[i] && in_b[i] == (operation == 1);
    OK(awc_mask_copy(a, &result));
    ck_assert(awc_mask_equal(result, a));
    OK(operation == 0   ? awc_mask_unite(result, b)
       : operation == 1 ? awc_mask_intersect(result, b)
                        : awc_mask_subtract(result, b));
    expect_points(plan, result, wanted);
    ck_assert_int_eq(awc_mask_equal(result, a), awc_mask_count(result) == awc_mask_count(a));
    OK(awc_mask_unite(result, result));
    OK(awc_mask_intersect(result, result));
    expect_points(plan, result, wanted);
    OK(awc_mask_subtract(result, result));
    ck_assert_int_eq(awc_mask_count(result), 0);
    free(wanted);
    free(in_b);
    awc_mask_destroy(result);
    awc_mask_destroy(a);
    awc_mask_destroy(b);
    awc_wavelet_destroy(plan);
}
END_TEST

typedef struct tour {
    const awc_wavelet *plan;
    awc_mask *twin;
    const int64_t *listed;
    int64_t seen, wrong, stop_after;
    int level;
} tour;

static int check_point(const int64_t *index, int level, void *user) {
    tour *state = user;
    const size_t dimension = (size_t)state->plan->dimension;
    int64_t padded[3] = {0};
    memcpy(padded, index, dimension * sizeof *index);
    state->wrong += level < state->level || level != level_of(state->plan, padded) ||
                    awc_mask_find(state->twin, index) != state->seen ||
                    memcmp(index, state->listed + state->seen * state->plan->dimension,
                           dimension * sizeof *index) != 0;
    state->level = level;
    return ++state->seen == state->stop_after;
}

START_TEST(equal_masks_number_their_points_alike) {
    uint64_t seed = 300 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 3000);
    awc_mask *mask = random_mask(plan, &seed, 20), *twin = random_mask(plan, &seed, 20);
    OK(awc_mask_close(mask));
    unsigned char *flags = flags_of(plan, mask);
    OK(awc_mask_from_dense(twin, flags, NULL));
    int64_t *listed = items(awc_mask_count(mask) * plan->dimension, sizeof *listed);
    OK(awc_mask_get_points(mask, listed));
    tour whole = {plan, twin, listed, 0, 0, -1, 0}, cut = {plan, twin, listed, 0, 0, 1, 0};
    OK(awc_mask_visit(mask, check_point, &whole));
    ck_assert_int_eq(whole.seen, awc_mask_count(mask));
    ck_assert_int_eq(whole.wrong, 0);
    FAILS(awc_mask_visit(mask, check_point, &cut), AWC_CANCELLED, "stopped");
    ck_assert_int_eq(cut.seen, 1);
    free(listed);
    free(flags);
    awc_mask_destroy(twin);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(thresholds_and_grids_match_flags) {
    uint64_t seed = 400 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 2000);
    awc_mask *grid = random_mask(plan, &seed, 0), *mask = random_mask(plan, &seed, 0);
    const int level = (int)random_integer(&seed, 0, plan->levels);
    OK(awc_mask_insert_grid(grid, level));
    double *dense = random_values(plan, &seed), *sparse = values_on(grid, dense);
    double *gains = gains_of(plan);
    const double threshold = fabs(dense[0]);
    unsigned char *wanted = items(count_points(plan), 1);
    for (int64_t point = 0; point < count_points(plan); point++) {
        int64_t index[3];
        unravel(plan, point, index);
        wanted[point] =
            level_of(plan, index) <= level && fabs(dense[point]) * gains[point] >= threshold;
    }
    OK(awc_mask_threshold(mask, grid, sparse, threshold));
    expect_points(plan, mask, wanted);
    for (int64_t point = 0; point < count_points(plan); point++)
        wanted[point] = fabs(dense[point]) * gains[point] >= threshold;
    scattered array = scatter_values(plan, dense, &seed);
    OK(awc_mask_threshold_dense(mask, array.data, array.strides, threshold));
    free(gains);
    expect_points(plan, mask, wanted);
    gather_values(plan, &array, dense);
    free(wanted);
    free(sparse);
    free(dense);
    awc_mask_destroy(mask);
    awc_mask_destroy(grid);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(bad_input_is_refused) {
    awc_wavelet *plan = make_plan(2, (int64_t[]){17, 9}, 2, 2, 2, AWC_BOUNDARY_ZERO);
    awc_wavelet *huge = make_plan(2, (int64_t[]){1 << 30, 1 << 30}, 1, 2, 2, AWC_BOUNDARY_ZERO);
    awc_mask *mask = NULL, *other = NULL, *alien = NULL;
    FAILS(awc_mask_create(NULL, &mask), AWC_ERROR_ARGUMENT, "wavelet is NULL");
    OK(awc_mask_create(plan, &mask));
    OK(awc_mask_create(plan, &other));
    OK(awc_mask_create(huge, &alien));
    const int64_t outside[] = {3, 9}, inside[] = {3, 5};
    double values[17 * 9] = {NAN};
    FAILS(awc_mask_insert(mask, outside), AWC_ERROR_ARGUMENT,
          "index[1] is 9; it must be from 0 to 8");
    FAILS(awc_mask_remove(mask, (int64_t[]){-1, 0}), AWC_ERROR_ARGUMENT, "index[0] is -1");
    ck_assert(!awc_mask_contains(mask, outside) && !awc_mask_contains(NULL, inside));
    ck_assert_int_eq(awc_mask_find(mask, inside), -1);
    ck_assert(!awc_mask_equal(mask, alien) && !awc_mask_equal(mask, NULL));
    OK(awc_mask_insert(mask, inside));
    FAILS(awc_mask_unite(mask, alien), AWC_ERROR_ARGUMENT, "sizes");
    FAILS(awc_mask_insert_grid(mask, 3), AWC_ERROR_ARGUMENT, "level is 3");
    FAILS(awc_mask_add_adjacent(mask, -1, 1), AWC_ERROR_ARGUMENT, "levels is -1");
    FAILS(awc_mask_add_adjacent(mask, 1, -2), AWC_ERROR_ARGUMENT, "width is -2");
    FAILS(awc_mask_threshold(other, mask, values, -1), AWC_ERROR_ARGUMENT, "threshold is -1");
    FAILS(awc_mask_threshold(mask, mask, values, 1), AWC_ERROR_ARGUMENT, "another mask");
    FAILS(awc_mask_threshold(other, mask, values, 1), AWC_ERROR_NUMERIC, "coefficients[0]");
    FAILS(awc_mask_threshold_dense(mask, values, NULL, 0), AWC_ERROR_NUMERIC, "coefficients[0]");
    FAILS(awc_sparse_forward(mask, values), AWC_ERROR_STATE, "awc_mask_close");
    FAILS(awc_sparse_interpolate(mask, values, other, values), AWC_ERROR_STATE, "not closed");
    FAILS(awc_sparse_transfer(mask, values, other, values), AWC_ERROR_ARGUMENT, "separate");
    FAILS(awc_sparse_derivative(mask, 2, 1, values, values), AWC_ERROR_ARGUMENT, "axis is 2");
    FAILS(awc_sparse_derivative(mask, 0, 0, values, values), AWC_ERROR_ARGUMENT, "spacing is 0");
    FAILS(awc_sparse_gather(mask, values, (int64_t[]){1, 1}, values), AWC_ERROR_ARGUMENT,
          "strides");
    FAILS(awc_mask_close(alien), AWC_ERROR_LIMIT, "blocks");
    ck_assert_int_eq(awc_mask_count(mask), 1);
    OK(awc_mask_add_adjacent(mask, INT32_MAX, INT64_MAX));
    ck_assert_int_eq(awc_mask_count(mask), 17 * 9);
    awc_mask_destroy(alien);
    awc_mask_destroy(other);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(huge);
    awc_wavelet_destroy(plan);
}
END_TEST

/* A failed call must leave the mask as it was. */
static awc_status grow(awc_mask *mask, int stage) {
    const int64_t before = awc_mask_count(mask);
    const awc_status status = stage == 0   ? awc_mask_insert(mask, (int64_t[]){21, 7})
                              : stage == 1 ? awc_mask_add_adjacent(mask, 1, 2)
                              : stage == 2 ? awc_mask_insert_grid(mask, 1)
                              : stage == 3 ? awc_mask_add_stencils(mask)
                                           : awc_mask_close(mask);
    ck_assert(status == AWC_OK || awc_mask_count(mask) == before);
    return status;
}

static awc_status use_everything(const awc_context *context) {
    enum { SIDE = 65 };
    static double values[SIDE * SIDE], moved[SIDE * SIDE];
    static int levels[SIDE * SIDE];
    awc_wavelet *plan = NULL;
    awc_mask *mask = NULL, *next = NULL;
    awc_status status =
        awc_wavelet_create(context, 2, (int64_t[]){SIDE, SIDE}, 3, 2, 3, NULL, &plan);
    status = status ? status : awc_mask_create(plan, &mask);
    for (int stage = 0; stage < 5; stage++)
        status = status ? status : grow(mask, stage);
    status = status ? status : awc_mask_copy(mask, &next);
    status = status ? status : awc_mask_get_density(mask, levels);
    status = status ? status : awc_sparse_forward(mask, values);
    status = status ? status : awc_sparse_derivative(mask, 1, 1, values, moved);
    status = status ? status : awc_mask_threshold(next, mask, values, 0);
    status = status ? status : awc_mask_threshold_dense(next, values, NULL, 0);
    status = status ? status : awc_sparse_interpolate(mask, values, next, moved);
    status = status ? status : awc_sparse_inverse(next, moved);
    awc_mask_destroy(next);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
    return status;
}

START_TEST(failed_allocations_lose_nothing) {
    fail_each_allocation(use_everything);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, insertions_and_removals_match_flags, 0, 20);
    tcase_add_loop_test(tests, algebra_matches_flags, 0, 36);
    tcase_add_loop_test(tests, equal_masks_number_their_points_alike, 0, 20);
    tcase_add_loop_test(tests, thresholds_and_grids_match_flags, 0, 20);
    tcase_add_test(tests, bad_input_is_refused);
    tcase_add_test(tests, failed_allocations_lose_nothing);
}
