/* A checksummed little-endian stream. The same calls write it and read it, so one function
 * describes each part of a checkpoint. After a failure they do nothing, and `status` keeps it. */
#ifndef AWC_CORE_ARCHIVE_H
#define AWC_CORE_ARCHIVE_H

#include "core/context.h"

#include <stdbool.h>

enum { AWC_ARCHIVE_BLOCK = 32768 };

typedef struct awc_archive {
    bool loading;
    uint32_t version; /* of the format; the newest when writing */
    awc_status status;
    int (*write)(const void *bytes, size_t size, void *user);
    int64_t (*read)(void *bytes, size_t size, void *user);
    void *user;
    awc_ranks *ranks; /* that all write or read the same stream, or NULL */
    uint32_t crc;     /* of all blocks so far, so that they cannot be reordered */
    uint32_t crc_table[8][256];
    size_t used, size;
    unsigned char block[AWC_ARCHIVE_BLOCK];
} awc_archive;

/* Writes or checks the signature and version. The caller has set `loading` and the callbacks. */
void awc_archive_begin(awc_archive *archive);

/* Writes or checks the end mark, and returns the status. */
awc_status awc_archive_end(awc_archive *archive);

void awc_archive_bits(awc_archive *archive, uint64_t *values, int64_t count);
void awc_archive_doubles(awc_archive *archive, double *values, int64_t count);

/* The count, which must be the same on loading, and then the values. */
void awc_archive_array(awc_archive *archive, double *values, int64_t count);
void awc_archive_flag(awc_archive *archive, bool *flag);

/* Loading a value outside [low, high] fails and leaves `low`. */
void awc_archive_integer(awc_archive *archive, int64_t *value, int64_t low, int64_t high);
void awc_archive_real(awc_archive *archive, double *value, double low, double high);

/* Fails with AWC_ERROR_FORMAT, unless the archive has failed already; returns the status. */
awc_status awc_archive_reject(awc_archive *archive, const char *reason);

#endif
