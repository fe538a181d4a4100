/* Far fields and densities of states, against Hankel functions, images and the Mie series. */
#include "support.h"

enum { FREQUENCIES = 3, ANGLES = 24 };
static const double frequencies[FREQUENCIES] = {0.55, 0.65, 0.75};
static const double INDEX = 1.4;

static const char *name_of(bool te) {
    return te ? "TE" : "TM";
}

static double bessel(int order, double x) {
    return creal(hankel(order, x));
}

static awc_geometry *new_background(void) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_set_background(geometry, awc_dielectric(INDEX * INDEX)));
    return geometry;
}

static awc_flux *add_box(awc_maxwell *maxwell, double x0, double z0, double x1, double z1) {
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_box(maxwell, x0, z0, x1, z1, frequencies, FREQUENCIES, &flux));
    return flux;
}

static bool has_warning(const awc_maxwell *maxwell, awc_warning wanted) {
    int64_t count = 0;
    bool found = false;
    OK(awc_maxwell_count_warnings(maxwell, &count));
    for (int64_t i = 0; i < count; i++) {
        awc_warning code = wanted;
        OK(awc_maxwell_get_warning(maxwell, i, &code, NULL));
        found |= code == wanted;
    }
    return found;
}

static double complex far_field(awc_flux *flux, int f, double angle) {
    double complex amplitude = 0;
    OK(awc_flux_get_far_field(flux, f, &angle, 1, (double *)&amplitude));
    return amplitude;
}

/* The out-of-plane component, and those along x and z. */
static void read_fields(awc_flux *flux, bool te, int f, const double at[2], double complex got[3]) {
    const awc_component all[3] = {out_of_plane(te), te ? AWC_EX : AWC_HX, te ? AWC_EZ : AWC_HZ};
    for (int c = 0; c < 3; c++)
        OK(awc_flux_get_field(flux, all[c], f, at, 1, (double *)(got + c)));
}

/* Adds those components of an out-of-plane current, (x, z) away from it. */
static void add_hankel(bool te, double frequency, double x, double z, double complex current,
                       double complex fields[3]) {
    const double k = 2 * PI * frequency * INDEX, r = hypot(x, z);
    const double complex around = (te ? 1 : -1) * I * k / 4 * current * hankel(1, k * r);
    fields[0] -= k / 4 * (te ? INDEX : 1 / INDEX) * current * hankel(0, k * r);
    fields[1] -= around * z / r;
    fields[2] += around * x / r;
}

static double difference(const double complex a[3], const double complex b[3]) {
    return cabs(a[0] - b[0]) + cabs(a[1] - b[1]) + cabs(a[2] - b[2]);
}

/* Alone, and before an electric or a magnetic wall that the box reaches or not. */
START_TEST(a_current_radiates_a_hankel_field) {
    const bool te = _i % 2, magnetic = _i / 2 == 2;
    const double image = _i < 2 ? 0 : te == magnetic ? -1 : 1, x = 0.13, z = -0.07;
    awc_maxwell *maxwell = new_simulation(te, 1, 1, 16, 1);
    give_geometry(maxwell, new_background());
    if (image != 0)
        OK((magnetic ? awc_maxwell_set_magnetic_wall : awc_maxwell_set_conductor)(maxwell,
                                                                                  AWC_SIDE_Z_LOW));
    awc_source *source = add_pulse(maxwell, out_of_plane(te), x, z, 0.65, 0.8);
    awc_flux *flux = add_box(maxwell, -0.71, magnetic ? -1 : -0.8, 0.83, 0.69);
    OK(awc_maxwell_run_until(maxwell, 25));

    double errors[2] = {0}, power[FREQUENCIES];
    OK(awc_flux_get_power(flux, power));
    for (int n = 0; n < ANGLES; n++) {
        const int f = n % FREQUENCIES;
        const double angle = 0.1 + (image != 0 ? 2.9 : 2 * PI) * n / ANGLES,
                     k = 2 * PI * frequencies[f] * INDEX, r = n % 2 ? 1.5 : 3000,
                     at[2] = {r * cos(angle), r * sin(angle)};
        const double complex sent = spectrum_of(source, frequencies[f]);
        const double complex alone = -sent * sqrt(k * (te ? INDEX : 1 / INDEX) / (8 * PI)) *
                                     cexp(-I * (PI / 4 + k * (x * cos(angle) + z * sin(angle))));
        const double complex exact = alone * (1 + image * cexp(2 * I * k * (1 + z) * sin(angle)));
        errors[0] = worse(errors[0], cabs((far_field(flux, f, angle) - exact) / alone));
        double complex got[3], wanted[3] = {0};
        read_fields(flux, te, f, at, got);
        add_hankel(te, frequencies[f], at[0] - x, at[1] - z, sent, wanted);
        const double size = difference(wanted, (double complex[3]){0});
        add_hankel(te, frequencies[f], at[0] - x, at[1] + 2 + z, image * sent, wanted);
        errors[1] = worse(errors[1], difference(got, wanted) / size);
    }
    expect_error(errors[0], 1e-3, "current %s, image %g: far field", name_of(te), image);
    expect_error(errors[1], 1e-3, "current %s, image %g: fields at points", name_of(te), image);
    double total = 0;
    for (int n = 0; n < 64; n++)
        total +=
            pow(cabs(far_field(flux, 1, 2 * PI * n / 64)), 2) * (image != 0 ? PI : 2 * PI) / 64;
    expect_error(total / power[1] - 1, 1e-3, "current %s, image %g: power", name_of(te), image);
    ck_assert(!has_warning(maxwell, AWC_WARNING_FAR_FIELD));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The sum of b_m exp(i m angle), where the scattered wave is that of i^m b_m H_m exp(i m angle). */
static double complex mie_sum(bool te, double size, double ratio, double angle) {
    const double inner = ratio * size, weight = te ? 1 / ratio : ratio;
    double complex sum = 0;
    for (int m = 0; m < 20; m++) {
        const double slope = weight * (bessel(m - 1, inner) - bessel(m + 1, inner));
        const double complex whole = slope * hankel(m, size) -
                                     bessel(m, inner) * (hankel(m - 1, size) - hankel(m + 1, size));
        sum -= (m ? 2 : 1) * creal(whole) / whole * cos(m * angle);
    }
    return sum;
}

START_TEST(a_cylinder_has_the_far_field_of_the_mie_series) {
    const bool te = _i;
    const double radius = 0.3, half = 0.6, way = 0.4, x = 0.021, z = -0.013;
    awc_maxwell *maxwell = new_simulation(te, 0.9, 0.9, te ? 48 : 32, 0.6);
    awc_geometry *geometry = new_background();
    OK(awc_geometry_add_circle(geometry, x, z, radius, awc_dielectric(4)));
    give_geometry(maxwell, geometry);
    awc_source *source = NULL;
    OK(awc_maxwell_add_plane_wave(maxwell, -half, -half, half, half, way, &source));
    OK(awc_source_set_gaussian(source, 0.65, 0.9));
    awc_flux *flux = add_box(maxwell, -0.85, -0.85, 0.85, 0.85);
    OK(awc_maxwell_run_until(maxwell, 26));

    double error = 0;
    for (int f = 0; f < FREQUENCIES; f++) {
        const double k = 2 * PI * frequencies[f] * INDEX;
        const double complex arriving =
            spectrum_of(source, frequencies[f]) * sqrt(2 * (te ? 1 / INDEX : INDEX) / (PI * k)) *
            cexp(I * (k * ((x + half) * cos(way) + (z + half) * sin(way)) - PI / 4));
        const double most = cabs(mie_sum(te, k * radius, 2 / INDEX, 0));
        for (int n = 0; n < ANGLES; n++) {
            const double angle = 2 * PI * n / ANGLES;
            const double complex got = far_field(flux, f, angle) / arriving *
                                       cexp(I * k * (x * cos(angle) + z * sin(angle)));
            error =
                worse(error, cabs(got - mie_sum(te, k * radius, 2 / INDEX, angle - way)) / most);
        }
    }
    expect_error(error, 1e-3, "cylinder %s: far field", name_of(te));
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* A row of currents radiates the sum over its orders of exp(i k . r) / cosine. */
START_TEST(a_periodic_row_radiates_its_orders) {
    const bool te = _i % 2;
    const double kx = _i / 2 ? 0.12 : 0, period = 0.5, x = 0.07, z = -0.3;
    awc_maxwell *maxwell = new_simulation(te, period / 2, 0.6, 32, 1.5);
    give_geometry(maxwell, new_background());
    OK(kx != 0 ? awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, kx, 0)
               : awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    awc_source *source = add_pulse(maxwell, out_of_plane(te), x, z, 0.65, 0.5);
    awc_flux *flux = NULL;
    OK(awc_maxwell_add_flux_line(maxwell, period / 2, 0, -period / 2, 0, frequencies, FREQUENCIES,
                                 &flux));
    OK(awc_maxwell_run_until(maxwell, 30));

    const double k = 2 * PI * frequencies[1] * INDEX, admittance = te ? 1 / INDEX : INDEX;
    const double complex sent = spectrum_of(source, frequencies[1]);
    double error = 0;
    for (int n = 0; n < 3; n++) {
        const double at[2] = {0.1 - 1.7 * n, 0.1 + 20 * n * n};
        double complex got[3], wanted[3] = {0};
        for (int order = -9; order <= 9; order++) {
            const double sine = 2 * PI * (kx + order / period) / k;
            const double complex cosine = csqrt(1 - sine * sine),
                                 u = -sent / (2 * period * admittance * cosine) *
                                     cexp(I * k * (sine * (at[0] - x) + cosine * (at[1] - z)));
            wanted[0] += u;
            wanted[1] += (te ? 1 : -1) * admittance * cosine * u;
            wanted[2] -= (te ? 1 : -1) * admittance * sine * u;
        }
        read_fields(flux, te, 1, at, got);
        error = worse(error, difference(got, wanted) / cabs(wanted[0]));
    }
    expect_error(error, 1e-3, "row %s, kx %g: fields at points", name_of(te), kx);
    /* In the direction of an order, one period has the pattern of one current. */
    const double angle = acos(2 * PI * kx / k);
    const double complex alone = -sent * sqrt(k / admittance / (8 * PI)) *
                                 cexp(-I * (PI / 4 + k * (x * cos(angle) + z * sin(angle))));
    expect_error(cabs(far_field(flux, 1, angle) / alone - 1), 1e-3, "row %s, kx %g: far field",
                 name_of(te), kx);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* Each electric dipole before a wall, and before a conducting shape that is off the grid. Its
 * surface is of second order, which shows in TE. */
START_TEST(a_mirror_changes_the_density_of_states_as_an_image_does) {
    static const awc_component components[] = {AWC_EY, AWC_EX, AWC_EZ, AWC_HY};
    const int kind = _i % 4;
    const bool shape = _i / 4;
    const double mirror = shape ? -0.413 : -0.6, height = 0.47;
    awc_maxwell *maxwell = new_simulation(kind > 0, 0.5, 0.6, !shape ? 24 : kind ? 96 : 48, 1);
    awc_geometry *geometry = new_background();
    OK(shape
           ? awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, mirror, awc_conductor())
           : AWC_OK);
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDE_Z_LOW));
    give_geometry(maxwell, geometry);
    awc_ldos *ldos = NULL;
    OK(awc_source_add_ldos(add_pulse(maxwell, components[kind], 0.03, mirror + height, 0.65, 0.9),
                           frequencies, FREQUENCIES, &ldos));
    OK(awc_maxwell_run_until(maxwell, 20));

    double density[FREQUENCIES], enhancement[FREQUENCIES], error = 0;
    OK(awc_ldos_get_density(ldos, density, enhancement));
    for (int f = 0; f < FREQUENCIES; f++) {
        const double x = 4 * PI * frequencies[f] * INDEX * height;
        const double exact[] = {1 - bessel(0, x), 1 - bessel(0, x) + bessel(2, x),
                                1 + bessel(0, x) + bessel(2, x), 1 + bessel(0, x)};
        const double states = INDEX * INDEX * frequencies[f] * (kind % 3 ? 0.5 : 1);
        error = worse(error, fabs(enhancement[f] / exact[kind] - 1));
        error = worse(error, fabs(density[f] / states / exact[kind] - 1));
    }
    expect_error(error, 1e-3, "%s dipole before a %s: density of states",
                 (const char *[]){"Ey", "Ex", "Ez", "Hy"}[kind], shape ? "shape" : "wall");
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(doubtful_surfaces_are_refused_or_warned_of) {
    const double inside[2] = {0, 0.3}, angle = 1;
    double values[2 * FREQUENCIES];
    awc_maxwell *maxwell = new_simulation(false, 1, 1, 12, 0.5);
    give_box(maxwell, -INFINITY, -0.501, INFINITY, _i ? -0.5 : -0.4, awc_dielectric(2));
    awc_source *source = add_pulse(maxwell, AWC_EY, 0, 0.3, 0.65, 2), *line_source = NULL;
    awc_flux *cut = add_box(maxwell, -0.7, -0.7, 0.7, 0.7),
             *above = add_box(maxwell, -0.7, -0.2, 0.7, 0.7), *line = NULL;
    awc_ldos *ldos = NULL;
    OK(awc_maxwell_add_flux_line(maxwell, 0.9, 0.8, -0.9, 0.8, frequencies, 1, &line));
    OK(awc_source_add_ldos(source, frequencies, FREQUENCIES, &ldos));
    OK(awc_maxwell_add_line_source(maxwell, AWC_EY, 0, 0.2, 0.1, 0.2, &line_source));
    OK(awc_source_set_gaussian(line_source, 0.65, 2));
    FAILS(awc_source_add_ldos(line_source, frequencies, 1, &ldos), AWC_ERROR_ARGUMENT, "point");
    OK(awc_maxwell_run_until(maxwell, 6));

    FAILS(awc_ldos_get_density(ldos, values, NULL), AWC_ERROR_ARGUMENT, "second source");
    FAILS(awc_flux_get_far_field(cut, 0, &angle, 1, values), AWC_ERROR_ARGUMENT, "crosses");
    FAILS(awc_flux_get_far_field(above, 3, &angle, 1, values), AWC_ERROR_ARGUMENT, "index");
    FAILS(awc_flux_get_far_field(above, 0, &(double){NAN}, 1, values), AWC_ERROR_ARGUMENT, "nan");
    FAILS(awc_flux_get_field(above, AWC_HY, 0, inside, 1, values), AWC_ERROR_ARGUMENT, "TM has");
    ck_assert(!has_warning(maxwell, AWC_WARNING_FAR_FIELD));
    OK(awc_flux_get_far_field(_i ? line : above, 0, &angle, 1, values));
    ck_assert(has_warning(maxwell, AWC_WARNING_FAR_FIELD));
    FAILS(awc_flux_get_field(above, AWC_EY, 0, inside, 1, values), AWC_ERROR_ARGUMENT, "beyond");
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_current_radiates_a_hankel_field, 0, 6);
    tcase_add_loop_test(tests, a_cylinder_has_the_far_field_of_the_mie_series, 0, 2);
    tcase_add_loop_test(tests, a_periodic_row_radiates_its_orders, 0, 4);
    tcase_add_loop_test(tests, a_mirror_changes_the_density_of_states_as_an_image_does, 0, 8);
    tcase_add_loop_test(tests, doubtful_surfaces_are_refused_or_warned_of, 0, 2);
}
