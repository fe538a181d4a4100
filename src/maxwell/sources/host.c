#include "maxwell/sources/host.h"
#include "core/memory.h"
#include "geometry/layout.h"
#include "maxwell/medium.h"

enum { NODES = AWC_FILTER_REACH, CHECKS = 17 };

/* The radians per cell up to which the grid carries one wave, and carries it well. */
static const double SHORTEST = 2;
/* The least and the most share of the carrier that a band reaches to each side. */
static const double NARROWEST = 0.02, WIDEST = 0.7;
/* The share of the wave's amplitude that a filter may miss without a warning. */
static const double MOST_MISSED = 1e-3;

awc_status awc_host_find(const awc_source *source, const char *what, const double point[2],
                         awc_host *host) {
    const awc_model *model = &source->owner->model;
    const awc_layer *layer = awc_scene_layer_at(model->scene, point);
    *host = (awc_host){0};
    AWC_TRY(awc_lossless_permittivity(source->owner, what, point, source->waveform.frequency,
                                      &host->instant));
    if (layer->shape->medium.term_count == 0)
        return AWC_OK;
    awc_patch *patch = awc_alloc(&model->context, 1, sizeof *patch);
    if (!patch)
        return AWC_ERROR_MEMORY;
    awc_patch_add_poles(model->scene, layer, 1, 0, 1, patch);
    host->instant = layer->dispersive.instant;
    for (int p = 0; p < AWC_MAX_POLES; p++) {
        const awc_pole pole = model->scene->bounds.poles[p];
        if (!(patch->has_pole >> p & 1))
            continue;
        /* Without a loss at the carrier, a relaxation is far from it, and as good as constant. */
        if (pole.debye)
            host->instant +=
                patch->strength[p][0] *
                creal(awc_pole_response(pole, 2 * AWC_PI * source->waveform.frequency));
        else
            host->poles[host->count++] = (struct awc_host_pole){pole, patch->strength[p][0]};
    }
    awc_free(&model->context, patch);
    return AWC_OK;
}

double complex awc_host_permittivity(const awc_host *host, double omega) {
    double complex sum = host->instant;
    for (int p = 0; p < host->count; p++)
        sum += host->poles[p].strength * awc_pole_response(host->poles[p].pole, omega);
    return sum;
}

double awc_host_index(const awc_model *model, const awc_host *host, double omega) {
    const double square = creal(awc_host_permittivity(host, omega)),
                 index = square > 0 ? sqrt(square) : 0,
                 phase = omega * index * fmax(model->axis[0].spacing, model->axis[1].spacing);
    return host->count == 0 || phase < SHORTEST ? index : 0;
}

void awc_source_band(const awc_source *source, double band[2]) {
    const awc_waveform *waveform = &source->waveform;
    const double carrier = 2 * AWC_PI * waveform->frequency,
                 *watched = source->owner->model.band.watched;
    double reach = 0;
    if (waveform->shape == AWC_WAVEFORM_GAUSSIAN)
        reach = AWC_PI / awc_gaussian_width(waveform);
    else if (waveform->shape == AWC_WAVEFORM_CALLBACK && watched[1] > 0)
        reach = fmax(watched[1] - carrier, carrier - watched[0]);
    reach = fmin(fmax(reach, NARROWEST * carrier), WIDEST * carrier);
    band[0] = carrier - reach;
    band[1] = carrier + reach;
}

/* The phase that the integrator gives an angular frequency from one tap to the next. */
static double turn_of(const awc_source *source, double interval, double omega) {
    const double step = source->owner->run.step;
    return interval *
           (source->owner->model.fourth ? omega : 2 * asin(fmin(omega * step / 2, 1)) / step);
}

/* Taps a quarter period apart make a polynomial in cos(turn) for the real part, and sin(turn) times
 * another for the imaginary one. This adds the two that are 1 at node j and 0 at the others. */
static void add_node(const double *turns, int count, int j, double complex value, double *taps) {
    double even[2 * AWC_FILTER_REACH + 3] = {[AWC_FILTER_REACH + 1] = 1};
    for (int m = 0; m < count; m++) {
        double before = 0;
        for (int n = 1; n <= 2 * AWC_FILTER_REACH + 1 && m != j; n++) {
            const double own = even[n];
            even[n] = ((before + even[n + 1]) / 2 - cos(turns[m]) * own) /
                      (cos(turns[j]) - cos(turns[m]));
            before = own;
        }
    }
    for (int n = 0; n <= 2 * AWC_FILTER_REACH; n++)
        taps[n] +=
            creal(value) * even[n + 1] + cimag(value) / sin(turns[j]) * (even[n + 2] - even[n]) / 2;
}

/* Interpolates at `count` Chebyshev nodes, and returns the largest share that is missed. */
static double interpolate(const awc_source *source, awc_response_fn response, const void *data,
                          int count, awc_equalizer *made) {
    double band[2], omegas[NODES], turns[NODES], most = 0;
    awc_source_band(source, band);
    *made = (awc_equalizer){.interval = AWC_PI / 2 / source->waveform.omega};
    for (int j = 0; j < count; j++) {
        omegas[j] = (band[0] + band[1] + (band[1] - band[0]) * cos(AWC_PI * (j + 0.5) / count)) / 2;
        turns[j] = turn_of(source, made->interval, omegas[j]);
    }
    for (int j = 0; j < count; j++)
        add_node(turns, count, j, response(omegas[j], data), made->taps);
    for (int i = 0; i < CHECKS; i++) {
        const double omega = band[0] + (band[1] - band[0]) * i / (CHECKS - 1),
                     turn = turn_of(source, made->interval, omega);
        double complex got = 0;
        for (int n = 0; n <= 2 * AWC_FILTER_REACH; n++)
            got += made->taps[n] * cexp(-I * (turn * (n - AWC_FILTER_REACH)));
        const double miss = cabs(got / response(omega, data) - 1);
        most = miss < 1 ? fmax(most, miss) : 1;
    }
    return most;
}

/* With a resonance in the band, a filter of one node is at least right at the carrier. */
void awc_equalizer_fit(const awc_source *source, awc_response_fn response, const void *data,
                       awc_equalizer *equalizer) {
    double missed = interpolate(source, response, data, NODES, equalizer);
    if (missed >= 1)
        missed = interpolate(source, response, data, 1, equalizer);
    if (missed > MOST_MISSED)
        awc_warn(
            &source->owner->model, AWC_WARNING_SHORT_PULSE,
            "the material that a plane wave starts in changes so much across its band that the "
            "wave is off by up to %.1e of itself; narrow the band",
            missed);
}

double complex awc_equalized_signal(const awc_source *source, const awc_equalizer *equalizer,
                                    double time) {
    if (equalizer->interval == 0)
        return awc_source_signal(source, time);
    double complex sum = 0;
    for (int n = 0; n <= 2 * AWC_FILTER_REACH; n++)
        if (equalizer->taps[n] != 0)
            sum += equalizer->taps[n] *
                   awc_source_signal(source, time + (n - AWC_FILTER_REACH) * equalizer->interval);
    return sum;
}
