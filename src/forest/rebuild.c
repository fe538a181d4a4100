#include "forest/rebuild.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/halo.h"
#include "forest/node.h"
#include "forest/ranks/exchange.h"
#include "forest/team.h"

#include <stdlib.h>

static int compare_keys(const void *a, const void *b) {
    const uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Fills the list in key order, so that new neighbours get neighbouring memory. The old tiles are in
 * that order already, so only the new keys are sorted. `keys` has room for them all. */
static awc_status collect(awc_forest *forest, uint64_t *keys, awc_node_list *list) {
    const awc_map *wanted = &forest->wanted;
    int64_t added = 0;
    for (int64_t i = 0; i < wanted->capacity; i++)
        if (wanted->entries[i].key && !wanted->entries[i].node)
            keys[added++] = wanted->entries[i].key;
    qsort(keys, (size_t)added, sizeof *keys, compare_keys);
    for (int64_t old = 0, next = 0; list->count < wanted->count;) {
        const uint64_t kept = old < forest->all.count
                                  ? awc_forest_key(forest, forest->all.nodes[old]->place)
                                  : UINT64_MAX;
        const bool is_new = next < added && keys[next] < kept;
        awc_map_entry *entry = awc_map_slot(wanted, is_new ? keys[next++] : kept);
        old += !is_new;
        if (is_new)
            AWC_TRY(awc_node_create(forest, awc_forest_place(forest, entry->key), &entry->node));
        if (entry->node)
            list->nodes[list->count++] = entry->node;
    }
    return AWC_OK;
}

static awc_border find_border(const awc_forest *forest, const awc_node *node, int a, int side) {
    const awc_beyond beyond = forest->axis[a].beyond[side];
    const int64_t points = awc_forest_points(forest, a, node->place.shift),
                  first = node->place.index[a] * AWC_TILE;
    const bool past_end = side ? first + AWC_TILE + forest->reach > points : first == 0;
    const bool wraps =
        beyond == AWC_BEYOND_PERIOD && !awc_forest_has_seam(forest, a, node->place.shift);
    if (past_end && beyond != AWC_BEYOND_ZERO && !wraps)
        return AWC_BORDER_FOLDED;
    if (node->near[awc_near_along(a, 2 * side - 1)])
        return AWC_BORDER_TILE;
    if (!node->parent || (!wraps && (side ? first + AWC_TILE >= points : first == 0)))
        return AWC_BORDER_ZERO;
    return node->parent->near_fold ? AWC_BORDER_FOLDED : AWC_BORDER_PREDICTED;
}

/* Rough relative times, which only serve to share out the tiles. */
static int sweep_cost(const awc_forest *forest, const awc_node *node) {
    static const int border_cost[] = {[AWC_BORDER_PREDICTED] = 3, [AWC_BORDER_FOLDED] = 8};
    int cost = forest->hooks->cost ? forest->hooks->cost(forest->client, node) : 10;
    for (int n = 0; n < 2 * forest->dimension; n++)
        cost += border_cost[node->border[n / 2][n % 2]];
    return cost + 2 * (node->children != 0) + node->rim;
}

static void link_node(const awc_forest *forest, awc_node *node, const void *unused) {
    (void)unused;
    const awc_place here = node->place;
    node->parent =
        here.shift < forest->depth ? awc_forest_find(forest, awc_place_parent(here)) : NULL;
    node->rim = false;
    for (int n = 0; n < awc_forest_near_count(forest); n++) {
        awc_place place = awc_place_near(here, n);
        const bool inside = awc_forest_wrap(forest, &place);
        node->near[n] = inside ? awc_forest_find(forest, place) : NULL;
        node->rim |= inside && !node->near[n] && node->parent;
    }
    for (int n = 0; n < 2 * forest->dimension; n++)
        node->border[n / 2][n % 2] = (uint8_t)find_border(forest, node, n / 2, n % 2);
    node->children = 0;
    for (int orthant = 0; orthant < 1 << forest->dimension && here.shift > 0; orthant++)
        if (awc_forest_find(forest, awc_place_child(here, orthant)))
            node->children |= (uint8_t)(1U << orthant);
    node->cost = sweep_cost(forest, node);
}

static bool is_beside_jump(const awc_forest *forest, const awc_node *node) {
    bool beside = node->rim;
    for (int n = 0; n < awc_forest_near_count(forest); n++)
        beside |= node->near[n] && node->near[n]->children;
    return beside;
}

static void sort_into_lists(awc_forest *forest) {
    const awc_node_list all = forest->all;
    forest->active = (awc_node_list){all.nodes + all.count, 0};
    forest->beside_jump = (awc_node_list){all.nodes + 2 * all.count, 0};
    memset(forest->level, 0, sizeof forest->level);
    forest->points = 0;
    forest->finest = forest->depth;
    for (int64_t i = 0; i < all.count; i++) {
        awc_node *node = all.nodes[i];
        forest->finest = node->place.shift;
        if (forest->level[forest->finest].count++ == 0)
            forest->level[forest->finest].nodes = all.nodes + i;
        const int points = awc_node_own_points(forest, node);
        if (points == 0)
            continue;
        forest->points += points;
        forest->active.nodes[forest->active.count++] = node;
        if (is_beside_jump(forest, node))
            forest->beside_jump.nodes[forest->beside_jump.count++] = node;
    }
}

/* Destroys the tiles of a list that are not in the map. */
void awc_forest_discard(awc_forest *forest, awc_node_list list) {
    for (int64_t i = 0; i < list.count; i++)
        if (!awc_forest_find(forest, list.nodes[i]->place))
            awc_node_destroy(forest, list.nodes[i]);
    awc_free(forest->context, list.nodes);
}

awc_status awc_forest_create_wanted(awc_forest *forest, awc_node_list *list) {
    const int64_t count = forest->wanted.count;
    *list = (awc_node_list){awc_alloc(forest->context, 3 * count, sizeof(awc_node *)), 0};
    uint64_t *keys = awc_alloc(forest->context, count, sizeof *keys);
    const awc_status status = list->nodes && keys ? collect(forest, keys, list) : AWC_ERROR_MEMORY;
    awc_free(forest->context, keys);
    return status;
}

void awc_forest_adopt(awc_forest *forest, awc_node_list list) {
    const awc_map old = forest->map;
    forest->map = forest->wanted;
    forest->wanted = old;
    awc_forest_discard(forest, forest->all);
    forest->all = list;
    awc_forest_each(forest, forest->all, link_node, NULL);
    sort_into_lists(forest);
}

awc_status awc_forest_rebuild(awc_forest *forest) {
    awc_node_list list;
    const awc_status status = awc_forest_create_wanted(forest, &list);
    if (status == AWC_OK)
        awc_forest_adopt(forest, list);
    else
        awc_forest_discard(forest, list);
    return status;
}

static void fill_if_fresh(const awc_forest *forest, awc_node *node, const void *unused) {
    (void)unused;
    for (int slot = 0; slot < forest->slots && node->fresh && node->parent; slot++) {
        void *block = awc_node_block(forest, node, slot);
        if (!block || !forest->slot[slot].state)
            continue;
        awc_forest_predict(forest, slot, node->place, block);
        if (forest->hooks->clip)
            forest->hooks->clip(forest->client, node, slot);
        else
            awc_node_clip(forest, node, slot, block);
    }
    node->fresh = false;
}

void awc_forest_fill_fresh(awc_forest *forest) {
    for (int shift = forest->depth; shift >= forest->finest; shift--) {
        awc_forest_each(forest, forest->level[shift], fill_if_fresh, NULL);
        awc_forest_share(forest, AWC_ALL_STATE, shift);
    }
}
