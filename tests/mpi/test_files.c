/* Files that ranks write are those of one process, and a rank that cannot write stops them all. */
#include "io/scratch.h"
#include "ranks.h"

#include <awc/io.h>

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct sources {
    awc_maxwell *maxwell;
    awc_mesh *mesh;
} sources;

static double bump(double x, double z, void *user) {
    (void)user;
    return exp(-((x - 0.3) * (x - 0.3) + z * z) / 0.02);
}

static void blob(const double *x, double *values, void *user) {
    values[0] = -bump(x[0], x[1], user);
}

static sources start_sources(const awc_context *context) {
    sources made = {0};
    OK(awc_maxwell_create(context, -2, -2, 2, 2, &made.maxwell));
    OK(awc_maxwell_set_max_level(made.maxwell, 7));
    OK(awc_maxwell_set_min_level(made.maxwell, 5));
    OK(awc_maxwell_set_initial_field(made.maxwell, AWC_EY, bump, NULL));
    OK(awc_maxwell_run_until(made.maxwell, 0.4));
    OK(awc_mesh_create(context, 2, (double[]){-2, -2}, (double[]){2, 2}, (int64_t[]){128, 128}, 1,
                       0, &made.mesh));
    OK(awc_mesh_set_threshold(made.mesh, 1e-2));
    OK(awc_mesh_start(made.mesh, blob, NULL, 0.2));
    return made;
}

static void destroy_sources(sources made) {
    awc_maxwell_destroy(made.maxwell);
    awc_mesh_destroy(made.mesh);
}

typedef enum kind { MESH_SNAPSHOT, PICTURE, SNAPSHOT, SERIES, CHECKPOINT, MESH_CHECKPOINT } kind;

static bool is_built(kind file) {
    return file == PICTURE                      ? awc_io_has(AWC_IO_PNG)
           : file == SNAPSHOT || file == SERIES ? awc_io_has(AWC_IO_HDF5)
                                                : true;
}

static awc_status write_file(sources from, kind file, const char *path) {
    switch (file) {
    case MESH_SNAPSHOT:
        return awc_io_write_mesh_snapshot(path, from.mesh, NULL, 0);
    case PICTURE:
        return awc_io_write_png(path, from.maxwell, AWC_HX, NULL);
    case SNAPSHOT:
        return awc_io_write_snapshot(path, from.maxwell, NULL);
    case SERIES:
        return awc_io_append_snapshot(path, from.maxwell, NULL);
    case CHECKPOINT:
        return awc_io_write_checkpoint(path, from.maxwell);
    default:
        return awc_io_write_mesh_checkpoint(path, from.mesh, 0);
    }
}

/* HDF5 files have dates in them, so their arrays are compared. */
static void digest_snapshot(uint64_t *hash, const char *path) {
    static const char *const names[] = {"Ey", "Hx", "Hz", "level", "grid/tiles"};
    for (int i = 0; i < COUNT(names); i++) {
        awc_raster *raster = NULL;
        const double *values = NULL;
        int64_t nx = 0, nz = 0;
        OK(awc_io_read_raster(path, names[i], AWC_AXES_ZX, &raster));
        OK(awc_raster_get_values(raster, &values, &nx, &nz));
        digest(hash, values, (size_t)(nx * nz) * sizeof *values);
        awc_raster_destroy(raster);
    }
}

static uint64_t hash_files(const awc_context *context, const void *subject, stream *checkpoint) {
    (void)subject, (void)checkpoint;
    const sources from = start_sources(context);
    uint64_t hash = 0;
    for (kind file = MESH_SNAPSHOT; file <= SNAPSHOT; file++) {
        if (!is_built(file))
            continue;
        OK(write_file(from, file, "file"));
        size_t size = 0;
        char *bytes = read_bytes("file", &size);
        if (file == SNAPSHOT)
            digest_snapshot(&hash, "file");
        else
            digest(&hash, bytes, size);
        free(bytes);
    }
    destroy_sources(from);
    return hash;
}

/* A limit on the size of files stands in for a full disk. */
static awc_status write_with_limit(sources from, kind file, bool limited) {
    struct rlimit usual;
    EXPECT(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    const struct rlimit limit = {limited ? 2000 : usual.rlim_cur, usual.rlim_max};
    EXPECT(setrlimit(RLIMIT_FSIZE, &limit) == 0);
    const awc_status status = write_file(from, file, "kept");
    EXPECT(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    return status;
}

static void fail_on_one_rank(sources from) {
    write_bytes("kept", "earlier", 7);
    const int files = count_files();
    for (kind file = MESH_SNAPSHOT; file <= MESH_CHECKPOINT; file++) {
        if (!is_built(file))
            continue;
        expect_shared(MPI_COMM_WORLD, write_file(from, file, world_rank() == 2 ? "no/a" : "kept"),
                      AWC_ERROR_IO, "on rank 2: cannot write 'no/a");
        expect_shared(MPI_COMM_WORLD, write_with_limit(from, file, world_rank() == 1), AWC_ERROR_IO,
                      "on rank 1: cannot write 'kept");
        EXPECT(file_holds("kept", "earlier") && count_files() == files);
    }
    if (!is_built(SERIES))
        return;
    if (world_rank() == 3)
        write_bytes("kept.hdf.series", "other", 5);
    expect_shared(MPI_COMM_WORLD, write_file(from, SERIES, "kept"), AWC_ERROR_FORMAT, "on rank 3");
}

static void share_a_series(sources from) {
    char folder[2048] = "", path[4096];
    EXPECT(getcwd(folder, sizeof folder));
    MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    snprintf(path, sizeof path, "%s/run", folder);
    for (int n = 0; n < 2; n++) {
        OK(awc_maxwell_step(from.maxwell, 1));
        OK(write_file(from, SERIES, path));
    }
    snprintf(path, sizeof path, "%s/run.hdf.series", folder);
    char *list = read_bytes(path, NULL);
    const bool both = strstr(list, "run_0000") && strstr(list, "run_0001");
    EXPECT(both && !strstr(list, "run_0002"));
    free(list);
}

void run_cases(void) {
    enter_scratch();
    expect_same_bits("contents", hash_files, NULL);
    awc_context *context = NULL;
    OK(awc_mpi_context_create(MPI_COMM_WORLD, &context));
    OK(awc_context_set_threads(context, 1));
    const sources from = start_sources(context);
    if (is_chosen("failures"))
        fail_on_one_rank(from);
    if (is_chosen("series") && is_built(SERIES))
        share_a_series(from);
    destroy_sources(from);
    awc_context_destroy(context);
    /* The first rank's folder must last until all have read from it. */
    EXPECT(is_same_on_all(MPI_COMM_WORLD, 0));
    leave_scratch();
}
