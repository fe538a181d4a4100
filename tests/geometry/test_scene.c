#include "geometry/layout.h"
#include "support.h"

static smoothed got, wanted;

static double hill(double x, double z, void *user) {
    const double unit = *(const double *)user;
    return 2 + sin(x / unit) * cos(0.3 * z / unit);
}

static awc_status add_random_shape(awc_geometry *g, uint64_t *seed, double unit, double contrast) {
    static const awc_susceptibility drude = {AWC_DRUDE, 1, 1, 0.1};
    double v[12];
    /* Half the shapes keep to the grid's lines, where edges coincide. */
    const bool aligned = random_integer(seed, 0, 1);
    for (int i = 0; i < 12; i++) {
        const double value = random_real(seed, 1, 31);
        v[i] = unit * (aligned ? round(value) : value);
    }
    const double angle = aligned ? 0 : random_real(seed, -4, 4);
    const bool lossy = random_integer(seed, 0, 3) == 0;
    const awc_material m = {random_real(seed, 1, contrast), lossy, lossy, &drude};
    switch (random_integer(seed, 0, 5)) {
    case 0:
        return awc_geometry_add_rectangle(g, v[0], v[1], v[2], v[3] / 4, angle, m);
    case 1:
        return awc_geometry_add_ellipse(g, v[0], v[1], v[2] / 2, v[3] / 4, angle, m);
    case 2:
        return awc_geometry_add_arc(g, v[0], v[1], v[2] / 4, v[2] / 2, angle, angle + 4, m);
    case 3:
        return awc_geometry_add_polygon(g, v, 6, m);
    case 4:
        return awc_geometry_add_guide(g, v, 5, v[11] / 8, m);
    default:
        return awc_geometry_add_array(g, v[0], v[1], v[0] + v[2] / 2, v[1] + v[3] / 2,
                                      (double[]){1, 1.5, contrast, 1, 1, 1.2}, 3, 2, 1, 3);
    }
}

static awc_geometry *random_geometry(uint64_t seed, double unit, double contrast) {
    awc_geometry *geometry = new_geometry();
    for (int i = 0; i < 8; i++)
        OK(add_random_shape(geometry, &seed, unit, contrast));
    return geometry;
}

static awc_scene_frame frame_with_ends(bool tensor, awc_scene_end x, awc_scene_end z) {
    awc_scene_frame frame = unit_frame(tensor);
    frame.end[0][0] = frame.end[0][1] = x;
    frame.end[1][0] = frame.end[1][1] = z;
    return frame;
}

START_TEST(the_bounds_hold_at_any_contrast_and_spacing) {
    const double contrast = (double[]){1.5, 12, 100, 1e4}[_i % 4];
    smooth_all(random_geometry((uint64_t)_i, 1, contrast), unit_frame(_i % 3), 1 + _i / 16 * 3,
               &got);
    for (int i = 0; i < SIDE * SIDE; i++) {
        const smoothed_point *p = &got.at[i / SIDE][i % SIDE];
        const double mean = (p->xx + p->zz) / 2;
        const double split = hypot((p->xx - p->zz) / 2, p->xz);
        if (!(mean - split >= 0.19 / contrast &&
              (mean + split) * got.bounds.min_permittivity <= 1 + 1e-12 && p->conductivity >= 0 &&
              p->conductivity <= 1 + 1e-12 && p->strength >= 0 &&
              p->strength <= got.bounds.max_strength * (1 + 1e-12)))
            ck_abort_msg("point %d is out of bounds", i);
    }
}
END_TEST

static double queried_mean(const awc_geometry *geometry, int i, int k) {
    enum { POINTS = 75025, TURN = 46368 }; /* a Fibonacci lattice */
    double sum = 0;
    for (int64_t n = 0; n < POINTS; n++) {
        const double x = 6 * ((double)n + 0.5) / POINTS - 3;
        const double z = 6 * ((double)(n * TURN % POINTS) + 0.5) / POINTS - 3;
        double value = 0;
        if (awc_geometry_get_permittivity(geometry, i + x, k + z, INFINITY, &value, NULL) != AWC_OK)
            return NAN;
        sum += value * kernel_value(x) * kernel_value(z);
    }
    return 36 * sum / POINTS;
}

START_TEST(random_scenes_agree_with_point_queries) {
    uint64_t seed = 50 + (uint64_t)_i;
    awc_geometry *geometry = random_geometry(seed, 1, 2);
    smooth_all(random_geometry(seed, 1, 2), unit_frame(false), 1, &got);
    for (int n = 0; n < 8; n++) {
        const int i = (int)random_integer(&seed, 4, 27);
        const int k = (int)random_integer(&seed, 4, 27);
        ck_assert_double_eq_tol(got.at[k][i].mean, queried_mean(geometry, i, k), 4e-3);
    }
    awc_geometry_destroy(geometry);
}
END_TEST

static awc_geometry *pile_of_discs(int count) {
    awc_geometry *geometry = new_geometry();
    uint64_t seed = 3;
    for (int i = 0; i < count; i++) {
        const double x = random_real(&seed, -4, SIDE + 4), z = random_real(&seed, -4, SIDE + 4);
        OK(awc_geometry_add_circle(geometry, x, z, 4,
                                   (awc_material){.permittivity = 2, .conductivity = i % 2}));
    }
    return geometry;
}

START_TEST(a_deep_pile_keeps_only_the_edges_that_show) {
    const awc_scene_frame frame = unit_frame(false);
    awc_geometry *geometry = pile_of_discs(4000);
    awc_scene *scene = NULL;
    OK(awc_scene_create(NULL, geometry, &frame, &scene));
    ck_assert_int_lt(scene->edge_count, geometry->count.edges / 8);
    awc_scene_destroy(scene);
    awc_geometry_destroy(geometry);

    geometry = pile_of_discs(400);
    smooth_all(pile_of_discs(400), frame, 1, &got);
    for (int point = 0; point < SIDE * SIDE; point += 5) {
        const int i = point % SIDE, k = point / SIDE;
        double share = 0;
        for (int row = 0; row < 16; row++)
            for (int column = 0; column < 16; column++) {
                const double at[2] = {i + (column - 7.5) / 16, k + (row - 7.5) / 16};
                share += awc_shape_at(geometry, at)->medium.conductivity / 256;
            }
        ck_assert_double_eq_tol(got.at[k][i].conductivity, share, 0.04);
    }
    awc_geometry_destroy(geometry);
}
END_TEST

static double lossy_area(uint64_t seed, int stride) {
    smooth_all(random_geometry(seed, 1, 2),
               frame_with_ends(false, AWC_SCENE_PERIODIC, AWC_SCENE_PERIODIC), stride, &got);
    double sum = 0;
    for (int k = 0; k < SIDE / stride; k++)
        for (int i = 0; i < SIDE / stride; i++)
            sum += got.at[k][i].conductivity * stride * stride;
    return sum;
}

/* Each spacing cuts the outlines differently, so a missed crossing would show. */
START_TEST(areas_do_not_depend_on_the_spacing) {
    ck_assert_double_eq_tol(lossy_area((uint64_t)_i, 1), lossy_area((uint64_t)_i, 2), 1e-5);
}
END_TEST

START_TEST(a_point_has_the_same_bits_in_any_patch) {
    static double unit = 1;
    uint64_t seed = (uint64_t)_i;
    const awc_scene_frame frame = frame_with_ends(_i % 2, _i % 3, _i / 3 % 3);
    const int64_t stride = 1 + _i / 9;
    awc_geometry *geometry = random_geometry(seed, 1, 30);
    OK(awc_geometry_add_profile(geometry, 20.5, -1, 40, 12, hill, &unit));
    awc_geometry *copy = NULL;
    OK(awc_geometry_clone(NULL, geometry, &copy));
    smooth_all(copy, frame, stride, &got);
    awc_scene *scene = NULL;
    OK(awc_scene_create(NULL, geometry, &frame, &scene));
    awc_patch patch;
    for (int n = 0; n < 100; n++) {
        const int64_t i = random_integer(&seed, 0, SIDE - 1);
        const int64_t k = random_integer(&seed, 0, SIDE - 1);
        awc_scene_smooth(scene, (int64_t[]){i * stride, k * stride}, stride, (int[]){1, 1}, &patch);
        const smoothed_point alone = point_of_patch(&patch, frame.tensor, 0, 0);
        ck_assert_mem_eq(&alone, &got.at[k][i], sizeof alone);
    }
    awc_scene_destroy(scene);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(metres_give_what_micrometres_give) {
    const double unit = _i % 2 ? 1e-7 : 3e9;
    awc_scene_frame frame = frame_with_ends(true, _i % 3, AWC_SCENE_OPEN);
    smooth_all(random_geometry((uint64_t)_i, 1, 12), frame, 1, &wanted);
    frame.spacing[0] = frame.spacing[1] = unit;
    smooth_all(random_geometry((uint64_t)_i, unit, 12), frame, 1, &got);
    assert_alike(&got, &wanted, 1e-4);
}
END_TEST

/* The open frame is given the copies or images by hand, their outlines starting at matching points.
 * A stride of 3 puts folds inside cells. */
START_TEST(ends_repeat_or_reflect_the_shapes) {
    const awc_scene_end end = _i % 2 ? AWC_SCENE_PERIODIC : AWC_SCENE_MIRROR;
    const int64_t stride = _i / 2 ? 3 : 1;
    const awc_material glass = {.permittivity = 3, .conductivity = 1};
    const double x = end == AWC_SCENE_PERIODIC ? 30.2 : 27.2;
    awc_geometry *one = new_geometry();
    OK(awc_geometry_add_ellipse(one, x, 16, 5, 3, 0.6, glass));
    if (end == AWC_SCENE_MIRROR)
        OK(awc_geometry_add_box(one, 32, 0, 40, 32, awc_dielectric(2)));
    smooth_all(one, frame_with_ends(true, end, AWC_SCENE_OPEN), stride, &got);
    awc_geometry *many = new_geometry();
    for (int lap = -1; lap < 4; lap++) {
        const bool flip = end == AWC_SCENE_MIRROR && lap % 2;
        OK(awc_geometry_add_ellipse(many, 32 * lap + (flip ? 32 - x : x), 16, 5, 3,
                                    flip ? AWC_PI - 0.6 : 0.6, glass));
    }
    awc_scene_frame wide = unit_frame(true);
    wide.cells[0] = 128;
    smooth_all(many, wide, stride, &wanted);
    assert_alike(&got, &wanted, _i / 2 ? 1e-4 : 1e-9); /* a fold in a cell cuts outlines anew */
}
END_TEST

START_TEST(one_mirror_reflects_and_the_other_end_stays_open) {
    awc_scene_frame frame = unit_frame(true);
    frame.end[1][_i] = AWC_SCENE_MIRROR;
    awc_geometry *half = new_geometry();
    OK(awc_geometry_add_box(half, 9.5, _i ? -9 : 0, 20.1, _i ? 32 : 41, awc_dielectric(5)));
    smooth_all(half, frame, 1, &got);
    awc_geometry *whole = new_geometry();
    OK(awc_geometry_add_rectangle(whole, 14.8, 0, 1e20, 10.6, AWC_PI / 2, awc_dielectric(5)));
    smooth_all(whole, unit_frame(true), 1, &wanted);
    assert_alike(&got, &wanted, 1e-8);
}
END_TEST

START_TEST(a_profile_is_sampled_and_shapes_on_it_are_smoothed) {
    static double unit = 1;
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_profile(geometry, -INFINITY, -INFINITY, INFINITY, INFINITY, hill, &unit));
    OK(awc_geometry_add_box(geometry, 25.3, -99, 99, 99, awc_dielectric(3)));
    smooth_all(geometry, unit_frame(false), 1, &got);
    ck_assert(got.bounds.has_callback && !got.bounds.uniform);
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double share = kernel_integral(i - 25.3);
            ck_assert_double_eq_tol(got.at[k][i].mean, 3 * share + (1 - share) * hill(i, k, &unit),
                                    1e-5);
            if (i < 20)
                ck_assert_double_eq_tol(1 / got.at[k][i].xx, hill(i, k, &unit), 1e-15);
        }
}
END_TEST

START_TEST(hidden_and_distant_shapes_leave_the_scene_uniform) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 9, 9, 4, awc_dielectric(12)));
    OK(awc_geometry_add_box(geometry, -9, -9, 99, 99, (awc_material){4, 0.25, 0, NULL}));
    OK(awc_geometry_add_circle(geometry, 90, 9, 4, awc_dielectric(100)));
    smooth_all(geometry, unit_frame(true), 1, &got);
    ck_assert(got.bounds.uniform && got.bounds.min_permittivity == 4);
    ck_assert(got.at[9][5].xx == 0.25 && got.at[9][5].conductivity == 0.25);
    smooth_all(NULL, unit_frame(false), 1, &got);
    ck_assert(got.bounds.uniform && got.bounds.min_permittivity == 1 && got.at[0][0].xx == 1);
}
END_TEST

START_TEST(the_largest_index_leaves_out_metals) {
    const awc_susceptibility drude = {AWC_DRUDE, 1, 50, 0.1};
    const awc_susceptibility lorentz = {AWC_LORENTZ, 6, 2, 0};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 9, 9, 2, (awc_material){1, 0, 1, &drude}));
    OK(awc_geometry_add_circle(geometry, 9, 19, 2, (awc_material){1, 1e6, 0, NULL}));
    OK(awc_geometry_add_circle(geometry, 19, 9, 2, (awc_material){1, 0, 1, &lorentz}));
    const awc_scene_frame frame = unit_frame(false);
    awc_scene *scene = NULL;
    OK(awc_scene_create(NULL, geometry, &frame, &scene));
    ck_assert_double_eq_tol(awc_scene_max_index(scene, 2 * AWC_PI), 3, 1e-12);
    awc_scene_destroy(scene);
    awc_geometry_destroy(geometry);
}
END_TEST

static double pit(double x, double z, void *user) {
    (void)user;
    return x == 7 && z == 9 ? -1 : 2;
}

START_TEST(bad_profiles_and_too_many_poles_are_refused) {
    const awc_scene_frame frame = unit_frame(false);
    awc_scene *scene = NULL;
    awc_geometry *geometry = new_geometry();
    for (int i = 0; i <= AWC_MAX_POLES; i++) {
        const awc_susceptibility term = {AWC_LORENTZ, 1, 1 + i, 0};
        OK(awc_geometry_add_circle(geometry, 0.2 * i, 5, 1, (awc_material){1, 0, 1, &term}));
    }
    FAILS(awc_scene_create(NULL, geometry, &frame, &scene), AWC_ERROR_LIMIT, "more than 64");
    OK(awc_geometry_add_profile(geometry, -9, -9, 99, 99, pit, NULL));
    FAILS(awc_scene_create(NULL, geometry, &frame, &scene), AWC_ERROR_ARGUMENT, "-1 at (7, 9)");
    ck_assert_ptr_null(scene);
    awc_geometry_destroy(geometry);
}
END_TEST

static awc_status build_everything(const awc_context *context) {
    const awc_scene_frame frame = frame_with_ends(true, AWC_SCENE_PERIODIC, AWC_SCENE_MIRROR);
    awc_geometry *geometry = NULL;
    awc_geometry *copy = NULL;
    awc_scene *scene = NULL;
    uint64_t seed = 1;
    awc_status status = awc_geometry_create(context, &geometry);
    for (int i = 0; i < 20 && status == AWC_OK; i++)
        status = add_random_shape(geometry, &seed, 1, 4);
    if (status == AWC_OK)
        status = awc_geometry_clone(context, geometry, &copy);
    if (status == AWC_OK)
        status = awc_scene_create(context, copy, &frame, &scene);
    awc_scene_destroy(scene);
    awc_geometry_destroy(copy);
    awc_geometry_destroy(geometry);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(build_everything);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_bounds_hold_at_any_contrast_and_spacing, 0, 32);
    tcase_add_loop_test(tests, random_scenes_agree_with_point_queries, 0, 12);
    tcase_add_test(tests, a_deep_pile_keeps_only_the_edges_that_show);
    tcase_add_loop_test(tests, areas_do_not_depend_on_the_spacing, 0, 16);
    tcase_add_loop_test(tests, a_point_has_the_same_bits_in_any_patch, 0, 18);
    tcase_add_loop_test(tests, metres_give_what_micrometres_give, 0, 18);
    tcase_add_loop_test(tests, ends_repeat_or_reflect_the_shapes, 0, 4);
    tcase_add_loop_test(tests, one_mirror_reflects_and_the_other_end_stays_open, 0, 2);
    tcase_add_test(tests, a_profile_is_sampled_and_shapes_on_it_are_smoothed);
    tcase_add_test(tests, hidden_and_distant_shapes_leave_the_scene_uniform);
    tcase_add_test(tests, the_largest_index_leaves_out_metals);
    tcase_add_test(tests, bad_profiles_and_too_many_poles_are_refused);
    tcase_add_test(tests, failed_allocations_leak_nothing);
}
