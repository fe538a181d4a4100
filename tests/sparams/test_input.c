/* Bad descriptions, and failing allocations. */
#include "devices.h"
#include "sparams/sparams.h"

static const double FREQUENCY = 0.3;
static const awc_port LEFT = {0, 0, AWC_PI, 0.6}, RIGHT = {1, 0, 0, 0.6};

static awc_geometry *stub(void) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_box(geometry, 0, -0.3, 1, 0.3, awc_dielectric(6)));
    return geometry;
}

static awc_status create(const awc_geometry *geometry, awc_port first, awc_port second) {
    awc_sparams *sparams = NULL;
    const awc_status status =
        awc_sparams_create(NULL, geometry, (awc_port[]){first, second}, 2, &FREQUENCY, 1, &sparams);
    ck_assert((status == AWC_OK) == (sparams != NULL));
    awc_sparams_destroy(sparams);
    return status;
}

static double graded(double x, double z, void *user) {
    (void)x, (void)user;
    return 6 - z * z;
}

START_TEST(a_port_must_end_a_guide_and_have_a_free_way) {
    awc_geometry *geometry = stub();
    OK(create(geometry, LEFT, RIGHT));
    OK(create(geometry, LEFT, (awc_port){0.8, 0, 0, 0.6}));
    FAILS(create(geometry, LEFT, LEFT), AWC_ERROR_ARGUMENT, "ports 0 and 1 both lie");
    FAILS(create(geometry, LEFT, (awc_port){1, 0, AWC_PI, 0.6}), AWC_ERROR_ARGUMENT, "points out");
    FAILS(create(geometry, LEFT, (awc_port){1, 2, 0, 0.6}), AWC_ERROR_ARGUMENT, "no guide");
    FAILS(create(geometry, LEFT, (awc_port){1, 0, 0, 0.1}), AWC_ERROR_ARGUMENT, "no guide");
    FAILS(create(geometry, LEFT, (awc_port){1, 0, NAN, 0.6}), AWC_ERROR_ARGUMENT, "port 1");
    FAILS(create(geometry, LEFT, (awc_port){1, 0, 0, 0}), AWC_ERROR_ARGUMENT, "width 0");
    OK(awc_geometry_add_circle(geometry, 3, 0, 0.5, awc_dielectric(6)));
    FAILS(create(geometry, LEFT, RIGHT), AWC_ERROR_ARGUMENT, "runs into a shape at (2.5,");
    OK(awc_geometry_add_profile(geometry, 0, -0.3, 0.5, 0.3, graded, NULL));
    FAILS(create(geometry, LEFT, RIGHT), AWC_ERROR_ARGUMENT, "profile");
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(bad_settings_are_refused) {
    awc_geometry *geometry = stub();
    awc_sparams *sparams = NULL;
    awc_maxwell *maxwell = NULL;
    double values[2];
    FAILS(awc_sparams_create(NULL, geometry, NULL, 0, &FREQUENCY, 1, &sparams), AWC_ERROR_ARGUMENT,
          "port_count is 0");
    FAILS(awc_sparams_create(NULL, geometry, &LEFT, 1, (double[]){1, NAN}, 2, &sparams),
          AWC_ERROR_ARGUMENT, "frequency 1 is nan");
    FAILS(awc_sparams_create(NULL, geometry, &LEFT, 1, (double[]){1, 4}, 2, &sparams),
          AWC_ERROR_ARGUMENT, "factor of 3");
    OK(awc_sparams_create(NULL, geometry, &LEFT, 1, &FREQUENCY, 1, &sparams));
    FAILS(awc_sparams_get_matrix(sparams, values), AWC_ERROR_STATE, "awc_sparams_solve");
    FAILS(awc_sparams_solve(sparams, NAN), AWC_ERROR_ARGUMENT, "tolerance is nan");
    FAILS(awc_sparams_solve(NULL, 0.1), AWC_ERROR_ARGUMENT, "NULL");
    FAILS(awc_sparams_set_modes(sparams, 1, 1), AWC_ERROR_ARGUMENT, "port is 1");
    FAILS(awc_sparams_set_max_time(sparams, -1), AWC_ERROR_ARGUMENT, "time is -1");
    FAILS(awc_sparams_set_max_resolution(sparams, NAN), AWC_ERROR_ARGUMENT, "nan");
    FAILS(awc_sparams_get_warning(sparams, 0, NULL, NULL), AWC_ERROR_ARGUMENT, "index is 0");
    FAILS(awc_sparams_create_simulation(sparams, 1, &maxwell), AWC_ERROR_ARGUMENT, "channel is 1");
    OK(awc_sparams_set_modes(sparams, -1, 2));
    ck_assert(figure(sparams, AWC_SPARAMS_CHANNELS) == 2 &&
              isinf(figure(sparams, AWC_SPARAMS_ERROR)));
    FAILS(awc_sparams_solve(sparams, 0.1), AWC_ERROR_ARGUMENT, "port 0 does not guide mode 1");
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(geometry);
}
END_TEST

/* The message for ports on the first `count` of three ends, of which the last is cut aslant. The
 * ends at the gap need none. */
static void expect_missed(int count, const char *words) {
    const awc_port ports[] = {{0, 0, AWC_PI, 0.5}, {8.5, 0, 0, 0.5}, {0, 2, AWC_PI, 0.5}};
    awc_geometry *geometry = NULL;
    awc_sparams *sparams = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_box(geometry, 0, -0.25, 4, 0.25, awc_dielectric(8)));
    OK(awc_geometry_add_box(geometry, 5, -0.25, 9, 0.25, awc_dielectric(8)));
    if (count > 2)
        OK(awc_geometry_add_polygon(geometry, (double[]){0, 1.75, 7, 1.75, 6.5, 2.25, 0, 2.25}, 4,
                                    awc_dielectric(8)));
    OK(awc_sparams_create(NULL, geometry, ports, count, &FREQUENCY, 1, &sparams));
    OK(awc_sparams_set_polarization(sparams, AWC_TE));
    const char *message = warning_of(sparams, AWC_WARNING_END_WITHOUT_PORT);
    ck_assert_msg(words ? strstr(message, words) != NULL : !*message, "the warning is '%s'",
                  message);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(geometry);
}

START_TEST(an_end_without_a_port_is_named) {
    expect_missed(1, "guide at (9, 0), so");
    expect_missed(2, NULL);
    expect_missed(3, "guide at (6.7");
}
END_TEST

static double area_for(const awc_geometry *geometry, const awc_port *ports, double tolerance) {
    awc_sparams *sparams = NULL;
    OK(awc_sparams_create(NULL, geometry, ports, 2, &(double){0.65}, 1, &sparams));
    awc_plan plan;
    OK(awc_plan_create(&sparams->device, tolerance, sparams->limits, &plan));
    const awc_box box = awc_plan_grid(&plan, awc_plan_resolution(&plan, 2)).domain;
    awc_plan_free(&plan);
    awc_sparams_destroy(sparams);
    return (box.high[0] - box.low[0]) * (box.high[1] - box.low[1]);
}

/* The second time, one guide runs on past the other's port, so they are measured apart. */
START_TEST(close_ports_leave_the_domain_small) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(2)));
    OK(awc_geometry_add_box(geometry, 0, -0.75, 4, -0.25, awc_dielectric(8)));
    OK(awc_geometry_add_box(geometry, 2 * _i, 0.25, 4, 0.75, awc_dielectric(8)));
    const awc_port ports[] = {{0, -0.5, AWC_PI, 0.5}, {2 * _i, 0.5, AWC_PI, 0.5}};
    ck_assert_double_le(area_for(geometry, ports, 1e-3), 1.5 * area_for(geometry, ports, 1e-2));
    awc_geometry_destroy(geometry);
}
END_TEST

/* Its run is only described. */
static awc_status plan_close_ribs(const awc_context *context) {
    awc_geometry *geometry = stub();
    awc_sparams *sparams = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_geometry_add_box(geometry, 0, 0.3, 1, 2.5, awc_dielectric(1.5)));
    OK(awc_geometry_add_box(geometry, 0, 1.2, 1, 1.8, awc_dielectric(6)));
    awc_status status = awc_sparams_create(
        context, geometry, (awc_port[]){LEFT, {0, 1.5, AWC_PI, 0.6}}, 2, &FREQUENCY, 1, &sparams);
    awc_geometry_destroy(geometry);
    AWC_TRY(status);
    status = awc_sparams_create_simulation(sparams, 0, &maxwell);
    awc_maxwell_destroy(maxwell);
    awc_sparams_destroy(sparams);
    return status;
}

/* The limits end it after a few steps on one grid. */
static awc_status solve_briefly(const awc_context *context) {
    awc_geometry *geometry = stub();
    awc_sparams *sparams = NULL;
    awc_status status = awc_sparams_create(context, geometry, &LEFT, 1, &FREQUENCY, 1, &sparams);
    awc_geometry_destroy(geometry);
    AWC_TRY(status);
    OK(awc_sparams_set_max_resolution(sparams, 4));
    OK(awc_sparams_set_max_time(sparams, 5));
    status = awc_sparams_solve(sparams, 0.1);
    awc_sparams_destroy(sparams);
    return status;
}

START_TEST(failing_allocations_leak_nothing) {
    fail_each_allocation(solve_briefly);
    fail_each_allocation(plan_close_ribs);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_port_must_end_a_guide_and_have_a_free_way);
    tcase_add_test(tests, an_end_without_a_port_is_named);
    tcase_add_loop_test(tests, close_ports_leave_the_domain_small, 0, 2);
    tcase_add_test(tests, bad_settings_are_refused);
    tcase_add_test(tests, failing_allocations_leak_nothing);
}
