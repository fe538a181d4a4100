/* A forest that is spread over ranks.
 *
 * Each rank owns the tiles on a stretch of the curve, and its forest's lists hold those alone. Its
 * map also holds *ghosts*: copies of the tiles round its own, of their children, and of whatever
 * nesting adds. So it is a small forest in its own right, in which an own tile finds all that it
 * would find in the whole. `points` and `finest` describe the whole. */
#ifndef AWC_FOREST_RANKS_PARTITION_H
#define AWC_FOREST_RANKS_PARTITION_H

#include "core/mail.h"
#include "forest/forest.h"
#include "forest/ranks/curve.h"

/* The keys of the tiles that this rank gets from each other one (`out`, since it asked for them),
 * and of those that it sends there (`in`). */
typedef struct awc_routes {
    awc_mail halo;   /* the ghosts that own tiles read */
    awc_mail upward; /* the ghosts whose parents are own */
} awc_routes;

/* `count` slots from `first` on. */
typedef struct awc_slots {
    int first, count;
} awc_slots;

typedef struct awc_partition {
    const awc_context *given; /* the forest's, which is in step */
    awc_context context;      /* the same, but not in step */
    awc_ranks *ranks;
    size_t carried;       /* the bytes after a record's node that move with the tile */
    awc_slots written[2]; /* by each phase of a wavefront; the client sets these */

    uint64_t *starts;      /* [rank], on the curve */
    uint64_t *next_starts; /* for the wanted set */
    awc_mail moving;       /* the tiles that the wanted set brings here */

    bool built;
    awc_node_list stored; /* own tiles and ghosts, in key order */
    awc_node_list border; /* the active tiles that trade values with other ranks */
    awc_routes routes;
    awc_mail traffic; /* with room for any exchange along the routes */
    uint64_t *window; /* for walks: `window_words` for each rank */
    int64_t window_words;
    int64_t tiles, bytes; /* of all ranks */
    int64_t unshifted;    /* their tiles on the finest level that there can be */
    uint64_t *loaded;     /* every tile's key, while a checkpoint is loaded */
} awc_partition;

/* Spreads a forest without tiles over the ranks of its context. The `carried` bytes of a record
 * must hold no pointer. Collective; call awc_forest_close_partition() also after a failure. */
awc_status awc_forest_open_partition(awc_forest *forest, size_t carried);

/* Comes before awc_forest_close(). It takes a forest that is not spread, as do all that follow. */
void awc_forest_close_partition(awc_forest *forest);

static inline awc_ranks *awc_forest_ranks(const awc_forest *forest) {
    return forest->partition ? forest->partition->ranks : NULL;
}

static inline awc_status awc_forest_agree(const awc_forest *forest, awc_status status) {
    return forest->partition ? awc_ranks_agree(forest->partition->ranks, status) : status;
}

/* The largest of the ranks' magnitudes; NaN wins. */
double awc_forest_agree_largest(const awc_forest *forest, double magnitude);

static inline int awc_forest_owner(const awc_forest *forest, const uint64_t *starts,
                                   awc_place place) {
    return awc_curve_owner(starts, forest->partition->ranks->count,
                           awc_curve_position(forest->dimension, place));
}

static inline bool awc_forest_owns(const awc_forest *forest, awc_place place) {
    const awc_partition *partition = forest->partition;
    return !partition ||
           awc_forest_owner(forest, partition->starts, place) == partition->ranks->rank;
}

/* Whether the `n`th of some jobs that any rank could do falls to this one. */
static inline bool awc_forest_takes_job(const awc_forest *forest, int64_t n) {
    const awc_ranks *ranks = awc_forest_ranks(forest);
    return !ranks || n % ranks->count == ranks->rank;
}

static inline int64_t awc_forest_tile_count(const awc_forest *forest) {
    return forest->partition ? forest->partition->tiles : forest->all.count;
}

static inline int64_t awc_forest_unshifted_count(const awc_forest *forest) {
    return forest->partition ? forest->partition->unshifted : forest->level[0].count;
}

static inline int64_t awc_forest_total_bytes(const awc_forest *forest) {
    return forest->partition ? forest->partition->bytes : awc_forest_bytes(forest);
}

/* Gives every rank each value, which one rank has at most; the others hold 0 in its place. */
void awc_forest_merge(const awc_forest *forest, double *values, int64_t count);

#endif
