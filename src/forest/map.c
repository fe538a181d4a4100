#include "forest/map.h"
#include "core/memory.h"
#include "core/status.h"

#include <string.h>

static awc_status grow(const awc_context *context, awc_map *map) {
    awc_map grown = {.capacity = map->capacity ? 2 * map->capacity : 64, .count = map->count};
    grown.entries = awc_alloc(context, grown.capacity, sizeof *grown.entries);
    if (!grown.entries)
        return AWC_ERROR_MEMORY;
    for (int64_t i = 0; i < map->capacity; i++)
        if (map->entries[i].key)
            *awc_map_slot(&grown, map->entries[i].key) = map->entries[i];
    awc_free(context, map->entries);
    *map = grown;
    return AWC_OK;
}

awc_status awc_map_insert(const awc_context *context, awc_map *map, uint64_t key,
                          awc_map_entry **entry) {
    if (2 * map->count >= map->capacity)
        AWC_TRY(grow(context, map));
    *entry = awc_map_slot(map, key);
    map->count += (*entry)->key == 0;
    (*entry)->key = key;
    return AWC_OK;
}

void awc_map_clear(awc_map *map) {
    if (map->entries)
        memset(map->entries, 0, (size_t)map->capacity * sizeof *map->entries);
    map->count = 0;
}
