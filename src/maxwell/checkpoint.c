/* The front's parts of a checkpoint; docs/checkpoint.md gives the format. */
#include "maxwell/band.h"
#include "maxwell/growth.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/sources/sources.h"
#include "maxwell/tolerance.h"

#include <float.h>
#include <math.h>

static int archive_choice(awc_archive *archive, int value, int low, int high) {
    int64_t word = value;
    awc_archive_integer(archive, &word, low, high);
    return (int)word;
}

/* Whether an axis is one that the engines can work on: whole cells of the coarsest level, enough of
 * them for the stencils at its ends, and ends that lie on the domain's or in a PML past them. */
static bool is_sound(const awc_model *model, const awc_axis *axis) {
    const int64_t stride = (int64_t)1 << (model->max_level - model->min_level);
    const int least = axis->end[0] == AWC_END_PERIODIC ? 1
                      : model->grid == AWC_GRID_POINTS ? 4
                                                       : 4 * model->order - 4;
    const double beyond[2] = {(axis->edge[0] - axis->origin) / axis->spacing,
                              (double)axis->cells - (axis->edge[1] - axis->origin) / axis->spacing};
    bool sound = axis->cells % stride == 0 && axis->cells >= least * stride &&
                 fabs(axis->origin) <= 0x1p36 * axis->spacing;
    for (int side = 0; side < 2; side++)
        sound &= axis->end[side] == AWC_END_PML ? beyond[side] > 0 && axis->thickness[side] > 0
                                                : fabs(beyond[side]) < 1e-3;
    return sound;
}

/* Before format 3 every PML was a plain cubic. */
static void archive_profile(awc_axis *axis, int side, awc_archive *archive) {
    awc_pml_profile *profile = axis->profile + side;
    if (archive->version < 3) {
        *profile = (awc_pml_profile){0};
        return;
    }
    awc_archive_real(archive, &profile->lead, 0, axis->thickness[side] / 2);
    awc_archive_real(archive, &profile->growth, 0, 64);
    awc_archive_real(archive, &profile->real_time, 0, DBL_MAX);
    awc_archive_real(archive, &profile->real_power, 0, 64);
    awc_archive_real(archive, &profile->shift, 0, DBL_MAX);
    awc_archive_flag(archive, &profile->plain_entry);
    awc_archive_flag(archive, &profile->undamped);
}

static void archive_axis(awc_model *model, int a, awc_archive *archive) {
    awc_axis *axis = model->axis + a;
    /* Releases may lay a grid out differently, but none strays this far from another's. */
    const double leeway = 64;
    awc_archive_integer(archive, &axis->cells, 1,
                        (int64_t)fmin(0x1p30, leeway * (double)axis->cells));
    awc_archive_real(archive, &axis->origin, -DBL_MAX, DBL_MAX);
    awc_archive_real(archive, &axis->spacing, axis->spacing / leeway, axis->spacing * leeway);
    for (int side = 0; side < 2; side++) {
        awc_archive_real(archive, axis->thickness + side, 0, DBL_MAX);
        awc_archive_real(archive, axis->strength + side, 0, leeway * leeway / axis->spacing);
        archive_profile(axis, side, archive);
    }
    if (archive->loading && !is_sound(model, axis))
        (void)awc_archive_reject(archive, "its grid does not fit the domain");
}

awc_status awc_archive_choices(awc_maxwell *maxwell, awc_archive *archive) {
    awc_model *model = &maxwell->model;
    model->grid = (awc_grid)archive_choice(archive, model->grid, AWC_GRID_TILES, AWC_GRID_POINTS);
    model->order = archive_choice(archive, model->order, 2, 4);
    awc_archive_flag(archive, &model->dual);
    awc_archive_flag(archive, &model->fourth);
    awc_archive_real(archive, &model->threshold, DBL_TRUE_MIN, DBL_MAX);
    awc_archive_flag(archive, &model->relative);
    model->max_level = archive_choice(archive, model->max_level, 1, 28);
    model->min_level =
        archive_choice(archive, model->min_level,
                       model->grid == AWC_GRID_FULL ? model->max_level : 0, model->max_level);
    for (int a = 0; a < 2; a++)
        archive_axis(model, a, archive);
    awc_archive_real(archive, &model->pml_shift, 0, DBL_MAX);
    awc_archive_band(&model->band, archive);
    if (archive->version >= 2) {
        awc_archive_real(archive, &model->longest_period, 0, DBL_MAX);
        awc_archive_flag(archive, &model->smoothed_conductors);
    } else {
        model->longest_period = 0; /* it may have had initial fields */
        model->smoothed_conductors = true;
    }
    if (archive->version >= 3)
        awc_archive_flag(archive, &model->old_surfaces);
    else
        model->old_surfaces = true;
    if (maxwell->settings.tolerance > 0) {
        bool single = model->single;
        awc_archive_real(archive, &model->frequency_error, 0, AWC_MOST_FREQUENCY_ERROR);
        awc_archive_flag(archive, &single);
        model->single = maxwell->settings.has_precision ? model->single : single;
    }
    return archive->status;
}

awc_status awc_archive_progress(awc_maxwell *maxwell, awc_archive *archive) {
    awc_progress *run = &maxwell->run;
    /* What needs a fixed step now has always needed one. */
    const bool fixed = archive_choice(archive, maxwell->fixed_step, maxwell->fixed_step, 1);
    maxwell->fixed_step = fixed;
    awc_archive_real(archive, &run->step, DBL_MIN, DBL_MAX);
    /* Its monitors are tied to that step, so a shorter one cannot take its place. */
    if (archive->status == AWC_OK && fixed && run->step > awc_step_bound(&maxwell->model))
        archive->status = AWC_FAIL(AWC_ERROR_FORMAT,
                                   "the checkpoint's time step is %g, but this simulation is "
                                   "stable only up to %g; run it again from the start",
                                   run->step, awc_step_bound(&maxwell->model));
    awc_archive_integer(archive, &run->steps, 0, (int64_t)1 << 52);
    const double due = (double)run->steps * run->step;
    awc_archive_real(archive, &run->time, fixed ? due : 0, fixed ? due : DBL_MAX);
    awc_archive_real(archive, &run->lag, 0, run->step);
    awc_archive_real(archive, &run->ahead, 0, run->step);
    awc_archive_real(archive, &run->peak_energy, 0, INFINITY);
    awc_archive_integer(archive, &run->calm_checks, 0, run->steps + 1);
    awc_archive_real(archive, &run->updates, 0, DBL_MAX);
    awc_archive_integer(archive, &run->peak_points, 0, INT64_MAX);
    awc_archive_integer(archive, &run->peak_bytes, 0, INT64_MAX);
    if (archive->version >= 2) {
        awc_archive_real(archive, &run->peak_field, 0, DBL_MAX);
        awc_archive_real(archive, &run->recent_field, 0, DBL_MAX);
    }
    awc_archive_growth(&run->growth, archive);
    awc_sources_archive_choices(maxwell, archive);
    return archive->status;
}

awc_status awc_archive_tail(awc_maxwell *maxwell, awc_archive *archive) {
    awc_sources_archive(maxwell, archive);
    AWC_TRY(awc_probes_archive(maxwell, archive));
    awc_spectra_archive(maxwell, archive);
    awc_warnings_archive(&maxwell->model, archive);
    return awc_archive_end(archive);
}
