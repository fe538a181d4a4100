/* A cross-section as a stack of films, and its modes as callers want them. */
#include "analysis/mode.h"

#include "analysis/stack.h"
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "geometry/conductors.h"
#include "geometry/section.h"

#include <math.h>

/* A profile is cut into at least this many steps across a section, and more if it is long. */
enum { LEAST_STEPS = 128, MOST_STEPS = 1 << 16, STEPS_PER_RADIAN = 2 };

/* A conductivity of this many times omega is taken as perfect. */
static const double GOOD_CONDUCTOR = 1e3;
/* The permittivity that stands for it. */
static const double WALL = -1e28;

struct awc_mode_solver {
    awc_context context;
    awc_section section;
    awc_stack stack;
    int64_t capacity;
    bool te;
    awc_mode_end ends[2];
    double to[2];
    double omega;
    double n_eff, scale;
};

/* The real part of epsilon at a distance along a stretch. */
static awc_status permittivity_at(const awc_mode_solver *solver, const awc_stretch *stretch,
                                  double distance, double *value) {
    const awc_geometry *geometry = solver->section.geometry;
    double point[2];
    awc_section_point(&solver->section, distance, point);
    AWC_TRY(awc_shape_sample(geometry, stretch->shape, point, value));
    *value += creal(awc_medium_response(geometry, &stretch->shape->medium, solver->omega));
    if (!isfinite(*value) || (solver->te && *value == 0))
        return AWC_FAIL(
            AWC_ERROR_NUMERIC,
            "the permittivity is %g at (%g, %g) and frequency %g; a mode needs it finite "
            "and, in TE, not 0",
            *value, point[0], point[1], solver->omega / (2 * AWC_PI));
    return AWC_OK;
}

static awc_status add_film(awc_mode_solver *solver, double start, double permittivity) {
    awc_stack *stack = &solver->stack;
    AWC_TRY(awc_reserve(&solver->context, &stack->films, &solver->capacity, stack->count + 2,
                        sizeof *stack->films));
    stack->films[stack->count++] = (awc_film){.start = solver->omega * start,
                                              .permittivity = permittivity,
                                              .mass = solver->te ? permittivity : 1};
    return AWC_OK;
}

/* Two films a step, mixed from its Gauss points as in the fourth-order commutator-free Magnus
 * method. */
static awc_status add_graded_films(awc_mode_solver *solver, const awc_stretch *stretch) {
    const double length = stretch->end - stretch->start;
    const double wanted =
        awc_greater(STEPS_PER_RADIAN * solver->omega, LEAST_STEPS / solver->section.length);
    const int steps = (int)awc_clamp(ceil(wanted * length), LEAST_STEPS / 2.0, MOST_STEPS);
    const double step = length / steps;
    for (int i = 0; i < steps; i++) {
        const double middle = stretch->start + (i + 0.5) * step;
        double before = 0;
        double after = 0;
        AWC_TRY(permittivity_at(solver, stretch, middle - step / sqrt(12), &before));
        AWC_TRY(permittivity_at(solver, stretch, middle + step / sqrt(12), &after));
        const double mean = 0.5 * (before + after);
        const double tilt = awc_clamp((after - before) / sqrt(3), -0.9 * mean, 0.9 * mean);
        AWC_TRY(add_film(solver, middle - 0.5 * step, mean - tilt));
        AWC_TRY(add_film(solver, middle, mean + tilt));
    }
    return AWC_OK;
}

/* Whether stretch i is a conductor. Those before the first and after the last are what the section
 * ends on. */
static bool is_wall(const awc_mode_solver *solver, int64_t i) {
    const awc_section *section = &solver->section;
    if (i < 0 || i >= section->count) {
        double point[2];
        if (solver->ends[i >= 0] != AWC_MODE_OPEN)
            return true;
        awc_section_point(section, (i < 0 ? -1e-9 : 1 + 1e-9) * section->length, point);
        return awc_shape_at(section->geometry, point)->medium.conductivity >=
               GOOD_CONDUCTOR * solver->omega;
    }
    const awc_stretch *stretch = section->stretches + i;
    const double conductivity = stretch->shape->medium.conductivity;
    const bool inner = i > 0 && i + 1 < section->count;
    return conductivity >= GOOD_CONDUCTOR * solver->omega &&
           (!inner || conductivity * (stretch->end - stretch->start) >= AWC_OPAQUE_SHEET);
}

/* Conductors part a section into guides that know nothing of each other. This finds the first and
 * last stretch of the one that is nearest to the middle; first > last if there is none. */
static void find_channel(const awc_mode_solver *solver, int64_t range[2]) {
    const awc_section *section = &solver->section;
    double nearest = INFINITY;
    range[0] = 1;
    range[1] = 0;
    for (int64_t i = 0; i < section->count; i++) {
        const double middle = section->length / 2;
        const double distance =
            awc_greater(section->stretches[i].start - middle, middle - section->stretches[i].end);
        if (distance < nearest && !is_wall(solver, i)) {
            nearest = distance;
            range[0] = range[1] = i;
        }
    }
    while (range[0] <= range[1] && range[0] > 0 && !is_wall(solver, range[0] - 1))
        range[0]--;
    while (range[0] <= range[1] && range[1] + 1 < section->count && !is_wall(solver, range[1] + 1))
        range[1]++;
}

/* A cladding in which the field dies at once. Its mass leaves u at 0 in TM, and the flux in TE, or
 * the other way round at a magnetic wall. It stands for stretch i. */
static awc_status add_wall(awc_mode_solver *solver, int64_t i, double position) {
    const bool magnetic =
        (i < 0 || i >= solver->section.count) && solver->ends[i >= 0] == AWC_MODE_MAGNETIC_WALL;
    AWC_TRY(add_film(solver, position, WALL));
    solver->stack.films[solver->stack.count - 1].mass = solver->te != magnetic ? 1e40 : 1;
    return AWC_OK;
}

static awc_status build_stack(awc_mode_solver *solver) {
    const awc_section *section = &solver->section;
    int64_t range[2];
    find_channel(solver, range);
    AWC_REQUIRE(range[0] <= range[1],
                "the cross-section from (%g, %g) to (%g, %g) lies in a conductor", section->from[0],
                section->from[1], solver->to[0], solver->to[1]);
    if (is_wall(solver, range[0] - 1))
        AWC_TRY(add_wall(solver, range[0] - 1, section->stretches[range[0]].start));
    for (int64_t i = range[0]; i <= range[1]; i++) {
        const awc_stretch *stretch = &section->stretches[i];
        if (stretch->shape->medium.profile) {
            AWC_TRY(add_graded_films(solver, stretch));
            continue;
        }
        double value = 0;
        AWC_TRY(permittivity_at(solver, stretch, stretch->sample, &value));
        AWC_TRY(add_film(solver, stretch->start, value));
    }
    const double end = section->stretches[range[1]].end;
    if (is_wall(solver, range[1] + 1))
        AWC_TRY(add_wall(solver, range[1] + 1, end));
    solver->stack.films[solver->stack.count].start = solver->omega * end;
    return AWC_OK;
}

awc_status awc_mode_solver_create(const awc_context *context, const awc_geometry *geometry, bool te,
                                  const double from[2], const double to[2],
                                  awc_mode_solver **solver) {
    const awc_context own = awc_context_resolve(context);
    awc_mode_solver *made = awc_alloc(&own, 1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    *made = (awc_mode_solver){.context = own, .te = te, .to = {to[0], to[1]}};
    const awc_status status = awc_section_cut(&own, geometry, from, to, &made->section);
    if (status == AWC_OK)
        *solver = made;
    else
        awc_mode_solver_destroy(made);
    return status;
}

void awc_mode_solver_destroy(awc_mode_solver *solver) {
    if (!solver)
        return;
    const awc_context context = solver->context;
    awc_free(&context, solver->stack.films);
    awc_free(&context, solver->section.stretches);
    awc_free(&context, solver);
}

void awc_mode_solver_set_end(awc_mode_solver *solver, int side, awc_mode_end end) {
    solver->ends[side] = end;
}

awc_status awc_mode_find(awc_mode_solver *solver, double omega, int number, awc_mode *mode) {
    const double frequency = omega / (2 * AWC_PI);
    AWC_REQUIRE_POSITIVE(frequency);
    const double wavelengths = frequency * solver->section.length;
    AWC_REQUIRE(wavelengths >= 1e-9 && wavelengths <= 1e9,
                "frequency is %g, so the cross-section is %g wavelengths long; it must be from "
                "1e-9 to 1e9",
                frequency, wavelengths);
    solver->omega = omega;
    solver->stack.count = 0;
    AWC_TRY(build_stack(solver));
    solver->n_eff = awc_stack_find_mode(&solver->stack, number);
    *mode = (awc_mode){.n_eff = solver->n_eff};
    if (solver->n_eff == 0)
        return AWC_OK;
    const double inside = awc_stack_trace(&solver->stack), power = solver->n_eff * inside / omega;
    if (!(power > 0 && isfinite(power)))
        return AWC_FAIL(AWC_ERROR_NUMERIC, "mode %d carries no power forwards at frequency %g",
                        number, frequency);
    solver->scale = 1 / sqrt(power);
    mode->tails = 1 - inside / (inside + awc_stack_tails(&solver->stack));
    return AWC_OK;
}

awc_status awc_mode_refuse(const awc_mode_solver *solver, int number) {
    const double *from = solver->section.from, *to = solver->to;
    return AWC_FAIL(AWC_ERROR_ARGUMENT,
                    "%s mode %d is not guided between (%g, %g) and (%g, %g) at frequency %g; the "
                    "cross-section must span a core that is wide enough, and end in its cladding",
                    solver->te ? "TE" : "TM", number, from[0], from[1], to[0], to[1],
                    solver->omega / (2 * AWC_PI));
}

/* Films and stretches are searched from where the position before was found. */
typedef struct cursor {
    int64_t film, stretch;
} cursor;

static double field_at(const awc_mode_solver *solver, double position, cursor *at) {
    const awc_stack *stack = &solver->stack;
    const double s = solver->omega * position;
    /* On a conductor's surface, the field is that of the open side. */
    while (at->film + 1 < stack->count && stack->films[at->film + 1].start <= s &&
           (stack->films[at->film + 1].start < s || stack->films[at->film + 1].permittivity > WALL))
        at->film++;
    return solver->scale * awc_stack_field(stack, at->film, s);
}

/* In a profile the films' steps would show in v, so the profile itself is used. */
static double mass_at(const awc_mode_solver *solver, double position, cursor *at) {
    const awc_section *section = &solver->section;
    while (at->stretch + 1 < section->count && section->stretches[at->stretch].end <= position)
        at->stretch++;
    const awc_shape *shape = section->stretches[at->stretch].shape;
    if (!solver->te || !shape->medium.profile)
        return solver->stack.films[at->film].mass;
    double point[2];
    awc_section_point(section, awc_clamp(position, 0, section->length), point);
    return awc_shape_permittivity(section->geometry, shape, point);
}

void awc_mode_sample(const awc_mode_solver *solver, int64_t count, const double *positions,
                     double *u, double *v) {
    cursor at = {0};
    for (int64_t i = 0; i < count; i++) {
        const double position =
            positions ? positions[i] : solver->section.length * (double)i / (double)(count - 1);
        u[i] = field_at(solver, position, &at);
        if (v)
            v[i] = solver->n_eff * u[i] / mass_at(solver, position, &at);
    }
}

awc_status awc_mode_trace(awc_mode_solver *solver, double omega, int number, int64_t count,
                          const double *positions, double *u, double *v, awc_mode *mode) {
    AWC_TRY(awc_mode_find(solver, omega, number, mode));
    if (mode->n_eff == 0)
        return awc_mode_refuse(solver, number);
    awc_mode_sample(solver, count, positions, u, v);
    return AWC_OK;
}

awc_status awc_mode_profile(const awc_context *context, const awc_geometry *geometry, bool te,
                            const double from[2], const double to[2], double omega, int number,
                            int64_t count, const double *positions, double *u, double *v,
                            awc_mode *mode) {
    awc_mode_solver *solver = NULL;
    AWC_TRY(awc_mode_solver_create(context, geometry, te, from, to, &solver));
    const awc_status status = awc_mode_trace(solver, omega, number, count, positions, u, v, mode);
    awc_mode_solver_destroy(solver);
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
    AWC_REQUIRE_RANGE(mode, 0, INT32_MAX);
    awc_mode found = {0};
    AWC_TRY(awc_mode_profile(context, geometry, polarization == AWC_TE, (double[]){x0, z0},
                             (double[]){x1, z1}, 2 * AWC_PI * frequency, mode, count, NULL, profile,
                             NULL, &found));
    *n_eff = found.n_eff;
    return AWC_OK;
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
