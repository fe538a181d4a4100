/* In each round every rank shows its next few tiles, and all ranks merge those until one that has
 * more runs out. */
#include "forest/ranks/walk.h"
#include "forest/ranks/partition.h"

/* The words that start a rank's part of the window. */
enum { SHOWN, HAS_MORE, STOPPED, TAKEN, HEADER = 8 };

typedef struct walk {
    const awc_forest *forest;
    bool state;
    int64_t item_words, batch, words; /* of a tile; tiles and words of a rank */
} walk;

static uint64_t *part_of(const walk *job, int rank) {
    return job->forest->partition->window + rank * job->words;
}

static awc_node *item_of(const walk *job, uint64_t *part, uint64_t index) {
    return (awc_node *)(void *)(part + HEADER + (int64_t)index * job->item_words);
}

/* Fills the copy's blocks from `original`, or without one points its slots at them. */
static void place_blocks(const awc_forest *forest, awc_node *copy, const awc_node *original) {
    char *room = (char *)copy + forest->records.size;
    for (int slot = 0; slot < forest->slots; slot++) {
        void *block = forest->slot[slot].state && awc_node_block(forest, copy, slot) ? room : NULL;
        if (block && original)
            memcpy(block, awc_node_block(forest, original, slot), forest->blocks.size);
        memcpy((char *)copy + forest->record_size + (size_t)slot * sizeof block, &block,
               sizeof block);
        room += block ? forest->blocks.size : 0;
    }
}

static void show(const walk *job, awc_node_list rest, bool stopped) {
    uint64_t *part = part_of(job, job->forest->partition->ranks->rank);
    part[SHOWN] = (uint64_t)(rest.count < job->batch ? rest.count : job->batch);
    part[HAS_MORE] = rest.count > job->batch;
    part[STOPPED] = stopped;
    part[TAKEN] = 0;
    for (uint64_t i = 0; i < part[SHOWN]; i++) {
        awc_node *copy = item_of(job, part, i);
        memcpy(copy, rest.nodes[i], job->state ? job->forest->records.size : sizeof *copy);
        if (job->state)
            place_blocks(job->forest, copy, rest.nodes[i]);
    }
}

/* The next tile in key order, or NULL if the window cannot tell. */
static awc_node *take_next(const walk *job) {
    uint64_t *first = NULL, least = UINT64_MAX;
    for (int r = 0; r < job->forest->partition->ranks->count; r++) {
        uint64_t *part = part_of(job, r);
        if (part[TAKEN] == part[SHOWN] && part[HAS_MORE])
            return NULL;
        const uint64_t key =
            part[TAKEN] < part[SHOWN]
                ? awc_forest_key(job->forest, item_of(job, part, part[TAKEN])->place)
                : UINT64_MAX;
        first = key < least ? part : first;
        least = key < least ? key : least;
    }
    return first ? item_of(job, first, first[TAKEN]++) : NULL;
}

static bool any_has(const walk *job, int word) {
    for (int r = 0; r < job->forest->partition->ranks->count; r++)
        if (part_of(job, r)[word])
            return true;
    return false;
}

static walk plan_walk(const awc_forest *forest, bool state) {
    size_t size = state ? forest->records.size : sizeof(awc_node);
    for (int slot = 0; slot < forest->slots && state; slot++)
        size += forest->slot[slot].state * forest->blocks.size;
    const int64_t item_words = (int64_t)size / 8,
                  batch = (forest->partition->window_words - HEADER) / item_words;
    return (walk){forest, state, item_words, batch, HEADER + batch * item_words};
}

static bool walk_across(const walk *job, awc_node_list rest, awc_walk_fn visit, void *user) {
    awc_ranks *ranks = job->forest->partition->ranks;
    for (bool stopped = false;;) {
        show(job, rest, stopped);
        ranks->gather(ranks, part_of(job, 0), job->words);
        if (any_has(job, STOPPED) || !any_has(job, SHOWN))
            return !any_has(job, STOPPED);
        for (awc_node *node = take_next(job); node; node = take_next(job)) {
            if (job->state)
                place_blocks(job->forest, node, NULL);
            stopped = stopped || visit(node, user);
        }
        const int64_t taken = (int64_t)part_of(job, ranks->rank)[TAKEN];
        if (taken > 0)
            rest = (awc_node_list){rest.nodes + taken, rest.count - taken};
    }
}

bool awc_forest_walk(const awc_forest *forest, awc_node_list list, bool state, awc_walk_fn visit,
                     void *user) {
    if (forest->partition) {
        const walk job = plan_walk(forest, state);
        return walk_across(&job, list, visit, user);
    }
    for (int64_t i = 0; i < list.count; i++)
        if (visit(list.nodes[i], user))
            return false;
    return true;
}

awc_node *awc_forest_stand_in(const awc_forest *forest) {
    char *record = memset(forest->partition->window, 0, forest->records.size),
         *block = record + forest->records.size;
    for (int slot = 0; slot < forest->slots; slot++)
        if (forest->slot[slot].state)
            memcpy(record + forest->record_size + (size_t)slot * sizeof block, &block,
                   sizeof block);
    return (awc_node *)(void *)record;
}
