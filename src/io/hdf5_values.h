/* The numbers that an HDF5 dataset stands for, by the conventions of the programs that write it. */
#ifndef AWC_IO_HDF5_VALUES_H
#define AWC_IO_HDF5_VALUES_H

#include "io/hdf5_file.h"
#include "io/raster.h"

/* Whether a dataset holds text or references, or is one of MATLAB's stand-ins for such things. */
bool awc_hdf5_holds_no_numbers(hid_t dataset);

/* Reads reals, booleans or complex numbers into a raster that has its shape, and unpacks them. */
awc_status awc_hdf5_read_values(hid_t dataset, awc_raster *raster);

#endif
