/* The bands of a crystal: the first guesses, and the grid. */
#include "core/traps.h"
#include "maxwell/bands/search.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 32 };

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
    const double area = crystal->size[0] * crystal->size[1] / (crystal->centred ? 2 : 1);
    return fmin(sqrt((count + 1) / (AWC_PI * area)), (count + 1) / (crystal->centred ? 1 : 2.0) /
                                                         fmax(crystal->size[0], crystal->size[1]));
}

/* The two halves of a centred cell must meet the grid alike. */
static double suit_resolution(const awc_crystal *crystal, double resolution) {
    for (bool even = !crystal->centred; !even;) {
        even = true;
        for (int a = 0; a < 2; a++) {
            const double cells = ceil(crystal->size[a] * resolution * (1 - 1e-9));
            if (fmod(cells, 2) != 0) {
                resolution = (cells + 1e-3) / crystal->size[a];
                even = false;
            }
        }
    }
    return resolution;
}

awc_status awc_bands_solve(const awc_context *context, const awc_geometry *geometry,
                           awc_polarization polarization, awc_lattice lattice, double width,
                           double height, double kx, double kz, double resolution, int count,
                           double *frequencies) {
    AWC_HOLD_TRAPS;
    awc_crystal crystal = {.context = awc_context_resolve(context),
                           .geometry = geometry,
                           .polarization = polarization,
                           .centred = lattice == AWC_LATTICE_CENTRED,
                           .size = {width, height},
                           .k = {kx, kz}};
    double mean = 0, most = 0;
    AWC_TRY(survey(&crystal, &mean, &most));
    crystal.top = 1.2 * empty_lattice(&crystal, count) / sqrt(mean);
    crystal.resolution = suit_resolution(&crystal, resolution);
    return awc_search_bands(&crystal, count, frequencies);
}
