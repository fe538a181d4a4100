/* Another solver on the toolbox alone: Burgers' equation, u_t + u u_x = nu u_xx, on a periodic
 * [-1, 1). The wave -sin(pi x) steepens into a front at x = 0, and the grid follows it. */
#include "support/example.h"

#include <awc/derivative.h>
#include <awc/sparse.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ORDER = 4, COARSEST = 16 };
static const double PI = 3.14159265358979323846;

static const char summary[] =
    "Solves Burgers' equation from u = -sin(pi x) on an adaptive grid, and then on ever larger\n"
    "uniform grids until one is as accurate. Errors are against the Cole-Hopf solution. The last\n"
    "line gives the most adaptive points, and the largest uniform grid that was still worse.";

typedef struct problem {
    double viscosity, time, threshold;
} problem;

typedef struct solver {
    problem is;
    awc_wavelet *wavelet;
    awc_mask *mask;
    double *u; /* on the mask */
    int64_t most_points;
} solver;

static double *array_on(const awc_mask *mask) {
    return allocate((size_t)awc_mask_count(mask), sizeof(double));
}

static double spacing(const solver *s) {
    return 2 / (double)awc_wavelet_get_size(s->wavelet, 0);
}

/* Every point of the finest grid. */
static awc_mask *create_full_mask(const awc_wavelet *wavelet) {
    awc_mask *mask = NULL;
    check(awc_mask_create(wavelet, &mask));
    check(awc_mask_insert_grid(mask, awc_wavelet_get_levels(wavelet)));
    return mask;
}

static void move_to(solver *s, awc_mask *mask, double *u) {
    awc_mask_destroy(s->mask);
    free(s->u);
    s->mask = mask;
    s->u = u;
}

/* The threshold chooses the points. Those that stay keep their details, however small. */
static void regrid(solver *s) {
    awc_mask *mask = NULL;
    check(awc_sparse_forward(s->mask, s->u));
    check(awc_mask_create(s->wavelet, &mask));
    check(awc_mask_threshold(mask, s->mask, s->u, s->is.threshold));
    check(awc_mask_add_adjacent(mask, 1, 2));
    check(awc_mask_close(mask));
    double *u = array_on(mask);
    check(awc_sparse_transfer(s->mask, s->u, mask, u));
    check(awc_sparse_inverse(mask, u));
    move_to(s, mask, u);
}

/* u_t is the slope of the flux nu u_x - u² / 2. */
static void rate_of(const solver *s, const double *u, double *rate) {
    check(awc_sparse_derivative(s->mask, 0, spacing(s), u, rate));
    for (int64_t i = 0, count = awc_mask_count(s->mask); i < count; i++)
        rate[i] = s->is.viscosity * rate[i] - u[i] * u[i] / 2;
    check(awc_sparse_derivative(s->mask, 0, spacing(s), rate, rate));
}

/* The classical Runge-Kutta step. */
static void step(solver *s, double length) {
    static const double weight[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}, ahead[] = {0.5, 0.5, 1, 0};
    const int64_t count = awc_mask_count(s->mask);
    double *trial = array_on(s->mask), *rate = array_on(s->mask), *change = array_on(s->mask);
    for (int stage = 0; stage < 4; stage++) {
        rate_of(s, stage == 0 ? s->u : trial, rate);
        for (int64_t i = 0; i < count; i++) {
            change[i] += weight[stage] * length * rate[i];
            trial[i] = s->u[i] + ahead[stage] * length * rate[i];
        }
    }
    for (int64_t i = 0; i < count; i++)
        s->u[i] += change[i];
    free(trial);
    free(rate);
    free(change);
}

static int note_level(const int64_t *index, int level, void *finest) {
    (void)index;
    *(int *)finest = level; /* coarse levels come first */
    return 0;
}

/* Advances by `longest` at most, and returns by how much. With |u| at most 1, nothing moves further
 * than a cell of the finest level that is present, so it stays within the adjacent zone. */
static double advance(solver *s, double longest) {
    int finest = 0;
    double courant = 0;
    check(awc_mask_visit(s->mask, note_level, &finest));
    check(awc_derivative_get_cfl(ORDER, 1, AWC_CFL_SHARP, &courant));
    const double cell = ldexp(spacing(s), awc_wavelet_get_levels(s->wavelet) - finest);
    const double length = fmin(cell, longest), wavenumber = 2 / (courant * cell);
    const int steps =
        (int)ceil(length * (wavenumber + s->is.viscosity * wavenumber * wavenumber) / 2);
    for (int i = 0; i < steps; i++)
        step(s, length / steps);
    return length;
}

/* The coordinates of the mask's points. */
static double *positions(const solver *s) {
    int64_t *index = allocate((size_t)awc_mask_count(s->mask), sizeof *index);
    double *x = array_on(s->mask);
    check(awc_mask_get_points(s->mask, index));
    for (int64_t i = 0; i < awc_mask_count(s->mask); i++)
        x[i] = (double)index[i] * spacing(s) - 1;
    free(index);
    return x;
}

/* With no levels the grid is uniform, since the coarsest points always stay. */
static solver solve(problem is, int64_t size, int levels) {
    solver s = {.is = is};
    check(awc_wavelet_create(NULL, 1, &size, levels, ORDER, ORDER,
                             (awc_boundary[]){AWC_BOUNDARY_PERIODIC}, &s.wavelet));
    s.mask = create_full_mask(s.wavelet);
    s.u = positions(&s);
    for (int64_t i = 0; i < size; i++)
        s.u[i] = -sin(PI * s.u[i]);
    for (double left = is.time; left > 0;) {
        if (levels > 0)
            regrid(&s);
        if (awc_mask_count(s.mask) > s.most_points)
            s.most_points = awc_mask_count(s.mask);
        /* On the coarse grids of the start, stable steps would be too long to be accurate. */
        left -= advance(&s, fmin(left, pow(is.threshold, 0.25) / 8));
    }
    return s;
}

static void release(solver *s) {
    move_to(s, NULL, NULL);
    awc_wavelet_destroy(s->wavelet);
}

/* Cole and Hopf: u is the mean of the speeds v under the weight exp(-cost / 2 nu). */
static double exact(problem is, double x) {
    const double interval = sqrt(is.viscosity / (is.time * (1 + PI * is.time))) / 2;
    const int reach = (int)((1 + 12 * sqrt(is.viscosity / is.time)) / interval);
    double least = INFINITY, total = 0, moment = 0;
    for (int i = -reach; i <= reach; i++) {
        const double v = i * interval;
        const double cost = is.time * v * v / 2 + cos(PI * (x - v * is.time)) / PI;
        /* The sums are kept relative to the largest weight, which could overflow by itself. */
        const double rescale = exp(fmin(cost - least, 0) / (2 * is.viscosity));
        least = fmin(least, cost);
        const double weight = exp((least - cost) / (2 * is.viscosity));
        total = total * rescale + weight;
        moment = moment * rescale + weight * v;
    }
    return moment / total;
}

/* The largest error on the whole finest grid, which the solver moves to. */
static double error_of(solver *s) {
    awc_mask *full = create_full_mask(s->wavelet);
    double *u = array_on(full), error = 0;
    check(awc_sparse_interpolate(s->mask, s->u, full, u));
    move_to(s, full, u);
    double *x = positions(s);
    for (int64_t i = 0; i < awc_mask_count(full); i++)
        error = isfinite(u[i]) ? fmax(error, fabs(u[i] - exact(s->is, x[i]))) : INFINITY;
    free(x);
    return error;
}

static void write_points(const solver *s, const char *path) {
    double *x = positions(s);
    FILE *file = fopen(path, "w");
    int written = file ? fputs("x,u\n", file) : -1;
    for (int64_t i = 0; i < awc_mask_count(s->mask) && written >= 0; i++)
        written = fprintf(file, "%.17g,%.17g\n", x[i], s->u[i]);
    if (!file || fclose(file) != 0 || written < 0)
        die("cannot write %s", path);
    free(x);
}

/* Returns the size of the last uniform grid that has a larger error, or 0 if none has. */
static int64_t race_uniform_grids(problem is, int64_t first, int64_t last, double goal) {
    int64_t worse = 0;
    for (int64_t size = first; size <= last; size += size / 8 * 2) {
        solver uniform = solve(is, size, 0);
        const double error = error_of(&uniform);
        release(&uniform);
        printf("uniform  %6lld points: error %.1e\n", (long long)size, error);
        if (error <= goal)
            break;
        worse = size;
    }
    return worse;
}

int main(int argc, char **argv) {
    problem is = {.viscosity = 1e-3, .time = 0.5, .threshold = 1e-5};
    int levels = 9;
    const char *path = NULL;
    const option options[] = {
        real_option("--viscosity", "NU", "sets the front's width", &is.viscosity, 1e-4, 0.1),
        real_option("--time", "T", "when to stop; the front forms at 0.32", &is.time, 0.01, 2),
        positive_option("--threshold", "Z", "of the adaptive grid", &is.threshold),
        integer_option("--levels", "J", "the finest grid has 16 x 2^J points", &levels, 1, 14),
        text_option("--out", "FILE.csv", "save the final points and values, coarse first", &path),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    if (path)
        require_writable(path);

    const int64_t finest = (int64_t)COARSEST << levels;
    solver adaptive = solve(is, finest, levels);
    if (path)
        write_points(&adaptive, path);
    const int64_t points = adaptive.most_points;
    const double error = error_of(&adaptive);
    release(&adaptive);
    printf("adaptive %6lld points: error %.1e\n", (long long)points, error);
    const int64_t worse = race_uniform_grids(is, points / 2 * 2, finest, error);
    printf("error=%.2e points=%lld uniform=%lld ratio=%.1f\n", error, (long long)points,
           (long long)worse, (double)worse / (double)points);
    return 0;
}
