/* A snapshot is built in memory and then written like any other file, because HDF5 cannot close a
 * file, or shut down, once a write to it has failed. */
#include "awc/periodic.h"
#include "core/traps.h"
#include "io/hdf5_file.h"
#include "io/ranks.h"
#include "io/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SNAPSHOT_VERSION = 1, DEFAULT_CELLS = 1 << 22, IMAGE_INCREMENT = 1 << 20 };

/* After a failure nothing more is attempted, and `status` keeps it. */
typedef struct snapshot {
    awc_maxwell *maxwell;
    awc_view view;
    double *scratch; /* one value for each of the view's points */
    FILE *stream;
    hid_t file;
    awc_status status;
} snapshot;

/* Passes on the result of an HDF5 call, noting its failure. */
static hid_t checked(snapshot *s, hid_t result) {
    if (result < 0 && s->status == AWC_OK)
        s->status = awc_hdf5_fail(AWC_ERROR_MEMORY, "HDF5 cannot allocate the snapshot");
    return result;
}

/* Comes before each read of the simulation, since HDF5 may have failed on one rank alone. */
static bool all_go_on(snapshot *s) {
    s->status = awc_maxwell_agree(s->maxwell, s->status);
    return s->status == AWC_OK;
}

/* A count of 0 makes a scalar. */
static void put_attribute(snapshot *s, const char *object, const char *name, hid_t type,
                          hsize_t count, const void *values) {
    if (s->status != AWC_OK)
        return;
    const hid_t space = checked(s, H5Screate_simple(count > 0, &count, NULL));
    const hid_t attribute = checked(s, H5Acreate_by_name(s->file, object, name, type, space,
                                                         H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    checked(s, H5Awrite(attribute, type, values));
    awc_hdf5_close(attribute);
    awc_hdf5_close(space);
}

/* h5py gives `str` for strings of variable length, but VTK reads only those of fixed length. */
static void put_text(snapshot *s, const char *object, const char *name, const char *text) {
    const bool for_vtk = strncmp(object, "VTKHDF", 6) == 0;
    const hid_t type = checked(s, H5Tcopy(H5T_C_S1));
    checked(s, H5Tset_size(type, for_vtk ? strlen(text) : H5T_VARIABLE));
    checked(s, for_vtk ? H5Tset_strpad(type, H5T_STR_NULLPAD) : H5Tset_cset(type, H5T_CSET_UTF8));
    put_attribute(s, object, name, type, 0, for_vtk ? (const void *)text : (const void *)&text);
    awc_hdf5_close(type);
}

static void put_statistic(snapshot *s, const char *name, awc_statistic statistic, bool whole) {
    const double value = awc_io_statistic(s->maxwell, statistic);
    if (whole)
        put_attribute(s, ".", name, H5T_NATIVE_INT64, 0, &(int64_t){(int64_t)value});
    else
        put_attribute(s, ".", name, H5T_NATIVE_DOUBLE, 0, &value);
}

static void put_group(snapshot *s, const char *name) {
    awc_hdf5_close(checked(s, H5Gcreate2(s->file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
}

/* With 0 columns the dataset is 1D. */
static void put_dataset(snapshot *s, const char *name, hid_t stored_type, int64_t rows,
                        int64_t columns, const double *values, const char *units) {
    if (s->status != AWC_OK)
        return;
    const hsize_t shape[] = {(hsize_t)rows, (hsize_t)columns};
    const hid_t space = checked(s, H5Screate_simple(columns ? 2 : 1, shape, NULL));
    const hid_t dataset = checked(
        s, H5Dcreate2(s->file, name, stored_type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    checked(s, H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    awc_hdf5_close(dataset);
    awc_hdf5_close(space);
    put_text(s, name, "units", units);
}

/* VTK 9.1's reader overruns a buffer on a flat image, so VTK is shown each one as a slab. Its two
 * faces are a virtual dataset, which takes no room. */
static void put_slab(snapshot *s, const char *name, hid_t stored_type) {
    char path[64];
    snprintf(path, sizeof path, "VTKHDF/PointData/%s", name);
    const hsize_t nx = (hsize_t)s->view.nx, nz = (hsize_t)s->view.nz;
    const hid_t image = checked(s, H5Screate_simple(2, (hsize_t[]){nz, nx}, NULL));
    const hid_t slab = checked(s, H5Screate_simple(3, (hsize_t[]){2, nz, nx}, NULL));
    const hid_t creation = checked(s, H5Pcreate(H5P_DATASET_CREATE));
    for (hsize_t face = 0; face < 2; face++) {
        checked(s, H5Sselect_hyperslab(slab, H5S_SELECT_SET, (hsize_t[]){face, 0, 0}, NULL,
                                       (hsize_t[]){1, 1, 1}, (hsize_t[]){1, nz, nx}));
        checked(s, H5Pset_virtual(creation, slab, ".", name, image));
    }
    awc_hdf5_close(checked(
        s, H5Dcreate2(s->file, path, stored_type, slab, H5P_DEFAULT, creation, H5P_DEFAULT)));
    awc_hdf5_close(creation);
    awc_hdf5_close(slab);
    awc_hdf5_close(image);
}

static void put_image(snapshot *s, const char *name, hid_t stored_type, const char *units) {
    put_dataset(s, name, stored_type, s->view.nz, s->view.nx, s->scratch, units);
    put_text(s, name, "axes", "z,x");
    put_slab(s, name, stored_type);
}

static void put_component(snapshot *s, awc_component component, const char *units) {
    if (all_go_on(s))
        s->status = awc_view_sample(&s->view, s->maxwell, component, s->scratch);
    put_image(s, awc_io_component_name(component), H5T_IEEE_F64LE, units);
}

static const char *length_unit(const snapshot *s) {
    return s->view.unit[0] ? s->view.unit : "arbitrary";
}

static double spacing(const awc_view *view, int axis) {
    const int64_t count = axis == 0 ? view->nx : view->nz;
    return (view->box[X1 + axis] - view->box[X0 + axis]) / (double)(count - 1);
}

static void put_coordinates(snapshot *s, const char *name, int axis, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        s->scratch[i] = s->view.box[X0 + axis] + (double)i * spacing(&s->view, axis);
    s->scratch[count - 1] = s->view.box[X1 + axis];
    put_dataset(s, name, H5T_IEEE_F64LE, count, 0, s->scratch, length_unit(s));
}

/* The image lies in VTK's x-y plane, which is the one that ParaView first looks at. */
static void put_vtk_header(snapshot *s, awc_component shown) {
    const awc_view *view = &s->view;
    put_group(s, "VTKHDF");
    put_group(s, "VTKHDF/PointData");
    put_text(s, "VTKHDF", "Type", "ImageData");
    put_text(s, "VTKHDF/PointData", "Scalars", awc_io_component_name(shown));
    put_attribute(s, "VTKHDF", "Version", H5T_NATIVE_INT64, 2, (int64_t[]){1, 0});
    put_attribute(s, "VTKHDF", "WholeExtent", H5T_NATIVE_INT64, 6,
                  (int64_t[]){0, view->nx - 1, 0, view->nz - 1, 0, 1});
    put_attribute(s, "VTKHDF", "Origin", H5T_NATIVE_DOUBLE, 3,
                  (double[]){view->box[X0], view->box[Z0], 0});
    put_attribute(s, "VTKHDF", "Spacing", H5T_NATIVE_DOUBLE, 3,
                  (double[]){spacing(view, 0), spacing(view, 1), spacing(view, 0)});
    put_attribute(s, "VTKHDF", "Direction", H5T_NATIVE_DOUBLE, 9,
                  (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1});
}

/* The tiles' boxes or the points' positions. While `places` is NULL they are only counted. */
typedef struct grid_list {
    snapshot *snapshot;
    int64_t count;
    double *places, *levels;
} grid_list;

/* The index of the view's point nearest to a coordinate, or -1 or the count if it lies outside. */
static int64_t nearest(const awc_view *view, int axis, double at) {
    const double index = round((at - view->box[X0 + axis]) / spacing(view, axis));
    return (int64_t)fmin(fmax(index, -1), (double)(axis == 0 ? view->nx : view->nz));
}

static void raise_levels(snapshot *s, const double low[2], const double high[2], int level) {
    const awc_view *view = &s->view;
    const int64_t i0 = nearest(view, 0, low[0]), i1 = nearest(view, 0, high[0]);
    const int64_t k0 = nearest(view, 1, low[1]), k1 = nearest(view, 1, high[1]);
    for (int64_t k = k0 < 0 ? 0 : k0; k <= k1 && k < view->nz; k++)
        for (int64_t i = i0 < 0 ? 0 : i0; i <= i1 && i < view->nx; i++)
            s->scratch[k * view->nx + i] = fmax(s->scratch[k * view->nx + i], level);
}

static int note_item(grid_list *list, const double *place, int size, int level) {
    if (list->places) {
        memcpy(list->places + list->count * size, place, (size_t)size * sizeof *place);
        list->levels[list->count] = level;
        raise_levels(list->snapshot, place, place + size - 2, level);
    }
    list->count++;
    return 0;
}

static int note_tile(double x0, double z0, double x1, double z1, int level, void *list) {
    return note_item(list, (double[]){x0, z0, x1, z1}, 4, level);
}

static int note_point(double x, double z, int level, void *list) {
    return note_item(list, (double[]){x, z}, 2, level);
}

static void list_grid(snapshot *s, bool tiles, grid_list *list) {
    list->count = 0;
    if (all_go_on(s))
        s->status = tiles ? awc_maxwell_visit_tiles(s->maxwell, note_tile, list)
                          : awc_maxwell_visit_points(s->maxwell, note_point, list);
}

static void put_grid(snapshot *s) {
    const bool tiles = awc_io_has_tiles(s->maxwell);
    const int size = tiles ? 4 : 2;
    grid_list list = {.snapshot = s};
    list_grid(s, tiles, &list);
    if (s->status != AWC_OK)
        return;
    list.places = awc_io_alloc_on_all(s->maxwell, list.count * (size + 1), sizeof *list.places);
    if (!list.places) {
        s->status = AWC_ERROR_MEMORY;
        return;
    }
    list.levels = list.places + list.count * size;
    for (int64_t i = 0; i < s->view.nx * s->view.nz; i++)
        s->scratch[i] = -1;
    list_grid(s, tiles, &list);
    put_image(s, "level", H5T_STD_I32LE, "1");
    put_group(s, "grid");
    put_dataset(s, tiles ? "grid/tiles" : "grid/points", H5T_IEEE_F64LE, list.count, size,
                list.places, length_unit(s));
    put_dataset(s, "grid/levels", H5T_STD_I32LE, list.count, 0, list.levels, "1");
    free(list.places);
}

static void put_contents(snapshot *s) {
    static const awc_component fields[2][3] = {
        [AWC_TM] = {AWC_EY, AWC_HX, AWC_HZ}, [AWC_TE] = {AWC_HY, AWC_EX, AWC_EZ}};
    awc_polarization polarization = AWC_TM;
    unsigned bloch = 0;
    double k[2] = {0, 0};
    s->status = awc_maxwell_get_polarization(s->maxwell, &polarization);
    if (s->status == AWC_OK)
        s->status = awc_maxwell_get_bloch(s->maxwell, &bloch, k);
    put_attribute(s, ".", "awc_snapshot_version", H5T_NATIVE_INT, 0, &(int){SNAPSHOT_VERSION});
    put_text(s, ".", "polarization", polarization == AWC_TM ? "TM" : "TE");
    put_text(s, ".", "length_unit", length_unit(s));
    put_statistic(s, "time", AWC_STAT_TIME, false);
    put_statistic(s, "steps", AWC_STAT_STEPS, true);
    put_statistic(s, "min_level", AWC_STAT_MIN_LEVEL, true);
    put_statistic(s, "max_level", AWC_STAT_MAX_LEVEL, true);
    put_statistic(s, "compression", AWC_STAT_COMPRESSION, false);
    put_vtk_header(s, fields[polarization][0]);
    put_coordinates(s, "x", 0, s->view.nx);
    put_coordinates(s, "z", 1, s->view.nz);
    if (bloch)
        put_attribute(s, ".", "wave_vector", H5T_NATIVE_DOUBLE, 2, k);
    for (int i = 0; i < (bloch ? 6 : 3); i++) {
        const awc_component field = fields[polarization][i % 3];
        put_component(s, i < 3 ? field : (awc_component)(field + AWC_EX_IMAG),
                      field <= AWC_EZ ? "E0" : "E0/Z0");
    }
    put_component(s, AWC_EPSILON, "1");
    put_grid(s);
}

static awc_status copy_image(snapshot *s) {
    checked(s, H5Fflush(s->file, H5F_SCOPE_LOCAL));
    const int64_t size = checked(s, H5Fget_file_image(s->file, NULL, 0));
    AWC_TRY(s->status);
    void *image = awc_io_alloc(size, 1);
    if (!image)
        return AWC_ERROR_MEMORY;
    if (checked(s, H5Fget_file_image(s->file, image, (size_t)size)) >= 0)
        fwrite(image, 1, (size_t)size, s->stream);
    free(image);
    return s->status;
}

static awc_status build(void *subject) {
    snapshot *s = subject;
    char name[64]; /* HDF5 tells files in memory apart by name, and first looks for it on disk */
    snprintf(name, sizeof name, "/dev/null/%p", subject);
    const hid_t access = checked(s, H5Pcreate(H5P_FILE_ACCESS));
    checked(s, H5Pset_fapl_core(access, IMAGE_INCREMENT, false));
    s->file = s->status == AWC_OK ? checked(s, H5Fcreate(name, H5F_ACC_TRUNC, H5P_DEFAULT, access))
                                  : H5I_INVALID_HID;
    awc_hdf5_close(access);
    if (all_go_on(s))
        put_contents(s);
    if (s->status == AWC_OK)
        s->status = copy_image(s);
    awc_hdf5_close(s->file);
    return s->status;
}

static awc_status put_snapshot(FILE *stream, const void *subject) {
    snapshot s = *(const snapshot *)subject;
    s.stream = stream;
    s.scratch = awc_io_alloc_on_all(s.maxwell, s.view.nx * s.view.nz, sizeof *s.scratch);
    const awc_status status = s.scratch ? awc_hdf5_quietly(build, &s) : AWC_ERROR_MEMORY;
    free(s.scratch);
    return status;
}

static void choose_size(awc_view *view, awc_maxwell *maxwell) {
    double cells_x =
        (view->box[X1] - view->box[X0]) / awc_io_statistic(maxwell, AWC_STAT_SPACING_X);
    double cells_z =
        (view->box[Z1] - view->box[Z0]) / awc_io_statistic(maxwell, AWC_STAT_SPACING_Z);
    while (fmax(round(cells_x), 1) * fmax(round(cells_z), 1) > DEFAULT_CELLS) {
        cells_x = fmin(cells_x, 0x1p60) / 2;
        cells_z = fmin(cells_z, 0x1p60) / 2;
    }
    view->nx = (int64_t)fmax(round(cells_x), 1) + 1;
    view->nz = (int64_t)fmax(round(cells_z), 1) + 1;
}

awc_status awc_io_write_snapshot(const char *path, awc_maxwell *maxwell, const awc_view *view) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(maxwell);
    snapshot s = {.maxwell = maxwell};
    AWC_TRY(awc_view_resolve(view, maxwell, &s.view));
    if (s.view.nx == 0)
        choose_size(&s.view, maxwell);
    return awc_io_replace_on_all((awc_io_source){.maxwell = maxwell}, path, AWC_IO_QUICK,
                                 put_snapshot, &s);
}
