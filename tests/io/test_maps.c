/* Densities and complex maps, from the file to the fields. */
#include "awc/awc.h"
#include "awc/io.h"
#include "scratch.h"
#include "support/testing.h"

#include <complex.h>

#define PI 3.14159265358979323846

static void write_map(const char *text) {
    write_bytes("map", text, strlen(text));
}

static double complex permittivity_at(const awc_geometry *geometry, double x, double z, double f) {
    double real = 0, imaginary = 0;
    OK(awc_geometry_get_permittivity(geometry, x, z, f, &real, &imaginary));
    return real + I * imaginary;
}

START_TEST(a_density_runs_between_two_permittivities) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    write_map("0,0.25\n1.0000001,1\n");
    FAILS(awc_io_read_permittivity("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 2, 2),
          AWC_ERROR_ARGUMENT, "awc_io_read_density");
    FAILS(awc_io_read_density("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 2, 2, 0, 2),
          AWC_ERROR_ARGUMENT, "permittivity_0");
    OK(awc_io_read_density("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 2, 2, 12, 2));
    write_map("0,255\n");
    FAILS(awc_io_read_density("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 2, 2, 1, 2),
          AWC_ERROR_ARGUMENT, "pixel (1, 0) is 255");
    ck_assert(permittivity_at(geometry, 0.5, 0.5, 1) == 12);
    ck_assert(permittivity_at(geometry, 1.5, 0.5, 1) == 9.5);
    ck_assert(permittivity_at(geometry, 0.5, 1.5, 1) == 2);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(a_picture_is_a_density) {
    if (!awc_io_has(AWC_IO_PNG))
        return;
    awc_geometry *geometry = NULL;
    write_black_pixel("map");
    OK(awc_geometry_create(NULL, &geometry));
    FAILS(awc_io_read_permittivity("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 1, 1),
          AWC_ERROR_ARGUMENT, "a picture holds shades");
    OK(awc_io_read_density("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 1, 1, 12, 2));
    ck_assert(permittivity_at(geometry, 0.5, 0.5, 1) == 12);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(a_complex_map_needs_its_frequency) {
    awc_geometry *geometry = NULL;
    awc_raster *raster = NULL;
    const double *values = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    write_map("1,2+0.5i,3\n4+1i,5,6\n");
    OK(awc_io_read_raster("map", NULL, AWC_AXES_ZX, &raster));
    FAILS(awc_raster_get_values(raster, &values, &(int64_t){0}, &(int64_t){0}), AWC_ERROR_FORMAT,
          "complex");
    awc_raster_destroy(raster);
    FAILS(awc_io_read_permittivity("map", NULL, AWC_AXES_XZ, geometry, 0, 0, 2, 3),
          AWC_ERROR_ARGUMENT, "needs the frequency");
    FAILS(awc_io_read_complex_permittivity("map", NULL, AWC_AXES_XZ, geometry, 0, 0, 2, 3, 0),
          AWC_ERROR_ARGUMENT, "frequency is 0");
    OK(awc_io_read_complex_permittivity("map", NULL, AWC_AXES_XZ, geometry, 0, 0, 2, 3, 0.6));
    ck_assert_double_le(cabs(permittivity_at(geometry, 0.5, 1.5, 0.6) - (2 + 0.5 * I)), 1e-15);
    ck_assert_double_le(cabs(permittivity_at(geometry, 1.5, 0.5, 1.2) - (4 + 0.5 * I)), 1e-15);
    ck_assert(permittivity_at(geometry, 1.5, 0.5, INFINITY) == 4);
    awc_geometry_destroy(geometry);
}
END_TEST

START_TEST(what_cannot_be_stepped_is_refused) {
    static const char *const cases[][2] = {
        {"2,-20+1i\n", "AWC_DRUDE"}, {"2,3-0.1j\n", "conjugate"}, {"2,3+nanj\n", "finite"}};
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    write_map(cases[_i][0]);
    FAILS(awc_io_read_complex_permittivity("map", NULL, AWC_AXES_ZX, geometry, 0, 0, 2, 1, 1),
          AWC_ERROR_ARGUMENT, cases[_i][1]);
    FAILS(awc_geometry_add_lossy_array(geometry, 0, 0, 2, 1, (double[]){2, 2}, (double[]){1, -1}, 2,
                                       1, 1, 2),
          AWC_ERROR_ARGUMENT, "conductivity is -1 in pixel (1, 0)");
    ck_assert(permittivity_at(geometry, 0.5, 0.5, 1) == 1);
    awc_geometry_destroy(geometry);
}
END_TEST

/* The transmitted field of films of one thickness in vacuum, by their transfer matrices. */
static double complex transmission(const double complex *films, int count, double phase) {
    double complex e = 1, h = 1;
    for (int i = count - 1; i >= 0; i--) {
        const double complex n = csqrt(films[i]), c = ccos(n * phase), s = csin(n * phase);
        const double complex before = c * e - I * s / n * h;
        h = c * h - I * s * n * e;
        e = before;
    }
    return 2 / (e + h);
}

/* The films lie off the grid, and three of them differ in nothing but their loss. */
START_TEST(a_complex_map_absorbs_as_its_films_do) {
    const double complex films[] = {2.25, 2.25 + 0.4 * I, 2.25 + 0.1 * I, 4 + 0.3 * I};
    const double f = 0.5, thickness = 0.613;
    const awc_component field = _i % 2 ? AWC_HY : AWC_EY;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    write_map("2.25, 2.25+0.4j, 2.25+0.1j, 4+0.3j\n");
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_io_read_complex_permittivity("map", NULL, AWC_AXES_ZX, geometry, -2 * thickness, -9,
                                        2 * thickness, 9, f));
    OK(awc_maxwell_create(NULL, -2, -0.2, 2, 0.2, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_polarization(maxwell, _i % 2 ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_grid(maxwell, _i / 2 ? AWC_GRID_FULL : AWC_GRID_TILES));
    OK(awc_maxwell_set_resolution(maxwell, 40));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_X, 1.5));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_add_line_source(maxwell, field, -1.7, -0.2, -1.7, 0.2, &source));
    OK(awc_source_set_gaussian(source, f, 0.5));
    OK(awc_maxwell_add_fourier(maxwell, field, 1.7, 0, 1.7, 0, 1, 1, &f, 1, &fourier));
    OK(awc_maxwell_run_until(maxwell, 60));
    double found[2], current[2];
    OK(awc_fourier_get_field(fourier, 0, found));
    OK(awc_source_get_spectrum(source, &f, 1, current));
    /* A sheet of current sends half of itself each way. */
    ck_assert_double_eq_tol(2 * hypot(found[0], found[1]) / hypot(current[0], current[1]),
                            cabs(transmission(films, 4, 2 * PI * f * thickness)), 1e-3);
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
}
END_TEST

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-20 * (x * x + z * z));
}

/* Covers part of the geometry with a disc, and destroys it. */
static double energy_left_in(awc_geometry *geometry) {
    awc_maxwell *maxwell = NULL;
    double energy = 0;
    OK(awc_geometry_add_circle(geometry, 0.2, 0.1, 0.33, awc_dielectric(2)));
    OK(awc_maxwell_create(NULL, -1, -1, 1, 1, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_resolution(maxwell, 24));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
    OK(awc_maxwell_run_until(maxwell, 1));
    OK(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energy));
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(geometry);
    return energy;
}

START_TEST(lossy_pixels_are_small_lossy_boxes) {
    enum { NX = 5, NZ = 3 };
    double values[NX][NZ][2];
    awc_geometry *array = NULL, *boxes = NULL;
    uint64_t seed = 1 + (uint64_t)_i;
    OK(awc_geometry_create(NULL, &array));
    OK(awc_geometry_create(NULL, &boxes));
    for (int i = 0; i < NX; i++)
        for (int k = 0; k < NZ; k++) {
            double *pixel = values[i][k];
            pixel[0] = (double)random_integer(&seed, 2, 3);
            pixel[1] = fmax(0, random_real(&seed, -1, 3));
            OK(awc_geometry_add_box(boxes, 0.27 * i - 0.7, 0.41 * k - 0.6, 0.27 * (i + 1) - 0.7,
                                    0.41 * (k + 1) - 0.6,
                                    (awc_material){pixel[0], pixel[1], 0, NULL}));
        }
    OK(awc_geometry_add_lossy_array(array, -0.7, -0.6, 0.27 * NX - 0.7, 0.41 * NZ - 0.6,
                                    &values[0][0][0], &values[0][0][1], NX, NZ, 2 * (int64_t)NZ,
                                    2));
    ck_assert_double_eq_tol(energy_left_in(array) / energy_left_in(boxes), 1, 1e-6);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, a_density_runs_between_two_permittivities);
    tcase_add_test(tests, a_picture_is_a_density);
    tcase_add_test(tests, a_complex_map_needs_its_frequency);
    tcase_add_loop_test(tests, what_cannot_be_stepped_is_refused, 0, 3);
    tcase_add_loop_test(tests, a_complex_map_absorbs_as_its_films_do, 0, 4);
    tcase_add_loop_test(tests, lossy_pixels_are_small_lossy_boxes, 0, 3);
}
