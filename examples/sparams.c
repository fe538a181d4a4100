/* From a GDSII layout to a Touchstone file, with an error estimate. */
#include "layout/layout.h"

#include <awc/awc.h>
#include <awc/io.h>
#include <awc/sparams.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_WAVELENGTHS = 100000 };

/* A text that grows as it is printed to. */
typedef struct page {
    FILE *stream;
    char *text;
    size_t size;
} page;

typedef struct job {
    layout device;
    const char *wavelengths, *out, *table, *picture;
    double tolerance, max_resolution;
    int modes, threads;
    double *frequencies;
    int64_t count;
    page materials, warnings;
} job;

static void open_page(page *p) {
    p->stream = open_memstream(&p->text, &p->size);
    if (!p->stream)
        die("there is no memory for a text");
}

static const char *text_of(const page *p) {
    if (fflush(p->stream) != 0)
        die("there is no memory for a text");
    return p->text;
}

static void close_page(page *p) {
    fclose(p->stream);
    free(p->text);
}

static void read_options(job *j, int argc, char **argv) {
    *j = (job){.device = {.core = "2.85", .cladding = "1.444", .polarization = AWC_TE},
               .wavelengths = "1.5:1.6:101",
               .tolerance = 1e-2,
               .modes = 1};
    layout *l = &j->device;
    const option options[] = {
        operand("FILE.gds", &l->path),
        list_option("--layer", "LAYER/TYPE[=CORE]",
                    "a layer of cores, once for each (default: 1/0)", &l->layers),
        text_option("--core", "MATERIAL[:THICKNESS]", "of layers that name none, such as Si:0.22",
                    &l->core),
        text_option("--cladding", "MATERIAL", "round them, such as SiO2", &l->cladding),
        list_option("--port", "[NAME=]X,Y,DEG,WIDTH",
                    "a port, or the name of one in the file; once for each", &l->given_ports),
        polarization_option(&l->polarization),
        text_option("--wavelengths", "FROM:TO:COUNT", "in micrometres", &j->wavelengths),
        real_option("--tolerance", "T", "on each |S|^2", &j->tolerance, 1e-6, 0.5),
        text_option("--out", "FILE.sNp", "write Touchstone", &j->out),
        text_option("--table", "FILE.csv", "write each |S|^2 with its error", &j->table),
        text_option("--picture", "FILE.png", "draw the field for light into port 1", &j->picture),
        text_option("--cell", "NAME", "the cell (default: the top one)", &l->cell),
        integer_option("--modes", "N", "modes of each port", &j->modes, 1, 64),
        positive_option("--max-resolution", "R", "the most points per micrometre",
                        &j->max_resolution),
        threads_option(&j->threads)};
    parse_options(
        argc, argv,
        "The S-parameters of a layout, between the ports that gdsfactory or SiEPIC pins mark,\n"
        "or else the ends of its guides. Exits with 3 if the tolerance is not met.\n\n"
        "A MATERIAL is an index, a file of n and k, or Si, SiO2, Si3N4, Au, Ag or Al. With a\n"
        "THICKNESS it gives the effective index of such a film in the cladding, with the\n"
        "dispersion that delays depend on. DEG is a port's way out, in degrees from +x.",
        options, COUNT(options));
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
    j->device.band[0] = fmin(j->frequencies[0], j->frequencies[j->count - 1]);
    j->device.band[1] = fmax(j->frequencies[0], j->frequencies[j->count - 1]);
}

/* To a picometre, so that no rounding error is printed in place of 0. */
static double rounded(double length) {
    return round(1e6 * length) / 1e6 + 0.0;
}

static void print_ports(const job *j, FILE *stream) {
    for (int64_t c = 0; c < j->device.port_count * j->modes; c++) {
        const awc_port *port = j->device.ports + c / j->modes;
        const char *name = j->device.names[c / j->modes];
        fprintf(stream, "port %d: %s at (%g, %g), facing %g degrees, mode %d\n", (int)c + 1,
                *name ? name : "guide", rounded(port->x), rounded(port->z),
                port->angle * 45 / atan(1), (int)(c % j->modes));
    }
}

/* Circuit simulators tell ports by their names, so each needs one of its own. */
static void print_names(const job *j, FILE *stream) {
    for (int c = 0; c < j->device.port_count * j->modes; c++) {
        const int p = c / j->modes;
        const char *name = j->device.names[p];
        int earlier = 0;
        while (earlier < p && strcmp(j->device.names[earlier], name) != 0)
            earlier++;
        fprintf(stream, "Port[%d] = %s", c + 1, name);
        if (!*name || earlier < p)
            fprintf(stream, *name ? "#%d" : "o%d", *name ? p : p + 1);
        if (j->modes > 1)
            fprintf(stream, "@%d", c % j->modes);
        fputc('\n', stream);
    }
}

static void print_warnings_of(const awc_sparams *sparams, FILE *stream) {
    int64_t count = 0;
    check(awc_sparams_count_warnings(sparams, &count));
    for (int64_t i = 0; i < count; i++) {
        const char *message = NULL;
        check(awc_sparams_get_warning(sparams, i, NULL, &message));
        fprintf(stream, "warning: %s\n", message);
    }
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
    const long ports = (long)j->device.port_count * j->modes;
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
    check(awc_sparams_create(context, j->device.geometry, j->device.ports, j->device.port_count,
                             j->frequencies, j->count, &sparams));
    awc_context_destroy(context);
    check(awc_sparams_set_polarization(sparams, (awc_polarization)j->device.polarization));
    check(awc_sparams_set_modes(sparams, -1, j->modes));
    check(awc_sparams_set_max_resolution(sparams, j->max_resolution));
    check(awc_sparams_set_progress(sparams, show_progress, &shown));
    check(awc_sparams_solve(sparams, j->tolerance));
    check(awc_sparams_set_progress(sparams, NULL, NULL));
    return sparams;
}

/* The file's head says what the ports are, and how far to trust it. */
static void write_touchstone(const job *j, const awc_sparams *sparams, double *s) {
    page head;
    open_page(&head);
    fprintf(head.stream, "%s: 2D, %s\n%s", j->device.path,
            j->device.polarization == AWC_TE ? "TE" : "TM", text_of(&j->materials));
    print_ports(j, head.stream);
    fprintf(head.stream, "estimated error of each |S|^2: at most %.2g\n%s",
            figure(sparams, AWC_SPARAMS_ERROR), text_of(&j->warnings));
    print_names(j, head.stream);
    check(awc_sparams_get_circuit_matrix(sparams, s));
    check(awc_io_write_touchstone(j->out, j->frequencies, j->count, MICROMETRE, s,
                                  j->device.port_count * j->modes, text_of(&head)));
    close_page(&head);
}

static void write_table(const job *j, const double *power, const double *errors) {
    const int n = (int)j->device.port_count * j->modes;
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
    const double density = fmin(12 * j->device.highest_index * *frequency,
                                1600 / fmax(box[2] - box[0], box[3] - box[1]));
    const int64_t nx = (int64_t)(density * (box[2] - box[0])) + 2;
    const int64_t nz = (int64_t)(density * (box[3] - box[1])) + 2;
    check(awc_maxwell_add_fourier(maxwell, j->device.polarization == AWC_TE ? AWC_HY : AWC_EY,
                                  box[0], box[1], box[2], box[3], nx, nz, frequency, 1, &fourier));
    int decayed = 0;
    check(awc_maxwell_await_decay(
        maxwell, 1e-4, 100 * j->device.highest_index * (box[2] - box[0] + box[3] - box[1]),
        &decayed));
    double *field = allocate((size_t)(2 * nx * nz), sizeof *field);
    check(awc_fourier_get_field(fourier, 0, field));
    char title[64];
    snprintf(title, sizeof title, "%s at λ = %.4g µm, from port 1",
             j->device.polarization == AWC_TE ? "Hy" : "Ey", 1 / *frequency);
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
    const int64_t n = j->device.port_count * j->modes, entries = j->count * n * n;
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
    open_page(&j.materials);
    open_page(&j.warnings);
    read_layout(&j.device, j.materials.stream, j.warnings.stream);
    check_outputs(&j);
    print_ports(&j, stdout);
    fputs(text_of(&j.materials), stdout);
    awc_sparams *sparams = solve(&j);
    print_warnings_of(sparams, j.warnings.stream);
    write_results(&j, sparams);
    if (j.picture)
        draw(&j, sparams);
    fflush(stdout);
    fputs(text_of(&j.warnings), stderr);
    const double error = figure(sparams, AWC_SPARAMS_ERROR);
    printf("ports=%d error=%.3g resolution=%.4g seconds=%.3f\n", (int)j.device.port_count * j.modes,
           error, figure(sparams, AWC_SPARAMS_RESOLUTION), figure(sparams, AWC_SPARAMS_SECONDS));
    awc_sparams_destroy(sparams);
    free_layout(&j.device);
    free(j.frequencies);
    close_page(&j.materials);
    close_page(&j.warnings);
    return error <= j.tolerance ? 0 : 3;
}
