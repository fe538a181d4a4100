/* Using HDF5 without letting it print. */
#ifndef AWC_IO_HDF5_FILE_H
#define AWC_IO_HDF5_FILE_H

#include "io/file.h"

#ifdef AWC_HAVE_HDF5
#include <hdf5.h>

/* Runs `work` with the thread's HDF5 error handler off, and then puts the caller's back. */
awc_status awc_hdf5_quietly(awc_status (*work)(void *subject), void *subject);

/* Fails with `what` and the cause of the latest HDF5 call's failure. */
awc_status awc_hdf5_fail(awc_status status, const char *what);

/* Closes any kind of identifier, and accepts a failed one. */
void awc_hdf5_close(hid_t id);
#endif

#endif
