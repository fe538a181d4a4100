#include "io/map.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

awc_status awc_map_set_shape(awc_map *map, int rank, const uint64_t *shape) {
    uint64_t kept[AWC_MAP_MAX_RANK] = {0};
    int count = 0;
    for (int axis = 0; axis < rank; axis++)
        if (shape[axis] != 1 || rank == 2)
            kept[count++] = shape[axis];
    if (count != 2)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the array is %dD, with %d axes longer than 1; a map must be 2D", rank,
                        count);
    if (kept[0] == 0 || kept[1] == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the array is empty; a map needs at least one value");
    if (kept[0] > AWC_MAP_MAX_VALUES / kept[1])
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the array has %" PRIu64 " x %" PRIu64 " values; the limit is 2^28",
                        kept[0], kept[1]);
    map->rows = (int64_t)kept[0];
    map->columns = (int64_t)kept[1];
    return AWC_OK;
}

awc_status awc_map_allocate(awc_map *map) {
    map->values = awc_io_alloc(map->rows * map->columns, sizeof *map->values);
    return map->values ? AWC_OK : AWC_ERROR_MEMORY;
}

static awc_status transpose(awc_map *map) {
    awc_map turned = {.rows = map->columns, .columns = map->rows};
    AWC_TRY(awc_map_allocate(&turned));
    for (int64_t r = 0; r < map->rows; r++)
        for (int64_t c = 0; c < map->columns; c++)
            turned.values[c * map->rows + r] = map->values[r * map->columns + c];
    free(map->values);
    *map = turned;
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

static awc_status read_by_contents(awc_map *map, FILE *stream, const char *path,
                                   const char *dataset, int64_t size) {
    char start[6] = "";
    const bool whole = fread(start, sizeof start, 1, stream) == 1;
    rewind(stream);
    if (whole && memcmp(start, "\x93NUMPY", sizeof start) == 0)
        return awc_map_read_npy(map, stream, size);
    if (whole && memcmp(start, "PK\3\4", 4) == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "this is a zip or .npz archive; save the one array with numpy.save");
    if (is_hdf5(stream, size))
        return awc_map_read_hdf5(map, path, dataset, size);
    return AWC_FAIL(AWC_ERROR_FORMAT, "this is %s a .npy nor an HDF5 file",
                    size ? "neither" : "empty, and so neither");
}

static awc_status read_file(awc_map *map, const char *path, const char *dataset) {
    struct stat file;
    if (stat(path, &file) != 0)
        return awc_io_fail("read", path);
    if (!S_ISREG(file.st_mode))
        return AWC_FAIL(AWC_ERROR_IO, "cannot read '%.300s': it is not a regular file", path);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return awc_io_fail("read", path);
    awc_status status = read_by_contents(map, stream, path, dataset, file.st_size);
    status = ferror(stream) ? awc_io_fail("read", path) : awc_io_blame(status, path);
    fclose(stream);
    return status;
}

awc_status awc_io_read_map(const char *path, const char *dataset, awc_axes axes, awc_map **map) {
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_RANGE(axes, AWC_AXES_ZX, AWC_AXES_XZ);
    AWC_REQUIRE_POINTER(map);
    awc_map *made = awc_io_alloc(1, sizeof *made);
    if (!made)
        return AWC_ERROR_MEMORY;
    awc_status status = read_file(made, path, dataset);
    if (status == AWC_OK && made->transposed != (axes == AWC_AXES_XZ))
        status = transpose(made);
    if (status == AWC_OK)
        *map = made;
    else
        awc_map_destroy(made);
    return status;
}

awc_status awc_map_get_values(const awc_map *map, const double **values, int64_t *nx, int64_t *nz) {
    AWC_REQUIRE_POINTER(map);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(nx);
    AWC_REQUIRE_POINTER(nz);
    *values = map->values;
    *nx = map->columns;
    *nz = map->rows;
    return AWC_OK;
}

void awc_map_destroy(awc_map *map) {
    if (map)
        free(map->values);
    free(map);
}

awc_status awc_io_read_permittivity(const char *path, const char *dataset, awc_axes axes,
                                    awc_geometry *geometry, double x0, double z0, double x1,
                                    double z1) {
    AWC_REQUIRE_POINTER(geometry);
    awc_map *map = NULL;
    AWC_TRY(awc_io_read_map(path, dataset, axes, &map));
    const awc_status status = awc_geometry_add_array(geometry, x0, z0, x1, z1, map->values,
                                                     map->columns, map->rows, 1, map->columns);
    awc_map_destroy(map);
    return awc_io_blame(status, path);
}
