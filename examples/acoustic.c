/* A solver on the public mesh in three dimensions: a pulse of sound, p_t = -div v and v_t = -grad
 * p, spreads from rest as a spherical shell. */
#include "support/example.h"

#include <awc/io.h>
#include <awc/mesh.h>

#include <math.h>
#include <stdio.h>

/* The fields are p and the three components of v. Sound moves less than a cell in a step. */
enum { DIMENSION = 3, FIELDS = 4, STEPS_PER_REGRID = 4 };
static const double WIDTH = 0.025, COURANT = 0.95;

static double gaussian(double r) {
    return exp(-r * r / (2 * WIDTH * WIDTH));
}

/* r p obeys the wave equation in one dimension. */
static void exact(const double *at, double time, double *p) {
    const double r = sqrt(at[0] * at[0] + at[1] * at[1] + at[2] * at[2]);
    *p = r < 1e-6 * WIDTH
             ? (1 - time * time / (WIDTH * WIDTH)) * gaussian(time)
             : ((r - time) * gaussian(r - time) + (r + time) * gaussian(r + time)) / (2 * r);
}

static void initial(const double *at, double *values, void *unused) {
    (void)unused;
    const double r = sqrt(at[0] * at[0] + at[1] * at[1] + at[2] * at[2]);
    values[0] = r < 10 * WIDTH ? gaussian(r) : 0;
}

/* The derivative of order 6, times the spacing. */
static inline double slope(const double *f, int64_t step) {
    return 0.75 * (f[step] - f[-step]) - 0.15 * (f[2 * step] - f[-2 * step]) +
           (1.0 / 60) * (f[3 * step] - f[-3 * step]);
}

/* out = fields + h * (the right-hand side of `in`). The cells are cubes. */
static int stage(const awc_mesh_tile *tile, void *h) {
    const double gain = *(double *)h / tile->spacing[0];
    const int64_t y = tile->in_stride[1], z = tile->in_stride[2];
    const double *p = tile->in[0], *vx = tile->in[1], *vy = tile->in[2], *vz = tile->in[3];
    const double *const old[] = {tile->fields[0], tile->fields[1], tile->fields[2],
                                 tile->fields[3]};
    double *const out[] = {tile->out[0], tile->out[1], tile->out[2], tile->out[3]};
    for (int k = 0, count = tile->count[0]; k < tile->count[2]; k++)
        for (int j = 0; j < tile->count[1]; j++) {
            const int64_t from = j * y + k * z, to = j * tile->stride[1] + k * tile->stride[2];
#pragma omp simd
            for (int i = 0; i < count; i++) {
                const int64_t m = from + i, n = to + i;
                out[0][n] =
                    old[0][n] - gain * (slope(vx + m, 1) + slope(vy + m, y) + slope(vz + m, z));
                out[1][n] = old[1][n] - gain * slope(p + m, 1);
                out[2][n] = old[2][n] - gain * slope(p + m, y);
                out[3][n] = old[3][n] - gain * slope(p + m, z);
            }
        }
    return 0;
}

static int find_error(const awc_mesh_tile *tile, void *time) {
    for (int k = 0; k < tile->count[2]; k++)
        for (int j = 0; j < tile->count[1]; j++)
            for (int i = 0; i < tile->count[0]; i++) {
                const int64_t n = i + j * tile->stride[1] + k * tile->stride[2];
                const double at[3] = {tile->origin[0] + i * tile->spacing[0],
                                      tile->origin[1] + j * tile->spacing[1],
                                      tile->origin[2] + k * tile->spacing[2]};
                exact(at, *(double *)time, tile->out[0] + n);
                tile->out[0][n] -= tile->fields[0][n];
            }
    return 0;
}

/* Each level costs 4 x 4 x 4 tiles at least, so two sparse ones beat a whole pyramid here. */
static awc_mesh *start(int cells, double threshold) {
    awc_mesh *mesh = NULL;
    check(awc_mesh_create(NULL, DIMENSION, (double[]){-1, -1, -1}, (double[]){1, 1, 1},
                          (int64_t[]){cells, cells, cells}, FIELDS, 2 * FIELDS, &mesh));
    check(awc_mesh_set_levels(mesh, 2));
    check(awc_mesh_set_sparse(mesh, 1));
    check(awc_mesh_set_buffer(mesh, STEPS_PER_REGRID));
    check(awc_mesh_set_threshold(mesh, threshold));
    check(awc_mesh_start(mesh, initial, NULL, WIDTH));
    return mesh;
}

/* For a linear equation, the classical Runge-Kutta step is u + h L(u + h/2 L(u + h/3 L(...))). */
static void step(awc_mesh *mesh, double h, int number) {
    static const int path[5] = {0, FIELDS, 2 * FIELDS, FIELDS, 0};
    for (int s = 0; s < 4; s++)
        check(awc_mesh_apply(mesh, path[s], FIELDS, path[s + 1], FIELDS, stage,
                             &(double){h / (4 - s)}));
    if (number % STEPS_PER_REGRID == 0) {
        /* This step damps short waves itself, so it seldom needs the filter. */
        check(awc_mesh_dissipate(mesh, 0, FIELDS, 0.5));
        check(awc_mesh_regrid(mesh));
    }
}

int main(int argc, char **argv) {
    int cells = 256;
    double threshold = 1e-5, time = 0.15, error = 0, points = 0;
    const char *snapshot = NULL;
    const option options[] = {
        integer_option("--cells", "N", "along each side, on the finest level; even", &cells, 32,
                       4096),
        positive_option("--threshold", "ZETA", "the size of detail that is refined", &threshold),
        real_option("--time", "T", "the shell's final radius; the sides are at 1", &time, 0, 0.8),
        text_option("--snapshot", "FILE.vtu", "write the result for ParaView", &snapshot)};
    parse_options(argc, argv, "Follows a spherical pulse of sound, on an adaptive mesh.", options,
                  COUNT(options));
    if (cells % 2)
        refuse("--cells is %d; it must be even", cells);
    if (snapshot)
        require_writable(snapshot);
    const double began = wall_clock();
    awc_mesh *mesh = start(cells, threshold);
    const int steps = (int)ceil(time / (COURANT * 2 / cells));
    for (int number = 1; number <= steps; number++)
        step(mesh, time / steps, number);
    check(awc_mesh_apply(mesh, 0, 0, FIELDS, 1, find_error, &time));
    check(awc_mesh_norm(mesh, FIELDS, AWC_MESH_NORM_MAX, &error));
    check(awc_mesh_get_statistic(mesh, AWC_MESH_POINTS, &points));
    printf("error=%.4g steps=%d points=%.0f seconds=%.3g\n", error, steps, points,
           wall_clock() - began);
    if (snapshot)
        check(awc_io_write_mesh_snapshot(snapshot, mesh, (const char *[]){"p", "vx", "vy", "vz"},
                                         time));
    awc_mesh_destroy(mesh);
    return 0;
}
