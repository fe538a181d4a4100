#include "io/choice.h"
#include "io/hdf5_values.h"

#include <math.h>
#include <string.h>

/* Deflate shrinks data about 1000 times at best, so a file that claims far more is damaged. */
enum { MAX_EXPANSION = 2000, ALWAYS_ACCEPTED_BYTES = 64 << 20 };

typedef struct request {
    awc_raster *raster;
    const char *path, *name;
    int64_t file_size;
} request;

/* Returns the rank, or -1 if the shape is damaged. */
static int read_shape(hid_t dataset, uint64_t shape[AWC_RASTER_MAX_RANK]) {
    const hid_t space = H5Dget_space(dataset);
    hsize_t lengths[H5S_MAX_RANK], limits[H5S_MAX_RANK];
    const int rank = H5Sget_simple_extent_dims(space, lengths, limits);
    awc_hdf5_close(space);
    for (int axis = 0; axis < rank; axis++) {
        if (axis == AWC_RASTER_MAX_RANK || lengths[axis] > limits[axis])
            return -1;
        shape[axis] = lengths[axis];
    }
    return rank;
}

/* MATLAB stores such a matrix as a group. */
static bool is_sparse(hid_t file, const char *name) {
    return H5Aexists_by_name(file, name, "MATLAB_sparse", H5P_DEFAULT) > 0;
}

/* A link to elsewhere is followed only if it has one of the names that a map is looked for under.
 * What is sparse or damaged may be the map, so it stands as one. */
static herr_t offer_dataset(hid_t file, const char *name, const H5L_info_t *link, void *choice) {
    static const uint64_t stand_in[] = {2, 2, 2};
    if (strncmp(name, "#subsystem#", 11) == 0 ||
        (link->type != H5L_TYPE_HARD && strcmp(name, "epsilon") != 0 && strcmp(name, "eps") != 0))
        return 0;
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    if (dataset < 0 ? is_sparse(file, name) : !awc_hdf5_holds_no_numbers(dataset)) {
        uint64_t shape[AWC_RASTER_MAX_RANK] = {0};
        const int rank = dataset < 0 ? -1 : read_shape(dataset, shape);
        if (strncmp(name, "#refs#", 6) != 0)
            awc_choice_offer(choice, name, rank < 0 ? 2 : rank, rank < 0 ? stand_in : shape);
        else if (shape[0] > 1 && shape[1] > 1) /* in a cell: ranks as a volume, below variables */
            awc_choice_offer(choice, name, 3, stand_in);
    }
    awc_hdf5_close(dataset);
    return 0;
}

static awc_status open_dataset(hid_t file, const char *name, hid_t *dataset) {
    *dataset = name ? H5Dopen2(file, name, H5P_DEFAULT) : -1;
    if (*dataset >= 0)
        return AWC_OK;
    awc_choice choice = {0};
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, offer_dataset, &choice) < 0)
        return awc_hdf5_fail(AWC_ERROR_FORMAT, "the HDF5 file is damaged");
    if (is_sparse(file, name ? name : choice.best) && (name || choice.count == 1))
        return AWC_FAIL(AWC_ERROR_FORMAT, "the matrix is sparse; save full() of it");
    AWC_TRY(awc_choice_settle(&choice, name));
    *dataset = H5Dopen2(file, choice.best, H5P_DEFAULT);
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
    uint64_t shape[AWC_RASTER_MAX_RANK] = {0};
    const int rank = read_shape(dataset, shape);
    if (rank < 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the dataset's shape is damaged");
    AWC_TRY(awc_raster_set_shape(r->raster, rank, shape));
    const hid_t type = H5Dget_type(dataset);
    const size_t size = H5Tget_size(type);
    awc_hdf5_close(type);
    const double bytes = (double)size * fmax((double)(r->raster->rows * r->raster->columns),
                                             count_chunk_values(dataset));
    if (bytes > ALWAYS_ACCEPTED_BYTES && bytes / MAX_EXPANSION > (double)r->file_size)
        return AWC_FAIL(
            AWC_ERROR_FORMAT,
            "the dataset is damaged or unwritten: it claims %.0f bytes in a file of %" PRId64,
            bytes, r->file_size);
    /* MATLAB stores its columns whole, and so lists its axes to HDF5 in reverse. */
    r->raster->transposed = H5Aexists(dataset, "MATLAB_class") > 0;
    return awc_hdf5_read_values(dataset, r->raster);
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
