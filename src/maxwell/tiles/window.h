/* A box of the finest level's tiles, through which a grid trades values with another. */
#ifndef AWC_MAXWELL_TILES_WINDOW_H
#define AWC_MAXWELL_TILES_WINDOW_H

#include "maxwell/tiles/tiles.h"

/* In tiles. Its values are planes of doubles, with z running fastest from plane to plane, so that
 * each column of tiles is a run of rows of 16. */
typedef struct awc_window {
    int64_t first[2], count[2];
} awc_window;

static inline int64_t awc_window_size(const awc_window *window) {
    return window->count[0] * window->count[1] * AWC_BLOCK;
}

/* Where point (i, k), counted from the window's corner, lies among its values. */
static inline int64_t awc_window_offset(const awc_window *window, int64_t i, int64_t k) {
    return (i / AWC_TILE * window->count[1] * AWC_TILE + k) * AWC_TILE + i % AWC_TILE;
}

/* Keeps the window's tiles from now on, clear of any level jump. The others need them there. */
awc_status awc_tiles_pin_window(awc_tiles *grid, const awc_window *window);

void awc_tiles_read_window(const awc_tiles *grid, const awc_window *window, int field,
                           double *values);

/* Gives a group at once what drives with these values would over `length`. */
void awc_tiles_kick_window(const awc_tiles *grid, const awc_window *window, awc_group group,
                           double *const rates[2], double length);

/* The largest magnitude of any field. */
double awc_tiles_measure_window(const awc_tiles *grid, const awc_window *window);

/* Zeroes all the state. */
void awc_tiles_clear_window(const awc_tiles *grid, const awc_window *window);

#endif
