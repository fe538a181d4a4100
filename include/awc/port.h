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

/** Finds the guides that end on the box round a geometry's finite shapes.
 *
 * A core is any finite shape that is not of the background's material. A port is a flat end of it
 * along a side of the box, behind which the core runs inwards for more than its width, and for more
 * than twice that if it crosses the whole box. One width in, it must be from half to twice as wide.
 * So the flank of a guide or ring is no port, nor is a guide that ends aslant or inside the box.
 *
 * Ports come clockwise, with x to the right and z upwards, from the bottom of the left side.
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
