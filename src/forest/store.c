#include "forest/store.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/nesting.h"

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
    if (!forest->held)
        return AWC_ERROR_MEMORY;
    (void)copy_state(forest, false);
    return AWC_OK;
}

void awc_forest_restore(awc_forest *forest) {
    (void)copy_state(forest, true);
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

void awc_forest_save_places(const awc_forest *forest, int max_level, awc_archive *archive) {
    for (int64_t i = 0; i < forest->all.count; i++)
        if (!awc_place_is_imaginary(forest->all.nodes[i]->place))
            (void)archive_place(forest, max_level, forest->all.nodes[i]->place, archive);
}

awc_status awc_forest_load_places(awc_forest *forest, int max_level, int64_t count,
                                  awc_archive *archive) {
    uint64_t previous = 0;
    awc_forest_want_nothing(forest);
    for (int64_t i = 0; i < count; i += 1 + awc_forest_is_complex(forest)) {
        const awc_place place = archive_place(forest, max_level, (awc_place){0}, archive);
        if (archive->status != AWC_OK || awc_forest_key(forest, place) <= previous)
            return awc_archive_reject(archive, "its tiles are out of order");
        AWC_TRY(awc_forest_want(forest, place));
        previous = awc_forest_key(forest, place);
    }
    return forest->wanted.count == count ? AWC_OK
                                         : awc_archive_reject(archive, "its levels do not nest");
}
