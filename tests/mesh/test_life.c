/* A mesh from its start to its checkpoints, with bad input and failing allocations on the way. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "mesh/mesh.h"
#include "meshes.h"
#include "robustness/device.h"

#include <fenv.h>
#include <math.h>

typedef struct store {
    unsigned char *bytes;
    size_t size, position;
} store;

static int put(const void *bytes, size_t size, void *user) {
    store *to = user;
    unsigned char *grown = realloc(to->bytes, to->size + size);
    ck_assert_ptr_nonnull(grown);
    memcpy(grown + to->size, bytes, size);
    *to = (store){grown, to->size + size, 0};
    return 0;
}

static int64_t get(void *bytes, size_t size, void *user) {
    store *from = user;
    const size_t count = size < from->size - from->position ? size : from->size - from->position;
    memcpy(bytes, from->bytes + from->position, count);
    from->position += count;
    return (int64_t)count;
}

/* Moves the field a little along the first axis, with every kind of call. */
static awc_status advance(awc_mesh *mesh, int steps, double *norm) {
    for (int n = 0; n < steps; n++) {
        /* A busy machine would send the threads to rest. */
        mesh->forest.governor = (awc_governor){0};
        TRY(awc_mesh_differentiate(mesh, 0, 0, 1, 0.25, 1, 0));
        TRY(awc_mesh_combine(mesh, 2, (int[]){0, 1}, (double[]){1, 1}, 0, 1));
        TRY(awc_mesh_dissipate(mesh, 0, 1, 0.5));
        TRY(awc_mesh_regrid(mesh));
    }
    return awc_mesh_norm(mesh, 0, AWC_MESH_NORM_2, norm);
}

START_TEST(a_checkpoint_goes_on_bit_for_bit_on_any_threads) {
    layout plan = random_layout(500 + (uint64_t)_i, _i < 4 ? 2 : 3);
    awc_mesh *meshes[2] = {start_mesh(1, &plan), NULL};
    store middle = {0}, ends[2] = {{0}};
    double norms[2] = {0, 0}, time = 0;
    OK(advance(meshes[0], 1, norms));
    OK(awc_mesh_save(meshes[0], -2.5, put, &middle));
    awc_context *context = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, 2 + _i % 2));
    OK(describe_mesh(context, &plan, meshes + 1));
    awc_context_destroy(context);
    OK(awc_mesh_load(meshes[1], get, &middle, &time));
    ck_assert_double_eq(time, -2.5);
    for (int n = 0; n < 2; n++) {
        OK(advance(meshes[n], _i < 4 ? 4 : 1, norms + n));
        OK(awc_mesh_save(meshes[n], 0, put, ends + n));
        awc_mesh_destroy(meshes[n]);
    }
    ck_assert_double_gt(norms[0], 1);
    ck_assert_double_eq(norms[0], norms[1]);
    ck_assert_uint_eq(ends[0].size, ends[1].size);
    ck_assert(memcmp(ends[0].bytes, ends[1].bytes, ends[0].size) == 0);
    free(middle.bytes);
    free(ends[0].bytes);
    free(ends[1].bytes);
}
END_TEST

static layout small_layout(void) {
    return (layout){2, 3, 3, {128, 128}, {128, 128}, {40, 60}, 4, 1e-3, {{0}}, {{1, 1}, {1, 1}}};
}

START_TEST(a_checkpoint_that_does_not_fit_is_refused) {
    layout plan = small_layout();
    awc_mesh *mesh = start_mesh(1, &plan);
    store saved = {0};
    OK(awc_mesh_save(mesh, 0, put, &saved));
    FAILS(awc_mesh_load(mesh, get, &(store){0}, NULL), AWC_ERROR_STATE, "has started");
    awc_mesh_destroy(mesh);
    OK(describe_mesh(NULL, &plan, &mesh));
    FAILS(awc_mesh_load(mesh, get, &(store){saved.bytes, saved.size / 2, 0}, NULL),
          AWC_ERROR_FORMAT, "truncated");
    OK(awc_mesh_set_order(mesh, 2));
    FAILS(awc_mesh_load(mesh, get, &(store){saved.bytes, saved.size, 0}, NULL), AWC_ERROR_ARGUMENT,
          "3 for the order");
    OK(awc_mesh_set_order(mesh, 3));
    OK(awc_mesh_load(mesh, get, &saved, NULL));
    awc_mesh_destroy(mesh);
    free(saved.bytes);
}
END_TEST

static void counted_spot(const double *at, double *values, void *calls) {
    ++*(int64_t *)calls;
    values[1] = 1e3 * exp(-(pow(at[0] - 301.3, 2) + pow(at[1] + 77.7, 2)) / 2);
}

/* The finest grid has 2^30 points, and the coarsest lie 64 widths apart. */
START_TEST(the_start_finds_a_narrow_spot_without_the_finest_grid) {
    awc_mesh *mesh = NULL;
    int64_t calls = 0;
    double value = NAN;
    OK(awc_mesh_create(NULL, 2, (double[]){-512, -512}, (double[]){512, 512},
                       (int64_t[]){1 << 15, 1 << 15}, 2, 0, &mesh));
    OK(awc_mesh_set_scale(mesh, 1, 1e3));
    OK(awc_mesh_set_sparse(mesh, _i > 0));
    if (_i == 2)
        OK(awc_mesh_set_levels(mesh, 4));
    OK(awc_mesh_start(mesh, counted_spot, &calls, 1));
    ck_assert_int_lt(calls, 1.2 * (1 << 20));
    ck_assert_double_lt(mesh_statistic(mesh, AWC_MESH_POINTS), 1e5);
    OK(awc_mesh_integrate(mesh, 1, &value));
    ck_assert_double_eq_tol(value, 2e3 * M_PI, 1e-2);
    ck_assert_double_eq(mesh_statistic(mesh, AWC_MESH_LAST_DETAIL), 0);
    awc_mesh_destroy(mesh);
}
END_TEST

START_TEST(too_few_cells_show_in_the_last_detail) {
    layout plan = small_layout();
    plan.width = 1;
    plan.threshold = 1e-5;
    awc_mesh *mesh = start_mesh(1, &plan);
    ck_assert_double_gt(mesh_statistic(mesh, AWC_MESH_LAST_DETAIL), 64 * plan.threshold);
    awc_mesh_destroy(mesh);
}
END_TEST

static int spoil(const awc_mesh_tile *tile, void *unused) {
    (void)unused;
    tile->out[0][0] = NAN;
    return 0;
}

static int reenter(const awc_mesh_tile *tile, void *mesh) {
    (void)tile;
    return awc_mesh_regrid(mesh) == AWC_ERROR_STATE;
}

static void infinite(const double *at, double *values, void *unused) {
    (void)unused;
    values[0] = 1 / at[0];
}

START_TEST(bad_descriptions_are_refused) {
    const double low[2] = {0, 0}, high[2] = {1, 1};
    const int64_t cells[2] = {96, 64};
    awc_mesh *mesh = NULL;
    FAILS(awc_mesh_create(NULL, 1, low, high, cells, 1, 0, &mesh), AWC_ERROR_ARGUMENT, "dimension");
    FAILS(awc_mesh_create(NULL, 2, high, low, cells, 1, 0, &mesh), AWC_ERROR_ARGUMENT, "rise");
    FAILS(awc_mesh_create(NULL, 2, low, high, (int64_t[]){8, 64}, 1, 0, &mesh), AWC_ERROR_ARGUMENT,
          "cells[0] is 8");
    OK(awc_mesh_create(NULL, 2, low, high, cells, 1, 0, &mesh));
    ck_assert_double_eq(mesh_statistic(mesh, AWC_MESH_LEVELS), 3);
    FAILS(awc_mesh_set_levels(mesh, 4), AWC_ERROR_ARGUMENT, "allow 1 to 3");
    FAILS(awc_mesh_set_halo(mesh, 9, AWC_MESH_STAR), AWC_ERROR_ARGUMENT, "width");
    FAILS(awc_mesh_set_side(mesh, 2, 0, AWC_MESH_MIRROR), AWC_ERROR_ARGUMENT, "axis");
    FAILS(awc_mesh_set_parity(mesh, 0, 0, 0, 0), AWC_ERROR_ARGUMENT, "sign");
    FAILS(awc_mesh_set_threshold(mesh, NAN), AWC_ERROR_ARGUMENT, "threshold");
    FAILS(awc_mesh_set_scale(mesh, 0, 0), AWC_ERROR_ARGUMENT, "scale");
    FAILS(awc_mesh_pin(mesh, (double[]){2, 0}, (double[]){3, 1}, 1), AWC_ERROR_ARGUMENT, "meet");
    FAILS(awc_mesh_regrid(mesh), AWC_ERROR_STATE, "has not started");
    FAILS(awc_mesh_regrid(NULL), AWC_ERROR_ARGUMENT, "NULL");
    FAILS(awc_mesh_start(mesh, infinite, NULL, 1), AWC_ERROR_NUMERIC, "inf for field 0");
    OK(awc_mesh_set_side(mesh, 0, 1, AWC_MESH_GIVEN));
    FAILS(awc_mesh_start(mesh, infinite, NULL, 1), AWC_ERROR_ARGUMENT, "set_outside");
    awc_mesh_destroy(mesh);
    awc_mesh_destroy(NULL);
}
END_TEST

START_TEST(bad_calls_leave_the_mesh_whole) {
    layout plan = small_layout();
    awc_mesh *mesh = start_mesh(1, &plan);
    double value = NAN;
    FAILS(awc_mesh_set_order(mesh, 2), AWC_ERROR_STATE, "has started");
    FAILS(awc_mesh_apply(mesh, 0, 2, 1, 1, spoil, NULL), AWC_ERROR_ARGUMENT, "overlap");
    FAILS(awc_mesh_apply(mesh, 0, 1, 2, 2, spoil, NULL), AWC_ERROR_ARGUMENT, "0 to 2");
    FAILS(awc_mesh_apply(mesh, 0, 0, 0, 0, reenter, mesh), AWC_CANCELLED, "kernel");
    FAILS(awc_mesh_visit(mesh, 0, 0, reenter, mesh), AWC_CANCELLED, "visit");
    FAILS(awc_mesh_differentiate(mesh, 1, 0, 1, 1, 1, 0), AWC_ERROR_ARGUMENT, "differ");
    FAILS(awc_mesh_combine(mesh, 1, (int[]){0}, (double[]){1}, 1, 2), AWC_ERROR_ARGUMENT,
          "overlap");
    FAILS(awc_mesh_dissipate(mesh, 0, 1, 2), AWC_ERROR_ARGUMENT, "strength");
    FAILS(awc_mesh_interpolate(mesh, 0, 1, (double[]){1, 129}, &value), AWC_ERROR_ARGUMENT,
          "positions[1]");
    OK(awc_mesh_set_memory_limit(mesh, (int64_t)mesh_statistic(mesh, AWC_MESH_BYTES)));
    OK(awc_mesh_pin(mesh, (double[]){0, 0}, plan.length, 9));
    FAILS(awc_mesh_regrid(mesh), AWC_ERROR_LIMIT, "memory limit");
    OK(awc_mesh_set_memory_limit(mesh, INT64_MAX));
    OK(awc_mesh_regrid(mesh));
    ck_assert_double_eq(mesh_statistic(mesh, AWC_MESH_POINTS), 128 * 128);
    OK(awc_mesh_interpolate(mesh, 0, 1, plan.centre, &value));
    ck_assert_double_eq_tol(value, 1, plan.threshold);
    OK(awc_mesh_apply(mesh, 0, 0, 0, 1, spoil, NULL));
    FAILS(awc_mesh_regrid(mesh), AWC_ERROR_NUMERIC, "field 0");
    FAILS(awc_mesh_save(mesh, 0, put, NULL), AWC_ERROR_NUMERIC, "finite");
    awc_mesh_destroy(mesh);
}
END_TEST

static int do_nothing(const awc_mesh_tile *tile, void *unused) {
    return tile == unused;
}

static awc_status use(awc_mesh *mesh, layout *plan, store *saved) {
    double value = 0;
    TRY(awc_mesh_start(mesh, exact_initial, plan, 4));
    TRY(awc_mesh_pin(mesh, (double[]){90, 90}, (double[]){127, 127}, 9));
    TRY(advance(mesh, 2, &value));
    TRY(awc_mesh_apply(mesh, 0, 2, 2, 1, do_nothing, NULL));
    TRY(awc_mesh_visit(mesh, 0, 3, do_nothing, NULL));
    TRY(awc_mesh_integrate(mesh, 0, &value));
    TRY(awc_mesh_interpolate(mesh, 0, 1, plan->centre, &value));
    TRY(awc_mesh_get_statistic(mesh, AWC_MESH_SPACING, &value));
    return awc_mesh_save(mesh, 0, put, saved);
}

static awc_status live(const awc_context *context) {
    layout plan = small_layout();
    awc_mesh *meshes[2] = {NULL, NULL};
    store saved = {0};
    awc_status status = AWC_OK;
    for (int n = 0; n < 2 && status == AWC_OK; n++) {
        status = describe_mesh(context, &plan, meshes + n);
        if (status == AWC_OK)
            status =
                n ? awc_mesh_load(meshes[n], get, &saved, NULL) : use(meshes[n], &plan, &saved);
        awc_mesh_destroy(meshes[n]);
    }
    free(saved.bytes);
    return status;
}

START_TEST(any_allocation_may_fail) {
    fail_each_allocation(live);
}
END_TEST

START_TEST(no_call_sets_off_a_trap) {
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const awc_status status = live(NULL);
    fedisableexcept(FE_ALL_EXCEPT);
    OK(status);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_checkpoint_goes_on_bit_for_bit_on_any_threads, 0, 5);
    tcase_add_test(tests, a_checkpoint_that_does_not_fit_is_refused);
    tcase_add_loop_test(tests, the_start_finds_a_narrow_spot_without_the_finest_grid, 0, 3);
    tcase_add_test(tests, too_few_cells_show_in_the_last_detail);
    tcase_add_test(tests, bad_descriptions_are_refused);
    tcase_add_test(tests, bad_calls_leave_the_mesh_whole);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_test(tests, no_call_sets_off_a_trap);
}
