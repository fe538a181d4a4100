/** @file
 * An adaptive grid for solvers of your own, in two or three dimensions.
 *
 * A mesh holds any number of fields on nested tiles of ::AWC_MESH_TILE points a side. Level 0 is
 * the coarsest, and each level halves the spacing. Every point belongs to the finest tile that
 * holds it, and is then *active*. Your kernel computes on one tile at a time, as on a small uniform
 * grid, and the mesh supplies the halo.
 *
 * Describe a mesh with the setters, and then start or load it. The setters give ::AWC_ERROR_STATE
 * after that, unless they say otherwise, and so do the other calls before it. Positions have one
 * coordinate for each axis, in any one unit. No result depends on the number of threads.
 */
#ifndef AWC_MESH_H
#define AWC_MESH_H

#include "awc/core.h"

AWC_BEGIN_DECLS

/** An adaptive grid with its fields. */
typedef struct awc_mesh awc_mesh;

/** Sizes that will not change. */
enum awc_mesh_size {
    AWC_MESH_TILE = 16 /**< The points along each side of a tile. */
};

/** What lies beyond a side of the domain. */
typedef enum awc_mesh_side {
    /** Zeros, for fields that have died out there. A high side has no points on it. */
    AWC_MESH_ZERO = 0,
    /** The opposite side, which becomes periodic too. */
    AWC_MESH_PERIODIC = 1,
    /** The mirror image, with the sign of awc_mesh_set_parity(). */
    AWC_MESH_MIRROR = 2,
    /** The values of awc_mesh_set_outside(). */
    AWC_MESH_GIVEN = 3
} awc_mesh_side;

/** How a halo is shaped. */
typedef enum awc_mesh_halo {
    AWC_MESH_STAR = 0, /**< Along the axes only, which is quicker. */
    AWC_MESH_BOX = 1   /**< With edges and corners, for mixed derivatives. */
} awc_mesh_halo;

/** The norms of awc_mesh_norm(). */
typedef enum awc_mesh_norm_kind {
    AWC_MESH_NORM_MAX = 0, /**< The largest magnitude at an active point. */
    AWC_MESH_NORM_1 = 1,   /**< The integral of the magnitude; of order 2 at its kinks. */
    AWC_MESH_NORM_2 = 2    /**< The root of the integral of the square. */
} awc_mesh_norm_kind;

/** What awc_mesh_get_statistic() reports. Later versions may append values. */
typedef enum awc_mesh_statistic {
    AWC_MESH_DIMENSION = 0,    /**< 2 or 3. */
    AWC_MESH_FIELDS = 1,       /**< How many fields there are, without the scratch fields. */
    AWC_MESH_LEVELS = 2,       /**< How many levels there can be. */
    AWC_MESH_FINEST_LEVEL = 3, /**< The finest that has a tile now. */
    AWC_MESH_SPACING = 4,      /**< That level's smallest spacing, which limits a time step. */
    AWC_MESH_POINTS = 5,       /**< The active points. */
    AWC_MESH_TILES = 6,        /**< The tiles on all levels. */
    AWC_MESH_BYTES = 7,        /**< The memory of those tiles. */
    /** The largest detail that the last level held at the latest regrid or the start, over its
     * field's scale. Above 4^N thresholds, the cells limit the accuracy, and the threshold does
     * not. */
    AWC_MESH_LAST_DETAIL = 8
} awc_mesh_statistic;

/** One tile, as a kernel sees it. This struct will not grow.
 *
 * Point (i, j, k) lies at `origin[0] + i * spacing[0]`, and so on. Its value is
 * `in[n][i + j * in_stride[1] + k * in_stride[2]]`, where each index may also run into the halo. In
 * `out` and `fields` it is at `i + j * stride[1] + k * stride[2]`. In two dimensions k is 0.
 *
 * A kernel computes `count` points along each axis. It may instead let i run to ::AWC_MESH_TILE, a
 * constant that compilers like; the surplus is dropped, and its inputs mean nothing. */
typedef struct awc_mesh_tile {
    int level;                   /**< From 0, the coarsest. */
    int count[3];                /**< Its points inside the domain. */
    unsigned covered;            /**< Bit i + 2j + 4k: finer tiles own that half along each axis. */
    double origin[3];            /**< The position of its first point. */
    double spacing[3];           /**< Between its points. */
    int64_t in_stride[3];        /**< Of `in`; the first is 1. */
    int64_t stride[3];           /**< Of `out` and `fields`; the first is 1. */
    const double *const *in;     /**< The fields that are read, with their halos. */
    double *const *out;          /**< The fields that are written. They hold their old values. */
    const double *const *fields; /**< Every field by its number, without a halo. */
} awc_mesh_tile;

/** Computes on a tile. A result other than 0 cancels the call. */
typedef int (*awc_mesh_kernel_fn)(const awc_mesh_tile *tile, void *user);

/** Sets `values[f]` to field f at a position in the domain; they start as 0. It runs on the calling
 * thread. */
typedef void (*awc_mesh_initial_fn)(const double *position, double *values, void *user);

/** A field's value at a position beyond a given side, up to 16 of the coarsest cells away. It runs
 * on any thread, several at once, and for scratch fields too. */
typedef double (*awc_mesh_outside_fn)(int field, const double *position, void *user);

/** Creates a mesh of the box from `low` to `high`. It has no tiles until it starts.
 * The defaults are order 3, a star-shaped halo of N points, zero sides, a threshold of 1e-6, a
 * buffer of 8 cells, and as many levels as `cells` allows.
 * @param context   Threads, instruction set and allocator, or NULL.
 * @param dimension 2 or 3.
 * @param low, high The corners of the domain.
 * @param cells     Of the finest level along each axis: at least 16, and at most 2^30 in two
 *                  dimensions or 2^22 in three. Each factor of 2 that all share allows one more
 *                  level, as long as the coarsest keeps 16.
 * @param fields    1 to 4096. They have the numbers from 0.
 * @param scratch   0 to 4096 more, numbered after those, such as the stages of a step. They are
 *                  not refined for, and mean nothing after a regrid or a load until written.
 * @param mesh      The result, which the caller destroys.
 * @anythread */
AWC_API awc_status awc_mesh_create(const awc_context *context, int dimension, const double *low,
                                   const double *high, const int64_t *cells, int fields,
                                   int scratch, awc_mesh **mesh);

/** Destroys a mesh. @onethread */
AWC_API void awc_mesh_destroy(awc_mesh *mesh);

/** Sets N, from 2 to 4. Halos, derivatives and interpolation are of order 2N. @onethread */
AWC_API awc_status awc_mesh_set_order(awc_mesh *mesh, int order);

/** Sets how many levels there are, up to what the cells allow. 1 is a uniform grid. @onethread */
AWC_API awc_status awc_mesh_set_levels(awc_mesh *mesh, int levels);

/** Sets how far a kernel may read past its tile, 1 to 8 points, and in which directions.
 * @onethread */
AWC_API awc_status awc_mesh_set_halo(awc_mesh *mesh, int width, awc_mesh_halo shape);

/** Sets what lies beyond the low (`end` 0) or the high (`end` 1) side of an axis. Taking the period
 * off one side leaves zeros beyond the other. @onethread */
AWC_API awc_status awc_mesh_set_side(awc_mesh *mesh, int axis, int end, awc_mesh_side side);

/** Sets a field's sign in the mirror at one side: 1, the default, or -1, which holds it at zero
 * there. Unless it is set itself, scratch field f follows field f modulo `fields`, as a stage of
 * that would. That of a scratch field may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_parity(awc_mesh *mesh, int field, int axis, int end, int sign);

/** Sets the function for all sides that are ::AWC_MESH_GIVEN. It may change at any time, and so may
 * what it returns: keep a stage's time in `user`. @onethread */
AWC_API awc_status awc_mesh_set_outside(awc_mesh *mesh, awc_mesh_outside_fn outside, void *user);

/** Sets the size of wavelet detail, above 0, that calls for a finer level. It is about the error of
 * interpolating once. It may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_threshold(awc_mesh *mesh, double threshold);

/** Multiplies the threshold for one field by `scale`, its typical size. The default is 1. With
 * INFINITY the field is only carried along. It may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_scale(awc_mesh *mesh, int field, double scale);

/** Sets how many of its own cells, 0 to 16, each level reaches past what calls for it. Regrid
 * before anything has moved that far. It may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_buffer(awc_mesh *mesh, int cells);

/** With a `sparse` other than 0, even the coarsest level has tiles only near values above the
 * threshold. Elsewhere all fields are zero, and no kernel runs: pin the places where a source or a
 * given side brings something in. It may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_sparse(awc_mesh *mesh, int sparse);

/** Keeps a box at `level` or finer, whatever the fields are; the last level stands in for higher
 * ones. Boxes add up, and may be added at any time, for the next regrid. @onethread */
AWC_API awc_status awc_mesh_pin(awc_mesh *mesh, const double *low, const double *high, int level);

/** Forgets the boxes of awc_mesh_pin(), at any time. @onethread */
AWC_API awc_status awc_mesh_unpin(awc_mesh *mesh);

/** Sets the most memory for tiles. A grid that needs more gives ::AWC_ERROR_LIMIT. The default is
 * 16 GiB. It may change at any time. @onethread */
AWC_API awc_status awc_mesh_set_memory_limit(awc_mesh *mesh, int64_t bytes);

/** Builds the first grid, and fills the fields from a function.
 * `width` is that of the narrowest feature which could hide between samples. The function is
 * sampled at least that densely all over, down to the finest spacing, without being stored. Finer
 * levels are visited only where their details call for them.
 * With INFINITY the coarsest level is the search, or every fourth point of it if it is sparse.
 * @return ::AWC_ERROR_NUMERIC if a value is not finite, or ::AWC_ERROR_LIMIT if the search would
 * take more than 2^36 samples. After a failure the mesh has not started. @onethread */
AWC_API awc_status awc_mesh_start(awc_mesh *mesh, awc_mesh_initial_fn initial, void *user,
                                  double width);

/** Fits the grid to the fields' wavelet details, and carries the fields over. A place gains at most
 * one level in a call, unless it is pinned.
 * @return ::AWC_ERROR_NUMERIC if a field is no longer finite. @onethread */
AWC_API awc_status awc_mesh_regrid(awc_mesh *mesh);

/** Runs a kernel on every tile with active points, on all threads and in any order.
 * It reads the `in_count` fields from number `in` on, with halos, and writes the `out_count` fields
 * from `out` on. These ranges must not overlap, and either may be empty. The kernel runs with
 * subnormals flushed and traps off, and must not call the mesh. What it writes under finer tiles is
 * replaced by their values.
 * @return ::AWC_CANCELLED if it asked for that on any tile. All tiles have then still been visited.
 * @onethread */
AWC_API awc_status awc_mesh_apply(awc_mesh *mesh, int in, int in_count, int out, int out_count,
                                  awc_mesh_kernel_fn kernel, void *user);

/** Shows the same tiles to a function on the calling thread, from coarse to fine, with a halo of
 * the box shape and nothing to write.
 * @return ::AWC_CANCELLED as soon as it asks for that. @onethread */
AWC_API awc_status awc_mesh_visit(awc_mesh *mesh, int in, int in_count, awc_mesh_kernel_fn visit,
                                  void *user);

/** Sets field `out` to `keep` times itself, plus `scale` times a derivative of field `in`.
 * `degree` is 1 or 2. Both are central differences of order 2N. The fields must differ, and with a
 * `keep` of 0 the old values are not read. @onethread */
AWC_API awc_status awc_mesh_differentiate(awc_mesh *mesh, int in, int axis, int degree,
                                          double scale, int out, double keep);

/** Sets field `out + n` to the sum of `weights[t]` times field `in[t] + n`, for each n below
 * `count`. There are 1 to 16 `terms`. A term's range is that of `out`, or does not overlap it.
 * @onethread */
AWC_API awc_status awc_mesh_combine(awc_mesh *mesh, int terms, const int *in, const double *weights,
                                    int out, int count);

/** Filters `count` fields from number `first` on, in the tiles beside level jumps.
 * Jumps reflect the shortest waves with a slight gain, so a scheme without dissipation of its own
 * needs this after each step. `strength`, from 0 to 1, is the share that it takes from a
 * checkerboard; 0.5 suits most. Smooth fields change by about the threshold. @onethread */
AWC_API awc_status awc_mesh_dissipate(awc_mesh *mesh, int first, int count, double strength);

/** The integral of a field over the domain, to order 2N. Like a derivative, it reads N points past
 * the sides, so the parity or the given values must suit the field. @onethread */
AWC_API awc_status awc_mesh_integrate(awc_mesh *mesh, int field, double *integral);

/** A norm of a field. It is not finite if the field is not. @onethread */
AWC_API awc_status awc_mesh_norm(awc_mesh *mesh, int field, awc_mesh_norm_kind kind, double *norm);

/** Interpolates a field at `count` positions, whose coordinates follow one another. They lie in the
 * domain, or anywhere along a periodic axis. @onethread */
AWC_API awc_status awc_mesh_interpolate(awc_mesh *mesh, int field, int64_t count,
                                        const double *positions, double *values);

/** Copies the corners of the domain, at any time. @onethread */
AWC_API awc_status awc_mesh_get_domain(const awc_mesh *mesh, double *low, double *high);

/** Reports a number, at any time. @onethread */
AWC_API awc_status awc_mesh_get_statistic(const awc_mesh *mesh, awc_mesh_statistic statistic,
                                          double *value);

/** Writes a checkpoint: the grid, the fields without the scratch, and the caller's finite `time`.
 * @return ::AWC_ERROR_IO if `writer` fails, or ::AWC_ERROR_NUMERIC, with nothing written, if a
 * field is no longer finite. @onethread */
AWC_API awc_status awc_mesh_save(awc_mesh *mesh, double time, awc_write_fn writer, void *user);

/** Starts a mesh from what awc_mesh_save() wrote, and returns the time unless that is NULL.
 * The domain, cells, fields, levels, order, sides and parities must be those of the saved one. With
 * the other settings equal too, it goes on bit for bit on the same build and instruction set.
 * @return ::AWC_ERROR_ARGUMENT if the description differs, ::AWC_ERROR_FORMAT for damaged or newer
 * data, or ::AWC_ERROR_IO. After a failure it has not started. @onethread */
AWC_API awc_status awc_mesh_load(awc_mesh *mesh, awc_read_fn reader, void *user, double *time);

/** Does for a mesh what awc_maxwell_agree() does for a simulation, at any time. @onethread */
AWC_API awc_status awc_mesh_agree(const awc_mesh *mesh, awc_status status);

AWC_END_DECLS

#endif
