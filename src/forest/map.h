/* A hash table from a tile's key to the tile. */
#ifndef AWC_FOREST_MAP_H
#define AWC_FOREST_MAP_H

#include "core/context.h"

#include <stdbool.h>

typedef struct awc_map_entry {
    uint64_t key; /* 0 where empty */
    struct awc_node *node;
    bool refined; /* while a set is being closed: its neighbours are in it already */
} awc_map_entry;

typedef struct awc_map {
    awc_map_entry *entries;
    int64_t capacity, count; /* the capacity is 0 or a power of two */
} awc_map;

/* The entry that holds `key`, or the empty one where it would go. The map has some capacity. */
static inline awc_map_entry *awc_map_slot(const awc_map *map, uint64_t key) {
    const uint64_t mask = (uint64_t)map->capacity - 1;
    uint64_t at = (key ^ key >> 29) * 0x9e3779b97f4a7c15U >> 32 & mask;
    while (map->entries[at].key != 0 && map->entries[at].key != key)
        at = (at + 1) & mask;
    return map->entries + at;
}

static inline struct awc_node *awc_map_find(const awc_map *map, uint64_t key) {
    return map->count ? awc_map_slot(map, key)->node : NULL;
}

/* Finds or adds `key`. The entry stays valid until the next insertion. */
awc_status awc_map_insert(const awc_context *context, awc_map *map, uint64_t key,
                          awc_map_entry **entry);

void awc_map_clear(awc_map *map);

#endif
