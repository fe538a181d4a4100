/* The paper's Gaussian pulse: setting it up, and its exact solution. */
#ifndef AWC_EXAMPLES_GAUSSIAN_H
#define AWC_EXAMPLES_GAUSSIAN_H

#include "exact.h"

#include <awc/maxwell.h>

/* A pulse exp(-r² / 2σ²) at rest in the middle of a square of vacuum. */
typedef struct pulse_settings {
    int grid;          /* an awc_grid */
    int polarization;  /* an awc_polarization */
    int integrator;    /* an awc_integrator; AUTO is leapfrog, except on tiles */
    int order;         /* N */
    int max_level;     /* J, for a spacing of L / 2^J */
    double resolution; /* points per unit length in place of J, or 0 */
    double threshold;  /* an absolute ζ, or 0: the paper's on points, the library's on tiles */
    double size;       /* L */
    double pml;        /* its thickness, 0 for a metal box, or below 0 for L/4 */
    double sigma;
    int threads; /* 0 for OpenMP's default */
} pulse_settings;

pulse_settings paper_pulse(void);

/* Describes the simulation. `settings` must last until it has started. */
awc_maxwell *create_pulse(pulse_settings *settings);

/* The same, for a simulation of the square that the caller has created. */
void describe_pulse(awc_maxwell *maxwell, pulse_settings *settings);

/* The finest points along a side of the square, edges included. */
int64_t pulse_side(const pulse_settings *settings);

/* Reads the out-of-plane field on `side`² points that span the square, as field[z][x]. */
void read_pulse(awc_maxwell *maxwell, int64_t side, double *field);

/* The exact field on the points of read_pulse(), to about 1e-10. */
void exact_pulse_grid(const pulse_settings *settings, double time, int64_t side, double *field);

/* The largest |a - b|, or NaN if there is one. */
double largest_difference(const double *a, const double *b, int64_t count);

#endif
