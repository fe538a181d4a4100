/* A mesh gives the same bits on any number of ranks. */
#include "ranks.h"

#include <math.h>
#include <stdlib.h>

typedef struct problem {
    const char *name;
    int dimension, levels, steps;
    int64_t cells[3];
    awc_mesh_side sides[3];
    bool sparse;
    int halo;
} problem;

static void blob(const double *x, double *values, void *user) {
    const problem *given = user;
    double square = 0;
    for (int a = 0; a < given->dimension; a++)
        square += (x[a] - 0.72) * (x[a] - 0.72);
    values[0] = exp(-square / 0.002);
}

static double nothing(int field, const double *position, void *user) {
    (void)field, (void)position, (void)user;
    return 0;
}

/* Reads the corners of the halo too. */
static int smooth(const awc_mesh_tile *tile, void *user) {
    const problem *given = user;
    const int64_t diagonal = 1 + tile->in_stride[1] + (given->dimension - 2) * tile->in_stride[2];
    for (int k = 0; k < tile->count[2]; k++)
        for (int j = 0; j < tile->count[1]; j++)
            for (int i = 0; i < tile->count[0]; i++) {
                const double *u = tile->in[0] + i + j * tile->in_stride[1] + k * tile->in_stride[2];
                tile->out[0][i + j * tile->stride[1] + k * tile->stride[2]] =
                    u[diagonal] - 2 * u[0] + u[-diagonal];
            }
    return 0;
}

static int note_tile(const awc_mesh_tile *tile, void *hash) {
    digest(hash, tile->origin, sizeof tile->origin);
    digest(hash, &tile->covered, sizeof tile->covered);
    for (int j = 0; j < tile->count[1]; j++) {
        digest(hash, tile->fields[0] + j * tile->stride[1],
               (size_t)tile->count[0] * sizeof(double));
        digest(hash, tile->in[0] + j * tile->in_stride[1] - 1,
               (size_t)(tile->count[0] + 2) * sizeof(double));
    }
    return 0;
}

static void advance(awc_mesh *mesh, problem *given) {
    const double step = 0.3 / (double)given->cells[0];
    for (int n = 0; n < given->steps; n++) {
        OK(awc_mesh_apply(mesh, 0, 1, 1, 1, smooth, given));
        for (int a = 0; a < given->dimension; a++)
            OK(awc_mesh_differentiate(mesh, 0, a, 1, -step, 1, a == 0 ? 0.06 : 1));
        OK(awc_mesh_combine(mesh, 2, (int[]){0, 1}, (double[]){1, 1}, 0, 1));
        OK(awc_mesh_dissipate(mesh, 0, 1, 0.5));
        if (n % 4 == 3)
            OK(awc_mesh_regrid(mesh));
    }
}

static awc_mesh *describe(const awc_context *context, const problem *given) {
    awc_mesh *mesh = NULL;
    OK(awc_mesh_create(context, given->dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                       given->cells, 1, 1, &mesh));
    OK(awc_mesh_set_levels(mesh, given->levels));
    OK(awc_mesh_set_halo(mesh, given->halo, AWC_MESH_BOX));
    OK(awc_mesh_set_threshold(mesh, 1e-4));
    OK(awc_mesh_set_buffer(mesh, 4));
    OK(awc_mesh_set_sparse(mesh, given->sparse));
    OK(awc_mesh_set_outside(mesh, nothing, NULL));
    for (int n = 0; n < 2 * given->dimension; n++)
        OK(awc_mesh_set_side(mesh, n / 2, n % 2, given->sides[n / 2]));
    return mesh;
}

static uint64_t solve(const awc_context *context, const void *subject, stream *checkpoint) {
    problem given = *(const problem *)subject;
    awc_mesh *mesh = describe(context, &given);
    if (checkpoint->size > 0) {
        OK(awc_mesh_load(mesh, read_stream, checkpoint, NULL));
    } else {
        OK(awc_mesh_start(mesh, blob, &given, 0.03));
        advance(mesh, &given);
        OK(awc_mesh_save(mesh, 0, write_stream, checkpoint));
    }
    advance(mesh, &given);

    enum { POINTS = 200 };
    uint64_t hash = 0;
    double positions[3 * POINTS], values[POINTS];
    for (int n = 0; n < 3 * POINTS; n++)
        positions[n] = 0.5 + fmod(n * n * 0.6180339887, 0.5);
    OK(awc_mesh_interpolate(mesh, 0, POINTS, positions, values));
    digest(&hash, values, sizeof values);
    OK(awc_mesh_integrate(mesh, 0, values));
    OK(awc_mesh_norm(mesh, 0, AWC_MESH_NORM_MAX, values + 1));
    OK(awc_mesh_get_statistic(mesh, AWC_MESH_POINTS, values + 2));
    OK(awc_mesh_get_statistic(mesh, AWC_MESH_TILES, values + 3));
    EXPECT(values[0] > 0 && values[1] > 0.1 && values[1] < 2);
    digest(&hash, values, 4 * sizeof *values);
    OK(awc_mesh_visit(mesh, 0, 1, note_tile, &hash));
    stream last = {0};
    OK(awc_mesh_save(mesh, 0, write_stream, &last));
    digest(&hash, last.bytes, last.size);
    free(last.bytes);
    awc_mesh_destroy(mesh);
    return hash;
}

static void check_mesh(const char *name, uint64_t seed) {
    problem drawn = {.dimension = 2, .steps = 8};
    drawn.levels = (int)random_integer(&seed, 1, 4);
    drawn.sparse = random_integer(&seed, 0, 1);
    drawn.halo = (int)random_integer(&seed, 1, 8);
    for (int a = 0; a < 2; a++) {
        drawn.cells[a] = 8 * random_integer(&seed, 16, 40);
        drawn.sides[a] = (awc_mesh_side)random_integer(&seed, AWC_MESH_ZERO, AWC_MESH_GIVEN);
    }
    expect_same_bits(name, solve, &drawn);
}

void run_cases(void) {
    static const problem cases[] = {
        {"seams", 2, 4, 16, {296, 264}, {AWC_MESH_PERIODIC, AWC_MESH_PERIODIC}, false, 2},
        {"sparse", 2, 3, 24, {256, 256}, {AWC_MESH_MIRROR, AWC_MESH_ZERO}, true, 2},
        {"solid",
         3,
         2,
         4,
         {64, 48, 40},
         {AWC_MESH_PERIODIC, AWC_MESH_GIVEN, AWC_MESH_ZERO},
         true,
         2}};
    for (int i = 0; i < COUNT(cases); i++)
        expect_same_bits(cases[i].name, solve, cases + i);
    for_random_cases("mesh", 2, check_mesh);
}
