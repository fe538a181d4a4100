/* An add-drop filter: a microring between two bus guides, in TM. Lengths are in µm. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>

#include <math.h>
#include <stdio.h>

enum { WAVELENGTHS = 2001, MAX_MODES = 16 };
static const double INDEX = 3.2, INNER = 2.2, OUTER = 2.5, WIDTH = 0.3, GAP = 0.23;
static const double SHORTEST = 1.45, LONGEST = 1.65;
/* The ports lie this far left and right of the ring's centre, and reach this far from a bus. */
static const double PORT_X = 2.8, REACH = 0.6;

static const char summary[] =
    "Sends a pulse into an add-drop filter: a ring of index 3.2 and radii 2.2 and 2.5 um between\n"
    "two guides. Prints each resonance from 1.45 to 1.65 um with the shares of the power that go\n"
    "through, are dropped and are lost; then how far their sum strays from 1 in that band. The\n"
    "last line gives the time reached, the steps, the most active points, and the wall time.\n"
    "The ring would take a million steps to empty, so the spectra are completed from its fitted\n"
    "decay; `error` is the estimate of what that costs.";

static const char script[] =
    "set encoding utf8\n"
    "set terminal pngcairo size 1100,720 font 'sans,11'\n"
    "set output 'spectra.png'\n"
    "set datafile separator ','\n"
    "set grid linetype 1 linecolor '#e0e0e0'\n"
    "set style data lines\n"
    "set xlabel 'Wavelength (µm)'\n"
    "set ylabel 'Share of the input power (dB)'\n"
    "set key outside top center horizontal\n"
    "dB(name) = 10 * log10(column(name))\n"
    "plot [1.45:1.65] [-60:2] 'spectra.csv' \\\n"
    "    using 1:(dB('through')) title 'through' linecolor '#0072b2' linewidth 2, \\\n"
    "    '' using 1:(dB('drop')) title 'drop' linecolor '#d55e00' linewidth 2, \\\n"
    "    '' using 1:(dB('lost')) title 'radiated or sent back' linecolor '#009e73'\n";

typedef struct request {
    double resolution, tolerance, time;
    int grid, threads;
    const char *folder;
} request;

static request read_request(int argc, char **argv) {
    request r = {.resolution = 18, .tolerance = 5e-3};
    const option options[] = {
        positive_option("--resolution", "R", "points per um", &r.resolution),
        choice_option("--grid", "tiles|full", "how the fields are stored", &r.grid),
        positive_option("--tolerance", "E", "of the spectra's amplitudes", &r.tolerance),
        positive_option("--time", "CT", "stop here, and print the resonances alone", &r.time),
        threads_option(&r.threads),
        text_option("--out", "DIR", "draw the spectra, and the field on resonance", &r.folder),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    return r;
}

static double bus(void) {
    return OUTER + GAP + WIDTH / 2;
}

/* The light enters the lower bus from the left. */
static awc_maxwell *create_filter(const request *r, awc_source **source) {
    const double z = bus() + REACH;
    awc_maxwell *maxwell = create_simulation(r->threads, -PORT_X - 0.5, -z, PORT_X, z);
    check(awc_maxwell_set_grid(maxwell, (awc_grid)r->grid));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    /* The noise of regridding would blur the decay of resonances this sharp. */
    check(awc_maxwell_set_threshold(maxwell, 1e-6, AWC_SCALE_PEAK));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.9));

    const awc_material core = awc_dielectric(INDEX * INDEX);
    awc_geometry *geometry = NULL;
    check(awc_geometry_create(NULL, &geometry));
    check(awc_geometry_add_ring(geometry, 0, 0, INNER, OUTER, core));
    for (int side = -1; side <= 1; side += 2)
        check(awc_geometry_add_box(geometry, -INFINITY, side * bus() - WIDTH / 2, INFINITY,
                                   side * bus() + WIDTH / 2, core));
    check(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
    check(awc_maxwell_add_mode_source(maxwell, -PORT_X - 0.5, -z, -PORT_X - 0.5, REACH - bus(), 0,
                                      source));
    return maxwell;
}

/* Lines that close round the ring anticlockwise, so that they face outwards. */
enum { BELOW, THROUGH, RIGHT, ABOVE, DROP, LEFT, INPUT, LINES };

static void add_lines(awc_maxwell *maxwell, const double *frequencies, awc_flux *lines[LINES]) {
    const double x = PORT_X, far = bus() + REACH, near = bus() - REACH;
    const double corners[LINES + 1][2] = {{-x, -far}, {x, -far},  {x, -near},  {x, far},
                                          {-x, far},  {-x, near}, {-x, -near}, {-x, -far}};
    for (int n = 0; n < LINES; n++)
        check(awc_maxwell_add_flux_line(maxwell, corners[n][0], corners[n][1], corners[n + 1][0],
                                        corners[n + 1][1], frequencies, WAVELENGTHS, lines + n));
}

typedef struct spectra {
    double wavelength[WAVELENGTHS], through[WAVELENGTHS], drop[WAVELENGTHS], lost[WAVELENGTHS];
    double error;
} spectra;

/* Each share is measured on its own lines, so their sum is a check. */
static void read_spectra(awc_flux *const lines[LINES], spectra *s) {
    static double power[LINES][WAVELENGTHS], reflected[WAVELENGTHS][2];
    for (int n = 0; n < LINES; n++)
        check(awc_flux_get_power(lines[n], power[n]));
    check(awc_flux_get_mode(lines[INPUT], 0, reflected[0], NULL));
    for (int f = 0; f < WAVELENGTHS; f++) {
        const double back = pow(hypot(reflected[f][0], reflected[f][1]), 2),
                     in = back - power[INPUT][f];
        s->through[f] = power[THROUGH][f] / in;
        s->drop[f] = power[DROP][f] / in;
        s->lost[f] =
            (power[BELOW][f] + power[RIGHT][f] + power[ABOVE][f] + power[LEFT][f] + back) / in;
    }
}

/* Scattering splits each resonance into two lines, and the fit also finds faint transients, so
 * this keeps the strongest of neighbours, if it is sharp. */
static int64_t find_modes(awc_probe *probe, awc_resonance modes[MAX_MODES]) {
    int64_t count = 0, kept = 0;
    check(awc_probe_find_resonances(probe, 1 / LONGEST, 1 / SHORTEST, modes, MAX_MODES, &count));
    for (int64_t i = 0; i < count; i++) {
        if (fabs(modes[i].quality) < 500)
            continue;
        if (kept == 0 || modes[i].frequency > 1.005 * modes[kept - 1].frequency)
            modes[kept++] = modes[i];
        else if (modes[i].amplitude > modes[kept - 1].amplitude)
            modes[kept - 1] = modes[i];
    }
    return kept;
}

static void print_spectra(const spectra *s, const awc_resonance *modes, int64_t count) {
    for (int64_t i = count - 1; i >= 0; i--) {
        const double wavelength = 1 / modes[i].frequency;
        const long f = lround((wavelength - SHORTEST) / (LONGEST - SHORTEST) * (WAVELENGTHS - 1));
        printf("mode wavelength=%.6f Q=%.0f", wavelength, modes[i].quality);
        if (s)
            printf(" through=%.4f drop=%.4f lost=%.4f", s->through[f], s->drop[f], s->lost[f]);
        putchar('\n');
    }
    double worst = 0;
    for (int f = 0; f < WAVELENGTHS && s; f++)
        worst = fmax(worst, fabs(s->through[f] + s->drop[f] + s->lost[f] - 1));
    if (s)
        printf("imbalance=%.2e error=%.1e\n", worst, s->error);
}

static void draw_spectra(const char *folder, const spectra *s) {
    const awc_column columns[] = {{"wavelength", s->wavelength, 1},
                                  {"through", s->through, 1},
                                  {"drop", s->drop, 1},
                                  {"lost", s->lost, 1}};
    check(awc_io_write_csv(path_in(folder, "spectra.csv"), columns, COUNT(columns), WAVELENGTHS));
    run_gnuplot(folder, script);
}

/* A second run, with a steady wave, until the ring has nearly filled. */
static void draw_resonance(const request *r, awc_resonance mode) {
    awc_source *source = NULL;
    awc_maxwell *maxwell = create_filter(r, &source);
    check(awc_source_set_continuous(source, mode.frequency, 30));
    check(awc_maxwell_run_until(maxwell, mode.quality / mode.frequency));
    char title[64];
    (void)snprintf(title, sizeof title, "Ey on resonance, λ = %.4f µm", 1 / mode.frequency);
    awc_view *view = NULL;
    check(awc_view_create(&view));
    check(awc_view_set_unit(view, "µm"));
    check(awc_view_set_title(view, title));
    check(awc_view_set_layers(view, AWC_LAYER_GEOMETRY | AWC_LAYER_GRID_BESIDE));
    check(awc_io_write_png(path_in(r->folder, "resonance.png"), maxwell, AWC_EY, view));
    awc_view_destroy(view);
    print_warnings(maxwell);
    awc_maxwell_destroy(maxwell);
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    if (r.folder)
        make_folder(r.folder);

    const double start = wall_clock();
    static spectra s;
    static double frequencies[WAVELENGTHS];
    for (int f = 0; f < WAVELENGTHS; f++) {
        s.wavelength[f] = SHORTEST + (LONGEST - SHORTEST) * f / (WAVELENGTHS - 1);
        frequencies[f] = 1 / s.wavelength[f];
    }
    awc_source *source = NULL;
    awc_probe *probe = NULL;
    awc_flux *lines[LINES];
    awc_maxwell *maxwell = create_filter(&r, &source);
    check(awc_source_set_gaussian(source, (1 / SHORTEST + 1 / LONGEST) / 2, 0.2));
    check(awc_maxwell_add_probe(maxwell, AWC_EY, (INNER + OUTER) / 2, 0, &probe));
    if (r.time > 0) {
        check(awc_maxwell_run_until(maxwell, r.time));
    } else {
        add_lines(maxwell, frequencies, lines);
        check(awc_maxwell_await_spectra(maxwell, r.tolerance, 1e5, &s.error));
        read_spectra(lines, &s);
    }
    awc_resonance modes[MAX_MODES];
    const int64_t count = find_modes(probe, modes);
    const double seconds = wall_clock() - start;

    print_spectra(r.time > 0 ? NULL : &s, modes, count);
    if (r.folder && r.time == 0)
        draw_spectra(r.folder, &s);
    if (r.folder && count > 0)
        draw_resonance(&r, modes[(count - 1) / 2]);
    print_last_line(maxwell, seconds);
    awc_maxwell_destroy(maxwell);
    return 0;
}
