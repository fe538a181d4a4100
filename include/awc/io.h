/** @file
 * libawc-io: snapshots, tables, arrays, pictures, checkpoints, layouts, S-parameters and material
 * data as files. Link with `awc-io`.
 *
 * Errors are reported as core.h describes, and a failure of the file system is ::AWC_ERROR_IO.
 * A file is written beside its path and then renamed, so nobody sees half of one and a failed call
 * leaves the earlier one whole. Pipes, devices and open descriptors such as `/dev/stdout` are
 * written directly. Numbers are written and read the same in every locale. Memory comes from
 * malloc, not from a context.
 *
 * A function that is given a simulation starts it if need be, and does not change its run.
 * Those that use HDF5 may run on several threads at once only if HDF5 was built thread-safe, as
 * Debian's is: see ::AWC_IO_HDF5_THREADS.
 */
#ifndef AWC_IO_H
#define AWC_IO_H

#include "awc/material.h"
#include "awc/maxwell.h"
#include "awc/mesh.h"
#include "awc/monitor.h"
#include "awc/port.h"

AWC_BEGIN_DECLS

/** The optional parts of libawc-io. A call that needs a missing one gives
 * ::AWC_ERROR_UNSUPPORTED. */
typedef enum awc_io_feature {
    AWC_IO_HDF5 = 0,         /**< Snapshots, and rasters in HDF5 files. */
    AWC_IO_PNG = 1,          /**< Pictures, and rasters in PNG files. */
    AWC_IO_HDF5_THREADS = 2, /**< An HDF5 that several threads may use at once. */
    AWC_IO_NPZ = 3,          /**< Rasters in `.npz` files, and `.gds.gz`, through zlib. */
    AWC_IO_YAML = 4          /**< Material data in YAML, through libyaml. */
} awc_io_feature;

/** What a picture shows besides the field, to be combined with `|`. */
enum awc_layer {
    AWC_LAYER_GEOMETRY = 1,   /**< Outlines where ::AWC_EPSILON jumps. */
    AWC_LAYER_GRID = 2,       /**< The tiles or points of an adaptive grid, over the field. */
    AWC_LAYER_GRID_BESIDE = 4 /**< The grid in a panel of its own, coloured by level. */
};

/** What the two indices of an array in a file run along, as NumPy, h5py or MATLAB show them.
 * It does not depend on C or Fortran order. Both coordinates rise with their index. The first index
 * counts the lines of a text from the top, and the rows of a picture from the bottom. */
typedef enum awc_axes {
    AWC_AXES_ZX = 0, /**< `a[z, x]`: as `numpy.meshgrid(x, z)` and libawc's snapshots have it. */
    AWC_AXES_XZ = 1  /**< `a[x, z]`: as Meep has it. */
} awc_axes;

/** One column of a table. This struct will not grow. */
typedef struct awc_column {
    const char *name;     /**< Its heading. */
    const double *values; /**< Row r is `values[r * stride]`. */
    int64_t stride;       /**< Not 0: 1 for a plain array, 2 for one part of complex pairs. */
} awc_column;

/** The part of a simulation that a picture or a snapshot shows, and how it is labelled.
 * Wherever a view is asked for, NULL stands for the defaults. */
typedef struct awc_view awc_view;

/** A 2D array of real or complex numbers that was read from a file. */
typedef struct awc_raster awc_raster;

/** One cell of a GDSII file, with all that it refers to. The file's y is libawc's z.
 *
 * Its functions take a layer and a datatype from 0 to 65535, or the datatype −1 for all. A layer is
 * expanded when it is first asked for, and gives ::AWC_ERROR_LIMIT if it has more than 2^22
 * vertices, texts and placed cells. What they lend lasts as long as the handle. */
typedef struct awc_gds awc_gds;

/** A label in a layout. This struct will not grow. */
typedef struct awc_gds_text {
    const char *text; /**< Its bytes, as the file has them. */
    double x;         /**< The x of its anchor. */
    double z;         /**< The z of its anchor. */
} awc_gds_text;

/** Returns 1 if this build has the feature, else 0. @anythread */
AWC_API int awc_io_has(awc_io_feature feature);

/** Creates a view with the defaults. @onethread */
AWC_API awc_status awc_view_create(awc_view **view);

/** Destroys a view. @onethread */
AWC_API void awc_view_destroy(awc_view *view);

/** Sets the box that is shown, which must lie within a simulation's extent. The default is Ω.
 * @onethread */
AWC_API awc_status awc_view_set_box(awc_view *view, double x0, double z0, double x1, double z1);

/** Sets the samples along x and z, edges included: at least 2 each, and at most 2^26 in all.
 * In a picture they are the pixels of a panel. With 0 and 0, the default, a picture is sized for
 * the screen, and a snapshot has the finest spacing, doubled until it has about 2^22 points or
 * fewer. @onethread */
AWC_API awc_status awc_view_set_size(awc_view *view, int64_t nx, int64_t nz);

/** Names the unit of length, such as "µm", in up to 31 bytes of UTF-8. It only labels numbers.
 * The default, "", leaves it unnamed. @onethread */
AWC_API awc_status awc_view_set_unit(awc_view *view, const char *unit);

/** Sets a picture's title, in up to 255 bytes of UTF-8. ASCII and µ ε ζ λ ² are drawn, and other
 * characters as boxes. The default, "", gives a component its name, the time and cp. @onethread */
AWC_API awc_status awc_view_set_title(awc_view *view, const char *title);

/** Fixes the ends of a picture's colour scale. With 0 and 0, the default, it fits the values.
 * A scale that spans 0 runs from blue through white to red. @onethread */
AWC_API awc_status awc_view_set_range(awc_view *view, double low, double high);

/** Chooses a picture's ::awc_layer values. The default is ::AWC_LAYER_GEOMETRY and
 * ::AWC_LAYER_GRID. @onethread */
AWC_API awc_status awc_view_set_layers(awc_view *view, unsigned layers);

/** Draws a component as a PNG file, with the geometry and grid over it, axes and a colour scale.
 * @onethread */
AWC_API awc_status awc_io_write_png(const char *path, awc_maxwell *maxwell, awc_component component,
                                    const awc_view *view);

/** Draws `nx` × `nz` values, at least 2 × 2, as awc_io_write_png() draws a component.
 * They span the view's box, edges included; point (i, k) is `values[i * stride_x + k * stride_z]`.
 * The real part of awc_fourier_get_field() has the strides 2 and 2 `nx`. `maxwell` supplies the
 * layers; if it is NULL there are none, and the default box is that of the indices. @onethread */
AWC_API awc_status awc_io_write_array_png(const char *path, awc_maxwell *maxwell,
                                          const double *values, int64_t nx, int64_t nz,
                                          int64_t stride_x, int64_t stride_z, const awc_view *view);

/** Writes the three field components, ε and the grid as an HDF5 file that is also a VTKHDF image.
 * ParaView recognises it by the ending `.hdf`. @onethread */
AWC_API awc_status awc_io_write_snapshot(const char *path, awc_maxwell *maxwell,
                                         const awc_view *view);

/** Adds a snapshot to a time series: `PREFIX_0000.hdf`, `PREFIX_0001.hdf` and so on, listed with
 * their times in `PREFIX.hdf.series`, which ParaView opens. Listed snapshots that are not earlier
 * than this one leave the list, so a restarted run continues its series and a new one replaces it.
 * @return ::AWC_ERROR_FORMAT if the list was written by something else. @onethread */
AWC_API awc_status awc_io_append_snapshot(const char *prefix, awc_maxwell *maxwell,
                                          const awc_view *view);

/** Writes a table, such as a spectrum beside its frequencies, as CSV with a line of headings.
 * Every number reads back exactly. @anythread */
AWC_API awc_status awc_io_write_csv(const char *path, const awc_column *columns, int column_count,
                                    int64_t row_count);

/** Writes a probe's samples as CSV, in the columns `time` and `value`. @onethread */
AWC_API awc_status awc_io_write_probe_csv(const char *path, awc_probe *probe);

/** Writes an array of `dimension` axes, from 0 to 8, as a float64 `.npy` file in C order.
 * `strides` count doubles; NULL means that the last axis is contiguous, as in C. @anythread */
AWC_API awc_status awc_io_write_npy(const char *path, const double *values, int dimension,
                                    const int64_t *sizes, const int64_t *strides);

/** Reads a 2D array from a `.npy`, `.npz`, HDF5, MATLAB 7.3, PNG, CSV or text file, which are told
 * apart by their contents. It may hold booleans, integers, floats or complex numbers, and have
 * further axes of length 1. A picture gives 0 for black and 1 for white. `dataset` is the array's
 * name in a file that can hold several; NULL picks the one called `epsilon` or `eps`, or else the
 * only 2D array. Other files ignore the name. docs/file-formats.md has the details.
 * @return ::AWC_ERROR_FORMAT for a damaged, ambiguous or newer file or another kind of array, or
 * ::AWC_ERROR_LIMIT above 2^28 values, 2^30 bytes of text or 10000 arrays in an `.npz` file.
 * @anythread */
AWC_API awc_status awc_io_read_raster(const char *path, const char *dataset, awc_axes axes,
                                      awc_raster **raster);

/** Lends a raster's values for as long as it lives. Point (i, k) is `(*values)[k * nx + i]`.
 * @return ::AWC_ERROR_FORMAT if any has an imaginary part. @anythread */
AWC_API awc_status awc_raster_get_values(const awc_raster *raster, const double **values,
                                         int64_t *nx, int64_t *nz);

/** Lends the real and the imaginary parts, as awc_raster_get_values() does.
 * `*imaginary` is NULL if they are all 0. @anythread */
AWC_API awc_status awc_raster_get_complex_values(const awc_raster *raster, const double **real,
                                                 const double **imaginary, int64_t *nx,
                                                 int64_t *nz);

/** Destroys a raster. @onethread */
AWC_API void awc_raster_destroy(awc_raster *raster);

/** Reads an ε map as awc_io_read_raster() does, and fills a box with its pixels as
 * awc_geometry_add_array() does.
 * @return ::AWC_ERROR_ARGUMENT for a complex map or a picture, which the next two functions read.
 * @onethread */
AWC_API awc_status awc_io_read_permittivity(const char *path, const char *dataset, awc_axes axes,
                                            awc_geometry *geometry, double x0, double z0, double x1,
                                            double z1);

/** As awc_io_read_permittivity(), for a map of ε′ + iε″ that holds at `frequency`, as 1/λ.
 * Each pixel gets the conductivity 2π `frequency` ε″, so its ε″ falls as 1/f about that frequency.
 * @return ::AWC_ERROR_ARGUMENT for ε′ ≤ 0 or ε″ < 0, which cannot be stepped. @onethread */
AWC_API awc_status awc_io_read_complex_permittivity(const char *path, const char *dataset,
                                                    awc_axes axes, awc_geometry *geometry,
                                                    double x0, double z0, double x1, double z1,
                                                    double frequency);

/** As awc_io_read_permittivity(), for a mask, a picture or a design of values from 0 to 1.
 * ε runs linearly from `permittivity_0` at 0, false or black, to `permittivity_1` at 1, true or
 * white. Both are above 0, and either may be the larger. @onethread */
AWC_API awc_status awc_io_read_density(const char *path, const char *dataset, awc_axes axes,
                                       awc_geometry *geometry, double x0, double z0, double x1,
                                       double z1, double permittivity_0, double permittivity_1);

/** Reads a GDSII file, which gzip may have packed. `cell` names the cell to use; NULL picks the
 * only top cell. `unit` is your unit of length in metres, such as 1e-6, in which all lengths are
 * then given.
 * @return ::AWC_ERROR_FORMAT for damage, a cycle or a missing cell, or ::AWC_ERROR_LIMIT above 2^30
 * bytes or 256 levels of cells. @anythread */
AWC_API awc_status awc_io_read_gds(const char *path, const char *cell, double unit, awc_gds **gds);

/** Destroys a layout. @onethread */
AWC_API void awc_gds_destroy(awc_gds *gds);

/** Lends the layers that have shapes or texts, as `count` rising pairs of layer and datatype.
 * @onethread */
AWC_API awc_status awc_gds_get_layers(const awc_gds *gds, const int **layers, int64_t *count);

/** Adds the boundaries, boxes and paths of a layer to a geometry, as polygons of one material.
 * After ::AWC_ERROR_MEMORY the geometry may hold some of them.
 * @return ::AWC_ERROR_ARGUMENT, with a list of the layers, if this one has none. @onethread */
AWC_API awc_status awc_gds_draw(awc_gds *gds, int layer, int datatype, awc_geometry *geometry,
                                awc_material material);

/** Lends the `count` polygons that awc_gds_draw() would add, which may be 0.
 * `vertices` holds x, z pairs, of which polygon i has those from `starts[i]` to `starts[i + 1]`
 * − 1. The first is not repeated. A path's outline may cross itself, and covers what it winds
 * round.
 * @onethread */
AWC_API awc_status awc_gds_get_polygons(awc_gds *gds, int layer, int datatype,
                                        const double **vertices, const int64_t **starts,
                                        int64_t *count);

/** Lends the texts of a layer, whose text type counts as their datatype. @onethread */
AWC_API awc_status awc_gds_get_texts(awc_gds *gds, int layer, int datatype,
                                     const awc_gds_text **texts, int64_t *count);

/** Lends the cell's optical ports as gdsfactory recorded them, or else those that SiEPIC pins mark.
 * Pins are paths of two points on layer 1/10, drawn outwards, and named by the nearest text on that
 * layer within their width. Those that face each other in one place join two components, and are
 * left out. Ports are sorted by name, opt2 before opt10, and a name may be "".
 * `names` may be NULL. If `*count` is 0, try awc_geometry_find_ports().
 * @return ::AWC_ERROR_FORMAT for a recorded port without a place or a width, or ::AWC_ERROR_LIMIT
 * above 10000 ports, pins or texts. @onethread */
AWC_API awc_status awc_gds_get_ports(awc_gds *gds, const awc_port **ports,
                                     const char *const **names, int64_t *count);

/** Writes S-parameters as a Touchstone 1.1 file in the RI form, by rising frequency in Hz.
 * They are conjugated, from libawc's exp(−iωt) to the exp(+jωt) of circuit simulators. For files
 * that can be joined, take them from awc_sparams_get_circuit_matrix().
 * @param path        Should end in `.sNp`, with N the number of ports. Another N is refused.
 * @param frequencies `count` different values of 1/λ, in any order.
 * @param count       At least 1.
 * @param unit        Your unit of length in metres, such as 1e-6.
 * @param s           `count` matrices of complex pairs. At frequency k, the wave out of port i for
 *                    one into port j has its real part at `s[2 * ((k * ports + i) * ports + j)]`.
 * @param ports       1 to 4096. Each mode of a guide counts as a port.
 * @param comment     NULL, or lines for the head of the file. Bytes outside ASCII become `?`.
 *                    A line such as `Port[1] = in` names a port, and goes after the option line,
 *                    where readers look for it.
 * @anythread */
AWC_API awc_status awc_io_write_touchstone(const char *path, const double *frequencies,
                                           int64_t count, double unit, const double *s,
                                           int64_t ports, const char *comment);

/** Reads a material's n and k, and fits them from the frequency `low` to `high` as material.h says.
 * The file is YAML from refractiveindex.info, or CSV or text with wavelength, n and perhaps k.
 * `unit` is your unit of length in metres, such as 1e-6. A table's wavelengths are in that unit
 * too, unless their heading names one; headings may also name energies, ε or the absorption. Read
 * the fit's warnings: where the file has n but too short a table of k, they say so.
 * @return ::AWC_ERROR_ARGUMENT, with the file's range, for a band that it does not cover, or
 * ::AWC_ERROR_LIMIT above 2^24 bytes. @anythread */
AWC_API awc_status awc_io_read_material(const char *path, double unit, double low, double high,
                                        double tolerance, awc_material_fit **fit);

/** The n and k of such a file at `count` ≥ 1 frequencies, with no fit: by its formula, or linear in
 * the wavelength between its rows. `k` may be NULL, and only then need not be covered.
 * @anythread */
AWC_API awc_status awc_io_read_index(const char *path, double unit, const double *frequencies,
                                     int64_t count, double *n, double *k);

/** Writes a checkpoint with awc_maxwell_save(), and waits until it is on the disk.
 * A full disk or a killed process leaves the previous one whole. The latter may also leave a file
 * `PATH.part-*`, which can be deleted. @onethread */
AWC_API awc_status awc_io_write_checkpoint(const char *path, awc_maxwell *maxwell);

/** Starts a simulation from a checkpoint, on the terms and with the errors of awc_maxwell_load().
 * @onethread */
AWC_API awc_status awc_io_read_checkpoint(const char *path, awc_maxwell *maxwell);

/** Writes a mesh's fields, without the scratch, as a VTK unstructured grid of its active cells.
 * ParaView recognises it by the ending `.vtu`, and numbered files as a series.
 * @param path  The file.
 * @param mesh  One that has started.
 * @param names One for each field, in printable ASCII without `<`, `>`, `&` or `"`. With NULL they
 *              are `field0` and so on.
 * @param time  What ParaView shows as the time.
 * @onethread */
AWC_API awc_status awc_io_write_mesh_snapshot(const char *path, awc_mesh *mesh,
                                              const char *const *names, double time);

/** Writes a checkpoint with awc_mesh_save(), as safely as awc_io_write_checkpoint(). @onethread */
AWC_API awc_status awc_io_write_mesh_checkpoint(const char *path, awc_mesh *mesh, double time);

/** Starts a mesh from a checkpoint, on the terms and with the errors of awc_mesh_load().
 * @onethread */
AWC_API awc_status awc_io_read_mesh_checkpoint(const char *path, awc_mesh *mesh, double *time);

AWC_END_DECLS

#endif
