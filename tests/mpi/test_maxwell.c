/* Simulations and S-matrices give the same bits on any number of ranks. */
#include "ranks.h"

#include <awc/sparams.h>

#include <math.h>

static const double FREQUENCIES[2] = {0.9, 1.1};

typedef struct simulation {
    const char *name;
    void (*describe)(awc_maxwell *maxwell, awc_geometry *geometry);
    double time;
    bool te, adapts;
} simulation;

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-((x + 0.9) * (x + 0.9) + (z + 0.7) * (z + 0.7)) / 0.01);
}

static void add_source(awc_maxwell *maxwell, awc_component component, double x, double z) {
    awc_source *source = NULL;
    OK(awc_maxwell_add_point_source(maxwell, component, x, z, &source));
    OK(awc_source_set_gaussian(source, 1, 4));
}

static void pulse(awc_maxwell *maxwell, awc_geometry *geometry) {
    (void)geometry;
    OK(awc_maxwell_set_max_level(maxwell, 8));
    OK(awc_maxwell_set_min_level(maxwell, 5));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.4));
    OK(awc_maxwell_set_threshold(maxwell, 3e-3, AWC_SCALE_PEAK));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
}

/* The levels end on narrow tiles, at a seam and at a wall. */
static void folds(awc_maxwell *maxwell, awc_geometry *geometry) {
    (void)geometry;
    OK(awc_maxwell_set_resolution(maxwell, 50));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_set_conductor(maxwell, AWC_SIDES_Z));
    OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
    OK(awc_maxwell_set_threshold(maxwell, 3e-2, AWC_SCALE_PEAK));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_HY, bump, NULL));
}

static void device(awc_maxwell *maxwell, awc_geometry *geometry) {
    const awc_susceptibility pole = {AWC_LORENTZ, 1, 3, 0.1};
    OK(awc_geometry_add_circle(geometry, 0.1, 0, 0.5, (awc_material){2, 0.1, 1, &pole}));
    OK(awc_maxwell_set_max_level(maxwell, 7));
    OK(awc_maxwell_set_min_level(maxwell, 6));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.4));
    add_source(maxwell, AWC_HY, -1.2, -0.9);
}

static void one_level(awc_maxwell *maxwell, awc_geometry *geometry) {
    device(maxwell, geometry);
    OK(awc_maxwell_set_min_level(maxwell, 7));
}

static void metal(awc_maxwell *maxwell, awc_geometry *geometry) {
    awc_source *source = NULL;
    OK(awc_geometry_add_circle(geometry, 0, 0.1, 0.45, awc_conductor()));
    OK(awc_maxwell_set_resolution(maxwell, 16));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.5));
    OK(awc_maxwell_add_plane_wave(maxwell, -1.2, -1.2, 1.2, 1.2, 0.3, &source));
    OK(awc_source_set_gaussian(source, 1, 2));
}

static void bloch(awc_maxwell *maxwell, awc_geometry *geometry) {
    OK(awc_geometry_add_box(geometry, -0.5, -0.3, 0.6, 0.2, awc_dielectric(2)));
    OK(awc_maxwell_set_resolution(maxwell, 18));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_Z, 0.4));
    OK(awc_maxwell_set_bloch(maxwell, AWC_SIDES_X, 0.07, 0));
    add_source(maxwell, AWC_EY, -1.8, -0.9);
}

static void full_in_single(awc_maxwell *maxwell, awc_geometry *geometry) {
    (void)geometry;
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_precision(maxwell, AWC_PRECISION_SINGLE));
    OK(awc_maxwell_set_resolution(maxwell, 40));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.3));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
}

/* So all ranks but one have no tile. */
static void one_tile(awc_maxwell *maxwell, awc_geometry *geometry) {
    (void)geometry;
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL));
    OK(awc_maxwell_set_max_level(maxwell, 4));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_ALL));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
}

static int note_tile(double x0, double z0, double x1, double z1, int level, void *hash) {
    digest(hash, (double[]){x0, z0, x1, z1, level}, 5 * sizeof(double));
    return 0;
}

static int note_point(double x, double z, int level, void *hash) {
    digest(hash, (double[]){x, z, level}, 3 * sizeof(double));
    return 0;
}

static uint64_t hash_tiles(awc_maxwell *maxwell) {
    uint64_t hash = 0;
    OK(awc_maxwell_visit_tiles(maxwell, note_tile, &hash));
    return hash;
}

static uint64_t hash_state(awc_maxwell *maxwell, bool te) {
    enum { SIDE = 47 };
    uint64_t hash = hash_tiles(maxwell);
    double values[SIDE * SIDE];
    for (int c = 0; c < 3; c++) {
        const awc_component component = (awc_component)((2 * c + 1 + 3 * te) % 6);
        OK(awc_maxwell_get_field_grid(maxwell, component, -2, -2, 2, 2, SIDE, SIDE, values, 1,
                                      SIDE));
        digest(&hash, values, sizeof values);
    }
    /* On the grids that a level sets, these are points of the finest one. */
    double box[4];
    OK(awc_maxwell_get_extent(maxwell, box));
    OK(awc_maxwell_get_field_grid(maxwell, te ? AWC_HY : AWC_EY, box[0], box[1], box[2], box[3], 33,
                                  65, values, 1, 33));
    digest(&hash, values, sizeof *values * 33 * 65);
    for (int statistic = AWC_STAT_TIME; statistic <= AWC_STAT_UPDATES; statistic++) {
        OK(awc_maxwell_get_statistic(maxwell, (awc_statistic)statistic, values));
        EXPECT(values[0] > 0);
        digest(&hash, values, sizeof *values);
    }
    OK(awc_maxwell_visit_points(maxwell, note_point, &hash));
    return hash;
}

static uint64_t simulate(const awc_context *context, const void *subject, stream *checkpoint) {
    const simulation *run = subject;
    awc_maxwell *maxwell = NULL;
    awc_geometry *geometry = NULL;
    awc_probe *probe = NULL;
    awc_flux *flux = NULL;
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &maxwell));
    OK(awc_geometry_create(context, &geometry));
    OK(awc_maxwell_set_polarization(maxwell, run->te ? AWC_TE : AWC_TM));
    run->describe(maxwell, geometry);
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    OK(awc_maxwell_add_probe(maxwell, run->te ? AWC_EX : AWC_EY, -0.48, -0.1, &probe));
    OK(awc_maxwell_add_flux_line(maxwell, -1, -0.6, 1, -0.5, FREQUENCIES, 2, &flux));
    if (checkpoint->size > 0) {
        OK(awc_maxwell_load(maxwell, read_stream, checkpoint));
    } else {
        OK(awc_maxwell_run_until(maxwell, 0.6 * run->time));
        OK(awc_maxwell_save(maxwell, write_stream, checkpoint));
    }
    const uint64_t earlier_tiles = hash_tiles(maxwell);
    OK(awc_maxwell_run_until(maxwell, run->time));
    EXPECT(!run->adapts || hash_tiles(maxwell) != earlier_tiles);

    uint64_t hash = hash_state(maxwell, run->te);
    int64_t count = 0;
    const double *samples = NULL;
    double power[2], times[2];
    OK(awc_probe_get_samples(probe, &count, &samples, times, times + 1));
    digest(&hash, samples, (size_t)count * sizeof *samples);
    OK(awc_flux_get_power(flux, power));
    EXPECT(power[0] != 0);
    digest(&hash, power, sizeof power);
    OK(awc_maxwell_count_warnings(maxwell, &count));
    digest(&hash, &count, sizeof count);
    awc_geometry_destroy(geometry);
    awc_maxwell_destroy(maxwell);
    return hash;
}

static uint64_t find_matrix(const awc_context *context, const void *subject, stream *checkpoint) {
    (void)subject, (void)checkpoint;
    const awc_port ports[2] = {{-0.5, 0, acos(-1), 0.4}, {0.5, 0, 0, 0.4}};
    awc_geometry *geometry = NULL;
    awc_sparams *sparams = NULL;
    double s[2 * 2 * 2 * 2];
    OK(awc_geometry_create(context, &geometry));
    OK(awc_geometry_add_box(geometry, -0.5, -0.2, 0.5, 0.2, awc_dielectric(4)));
    OK(awc_sparams_create(context, geometry, ports, 2, FREQUENCIES, 2, &sparams));
    OK(awc_sparams_set_max_resolution(sparams, 12));
    OK(awc_sparams_solve(sparams, 0.2));
    OK(awc_sparams_get_matrix(sparams, s));
    EXPECT(fabs(hypot(s[2], s[3]) - 1) < 0.05 && fabs(hypot(s[4], s[5]) - 1) < 0.05);
    uint64_t hash = 0;
    digest(&hash, s, sizeof s);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(geometry);
    return hash;
}

/* Reads take 256 points at a time. */
static void count_reductions(void) {
    enum { SIDE = 64 };
    static double values[SIDE * SIDE];
    awc_context *context = NULL;
    awc_maxwell *maxwell = NULL;
    OK(awc_mpi_context_create(MPI_COMM_WORLD, &context));
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &maxwell));
    one_tile(maxwell, NULL);
    OK(awc_maxwell_start(maxwell));
    reductions = 0;
    OK(awc_maxwell_get_field_grid(maxwell, AWC_EY, -2, -2, 2, 2, SIDE, SIDE, values, 1, SIDE));
    EXPECT(reductions == SIDE * SIDE / 256);
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
}

void run_cases(void) {
    static const simulation cases[] = {{"pulse", pulse, 1.2, false, true},
                                       {"folds", folds, 1.5, true, true},
                                       {"device", device, 1.6, true, true},
                                       {"one level", one_level, 2.2, true, true},
                                       {"metal", metal, 4, true, false},
                                       {"bloch", bloch, 3, false, false},
                                       {"full", full_in_single, 1.2, false, false},
                                       {"one tile", one_tile, 4, false, false}};
    for (int i = 0; i < COUNT(cases); i++)
        expect_same_bits(cases[i].name, simulate, cases + i);
    expect_same_bits("S-matrix", find_matrix, NULL);
    if (is_chosen("reductions"))
        count_reductions();
}
