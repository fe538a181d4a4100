#include "io/hdf5_file.h"

int awc_io_has(awc_io_feature feature) {
    switch (feature) {
#ifdef AWC_HAVE_HDF5
    case AWC_IO_HDF5:
#endif
#ifdef H5_HAVE_THREADSAFE
    case AWC_IO_HDF5_THREADS:
#endif
#ifdef AWC_HAVE_PNG
    case AWC_IO_PNG:
#endif
        return 1;
    default:
        return 0;
    }
}
