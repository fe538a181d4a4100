/* A mesh in a checkpoint; docs/checkpoint.md has the format. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/node.h"
#include "forest/ranks/partition.h"
#include "forest/store.h"
#include "mesh/checks.h"
#include "mesh/grid.h"
#include "mesh/measure.h"
#include "mesh/team.h"

#include <float.h>

/* "awc-mesh" in the bytes of a word. */
static const uint64_t MARK = 0x6873656d2d637761U;

/* Stores a number of the description, or compares it with the stored one. */
static awc_status agree(awc_archive *archive, const char *name, double value) {
    double stored = value;
    awc_archive_doubles(archive, &stored, 1);
    AWC_TRY(archive->status);
    AWC_REQUIRE(stored == value,
                "the checkpoint has %.17g for %s, but this mesh has %.17g; describe it as the "
                "saved one was",
                stored, name, value);
    return AWC_OK;
}

static awc_status archive_description(const awc_mesh *mesh, awc_archive *archive) {
    uint64_t mark = MARK;
    awc_archive_bits(archive, &mark, 1);
    AWC_TRY(archive->status);
    if (mark != MARK)
        return AWC_FAIL(AWC_ERROR_FORMAT, "this is the checkpoint of a simulation, not of a mesh");
    AWC_TRY(agree(archive, "the dimension", mesh->dimension));
    AWC_TRY(agree(archive, "the fields", mesh->fields));
    AWC_TRY(agree(archive, "the levels", mesh->levels));
    AWC_TRY(agree(archive, "the order", mesh->order));
    for (int n = 0; n < 2 * mesh->dimension; n++) {
        const int a = n / 2, end = n % 2;
        if (end == 0)
            AWC_TRY(agree(archive, "an axis's cells", (double)mesh->cells[a]));
        AWC_TRY(agree(archive, "a side's position", end ? mesh->high[a] : mesh->low[a]));
        AWC_TRY(agree(archive, "a side's kind", mesh->side[a][end]));
        for (int field = 0; field < mesh->fields; field++)
            AWC_TRY(agree(archive, "a parity", awc_mesh_is_odd(mesh, field, a, end) ? -1 : 1));
    }
    return AWC_OK;
}

typedef struct storing {
    const awc_mesh *mesh;
    awc_archive *archive;
} storing;

static bool archive_tile(awc_node *node, void *data) {
    const storing *job = data;
    for (int field = 0; field < job->mesh->fields; field++) {
        double *block = awc_mesh_block(node, field);
        awc_archive_doubles(job->archive, block, (int64_t)AWC_BLOCK * awc_mesh_planes(job->mesh));
        awc_node_clip(&job->mesh->forest, node, field, block);
    }
    node->fresh = false;
    return false;
}

static awc_status archive_mesh(awc_mesh *mesh, double *time, awc_archive *archive) {
    awc_forest *forest = &mesh->forest;
    int64_t count = awc_forest_tile_count(forest);
    awc_archive_begin(archive);
    AWC_TRY(archive_description(mesh, archive));
    awc_archive_real(archive, time, -DBL_MAX, DBL_MAX);
    awc_archive_integer(archive, &count, 0, INT64_MAX);
    AWC_TRY(archive->status);
    if (archive->loading) {
        AWC_TRY(awc_forest_load_places(forest, mesh->levels - 1, count, archive));
        AWC_TRY(awc_mesh_rebuild(mesh));
    } else {
        awc_forest_save_places(forest, mesh->levels - 1, archive);
    }
    awc_forest_archive_tiles(forest, count, archive, archive_tile, &(storing){mesh, archive});
    return awc_archive_end(archive);
}

static awc_status transfer(awc_mesh *mesh, double *time, awc_write_fn writer, awc_read_fn reader,
                           void *user) {
    awc_archive *archive = awc_alloc(&mesh->context, 1, sizeof *archive);
    if (!archive)
        return AWC_ERROR_MEMORY;
    archive->loading = reader != NULL;
    archive->write = writer;
    archive->read = reader;
    archive->user = user;
    archive->ranks = mesh->context.ranks;
    mesh->busy = true;
    const awc_status status = archive_mesh(mesh, time, archive);
    mesh->busy = false;
    awc_free(&mesh->context, archive);
    return status;
}

awc_status awc_mesh_save(awc_mesh *mesh, double time, awc_write_fn writer, void *user) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_REQUIRE_POINTER(writer);
    AWC_REQUIRE_FINITE(time);
    AWC_TRY(awc_mesh_require_finite(mesh));
    return transfer(mesh, &time, writer, NULL, user);
}

static awc_status load(awc_mesh *mesh, awc_read_fn reader, void *user, double *time) {
    AWC_TRY(awc_mesh_open(mesh));
    AWC_TRY(awc_mesh_reserve(mesh, 1));
    AWC_TRY(transfer(mesh, time, NULL, reader, user));
    /* Release 0.2.0 saved stale values under finer tiles. */
    awc_mesh_publish(mesh, 0, mesh->fields, true);
    return AWC_OK;
}

awc_status awc_mesh_load(awc_mesh *mesh, awc_read_fn reader, void *user, double *time) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_POINTER(reader);
    double stored = 0;
    const awc_status status = load(mesh, reader, user, &stored);
    mesh->started = status == AWC_OK;
    if (!mesh->started)
        awc_mesh_close(mesh);
    else if (time)
        *time = stored;
    return status;
}
