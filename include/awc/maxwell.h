/** @file
 * The 2D Maxwell stepper: setting up and running. Results are read through readout.h.
 *
 * Lengths are in any one unit, time is ct in that unit, a frequency is 1/λ, and H is scaled by
 * the impedance of vacuum. A box is given by its corners (x0, z0) and (x1, z1), the lower first.
 *
 * A simulation is first described and then run. It starts with the first call that steps it or
 * reads from it. From then on the functions that describe it return ::AWC_ERROR_STATE, apart from
 * awc_maxwell_set_progress() and awc_maxwell_set_memory_limit().
 */
#ifndef AWC_MAXWELL_H
#define AWC_MAXWELL_H

#include "awc/core.h"
#include "awc/geometry.h"

AWC_BEGIN_DECLS

/** A simulation. It owns its sources and monitors. */
typedef struct awc_maxwell awc_maxwell;

/** What can be read at a point. Sources, monitors and initial fields take E and H only. */
typedef enum awc_component {
    AWC_EX = 0, /**< TE. */
    AWC_EY = 1, /**< TM, out of the plane. */
    AWC_EZ = 2, /**< TE. */
    AWC_HX = 3, /**< TM. */
    AWC_HY = 4, /**< TE, out of the plane. */
    AWC_HZ = 5, /**< TM. */
    /** The smoothed, instantaneous ε at the nearest point of the finest grid. In TE it is a
     * tensor, and this is the harmonic mean of its two eigenvalues. */
    AWC_EPSILON = 6,
    AWC_EPSILON_XX = 7, /**< An entry of that tensor. */
    AWC_EPSILON_XZ = 8, /**< An entry of that tensor. */
    AWC_EPSILON_ZZ = 9, /**< An entry of that tensor. */
    /** The imaginary part of Ex between Bloch boundaries (periodic.h). It can be read, probed and
     * given an initial field. Where the fields are real it reads as 0. */
    AWC_EX_IMAG = 16,
    AWC_EY_IMAG = 17, /**< The same for Ey. */
    AWC_EZ_IMAG = 18, /**< The same for Ez. */
    AWC_HX_IMAG = 19, /**< The same for Hx. */
    AWC_HY_IMAG = 20, /**< The same for Hy. */
    AWC_HZ_IMAG = 21  /**< The same for Hz. */
} awc_component;

/** How the fields are stored. */
typedef enum awc_grid {
    AWC_GRID_TILES = 0, /**< Nested tiles that follow the wave. The default. */
    AWC_GRID_FULL = 1,  /**< The finest level everywhere. */
    /** The paper's point-by-point grid: leapfrog and the centred filter, with dielectrics, current
     * sources and probes. Anything else gives ::AWC_ERROR_UNSUPPORTED at the start. */
    AWC_GRID_POINTS = 2
} awc_grid;

/** The spatial derivative. */
typedef enum awc_filter {
    /** The dual pair on tiles, and on the full grid once it has a geometry or a source. */
    AWC_FILTER_AUTO = 0,
    AWC_FILTER_CENTRED = 1, /**< The paper's. It also carries a spurious checkerboard wave. */
    AWC_FILTER_DUAL = 2     /**< A pair of the same order, without that wave. */
} awc_filter;

/** The time integrator. */
typedef enum awc_integrator {
    /** Fourth order on tiles when there are no sources and no monitors, else leapfrog. Also
     * leapfrog where losses would cut the other's step to under a quarter of its own. */
    AWC_INTEGRATOR_AUTO = 0,
    AWC_INTEGRATOR_LEAPFROG = 1, /**< Second order; spectra and resonances are corrected for it. */
    AWC_INTEGRATOR_FOURTH = 2    /**< A six-stage splitting, for accurate fields in time. */
} awc_integrator;

/** The type in which the fields are stored and advanced. Results are doubles either way. */
typedef enum awc_precision {
    AWC_PRECISION_DOUBLE = 0, /**< The default, unless there is a tolerance. */
    /** Floats: about twice as fast in half the memory, and good to about 1e-5 of the peak field. */
    AWC_PRECISION_SINGLE = 1
} awc_precision;

/** What a threshold is measured in. */
typedef enum awc_scale {
    AWC_SCALE_ABSOLUTE = 0, /**< The field's own units. */
    AWC_SCALE_PEAK = 1      /**< The largest magnitude that the field has had so far. */
} awc_scale;

/** Sides of the domain, to be combined with `|`. */
enum awc_side {
    AWC_SIDE_X_LOW = 1,  /**< x = x0. */
    AWC_SIDE_X_HIGH = 2, /**< x = x1. */
    AWC_SIDE_Z_LOW = 4,  /**< z = z0. */
    AWC_SIDE_Z_HIGH = 8, /**< z = z1. */
    AWC_SIDES_X = 3,     /**< Both ends of x. */
    AWC_SIDES_Z = 12,    /**< Both ends of z. */
    AWC_SIDES_ALL = 15   /**< All four. */
};

/** A field at t = 0. It runs on the calling thread, also at points inside the PML. */
typedef double (*awc_field_fn)(double x, double z, void *user);

/** Told of a run's progress; a result other than 0 cancels it. It may read from the simulation
 * and save it, which does not change the run, but must not step or destroy it. */
typedef int (*awc_progress_fn)(awc_maxwell *maxwell, void *user);

/** Creates a simulation of the domain Ω = [x0, x1] × [z0, z1].
 * The defaults are TM in vacuum on tiles, order 4, a finest level of 9, and on each side a PML
 * a quarter of Ω's shorter side thick. Sources raise an unset resolution to what their band needs
 * in the materials, and an unset PML to a quarter of their longest wavelength and to 16 cells or
 * more. A coarsest level, a level region or a time step keeps the finest level at 9. @onethread */
AWC_API awc_status awc_maxwell_create(const awc_context *context, double x0, double z0, double x1,
                                      double z1, awc_maxwell **maxwell);

/** Destroys a simulation with its sources and monitors. @onethread */
AWC_API void awc_maxwell_destroy(awc_maxwell *maxwell);

/** Chooses TM or TE. @onethread */
AWC_API awc_status awc_maxwell_set_polarization(awc_maxwell *maxwell,
                                                awc_polarization polarization);

/** Chooses the grid. @onethread */
AWC_API awc_status awc_maxwell_set_grid(awc_maxwell *maxwell, awc_grid grid);

/** Sets N, from 2 to 4. Derivatives and interpolation are of order 2N. @onethread */
AWC_API awc_status awc_maxwell_set_order(awc_maxwell *maxwell, int order);

/** Chooses the derivative filter. @onethread */
AWC_API awc_status awc_maxwell_set_filter(awc_maxwell *maxwell, awc_filter filter);

/** Chooses the time integrator. @onethread */
AWC_API awc_status awc_maxwell_set_integrator(awc_maxwell *maxwell, awc_integrator integrator);

/** Asks for results within `tolerance`, from 1e-8 to below 1, and leaves the means to the library.
 * It then picks whichever of the resolution, the PML, the threshold and the precision are not set,
 * also below their usual values. 0, the default, asks for nothing.
 *
 * The tolerance is a share of the incident power for modes and for plane waves in periodic cells,
 * and otherwise of the result itself. The choice rests on a model of the error, and where that
 * doubts a result there is ::AWC_WARNING_TOLERANCE_MISSED. Without sources it sets the threshold
 * and the precision only. @onethread */
AWC_API awc_status awc_maxwell_set_tolerance(awc_maxwell *maxwell, double tolerance);

/** Chooses the precision of the fields. Spectra and energies are summed in double regardless.
 * The points grid has no single precision, and gives ::AWC_ERROR_UNSUPPORTED at the start.
 * @onethread */
AWC_API awc_status awc_maxwell_set_precision(awc_maxwell *maxwell, awc_precision precision);

/** Sets the finest spacing to Ω's longer side over 2^`level`, for a level from 2 to 28.
 * It replaces awc_maxwell_set_resolution(). @onethread */
AWC_API awc_status awc_maxwell_set_max_level(awc_maxwell *maxwell, int level);

/** Sets the finest spacing to 1 / `points_per_unit`, in place of awc_maxwell_set_max_level().
 * The finest level is then numbered ceil(log2(cells along Ω's longer side)). With either function,
 * an axis without a PML gets a slightly smaller spacing if that is needed to fit it. @onethread */
AWC_API awc_status awc_maxwell_set_resolution(awc_maxwell *maxwell, double points_per_unit);

/** Sets the coarsest level of an adaptive grid, or with -1 leaves it to the library.
 * The library keeps to one level where more would not pay. A level that is set
 * is raised as far as a thin domain or a thin PML needs. @onethread */
AWC_API awc_status awc_maxwell_set_min_level(awc_maxwell *maxwell, int level);

/** Sets the threshold ζ > 0 of an adaptive grid. The default is 1e-4 of the peak on tiles, and
 * 5e-4 of the peak on points, times the strength of the sources' weakest pulse over that of their
 * strongest. @onethread */
AWC_API awc_status awc_maxwell_set_threshold(awc_maxwell *maxwell, double threshold,
                                             awc_scale scale);

/** Keeps the tiles in a box between two levels. Levels outside the grid's range count as its ends.
 * A later region overrides an earlier one where they overlap. Sources, and the margin by which
 * levels nest, go before `highest`. @onethread */
AWC_API awc_status awc_maxwell_add_level_region(awc_maxwell *maxwell, double x0, double z0,
                                                double x1, double z1, int lowest, int highest);

/** Gives a box `factor` times the resolution, from 2 to 16, and time steps of its own, for a thin
 * gap, a corner or a small particle. The rest keeps its resolution and its step. The box may have
 * no width, and guides, sources and monitors may cross it. The subgrid blends into the main grid
 * over the 8 cells round the box. Subgrids that would overlap become one, of the higher factor.
 *
 * It needs sources and leapfrog, on tiles or the full grid, without initial fields, Bloch
 * boundaries or perfect conductors as shapes; else the start gives ::AWC_ERROR_UNSUPPORTED. Levels,
 * points and tiles in statistics and visits are those of the main grid. @onethread */
AWC_API awc_status awc_maxwell_add_subgrid(awc_maxwell *maxwell, double x0, double z0, double x1,
                                           double z1, int factor);

/** Puts an absorbing layer outside Ω on the given ::awc_side values. It is made thicker where it
 * would otherwise end between points of the coarsest level or be under 8 cells. @onethread */
AWC_API awc_status awc_maxwell_set_pml(awc_maxwell *maxwell, unsigned sides, double thickness);

/** Makes the given ::awc_side values perfect electric conductors. @onethread */
AWC_API awc_status awc_maxwell_set_conductor(awc_maxwell *maxwell, unsigned sides);

/** Makes the given ::awc_side values perfect magnetic conductors. A mirror plane of a device is
 * such a wall if Ey is even about it or Hy odd, and an electric conductor otherwise. The points
 * grid, and shapes that are perfect conductors, give ::AWC_ERROR_UNSUPPORTED at the start.
 * @onethread */
AWC_API awc_status awc_maxwell_set_magnetic_wall(awc_maxwell *maxwell, unsigned sides);

/** Makes ::AWC_SIDES_X, ::AWC_SIDES_Z or ::AWC_SIDES_ALL periodic. @onethread */
AWC_API awc_status awc_maxwell_set_periodic(awc_maxwell *maxwell, unsigned sides);

/** Copies the shapes and materials, or with NULL returns to vacuum. @onethread */
AWC_API awc_status awc_maxwell_set_geometry(awc_maxwell *maxwell, const awc_geometry *geometry);

/** Fixes the time step, or with 0 leaves it to the library.
 * A step above the CFL bound gives ::AWC_ERROR_ARGUMENT at the start. @onethread */
AWC_API awc_status awc_maxwell_set_time_step(awc_maxwell *maxwell, double time_step);

/** Gives one component at t = 0 by a callback, or with NULL as zero, the default.
 * It is called only while the simulation starts. @onethread */
AWC_API awc_status awc_maxwell_set_initial_field(awc_maxwell *maxwell, awc_component component,
                                                 awc_field_fn field, void *user);

/** Gives one component at t = 0 by a copy of `nx` × `nz` values that span Ω, edges included.
 * Point (i, k) is `values[i * stride_x + k * stride_z]`. The field is interpolated between them,
 * and is zero outside Ω. @onethread */
AWC_API awc_status awc_maxwell_set_initial_array(awc_maxwell *maxwell, awc_component component,
                                                 const double *values, int64_t nx, int64_t nz,
                                                 int64_t stride_x, int64_t stride_z);

/** Declares the initial fields zero outside a box, so that only the box is scanned.
 * Without one, a finest grid above 2^32 points gives ::AWC_ERROR_LIMIT. @onethread */
AWC_API awc_status awc_maxwell_set_initial_region(awc_maxwell *maxwell, double x0, double z0,
                                                  double x1, double z1);

/** Limits the memory for fields and materials on the grid, in bytes; the default is 16 GiB.
 * A step that would need more gives ::AWC_ERROR_LIMIT and is not taken. The simulation stays
 * readable, and goes on once the limit is raised. @onethread */
AWC_API awc_status awc_maxwell_set_memory_limit(awc_maxwell *maxwell, int64_t bytes);

/** Calls `progress`, unless it is NULL, after each step whose number is a multiple of `every`.
 * @onethread */
AWC_API awc_status awc_maxwell_set_progress(awc_maxwell *maxwell, awc_progress_fn progress,
                                            int64_t every, void *user);

/** Checks the description as a whole and builds the grid, if that has not happened yet.
 * After a failure the description can be mended.
 * @return ::AWC_ERROR_ARGUMENT for settings that contradict each other or a wavelength that the
 * grid cannot resolve, ::AWC_ERROR_UNSUPPORTED or ::AWC_ERROR_LIMIT. @onethread */
AWC_API awc_status awc_maxwell_start(awc_maxwell *maxwell);

/** Takes `count` steps. Those completed before a failure stay taken.
 * @return what awc_maxwell_start() does, ::AWC_CANCELLED, or ::AWC_ERROR_NUMERIC once the field is
 * no longer finite, or has gained energy with no source on. @onethread */
AWC_API awc_status awc_maxwell_step(awc_maxwell *maxwell, int64_t count);

/** Runs to `time`, which must not be past, and lands on it. Fails like awc_maxwell_step().
 * A fixed step (set by the caller, or needed by sources, monitors or the points grid) stays as it
 * is, and the last part of the way is taken on a copy of the fields when they are read.
 * @onethread */
AWC_API awc_status awc_maxwell_run_until(awc_maxwell *maxwell, double time);

/** Runs until the sources have ended and the energy on the whole grid is below `fraction` of its
 * peak, so it cannot stop while a pulse is under way. On tiles it also stops once the
 * out-of-plane field is everywhere below 1/16 of the threshold. In single precision a `fraction`
 * below 1e-10 counts as that, with a warning. Fails like awc_maxwell_step().
 * @return ::AWC_ERROR_LIMIT if `max_time` comes first; the results so far stay readable. A limit on
 * size or memory gives that status too; awc_maxwell_await_decay() tells them apart. @onethread */
AWC_API awc_status awc_maxwell_run_until_decayed(awc_maxwell *maxwell, double fraction,
                                                 double max_time);

/** Runs as awc_maxwell_run_until_decayed() does, but reaching `max_time` is no error: `decayed`
 * becomes 0 then, and 1 otherwise. Fails like awc_maxwell_step(). @onethread */
AWC_API awc_status awc_maxwell_await_decay(awc_maxwell *maxwell, double fraction, double max_time,
                                           int *decayed);

/** Writes all that has changed since the start: grid, fields, sources and monitors.
 * The library's own choices go with it, so that later releases can continue the run.
 * @return ::AWC_ERROR_IO if `writer` fails, or ::AWC_ERROR_NUMERIC, with nothing written, if the
 * field is no longer finite. @onethread */
AWC_API awc_status awc_maxwell_save(awc_maxwell *maxwell, awc_write_fn writer, void *user);

/** Starts a simulation from what awc_maxwell_save() wrote.
 * Describe it first as the saved one was, with the same waveform and permittivity callbacks. The
 * initial fields are not used, and the context, memory limit and progress callback may differ.
 * It goes on bit for bit on the same build and instruction set.
 * @return ::AWC_ERROR_STATE if it has started, ::AWC_ERROR_ARGUMENT if its description differs,
 * ::AWC_ERROR_FORMAT for damaged or newer data, ::AWC_ERROR_IO, or what awc_maxwell_start() does.
 * After a failure it has not started. @onethread */
AWC_API awc_status awc_maxwell_load(awc_maxwell *maxwell, awc_read_fn reader, void *user);

AWC_END_DECLS

#endif
