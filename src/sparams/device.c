/* Checking a device's description, and continuing its ports as leads. */
#include "sparams/device.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/ports.h"
#include "geometry/section.h"

#include <math.h>
#include <string.h>

/* One pulse covers no more than this ratio of frequencies. */
static const double WIDEST_BAND = 3;
/* The depths behind a port, in widths, at which its cross-section is read. Layouts round to a grid,
 * so the first may miss a slanting end. */
static const double SHALLOW = 1e-6, DEEP = 0.02;

/* A slab that ends within this many vacuum wavelengths of its rib is part of the guide's core. */
static const double NARROW_SLAB = 2;

static awc_status copy_frequencies(awc_device *device, const double *frequencies, int64_t count) {
    device->band[0] = INFINITY;
    for (int64_t k = 0; k < count; k++) {
        AWC_REQUIRE(frequencies[k] >= 1 / AWC_FAR && frequencies[k] <= AWC_FAR,
                    "frequency %" PRId64 " is %g; it must be finite and above 0", k,
                    frequencies[k]);
        device->band[0] = fmin(device->band[0], frequencies[k]);
        device->band[1] = fmax(device->band[1], frequencies[k]);
    }
    AWC_REQUIRE(device->band[1] <= WIDEST_BAND * device->band[0] * (1 + 1e-12),
                "the frequencies run from %g to %g; they may span a factor of %g, so split them",
                device->band[0], device->band[1], WIDEST_BAND);
    device->frequencies = awc_alloc(&device->context, count, sizeof *frequencies);
    if (!device->frequencies)
        return AWC_ERROR_MEMORY;
    memcpy(device->frequencies, frequencies, (size_t)count * sizeof *frequencies);
    device->frequency_count = count;
    return AWC_OK;
}

static awc_status check_port(const awc_port *ports, int64_t p) {
    const awc_port *port = ports + p;
    AWC_REQUIRE(fabs(port->x) <= AWC_FAR && fabs(port->z) <= AWC_FAR && isfinite(port->angle) &&
                    port->width > 0 && port->width <= AWC_FAR,
                "port %" PRId64 " is at (%g, %g), with the angle %g and the width %g; all must be "
                "finite, and the width above 0",
                p, port->x, port->z, port->angle, port->width);
    for (int64_t q = 0; q < p; q++)
        AWC_REQUIRE(hypot(port->x - ports[q].x, port->z - ports[q].z) > port->width / 2 ||
                        cos(port->angle - ports[q].angle) < 0,
                    "ports %" PRId64 " and %" PRId64 " both lie at (%g, %g); give each guide one",
                    q, p, port->x, port->z);
    return AWC_OK;
}

/* A right angle is not exact in floating point, and a long lead would show it. */
static double snapped(double cosine) {
    return fabs(cosine) < 1e-14 ? 0 : cosine;
}

static void survey_shapes(awc_device *device, const awc_geometry *geometry) {
    awc_box *box = &device->box;
    for (int64_t i = 0; i < geometry->count.shapes; i++) {
        const awc_shape *shape = geometry->shapes + i;
        device->has_profile |= shape->medium.profile != NULL;
        for (int n = 0; n < 4; n++) {
            const double side = (n % 2 ? shape->box.high : shape->box.low)[n / 2];
            if (fabs(side) < AWC_FAR) {
                box->low[n / 2] = fmin(box->low[n / 2], side);
                box->high[n / 2] = fmax(box->high[n / 2], side);
            }
        }
    }
}

/* A guide's cross-section. Its core is the stretches from `first` to before `end`. */
typedef struct profile {
    awc_section section;
    int64_t first, end;
    double depth;
} profile;

static double core_width(const profile *of) {
    const awc_stretch *stretches = of->section.stretches;
    return of->end > of->first ? stretches[of->end - 1].end - stretches[of->first].start : 0;
}

/* The core is what ends on both sides within the section, and reaches well into the port's width.
 * So the lead fits the guide, even if that width is a little off. */
static awc_status read_profile(const awc_device *device, const awc_geometry *geometry,
                               const awc_lead *lead, double width, profile *read) {
    double from[2], to[2];
    awc_lead_point(lead, -read->depth, -width, from);
    awc_lead_point(lead, -read->depth, width, to);
    AWC_TRY(awc_section_cut(&device->context, geometry, from, to, &read->section));
    const awc_stretch *stretches = read->section.stretches;
    read->first = 1;
    read->end = read->section.count - 1;
    while (read->first < read->end && stretches[read->first].end < 0.52 * width)
        read->first++;
    while (read->first < read->end && stretches[read->end - 1].start > 1.48 * width)
        read->end--;
    return AWC_OK;
}

/* Draws one stretch of the cross-section outwards, in the material that it has there. */
static awc_status extrude(awc_device *device, const awc_lead *lead, const profile *of, int64_t n,
                          double length) {
    const awc_stretch *stretch = of->section.stretches + n;
    double sample[2], centre[2];
    awc_section_point(&of->section, stretch->sample, sample);
    awc_section_point(&of->section, (stretch->start + stretch->end) / 2, centre);
    for (int a = 0; a < 2; a++)
        centre[a] += lead->out[a] * length / 2;
    awc_medium medium = stretch->shape->medium;
    if (medium.profile) {
        AWC_REQUIRE(awc_shape_contains(of->section.geometry, stretch->shape, centre),
                    "the port at (%g, %g) lies on a permittivity profile, which cannot be "
                    "continued; let its box run to infinity, or end the guide with a shape",
                    lead->centre[0], lead->centre[1]);
        return AWC_OK;
    }
    if (medium.pixels[0])
        medium = (awc_medium){
            .permittivity = awc_shape_permittivity(of->section.geometry, stretch->shape, sample),
            .conductivity =
                awc_shape_pixel_conductivity(of->section.geometry, stretch->shape, sample)};
    awc_geometry *geometry = device->geometry;
    AWC_TRY(awc_geometry_add_rectangle(geometry, centre[0], centre[1], length,
                                       stretch->end - stretch->start,
                                       atan2(lead->out[1], lead->out[0]), awc_dielectric(1)));
    geometry->shapes[geometry->count.shapes - 1].medium = medium;
    return AWC_OK;
}

/* The guide may go on past its port and then end, but the lead must not run into anything. */
static awc_status check_way(const awc_device *device, const awc_geometry *geometry,
                            const awc_lead *lead, const awc_medium *cladding, double length) {
    const double middle = (lead->core[0] + lead->core[1]) / 2;
    double from[2], to[2], point[2] = {0};
    awc_lead_point(lead, -DEEP * (lead->core[1] - lead->core[0]), middle, from);
    awc_lead_point(lead, length, middle, to);
    awc_section way = {0};
    const awc_status status = awc_section_cut(&device->context, geometry, from, to, &way);
    bool outside = false, blocked = false;
    for (int64_t n = 1; status == AWC_OK && n < way.count && !blocked; n++) {
        const bool empty = way.stretches[n].shape == way.stretches[way.count - 1].shape ||
                           awc_media_are_equal(geometry, &way.stretches[n].shape->medium, cladding);
        blocked = outside && !empty;
        outside |= empty;
        awc_section_point(&way, way.stretches[n].start, point);
    }
    awc_free(&device->context, way.stretches);
    AWC_TRY(status);
    AWC_REQUIRE(!blocked,
                "the lead of the port at (%g, %g) runs into a shape at (%g, %g); its way out must "
                "be free",
                lead->centre[0], lead->centre[1], point[0], point[1]);
    return AWC_OK;
}

static double permittivity_of(const awc_device *device, const awc_stretch *stretch) {
    const awc_medium *medium = &stretch->shape->medium;
    return medium->permittivity +
           creal(awc_medium_response(device->geometry, medium, 2 * AWC_PI * device->band[0]));
}

/* Puts the last shape under all others from `rank` on. */
static void sink(awc_geometry *geometry, int64_t rank) {
    const awc_shape last = geometry->shapes[geometry->count.shapes - 1];
    memmove(geometry->shapes + rank + 1, geometry->shapes + rank,
            (size_t)(geometry->count.shapes - 1 - rank) * sizeof last);
    geometry->shapes[rank] = last;
}

/* A rib's slab is continued with it: the finite shapes of falling index beside the core. They go
 * under every other finite shape, since the slab may have more of the device on it further out. */
static awc_status draw_slab(awc_device *device, awc_lead *lead, const profile *of, int side,
                            double length) {
    const awc_geometry *geometry = of->section.geometry;
    const double sign = side ? 1 : -1;
    double from[2], to[2];
    awc_lead_point(lead, -of->depth, lead->core[side], from);
    awc_lead_point(lead, -of->depth, lead->core[side] + sign * length, to);
    profile beside = {.depth = of->depth};
    awc_status status = awc_section_cut(&device->context, geometry, from, to, &beside.section);
    double above =
        permittivity_of(device, of->section.stretches + (side ? of->end - 1 : of->first));
    int64_t rank = 0;
    while (rank < geometry->count.shapes && !awc_is_core(geometry, geometry->shapes + rank))
        rank++;
    for (int64_t n = 0; status == AWC_OK && n < beside.section.count; n++) {
        const awc_stretch *stretch = beside.section.stretches + n;
        const awc_medium *medium = &stretch->shape->medium;
        if (!awc_is_core(geometry, stretch->shape) &&
            stretch->start * device->band[0] < NARROW_SLAB)
            lead->core[side] += sign * stretch->start;
        if (!awc_is_core(geometry, stretch->shape) || medium->profile || medium->pixels[0] ||
            permittivity_of(device, stretch) > above)
            break;
        above = permittivity_of(device, stretch);
        status = extrude(device, lead, &beside, n, length);
        if (status == AWC_OK)
            sink(device->geometry, rank);
    }
    awc_free(&device->context, beside.section.stretches);
    return status;
}

static awc_status draw_core(awc_device *device, awc_lead *lead, const profile *of, double length) {
    AWC_REQUIRE(core_width(of) > 0,
                "no guide of about that width ends at the port at (%g, %g); check its place and "
                "width, and that its angle points out of the device",
                lead->centre[0], lead->centre[1]);
    lead->core[0] = of->section.stretches[of->first].start - of->section.length / 2;
    lead->core[1] = lead->core[0] + core_width(of);
    AWC_TRY(check_way(device, of->section.geometry, lead,
                      &of->section.stretches[of->first - 1].shape->medium, length));
    for (int64_t n = of->first; n < of->end; n++)
        AWC_TRY(extrude(device, lead, of, n, length));
    AWC_TRY(draw_slab(device, lead, of, 0, length));
    return draw_slab(device, lead, of, 1, length);
}

static awc_status draw_lead(awc_device *device, const awc_geometry *geometry, awc_lead *lead,
                            double width, double length) {
    profile shallow = {.depth = SHALLOW * width}, deep = {.depth = DEEP * width};
    awc_status status = read_profile(device, geometry, lead, width, &shallow);
    if (status == AWC_OK)
        status = read_profile(device, geometry, lead, width, &deep);
    if (status == AWC_OK)
        status =
            draw_core(device, lead,
                      core_width(&shallow) > 0.97 * core_width(&deep) ? &shallow : &deep, length);
    awc_free(&device->context, shallow.section.stretches);
    awc_free(&device->context, deep.section.stretches);
    return status;
}

/* A port may lie short of its guide's end, which its lead then covers. */
static bool has_lead(const awc_device *device, const awc_guide_end *end) {
    for (const awc_lead *lead = device->leads; lead < device->leads + device->lead_count; lead++) {
        const double complex place =
            awc_lead_place(lead, (double[]){creal(end->centre), cimag(end->centre)});
        if (creal(place) > -DEEP * end->width && cimag(place) >= lead->core[0] &&
            cimag(place) <= lead->core[1])
            return true;
    }
    return false;
}

static awc_status count_missed_ends(awc_device *device, const awc_geometry *geometry) {
    awc_guide_ends ends = {0};
    const awc_status status = awc_find_open_ends(&device->context, geometry, &ends);
    for (int64_t i = 0; status == AWC_OK && i < ends.count; i++)
        if (!has_lead(device, ends.items + i) && device->missed_ends++ == 0) {
            device->missed[0] = creal(ends.items[i].centre);
            device->missed[1] = cimag(ends.items[i].centre);
        }
    awc_free(&device->context, ends.items);
    return status;
}

awc_status awc_device_create(awc_device *device, const awc_geometry *geometry,
                             const awc_port *ports, int64_t port_count, const double *frequencies,
                             int64_t count) {
    AWC_TRY(copy_frequencies(device, frequencies, count));
    device->leads = awc_alloc(&device->context, port_count, sizeof *device->leads);
    if (!device->leads)
        return AWC_ERROR_MEMORY;
    device->lead_count = port_count;
    device->box = awc_box_at((double[]){ports->x, ports->z});
    for (int64_t p = 0; p < port_count; p++) {
        AWC_TRY(check_port(ports, p));
        device->leads[p] =
            (awc_lead){.centre = {ports[p].x, ports[p].z},
                       .out = {snapped(cos(ports[p].angle)), snapped(sin(ports[p].angle))},
                       .modes = 1};
        device->box = awc_box_union(device->box, awc_box_at(device->leads[p].centre));
    }
    survey_shapes(device, geometry);
    AWC_TRY(awc_geometry_clone(&device->context, geometry, &device->geometry));
    const awc_box *box = &device->box;
    /* Longer than any domain with its margins and PML. */
    const double length =
        2 * hypot(box->high[0] - box->low[0], box->high[1] - box->low[1]) + 50 / device->band[0];
    for (int64_t p = 0; p < port_count; p++)
        AWC_TRY(draw_lead(device, geometry, device->leads + p, ports[p].width, length));
    return count_missed_ends(device, geometry);
}

void awc_device_free(awc_device *device) {
    awc_geometry_destroy(device->geometry);
    awc_free(&device->context, device->leads);
    awc_free(&device->context, device->frequencies);
}

int64_t awc_device_channels(const awc_device *device) {
    int64_t channels = 0;
    for (int64_t p = 0; p < device->lead_count; p++)
        channels += device->leads[p].modes;
    return channels;
}
