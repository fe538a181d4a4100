/* 2D arrays from files. */
#ifndef AWC_IO_MAP_H
#define AWC_IO_MAP_H

#include "io/file.h"

enum { AWC_MAP_MAX_RANK = 32, AWC_MAP_MAX_VALUES = 1 << 28 };

/* A reader fills it as the file is laid out, with `columns` contiguous. */
struct awc_map {
    int64_t rows, columns;
    bool transposed; /* rows and columns are the array's second and first index */
    double *values;
};

/* Sets the rows and columns from a shape, dropping spare axes of length 1. */
awc_status awc_map_set_shape(awc_map *map, int rank, const uint64_t *shape);

/* Allocates the values, once the reader knows that the file can back them. */
awc_status awc_map_allocate(awc_map *map);

/* The readers leave `values` for the caller to free, even when they fail. */
awc_status awc_map_read_npy(awc_map *map, FILE *stream, int64_t file_size);
awc_status awc_map_read_hdf5(awc_map *map, const char *path, const char *name, int64_t file_size);

#endif
