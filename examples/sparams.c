/* From a GDSII layout to a Touchstone file, with an error estimate. */
#include "support/example.h"

#include <awc/awc.h>
#include <awc/io.h>
#include <awc/sparams.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_WAVELENGTHS = 100000, PORT_TEXT = 160 };
static const double MICROMETRE = 1e-6;

typedef struct job {
    const char *layout, *cell, *layer, *wavelengths, *out, *table, *picture;
    double core, cladding, tolerance, max_resolution;
    int polarization, modes, threads;
    double *frequencies;
    int64_t count;
    awc_geometry *geometry;
    awc_port *ports;
    int64_t port_count;
    char *legend; /* a line for each port */
} job;

static void read_options(job *j, int argc, char **argv) {
    *j = (job){.layer = "1/0",
               .wavelengths = "1.5:1.6:101",
               .core = 2.85,
               .cladding = 1.444,
               .tolerance = 1e-2,
               .polarization = AWC_TE,
               .modes = 1};
    const option options[] = {
        operand("FILE.gds", &j->layout),
        text_option("--layer", "LAYER/TYPE", "the layer of the cores", &j->layer),
        positive_option("--core", "N", "their 2D index", &j->core),
        positive_option("--cladding", "N", "the index round them", &j->cladding),
        polarization_option(&j->polarization),
        text_option("--wavelengths", "FROM:TO:COUNT", "in micrometres", &j->wavelengths),
        real_option("--tolerance", "T", "on each |S|^2", &j->tolerance, 1e-6, 0.5),
        text_option("--out", "FILE.sNp", "write Touchstone", &j->out),
        text_option("--table", "FILE.csv", "write each |S|^2 with its error", &j->table),
        text_option("--picture", "FILE.png", "draw the field for light into port 1", &j->picture),
        text_option("--cell", "NAME", "the cell (default: the top one)", &j->cell),
        integer_option("--modes", "N", "modes of each port", &j->modes, 1, 64),
        positive_option("--max-resolution", "R", "the most points per micrometre",
                        &j->max_resolution),
        threads_option(&j->threads)};
    parse_options(argc, argv,
                  "The S-parameters of a layout, between its SiEPIC pins or the ends of its "
                  "guides.\nExits with 3 if the tolerance is not met.",
                  options, COUNT(options));
}

/* Reads up to `most` numbers between separators. Returns how many, or 0 if there is more. */
static int split(const char *text, char separator, double *numbers, int most) {
    for (int n = 0; n < most; n++) {
        char *end = NULL;
        numbers[n] = strtod(text, &end);
        if (end == text || !isfinite(numbers[n]) || (*end && *end != separator))
            break;
        if (!*end)
            return n + 1;
        text = end + 1;
    }
    return 0;
}

static int is_whole(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

static void read_wavelengths(job *j) {
    double v[3];
    if (split(j->wavelengths, ':', v, 3) != 3 || v[0] <= 0 || v[1] <= 0 ||
        !is_whole(v[2], 1, v[0] == v[1] ? 1 : MAX_WAVELENGTHS))
        refuse("--wavelengths is '%s'; it must be like 1.5:1.6:101, with a count from 1 to %d, "
               "and 1 if both ends are equal",
               j->wavelengths, MAX_WAVELENGTHS);
    j->count = (int64_t)v[2];
    j->frequencies = allocate((size_t)j->count, sizeof *j->frequencies);
    for (int64_t k = 0; k < j->count; k++)
        j->frequencies[k] = 1 / (v[0] + (v[1] - v[0]) * (double)k / fmax(1, v[2] - 1));
}

/* To a picometre, so that no rounding error is printed in place of 0. */
static double rounded(double length) {
    return round(1e6 * length) / 1e6 + 0.0;
}

static void find_ports(job *j, awc_gds *gds) {
    const awc_port *pins = NULL;
    const char *const *names = NULL;
    int64_t pin_count = 0;
    check(awc_gds_get_ports(gds, &pins, &names, &pin_count));
    j->port_count = pin_count;
    if (pin_count == 0)
        check(awc_geometry_find_ports(j->geometry, NULL, 0, &j->port_count));
    if (j->port_count == 0)
        die("'%s' has no pins on layer 1/10, and no guide on layer %s ends at its edge", j->layout,
            j->layer);
    j->ports = allocate((size_t)j->port_count, sizeof *j->ports);
    if (pin_count == 0)
        check(awc_geometry_find_ports(j->geometry, j->ports, j->port_count, &j->port_count));
    else
        memcpy(j->ports, pins, (size_t)pin_count * sizeof *pins);
    char *end = j->legend = allocate((size_t)(j->port_count * j->modes + 1), PORT_TEXT);
    for (int64_t c = 0; c < j->port_count * j->modes; c++) {
        const int64_t p = c / j->modes;
        end += snprintf(end, PORT_TEXT, "port %d: %.32s at (%g, %g), facing %g degrees, mode %d\n",
                        (int)c + 1, pin_count && *names[p] ? names[p] : "guide",
                        rounded(j->ports[p].x), rounded(j->ports[p].z),
                        j->ports[p].angle * 45 / atan(1), (int)(c % j->modes));
    }
}

static void read_layout(job *j) {
    double v[2] = {0, -1};
    const int parts = split(j->layer, '/', v, 2);
    if (parts == 0 || !is_whole(v[0], 0, 65535) || (parts == 2 && !is_whole(v[1], 0, 65535)))
        refuse("--layer is '%s'; it must be like 1/0, or like 1 for all datatypes", j->layer);
    awc_gds *gds = NULL;
    check(awc_io_read_gds(j->layout, j->cell, MICROMETRE, &gds));
    check(awc_geometry_create(NULL, &j->geometry));
    check(awc_geometry_set_background(j->geometry, awc_dielectric(j->cladding * j->cladding)));
    check(awc_gds_draw(gds, (int)v[0], (int)v[1], j->geometry, awc_dielectric(j->core * j->core)));
    find_ports(j, gds);
    awc_gds_destroy(gds);
}

/* So that a long run does not end in a file that cannot be written. */
static void check_outputs(const job *j) {
    const char *paths[] = {j->out, j->table, j->picture};
    for (size_t n = 0; n < COUNT(paths); n++)
        if (paths[n])
            require_writable(paths[n]);
    if (j->picture && !awc_io_has(AWC_IO_PNG))
        die("this build cannot draw pictures");
    const char *ending = j->out ? strrchr(j->out, '.') : NULL;
    char *rest = NULL;
    const long named = ending && !strncasecmp(ending, ".s", 2) ? strtol(ending + 2, &rest, 10) : 0;
    const long ports = (long)j->port_count * j->modes;
    if (named > 0 && !strcasecmp(rest, "p") && named != ports)
        refuse("--out is '%s', but there are %ld ports; it must end in .s%ldp", j->out, ports,
               ports);
}

static double figure(const awc_sparams *sparams, awc_sparams_statistic which) {
    double value = 0;
    check(awc_sparams_get_statistic(sparams, which, &value));
    return value;
}

/* A line for each finished grid, and on a terminal a count in between. */
static int show_progress(const awc_sparams *sparams, void *user) {
    double *shown = user;
    const double grids = figure(sparams, AWC_SPARAMS_GRIDS);
    const double resolution = figure(sparams, AWC_SPARAMS_RESOLUTION);
    if (isatty(STDERR_FILENO) && grids > *shown)
        fprintf(stderr, "%24s\r", "");
    else if (isatty(STDERR_FILENO))
        fprintf(stderr, "resolution %.1f: %2.0f %%\r", resolution,
                floor(100 * figure(sparams, AWC_SPARAMS_PROGRESS)));
    if (grids > *shown) {
        const double error = figure(sparams, AWC_SPARAMS_ERROR);
        printf(isinf(error) ? "resolution %.1f\n" : "resolution %.1f: error %.1e\n", resolution,
               error);
        fflush(stdout);
    }
    *shown = grids;
    return 0;
}

static awc_sparams *solve(const job *j) {
    awc_context *context = NULL;
    awc_sparams *sparams = NULL;
    double shown = 0;
    check(awc_context_create(&context));
    check(awc_context_set_threads(context, j->threads));
    check(awc_sparams_create(context, j->geometry, j->ports, j->port_count, j->frequencies,
                             j->count, &sparams));
    awc_context_destroy(context);
    check(awc_sparams_set_polarization(sparams, (awc_polarization)j->polarization));
    check(awc_sparams_set_modes(sparams, -1, j->modes));
    check(awc_sparams_set_max_resolution(sparams, j->max_resolution));
    check(awc_sparams_set_progress(sparams, show_progress, &shown));
    check(awc_sparams_solve(sparams, j->tolerance));
    check(awc_sparams_set_progress(sparams, NULL, NULL));
    return sparams;
}

/* The file's head says what the ports are, and how far to trust it. */
static void write_touchstone(const job *j, const awc_sparams *sparams, const double *s) {
    int64_t warnings = 0;
    check(awc_sparams_count_warnings(sparams, &warnings));
    char *head = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&head, &size);
    if (!text)
        die("cannot allocate the head of '%s'", j->out);
    fprintf(text, "%s, layer %s: 2D, %s, index %g in %g\n%s", j->layout, j->layer,
            j->polarization == AWC_TE ? "TE" : "TM", j->core, j->cladding, j->legend);
    fprintf(text, "estimated error of each |S|^2: at most %.2g",
            figure(sparams, AWC_SPARAMS_ERROR));
    for (int64_t i = 0; i < warnings; i++) {
        const char *message = NULL;
        check(awc_sparams_get_warning(sparams, i, NULL, &message));
        fprintf(text, "\nwarning: %s", message);
    }
    fclose(text);
    check(awc_io_write_touchstone(j->out, j->frequencies, j->count, MICROMETRE, s,
                                  j->port_count * j->modes, head));
    free(head);
}

static void write_table(const job *j, const double *power, const double *errors) {
    const int n = (int)j->port_count * j->modes;
    awc_column *columns = allocate(2 * (size_t)n * n + 1, sizeof *columns);
    char(*names)[32] = allocate(2 * (size_t)n * n, sizeof *names);
    double *wavelengths = allocate((size_t)j->count, sizeof *wavelengths);
    for (int64_t k = 0; k < j->count; k++)
        wavelengths[k] = 1 / j->frequencies[k];
    columns[0] = (awc_column){"wavelength", wavelengths, 1};
    for (int c = 0; c < 2 * n * n; c++) {
        snprintf(names[c], sizeof *names, "%s_%d_%d", c % 2 ? "error" : "power", c / 2 / n + 1,
                 c / 2 % n + 1);
        columns[c + 1] = (awc_column){names[c], (c % 2 ? errors : power) + c / 2, (int64_t)n * n};
    }
    check(awc_io_write_csv(j->table, columns, 2 * n * n + 1, j->count));
    free(wavelengths);
    free(names);
    free(columns);
}

/* One more run, which keeps the field at the middle wavelength. */
static void draw(const job *j, const awc_sparams *sparams) {
    const double *frequency = j->frequencies + j->count / 2;
    awc_maxwell *maxwell = NULL;
    awc_fourier *fourier = NULL;
    awc_view *view = NULL;
    double box[4];
    check(awc_sparams_create_simulation(sparams, 0, &maxwell));
    check(awc_maxwell_get_domain(maxwell, box));
    const double density =
        fmin(12 * j->core * *frequency, 1600 / fmax(box[2] - box[0], box[3] - box[1]));
    const int64_t nx = (int64_t)(density * (box[2] - box[0])) + 2;
    const int64_t nz = (int64_t)(density * (box[3] - box[1])) + 2;
    check(awc_maxwell_add_fourier(maxwell, j->polarization == AWC_TE ? AWC_HY : AWC_EY, box[0],
                                  box[1], box[2], box[3], nx, nz, frequency, 1, &fourier));
    int decayed = 0;
    check(awc_maxwell_await_decay(maxwell, 1e-4,
                                  100 * j->core * (box[2] - box[0] + box[3] - box[1]), &decayed));
    double *field = allocate((size_t)(2 * nx * nz), sizeof *field);
    check(awc_fourier_get_field(fourier, 0, field));
    char title[64];
    snprintf(title, sizeof title, "%s at λ = %.4g µm, from port 1",
             j->polarization == AWC_TE ? "Hy" : "Ey", 1 / *frequency);
    check(awc_view_create(&view));
    check(awc_view_set_title(view, title));
    check(awc_view_set_unit(view, "µm"));
    check(awc_view_set_layers(view, AWC_LAYER_GEOMETRY));
    check(awc_io_write_array_png(j->picture, maxwell, field, nx, nz, 2, 2 * nx, view));
    awc_view_destroy(view);
    free(field);
    awc_maxwell_destroy(maxwell);
}

static void write_results(const job *j, const awc_sparams *sparams) {
    const int64_t n = j->port_count * j->modes, entries = j->count * n * n;
    double *s = allocate(4 * (size_t)entries, sizeof *s);
    double *power = s + 2 * entries, *errors = power + entries;
    check(awc_sparams_get_matrix(sparams, s));
    check(awc_sparams_get_errors(sparams, errors, NULL));
    for (int64_t e = 0; e < entries; e++)
        power[e] = s[2 * e] * s[2 * e] + s[2 * e + 1] * s[2 * e + 1];
    const int64_t middle = j->count / 2;
    printf("|S|^2 at %g um, out of the row's port and into the column's:\n",
           1 / j->frequencies[middle]);
    for (int64_t e = middle * n * n; e < (middle + 1) * n * n; e++)
        printf("  %.5f +- %.0e%s", power[e], errors[e], (e + 1) % n ? "" : "\n");
    if (j->out)
        write_touchstone(j, sparams, s);
    if (j->table)
        write_table(j, power, errors);
    free(s);
}

int main(int argc, char **argv) {
    job j;
    read_options(&j, argc, argv);
    read_wavelengths(&j);
    read_layout(&j);
    check_outputs(&j);
    fputs(j.legend, stdout);
    awc_sparams *sparams = solve(&j);
    write_results(&j, sparams);
    if (j.picture)
        draw(&j, sparams);
    fflush(stdout);
    int64_t warnings = 0;
    check(awc_sparams_count_warnings(sparams, &warnings));
    for (int64_t i = 0; i < warnings; i++) {
        const char *message = NULL;
        check(awc_sparams_get_warning(sparams, i, NULL, &message));
        fprintf(stderr, "warning: %s\n", message);
    }
    const double error = figure(sparams, AWC_SPARAMS_ERROR);
    printf("ports=%d error=%.3g resolution=%.4g seconds=%.3f\n", (int)j.port_count * j.modes, error,
           figure(sparams, AWC_SPARAMS_RESOLUTION), figure(sparams, AWC_SPARAMS_SECONDS));
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(j.geometry);
    free(j.frequencies);
    free(j.ports);
    free(j.legend);
    return error <= j.tolerance ? 0 : 3;
}
