/* The tensor at a point follows from the 5 x 5 means A and B round it, and those are linear in the
 * pixels' permittivities and their inverses. So this goes back patch by patch to the means, and
 * then through the kernel, one axis after the other. At the edge of a dispersive material the
 * smoothing sets a reference, to which mixture.h adds terms that the pixels leave alone: to the
 * permittivity along the edge, and to its inverse across it. */
#include "adjoint/smoothing.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/sums.h"

#include <string.h>

enum { RIM = AWC_SHARPEN_REACH, SIDE = AWC_MEANS_SIDE };

/* A value that differs from its formula by more than this share has been cut off. */
static const double CUT = 1e-9;

/* Arrays over a patch and its rim are [z][x]. */
typedef struct reversal {
    const awc_design_zone *zone;
    const awc_sensitivity *sensitivity;
    int64_t extent[2];     /* of the zone with its rim */
    double (*by_means)[2]; /* there */
    awc_scene *scene;
    awc_patch room; /* has the poles of a dispersive patch */
    const awc_zone_patch *patch;
    int offset[2]; /* of its part that lies in the zone */
    double logs[SIDE][SIDE][2];
    awc_sharpening points[SIDE][SIDE], by_points[SIDE][SIDE];
} reversal;

static const double *means_at(const reversal *work, int i, int k) {
    return work->patch->means[work->offset[1] + k][work->offset[0] + i];
}

static void gather_means(const reversal *work, int i, int k, double means[2], awc_log_means *logs) {
    for (int which = 0; which < 2; which++) {
        means[which] = means_at(work, i, k)[which];
        for (int n = 0; n < 9; n++)
            logs->at[which][n / 3][n % 3] = work->logs[k + n / 3 - 1][i + n % 3 - 1][which];
    }
}

static void sharpen(reversal *work, const int count[2]) {
    for (int k = 0; k < count[1] + 2 * RIM; k++)
        for (int i = 0; i < count[0] + 2 * RIM; i++)
            for (int which = 0; which < 2; which++)
                work->logs[k][i][which] = log(means_at(work, i, k)[which]);
    for (int k = 1; k < count[1] + 2 * RIM - 1; k++)
        for (int i = 1; i < count[0] + 2 * RIM - 1; i++) {
            double means[2];
            awc_log_means logs;
            gather_means(work, i, k, means, &logs);
            work->points[k][i] = awc_sharpening_at(work->scene->frame.tensor, means, &logs);
        }
    memset(work->by_points, 0, sizeof work->by_points);
}

/* Back through the tensor of sums.c. Returns the derivative by half of across - along, as far as
 * it acts through the direction. */
static double reverse_direction(const awc_sharpening *const near[3], double half,
                                const double by[3], awc_sharpening *const by_near[3]) {
    double normal[3];
    awc_slope_normal(near, normal);
    const double trace = normal[0] + normal[2], turn = near[1][1].turn,
                 c = (normal[0] - normal[2]) / trace, s = 2 * normal[1] / trace,
                 square = c * c + s * s, least = AWC_FULL_AGREEMENT * AWC_FULL_AGREEMENT,
                 length = sqrt(fmax(square, least) * (1 + turn * turn));
    const double by_cosine = (by[0] - by[2]) / length, by_sine = by[1] / length,
                 by_half = by_cosine * (c - turn * s) + by_sine * (s + turn * c),
                 stretch = square > least ? by_half / square : 0;
    const double by_c = half * (by_cosine + turn * by_sine - stretch * c) / trace,
                 by_s = half * (by_sine - turn * by_cosine - stretch * s) / trace,
                 by_trace = -(by_c * c + by_s * s);
    by_near[1][1].turn += half * (by_sine * c - by_cosine * s - by_half * turn / (1 + turn * turn));
    awc_slope_normal_reverse((double[]){by_trace + by_c, 2 * by_s, by_trace - by_c}, by_near);
    return by_half;
}

/* Sums over the frequencies. */
typedef struct derivatives {
    double plain[3];
    double along[3]; /* times the change of 1 / eps along the edge with that of its reference */
    double turn[3];  /* times the inverse across less that along */
} derivatives;

static derivatives find_derivatives(const reversal *work, const int64_t point[2], int index) {
    const awc_zone_patch *patch = work->patch;
    const bool te = work->scene->frame.tensor;
    const double conductivity = patch->conducts ? patch->conductivity[index] : 0;
    double complex inverse[3] = {0}, along = patch->along[index], across = patch->across[index];
    for (int entry = 0; entry < (te ? 3 : 1); entry++)
        inverse[entry] = patch->inverse[entry][index];
    awc_patch_point media;
    const bool dispersive =
        patch->dispersive && awc_patch_read_point(&work->room, te, index, &media);
    if (dispersive) {
        const double trace = creal(inverse[0] + inverse[te ? 2 : 0]);
        media.inverse[1] = media.across > 0 ? media.across : trace / 2;
        media.inverse[0] = trace - media.inverse[1];
        media.conductivity = 0;
    }
    derivatives sums = {0};
    for (int64_t m = 0; m < work->sensitivity->count; m++) {
        double complex by[3] = {0}, ratio = 1;
        if (dispersive) {
            const double omega = 2 * AWC_PI * work->sensitivity->frequencies[m];
            along = 1 / awc_point_permittivity(&work->scene->bounds, &media, false, omega);
            across = media.across > 0
                         ? 1 / awc_point_permittivity(&work->scene->bounds, &media, true, omega)
                         : along;
            for (int entry = 0; entry < 3; entry++)
                inverse[entry] =
                    (entry != 1) * along +
                    (media.across > 0 ? (across - along) * work->room.normal[entry][index] : 0);
            ratio = along / patch->along[index];
        }
        work->sensitivity->find(point, m, inverse, conductivity, by, work->sensitivity->data);
        for (int entry = 0; entry < 3; entry++) {
            sums.plain[entry] += creal(by[entry]);
            sums.along[entry] += creal(ratio * ratio * by[entry]);
            sums.turn[entry] += creal((across - along) * by[entry]);
        }
    }
    return sums;
}

/* The part of `by` that belongs to the inverse across the edge. */
static double across_part(const awc_sharpening *const near[3], const double by[3],
                          awc_sharpening *const by_near[3]) {
    return (by[0] + by[2] + reverse_direction(near, 0, by, by_near)) / 2;
}

static void reverse_point(reversal *work, const int64_t first[2], int i, int k) {
    const bool te = work->scene->frame.tensor;
    const awc_sharpening *const near[3] = {work->points[k - 1] + i - 1, work->points[k] + i - 1,
                                           work->points[k + 1] + i - 1};
    awc_sharpening *const by_near[3] = {work->by_points[k - 1] + i - 1, work->by_points[k] + i - 1,
                                        work->by_points[k + 1] + i - 1};
    const int index = (work->offset[1] + k - RIM) * AWC_PATCH_SIDE + work->offset[0] + i - RIM;
    const double along = work->patch->along[index], across = work->patch->across[index];
    const derivatives by =
        find_derivatives(work, (int64_t[]){first[0] + i - RIM, first[1] + k - RIM}, index);
    const double by_along =
        by.along[0] + by.along[2] - (te ? across_part(near, by.along, by_near) : 0);
    if (te)
        reverse_direction(near, 0.5, by.turn, by_near);
    if (fabs(awc_sharpened(near, 0) * along - 1) < CUT)
        awc_sharpened_reverse(-by_along * along * along, 0, by_near);
    if (te && fabs(awc_sharpened(near, 1) / across - 1) < CUT)
        awc_sharpened_reverse(across_part(near, by.plain, by_near), 1, by_near);
}

static void reverse_sharpening(reversal *work, const int64_t first[2], int i, int k) {
    double means[2];
    awc_log_means logs, by_logs;
    gather_means(work, i, k, means, &logs);
    awc_sharpening_reverse(work->scene->frame.tensor, means, &logs, &work->by_points[k][i],
                           &by_logs);
    for (int n = 0; n < 9; n++) {
        const int x = i + n % 3 - 1, z = k + n / 3 - 1;
        double *by = work->by_means[(first[1] - work->zone->low[1] + z) * work->extent[0] +
                                    first[0] - work->zone->low[0] + x];
        for (int which = 0; which < 2; which++)
            by[which] += by_logs.at[which][n / 3][n % 3] / means_at(work, x, z)[which];
    }
}

/* Metals and strong relaxations are smoothed by other weights. */
static awc_status smooth_poles(reversal *work, const int64_t first[2]) {
    const int64_t corner[2] = {first[0] - work->offset[0], first[1] - work->offset[1]};
    awc_scene_smooth(work->scene, corner, 1, (int[]){AWC_PATCH_SIDE, AWC_PATCH_SIDE}, &work->room);
    for (int row = 0; row < AWC_CELL_SIDE; row++)
        if (work->room.metal_cells[row] || work->room.lossy_cells[row])
            return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                            "a metal or a strong Debye term lies too near a design; gradients need "
                            "them 25 cells apart");
    return AWC_OK;
}

static awc_status reverse_patch(reversal *work, const int64_t first[2]) {
    int count[2];
    for (int a = 0; a < 2; a++) {
        work->offset[a] = (int)(first[a] % AWC_PATCH_SIDE);
        count[a] = (int)fmin(AWC_PATCH_SIDE - work->offset[a],
                             (double)(work->zone->high[a] + 1 - first[a]));
    }
    work->patch = awc_scene_zone_patch(work->scene, work->zone, first, &work->room);
    if (work->patch->dispersive)
        AWC_TRY(smooth_poles(work, first));
    sharpen(work, count);
    for (int k = RIM; k < RIM + count[1]; k++)
        for (int i = RIM; i < RIM + count[0]; i++)
            reverse_point(work, first, i, k);
    for (int k = 1; k < count[1] + 2 * RIM - 1; k++)
        for (int i = 1; i < count[0] + 2 * RIM - 1; i++)
            reverse_sharpening(work, first, i, k);
    return AWC_OK;
}

/* Takes in[line][point along axis a] to out[pixel][line], by the integrals of the points' kernels
 * over the pixels and over their images in walls and periods. */
static void reverse_kernel(const reversal *work, const awc_design *design, int a, int64_t lines,
                           double (*in)[2], double (*out)[2]) {
    const awc_scene *scene = work->scene;
    const int64_t low = work->zone->low[a] - RIM, points = work->extent[a];
    const double pitch = awc_design_pitch(design, a), origin = design->box.at[0][a];
    for (int64_t cell = -AWC_REACH; cell < points + AWC_REACH - 1; cell++) {
        const awc_interval part =
            awc_scene_fold(scene, a, (double)(low + cell), (double)(low + cell + 1));
        const double scale = part.sign / scene->frame.spacing[a];
        for (int64_t pixel = (int64_t)fmax(0, floor((part.low - origin) / pitch));
             pixel < design->count[a] && origin + (double)pixel * pitch < part.high; pixel++) {
            double ends[2][AWC_TAPS];
            for (int end = 0; end < 2; end++)
                awc_kernel_read(scene->kernel.integral,
                                (origin + (double)(pixel + end) * pitch - part.start) * scale,
                                ends[end]);
            for (int tap = 0; tap < AWC_TAPS; tap++) {
                const int64_t point = cell - AWC_REACH + 1 + tap;
                const double weight = part.sign * (ends[1][tap] - ends[0][tap]);
                for (int64_t line = 0; line < lines && point >= 0 && point < points; line++)
                    for (int which = 0; which < 2; which++)
                        out[pixel * lines + line][which] +=
                            weight * in[line * points + point][which];
            }
        }
    }
}

/* `by_means` has room after it for both passes of the kernel. */
static awc_status reverse(reversal *work, const awc_design *design, awc_design_pixel *pixels) {
    const awc_design_zone *zone = work->zone;
    for (int64_t z = zone->low[1]; z <= zone->high[1]; z += AWC_PATCH_SIDE - z % AWC_PATCH_SIDE)
        for (int64_t x = zone->low[0]; x <= zone->high[0]; x += AWC_PATCH_SIDE - x % AWC_PATCH_SIDE)
            AWC_TRY(reverse_patch(work, (int64_t[]){x, z}));
    double(*by_columns)[2] = work->by_means + work->extent[0] * work->extent[1];
    double(*by_pixels)[2] = by_columns + design->count[0] * work->extent[1];
    reverse_kernel(work, design, 0, work->extent[1], work->by_means, by_columns);
    reverse_kernel(work, design, 1, design->count[0], by_columns, by_pixels);
    for (int64_t n = 0; n < awc_design_pixels(design); n++) {
        const double permittivity = awc_design_permittivity(design, pixels[n].projected);
        pixels[n].by_projected =
            (by_pixels[n][0] - by_pixels[n][1] / (permittivity * permittivity)) *
            (design->permittivity[1] - design->permittivity[0]);
    }
    return AWC_OK;
}

awc_status awc_smoothing_reverse(const awc_context *context, awc_scene *scene,
                                 const awc_design_zone *zone, const awc_design *design,
                                 const awc_sensitivity *sensitivity, awc_design_pixel *pixels) {
    reversal *work = awc_alloc(context, 1, sizeof *work);
    if (!work)
        return AWC_ERROR_MEMORY;
    work->scene = scene;
    work->zone = zone;
    work->sensitivity = sensitivity;
    for (int a = 0; a < 2; a++)
        work->extent[a] = awc_zone_points(zone, a) + RIM + RIM;
    work->by_means = awc_alloc(
        context, (work->extent[0] + design->count[0]) * work->extent[1] + awc_design_pixels(design),
        sizeof *work->by_means);
    const awc_status status = work->by_means ? reverse(work, design, pixels) : AWC_ERROR_MEMORY;
    awc_free(context, work->by_means);
    awc_free(context, work);
    return status;
}
