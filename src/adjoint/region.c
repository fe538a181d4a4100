#include "adjoint/region.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/metal/metal.h"
#include "maxwell/sources/sources.h"

#include <string.h>

/* The share of a frequency, or of a design's side, that counts as rounding. */
static const double SLACK = 1e-9;

int64_t awc_find_frequency(const awc_spectrum *spectrum, double frequency) {
    for (int64_t f = 0; f < spectrum->frequency_count; f++)
        if (fabs(spectrum->frequencies[f] - frequency) <= SLACK * frequency)
            return f;
    return -1;
}

awc_status awc_add_zone_monitors(awc_maxwell *maxwell, const awc_span *box, awc_design_zone *zone,
                                 const double *frequencies, int64_t count,
                                 awc_spectrum *monitors[2]) {
    awc_spectrum **end = &maxwell->spectra;
    while (*end)
        end = &(*end)->next;
    for (int n = 0; n < 2; n++) {
        awc_fourier *added = NULL;
        const awc_status status =
            awc_maxwell_add_fourier(maxwell, n ? AWC_EZ : AWC_EX, box->at[0][0], box->at[0][1],
                                    box->at[1][0], box->at[1][1], 1, 1, frequencies, count, &added);
        if (status != AWC_OK) {
            awc_free(&maxwell->model.context, *end);
            *end = NULL;
            return status;
        }
        monitors[n] = &added->spectrum;
        monitors[n]->zone = zone;
    }
    return AWC_OK;
}

static awc_status check_place(const awc_maxwell *maxwell, const awc_span *box) {
    const awc_span *domain = &maxwell->settings.domain;
    const double slack = SLACK * awc_box_shorter_side(box);
    for (int a = 0; a < 2; a++)
        AWC_REQUIRE(
            box->at[0][a] >= domain->at[0][a] - slack && box->at[1][a] <= domain->at[1][a] + slack,
            "the design reaches from %c = %g to %g; it must lie within the domain, from %g "
            "to %g",
            "xz"[a], box -> at[0][a], box -> at[1][a], domain -> at[0][a], domain -> at[1][a]);
    for (const awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g)) {
        const awc_span *other = &g->design.box;
        bool apart = false;
        for (int a = 0; a < 2; a++)
            apart |= box->at[0][a] >= other->at[1][a] - slack ||
                     box->at[1][a] <= other->at[0][a] + slack;
        AWC_REQUIRE(apart, "the design overlaps the one at (%g, %g); they may only touch",
                    other->at[0][0], other->at[0][1]);
    }
    return AWC_OK;
}

/* Both materials lie hidden under the pixels. The time step, the default resolution and the floor
 * of the smoothing follow the extremes of the permittivity, and so stay as the densities change. */
static awc_status cover(const awc_maxwell *maxwell, const awc_design *design,
                        awc_geometry **geometry) {
    double inner[2][2];
    awc_span_along(&design->box, 0.125, inner[0]);
    awc_span_along(&design->box, 0.875, inner[1]);
    AWC_TRY(awc_geometry_clone(&maxwell->model.context, maxwell->settings.geometry, geometry));
    for (int n = 0; n < 2; n++)
        AWC_TRY(awc_geometry_add_box(*geometry, inner[0][0], inner[0][1], inner[1][0], inner[1][1],
                                     awc_dielectric(design->permittivity[n])));
    return awc_geometry_add_design(*geometry, design);
}

awc_status awc_maxwell_add_design(awc_maxwell *maxwell, const awc_design *design,
                                  const double *frequencies, int64_t count,
                                  awc_gradient **gradient) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE_POINTER(design);
    AWC_REQUIRE_POINTER(gradient);
    if (maxwell->model.context.ranks)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "a gradient cannot be spread over ranks; use one process");
    AWC_TRY(awc_check_frequencies(count, frequencies));
    for (int64_t f = 0; f < count; f++)
        AWC_REQUIRE(frequencies[f] > 0, "frequencies[%" PRId64 "] is 0; it must be above 0", f);
    AWC_TRY(check_place(maxwell, &design->box));
    const awc_context *context = &maxwell->model.context;
    const int64_t pixels = awc_design_pixels(design);
    awc_geometry *geometry = NULL;
    awc_gradient *made = awc_alloc(
        context, 2 * pixels + (int64_t)(sizeof *made / sizeof(double)) + 1, sizeof(double));
    awc_status status = made ? cover(maxwell, design, &geometry) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = awc_add_zone_monitors(maxwell, &design->box, &made->zone, frequencies, count,
                                       made->monitors);
    if (status != AWC_OK) {
        awc_geometry_destroy(geometry);
        awc_free(context, made);
        return status;
    }
    made->design = *design;
    made->design.context = *context;
    made->design.densities = memcpy(made + 1, design->densities, (size_t)pixels * sizeof(double));
    made->values = made->design.densities + pixels;
    awc_geometry_destroy(maxwell->settings.geometry);
    maxwell->settings.geometry = geometry;
    *gradient = made->monitors[0]->gradient = made;
    return AWC_OK;
}

awc_status awc_gradient_get_values(const awc_gradient *gradient, double *values, int64_t stride_x,
                                   int64_t stride_z) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(gradient);
    AWC_REQUIRE_POINTER(values);
    const awc_design *design = &gradient->design;
    AWC_TRY(awc_check_strides(design->count[0], design->count[1], stride_x, stride_z));
    if (!gradient->found)
        return AWC_FAIL(AWC_ERROR_STATE,
                        "there is no gradient yet; add derivatives, and run the adjoint first");
    awc_design_export(design, gradient->values, values, stride_x, stride_z);
    return AWC_OK;
}

/* Whether more than an end of a line lies in a box or on its side. */
static bool runs_through(const awc_span *line, const awc_span *box) {
    double from = 0, to = 1;
    for (int a = 0; a < 2; a++) {
        const double start = line->at[0][a], length = line->at[1][a] - start;
        if (length == 0 && (start < box->at[0][a] || start > box->at[1][a]))
            return false;
        if (length == 0)
            continue;
        const double low = (box->at[0][a] - start) / length,
                     high = (box->at[1][a] - start) / length;
        from = fmax(from, fmin(low, high));
        to = fmin(to, fmax(low, high));
    }
    return to - from > SLACK;
}

awc_status awc_check_clear_of_designs(const awc_maxwell *maxwell, const char *what,
                                      const awc_span *line) {
    for (const awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g))
        if (runs_through(line, &g->design.box))
            return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                            "%s from (%g, %g) to (%g, %g) meets a design, and would change with "
                            "it; move it clear",
                            what, line->at[0][0], line->at[0][1], line->at[1][0], line->at[1][1]);
    return AWC_OK;
}

static awc_status check_source(const awc_source *source) {
    const awc_maxwell *maxwell = source->owner;
    if (source->kind == AWC_SOURCE_MODE || source->kind == AWC_SOURCE_BEAM)
        return awc_check_clear_of_designs(maxwell, "the source", &source->span);
    for (int n = 0; n < 4 && source->kind == AWC_SOURCE_PLANE_WAVE; n++) {
        const int a = n / 2;
        const double *edge = maxwell->model.axis[a].edge, at = source->span.at[n % 2][a];
        awc_span face = source->span;
        face.at[0][a] = face.at[1][a] = at;
        if (at > edge[0] && at < edge[1])
            AWC_TRY(awc_check_clear_of_designs(maxwell, "a plane wave's face", &face));
    }
    return AWC_OK;
}

static bool meets_conductor(const awc_model *model, const awc_design_zone *zone) {
    for (int64_t k = zone->low[1]; k <= zone->high[1] && model->metal; k++)
        for (int64_t i = zone->low[0]; i <= zone->high[0]; i++)
            for (int field = 0; field < AWC_FIELDS; field++) {
                const bool on_side =
                    i == 0 || k == 0 || i == model->axis[0].cells || k == model->axis[1].cells;
                if (!on_side && awc_metal_read(model->metal, (int64_t[]){i, k})->weight[field] != 1)
                    return true;
            }
    return false;
}

awc_status awc_check_differentiable(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    if (model->subgrid_count > 0)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "there is a subgrid; gradients need one resolution");
    if (!model->dual)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the filter is centred; gradients need the dual one");
    if (awc_model_has_initial(model))
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED, "there is an initial field; gradients need sources");
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        AWC_TRY(check_source(source));
    for (const awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g))
        if (meets_conductor(model, &g->zone))
            return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                            "a conductor is too near the design at (%g, %g); gradients need them "
                            "five cells apart or more",
                            g->design.box.at[0][0], g->design.box.at[0][1]);
    return AWC_OK;
}
