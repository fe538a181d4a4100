/* No eigenvalue of a step lies outside the unit circle. The grids are frozen strips, periodic along
 * z and small enough for a dense matrix. GRIDS=60 in the environment tries that many. */
#include "awc/awc.h"
#include "maxwell/simulation.h"
#include "maxwell/tiles/tile.h"
#include "support/reading.h"

#include <stdio.h>

void dgeev_(const char *left, const char *right, const int *n, double *a, const int *lda,
            double *real, double *imaginary, double *vl, const int *ldvl, double *vr,
            const int *ldvr, double *work, const int *lwork, int *info, size_t, size_t);

enum { MOST_UNKNOWNS = 2000 };

/* A fine stretch in a coarse strip, with a jump in the PML, at its entry or in the domain. A guide
 * runs through both jumps, and a block lies near one. */
static awc_maxwell *frozen_strip(int number) {
    uint64_t seed = 700 + (uint64_t)number;
    awc_geometry *geometry = NULL;
    awc_maxwell *maxwell = NULL;
    const double cladding = random_real(&seed, 1, 4), length = random_real(&seed, 34, 46);
    const awc_material core = awc_dielectric(cladding * random_real(&seed, 1, 16));
    const double block = random_real(&seed, 0, length), fine = random_real(&seed, 0, length);
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_set_background(geometry, awc_dielectric(cladding)));
    OK(awc_geometry_add_box(geometry, block, -INFINITY, block + 5, INFINITY, core));
    if (number % 4 >= 2)
        OK(awc_geometry_add_box(geometry, -INFINITY, 0.3, INFINITY, 2.1, core));
    OK(awc_maxwell_create(NULL, 0, 0, length, 4, &maxwell));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_set_polarization(maxwell, (awc_polarization)(number % 2)));
    OK(awc_maxwell_set_order(maxwell, 4 - number % 3));
    OK(awc_maxwell_set_integrator(maxwell, number % 5 == 4 ? AWC_INTEGRATOR_FOURTH
                                                           : AWC_INTEGRATOR_LEAPFROG));
    OK(awc_maxwell_set_resolution(maxwell, 1));
    OK(awc_maxwell_set_min_level(maxwell, 5));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_X, random_real(&seed, 16, 22)));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_add_level_region(maxwell, -99, -99, 99, 99, 5, 5));
    OK(awc_maxwell_add_level_region(maxwell, fine, 0, fine + 1, 4, 6, 6));
    OK(awc_maxwell_step(maxwell, 2));
    awc_geometry_destroy(geometry);
    return maxwell;
}

/* Lists where the state is stored, and returns how much there is. */
static int find_unknowns(const awc_tiles *grid, double **unknowns) {
    int count = 0;
    for (int64_t n = 0; n < grid->forest.all.count; n++)
        for (int slot = 0; slot < grid->forest.slots; slot++) {
            const awc_tile *tile = awc_tile_at(grid->forest.all, n);
            for (int i = 0;
                 i < AWC_BLOCK && tile->block[slot] && awc_slot_field(grid->model, slot) >= 0; i++)
                if (i % AWC_TILE < tile->node.count[0] && i / AWC_TILE < tile->node.count[1]) {
                    ck_assert_int_lt(count, MOST_UNKNOWNS);
                    unknowns[count++] = (double *)tile->block[slot] + i;
                }
        }
    return count;
}

static double spectral_radius(int n, double *matrix) {
    const int one = 1, length = 16 * n;
    double *room = calloc((size_t)n * 18 + 1, sizeof *room), radius = 0;
    int info = 0;
    ck_assert_ptr_nonnull(room);
    dgeev_("N", "N", &n, matrix, &n, room, room + n, NULL, &one, NULL, &one, room + 2 * n, &length,
           &info, 1, 1);
    ck_assert_int_eq(info, 0);
    for (int i = 0; i < n; i++)
        radius = fmax(radius, hypot(room[i], room[n + i]));
    free(room);
    return radius;
}

START_TEST(no_mode_of_a_frozen_grid_grows) {
    static double *unknowns[MOST_UNKNOWNS];
    awc_maxwell *maxwell = frozen_strip(_i);
    awc_tiles *grid = maxwell->engine;
    grid->regrid_time = INFINITY; /* or some columns would include a regrid */
    ck_assert_int_gt(grid->forest.beside_jump.count, 1);
    const int n = find_unknowns(grid, unknowns);
    double *matrix = calloc((size_t)n * (size_t)n + 1, sizeof *matrix);
    ck_assert_ptr_nonnull(matrix);
    /* Two steps, since the coarse level is filtered on every second one. */
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            *unknowns[i] = i == j;
        OK(awc_maxwell_step(maxwell, 2));
        for (int i = 0; i < n; i++)
            matrix[j * n + i] = *unknowns[i];
    }
    const double growth = spectral_radius(n, matrix) - 1;
    (void)printf("grid %d: %d unknowns, growth %.1e\n", _i, n, growth);
    (void)fflush(stdout);
    /* Static fields have the eigenvalue 1 many times over, which rounding splits. */
    ck_assert_double_lt(growth, 1e-7);
    free(matrix);
    awc_maxwell_destroy(maxwell);
}
END_TEST

void add_tests(TCase *tests) {
    const char *given = getenv("GRIDS");
    tcase_add_loop_test(tests, no_mode_of_a_frozen_grid_grows, 0,
                        given ? (int)strtol(given, NULL, 10) : 5);
}
