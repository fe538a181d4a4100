/* The shape of a tile's block: 16 x 16 values, x running fastest. In three dimensions a block is a
 * stack of 16 such planes, and kernels take them one at a time. */
#ifndef AWC_KERNELS_PLANE_H
#define AWC_KERNELS_PLANE_H

enum { AWC_TILE = 16, AWC_HALF = AWC_TILE / 2, AWC_BLOCK = AWC_TILE * AWC_TILE };

#endif
