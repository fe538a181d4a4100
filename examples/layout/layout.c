#include "layout.h"

#include <awc/awc.h>

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A material, and what it was made from. */
typedef struct medium {
    awc_material material;
    awc_material_fit *fit; /* NULL for a constant index */
    double index;          /* in the middle of the band */
} medium;

/* One --layer. */
typedef struct level {
    char *layers;
    medium core;
} level;

int split(const char *text, char separator, double *numbers, int most) {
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

int is_whole(double value, double low, double high) {
    return value >= low && value <= high && value == floor(value);
}

static char *copy_of(const char *text, size_t length) {
    return memcpy(allocate(length + 1, 1), text, length);
}

static void note_warnings(const awc_material_fit *fit, const char *words, FILE *warnings) {
    int64_t count = 0;
    check(awc_material_fit_count_warnings(fit, &count));
    for (int64_t i = 0; i < count; i++) {
        const char *message = NULL;
        check(awc_material_fit_get_warning(fit, i, NULL, &message));
        fprintf(warnings, "warning: %s: %s\n", words, message);
    }
}

/* An index, a built-in name or a file. */
static medium read_bulk(const layout *l, const char *flag, const char *words, FILE *warnings) {
    medium made = {0};
    if (split(words, '\0', &made.index, 1) == 1 && made.index > 0) {
        made.material = awc_dielectric(made.index * made.index);
        return made;
    }
    if (access(words, F_OK) == 0)
        check(awc_io_read_material(words, MICROMETRE, l->band[0], l->band[1], 0, &made.fit));
    else if (!isalpha((unsigned char)*words) || strpbrk(words, "./:"))
        refuse("%s is '%s'; it must be an index above 0, a name such as Si, or a file that exists",
               flag, words);
    else if (awc_material_fit_create_builtin(NULL, words, MICROMETRE, l->band[0], l->band[1], 0,
                                             &made.fit) != AWC_OK)
        refuse("%s is '%s': %s", flag, words, awc_error_message());
    note_warnings(made.fit, words, warnings);
    made.material = awc_material_fit_get_material(made.fit);
    return made;
}

/* With a thickness, it stands for the mode of such a film in the cladding. */
static medium read_core(const layout *l, const char *flag, const char *words,
                        const medium *cladding, FILE *warnings) {
    const char *colon = strrchr(words, ':');
    double thickness = 0;
    if (!colon || split(colon + 1, '\0', &thickness, 1) == 0)
        return read_bulk(l, flag, words, warnings);
    if (thickness <= 0 || thickness * l->band[0] > 10)
        refuse("%s is '%s'; the thickness must be above 0, and in micrometres", flag, words);
    char *name = copy_of(words, (size_t)(colon - words));
    const medium bulk = read_bulk(l, flag, name, warnings);
    const awc_material stack[] = {cladding->material, bulk.material, cladding->material};
    medium made = {0};
    if (awc_material_fit_create_slab(NULL, stack, &thickness, 3, (awc_polarization)l->polarization,
                                     0, l->band[0], l->band[1], 0, &made.fit) != AWC_OK)
        die("%s is '%s': %s", flag, words, awc_error_message());
    note_warnings(made.fit, words, warnings);
    made.material = awc_material_fit_get_material(made.fit);
    awc_material_fit_destroy(bulk.fit);
    free(name);
    return made;
}

/* Finds the index, and prints it with the group index, n + f dn/df, on which delays rest. */
static void describe(layout *l, medium *of, const char *words, FILE *notes) {
    const double middle = 2 / (1 / l->band[0] + 1 / l->band[1]), step = 1e-4;
    double n[3] = {of->index, of->index, of->index};
    for (int i = 0; i < 3 && of->fit; i++)
        check(awc_material_fit_get_index(of->fit, middle * (1 + (i - 1) * step), n + i, NULL));
    of->index = n[1];
    l->highest_index = fmax(l->highest_index, of->index);
    if (!of->fit)
        fprintf(notes, "index %g, without dispersion\n", of->index);
    else if (l->band[0] == l->band[1])
        fprintf(notes, "%s, index %.4f\n", words, of->index);
    else
        fprintf(notes, "%s, index %.4f and group index %.3f at %g um\n", words, of->index,
                n[1] + (n[2] - n[0]) / (2 * step), 1 / middle);
}

static void draw_level(awc_gds *gds, awc_geometry *geometry, const level *of) {
    for (const char *at = of->layers; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        double v[2] = {0, -1};
        char *one = copy_of(at, strcspn(at, ","));
        const int parts = split(one, '/', v, 2);
        free(one);
        if (parts == 0 || !is_whole(v[0], 0, 65535) || (parts == 2 && !is_whole(v[1], 0, 65535)))
            refuse("--layer is '%s'; it must be like 1/0, 1 for all datatypes, 1/0,2/0 or "
                   "2/0=Si:0.09",
                   of->layers);
        if (gds)
            check(awc_gds_draw(gds, (int)v[0], (int)v[1], geometry, of->core.material));
    }
}

/* Where layers overlap, the higher index wins, as a rib does over its slab. */
static int compare_levels(const void *first, const void *second) {
    const level *a = first, *b = second;
    return (a->core.index > b->core.index) - (a->core.index < b->core.index);
}

static awc_gds *draw_layers(layout *l, FILE *notes, FILE *warnings) {
    const size_t count = l->layers.count ? l->layers.count : 1;
    level *levels = allocate(count, sizeof *levels);
    medium cladding = read_bulk(l, "--cladding", l->cladding, warnings);
    for (size_t n = 0; n < count; n++) {
        const char *words = l->layers.count ? l->layers.words[n] : "1/0";
        const char *own = strchr(words, '='), *core = own ? own + 1 : l->core;
        levels[n].layers = copy_of(words, strcspn(words, "="));
        draw_level(NULL, NULL, levels + n); /* which only checks the words */
        levels[n].core =
            read_core(l, own ? "--layer's material" : "--core", core, &cladding, warnings);
        fprintf(notes, "layer %s: ", levels[n].layers);
        describe(l, &levels[n].core, core, notes);
    }
    fputs("cladding: ", notes);
    describe(l, &cladding, l->cladding, notes);
    qsort(levels, count, sizeof *levels, compare_levels);
    awc_gds *gds = NULL;
    const awc_status status = awc_io_read_gds(l->path, l->cell, MICROMETRE, &gds);
    if (status != AWC_OK)
        die("%s%s", awc_error_message(), status == AWC_ERROR_ARGUMENT ? " (--cell NAME)" : "");
    check(awc_geometry_create(NULL, &l->geometry));
    check(awc_geometry_set_background(l->geometry, cladding.material));
    awc_material_fit_destroy(cladding.fit);
    for (size_t n = 0; n < count; n++) {
        draw_level(gds, l->geometry, levels + n);
        awc_material_fit_destroy(levels[n].core.fit);
        free(levels[n].layers);
    }
    free(levels);
    return gds;
}

static void reserve_ports(layout *l, int64_t count) {
    l->port_count = count;
    l->ports = allocate((size_t)count, sizeof *l->ports);
    l->names = allocate((size_t)count, sizeof *l->names);
}

/* A port by its place, or one of the file's by its name. */
static void read_port(layout *l, awc_gds *gds, int64_t p) {
    const char *words = l->given_ports.words[p], *equals = strchr(words, '=');
    double v[4];
    if (split(equals ? equals + 1 : words, ',', v, 4) == 4 && v[3] > 0) {
        l->ports[p] = (awc_port){v[0], v[1], v[2] * atan(1) / 45, v[3]};
        snprintf(l->names[p], NAME_SIZE, "%.*s", equals ? (int)(equals - words) : 0, words);
        return;
    }
    const awc_port *marked = NULL;
    const char *const *names = NULL;
    int64_t count = 0, n = 0;
    check(awc_gds_get_ports(gds, &marked, &names, &count));
    while (n < count && strcmp(names[n], words) != 0)
        n++;
    if (n == count)
        refuse("--port is '%s'; it must be like in=-2,0,180,0.5, with x, y, the way out in degrees "
               "and the width, or name one of the file's %d ports",
               words, (int)count);
    l->ports[p] = marked[n];
    snprintf(l->names[p], NAME_SIZE, "%s", words);
}

static void find_ports(layout *l, awc_gds *gds) {
    const awc_port *marked = NULL;
    const char *const *names = NULL;
    int64_t count = 0;
    check(awc_gds_get_ports(gds, &marked, &names, &count));
    if (count > 0) {
        reserve_ports(l, count);
        memcpy(l->ports, marked, (size_t)count * sizeof *marked);
        for (int64_t p = 0; p < count; p++)
            snprintf(l->names[p], NAME_SIZE, "%s", names[p]);
        return;
    }
    check(awc_geometry_find_ports(l->geometry, NULL, 0, &count));
    if (count == 0)
        die("'%s' marks no ports, and no guide ends with a free way out; give them with --port",
            l->path);
    reserve_ports(l, count);
    check(awc_geometry_find_ports(l->geometry, l->ports, count, &count));
}

void read_layout(layout *l, FILE *notes, FILE *warnings) {
    awc_gds *gds = draw_layers(l, notes, warnings);
    if (l->given_ports.count == 0)
        find_ports(l, gds);
    else
        reserve_ports(l, (int64_t)l->given_ports.count);
    for (int64_t p = 0; p < (int64_t)l->given_ports.count; p++)
        read_port(l, gds, p);
    awc_gds_destroy(gds);
}

void free_layout(layout *l) {
    awc_geometry_destroy(l->geometry);
    free(l->ports);
    free(l->names);
    free(l->layers.words);
    free(l->given_ports.words);
}
