/* Monitors sample at fixed positions by interpolation, so the grid may change beneath them. */
#ifndef AWC_MAXWELL_MONITORS_MONITORS_H
#define AWC_MAXWELL_MONITORS_MONITORS_H

#include "maxwell/monitors/history.h"
#include "maxwell/taps.h"

struct awc_probe {
    awc_probe *next;
    awc_maxwell *owner;
    awc_component component;
    double point[2];

    /* Set by the start. */
    double position[2];
    awc_taps taps;
    double *samples;
    int64_t count, capacity;
};

/* These numbers enter the checkpoint's hash. */
typedef enum awc_spectrum_kind {
    AWC_SPECTRUM_GRID,
    AWC_SPECTRUM_LINE,
    AWC_SPECTRUM_BOX
} awc_spectrum_kind;

enum { AWC_MAX_BATCH = 32 }; /* a power of two */

/* Running transforms of one channel, the component, on a grid of points; or of two, u and the
 * part of -p along the normal, on evenly spaced points of one or four lines. */
typedef struct awc_spectrum {
    struct awc_spectrum *next;
    awc_maxwell *owner;
    awc_spectrum_kind kind;
    awc_component component;
    awc_span span;
    int64_t count[2];
    int64_t frequency_count;
    double *frequencies;
    bool at_source; /* it reads its point as a source there drives it */
    /* Each design has two monitors, which the start spreads over its zone. See src/adjoint. */
    awc_design_zone *zone;
    struct awc_gradient *gradient; /* which the first of them owns */

    /* Set by the start. */
    int64_t transforms;    /* `frequency_count`, or twice that; see review_tolerance.c */
    int64_t every;         /* steps between samples */
    int64_t points, width; /* of a row, which is padded for the kernel */
    int channels, line_count;
    int parts; /* 2 if the fields are complex */
    struct {
        awc_span span;
        int64_t first, count;
    } lines[4];
    double (*positions)[2];
    awc_taps taps;
    double *omegas;
    double (*turns)[2]; /* exp(i omega t) from one sample to the next */
    double *sums;       /* [frequency][channel][real, imaginary][width] */
    double *samples;    /* [channel][batch][part][width], and a row to work in */
    int batch, waiting; /* rows, and those not yet in the sums */
    int64_t latest;     /* the number of the latest sample */

    /* See ringdown.h. */
    awc_history history, sketch; /* rows of [part][channel][point]; the sketch has one part */
    double *completed;           /* `sums` with their tails, until the next step; or NULL */

    double _Complex *derivatives; /* as in transpose.h, or NULL */
} awc_spectrum;

struct awc_fourier {
    awc_spectrum spectrum;
};

struct awc_flux {
    awc_spectrum spectrum;
};

static inline int64_t awc_spectrum_rows(const awc_spectrum *spectrum) {
    return spectrum->transforms * spectrum->channels * 2;
}

/* The real parts of one transform, completed if it is; the imaginary ones follow, `width` later.
 * Flush first. */
static inline double *awc_spectrum_sums(const awc_spectrum *spectrum, int64_t frequency,
                                        int channel) {
    return (spectrum->completed ? spectrum->completed : spectrum->sums) +
           (frequency * spectrum->channels + channel) * 2 * spectrum->width;
}

/* Leapfrog has p between the steps, so its first sample comes with the first step. */
static inline bool awc_probe_is_staggered(const awc_probe *probe) {
    return !probe->owner->model.fourth && awc_component_field(probe->component) != AWC_U;
}

/* probe.c */
awc_status awc_probes_start(awc_maxwell *maxwell);
/* Records the present step, unless that is done, and makes room for the next. */
awc_status awc_probes_record(awc_maxwell *maxwell);
awc_status awc_probes_archive(awc_maxwell *maxwell, awc_archive *archive);
void awc_probes_stop(awc_maxwell *maxwell);
void awc_probes_destroy(awc_maxwell *maxwell);

static inline int awc_spectrum_count_lines(const awc_spectrum *spectrum) {
    return spectrum->kind == AWC_SPECTRUM_BOX ? 4 : spectrum->kind == AWC_SPECTRUM_LINE;
}

/* spectrum.c */
/* A box's lines run anticlockwise, so that they face outwards. */
awc_span awc_spectrum_line(const awc_span *span, awc_spectrum_kind kind, int n);
awc_status awc_spectra_start(awc_maxwell *maxwell);
void awc_spectra_archive(awc_maxwell *maxwell, awc_archive *archive);
void awc_spectra_stop(awc_maxwell *maxwell);
void awc_spectra_destroy(awc_maxwell *maxwell);

/* transform.c */
/* Samples the present step for the transforms that are due. */
awc_status awc_spectra_record(awc_maxwell *maxwell);
/* Brings the sums up to date, which does not change what they will be later. */
void awc_spectrum_flush(awc_spectrum *spectrum);
/* Whether a channel is sampled half a step early, as leapfrog's p is. */
bool awc_is_staggered(const awc_spectrum *spectrum, int channel);

#endif
