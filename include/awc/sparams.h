/** @file
 * The S-matrix of a device, to a tolerance and with an error estimate for each entry.
 *
 * Each port's guide is continued straight into the PML. Every mode of every port is launched in
 * turn, on ever finer grids, until the results have converged. A *channel* is one mode of one port.
 * Channels are numbered from 0, port by port, and within a port from the fundamental mode up. Ports
 * that lie close side by side are measured together, by the modes that their guides share.
 *
 * A mode's amplitude is that of Ey (TM) or Hy (TE) on the port's plane, scaled so that its squared
 * magnitude is the power. The profile is positive on the right of someone who looks into the
 * device, with x to the right and z upwards. Fields vary as exp(−iωt), so a length L of guide gives
 * exp(2πi f n_eff L).
 */
#ifndef AWC_SPARAMS_H
#define AWC_SPARAMS_H

#include "awc/port.h"
#include "awc/warning.h"

AWC_BEGIN_DECLS

/** A device with its ports and frequencies, and what is known of its S-matrix. */
typedef struct awc_sparams awc_sparams;

/** What can be read of the latest awc_sparams_solve(). Later versions may append values. */
typedef enum awc_sparams_statistic {
    AWC_SPARAMS_CHANNELS = 0,   /**< The rows of the matrix, and its columns. */
    AWC_SPARAMS_ERROR = 1,      /**< The largest estimated error of an |S|²; at first INFINITY. */
    AWC_SPARAMS_GRIDS = 2,      /**< How many grids are finished. */
    AWC_SPARAMS_RESOLUTION = 3, /**< Points per unit of the grid under way, or else the finest. */
    AWC_SPARAMS_PROGRESS = 4,   /**< About what share of the grid under way is done, from 0 to 1. */
    AWC_SPARAMS_UPDATES = 5,    /**< Point updates on the finished grids. */
    AWC_SPARAMS_SECONDS = 6     /**< Wall time so far. */
} awc_sparams_statistic;

/** Told of the progress; a result other than 0 cancels. It runs on the calling thread, after each
 * grid and up to ten times a second in between. It may read from the handle, but not change it. */
typedef int (*awc_sparams_progress_fn)(const awc_sparams *sparams, void *user);

/** Describes a device. The defaults are TM, and the fundamental mode of each port.
 * @param context     Where threads and memory come from, or NULL.
 * @param geometry    The device, which is copied. All its finite shapes are simulated.
 * @param ports       Where its guides end, at any angles. Nothing else may lie in a lead's way.
 *                    An end that has none raises ::AWC_WARNING_END_WITHOUT_PORT at once.
 * @param port_count  1 to 4096.
 * @param frequencies Values of 1/λ in any order, the highest at most three times the lowest.
 * @param count       1 to 2^20.
 * @param sparams     Receives the handle.
 * @return ::AWC_ERROR_ARGUMENT also for a port that is not on a guide. @onethread */
AWC_API awc_status awc_sparams_create(const awc_context *context, const awc_geometry *geometry,
                                      const awc_port *ports, int64_t port_count,
                                      const double *frequencies, int64_t count,
                                      awc_sparams **sparams);

/** Destroys the handle with its results. @onethread */
AWC_API void awc_sparams_destroy(awc_sparams *sparams);

/** Chooses TM or TE, and drops any results. @onethread */
AWC_API awc_status awc_sparams_set_polarization(awc_sparams *sparams,
                                                awc_polarization polarization);

/** Gives a port, or with −1 every port, its first `modes` modes as channels, from 1 to 64.
 * They must be guided at all the frequencies. It drops any results. @onethread */
AWC_API awc_status awc_sparams_set_modes(awc_sparams *sparams, int64_t port, int modes);

/** Limits the points per unit length. The default, 0, allows 100 to the shortest wavelength in the
 * materials. @onethread */
AWC_API awc_status awc_sparams_set_max_resolution(awc_sparams *sparams, double points_per_unit);

/** Limits the simulated time of each run, as ct. The default, 0, lets light cross the device 500
 * times. @onethread */
AWC_API awc_status awc_sparams_set_max_time(awc_sparams *sparams, double time);

/** Limits each run as awc_maxwell_set_memory_limit() does. Every thread may hold one run.
 * @onethread */
AWC_API awc_status awc_sparams_set_memory_limit(awc_sparams *sparams, int64_t bytes);

/** Calls `progress` while solving, unless it is NULL. @onethread */
AWC_API awc_status awc_sparams_set_progress(awc_sparams *sparams, awc_sparams_progress_fn progress,
                                            void *user);

/** Refines until the estimated error of every |S|² is at most `tolerance`, from 1e-6 to 0.5.
 *
 * It starts afresh, and chooses the domain, the grids and the precision. Channels run side by side
 * on the threads, whose number changes no bit. With an allocator or a permittivity callback, which
 * stay on the calling thread, the threads share one run at a time instead. There are no
 * checkpoints.
 *
 * Reaching a limit on resolution, time or memory is no failure once one grid is finished: the best
 * results so far are kept with their estimates, and ::AWC_WARNING_TOLERANCE_MISSED names the limit.
 * After a failure too, the results of the finished grids stay readable, with that warning.
 * @return ::AWC_ERROR_ARGUMENT for a mode that is not guided, ::AWC_ERROR_LIMIT if a limit allows
 * no grid at all, ::AWC_CANCELLED, or what awc_maxwell_step() does. @onethread */
AWC_API awc_status awc_sparams_solve(awc_sparams *sparams, double tolerance);

/** Writes the matrices, one for each frequency.
 * With n channels, the wave out of channel i for one into channel j at frequency number k is entry
 * `(k * n + i) * n + j`. `s` takes each as a pair of real and imaginary parts. The materials are
 * reciprocal, so the two measurements of S_ij and S_ji are averaged.
 * @return ::AWC_ERROR_STATE if no grid is finished. @anythread */
AWC_API awc_status awc_sparams_get_matrix(const awc_sparams *sparams, double *s);

/** Writes the same matrices with the signs that let circuit simulators join them, and is the one to
 * pass to awc_io_write_touchstone(). Amplitudes are those of E in both polarizations, and two ports
 * that face each other agree on the sign of every mode. So parts join as they lie in the layout;
 * docs/sparams.md has the rule for parts that are turned.
 * @return ::AWC_ERROR_STATE if no grid is finished. @anythread */
AWC_API awc_status awc_sparams_get_circuit_matrix(const awc_sparams *sparams, double *s);

/** Writes the estimated error of each entry, in the order of awc_sparams_get_matrix().
 * `power` is that of |S|², which the tolerance bounds. `distance` is that of S in the complex
 * plane, which includes the phase and can be much larger. Either may be NULL. It takes three grids
 * to see convergence, so until then the errors are INFINITY.
 * @return ::AWC_ERROR_STATE if no grid is finished. @anythread */
AWC_API awc_status awc_sparams_get_errors(const awc_sparams *sparams, double *power,
                                          double *distance);

/** Reads one statistic. @anythread */
AWC_API awc_status awc_sparams_get_statistic(const awc_sparams *sparams,
                                             awc_sparams_statistic statistic, double *value);

/** Counts the warnings: the handle's own, and those of the runs on the finest grid. Those about the
 * band, threshold, decay and precision are left out, since the estimate covers them. @anythread */
AWC_API awc_status awc_sparams_count_warnings(const awc_sparams *sparams, int64_t *count);

/** Reads a warning as awc_maxwell_get_warning() does. `message` lasts until the handle is next
 * changed, solved or destroyed. @anythread */
AWC_API awc_status awc_sparams_get_warning(const awc_sparams *sparams, int64_t index,
                                           awc_warning *code, const char **message);

/** Creates the run that launches one channel, to look at the set-up or the fields.
 * It has the leads and the pulse, on the finest grid so far, or on a modest one before any. It has
 * no monitors and has not started. The caller destroys it, and it may outlive `sparams`.
 * @anythread */
AWC_API awc_status awc_sparams_create_simulation(const awc_sparams *sparams, int64_t channel,
                                                 awc_maxwell **maxwell);

AWC_END_DECLS

#endif
