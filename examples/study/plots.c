/* The study's plots. Their script stays beside the tables, for those who want to change it. */
#include "study.h"
#include "support/example.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_NOT_RUN = 127 };

static const char script[] =
    "# Run `gnuplot plots.gp` in this folder.\n"
    "set encoding utf8\n"
    "set terminal pngcairo size 900,720 font 'sans,11'\n"
    "set datafile separator ','\n"
    "set grid linetype 1 linecolor '#e0e0e0'\n"
    "set style data lines\n"
    "set linetype 1 linecolor '#d55e00' linewidth 2 pointtype 7\n"
    "set linetype 2 linecolor '#0072b2' linewidth 2 pointtype 5\n"
    "set linetype 3 linecolor '#009e73' linewidth 2 pointtype 9\n"
    "set linetype 4 linecolor '#7b3294' linewidth 2 pointtype 13\n"
    "set lmargin 11\n"
    "set key bottom left reverse Left\n"
    "\n"
    "set output 'errors.png'\n"
    "set multiplot layout 2,1 title 'Largest error of Ey in Ω, at N = 4 and ζ = 5e-4'\n"
    "set xlabel 'Step'\n"
    "set logscale y\n"
    "set format y '10^{%T}'\n"
    "set ylabel 'Absolute error'\n"
    "plot [0:1000] [1e-8:1e-2] 'history.csv' \\\n"
    "    using 'step':'points_vs_full' title 'points against full', \\\n"
    "    '' using 'step':'points_vs_exact' title 'points against exact' dashtype 2, \\\n"
    "    '' using 'step':'full_vs_exact' title 'full against exact', \\\n"
    "    5e-4 title 'threshold ζ' linecolor 'gray40' linewidth 1 dashtype 3\n"
    "set ylabel 'Error over the largest |Ey| in Ω'\n"
    "set key top left\n"
    "plot [0:1000] [1e-5:1] 'history.csv' \\\n"
    "    using 'step':(column('points_vs_full') / column('peak')) title 'points against full', \\\n"
    "    '' using 'step':(column('full_vs_exact') / column('peak')) \\\n"
    "    title 'full against exact' linetype 3\n"
    "unset multiplot\n"
    "\n"
    "set output 'effort.png'\n"
    "set multiplot layout 2,1 title 'Time per step, and the share of points that are active'\n"
    "unset logscale y\n"
    "set format y '%g'\n"
    "set key inside top right horizontal\n"
    "set offsets 0, 0, graph 0.15, 0\n"
    "set ylabel 'Wall time per step (ms)'\n"
    "plot [0:1000] [0:*] 'history.csv' \\\n"
    "    using 'step':(1e3 * column('points_seconds_per_step')) title 'points', \\\n"
    "    '' using 'step':(1e3 * column('full_seconds_per_step')) title 'full'\n"
    "set ylabel 'cp (% of all points, with the PML)'\n"
    "plot [0:1000] [0:*] 'history.csv' using 'step':(100 * column('cp')) title 'points'\n"
    "unset offsets\n"
    "unset multiplot\n"
    "\n"
    "set terminal pngcairo size 900,600 font 'sans,11'\n"
    "set output 'cost.png'\n"
    "set title 'Error against wall time, for the pulse to ct = 2.93 µm'\n"
    "set xlabel 'Wall time with set-up (s)'\n"
    "set ylabel 'Largest error of Ey in Ω, against the exact solution'\n"
    "set logscale xy\n"
    "set format y '10^{%T}'\n"
    "set key top right vertical maxcols 1\n"
    "set style data linespoints\n"
    "plot 'cost_points.csv' using 'seconds':'error' title 'points, by threshold', \\\n"
    "    'cost_full_leapfrog.csv' using 'seconds':'error' title 'full, leapfrog, by spacing', \\\n"
    "    'cost_full_fourth.csv' using 'seconds':'error' title 'full, fourth order, by spacing', "
    "\\\n"
    "    'cost_tiles.csv' using 'seconds':'error' title 'tiles, by threshold'\n";

static void write_script(const char *path) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(script, file) < 0 || fclose(file) != 0)
        die("cannot write '%s': %s", path, strerror(errno));
}

/* No shell is involved, so the folder may have any name. */
void draw_plots(const char *folder) {
    write_script(path_in(folder, "plots.gp"));
    const pid_t child = fork();
    if (child == 0) {
        if (chdir(folder) == 0)
            execlp("gnuplot", "gnuplot", "--default-settings", "plots.gp", (char *)NULL);
        _exit(EXIT_NOT_RUN);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        die("cannot run gnuplot: %s", strerror(errno));
    if (status != 0)
        die("gnuplot %s. The frames and tables are in '%s'; run `gnuplot plots.gp` there for the "
            "plots",
            WEXITSTATUS(status) == EXIT_NOT_RUN ? "is missing (Debian has it in gnuplot-nox)"
                                                : "failed",
            folder);
}
