/* Files, memory and messages for all of libawc-io. */
#ifndef AWC_IO_FILE_H
#define AWC_IO_FILE_H

#include "awc/io.h"
#include "core/status.h" /* only macros over the public API */

#include <stdbool.h>
#include <stdio.h>

enum { AWC_IO_PATH_SIZE = 4096 };

/* `count` zeroed items for free(), or NULL with the message set. */
void *awc_io_alloc(int64_t count, size_t size);

/* Checks that `count` doubles at `stride` could lie in memory. */
awc_status awc_io_check_stride(const char *name, int64_t stride, int64_t count);

/* Fails with AWC_ERROR_IO and "cannot <action> '<path>': <errno's text>". */
awc_status awc_io_fail(const char *action, const char *path);

/* Puts the path before the message of a failure, and returns `status`. */
awc_status awc_io_blame(awc_status status, const char *path);

/* Formats a path of up to AWC_IO_PATH_SIZE bytes. */
awc_status awc_io_format_path(char *path, const char *format, ...) AWC_PRINTF(2, 3);

/* Appends a name to a list for a message, which ends in "..." once it is full. */
void awc_io_list_name(char *list, size_t size, const char *name);

/* Reads a file of `size` bytes into `subject`. It need not check the stream for errors. */
typedef awc_status (*awc_io_reader_fn)(FILE *stream, int64_t size, void *subject);

/* Opens a regular file for `reader`, and puts the path before the message of a failure. */
awc_status awc_io_read(const char *path, awc_io_reader_fn reader, void *subject);

/* Writes a file's contents. It need not check the stream for errors. */
typedef awc_status (*awc_io_contents_fn)(FILE *stream, const void *subject);

/* A durable file survives a power cut, at the price of waiting for the disk. */
typedef enum awc_io_care { AWC_IO_QUICK, AWC_IO_DURABLE } awc_io_care;

/* Replaces `path` in one step with what `contents` writes. That runs in the C locale. */
awc_status awc_io_replace(const char *path, awc_io_care care, awc_io_contents_fn contents,
                          const void *subject);

/* Writes a short form of `value` that reads back exactly. */
void awc_io_put_number(FILE *stream, double value);

#endif
