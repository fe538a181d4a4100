/* Telling a map's format from its contents, and bringing it into the order that callers get. */
#include "core/traps.h"
#include "io/raster.h"

#include <stdlib.h>
#include <string.h>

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

static bool starts_with(const char *start, const char *signature) {
    return strncmp(start, signature, strlen(signature)) == 0;
}

/* What to do about a format that people will try, or NULL. */
static const char *find_advice(const char *start) {
    static const struct {
        const char *signature, *advice;
    } formats[] = {
        {"MATLAB 5.0 MAT", "a MAT-file older than version 7.3; save it with -v7.3, or as .npy"},
        {"MATLAB 7.3 MAT", "a truncated or damaged MAT-file"},
        {"\x1f\x8b", "packed with gzip; unpack it"},
        {"\xff\xd8\xff", "a JPEG picture; save it as PNG"},
        {"II*", "a TIFF picture; save it as PNG"},
        {"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"},
        {"CDF\1", "classic netCDF; save it as netCDF-4"},
        {"CDF\2", "classic netCDF; save it as netCDF-4"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (starts_with(start, formats[i].signature))
            return formats[i].advice;
    return NULL;
}

static awc_status read_by_contents(awc_raster *raster, FILE *stream, const char *path,
                                   const char *dataset, int64_t size) {
    char start[16];
    start[fread(start, 1, sizeof start - 1, stream)] = '\0';
    rewind(stream);
    if (starts_with(start, "\x93NUMPY"))
        return awc_raster_read_npy(raster, stream, size);
    if (starts_with(start, "PK\3\4") || starts_with(start, "PK\5\6"))
        return awc_raster_read_npz(raster, stream, dataset, size);
    if (starts_with(start, "\x89PNG"))
        return awc_raster_read_png(raster, stream, size);
    if (is_hdf5(stream, size))
        return awc_raster_read_hdf5(raster, path, dataset, size);
    const char *advice = find_advice(start);
    if (advice)
        return AWC_FAIL(AWC_ERROR_FORMAT, "this is %s", advice);
    if (fseeko(stream, 0, SEEK_SET) != 0)
        return awc_io_fail("read", path);
    return awc_raster_read_text(raster, stream, size);
}

typedef struct request {
    awc_raster *raster;
    const char *path, *dataset;
} request;

static awc_status read_raster(FILE *stream, int64_t size, void *subject) {
    const request *r = subject;
    return read_by_contents(r->raster, stream, r->path, r->dataset, size);
}

static awc_status transpose_part(double **values, int64_t rows, int64_t columns) {
    double *turned = awc_io_alloc(rows * columns, sizeof *turned);
    if (!turned)
        return AWC_ERROR_MEMORY;
    for (int64_t r = 0; r < rows; r++)
        for (int64_t c = 0; c < columns; c++)
            turned[c * rows + r] = (*values)[r * columns + c];
    free(*values);
    *values = turned;
    return AWC_OK;
}

static awc_status transpose(awc_raster *raster) {
    const int64_t rows = raster->rows, columns = raster->columns;
    raster->rows = columns;
    raster->columns = rows;
    AWC_TRY(transpose_part(&raster->values, rows, columns));
    return raster->imaginary ? transpose_part(&raster->imaginary, rows, columns) : AWC_OK;
}

static void drop_zero_imaginary(awc_raster *raster) {
    for (int64_t i = 0; raster->imaginary && i < raster->rows * raster->columns; i++)
        if (raster->imaginary[i] != 0)
            return;
    free(raster->imaginary);
    raster->imaginary = NULL;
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
    awc_status status = awc_io_read(path, read_raster, &(request){made, path, dataset});
    if (status == AWC_OK)
        drop_zero_imaginary(made);
    if (status == AWC_OK && !made->has_axes && made->transposed != (axes == AWC_AXES_XZ))
        status = transpose(made);
    if (status == AWC_OK)
        *raster = made;
    else
        awc_raster_destroy(made);
    return status;
}
