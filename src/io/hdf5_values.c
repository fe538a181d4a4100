#include "io/hdf5_values.h"

#include <math.h>
#include <string.h>

static bool has_attribute(hid_t dataset, const char *name) {
    return H5Aexists(dataset, name) > 0;
}

/* Reads an attribute of one value, and leaves `value` alone if there is none. */
static awc_status read_attribute(hid_t dataset, const char *name, hid_t type, void *value) {
    if (!has_attribute(dataset, name))
        return AWC_OK;
    const hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const bool read =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    awc_hdf5_close(space);
    awc_hdf5_close(attribute);
    return read ? AWC_OK : AWC_FAIL(AWC_ERROR_FORMAT, "the attribute %s must be one number", name);
}

static bool attribute_is(hid_t dataset, const char *name, const char *text) {
    char found[16] = "";
    const hid_t type = H5Tcopy(H5T_C_S1);
    const bool read = H5Tset_size(type, sizeof found) >= 0 &&
                      read_attribute(dataset, name, type, found) == AWC_OK;
    awc_hdf5_close(type);
    return read && strcmp(found, text) == 0;
}

bool awc_hdf5_holds_no_numbers(hid_t dataset) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    awc_hdf5_close(type);
    return kind == H5T_STRING || kind == H5T_REFERENCE || has_attribute(dataset, "MATLAB_empty") ||
           has_attribute(dataset, "MATLAB_object_decode") ||
           attribute_is(dataset, "MATLAB_class", "char");
}

/* HDF5 trusts the bits that a type claims to have. */
static bool is_real(hid_t type) {
    const H5T_class_t kind = H5Tget_class(type);
    const size_t size = H5Tget_size(type);
    return (kind == H5T_FLOAT || kind == H5T_INTEGER) && size <= 16 &&
           H5Tget_precision(type) + (size_t)H5Tget_offset(type) <= 8 * size;
}

/* As h5py writes them. */
static bool is_boolean(hid_t type) {
    return H5Tget_class(type) == H5T_ENUM && H5Tget_size(type) == 1 && H5Tget_nmembers(type) == 2 &&
           H5Tget_member_index(type, "FALSE") >= 0 && H5Tget_member_index(type, "TRUE") >= 0;
}

static bool has_real_member(hid_t type, const char *name) {
    const int index = H5Tget_member_index(type, name);
    const hid_t member = index >= 0 ? H5Tget_member_type(type, (unsigned)index) : -1;
    const bool real = member >= 0 && is_real(member);
    awc_hdf5_close(member);
    return real;
}

/* The names of a complex type's two parts, or NULL. */
static const char *const *find_parts(hid_t type) {
    static const char *const names[][2] = {{"r", "i"},   {"real", "imag"}, {"re", "im"},
                                           {"Re", "Im"}, {"Real", "Imag"}, {"real", "imaginary"}};
    if (H5Tget_class(type) != H5T_COMPOUND || H5Tget_nmembers(type) != 2)
        return NULL;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (has_real_member(type, names[i][0]) && has_real_member(type, names[i][1]))
            return names[i];
    return NULL;
}

/* Reads the member `part` of each value, or for NULL the values themselves. */
static awc_status read_part(hid_t dataset, const char *part, double *values) {
    const hid_t type = part ? H5Tcreate(H5T_COMPOUND, sizeof(double)) : H5Tcopy(H5T_NATIVE_DOUBLE);
    const bool read = (!part || H5Tinsert(type, part, 0, H5T_NATIVE_DOUBLE) >= 0) &&
                      H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    const awc_status status =
        read ? AWC_OK : awc_hdf5_fail(AWC_ERROR_FORMAT, "cannot read the dataset");
    awc_hdf5_close(type);
    return status;
}

/* The packing of netCDF and the CF conventions. `wrap` is the range of an integer type. */
static awc_status unpack(hid_t dataset, double wrap, awc_raster *raster) {
    double scale = 1, offset = 0, fill = NAN, missing = NAN;
    AWC_TRY(read_attribute(dataset, "scale_factor", H5T_NATIVE_DOUBLE, &scale));
    AWC_TRY(read_attribute(dataset, "add_offset", H5T_NATIVE_DOUBLE, &offset));
    if (!raster->imaginary) {
        AWC_TRY(read_attribute(dataset, "_FillValue", H5T_NATIVE_DOUBLE, &fill));
        AWC_TRY(read_attribute(dataset, "missing_value", H5T_NATIVE_DOUBLE, &missing));
    }
    const bool wraps = attribute_is(dataset, "_Unsigned", "true");
    for (int64_t i = 0; i < raster->rows * raster->columns; i++) {
        const double stored = raster->values[i];
        const double value = wraps && stored < 0 ? stored + wrap : stored;
        raster->values[i] = stored == fill || stored == missing ? NAN : value * scale + offset;
        if (raster->imaginary)
            raster->imaginary[i] *= scale;
    }
    return AWC_OK;
}

awc_status awc_hdf5_read_values(hid_t dataset, awc_raster *raster) {
    const hid_t type = H5Dget_type(dataset);
    const char *const *parts = find_parts(type);
    const bool known = parts || is_real(type) || is_boolean(type);
    const double wrap = H5Tget_class(type) == H5T_INTEGER ? pow(256, (double)H5Tget_size(type)) : 0;
    awc_hdf5_close(type);
    if (!known || awc_hdf5_holds_no_numbers(dataset))
        return AWC_FAIL(AWC_ERROR_FORMAT, "the dataset's type is damaged or holds no numbers; it "
                                          "must be floats, integers, booleans or complex numbers");
    AWC_TRY(awc_raster_allocate(raster));
    AWC_TRY(read_part(dataset, parts ? parts[0] : NULL, raster->values));
    if (parts) {
        AWC_TRY(awc_raster_make_complex(raster));
        AWC_TRY(read_part(dataset, parts[1], raster->imaginary));
    }
    return unpack(dataset, wrap, raster);
}
