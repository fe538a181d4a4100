#include "forest/store.h"
#include "core/status.h"
#include "forest/ranks/partition.h"
#include "maxwell/tiles/frontier.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/store.h"
#include "maxwell/tiles/tile.h"

#include <float.h>

/* A checkpoint names places and quantities in terms of its own, whatever the engine's are. */
enum { STORED_SIDE = 16, FIRST_MEMORY = 3, FIRST_POLE = 7, POLE_QUANTITIES = 4 };
_Static_assert((int)AWC_TILE == STORED_SIDE, "checkpoints hold squares of 16 x 16 points by rows");

static int slot_of(int64_t quantity) {
    if (quantity < FIRST_POLE)
        return (int)(quantity < FIRST_MEMORY ? quantity
                                             : AWC_SLOT_MEMORY + quantity - FIRST_MEMORY);
    const int pole = (int)(quantity - FIRST_POLE) / POLE_QUANTITIES,
              part = (int)(quantity - FIRST_POLE) % POLE_QUANTITIES;
    return AWC_SLOT_POLES + AWC_POLE_SLOTS * pole +
           (part < 2 ? AWC_POLE_CURRENT : AWC_POLE_CHARGE) + part % 2;
}

static awc_status load_layout(awc_tiles *grid, awc_archive *archive, int64_t count) {
    if (grid->model->grid == AWC_GRID_FULL && count != awc_model_parts(grid->model) *
                                                           awc_forest_tiles(&grid->forest, 0, 0) *
                                                           awc_forest_tiles(&grid->forest, 1, 0))
        return awc_archive_reject(archive, "the full grid lacks tiles");
    AWC_TRY(awc_forest_load_places(&grid->forest, grid->model->max_level, count, archive));
    return awc_tiles_rebuild(grid);
}

/* A checkpoint holds doubles in the caller's units. `block` is NULL for one to be skipped. */
static void archive_block(const awc_tiles *grid, awc_plane *block, double unit,
                          awc_archive *archive) {
    double values[AWC_BLOCK];
    if (block && !archive->loading)
        grid->pointwise->widen(values, block, unit);
    awc_archive_doubles(archive, values, AWC_BLOCK);
    if (block && archive->loading && archive->status == AWC_OK)
        grid->pointwise->narrow(block, values, 1 / unit);
}

/* Each block goes with its quantity's number, so that a checkpoint still loads if a tile's material
 * comes out slightly different, with a pole more or less. */
static void archive_tile(const awc_tiles *grid, awc_tile *tile, awc_archive *archive) {
    const int64_t end = FIRST_POLE + POLE_QUANTITIES * grid->bounds->pole_count;
    tile->node.fresh = false;
    if (archive->version >= 2) {
        int64_t reprieve = tile->reprieve;
        awc_archive_flag(archive, &tile->resting);
        awc_archive_integer(archive, &reprieve, 0, AWC_MAX_REPRIEVE);
        tile->reprieve = (uint8_t)reprieve;
    }
    for (int64_t least = 0; archive->status == AWC_OK;) {
        int64_t quantity = least;
        while (quantity < end && !tile->block[slot_of(quantity)])
            quantity++;
        awc_archive_integer(archive, &quantity, least, end);
        if (quantity == end)
            return;
        archive_block(grid, tile->block[slot_of(quantity)], awc_slot_unit(grid, slot_of(quantity)),
                      archive);
        least = quantity + 1;
    }
}

typedef struct archiving {
    const awc_tiles *grid;
    awc_archive *archive;
} archiving;

static bool archive_node(awc_node *node, void *data) {
    const archiving *job = data;
    archive_tile(job->grid, (awc_tile *)node, job->archive);
    return false;
}

static awc_status archive_precision(awc_tiles *grid, awc_archive *archive) {
    double unit = archive->version >= 2 && grid->model->single ? grid->field_unit : 0;
    if (archive->version >= 2)
        awc_archive_real(archive, &unit, 0, DBL_MAX);
    AWC_TRY(archive->status);
    AWC_REQUIRE((unit > 0) == grid->model->single,
                "the checkpoint's precision is %s, but this simulation's is not; describe it as "
                "the saved one was",
                unit > 0 ? "single" : "double");
    awc_tiles_choose_field_unit(grid, unit);
    return AWC_OK;
}

awc_status awc_tiles_archive(void *engine, awc_archive *archive) {
    awc_tiles *grid = engine;
    int64_t count = awc_forest_tile_count(&grid->forest);
    awc_archive_real(archive, &grid->peak, 0, DBL_MAX);
    if (archive->version >= 2)
        awc_archive_real(archive, &grid->strongest, 0, DBL_MAX);
    awc_archive_real(archive, &grid->regrid_time, 0, DBL_MAX);
    int64_t step_level = grid->model->max_level - grid->step_shift;
    awc_archive_integer(archive, &step_level, grid->model->min_level, grid->model->max_level);
    grid->step_shift = grid->model->max_level - (int)step_level;
    awc_archive_real(archive, &grid->step_shift_time, 0, DBL_MAX);
    for (int shift = 0; shift <= grid->forest.depth; shift++)
        awc_archive_real(archive, grid->unfiltered + shift, 0, DBL_MAX);
    AWC_TRY(archive_precision(grid, archive));
    awc_archive_integer(archive, &count, 0, INT64_MAX);
    AWC_TRY(archive->status);
    if (archive->loading)
        AWC_TRY(load_layout(grid, archive, count));
    if (grid->step_shift > grid->forest.finest)
        return awc_archive_reject(archive, "its step is too long for its tiles");
    if (!archive->loading)
        awc_forest_save_places(&grid->forest, grid->model->max_level, archive);
    awc_forest_archive_tiles(&grid->forest, count, archive, archive_node,
                             &(archiving){grid, archive});
    return archive->status;
}
