/* Copies of a forest: its state held aside in memory, and its places in a checkpoint. */
#ifndef AWC_FOREST_STORE_H
#define AWC_FOREST_STORE_H

#include "core/archive.h"
#include "forest/forest.h"
#include "forest/ranks/walk.h"

/* Copies the state aside, and puts it back bit for bit. The grid must not change in between. */
awc_status awc_forest_hold(awc_forest *forest);
void awc_forest_restore(awc_forest *forest);

/* Writes each tile's level and indices, where the finest level has the number `max_level`. */
void awc_forest_save_places(const awc_forest *forest, int max_level, awc_archive *archive);

/* Makes `count` such places the wanted set. They must be in order, and closed under nesting. */
awc_status awc_forest_load_places(awc_forest *forest, int max_level, int64_t count,
                                  awc_archive *archive);

/* Then calls `archive_tile` for each of the `count` tiles in order; when loading, after a rebuild.
 * Every rank meets every tile, and another rank's as a copy or a stand-in. */
void awc_forest_archive_tiles(awc_forest *forest, int64_t count, awc_archive *archive,
                              awc_walk_fn archive_tile, void *user);

#endif
