/* Sources: each becomes one drive for every field, refreshed before each sweep. */
#ifndef AWC_MAXWELL_SOURCES_SOURCES_H
#define AWC_MAXWELL_SOURCES_SOURCES_H

#include "maxwell/simulation.h"

#include "maxwell/sources/broadband.h"
#include "wavelet/filters.h"
#include <complex.h>

/* These numbers enter the checkpoint's hash. */
typedef enum awc_source_kind {
    AWC_SOURCE_POINT,
    AWC_SOURCE_LINE,
    AWC_SOURCE_MODE,
    AWC_SOURCE_PLANE_WAVE,
    AWC_SOURCE_PROFILE,
    AWC_SOURCE_BEAM
} awc_source_kind;
typedef enum awc_waveform_shape {
    AWC_WAVEFORM_UNSET,
    AWC_WAVEFORM_GAUSSIAN,
    AWC_WAVEFORM_CONTINUOUS,
    AWC_WAVEFORM_CALLBACK
} awc_waveform_shape;

typedef struct awc_waveform {
    awc_waveform_shape shape;
    double frequency;
    double duration; /* of the pulse, the ramp or the callback */
    double amplitude, phase;
    awc_waveform_fn function;
    void *user;
    int terms; /* of a polynomial that shapes a Gaussian's spectrum, or 0 */
    double shaping[AWC_MAX_PROFILES];
    double omega; /* of the carrier, as stepped; set by the start */
} awc_waveform;

struct awc_source {
    awc_source *next;
    awc_maxwell *owner;
    awc_source_kind kind;
    awc_component component;
    awc_span span;
    int mode;
    double detuning; /* of the frequency of a mode's profile from the waveform's */
    double angle;
    double focus[2], waist;        /* of a beam */
    const double complex *profile; /* in the source's own allocation */
    int64_t samples[2];
    double largest; /* of their parts */
    awc_waveform waveform;

    /* Set by the start. */
    bool in_format_1; /* a plane wave began in a checkpoint of format 1, which has no strips */
    double end;
    awc_drive *drives;                /* [field or imaginary part], in the model's array */
    double *weights[AWC_FIELD_PARTS]; /* a current's drive is these times the waveform */
    struct awc_plane_wave *wave;
    struct awc_sheet *sheet;         /* in place of that, in a Bloch cell */
    struct awc_synthesis *synthesis; /* in place of the weights or the wave */
};

static inline int awc_source_drives(const awc_source *source) {
    return AWC_FIELDS * awc_model_parts(&source->owner->model);
}

/* waveform.c */
/* The waveform, with an imaginary part if it has a carrier and drives complex fields. */
double complex awc_source_signal(const awc_source *source, double time);
/* The same with that imaginary part, whatever the fields are. */
double complex awc_waveform_analytic(const awc_waveform *waveform, double time);
double awc_waveform_at(const awc_waveform *waveform, double time);
double awc_waveform_end(const awc_waveform *waveform);
double awc_gaussian_width(const awc_waveform *waveform);
/* The angular frequency above which it holds next to nothing; infinite if that is not known. */
double awc_waveform_band(const awc_waveform *waveform);
/* Its spectrum over that at its carrier; 1 if that is not known. */
double awc_waveform_share(const awc_waveform *waveform, double frequency);

/* source.c */
/* `profile` has the samples that `described` counts, if any. */
awc_status awc_source_add(awc_maxwell *maxwell, awc_source described, const double *profile,
                          awc_source **source);
double awc_sources_top_frequency(const awc_maxwell *maxwell);
awc_status awc_sources_start(awc_maxwell *maxwell);
void awc_sources_stop(awc_maxwell *maxwell);
void awc_sources_destroy(awc_maxwell *maxwell);
/* When the last one ends. */
double awc_sources_end(const awc_maxwell *maxwell);
/* Makes the drives of those that have ended inactive. */
void awc_sources_retire(awc_maxwell *maxwell);
/* Prepares the drives for a sweep. */
void awc_sources_drive(awc_maxwell *maxwell, awc_group group, double length, double time);
/* Copies their state aside, and back. A failure leaves nothing held. */
awc_status awc_sources_hold(awc_maxwell *maxwell);
void awc_sources_restore(awc_maxwell *maxwell);
/* What they need to know before they start, and their state. */
void awc_sources_archive_choices(awc_maxwell *maxwell, awc_archive *archive);
void awc_sources_archive(awc_maxwell *maxwell, awc_archive *archive);

/* current.c: points, lines and modes */
awc_status awc_current_start(awc_source *source);
/* The grid points that share a unit current, some of them more than once. */
enum { AWC_MAX_SHARES = 16 * AWC_MAX_ORDER * AWC_MAX_ORDER };
typedef struct awc_spread {
    int count;
    int64_t index[AWC_MAX_SHARES][2];
    double complex weights[AWC_MAX_SHARES];
} awc_spread;
awc_status awc_current_spread(const awc_model *model, int field, const double position[2],
                              awc_spread *shares);
/* Drives a field with `strength` exp(2 pi i k . r) per unit length, on the line along a Bloch axis
 * whose other coordinate is `at`. */
awc_status awc_current_fill_period(awc_source *source, int field, int along, double at,
                                   double strength);

/* plane_wave.c */
awc_status awc_plane_wave_start(awc_source *source);
void awc_plane_wave_stop(awc_source *source);
void awc_plane_wave_drive(awc_source *source, awc_group group, double length, double time);
/* Whether its layers or sides still carry a wave. It must be asked at every step. */
bool awc_plane_wave_rings(awc_source *source);
/* Restoring follows also a hold that failed. */
awc_status awc_plane_wave_hold(awc_source *source);
void awc_plane_wave_restore(awc_source *source);
void awc_plane_wave_archive(awc_source *source, awc_archive *archive);

#endif
