/* The list of a time series, in ParaView's JSON form. It is the series' only state, and has one
 * snapshot a line, so that it can be continued without a JSON parser. */
#include "core/traps.h"
#include "io/ranks.h"
#include "io/view.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_SIZE = 2048 };

static const char opening[] = "{\"file-series-version\": \"1.0\", \"files\": [\n";
static const char entry_start[] = "  {\"time\": ";
static const char closing[] = "]}\n";

typedef struct series {
    const char *prefix, *list_path;
    FILE *earlier; /* the list so far, or NULL */
    awc_maxwell *maxwell;
    const awc_view *view;
} series;

static void put_entry(FILE *stream, const series *s, int64_t number, double time) {
    const char *slash = strrchr(s->prefix, '/');
    fputs(entry_start, stream);
    awc_io_put_number(stream, time);
    fputs(", \"name\": \"", stream);
    for (const char *c = slash ? slash + 1 : s->prefix; *c; c++) {
        const bool plain = (unsigned char)*c >= ' ' && *c != '"' && *c != '\\';
        fprintf(stream, plain ? "%c" : "\\u%04x", (unsigned char)*c);
    }
    fprintf(stream, "_%04" PRId64 ".hdf\"}", number);
}

static awc_status copy_entries_before(FILE *stream, const series *s, double now, int64_t *count) {
    char line[LINE_SIZE];
    const bool ours = fgets(line, sizeof line, s->earlier) && strcmp(line, opening) == 0;
    while (ours && fgets(line, sizeof line, s->earlier)) {
        if (strcmp(line, closing) == 0)
            return AWC_OK;
        if (strncmp(line, entry_start, strlen(entry_start)) != 0)
            break;
        char *end;
        const double time = strtod(line + strlen(entry_start), &end);
        if (*end != ',' || !isfinite(time))
            break;
        if (time >= now)
            return AWC_OK;
        put_entry(stream, s, (*count)++, time);
        fputs(",\n", stream);
    }
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "'%.300s' is damaged or was not written by libawc-io; delete it to start anew",
                    s->list_path);
}

/* The snapshot is in place before the list that names it. */
static awc_status put_list(FILE *stream, const void *subject) {
    const series *s = subject;
    const double now = awc_io_statistic(s->maxwell, AWC_STAT_TIME);
    int64_t number = 0;
    fputs(opening, stream);
    awc_status status = s->earlier ? copy_entries_before(stream, s, now, &number) : AWC_OK;
    put_entry(stream, s, number, now);
    fprintf(stream, "\n%s", closing);
    char path[AWC_IO_PATH_SIZE];
    if (status == AWC_OK)
        status = awc_io_format_path(path, "%s_%04" PRId64 ".hdf", s->prefix, number);
    AWC_TRY(awc_maxwell_agree(s->maxwell, status));
    return awc_io_write_snapshot(path, s->maxwell, s->view);
}

awc_status awc_io_append_snapshot(const char *prefix, awc_maxwell *maxwell, const awc_view *view) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(prefix);
    AWC_REQUIRE(prefix[0] && prefix[strlen(prefix) - 1] != '/',
                "prefix is '%.300s'; it must end in a name, such as 'out/run'", prefix);
    AWC_TRY(awc_maxwell_start(maxwell));
    char list_path[AWC_IO_PATH_SIZE];
    AWC_TRY(awc_maxwell_agree(maxwell, awc_io_format_path(list_path, "%s.hdf.series", prefix)));
    const series s = {prefix, list_path, fopen(list_path, "re"), maxwell, view};
    awc_status status = awc_maxwell_agree(
        maxwell, s.earlier || errno == ENOENT ? AWC_OK : awc_io_fail("read", list_path));
    if (status == AWC_OK)
        status = awc_io_replace_on_all((awc_io_source){.maxwell = maxwell}, list_path, AWC_IO_QUICK,
                                       put_list, &s);
    if (s.earlier)
        fclose(s.earlier);
    return status;
}
