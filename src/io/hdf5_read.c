#include "io/hdf5_file.h"
#include "io/raster.h"

#include <math.h>
#include <string.h>

/* Deflate shrinks data about 1000 times at best, so a file that claims far more is damaged. */
enum { MAX_EXPANSION = 2000, ALWAYS_ACCEPTED_BYTES = 64 << 20, NAME_SIZE = 256 };

typedef struct request {
    awc_raster *raster;
    const char *path, *name;
    int64_t file_size;
} request;

typedef struct candidates {
    int count;
    char last[NAME_SIZE], list[NAME_SIZE];
} candidates;

static awc_status read_layout(hid_t dataset, awc_raster *raster, size_t *value_size) {
    const hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    hsize_t lengths[H5S_MAX_RANK], limits[H5S_MAX_RANK];
    const int rank = H5Sget_simple_extent_dims(space, lengths, limits);
    const H5T_class_t kind = H5Tget_class(type);
    const size_t size = H5Tget_size(type);
    bool sound = H5Tget_precision(type) + (size_t)H5Tget_offset(type) <= 8 * size;
    for (int axis = 0; axis < rank; axis++)
        sound &= lengths[axis] <= limits[axis];
    awc_hdf5_close(space);
    awc_hdf5_close(type);
    if (kind != H5T_FLOAT && kind != H5T_INTEGER)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the dataset holds no real numbers; it must be floats or integers");
    if (rank < 0 || rank > AWC_RASTER_MAX_RANK || size > 16 || !sound)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the dataset's shape or type is damaged");
    uint64_t shape[AWC_RASTER_MAX_RANK] = {0};
    for (int axis = 0; axis < rank; axis++)
        shape[axis] = lengths[axis];
    *value_size = size;
    return awc_raster_set_shape(raster, rank, shape);
}

static herr_t note_candidate(hid_t file, const char *name, const H5L_info_t *link, void *user) {
    candidates *found = user;
    const hid_t dataset = link->type == H5L_TYPE_HARD ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    size_t size;
    if (dataset >= 0 && read_layout(dataset, &(awc_raster){0}, &size) != AWC_ERROR_FORMAT) {
        const size_t used = strlen(found->list);
        snprintf(found->list + used, NAME_SIZE - used, "%s%s", found->count++ ? ", " : "", name);
        snprintf(found->last, NAME_SIZE, "%s", name);
    }
    awc_hdf5_close(dataset);
    return 0;
}

static awc_status open_dataset(hid_t file, const char *name, hid_t *dataset) {
    *dataset = H5Dopen2(file, name ? name : "epsilon", H5P_DEFAULT);
    if (*dataset < 0 && !name)
        *dataset = H5Dopen2(file, "eps", H5P_DEFAULT);
    if (*dataset >= 0)
        return AWC_OK;
    candidates found = {0};
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, note_candidate, &found) < 0)
        return awc_hdf5_fail(AWC_ERROR_FORMAT, "the HDF5 file is damaged");
    if (found.count == 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the HDF5 file has no readable 2D array of real numbers");
    AWC_REQUIRE(!name, "there is no dataset '%.100s'; the 2D arrays are %s", name, found.list);
    AWC_REQUIRE(found.count == 1, "dataset is NULL; it must name one of the 2D arrays %s",
                found.list);
    *dataset = H5Dopen2(file, found.last, H5P_DEFAULT);
    return *dataset >= 0 ? AWC_OK : awc_hdf5_fail(AWC_ERROR_FORMAT, "cannot open the dataset");
}

/* HDF5 unpacks a whole chunk at a time, which may be larger than its dataset. */
static double count_chunk_values(hid_t dataset) {
    const hid_t creation = H5Dget_create_plist(dataset);
    hsize_t lengths[H5S_MAX_RANK];
    const int rank = H5Pget_chunk(creation, H5S_MAX_RANK, lengths);
    awc_hdf5_close(creation);
    double count = 1;
    for (int axis = 0; axis < rank && axis < H5S_MAX_RANK; axis++)
        count *= (double)lengths[axis];
    return count;
}

static awc_status read_dataset(hid_t dataset, const request *r) {
    size_t size = 0;
    AWC_TRY(read_layout(dataset, r->raster, &size));
    const double bytes = (double)size * fmax((double)(r->raster->rows * r->raster->columns),
                                             count_chunk_values(dataset));
    if (bytes > ALWAYS_ACCEPTED_BYTES && bytes / MAX_EXPANSION > (double)r->file_size)
        return AWC_FAIL(
            AWC_ERROR_FORMAT,
            "the dataset is damaged or unwritten: it claims %.0f bytes in a file of %" PRId64,
            bytes, r->file_size);
    AWC_TRY(awc_raster_allocate(r->raster));
    if (H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, r->raster->values) < 0)
        return awc_hdf5_fail(AWC_ERROR_FORMAT, "cannot read the dataset");
    return AWC_OK;
}

static awc_status read_file(void *subject) {
    const request *r = subject;
    const hid_t file = H5Fopen(r->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0)
        return awc_hdf5_fail(AWC_ERROR_FORMAT, "the HDF5 file is damaged, too new or in use");
    hid_t dataset = -1;
    awc_status status = open_dataset(file, r->name, &dataset);
    if (status == AWC_OK)
        status = read_dataset(dataset, r);
    awc_hdf5_close(dataset);
    awc_hdf5_close(file);
    return status;
}

awc_status awc_raster_read_hdf5(awc_raster *raster, const char *path, const char *name,
                                int64_t file_size) {
    return awc_hdf5_quietly(read_file, &(request){raster, path, name, file_size});
}
