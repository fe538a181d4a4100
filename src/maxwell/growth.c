#include "maxwell/growth.h"
#include "maxwell/sources/sources.h"

/* Measuring the energy costs about three steps. */
enum { INTERVAL = 512 };
/* What the sum leaves out, at dispersive edges and in the PML, comes back by less than this. */
static const double MOST_RISE = 10;
/* A field below this share of the peak, or this many thresholds, may be the grid's noise. */
static const double LEAST_FIELD = 1e-3, LEAST_THRESHOLDS = 10;

static const char *likely_cause(const awc_model *model) {
    if (model->subgrid_count > 0)
        return "a subgrid's faces amplify a wave, or the PML does; keep those faces clear of "
               "interfaces, and the PML further from the structure";
    if (!awc_ends_are_closed(model->axis[0].end) || !awc_ends_are_closed(model->axis[1].end))
        return "the PML amplifies a bound wave whose tail reaches it, or a backward wave in a "
               "periodic structure; make it thicker, and end the structure further from it";
    return model->min_level < model->max_level
               ? "a level jump across an interface amplifies a resonance; use the full grid"
               : "the time step is too long for these materials; set a shorter one";
}

static bool is_above_noise(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    awc_census census;
    maxwell->ops->census(maxwell->engine, &census);
    const double peak = fmax(maxwell->run.peak_field, census.peak);
    const double threshold =
        model->grid == AWC_GRID_FULL ? 0 : model->threshold * (model->relative ? peak : 1);
    return maxwell->run.recent_field > fmax(LEAST_FIELD * peak, LEAST_THRESHOLDS * threshold);
}

/* Two measurements in a row count, since u and p lie half a step apart. */
awc_status awc_check_growth(awc_maxwell *maxwell) {
    awc_growth *growth = &maxwell->run.growth;
    if (maxwell->run.steps % INTERVAL != 0 || !(maxwell->run.time > awc_sources_end(maxwell)) ||
        awc_model_is_driven(&maxwell->model) ||
        awc_scene_get_bounds(maxwell->model.scene)->gain_rate > 0)
        return AWC_OK;
    const double before = growth->latest;
    AWC_TRY(maxwell->ops->energy(maxwell->engine, true, &growth->latest));
    if (before == 0)
        return AWC_OK;
    const double larger = fmax(before, growth->latest);
    growth->least = growth->least > 0 ? fmin(growth->least, larger) : larger;
    if (fmin(before, growth->latest) > MOST_RISE * growth->least && is_above_noise(maxwell))
        return AWC_FAIL(AWC_ERROR_NUMERIC,
                        "the energy has grown %.3g times by the time %g, with no source on and no "
                        "gain in the materials: most likely %s",
                        growth->latest / growth->least, maxwell->run.time,
                        likely_cause(&maxwell->model));
    return AWC_OK;
}

void awc_archive_growth(awc_growth *growth, awc_archive *archive) {
    if (archive->version < 3)
        return;
    awc_archive_real(archive, &growth->latest, -INFINITY, INFINITY);
    awc_archive_real(archive, &growth->least, -INFINITY, INFINITY);
}
