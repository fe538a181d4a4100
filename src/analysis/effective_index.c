/* The effective-index method: a wafer's stack becomes the index of its slab mode. */
#include "analysis/material_fit.h"
#include "awc/mode.h"
#include "core/status.h"
#include "core/traps.h"

#include <math.h>

enum { MAX_LAYERS = 1024 };

/* The largest eps'' / eps' for which the first order in the loss is trusted. */
static const double WEAK_LOSS = 0.1;

/* The share of eps'' by which eps' is moved to find that first order. */
static const double NUDGE = 0.01;

typedef struct wafer {
    const awc_context *context;
    const awc_material *materials;
    const double *thicknesses;
    int64_t count;
    awc_polarization across; /* as the mode solver sees it, in a cut through the layers */
    int mode;
} wafer;

/* Draws each layer with the constant eps' + nudge eps''. It covers those below from its base on. */
static awc_status draw_layers(const wafer *w, double frequency, double nudge, awc_geometry *cut,
                              awc_geometry *probe, double *height) {
    *height = 0;
    for (int64_t i = 0; i < w->count; i++) {
        double real = 0, imaginary = 0;
        AWC_TRY(awc_geometry_set_background(probe, w->materials[i]));
        AWC_TRY(awc_geometry_get_permittivity(probe, 0, 0, frequency, &real, &imaginary));
        AWC_REQUIRE(real > 0 && imaginary <= WEAK_LOSS * real,
                    "materials[%" PRId64 "] has the permittivity %g + %gi at frequency %g; a layer "
                    "must be a dielectric whose loss is at most a tenth of that",
                    i, real, imaginary, frequency);
        *height += i > 1 ? w->thicknesses[i - 2] : 0;
        AWC_TRY(awc_geometry_add_box(cut, -INFINITY, i ? *height : -INFINITY, INFINITY, INFINITY,
                                     awc_dielectric(real + nudge * imaginary)));
    }
    return AWC_OK;
}

static awc_status solve_slab(const wafer *w, double frequency, double nudge, double *index) {
    awc_geometry *cut = NULL, *probe = NULL;
    double height = 0;
    awc_status status = awc_geometry_create(w->context, &cut);
    if (status == AWC_OK)
        status = awc_geometry_create(w->context, &probe);
    if (status == AWC_OK)
        status = draw_layers(w, frequency, nudge, cut, probe, &height);
    if (status == AWC_OK) {
        status = awc_mode_solve(w->context, cut, w->across, 0, -height, 0, 2 * height, frequency,
                                w->mode, index, NULL, 0);
        if (status == AWC_ERROR_ARGUMENT)
            awc_error_set("the stack does not guide mode %d at frequency %g; leave out a substrate "
                          "of high index, and where the core is etched away use the cladding",
                          w->mode, frequency);
    }
    awc_geometry_destroy(cut);
    awc_geometry_destroy(probe);
    return status;
}

/* The index is analytic in eps, so its slope along the real axis gives k. */
static awc_status slab_index(double frequency, const void *subject, double complex *index) {
    double n = 0, nudged = 0;
    AWC_TRY(solve_slab(subject, frequency, 0, &n));
    AWC_TRY(solve_slab(subject, frequency, NUDGE, &nudged));
    *index = n + I * fmax((nudged - n) / NUDGE, 0);
    return AWC_OK;
}

awc_status awc_material_fit_create_slab(const awc_context *context, const awc_material *materials,
                                        const double *thicknesses, int64_t count,
                                        awc_polarization polarization, int mode, double low,
                                        double high, double tolerance, awc_material_fit **fit) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(materials);
    AWC_REQUIRE_POINTER(thicknesses);
    AWC_REQUIRE_RANGE(count, 3, MAX_LAYERS);
    AWC_REQUIRE_RANGE(polarization, AWC_TM, AWC_TE);
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    AWC_TRY(awc_material_check_band(low, high));
    for (int64_t i = 0; i < count - 2; i++)
        AWC_REQUIRE(thicknesses[i] * low >= 1e-8 && thicknesses[i] * high <= 1e5,
                    "thicknesses[%" PRId64 "] is %g; it must be from 1e-8 to 1e5 wavelengths", i,
                    thicknesses[i]);
    /* An E in the wafer's plane points out of the cut, which the mode solver calls TM. */
    const wafer w = {
        context, materials, thicknesses, count, polarization == AWC_TE ? AWC_TM : AWC_TE, mode};
    return awc_material_fit_function(context, slab_index, &w, low, high, tolerance, fit);
}
