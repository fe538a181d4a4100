/* A cross-section as a stack of films, and its modes as callers want them. */
#include "analysis/mode.h"
#include "core/traps.h"

#include "analysis/stack.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/section.h"

#include <math.h>

/* A profile is cut into at least this many steps across a section, and more if it is long. */
enum { LEAST_STEPS = 128, MOST_STEPS = 1 << 16, STEPS_PER_RADIAN = 2 };

typedef struct mode_problem {
    awc_context context;
    awc_section section;
    awc_stack stack;
    int64_t capacity;
    bool te;
    double omega;
    double n_eff, scale;
} mode_problem;

/* The real part of epsilon at a distance along a stretch. */
static awc_status permittivity_at(const mode_problem *problem, const awc_stretch *stretch,
                                  double distance, double *value) {
    const awc_geometry *geometry = problem->section.geometry;
    double point[2];
    awc_section_point(&problem->section, distance, point);
    AWC_TRY(awc_shape_sample(geometry, stretch->shape, point, value));
    *value += creal(awc_medium_response(geometry, &stretch->shape->medium, problem->omega));
    if (!isfinite(*value) || (problem->te && *value == 0))
        return AWC_FAIL(
            AWC_ERROR_NUMERIC,
            "the permittivity is %g at (%g, %g) and frequency %g; a mode needs it finite "
            "and, in TE, not 0",
            *value, point[0], point[1], problem->omega / (2 * AWC_PI));
    return AWC_OK;
}

static awc_status add_film(mode_problem *problem, double start, double permittivity) {
    awc_stack *stack = &problem->stack;
    AWC_TRY(awc_reserve(&problem->context, &stack->films, &problem->capacity, stack->count + 2,
                        sizeof *stack->films));
    stack->films[stack->count++] = (awc_film){.start = problem->omega * start,
                                              .permittivity = permittivity,
                                              .mass = problem->te ? permittivity : 1};
    return AWC_OK;
}

/* Two films a step, mixed from its Gauss points as in the fourth-order commutator-free Magnus
 * method. */
static awc_status add_graded_films(mode_problem *problem, const awc_stretch *stretch) {
    const double length = stretch->end - stretch->start;
    const double wanted =
        awc_greater(STEPS_PER_RADIAN * problem->omega, LEAST_STEPS / problem->section.length);
    const int steps = (int)awc_clamp(ceil(wanted * length), LEAST_STEPS / 2.0, MOST_STEPS);
    const double step = length / steps;
    for (int i = 0; i < steps; i++) {
        const double middle = stretch->start + (i + 0.5) * step;
        double before = 0;
        double after = 0;
        AWC_TRY(permittivity_at(problem, stretch, middle - step / sqrt(12), &before));
        AWC_TRY(permittivity_at(problem, stretch, middle + step / sqrt(12), &after));
        const double mean = 0.5 * (before + after);
        const double tilt = awc_clamp((after - before) / sqrt(3), -0.9 * mean, 0.9 * mean);
        AWC_TRY(add_film(problem, middle - 0.5 * step, mean - tilt));
        AWC_TRY(add_film(problem, middle, mean + tilt));
    }
    return AWC_OK;
}

static awc_status build_stack(mode_problem *problem) {
    const awc_section *section = &problem->section;
    for (int64_t i = 0; i < section->count; i++) {
        const awc_stretch *stretch = &section->stretches[i];
        if (stretch->shape->medium.profile) {
            AWC_TRY(add_graded_films(problem, stretch));
            continue;
        }
        double value = 0;
        AWC_TRY(permittivity_at(problem, stretch, stretch->sample, &value));
        AWC_TRY(add_film(problem, stretch->start, value));
    }
    problem->stack.films[problem->stack.count].start = problem->omega * section->length;
    return AWC_OK;
}

static awc_status solve(mode_problem *problem, const awc_geometry *geometry, const double from[2],
                        const double to[2], int mode) {
    const double frequency = problem->omega / (2 * AWC_PI);
    AWC_REQUIRE_POSITIVE(frequency);
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    AWC_TRY(awc_section_cut(&problem->context, geometry, from, to, &problem->section));
    const double wavelengths = frequency * problem->section.length;
    AWC_REQUIRE(wavelengths >= 1e-9 && wavelengths <= 1e9,
                "frequency is %g, so the cross-section is %g wavelengths long; it must be from "
                "1e-9 to 1e9",
                frequency, wavelengths);
    AWC_TRY(build_stack(problem));
    AWC_REQUIRE(awc_stack_find_mode(&problem->stack, mode),
                "%s mode %d is not guided between (%g, %g) and (%g, %g) at frequency %g; the "
                "cross-section must span a core that is wide enough, and end in its cladding",
                problem->te ? "TE" : "TM", mode, from[0], from[1], to[0], to[1], frequency);
    problem->n_eff = sqrt(problem->stack.index_squared);
    const double power = problem->n_eff * awc_stack_trace(&problem->stack) / problem->omega;
    if (!(power > 0 && isfinite(power)))
        return AWC_FAIL(AWC_ERROR_NUMERIC, "mode %d carries no power forwards at frequency %g",
                        mode, frequency);
    problem->scale = 1 / sqrt(power);
    return AWC_OK;
}

/* Films and stretches are searched from where the position before was found. */
typedef struct cursor {
    int64_t film, stretch;
} cursor;

static double field_at(const mode_problem *problem, double position, cursor *at) {
    const awc_stack *stack = &problem->stack;
    const double s = problem->omega * position;
    while (at->film + 1 < stack->count && stack->films[at->film + 1].start <= s)
        at->film++;
    return problem->scale * awc_stack_field(stack, at->film, s);
}

/* In a profile the films' steps would show in v, so the profile itself is used. */
static double mass_at(const mode_problem *problem, double position, cursor *at) {
    const awc_section *section = &problem->section;
    while (at->stretch + 1 < section->count && section->stretches[at->stretch].end <= position)
        at->stretch++;
    const awc_shape *shape = section->stretches[at->stretch].shape;
    if (!problem->te || !shape->medium.profile)
        return problem->stack.films[at->film].mass;
    double point[2];
    awc_section_point(section, awc_clamp(position, 0, section->length), point);
    return awc_shape_permittivity(section->geometry, shape, point);
}

static void release(mode_problem *problem) {
    awc_free(&problem->context, problem->stack.films);
    awc_free(&problem->context, problem->section.stretches);
}

awc_status awc_mode_profile(const awc_context *context, const awc_geometry *geometry, bool te,
                            const double from[2], const double to[2], double omega, int mode,
                            int64_t count, const double *positions, double *u, double *v,
                            double *n_eff) {
    mode_problem problem = {.context = awc_context_resolve(context), .te = te, .omega = omega};
    const awc_status status = solve(&problem, geometry, from, to, mode);
    cursor at = {0};
    for (int64_t i = 0; i < count && status == AWC_OK; i++) {
        const double position =
            positions ? positions[i] : problem.section.length * (double)i / (double)(count - 1);
        u[i] = field_at(&problem, position, &at);
        if (v)
            v[i] = problem.n_eff * u[i] / mass_at(&problem, position, &at);
    }
    if (status == AWC_OK)
        *n_eff = problem.n_eff;
    release(&problem);
    return status;
}

awc_status awc_mode_solve(const awc_context *context, const awc_geometry *geometry,
                          awc_polarization polarization, double x0, double z0, double x1, double z1,
                          double frequency, int mode, double *n_eff, double *profile,
                          int64_t count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(n_eff);
    AWC_REQUIRE_RANGE(polarization, AWC_TM, AWC_TE);
    AWC_REQUIRE(profile ? count >= 2 : count == 0,
                "count is %" PRId64 "; it must be at least 2 with a profile, and 0 without", count);
    return awc_mode_profile(context, geometry, polarization == AWC_TE, (double[]){x0, z0},
                            (double[]){x1, z1}, 2 * AWC_PI * frequency, mode, count, NULL, profile,
                            NULL, n_eff);
}

static awc_status list_borders(const awc_context *context, const awc_section *section,
                               double **positions, int64_t *count) {
    double *borders = awc_alloc(context, section->count - 1, sizeof *borders);
    if (!borders)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i + 1 < section->count; i++)
        borders[i] = section->stretches[i].end;
    *positions = borders;
    *count = section->count - 1;
    return AWC_OK;
}

awc_status awc_mode_interfaces(const awc_context *context, const awc_geometry *geometry,
                               const double from[2], const double to[2], double **positions,
                               int64_t *count) {
    const awc_context own = awc_context_resolve(context);
    awc_section section;
    awc_status status = awc_section_cut(&own, geometry, from, to, &section);
    if (status == AWC_OK)
        status = list_borders(&own, &section, positions, count);
    awc_free(&own, section.stretches);
    return status;
}
