/* A device as the caller described it, with a straight lead drawn out of each port. */
#ifndef AWC_SPARAMS_DEVICE_H
#define AWC_SPARAMS_DEVICE_H

#include "awc/port.h"
#include "geometry/shape.h"

enum { AWC_MIRRORS = 4 };

typedef struct awc_lead {
    double centre[2], out[2]; /* the port, and the unit vector away from the device */
    double core[2];           /* the core's edges, as distances to the left looking inwards */
    int modes;
    int64_t image[AWC_MIRRORS]; /* the lead that each of the device's mirrors makes of it */
} awc_lead;

typedef struct awc_device {
    awc_context context;
    awc_geometry *geometry; /* with the leads */
    awc_box box;            /* round the ports and all finite sides of the caller's shapes */
    bool te, has_profile;
    unsigned mirrors; /* a bit for each; see symmetry.h */
    awc_lead *leads;
    int64_t lead_count;
    double *frequencies, band[2];
    int64_t frequency_count;
    int64_t missed_ends; /* of guides, with no port */
    double missed[2];    /* the first of them */
} awc_device;

/* `device` holds its context, and is otherwise zero. Free it also after a failure. */
awc_status awc_device_create(awc_device *device, const awc_geometry *geometry,
                             const awc_port *ports, int64_t port_count, const double *frequencies,
                             int64_t count);
void awc_device_free(awc_device *device);

int64_t awc_device_channels(const awc_device *device);

/* The point `along` outwards from the port, and `across` to the left looking inwards. */
static inline void awc_lead_point(const awc_lead *lead, double along, double across,
                                  double point[2]) {
    point[0] = lead->centre[0] + along * lead->out[0] + across * lead->out[1];
    point[1] = lead->centre[1] + along * lead->out[1] - across * lead->out[0];
}

/* The inverse of that, as along + i across. */
static inline double complex awc_lead_place(const awc_lead *lead, const double point[2]) {
    const double x = point[0] - lead->centre[0], z = point[1] - lead->centre[1];
    return x * lead->out[0] + z * lead->out[1] + I * (x * lead->out[1] - z * lead->out[0]);
}

#endif
