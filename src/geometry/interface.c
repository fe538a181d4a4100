#include "geometry/interface.h"

#include "core/status.h"
#include "geometry/layout.h"

#include <math.h>

enum { RAYS = 16, HALVINGS = 20 };

/* The share by which permittivities differ at an interface: between shapes, and between the pixels
 * of one, where smaller steps stand for a slope. */
static const double BETWEEN_SHAPES = 1e-3, BETWEEN_PIXELS = 0.2;

typedef struct material {
    const awc_shape *shape;
    double complex permittivity;
} material;

static double index_of(const awc_scene *scene, int axis, double coordinate) {
    return (coordinate - scene->frame.origin[axis]) / scene->frame.spacing[axis];
}

static material material_at(const awc_search *search, const double from[2],
                            const double direction[2], double distance) {
    const awc_scene *scene = search->scene;
    double point[2];
    for (int a = 0; a < 2; a++) {
        point[a] = from[a] + distance * direction[a];
        const double index = index_of(scene, a, point[a]);
        if (index < 0 || index > (double)scene->frame.cells[a])
            point[a] = awc_clamp(awc_scene_fold(scene, a, index, index).start, scene->grid.low[a],
                                 scene->grid.high[a]);
    }
    const awc_layer *layer = awc_scene_layer_at(scene, point);
    return (material){layer->shape, awc_layer_permittivity(scene, layer, point) +
                                        awc_medium_response(scene->geometry, &layer->shape->medium,
                                                            search->omega)};
}

static bool differ(const awc_search *search, material a, material b) {
    if (search->metals_only)
        return (creal(a.permittivity) < 0) != (creal(b.permittivity) < 0);
    if (a.permittivity == b.permittivity || (a.shape == b.shape && a.shape->medium.profile))
        return false;
    return cabs(a.permittivity - b.permittivity) >
           (a.shape == b.shape ? BETWEEN_PIXELS : BETWEEN_SHAPES) *
               fmax(cabs(a.permittivity), cabs(b.permittivity));
}

double complex awc_search_permittivity(const awc_search *search, const double point[2]) {
    return material_at(search, point, point, 0).permittivity;
}

double awc_search_ray(const awc_search *search, const double from[2], const double direction[2],
                      double reach) {
    material before = material_at(search, from, direction, 0);
    for (int step = 0; step * search->resolution < reach; step++) {
        double near = step * search->resolution, far = fmin(near + search->resolution, reach);
        const material next = material_at(search, from, direction, far);
        if (!differ(search, before, next)) {
            before = next;
            continue;
        }
        for (int n = 0; n < HALVINGS; n++) {
            const double middle = (near + far) / 2;
            *(differ(search, before, material_at(search, from, direction, middle)) ? &far : &near) =
                middle;
        }
        return far;
    }
    return INFINITY;
}

static bool is_own(const awc_search *search, material own, const double centre[2], double angle) {
    return !differ(
        search, own,
        material_at(search, centre, (double[]){cos(angle), sin(angle)}, search->resolution));
}

/* The mean direction of the arcs of `own` material on a small circle, unless they cancel. */
static void find_normal(const awc_search *search, material own, const double centre[2],
                        double normal[2]) {
    const double sector = 2 * AWC_PI / RAYS;
    double sum[2] = {0, 0};
    for (int n = 0; n < RAYS; n++) {
        double low = (n + 0.5) * sector, high = low + sector;
        const bool leaves = is_own(search, own, centre, low);
        if (leaves == is_own(search, own, centre, high))
            continue;
        for (int i = 0; i < HALVINGS; i++) {
            const double middle = (low + high) / 2;
            *(is_own(search, own, centre, middle) == leaves ? &low : &high) = middle;
        }
        sum[0] += (leaves ? 1 : -1) * sin((low + high) / 2);
        sum[1] -= (leaves ? 1 : -1) * cos((low + high) / 2);
    }
    const double length = hypot(sum[0], sum[1]);
    for (int a = 0; a < 2 && length > 1; a++)
        normal[a] = sum[a] / length;
}

/* Takes the interface along a ray, if that is the nearest so far. */
static void look_along(const awc_search *search, const double point[2], const double direction[2],
                       awc_interface *nearest, double foot[2]) {
    const double distance = awc_search_ray(search, point, direction, nearest->distance);
    if (!(distance < nearest->distance))
        return;
    nearest->distance = distance;
    nearest->other = material_at(search, point, direction, distance).permittivity;
    for (int a = 0; a < 2; a++) {
        nearest->normal[a] = -direction[a];
        foot[a] = point[a] + distance * direction[a];
    }
}

bool awc_search_nearest(const awc_search *search, const double point[2], double reach,
                        awc_interface *nearest) {
    awc_box box;
    for (int a = 0; a < 2; a++) {
        box.low[a] = index_of(search->scene, a, point[a] - reach);
        box.high[a] = index_of(search->scene, a, point[a] + reach);
    }
    if (search->scene->bounds.uniform || awc_scene_classify(search->scene, &box).layer)
        return false;
    const material own = material_at(search, point, point, 0);
    *nearest = (awc_interface){.distance = reach, .own = own.permittivity};
    double foot[2] = {0, 0};
    for (int n = 0; n < RAYS; n++) {
        const double angle = 2 * AWC_PI * n / RAYS;
        look_along(search, point, (double[]){cos(angle), sin(angle)}, nearest, foot);
    }
    if (nearest->distance == reach)
        return false;
    /* The rays are too few to meet a slanted interface square on. */
    for (int n = 0; n < 2; n++) {
        find_normal(search, own, foot, nearest->normal);
        look_along(search, point, (double[]){-nearest->normal[0], -nearest->normal[1]}, nearest,
                   foot);
    }
    return true;
}
