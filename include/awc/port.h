/** @file
 * Ports: the places where guides leave a device.
 */
#ifndef AWC_PORT_H
#define AWC_PORT_H

#include "awc/core.h"
#include "awc/geometry.h"

AWC_BEGIN_DECLS

/** The end of a guide. This struct will not grow. */
typedef struct awc_port {
    double x;     /**< The x of its centre. */
    double z;     /**< The z of its centre. */
    double angle; /**< The way out of the device, in radians from +x towards +z. */
    double width; /**< Of the guide's core. */
} awc_port;

/** Finds the guides that leave a device.
 *
 * A core is any finite shape that is not of the background's material. A port is a flat end of one.
 * On the box round all cores, the core must run inwards for more than its width, or twice that if
 * it crosses the whole box, and one width in be from half to twice as wide. Anywhere else, and at
 * any angle, it must meet its end squarely, run on for two widths (a lone bar for four), and have a
 * free way out. Both ends of a short taper count. On a slab of lower index, the ribs are the ports.
 *
 * The sides of a gap are no ports. Nor are, inside the box, a grating's teeth and ends under 0.7
 * times as wide as the ports on it. An S-matrix warns of the ends of guides that it has no port on.
 *
 * Ports come clockwise by the side that they face, with x to the right and z upwards, from the
 * bottom of the left side.
 *
 * @param geometry The structure. Working memory comes from its context.
 * @param ports    Receives the first `capacity` ports. It may be NULL if that is 0.
 * @param capacity At least 0.
 * @param count    Receives how many there are, which may be 0 or more than `capacity`.
 * @anythread */
AWC_API awc_status awc_geometry_find_ports(const awc_geometry *geometry, awc_port *ports,
                                           int64_t capacity, int64_t *count);

AWC_END_DECLS

#endif
