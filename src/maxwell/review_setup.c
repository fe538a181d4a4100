/* The warnings that follow from the description and the grid. */
#include "geometry/difficulty.h"
#include "maxwell/defaults.h"
#include "maxwell/metal/metal.h"
#include "maxwell/review.h"
#include "maxwell/sources/distance.h"
#include "maxwell/subgrids/request.h"
#include "maxwell/surface_error.h"

/* The threshold over a pulse's share of the peak, above which that pulse is 0.3 % off. */
static const double COARSEST_THRESHOLD = 1e-3;

static double coarser_spacing(const awc_model *model) {
    return fmax(model->axis[0].spacing, model->axis[1].spacing);
}

const awc_scene *awc_whole_scene(const awc_model *model) {
    return model->metal ? model->metal->conductors.scene : model->scene;
}

static void review_band(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const double needed = awc_band_resolution(maxwell, awc_whole_scene(model)),
                 resolution = 1 / coarser_spacing(model);
    if (resolution < awc_least_resolution(maxwell, awc_whole_scene(model)))
        awc_warn(model, AWC_WARNING_BAND_UNRESOLVED,
                 "the sources' band reaches the frequency %.3g, which %.3g points per unit resolve "
                 "poorly in these materials; set a resolution of about %.3g, or narrow the band",
                 maxwell->emission.high, resolution, needed);
}

static void review_features(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const awc_emission *emission = &maxwell->emission;
    const double spacing = coarser_spacing(model);
    /* Without sources, any wave that the grid resolves will do to tell materials apart. */
    const double omega =
        maxwell->sources ? AWC_PI * (emission->low + emission->high) : 0.5 / spacing;
    /* In TM the field is smooth across a thin layer, so its mean permittivity serves longer. */
    const double te_cells = awc_has_plain_interfaces(awc_whole_scene(model), omega) ? 0.7 : 0.95;
    const double width = (model->te ? te_cells : 0.475) * spacing;
    double point[2];
    if (awc_scene_find_thin(awc_whole_scene(model), omega, width,
                            (awc_fineness){awc_subgrid_factor, model}, point))
        awc_warn(model, AWC_WARNING_FEATURE_UNRESOLVED,
                 "a shape or gap at (%.4g, %.4g) is thinner than %.2g, and the spacing of %.2g "
                 "blurs it; raise the resolution until it spans two cells, or give it a subgrid",
                 point[0], point[1], width / awc_subgrid_factor(point, model),
                 spacing / awc_subgrid_factor(point, model));
    /* The smoothing does not know of perfect conductors. In TM the field vanishes on them anyway.
     */
    if (model->te && model->metal &&
        awc_scene_find_hidden(awc_whole_scene(model), model->scene, omega, spacing, point))
        awc_warn(model, AWC_WARNING_FEATURE_UNRESOLVED,
                 "a material ends at the conductor's surface at (%.4g, %.4g), and is blurred with "
                 "what lies beneath that; draw it %.2g further, and the conductor over it",
                 point[0], point[1], 5 * spacing);
}

static void review_threshold(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const double weakest = maxwell->emission.weakest;
    if (model->grid != AWC_GRID_FULL && model->relative && weakest < 0.1 &&
        model->threshold > COARSEST_THRESHOLD * weakest)
        awc_warn(model, AWC_WARNING_THRESHOLD_FLOOR,
                 "one pulse has %.1e of another's strength, too near the threshold of %.1e of the "
                 "peak; lower the threshold to %.0e, or use the full grid",
                 weakest, model->threshold, 1e-4 * weakest);
}

/* A line may cross a long source, since that spoils a few of its points only. */
static void review_line(const awc_span *line, int64_t count, const awc_source *source) {
    const awc_model *model = &source->owner->model;
    const double cells = awc_source_reach(source);
    const double reach = cells * coarser_spacing(model);
    const double allowed = source->kind == AWC_SOURCE_POINT ? 0 : 4 * cells + 2;
    int64_t near = 0;
    for (int64_t i = 0; i < count; i++) {
        double point[2];
        awc_span_along(line, (double)i / (double)(count - 1), point);
        near += awc_source_point_distance(source, point) < 0.999 * reach;
    }
    if ((double)near > allowed || near == count)
        awc_warn(
            model, AWC_WARNING_MONITOR_NEAR_SOURCE,
            "the flux line from (%g, %g) to (%g, %g) is so near the source at (%g, %g) that it "
            "reads the points which that drives; keep them %.3g apart",
            line->at[0][0], line->at[0][1], line->at[1][0], line->at[1][1], source->span.at[0][0],
            source->span.at[0][1], 8 * coarser_spacing(model));
}

void awc_review_setup(const awc_maxwell *maxwell) {
    review_features(maxwell);
    if (!maxwell->sources)
        return;
    review_band(maxwell);
    awc_review_surfaces(maxwell, maxwell->settings.tolerance);
    awc_review_pml(maxwell);
    review_threshold(maxwell);
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int n = 0; n < spectrum->line_count; n++)
            for (const awc_source *source = maxwell->sources; source; source = source->next)
                review_line(&spectrum->lines[n].span, spectrum->lines[n].count, source);
}
