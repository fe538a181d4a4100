/* The paper's Gaussian-pulse study, and what the same accuracy costs on each grid. */
#include "study/study.h"
#include "support/example.h"

#include <awc/io.h>

#include <stdio.h>
#include <unistd.h>

static const char summary[] =
    "Runs the paper's Gaussian-pulse study: 1000 steps on the adaptive grid, checked against the\n"
    "full grid and the exact solution. It then times all three grids at rising accuracy. It\n"
    "writes frames, plots, and the CSV tables behind them. The plots need gnuplot.";

void show_progress(const char *part, int done, int total) {
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "%s %d of %d%s", part, done, total, done < total ? "\r" : "\r\033[K");
    else if (5 * done / total > 5 * (done - 1) / total)
        fprintf(stderr, "%s %d of %d\n", part, done, total);
}

void draw_frame(awc_maxwell *maxwell, const char *path) {
    awc_view *view = NULL;
    check(awc_view_create(&view));
    check(awc_view_set_unit(view, "µm"));
    check(awc_view_set_layers(view, AWC_LAYER_GRID_BESIDE));
    check(awc_io_write_png(path, maxwell, AWC_EY, view));
    awc_view_destroy(view);
}

static void draw_tiles(pulse_settings settings, const char *folder) {
    settings.grid = AWC_GRID_TILES;
    settings.size = 24;
    settings.pml = 1.5;
    settings.max_level = 11;
    awc_maxwell *maxwell = create_pulse(&settings);
    check(awc_maxwell_run_until(maxwell, 1200 * PAPER_STEP));
    draw_frame(maxwell, path_in(folder, "tiles.png"));
    print_warnings(maxwell);
    awc_maxwell_destroy(maxwell);
}

int main(int argc, char **argv) {
    pulse_settings paper = paper_pulse();
    paper.threads = 1; /* so that the grids' times compare */
    const char *folder = "study";
    const option options[] = {
        text_option("--out", "DIR", "the folder to write in", &folder),
        integer_option("--threads", "N", "threads; the points grid uses only one", &paper.threads,
                       1, 1024),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    if (!awc_io_has(AWC_IO_PNG))
        die("this build cannot draw; install libpng and build with -Dpng=enabled");
    make_folder(folder);
    setvbuf(stdout, NULL, _IOLBF, 0);

    run_history(&paper, folder);
    run_costs(&paper, folder);
    draw_tiles(paper, folder);
    draw_plots(folder);
    printf("\nWritten to %s:\n"
           "  frame_NNNN.png           the field beside its adaptive grid at step NNNN\n"
           "  errors.png, effort.png   errors, time per step and cp, from history.csv\n"
           "  cost.png                 error against wall time, from cost_*.csv\n"
           "  tiles.png                the tiles round the same pulse in a wider square\n",
           folder);
    return 0;
}
