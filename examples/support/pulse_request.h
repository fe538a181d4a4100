/* The command line of the programs that make one run of the pulse. */
#ifndef AWC_EXAMPLES_PULSE_REQUEST_H
#define AWC_EXAMPLES_PULSE_REQUEST_H

#include "gaussian.h"

typedef struct pulse_request {
    pulse_settings pulse;
    double time;
    const char *field_path; /* or NULL */
} pulse_request;

/* `grid` is the default. */
pulse_request read_pulse_request(int argc, char **argv, const char *summary, awc_grid grid);

#endif
