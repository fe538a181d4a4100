#include "forest/ranks/deal.h"
#include "core/memory.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "forest/node.h"

/* Moving a tile costs as much as many steps of it, so this much imbalance is let be. */
static const double SLACK = 1.03;
enum { PLAIN_COST = 10, COVERED_COST = 1 };

/* Each rank gets the keys of the wanted tiles on its present stretch, and drops the repeats. */
static awc_status unite(awc_forest *forest, awc_map *united) {
    awc_mail mail = awc_mail_open(forest->context);
    for (int64_t i = 0; i < forest->wanted.capacity; i++) {
        const uint64_t key = forest->wanted.entries[i].key;
        if (key)
            awc_mail_add(
                &mail,
                awc_forest_owner(forest, forest->partition->starts, awc_forest_place(forest, key)),
                &key, sizeof key);
    }
    awc_status status = awc_mail_deliver(&mail, AWC_OK);
    const bool delivered = status == AWC_OK;
    for (int r = 0; r < forest->partition->ranks->count && status == AWC_OK; r++)
        for (int64_t i = 0; i < mail.in[r].count && status == AWC_OK; i++) {
            awc_map_entry *entry = NULL;
            status = awc_map_insert(forest->context, united, mail.in[r].words[i], &entry);
            if (status == AWC_OK)
                entry->node = awc_map_find(&forest->map, entry->key);
        }
    awc_mail_close(&mail);
    return delivered ? awc_forest_agree(forest, status) : status;
}

/* What a new tile will cost is not known yet. Returns the sum. */
static uint64_t weigh(const awc_forest *forest, const awc_map *united, awc_curve_item *items) {
    uint64_t sum = 0;
    for (int64_t i = 0; i < united->capacity; i++) {
        const awc_map_entry *entry = united->entries + i;
        if (!entry->key)
            continue;
        items->position =
            awc_curve_position(forest->dimension, awc_forest_place(forest, entry->key));
        items->cost = !entry->node                               ? PLAIN_COST
                      : awc_node_own_points(forest, entry->node) ? (uint64_t)entry->node->cost
                                                                 : COVERED_COST;
        sum += items++->cost;
    }
    return sum;
}

static awc_status choose_starts(const awc_forest *forest, const awc_map *united) {
    const awc_partition *partition = forest->partition;
    awc_ranks *ranks = partition->ranks;
    awc_curve_item *items = awc_alloc(forest->context, united->count, sizeof *items);
    const awc_status status = awc_forest_agree(forest, items ? AWC_OK : AWC_ERROR_MEMORY);
    if (!items || status != AWC_OK) {
        awc_free(forest->context, items);
        return status;
    }
    uint64_t *loads = partition->window, before = 0, total = 0, most = 0;
    loads[ranks->rank] = weigh(forest, united, items);
    ranks->gather(ranks, loads, 1);
    for (int r = 0; r < ranks->count; r++) {
        before += r < ranks->rank ? loads[r] : 0;
        total += loads[r];
        most = loads[r] > most ? loads[r] : most;
    }
    const size_t size = (size_t)ranks->count * sizeof *partition->starts;
    memcpy(partition->next_starts, partition->starts, size);
    if ((double)most * ranks->count > SLACK * (double)total) {
        memset(partition->next_starts, 0, size);
        awc_curve_split(items, united->count, before, total, ranks->count, partition->next_starts);
        ranks->reduce(ranks, AWC_RANKS_MAX, partition->next_starts, ranks->count);
    }
    awc_free(forest->context, items);
    return AWC_OK;
}

static bool has_changed(const awc_forest *forest, const awc_map *united) {
    const awc_partition *partition = forest->partition;
    bool changed = !partition->built || united->count != forest->all.count ||
                   memcmp(partition->starts, partition->next_starts,
                          (size_t)partition->ranks->count * sizeof *partition->starts) != 0;
    for (int64_t i = 0; i < united->capacity && !changed; i++)
        changed = united->entries[i].key && !united->entries[i].node;
    return awc_ranks_any(partition->ranks, changed);
}

/* A tile matters to whoever owns a place round it, or round its parent. */
static void announce(const awc_forest *forest, uint64_t key, awc_mail *mail) {
    awc_place place = awc_forest_place(forest, key);
    for (int up = 0; up < 2 && place.shift <= forest->depth; up++) {
        for (int n = 0; n < awc_forest_near_count(forest) && mail->status == AWC_OK; n++) {
            awc_place near = awc_place_near(place, n);
            if (!awc_forest_wrap(forest, &near))
                continue;
            const int rank = awc_forest_owner(forest, forest->partition->next_starts, near);
            const awc_parcel *parcel = mail->out + rank;
            if (parcel->count == 0 || parcel->words[parcel->count - 1] != key)
                awc_mail_add(mail, rank, &key, sizeof key);
        }
        place = awc_place_parent(place);
    }
}

static awc_status want_announced(awc_forest *forest, const awc_mail *mail) {
    awc_forest_want_nothing(forest);
    for (int r = 0; r < forest->partition->ranks->count; r++)
        for (int64_t i = 0; i < mail->in[r].count; i++)
            AWC_TRY(awc_forest_want(forest, awc_forest_place(forest, mail->in[r].words[i])));
    return AWC_OK;
}

/* The key, the carried part of the record, and the state. */
static void send_if_leaving(const awc_forest *forest, const awc_map_entry *entry) {
    awc_partition *partition = forest->partition;
    const int rank = awc_forest_owner(forest, partition->next_starts, entry->node->place);
    if (rank == partition->ranks->rank)
        return;
    awc_mail_add(&partition->moving, rank, &entry->key, sizeof entry->key);
    awc_mail_add(&partition->moving, rank, entry->node + 1, partition->carried);
    for (int slot = 0; slot < forest->slots; slot++) {
        const void *block = awc_node_block(forest, entry->node, slot);
        if (block && forest->slot[slot].state)
            awc_mail_add(&partition->moving, rank, block, forest->blocks.size);
    }
}

static awc_status hand_out(awc_forest *forest, const awc_map *united) {
    awc_partition *partition = forest->partition;
    awc_mail keys = awc_mail_open(forest->context);
    awc_mail_close(&partition->moving);
    partition->moving = awc_mail_open(forest->context);
    for (int64_t i = 0; i < united->capacity; i++) {
        if (united->entries[i].key)
            announce(forest, united->entries[i].key, &keys);
        if (united->entries[i].key && united->entries[i].node)
            send_if_leaving(forest, united->entries + i);
    }
    awc_status status = awc_mail_deliver(&keys, AWC_OK);
    if (status == AWC_OK)
        status = awc_mail_deliver(&partition->moving, want_announced(forest, &keys));
    awc_mail_close(&keys);
    return status;
}

awc_status awc_forest_deal(awc_forest *forest, bool *changed) {
    *changed = true;
    if (!forest->partition)
        return AWC_OK;
    awc_map united = {0};
    awc_status status = unite(forest, &united);
    if (status == AWC_OK)
        status = choose_starts(forest, &united);
    *changed = status == AWC_OK && has_changed(forest, &united);
    if (*changed)
        status = hand_out(forest, &united);
    awc_free(forest->context, united.entries);
    return status;
}

awc_status awc_forest_count_wanted(awc_forest *forest, uint64_t counts[AWC_MAX_DEPTH + 1]) {
    awc_ranks *ranks = awc_forest_ranks(forest);
    awc_map united = {0};
    const awc_status status = ranks ? unite(forest, &united) : AWC_OK;
    const awc_map *wanted = ranks ? &united : &forest->wanted;
    memset(counts, 0, (AWC_MAX_DEPTH + 1) * sizeof *counts);
    for (int64_t i = 0; i < wanted->capacity; i++)
        if (wanted->entries[i].key)
            counts[awc_forest_place(forest, wanted->entries[i].key).shift]++;
    if (ranks)
        ranks->reduce(ranks, AWC_RANKS_SUM, counts, AWC_MAX_DEPTH + 1);
    awc_free(forest->context, united.entries);
    return status;
}
