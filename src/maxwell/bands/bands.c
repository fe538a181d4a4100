/* The bands of a crystal: the first guesses, and the grid. */
#include "core/traps.h"
#include "maxwell/bands/dispersive.h"

#include <string.h>

enum { SAMPLES = 32 };
/* The first grid's points to the shortest wavelength, and along the cell's longer side at least. */
static const double FIRST_POINTS = 8, FIRST_CELLS = 16;
/* From one grid to the next. An error of second order is then 0.8 of the change. */
static const double REFINEMENT = 1.5;
/* Two grids may agree by chance, so the change before counts too, over this. */
static const double QUICKEST_FALL = 8;
/* The share of the tolerance that is left to dispersion. */
static const double SETTLED = 0.125;
/* The points of a grid times those along its longer side, which is about its work. */
static const double MOST_WORK = 0x1p26;

/* The mean and the highest of a cell's permittivity, roughly. */
static awc_status survey(const awc_crystal *crystal, double *mean, double *most) {
    *mean = *most = 0;
    for (int n = 0; n < SAMPLES * SAMPLES; n++) {
        double permittivity = 0;
        AWC_TRY(awc_geometry_get_permittivity(
            crystal->geometry, crystal->size[0] * ((n + 0.5) / (SAMPLES * SAMPLES) - 0.5),
            crystal->size[1] * (fmod(n * 0.6180339887498949, 1) - 0.5), INFINITY, &permittivity,
            NULL));
        *mean += permittivity / (SAMPLES * SAMPLES);
        *most = fmax(*most, permittivity);
    }
    return AWC_OK;
}

/* Roughly the length of the `count`-th shortest wave vector of the empty lattice, which is a line
 * of points rather than a plane of them if the cell is thin. */
static double empty_lattice(const awc_crystal *crystal, int count) {
    const int thin = crystal->size[1] < crystal->size[0];
    const double across = fabs(remainder(crystal->k[thin], 1 / crystal->size[thin]));
    const double area = crystal->size[0] * crystal->size[1] / (crystal->centred ? 2 : 1);
    return fmin(sqrt((count + 1) / (AWC_PI * area)),
                hypot(across, (count + 1) / (crystal->centred ? 1 : 2.0) / crystal->size[!thin]));
}

static double work_of(const awc_crystal *crystal) {
    const double x = ceil(crystal->size[0] * crystal->resolution),
                 z = ceil(crystal->size[1] * crystal->resolution);
    return x * z * fmax(x, z);
}

static awc_status refine(awc_crystal *crystal, awc_dispersive_crystal *materials, double tolerance,
                         int count, double *frequencies, double *error) {
    double before[AWC_MOST_BANDS], change = INFINITY;
    const double settled = materials->frozen ? SETTLED * tolerance : 0;
    *error = INFINITY;
    for (int grid = 0; *error > tolerance; grid++) {
        if (work_of(crystal) > MOST_WORK)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "tolerance is %g, but the bands are good to %.1e only, and %.3g points "
                            "per unit are too many for this cell; ask for less, or for fewer bands",
                            tolerance, *error, crystal->resolution);
        AWC_TRY(awc_search_dispersive_bands(crystal, materials, settled, count,
                                            grid ? before : NULL, frequencies));
        const double earlier = change;
        for (int band = 0; band < count && grid > 0; band++)
            change = fmax(band ? change : 0, fabs(frequencies[band] - before[band]));
        *error = fmax(change, earlier / QUICKEST_FALL) + settled;
        memcpy(before, frequencies, (size_t)count * sizeof *before);
        crystal->resolution *= REFINEMENT;
    }
    return awc_review_window(crystal, materials, tolerance, count, frequencies);
}

static awc_status guess_grid(awc_crystal *crystal, int count) {
    double mean = 0, most = 0;
    AWC_TRY(survey(crystal, &mean, &most));
    crystal->top = 1.2 * empty_lattice(crystal, count) / sqrt(mean);
    crystal->resolution = fmax(FIRST_POINTS * sqrt(most) * crystal->top,
                               FIRST_CELLS / fmax(crystal->size[0], crystal->size[1]));
    return AWC_OK;
}

/* The first guess is from the instantaneous permittivities. */
static awc_status solve(awc_crystal *crystal, awc_dispersive_crystal *materials, double tolerance,
                        int count, double *frequencies, double *error) {
    AWC_TRY(guess_grid(crystal, count));
    AWC_TRY(awc_crystal_freeze(crystal, materials));
    if (materials->frozen)
        AWC_TRY(guess_grid(crystal, count));
    return refine(crystal, materials, tolerance, count, frequencies, error);
}

awc_status awc_bands_solve(const awc_context *context, const awc_geometry *geometry,
                           awc_polarization polarization, awc_lattice lattice, double width,
                           double height, double kx, double kz, double tolerance, int count,
                           double *frequencies, double *error) {
    return awc_bands_solve_watched(context, geometry, polarization, lattice, width, height, kx, kz,
                                   tolerance, count, frequencies, error, NULL, NULL);
}

awc_status awc_bands_solve_watched(const awc_context *context, const awc_geometry *geometry,
                                   awc_polarization polarization, awc_lattice lattice, double width,
                                   double height, double kx, double kz, double tolerance, int count,
                                   double *frequencies, double *error, awc_bands_watch_fn watch,
                                   void *user) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(frequencies);
    AWC_REQUIRE_RANGE(polarization, AWC_TM, AWC_TE);
    AWC_REQUIRE_RANGE(lattice, AWC_LATTICE_RECTANGULAR, AWC_LATTICE_CENTRED);
    AWC_REQUIRE_RANGE(count, 1, AWC_MOST_BANDS);
    AWC_REQUIRE_POSITIVE(width);
    AWC_REQUIRE_POSITIVE(height);
    AWC_REQUIRE_POSITIVE(tolerance);
    AWC_REQUIRE(fmax(width / height, height / width) <= 1e3,
                "the cell is %g by %g; its sides may differ by a factor of 1000 at most", width,
                height);
    awc_crystal crystal = {.context = awc_context_resolve(context),
                           .geometry = geometry,
                           .watch = {watch, user},
                           .polarization = polarization,
                           .centred = lattice == AWC_LATTICE_CENTRED,
                           .size = {width, height},
                           .k = {kx, kz}};
    double found[AWC_MOST_BANDS], estimate = 0;
    awc_dispersive_crystal materials = {0};
    const awc_status status = solve(&crystal, &materials, tolerance, count, found, &estimate);
    awc_geometry_destroy(materials.frozen);
    AWC_TRY(status);
    memcpy(frequencies, found, (size_t)count * sizeof *found);
    if (error)
        *error = estimate;
    return AWC_OK;
}
