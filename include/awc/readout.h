/** @file
 * Reading a simulation's fields, grid and statistics.
 *
 * Each function here starts the simulation if need be, and can fail as awc_maxwell_start() does.
 * E and H are given at the same instant, ::AWC_STAT_TIME. Reading does not change a run.
 */
#ifndef AWC_READOUT_H
#define AWC_READOUT_H

#include "awc/maxwell.h"

AWC_BEGIN_DECLS

/** Numbers that describe a run. Counts are exact. Later versions may append values. */
typedef enum awc_statistic {
    AWC_STAT_TIME = 0,      /**< The time reached. */
    AWC_STAT_STEPS = 1,     /**< Steps taken. */
    AWC_STAT_TIME_STEP = 2, /**< The length of the latest step, or of the first to come. */
    AWC_STAT_ENERGY = 3,    /**< ½∫(ε E² + H²) over Ω and the PML, with instantaneous ε. */
    AWC_STAT_POINTS = 4,    /**< Active points. */
    AWC_STAT_PEAK_POINTS = 5,     /**< The most active points so far. */
    AWC_STAT_COMPRESSION = 6,     /**< cp: active points over all finest points, PML included. */
    AWC_STAT_UPDATES = 7,         /**< Point updates so far; a fourth-order step makes six each. */
    AWC_STAT_BYTES = 8,           /**< Memory for fields and materials on the grid. */
    AWC_STAT_PEAK_BYTES = 9,      /**< The most of that memory so far. */
    AWC_STAT_MIN_LEVEL = 10,      /**< The coarsest level. */
    AWC_STAT_MAX_LEVEL = 11,      /**< The finest level allowed. */
    AWC_STAT_SPACING_X = 12,      /**< That level's spacing along x. */
    AWC_STAT_SPACING_Z = 13,      /**< That level's spacing along z. */
    AWC_STAT_SECONDS_SETUP = 14,  /**< Wall time for starting. */
    AWC_STAT_SECONDS_UPDATE = 15, /**< Wall time for updates, with their halos and sources. */
    AWC_STAT_SECONDS_ADAPT = 16,  /**< Wall time for regridding. */
    AWC_STAT_SECONDS_DAMP = 17,   /**< Wall time for damping at level jumps. */
    AWC_STAT_SECONDS_MONITOR = 18 /**< Wall time for monitors. */
} awc_statistic;

/** Takes one active point with its level; a result other than 0 cancels the visit. */
typedef int (*awc_point_fn)(double x, double z, int level, void *user);

/** Takes the box and level of one tile; a result other than 0 cancels the visit. */
typedef int (*awc_tile_fn)(double x0, double z0, double x1, double z1, int level, void *user);

/** Reads one statistic. @onethread */
AWC_API awc_status awc_maxwell_get_statistic(awc_maxwell *maxwell, awc_statistic statistic,
                                             double *value);

/** Counts the tiles on a level. The points grid has none. @onethread */
AWC_API awc_status awc_maxwell_count_tiles(awc_maxwell *maxwell, int level, int64_t *count);

/** Reads the polarization. This does not start the simulation. @onethread */
AWC_API awc_status awc_maxwell_get_polarization(const awc_maxwell *maxwell,
                                                awc_polarization *polarization);

/** Reads Ω as x0, z0, x1, z1. This does not start the simulation. @onethread */
AWC_API awc_status awc_maxwell_get_domain(const awc_maxwell *maxwell, double box[4]);

/** Reads the box that the grid covers, Ω with its PML, as x0, z0, x1, z1. @onethread */
AWC_API awc_status awc_maxwell_get_extent(awc_maxwell *maxwell, double box[4]);

/** Interpolates a component of the simulation's polarization at a point of its extent.
 * @onethread */
AWC_API awc_status awc_maxwell_get_field(awc_maxwell *maxwell, awc_component component, double x,
                                         double z, double *value);

/** Interpolates a component on `nx` × `nz` points that span a box, edges included.
 * Point (i, k) goes to `values[i * stride_x + k * stride_z]`. A count of 1 reads the lower edge.
 * @onethread */
AWC_API awc_status awc_maxwell_get_field_grid(awc_maxwell *maxwell, awc_component component,
                                              double x0, double z0, double x1, double z1,
                                              int64_t nx, int64_t nz, double *values,
                                              int64_t stride_x, int64_t stride_z);

/** Passes each active point to `visit`, which must not use the simulation.
 * @return ::AWC_CANCELLED if `visit` stops it. @onethread */
AWC_API awc_status awc_maxwell_visit_points(awc_maxwell *maxwell, awc_point_fn visit, void *user);

/** Passes each tile to `visit`, coarse levels first, as awc_maxwell_visit_points() does points.
 * Tiles under finer ones are included. The points grid has none. @onethread */
AWC_API awc_status awc_maxwell_visit_tiles(awc_maxwell *maxwell, awc_tile_fn visit, void *user);

/** Gives every rank of a simulation the `status` and the message of the lowest rank where that is
 * a failure; see mpi.h. On one process it returns `status`. Like awc_error_set(), it is for layers
 * on top of libawc: those whose own work can fail on one rank between two collective calls. This
 * does not start the simulation. @onethread */
AWC_API awc_status awc_maxwell_agree(const awc_maxwell *maxwell, awc_status status);

AWC_END_DECLS

#endif
