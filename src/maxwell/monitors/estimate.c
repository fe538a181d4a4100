/* How good completed transforms would be.
 *
 * A trial fit is made without the last third of a stretch of history, and has to foretell it. Three
 * things count against the fit to the whole stretch: the field that the trial fails to foretell at
 * the witnesses, as if all of it were bound for a monitor; what it misses at the monitors; and how
 * far the two fits' tails differ. Sketches stand in for the monitors' points. */
#include "core/memory.h"
#include "maxwell/monitors/ringdown.h"
#include "maxwell/review.h"
#include "maxwell/sources/sources.h"

#include <string.h>

enum { LEAST_ROWS = 15, LAST_ROWS = 6, PAIR = 2 * AWC_CHANNEL_SKETCH };

/* For the scatter of the sketches, and for what the two fits have wrong alike. */
static const double SAFETY = 2;
/* A field that no fit has examined may ring on, and add up to this many times its strength; and
 * what a fit leaves over, this many. */
static const double UNEXAMINED = 100, LINGERING = 30;
/* Fields below this share of the tolerance are not fitted. */
static const double SILENCE = 1e-5;
/* What regridding leaves all over the domain, as a share of the threshold. */
static const double NOISE = 0.1;
/* The group index of a pulse in a guide. */
static const double SLOWNESS = 3;
/* The least share that is counted: of the sources' peak spectrum at a frequency, of the strongest
 * monitor for a Fourier field, and of the peak field for any monitor. */
static const double BAND_EDGE = 1e-2, FAINT_FIELD = 0.1, DARK = 1e-6;

/* What one monitor's errors are measured against. Squares are sums over a channel's points. */
typedef struct gauge {
    awc_spectrum *spectrum;
    awc_matrix sums;   /* sketches: [frequency][real, imaginary][channel] */
    awc_matrix shape;  /* the square of the sources' spectrum, 1 at its peak */
    double length;     /* of line that a point stands for */
    double typical[2]; /* square, where the shape is 1 */
    double counted;    /* the share of a square that the result is made of */
} gauge;

typedef struct assessment {
    awc_maxwell *maxwell;
    awc_algebra lasting, *algebra; /* the latter is cleared after each fit */
    gauge *gauges;
    int64_t count;
    double duration; /* of the pulse */
    double noise;    /* the stray error that regridding explains, and that does not ring */
    double reach;    /* the squared error that the witnesses' sum of squares could become */
} assessment;

static double sum_of_squares(const double *values, int64_t count) {
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += values[i] * values[i];
    return sum;
}

/* Of one channel, in a row of real parts and one of imaginary parts. */
static double square_of(const double *sketch, int64_t width, int64_t channel) {
    const double *real = sketch + channel * AWC_CHANNEL_SKETCH;
    return sum_of_squares(real, AWC_CHANNEL_SKETCH) +
           sum_of_squares(real + width, AWC_CHANNEL_SKETCH);
}

/* Only a Gaussian's is known beforehand. */
static double shape_at(const awc_maxwell *maxwell, double frequency) {
    double most = maxwell->sources ? BAND_EDGE : 1;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        most = fmax(most, awc_waveform_share(&source->waveform, frequency));
    return most * most;
}

static double top_frequency(const awc_spectrum *spectrum) {
    double top = spectrum->owner->emission.high;
    for (int64_t f = 0; f < spectrum->frequency_count; f++)
        top = fmax(top, spectrum->frequencies[f]);
    return top > 0 ? top : 1 / spectrum->owner->run.step;
}

/* A density of states is the part of a current's own field that is in phase with it. In the plane,
 * that is omega / 8, and the rest is about 1 / (2 omega spacing^2). */
static double counted_share(const awc_spectrum *spectrum) {
    const awc_axis *axis = spectrum->owner->model.axis;
    const bool reactive = spectrum->at_source && awc_component_field(spectrum->component) != AWC_U;
    double share = 1;
    for (int64_t f = 0; f < spectrum->frequency_count && reactive; f++)
        share = fmin(share, pow(spectrum->omegas[f], 2) * axis[0].spacing * axis[1].spacing / 4);
    return share * share;
}

static awc_status set_gauge(awc_algebra *algebra, awc_spectrum *spectrum, gauge *g) {
    const int64_t count = spectrum->frequency_count;
    g->spectrum = spectrum;
    AWC_TRY(awc_matrix_create(algebra, 2 * count, spectrum->sketch.samples.width, &g->sums));
    AWC_TRY(awc_matrix_create(algebra, 1, count, &g->shape));
    /* A pulse is no narrower than about half a wavelength. */
    g->length = fmax(awc_span_length(&spectrum->span), 0.5 / top_frequency(spectrum)) /
                (double)spectrum->points;
    awc_spectrum_flush(spectrum);
    double total = 0;
    for (int64_t f = 0; f < count; f++) {
        total += g->shape.at[f] = shape_at(spectrum->owner, spectrum->frequencies[f]);
        for (int64_t channel = 0; channel < spectrum->channels; channel++) {
            for (int64_t part = 0; part < 2; part++)
                awc_sketch(awc_spectrum_sums(spectrum, f, (int)channel) + part * spectrum->width,
                           spectrum->points,
                           awc_row(g->sums, 2 * f + part) + channel * AWC_CHANNEL_SKETCH,
                           AWC_CHANNEL_SKETCH);
            g->typical[channel] += square_of(awc_row(g->sums, 2 * f), g->sums.width, channel);
        }
    }
    g->counted = counted_share(spectrum);
    g->typical[0] *= g->counted / total;
    g->typical[1] /= total;
    algebra->work += AWC_SCALAR_WORK * 3 * (double)(awc_spectrum_rows(spectrum) * spectrum->points);
    return AWC_OK;
}

/* Ports are measured against the strongest port, as S-parameters are. A field whose square
 * integrates to U would give a line that it crosses a squared transform of U times its slowness
 * times the pulse's duration. */
static void share_scales(assessment *a) {
    const awc_maxwell *maxwell = a->maxwell;
    const double period = 1 / top_frequency(maxwell->spectra);
    const double duration = maxwell->sources ? maxwell->emission.duration / sqrt(2) : period;
    double strongest = pow(DARK * maxwell->run.peak_field * duration, 2) * period;
    double ports[2] = {strongest, strongest}, weakest = INFINITY;
    for (const gauge *g = a->gauges; g < a->gauges + a->count; g++) {
        strongest = fmax(strongest, g->typical[0] * g->length);
        for (int channel = 0; channel < 2 && g->spectrum->line_count; channel++)
            ports[channel] = fmax(ports[channel], g->typical[channel] * g->length);
    }
    for (gauge *g = a->gauges; g < a->gauges + a->count; g++) {
        for (int channel = 0; channel < 2; channel++) {
            const double least =
                g->spectrum->line_count ? ports[channel] : FAINT_FIELD * FAINT_FIELD * strongest;
            g->typical[channel] = fmax(g->typical[channel], least / g->length);
        }
        weakest = fmin(weakest, g->typical[0] * g->length);
    }
    a->duration = duration;
    a->reach = maxwell->ringdown->area * SLOWNESS * duration / fmax(weakest, 1e-200);
    a->noise = NOISE * awc_least_field(maxwell) * sqrt(a->reach * (double)maxwell->ringdown->count);
}

/* The error that a field at the witnesses could cause. */
static double stray_error(const assessment *a, awc_matrix field) {
    const double sum = sum_of_squares(field.at, field.rows * field.width);
    return sqrt(a->reach * sum / (double)field.rows);
}

/* What is not foretold may last as long as the field around it does. It then leaves at one
 * frequency, and not over the pulse's whole band. */
static double persistence(const assessment *a, int64_t rows) {
    const awc_history *history = &a->maxwell->ringdown->history;
    const awc_matrix seen = history->samples;
    const int64_t half = rows / 2;
    const double before = stray_error(a, awc_rows(seen, seen.rows - 2 * half, half)),
                 after = stray_error(a, awc_rows(seen, seen.rows - half, half));
    const double interval = (double)(half * history->spacing) * a->maxwell->run.step;
    const double decay_time = before > after ? interval / log(before / after) : INFINITY;
    return fmin(LINGERING, sqrt(1 + decay_time / a->duration));
}

/* The transform of a monitor's residual, up to a phase. */
static void transform_residual(awc_algebra *algebra, const awc_spectrum *spectrum, int64_t f,
                               awc_matrix residual, double (*phasors)[2], double *sums) {
    const double spacing = (double)spectrum->sketch.spacing;
    const double complex turn =
        cexp(I * (spectrum->omegas[f] * spacing * spectrum->owner->run.step));
    double complex phasor = spacing / (double)spectrum->every;
    for (int64_t n = 0; n < residual.rows; n++) {
        phasors[n][0] = creal(phasor);
        phasors[n][1] = cimag(phasor);
        phasor = awc_times(phasor, turn);
    }
    algebra->work += AWC_SCALAR_WORK * (8 * (double)residual.rows + 300);
    memset(sums, 0, 2 * (size_t)residual.width * sizeof *sums);
    awc_combine_rows(algebra, sums, residual, (const double(*)[2])phasors);
}

static double completed_square(const gauge *g, int64_t f, int channel, const double *tail) {
    const double complex phase = awc_tail_phase(g->spectrum, f, channel);
    const double *sums = awc_row(g->sums, 2 * f);
    const int64_t width = g->sums.width;
    double square = 0;
    for (int i = channel * AWC_CHANNEL_SKETCH; i < (channel + 1) * AWC_CHANNEL_SKETCH; i++)
        square += awc_squared(sums[i] + sums[width + i] * I +
                              awc_times(phase, tail[i] + tail[width + i] * I));
    return square;
}

/* One monitor under the trial fit and the whole one. */
typedef struct comparison {
    const gauge *gauge;
    awc_tail trial, whole;
    awc_matrix residual, phasors;
    const awc_poles *poles; /* of the whole fit */
} comparison;

/* Two resonances that a fit takes for one trade their light slowly. At a monitor that shows as a
 * residual in proportion to time, which goes on growing for as long as they last. This is the
 * transform of all that over the transform of the residual, which lies 1.5 of its lengths on. */
static double beat_gain(const comparison *c, int64_t f) {
    const awc_spectrum *spectrum = c->gauge->spectrum;
    const double turn = spectrum->omegas[f] * spectrum->owner->run.step,
                 steps = (double)(c->residual.rows * spectrum->sketch.spacing);
    double nearest = INFINITY;
    for (int j = 0; j < c->poles->count; j++) {
        const double complex rate = c->poles->rates[j];
        nearest = fmin(nearest, awc_squared(creal(rate) + I * (fabs(cimag(rate)) - turn)));
    }
    return fmax(1, 1 / (SAFETY * 1.5 * nearest * steps * steps));
}

static double error_at(awc_algebra *algebra, const comparison *c, int64_t f) {
    const gauge *g = c->gauge;
    const int64_t width = g->sums.width;
    double change[2 * PAIR], tail[2 * PAIR], missed[2 * PAIR], error = 0;
    awc_tail_sum(algebra, &c->trial, f, change);
    awc_tail_sum(algebra, &c->whole, f, tail);
    transform_residual(algebra, g->spectrum, f, c->residual, (double(*)[2])c->phasors.at, missed);
    for (int64_t i = 0; i < 2 * width; i++)
        change[i] -= tail[i];
    const double gain = beat_gain(c, f);
    for (int channel = 0; channel < g->spectrum->channels; channel++) {
        const double doubt = sqrt(square_of(change, width, channel)) +
                             gain * sqrt(square_of(missed, width, channel));
        const double scale = fmax(g->counted * completed_square(g, f, channel, tail),
                                  g->typical[channel] * g->shape.at[f]);
        const double share = doubt == 0 ? 0 : SAFETY * doubt / sqrt(scale);
        error = isnan(share) ? INFINITY : fmax(error, share);
    }
    return error;
}

static int64_t nearest_frequency(const awc_spectrum *spectrum, double complex rate) {
    const double omega = cimag(rate) / spectrum->owner->run.step;
    int64_t nearest = 0;
    double distance = INFINITY;
    for (int64_t f = 0; f < spectrum->frequency_count; f++)
        if (fabs(spectrum->omegas[f] - omega) < distance) {
            distance = fabs(spectrum->omegas[f] - omega);
            nearest = f;
        }
    return nearest;
}

/* Raises `error` to a monitor's, but stops once that is past `limit`. With `peaks` it looks only
 * next to the lasting poles, where a poor fit shows first. */
static awc_status judge_monitor(awc_algebra *algebra, const gauge *g, const awc_fit fits[2],
                                bool peaks, double limit, double *error) {
    const awc_spectrum *spectrum = g->spectrum;
    const awc_history *sketch = &spectrum->sketch;
    const awc_poles *poles = &fits[1].poles;
    if (peaks && spectrum->frequency_count < 4 * (int64_t)poles->count)
        return AWC_OK;
    comparison c = {.gauge = g, .poles = poles};
    AWC_TRY(awc_tail_prepare(algebra, fits, spectrum, sketch, &c.trial));
    AWC_TRY(awc_tail_prepare(algebra, fits + 1, spectrum, sketch, &c.whole));
    AWC_TRY(awc_fit_residual(algebra, fits, sketch, c.trial.amplitudes, fits->to, &c.residual));
    AWC_TRY(awc_matrix_create(algebra, 2, c.residual.rows, &c.phasors));
    for (int j = 0; peaks && j < poles->count && *error <= limit; j++)
        if (awc_squared(c.whole.next[j]) > 1e-2)
            *error =
                fmax(*error, error_at(algebra, &c, nearest_frequency(spectrum, poles->rates[j])));
    for (int64_t f = 0; !peaks && f < spectrum->frequency_count && *error <= limit; f++)
        *error = fmax(*error, error_at(algebra, &c, f));
    return AWC_OK;
}

static awc_status find_poles(const assessment *a, double tolerance, awc_fit *fit) {
    const awc_history *history = &a->maxwell->ringdown->history;
    int64_t first = 0;
    return awc_find_poles(
        a->algebra, awc_history_between(history, fit->from, fit->to, &first),
        (double)history->spacing,
        (awc_floors){pow(SILENCE * tolerance, 2) / a->reach, a->noise * a->noise / a->reach},
        &fit->poles);
}

/* Fits the last `rows` rows. An error past `limit` may be larger than it says. */
static awc_status judge_stretch(const assessment *a, int64_t rows, double tolerance, double limit,
                                awc_fit *fit, double *error) {
    const awc_history *history = &a->maxwell->ringdown->history;
    const int64_t end = history->latest + history->spacing, withheld = rows / 3;
    awc_fit trial = {.from = end - rows * history->spacing,
                     .to = end - withheld * history->spacing};
    awc_matrix amplitudes, residual;
    AWC_TRY(find_poles(a, tolerance, &trial));
    AWC_TRY(awc_fit_amplitudes(a->algebra, &trial, history, &amplitudes));
    /* What has left since is no threat. */
    AWC_TRY(awc_fit_residual(a->algebra, &trial, history, amplitudes,
                             end - (withheld / 8 + 4) * history->spacing, &residual));
    const double stray = stray_error(a, residual);
    *error = stray + (persistence(a, rows) - 1) * fmax(0, stray - a->noise);
    if (!(*error <= limit))
        return AWC_OK;
    fit->from = trial.from;
    fit->to = a->maxwell->run.steps + 1;
    AWC_TRY(find_poles(a, tolerance, fit));
    const awc_fit fits[2] = {trial, *fit};
    for (int64_t n = 0; n < 2 * a->count && *error <= limit; n++)
        AWC_TRY(
            judge_monitor(a->algebra, a->gauges + n % a->count, fits, n < a->count, limit, error));
    return AWC_OK;
}

/* How many of the witnesses' rows every monitor's history covers too. */
static int64_t usable_rows(const awc_maxwell *maxwell) {
    const awc_history *history = &maxwell->ringdown->history;
    int64_t from = awc_history_start(history);
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next) {
        const int64_t covered = awc_history_start(&spectrum->sketch) - spectrum->sketch.spacing + 1;
        from = covered > from ? covered : from;
    }
    const int64_t rows = awc_history_between(history, from, history->latest + 1, &from).rows;
    return rows < maxwell->ringdown->span ? rows : maxwell->ringdown->span;
}

/* A long stretch pins the poles down best, and a short one leaves transients behind soonest. */
static awc_status judge(assessment *a, double tolerance, double limit, awc_verdict *verdict) {
    awc_maxwell *maxwell = a->maxwell;
    const awc_matrix seen = maxwell->ringdown->history.samples;
    gauge *g = a->gauges;
    for (awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        AWC_TRY(set_gauge(&a->lasting, spectrum, g++));
    share_scales(a);
    const double left = stray_error(a, awc_rows(seen, seen.rows - LAST_ROWS, LAST_ROWS));
    verdict->final = maxwell->ops->is_still && maxwell->ops->is_still(maxwell->engine);
    verdict->error = verdict->final ? left : UNEXAMINED * left;
    for (int64_t rows = usable_rows(maxwell) * 3 / 4;
         rows >= LEAST_ROWS && verdict->error > tolerance; rows = rows / 2) {
        awc_fit fit;
        double error = INFINITY;
        AWC_TRY(judge_stretch(a, rows, tolerance, limit, &fit, &error));
        awc_algebra_clear(a->algebra);
        if (error <= limit && error < verdict->error) {
            verdict->fit = fit;
            verdict->error = error;
        }
    }
    return AWC_OK;
}

awc_status awc_judge_ringdown(awc_algebra *algebra, awc_maxwell *maxwell, double tolerance,
                              double limit, awc_verdict *verdict) {
    *verdict = (awc_verdict){.error = INFINITY};
    if (usable_rows(maxwell) < LAST_ROWS)
        return AWC_OK;
    assessment a = {
        .maxwell = maxwell, .lasting = {.context = algebra->context}, .algebra = algebra};
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        a.count++;
    a.gauges = awc_alloc(algebra->context, a.count, sizeof *a.gauges);
    const awc_status status = a.gauges ? judge(&a, tolerance, limit, verdict) : AWC_ERROR_MEMORY;
    algebra->work += a.lasting.work;
    awc_algebra_clear(&a.lasting);
    awc_algebra_clear(algebra);
    awc_free(algebra->context, a.gauges);
    return status;
}
