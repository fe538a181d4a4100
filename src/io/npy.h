/* Reading NumPy's format, from a file or from a member of an archive. */
#ifndef AWC_IO_NPY_H
#define AWC_IO_NPY_H

#include "io/raster.h"

enum { AWC_NPY_MAX_WORD = 32 };

typedef struct awc_npy_source {
    awc_status (*read)(void *user, void *bytes, size_t size); /* all of them, or it fails */
    void *user;
    int64_t remaining; /* bytes */
} awc_npy_source;

typedef struct awc_npy_header {
    char type[AWC_NPY_MAX_WORD]; /* such as "<f8"; empty for records */
    bool fortran_order;
    int rank;
    uint64_t shape[AWC_RASTER_MAX_RANK];
} awc_npy_header;

awc_status awc_npy_read_header(awc_npy_source *source, awc_npy_header *header);

/* Reads the header and all values. */
awc_status awc_npy_read(awc_npy_source *source, awc_raster *raster);

#endif
