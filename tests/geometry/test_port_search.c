/* Finding the ports of a device. */
#include "awc/port.h"
#include "support/testing.h"

#include <complex.h>

static const double PI = 3.14159265358979323846;
static const awc_material CORE = {.permittivity = 8};

static void expect_ports(awc_geometry *geometry, const awc_port *wanted, int64_t count,
                         double scale) {
    awc_port ports[8];
    int64_t found = -1;
    OK(awc_geometry_find_ports(geometry, ports, 8, &found));
    ck_assert_int_eq(found, count);
    for (int64_t i = 0; i < count; i++) {
        ck_assert_double_eq_tol(ports[i].x, wanted[i].x, 1e-9 * scale);
        ck_assert_double_eq_tol(ports[i].z, wanted[i].z, 1e-9 * scale);
        ck_assert_double_eq_tol(ports[i].angle, wanted[i].angle, 1e-15);
        ck_assert_double_eq_tol(ports[i].width, wanted[i].width, 1e-9 * scale);
    }
    awc_geometry_destroy(geometry);
}

static awc_geometry *empty(void) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    return geometry;
}

START_TEST(crossings_in_any_unit_and_place) {
    uint64_t seed = (uint64_t)_i + 1;
    const double u = pow(10, random_real(&seed, -7, 3)), w = u * random_real(&seed, 0.1, 1);
    const double x = u * random_real(&seed, -900, 900), z = u * random_real(&seed, -900, 900);
    awc_geometry *g = empty();
    OK(awc_geometry_add_box(g, -INFINITY, -INFINITY, INFINITY, z + 9 * u, awc_dielectric(2)));
    OK(awc_geometry_add_circle(g, x + 9 * u, z, u, awc_dielectric(1)));
    OK(awc_geometry_add_rectangle(g, x, z, 8 * u, w, 0, CORE));
    OK(awc_geometry_add_rectangle(g, x, z, 6 * u, 2 * w, PI / 2, CORE));
    expect_ports(g,
                 (awc_port[]){{x - 4 * u, z, PI, w},
                              {x, z + 3 * u, PI / 2, 2 * w},
                              {x + 4 * u, z, 0, w},
                              {x, z - 3 * u, -PI / 2, 2 * w}},
                 4, u);
}
END_TEST

START_TEST(flanks_rings_and_teeth_are_no_ports) {
    awc_geometry *g = empty();
    OK(awc_geometry_add_box(g, -6, 0, 6, 0.25, CORE));
    OK(awc_geometry_add_box(g, -6, 0.25, 6, 0.5, CORE));
    for (int i = 0; i < 10; i++)
        OK(awc_geometry_add_box(g, 0.32 * i, -0.1, 0.32 * i + 0.16, 0.6, CORE));
    double loop[2 * 65];
    for (int64_t i = 0; i <= 64; i++) {
        loop[2 * i] = 5 * cos(PI * ((double)(i % 64) + 0.5) / 32);
        loop[2 * i + 1] = 6 + 5 * sin(PI * ((double)(i % 64) + 0.5) / 32);
    }
    OK(awc_geometry_add_guide(g, loop, 65, 0.5, CORE));
    expect_ports(g, (awc_port[]){{-6, 0.25, PI, 0.5}, {6, 0.25, 0, 0.5}}, 2, 1);
    expect_ports(empty(), NULL, 0, 1);
}
END_TEST

START_TEST(bends_tapers_and_splitters) {
    awc_geometry *g = empty();
    OK(awc_geometry_add_arc(g, 0, 0, 1.75, 2.25, 0, PI / 2, CORE));
    expect_ports(g, (awc_port[]){{0, 2, PI, 0.5}, {2, 0, -PI / 2, 0.5}}, 2, 1);
    g = empty();
    OK(awc_geometry_add_polygon(g, (double[]){0, -0.1, 9, -1.5, 9, 1.5, 0, 0.1}, 4, CORE));
    expect_ports(g, (awc_port[]){{0, 0, PI, 0.2}, {9, 0, 0, 3}}, 2, 1);
    g = empty();
    OK(awc_geometry_add_box(g, 0, -1.5, 2, 1.5, CORE));
    OK(awc_geometry_add_box(g, 2, -1, 4, -0.5, CORE));
    OK(awc_geometry_add_box(g, 2, 0.5, 3.999, 1, CORE));
    OK(awc_geometry_add_box(g, -2, -0.25, 0, 0.25, CORE));
    expect_ports(g, (awc_port[]){{-2, 0, PI, 0.5}, {3.999, 0.75, 0, 0.5}, {4, -0.75, 0, 0.5}}, 3,
                 1);
}
END_TEST

/* As in the stock cells of layout tools, the ring is wider than its bus is long. */
START_TEST(a_bus_ends_inside_the_outline) {
    awc_geometry *g = empty();
    OK(awc_geometry_add_box(g, -3, -0.25, 3, 0.25, CORE));
    OK(awc_geometry_add_arc(g, 0, 3.7, 2.75, 3.25, PI, 2 * PI, CORE));
    expect_ports(
        g,
        (awc_port[]){
            {-3, 0, PI, 0.5}, {-3, 3.7, PI / 2, 0.5}, {3, 3.7, PI / 2, 0.5}, {3, 0, 0, 0.5}},
        4, 1);
    g = empty();
    OK(awc_geometry_add_box(g, -1.5, -0.25, 1.5, 0.25, CORE));
    OK(awc_geometry_add_ring(g, 0, 3.7, 2.75, 3.25, CORE));
    expect_ports(g, (awc_port[]){{-1.5, 0, PI, 0.5}, {1.5, 0, 0, 0.5}}, 2, 1);
}
END_TEST

/* Three arms of any length leave a disc, each with a bend. Vertices are rounded to a nanometre. */
START_TEST(arms_end_at_any_angle) {
    uint64_t seed = 100 + (uint64_t)_i;
    awc_geometry *g = empty();
    awc_port wanted[3], found[8];
    const double first = random_real(&seed, 0, 2 * PI), width = random_real(&seed, 0.3, 0.8);
    OK(awc_geometry_add_circle(g, 0, 0, 1.5, CORE));
    for (int arm = 0; arm < 3; arm++) {
        const double complex start = cexp(I * (first + 2.1 * arm));
        const double step = random_real(&seed, 0.1, 0.3), bend = random_real(&seed, -0.02, 0.02);
        double complex at = start, way = start, outline[2 * 25];
        for (int n = 0; n < 25; n++) {
            at += n ? step * way * cexp(I * bend / 2) : 0;
            way *= n ? cexp(I * bend) : 1;
            outline[n] = at + I * way * width / 2;
            outline[49 - n] = at - I * way * width / 2;
        }
        double *coordinates = (double *)outline;
        for (int n = 0; n < 100; n++)
            coordinates[n] = round(1000 * coordinates[n]) / 1000;
        OK(awc_geometry_add_polygon(g, coordinates, 50, CORE));
        wanted[arm] = (awc_port){creal(at), cimag(at), carg(way), width};
    }
    int64_t count = 0;
    OK(awc_geometry_find_ports(g, found, 8, &count));
    ck_assert_int_eq(count, 3);
    for (int arm = 0; arm < 3; arm++) {
        int matches = 0;
        for (const awc_port *port = found; port < found + 3; port++)
            matches += hypot(port->x - wanted[arm].x, port->z - wanted[arm].z) < 0.01 * width &&
                       cos(port->angle - wanted[arm].angle) > cos(0.015) &&
                       fabs(port->width - width) < 3e-3;
        ck_assert_int_eq(matches, 1);
    }
    awc_geometry_destroy(g);
}
END_TEST

START_TEST(short_tapers_have_two_ports) {
    for (int lead = 0; lead < 4; lead++) {
        awc_geometry *g = empty();
        const double left = lead & 1 ? -2 : 0, right = lead & 2 ? 2 : 1;
        OK(awc_geometry_add_polygon(g, (double[]){0, -0.25, 1, -1, 1, 1, 0, 0.25}, 4, CORE));
        if (lead & 1)
            OK(awc_geometry_add_box(g, left, -0.25, 0, 0.25, CORE));
        if (lead & 2)
            OK(awc_geometry_add_box(g, 1, -1, right, 1, CORE));
        expect_ports(g, (awc_port[]){{left, 0, PI, 0.5}, {right, 0, 0, 2}}, 2, 1);
    }
}
END_TEST

/* Each lies between two guides whose ends span the box. */
START_TEST(gaps_gratings_tips_and_blocks_are_no_ports) {
    awc_geometry *g = empty();
    OK(awc_geometry_add_box(g, -9, 5, -0.1, 5.5, CORE));
    OK(awc_geometry_add_box(g, 1.9, 5, 9, 5.5, CORE));
    OK(awc_geometry_add_box(g, -9, -5.5, 9, -5, CORE));
    for (int n = 0; n < 9 && _i < 2; n++)
        OK(awc_geometry_add_rectangle(g, 0.3 * n, 0.1 * n, 0.15, _i ? 4 : 0.7, _i ? 0 : 1.5, CORE));
    if (_i == 2)
        OK(awc_geometry_add_polygon(g, (double[]){-4, -0.1, 4, -0.15, 4, 0.15, -4, 0.1}, 4, CORE));
    double corners[8][2];
    const int sides = _i > 2 ? _i : 0;
    for (int n = 0; n < sides; n++) {
        corners[n][0] = cos(2 * PI * n / sides);
        corners[n][1] = sin(2 * PI * n / sides);
    }
    if (sides)
        OK(awc_geometry_add_polygon(g, corners[0], sides, CORE));
    expect_ports(
        g,
        (awc_port[]){
            {-9, -5.25, PI, 0.5}, {-9, 5.25, PI, 0.5}, {9, 5.25, 0, 0.5}, {9, -5.25, 0, 0.5}},
        4, 1);
}
END_TEST

START_TEST(ribs_are_the_ports_of_their_slab) {
    awc_geometry *g = empty();
    const double length = _i & 1 ? 9 : 1.5, overhang = _i & 2 ? 1 : 0;
    OK(awc_geometry_add_box(g, -length - overhang, -3, length + overhang, 3, awc_dielectric(4)));
    OK(awc_geometry_add_box(g, -length, -1, length, -0.5, CORE));
    OK(awc_geometry_add_box(g, -length, 0.5, length, 1, CORE));
    expect_ports(g,
                 (awc_port[]){{-length, -0.75, PI, 0.5},
                              {-length, 0.75, PI, 0.5},
                              {length, 0.75, 0, 0.5},
                              {length, -0.75, 0, 0.5}},
                 4, 1);
}
END_TEST

static awc_status count_ports(const awc_context *context) {
    awc_geometry *g = NULL;
    int64_t count = 0;
    awc_status status = awc_geometry_create(context, &g);
    status = status ? status : awc_geometry_add_box(g, 0, 0, 5, 1, CORE);
    status = status ? status : awc_geometry_find_ports(g, NULL, 0, &count);
    ck_assert_int_eq(count, status ? 0 : 2);
    awc_geometry_destroy(g);
    return status;
}

START_TEST(failed_allocations_leak_nothing) {
    fail_each_allocation(count_ports);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, crossings_in_any_unit_and_place, 0, 20);
    tcase_add_test(tests, flanks_rings_and_teeth_are_no_ports);
    tcase_add_test(tests, bends_tapers_and_splitters);
    tcase_add_test(tests, a_bus_ends_inside_the_outline);
    tcase_add_loop_test(tests, arms_end_at_any_angle, 0, 100);
    tcase_add_test(tests, short_tapers_have_two_ports);
    tcase_add_loop_test(tests, gaps_gratings_tips_and_blocks_are_no_ports, 0, 9);
    tcase_add_loop_test(tests, ribs_are_the_ports_of_their_slab, 0, 4);
    tcase_add_test(tests, failed_allocations_leak_nothing);
}
