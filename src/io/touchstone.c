/* Touchstone 1.1 files of S-parameters. */
#include "core/traps.h"
#include "io/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LIGHT_SPEED = 299792458;

enum { MAX_PORTS = 4096, PAIRS_IN_A_LINE = 4 };

typedef struct sample {
    double hertz;
    const double *matrix;
} sample;

typedef struct network {
    const sample *samples;
    int64_t count, ports;
    const char *comment;
} network;

static int compare_samples(const void *first, const void *second) {
    const sample *a = first, *b = second;
    return (a->hertz > b->hertz) - (a->hertz < b->hertz);
}

/* Writes the lines that name ports, or all others. The format allows only ASCII. */
static void put_comment(FILE *stream, const char *text, bool names) {
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        if ((strncmp(text, "Port[", 5) == 0) != names)
            continue;
        fputs("! ", stream);
        for (const char *c = text; c < text + length; c++)
            fputc(*c >= ' ' && *c <= '~' ? *c : *c == '\t' || *c == '\r' ? ' ' : '?', stream);
        fputc('\n', stream);
    }
}

/* Two ports stand in one line by columns. More go by rows, each of which starts a line. */
static void put_matrix(FILE *stream, const double *matrix, int64_t ports) {
    for (int64_t i = 0; i < ports * ports; i++) {
        const int64_t row = i / ports, column = i % ports;
        const double *entry = matrix + 2 * (ports == 2 ? column * ports + row : i);
        fputs(ports > 2 && i > 0 && column % PAIRS_IN_A_LINE == 0 ? "\n " : " ", stream);
        awc_io_put_number(stream, entry[0]);
        fputc(' ', stream);
        awc_io_put_number(stream, 0 - entry[1]);
    }
    fputc('\n', stream);
}

static awc_status put_network(FILE *stream, const void *subject) {
    const network *n = subject;
    put_comment(stream,
                "S-parameters from libawc, for exp(+j omega t). The waves are modes of unit "
                "power,\nso the resistance is only nominal.",
                false);
    put_comment(stream, n->comment, false);
    fputs("# Hz S RI R 50\n", stream);
    put_comment(stream, n->comment, true);
    for (int64_t i = 0; i < n->count && !ferror(stream); i++) {
        awc_io_put_number(stream, n->samples[i].hertz);
        put_matrix(stream, n->samples[i].matrix, n->ports);
    }
    return AWC_OK;
}

/* Readers know the number of ports from the name alone. */
static awc_status check_ending(const char *path, int64_t ports) {
    const char *dot = strrchr(path, '.');
    if (!dot || (dot[1] != 's' && dot[1] != 'S'))
        return AWC_OK;
    const char *after = dot + 2 + strspn(dot + 2, "0123456789");
    const bool numbered = after > dot + 2 && (strcmp(after, "p") == 0 || strcmp(after, "P") == 0);
    AWC_REQUIRE(!numbered || strtoll(dot + 2, NULL, 10) == ports,
                "the path ends in %.20s; for %" PRId64 " ports it must end in .s%" PRId64 "p", dot,
                ports, ports);
    return AWC_OK;
}

static awc_status sort_samples(sample *samples, const double *frequencies, int64_t count,
                               double unit, const double *s, int64_t ports) {
    const int64_t size = 2 * ports * ports;
    for (int64_t i = 0; i < count; i++) {
        samples[i] = (sample){frequencies[i] * (LIGHT_SPEED / unit), s + i * size};
        AWC_REQUIRE(isfinite(samples[i].hertz) && frequencies[i] >= 0,
                    "frequencies[%" PRId64 "] is %g; it must be at least 0, and finite in Hz", i,
                    frequencies[i]);
        for (int64_t j = i * size; j < (i + 1) * size; j++)
            AWC_REQUIRE(isfinite(s[j]), "s[%" PRId64 "] is %g; it must be finite", j, s[j]);
    }
    qsort(samples, (size_t)count, sizeof *samples, compare_samples);
    for (int64_t i = 1; i < count; i++)
        AWC_REQUIRE(samples[i].hertz > samples[i - 1].hertz,
                    "the frequency %g occurs twice; each must be given once",
                    samples[i].hertz * unit / LIGHT_SPEED);
    return AWC_OK;
}

awc_status awc_io_write_touchstone(const char *path, const double *frequencies, int64_t count,
                                   double unit, const double *s, int64_t ports,
                                   const char *comment) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(frequencies);
    AWC_REQUIRE_RANGE(count, 1, INT32_MAX);
    AWC_REQUIRE_POSITIVE(unit);
    AWC_REQUIRE_POINTER(s);
    AWC_REQUIRE_RANGE(ports, 1, MAX_PORTS);
    AWC_TRY(check_ending(path, ports));
    sample *samples = awc_io_alloc(count, sizeof *samples);
    if (!samples)
        return AWC_ERROR_MEMORY;
    awc_status status = sort_samples(samples, frequencies, count, unit, s, ports);
    if (status == AWC_OK)
        status = awc_io_replace(path, AWC_IO_QUICK, put_network,
                                &(network){samples, count, ports, comment ? comment : ""});
    free(samples);
    return status;
}
