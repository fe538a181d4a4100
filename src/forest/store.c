#include "forest/store.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "forest/ranks/exchange.h"

static const char NOT_NESTED[] = "its levels do not nest";

/* Copies the state to or from `held`, if that exists, and returns how many blocks it has. */
static int64_t copy_state(const awc_forest *forest, bool back) {
    const size_t size = forest->blocks.size;
    int64_t blocks = 0;
    for (int64_t i = 0; i < forest->all.count; i++)
        for (int slot = 0; slot < forest->slots; slot++) {
            void *block = awc_node_block(forest, forest->all.nodes[i], slot);
            if (!block || !forest->slot[slot].state)
                continue;
            if (forest->held) {
                void *copy = (char *)forest->held + (size_t)blocks * size;
                memcpy(back ? block : copy, back ? copy : block, size);
            }
            blocks++;
        }
    return blocks;
}

awc_status awc_forest_hold(awc_forest *forest) {
    forest->held = awc_alloc(forest->context, copy_state(forest, false), forest->blocks.size);
    const awc_status status = awc_forest_agree(forest, forest->held ? AWC_OK : AWC_ERROR_MEMORY);
    if (status != AWC_OK) {
        awc_free(forest->context, forest->held);
        forest->held = NULL;
        return status;
    }
    (void)copy_state(forest, false);
    return AWC_OK;
}

void awc_forest_restore(awc_forest *forest) {
    (void)copy_state(forest, true);
    awc_forest_share(forest, AWC_ALL_STATE, AWC_ANY_LEVEL);
    awc_free(forest->context, forest->held);
    forest->held = NULL;
}

static awc_place archive_place(const awc_forest *forest, int max_level, awc_place place,
                               awc_archive *archive) {
    int64_t level = max_level - place.shift;
    awc_archive_integer(archive, &level, max_level - forest->depth, max_level);
    place.shift = max_level - (int)level;
    for (int a = 0; a < forest->dimension; a++)
        awc_archive_integer(archive, place.index + a, 0,
                            awc_forest_tiles(forest, a, place.shift) - 1);
    return place;
}

typedef struct listing {
    const awc_forest *forest;
    int max_level;
    awc_archive *archive;
} listing;

static bool save_place(awc_node *node, void *data) {
    const listing *list = data;
    if (!awc_place_is_imaginary(node->place))
        (void)archive_place(list->forest, list->max_level, node->place, list->archive);
    return false;
}

void awc_forest_save_places(const awc_forest *forest, int max_level, awc_archive *archive) {
    (void)awc_forest_walk(forest, forest->all, false, save_place,
                          &(listing){forest, max_level, archive});
}

/* Room is made as the places arrive, so that a false count cannot claim any. */
static awc_status note_key(awc_partition *partition, int64_t *capacity, int64_t index,
                           uint64_t key) {
    AWC_TRY(awc_reserve(partition->given, &partition->loaded, capacity, index + 2, sizeof key));
    partition->loaded[index] = key;
    partition->loaded[index + 1] = key + 1; /* its twin's, if it has one */
    return AWC_OK;
}

static awc_status want_share(awc_forest *forest, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        if (awc_forest_takes_job(forest, i * forest->partition->ranks->count / count))
            AWC_TRY(
                awc_forest_want(forest, awc_forest_place(forest, forest->partition->loaded[i])));
    return AWC_OK;
}

awc_status awc_forest_load_places(awc_forest *forest, int max_level, int64_t count,
                                  awc_archive *archive) {
    uint64_t previous = 0;
    int64_t capacity = 0;
    awc_forest_want_nothing(forest);
    for (int64_t i = 0; i < count; i += 1 + awc_forest_is_complex(forest)) {
        const awc_place place = archive_place(forest, max_level, (awc_place){0}, archive);
        if (archive->status != AWC_OK || awc_forest_key(forest, place) <= previous)
            return awc_archive_reject(archive, "its tiles are out of order");
        previous = awc_forest_key(forest, place);
        AWC_TRY(forest->partition ? note_key(forest->partition, &capacity, i, previous)
                                  : awc_forest_want(forest, place));
    }
    if (forest->partition)
        return awc_forest_agree(forest, want_share(forest, count));
    return forest->wanted.count == count ? AWC_OK : awc_archive_reject(archive, NOT_NESTED);
}

void awc_forest_archive_tiles(awc_forest *forest, int64_t count, awc_archive *archive,
                              awc_walk_fn archive_tile, void *user) {
    awc_partition *partition = forest->partition;
    if (!partition || !archive->loading) {
        (void)awc_forest_walk(forest, forest->all, true, archive_tile, user);
        return;
    }
    if (partition->tiles != count)
        (void)awc_archive_reject(archive, NOT_NESTED);
    for (int64_t i = 0; i < count && archive->status == AWC_OK; i++) {
        awc_node *node = awc_map_find(&forest->map, partition->loaded[i]);
        (void)archive_tile(node ? node : awc_forest_stand_in(forest), user);
    }
    awc_free(forest->context, partition->loaded);
    partition->loaded = NULL;
}
