/* The paper's run on its adaptive grid, step for step beside the full grid. */
#include "study.h"
#include "support/example.h"

#include <awc/io.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 1000, STEPS_PER_ROW = 10, STEPS_PER_FRAME = 100, ROWS = STEPS / STEPS_PER_ROW + 1 };
enum {
    STEP,
    TIME,
    PEAK,
    POINTS_TO_FULL,
    POINTS_TO_EXACT,
    FULL_TO_EXACT,
    ACTIVE_POINTS,
    CP,
    POINTS_SECONDS,
    FULL_SECONDS,
    COLUMNS
};

static const char *const headings[COLUMNS] = {
    "step",          "time",          "peak", "points_vs_full",          "points_vs_exact",
    "full_vs_exact", "active_points", "cp",   "points_seconds_per_step", "full_seconds_per_step"};

typedef struct history {
    pulse_settings settings;
    awc_maxwell *points, *full;
    double adaptive[POINTS], uniform[POINTS], exact[POINTS];
    double rows[ROWS][COLUMNS];
} history;

static awc_maxwell *start_on(pulse_settings settings, awc_grid grid) {
    settings.grid = (int)grid;
    awc_maxwell *maxwell = create_pulse(&settings);
    check(awc_maxwell_start(maxwell));
    return maxwell;
}

/* Advances by one row, and returns the seconds per step. */
static double advance(awc_maxwell *maxwell) {
    const double start = wall_clock();
    check(awc_maxwell_step(maxwell, STEPS_PER_ROW));
    return (wall_clock() - start) / STEPS_PER_ROW;
}

static void measure(history *h, double *row) {
    row[STEP] = statistic(h->points, AWC_STAT_STEPS);
    row[TIME] = statistic(h->points, AWC_STAT_TIME);
    row[ACTIVE_POINTS] = statistic(h->points, AWC_STAT_POINTS);
    row[CP] = statistic(h->points, AWC_STAT_COMPRESSION);
    read_pulse(h->points, SIDE, h->adaptive);
    read_pulse(h->full, SIDE, h->uniform);
    exact_pulse_grid(&h->settings, row[TIME], SIDE, h->exact);
    for (int i = 0; i < POINTS; i++)
        row[PEAK] = fmax(row[PEAK], fabs(h->exact[i]));
    row[POINTS_TO_FULL] = largest_difference(h->adaptive, h->uniform, POINTS);
    row[POINTS_TO_EXACT] = largest_difference(h->adaptive, h->exact, POINTS);
    row[FULL_TO_EXACT] = largest_difference(h->uniform, h->exact, POINTS);
}

static void write_table(const history *h, const char *path) {
    awc_column columns[COLUMNS];
    for (int c = 0; c < COLUMNS; c++)
        columns[c] = (awc_column){headings[c], &h->rows[0][c], COLUMNS};
    check(awc_io_write_csv(path, columns, COLUMNS, ROWS));
}

static void print_summary(const history *h) {
    double most[COLUMNS] = {0}, sum[COLUMNS] = {0};
    for (int r = 0; r < ROWS; r++) {
        for (int c = 0; c < COLUMNS; c++) {
            most[c] = fmax(most[c], h->rows[r][c]);
            sum[c] += r > 0 ? h->rows[r][c] : 0;
        }
    }
    printf("\nThe paper's run: %d steps at N = 4, with the threshold 5e-4\n"
           "  largest error, points against full:   %.1e\n"
           "  largest error, points against exact:  %.1e\n"
           "  largest error, full against exact:    %.1e\n"
           "  cp, of all points with the PML's:     %.2f %% at most, %.2f %% on average\n"
           "  time for stepping:                    %.2f s on points, %.2f s on full\n\n",
           STEPS, most[POINTS_TO_FULL], most[POINTS_TO_EXACT], most[FULL_TO_EXACT], 100 * most[CP],
           100 * sum[CP] / (ROWS - 1), STEPS_PER_ROW * sum[POINTS_SECONDS],
           STEPS_PER_ROW * sum[FULL_SECONDS]);
}

void run_history(const pulse_settings *paper, const char *folder) {
    history *h = allocate(1, sizeof *h);
    h->settings = *paper;
    h->points = start_on(*paper, AWC_GRID_POINTS);
    h->full = start_on(*paper, AWC_GRID_FULL);
    for (int step = 0; step <= STEPS; step += STEPS_PER_ROW) {
        double *row = h->rows[step / STEPS_PER_ROW];
        row[POINTS_SECONDS] = step > 0 ? advance(h->points) : NAN;
        row[FULL_SECONDS] = step > 0 ? advance(h->full) : NAN;
        measure(h, row);
        if (step % STEPS_PER_FRAME == 0)
            draw_frame(h->points, path_in(folder, "frame_%04d.png", step));
        show_progress("The paper's run: step", step, STEPS);
    }
    write_table(h, path_in(folder, "history.csv"));
    print_summary(h);
    awc_maxwell_destroy(h->points);
    awc_maxwell_destroy(h->full);
    free(h);
}
