/* The bands of a lattice of rods or holes, of period 1. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SQUARE, TRIANGULAR };
enum { MOST_BANDS = 64, PER_SIDE = 8, POINTS = 3 * PER_SIDE + 1 };

static const char summary[] =
    "Finds the bands of a lattice of rods or holes. The period is 1, and a lattice vector lies\n"
    "along x. With --k it prints a line for each band there, by rising frequency. Otherwise it "
    "goes\n"
    "round the edge of the irreducible zone, prints a table and the gaps, and draws the diagram.";

typedef struct request {
    int lattice, polarization, count;
    double radius, inside, outside, tolerance;
    const char *k, *folder;
} request;

static request read_request(int argc, char **argv) {
    request r = {SQUARE, AWC_TM, 8, 0.2, 8.9, 1, 0, NULL, "bands-out"};
    const option options[] = {
        choice_option("--lattice", "square|triangular", "how the rods are arranged", &r.lattice),
        positive_option("--radius", "R", "of a rod or hole", &r.radius),
        positive_option("--inside", "EPS", "its permittivity", &r.inside),
        positive_option("--outside", "EPS", "the permittivity round it", &r.outside),
        polarization_option(&r.polarization),
        text_option("--k", "KX,KZ", "one wave vector, in units of 2π/period", &r.k),
        integer_option("--bands", "N", "how many to find", &r.count, 1, MOST_BANDS),
        positive_option("--tolerance", "T", "in f (default: 2e-4 with --k, else 2e-3)",
                        &r.tolerance),
        text_option("--out", "DIR", "where the diagram and its table go", &r.folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    if (r.tolerance == 0)
        r.tolerance = r.k ? 2e-4 : 2e-3;
    return r;
}

/* The cell of a triangular lattice holds two rods. */
static void solve(const request *r, double kx, double kz, double *frequencies) {
    const double height = r->lattice == TRIANGULAR ? sqrt(3) : 1;
    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_set_background(geometry, awc_dielectric(r->outside)));
    check(awc_geometry_add_circle(geometry, 0, 0, r->radius, awc_dielectric(r->inside)));
    if (r->lattice == TRIANGULAR)
        check(awc_geometry_add_circle(geometry, 0.5, height / 2, r->radius,
                                      awc_dielectric(r->inside)));
    check(awc_bands_solve(NULL, geometry, (awc_polarization)r->polarization,
                          r->lattice == TRIANGULAR ? AWC_LATTICE_CENTRED : AWC_LATTICE_RECTANGULAR,
                          1, height, kx, kz, r->tolerance, r->count, frequencies, NULL));
    awc_geometry_destroy(geometry);
}

static void print_one_k(const request *r) {
    char *comma = NULL, *end = NULL;
    const double kx = strtod(r->k, &comma), kz = *comma == ',' ? strtod(comma + 1, &end) : NAN;
    if (!end || comma == r->k || end == comma + 1 || *end || !isfinite(kx) || !isfinite(kz))
        refuse("--k is '%s'; it must be two numbers with a comma between them", r->k);
    double frequencies[MOST_BANDS];
    solve(r, kx, kz, frequencies);
    for (int band = 0; band < r->count; band++)
        printf("band f=%.6f\n", frequencies[band]);
}

/* A row holds the distance along the path, kx, kz and the frequencies. */
typedef double row[3 + MOST_BANDS];

static void trace_path(const request *r, row *rows) {
    const double corners[2][4][2] = {{{0, 0}, {0.5, 0}, {0.5, 0.5}, {0, 0}},
                                     {{0, 0}, {0, 1 / sqrt(3)}, {1.0 / 3, 1 / sqrt(3)}, {0, 0}}};
    for (int n = 0; n < POINTS; n++) {
        const int side = n < POINTS - 1 ? n / PER_SIDE : 2;
        const double *from = corners[r->lattice][side], *to = corners[r->lattice][side + 1];
        double *at = rows[n];
        for (int a = 0; a < 2; a++)
            at[1 + a] = from[a] + (to[a] - from[a]) * (n - side * PER_SIDE) / PER_SIDE;
        at[0] = n ? rows[n - 1][0] + hypot(at[1] - rows[n - 1][1], at[2] - rows[n - 1][2]) : 0;
        solve(r, at[1], at[2], at + 3);
        printf("k=%.4f,%.4f f=", at[1], at[2]);
        for (int band = 0; band < r->count; band++)
            printf("%.4f%c", at[3 + band], band + 1 < r->count ? ',' : '\n');
    }
}

/* A narrower gap may be two bands that cross between the points. */
static void print_gaps(const request *r, row *rows) {
    for (int band = 1; band < r->count; band++) {
        double top = 0, bottom = INFINITY;
        for (int n = 0; n < POINTS; n++) {
            top = fmax(top, rows[n][2 + band]);
            bottom = fmin(bottom, rows[n][3 + band]);
        }
        if (bottom - top > 0.02 * top + 2 * r->tolerance)
            printf("gap above=%d from=%.4f to=%.4f\n", band, top, bottom);
    }
}

static void draw(const request *r, row *rows) {
    char names[COUNT(*rows)][16] = {"path", "kx", "kz"}, script[800];
    awc_column columns[COUNT(*rows)];
    for (int n = 0; n < 3 + r->count; n++) {
        if (n >= 3)
            (void)snprintf(names[n], sizeof names[n], "f%d", n - 2);
        columns[n] = (awc_column){names[n], rows[0] + n, COUNT(*rows)};
    }
    check(awc_io_write_csv(path_in(r->folder, "bands.csv"), columns, 3 + r->count, POINTS));
    const char *corners = r->lattice == TRIANGULAR ? "MK" : "XM";
    (void)snprintf(
        script, sizeof script,
        "set terminal pngcairo size 700,600 font ',12'\nset output 'bands.png'\n"
        "set datafile separator ','\nset grid xtics\nunset key\nset autoscale xfix\n"
        "set title '%s bands: radius %g, ε %g in %g'\nset ylabel 'period / λ'\n"
        "set xtics ('Γ' 0, '%c' %g, '%c' %g, 'Γ' %.17g)\n"
        "plot for [n=4:%d] 'bands.csv' skip 1 using 1:n with linespoints pt 7 ps 0.6 lc 6\n",
        r->polarization == AWC_TE ? "TE" : "TM", r->radius, r->inside, r->outside, corners[0],
        rows[PER_SIDE][0], corners[1], rows[POINTS - 1 - PER_SIDE][0], rows[POINTS - 1][0],
        3 + r->count);
    run_gnuplot(r->folder, script);
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    if (r.k) {
        print_one_k(&r);
        return 0;
    }
    static row rows[POINTS];
    make_folder(r.folder);
    trace_path(&r, rows);
    print_gaps(&r, rows);
    draw(&r, rows);
    return 0;
}
