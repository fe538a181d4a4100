/* Bad descriptions, and failing allocations. */
#include "devices.h"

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
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_port_must_end_a_guide_and_have_a_free_way);
    tcase_add_test(tests, bad_settings_are_refused);
    tcase_add_test(tests, failing_allocations_leak_nothing);
}
