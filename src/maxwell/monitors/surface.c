#include "maxwell/monitors/surface.h"
#include "core/memory.h"
#include "maxwell/medium.h"
#include "maxwell/review.h"
#include "wavelet/filters.h"

enum {
    WINDOW = 2 * AWC_MAX_ORDER,
    SURVEY = 128 /* points along each axis at which other materials are looked for */
};
/* The share of its largest field that a line may have at an open end. */
static const double MOST_AT_END = 1e-2;

static const awc_model *model_of(const awc_surface *surface) {
    return &surface->spectrum->owner->model;
}

/* The side of an axis that is a wall, or -1. */
static int wall_of(const awc_axis *axis) {
    return axis->end[0] == AWC_END_CONDUCTOR ? 0 : axis->end[1] == AWC_END_CONDUCTOR ? 1 : -1;
}

double awc_surface_clearance(const awc_surface *surface, const double point[2]) {
    const awc_span *span = &surface->spectrum->span;
    const bool box = surface->spectrum->kind == AWC_SPECTRUM_BOX;
    double normal[2], clearance = box ? -INFINITY : 0;
    awc_span_normal(span, normal);
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model_of(surface)->axis + a;
        const int wall = wall_of(axis);
        const double at =
            wall < 0 ? point[a]
                     : axis->edge[wall] + (1 - 2 * wall) * fabs(point[a] - axis->edge[wall]);
        clearance = box ? fmax(clearance, fmax(span->at[0][a] - at, at - span->at[1][a]))
                        : clearance + normal[a] * (at - span->at[0][a]);
    }
    return clearance;
}

static awc_status check_sides(awc_surface *surface) {
    const double(*ends)[2] = surface->spectrum->span.at;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model_of(surface)->axis + a;
        const double slack = 2e-3 * axis->spacing;
        AWC_REQUIRE(axis->end[0] != AWC_END_CONDUCTOR || axis->end[1] != AWC_END_CONDUCTOR,
                    "the cell has walls at both ends of %c, so nothing radiates freely; give one "
                    "of them a PML",
                    "xz"[a]);
        for (int end = 0; end < 2; end++)
            AWC_REQUIRE(ends[end][a] >= axis->edge[0] - slack &&
                            ends[end][a] <= axis->edge[1] + slack,
                        "flux reaches %c = %g, in the PML; far fields need it within the domain",
                        "xz"[a], ends[end][a]);
        if (axis->end[0] != AWC_END_PERIODIC)
            continue;
        AWC_REQUIRE(surface->spectrum->kind == AWC_SPECTRUM_LINE &&
                        fabs(ends[1][1 - a] - ends[0][1 - a]) <= slack &&
                        fabs(ends[1][a] - ends[0][a]) >= axis->edge[1] - axis->edge[0] - slack,
                    "the cell is periodic along %c, so far fields need a flux line along that "
                    "axis, from one end of the domain to the other",
                    "xz"[a]);
        const awc_axis *across = model_of(surface)->axis + 1 - a;
        double normal[2];
        awc_span_normal(&surface->spectrum->span, normal);
        AWC_REQUIRE(across->end[normal[1 - a] > 0] != AWC_END_CONDUCTOR,
                    "the flux line faces a wall, so nothing radiates freely; swap its ends");
        surface->periodic = a;
    }
    return AWC_OK;
}

/* Looks at the middles of a grid of boxes that fills the domain. */
static void survey(const awc_surface *surface, const int64_t count[2], double permittivity) {
    const awc_spectrum *spectrum = surface->spectrum;
    const awc_model *model = model_of(surface);
    for (int64_t n = 0; n < count[0] * count[1]; n++) {
        const int64_t index[2] = {n % count[0], n / count[0]};
        double point[2];
        for (int a = 0; a < 2; a++) {
            const double *edge = model->axis[a].edge;
            point[a] = edge[0] + (edge[1] - edge[0]) * ((double)index[a] + 0.5) / (double)count[a];
        }
        if (awc_surface_clearance(surface, point) > 0 &&
            awc_medium_differs(spectrum->owner, point, spectrum->frequencies[surface->index],
                               permittivity)) {
            awc_warn(model, AWC_WARNING_FAR_FIELD,
                     "there is another material at (%g, %g), beyond the flux monitor at (%g, %g), "
                     "and far fields leave out what it does; move the monitor past it",
                     point[0], point[1], spectrum->span.at[0][0], spectrum->span.at[0][1]);
            return;
        }
    }
}

static awc_status find_medium(awc_surface *surface) {
    static const char what[] = "the flux monitor of a far field";
    const awc_spectrum *spectrum = surface->spectrum;
    const awc_model *model = model_of(surface);
    const double frequency = spectrum->frequencies[surface->index];
    double middle[2], permittivity = 0;
    AWC_REQUIRE(frequency > 0, "the frequency is 0; nothing radiates there");
    for (int n = 0; n < spectrum->line_count; n++) {
        const awc_span *line = &spectrum->lines[n].span;
        awc_span_along(line, 0.5, middle);
        /* A face on a wall cancels with its image, whatever it cuts. */
        if (spectrum->kind == AWC_SPECTRUM_BOX && awc_is_on_closed_side(model, middle))
            continue;
        if (permittivity == 0)
            AWC_TRY(
                awc_lossless_permittivity(spectrum->owner, what, middle, frequency, &permittivity));
        AWC_TRY(awc_check_line_medium(spectrum->owner, what, line, frequency, permittivity));
    }
    surface->wavenumber = 2 * AWC_PI * frequency * sqrt(permittivity);
    surface->admittance = model->te ? 1 / sqrt(permittivity) : sqrt(permittivity);
    if (spectrum->owner->settings.geometry && !awc_has_warned(model, AWC_WARNING_FAR_FIELD)) {
        survey(surface, (int64_t[]){SURVEY, SURVEY}, permittivity);
        survey(surface, (int64_t[]){2 * model->axis[0].cells, 2}, permittivity);
        survey(surface, (int64_t[]){2, 2 * model->axis[1].cells}, permittivity);
    }
    return AWC_OK;
}

static double complex transform_at(const awc_surface *surface, int channel, int64_t point) {
    const double *sums = awc_spectrum_sums(surface->spectrum, surface->index, channel);
    return sums[point] + sums[surface->spectrum->width + point] * I;
}

static void review_ends(const awc_surface *surface) {
    const awc_spectrum *spectrum = surface->spectrum;
    double most = 0;
    for (int64_t i = 0; i < spectrum->points; i++)
        most = fmax(most, cabs(transform_at(surface, 0, i)));
    for (int end = 0; end < 2; end++) {
        const double *point = spectrum->span.at[end];
        const double left = cabs(transform_at(surface, 0, end * (spectrum->points - 1)));
        if (left > MOST_AT_END * most && !awc_is_on_closed_side(model_of(surface), point))
            awc_warn(model_of(surface), AWC_WARNING_FAR_FIELD,
                     "a flux line ends at (%g, %g) in %.1e of its largest field, and its far field "
                     "lacks what passes it by; lengthen it, or use a box",
                     point[0], point[1], left / most);
    }
}

/* An element at `position`, counted in the points of line n. */
static void add_element(awc_surface *surface, int n, double position, double share) {
    const awc_span *line = &surface->spectrum->lines[n].span;
    const int64_t count = surface->spectrum->lines[n].count;
    const double first =
                     fmax(0, fmin(floor(position) - AWC_MAX_ORDER + 1, (double)(count - WINDOW))),
                 length = share * awc_span_length(line) / (double)(count - 1);
    awc_element element = {.first = surface->spectrum->lines[n].first + (int64_t)first};
    double weights[WINDOW];
    awc_filter_lagrange(WINDOW, position - first, weights);
    awc_span_along(line, position / (double)(count - 1), element.at);
    awc_span_normal(line, element.normal);
    for (int j = 0; j < WINDOW; j++) {
        const int64_t point = element.first + j;
        element.weights[j] = length * weights[j];
        element.u += element.weights[j] * transform_at(surface, 0, point);
        element.v += element.weights[j] / surface->admittance * transform_at(surface, 1, point);
    }
    surface->elements[surface->count++] = element;
}

/* Over a period the monitor's own points make an exact rule. Ends and corners need Gauss's. */
static void add_line(awc_surface *surface, int n) {
    const awc_spectrum *spectrum = surface->spectrum;
    double middle[2];
    awc_span_along(&spectrum->lines[n].span, 0.5, middle);
    if (spectrum->kind == AWC_SPECTRUM_BOX && awc_is_on_closed_side(model_of(surface), middle))
        return;
    for (int64_t i = 0; i + 1 < spectrum->lines[n].count; i++) {
        if (surface->periodic >= 0) {
            add_element(surface, n, (double)i, 0.5);
            add_element(surface, n, (double)i + 1, 0.5);
            continue;
        }
        add_element(surface, n, (double)i + 0.5 - 0.5 / sqrt(3), 0.5);
        add_element(surface, n, (double)i + 0.5 + 0.5 / sqrt(3), 0.5);
    }
}

static void add_images(awc_surface *surface, int a) {
    const awc_axis *axis = model_of(surface)->axis + a;
    const int wall = wall_of(axis);
    /* A line along the wall has the image behind it, and so in its own field already. */
    if (wall < 0 || (surface->spectrum->kind == AWC_SPECTRUM_LINE &&
                     (1 - 2 * wall) * surface->elements->normal[a] > 1 - 1e-6))
        return;
    const double sign = awc_model_is_odd(model_of(surface), AWC_U, a, wall) ? -1 : 1;
    for (int64_t i = 0; i < surface->count; i++) {
        awc_element image = surface->elements[i];
        image.at[a] = 2 * axis->edge[wall] - image.at[a];
        image.normal[a] *= -1;
        image.u *= sign;
        image.v *= sign;
        for (int j = 0; j < WINDOW; j++)
            image.weights[j] *= sign;
        surface->elements[surface->count + i] = image;
    }
    surface->count *= 2;
}

awc_status awc_surface_create(awc_spectrum *spectrum, int64_t index, awc_surface *surface) {
    const awc_model *model = &spectrum->owner->model;
    *surface = (awc_surface){.spectrum = spectrum, .index = index, .periodic = -1};
    AWC_TRY(check_sides(surface));
    /* Two elements to an interval, and up to three images of each. */
    surface->elements = awc_alloc(&model->context, 8 * spectrum->points, sizeof(awc_element));
    if (!surface->elements)
        return AWC_ERROR_MEMORY;
    AWC_TRY(find_medium(surface));
    awc_spectrum_flush(spectrum);
    awc_review_spectrum(spectrum, index, 1);
    if (spectrum->kind == AWC_SPECTRUM_LINE)
        review_ends(surface);
    for (int n = 0; n < spectrum->line_count; n++)
        add_line(surface, n);
    for (int a = 0; a < 2 && surface->periodic < 0; a++)
        add_images(surface, a);
    return AWC_OK;
}
