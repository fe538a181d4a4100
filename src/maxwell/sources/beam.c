/* A Gaussian beam: the sum of plane waves at the angles phi from its axis, with the amplitudes
 * exp(-(k waist sin(phi) / 2)^2) cos(phi). It jumps from nothing at its line, as a mode does. */
#include "awc/radiation.h"
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/medium.h"
#include "maxwell/sources/host.h"
#include "maxwell/sources/synthesis.h"

/* Plane waves are left out once the root of their exponent passes this. */
static const double WIDEST = 4.5;
/* The share of its largest field that a beam may have at an open end of its line. */
static const double MOST_AT_END = 1e-2;
/* The most radians of phase between a line and its focus. */
static const double FARTHEST = 1e5;

typedef struct beam {
    const awc_source *source;
    awc_host host;
    double reach; /* from the focus to the line's farther end */
    int64_t nodes;
    double (*positions)[2];
} beam;

awc_status awc_maxwell_add_gaussian_beam(awc_maxwell *maxwell, double x0, double z0, double x1,
                                         double z1, double focus_x, double focus_z, double angle,
                                         double waist, awc_source **source) {
    AWC_HOLD_TRAPS;
    const awc_span line = {{{x0, z0}, {x1, z1}}};
    double normal[2];
    AWC_TRY(awc_check_line(&line));
    AWC_REQUIRE_FINITE(focus_x);
    AWC_REQUIRE_FINITE(focus_z);
    AWC_REQUIRE_FINITE(angle);
    AWC_REQUIRE(waist > 0 && waist <= 1e100, "waist is %g; it must be above 0 and at most 1e100",
                waist);
    awc_span_normal(&line, normal);
    AWC_REQUIRE(normal[0] * cos(angle) + normal[1] * sin(angle) > 1e-8,
                "angle is %g, but the line faces %g; the beam must leave by that side, so swap the "
                "line's ends",
                angle, atan2(normal[1], normal[0]));
    return awc_source_add(maxwell,
                          (awc_source){.kind = AWC_SOURCE_BEAM,
                                       .span = line,
                                       .angle = angle,
                                       .focus = {focus_x, focus_z},
                                       .waist = waist},
                          NULL, source);
}

/* Adds u, and the part of -p along the line's normal, at the nodes. */
static void trace(const beam *b, double omega, double complex *u, double complex *v) {
    const awc_source *source = b->source;
    const double index = awc_host_index(&source->owner->model, &b->host, omega);
    if (index == 0)
        return;
    const double k = omega * index, half = k * source->waist / 2,
                 widest = asin(fmin(1, WIDEST / half)),
                 admittance = source->owner->model.te ? 1 / index : index;
    const int waves = 128 + (int)(2 * k * b->reach * widest);
    double normal[2], first[2], second[2], total = 0;
    awc_span_normal(&source->span, normal);
    awc_span_along(&source->span, 0.5 / (double)b->nodes, first);
    awc_span_along(&source->span, 1.5 / (double)b->nodes, second);
    for (int n = 0; n < waves; n++) {
        const double phi = widest * ((2.0 * n + 1) / waves - 1),
                     amplitude = exp(-pow(half * sin(phi), 2)) * cos(phi),
                     way[2] = {cos(source->angle + phi), sin(source->angle + phi)};
        double path = b->reach, step = 0, facing = 0;
        for (int a = 0; a < 2; a++) {
            path += way[a] * (first[a] - source->focus[a]);
            step += way[a] * (second[a] - first[a]);
            facing += way[a] * normal[a];
        }
        total += amplitude;
        const double complex turn = cexp(I * (k * step));
        double complex wave = amplitude * cexp(I * (k * path));
        for (int64_t i = 0; i < b->nodes && facing > 0; i++, wave *= turn) {
            u[i] += wave;
            v[i] += admittance * facing * wave;
        }
    }
    for (int64_t i = 0; i < b->nodes; i++) {
        u[i] /= total;
        v[i] /= total;
    }
}

static void review_ends(const beam *b, const double complex *u) {
    const awc_model *model = &b->source->owner->model;
    double most = 0;
    for (int64_t i = 0; i < b->nodes; i++)
        most = fmax(most, cabs(u[i]));
    for (int end = 0; end < 2; end++) {
        const double *point = b->source->span.at[end], left = cabs(u[end * (b->nodes - 1)]);
        if (left > MOST_AT_END * most && !awc_is_on_closed_side(model, point))
            awc_warn(model, AWC_WARNING_MODE_TRUNCATED,
                     "a Gaussian beam's line ends at (%g, %g) in %.1e of its largest field, and "
                     "diffracts there; lengthen the line",
                     point[0], point[1], left / most);
    }
}

static awc_status add_panels(awc_source *source, const void *data) {
    const beam *b = data;
    const awc_model *model = &source->owner->model;
    const awc_synthesis *synthesis = source->synthesis;
    const int64_t size = synthesis->count * b->nodes;
    const double length = awc_span_length(&source->span) / (double)b->nodes;
    const double(*positions)[2] = (const double(*)[2])b->positions;
    AWC_TRY(awc_model_check_memory(model, 32 * (double)size));
    double complex *u = awc_alloc(&model->context, 2 * size, sizeof *u);
    if (!u)
        return AWC_ERROR_MEMORY;
    for (int64_t m = 0; m < synthesis->count; m++) {
        trace(b, awc_harmonic_omega(source, m), u + m * b->nodes, u + size + m * b->nodes);
        if (fabs(synthesis->first + (double)m * synthesis->spacing - source->waveform.omega) <=
            0.51 * synthesis->spacing)
            review_ends(b, u + m * b->nodes);
    }
    double normal[2];
    awc_span_normal(&source->span, normal);
    awc_status status =
        awc_synthesis_add_currents(source, AWC_U, b->nodes, positions, length, u + size);
    for (int a = 0; a < 2 && status == AWC_OK; a++)
        status = awc_synthesis_add_currents(source, AWC_PX + a, b->nodes, positions,
                                            -normal[a] * length, u);
    awc_free(&model->context, u);
    return status;
}

static awc_status find_host(const awc_source *source, awc_host *host) {
    static const char what[] = "a Gaussian beam's line";
    const double frequency = source->waveform.frequency;
    double middle[2], permittivity = 1;
    awc_span_along(&source->span, 0.5, middle);
    AWC_TRY(awc_lossless_permittivity(source->owner, what, middle, frequency, &permittivity));
    AWC_TRY(awc_check_line_medium(source->owner, what, &source->span, frequency, permittivity));
    return awc_host_find(source, what, middle, host);
}

awc_status awc_beam_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    beam b = {.source = source};
    awc_span cells;
    AWC_TRY(awc_locate_span(model, "a source", &source->span, &cells));
    AWC_TRY(find_host(source, &b.host));
    const double index = awc_host_index(model, &b.host, 2 * AWC_PI * source->waveform.frequency);
    for (int end = 0; end < 2; end++)
        b.reach = fmax(b.reach, hypot(source->span.at[end][0] - source->focus[0],
                                      source->span.at[end][1] - source->focus[1]));
    if (source->waveform.omega * index * b.reach > FARTHEST)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "a Gaussian beam's focus is %g from its line's end; the limit is %g",
                        b.reach, FARTHEST / (source->waveform.omega * index));
    b.nodes = 2 + 2 * (int64_t)awc_span_length(&cells);
    b.positions = awc_alloc(&model->context, b.nodes, sizeof *b.positions);
    if (!b.positions)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < b.nodes; i++)
        awc_span_along(&cells, ((double)i + 0.5) / (double)b.nodes, b.positions[i]);
    const awc_status status =
        awc_synthesis_start_series(source, "a Gaussian beam", 2 * index * b.reach, add_panels, &b);
    awc_free(&model->context, b.positions);
    return status;
}
