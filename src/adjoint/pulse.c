/* One pulse that has the wanted transforms at all frequencies.
 *
 * Each frequency has the signal d/dt [cos^6(pi t / T) exp(-i omega t)], with t counted from the
 * pulse's middle, and the derivative leaves no charge behind. The signals' spectra overlap, so the
 * coefficients solve a linear system, and T can be far below the time that tells the frequencies
 * apart. A shorter pulse is stronger between and beside them, and must decay further. T is chosen
 * to make the whole run shortest. */
#include "adjoint/currents.h"
#include "core/memory.h"
#include "maxwell/sources/synthesis.h"

#include <string.h>

/* The largest misfit of a transform, times its importance. */
static const double MISFIT = 2e-5;
/* Keeps the system definite where frequencies nearly coincide. */
static const double DAMPING = 1e-11;
/* The largest gain in double and in single precision, whose noise it amplifies. */
static const double MOST_GAIN[2] = {1e3, 10};
/* The window's length over the duration, as in awc_emission, of a Gaussian with the same band. */
static const double WINDOW_PER_DURATION = 3.07;
static const double LENGTHENING = 1.2;
enum { MOST_TRIALS = 80 };

static double sinc(double x) {
    return x == 0 ? 1 : sin(AWC_PI * x) / (AWC_PI * x);
}

/* The window's transform over that at 0, which is 5 T / 16, at x cycles per T. */
static double window_spectrum(double x) {
    static const double terms[4] = {1, 0.75, 0.3, 0.05};
    double sum = sinc(x);
    for (int n = 1; n < 4; n++)
        sum += terms[n] * (sinc(x - n) + sinc(x + n));
    return sum;
}

static double damping_of(const awc_currents *currents, int64_t m) {
    return DAMPING / fmax(currents->importance[m] * currents->importance[m], DAMPING);
}

/* The Cholesky factor of the system. A real signal also has the image of its spectrum at -omega,
 * which counts with the sign `image`. */
static void factor(const awc_currents *currents, double duration, double image, double *lower) {
    const int64_t count = currents->count;
    const double *omegas = currents->omegas, cycles = duration / (2 * AWC_PI);
    for (int64_t m = 0; m < count; m++)
        for (int64_t n = 0; n <= m; n++) {
            double sum = window_spectrum((omegas[m] - omegas[n]) * cycles) +
                         image * window_spectrum((omegas[m] + omegas[n]) * cycles);
            for (int64_t j = 0; j < n; j++)
                sum -= lower[m * count + j] * lower[n * count + j];
            lower[m * count + n] =
                n < m ? sum / lower[n * count + n] : sqrt(fmax(sum, 0) + damping_of(currents, m));
        }
}

/* Eliminates row n from row m, or with n = m divides that, for the real or the imaginary parts. */
static void eliminate(double *parts, int64_t points, int64_t m, int64_t n, double entry) {
    double *to = parts + 2 * m * points;
    const double *from = parts + 2 * n * points;
    for (int64_t i = 0; i < 2 * points; i += 2)
        to[i] = m == n ? to[i] / entry : to[i] - entry * from[i];
}

static double square_of_row(const double *parts, int64_t points, int64_t m) {
    double sum = 0;
    for (int64_t i = 2 * m * points; i < 2 * (m + 1) * points; i += 2)
        sum += parts[i] * parts[i];
    return sum;
}

/* Finds the coefficients for a duration. Returns the gain, or INFINITY if they do not fit. */
static double solve(const awc_currents *currents, bool real, double duration, double *lower,
                    double complex *coefficients) {
    const int64_t count = currents->count, points = currents->first[AWC_FIELDS];
    double energy = 0, misfit = 0;
    memcpy(coefficients, currents->strengths, (size_t)(count * points) * sizeof *coefficients);
    for (int part = 0; part < 2; part++) {
        double *parts = (double *)coefficients + part;
        factor(currents, duration, real * (1 - 2 * part), lower);
        for (int64_t m = 0; m < count; m++) {
            for (int64_t n = 0; n <= m; n++)
                eliminate(parts, points, m, n, lower[m * count + n]);
            energy += square_of_row(parts, points, m);
        }
        for (int64_t m = count - 1; m >= 0; m--) {
            for (int64_t n = count - 1; n >= m; n--)
                eliminate(parts, points, m, n, lower[n * count + m]);
            misfit = fmax(misfit, currents->importance[m] * damping_of(currents, m) *
                                      sqrt(square_of_row(parts, points, m)));
        }
    }
    return misfit <= MISFIT && isfinite(energy) ? sqrt(fmax(1, energy)) : INFINITY;
}

/* The forward run shows how long the field takes to fall by a factor. */
static awc_adjoint_pulse choose(const awc_maxwell *maxwell, double fraction,
                                const awc_currents *currents, double *lower,
                                double complex *coefficients) {
    const bool real = awc_model_parts(&maxwell->model) == 1;
    const double decay_time = 2 * (maxwell->run.time - awc_sources_end(maxwell)) / -log(fraction),
                 most = MOST_GAIN[maxwell->model.single] * sqrt((double)currents->count);
    awc_adjoint_pulse best = {0, INFINITY};
    double duration = fmax(
               WINDOW_PER_DURATION * maxwell->emission.duration,
               fmax(3 / currents->frequencies[0], 6 / currents->frequencies[currents->count - 1])),
           shortest = INFINITY;
    for (int trial = 0; trial < MOST_TRIALS && duration < shortest; trial++) {
        const double gain = solve(currents, real, duration, lower, coefficients);
        if (gain <= most && duration + decay_time * log(gain) < shortest) {
            shortest = duration + decay_time * log(gain);
            best = (awc_adjoint_pulse){duration, gain};
        }
        duration *= LENGTHENING;
    }
    if (best.duration > 0)
        (void)solve(currents, real, best.duration, lower, coefficients);
    return best;
}

awc_status awc_pulse_fit(const awc_maxwell *maxwell, double fraction, awc_currents *currents,
                         awc_adjoint_pulse *pulse) {
    const awc_context *context = &maxwell->model.context;
    const int64_t count = currents->count;
    double *lower = awc_alloc(context, count * count, sizeof *lower);
    double complex *coefficients =
        lower ? awc_alloc(context, count * currents->first[AWC_FIELDS], sizeof *coefficients)
              : NULL;
    if (coefficients)
        *pulse = choose(maxwell, fraction, currents, lower, coefficients);
    awc_free(context, lower);
    if (!coefficients)
        return AWC_ERROR_MEMORY;
    awc_free(context, currents->strengths);
    currents->strengths = coefficients;
    if (pulse->duration == 0)
        return AWC_FAIL(AWC_ERROR_NUMERIC, "no pulse has the derivatives at all frequencies; keep "
                                           "those further apart, and the derivatives finite");
    /* The real part of a signal has half of its transform. */
    const double area = 5.0 / 32 * pulse->duration * awc_model_parts(&maxwell->model);
    for (int64_t m = 0; m < count; m++)
        currents->scales[m] /=
            -I * currents->omegas[m] * area * cexp(I * currents->omegas[m] * pulse->duration / 2);
    return AWC_OK;
}

static void set_signals(const awc_source *source, double time) {
    const awc_synthesis *synthesis = source->synthesis;
    const double *omegas = synthesis->signal_data;
    const double rate = AWC_PI / source->end, from_middle = time - source->end / 2,
                 c = time < source->end ? cos(rate * from_middle) : 0, fifth = c * c * c * c * c,
                 slope = -6 * rate * sin(rate * from_middle) * fifth;
    for (int64_t m = 0; m < synthesis->count; m++)
        synthesis->signals[m] =
            (slope - omegas[m] * c * fifth * I) * cexp(-omegas[m] * from_middle * I);
}

static awc_status add_panels(awc_source *source, const void *data) {
    const awc_currents *currents = data;
    const awc_context *context = &source->owner->model.context;
    const int64_t points = currents->first[AWC_FIELDS];
    double complex *own = awc_alloc(context, currents->count * points, sizeof *own);
    awc_status status = own ? AWC_OK : AWC_ERROR_MEMORY;
    for (int field = 0; field < AWC_FIELDS && status == AWC_OK; field++) {
        const int64_t first = currents->first[field], count = currents->first[field + 1] - first;
        for (int64_t m = 0; m < currents->count; m++)
            memcpy(own + m * count, currents->strengths + m * points + first,
                   (size_t)count * sizeof *own);
        status = awc_synthesis_add_currents(
            source, field, count, (const double(*)[2])currents->positions + first, 1, own);
    }
    awc_free(context, own);
    return status;
}

awc_status awc_pulse_start(awc_maxwell *adjoint, const awc_currents *currents, double duration) {
    awc_model *model = &adjoint->model;
    awc_source *source = NULL;
    /* Monitors take their sampling rate from a waveform, and this one spans our side lobes too. */
    const awc_waveform like = {.shape = AWC_WAVEFORM_GAUSSIAN,
                               .frequency = currents->frequencies[currents->count - 1],
                               .omega = currents->omegas[currents->count - 1],
                               .duration = duration / 2};
    AWC_TRY(
        awc_source_add(adjoint, (awc_source){.waveform = like, .end = duration}, NULL, &source));
    source->drives = model->drives =
        awc_alloc(&model->context, awc_source_drives(source), sizeof *model->drives);
    if (!model->drives)
        return AWC_ERROR_MEMORY;
    model->drive_count = awc_source_drives(source);
    for (int field = 0; field < model->drive_count; field++)
        model->drives[field] =
            (awc_drive){.field = field % AWC_FIELDS, .imaginary = field >= AWC_IMAGINARY};
    model->driven_field = like.omega / model->axis[0].spacing;
    return awc_synthesis_build(source,
                               (awc_synthesis){.count = currents->count,
                                               .set_signals = set_signals,
                                               .signal_data = currents->omegas},
                               add_panels, currents);
}
