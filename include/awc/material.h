/** @file
 * Materials that can be stepped in time, from measured indices, by name, or from a wafer's stack.
 *
 * Each is a fit over a band of frequencies, 1/λ, with at most 12 Drude and Lorentz terms. Their
 * strengths are positive and the instantaneous ε is at least 1, so it is passive at every
 * frequency. Outside the band it says nothing about the real material. Lossless data give a
 * lossless fit.
 *
 * A `tolerance` bounds the root mean square of the error in n + ik, and as few terms are used as
 * will meet it. With 0 the fit aims at the data's own scatter, or 1e-5 plus 0.1 % of k if that is
 * more, and stops short where further terms no longer help: see awc_material_fit_get_errors().
 * ::AWC_ERROR_NUMERIC means that a tolerance was missed, or with 0 that the error is above both 10
 * % of the index and three times the scatter.
 *
 * A fit that succeeds may still differ from the data in a way that matters, above all in a faint
 * loss. A simulation sees only its terms, so read awc_material_fit_count_warnings() after each fit.
 */
#ifndef AWC_MATERIAL_H
#define AWC_MATERIAL_H

#include "awc/core.h"
#include "awc/geometry.h"
#include "awc/warning.h"

AWC_BEGIN_DECLS

/** A material with its terms, and how far it is from the data. */
typedef struct awc_material_fit awc_material_fit;

/** Fits the indices n + ik at `count` ≥ 1 different frequencies, in any order.
 * Both are at least 0, and `k` may be NULL for no loss. A k that is NaN is unknown: it is taken
 * from a neighbour, or as 0 if all are, with a warning. @anythread */
AWC_API awc_status awc_material_fit_create(const awc_context *context, const double *frequencies,
                                           const double *n, const double *k, int64_t count,
                                           double tolerance, awc_material_fit **fit);

/** Fits a built-in material from the frequency `low` to `high`, which may be equal.
 * `name` is "Si", "SiO2", "Si3N4", "Au", "Ag" or "Al", or its English name, in either case.
 * `unit` is your unit of length in metres, such as 1e-6. docs/material-data.md has the sources.
 * @return ::AWC_ERROR_ARGUMENT, with the range, for a band that the data do not cover. @anythread
 */
AWC_API awc_status awc_material_fit_create_builtin(const awc_context *context, const char *name,
                                                   double unit, double low, double high,
                                                   double tolerance, awc_material_fit **fit);

/** Fits the effective index of a wafer's stack, which stands for it in a 2D view from above.
 *
 * @param context      Where memory comes from, or NULL.
 * @param materials    `count` ≥ 3 layers from the bottom up; the first and last go on for ever.
 * Each has ε′ > 0. Loss is counted to first order, so ε″ is at most ε′ / 10.
 * @param thicknesses  Those of the `count` − 2 layers between.
 * @param count        At most 1024.
 * @param polarization That of the 2D simulation, and also the usual name of the slab's mode:
 *                     ::AWC_TE has E in the wafer's plane, and ::AWC_TM has H in it.
 * @param mode         0 for the fundamental mode.
 * @param low,high     The band, as 1/λ. If they are equal, a lossless stack gives a constant.
 * @param tolerance    See above.
 * @param fit          Receives the result.
 * @return ::AWC_ERROR_ARGUMENT if the mode is not guided in all of the band. @anythread */
AWC_API awc_status awc_material_fit_create_slab(const awc_context *context,
                                                const awc_material *materials,
                                                const double *thicknesses, int64_t count,
                                                awc_polarization polarization, int mode, double low,
                                                double high, double tolerance,
                                                awc_material_fit **fit);

/** Destroys a fit. Geometries that were given its material keep their copy. @onethread */
AWC_API void awc_material_fit_destroy(awc_material_fit *fit);

/** The material, whose terms are lent for as long as the fit lives.
 * For NULL it is one that every geometry refuses. @anythread */
AWC_API awc_material awc_material_fit_get_material(const awc_material_fit *fit);

/** The fitted n + ik at a frequency above 0. `k` may be NULL.
 * @return ::AWC_ERROR_NUMERIC at the very frequency of an undamped term. @anythread */
AWC_API awc_status awc_material_fit_get_index(const awc_material_fit *fit, double frequency,
                                              double *n, double *k);

/** The root mean square and the largest of the errors in n + ik over the data, and the scatter of
 * the data about a smooth curve, which is 0 for fewer than 5. Any may be NULL. @anythread */
AWC_API awc_status awc_material_fit_get_errors(const awc_material_fit *fit, double *rms,
                                               double *largest, double *scatter);

/** Counts the fit's warnings: ::AWC_WARNING_FIT_ERROR, ::AWC_WARNING_FIT_LOSS and
 * ::AWC_WARNING_LOSS_UNKNOWN. @anythread */
AWC_API awc_status awc_material_fit_count_warnings(const awc_material_fit *fit, int64_t *count);

/** Reads warning `index`, from 0 to below their count. `message` lasts as long as the fit. Either
 * output may be NULL. @anythread */
AWC_API awc_status awc_material_fit_get_warning(const awc_material_fit *fit, int64_t index,
                                                awc_warning *code, const char **message);

AWC_END_DECLS

#endif
