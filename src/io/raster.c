#include "io/raster.h"
#include "core/traps.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

static awc_status transpose(awc_raster *raster) {
    awc_raster turned = {.rows = raster->columns, .columns = raster->rows};
    AWC_TRY(awc_raster_allocate(&turned));
    for (int64_t r = 0; r < raster->rows; r++)
        for (int64_t c = 0; c < raster->columns; c++)
            turned.values[c * raster->rows + r] = raster->values[r * raster->columns + c];
    free(raster->values);
    *raster = turned;
    return AWC_OK;
}

/* HDF5's signature lies at 0, or after a user block of 512 times a power of 2, as MATLAB's does. */
static bool is_hdf5(FILE *stream, int64_t size) {
    for (int64_t offset = 0; offset < size; offset = offset ? 2 * offset : 512) {
        char found[8];
        if (fseeko(stream, offset, SEEK_SET) == 0 && fread(found, sizeof found, 1, stream) == 1 &&
            memcmp(found, "\x89HDF\r\n\x1a\n", sizeof found) == 0)
            return true;
    }
    return false;
}

static awc_status read_by_contents(awc_raster *raster, FILE *stream, const char *path,
                                   const char *dataset, int64_t size) {
    char start[6] = "";
    const bool whole = fread(start, sizeof start, 1, stream) == 1;
    rewind(stream);
    if (whole && memcmp(start, "\x93NUMPY", sizeof start) == 0)
        return awc_raster_read_npy(raster, stream, size);
    if (whole && memcmp(start, "PK\3\4", 4) == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "this is a zip or .npz archive; save the one array with numpy.save");
    if (is_hdf5(stream, size))
        return awc_raster_read_hdf5(raster, path, dataset, size);
    return AWC_FAIL(AWC_ERROR_FORMAT, "this is %s a .npy nor an HDF5 file",
                    size ? "neither" : "empty, and so neither");
}

static awc_status read_file(awc_raster *raster, const char *path, const char *dataset) {
    struct stat file;
    if (stat(path, &file) != 0)
        return awc_io_fail("read", path);
    if (!S_ISREG(file.st_mode))
        return AWC_FAIL(AWC_ERROR_IO, "cannot read '%.300s': it is not a regular file", path);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return awc_io_fail("read", path);
    awc_status status = read_by_contents(raster, stream, path, dataset, file.st_size);
    status = ferror(stream) ? awc_io_fail("read", path) : awc_io_blame(status, path);
    fclose(stream);
    return status;
}

awc_status awc_io_read_raster(const char *path, const char *dataset, awc_axes axes,
                              awc_raster **raster) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_RANGE(axes, AWC_AXES_ZX, AWC_AXES_XZ);
    AWC_REQUIRE_POINTER(raster);
    awc_raster *made = awc_io_alloc(1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    awc_status status = read_file(made, path, dataset);
    if (status == AWC_OK && made->transposed != (axes == AWC_AXES_XZ))
        status = transpose(made);
    if (status == AWC_OK)
        *raster = made;
    else
        awc_raster_destroy(made);
    return status;
}

awc_status awc_raster_get_values(const awc_raster *raster, const double **values, int64_t *nx,
                                 int64_t *nz) {
    AWC_REQUIRE_POINTER(raster);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(nx);
    AWC_REQUIRE_POINTER(nz);
    *values = raster->values;
    *nx = raster->columns;
    *nz = raster->rows;
    return AWC_OK;
}

void awc_raster_destroy(awc_raster *raster) {
    if (raster)
        free(raster->values);
    free(raster);
}

awc_status awc_io_read_permittivity(const char *path, const char *dataset, awc_axes axes,
                                    awc_geometry *geometry, double x0, double z0, double x1,
                                    double z1) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    awc_raster *raster = NULL;
    AWC_TRY(awc_io_read_raster(path, dataset, axes, &raster));
    const awc_status status =
        awc_geometry_add_array(geometry, x0, z0, x1, z1, raster->values, raster->columns,
                               raster->rows, 1, raster->columns);
    awc_raster_destroy(raster);
    return awc_io_blame(status, path);
}
