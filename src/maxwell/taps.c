#include "maxwell/taps.h"
#include "core/memory.h"
#include "maxwell/bloch.h"
#include "maxwell/metal/metal.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/subgrids/request.h"

/* In cells: the clearance that a walk through another layer has to gain. */
static const double LEAST_GAIN = 0.5;
/* The loss tangent up to which a walk may cross a material, whose weight has to be real. */
static const double SLIGHT_LOSS = 0.01;
/* A least-squares line through this many places, a cell apart, averages a false plasmon away. */
enum { EXTRAPOLATED = 6 };

static void place_at(const awc_site *site, double along, double across, double place[2]) {
    const double *n = site->nearest.normal;
    place[0] = site->point[0] + along * n[0] - across * n[1];
    place[1] = site->point[1] + along * n[1] + across * n[0];
}

static double complex permittivity_at(const awc_site *site, double along) {
    double place[2];
    place_at(site, along, 0, place);
    return awc_search_permittivity(&site->search, place);
}

/* Where the layer ends that lies at the distance `from` on the side `sign`, or else `limit`. */
static double layer_end(const awc_site *site, int sign, double from, double limit) {
    const double *n = site->nearest.normal;
    double place[2];
    place_at(site, sign * from, 0, place);
    return fmin(limit, from + awc_search_ray(&site->search, place,
                                             (double[]){sign * n[0], sign * n[1]}, limit - from));
}

static bool is_transparent(double complex permittivity) {
    return fabs(cimag(permittivity)) < SLIGHT_LOSS * creal(permittivity);
}

/* Looks for a clearer place on one side, in the middle of a layer or far enough into it. */
static void try_walk(awc_site *site, int sign) {
    const double clear = AWC_CLEAR_CELLS * site->spacing,
                 longest = AWC_LONGEST_WALK * site->spacing;
    const double gain = LEAST_GAIN * site->spacing;
    double start = -sign * site->nearest.distance;
    if (sign < 0 && !is_transparent(site->nearest.own))
        return;
    if (sign < 0)
        start = layer_end(site, sign, 0, longest);
    while (start < longest && site->clearance < clear - gain) {
        const double end = layer_end(site, sign, fmax(start, 0), start + 2 * clear),
                     middle = (start + end) / 2;
        const bool transparent = is_transparent(permittivity_at(site, sign * middle));
        if (start > 0 && !transparent)
            return;
        if (middle > 0 && middle <= longest &&
            middle - start > site->clearance + (start > 0) * gain) {
            site->walk = sign * middle;
            site->clearance = middle - start;
        }
        if (!transparent || end <= 0)
            return;
        start = end;
    }
}

bool awc_site_find(const awc_scene *scene, double omega, double spacing, const double point[2],
                   double reach, awc_site *site) {
    *site =
        (awc_site){{scene, omega, spacing / 2, false}, {point[0], point[1]}, spacing, .walk = 0};
    if (!awc_search_nearest(&site->search, point, reach, &site->nearest))
        return false;
    site->clearance = site->nearest.distance;
    try_walk(site, 1);
    try_walk(site, -1);
    return true;
}

typedef struct maker {
    const awc_model *model;
    awc_site site;
    int field;
    int64_t number;
    awc_taps *taps;
} maker;

static void locate(const maker *m, double along, double across, double position[2]) {
    place_at(&m->site, along, across, position);
    for (int a = 0; a < 2; a++)
        position[a] = (position[a] - m->model->axis[a].origin) / m->model->axis[a].spacing;
}

/* Moves a tap into the grid. */
static void fold(const awc_model *model, int a, double *position, awc_tap *tap) {
    const awc_axis *axis = model->axis + a;
    const double cells = (double)axis->cells;
    while (*position < 0 || *position > cells) {
        const int side = *position > 0;
        double moved[2] = {0, 0};
        moved[a] = side ? cells : -cells;
        for (int field = 0; field < AWC_FIELDS; field++)
            if (axis->end[side] == AWC_END_PERIODIC && model->bloch[a])
                tap->weights[field] *= awc_bloch_factor(model, moved);
            else if (axis->end[side] == AWC_END_CONDUCTOR &&
                     awc_model_is_odd(model, field, a, side))
                tap->weights[field] *= -1;
        *position = axis->end[side] == AWC_END_PERIODIC ? *position - moved[a]
                    : axis->end[side] == AWC_END_PML    ? side * cells
                                                        : 2 * side * cells - *position;
    }
}

static awc_status add_tap(const maker *m, double along, double across, awc_tap tap) {
    const awc_context *context = &m->model->context;
    awc_taps *list = m->taps;
    const int64_t count = list->count + 1;
    AWC_TRY(awc_reserve(context, &list->taps, list->capacity, count, sizeof *list->taps));
    AWC_TRY(
        awc_reserve(context, &list->positions, list->capacity + 1, count, sizeof *list->positions));
    AWC_TRY(awc_reserve(context, &list->values, list->capacity + 2, count, sizeof *list->values));
    double *position = list->positions[list->count];
    locate(m, along, across, position);
    for (int a = 0; a < 2; a++)
        fold(m->model, a, position + a, &tap);
    tap.point = m->number;
    list->taps[list->count++] = tap;
    return AWC_OK;
}

/* The share of En in the field; p is (Ez, -Ex). */
static double normal_share(const maker *m) {
    return m->field == AWC_PX ? m->site.nearest.normal[1] : -m->site.nearest.normal[0];
}

/* A tap on the sum of En and Et with these weights. */
static awc_status tap_e(const maker *m, double along, double across, double of_n, double of_t) {
    const double *n = m->site.nearest.normal, share = normal_share(m);
    return add_tap(m, along, across,
                   (awc_tap){.weights = {[AWC_PX] = share * (of_n * n[1] + of_t * n[0]),
                                         [AWC_PZ] = share * (of_t * n[1] - of_n * n[0])}});
}

static double ratio_at(const awc_site *site, double along) {
    return creal(permittivity_at(site, along) / site->nearest.own);
}

static awc_status carry_normal_part(const maker *m) {
    const awc_site *site = &m->site;
    const int sign = site->walk > 0 ? 1 : -1;
    AWC_TRY(tap_e(m, 0, 0, -1, 0));
    AWC_TRY(tap_e(m, site->walk, 0, ratio_at(site, site->walk), 0));
    double to = 0;
    while (to < fabs(site->walk)) {
        const double from = to;
        to = layer_end(site, sign, from, fabs(site->walk));
        /* Gauss's three points, and a difference over one cell. */
        for (int n = 0; n < 6; n++) {
            const int node = n / 2 - 1, side = n % 2 ? 1 : -1;
            const double along = sign * (from + (to - from) * (1 + node * sqrt(0.6)) / 2),
                         weight = sign * (to - from) * (node ? 5 : 8) / 18 * ratio_at(site, along);
            AWC_TRY(tap_e(m, along, side * site->spacing / 2, 0, side * weight / site->spacing));
        }
    }
    return AWC_OK;
}

/* The line is fitted under a window, whose soft ends keep the ripple out. */
static awc_status extrapolate(const maker *m) {
    const double middle = (EXTRAPOLATED - 1) / 2.0, lever = m->site.walk / m->site.spacing + middle;
    double window[EXTRAPOLATED], area = 0, spread = 0;
    for (int n = 0; n < EXTRAPOLATED; n++) {
        window[n] = pow(sin(AWC_PI * (n + 1) / (EXTRAPOLATED + 1)), 2);
        area += window[n];
        spread += window[n] * (n - middle) * (n - middle);
    }
    for (int n = -1; n < EXTRAPOLATED; n++) {
        awc_tap tap = {0};
        tap.weights[m->field] = n < 0 ? -1 : window[n] * (1 / area - lever * (n - middle) / spread);
        AWC_TRY(add_tap(m, n < 0 ? 0 : m->site.walk + n * m->site.spacing, 0, tap));
    }
    return AWC_OK;
}

/* The scene does not know of perfect conductors, which may hide the interface or bar the way. */
static bool is_open(const maker *m, double along) {
    double from[2], to[2];
    locate(m, 0, 0, from);
    locate(m, along, 0, to);
    for (int a = 0; a < 2; a++) /* a point on a wall is not in it */
        if (m->model->axis[a].end[0] != AWC_END_PERIODIC) {
            from[a] = awc_clamp(from[a], 1e-3, (double)m->model->axis[a].cells - 1e-3);
            to[a] = awc_clamp(to[a], 1e-3, (double)m->model->axis[a].cells - 1e-3);
        }
    return !m->model->metal ||
           awc_conductors_free_path(&m->model->metal->conductors, from, to) == 1;
}

double awc_point_fineness(const awc_model *model, awc_point_kind kind, const double point[2]) {
    return kind == AWC_POINT_READ ? awc_subgrid_factor(point, model) : 1;
}

/* A gradient leaves out how taps would change with the design. */
bool awc_has_taps(const awc_maxwell *maxwell) {
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        if (spectrum->zone)
            return false;
    return maxwell->model.te && maxwell->model.dual && !maxwell->model.old_surfaces;
}

awc_status awc_taps_add(const awc_maxwell *maxwell, awc_point_kind kind, int field,
                        const double point[2], int64_t number, awc_taps *taps) {
    const awc_model *model = &maxwell->model;
    const double spacing = fmax(model->axis[0].spacing, model->axis[1].spacing) /
                           awc_point_fineness(model, kind, point),
                 clear = AWC_CLEAR_CELLS * spacing,
                 omega = (model->band.watched[0] + model->band.watched[1]) / 2;
    maker m = {.model = model, .field = field, .number = number, .taps = taps};
    if (!awc_has_taps(maxwell) || (field == AWC_U && kind != AWC_POINT_SOURCE) ||
        !awc_site_find(model->scene, omega, spacing, point, clear, &m.site) ||
        !is_open(&m, -m.site.nearest.distance))
        return AWC_OK;
    if (kind == AWC_POINT_SOURCE && awc_site_is_beside_metal(&m.site)) {
        const double walk = clear - m.site.nearest.distance, room = walk + 2 * clear;
        if (layer_end(&m.site, 1, 0, room) == room && is_open(&m, room)) {
            m.site.walk = walk;
            return extrapolate(&m);
        }
    }
    const bool jumps = field != AWC_U && fabs(normal_share(&m)) > 1e-5;
    return jumps && m.site.walk != 0 && is_open(&m, m.site.walk) ? carry_normal_part(&m) : AWC_OK;
}

awc_status awc_taps_read(const awc_maxwell *maxwell, const awc_taps *taps, bool imaginary,
                         double factor, double *values) {
    const int parts = awc_model_parts(&maxwell->model);
    for (int n = 0; n < parts * AWC_FIELDS && taps->count > 0 && imaginary < parts; n++) {
        const int field = n % AWC_FIELDS;
        /* A monitor's taps are all on u, or all on p. */
        if ((field == AWC_U) != (taps->taps->weights[AWC_U] != 0))
            continue;
        AWC_TRY(maxwell->ops->sample(maxwell->engine, n, taps->count,
                                     (const double(*)[2])taps->positions, taps->values));
        for (int64_t i = 0; i < taps->count; i++) {
            const double complex weight = taps->taps[i].weights[field] * (n == field ? 1 : I);
            values[taps->taps[i].point] +=
                factor * (imaginary ? cimag(weight) : creal(weight)) * taps->values[i];
        }
    }
    return AWC_OK;
}

void awc_taps_release(const awc_context *context, awc_taps *taps) {
    awc_free(context, taps->taps);
    awc_free(context, taps->positions);
    awc_free(context, taps->values);
    *taps = (awc_taps){0};
}
