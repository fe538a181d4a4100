/* Runs one device of the suite through the public API. With RELEASE_0_1_0 defined it compiles
 * against that release, so a newer setting goes under #ifndef in read_request() and create(). */
#include "devices.h"

#include "support/example.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

static const char summary[] =
    "Runs one device of the benchmark suite, and prints a line for each of its results. The last\n"
    "line has the CPU seconds of the set-up, the stepping and the reading of results; the wall\n"
    "seconds of the stepping's phases; and the mean share of the finest grid that was active.";

typedef struct request {
    int device, grid, precision, order, threads, subgrid, cell;
    double resolution, threshold, courant, time, bandwidth, pml, stretch, tolerance, accuracy;
} request;

static request read_request(int argc, char **argv) {
    request r = {.order = 4, .threads = 1, .resolution = 20};
    const option options[] = {
        choice_option("--device", DEVICE_NAMES, "what to run", &r.device),
        positive_option("--resolution", "R", "points per um on the finest level", &r.resolution),
        choice_option("--grid", "tiles|full", "how the fields are stored", &r.grid),
        choice_option("--cell", "whole|half", "half ends at a further mirror plane", &r.cell),
#ifndef RELEASE_0_1_0
        choice_option("--precision", "double|single", "of the fields", &r.precision),
        integer_option("--subgrid", "F", "its factor, on the cut or the wire", &r.subgrid, 0, 16),
#endif
        integer_option("--order", "N", "half the order of the derivatives", &r.order, 2, 4),
        positive_option("--threshold", "Z", "of the peak; else the library's", &r.threshold),
        positive_option("--courant", "C", "time step times R; else the library's", &r.courant),
        positive_option("--time", "CT", "when to stop; else the device's", &r.time),
        positive_option("--bandwidth", "B", "of the pulse; else the device's", &r.bandwidth),
        positive_option("--pml", "D", "its thickness; else the device's", &r.pml),
        positive_option("--stretch", "CT", "stop here, and print no results", &r.stretch),
#ifndef RELEASE_0_1_0
        positive_option("--tolerance", "E", "stop once the spectra are this good", &r.tolerance),
        positive_option("--accuracy", "E", "set this tolerance, and nothing else", &r.accuracy),
#endif
        threads_option(&r.threads),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    const device *d = devices + r.device;
    r.time = r.time > 0 ? r.time : d->time;
    r.bandwidth = r.bandwidth > 0 ? r.bandwidth : d->bandwidth;
    r.pml = r.pml > 0 ? r.pml : d->pml;
    return r;
}

/* The device on one side of its middle plane, less the magnetic wall that an odd field needs. */
static device half_of(device d) {
    if (d.middle == EVEN_IN_Z) {
        d.domain[1] = (d.domain[1] + d.domain[3]) / 2;
        d.mirrors |= AWC_SIDE_Z_LOW;
#ifndef RELEASE_0_1_0
    } else if (d.middle == ODD_IN_X) {
        d.domain[2] = (d.domain[0] + d.domain[2]) / 2;
#endif
    } else {
        die("this device has no further mirror plane that a wall can stand for");
    }
    return d;
}

static void tune(const request *r, const device *d, awc_maxwell *maxwell) {
    check(awc_maxwell_set_grid(maxwell, (awc_grid)r->grid));
#ifndef RELEASE_0_1_0
    check(awc_maxwell_set_precision(maxwell, (awc_precision)r->precision));
    const double *at = d->feature;
    if (r->subgrid > 0 && !at)
        die("this device has no small feature to give a subgrid");
    else if (r->subgrid > 0)
        check(awc_maxwell_add_subgrid(maxwell, at[0], fmax(at[1], d->domain[1]), at[2], at[3],
                                      r->subgrid));
#endif
    check(awc_maxwell_set_order(maxwell, r->order));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    check(awc_maxwell_set_time_step(maxwell, r->courant / r->resolution));
    if (r->threshold > 0)
        check(awc_maxwell_set_threshold(maxwell, r->threshold, AWC_SCALE_PEAK));
    const unsigned open = AWC_SIDES_ALL & ~(d->periodic | d->mirrors);
    if (open)
        check(awc_maxwell_set_pml(maxwell, open, r->pml));
}

static awc_maxwell *create(const request *r, const device *d) {
    const double *box = d->domain;
    awc_maxwell *maxwell = create_simulation(r->threads, box[0], box[1], box[2], box[3]);
    check(awc_maxwell_set_polarization(maxwell, d->polarization));
#ifndef RELEASE_0_1_0
    check(awc_maxwell_set_tolerance(maxwell, r->accuracy));
#endif
    if (r->accuracy == 0)
        tune(r, d, maxwell);
    if (d->periodic)
        check(awc_maxwell_set_periodic(maxwell, d->periodic));
    if (d->mirrors)
        check(awc_maxwell_set_conductor(maxwell, d->mirrors));
#ifndef RELEASE_0_1_0
    if (r->cell && d->middle == ODD_IN_X)
        check(awc_maxwell_set_magnetic_wall(maxwell, AWC_SIDE_X_HIGH));
#endif

    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    d->draw(geometry);
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    return maxwell;
}

/* Returns the time at which a whole run ends. */
static double run(const request *r, awc_maxwell *maxwell) {
#ifndef RELEASE_0_1_0
    if (r->tolerance > 0 && r->stretch == 0) {
        check(awc_maxwell_await_spectra(maxwell, r->tolerance, INFINITY, NULL));
        return statistic(maxwell, AWC_STAT_TIME);
    }
#endif
    check(awc_maxwell_run_until(maxwell, r->stretch > 0 ? r->stretch : r->time));
    return r->time;
}

static double cpu_clock(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static void print_statistics(awc_maxwell *maxwell) {
    double box[4];
    check(awc_maxwell_get_extent(maxwell, box));
    const double steps = statistic(maxwell, AWC_STAT_STEPS),
                 updates = statistic(maxwell, AWC_STAT_UPDATES),
                 finest = (box[2] - box[0]) / statistic(maxwell, AWC_STAT_SPACING_X) *
                          (box[3] - box[1]) / statistic(maxwell, AWC_STAT_SPACING_Z);
    printf("update=%.4f adapt=%.4f damp=%.4f monitor=%.4f ",
           statistic(maxwell, AWC_STAT_SECONDS_UPDATE), statistic(maxwell, AWC_STAT_SECONDS_ADAPT),
           statistic(maxwell, AWC_STAT_SECONDS_DAMP), statistic(maxwell, AWC_STAT_SECONDS_MONITOR));
    printf("resolution=%.4g ", 1 / statistic(maxwell, AWC_STAT_SPACING_Z));
    printf("time=%g steps=%.0f updates=%.4g active=%.3f\n", statistic(maxwell, AWC_STAT_TIME),
           steps, updates, updates / (steps * finest));
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    const device chosen = r.cell ? half_of(devices[r.device]) : devices[r.device], *d = &chosen;
    static setup s;
    s.halved = r.cell;

    const double start = cpu_clock();
    s.maxwell = create(&r, d);
    d->instrument(&s);
    check(awc_source_set_gaussian(s.source, d->frequency, r.bandwidth));
    check(awc_maxwell_start(s.maxwell));
    const double started = cpu_clock();
    const double end = run(&r, s.maxwell);
    const double stepped = cpu_clock();
    if (r.stretch == 0)
        d->print(&s);

    printf("setup=%.6f stepping=%.6f reading=%.6f end=%g ", started - start, stepped - started,
           cpu_clock() - stepped, end);
    print_statistics(s.maxwell);
#ifndef RELEASE_0_1_0
    print_warnings(s.maxwell);
#endif
    awc_maxwell_destroy(s.maxwell);
    return 0;
}
