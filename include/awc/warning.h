/** @file
 * Warnings: reasons to doubt the results of a simulation whose calls all succeeded.
 *
 * They arise as it starts, as it runs and as results are read, so look at them last. A simulation
 * holds at most one of each code, and keeps them in its checkpoints. They never change a run.
 */
#ifndef AWC_WARNING_H
#define AWC_WARNING_H

#include "awc/maxwell.h"

AWC_BEGIN_DECLS

/** The cause of a warning. Later versions may append values. */
typedef enum awc_warning {
    AWC_WARNING_BAND_UNRESOLVED = 0,     /**< A source's short waves span too few points. */
    AWC_WARNING_FEATURE_UNRESOLVED = 1,  /**< A shape is too fine for the spacing. */
    AWC_WARNING_NOT_DECAYED = 2,         /**< A spectrum was read before the field had decayed. */
    AWC_WARNING_THRESHOLD_FLOOR = 3,     /**< A result is as weak as what the threshold drops. */
    AWC_WARNING_LEVEL_CAP = 4,           /**< A level region is too coarse for a wave in it. */
    AWC_WARNING_MONITOR_NEAR_SOURCE = 5, /**< A monitor reads points that a source drives. */
    AWC_WARNING_THIN_PML = 6,            /**< A PML is thin beside the longest wavelength. */
    AWC_WARNING_MODE_TRUNCATED = 7,      /**< A line ends where its mode's tail is still strong. */
    AWC_WARNING_MODE_BELOW_CUTOFF = 8,   /**< A mode is not guided at some of the frequencies. */
    AWC_WARNING_MATERIAL_GAIN = 9,   /**< A material's negative term amplifies some frequencies. */
    AWC_WARNING_OLD_CHECKPOINT = 10, /**< A run keeps a fault of the release that began it. */
    AWC_WARNING_SKIN_DEPTH = 11,     /**< A skin depth is neither resolved nor negligible. */
    AWC_WARNING_TOLERANCE_MISSED = 12, /**< A result may lie outside the caller's tolerance. */
    AWC_WARNING_FAR_FIELD = 13,   /**< A far field lacks something beyond or beside its monitor. */
    AWC_WARNING_SHORT_PULSE = 14, /**< A pulse is too short for its beam, profile or layers. */
    AWC_WARNING_PRECISION_FLOOR = 15,  /**< A result is as weak as single precision's rounding. */
    AWC_WARNING_ADJOINT_CUT = 16,      /**< An adjoint run ended before its field had decayed. */
    AWC_WARNING_FIT_ERROR = 17,        /**< A material's fit is far from the index of its data. */
    AWC_WARNING_FIT_LOSS = 18,         /**< A material's fit does not have the loss of its data. */
    AWC_WARNING_LOSS_UNKNOWN = 19,     /**< A material's data lack k in the band of its fit. */
    AWC_WARNING_END_WITHOUT_PORT = 20, /**< A guide of an S-matrix's device ends in no port. */
    AWC_WARNING_NEAR_SURFACE = 21 /**< A point source or monitor is too few cells from a surface. */
} awc_warning;

/** Counts the warnings so far. It does not start the simulation. @onethread */
AWC_API awc_status awc_maxwell_count_warnings(const awc_maxwell *maxwell, int64_t *count);

/** Reads warning `index`, from 0 to below their count; they are in the order of their codes.
 * `message` gives the cause and the remedy in words that may change between releases. It belongs to
 * the simulation, and lasts until that is next stepped, read for a result, or destroyed. Either
 * output may be NULL. @onethread */
AWC_API awc_status awc_maxwell_get_warning(const awc_maxwell *maxwell, int64_t index,
                                           awc_warning *code, const char **message);

AWC_END_DECLS

#endif
