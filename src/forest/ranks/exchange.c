#include "forest/ranks/exchange.h"
#include "forest/halo.h"

typedef struct exchange {
    const awc_forest *forest;
    const awc_mail *route;
    awc_slots slots;
    int shift;
} exchange;

typedef enum action { MEASURE, PACK, UNPACK } action;

static bool includes(const awc_forest *forest, awc_slots slots, int slot) {
    return slots.count < 0 ? forest->slot[slot].state
                           : slot >= slots.first && slot < slots.first + slots.count;
}

static void move_bytes(action what, awc_parcel *parcel, void *bytes, size_t size) {
    if (what == PACK)
        memcpy(parcel->words + parcel->count, bytes, size);
    else if (what == UNPACK)
        memcpy(bytes, parcel->words + parcel->count, size);
    parcel->count += (int64_t)size / 8;
}

/* A ghost has the same blocks as its original, so both sides know a parcel's layout. */
static void move(const exchange *job, action what) {
    const awc_forest *forest = job->forest;
    const awc_partition *partition = forest->partition;
    for (int r = 0; r < partition->ranks->count; r++) {
        const awc_parcel *keys = (what == PACK ? job->route->in : job->route->out) + r;
        awc_parcel *parcel = (what == PACK ? partition->traffic.out : partition->traffic.in) + r;
        parcel->count = 0;
        for (int64_t i = 0; i < keys->count; i++) {
            awc_node *node = awc_map_find(&forest->map, keys->words[i]);
            if (job->shift != AWC_ANY_LEVEL && node->place.shift != job->shift)
                continue;
            if (job->slots.count == 0)
                move_bytes(what, parcel, node + 1, partition->carried);
            for (int slot = 0; slot < forest->slots; slot++)
                if (includes(forest, job->slots, slot) && awc_node_block(forest, node, slot))
                    move_bytes(what, parcel, awc_node_block(forest, node, slot),
                               forest->blocks.size);
        }
    }
}

static void start(const exchange *job) {
    const awc_partition *partition = job->forest->partition;
    move(job, PACK);
    move(job, MEASURE);
    partition->ranks->start(partition->ranks, partition->traffic.out, partition->traffic.in);
}

static void finish(const exchange *job) {
    job->forest->partition->ranks->finish(job->forest->partition->ranks);
    move(job, UNPACK);
}

void awc_forest_share(const awc_forest *forest, awc_slots slots, int shift) {
    if (!forest->partition || !forest->partition->built)
        return;
    const exchange job = {forest, &forest->partition->routes.halo, slots, shift};
    start(&job);
    finish(&job);
}

/* With AWC_ANY_LEVEL, only the rims inject. */
void awc_forest_lift(const awc_forest *forest, awc_slots slots, int shift) {
    if (!forest->partition || !forest->partition->built)
        return;
    const exchange job = {forest, &forest->partition->routes.upward, slots, shift};
    start(&job);
    finish(&job);
    for (int r = 0; r < forest->partition->ranks->count; r++)
        for (int64_t i = 0; i < job.route->out[r].count; i++) {
            const awc_node *node = awc_map_find(&forest->map, job.route->out[r].words[i]);
            const bool injects = shift == AWC_ANY_LEVEL ? node->rim : node->place.shift == shift;
            for (int slot = 0; slot < forest->slots && injects; slot++)
                if (includes(forest, slots, slot))
                    awc_node_inject(forest, node, slot);
        }
}

void awc_forest_publish(const awc_forest *forest, awc_slots slots) {
    awc_forest_lift(forest, slots, AWC_ANY_LEVEL);
    awc_forest_share(forest, slots, AWC_ANY_LEVEL);
}

void awc_forest_start_sharing(const awc_forest *forest, awc_slots slots) {
    start(&(exchange){forest, &forest->partition->routes.halo, slots, AWC_ANY_LEVEL});
}

void awc_forest_finish_sharing(const awc_forest *forest, awc_slots slots) {
    finish(&(exchange){forest, &forest->partition->routes.halo, slots, AWC_ANY_LEVEL});
}
