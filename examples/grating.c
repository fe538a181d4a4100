/* A silicon metagrating on silica: where the power goes as the angle of incidence changes. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdio.h>

/* Lengths are in µm. The design is from NanoComp/photonics-opt-testbed: ridges that begin and end
 * at these 119ths of a period, which turns the first order by 50°. */
static const double EDGES[] = {0, 6, 11, 26, 29, 65, 105, 112, 115, 119};
static const double WAVELENGTH = 1.05, PERIOD = 1.3706776537988925, HEIGHT = 0.325;
static const double SILICON = 3.45, SILICA = 1.45, PI = 3.14159265358979323846;
static const double BELOW = -0.8, ENTRY = -0.5, ABOVE = 0.8;

enum { MOST_ANGLES = 200, LOWEST = -2, ORDERS = 4 };
enum { ANGLE, TRANSMITTED, REFLECTED = TRANSMITTED + ORDERS, SUM, COLUMNS };

static const char summary[] = "Lights a metagrating from its substrate at λ = 1.05 µm. For each "
                              "angle from the normal, in the\n"
                              "substrate, it prints the share of the power in each transmitted "
                              "order, all that is reflected,\n"
                              "and their sum.";

typedef struct request {
    int polarization, count, threads;
    double from, to, resolution;
    const char *folder;
} request;

static request read_request(int argc, char **argv) {
    request r = {AWC_TE, 7, 0, 0, 60, 58, NULL};
    const option options[] = {
        real_option("--from", "DEGREES", "the first angle", &r.from, 0, 80),
        real_option("--to", "DEGREES", "the last angle", &r.to, 0, 80),
        integer_option("--angles", "N", "how many", &r.count, 1, MOST_ANGLES),
        polarization_option(&r.polarization),
        positive_option("--resolution", "R", "points per µm", &r.resolution),
        threads_option(&r.threads),
        text_option("--out", "DIR", "plot the orders, and draw the field at the first angle",
                    &r.folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    return r;
}

/* The wave's box is open but for the face that it enters by. It sets the Bloch phase itself. */
static awc_maxwell *create_grating(const request *r, int periods, double degrees,
                                   awc_source **source) {
    const double width = periods * PERIOD;
    awc_maxwell *maxwell = create_simulation(r->threads, 0, BELOW, width, periods * ABOVE);
    check(awc_maxwell_set_polarization(maxwell, (awc_polarization)r->polarization));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    check(awc_maxwell_set_grid(maxwell, AWC_GRID_FULL)); /* the wave fills the cell */
    check(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_Z, 3)); /* thick, for orders near grazing */

    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_box(geometry, -INFINITY, -INFINITY, INFINITY, 0,
                               awc_dielectric(SILICA * SILICA)));
    for (int n = 0; n < periods; n++)
        for (size_t e = 0; e < COUNT(EDGES); e += 2)
            check(awc_geometry_add_box(geometry, PERIOD * (n + EDGES[e] / 119), 0,
                                       PERIOD * (n + EDGES[e + 1] / 119), HEIGHT,
                                       awc_dielectric(SILICON * SILICON)));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    check(awc_maxwell_add_plane_wave(maxwell, 0, ENTRY, width, periods * ABOVE,
                                     (90 - degrees) * PI / 180, source));
    return maxwell;
}

static double power_in(awc_flux *line, int order) {
    double amplitude[2];
    check(awc_flux_get_order(line, order, amplitude, NULL));
    return amplitude[0] * amplitude[0] + amplitude[1] * amplitude[1];
}

static void measure(const request *r, double row[COLUMNS]) {
    const double frequency = 1 / WAVELENGTH;
    awc_source *source = NULL;
    awc_flux *up = NULL, *down = NULL;
    awc_maxwell *maxwell = create_grating(r, 1, row[ANGLE], &source);
    check(awc_source_set_gaussian(source, frequency, 0.5));
    check(awc_maxwell_add_flux_line(maxwell, PERIOD, ABOVE, 0, ABOVE, &frequency, 1, &up));
    check(awc_maxwell_add_flux_line(maxwell, 0, BELOW, PERIOD, BELOW, &frequency, 1, &down));
    check(awc_maxwell_await_spectra(maxwell, 1e-3, 1000, NULL));

    double w[2];
    check(awc_source_get_spectrum(source, &frequency, 1, w));
    const double incident = (w[0] * w[0] + w[1] * w[1]) * PERIOD * cos(row[ANGLE] * PI / 180) *
                            (r->polarization == AWC_TE ? 1 / SILICA : SILICA);
    check(awc_flux_get_power(down, row + REFLECTED));
    row[SUM] = row[REFLECTED] /= incident;
    printf("angle=%g", row[ANGLE]);
    for (int n = 0; n < ORDERS; n++) {
        row[SUM] += row[TRANSMITTED + n] = power_in(up, LOWEST + n) / incident;
        printf(" T%+d=%.4f", LOWEST + n, row[TRANSMITTED + n]);
    }
    printf(" R=%.4f sum=%.4f\n", row[REFLECTED], row[SUM]);
    (void)fflush(stdout);
    print_warnings(maxwell);
    awc_maxwell_destroy(maxwell);
}

static void draw(const request *r, const double *rows) {
    static const char *const names[COLUMNS] = {"angle", "T-2", "T-1", "T0", "T+1", "R", "sum"};
    awc_column columns[COLUMNS];
    for (int n = 0; n < COLUMNS; n++)
        columns[n] = (awc_column){names[n], rows + n, COLUMNS};
    check(awc_io_write_csv(path_in(r->folder, "orders.csv"), columns, COLUMNS, r->count));

    awc_source *source = NULL;
    awc_view *view = NULL;
    awc_maxwell *maxwell = create_grating(r, 3, r->from, &source);
    check(awc_source_set_continuous(source, 1 / WAVELENGTH, 10));
    check(awc_maxwell_run_until(maxwell, 40));
    check(awc_view_create(&view));
    check(awc_view_set_unit(view, "µm"));
    check(awc_view_set_layers(view, AWC_LAYER_GEOMETRY));
    check(awc_io_write_png(path_in(r->folder, "field.png"), maxwell,
                           r->polarization == AWC_TE ? AWC_HY : AWC_EY, view));
    awc_view_destroy(view);
    awc_maxwell_destroy(maxwell);
    run_gnuplot(r->folder,
                "set terminal pngcairo size 800,500 font ',12'\nset output 'orders.png'\n"
                "set datafile separator ','\nset key outside autotitle columnhead\n"
                "set xlabel 'angle in the substrate (degrees)'\nset ylabel 'share of the power'\n"
                "plot [][0:1.05] for [n=2:7] 'orders.csv' using 1:n with linespoints pt 7\n");
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    static double rows[MOST_ANGLES * COLUMNS];
    if (r.folder)
        make_folder(r.folder);
    for (int64_t n = 0; n < r.count; n++) {
        rows[n * COLUMNS + ANGLE] = r.from + (n ? (r.to - r.from) * (double)n / (r.count - 1) : 0);
        measure(&r, rows + n * COLUMNS);
    }
    if (r.folder)
        draw(&r, rows);
    return 0;
}
