/* A design in a simulation. */
#ifndef AWC_ADJOINT_REGION_H
#define AWC_ADJOINT_REGION_H

#include "adjoint/design.h"
#include "awc/adjoint.h"
#include "maxwell/monitors/monitors.h"

/* One allocation, which the first of its monitors owns. */
struct awc_gradient {
    awc_design design;
    awc_design_zone zone;
    awc_spectrum *monitors[2]; /* of Ey, or of Ex and Ez, on the zone */
    double *values;
    bool found;
};

/* The first design whose monitors are `from` or come later, or NULL. */
static inline awc_gradient *awc_first_design(const awc_spectrum *from) {
    while (from && !from->gradient)
        from = from->next;
    return from ? from->gradient : NULL;
}

static inline awc_gradient *awc_next_design(const awc_gradient *gradient) {
    return awc_first_design(gradient->monitors[0]->next);
}

/* The number of a frequency among a monitor's, or -1. */
int64_t awc_find_frequency(const awc_spectrum *spectrum, double frequency);

/* Adds the monitors of E on a zone, or none after a failure. In TM the second has one point. */
awc_status awc_add_zone_monitors(awc_maxwell *maxwell, const awc_span *box, awc_design_zone *zone,
                                 const double *frequencies, int64_t count,
                                 awc_spectrum *monitors[2]);

/* Fails, naming `what`, if a line runs through a design. */
awc_status awc_check_clear_of_designs(const awc_maxwell *maxwell, const char *what,
                                      const awc_span *line);

/* Fails if a started simulation has something that the adjoint run does not account for. */
awc_status awc_check_differentiable(const awc_maxwell *maxwell);

#endif
