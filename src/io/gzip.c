#include "io/gzip.h"

#include <stdlib.h>

static bool is_packed(const unsigned char *bytes, int64_t size) {
    return size >= 2 && bytes[0] == 0x1f && bytes[1] == 0x8b;
}

#ifdef AWC_HAVE_ZLIB
#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = 16 + MAX_WBITS, CHUNK = 1 << 14 };

/* Unpacks every member into `out`, or with NULL only counts: the size that a member states is
 * neither whole nor to be trusted. */
static awc_status unpack(const unsigned char *bytes, int64_t size, int64_t limit,
                         unsigned char *out, int64_t *total) {
    unsigned char scratch[CHUNK];
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)size};
    int result = inflateInit2(&stream, GZIP_WINDOW);
    for (*total = 0; result == Z_OK && *total <= limit;) {
        const uInt room = out ? (uInt)(limit - *total) : CHUNK;
        stream.next_out = out ? out + *total : scratch;
        stream.avail_out = room;
        result = inflate(&stream, Z_NO_FLUSH);
        *total += room - stream.avail_out;
        if (result == Z_STREAM_END && is_packed(stream.next_in, stream.avail_in))
            result = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (result == Z_MEM_ERROR)
        return AWC_FAIL(AWC_ERROR_MEMORY, "there is no memory to unpack it");
    if (*total > limit)
        return AWC_FAIL(AWC_ERROR_LIMIT, "it unpacks to more than the limit of %" PRId64 " bytes",
                        limit);
    if (result != Z_STREAM_END)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is packed with gzip, and is %s",
                        result == Z_BUF_ERROR ? "truncated" : "damaged");
    return AWC_OK;
}

awc_status awc_gzip_unpack(unsigned char **bytes, int64_t *size, int64_t limit) {
    int64_t total = 0;
    if (!is_packed(*bytes, *size))
        return AWC_OK;
    AWC_TRY(unpack(*bytes, *size, limit, NULL, &total));
    unsigned char *out = awc_io_alloc(total, 1);
    const awc_status status = out ? unpack(*bytes, *size, total, out, &total) : AWC_ERROR_MEMORY;
    free(status == AWC_OK ? *bytes : out);
    if (status == AWC_OK) {
        *bytes = out;
        *size = total;
    }
    return status;
}
#else
/* NOLINTNEXTLINE(readability-non-const-parameter) */
awc_status awc_gzip_unpack(unsigned char **bytes, int64_t *size, int64_t limit) {
    (void)limit;
    return is_packed(*bytes, *size)
               ? AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                          "it is packed with gzip, and this build has no zlib; unpack it first")
               : AWC_OK;
}
#endif
