#include "io/view.h"
#include "core/traps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SAMPLES = 1 << 26 };

static const awc_view defaults = {.layers = AWC_LAYER_GEOMETRY | AWC_LAYER_GRID};

awc_status awc_view_create(awc_view **view) {
    AWC_REQUIRE_POINTER(view);
    awc_view *made = awc_io_alloc(1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    *made = defaults;
    *view = made;
    return AWC_OK;
}

void awc_view_destroy(awc_view *view) {
    free(view);
}

static bool is_interval(double low, double high) {
    return isnormal(high - low) && low < high;
}

awc_status awc_view_set_box(awc_view *view, double x0, double z0, double x1, double z1) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(view);
    AWC_REQUIRE(is_interval(x0, x1) && is_interval(z0, z1),
                "the box is (%g, %g) to (%g, %g); it must be finite, with x0 < x1 and z0 < z1", x0,
                z0, x1, z1);
    memcpy(view->box, (double[]){x0, z0, x1, z1}, sizeof view->box);
    view->has_box = true;
    return AWC_OK;
}

awc_status awc_view_set_size(awc_view *view, int64_t nx, int64_t nz) {
    AWC_REQUIRE_POINTER(view);
    if (nx != 0 || nz != 0) {
        AWC_REQUIRE_RANGE(nx, 2, MAX_SAMPLES / 2);
        AWC_REQUIRE_RANGE(nz, 2, MAX_SAMPLES / nx);
    }
    view->nx = nx;
    view->nz = nz;
    return AWC_OK;
}

static awc_status copy_text(char *to, size_t size, const char *text, const char *name) {
    AWC_REQUIRE(text != NULL, "%s is NULL; a string is needed, which may be empty", name);
    AWC_REQUIRE(strlen(text) < size, "%s has %zu bytes; it may have up to %zu", name, strlen(text),
                size - 1);
    memcpy(to, text, strlen(text) + 1);
    return AWC_OK;
}

awc_status awc_view_set_unit(awc_view *view, const char *unit) {
    AWC_REQUIRE_POINTER(view);
    return copy_text(view->unit, sizeof view->unit, unit, "unit");
}

awc_status awc_view_set_title(awc_view *view, const char *title) {
    AWC_REQUIRE_POINTER(view);
    return copy_text(view->title, sizeof view->title, title, "title");
}

awc_status awc_view_set_range(awc_view *view, double low, double high) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(view);
    AWC_REQUIRE(is_interval(low, high) || (low == 0 && high == 0),
                "the range is %g to %g; it must be finite and rise, or be 0 to 0", low, high);
    view->low = low;
    view->high = high;
    return AWC_OK;
}

awc_status awc_view_set_layers(awc_view *view, unsigned layers) {
    AWC_REQUIRE_POINTER(view);
    AWC_REQUIRE_RANGE(layers, 0, AWC_LAYER_GEOMETRY | AWC_LAYER_GRID | AWC_LAYER_GRID_BESIDE);
    view->layers = layers;
    return AWC_OK;
}

awc_status awc_view_resolve(const awc_view *view, awc_maxwell *maxwell, awc_view *resolved) {
    *resolved = view ? *view : defaults;
    if (!maxwell)
        return AWC_OK;
    AWC_TRY(awc_maxwell_start(maxwell));
    if (resolved->has_box)
        return AWC_OK;
    resolved->has_box = true;
    return awc_maxwell_get_domain(maxwell, resolved->box);
}

awc_status awc_view_sample(const awc_view *view, awc_maxwell *maxwell, awc_component component,
                           double *values) {
    const double *box = view->box;
    return awc_maxwell_get_field_grid(maxwell, component, box[X0], box[Z0], box[X1], box[Z1],
                                      view->nx, view->nz, values, 1, view->nx);
}

double awc_io_statistic(awc_maxwell *maxwell, awc_statistic statistic) {
    double value = NAN;
    (void)awc_maxwell_get_statistic(maxwell, statistic, &value);
    return value;
}

bool awc_io_has_tiles(awc_maxwell *maxwell) {
    const int coarsest = (int)awc_io_statistic(maxwell, AWC_STAT_MIN_LEVEL);
    int64_t count = 0;
    (void)awc_maxwell_count_tiles(maxwell, coarsest, &count);
    /* Tiles may all be absent while the field is zero, but the points grid is never empty. */
    return count > 0 || awc_io_statistic(maxwell, AWC_STAT_POINTS) == 0;
}

const char *awc_io_component_name(awc_component component) {
    static const char *const names[] = {"Ex", "Ey",      "Ez",         "Hx",         "Hy",
                                        "Hz", "epsilon", "epsilon_xx", "epsilon_xz", "epsilon_zz"};
    static const char *const imaginary[] = {"Ex_imag", "Ey_imag", "Ez_imag",
                                            "Hx_imag", "Hy_imag", "Hz_imag"};
    return component < AWC_EX_IMAG ? names[component] : imaginary[component - AWC_EX_IMAG];
}
