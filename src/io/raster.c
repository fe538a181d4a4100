#include "io/raster.h"

#include <stdlib.h>

awc_status awc_raster_set_shape(awc_raster *raster, int rank, const uint64_t *shape) {
    uint64_t kept[AWC_RASTER_MAX_RANK] = {0};
    int count = 0;
    for (int axis = 0; axis < rank; axis++)
        if (shape[axis] != 1 || rank == 2)
            kept[count++] = shape[axis];
    if (count != 2)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the array is %dD, with %d axes longer than 1; it must be 2D", rank, count);
    if (kept[0] == 0 || kept[1] == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the array is empty; it needs at least one value");
    if (kept[0] > AWC_RASTER_MAX_VALUES / kept[1])
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the array has %" PRIu64 " x %" PRIu64 " values; the limit is 2^28",
                        kept[0], kept[1]);
    raster->rows = (int64_t)kept[0];
    raster->columns = (int64_t)kept[1];
    return AWC_OK;
}

awc_status awc_raster_allocate(awc_raster *raster) {
    raster->values = awc_io_alloc(raster->rows * raster->columns, sizeof *raster->values);
    return raster->values ? AWC_OK : AWC_ERROR_MEMORY;
}

awc_status awc_raster_make_complex(awc_raster *raster) {
    raster->imaginary = awc_io_alloc(raster->rows * raster->columns, sizeof *raster->imaginary);
    return raster->imaginary ? AWC_OK : AWC_ERROR_MEMORY;
}

awc_status awc_raster_store(awc_raster *raster, int64_t index, const double value[2]) {
    raster->values[index] = value[0];
    if (value[1] != 0 && !raster->imaginary)
        AWC_TRY(awc_raster_make_complex(raster));
    if (raster->imaginary)
        raster->imaginary[index] = value[1];
    return AWC_OK;
}

awc_status awc_raster_fail_unknown(const char *reason) {
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "this is neither a .npy, .npz, HDF5, MATLAB 7.3 or PNG file, nor a table: %s",
                    reason);
}

awc_status awc_raster_get_complex_values(const awc_raster *raster, const double **real,
                                         const double **imaginary, int64_t *nx, int64_t *nz) {
    AWC_REQUIRE_POINTER(raster);
    AWC_REQUIRE_POINTER(real);
    AWC_REQUIRE_POINTER(imaginary);
    AWC_REQUIRE_POINTER(nx);
    AWC_REQUIRE_POINTER(nz);
    *real = raster->values;
    *imaginary = raster->imaginary;
    *nx = raster->columns;
    *nz = raster->rows;
    return AWC_OK;
}

awc_status awc_raster_get_values(const awc_raster *raster, const double **values, int64_t *nx,
                                 int64_t *nz) {
    AWC_REQUIRE_POINTER(raster);
    AWC_REQUIRE_POINTER(values);
    if (raster->imaginary)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the raster is complex; call awc_raster_get_complex_values()");
    const double *none = NULL;
    return awc_raster_get_complex_values(raster, values, &none, nx, nz);
}

void awc_raster_destroy(awc_raster *raster) {
    if (!raster)
        return;
    free(raster->values);
    free(raster->imaginary);
    free(raster);
}
