/* Times the example EXAMPLE on its mesh, or its kernel in a plain loop over one dense array. The
 * example is included whole, so that both run the very same code. Starting is left out on both. */
#ifndef EXAMPLE
#define EXAMPLE "advect.c"
#endif
#define main example_main
int main(int argc, char **argv);
#include EXAMPLE /* NOLINT(bugprone-suspicious-include) */
#undef main

#include <stdlib.h>
#include <time.h>

enum { HALO = 3, LINE = 8, REGISTERS = 3, SAMPLE_STAGES = 20 };

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

/* The whole domain as one tile, in arrays with a rim of zeros and aligned rows. */
typedef struct dense {
    awc_mesh_tile tile;
    double *memory, *field[REGISTERS * FIELDS];
} dense;

static void create_dense(dense *grid, int cells) {
    const int64_t row = (cells + 2 * LINE - 1) / LINE * LINE, plane = row * (cells + 2 * HALO);
    const int64_t rim = LINE + HALO * (row + (DIMENSION == 3) * plane);
    /* The odd lines keep the fields out of each other's cache sets. */
    const int64_t size = 2 * rim + (DIMENSION == 3 ? cells : 1) * plane + 9 * LINE;
    awc_mesh_tile *tile = &grid->tile;
    *tile = (awc_mesh_tile){.count = {cells, cells, DIMENSION == 3 ? cells : 1},
                            .in_stride = {1, row, plane},
                            .stride = {1, row, plane},
                            .fields = (const double *const *)grid->field};
    for (int a = 0; a < DIMENSION; a++) {
        tile->origin[a] = -1;
        tile->spacing[a] = 2.0 / cells;
    }
    grid->memory = allocate((size_t)(REGISTERS * FIELDS * size), sizeof(double));
    const size_t skipped = (64 - (uintptr_t)grid->memory % 64) % 64 / sizeof(double);
    for (int f = 0; f < REGISTERS * FIELDS; f++)
        grid->field[f] = grid->memory + skipped + f * size + rim;
    for (int k = 0; k < tile->count[2]; k++)
        for (int j = 0; j < cells; j++)
            for (int i = 0; i < cells; i++) {
                const double h = tile->spacing[0];
                double values[REGISTERS * FIELDS] = {0};
                initial((double[]){i * h - 1, j * h - 1, k * h - 1}, values, NULL);
                for (int f = 0; f < REGISTERS * FIELDS; f++)
                    grid->field[f][i + j * row + k * plane] = values[f];
            }
}

static int run_stages(const awc_mesh_tile *whole, void *h) {
    static const int path[5] = {0, FIELDS, 2 * FIELDS, FIELDS, 0};
    for (int s = 0; s < 4; s++) {
        awc_mesh_tile tile = *whole;
        tile.in = whole->fields + path[s];
        tile.out = whole->out + path[s + 1];
        stage(&tile, &(double){*(double *)h / (4 - s)});
    }
    return 0;
}

static double largest_magnitude(const awc_mesh_tile *tile) {
    double largest = 0;
    for (int k = 0; k < tile->count[2]; k++)
        for (int j = 0; j < tile->count[1]; j++)
            for (int i = 0; i < tile->count[0]; i++) {
                const double size =
                    fabs(tile->out[0][i + j * tile->stride[1] + k * tile->stride[2]]);
                largest = size <= largest ? largest : isnan(size) ? INFINITY : size;
            }
    return largest;
}

typedef struct dense_run {
    dense grid;
    double time;
    int steps;
} dense_run;

/* A kernel runs with subnormals flushed, so this is one: the dense loop gets that help too. */
static int step_dense(const awc_mesh_tile *unused, void *user) {
    (void)unused;
    dense_run *run = user;
    run->grid.tile.out = run->grid.field;
    for (int number = 0; number < run->steps; number++)
        run_stages(&run->grid.tile, &(double){run->time / run->steps});
    return 0;
}

static void time_dense(int cells, double time, int steps) {
    dense_run run = {.time = time, .steps = steps};
    awc_mesh *one_tile = NULL;
    check(awc_mesh_create(NULL, 2, (double[]){0, 0}, (double[]){1, 1}, (int64_t[]){16, 16}, FIELDS,
                          0, &one_tile));
    check(awc_mesh_start(one_tile, initial, NULL, INFINITY));
    create_dense(&run.grid, cells);
    const double began = processor_seconds();
    check(awc_mesh_apply(one_tile, 0, 0, 0, 0, step_dense, &run));
    const double seconds = processor_seconds() - began, points = pow(cells, DIMENSION);
    run.grid.tile.out = run.grid.field + FIELDS;
    find_error(&run.grid.tile, &time);
    printf("error=%.4g seconds=%.4g points=%.0f stage=%.4g\n", largest_magnitude(&run.grid.tile),
           seconds, points, seconds / (4 * steps * points));
    free(run.grid.memory);
    awc_mesh_destroy(one_tile);
}

/* `stage` is the time of an active point in a kernel's call, halos included, on the last grid. */
static void time_mesh(int cells, double threshold, double time, int steps) {
    awc_mesh *mesh = start(cells, threshold);
    double points = 0, mean = 0, error = 0;
    const double began = processor_seconds();
    for (int number = 1; number <= steps; number++) {
        check(awc_mesh_get_statistic(mesh, AWC_MESH_POINTS, &points));
        mean += points / steps;
        step(mesh, time / steps, number);
    }
    const double seconds = processor_seconds() - began;
    check(awc_mesh_apply(mesh, 0, 0, FIELDS, 1, find_error, &time));
    check(awc_mesh_norm(mesh, FIELDS, AWC_MESH_NORM_MAX, &error));
    check(awc_mesh_get_statistic(mesh, AWC_MESH_POINTS, &points));
    check(awc_mesh_combine(mesh, 1, (int[]){0}, (double[]){1}, FIELDS, FIELDS));
    const int stages = SAMPLE_STAGES + steps / 2;
    const double sampled = processor_seconds();
    for (int s = 0; s < stages; s++)
        check(awc_mesh_apply(mesh, (1 + s % 2) * FIELDS, FIELDS, (2 - s % 2) * FIELDS, FIELDS,
                             stage, &(double){0.1 * time / steps}));
    printf("error=%.4g seconds=%.4g points=%.0f stage=%.4g step=%.4g\n", error, seconds, mean,
           (processor_seconds() - sampled) / (stages * points), seconds / (4 * steps * mean));
    awc_mesh_destroy(mesh);
}

int main(int argc, char **argv) {
    int cells = 256;
    double threshold = 0, time = 0.1;
    const option options[] = {
        integer_option("--cells", "N", "along each side", &cells, 32, 1 << 14),
        real_option("--threshold", "ZETA", "of the mesh, or 0 for the dense loop", &threshold, 0,
                    1),
        positive_option("--time", "T", "to run for", &time)};
    parse_options(argc, argv, "Times a solver on a mesh, or on a dense array.", options,
                  COUNT(options));
    const int steps = (int)ceil(time / (COURANT * 2 / cells));
    if (threshold > 0)
        time_mesh(cells, threshold, time, steps);
    else
        time_dense(cells, time, steps);
    return 0;
}
