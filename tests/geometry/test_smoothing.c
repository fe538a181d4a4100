#include "support.h"

static smoothed got, wanted;

/* The kernel's integral over a disc, by chords at evenly spaced angles. */
static double disc_share(double x, double z, double radius) {
    enum { CHORDS = 4000 };
    if (fabs(hypot(x, z) - radius) > 4.3)
        return hypot(x, z) < radius;
    double sum = 0;
    for (int i = 0; i < CHORDS; i++) {
        const double angle = AWC_PI * (i + 0.5) / CHORDS;
        const double half = radius * sin(angle);
        sum += kernel_value(z + radius * cos(angle)) * half *
               (kernel_integral(x + half) - kernel_integral(x - half));
    }
    return sum * AWC_PI / CHORDS;
}

static double box_share(double x0, double z0, double x1, double z1, int i, int k) {
    return (kernel_integral(x1 - i) - kernel_integral(x0 - i)) *
           (kernel_integral(z1 - k) - kernel_integral(z0 - k));
}

static double total_excess(const smoothed *grid) {
    double sum = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        sum += 1 / grid->at[i / SIDE][i % SIDE].xx - 1;
    return sum;
}

START_TEST(the_mean_of_a_ring_is_its_convolution) {
    const double inner = _i % 2 ? 4 : 6;
    const double x = (double[]){16, 16.37, 16.18}[_i / 2];
    const double z = (double[]){16, 15.79, 16.18}[_i / 2];
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_ring(geometry, x, z, inner, 2 * inner, awc_dielectric(11.56)));
    smooth_all(geometry, unit_frame(false), 1, &got);
    double least = 1;
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double share =
                disc_share(x - i, z - k, 2 * inner) - disc_share(x - i, z - k, inner);
            ck_assert_double_eq_tol((got.at[k][i].mean - 1) / 10.56, share, 1e-5);
            least = fmin(least, 1 / got.at[k][i].xx);
        }
    ck_assert_double_le(got.bounds.min_permittivity, least);
    ck_assert_double_gt(least, 0.75); /* above the floor, so nothing was cut off */
}
END_TEST

START_TEST(the_tensor_follows_the_normal_of_a_disc) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 16.2, 15.9, 9, awc_dielectric(4)));
    smooth_all(geometry, unit_frame(true), 1, &got);
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const smoothed_point *point = &got.at[k][i];
            const double angle = atan2(k - 15.9, i - 16.2), c = cos(angle), s = sin(angle);
            const double twist = (point->zz - point->xx) * c * s + point->xz * (c * c - s * s);
            const double excess = (point->xx - point->zz) * (c * c - s * s) + 4 * point->xz * c * s;
            ck_assert_double_eq_tol(twist, 0, 5e-3);
            if (fabs(hypot(k - 15.9, i - 16.2) - 9) < 0.3)
                ck_assert_double_gt(excess, 0.05);
        }
}
END_TEST

/* A gradient of the smoothed permittivity would vanish in the middle of these films. */
START_TEST(thin_films_have_a_normal_and_keep_their_moments) {
    const double half = _i ? 1 : 0.2;
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, -INFINITY, 16.3 - half, INFINITY, 16.3 + half,
                            awc_dielectric(3)));
    smooth_all(geometry, unit_frame(true), 1, &got);
    double along[2] = {0}, across[2] = {0}; /* the zeroth and first moments */
    for (int k = 0; k < SIDE; k++) {
        for (int n = 0; n < 2; n++) {
            along[n] += (1 / got.at[k][7].xx - 1) * (n ? k : 1);
            across[n] += (got.at[k][7].zz - 1) * (n ? k : 1);
        }
        ck_assert_double_eq_tol(got.at[k][7].xz, 0, 1e-12);
    }
    for (int n = 0; n < 2; n++) {
        ck_assert_double_eq_tol(along[n] / (n ? 16.3 : 1), 2 * half * 2, 1e-5);
        ck_assert_double_eq_tol(across[n] / (n ? 16.3 : 1), -2 * half * 2 / 3, 1e-5);
    }
}
END_TEST

/* A weak contrast, with a strong one out of the way to keep the floor out of play. */
static awc_geometry *with_a_low_floor(void) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_circle(geometry, 34.9, 34.9, 0.01, awc_dielectric(50)));
    return geometry;
}

START_TEST(later_shapes_cover_earlier_ones) {
    awc_geometry *geometry = with_a_low_floor();
    OK(awc_geometry_add_box(geometry, 5.3, 6, 20.5, 18.2, awc_dielectric(3)));
    OK(awc_geometry_add_circle(geometry, 18, 16, 3, awc_dielectric(9)));
    OK(awc_geometry_add_rectangle(geometry, 19, 17.1, 10, 12, AWC_PI / 2, awc_dielectric(2)));
    smooth_all(geometry, unit_frame(false), 1, &got);
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++)
            ck_assert_double_eq_tol(got.at[k][i].mean,
                                    1 + 2 * box_share(5.3, 6, 20.5, 18.2, i, k) +
                                        box_share(13, 12.1, 25, 22.1, i, k) -
                                        2 * box_share(13, 12.1, 20.5, 18.2, i, k),
                                    1e-5);
}
END_TEST

START_TEST(abutting_shapes_leave_no_seam) {
    const awc_material glass = {.permittivity = 2, .conductivity = 0.5};
    awc_geometry *parts = new_geometry();
    OK(awc_geometry_add_circle(parts, 15.3, 16, 4, glass));
    OK(awc_geometry_add_arc(parts, 15.3, 16, 4, 9, -1, 2, glass));
    OK(awc_geometry_add_arc(parts, 15.3, 16, 4, 9, 2, 2 * AWC_PI - 1, glass));
    smooth_all(parts, unit_frame(_i), 1, &got);
    awc_geometry *whole = new_geometry();
    OK(awc_geometry_add_circle(whole, 15.3, 16, 9, glass));
    smooth_all(whole, unit_frame(_i), 1, &wanted);
    assert_alike(&got, &wanted, 3e-5);
}
END_TEST

static double lens_area(double r, double s, double d) {
    const double a = acos((d * d + r * r - s * s) / (2 * d * r));
    const double b = acos((d * d + s * s - r * r) / (2 * d * s));
    return r * r * (a - sin(2 * a) / 2) + s * s * (b - sin(2 * b) / 2);
}

START_TEST(crossing_discs_keep_their_areas) {
    uint64_t seed = 11 + (uint64_t)_i;
    const double r = random_real(&seed, 0.3, 5);
    const double s = random_real(&seed, 0.3, 5);
    const double d = random_real(&seed, fabs(r - s), r + s);
    const double angle = random_real(&seed, 0, 7);
    awc_geometry *geometry = with_a_low_floor();
    OK(awc_geometry_add_circle(geometry, 16 - d / 2 * cos(angle), 16 - d / 2 * sin(angle), r,
                               awc_dielectric(3)));
    OK(awc_geometry_add_circle(geometry, 16 + d / 2 * cos(angle), 16 + d / 2 * sin(angle), s,
                               awc_dielectric(2)));
    smooth_all(geometry, unit_frame(false), 1, &got);
    ck_assert_double_eq_tol(total_excess(&got),
                            AWC_PI * (2 * r * r + s * s) - 2 * lens_area(r, s, d), 1e-6);
}
END_TEST

START_TEST(shapes_keep_their_areas) {
    static const double bend[] = {6, 6, 20, 6, 20, 6, 20, 22};
    static const double loop[] = {6, 6, 22, 6, 22, 22, 6, 22, 6, 6};
    static const double bow_tie[] = {6.1, 6.3, 22.1, 22.3, 22.1, 6.3, 6.1, 22.3};
    static const double areas[] = {AWC_PI * 9 * 2, 15 * 3, 30 * 2.5, 64 * 2.5, 128, 2 * 49};
    const awc_material two = awc_dielectric(2);
    awc_geometry *g = with_a_low_floor();
    OK(_i == 0   ? awc_geometry_add_ellipse(g, 16, 16.2, 9, 2, 0.7, two)
       : _i == 1 ? awc_geometry_add_rectangle(g, 16, 15, 15, 3, -2, two)
       : _i == 2 ? awc_geometry_add_guide(g, bend, 4, 2.5, two)
       : _i == 3 ? awc_geometry_add_guide(g, loop, 5, 2.5, two)
       : _i == 4 ? awc_geometry_add_polygon(g, bow_tie, 4, two)
                 : awc_geometry_add_arc(g, 16, 16, 0, 7, 20, 24, two));
    smooth_all(g, unit_frame(false), 1, &got);
    ck_assert_double_eq_tol(total_excess(&got), areas[_i], 1e-6);
}
END_TEST

START_TEST(a_finely_drawn_guide_is_a_ring) {
    enum { POINTS = 4000 };
    static double path[POINTS + 1][2];
    for (int i = 0; i <= POINTS; i++) {
        path[i][0] = 16 + 8 * cos(2 * AWC_PI * i / POINTS);
        path[i][1] = 16 + 8 * sin(2 * AWC_PI * i / POINTS);
    }
    awc_geometry *guide = new_geometry();
    OK(awc_geometry_add_guide(guide, &path[0][0], POINTS + 1, 4, awc_dielectric(2)));
    smooth_all(guide, unit_frame(true), 1, &got);
    awc_geometry *ring = new_geometry();
    OK(awc_geometry_add_ring(ring, 16, 16, 6, 10, awc_dielectric(2)));
    smooth_all(ring, unit_frame(true), 1, &wanted);
    assert_alike(&got, &wanted, 3e-5);
}
END_TEST

START_TEST(a_coarse_cell_averages_thousands_of_shapes) {
    awc_geometry *geometry = new_geometry();
    for (int k = 0; k < 64; k++)
        for (int i = 0; i < 64; i++)
            OK(awc_geometry_add_circle(geometry, i / 2.0 + 0.1, k / 2.0 + 0.2, 0.2,
                                       awc_dielectric(2)));
    smooth_all(geometry, unit_frame(false), 4, &got);
    ck_assert_double_eq_tol(got.at[4][4].mean, 1 + AWC_PI * 0.16, 1e-5);
}
END_TEST

START_TEST(an_array_is_its_pixels) {
    enum { NX = 9, NZ = 40 };
    double pixels[NX][NZ];
    uint64_t seed = 5;
    awc_geometry *boxes = new_geometry();
    for (int k = 0; k < NZ; k++)
        for (int i = 0; i < NX; i++) {
            pixels[i][k] = random_real(&seed, 1, 3);
            OK(awc_geometry_add_box(boxes, 5.1 + 2.3 * i, 7 + 0.4 * k, 5.1 + 2.3 * (i + 1),
                                    7 + 0.4 * (k + 1), awc_dielectric(pixels[i][k])));
        }
    awc_geometry *array = new_geometry();
    OK(awc_geometry_add_array(array, 5.1, 7, 5.1 + 2.3 * NX, 23, &pixels[0][0], NX, NZ, NZ, 1));
    OK(awc_geometry_add_circle(boxes, 20, 20, 5, awc_dielectric(4)));
    OK(awc_geometry_add_circle(array, 20, 20, 5, awc_dielectric(4)));
    smooth_all(boxes, unit_frame(false), 1, &wanted);
    smooth_all(array, unit_frame(false), 1, &got);
    assert_alike(&got, &wanted, 3e-5);
}
END_TEST

START_TEST(a_step_in_an_array_has_a_normal) {
    awc_geometry *array = new_geometry();
    OK(awc_geometry_add_array(array, -20.7, -50, 53.3, 90, (double[]){1, 5}, 2, 1, 1, 2));
    smooth_all(array, unit_frame(true), 1, &got);
    awc_geometry *box = new_geometry();
    OK(awc_geometry_add_box(box, 16.3, -50, 53.3, 90, awc_dielectric(5)));
    smooth_all(box, unit_frame(true), 1, &wanted);
    assert_alike(&got, &wanted, 1e-9);
}
END_TEST

START_TEST(a_strong_contrast_leaves_an_interface_in_place) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, 10.3, -INFINITY, 20, INFINITY, awc_dielectric(100)));
    smooth_all(geometry, unit_frame(false), 1, &got);
    ck_assert_double_eq_tol(total_excess(&got), SIDE * 9.7 * 99, 1e-6);
}
END_TEST

/* Random grey pixels of half a cell, moved by `step` in a random direction. */
static void smooth_grey(uint64_t seed, double step, bool te, smoothed *result) {
    enum { PIXELS = 24 };
    double pixels[PIXELS * PIXELS];
    for (int i = 0; i < PIXELS * PIXELS; i++)
        pixels[i] = random_real(&seed, 2.25, 12);
    for (int i = 0; i < PIXELS * PIXELS; i++)
        pixels[i] += step * random_real(&seed, -1, 1);
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_array(geometry, 10.2, 9.9, 22.2, 21.9, pixels, PIXELS, PIXELS, 1, PIXELS));
    smooth_all(geometry, unit_frame(te), 1, result);
}

/* Gradients by the pixels need this. A kink would leave a second difference near the first. */
START_TEST(the_result_is_smooth_in_the_pixels) {
    static smoothed steps[3];
    for (int n = 0; n < 3; n++)
        smooth_grey((uint64_t)_i, 1e-4 * (n - 1), _i % 2, steps + n);
    double first = 0, second = 0;
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double low = steps[0].at[k][i].xx, high = steps[2].at[k][i].xx;
            first = fmax(first, fabs(high - low));
            second = fmax(second, fabs(high + low - 2 * steps[1].at[k][i].xx));
        }
    ck_assert_double_gt(first, 1e-6);
    ck_assert_double_lt(second, 1e-3 * first);
}
END_TEST

START_TEST(losses_are_box_averages) {
    const awc_susceptibility drude = {AWC_DRUDE, 2, 1 / (2 * AWC_PI), 0.1};
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, 10.3, 8.75, 99, 99, (awc_material){1, 3, 1, &drude}));
    smooth_all(geometry, unit_frame(true), 1, &got);
    for (int k = 0; k < SIDE; k++)
        for (int i = 0; i < SIDE; i++) {
            const double share = fmin(1, fmax(0, i - 9.8)) * fmin(1, fmax(0, k - 8.25));
            ck_assert_double_eq_tol(got.at[k][i].conductivity, 3 * share, 1e-9);
            ck_assert_double_eq_tol(got.at[k][i].strength, 2 * share, 1e-9);
        }
    ck_assert_int_eq(got.bounds.pole_count, 1);
    ck_assert_double_eq(got.bounds.poles[0].omega, 0);
    ck_assert_double_eq_tol(got.bounds.poles[0].gamma, 0.2 * AWC_PI, 1e-15);
    ck_assert_double_eq_tol(got.bounds.max_strength, 2, 1e-14);
    ck_assert_double_eq(got.bounds.max_conductivity, 3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_mean_of_a_ring_is_its_convolution, 0, 6);
    tcase_add_test(tests, the_tensor_follows_the_normal_of_a_disc);
    tcase_add_loop_test(tests, thin_films_have_a_normal_and_keep_their_moments, 0, 2);
    tcase_add_test(tests, later_shapes_cover_earlier_ones);
    tcase_add_loop_test(tests, abutting_shapes_leave_no_seam, 0, 2);
    tcase_add_loop_test(tests, crossing_discs_keep_their_areas, 0, 40);
    tcase_add_loop_test(tests, shapes_keep_their_areas, 0, 6);
    tcase_add_test(tests, a_finely_drawn_guide_is_a_ring);
    tcase_add_test(tests, a_coarse_cell_averages_thousands_of_shapes);
    tcase_add_test(tests, an_array_is_its_pixels);
    tcase_add_test(tests, a_step_in_an_array_has_a_normal);
    tcase_add_test(tests, a_strong_contrast_leaves_an_interface_in_place);
    tcase_add_loop_test(tests, the_result_is_smooth_in_the_pixels, 0, 6);
    tcase_add_test(tests, losses_are_box_averages);
}
