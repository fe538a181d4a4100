/* A forest of nested tiles in two or three dimensions. It knows nothing of what they hold.
 *
 * Each level is a sparse set of tiles of 16 points a side, and a tile covers one orthant of its
 * parent. A parent has all its neighbours, so levels nest with a margin of a tile. The coarsest
 * level is sparse too: where it has no tile every value is zero.
 *
 * A tile has numbered slots, and each may hold a block of values: a plane of 16 x 16, or a stack of
 * 16 planes. An absent block reads as zero. The forest touches values only through its kernels, so
 * their type is the table's choice.
 *
 * Every point belongs to the finest tile that holds it. Tiles on a level's rim must inject what
 * they compute into their parents; deeper under a level the parents may be stale between regrids,
 * since no halo reads them.
 *
 * A complex forest, which has two dimensions, holds two tiles at each place: the real parts and the
 * imaginary ones. They come and go together, and meet only in reads across a Bloch period. */
#ifndef AWC_FOREST_FOREST_H
#define AWC_FOREST_FOREST_H

#include "core/governor.h"
#include "forest/map.h"
#include "forest/place.h"
#include "forest/pool.h"
#include "kernels/transfer.h"

#include <string.h>

enum { AWC_MAX_DEPTH = 28 };

/* What lies past an end of an axis. A mirror lies on the end point. Given values come from the
 * hook `outside`. */
typedef enum awc_beyond {
    AWC_BEYOND_ZERO,
    AWC_BEYOND_MIRROR,
    AWC_BEYOND_PERIOD,
    AWC_BEYOND_GIVEN
} awc_beyond;

/* The finest points run from 0 to cells - 1, and to `cells` if the high end is a mirror or given.
 * `cells` is a multiple of the coarsest level's stride. */
typedef struct awc_forest_axis {
    int64_t cells;
    awc_beyond beyond[2];
} awc_forest_axis;

typedef struct awc_slot {
    bool state;     /* its values are carried from grid to grid, and held */
    bool odd[3][2]; /* [axis][side]: they change sign in a mirror there */
} awc_slot;

/* Where the values beside a tile come from. */
typedef enum awc_border {
    AWC_BORDER_ZERO,
    AWC_BORDER_TILE,
    AWC_BORDER_PREDICTED,
    AWC_BORDER_FOLDED
} awc_border;

/* A tile as the forest sees it. It starts the client's record, which the slots follow. */
typedef struct awc_node {
    /* Fixed for the tile's life. */
    awc_place place;
    int count[3];   /* points inside the grid */
    bool clipped;   /* it has points outside the grid or on a mirror */
    bool near_fold; /* a mirror, a given end or a seam is within a tile's width */

    /* Set at each rebuild. */
    bool rim;              /* a coarser level is beside it */
    bool fresh;            /* it has no values yet */
    uint8_t border[3][2];  /* [axis][side] */
    uint8_t children;      /* a bit for each orthant */
    int cost;              /* of a sweep over it, roughly */
    bool ghost, on_border; /* on a forest that is spread; see ranks/partition.h */
    uint8_t marks;         /* for its migration */
    struct awc_node *parent;
    struct awc_node *near[AWC_MAX_NEAR]; /* on its level; see awc_near_number() */

    double partial; /* its part of a sum or maximum over the grid */
} awc_node;

typedef struct awc_node_list {
    awc_node **nodes;
    int64_t count;
} awc_node_list;

/* Each gets the `client`. All but `create` may be NULL. */
typedef struct awc_forest_hooks {
    /* Fills a zeroed record whose node has its place and extent, and adds its blocks. */
    awc_status (*create)(void *client, awc_node *node);
    /* Releases what `create` took besides blocks, also if that failed. */
    void (*destroy)(void *client, awc_node *node);
    /* Fails if a grid of this many tiles is too large. */
    awc_status (*check_size)(const void *client, int64_t tiles);
    /* Whether awc_forest_want_box() may refine to a place. */
    bool (*allows)(const void *client, awc_place place);
    /* What a tile costs besides its traffic, where a plain one costs 10. On any thread. */
    int (*cost)(const void *client, const awc_node *node);
    /* Takes the place of awc_node_clip() for a block that was just predicted. On any thread. */
    void (*clip)(const void *client, awc_node *node, int slot);
    /* Fills a box of a level's points that lies past a given end, as awc_forest_read() would. On
     * any thread. */
    void (*outside)(const void *client, int slot, int shift, const int64_t *first, const int *count,
                    void *out);
} awc_forest_hooks;

typedef struct awc_forest {
    /* The client sets these, zeroes the rest, and calls awc_forest_open(). */
    const awc_context *context;
    const struct awc_transfer_kernels *kernels;
    const awc_forest_hooks *hooks;
    void *client;
    int dimension;
    awc_forest_axis axis[3];
    bool bloch[3];      /* values gain a phase over this axis's period, so the forest is complex */
    double phase[3];    /* that phase */
    int depth;          /* the coarsest level's shift */
    int order;          /* N: prediction and interpolation take 2N points */
    int reach;          /* of a halo: even, and at most 8 */
    int slots;          /* of each tile */
    size_t record_size; /* up to the slots */

    awc_slot *slot; /* zeroed by awc_forest_open(), for the client to fill */
    size_t element; /* the bytes of a value */
    const double *midpoint;

    awc_pool blocks, records;
    awc_map map, wanted;
    /* In key order, sharing one allocation. Active tiles have points of their own. */
    awc_node_list all, active, beside_jump;
    awc_node_list level[AWC_MAX_DEPTH + 1]; /* [shift]: parts of `all` */
    int64_t points;                         /* that the active tiles own */
    int finest;                             /* the smallest shift present */
    void *held;
    awc_governor governor;
    struct awc_partition *partition; /* NULL unless it is spread over ranks */
} awc_forest;

/* Enough zeros for a block of any dimension. */
extern const double awc_zero_block[AWC_TILE * AWC_BLOCK];

/* The forest starts without tiles. Close it also after a failure. */
awc_status awc_forest_open(awc_forest *forest);
void awc_forest_close(awc_forest *forest);

/* Of the tiles' records and blocks. */
int64_t awc_forest_bytes(const awc_forest *forest);

static inline bool awc_has_end_point(awc_beyond beyond) {
    return beyond == AWC_BEYOND_MIRROR || beyond == AWC_BEYOND_GIVEN;
}

/* How many points and tiles an axis has, `shift` levels below the finest. */
static inline int64_t awc_forest_points(const awc_forest *forest, int axis, int shift) {
    const awc_forest_axis *along = forest->axis + axis;
    return axis < forest->dimension ? (along->cells >> shift) + awc_has_end_point(along->beyond[1])
                                    : 1;
}

static inline int64_t awc_forest_tiles(const awc_forest *forest, int axis, int shift) {
    return (awc_forest_points(forest, axis, shift) + AWC_TILE - 1) / AWC_TILE;
}

static inline bool awc_forest_is_periodic(const awc_forest *forest, int axis) {
    return forest->axis[axis].beyond[0] == AWC_BEYOND_PERIOD;
}

static inline bool awc_forest_is_complex(const awc_forest *forest) {
    return forest->bloch[0] || forest->bloch[1];
}

/* Whether the tiles at the two ends of a period cannot read each other's blocks as they lie. */
static inline bool awc_forest_has_seam(const awc_forest *forest, int axis, int shift) {
    return awc_forest_is_periodic(forest, axis) &&
           (forest->bloch[axis] || awc_forest_points(forest, axis, shift) % AWC_TILE != 0);
}

/* How many tiles lie round one, itself included. */
static inline int awc_forest_near_count(const awc_forest *forest) {
    return forest->dimension == 2 ? 9 : AWC_MAX_NEAR;
}

/* The bits of a key for each index, which limit the tiles along an axis. */
static inline int awc_forest_index_bits(const awc_forest *forest) {
    return forest->dimension == 2 ? 28 : 19;
}

/* Keys sort from coarse to fine, then by layer and row, and last by part. Checkpoints list tiles in
 * that order. */
static inline uint64_t awc_forest_key(const awc_forest *forest, awc_place place) {
    const int bits = awc_forest_index_bits(forest);
    const bool imaginary = awc_place_is_imaginary(place);
    const uint64_t indices = (uint64_t)(imaginary ? 0 : place.index[2]) << 2 * bits |
                             (uint64_t)place.index[1] << bits | (uint64_t)place.index[0];
    return (uint64_t)(31 - place.shift) << 58 | indices << 1 | imaginary;
}

static inline awc_place awc_forest_place(const awc_forest *forest, uint64_t key) {
    const int bits = awc_forest_index_bits(forest);
    const uint64_t mask = ((uint64_t)1 << bits) - 1,
                   indices = (key & (((uint64_t)1 << 58) - 1)) >> 1;
    return (awc_place){31 - (int)(key >> 58),
                       {(int64_t)(indices & mask), (int64_t)(indices >> bits & mask),
                        key & 1 ? AWC_IMAGINARY_PART : (int64_t)(indices >> 2 * bits)}};
}

/* NULL if there is no tile at a place inside the grid. */
static inline awc_node *awc_forest_find(const awc_forest *forest, awc_place place) {
    return awc_map_find(&forest->map, awc_forest_key(forest, place));
}

/* Moves a place into the grid across periodic ends; false if it lies outside. */
bool awc_forest_wrap(const awc_forest *forest, awc_place *place);

/* Maps `*index` on a level to the stored point that holds its value, and returns the factor between
 * them: 1, -1, or 0 past a zero or a given end. */
int awc_forest_fold(const awc_forest *forest, int slot, int axis, int shift, int64_t *index);

/* NULL if the slot is empty. The client may declare the slots as pointers to its type of value. */
static inline void *awc_node_block(const awc_forest *forest, const awc_node *node, int slot) {
    void *block;
    memcpy(&block, (const char *)node + forest->record_size + (size_t)slot * sizeof block,
           sizeof block);
    return block;
}

/* Zeros if the tile or its block is absent. */
static inline const void *awc_node_values(const awc_forest *forest, const awc_node *node,
                                          int slot) {
    const void *block = node ? awc_node_block(forest, node, slot) : NULL;
    return block ? block : awc_zero_block;
}

/* The bytes from a block's start to one of its points. */
static inline ptrdiff_t awc_forest_offset(const awc_forest *forest, int point) {
    return (ptrdiff_t)forest->element * point;
}

#endif
