/* The devices of the benchmark suite. Lengths are in µm. meep_devices.py draws the same ones. */
#ifndef AWC_BENCH_DEVICES_H
#define AWC_BENCH_DEVICES_H

#include <awc/awc.h>

#include <stdbool.h>

enum { MAX_LINES = 6, MAX_FREQUENCIES = 2001 };

/* The source and monitors of one run. */
typedef struct setup {
    awc_maxwell *maxwell;
    awc_source *source;
    awc_probe *probe;
    awc_fourier *fourier;
    awc_flux *lines[MAX_LINES];
    double frequencies[MAX_FREQUENCIES];
    int frequency_count, line_count;
    bool halved; /* The cell ends at the device's middle plane. */
} setup;

/* A further mirror plane through the middle of the domain, and Hy's parity about it. */
typedef enum middle { NO_MIRROR, EVEN_IN_Z, ODD_IN_X } middle;

typedef struct device {
    awc_polarization polarization;
    double domain[4], pml;
    unsigned periodic, mirrors; /* Hy is even about a mirror, which a conductor then stands for. */
    double frequency, bandwidth, time;
    void (*draw)(awc_geometry *geometry);
    void (*instrument)(setup *s);  /* Adds the source and the monitors. */
    void (*print)(const setup *s); /* Prints a line "value=…" for each result. */
    const double *feature;         /* The box of its small feature, or NULL. */
    middle middle;
} device;

#define DEVICE_NAMES                                                                               \
    "coupler|splitter|metagrating|holes|dispersive_ring|gold_wire|cut_guide|microring|"            \
    "long_coupler"

/* In the order of DEVICE_NAMES. */
extern const device devices[];

/* The splitter, with its guides ending at these two values of x. */
void draw_splitter_between(awc_geometry *geometry, double from, double to);

#endif
