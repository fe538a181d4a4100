/* The edges inside a small box, and the heights between which none of them ends or crosses
 * another. In such a slab they keep their order, and each gap between two holds one material. */
#ifndef AWC_GEOMETRY_SLABS_H
#define AWC_GEOMETRY_SLABS_H

#include "geometry/layout.h"

enum { AWC_MAX_PIECES = 16, AWC_MAX_HEIGHTS = 128 };

typedef struct awc_piece {
    awc_box box;
    const awc_edge *edge;
    double t[2];
} awc_piece;

typedef struct awc_slabs {
    awc_box box;
    int piece_count, height_count;
    awc_piece pieces[AWC_MAX_PIECES];
    double heights[AWC_MAX_HEIGHTS]; /* ascending, from the bottom of the box to its top */
} awc_slabs;

/* Both return false if the box is too crowded. */
bool awc_slabs_gather(const awc_scene *scene, awc_box box, awc_slabs *slabs);
bool awc_slabs_cut(awc_slabs *slabs);

/* The edges at height z from left to right, and their x. Returns how many there are. */
int awc_slabs_order(const awc_slabs *slabs, double z, const awc_edge **edges, double *x);

#endif
