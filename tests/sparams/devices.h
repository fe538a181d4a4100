/* Small devices of several kinds, drawn from a seed. Lengths are in micrometres. */
#ifndef AWC_TESTS_SPARAMS_DEVICES_H
#define AWC_TESTS_SPARAMS_DEVICES_H

#include "awc/sparams.h"
#include "core/status.h"
#include "support/testing.h"

#include <complex.h>

enum { WAVELENGTHS = 5, MOST_PORTS = 4, MOST_CHANNELS = 4 };
enum { MOST_ENTRIES = WAVELENGTHS * MOST_CHANNELS * MOST_CHANNELS };

typedef enum device_kind {
    STRAIGHT,
    CUT,
    BEND,
    SPLITTER,
    HOLES,
    CROSSING,
    TAPER,
    DISC,
    KINDS
} device_kind;

typedef struct device {
    awc_geometry *geometry;
    awc_polarization polarization;
    awc_port ports[MOST_PORTS];
    int port_count, modes[MOST_PORTS], channels;
    double frequencies[WAVELENGTHS];
} device;

/* Device `seed` is of the kind seed % KINDS, and TE and TM take turns. */
device draw_device(int seed);

/* With the device's polarization and modes. */
awc_sparams *describe(const awc_context *context, const device *of);

typedef struct answer {
    int channels, entries;
    double resolution;
    double complex s[MOST_ENTRIES];
    double power[MOST_ENTRIES], distance[MOST_ENTRIES]; /* the estimated errors */
} answer;

double figure(const awc_sparams *sparams, awc_sparams_statistic which);
answer answer_of(const awc_sparams *sparams);

/* Its message, or "". */
const char *warning_of(const awc_sparams *sparams, awc_warning wanted);

/* The tolerance must be met. */
answer solve_device(const device *of, double tolerance);

static inline double power_of(double complex amplitude) {
    return creal(amplitude * conj(amplitude));
}

#endif
