#include "core/traps.h"
#include "io/file.h"

#include <string.h>

typedef struct table {
    const awc_column *columns;
    int column_count;
    int64_t row_count;
} table;

static void put_heading(FILE *stream, const char *name) {
    const char *quote = strpbrk(name, ",\"\r\n") || !name[0] ? "\"" : "";
    fputs(quote, stream);
    for (const char *c = name; *c; c++) {
        if (*c == '"')
            fputc('"', stream);
        fputc(*c, stream);
    }
    fputs(quote, stream);
}

static awc_status put_table(FILE *stream, const void *subject) {
    const table *t = subject;
    for (int64_t row = -1; row < t->row_count && !ferror(stream); row++) {
        for (int c = 0; c < t->column_count; c++) {
            const awc_column *column = &t->columns[c];
            if (row < 0)
                put_heading(stream, column->name);
            else
                awc_io_put_number(stream, column->values[row * column->stride]);
            fputc(c + 1 < t->column_count ? ',' : '\n', stream);
        }
    }
    return AWC_OK;
}

awc_status awc_io_write_csv(const char *path, const awc_column *columns, int column_count,
                            int64_t row_count) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(columns);
    AWC_REQUIRE_RANGE(column_count, 1, INT32_MAX);
    AWC_REQUIRE_RANGE(row_count, 0, INT64_C(1) << 40);
    for (int c = 0; c < column_count; c++) {
        const awc_column *column = &columns[c];
        AWC_REQUIRE(column->name && (column->values || row_count == 0),
                    "columns[%d].%s is NULL; a valid pointer is needed", c,
                    column->name ? "values" : "name");
        AWC_REQUIRE(column->stride != 0, "columns[%d].stride is 0; a plain array has 1", c);
        AWC_TRY(awc_io_check_stride("a column's stride", column->stride, row_count));
    }
    return awc_io_replace(path, AWC_IO_QUICK, put_table,
                          &(table){columns, column_count, row_count});
}

typedef struct recording {
    int64_t count;
    const double *samples;
    double first_time, interval;
} recording;

static awc_status put_recording(FILE *stream, const void *subject) {
    const recording *r = subject;
    fputs("time,value\n", stream);
    for (int64_t i = 0; i < r->count && !ferror(stream); i++) {
        awc_io_put_number(stream, r->first_time + (double)i * r->interval);
        fputc(',', stream);
        awc_io_put_number(stream, r->samples[i]);
        fputc('\n', stream);
    }
    return AWC_OK;
}

awc_status awc_io_write_probe_csv(const char *path, awc_probe *probe) {
    AWC_HOLD_TRAPS;
    recording r;
    AWC_TRY(awc_probe_get_samples(probe, &r.count, &r.samples, &r.first_time, &r.interval));
    return awc_io_replace(path, AWC_IO_QUICK, put_recording, &r);
}
