/* A hash table from a tile's place to the tile. */
#ifndef AWC_MAXWELL_TILES_MAP_H
#define AWC_MAXWELL_TILES_MAP_H

#include "core/context.h"

#include <stdbool.h>

/* A level, as its distance below the finest, and a tile's index along each axis. */
typedef struct awc_place {
    int shift;
    int64_t index[2];
} awc_place;

typedef struct awc_map_entry {
    uint64_t key; /* 0 where empty */
    struct awc_tile *tile;
    bool refined; /* while a set is being closed: its neighbours are in it already */
} awc_map_entry;

typedef struct awc_map {
    awc_map_entry *entries;
    int64_t capacity, count; /* the capacity is 0 or a power of two */
} awc_map;

/* Keys sort from coarse to fine, then by row. They are part of the checkpoint format. */
static inline uint64_t awc_place_key(awc_place place) {
    return (uint64_t)(31 - place.shift) << 58 | (uint64_t)place.index[1] << 29 |
           (uint64_t)place.index[0];
}

static inline awc_place awc_key_place(uint64_t key) {
    const uint64_t mask = (1U << 29) - 1;
    return (awc_place){31 - (int)(key >> 58), {(int64_t)(key & mask), (int64_t)(key >> 29 & mask)}};
}

/* The entry that holds `key`, or the empty one where it would go. The map has some capacity. */
static inline awc_map_entry *awc_map_slot(const awc_map *map, uint64_t key) {
    const uint64_t mask = (uint64_t)map->capacity - 1;
    uint64_t at = (key ^ key >> 29) * 0x9e3779b97f4a7c15U >> 32 & mask;
    while (map->entries[at].key != 0 && map->entries[at].key != key)
        at = (at + 1) & mask;
    return map->entries + at;
}

static inline struct awc_tile *awc_map_find(const awc_map *map, awc_place place) {
    return map->count ? awc_map_slot(map, awc_place_key(place))->tile : NULL;
}

/* Finds or adds `key`. The entry stays valid until the next insertion. */
awc_status awc_map_insert(const awc_context *context, awc_map *map, uint64_t key,
                          awc_map_entry **entry);

void awc_map_clear(awc_map *map);

#endif
