/* Halos, interpolation and regridding on random meshes with every kind of side. */
#include "meshes.h"

#include <math.h>

typedef struct comparison {
    layout *plan;
    double worst;
} comparison;

/* In three dimensions every seventh point will do. */
static int compare_halo(const awc_mesh_tile *tile, void *user) {
    comparison *found = user;
    const bool flat = found->plan->dimension == 2;
    const int halo = found->plan->halo, deep = flat ? 0 : halo;
    const int size[3] = {tile->count[0] + 2 * halo, tile->count[1] + 2 * halo,
                         tile->count[2] + 2 * deep};
    for (int n = 0; n < size[0] * size[1] * size[2]; n += flat ? 1 : 7) {
        const int index[3] = {n % size[0] - halo, n / size[0] % size[1] - halo,
                              n / size[0] / size[1] - deep};
        double position[3];
        place_point(tile, index, position);
        const double value =
            tile->in[0][index[0] + index[1] * tile->in_stride[1] + index[2] * tile->in_stride[2]];
        const double error = fabs(value - exact_field(0, position, found->plan));
        found->worst = error <= found->worst ? found->worst : isnan(error) ? INFINITY : error;
    }
    return 0;
}

static double halo_error(awc_mesh *mesh, layout *plan, int field) {
    comparison found = {plan, 0};
    OK(awc_mesh_apply(mesh, field, 1, 0, 0, compare_halo, &found));
    return found.worst;
}

static int dimension_of(int trial) {
    return trial % 5 == 4 ? 3 : 2;
}

/* A scratch field is written on the active tiles alone, so its halos depend on injection. */
START_TEST(halos_hold_the_field_to_the_threshold) {
    layout plan = random_layout(100 + (uint64_t)_i, dimension_of(_i));
    awc_mesh *mesh = start_mesh(1, &plan);
    OK(awc_mesh_combine(mesh, 1, (int[]){0}, (double[]){1}, 1, 1));
    ck_assert_double_gt(mesh_statistic(mesh, AWC_MESH_FINEST_LEVEL), 0);
    ck_assert_double_lt(halo_error(mesh, &plan, 1), plan.dimension * plan.threshold);
    awc_mesh_destroy(mesh);
}
END_TEST

START_TEST(interpolation_holds_it_too) {
    uint64_t seed = 200 + (uint64_t)_i;
    layout plan = random_layout(seed, dimension_of(_i));
    awc_mesh *mesh = start_mesh(1, &plan);
    for (int n = 0; n < 200; n++) {
        double position[3], value = NAN;
        for (int a = 0; a < plan.dimension; a++) {
            const double spread = n % 2 ? 6 * plan.width : plan.length[a];
            position[a] =
                fmin(fmax(plan.centre[a] + random_real(&seed, -spread, spread), 0), plan.length[a]);
        }
        OK(awc_mesh_interpolate(mesh, 0, 1, position, &value));
        ck_assert_double_eq_tol(value, exact_field(0, position, &plan),
                                plan.dimension * plan.threshold);
    }
    awc_mesh_destroy(mesh);
}
END_TEST

START_TEST(a_regrid_carries_the_field_to_new_tiles_and_back) {
    layout plan = random_layout(300 + (uint64_t)_i, dimension_of(_i));
    awc_mesh *mesh = start_mesh(1, &plan);
    const double before = mesh_statistic(mesh, AWC_MESH_POINTS);
    OK(awc_mesh_pin(mesh, (double[]){0, 0, 0}, (double[]){INFINITY, 1, 1}, 99));
    OK(awc_mesh_regrid(mesh));
    const double pinned = mesh_statistic(mesh, AWC_MESH_POINTS);
    ck_assert_double_gt(pinned, before);
    ck_assert_double_lt(halo_error(mesh, &plan, 0), plan.dimension * plan.threshold);
    OK(awc_mesh_unpin(mesh));
    OK(awc_mesh_regrid(mesh));
    ck_assert_double_lt(mesh_statistic(mesh, AWC_MESH_POINTS), pinned);
    ck_assert_double_lt(halo_error(mesh, &plan, 0), plan.dimension * plan.threshold);
    awc_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, halos_hold_the_field_to_the_threshold, 0, 60);
    tcase_add_loop_test(tests, interpolation_holds_it_too, 0, 20);
    tcase_add_loop_test(tests, a_regrid_carries_the_field_to_new_tiles_and_back, 0, 20);
}
