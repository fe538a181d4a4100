/* The shape of a tile's block: 16 x 16 values, x running fastest. In three dimensions a block is a
 * stack of 16 such planes, and kernels take them one at a time. */
#ifndef AWC_KERNELS_PLANE_H
#define AWC_KERNELS_PLANE_H

enum { AWC_TILE = 16, AWC_HALF = AWC_TILE / 2, AWC_BLOCK = AWC_TILE * AWC_TILE };

/* Room for a plane, and for one row, in either precision. A stored plane has only the bytes that
 * its own precision needs, so it is never copied by assignment. */
typedef union awc_plane {
    _Alignas(64) double doubles[AWC_BLOCK];
    float floats[AWC_BLOCK];
} awc_plane;

typedef union awc_plane_row {
    double doubles[AWC_TILE];
    float floats[AWC_TILE];
} awc_plane_row;

#endif
