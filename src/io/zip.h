/* The members of a zip archive, stored or deflated. */
#ifndef AWC_IO_ZIP_H
#define AWC_IO_ZIP_H

#include "io/file.h"

#include <zlib.h>

enum { AWC_ZIP_MAX_MEMBERS = 10000, AWC_ZIP_NAME_SIZE = 1024, AWC_ZIP_BUFFER_SIZE = 4096 };

typedef struct awc_zip {
    FILE *stream;
    uint64_t file_size;
    uint64_t next, remaining; /* the directory's next entry, and how many are left */
} awc_zip;

typedef struct awc_zip_member {
    char name[AWC_ZIP_NAME_SIZE]; /* cut off if it is longer */
    uint64_t flags, method, crc, packed_size, size, offset;
} awc_zip_member;

typedef struct awc_zip_reader {
    FILE *stream;
    awc_zip_member member; /* its sizes count down */
    z_stream inflater;
    uLong crc;
    unsigned char buffer[AWC_ZIP_BUFFER_SIZE];
} awc_zip_reader;

/* Finds the directory. There is nothing to release. */
awc_status awc_zip_open(FILE *stream, int64_t file_size, awc_zip *zip);

/* The directory's next entry, while some remain. */
awc_status awc_zip_next(awc_zip *zip, awc_zip_member *member);

/* Starts to read a member, whose size the archive is then known to be able to hold. Unless this
 * fails, the archive serves nothing else until awc_zip_end(). */
awc_status awc_zip_begin(const awc_zip *zip, const awc_zip_member *member, awc_zip_reader *reader);

/* Reads exactly `size` bytes. The member's checksum is tested with its last one. */
awc_status awc_zip_read(awc_zip_reader *reader, void *bytes, size_t size);
void awc_zip_end(awc_zip_reader *reader);

#endif
