/* Sources that are known frequency by frequency. Their drives are sums of *harmonics*,
 *
 *     f(point, t) = sum over m of c(point, m) signal(m, t),
 *
 * whose real part drives real fields. A pulse is its Fourier series, over a period that outlasts
 * all delays and echoes. Otherwise the one harmonic is the waveform with its complex carrier. The
 * drives depend on the time alone, so there is no state to hold or to save. */
#ifndef AWC_MAXWELL_SOURCES_SYNTHESIS_H
#define AWC_MAXWELL_SOURCES_SYNTHESIS_H

#include "maxwell/sources/sources.h"

enum { AWC_MAX_PANELS = 8 };

/* Points of one field, in rows, on which c is across[m][row] along[m][column]. */
typedef struct awc_panel {
    int field;
    int64_t rows, columns;
    int64_t (*index)[2];    /* [row][column] */
    int64_t *slots;         /* where each point is in the drive */
    double complex *across; /* [m][row] */
    double *along;          /* [m][real, imaginary][column], and a row to work in */
} awc_panel;

typedef struct awc_synthesis {
    int64_t count;         /* of harmonics */
    double first, spacing; /* their angular frequencies, as stepped; 0 apart without a series */
    double complex *coefficients, *signals; /* [m] */
    /* If not NULL, this gives the signals instead. */
    void (*set_signals)(const awc_source *source, double time);
    const void *signal_data;
    int panel_count;
    awc_panel panels[AWC_MAX_PANELS];
} awc_synthesis;

/* Adds a source's panels for the harmonics in source->synthesis. */
typedef awc_status (*awc_panels_fn)(awc_source *source, const void *data);

/* With the given harmonics. It replaces whatever an earlier trial has made. */
awc_status awc_synthesis_build(awc_source *source, awc_synthesis harmonics,
                               awc_panels_fn add_panels, const void *data);
/* With a single harmonic. */
awc_status awc_synthesis_start(awc_source *source, awc_panels_fn add_panels, const void *data);
/* Right at every frequency of a pulse. `delay` is the longest before the wave reaches a point, and
 * `what` names the source. */
awc_status awc_synthesis_start_series(awc_source *source, const char *what, double delay,
                                      awc_panels_fn add_panels, const void *data);
void awc_synthesis_stop(awc_source *source);
void awc_synthesis_drive(awc_source *source, awc_group group, double time);
/* Roughly the field that a waveform of 1 makes. */
double awc_synthesis_unit_field(const awc_source *source);

/* The angular frequency at which continuous time answers as the integrator does to harmonic m. */
double awc_harmonic_omega(const awc_source *source, int64_t m);

/* The caller fills `index`, `across` and `along`. */
awc_status awc_synthesis_add_panel(awc_source *source, int field, int64_t rows, int64_t columns,
                                   awc_panel **panel);

static inline void awc_panel_add(awc_panel *panel, int64_t m, int64_t column,
                                 double complex value) {
    panel->along[2 * m * panel->columns + column] += creal(value);
    panel->along[(2 * m + 1) * panel->columns + column] += cimag(value);
}

/* Adds a panel of point currents at positions in finest cells, with `scale` strengths[m][point]. */
awc_status awc_synthesis_add_currents(awc_source *source, int field, int64_t count,
                                      const double (*positions)[2], double scale,
                                      const double complex *strengths);

/* profile.c, beam.c */
awc_status awc_profile_start(awc_source *source);
awc_status awc_beam_start(awc_source *source);

#endif
