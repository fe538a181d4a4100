/* A zip archive ends in a record that locates its directory, which locates the members. A field
 * that is too narrow for its value has all bits set, and the value is in a "zip64" record. */
#include "io/zip.h"

#include "io/bytes.h"
#include "io/raster.h"

#include <stdlib.h>
#include <string.h>

enum { END_SIZE = 22, LOCATOR_SIZE = 20, END64_SIZE = 56, ENTRY_SIZE = 46, LOCAL_SIZE = 30 };
enum { MAX_COMMENT = 65535, ZIP64_TAG = 1, STORED = 0, DEFLATED = 8, ENCRYPTED = 1 };

static uint64_t field(const unsigned char *record, size_t offset, size_t size) {
    return awc_decode_bits(record + offset, size, false);
}

static awc_status fail_damaged(const char *part) {
    return AWC_FAIL(AWC_ERROR_FORMAT, "the zip archive is truncated or damaged in %s", part);
}

static bool read_at(const awc_zip *zip, uint64_t offset, void *bytes, size_t size) {
    return offset <= zip->file_size && fseeko(zip->stream, (off_t)offset, SEEK_SET) == 0 &&
           fread(bytes, 1, size, zip->stream) == size;
}

static awc_status locate_directory(awc_zip *zip, unsigned char *tail, size_t size) {
    if (size < END_SIZE || !read_at(zip, zip->file_size - size, tail, size))
        return fail_damaged("its end");
    size_t at = size - END_SIZE;
    for (; memcmp(tail + at, "PK\5\6", 4) != 0; at--)
        if (at == 0)
            return fail_damaged("its end");
    zip->remaining = field(tail, at + 10, 2);
    zip->next = field(tail, at + 16, 4);
    if (at < LOCATOR_SIZE || memcmp(tail + at - LOCATOR_SIZE, "PK\6\7", 4) != 0)
        return AWC_OK;
    unsigned char end[END64_SIZE];
    if (!read_at(zip, field(tail, at - LOCATOR_SIZE + 8, 8), end, sizeof end) ||
        memcmp(end, "PK\6\6", 4) != 0)
        return fail_damaged("its end");
    zip->remaining = field(end, 32, 8);
    zip->next = field(end, 48, 8);
    return AWC_OK;
}

awc_status awc_zip_open(FILE *stream, int64_t file_size, awc_zip *zip) {
    *zip = (awc_zip){.stream = stream, .file_size = (uint64_t)file_size};
    const int64_t most = LOCATOR_SIZE + END_SIZE + MAX_COMMENT;
    const int64_t size = file_size < most ? file_size : most;
    unsigned char *tail = awc_io_alloc(size, 1);
    if (!tail)
        return AWC_ERROR_MEMORY;
    const awc_status status = locate_directory(zip, tail, (size_t)size);
    free(tail);
    if (status == AWC_OK && zip->remaining > AWC_ZIP_MAX_MEMBERS)
        return AWC_FAIL(AWC_ERROR_LIMIT, "the zip archive has %" PRIu64 " members; the limit is %d",
                        zip->remaining, AWC_ZIP_MAX_MEMBERS);
    return status;
}

/* Looks through an entry's extra fields, which lie from `at` to `end`. */
static bool widen_fields(const awc_zip *zip, uint64_t at, uint64_t end, awc_zip_member *member) {
    uint64_t *const fields[] = {&member->size, &member->packed_size, &member->offset};
    if (*fields[0] != UINT32_MAX && *fields[1] != UINT32_MAX && *fields[2] != UINT32_MAX)
        return true;
    unsigned char bytes[8];
    for (;; at += 4 + field(bytes, 2, 2)) {
        if (at + 4 > end || !read_at(zip, at, bytes, 4))
            return false;
        if (field(bytes, 0, 2) == ZIP64_TAG)
            break;
    }
    at += 4;
    for (int i = 0; i < 3; i++) {
        if (*fields[i] != UINT32_MAX)
            continue;
        if (at + 8 > end || !read_at(zip, at, bytes, 8))
            return false;
        *fields[i] = field(bytes, 0, 8);
        at += 8;
    }
    return true;
}

awc_status awc_zip_next(awc_zip *zip, awc_zip_member *member) {
    unsigned char entry[ENTRY_SIZE];
    if (!read_at(zip, zip->next, entry, sizeof entry) || memcmp(entry, "PK\1\2", 4) != 0)
        return fail_damaged("its directory");
    *member = (awc_zip_member){.flags = field(entry, 8, 2),
                               .method = field(entry, 10, 2),
                               .crc = field(entry, 16, 4),
                               .packed_size = field(entry, 20, 4),
                               .size = field(entry, 24, 4),
                               .offset = field(entry, 42, 4)};
    const uint64_t name = zip->next + ENTRY_SIZE, length = field(entry, 28, 2);
    const uint64_t end = name + length + field(entry, 30, 2);
    if (!read_at(zip, name, member->name,
                 length < AWC_ZIP_NAME_SIZE ? length : AWC_ZIP_NAME_SIZE - 1) ||
        !widen_fields(zip, name + length, end, member))
        return fail_damaged("its directory");
    zip->next = end + field(entry, 32, 2);
    zip->remaining--;
    return AWC_OK;
}

awc_status awc_zip_begin(const awc_zip *zip, const awc_zip_member *member, awc_zip_reader *reader) {
    if (member->flags & ENCRYPTED || (member->method != STORED && member->method != DEFLATED))
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "'%.100s' is encrypted, or packed by another method than deflate",
                        member->name);
    unsigned char local[LOCAL_SIZE];
    if (!read_at(zip, member->offset, local, sizeof local) || memcmp(local, "PK\3\4", 4) != 0)
        return fail_damaged("a member's header");
    const uint64_t start = member->offset + LOCAL_SIZE + field(local, 26, 2) + field(local, 28, 2);
    const uint64_t expansion = member->method == DEFLATED ? AWC_MAX_DEFLATION : 1;
    if (start > zip->file_size || member->packed_size > zip->file_size - start ||
        member->size / expansion > member->packed_size ||
        fseeko(zip->stream, (off_t)start, SEEK_SET) != 0)
        return fail_damaged("a member's size");
    *reader = (awc_zip_reader){.stream = zip->stream, .member = *member};
    if (inflateInit2(&reader->inflater, -MAX_WBITS) != Z_OK)
        return AWC_FAIL(AWC_ERROR_MEMORY, "zlib cannot allocate its state");
    return AWC_OK;
}

static awc_status inflate_bytes(awc_zip_reader *reader, void *bytes, size_t size) {
    z_stream *inflater = &reader->inflater;
    inflater->next_out = bytes;
    inflater->avail_out = (uInt)size;
    while (inflater->avail_out > 0) {
        if (inflater->avail_in == 0) {
            const uint64_t left = reader->member.packed_size;
            const size_t wanted = left < sizeof reader->buffer ? left : sizeof reader->buffer;
            inflater->next_in = reader->buffer;
            inflater->avail_in = (uInt)fread(reader->buffer, 1, wanted, reader->stream);
            reader->member.packed_size -= inflater->avail_in;
        }
        const int result = inflate(inflater, Z_NO_FLUSH);
        if (result == Z_MEM_ERROR)
            return AWC_FAIL(AWC_ERROR_MEMORY, "zlib cannot allocate its window");
        if (result != Z_OK && (result != Z_STREAM_END || inflater->avail_out > 0))
            return fail_damaged("a member's data");
    }
    return AWC_OK;
}

awc_status awc_zip_read(awc_zip_reader *reader, void *bytes, size_t size) {
    if (size > reader->member.size)
        return fail_damaged("a member's size");
    if (reader->member.method == DEFLATED)
        AWC_TRY(inflate_bytes(reader, bytes, size));
    else if (fread(bytes, 1, size, reader->stream) != size)
        return fail_damaged("a member's data");
    reader->crc = crc32(reader->crc, bytes, (uInt)size);
    reader->member.size -= size;
    if (reader->member.size == 0 && reader->crc != reader->member.crc)
        return fail_damaged("a member, whose checksum differs");
    return AWC_OK;
}

void awc_zip_end(awc_zip_reader *reader) {
    inflateEnd(&reader->inflater);
}
