/* A channel that is the mirror image of another needs no run of its own.
 * Mirror m reverses x if its bit 0 is set and z if bit 1 is, so 0 is none and 3 a half turn. */
#ifndef AWC_SPARAMS_SYMMETRY_H
#define AWC_SPARAMS_SYMMETRY_H

#include "sparams/device.h"

/* Sets the leads' images, and the device's mirrors. `geometry` is the caller's, without leads. */
void awc_find_mirrors(awc_device *device, const awc_geometry *geometry);

/* Whether the device has this mirror, with as many modes in each lead as in its image. */
bool awc_has_mirror(const awc_device *device, int mirror);

/* A reflection exchanges left and right, which changes the sign of every second mode. */
static inline int awc_mirror_sign(int mirror, int mode) {
    return (mirror == 1 || mirror == 2) && mode % 2 ? -1 : 1;
}

#endif
