#include "maxwell/defaults.h"
#include "geometry/difficulty.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/surface_error.h"
#include "maxwell/tolerance.h"

/* The PML's thickness in longest wavelengths. */
static const double PML_WAVELENGTHS = 0.25;
/* Its cells at least, and between closed sides, where waves graze it at any angle. */
static const double OPEN_CELLS = 16, ENDLESS_CELLS = 40;
/* The share of the needed resolution below which errors reach several per cent. */
static const double LEAST_RESOLUTION = 0.52;
/* Along the domain, however small that is. */
static const double LEAST_CELLS = 16;
/* Below this, a threshold would follow rounding errors. */
static const double LEAST_THRESHOLD = 1e-12;

bool awc_has_plain_interfaces(const awc_scene *scene, double omega) {
    return awc_scene_get_bounds(scene)->pole_count == 0 && awc_scene_contrast(scene, omega) <= 0.95;
}

double awc_needed_resolution(const awc_scene *scene, bool te, int order, double frequency) {
    /* Points to the shortest wavelength for N = 2, 3 and 4, which give the same phase error. */
    static const double in_bulk[] = {24, 13, 10};
    const double omega = 2 * AWC_PI * frequency;
    /* In TE, E jumps at interfaces, whose error then outweighs that of the bulk. */
    const double per_contrast = awc_has_plain_interfaces(scene, omega) ? 5 : 11;
    const double at_interfaces = te ? 10 + per_contrast * awc_scene_contrast(scene, omega) : 0;
    /* The surface of a conductor is of second order. */
    const double at_conductors =
        awc_scene_get_bounds(scene)->max_conductivity > 1e3 * omega ? 24 : 0;
    return fmax(in_bulk[order - 2], fmax(at_interfaces, at_conductors)) *
           awc_scene_max_index(scene, omega) * frequency;
}

/* A monitor may ask for more than the band, and gets it for as long as the spectrum's skirt lasts.
 */
static double highest_frequency(const awc_maxwell *maxwell) {
    const awc_emission *emission = &maxwell->emission;
    const double skirt = emission->high + 0.4 * (emission->high - emission->low);
    double highest = emission->high;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int64_t f = 0; f < spectrum->frequency_count; f++)
            highest = fmax(highest, fmin(skirt, spectrum->frequencies[f]));
    return highest;
}

/* A dispersive material may have its shortest wave anywhere in the band. */
double awc_band_resolution(const awc_maxwell *maxwell, const awc_scene *scene) {
    const int parts = awc_scene_get_bounds(scene)->pole_count > 0 ? 8 : 1;
    const double low = maxwell->emission.low, high = highest_frequency(maxwell);
    double needed = 0;
    for (int n = 1; n <= parts; n++)
        needed = fmax(needed, awc_needed_resolution(scene, maxwell->model.te, maxwell->model.order,
                                                    low + (high - low) * n / parts));
    return needed;
}

double awc_least_resolution(const awc_maxwell *maxwell, const awc_scene *scene) {
    return LEAST_RESOLUTION * awc_band_resolution(maxwell, scene);
}

double awc_default_threshold(const awc_maxwell *maxwell) {
    const double usual = maxwell->settings.tolerance > 0 ? awc_tolerated_threshold(maxwell)
                         : maxwell->settings.grid == AWC_GRID_POINTS ? 5e-4
                                                                     : 1e-4;
    const double weakest = maxwell->emission.weakest;
    return weakest > 0 && weakest < 0.5 ? fmax(usual * weakest, LEAST_THRESHOLD) : usual;
}

static double longer_side(const awc_span *box) {
    return fmax(box->at[1][0] - box->at[0][0], box->at[1][1] - box->at[0][1]);
}

static bool has_default_pml(const awc_settings *settings, int n) {
    return !(settings->has_ends >> n & 1);
}

/* An initial field may hold any frequency, down to 0. */
static double lowest_frequency(const awc_maxwell *maxwell) {
    double lowest = awc_has_initial_field(&maxwell->settings) ? 0 : 1 / maxwell->emission.longest;
    for (const awc_spectrum *spectrum = maxwell->spectra; spectrum; spectrum = spectrum->next)
        for (int64_t f = 0; f < spectrum->frequency_count; f++)
            lowest = fmin(lowest, spectrum->frequencies[f]);
    return lowest;
}

void awc_suit_pml(const awc_maxwell *maxwell, awc_settings *settings, awc_pml_needs *needs) {
    const awc_emission *emission = &maxwell->emission;
    /* In a domain far smaller than the wavelength, its own size gives the PML cells enough. */
    const double pml = fmin(PML_WAVELENGTHS * emission->longest, longer_side(&settings->domain));
    if (emission->high > 0) {
        needs->centre = AWC_PI * (emission->low + emission->high);
        needs->error = settings->tolerance;
        needs->lowest = 2 * AWC_PI * lowest_frequency(maxwell);
    }
    for (int n = 0; n < 4; n++) {
        if (!has_default_pml(settings, n))
            continue;
        double *thickness = &settings->pml[n / 2][n % 2];
        *thickness = fmax(*thickness, pml);
        if (!maxwell->model.dual)
            continue;
        /* Its profile suits any wavelength, so only its cells count. */
        const bool tolerant = settings->tolerance > 0 && needs->lowest > 0;
        *thickness = tolerant ? 0 : *thickness;
        settings->pml_cells[n / 2][n % 2] =
            awc_ends_are_closed(settings->end[1 - n / 2]) ? ENDLESS_CELLS
            : tolerant ? awc_tolerated_pml_cells(settings->tolerance)
                       : OPEN_CELLS;
    }
}

void awc_suit_pml_to_scene(const awc_maxwell *maxwell, const awc_scene *scene,
                           awc_settings *settings, awc_pml_needs *needs) {
    const double lead = fmin(maxwell->emission.longest / 2, longer_side(&settings->domain));
    for (int n = 0; n < 4 && maxwell->model.dual && needs->centre > 0; n++) {
        const int a = n / 2, side = n % 2;
        const awc_dispersive_edge edge =
            awc_pml_crossing(&maxwell->model, scene, a, side, needs->centre);
        needs->fades[a][side] = edge == AWC_TRANSPARENT_EDGE;
        if (edge != AWC_NO_DISPERSIVE_EDGE && !needs->fades[a][side] &&
            has_default_pml(settings, n))
            settings->pml[a][side] = fmax(settings->pml[a][side], awc_plasmon_pml(maxwell));
        if (needs->fades[a][side] && has_default_pml(settings, n)) {
            settings->pml[a][side] = 2 * fmax(settings->pml[a][side], lead);
            settings->pml_cells[a][side] *= 2;
        }
    }
}

void awc_suit_resolution(const awc_maxwell *maxwell, const awc_scene *scene,
                         awc_settings *settings) {
    const double side = longer_side(&settings->domain),
                 usual = ldexp(1, settings->max_level) / side;
    if (settings->tolerance > 0 && maxwell->emission.high > 0) {
        const double least = fmax(awc_tolerated_resolution(maxwell, scene), LEAST_CELLS / side);
        settings->resolution = awc_surface_resolution(maxwell, scene, settings->tolerance, least);
        return;
    }
    const double needed =
        awc_surface_resolution(maxwell, scene, 0, fmax(awc_band_resolution(maxwell, scene), usual));
    if (needed > usual)
        settings->resolution = needed;
}
