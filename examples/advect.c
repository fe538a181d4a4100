/* A solver on the public mesh: a narrow spot is carried round by a rigid rotation,
 * q_t = y q_x - x q_y, and the tiles follow it. */
#include "support/example.h"

#include <awc/io.h>
#include <awc/mesh.h>

#include <math.h>
#include <stdio.h>

enum { DIMENSION = 2, FIELDS = 1, STEPS_PER_REGRID = 6 };
static const double WIDTH = 0.01, COURANT = 0.85;

static void exact(const double *at, double time, double *q) {
    const double x = at[0] - 0.5 * cos(time), y = at[1] - 0.5 * sin(time);
    *q = exp(-(x * x + y * y) / (2 * WIDTH * WIDTH));
}

static void initial(const double *at, double *q, void *unused) {
    (void)unused;
    exact(at, 0, q);
}

/* The derivative of order 6, times the spacing. */
static inline double slope(const double *q, int64_t step) {
    return 0.75 * (q[step] - q[-step]) - 0.15 * (q[2 * step] - q[-2 * step]) +
           (1.0 / 60) * (q[3 * step] - q[-3 * step]);
}

/* out = field 0 + h * (the right-hand side of `in`). */
static int stage(const awc_mesh_tile *tile, void *h) {
    const double x0 = tile->origin[0], dx = tile->spacing[0], dy = tile->spacing[1];
    const double along_x = *(double *)h / dx, along_y = *(double *)h / dy;
    const int64_t row = tile->in_stride[1];
    for (int j = 0, count = tile->count[0]; j < tile->count[1]; j++) {
        const double *in = tile->in[0] + j * row, *q = tile->fields[0] + j * tile->stride[1];
        double *out = tile->out[0] + j * tile->stride[1], y = tile->origin[1] + j * dy;
#pragma omp simd
        for (int i = 0; i < count; i++)
            out[i] = q[i] + along_x * y * slope(in + i, 1) -
                     along_y * (x0 + i * dx) * slope(in + i, row);
    }
    return 0;
}

static int find_error(const awc_mesh_tile *tile, void *time) {
    for (int j = 0; j < tile->count[1]; j++)
        for (int i = 0; i < tile->count[0]; i++) {
            const int64_t n = i + j * tile->stride[1];
            const double at[2] = {tile->origin[0] + i * tile->spacing[0],
                                  tile->origin[1] + j * tile->spacing[1]};
            exact(at, *(double *)time, tile->out[0] + n);
            tile->out[0][n] -= tile->fields[0][n];
        }
    return 0;
}

static awc_mesh *start(int cells, double threshold) {
    awc_mesh *mesh = NULL;
    check(awc_mesh_create(NULL, DIMENSION, (double[]){-1, -1}, (double[]){1, 1},
                          (int64_t[]){cells, cells}, FIELDS, 2 * FIELDS, &mesh));
    check(awc_mesh_set_threshold(mesh, threshold));
    check(awc_mesh_start(mesh, initial, NULL, WIDTH));
    return mesh;
}

/* For a linear equation, the classical Runge-Kutta step is q + h L(q + h/2 L(q + h/3 L(...))). */
static void step(awc_mesh *mesh, double h, int number) {
    static const int path[5] = {0, 1, 2, 1, 0};
    for (int s = 0; s < 4; s++)
        check(awc_mesh_apply(mesh, path[s], 1, path[s + 1], 1, stage, &(double){h / (4 - s)}));
    if (number % STEPS_PER_REGRID == 0) {
        /* This step damps short waves itself, so it seldom needs the filter. */
        check(awc_mesh_dissipate(mesh, 0, FIELDS, 0.5));
        check(awc_mesh_regrid(mesh));
    }
}

int main(int argc, char **argv) {
    int cells = 1024;
    double threshold = 1e-6, time = 1, error = 0, points = 0;
    const char *snapshot = NULL;
    const option options[] = {
        integer_option("--cells", "N", "along each side, on the finest level", &cells, 16, 1 << 20),
        positive_option("--threshold", "ZETA", "the size of detail that is refined", &threshold),
        real_option("--time", "T", "the angle of the rotation", &time, 0, 1000),
        text_option("--snapshot", "FILE.vtu", "write the result for ParaView", &snapshot)};
    parse_options(argc, argv, "Carries a spot round a circle, on an adaptive mesh.", options,
                  COUNT(options));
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
        check(awc_io_write_mesh_snapshot(snapshot, mesh, (const char *[]){"q"}, time));
    awc_mesh_destroy(mesh);
    return 0;
}
