/* The host: the transparent medium that a plane wave or a beam starts in. If it is dispersive, a
 * source that is built for the carrier's index is set right at the other frequencies by a filter on
 * its waveform. */
#ifndef AWC_MAXWELL_SOURCES_HOST_H
#define AWC_MAXWELL_SOURCES_HOST_H

#include "maxwell/sources/sources.h"

/* With the poles as the grid steps them. */
typedef struct awc_host {
    double instant;
    int count;
    struct awc_host_pole {
        awc_pole pole;
        double strength;
    } poles[AWC_MAX_POLES];
} awc_host;

/* Fails, naming `what`, unless the material at a point lets the source's carrier through. */
awc_status awc_host_find(const awc_source *source, const char *what, const double point[2],
                         awc_host *host);

double complex awc_host_permittivity(const awc_host *host, double omega);

/* The real part of the index; 0 where no wave travels, or none that the grid carries. */
double awc_host_index(const awc_model *model, const awc_host *host, double omega);

/* The lowest and highest angular frequency at which a source is to be right. */
void awc_source_band(const awc_source *source, double band[2]);

enum { AWC_FILTER_REACH = 4 };

/* The sum of taps[n] w(t + (n - AWC_FILTER_REACH) interval). An interval of 0 changes nothing. */
typedef struct awc_equalizer {
    double interval, taps[2 * AWC_FILTER_REACH + 1];
} awc_equalizer;

/* The factor on a spectrum at an angular frequency; not finite where there is none. */
typedef double complex (*awc_response_fn)(double omega, const void *data);

/* Matches a response across the source's band, and warns if that leaves too much. */
void awc_equalizer_fit(const awc_source *source, awc_response_fn response, const void *data,
                       awc_equalizer *equalizer);

/* awc_source_signal(), filtered. */
double complex awc_equalized_signal(const awc_source *source, const awc_equalizer *equalizer,
                                    double time);

#endif
