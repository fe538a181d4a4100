/* A current with a given profile. Each grid point gets the profile's integral against the function
 * that interpolates from that point, one axis after the other. */
#include "awc/radiation.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/sources/synthesis.h"
#include "wavelet/filters.h"

/* The share of a pulse's spectrum that may come from negative frequencies. */
static const double MOST_MIRRORED = 1e-3;

awc_status awc_maxwell_add_profile_source(awc_maxwell *maxwell, awc_component component, double x0,
                                          double z0, double x1, double z1, const double *profile,
                                          int64_t nx, int64_t nz, awc_source **source) {
    AWC_HOLD_TRAPS;
    awc_source described = {.kind = AWC_SOURCE_PROFILE,
                            .component = component,
                            .span = {{{x0, z0}, {x1, z1}}},
                            .samples = {nx, nz}};
    AWC_REQUIRE_RANGE(component, AWC_EX, AWC_HZ);
    AWC_REQUIRE_POINTER(profile);
    AWC_TRY(awc_check_box(&described.span, true));
    AWC_TRY(awc_check_strides(nx, nz, 1, 1));
    for (int a = 0; a < 2; a++)
        AWC_REQUIRE(described.samples[a] == 1 || described.span.at[1][a] > described.span.at[0][a],
                    "n%c is %" PRId64 ", but the box has no extent along %c; it must be 1", "xz"[a],
                    described.samples[a], "xz"[a]);
    for (int64_t i = 0; i < 2 * nx * nz; i++) {
        AWC_REQUIRE(isfinite(profile[i]), "profile[%" PRId64 "] is %g; it must be finite", i,
                    profile[i]);
        described.largest = fmax(described.largest, fabs(profile[i]));
    }
    return awc_source_add(maxwell, described, profile, source);
}

/* The samples along one axis, and the grid points that they reach. Lengths are in finest cells. */
typedef struct projection {
    int order;
    double from, to, spacing;
    int64_t samples;
    double first; /* point */
    int64_t points;
} projection;

static projection plan(const awc_source *source, const awc_span *cells, int a) {
    const awc_model *model = &source->owner->model;
    projection p = {model->order,
                    cells->at[0][a],
                    cells->at[1][a],
                    model->axis[a].spacing,
                    source->samples[a],
                    cells->at[0][a],
                    1};
    if (source->span.at[1][a] > source->span.at[0][a]) {
        p.first = floor(p.from) - p.order + 1;
        p.points = (int64_t)(floor(p.to) - p.first) + p.order + 1;
    }
    return p;
}

/* Adds the integral from `from` to `to`, within one cell and past sample `left`. */
static void add_piece(const projection *p, int64_t left, double from, double to, int64_t rows,
                      const double complex *in, double complex *out) {
    static const double nodes[3] = {0.1127016653792583, 0.5, 0.8872983346207417};
    const int64_t right = left + (p->samples > 1);
    for (int n = 0; n < 3; n++) {
        const double at = from + nodes[n] * (to - from),
                     length = (n == 1 ? 8.0 : 5.0) / 18 * (to - from) * p->spacing,
                     share = (at - p->from) / (p->to - p->from) * (double)(p->samples - 1) -
                             (double)left;
        double weights[2 * AWC_MAX_ORDER];
        int64_t first = 0;
        const int taps = awc_interpolation_weights(p->order, at, &first, weights);
        for (int64_t row = 0; row < rows; row++) {
            const double complex value = length * ((1 - share) * in[row * p->samples + left] +
                                                   share * in[row * p->samples + right]);
            for (int t = 0; t < taps; t++)
                out[(first - (int64_t)p->first + t) * rows + row] += weights[t] * value;
        }
    }
}

/* From in[row][sample] to out[point][row]. */
static void project(const projection *p, int64_t rows, const double complex *in,
                    double complex *out) {
    const int64_t intervals = p->samples > 1 ? p->samples - 1 : 1;
    for (int64_t row = 0; row < rows && p->points == 1; row++)
        out[row] = in[row];
    for (int64_t i = 0; i < intervals && p->points > 1; i++) {
        const double width = (p->to - p->from) / (double)intervals,
                     end = fmin(p->to, p->from + (double)(i + 1) * width);
        double from = p->from + (double)i * width;
        while (from < end) {
            const double to = fmin(end, floor(from) + 1);
            add_piece(p, i, from, to, rows, in, out);
            from = to;
        }
    }
}

static awc_status add_panels(awc_source *source, const void *cells) {
    const awc_model *model = &source->owner->model;
    const projection x = plan(source, cells, 0), z = plan(source, cells, 1);
    AWC_TRY(awc_model_check_memory(model, 32 * (double)x.points * (double)(z.points + z.samples)));
    const int64_t count = x.points * z.points;
    double complex *strengths =
        awc_alloc(&model->context, count + x.points * z.samples, sizeof *strengths);
    double(*positions)[2] = awc_alloc(&model->context, count, sizeof *positions);
    awc_status status = AWC_ERROR_MEMORY;
    if (strengths && positions) {
        project(&x, z.samples, source->profile, strengths + count);
        project(&z, x.points, strengths + count, strengths);
        for (int64_t n = 0; n < count; n++) {
            const int64_t row = n / x.points;
            positions[n][0] = x.first + (double)(n % x.points);
            positions[n][1] = z.first + (double)row;
        }
        status = awc_synthesis_add_currents(source, awc_component_field(source->component), count,
                                            (const double(*)[2])positions,
                                            -awc_component_sign(source->component), strengths);
    }
    awc_free(&model->context, strengths);
    awc_free(&model->context, positions);
    return status;
}

/* In real fields, a complex profile acts through the waveform's complex carrier. */
static awc_status check_carrier(const awc_source *source) {
    const awc_waveform *waveform = &source->waveform;
    AWC_REQUIRE(waveform->shape != AWC_WAVEFORM_CALLBACK,
                "a source's profile is complex, but its callback waveform has no carrier to "
                "shift; use a Gaussian or continuous one, or a source for each part");
    const double half = waveform->frequency / 2, mirrored = -awc_waveform_share(waveform, -half) /
                                                            awc_waveform_share(waveform, half);
    if (mirrored > MOST_MIRRORED)
        awc_warn(
            &source->owner->model, AWC_WARNING_SHORT_PULSE,
            "a pulse is so short that, at the frequency %g, %.1e of it has the conjugate of its "
            "source's profile; narrow its band",
            half, mirrored);
    return AWC_OK;
}

awc_status awc_profile_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    awc_span cells;
    bool real = true;
    AWC_TRY(awc_locate_span(model, "a source", &source->span, &cells));
    AWC_TRY(awc_check_component(model, source->component));
    for (int64_t i = 0; i < source->samples[0] * source->samples[1]; i++)
        real &= cimag(source->profile[i]) == 0;
    if (!real && awc_model_parts(model) == 1)
        AWC_TRY(check_carrier(source));
    return awc_synthesis_start(source, add_panels, &cells);
}
