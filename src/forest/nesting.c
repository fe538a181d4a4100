#include "forest/nesting.h"
#include "core/status.h"
#include "forest/ranks/partition.h"

static awc_status check_size(const awc_forest *forest, int64_t tiles) {
    return forest->hooks->check_size ? forest->hooks->check_size(forest->client, tiles) : AWC_OK;
}

void awc_forest_want_nothing(awc_forest *forest) {
    awc_map_clear(&forest->wanted);
}

// NOLINTBEGIN(misc-no-recursion): the depth is a few calls for each level

/* A last tile that is cut short by a mirror or a period is too narrow to serve as a margin, so it
 * comes and goes with the tiles beside it. */
static awc_status want_partners(awc_forest *forest, awc_place place, int a) {
    const awc_beyond beyond = forest->axis[a].beyond[1];
    const int64_t last = awc_forest_tiles(forest, a, place.shift) - 1;
    const int64_t partners[3] = {last, last > 0 ? last - 1 : 0,
                                 beyond == AWC_BEYOND_PERIOD ? 0 : last};
    if (beyond == AWC_BEYOND_ZERO || awc_forest_points(forest, a, place.shift) % AWC_TILE == 0 ||
        (place.index[a] < partners[1] && place.index[a] != partners[2]))
        return AWC_OK;
    for (int i = 0; i < 3; i++) {
        place.index[a] = partners[i];
        AWC_TRY(awc_forest_want(forest, place));
    }
    return AWC_OK;
}

awc_status awc_forest_want_near(awc_forest *forest, awc_place place) {
    AWC_TRY(awc_forest_want(forest, place));
    awc_map_entry *entry = awc_map_slot(&forest->wanted, awc_forest_key(forest, place));
    if (entry->refined)
        return AWC_OK;
    entry->refined = true;
    for (int n = 0; n < awc_forest_near_count(forest); n++) {
        awc_place near = awc_place_near(place, n);
        if (awc_forest_wrap(forest, &near))
            AWC_TRY(awc_forest_want(forest, near));
    }
    return AWC_OK;
}

awc_status awc_forest_want(awc_forest *forest, awc_place place) {
    const int64_t before = forest->wanted.count;
    const uint64_t key = awc_forest_key(forest, place);
    awc_map_entry *entry = NULL;
    AWC_TRY(awc_map_insert(forest->context, &forest->wanted, key, &entry));
    if (forest->wanted.count == before)
        return AWC_OK;
    entry->node = awc_map_find(&forest->map, key);
    if (!entry->node)
        AWC_TRY(check_size(forest, forest->wanted.count));
    if (awc_forest_is_complex(forest))
        AWC_TRY(awc_forest_want(forest, awc_place_twin(place)));
    for (int a = 0; a < forest->dimension; a++)
        AWC_TRY(want_partners(forest, place, a));
    return place.shift < forest->depth ? awc_forest_want_near(forest, awc_place_parent(place))
                                       : AWC_OK;
}
// NOLINTEND(misc-no-recursion)

static int64_t tile_of(int64_t point) {
    return point >= 0 ? point / AWC_TILE : -((AWC_TILE - 1 - point) / AWC_TILE);
}

static awc_status want_allowed(awc_forest *forest, awc_place place, bool keep) {
    if (!awc_forest_wrap(forest, &place))
        return AWC_OK;
    while (place.shift < forest->depth && forest->hooks->allows &&
           !forest->hooks->allows(forest->client, place))
        place = awc_place_parent(place);
    return !keep || awc_forest_find(forest, place) ? awc_forest_want(forest, place) : AWC_OK;
}

awc_status awc_forest_want_box(awc_forest *forest, int shift, const int64_t *first,
                               const int64_t *last, bool keep) {
    const bool flat = forest->dimension == 2;
    const int64_t bottom = flat ? 0 : tile_of(first[2]), top = flat ? 0 : tile_of(last[2]);
    for (int64_t k = bottom; k <= top; k++)
        for (int64_t j = tile_of(first[1]); j <= tile_of(last[1]); j++)
            for (int64_t i = tile_of(first[0]); i <= tile_of(last[0]); i++)
                AWC_TRY(want_allowed(forest, (awc_place){shift, {i, j, k}}, keep));
    return AWC_OK;
}

awc_status awc_forest_want_level(awc_forest *forest, int shift) {
    int64_t along[3];
    for (int a = 0; a < 3; a++)
        along[a] = awc_forest_tiles(forest, a, shift);
    const awc_ranks *ranks = awc_forest_ranks(forest);
    AWC_TRY(check_size(forest, along[0] * along[1] * along[2] / (ranks ? ranks->count : 1)));
    for (int64_t k = 0; k < along[2]; k++)
        for (int64_t j = 0; j < along[1]; j++)
            for (int64_t i = 0; i < along[0]; i++)
                if (awc_forest_owns(forest, (awc_place){shift, {i, j, k}}))
                    AWC_TRY(awc_forest_want(forest, (awc_place){shift, {i, j, k}}));
    return AWC_OK;
}

awc_status awc_forest_want_present(awc_forest *forest) {
    for (int64_t i = 0; i < forest->all.count; i++)
        AWC_TRY(awc_forest_want(forest, forest->all.nodes[i]->place));
    return AWC_OK;
}

bool awc_forest_wants_change(const awc_forest *forest) {
    if (forest->partition)
        return true;
    for (int64_t i = 0; i < forest->wanted.capacity; i++)
        if (forest->wanted.entries[i].key && !forest->wanted.entries[i].node)
            return true;
    return forest->wanted.count != forest->map.count;
}
