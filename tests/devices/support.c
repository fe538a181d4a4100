#include "support.h"

#include <stdarg.h>
#include <stdio.h>

awc_maxwell *new_simulation(bool te, double x, double z, double resolution, double pml) {
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    /* The programs run side by side, and their grids are too small to gain from threads. */
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, 1));
    OK(awc_maxwell_create(context, -x, -z, x, z, &maxwell));
    awc_context_destroy(context);
    OK(awc_maxwell_set_polarization(maxwell, te ? AWC_TE : AWC_TM));
    OK(awc_maxwell_set_resolution(maxwell, resolution));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, pml));
    OK(awc_maxwell_set_threshold(maxwell, THRESHOLD, AWC_SCALE_PEAK));
    return maxwell;
}

awc_geometry *new_geometry(void) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    return geometry;
}

void give_geometry(awc_maxwell *maxwell, awc_geometry *geometry) {
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
}

void give_box(awc_maxwell *maxwell, double x0, double z0, double x1, double z1,
              awc_material material) {
    awc_geometry *geometry = new_geometry();
    OK(awc_geometry_add_box(geometry, x0, z0, x1, z1, material));
    give_geometry(maxwell, geometry);
}

awc_component out_of_plane(bool te) {
    return te ? AWC_HY : AWC_EY;
}

awc_source *add_pulse(awc_maxwell *maxwell, awc_component component, double x, double z,
                      double frequency, double bandwidth) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_point_source(maxwell, component, x, z, &source));
    OK(awc_source_set_gaussian(source, frequency, bandwidth));
    return source;
}

double field_at(awc_maxwell *maxwell, awc_component component, double x, double z) {
    double value = 0;
    OK(awc_maxwell_get_field(maxwell, component, x, z, &value));
    return value;
}

double complex spectrum_of(awc_source *source, double frequency) {
    double parts[2];
    OK(awc_source_get_spectrum(source, &frequency, 1, parts));
    return parts[0] + I * parts[1];
}

double complex hankel(int order, double x) {
    return jn(order, x) + I * yn(order, x);
}

double worse(double a, double b) {
    return b > a || isnan(b) ? b : a;
}

void expect_error(double error, double limit, const char *name, ...) {
    char text[200];
    va_list arguments;
    va_start(arguments, name);
    vsnprintf(text, sizeof text, name, arguments);
    va_end(arguments);
    printf("%-64s %.1e (limit %.0e)\n", text, fabs(error), limit);
    fflush(stdout);
    ck_assert_msg(fabs(error) <= limit, "%s: the error is %g; the limit is %g", text, error, limit);
}
