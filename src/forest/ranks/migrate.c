#include "forest/ranks/migrate.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/node.h"
#include "forest/rebuild.h"

/* What is made before the grid changes. */
typedef struct plan {
    awc_node_list stored;
    awc_node **own; /* room for the list of own tiles, and for the border */
    awc_routes routes;
} plan;

/* A tile reads those round it and round its parent. Across a fold, the narrow last tile of a level
 * lets it reach one further. */
static int reads_of(const awc_forest *forest, const awc_map *map, const awc_node *node,
                    awc_node **found) {
    const awc_node *parent =
        node->place.shift < forest->depth
            ? awc_map_find(map, awc_forest_key(forest, awc_place_parent(node->place)))
            : NULL;
    const int reach = 1 + (node->near_fold || (parent && parent->near_fold)), side = 2 * reach + 1;
    const int places = side * side * (forest->dimension == 3 ? side : 1);
    int count = 0;
    for (int up = 0; up < (parent ? 2 : 1); up++)
        for (int n = 0; n < places; n++) {
            awc_place place = up ? parent->place : node->place;
            for (int a = 0, rest = n; a < forest->dimension; a++, rest /= side)
                place.index[a] += rest % side - reach;
            found[count] = awc_forest_wrap(forest, &place)
                               ? awc_map_find(map, awc_forest_key(forest, place))
                               : NULL;
            count += found[count] != NULL;
        }
    return count;
}

enum { MOST_READS = 2 * 5 * 5 * 5 };

/* Bits of `marks`, while a plan is made. */
enum { FOREIGN = 1, IS_READ = 2, READS_GHOST = 4 };

static void mark_reads(const awc_forest *forest, awc_node_list stored) {
    const awc_partition *partition = forest->partition;
    for (int64_t i = 0; i < stored.count; i++)
        stored.nodes[i]->marks = awc_forest_owner(forest, partition->next_starts,
                                                  stored.nodes[i]->place) != partition->ranks->rank
                                     ? FOREIGN
                                     : 0;
    for (int64_t i = 0; i < stored.count; i++) {
        awc_node *node = stored.nodes[i], *read[MOST_READS];
        const int count = node->marks & FOREIGN ? 0 : reads_of(forest, &forest->wanted, node, read);
        for (int n = 0; n < count; n++)
            if (read[n]->marks & FOREIGN) {
                read[n]->marks |= IS_READ;
                node->marks |= READS_GHOST;
            }
    }
}

static void subscribe(const awc_forest *forest, plan *next) {
    const awc_partition *partition = forest->partition;
    mark_reads(forest, next->stored);
    for (int64_t i = 0; i < next->stored.count; i++) {
        const awc_node *node = next->stored.nodes[i];
        if (!(node->marks & FOREIGN))
            continue;
        const uint64_t key = awc_forest_key(forest, node->place);
        const int owner = awc_forest_owner(forest, partition->next_starts, node->place);
        if (node->marks & IS_READ)
            awc_mail_add(&next->routes.halo, owner, &key, sizeof key);
        if (node->place.shift < forest->depth &&
            awc_forest_owner(forest, partition->next_starts, awc_place_parent(node->place)) ==
                partition->ranks->rank)
            awc_mail_add(&next->routes.upward, owner, &key, sizeof key);
    }
}

/* Room for the tiles' records, or for all their blocks. No other exchange takes more. */
static awc_status reserve_parcel(const awc_forest *forest, const awc_parcel *keys,
                                 awc_parcel *parcel) {
    size_t bytes = 0;
    for (int64_t i = 0; i < keys->count; i++) {
        const awc_node *node = awc_map_find(&forest->wanted, keys->words[i]);
        size_t blocks = 0;
        for (int slot = 0; slot < forest->slots; slot++)
            if (awc_node_block(forest, node, slot))
                blocks += forest->blocks.size;
        bytes += blocks > forest->partition->carried ? blocks : forest->partition->carried;
    }
    return awc_parcel_reserve(forest->context, parcel, (int64_t)bytes / 8);
}

static awc_status reserve_traffic(const awc_forest *forest, const awc_mail *route) {
    const awc_mail *traffic = &forest->partition->traffic;
    for (int r = 0; r < forest->partition->ranks->count; r++) {
        AWC_TRY(reserve_parcel(forest, route->in + r, traffic->out + r));
        AWC_TRY(reserve_parcel(forest, route->out + r, traffic->in + r));
    }
    return AWC_OK;
}

static awc_status prepare(awc_forest *forest, plan *next) {
    awc_status status = awc_forest_create_wanted(forest, &next->stored);
    next->routes = (awc_routes){awc_mail_open(forest->context), awc_mail_open(forest->context)};
    next->own = awc_alloc(forest->context, 2 * next->stored.count, sizeof(awc_node *));
    if (status == AWC_OK && !next->own)
        status = AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        subscribe(forest, next);
    AWC_TRY(awc_mail_deliver(&next->routes.halo, status));
    AWC_TRY(awc_mail_deliver(&next->routes.upward, reserve_traffic(forest, &next->routes.halo)));
    return awc_forest_agree(forest, reserve_traffic(forest, &next->routes.upward));
}

static void receive_tiles(const awc_forest *forest, const awc_parcel *parcel) {
    for (int64_t at = 0; at < parcel->count;) {
        awc_node *node = awc_map_find(&forest->map, parcel->words[at++]);
        node->fresh = false;
        memcpy(node + 1, parcel->words + at, forest->partition->carried);
        at += (int64_t)forest->partition->carried / 8;
        for (int slot = 0; slot < forest->slots; slot++) {
            void *block = awc_node_block(forest, node, slot);
            if (!block || !forest->slot[slot].state)
                continue;
            memcpy(block, parcel->words + at, forest->blocks.size);
            at += (int64_t)forest->blocks.size / 8;
        }
    }
}

/* `kept` may be the list's own array. */
static awc_node_list without_ghosts(awc_node_list list, awc_node **kept) {
    int64_t count = 0;
    for (int64_t i = 0; i < list.count; i++)
        if (!list.nodes[i]->ghost)
            kept[count++] = list.nodes[i];
    return (awc_node_list){kept, count};
}

static void list_own(awc_forest *forest, awc_node **room) {
    const awc_node_list stored = forest->partition->stored;
    for (int64_t i = 0; i < stored.count; i++) {
        stored.nodes[i]->ghost = stored.nodes[i]->marks & FOREIGN;
        stored.nodes[i]->fresh &= !stored.nodes[i]->ghost;
    }
    forest->all = without_ghosts(stored, room);
    forest->active = without_ghosts(forest->active, forest->active.nodes);
    forest->beside_jump = without_ghosts(forest->beside_jump, forest->beside_jump.nodes);
    memset(forest->level, 0, sizeof forest->level);
    for (int64_t i = 0; i < forest->all.count; i++) {
        awc_node_list *level = forest->level + room[i]->place.shift;
        if (level->count++ == 0)
            level->nodes = room + i;
    }
}

/* A rim tile writes into its parent, so it is on the border if that is sent. */
static void list_border(awc_forest *forest, awc_node **room) {
    awc_partition *partition = forest->partition;
    const awc_mail *const routes[2] = {&partition->routes.halo, &partition->routes.upward};
    for (int n = 0; n < 2 * partition->ranks->count; n++) {
        const awc_parcel *sent = routes[n % 2]->in + n / 2;
        for (int64_t i = 0; i < sent->count; i++)
            awc_map_find(&forest->map, sent->words[i])->marks |= IS_READ;
    }
    partition->border = (awc_node_list){room, 0};
    for (int64_t i = 0; i < forest->active.count; i++) {
        awc_node *node = forest->active.nodes[i];
        node->on_border = node->marks || (node->rim && node->parent->marks & IS_READ);
        if (node->on_border)
            room[partition->border.count++] = node;
    }
}

static void count_all(awc_forest *forest) {
    awc_partition *partition = forest->partition;
    uint64_t sums[4] = {0, (uint64_t)forest->all.count, (uint64_t)awc_forest_bytes(forest),
                        (uint64_t)forest->level[0].count};
    for (int64_t i = 0; i < forest->active.count; i++)
        sums[0] += (uint64_t)awc_node_own_points(forest, forest->active.nodes[i]);
    partition->ranks->reduce(partition->ranks, AWC_RANKS_SUM, sums, 4);
    forest->points = (int64_t)sums[0];
    partition->tiles = (int64_t)sums[1];
    partition->bytes = (int64_t)sums[2];
    partition->unshifted = (int64_t)sums[3];
    forest->finest =
        forest->depth - (int)awc_ranks_reduce(partition->ranks, AWC_RANKS_MAX,
                                              (uint64_t)(forest->depth - forest->finest));
}

/* Leaves the old routes in the plan. */
static void commit(awc_forest *forest, plan *next) {
    awc_partition *partition = forest->partition;
    const awc_routes old = partition->routes;
    partition->routes = next->routes;
    next->routes = old;
    memcpy(partition->starts, partition->next_starts,
           (size_t)partition->ranks->count * sizeof *partition->starts);
    awc_forest_adopt(forest, next->stored);
    partition->stored = next->stored;
    partition->built = true;
    for (int r = 0; r < partition->ranks->count; r++)
        receive_tiles(forest, partition->moving.in + r);
    list_own(forest, next->own);
    list_border(forest, next->own + next->stored.count);
    count_all(forest);
}

awc_status awc_forest_migrate(awc_forest *forest) {
    if (!forest->partition)
        return awc_forest_rebuild(forest);
    const awc_node_list own = forest->all;
    plan next = {0};
    forest->all = forest->partition->stored;
    const awc_status status = prepare(forest, &next);
    if (status == AWC_OK) {
        commit(forest, &next);
    } else {
        awc_forest_discard(forest, next.stored);
        forest->all = own;
    }
    awc_free(forest->context, status == AWC_OK ? own.nodes : next.own);
    awc_mail_close(&next.routes.halo);
    awc_mail_close(&next.routes.upward);
    awc_mail_close(&forest->partition->moving);
    return status;
}
