/* Where a tile lies, and where points lie in its blocks. */
#ifndef AWC_FOREST_PLACE_H
#define AWC_FOREST_PLACE_H

#include "kernels/plane.h"

#include <stdbool.h>
#include <stdint.h>

/* A level, as its distance below the finest, and a tile's index along each axis. In two dimensions
 * the third index is the tile's part, which is the same on every level. */
typedef struct awc_place {
    int shift;
    int64_t index[3];
} awc_place;

/* No index in three dimensions is negative, and an even one sets no bit of an orthant. */
enum { AWC_REAL_PART = 0, AWC_IMAGINARY_PART = -2 };

static inline bool awc_place_is_imaginary(awc_place place) {
    return place.index[2] == AWC_IMAGINARY_PART;
}

/* The place of the other part, in a complex forest. */
static inline awc_place awc_place_twin(awc_place place) {
    place.index[2] = AWC_IMAGINARY_PART - place.index[2];
    return place;
}

static inline awc_place awc_place_parent(awc_place place) {
    return (awc_place){place.shift + 1,
                       {place.index[0] / 2, place.index[1] / 2,
                        awc_place_is_imaginary(place) ? AWC_IMAGINARY_PART : place.index[2] / 2}};
}

/* A tile covers one orthant of its parent: a quadrant, or an octant. Bit a of its number is set in
 * the upper half along axis a. */
static inline int awc_place_orthant(awc_place place) {
    return (int)((place.index[0] & 1) | (place.index[1] & 1) << 1 | (place.index[2] & 1) << 2);
}

static inline awc_place awc_place_child(awc_place place, int orthant) {
    return (awc_place){
        place.shift - 1,
        {2 * place.index[0] + (orthant & 1), 2 * place.index[1] + (orthant >> 1 & 1),
         awc_place_is_imaginary(place) ? AWC_IMAGINARY_PART : 2 * place.index[2] + (orthant >> 2)}};
}

/* The distance in a block between points that are neighbours along an axis. */
static inline int awc_block_stride(int axis) {
    return axis == 0 ? 1 : axis == 1 ? AWC_TILE : AWC_BLOCK;
}

/* The first point of an orthant in a block. */
static inline int awc_orthant_offset(int orthant) {
    return AWC_HALF * ((orthant & 1) + (orthant >> 1 & 1) * AWC_TILE + (orthant >> 2) * AWC_BLOCK);
}

/* The tiles round one, itself included, are numbered by rows. Those of its own layer come first, so
 * two dimensions use the first nine. Each step is -1, 0 or 1. */
enum { AWC_SELF = 4, AWC_MAX_NEAR = 27 };

static inline int awc_near_number(int step0, int step1, int step2) {
    return AWC_SELF + step0 + 3 * step1 + (step2 < 0 ? 18 : 9 * step2);
}

static inline int awc_near_along(int axis, int step) {
    return axis < 2 ? AWC_SELF + step * (axis ? 3 : 1) : awc_near_number(0, 0, step);
}

/* It may lie outside the grid. */
static inline awc_place awc_place_near(awc_place place, int number) {
    return (awc_place){place.shift,
                       {place.index[0] + number % 3 - 1, place.index[1] + number / 3 % 3 - 1,
                        place.index[2] + (number < 18 ? number / 9 : -1)}};
}

#endif
