/* A single tile of the engine: its material, its PML and its fields. */
#ifndef AWC_MAXWELL_TILES_TILE_H
#define AWC_MAXWELL_TILES_TILE_H

#include "forest/fold.h"
#include "forest/halo.h"
#include "maxwell/tiles/slots.h"
#include "maxwell/tiles/values.h"

/* A set of the 4 x 4 squares of 4 x 4 points in a tile; square (i, k) is bit 4k + i. */
typedef uint16_t awc_squares;

typedef struct awc_tile {
    awc_node node;

    /* Fixed for the tile's life. */
    bool has_rows;            /* of `metal`, in place of some of the stencil's */
    bool absorbs;             /* its PML has a loss too, for the sake of a conductor */
    uint8_t enclosed;         /* a bit for each field that has `closed` points */
    bool dispersive, relaxes; /* it has poles; some are Debye's */
    bool damps[2];            /* this axis's PML damps its poles */
    bool varies[2];           /* its poles' strengths change along this axis, within its PML */
    bool uniform;             /* its poles' strengths are the same all over */
    awc_squares sharp;        /* where the material has an interface */
    double fineness;          /* the finest spacing over its own */
    double inverse;           /* 1 / eps, unless there is a block of it */
    int64_t first_driven, last_driven; /* its part of the grid's list */

    /* Set at each regrid. */
    bool resting;                    /* p has been static since the present period began */
    bool watched;                    /* frontier.c measured it at the latest look */
    uint8_t reprieve;                /* the surveys that it outlives if it is dark */
    awc_squares hot, warm;           /* details call for the next level, or for keeping it */
    awc_squares pressing;            /* without that level, a share of the peak would be lost */
    awc_squares occupied, lingering; /* the same for values, on the coarsest level */

    awc_pml_rates rates[2]; /* [axis], as values are stored */
    double weight[2][4];    /* of an error in each column and row of squares, which the PML fades */
    double magnitude[2][AWC_SQUARES];    /* [group], at the latest regrid */
    const struct awc_metal_block *metal; /* NULL far from the surfaces of conductors */
    awc_plane_bits closed[AWC_FIELDS];   /* zero: outside the grid, or on a conductor */
    awc_plane *block[];                  /* the forest's slots */
} awc_tile;

static inline awc_tile *awc_tile_at(awc_node_list list, int64_t index) {
    return (awc_tile *)list.nodes[index];
}

static inline bool awc_tile_in_pml(const awc_tile *tile) {
    return tile->block[AWC_SLOT_MEMORY] || tile->block[AWC_SLOT_MEMORY + 1];
}

/* Whether the line `i` across an axis lies in that axis's PML. */
static inline bool awc_tile_line_in_pml(const awc_tiles *grid, const awc_tile *tile, int axis,
                                        int i) {
    return awc_value(grid, &tile->rates[axis].sigma, i) > 0;
}

static inline void awc_tile_close_point(awc_tile *tile, int field, int point) {
    tile->closed[field][point / AWC_TILE] |= (uint16_t)(1U << point % AWC_TILE);
    tile->enclosed |= (uint8_t)(1U << field);
}

/* Gives a new tile its blocks and its material. */
awc_status awc_tile_set_up(awc_tiles *grid, awc_tile *tile);
int64_t awc_tiles_bytes(const awc_tiles *grid);

/* Zeroes a block's points outside the grid, and on conductors where `field` is odd. */
void awc_tile_clip(const awc_tiles *grid, const awc_tile *tile, int field, awc_plane *values);

/* Sets `line` to a field's block and the strips beside it along `axis`. */
static inline void awc_tile_halo(const awc_tiles *grid, const awc_tile *tile, int field, int axis,
                                 const void *line[3], awc_plane room[3]) {
    const uint8_t *border = tile->node.border[axis];
    if (border[0] > AWC_BORDER_TILE || border[1] > AWC_BORDER_TILE) {
        if (!awc_node_fold_halo(&grid->forest, &tile->node, field, axis, line, room))
            awc_node_halo(&grid->forest, &tile->node, field, axis, line, room);
        return;
    }
    line[1] = tile->block[field];
    for (int side = 0; side < 2; side++) {
        const awc_tile *near =
            (const awc_tile *)tile->node.near[awc_near_along(axis, 2 * side - 1)];
        line[2 * side] = near ? near->block[field] : AWC_ZERO_PLANE;
    }
}

/* Sets out[axis] to `scale` times an even stencil along each axis of a field. With out[1] NULL,
 * out[0] gets their sum instead, added to `base`. */
void awc_tile_filter(const awc_tiles *grid, const awc_tile *tile, int field,
                     const awc_plane_row *taps, double scale, const awc_plane *base,
                     awc_plane *const out[2]);

/* Runs a task on each tile of a list, on all threads. */
typedef void (*awc_tile_task)(const awc_tiles *grid, awc_tile *tile, const void *data);
void awc_tiles_each(awc_tiles *grid, awc_node_list list, awc_tile_task task, const void *data);

#endif
