#include "maxwell/tolerance.h"
#include "geometry/difficulty.h"
#include "maxwell/defaults.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/review.h"
#include "maxwell/sources/distance.h"
#include "maxwell/subgrids/request.h"

/* The grid's error acts like one in frequency. Nine in ten spectra of gratings change by less than
 * this for a relative change of 1 in frequency. */
static const double USUAL_SLOPE = 50;
/* Smooth guides converge faster than the corners of gratings, but coupled ones start from a larger
 * error. They get this times the root of the tolerance. */
static const double IN_GUIDES = 1.5e-3;
/* Interfaces of full contrast shift frequencies by this at 10 points to the shortest wavelength,
 * by this power of the spacing, and so many times more unless they are plain. */
static const double AT_INTERFACES = 2e-4, INTERFACE_ORDER = 2.5, NOT_PLAIN = 2.5;
/* In TE, a layer or gap of one cell costs this, which falls as the square of the spacing. */
static const double ONE_CELL = 4e-3;
/* Neither a thin feature nor a crowded monitor makes the grid more than this many times finer. */
static const double MOST_REFINEMENT = 8;

bool awc_has_incident_power(const awc_maxwell *maxwell) {
    for (const awc_source *source = maxwell->sources; source; source = source->next) {
        const bool in_cell = awc_ends_are_closed(maxwell->settings.end[0]) ||
                             awc_ends_are_closed(maxwell->settings.end[1]);
        if (source->kind != AWC_SOURCE_MODE && !(source->kind == AWC_SOURCE_PLANE_WAVE && in_cell))
            return false;
    }
    return maxwell->sources;
}

static bool is_guided(const awc_maxwell *maxwell) {
    bool guided = true;
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        guided &= source->kind == AWC_SOURCE_MODE;
    return guided;
}

/* What a guide loses to the threshold is a share of what it carries. Other results may be far
 * weaker than the peak, or rest on the tails of orders. */
double awc_tolerated_threshold(const awc_maxwell *maxwell) {
    return maxwell->settings.tolerance / (is_guided(maxwell) ? 4 : 100);
}

/* A gradient is often checked by differences, which single precision cannot resolve. */
bool awc_tolerates_single(const awc_maxwell *maxwell) {
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        if (spectrum->zone)
            return false;
    const awc_model *model = &maxwell->model;
    return model->grid != AWC_GRID_POINTS && model->relative &&
           fmin(model->threshold, awc_tolerated_threshold(maxwell)) >= 0.9 * AWC_SINGLE_FLOOR;
}

double awc_tolerated_pml_cells(double tolerance) {
    return 16 + 4 * fmax(0, log10(1e-3 / tolerance));
}

/* Those of the spectra, or with a probe the whole band. */
static void find_watched(const awc_maxwell *maxwell, double range[2]) {
    const awc_emission *emission = &maxwell->emission;
    const bool all = maxwell->probes || !maxwell->spectra;
    range[0] = all ? emission->low : INFINITY;
    range[1] = all ? emission->high : 0;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int64_t f = 0; f < spectrum->frequency_count; f++) {
            range[0] = fmin(range[0], spectrum->frequencies[f]);
            range[1] = fmax(range[1], spectrum->frequencies[f]);
        }
}

/* What the error depends on, besides the spacing. */
typedef struct hardship {
    int order;
    double wavenumber; /* the largest, in cycles per unit length */
    double interfaces; /* their error at 10 points to that wavelength */
} hardship;

static hardship find_hardship(const awc_maxwell *maxwell, const awc_scene *scene) {
    const int parts = awc_scene_get_bounds(scene)->pole_count > 0 ? 8 : 1;
    hardship found = {.order = maxwell->model.order};
    double range[2];
    find_watched(maxwell, range);
    for (int n = 1; n <= parts; n++) {
        const double frequency = range[0] + (range[1] - range[0]) * n / parts,
                     omega = 2 * AWC_PI * frequency;
        const bool plain = !maxwell->model.te || awc_has_plain_interfaces(scene, omega);
        found.wavenumber = fmax(found.wavenumber, awc_scene_max_index(scene, omega) * frequency);
        found.interfaces = fmax(found.interfaces, AT_INTERFACES * awc_scene_contrast(scene, omega) *
                                                      (plain ? 1 : NOT_PLAIN));
    }
    return found;
}

static double error_at(const hardship *of, double resolution) {
    /* The leading terms of the derivatives' symbols, for N = 2, 3 and 4. */
    static const double in_bulk[] = {1.0 / 30, 1.0 / 140, 1.0 / 630};
    const double cycles = of->wavenumber / resolution;
    return in_bulk[of->order - 2] * pow(2 * AWC_PI * cycles, 2 * of->order) +
           of->interfaces * pow(10 * cycles, INTERFACE_ORDER);
}

double awc_frequency_error(const awc_maxwell *maxwell) {
    const awc_model *model = &maxwell->model;
    if (maxwell->settings.tolerance == 0 || !maxwell->sources)
        return 0;
    const hardship found = find_hardship(maxwell, awc_whole_scene(model));
    return fmin(AWC_MOST_FREQUENCY_ERROR,
                error_at(&found, 1 / fmax(model->axis[0].spacing, model->axis[1].spacing)));
}

static double suit_waves(const awc_maxwell *maxwell, const awc_scene *scene) {
    const hardship found = find_hardship(maxwell, scene);
    const double tolerance = maxwell->settings.tolerance,
                 error = !maxwell->spectra    ? tolerance
                         : is_guided(maxwell) ? fmin(IN_GUIDES * sqrt(tolerance), tolerance / 5)
                                              : tolerance / USUAL_SLOPE;
    double resolution = awc_least_resolution(maxwell, scene);
    while (error_at(&found, resolution) > error)
        resolution *= 1.02;
    return resolution;
}

/* The search runs upwards, since a wide look can pass over a thin layer. In TM the field is smooth
 * across one, so half a cell will do. */
static double suit_features(const awc_maxwell *maxwell, const awc_scene *scene, double resolution) {
    static const double STEP = 1.15;
    const double omega = AWC_PI * (maxwell->emission.low + maxwell->emission.high),
                 cells = maxwell->model.te ? fmax(1, sqrt(ONE_CELL / maxwell->settings.tolerance))
                                           : 0.5;
    const awc_fineness fineness = {awc_subgrid_factor, &maxwell->model};
    double finer = MOST_REFINEMENT * resolution, point[2];
    while (finer > resolution &&
           !awc_scene_find_thin(scene, omega, STEP * cells / finer, fineness, point))
        finer /= STEP;
    return fmax(resolution, finer);
}

/* The distance from a line to the nearest other material, or `most`. It is 0 if one crosses it. */
static double clearance(const awc_model *model, const awc_scene *scene, const awc_span *line,
                        double most) {
    double clear = 0, blocked = most;
    for (int n = 0; n < 8 && clear < most; n++) {
        const double trial = n == 0 ? most : (clear + blocked) / 2;
        double box[2][2];
        for (int a = 0; a < 2; a++) {
            const awc_axis *axis = model->axis + a;
            const double low = fmax(axis->edge[0], fmin(line->at[0][a], line->at[1][a]) - trial),
                         high = fmin(axis->edge[1], fmax(line->at[0][a], line->at[1][a]) + trial);
            box[0][a] = (low - axis->origin) / axis->spacing;
            box[1][a] = (high - axis->origin) / axis->spacing;
        }
        *(awc_scene_is_filled(scene, (const double(*)[2])box) ? &clear : &blocked) = trial;
    }
    return clear;
}

/* Raises `resolution` until a distance spans so many cells, unless it is meant to be 0. */
static void keep_apart(double distance, double cells, double most, double *resolution) {
    if (distance * most > cells)
        *resolution = fmax(*resolution, cells / distance);
}

static void suit_line(const awc_maxwell *maxwell, const awc_scene *scene, const awc_span *line,
                      double most, double *resolution) {
    /* Orders need one material under the whole kernel; elsewhere its faint rim does no harm. */
    const bool periodic = maxwell->settings.end[0][0] == AWC_END_PERIODIC ||
                          maxwell->settings.end[1][0] == AWC_END_PERIODIC;
    const double cells = AWC_SMOOTHING_REACH + (periodic ? 1 : -1);
    keep_apart(clearance(&maxwell->model, scene, line, cells / *resolution), cells, most,
               resolution);
}

/* Monitors and a plane wave's faces need a few plain cells round them. */
static double suit_distances(const awc_maxwell *maxwell, const awc_scene *scene,
                             double resolution) {
    const double most = MOST_REFINEMENT * resolution;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int n = 0; n < awc_spectrum_count_lines(spectrum); n++) {
            const awc_span line = awc_spectrum_line(&spectrum->span, spectrum->kind, n);
            suit_line(maxwell, scene, &line, most, &resolution);
            for (const awc_source *source = maxwell->sources; source; source = source->next)
                keep_apart(awc_source_distance(source, &line), awc_source_reach(source) + 1, most,
                           &resolution);
        }
    for (const awc_source *source = maxwell->sources; source; source = source->next)
        for (int n = 0; n < 4; n++) {
            awc_span face;
            if (awc_source_face(source, n, &face))
                suit_line(maxwell, scene, &face, most, &resolution);
        }
    return resolution;
}

double awc_tolerated_resolution(const awc_maxwell *maxwell, const awc_scene *scene) {
    return suit_distances(maxwell, scene,
                          suit_features(maxwell, scene, suit_waves(maxwell, scene)));
}
