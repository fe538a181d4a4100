/* The lines across the leads, on which modes are launched and measured. */
#ifndef AWC_SPARAMS_LINES_H
#define AWC_SPARAMS_LINES_H

#include "sparams/supermodes.h"

typedef struct awc_port_lines {
    const awc_device *device;
    double tails;             /* the share of a mode's power that a line may miss */
    double shortest;          /* wavelength in any material */
    double nearest, farthest; /* that a line will lie from its port */
    /* Found: */
    awc_port_line *lines; /* one for each lead */
    double reach;         /* of the widest tails past their core */
    double longest;       /* wavelength in the claddings */
} awc_port_lines;

/* Free them also after a failure. */
awc_status awc_port_lines_fit(awc_port_lines *all);
void awc_port_lines_free(awc_port_lines *all);

#endif
