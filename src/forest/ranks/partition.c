#include "forest/ranks/partition.h"
#include "core/memory.h"

/* Enough for a walk to take many tiles a round. */
enum { LEAST_WINDOW_WORDS = 4096 };

/* Until there are tiles to weigh, the ranks share the curve's length. */
static void start_evenly(const awc_forest *forest) {
    const awc_partition *partition = forest->partition;
    awc_place last = {0};
    for (int a = 0; a < forest->dimension; a++)
        last.index[a] = awc_forest_tiles(forest, a, 0) - 1;
    const uint64_t share =
        awc_curve_position(forest->dimension, last) / (uint64_t)partition->ranks->count + 1;
    for (int r = 0; r < partition->ranks->count; r++)
        partition->starts[r] = share * (uint64_t)r;
}

static awc_status make_room(awc_forest *forest) {
    awc_partition *partition = forest->partition;
    const int ranks = partition->ranks->count;
    partition->window_words = LEAST_WINDOW_WORDS + (int64_t)forest->records.size / 8;
    for (int slot = 0; slot < forest->slots; slot++)
        partition->window_words += forest->slot[slot].state * (int64_t)forest->blocks.size / 8;
    partition->window = awc_alloc(forest->context, ranks * partition->window_words, 8);
    partition->starts = awc_alloc(forest->context, 2 * (int64_t)ranks, sizeof *partition->starts);
    partition->traffic = awc_mail_open(forest->context);
    if (!partition->window || !partition->starts)
        return AWC_ERROR_MEMORY;
    partition->next_starts = partition->starts + ranks;
    start_evenly(forest);
    return partition->traffic.status;
}

awc_status awc_forest_open_partition(awc_forest *forest, size_t carried) {
    awc_context own = *forest->context;
    own.in_step = false;
    awc_partition *partition = awc_alloc(&own, 1, sizeof *partition);
    if (!partition)
        return awc_ranks_agree(own.ranks, AWC_ERROR_MEMORY);
    *partition = (awc_partition){
        .given = forest->context, .context = own, .ranks = own.ranks, .carried = carried};
    forest->partition = partition;
    forest->context = &partition->context;
    return awc_ranks_agree(own.ranks, make_room(forest));
}

void awc_forest_close_partition(awc_forest *forest) {
    awc_partition *partition = forest->partition;
    if (!partition)
        return;
    awc_mail *const mail[] = {&partition->moving, &partition->routes.halo,
                              &partition->routes.upward, &partition->traffic};
    for (size_t i = 0; i < sizeof mail / sizeof(awc_mail *); i++)
        awc_mail_close(mail[i]);
    const awc_context *context = partition->given;
    void *const owned[] = {forest->all.nodes, partition->loaded, partition->starts,
                           partition->window, partition};
    forest->all = partition->stored;
    forest->context = context;
    forest->partition = NULL;
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        awc_free(context, owned[i]);
}

double awc_forest_agree_largest(const awc_forest *forest, double magnitude) {
    if (!forest->partition)
        return magnitude;
    /* Without their signs, doubles sort as their bits do, and NaN comes last. */
    uint64_t bits = 0;
    memcpy(&bits, &magnitude, sizeof bits);
    bits = awc_ranks_reduce(forest->partition->ranks, AWC_RANKS_MAX, bits << 1 >> 1);
    memcpy(&magnitude, &bits, sizeof bits);
    return magnitude;
}

void awc_forest_merge(const awc_forest *forest, double *values, int64_t count) {
    enum { BATCH = 1024 };
    awc_ranks *ranks = awc_forest_ranks(forest);
    for (int64_t first = 0; first < count && ranks; first += BATCH) {
        uint64_t bits[BATCH];
        const int64_t length = count - first < BATCH ? count - first : BATCH;
        memcpy(bits, values + first, (size_t)length * sizeof *bits);
        ranks->reduce(ranks, AWC_RANKS_OR, bits, length);
        memcpy(values + first, bits, (size_t)length * sizeof *bits);
    }
}
