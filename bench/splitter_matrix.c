/* The whole S-matrix of the suite's splitter, to a tolerance. */
#include "suite/devices.h"

#include "support/example.h"

#include <awc/sparams.h>

#include <math.h>
#include <stdio.h>

enum { PORTS = 3, WAVELENGTHS = 3 };

int main(int argc, char **argv) {
    double tolerance = 2e-3;
    const option options[] = {positive_option("--tolerance", "T", "on each |S|^2", &tolerance)};
    parse_options(argc, argv, "Prints one arm's share at three wavelengths, and the time.", options,
                  COUNT(options));
    const awc_port ports[PORTS] = {{-1.5, 0, M_PI, 0.5}, {10.25, 2, 0, 0.5}, {10.25, -2, 0, 0.5}};
    const double frequencies[WAVELENGTHS] = {1 / 1.5, 1 / 1.55, 1 / 1.6};
    awc_geometry *geometry = NULL;
    awc_sparams *sparams = NULL;
    check(awc_geometry_create(NULL, &geometry));
    draw_splitter_between(geometry, ports[0].x, ports[1].x);
    check(awc_sparams_create(NULL, geometry, ports, PORTS, frequencies, WAVELENGTHS, &sparams));
    check(awc_sparams_set_polarization(sparams, AWC_TE));
    check(awc_sparams_solve(sparams, tolerance));

    double s[WAVELENGTHS][PORTS][PORTS][2], error = 0, resolution = 0, seconds = 0;
    check(awc_sparams_get_matrix(sparams, (double *)s));
    for (int k = 0; k < WAVELENGTHS; k++)
        printf("value=%.10g\n", pow(hypot(s[k][1][0][0], s[k][1][0][1]), 2));
    check(awc_sparams_get_statistic(sparams, AWC_SPARAMS_ERROR, &error));
    check(awc_sparams_get_statistic(sparams, AWC_SPARAMS_RESOLUTION, &resolution));
    check(awc_sparams_get_statistic(sparams, AWC_SPARAMS_SECONDS, &seconds));
    printf("error=%g resolution=%g seconds=%g\n", error, resolution, seconds);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(geometry);
    return 0;
}
