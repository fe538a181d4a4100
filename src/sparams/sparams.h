/* The handle. The folder reads from device.h through lines.h, plan.h, run.h and sweep.h to solve.c.
 */
#ifndef AWC_SPARAMS_SPARAMS_H
#define AWC_SPARAMS_SPARAMS_H

#include "awc/sparams.h"
#include "maxwell/warnings.h"
#include "sparams/estimate.h"
#include "sparams/plan.h"

typedef struct awc_results {
    awc_estimate estimate;
    awc_warnings warnings;
    int grids;
    double tolerance, resolution, share, updates, seconds;
} awc_results;

struct awc_sparams {
    awc_device device;
    awc_limits limits;
    awc_sparams_progress_fn progress;
    void *user;
    bool solving;
    awc_results results;
};

/* Refuses NULL, and a call from one of the handle's callbacks. */
awc_status awc_sparams_check_idle(const awc_sparams *sparams);

/* Leaves only the warnings about the device as it was described. */
void awc_sparams_reset_warnings(awc_sparams *sparams);

void awc_sparams_drop_results(awc_sparams *sparams);

#endif
