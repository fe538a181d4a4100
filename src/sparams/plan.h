/* What a tolerance asks of the runs: the lines across the leads, the pulse, and each grid. */
#ifndef AWC_SPARAMS_PLAN_H
#define AWC_SPARAMS_PLAN_H

#include "awc/maxwell.h"
#include "sparams/lines.h"

/* What single precision may cost an amplitude. */
#define AWC_SINGLE_ERROR 1e-5

typedef struct awc_limits {
    double resolution, time; /* 0 for the defaults */
    int64_t bytes;
} awc_limits;

typedef struct awc_channel {
    int64_t lead;
    int mode;
    const awc_port_line *line;
    int64_t row;                /* among that line's channels */
    int64_t image[AWC_MIRRORS]; /* the channel that each mirror makes of it, or -1 */
    int64_t run;                /* that launches it, or its image in `mirror` */
    int mirror;
} awc_channel;

typedef struct awc_plan {
    const awc_device *device;
    double tolerance;
    awc_limits limits; /* with the defaults resolved */
    awc_port_lines across;
    awc_channel *channels;
    int64_t channel_count;
    int64_t *launched, run_count; /* the channel of each run */
    double shortest;              /* wavelength in any material */
    double margin;                /* between the device and the PML, on the first grid */
    double frequency, bandwidth;
    int profiles;    /* that a source interpolates between */
    double crossing; /* about how long the pulse takes to pass through */
    double first_resolution;
} awc_plan;

typedef struct awc_grid_plan {
    double resolution, pml[4]; /* in the order of awc_side */
    awc_box domain;
    double monitor, source; /* the lines' distances from their ports */
    awc_grid grid;
    double threshold;
    bool single;
} awc_grid_plan;

/* Free it also after a failure. */
awc_status awc_plan_create(const awc_device *device, double tolerance, awc_limits limits,
                           awc_plan *plan);
void awc_plan_free(awc_plan *plan);

/* The resolution of grid number `level`, from 0. */
double awc_plan_resolution(const awc_plan *plan, int level);

awc_grid_plan awc_plan_grid(const awc_plan *plan, double resolution);

/* The line across a channel's lead at `distance` from the port, facing the device. */
void awc_channel_line(const awc_channel *channel, double distance, double line[2][2]);

#endif
