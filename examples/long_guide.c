/* A short pulse in a long slab guide, where the grid travels with it. Lengths are in µm. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdio.h>

enum { FREQUENCIES = 5, FRAMES = 6 };
static const double INDEX = 3.2, WIDTH = 0.3, WAVELENGTH = 1.55;
/* With the PML, the cell is 6 µm wide. */
static const double HALF_WIDTH = 2, PML = 1;
/* The pulse's power is above half its peak for 30 fs, which is this much ct. */
static const double DURATION = 30 * 0.299792458;
/* The source lies this far before the guide's start, which keeps its near field off the port. */
static const double LEAD = 3;
static const double GROUP_INDEX = 3.34;

static const char summary[] =
    "Sends a 30 fs pulse at 1.55 um through a slab guide of index 3.2 and width 0.3 um, in TM.\n"
    "Prints the share of the mode's power that arrives, and its largest distance from 1 across\n"
    "the pulse's band. The last line gives the time reached, the steps, the most active points,\n"
    "and the wall time for set-up, stepping and analysis.";

typedef struct request {
    double length, resolution, threshold;
    int grid, order, threads;
    const char *folder;
} request;

static request read_request(int argc, char **argv) {
    request r = {.length = 500, .resolution = 12, .threshold = 1e-3, .order = 4};
    const option options[] = {
        real_option("--length", "L", "of the guide, in um", &r.length, 10, 1e6),
        choice_option("--grid", "tiles|full", "how the fields are stored", &r.grid),
        positive_option("--resolution", "R", "points per um on the finest level", &r.resolution),
        integer_option("--order", "N", "derivatives of order 2N, for N from 2 to 4", &r.order, 2,
                       4),
        positive_option("--threshold", "Z", "as a share of the field's peak", &r.threshold),
        threads_option(&r.threads),
        text_option("--out", "DIR", "draw the pulse and its grid on the way", &r.folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    return r;
}

static double bandwidth(void) {
    return 2 * sqrt(log(2)) / DURATION;
}

/* The ports are at x = 0 and at the far end. */
static awc_maxwell *create_guide(const request *r, awc_flux *ports[2]) {
    awc_maxwell *maxwell =
        create_simulation(r->threads, -LEAD - 1, -HALF_WIDTH, r->length + 1, HALF_WIDTH);
    check(awc_maxwell_set_grid(maxwell, (awc_grid)r->grid));
    check(awc_maxwell_set_order(maxwell, r->order));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    check(awc_maxwell_set_threshold(maxwell, r->threshold, AWC_SCALE_PEAK));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, PML));

    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_box(geometry, -INFINITY, -WIDTH / 2, INFINITY, WIDTH / 2,
                               awc_dielectric(INDEX * INDEX)));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);

    awc_source *source = NULL;
    check(awc_maxwell_add_mode_source(maxwell, -LEAD, -1, -LEAD, 1, 0, &source));
    check(awc_source_set_gaussian(source, 1 / WAVELENGTH, bandwidth()));

    /* Across the band in which the pulse's power is above 1/e of its peak. */
    double frequencies[FREQUENCIES];
    for (int f = 0; f < FREQUENCIES; f++)
        frequencies[f] =
            1 / WAVELENGTH + (2.0 * f / (FREQUENCIES - 1) - 1) * bandwidth() / (2 * acos(-1));
    for (int p = 0; p < 2; p++)
        check(awc_maxwell_add_flux_line(maxwell, p * r->length, -1, p * r->length, 1, frequencies,
                                        FREQUENCIES, ports + p));
    return maxwell;
}

/* Draws the whole guide, and the 60 µm round the pulse. */
static void draw(const request *r, awc_maxwell *maxwell, int frame) {
    const double travelled = (statistic(maxwell, AWC_STAT_TIME) - 5 / bandwidth()) / GROUP_INDEX;
    const double left = fmax(0, fmin(travelled - LEAD - 35, r->length - 60));
    awc_view *view = NULL;
    check(awc_view_create(&view));
    check(awc_view_set_unit(view, "µm"));
    check(awc_view_set_layers(view, AWC_LAYER_GRID_BESIDE));
    check(awc_view_set_size(view, 1400, 100));
    check(awc_io_write_png(path_in(r->folder, "guide_%d.png", frame), maxwell, AWC_EY, view));
    check(awc_view_set_layers(view, AWC_LAYER_GEOMETRY | AWC_LAYER_GRID_BESIDE));
    check(awc_view_set_box(view, left, -HALF_WIDTH, fmin(left + 60, r->length), HALF_WIDTH));
    check(awc_view_set_size(view, 0, 0));
    check(awc_io_write_png(path_in(r->folder, "pulse_%d.png", frame), maxwell, AWC_EY, view));
    awc_view_destroy(view);
}

static void print_transmission(awc_flux *const ports[2]) {
    double amplitudes[2][FREQUENCIES][2], shares[FREQUENCIES], worst = 0;
    for (int p = 0; p < 2; p++)
        check(awc_flux_get_mode(ports[p], 0, &amplitudes[p][0][0], NULL));
    for (int f = 0; f < FREQUENCIES; f++) {
        const double *in = amplitudes[0][f], *out = amplitudes[1][f];
        shares[f] = pow(hypot(out[0], out[1]) / hypot(in[0], in[1]), 2);
        worst = fmax(worst, fabs(shares[f] - 1));
    }
    printf("transmission=%.7f error=%.2e\n", shares[FREQUENCIES / 2], worst);
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    if (r.folder)
        make_folder(r.folder);

    double start = wall_clock();
    awc_flux *ports[2];
    awc_maxwell *maxwell = create_guide(&r, ports);
    const double arrival = 5 / bandwidth() + GROUP_INDEX * (LEAD + r.length);
    for (int frame = 1; frame < FRAMES && r.folder; frame++) {
        check(awc_maxwell_run_until(maxwell, arrival * frame / FRAMES));
        const double paused = wall_clock();
        draw(&r, maxwell, frame);
        start += wall_clock() - paused;
    }
    check(awc_maxwell_run_until_decayed(maxwell, 1e-5, 2 * arrival + 100));
    print_transmission(ports);
    print_last_line(maxwell, wall_clock() - start);
    awc_maxwell_destroy(maxwell);
    return 0;
}
