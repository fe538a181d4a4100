/* 2D arrays from files. */
#ifndef AWC_IO_RASTER_H
#define AWC_IO_RASTER_H

#include "io/file.h"

enum { AWC_RASTER_MAX_RANK = 32, AWC_RASTER_MAX_VALUES = 1 << 28 };

/* A reader fills it as the file is laid out, with `columns` contiguous. */
struct awc_raster {
    int64_t rows, columns;
    bool transposed; /* rows and columns are the array's second and first index */
    double *values;
};

/* Sets the rows and columns from a shape, dropping spare axes of length 1. */
awc_status awc_raster_set_shape(awc_raster *raster, int rank, const uint64_t *shape);

/* Allocates the values, once the reader knows that the file can back them. */
awc_status awc_raster_allocate(awc_raster *raster);

/* The readers leave `values` for the caller to free, even when they fail. */
awc_status awc_raster_read_npy(awc_raster *raster, FILE *stream, int64_t file_size);
awc_status awc_raster_read_hdf5(awc_raster *raster, const char *path, const char *name,
                                int64_t file_size);

#endif
