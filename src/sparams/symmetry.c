/* Tools cut a layout into polygons as they please, so its symmetry is sought in the materials and
 * not among the shapes. Wherever a device differs from its image, one of its edges or their images
 * bounds the difference. So it is enough to look on both sides of every edge. */
#include "sparams/symmetry.h"

#include <math.h>

/* In wavelengths: what counts as no distance, and how far apart the looks along an edge are. */
static const double HAIR = 1e-6, STRIDE = 0.02;
/* Looks times shapes, beyond which the search would cost more than it may save. */
static const double MOST_WORK = 1e9;

typedef struct search {
    const awc_geometry *geometry;
    int mirror;
    double centre[2], wavelength, work;
    awc_box region;
} search;

static void reflect(const search *s, const double point[2], double image[2]) {
    for (int a = 0; a < 2; a++)
        image[a] = s->mirror >> a & 1 ? 2 * s->centre[a] - point[a] : point[a];
}

static bool looks_alike(const search *s, const double point[2]) {
    double image[2];
    reflect(s, point, image);
    return awc_media_are_equal(s->geometry, &awc_shape_at(s->geometry, point)->medium,
                               &awc_shape_at(s->geometry, image)->medium);
}

static bool edge_is_mirrored(search *s, const awc_edge *edge) {
    double t[2];
    if (!awc_boxes_touch(&edge->box, &s->region) || !awc_edge_clip(edge, &s->region, t))
        return true;
    double length = 0;
    for (int a = 0; a < 2; a++)
        length += fabs(awc_edge_at(edge, a, t[1]) - awc_edge_at(edge, a, t[0]));
    const double looks = 2 + floor(length / (STRIDE * s->wavelength));
    s->work += looks * (double)s->geometry->count.shapes;
    if (!(s->work <= MOST_WORK))
        return false;
    for (int64_t n = 0; n < (int64_t)looks; n++) {
        const double at = t[0] + (t[1] - t[0]) * ((double)n + 0.5) / looks;
        const double angle = atan2(awc_edge_slope(edge, 1, at), awc_edge_slope(edge, 0, at));
        for (int side = -1; side <= 1; side += 2) {
            const double step = side * HAIR * s->wavelength;
            if (!looks_alike(s, (double[]){awc_edge_at(edge, 0, at) - step * sin(angle),
                                           awc_edge_at(edge, 1, at) + step * cos(angle)}))
                return false;
        }
    }
    return true;
}

static bool is_image(const search *s, const awc_lead *lead, const awc_lead *other) {
    /* Both edges of the core, on the port and a wavelength out. */
    for (int n = 0; n < 4; n++) {
        const int edge = awc_mirror_sign(s->mirror, 1) > 0 ? n % 2 : 1 - n % 2;
        const double along = n < 2 ? 0 : s->wavelength;
        double point[2], image[2];
        awc_lead_point(lead, along, lead->core[n % 2], point);
        reflect(s, point, image);
        awc_lead_point(other, along, other->core[edge], point);
        if (hypot(point[0] - image[0], point[1] - image[1]) > HAIR * s->wavelength)
            return false;
    }
    return true;
}

static bool is_mirrored(search *s, awc_device *device) {
    for (int64_t p = 0; p < device->lead_count; p++) {
        int64_t q = 0;
        while (q < device->lead_count && !is_image(s, device->leads + p, device->leads + q))
            q++;
        if (q == device->lead_count)
            return false;
        device->leads[p].image[s->mirror] = q;
    }
    for (int64_t e = 0; e < s->geometry->count.edges; e++)
        if (!edge_is_mirrored(s, s->geometry->edges + e))
            return false;
    return true;
}

void awc_find_mirrors(awc_device *device, const awc_geometry *geometry) {
    search s = {.geometry = geometry, .wavelength = 1 / device->band[1], .region = device->box};
    for (int a = 0; a < 2; a++) {
        s.region.low[a] -= s.wavelength;
        s.region.high[a] += s.wavelength;
    }
    for (int64_t p = 0; p < device->lead_count; p++) {
        awc_lead *lead = device->leads + p;
        lead->image[0] = p;
        for (int a = 0; a < 2; a++)
            s.centre[a] += lead->centre[a] / (double)device->lead_count;
    }
    device->mirrors = 1;
    for (s.mirror = 1; s.mirror < AWC_MIRRORS; s.mirror++)
        device->mirrors |= (unsigned)is_mirrored(&s, device) << s.mirror;
}

bool awc_has_mirror(const awc_device *device, int mirror) {
    bool has = device->mirrors >> mirror & 1;
    for (int64_t p = 0; has && p < device->lead_count; p++)
        has = device->leads[device->leads[p].image[mirror]].modes == device->leads[p].modes;
    return has;
}
