/* Spectra without the ring-down.
 *
 * Once only resonances remain, every signal is a sum of the same damped oscillations, and the rest
 * of its transform is a geometric series for each. The poles come from witnesses, which are points
 * all over the domain. They see a cavity far better than a port does, and they also see a pulse
 * that is still on its way, as a field that no fit foretells. Each point of a monitor then needs
 * only its own amplitudes.
 *
 * Times are counted in steps here. */
#ifndef AWC_MAXWELL_MONITORS_RINGDOWN_H
#define AWC_MAXWELL_MONITORS_RINGDOWN_H

#include "analysis/poles.h"
#include "maxwell/monitors/monitors.h"

/* The widths of the sketches of the witnesses, and of one channel of a monitor. */
enum { AWC_WITNESS_SKETCH = 64, AWC_CHANNEL_SKETCH = 8 };

typedef struct awc_ringdown {
    int64_t span; /* the most rows of `history` that a fit may use */
    awc_history history;
    int64_t count; /* of witnesses */
    double (*positions)[2], *values;
    double area; /* that each stands for */

    int64_t next_fit;        /* the step at which it is due */
    int64_t completed_at;    /* the step at which the monitors' `completed` were made, or -1 */
    double error, tolerance; /* of those */
} awc_ringdown;

/* Poles, fitted to the steps from `from` to before `to`. Their time counts from `from`. */
typedef struct awc_fit {
    awc_poles poles;
    int64_t from, to;
} awc_fit;

/* witness.c */
/* Begins to keep histories, unless that is done. */
awc_status awc_ringdown_start(awc_maxwell *maxwell);
void awc_ringdown_stop(awc_maxwell *maxwell);
/* The time after which histories are kept. */
double awc_ringdown_onset(const awc_maxwell *maxwell);
/* Comes first after a step: drops the completed transforms, and samples the witnesses. */
awc_status awc_ringdown_record(awc_maxwell *maxwell);
/* Keeps a monitor's sample, which has a row for each channel, if that is due. */
void awc_ringdown_keep(awc_spectrum *spectrum, const double *const rows[2]);
awc_status awc_ringdown_archive(awc_maxwell *maxwell, awc_archive *archive);
/* Gives every monitor its `completed`, or none. */
awc_status awc_ringdown_make_room(awc_maxwell *maxwell);
void awc_ringdown_drop(awc_maxwell *maxwell);

/* tail.c */
/* A history's signals as sums of a fit's oscillations: a row of amplitudes for each. */
awc_status awc_fit_amplitudes(awc_algebra *algebra, const awc_fit *fit, const awc_history *history,
                              awc_matrix *amplitudes);
/* What a history holds from the step `from` on, less what the fit foretells. */
awc_status awc_fit_residual(awc_algebra *algebra, const awc_fit *fit, const awc_history *history,
                            awc_matrix amplitudes, int64_t from, awc_matrix *residual);

/* The part of a monitor's transforms that is still to come. */
typedef struct awc_tail {
    const awc_spectrum *spectrum;
    awc_matrix amplitudes;
    double complex next[AWC_MAX_RANK], factor[AWC_MAX_RANK]; /* at the next sample; per sample */
} awc_tail;

/* For the signals of `history`, which is the monitor's own or its sketch. */
awc_status awc_tail_prepare(awc_algebra *algebra, const awc_fit *fit, const awc_spectrum *spectrum,
                            const awc_history *history, awc_tail *tail);
/* Writes a row of real parts and one of imaginary parts, with the next sample's time as 0. */
void awc_tail_sum(awc_algebra *algebra, const awc_tail *tail, int64_t frequency, double *sums);
/* What refers that to the true time. */
double complex awc_tail_phase(const awc_spectrum *spectrum, int64_t frequency, int channel);
/* Sets every monitor's `completed`, or none. */
awc_status awc_complete_spectra(awc_algebra *algebra, awc_maxwell *maxwell, const awc_fit *fit);

/* estimate.c */
typedef struct awc_verdict {
    awc_fit fit;
    double error; /* infinite if nothing is known */
    bool final;   /* the grid holds nothing more to wait for */
} awc_verdict;

/* Seeks a fit within `tolerance`, and else the best one within `limit`. */
awc_status awc_judge_ringdown(awc_algebra *algebra, awc_maxwell *maxwell, double tolerance,
                              double limit, awc_verdict *verdict);

#endif
