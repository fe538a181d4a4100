/* The adjoint run, and the gradient from its field.
 *
 * With S as in currents.h and the adjoint field y, dJ = -Re(y . dS x). In terms of D = eps E of
 * both runs, that is the sum over points and frequencies of
 *
 *     -+ Re(i omega area D_y . d(1 / eps) D_x),   with - in TM and + in TE. */
#include "adjoint/currents.h"
#include "adjoint/region.h"
#include "adjoint/smoothing.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/pml.h"
#include "maxwell/sources/sources.h"

#include <string.h>

/* Energies below this share of the peak are rounding, in double and in single precision. */
static const double LEAST_FRACTION[2] = {1e-24, 1e-12};

/* The caller knows only the forward simulation. */
static int report(awc_maxwell *adjoint, void *user) {
    awc_maxwell *forward = user;
    (void)adjoint;
    forward->reentry = AWC_IN_PROGRESS;
    const int stop = forward->progress && forward->progress(forward, forward->progress_user);
    forward->reentry = AWC_BUSY;
    return stop;
}

/* The adjoint borrows the forward run's grid layout, step and scene, so that S is the same. */
static void borrow(awc_maxwell *forward, double gain, awc_maxwell *adjoint) {
    awc_model *model = &adjoint->model;
    adjoint->settings = forward->settings;
    adjoint->emission = forward->emission;
    adjoint->ops = forward->ops;
    adjoint->fixed_step = true;
    adjoint->run.step = forward->run.step;
    adjoint->progress = forward->progress ? report : NULL;
    adjoint->progress_user = forward;
    adjoint->progress_every = forward->progress_every;
    *model = forward->model;
    model->warnings = &adjoint->warnings;
    model->drives = NULL;
    model->drive_count = 0;
    for (int a = 0; a < 2; a++)
        model->wave_vector[a] = -model->wave_vector[a];
    awc_census census;
    forward->ops->census(forward->engine, &census);
    model->threshold /= gain * (model->relative ? 1 : fmax(census.peak, model->threshold));
    model->relative = true;
}

static void give_back(awc_maxwell *adjoint) {
    if (adjoint->engine)
        adjoint->ops->destroy(adjoint->engine);
    adjoint->engine = NULL;
    adjoint->settings = (awc_settings){0};
    adjoint->model.scene = NULL;
    adjoint->model.metal = NULL;
    awc_maxwell_destroy(adjoint);
}

static awc_status start(const awc_maxwell *forward, const awc_currents *currents, double duration,
                        awc_maxwell *adjoint) {
    AWC_TRY(awc_pulse_start(adjoint, currents, duration));
    for (awc_gradient *g = awc_first_design(forward->spectra); g; g = awc_next_design(g)) {
        awc_spectrum *monitors[2];
        AWC_TRY(awc_add_zone_monitors(adjoint, &g->design.box, &g->zone, currents->frequencies,
                                      currents->count, monitors));
    }
    AWC_TRY(awc_spectra_start(adjoint));
    AWC_TRY(adjoint->ops->create(&adjoint->model, NULL, &adjoint->engine));
    return awc_spectra_record(adjoint);
}

/* Both runs on one design's zone. */
typedef struct overlap {
    const awc_gradient *gradient;
    const awc_spectrum *adjoint[2];
    const awc_currents *currents;
    const int64_t *numbers; /* of the currents' frequencies among the design's */
} overlap;

/* E, which has one component in TM, and then D. */
static void read_fields(const awc_spectrum *const monitors[2], int64_t f, int64_t point,
                        const double complex tensor[3], double complex fields[2][2]) {
    double complex *e = fields[0];
    e[1] = 0;
    for (int n = 0; n < 1 + monitors[0]->owner->model.te; n++) {
        const double *sums = awc_spectrum_sums(monitors[n], f, 0);
        e[n] = sums[point] + sums[monitors[n]->width + point] * I;
    }
    fields[1][0] = tensor[0] * e[0] + tensor[1] * e[1];
    fields[1][1] = tensor[1] * e[0] + tensor[2] * e[1];
}

static void add_products(double complex factor, const double complex x[2],
                         const double complex y[2], bool tilts, double complex by[3]) {
    by[0] += factor * x[0] * y[0];
    by[1] += tilts * factor * (x[0] * y[1] + x[1] * y[0]);
    by[2] += factor * x[1] * y[1];
}

static void find_sensitivity(const int64_t index[2], int64_t m, const double complex inverse[3],
                             double conductivity, double complex by[3], const void *data) {
    const overlap *both = data;
    const awc_design_zone *zone = &both->gradient->zone;
    const awc_spectrum *const forward[2] = {both->gradient->monitors[0],
                                            both->gradient->monitors[1]};
    const awc_model *model = &forward[0]->owner->model;
    const int64_t point =
        (index[1] - zone->low[1]) * awc_zone_points(zone, 0) + index[0] - zone->low[0];
    const double position[2] = {(double)index[0], (double)index[1]};
    double area = model->te ? 1 : -1;
    bool tilts = model->te; /* a PML keeps the tensor's diagonal only */
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model->axis + a;
        const bool on_wall =
            index[a] == axis->cells || (index[a] == 0 && axis->end[0] == AWC_END_CONDUCTOR);
        area *= on_wall ? axis->spacing / 2 : axis->spacing;
        tilts = tilts && !on_wall && !awc_pml_absorbs(model, a, position[a]);
    }
    const double complex xz = tilts * inverse[1], zz = model->te ? inverse[2] : 1,
                         determinant = inverse[0] * zz - xz * xz,
                         tensor[3] = {zz / determinant, -xz / determinant,
                                      inverse[0] / determinant};
    /* Leapfrog adds this squared over 12 eps to the eps of a conducting point. */
    const double loss = model->fourth ? 0 : conductivity * forward[0]->owner->run.step;
    const double frequency = both->currents->frequencies[m];
    const double complex factor = 2 * AWC_PI * frequency * area * I * both->currents->scales[m] *
                                  awc_area_stretch(model, position, frequency);
    double complex x[2][2], y[2][2];
    read_fields(forward, both->numbers[m], point, tensor, x);
    read_fields(both->adjoint, m, point, tensor, y);
    add_products(factor, x[1], y[1], tilts, by);
    if (loss > 0)
        add_products(-loss * loss / 12 * factor, x[0], y[0], tilts, by);
}

static awc_status find_gradient(const awc_gradient *gradient, awc_spectrum *adjoint,
                                const awc_currents *currents, double *values) {
    const awc_model *model = &gradient->monitors[0]->owner->model;
    int64_t *numbers = awc_alloc(&model->context, currents->count, sizeof *numbers);
    if (!numbers)
        return AWC_ERROR_MEMORY;
    for (int64_t m = 0; m < currents->count; m++)
        numbers[m] = awc_find_frequency(gradient->monitors[0], currents->frequencies[m]);
    awc_spectrum_flush(adjoint);
    awc_spectrum_flush(adjoint->next);
    const overlap both = {gradient, {adjoint, adjoint->next}, currents, numbers};
    awc_design_pixel *pixels = NULL;
    awc_status status = awc_design_map(&gradient->design, &pixels);
    if (status == AWC_OK)
        status = awc_smoothing_reverse(
            &model->context, model->scene, &gradient->zone, &gradient->design,
            &(awc_sensitivity){currents->count, currents->frequencies, find_sensitivity, &both},
            pixels);
    if (status == AWC_OK)
        status = awc_design_reverse(&gradient->design, pixels, values);
    awc_free(&model->context, pixels);
    awc_free(&model->context, numbers);
    return status;
}

/* `values` takes the gradients of all designs in turn. */
static awc_status run(awc_maxwell *forward, awc_currents *currents, double fraction,
                      double max_time, double *values) {
    awc_adjoint_pulse pulse = {0};
    AWC_TRY(awc_pulse_fit(forward, fraction, currents, &pulse));
    awc_maxwell *adjoint = awc_alloc(&forward->model.context, 1, sizeof *adjoint);
    if (!adjoint)
        return AWC_ERROR_MEMORY;
    borrow(forward, pulse.gain, adjoint);
    int decayed = 0;
    awc_status status = start(forward, currents, pulse.duration, adjoint);
    if (status == AWC_OK)
        status = awc_maxwell_await_decay(
            adjoint,
            fmax(fraction / (pulse.gain * pulse.gain), LEAST_FRACTION[forward->model.single]),
            max_time, &decayed);
    awc_spectrum *monitors = adjoint->spectra;
    for (awc_gradient *g = awc_first_design(forward->spectra); g && status == AWC_OK;
         g = awc_next_design(g)) {
        status = find_gradient(g, monitors, currents, values);
        values += awc_design_pixels(&g->design);
        monitors = monitors->next->next;
    }
    if (status == AWC_OK)
        awc_withdraw_warning(&forward->model, AWC_WARNING_ADJOINT_CUT);
    if (status == AWC_OK && !decayed)
        awc_warn(
            &forward->model, AWC_WARNING_ADJOINT_CUT,
            "the adjoint run, whose pulse lasts %.3g, reached the time %g before its field had "
            "decayed, so the gradient is in doubt; allow more time",
            pulse.duration, max_time);
    give_back(adjoint);
    return status;
}

static void keep_gradients(awc_maxwell *maxwell, const double *values) {
    for (awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g)) {
        memcpy(g->values, values, (size_t)awc_design_pixels(&g->design) * sizeof *values);
        values += awc_design_pixels(&g->design);
        g->found = true;
    }
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        awc_free(&maxwell->model.context, spectrum->derivatives);
        spectrum->derivatives = NULL;
    }
}

static awc_status check_ready(awc_maxwell *maxwell) {
    bool derived = false;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        derived |= spectrum->derivatives != NULL;
    if (!derived)
        return AWC_FAIL(AWC_ERROR_STATE, "no derivative has been added since the last adjoint run; "
                                         "add a design, run, and add the objective's derivatives");
    if (maxwell->reentry != AWC_IDLE)
        return AWC_FAIL(AWC_ERROR_STATE, "the adjoint is run from a callback, which may only read");
    AWC_TRY(awc_check_differentiable(maxwell));
    if (maxwell->run.time + maxwell->run.step < awc_sources_end(maxwell))
        return AWC_FAIL(AWC_ERROR_STATE,
                        "a source is still on at the time %g; gradients need a pulse, and a run "
                        "until it has decayed",
                        maxwell->run.time);
    return AWC_OK;
}

awc_status awc_maxwell_run_adjoint(awc_maxwell *maxwell, double fraction, double max_time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(maxwell);
    AWC_REQUIRE(fraction > 0 && fraction < 1, "fraction is %g; it must be between 0 and 1",
                fraction);
    AWC_REQUIRE(max_time > 0, "max_time is %g; it must be above 0", max_time);
    AWC_TRY(check_ready(maxwell));
    const awc_context *context = &maxwell->model.context;
    int64_t pixels = 0;
    for (awc_gradient *g = awc_first_design(maxwell->spectra); g; g = awc_next_design(g)) {
        pixels += awc_design_pixels(&g->design);
        awc_spectrum_flush(g->monitors[0]);
        awc_spectrum_flush(g->monitors[1]);
    }
    awc_currents currents = {0};
    double *values = awc_alloc(context, pixels, sizeof *values);
    maxwell->reentry = AWC_BUSY;
    awc_status status = values ? awc_currents_collect(maxwell, &currents) : AWC_ERROR_MEMORY;
    if (status == AWC_OK && currents.count > 0)
        status = run(maxwell, &currents, fraction, max_time, values);
    maxwell->reentry = AWC_IDLE;
    if (status == AWC_OK)
        keep_gradients(maxwell, values);
    awc_currents_release(context, &currents);
    awc_free(context, values);
    return status;
}
