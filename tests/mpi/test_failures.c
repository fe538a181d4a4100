/* A failure on one rank reaches all of them, and the run can go on. */
#include "ranks.h"

#include <awc/adjoint.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct heap {
    int64_t calls, failing, live; /* `failing` is the number of the call that fails, or 0 */
} heap;

static void *allocate(size_t bytes, void *user) {
    heap *own = user;
    void *block = ++own->calls == own->failing ? NULL : malloc(bytes);
    own->live += block != NULL;
    return block;
}

static void release(void *block, void *user) {
    ((heap *)user)->live--;
    free(block);
}

static awc_context *create_context(MPI_Comm ranks, heap *own) {
    awc_context *context = NULL;
    OK(awc_mpi_context_create(ranks, &context));
    OK(awc_context_set_threads(context, 1));
    OK(awc_context_set_allocator(context, allocate, release, own));
    return context;
}

/* Makes a call again if it fails. */
#define RETRY(call)                                                                                \
    do {                                                                                           \
        const awc_status first = (call);                                                           \
        if (first != AWC_OK) {                                                                     \
            expect_shared(pair, first, AWC_ERROR_MEMORY, "on rank 1: cannot allocate");            \
            ++*failures;                                                                           \
            OK(call);                                                                              \
        }                                                                                          \
    } while (0)

static double bump(double x, double z, void *user) {
    return user ? NAN : exp(-((x + 0.5) * (x + 0.5) + (z + 0.4) * (z + 0.4)) / 0.03);
}

static void describe(awc_maxwell *maxwell) {
    OK(awc_maxwell_set_max_level(maxwell, 6));
    OK(awc_maxwell_set_min_level(maxwell, 5));
    OK(awc_maxwell_set_order(maxwell, 2));
    OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_Z, 1));
    OK(awc_maxwell_set_threshold(maxwell, 0.1, AWC_SCALE_PEAK));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, NULL));
    OK(awc_maxwell_set_initial_region(maxwell, -1, -1, 0, 0));
}

static double simulate(const awc_context *context, MPI_Comm pair, int *failures) {
    stream checkpoint = {0};
    double energy = 0;
    for (int leg = 1; leg <= 2; leg++) {
        awc_maxwell *maxwell = NULL;
        awc_probe *probe = NULL;
        RETRY(awc_maxwell_create(context, -2, -2, 2, 2, &maxwell));
        describe(maxwell);
        RETRY(awc_maxwell_add_probe(maxwell, AWC_EY, 0, 0, &probe));
        if (leg == 2)
            RETRY((checkpoint.position = 0, awc_maxwell_load(maxwell, read_stream, &checkpoint)));
        RETRY(awc_maxwell_run_until(maxwell, 0.55 * leg));
        RETRY(awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energy));
        RETRY(awc_maxwell_save(maxwell, write_stream, &checkpoint));
        awc_maxwell_destroy(maxwell);
    }
    free(checkpoint.bytes);
    return energy;
}

static void blob(const double *x, double *values, void *user) {
    values[0] = bump(x[0], x[1], user);
}

static double regrid(const awc_context *context, MPI_Comm pair, int *failures) {
    const double low[2] = {-2, -2}, high[2] = {2, 2};
    awc_mesh *mesh = NULL;
    double integral = 0;
    RETRY(awc_mesh_create(context, 2, low, high, (int64_t[]){64, 64}, 1, 0, &mesh));
    OK(awc_mesh_set_threshold(mesh, 1));
    RETRY(awc_mesh_start(mesh, blob, NULL, 1));
    RETRY(awc_mesh_pin(mesh, (double[]){1, 1}, high, 9));
    RETRY(awc_mesh_regrid(mesh));
    RETRY(awc_mesh_integrate(mesh, 0, &integral));
    awc_mesh_destroy(mesh);
    return integral;
}

/* Two pairs of ranks share the second rank's allocations between them, and fail each in turn. */
static void fail_allocations(double (*run)(const awc_context *, MPI_Comm, int *)) {
    MPI_Comm pair = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, world_rank() / 2, 0, &pair);
    heap own = {0};
    awc_context *context = create_context(pair, &own);
    int failures = 0;
    const double expected = run(context, pair, &failures);
    int64_t calls = own.calls;
    MPI_Bcast(&calls, 1, MPI_INT64_T, 1, pair);
    EXPECT(expected > 0 && failures == 0 && calls > 20);
    for (int64_t n = 1 + world_rank() / 2; n <= calls; n += 2) {
        own = (heap){.failing = world_rank() % 2 ? n : 0};
        failures = 0;
        EXPECT(run(context, pair, &failures) == expected);
        EXPECT(failures == 1 && own.live == 0);
    }
    awc_context_destroy(context);
    MPI_Comm_free(&pair);
}

static int stop_on_rank_2(awc_maxwell *maxwell, void *user) {
    (void)maxwell, (void)user;
    return world_rank() == 2;
}

static int stop_visit_on_rank_3(double x, double z, int level, void *user) {
    (void)x, (void)z, (void)level, (void)user;
    return world_rank() == 3;
}

static int fill_disk_on_rank_1(const void *bytes, size_t size, void *written) {
    (void)bytes;
    *(size_t *)written += size;
    return world_rank() == 1 && *(size_t *)written > 20000;
}

static void fail_callbacks(void) {
    heap own = {0};
    awc_context *context = create_context(MPI_COMM_WORLD, &own);
    awc_maxwell *maxwell = NULL, *copy = NULL;
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &maxwell));
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &copy));
    awc_context_destroy(context);
    describe(maxwell);
    describe(copy);
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_POINTS));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 1));
    expect_shared(MPI_COMM_WORLD, awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, "ranks");
    OK(awc_maxwell_set_grid(maxwell, AWC_GRID_TILES));
    OK(awc_maxwell_set_memory_limit(maxwell, world_rank() == 2 ? 20000 : 1 << 30));
    expect_shared(MPI_COMM_WORLD, awc_maxwell_start(maxwell), AWC_ERROR_LIMIT, "on rank 2");
    OK(awc_maxwell_set_memory_limit(maxwell, 1 << 30));
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, bump, world_rank() == 0 ? &own : NULL));
    expect_shared(MPI_COMM_WORLD, awc_maxwell_start(maxwell), AWC_ERROR_ARGUMENT, "finite");
    describe(maxwell);
    OK(awc_maxwell_set_progress(maxwell, stop_on_rank_2, 3, NULL));
    expect_shared(MPI_COMM_WORLD, awc_maxwell_step(maxwell, 9), AWC_CANCELLED, "step 3");
    expect_shared(MPI_COMM_WORLD, awc_maxwell_visit_points(maxwell, stop_visit_on_rank_3, NULL),
                  AWC_CANCELLED, "visit");
    expect_shared(MPI_COMM_WORLD, awc_maxwell_save(maxwell, fill_disk_on_rank_1, &(size_t){0}),
                  AWC_ERROR_IO, "on rank 1");
    stream checkpoint = {0};
    OK(awc_maxwell_save(maxwell, write_stream, &checkpoint));
    checkpoint.size /= world_rank() == 3 ? 2 : 1;
    expect_shared(MPI_COMM_WORLD, awc_maxwell_load(copy, read_stream, &checkpoint),
                  AWC_ERROR_FORMAT, "on rank 3");
    free(checkpoint.bytes);
    awc_maxwell_destroy(maxwell);
    awc_maxwell_destroy(copy);
    EXPECT(own.live == 0);
}

static void refuse_features(void) {
    heap own = {0};
    awc_context *context = create_context(MPI_COMM_WORLD, &own);
    awc_maxwell *maxwell = NULL;
    awc_design *design = NULL;
    awc_gradient *gradient = NULL;
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &maxwell));
    OK(awc_design_create(context, 0, 0, 1, 1, 4, 4, 1, 2, &design));
    expect_shared(MPI_COMM_WORLD,
                  awc_maxwell_add_design(maxwell, design, &(double){1}, 1, &gradient),
                  AWC_ERROR_UNSUPPORTED, "ranks");
    OK(awc_maxwell_set_max_level(maxwell, 6));
    OK(awc_maxwell_add_subgrid(maxwell, -0.5, -0.5, 0.5, 0.5, 3));
    expect_shared(MPI_COMM_WORLD, awc_maxwell_start(maxwell), AWC_ERROR_UNSUPPORTED, "ranks");
    awc_design_destroy(design);
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
}

void run_cases(void) {
    awc_context *context = NULL;
    EXPECT(awc_mpi_context_create(MPI_COMM_NULL, &context) == AWC_ERROR_ARGUMENT && !context);
    EXPECT(awc_mpi_context_create(MPI_COMM_WORLD, NULL) == AWC_ERROR_ARGUMENT);
    duplication_fails = true;
    expect_shared(MPI_COMM_WORLD, awc_mpi_context_create(MPI_COMM_WORLD, &context), AWC_ERROR_LIMIT,
                  "duplicate");
    duplication_fails = false;
    if (is_chosen("features"))
        refuse_features();
    if (is_chosen("callbacks"))
        fail_callbacks();
    if (is_chosen("simulation"))
        fail_allocations(simulate);
    if (is_chosen("mesh"))
        fail_allocations(regrid);
}
