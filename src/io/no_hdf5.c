/* What stands in for HDF5 in a build without it. */
#include "io/raster.h"

static awc_status refuse(void) {
    return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                    "libawc-io was built without HDF5; build it with -Dhdf5=enabled, or use .npy");
}

awc_status awc_raster_read_hdf5(awc_raster *raster, const char *path, const char *name,
                                int64_t file_size) {
    (void)raster, (void)path, (void)name, (void)file_size;
    return refuse();
}

awc_status awc_io_write_snapshot(const char *path, awc_maxwell *maxwell, const awc_view *view) {
    (void)path, (void)maxwell, (void)view;
    return refuse();
}
