/* The resonances of a dielectric ring: excite it with a pulse, and fit what rings on. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

enum { MAX_MODES = 256 };
static const double MARGIN = 4, PML = 2;
/* The pulse has fallen to 1e-3 this many bandwidths from its frequency. */
static const double REACH = 0.6;

static const char summary[] =
    "Finds the resonances of a ring in air, from a Gaussian point source half way between its\n"
    "radii. The cell leaves 4 units and a PML of 2 round it. Prints a line for each resonance,\n"
    "and last the time reached, the steps, the most active points, and the wall time for set-up,\n"
    "stepping and the fit.";

typedef struct request {
    double index, inner, outer, frequency, bandwidth, resolution, time;
    int polarization, grid, order, threads;
    const char *folder;
} request;

static request read_request(int argc, char **argv) {
    request r = {.index = 3.4, .inner = 1, .outer = 2, .bandwidth = 0.1, .time = 400, .order = 4};
    const option options[] = {
        positive_option("--index", "N", "refractive index of the ring", &r.index),
        real_option("--inner", "R", "inner radius, or 0 for a disc", &r.inner, 0, INFINITY),
        positive_option("--outer", "R", "outer radius", &r.outer),
        positive_option("--frequency", "F", "of the source (default: 0.17 in TM, 0.21 in TE)",
                        &r.frequency),
        positive_option("--bandwidth", "DF", "of the source, which lasts 10/DF", &r.bandwidth),
        polarization_option(&r.polarization),
        positive_option("--resolution", "R", "points per unit (default: from the wavelength)",
                        &r.resolution),
        choice_option("--grid", "tiles|full", "how the fields are stored", &r.grid),
        integer_option("--order", "N", "derivatives of order 2N, for N from 2 to 4", &r.order, 2,
                       4),
        positive_option("--time", "CT", "when to stop", &r.time),
        threads_option(&r.threads),
        text_option("--out", "DIR", "draw the final field, and save the probe's signal", &r.folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    const bool te = r.polarization == AWC_TE;
    if (r.inner >= r.outer)
        refuse("--inner is %g; it must be below --outer, %g", r.inner, r.outer);
    if (r.time <= 10 / r.bandwidth)
        refuse("--time is %g; it must be well past the source's end, %g", r.time, 10 / r.bandwidth);
    if (r.frequency == 0)
        r.frequency = te ? 0.21 : 0.17;
    /* In TE the field jumps at the ring's edges, so it needs more points to a wavelength. */
    if (r.resolution == 0)
        r.resolution =
            ceil(fmax((te ? 15 : 12) * fmax(r.index, 1) * r.frequency, 4 / (r.outer - r.inner)));
    return r;
}

static awc_component out_of_plane(const request *r) {
    return r->polarization == AWC_TE ? AWC_HY : AWC_EY;
}

static awc_maxwell *create_ring(const request *r, awc_probe **probe) {
    const double half = r->outer + MARGIN;
    awc_maxwell *maxwell = create_simulation(r->threads, -half, -half, half, half);
    check(awc_maxwell_set_polarization(maxwell, (awc_polarization)r->polarization));
    check(awc_maxwell_set_grid(maxwell, (awc_grid)r->grid));
    check(awc_maxwell_set_order(maxwell, r->order));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, PML));

    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_ring(geometry, 0, 0, r->inner, r->outer,
                                awc_dielectric(r->index * r->index)));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);

    const double x = (r->inner + r->outer) / 2, z = (r->outer - r->inner) / 10;
    awc_source *source = NULL;
    check(awc_maxwell_add_point_source(maxwell, out_of_plane(r), x, z, &source));
    check(awc_source_set_gaussian(source, r->frequency, r->bandwidth));
    check(awc_maxwell_add_probe(maxwell, out_of_plane(r), x, z, probe));
    return maxwell;
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    if (r.folder)
        make_folder(r.folder);

    const double start = wall_clock();
    awc_probe *probe = NULL;
    awc_maxwell *maxwell = create_ring(&r, &probe);
    check(awc_maxwell_run_until(maxwell, r.time));
    awc_resonance modes[MAX_MODES];
    int64_t count = 0;
    check(awc_probe_find_resonances(probe, fmax(0, r.frequency - REACH * r.bandwidth),
                                    r.frequency + REACH * r.bandwidth, modes, MAX_MODES, &count));
    const double seconds = wall_clock() - start;

    for (int64_t i = 0; i < count; i++)
        printf("mode f=%.9f Q=%.6g amplitude=%.3g error=%.2g\n", modes[i].frequency,
               modes[i].quality, modes[i].amplitude, modes[i].error);
    if (r.folder) {
        check(awc_io_write_png(path_in(r.folder, "field.png"), maxwell, out_of_plane(&r), NULL));
        check(awc_io_write_probe_csv(path_in(r.folder, "probe.csv"), probe));
    }
    print_last_line(maxwell, seconds);
    awc_maxwell_destroy(maxwell);
    return 0;
}
