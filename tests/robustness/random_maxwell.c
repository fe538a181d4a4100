/* A random description, then random running and reading, and a restart of what came of it.
 * Arguments are drawn in the compiler's order, so GCC and Clang play different sequences. */
#include "random.h"
#include "tape.h"

enum { MOST = 5 /* points along a side, or frequencies */ };

typedef struct player {
    dice *d;
    device is;
    bool points;
    int steps_left;
} player;

/* The domain holds [-1, 1] x [-1, 1] unless it is wild. */
#define INSIDE any_real(d, -1, 1)
#define SIZE any_real(d, 0.05, 0.9)
#define BOX any_real(d, -1, -0.05), any_real(d, -1, -0.05), any_real(d, 0, 1), any_real(d, 0, 1)
#define HANDLE OR_NULL(d, p->is.maxwell)

static awc_component any_component(player *p) {
    return is_wild(p->d) ? (awc_component)roll(p->d, 0, 10)
                         : component_of(&p->is, roll(p->d, 0, 2));
}

static double ripple(double x, double z, void *user) {
    (void)user;
    return exp(-20 * (x * x + z * z)) * cos(9 * x);
}

static double lens(double x, double z, void *user) {
    return 2 + ripple(x, z, user);
}

static double tone(double time, void *user) {
    (void)user;
    return sin(3 * time);
}

static awc_status add_shape(player *p, awc_geometry *g) {
    dice *d = p->d;
    const awc_susceptibility term = {(awc_dispersion)any_integer(d, 0, 1), any_real(d, 0, 2),
                                     any_real(d, 0.2, 2), any_real(d, 0, 1)};
    const bool lossy = roll(d, 0, p->points ? 30 : 2) == 0;
    const awc_material m = {any_real(d, 0.7, 5), lossy ? any_real(d, 0, 3) : 0,
                            lossy * roll(d, 0, 1), OR_NULL(d, &term)};
    const double path[] = {INSIDE, INSIDE, INSIDE, INSIDE, INSIDE, INSIDE, INSIDE, INSIDE};
    switch (roll(d, 0, 9)) {
    case 0:
        return awc_geometry_set_background(g, m);
    case 1:
        return awc_geometry_add_box(g, -INFINITY, -SIZE, INFINITY, SIZE, m);
    case 2:
        return awc_geometry_add_rectangle(g, INSIDE, INSIDE, SIZE, SIZE, INSIDE, m);
    case 3:
        return awc_geometry_add_ellipse(g, INSIDE, INSIDE, SIZE, SIZE, INSIDE, m);
    case 4:
        return awc_geometry_add_ring(g, INSIDE, INSIDE, any_real(d, 0, 0.4), any_real(d, 0.4, 1),
                                     m);
    case 5:
        return awc_geometry_add_arc(g, INSIDE, INSIDE, 0.04, SIZE, INSIDE, any_real(d, 1, 8), m);
    case 6:
        return awc_geometry_add_polygon(g, OR_NULL(d, path), roll(d, 2, 4), m);
    case 7:
        return awc_geometry_add_guide(g, OR_NULL(d, path), roll(d, 1, 4), SIZE, m);
    case 8:
        return awc_geometry_add_array(g, BOX, (double[]){1, 3, m.permittivity, 2}, roll(d, 1, 2), 2,
                                      1, 2);
    default:
        return awc_geometry_add_profile(g, BOX, OR_NULL(d, lens), NULL);
    }
}

static awc_status set_geometry(player *p) {
    dice *d = p->d;
    awc_geometry *geometry = NULL;
    double real = 0;
    (void)note(d, awc_geometry_create(d->context, &geometry));
    for (int n = roll(d, 1, 3); n > 0; n--)
        (void)note(d, add_shape(p, OR_NULL(d, geometry)));
    (void)note(d, awc_geometry_get_permittivity(geometry, INSIDE, INSIDE, SIZE, &real, NULL));
    (void)note(d, awc_mode_solve(d->context, geometry, AWC_TE, BOX, SIZE, any_integer(d, 0, 1),
                                 &real, NULL, 0));
    const awc_status status = awc_maxwell_set_geometry(HANDLE, geometry);
    awc_geometry_destroy(geometry);
    return status;
}

static awc_status add_source(player *p) {
    dice *d = p->d;
    awc_source **source = &p->is.source;
    const int kind = roll(d, 0, p->points ? 5 : 7);
    TRY(kind < 3   ? awc_maxwell_add_point_source(HANDLE, any_component(p), INSIDE, INSIDE,
                                                  OR_NULL(d, source))
        : kind < 6 ? awc_maxwell_add_line_source(HANDLE, any_component(p), BOX, source)
        : kind < 7 ? awc_maxwell_add_mode_source(HANDLE, 0, -1, any_real(d, 0, 0.1), 1,
                                                 any_integer(d, 0, 0), source)
                   : awc_maxwell_add_plane_wave(HANDLE, BOX, any_real(d, -4, 4), source));
    (void)note(d, awc_source_set_amplitude(OR_NULL(d, *source), INSIDE, INSIDE));
    switch (roll(d, 0, 2)) {
    case 0:
        return awc_source_set_gaussian(*source, any_real(d, 0.1, 0.6), any_real(d, 1, 20));
    case 1:
        return awc_source_set_continuous(*source, any_real(d, 0.1, 0.6), SIZE);
    default:
        return awc_source_set_waveform(*source, tone, any_real(d, 0.1, 0.6), SIZE, NULL);
    }
}

static awc_status add_monitor(player *p) {
    dice *d = p->d;
    const double frequencies[] = {any_real(d, 0, 0.6), 0.3, 0.4};
    switch (roll(d, 0, p->points ? 0 : 3)) {
    case 0:
        return awc_maxwell_add_probe(HANDLE, any_component(p), INSIDE, INSIDE,
                                     OR_NULL(d, &p->is.probe));
    case 1:
        return awc_maxwell_add_fourier(HANDLE, any_component(p), BOX, roll(d, 0, MOST),
                                       roll(d, 1, MOST), frequencies, roll(d, 0, 3),
                                       OR_NULL(d, &p->is.fourier));
    case 2:
        return awc_maxwell_add_flux_line(HANDLE, BOX, frequencies, roll(d, 1, 3),
                                         OR_NULL(d, &p->is.flux));
    default:
        return awc_maxwell_add_flux_box(HANDLE, BOX, OR_NULL(d, frequencies), roll(d, 1, 3),
                                        &p->is.flux);
    }
}

static awc_status describe_more(player *p) {
    dice *d = p->d;
    const double values[] = {INSIDE, 1, 2, 3, 4, 5};
    /* The first four are beyond the points grid. */
    switch (roll(d, p->points && !is_wild(d) ? 4 : 0, 19)) {
    case 0:
        return awc_maxwell_set_filter(HANDLE, (awc_filter)any_integer(d, 0, 2));
    case 1:
        return awc_maxwell_set_integrator(HANDLE, (awc_integrator)any_integer(d, 0, 2));
    case 2:
        return awc_maxwell_set_periodic(HANDLE, roll(d, 0, 1) ? AWC_SIDES_X : AWC_SIDES_Z);
    case 3:
        if (roll(d, 0, 2) == 0)
            return awc_maxwell_add_subgrid(HANDLE, BOX, any_integer(d, 2, 3));
        return awc_maxwell_add_level_region(HANDLE, BOX, any_integer(d, 0, 6),
                                            any_integer(d, 4, 7));
    case 4:
        return awc_maxwell_set_order(HANDLE, any_integer(d, 2, 4));
    case 5:
        return awc_maxwell_set_resolution(HANDLE, any_real(d, 2, 30));
    case 6:
        return awc_maxwell_set_min_level(HANDLE, any_integer(d, -1, 4));
    case 7:
        return awc_maxwell_set_threshold(HANDLE, any_real(d, 1e-5, 0.1),
                                         (awc_scale)any_integer(d, 0, 1));
    case 8:
        return awc_maxwell_set_pml(HANDLE, (unsigned)any_integer(d, 1, 15), SIZE);
    case 9:
        return awc_maxwell_set_conductor(HANDLE, (unsigned)any_integer(d, 1, 15));
    case 10:
        return awc_maxwell_set_time_step(HANDLE, any_real(d, 0, 0.03));
    case 11:
        return awc_maxwell_set_initial_field(HANDLE, any_component(p), OR_NULL(d, ripple), NULL);
    case 12:
        return awc_maxwell_set_initial_array(HANDLE, any_component(p), OR_NULL(d, values),
                                             roll(d, 1, 3), 2, 2, 1);
    case 13:
        return awc_maxwell_set_initial_region(HANDLE, BOX);
    case 14:
    case 15:
        return set_geometry(p);
    case 16:
    case 17:
        return add_source(p);
    default:
        return add_monitor(p);
    }
}

static int pass_point(double x, double z, int level, void *user) {
    (void)user;
    return !isfinite(x + z + level);
}

static awc_status read_something(player *p) {
    dice *d = p->d;
    double values[2 * MOST * MOST] = {0};
    const double *samples = NULL;
    int64_t count = 0;
    awc_resonance found[2];
    switch (roll(d, 0, 11)) {
    case 0:
        return awc_maxwell_get_statistic(HANDLE, (awc_statistic)any_integer(d, 0, 18),
                                         OR_NULL(d, values));
    case 1:
        return awc_maxwell_get_field(HANDLE, any_component(p), INSIDE, INSIDE, OR_NULL(d, values));
    case 2:
        return awc_maxwell_get_field(HANDLE, (awc_component)roll(d, 6, 9), INSIDE, INSIDE, values);
    case 3:
        TRY(awc_maxwell_get_extent(HANDLE, OR_NULL(d, values)));
        return awc_maxwell_get_field_grid(HANDLE, any_component(p), values[0], values[1], values[2],
                                          values[3], roll(d, 0, MOST), MOST, values, MOST, 1);
    case 4:
        return awc_maxwell_visit_points(HANDLE, OR_NULL(d, pass_point), NULL);
    case 5:
        return awc_maxwell_count_tiles(HANDLE, any_integer(d, 0, 6), OR_NULL(d, &count));
    case 6:
        return awc_source_get_spectrum(p->is.source, (double[]){SIZE}, 1, OR_NULL(d, values));
    case 7:
        return awc_probe_get_samples(p->is.probe, OR_NULL(d, &count), &samples, values, values + 1);
    case 8:
        return awc_probe_find_resonances(p->is.probe, any_real(d, 0, 0.5), any_real(d, 0.5, 2),
                                         OR_NULL(d, found), roll(d, 0, 2), OR_NULL(d, &count));
    case 9:
        return awc_fourier_get_field(p->is.fourier, any_integer(d, 0, 1), OR_NULL(d, values));
    case 10:
        return awc_flux_get_power(p->is.flux, OR_NULL(d, values));
    default:
        return awc_flux_get_mode(p->is.flux, any_integer(d, 0, 0), OR_NULL(d, values),
                                 OR_NULL(d, values + 2 * MOST));
    }
}

/* Wild times and steps could make a valid run last for ever. */
static int ration(awc_maxwell *maxwell, void *user) {
    (void)maxwell;
    return --((player *)user)->steps_left < 0;
}

static awc_status act(player *p) {
    dice *d = p->d;
    switch (roll(d, 0, 9)) {
    case 0:
    case 1:
        return awc_maxwell_step(HANDLE, any_integer(d, 0, 12));
    case 2:
        return awc_maxwell_run_until(HANDLE, any_real(d, 0, 2));
    case 3:
        return awc_maxwell_run_until_decayed(HANDLE, SIZE, any_real(d, 0.1, 3));
    case 4:
        return describe_more(p);
    default:
        return read_something(p);
    }
}

static void open_with(player *p) {
    dice *d = p->d;
    p->is.variant = roll(d, 0, DRIVEN_VARIANTS - 1);
    p->points = p->is.variant % GRIDS == AWC_GRID_POINTS;
    (void)note(d, awc_maxwell_create(d->context, any_real(d, -1.5, -1), any_real(d, -1.5, -1),
                                     any_real(d, 1, 3), any_real(d, 1, 1.5), &p->is.maxwell));
    awc_maxwell *maxwell = p->is.maxwell;
    (void)note(d, awc_maxwell_set_memory_limit(maxwell, roll(d, 0, 9) ? 4 << 20 : 200000));
    (void)note(d, awc_maxwell_set_progress(maxwell, ration, 1, p));
    (void)note(d, awc_maxwell_set_grid(maxwell, (awc_grid)(p->is.variant % GRIDS)));
    (void)note(d, awc_maxwell_set_polarization(maxwell, (awc_polarization)(p->is.variant / GRIDS)));
    (void)note(d,
               awc_maxwell_set_max_level(maxwell, roll(d, 0, 3) ? roll(d, 5, 6) : roll(d, 2, 7)));
    for (int n = roll(d, 0, 9); n > 0; n--)
        (void)note(d, describe_more(p));
}

/* Whatever could be saved must load into its twin, and go on as it does. */
static void restart(player *p, dice twin_dice) {
    player twin = {.d = &twin_dice, .steps_left = p->steps_left = 100};
    tape first = {0}, second = {0};
    twin_dice.context = NULL;
    if (note(p->d, save_to(p->is.maxwell, &first))) {
        open_with(&twin);
        OK(awc_maxwell_set_memory_limit(twin.is.maxwell, INT64_MAX));
        OK(load_from(twin.is.maxwell, first));
    }
    if (twin.is.maxwell && note(p->d, awc_maxwell_step(p->is.maxwell, 7)) &&
        note(p->d, save_to(p->is.maxwell, &first))) {
        OK(awc_maxwell_step(twin.is.maxwell, 7));
        OK(save_to(twin.is.maxwell, &second));
        ck_assert(first.size == second.size && !memcmp(first.bytes, second.bytes, first.size));
    }
    awc_maxwell_destroy(twin.is.maxwell);
    free(first.bytes);
    free(second.bytes);
}

void call_maxwell(dice *d) {
    const dice before = *d;
    player p = {.d = d, .steps_left = 30};
    open_with(&p);
    const bool started = note(d, awc_maxwell_start(p.is.maxwell));
    for (int n = started ? 14 : 4; n > 0; n--)
        (void)note(d, act(&p));
    if (started && !d->short_of_memory)
        restart(&p, before);
    awc_maxwell_destroy(p.is.maxwell);
}
