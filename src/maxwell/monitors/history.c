#include "maxwell/monitors/history.h"

#include "core/memory.h"

#include <string.h>

/* A full history drops its oldest fifth, so that its rows stay in order and are seldom moved. */
int64_t awc_history_capacity(int64_t rows) {
    return rows + rows / 4 + 2;
}

awc_status awc_history_create(const awc_context *context, int64_t rows, int64_t width,
                              int64_t spacing, awc_history *history) {
    const int64_t capacity = awc_history_capacity(rows);
    *history =
        (awc_history){.samples = {awc_alloc(context, capacity * width, sizeof(double)), 0, width},
                      .capacity = capacity,
                      .spacing = spacing};
    return history->samples.at ? AWC_OK : AWC_ERROR_MEMORY;
}

void awc_history_destroy(const awc_context *context, awc_history *history) {
    awc_free(context, history->samples.at);
    *history = (awc_history){0};
}

double *awc_history_append(awc_history *history, int64_t step) {
    awc_matrix *samples = &history->samples;
    const size_t bytes = (size_t)samples->width * sizeof(double);
    if (step != history->latest + history->spacing)
        samples->rows = 0;
    if (samples->rows == history->capacity) {
        const int64_t dropped = history->capacity / 5;
        samples->rows -= dropped;
        memmove(samples->at, awc_row(*samples, dropped), (size_t)samples->rows * bytes);
    }
    history->latest = step;
    return memset(awc_row(*samples, samples->rows++), 0, bytes);
}

int64_t awc_history_start(const awc_history *history) {
    return history->latest - (history->samples.rows - 1) * history->spacing;
}

static int64_t rows_before(const awc_history *history, int64_t step) {
    const int64_t rows =
        (step - awc_history_start(history) + history->spacing - 1) / history->spacing;
    return rows < 0 ? 0 : rows > history->samples.rows ? history->samples.rows : rows;
}

awc_matrix awc_history_between(const awc_history *history, int64_t from, int64_t to,
                               int64_t *first) {
    const int64_t skipped = rows_before(history, from);
    *first = awc_history_start(history) + skipped * history->spacing;
    return awc_rows(history->samples, skipped, rows_before(history, to) - skipped);
}

void awc_history_archive(awc_history *history, int64_t now, awc_archive *archive) {
    awc_matrix *samples = &history->samples;
    awc_archive_integer(archive, &history->latest, 0, now);
    awc_archive_integer(archive, &samples->rows, 0, history->capacity);
    awc_archive_doubles(archive, samples->at, samples->rows * samples->width);
}

/* Each run of `width` values is turned by its own amount, so that no sum stays empty and no regular
 * pattern meets itself. */
void awc_sketch(const double *values, int64_t count, double *sums, int width) {
    uint64_t random = 1;
    for (int64_t first = 0; first < count; first += width) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        const uint64_t signs = (random ^ random >> 32) * 0x9e3779b97f4a7c15U;
        const int turn = (int)(random >> 56);
        for (int i = 0; i < width && first + i < count; i++)
            sums[(i + turn) & (width - 1)] +=
                (1 - 2 * (double)(signs >> (63 - i) & 1)) * values[first + i];
    }
}
