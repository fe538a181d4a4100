/* The conic filter and the projection. The latter is smoothed below the pixel as by Hammond,
 * Oskooi, Hammond, Chen, Ralph and Johnson, Opt. Express 33 (2025). */
#include "adjoint/design.h"
#include "core/memory.h"
#include "core/status.h"

#include <string.h>

/* The radius, in pixels, of the disc that the projection is averaged over. Above one half, no
 * outline can slip between two pixels. */
static const double DISC = 0.55;
/* A filtered density that changes less across that disc is flat but for rounding. */
static const double FLAT = 1e-12;
/* Below this steepness the tanh is a straight line to rounding. */
static const double LEAST_STEEPNESS = 1e-8;

/* The pixel that stands for an index past a side. */
static int64_t fold(const awc_design *design, int a, int64_t index) {
    const int64_t count = design->count[a], period = design->periodic[a] ? count : 2 * count;
    if (index >= 0 && index < count)
        return index;
    index = (index % period + period) % period;
    return index < count ? index : period - 1 - index;
}

static void add_scaled(double *restrict to, double weight, const double *restrict from,
                       int64_t count) {
    for (int64_t i = 0; i < count; i++)
        to[i] += weight * from[i];
}

/* Adds one row of the filtered values, not yet divided by the sum of the weights. Returns that. */
static double filter_row(const awc_design *design, const int64_t reach[2], const double *cone,
                         const double *padded, int64_t k, double *row) {
    const int64_t nx = design->count[0], width = nx + 2 * reach[0];
    double total = 0;
    for (int64_t dk = -reach[1]; dk <= reach[1]; dk++) {
        const double *from = padded + fold(design, 1, k + dk) * width;
        for (int64_t di = 0; di <= 2 * reach[0]; di++, cone++) {
            if (*cone > 0)
                add_scaled(row, *cone, from + di, nx);
            total += *cone;
        }
    }
    return total;
}

/* With mirrors or periods at the sides, the filter is its own transpose. */
static awc_status filter(const awc_design *design, double *values) {
    const int64_t nx = design->count[0], nz = design->count[1];
    const double pitch[2] = {awc_design_pitch(design, 0), awc_design_pitch(design, 1)};
    if (design->radius <= fmin(pitch[0], pitch[1]))
        return AWC_OK;
    if (design->radius > 0x1p20 * fmin(pitch[0], pitch[1]))
        return AWC_FAIL(AWC_ERROR_LIMIT, "the filter's radius is %g pixels; the limit is 2^20",
                        design->radius / fmin(pitch[0], pitch[1]));
    const int64_t reach[2] = {(int64_t)(design->radius / pitch[0]),
                              (int64_t)(design->radius / pitch[1])},
                  width = nx + 2 * reach[0];
    double *padded = awc_alloc(
        &design->context, width * nz + (2 * reach[0] + 1) * (2 * reach[1] + 1), sizeof *padded);
    if (!padded)
        return AWC_ERROR_MEMORY;
    double *const cone = padded + width * nz, *weight = cone;
    for (int64_t k = -reach[1]; k <= reach[1]; k++)
        for (int64_t i = -reach[0]; i <= reach[0]; i++)
            *weight++ =
                fmax(0, 1 - hypot((double)i * pitch[0], (double)k * pitch[1]) / design->radius);
    for (int64_t k = 0; k < nz; k++)
        for (int64_t i = 0; i < width; i++)
            padded[k * width + i] = values[k * nx + fold(design, 0, i - reach[0])];
    memset(values, 0, (size_t)(nx * nz) * sizeof *values);
    for (int64_t k = 0; k < nz; k++) {
        const double total = filter_row(design, reach, cone, padded, k, values + k * nx);
        for (int64_t i = 0; i < nx; i++)
            values[k * nx + i] /= total;
    }
    awc_free(&design->context, padded);
    return AWC_OK;
}

/* (below + tanh(steepness (density - threshold))) / range */
typedef struct projection {
    double steepness, threshold, below, range;
    double radius; /* of the disc */
} projection;

static double project(const projection *by, double density, double *slope) {
    *slope = by->steepness < LEAST_STEEPNESS;
    if (by->steepness < LEAST_STEEPNESS)
        return density;
    if (isinf(by->steepness))
        return density == by->threshold ? 0.5 : density > by->threshold;
    const double t = tanh(by->steepness * (density - by->threshold));
    *slope = by->steepness * (1 - t * t) / by->range;
    return (by->below + t) / by->range;
}

/* Where the outline crosses the disc, each side is projected apart, and counts by its share. */
static void project_pixel(const projection *by, awc_design_pixel *pixel) {
    const double square = pixel->slope[0] * pixel->slope[0] + pixel->slope[1] * pixel->slope[1],
                 rise = by->radius * sqrt(square), short_by = by->threshold - pixel->filtered;
    if (rise < FLAT || fabs(short_by) >= rise) {
        pixel->projected = project(by, pixel->filtered, &pixel->with_filtered);
        return;
    }
    const double s = short_by / rise,
                 share = 0.5 - s * (15.0 / 16 - s * s * (5.0 / 8 - 3.0 / 16 * s * s));
    double slope[2];
    const double low = project(by, pixel->filtered - rise * share, slope),
                 high = project(by, pixel->filtered + rise * (1 - share), slope + 1),
                 mean_slope = (1 - share) * slope[0] + share * slope[1];
    const double through_share =
        (high - low - rise * mean_slope) * 15.0 / 16 * (1 - s * s) * (1 - s * s) / rise;
    pixel->projected = (1 - share) * low + share * high;
    pixel->with_filtered = mean_slope + through_share;
    pixel->with_square =
        (share * (1 - share) * (slope[1] - slope[0]) + s * through_share) * rise / (2 * square);
}

/* The two pixels whose difference gives the slope of pixel (i, k) along an axis. */
static void find_neighbours(const awc_design *design, int a, int64_t i, int64_t k,
                            int64_t near[2]) {
    for (int side = 0; side < 2; side++)
        near[side] = a ? fold(design, 1, k + 2 * (int64_t)side - 1) * design->count[0] + i
                       : k * design->count[0] + fold(design, 0, i + 2 * (int64_t)side - 1);
}

static void project_all(const awc_design *design, const double *filtered, awc_design_pixel *pixel) {
    const double below = tanh(design->steepness * design->threshold),
                 pitch[2] = {awc_design_pitch(design, 0), awc_design_pitch(design, 1)};
    /* A design that is one pixel thick has no outline along that axis. */
    const double widest =
        fmax(pitch[0] * (design->count[0] > 1), pitch[1] * (design->count[1] > 1));
    const projection by = {design->steepness, design->threshold, below,
                           below + tanh(design->steepness * (1 - design->threshold)),
                           DISC * widest};
    for (int64_t k = 0; k < design->count[1]; k++)
        for (int64_t i = 0; i < design->count[0]; i++, pixel++) {
            pixel->filtered = filtered[k * design->count[0] + i];
            for (int a = 0; a < 2; a++) {
                int64_t near[2];
                find_neighbours(design, a, i, k, near);
                pixel->slope[a] = (filtered[near[1]] - filtered[near[0]]) / (2 * pitch[a]);
            }
            project_pixel(&by, pixel);
            if (pixel->projected < 0 || pixel->projected > 1) {
                pixel->projected = pixel->projected > 1;
                pixel->with_square = 0;
            }
        }
}

awc_status awc_design_map(const awc_design *design, awc_design_pixel **pixels) {
    const int64_t count = awc_design_pixels(design);
    *pixels = awc_alloc(&design->context, count, sizeof **pixels);
    double *filtered = awc_alloc(&design->context, count, sizeof *filtered);
    awc_status status = AWC_ERROR_MEMORY;
    if (*pixels && filtered)
        status =
            filter(design, memcpy(filtered, design->densities, (size_t)count * sizeof(double)));
    if (status == AWC_OK)
        project_all(design, filtered, *pixels);
    awc_free(&design->context, filtered);
    return status;
}

awc_status awc_design_reverse(const awc_design *design, const awc_design_pixel *pixels,
                              double *gradient) {
    const double pitch[2] = {awc_design_pitch(design, 0), awc_design_pitch(design, 1)};
    memset(gradient, 0, (size_t)awc_design_pixels(design) * sizeof *gradient);
    for (int64_t k = 0; k < design->count[1]; k++)
        for (int64_t i = 0; i < design->count[0]; i++) {
            const awc_design_pixel *pixel = pixels + k * design->count[0] + i;
            const double by_square = pixel->by_square + pixel->by_projected * pixel->with_square;
            gradient[pixel - pixels] +=
                pixel->by_filtered + pixel->by_projected * pixel->with_filtered;
            for (int a = 0; a < 2 && by_square != 0; a++) {
                int64_t near[2];
                find_neighbours(design, a, i, k, near);
                gradient[near[0]] -= by_square * pixel->slope[a] / pitch[a];
                gradient[near[1]] += by_square * pixel->slope[a] / pitch[a];
            }
        }
    return filter(design, gradient);
}
