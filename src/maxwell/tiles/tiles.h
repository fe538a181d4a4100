/* The tile engine's state, and what its files offer each other.
 *
 * Each level holds a sparse set of 16 x 16 tiles, and a tile covers one quadrant of its parent.
 * A parent has all eight neighbours, so levels nest with a margin of a tile. The coarsest level is
 * sparse too: where it has no tile the field is zero. The full grid is that level, complete.
 *
 * Every point is advanced by the finest tile that holds it. Tiles on a level's rim copy their
 * values to their parents as they go; deeper under a level the parents are stale between regrids,
 * and nothing reads them. A sweep reads one group of fields and writes the other, so its tiles may
 * be taken in any order, on any thread. All traffic between tiles goes through halo.c. */
#ifndef AWC_MAXWELL_TILES_TILES_H
#define AWC_MAXWELL_TILES_TILES_H

#include "core/governor.h"
#include "kernels/poles.h"
#include "maxwell/engine.h"
#include "maxwell/tiles/balance.h"
#include "maxwell/tiles/map.h"
#include "maxwell/tiles/pool.h"

enum { AWC_MAX_DEPTH = 28, AWC_SELF = 4, AWC_ALL_QUADRANTS = 15 };

/* The blocks that a tile can own. Poles follow, AWC_POLE_SLOTS for each. */
enum {
    AWC_SLOT_MEMORY = AWC_FIELDS,         /* the PML's, + 2 * group + axis */
    AWC_SLOT_WORK = AWC_SLOT_MEMORY + 4,  /* on grids of several levels */
    AWC_SLOT_INVERSE = AWC_SLOT_WORK + 1, /* 1 / eps, or M as xx, xz and zz */
    AWC_SLOT_CONDUCTIVITY = AWC_SLOT_INVERSE + 3,
    AWC_SLOT_NORMAL = AWC_SLOT_CONDUCTIVITY + 1, /* see awc_patch; in p's axes, as M is */
    AWC_SLOT_ACROSS = AWC_SLOT_NORMAL + 3,
    AWC_SLOT_POLES = AWC_SLOT_ACROSS + 1
};

/* A pole's current and charge are per unit strength, one of each for each component of E. */
enum {
    AWC_POLE_CURRENT = 0,
    AWC_POLE_CHARGE = 2,
    AWC_POLE_STRENGTH = 4,
    AWC_POLE_COUPLING, /* this and the rest are those of a group */
    AWC_POLE_SCREENING,
    AWC_POLE_RELAXATION,
    AWC_POLE_SLOTS
};

/* The error, as a share of the peak, that is worth a warning if a level is withheld. */
#define AWC_PRESSING 0.02

/* Where the values beside a tile come from. */
typedef enum awc_border {
    AWC_BORDER_ZERO,
    AWC_BORDER_TILE,
    AWC_BORDER_PREDICTED,
    AWC_BORDER_FOLDED
} awc_border;

/* A set of the 4 x 4 squares of 4 x 4 points in a tile; square (i, k) is bit 4k + i. */
typedef uint16_t awc_squares;

typedef struct awc_tile {
    /* Fixed for the tile's life. */
    awc_place place;
    int count[2];                  /* points inside the grid */
    bool clipped;                  /* it has points outside the grid or on a conductor */
    bool near_fold;                /* a conductor or an uneven period is within a tile's width */
    bool has_rows;                 /* of `metal`, in place of some of the stencil's */
    bool absorbs;                  /* its PML has a loss too, for the sake of a conductor */
    bool enclosed;                 /* some points are `closed` */
    bool plain[2];                 /* [group]: its update is a constant times the derivatives */
    bool dispersive, relaxes;      /* it has poles; some are Debye's */
    bool varies[2];                /* its poles' strengths change along this axis, within its PML */
    bool uniform;                  /* its poles' strengths are the same all over */
    awc_squares sharp;             /* where the material has an interface */
    double inverse;                /* 1 / eps, unless there is a block of it */
    int64_t first_term, last_term; /* of the drives */

    /* Set at each regrid. */
    struct awc_tile *near[9]; /* the 3 x 3 round it on its level, by rows */
    struct awc_tile *parent;
    uint8_t border[2][2];            /* [axis][side] */
    uint8_t children;                /* quadrant (i, k) is bit 2k + i */
    bool rim;                        /* a coarser level is beside it */
    int cost;                        /* of sweeping it */
    bool fresh;                      /* it has no values yet */
    bool resting;                    /* p has been static since the present period began */
    double tally;                    /* its part of a sum or maximum over the grid */
    awc_squares hot, warm;           /* details call for the next level, or for keeping it */
    awc_squares pressing;            /* without that level, a share of the peak would be lost */
    awc_squares occupied, lingering; /* the same for values, on the coarsest level */

    double sigma[2][AWC_TILE], alpha[2][AWC_TILE]; /* of the PML along each axis */
    double weight[2][4]; /* of an error in each column and row of squares, which the PML fades */
    double magnitude[2][AWC_SQUARES];      /* [group], at the latest regrid */
    const struct awc_metal_block *metal;   /* NULL far from the surfaces of conductors */
    uint16_t closed[AWC_FIELDS][AWC_TILE]; /* a bit for each point where a conductor holds 0 */
    double *block[];
} awc_tile;

/* One point of a drive. */
typedef struct awc_term {
    uint64_t key; /* of its tile */
    const awc_drive *drive;
    int64_t item;
    int point;
} awc_term;

/* One group's update on one tile. */
typedef struct awc_turn {
    awc_tile *tile;
    awc_group group;
    int64_t position;       /* by which turns are sorted */
    int64_t needs;          /* u waits for the turns of p from this position up to its own */
    int64_t before[2];      /* the cost of each group's earlier turns */
    const awc_tile *next;   /* of the same group */
    const double *ahead[2]; /* blocks to prefetch */
} awc_turn;

typedef struct awc_tile_list {
    awc_tile **tiles;
    int64_t count;
} awc_tile_list;

typedef struct awc_tiles {
    const awc_model *model;
    const awc_context *context;
    const struct awc_stencil_kernels *kernels;
    const struct awc_medium_kernels *pointwise;
    const struct awc_pole_kernels *poles;
    int depth; /* the coarsest level's shift */
    int reach, slots;
    const awc_scene_bounds *bounds;

    awc_pool blocks, records;
    awc_patch *patch;
    awc_term *terms;
    int64_t term_count;
    uint64_t *forced; /* keys that regions call for */
    int64_t forced_count, forced_capacity;

    awc_map map, wanted;
    awc_tile_list all, active, damped;      /* in key order; they share one allocation */
    awc_tile_list level[AWC_MAX_DEPTH + 1]; /* [shift]: parts of `all` */
    awc_turn *turns; /* two for each active tile, and one more for the total cost */
    int64_t turn_capacity;
    int64_t points;
    int finest; /* the smallest shift present */

    double peak;
    double regrid_time;                 /* of the latest look at the details */
    int pace;                           /* the shift that a free step is made for */
    double pace_time;                   /* when that level was last present */
    double undamped[AWC_MAX_DEPTH + 1]; /* time since each level was damped */
    double damping[AWC_MAX_DEPTH + 1];  /* each level's weight in the present step, or 0 */
    double *held;
    awc_governor governor;
    awc_balance balance;
} awc_tiles;

extern const double awc_zero_block[AWC_BLOCK];

/* The larger of two magnitudes; NaN wins. */
static inline double awc_larger(double a, double b) {
    return b > a || b != b ? b : a;
}

/* The field whose symmetry a slot has at a conductor; -1 for those that hold no state. */
static inline int awc_slot_field(const awc_tiles *grid, int slot) {
    if (slot < AWC_FIELDS)
        return slot;
    if (slot < AWC_SLOT_WORK)
        return slot < AWC_SLOT_MEMORY + 2 ? AWC_U : AWC_PX + (slot - AWC_SLOT_MEMORY) % 2;
    const int part = (slot - AWC_SLOT_POLES) % AWC_POLE_SLOTS;
    if (slot < AWC_SLOT_POLES || part >= AWC_POLE_STRENGTH)
        return -1;
    return grid->model->te ? AWC_PX + part % 2 : AWC_U;
}

static inline bool awc_tile_in_pml(const awc_tile *tile) {
    return tile->block[AWC_SLOT_MEMORY] || tile->block[AWC_SLOT_MEMORY + 1];
}

static inline int64_t awc_tiles_along(const awc_tiles *grid, int axis, int shift) {
    return (awc_axis_points(grid->model->axis + axis, shift) + AWC_TILE - 1) / AWC_TILE;
}

static inline double awc_tiles_spacing(const awc_tiles *grid, int axis, int shift) {
    return grid->model->axis[axis].spacing * (double)((int64_t)1 << shift);
}

static inline awc_place awc_place_parent(awc_place place) {
    return (awc_place){place.shift + 1, {place.index[0] / 2, place.index[1] / 2}};
}

/* Where a quadrant starts in a block. */
static inline int awc_quadrant_offset(int quadrant) {
    return quadrant / 2 * AWC_HALF * AWC_TILE + quadrant % 2 * AWC_HALF;
}

static inline int awc_place_quadrant(awc_place place) {
    return (int)(place.index[1] % 2 * 2 + place.index[0] % 2);
}

/* tile.c: single tiles */
awc_status awc_tile_create(awc_tiles *grid, awc_place place, awc_tile **tile);
void awc_tile_destroy(awc_tiles *grid, awc_tile *tile);
int64_t awc_tiles_bytes(const awc_tiles *grid);
/* Zeroes a block's points outside the grid, and on conductors where `field` is odd. */
void awc_tile_clip(const awc_tiles *grid, const awc_tile *tile, int field, double *values);
/* Copies the quadrants that the tile advances itself. */
void awc_tile_copy_own(const awc_tile *tile, double *to, const double *from);

/* halo.c: values from other tiles */
typedef struct awc_halo {
    const double *line[3];
    _Alignas(64) double room[3][AWC_BLOCK];
} awc_halo;
/* Sets halo->line to a field's block and the strips beside it along `axis`. */
void awc_tile_halo(const awc_tiles *grid, const awc_tile *tile, int field, int axis,
                   awc_halo *halo);
/* Copies up to 16 x 16 points of a level, anywhere, into rows 16 apart. */
void awc_tiles_read(const awc_tiles *grid, int slot, int shift, const int64_t first[2],
                    const int count[2], double *out);
/* Predicts a whole block from the level below. */
void awc_tiles_predict(const awc_tiles *grid, int slot, awc_place place, double *out);
void awc_tile_inject(const awc_tiles *grid, const awc_tile *tile, int slot);

/* wall.c: the dual pair at conductors */
/* Completes a derivative along `axis` that was taken on mirrored values and scaled. */
void awc_tile_close_walls(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                          const awc_halo *halo, double scale, double *rate);
/* Takes the pattern `tie` out of u. */
void awc_tile_tie_walls(const awc_tiles *grid, const awc_tile *tile, double *u);

/* conductors.c: perfect conductors as shapes */
void awc_tile_find_metal(const awc_tiles *grid, awc_tile *tile);
/* Takes what conductors hide out of the tile's smoothed materials. */
void awc_tile_shield(const awc_tiles *grid, const awc_tile *tile, awc_patch *patch);
/* Whether px and pz differ in weight at a point, so that mixing them would not conserve energy. */
bool awc_tile_is_lopsided(const awc_tile *tile, int point);
void awc_tile_clip_metal(const awc_tile *tile, int field, double *values);
/* Replaces a scaled derivative along `axis` at the points that have rows of their own. */
void awc_tile_apply_rows(const awc_tiles *grid, const awc_tile *tile, awc_group group, int axis,
                         const awc_halo *halo, double scale, double *derivative);
/* Lets a field decay over the time h, in a tile that `absorbs`. */
void awc_tile_absorb(const awc_tiles *grid, const awc_tile *tile, double h, double *values);
/* Scales an energy density by the open shares of the cells. */
void awc_tile_weigh_density(const awc_tiles *grid, const awc_tile *tile, double *density);
awc_status awc_tiles_want_metal(awc_tiles *grid);

/* team.c: threads */
typedef void (*awc_tile_task)(const awc_tiles *grid, awc_tile *tile, const void *data);
/* How many threads to use for this many tiles; at least 1. */
int awc_tiles_threads(const awc_tiles *grid, int64_t tiles);
void awc_tiles_run(awc_tiles *grid, int threads, awc_task_fn task, void *job);
void awc_tiles_each(awc_tiles *grid, awc_tile_list list, awc_tile_task task, const void *data);

/* poles.c */
/* Gives a tile the rest of a pole's blocks, once it has the strengths. */
awc_status awc_tile_add_pole(awc_tiles *grid, awc_tile *tile, int pole);
/* A dispersive tile's part in the sweep of E, whose rates lose its currents, and of H. */
void awc_tile_advance_charges(const awc_tiles *grid, const awc_tile *tile, double h,
                              double *const rate[2]);
void awc_tile_advance_currents(const awc_tiles *grid, const awc_tile *tile, double h);
/* That of Debye poles, before and after the update of E, which must use the inverse in `kept`. */
void awc_tile_begin_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                               double *const e[2], double *const rate[2], awc_relaxation *kept);
void awc_tile_end_relaxation(const awc_tiles *grid, const awc_tile *tile, double h,
                             double *const e[2], const awc_relaxation *kept);

/* schedule.c */
/* Fills `turns` from the active tiles. */
void awc_tiles_schedule(awc_tiles *grid);
/* No turn after this one depends on a turn of p at `position` or before it. */
int64_t awc_tiles_last_waiting(const awc_tiles *grid, int64_t position);
/* Where a share of the balance starts, by the cost of the groups with these bits. */
const awc_turn *awc_tiles_share(const awc_tiles *grid, unsigned groups, int share);

/* sweep.c, damp.c */
void awc_tiles_stage(void *engine, double length_p, double length_u);
void awc_tiles_sweep(void *engine, awc_group group, double length);
/* Comes before the step that awc_tiles_damp() ends, and holds the work blocks until then. */
void awc_tiles_prepare_damping(awc_tiles *grid, double time_step);
void awc_tiles_damp(void *engine, double time_step);

/* plan.c: the set of tiles that the grid should have */
/* Moves a place into the grid across a periodic end; false if it lies outside. */
bool awc_tiles_wrap(const awc_tiles *grid, awc_place *place);
awc_status awc_tiles_list_forced(awc_tiles *grid);
/* Adds a tile to `wanted`, with all that nesting needs. */
awc_status awc_tiles_want(awc_tiles *grid, awc_place place);
/* Wants the tiles that meet a box of points on a level, or with `keep` those of them that exist,
 * as far as regions allow that level. */
awc_status awc_tiles_want_box(awc_tiles *grid, int shift, const int64_t first[2],
                              const int64_t last[2], bool keep);
/* Wants what regions and active sources call for. */
awc_status awc_tiles_want_pinned(awc_tiles *grid);

/* rebuild.c */
/* Makes `wanted` the grid. New tiles are fresh and zero. A failure leaves the old grid. */
awc_status awc_tiles_rebuild(awc_tiles *grid);

/* judge.c */
/* The size of detail that calls for a level. */
double awc_tiles_tolerance(const awc_tiles *grid);
/* Sets the magnitudes, and leaves the tile's part of the peak in its tally. */
void awc_tile_measure(const awc_tiles *grid, awc_tile *tile);
double awc_tiles_path(const awc_tiles *grid, double time);
/* Marks the squares of a measured tile. `path` points to what awc_tiles_path() gave. */
void awc_tile_judge(const awc_tiles *grid, awc_tile *tile, const void *path);

/* adapt.c, initial.c */
enum { AWC_BUFFER = 8 }; /* cells that a level reaches past what calls for it */
/* Sets `wanted` to what the present fields call for. */
awc_status awc_tiles_choose(awc_tiles *grid, double time);
awc_status awc_tiles_adapt(void *engine, double time, double time_step);
awc_status awc_tiles_initialize(awc_tiles *grid);

/* statics.c: comes after a regrid at `time` */
void awc_tiles_clear_statics(awc_tiles *grid, double time);

/* caps.c: warns after a regrid */
void awc_tiles_review_caps(const awc_tiles *grid);

/* inspect.c */
awc_status awc_tiles_sample(void *engine, int field, int64_t count, const double (*positions)[2],
                            double *values);
awc_status awc_tiles_energy(void *engine, double *energy);
double awc_tiles_largest_u(void *engine);
bool awc_tiles_is_finite(void *engine);
bool awc_tiles_is_still(void *engine);
bool awc_tiles_visit_points(void *engine, awc_point_fn visit, void *user);
bool awc_tiles_visit_tiles(void *engine, awc_tile_fn visit, void *user);

/* store.c */
awc_status awc_tiles_hold(void *engine);
void awc_tiles_restore(void *engine);
awc_status awc_tiles_archive(void *engine, awc_archive *archive);

#endif
