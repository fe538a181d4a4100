/* Which conductivities count as perfect, and when neither choice is accurate. */
#include "core/memory.h"
#include "core/status.h"
#include "geometry/shape.h"
#include "maxwell/metal/metal.h"
#include "maxwell/warnings.h"

#include <math.h>

/* Skin depths in spacings, for TM and TE: below the first a conductor is perfect, and above the
 * second the grid follows the field into it. In TE a smoothed conductor's edge is of first order.
 */
static const double THIN_SKIN[2] = {0.25, 0.5}, RESOLVED_SKIN[2] = {2, 5};
/* What a perfect conductor may leave out: of the power absorbed, and of the field passed. */
static const double SLIGHT_LOSS = 0.01, SLIGHT_LEAK = 1e-4;
/* In spacings, for TM and TE: a smaller conductor scatters over 1 % off. */
static const double LEAST_SIZE[2] = {5, 7.5};
/* Without sources, the wave is taken to span this many spacings. */
static const double USUAL_WAVELENGTH = 40;

typedef struct wave {
    const awc_model *model;
    double omega, spacing;
} wave;

static double skin_depth(const wave *w, double conductivity) {
    return 1 / (w->omega * cimag(csqrt(1 + I * (conductivity / w->omega))));
}

static bool is_perfect(const awc_geometry *geometry, const awc_shape *shape, const void *user) {
    const wave *w = user;
    const double conductivity = shape->medium.conductivity;
    return conductivity >= AWC_FAR ||
           (conductivity > 0 && w->model->dual &&
            skin_depth(w, conductivity) < THIN_SKIN[w->model->te] * w->spacing &&
            conductivity * awc_shape_thickness(geometry, shape) >= AWC_OPAQUE_SHEET);
}

static void check_perfect(const wave *w, double conductivity, double thickness) {
    const double depth = skin_depth(w, conductivity);
    const double loss = 4 / (conductivity * fmin(depth, thickness)),
                 leak = 2 / (conductivity * thickness) * (1 + thickness / depth) *
                        exp(-thickness / depth);
    if (loss > SLIGHT_LOSS || leak > SLIGHT_LEAK)
        awc_warn(w->model, AWC_WARNING_SKIN_DEPTH,
                 "the conductivity %g has a skin depth of %.2g spacings and counts as perfect, "
                 "though it would absorb about %.2g of the power and pass %.1g of the field; use a "
                 "spacing below %.2g, or a perfect conductor if that is meant",
                 conductivity, depth / w->spacing, loss, leak, depth / RESOLVED_SKIN[w->model->te]);
}

/* Smoothing spreads a thin sheet over a cell. */
static void check_resolved(const wave *w, double conductivity, double thickness) {
    const double cells = RESOLVED_SKIN[w->model->te], depth = skin_depth(w, conductivity);
    if (skin_depth(w, conductivity * fmin(1, thickness / w->spacing)) < cells * w->spacing)
        awc_warn(w->model, AWC_WARNING_SKIN_DEPTH,
                 "the conductivity %g has a skin depth of %.2g spacings, too few for the grid to "
                 "follow; use a spacing below %.2g, or a perfect conductor if that is meant",
                 conductivity, depth / w->spacing, depth / cells);
}

/* A sheet may be as thin as it likes, but a wire between the grid's lines would be missed. */
static void check_size(const wave *w, const awc_box *box) {
    const double size = fmax(box->high[0] - box->low[0], box->high[1] - box->low[1]);
    if (size < LEAST_SIZE[w->model->te] * w->spacing)
        awc_warn(w->model, AWC_WARNING_FEATURE_UNRESOLVED,
                 "the conductor at (%.4g, %.4g) is %.2g across, and the spacing of %.2g blurs or "
                 "misses it; raise the resolution until it spans eight cells",
                 awc_box_centre(box, 0), awc_box_centre(box, 1), size, w->spacing);
}

/* Warns of the shapes, and returns whether one of them is perfect. */
static bool survey(const wave *w, const awc_geometry *geometry) {
    bool found = false;
    for (int64_t i = -1; i < geometry->count.shapes; i++) {
        const awc_shape *shape = i < 0 ? &geometry->background : geometry->shapes + i;
        const double conductivity =
            shape->medium.conductivity + shape->medium.max_pixel_conductivity;
        if (conductivity == 0)
            continue;
        const bool perfect = is_perfect(geometry, shape, w);
        if (conductivity < AWC_FAR)
            (perfect ? check_perfect : check_resolved)(w, conductivity,
                                                       awc_shape_thickness(geometry, shape));
        if (perfect)
            check_size(w, &shape->box);
        found |= perfect;
    }
    return found;
}

static void review_old_run(const wave *w, const awc_geometry *geometry) {
    for (int64_t i = -1; i < geometry->count.shapes; i++)
        if (is_perfect(geometry, i < 0 ? &geometry->background : geometry->shapes + i, w))
            awc_warn(w->model, AWC_WARNING_OLD_CHECKPOINT,
                     "the run began in release 0.1.0, where a good conductor leaked and absorbed, "
                     "and it goes on in that way; start it afresh");
}

awc_status awc_metal_choose(awc_model *model, const awc_geometry *geometry,
                            const awc_scene_frame *frame, double frequency) {
    const double spacing = fmax(frame->spacing[0], frame->spacing[1]);
    const wave w = {model,
                    2 * AWC_PI * (frequency > 0 ? frequency : 1 / (USUAL_WAVELENGTH * spacing)),
                    spacing};
    if (geometry && model->smoothed_conductors)
        review_old_run(&w, geometry);
    if (!geometry || model->smoothed_conductors || !survey(&w, geometry))
        return AWC_OK;
    if (model->grid == AWC_GRID_POINTS)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the points grid has no conductors; use the tiles or the full grid");
    if (!model->dual)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the centred filter has no perfect conductors; use the dual filter");
    model->metal = awc_alloc(&model->context, 1, sizeof *model->metal);
    if (!model->metal)
        return AWC_ERROR_MEMORY;
    model->metal->model = model;
    AWC_TRY(awc_conductors_split(&model->context, geometry, frame, is_perfect, &w,
                                 &model->metal->conductors));
    return awc_metal_build(model->metal);
}

awc_status awc_metal_check_faces(const awc_model *model, const double corners[2][2]) {
    for (int n = 0; n < 4 && model->metal; n++) {
        const int normal = n / 2, reach = 2 * model->order - 2;
        const double face = corners[n % 2][normal];
        if (face <= model->axis[normal].edge[0] || face >= model->axis[normal].edge[1])
            continue;
        awc_box box;
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = model->axis + a;
            const double low = a == normal ? face : corners[0][a],
                         high = a == normal ? face : corners[1][a];
            /* Short of the ends, since a wave may run along the walls there. */
            box.low[a] = fmax((low - axis->origin) / axis->spacing - reach, 1e-3);
            box.high[a] =
                fmin((high - axis->origin) / axis->spacing + reach, (double)axis->cells - 1e-3);
        }
        AWC_REQUIRE(awc_conductors_cover(&model->metal->conductors, box) == AWC_COVER_NONE,
                    "the plane wave's box has a face at %c = %g that comes within %d cells of a "
                    "conductor; move it away, or launch a mode between the conductors",
                    "xz"[normal], face, reach);
    }
    return AWC_OK;
}
