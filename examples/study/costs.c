/* Error against wall time. An adaptive grid gets ever lower thresholds under the paper's finest
 * spacing, and a uniform one ever finer spacings, so that its cheapest run is among them. */
#include "study.h"
#include "support/example.h"

#include <awc/io.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RUNS = 6, MOST_REPEATS = 5 };

static const double end_time = 400 * PAPER_STEP;
static const double enough_seconds = 0.1; /* shorter runs are repeated, and the best one counts */
static const double goals[] = {1e-3, 1e-5};

typedef struct method {
    const char *name;
    awc_grid grid;
    awc_integrator integrator;
    double settings[RUNS]; /* cells along a side of Ω on the full grid, else thresholds */
} method;

static const method methods[] = {
    {"points", AWC_GRID_POINTS, AWC_INTEGRATOR_LEAPFROG, {2e-2, 1e-2, 5e-3, 2e-3, 5e-4, 1e-4}},
    {"full_leapfrog", AWC_GRID_FULL, AWC_INTEGRATOR_LEAPFROG, {96, 128, 192, 256, 384, 512}},
    {"full_fourth", AWC_GRID_FULL, AWC_INTEGRATOR_FOURTH, {64, 96, 128, 192, 256, 384}},
    {"tiles", AWC_GRID_TILES, AWC_INTEGRATOR_AUTO, {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7}},
};

typedef struct cost {
    double seconds, error, points;
} cost;

static cost measure(pulse_settings settings, const double *exact) {
    awc_maxwell *maxwell = NULL;
    double best = INFINITY;
    for (int repeat = 0; repeat == 0 || (repeat < MOST_REPEATS && repeat * best < enough_seconds);
         repeat++) {
        awc_maxwell_destroy(maxwell);
        const double start = wall_clock();
        maxwell = create_pulse(&settings);
        check(awc_maxwell_run_until(maxwell, end_time));
        best = fmin(best, wall_clock() - start);
    }
    double *field = allocate(POINTS, sizeof *field);
    read_pulse(maxwell, SIDE, field);
    const cost result = {best, largest_difference(field, exact, POINTS),
                         statistic(maxwell, AWC_STAT_PEAK_POINTS)};
    free(field);
    awc_maxwell_destroy(maxwell);
    return result;
}

static pulse_settings settings_of(pulse_settings s, const method *m, int run) {
    s.grid = (int)m->grid;
    s.integrator = (int)m->integrator;
    if (m->grid == AWC_GRID_FULL)
        s.resolution = m->settings[run] / s.size;
    else
        s.threshold = m->settings[run];
    return s;
}

static void write_table(const method *m, const cost *costs, const char *folder) {
    double seconds[RUNS], errors[RUNS], points[RUNS];
    for (int run = 0; run < RUNS; run++) {
        seconds[run] = costs[run].seconds;
        errors[run] = costs[run].error;
        points[run] = costs[run].points;
    }
    const awc_column columns[] = {
        {m->grid == AWC_GRID_FULL ? "cells" : "threshold", m->settings, 1},
        {"seconds", seconds, 1},
        {"error", errors, 1},
        {"most_points", points, 1}};
    check(awc_io_write_csv(path_in(folder, "cost_%s.csv", m->name), columns, COUNT(columns), RUNS));
}

static void print_quickest(const method *m, const cost *costs) {
    printf("  %-16s", m->name);
    for (size_t g = 0; g < COUNT(goals); g++) {
        double best = INFINITY;
        for (int run = 0; run < RUNS; run++)
            best = costs[run].error <= goals[g] ? fmin(best, costs[run].seconds) : best;
        if (isfinite(best))
            printf("%12.3f s", best);
        else
            printf("%14s", "not reached");
    }
    putchar('\n');
}

void run_costs(const pulse_settings *paper, const char *folder) {
    const int count = COUNT(methods);
    cost costs[COUNT(methods)][RUNS];
    double *exact = allocate(POINTS, sizeof *exact);
    exact_pulse_grid(paper, end_time, SIDE, exact);
    for (int m = 0; m < count; m++) {
        for (int run = 0; run < RUNS; run++) {
            costs[m][run] = measure(settings_of(*paper, &methods[m], run), exact);
            show_progress("Timing the grids: run", m * RUNS + run + 1, count * RUNS);
        }
        write_table(&methods[m], costs[m], folder);
    }
    free(exact);
    printf("\nThe quickest run to ct = %.2f µm\n  %-16s%14.0e%14.0e\n", end_time, "error at most",
           goals[0], goals[1]);
    for (int m = 0; m < count; m++)
        print_quickest(&methods[m], costs[m]);
}
