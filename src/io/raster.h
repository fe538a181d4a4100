/* 2D arrays from files. */
#ifndef AWC_IO_RASTER_H
#define AWC_IO_RASTER_H

#include "io/file.h"

enum { AWC_RASTER_MAX_RANK = 32, AWC_RASTER_MAX_VALUES = 1 << 28 };

/* Deflate cannot shrink data by more than this factor. */
enum { AWC_MAX_DEFLATION = 1032 };

/* A reader fills it as the file is laid out, with `columns` contiguous. */
struct awc_raster {
    int64_t rows, columns;
    bool transposed; /* rows and columns are the array's second and first index */
    bool has_axes;   /* the file says which is x, whatever the caller does */
    bool is_picture;
    double *values, *imaginary; /* the latter is NULL if all values are real */
};

/* Sets the rows and columns from a shape, dropping spare axes of length 1. */
awc_status awc_raster_set_shape(awc_raster *raster, int rank, const uint64_t *shape);

/* Allocates the values, once the reader knows that the file can back them. */
awc_status awc_raster_allocate(awc_raster *raster);

/* Allocates imaginary parts of 0. */
awc_status awc_raster_make_complex(awc_raster *raster);

/* Stores a real and an imaginary part, and makes the raster complex if need be. */
awc_status awc_raster_store(awc_raster *raster, int64_t index, const double value[2]);

/* Fails with the formats that can be read, and the reason why a file is not the last of them. */
awc_status awc_raster_fail_unknown(const char *reason);

/* The readers leave the values for the caller to free, even when they fail. */
awc_status awc_raster_read_npy(awc_raster *raster, FILE *stream, int64_t file_size);
awc_status awc_raster_read_npz(awc_raster *raster, FILE *stream, const char *name,
                               int64_t file_size);
awc_status awc_raster_read_png(awc_raster *raster, FILE *stream, int64_t file_size);
awc_status awc_raster_read_text(awc_raster *raster, FILE *stream, int64_t file_size);
awc_status awc_raster_read_hdf5(awc_raster *raster, const char *path, const char *name,
                                int64_t file_size);

#endif
