/* A consumer of the installed libawc-io, valid as C and as C++. It writes an array, reads it back,
 * and transforms it with libawc, which must come along. */
#include <awc/io.h>
#include <awc/wavelet.h>

#include <stdio.h>

int main(void) {
    const int64_t shape[] = {2, 3}, strides[] = {3, 1};
    double written[] = {1, 2, 3, 4, 5, 6};
    const double *values = NULL;
    int64_t nx = 0, nz = 0;
    awc_raster *map = NULL;
    awc_wavelet *plan = NULL;
    int failed = awc_wavelet_create(NULL, 2, shape, 1, 2, 0, NULL, &plan) ||
                 awc_wavelet_forward(plan, written, strides) ||
                 awc_io_write_npy("array.npy", written, 2, shape, strides) ||
                 awc_io_read_raster("array.npy", NULL, AWC_AXES_XZ, &map) ||
                 awc_raster_get_values(map, &values, &nx, &nz);
    if (failed)
        fprintf(stderr, "%s\n", awc_error_message());
    else
        failed = nx != 2 || nz != 3 || values[0] != 1 || values[5] != 1.5;
    awc_raster_destroy(map);
    awc_wavelet_destroy(plan);
    return failed;
}
