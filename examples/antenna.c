/* A Yagi-Uda antenna for light: an emitter between a reflector and a row of directors. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdio.h>

enum { ANGLES = 360 };
static const double PI = 3.14159265358979323846;
static const double FREQUENCY = 1, PITCH = 0.3, RADIUS = 0.08, MARGIN = 0.7;

static const char summary[] =
    "Finds the far field of a line current between a conducting reflector and a row of rods of\n"
    "index 1.8, at the wavelength 1. Prints the directivity every 15 degrees, then the Purcell\n"
    "factor from the density of states and from the far field, and last the time reached, the\n"
    "steps, the most active points and the wall time.";

static const char plot[] = "set terminal pngcairo size 700,700 font 'sans,11'\n"
                           "set output 'pattern.png'\n"
                           "set title 'Directivity (dB)' offset 0,1\n"
                           "set datafile separator ','\n"
                           "set polar; set angles degrees; set size square; set grid polar 30\n"
                           "unset border; unset xtics; unset ytics; set border polar\n"
                           "set rrange [-20:15]; set rtics -15,10,15; set ttics 0,30,330\n"
                           "set margins 7,7,3,5\n"
                           "clip(level) = level < -20 ? -20 : level\n"
                           "plot 'pattern.csv' skip 1 using 1:(clip($2)) with lines "
                           "linewidth 2 linecolor '#0072b2' notitle\n";

static void add_antenna(awc_maxwell *maxwell, int directors) {
    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_box(geometry, -0.35, -0.4, -0.25, 0.4, awc_conductor()));
    for (int n = 1; n <= directors; n++)
        check(awc_geometry_add_circle(geometry, n * PITCH, 0, RADIUS, awc_dielectric(1.8 * 1.8)));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
}

/* Gives the directivity in dB for each degree, and returns the power in all. */
static double find_pattern(awc_flux *flux, double degrees[ANGLES + 1], double pattern[ANGLES + 1]) {
    double angles[ANGLES + 1], far[ANGLES + 1][2], mean = 0;
    for (int n = 0; n <= ANGLES; n++) {
        degrees[n] = n;
        angles[n] = n * PI / 180;
    }
    check(awc_flux_get_far_field(flux, 0, angles, ANGLES + 1, *far));
    for (int n = 0; n < ANGLES; n++)
        mean += (far[n][0] * far[n][0] + far[n][1] * far[n][1]) / ANGLES;
    for (int n = 0; n <= ANGLES; n++)
        pattern[n] = 10 * log10((far[n][0] * far[n][0] + far[n][1] * far[n][1]) / mean);
    return 2 * PI * mean;
}

int main(int argc, char **argv) {
    int directors = 6, polarization = AWC_TM, threads = 0;
    double resolution = 32;
    const char *folder = NULL;
    const option options[] = {
        integer_option("--directors", "N", "rods in the row", &directors, 0, 100),
        polarization_option(&polarization),
        positive_option("--resolution", "R", "points per wavelength", &resolution),
        threads_option(&threads),
        text_option("--out", "DIR", "save the pattern, and plot it with gnuplot", &folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    if (folder)
        make_folder(folder);

    const double start = wall_clock(), end = directors * PITCH + MARGIN;
    const int te = polarization == AWC_TE;
    awc_maxwell *maxwell = create_simulation(threads, -MARGIN, -MARGIN, end, MARGIN);
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    awc_ldos *ldos = NULL;
    check(awc_maxwell_set_polarization(maxwell, (awc_polarization)polarization));
    check(awc_maxwell_set_resolution(maxwell, resolution));
    add_antenna(maxwell, directors);
    check(awc_maxwell_add_point_source(maxwell, te ? AWC_EZ : AWC_EY, 0, 0, &source));
    check(awc_source_set_gaussian(source, FREQUENCY, 1));
    check(awc_source_add_ldos(source, &FREQUENCY, 1, &ldos));
    check(awc_maxwell_add_flux_box(maxwell, -MARGIN, -MARGIN, end, MARGIN, &FREQUENCY, 1, &flux));
    check(awc_maxwell_await_spectra(maxwell, 1e-3, 1000, NULL));

    double degrees[ANGLES + 1], pattern[ANGLES + 1], sent[2], purcell = 0;
    const double power = find_pattern(flux, degrees, pattern);
    check(awc_ldos_get_density(ldos, NULL, &purcell));
    check(awc_source_get_spectrum(source, &FREQUENCY, 1, sent));
    const double alone = PI * FREQUENCY / (te ? 4 : 2) * (sent[0] * sent[0] + sent[1] * sent[1]);
    const double seconds = wall_clock() - start;
    for (int n = 0; n <= 180; n += 15)
        printf("degrees=%d directivity_db=%.2f\n", n, pattern[n]);
    printf("purcell=%.4f from_far_field=%.4f\n", purcell, power / alone);
    if (folder) {
        const awc_column columns[] = {{"degrees", degrees, 1}, {"directivity_db", pattern, 1}};
        check(awc_io_write_csv(path_in(folder, "pattern.csv"), columns, 2, ANGLES + 1));
        run_gnuplot(folder, plot);
    }
    print_last_line(maxwell, seconds);
    awc_maxwell_destroy(maxwell);
    return 0;
}
