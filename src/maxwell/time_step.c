/* How long a step may be, and how long it is. */
#include "maxwell/pml.h"
#include "maxwell/simulation.h"
#include "wavelet/filters.h"

#include <math.h>

/* The largest omega dt at which each integrator is stable. */
static const double LEAPFROG_LIMIT = 2, FOURTH_LIMIT = 3.13;
/* The splitting runs backwards in some stages, where losses amplify: the largest rate times dt. */
static const double BACKWARD_LIMIT = 2.5;
/* A PML's memory is far more tolerant of that, so its rate counts for this much only. */
static const double PML_WEIGHT = 0.3;
/* Leapfrog is chosen where its step is this many times that of the six-stage splitting. */
static const double STALL = 4;
/* The relative threshold below which the splitting's own error calls for a shorter step. */
static const double FULL_STEP_THRESHOLD = 1e-5;
/* How much a subgrid's coupling can raise the highest frequency. */
static const double COUPLED = 1.14;

/* On the points grid neighbours differ in level, so it takes the paper's bound, which does not
 * rely on cancellation between taps. */
static double largest_symbol(const awc_model *model) {
    if (model->grid != AWC_GRID_POINTS)
        return model->stencils.largest_symbol;
    double sum = 0;
    for (int t = 0; t < 2 * model->order - 2; t++)
        sum += 2 * fabs(awc_filter_derivative(model->order)[t]);
    return sum;
}

static double largest_loss_rate(const awc_model *model) {
    const awc_scene_bounds *bounds = awc_scene_get_bounds(model->scene);
    const double pml = awc_pml_largest_rate(model);
    double rate = fmax(PML_WEIGHT * pml, bounds->max_conductivity / bounds->min_permittivity);
    for (int p = 0; p < bounds->pole_count; p++)
        rate = fmax(rate, bounds->poles[p].gamma + awc_pole_pml_loss(model) * pml);
    return fmax(rate, bounds->max_relaxation);
}

static double cfl_bound(const awc_model *model, int level) {
    const awc_scene_bounds *bounds = awc_scene_get_bounds(model->scene);
    const double wavenumber = ldexp(largest_symbol(model), level - model->max_level) *
                              hypot(1 / model->axis[0].spacing, 1 / model->axis[1].spacing);
    double resonance = 0;
    for (int p = 0; p < bounds->pole_count; p++)
        resonance = fmax(resonance, bounds->poles[p].omega);
    const double omega =
        sqrt((wavenumber * wavenumber + bounds->max_strength) / bounds->min_permittivity +
             resonance * resonance);
    return model->fourth ? fmin(FOURTH_LIMIT / omega, BACKWARD_LIMIT / largest_loss_rate(model))
                         : LEAPFROG_LIMIT / omega;
}

bool awc_losses_stall(const awc_model *model) {
    awc_model leapfrog = *model;
    leapfrog.fourth = false;
    return STALL * cfl_bound(model, model->max_level) < cfl_bound(&leapfrog, model->max_level);
}

/* The share of the bound to take. A level is used up to a wavenumber in proportion to the 2N-th
 * root of the threshold, and the step shrinks with it so that the time error keeps below it. */
static double share_of_bound(const awc_model *model, double peak) {
    if (model->grid == AWC_GRID_POINTS)
        return 0.9;
    const double relative =
        model->relative || peak == 0 ? model->threshold : model->threshold / peak;
    if (model->min_level == model->max_level || !model->fourth)
        return 0.97;
    return fmin(0.97, fmax(0.25, pow(relative / FULL_STEP_THRESHOLD, 0.25 - 0.5 / model->order)));
}

double awc_step_bound(const awc_model *model) {
    return cfl_bound(model, model->max_level) / (model->subgrid_count > 0 ? COUPLED : 1);
}

awc_status awc_choose_stepping(awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    const double given = maxwell->settings.time_step, bound = awc_step_bound(model);
    AWC_REQUIRE(bound > 0, "the materials allow no time step; their rates are too high");
    AWC_REQUIRE(given <= bound,
                "the time step is %g; the CFL bound of this grid, integrator and material is %g",
                given, bound);
    maxwell->fixed_step = given > 0 || model->grid == AWC_GRID_POINTS || maxwell->sources ||
                          maxwell->probes || maxwell->spectra;
    maxwell->run.step = given > 0 ? given : bound * share_of_bound(model, 1);
    return AWC_OK;
}

double awc_next_step(const awc_maxwell *maxwell) {
    if (maxwell->fixed_step)
        return maxwell->run.step;
    awc_census census;
    maxwell->ops->census(maxwell->engine, &census);
    return cfl_bound(&maxwell->model, census.finest_level) *
           share_of_bound(&maxwell->model, census.peak);
}

awc_status awc_stepped_frequency(const awc_maxwell *maxwell, double frequency, double *omega) {
    const double step = maxwell->run.step, half_turn = AWC_PI * frequency * step;
    AWC_REQUIRE(half_turn < 1, "a frequency is %g; the time step of %g resolves up to %g",
                frequency, step, 1 / (AWC_PI * step));
    *omega = 2 * (maxwell->model.fourth ? half_turn : asin(half_turn)) / step;
    return AWC_OK;
}
