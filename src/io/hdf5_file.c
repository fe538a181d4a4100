#include "io/hdf5_file.h"

awc_status awc_hdf5_quietly(awc_status (*work)(void *subject), void *subject) {
    awc_status status;
    H5E_BEGIN_TRY {
        status = work(subject);
        H5Eclear2(H5E_DEFAULT); /* errors left on a thread's stack keep HDF5 from shutting down */
    }
    H5E_END_TRY;
    return status;
}

/* A missing filter ends in a search for plugins, which says nothing about the file. */
static herr_t append_cause(unsigned depth, const H5E_error2_t *error, void *user) {
    (void)depth;
    (void)user;
    if (!error->desc || error->maj_num == H5E_PLUGIN)
        return 0;
    awc_error_set("%s: %.200s", awc_error_message(), error->desc);
    return 1;
}

awc_status awc_hdf5_fail(awc_status status, const char *what) {
    awc_error_set("%s", what);
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, append_cause, NULL);
    return status;
}

void awc_hdf5_close(hid_t id) {
    if (id >= 0)
        H5Idec_ref(id);
}
