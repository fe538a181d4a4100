/* A single tile of the engine: its material, its PML and its fields. */
#ifndef AWC_MAXWELL_TILES_TILE_H
#define AWC_MAXWELL_TILES_TILE_H

#include "forest/halo.h"
#include "maxwell/tiles/slots.h"
#include "maxwell/tiles/tiles.h"

/* A set of the 4 x 4 squares of 4 x 4 points in a tile; square (i, k) is bit 4k + i. */
typedef uint16_t awc_squares;

typedef struct awc_tile {
    awc_node node;

    /* Fixed for the tile's life. */
    bool has_rows;            /* of `metal`, in place of some of the stencil's */
    bool absorbs;             /* its PML has a loss too, for the sake of a conductor */
    bool enclosed;            /* some points are `closed` */
    bool plain[2];            /* [group]: its update is a constant times the derivatives */
    bool dispersive, relaxes; /* it has poles; some are Debye's */
    bool varies[2];           /* its poles' strengths change along this axis, within its PML */
    bool uniform;             /* its poles' strengths are the same all over */
    awc_squares sharp;        /* where the material has an interface */
    double inverse;           /* 1 / eps, unless there is a block of it */
    int64_t first_driven, last_driven; /* its part of the grid's list */

    /* Set at each regrid. */
    bool resting;                    /* p has been static since the present period began */
    awc_squares hot, warm;           /* details call for the next level, or for keeping it */
    awc_squares pressing;            /* without that level, a share of the peak would be lost */
    awc_squares occupied, lingering; /* the same for values, on the coarsest level */

    double sigma[2][AWC_TILE], alpha[2][AWC_TILE]; /* of the PML along each axis */
    double weight[2][4]; /* of an error in each column and row of squares, which the PML fades */
    double magnitude[2][AWC_SQUARES];      /* [group], at the latest regrid */
    const struct awc_metal_block *metal;   /* NULL far from the surfaces of conductors */
    uint16_t closed[AWC_FIELDS][AWC_TILE]; /* a bit for each point where a conductor holds 0 */
    double *block[];                       /* the forest's slots */
} awc_tile;

static inline awc_tile *awc_tile_at(awc_node_list list, int64_t index) {
    return (awc_tile *)list.nodes[index];
}

static inline bool awc_tile_in_pml(const awc_tile *tile) {
    return tile->block[AWC_SLOT_MEMORY] || tile->block[AWC_SLOT_MEMORY + 1];
}

/* Gives a new tile its blocks and its material. */
awc_status awc_tile_set_up(awc_tiles *grid, awc_tile *tile);
int64_t awc_tiles_bytes(const awc_tiles *grid);

/* Zeroes a block's points outside the grid, and on conductors where `field` is odd. */
void awc_tile_clip(const awc_tiles *grid, const awc_tile *tile, int field, double *values);

typedef struct awc_halo {
    const double *line[3];
    _Alignas(64) double room[3][AWC_BLOCK];
} awc_halo;

/* Sets halo->line to a field's block and the strips beside it along `axis`. */
static inline void awc_tile_halo(const awc_tiles *grid, const awc_tile *tile, int field, int axis,
                                 awc_halo *halo) {
    const void *line[3];
    awc_node_halo(&grid->forest, &tile->node, field, axis, line, halo->room);
    for (int n = 0; n < 3; n++)
        halo->line[n] = line[n];
}

/* Runs a task on each tile of a list, on all threads. */
typedef void (*awc_tile_task)(const awc_tiles *grid, awc_tile *tile, const void *data);
void awc_tiles_each(awc_tiles *grid, awc_node_list list, awc_tile_task task, const void *data);

#endif
