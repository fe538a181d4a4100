#include "io/hdf5_file.h"

int awc_io_has(awc_io_feature feature) {
    int has = 0;
#ifdef AWC_HAVE_HDF5
    has |= feature == AWC_IO_HDF5;
#endif
#ifdef H5_HAVE_THREADSAFE
    has |= feature == AWC_IO_HDF5_THREADS;
#endif
#ifdef AWC_HAVE_PNG
    has |= feature == AWC_IO_PNG;
#endif
#ifdef AWC_HAVE_YAML
    has |= feature == AWC_IO_YAML;
#endif
#ifdef AWC_HAVE_ZLIB
    has |= feature == AWC_IO_NPZ;
#endif
    (void)feature;
    return has;
}
