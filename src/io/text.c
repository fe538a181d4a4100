#include "io/text.h"

#include "io/bytes.h"

#include <stdlib.h>
#include <string.h>

typedef struct encoding {
    size_t unit; /* bytes */
    bool big_endian;
} encoding;

/* A table starts with ASCII or a byte-order mark, so zero bytes give the wide encodings away. */
static encoding detect_encoding(const unsigned char *b, size_t size) {
    if (size >= 4 && b[0] && !b[2] && !b[3])
        return (encoding){4, false};
    if (size >= 4 && !b[0] && !b[1] && b[3])
        return (encoding){4, true};
    if (size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1])))
        return (encoding){2, false};
    if (size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1])))
        return (encoding){2, true};
    return (encoding){1, false};
}

/* Characters past the basic plane occur only in words, and become '?'. */
static char *put_utf8(char *out, uint64_t code) {
    if (code < 0x80) {
        *out++ = (char)code;
    } else if (code > 0xffff || (code >= 0xd800 && code < 0xe000)) {
        *out++ = '?';
    } else {
        if (code >= 0x800)
            *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3f) : 0xc0 | code >> 6);
        *out++ = (char)(0x80 | (code & 0x3f));
    }
    return out;
}

static awc_status convert_to_utf8(char **text, size_t *size) {
    const unsigned char *bytes = (const unsigned char *)*text;
    const encoding from = detect_encoding(bytes, *size);
    if (from.unit == 1)
        return AWC_OK;
    if (*size % from.unit)
        return AWC_FAIL(AWC_ERROR_FORMAT, "it is not text, or is UTF-%zu that was cut short",
                        8 * from.unit);
    char *narrow = awc_io_alloc((int64_t)(*size / from.unit) + 1, 3), *end = narrow;
    if (!narrow)
        return AWC_ERROR_MEMORY;
    for (size_t at = 0; at < *size; at += from.unit)
        end = put_utf8(end, awc_decode_bits(bytes + at, from.unit, from.big_endian));
    free(*text);
    *text = narrow;
    *size = (size_t)(end - narrow);
    return AWC_OK;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The ASCII that stands for what `in` starts with, whose length is stored; or NULL. */
static const char *find_plain_form(const char *in, bool after_digit, size_t *length) {
    static const struct {
        const char *given, *plain;
    } forms[] = {{"\r\n", "\n"},     {"\r", "\n"},      {"\f", "\n"},      {"\x1a", ""},
                 {u8"\ufeff", ""},   {u8"\u200b", ""},  {u8"\u2212", "-"}, {u8"\u2013", "-"},
                 {u8"\u00a0", " "},  {u8"\u202f", " "}, {u8"\u2009", " "}, {u8"\u3000", " "},
                 {u8"\u201c", "\""}, {u8"\u201d", "\""}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        *length = strlen(forms[i].given);
        if (strncmp(in, forms[i].given, *length) != 0)
            continue;
        /* Such a space between digits groups thousands, and must not split the number. */
        const bool groups = forms[i].plain[0] == ' ' && after_digit && is_digit(in[*length]);
        return groups ? NULL : forms[i].plain;
    }
    return NULL;
}

static awc_status normalize(char *text, size_t size) {
    char *out = text;
    for (size_t at = 0; at < size;) {
        const unsigned char *in = (const unsigned char *)text + at;
        const bool ordinary = (in[0] >= ' ' && in[0] < 0x80) || in[0] == '\n' || in[0] == '\t';
        size_t length = 0;
        const char *plain =
            ordinary ? NULL : find_plain_form(text + at, out > text && is_digit(out[-1]), &length);
        if (plain) {
            if (*plain)
                *out++ = *plain;
            at += length;
        } else if (in[0] == 0xef && in[1] == 0xbc && in[2] > 0x80 && in[2] < 0xc0) {
            *out++ = (char)(in[2] - 0x80 + ' '); /* the full-width forms follow ASCII's order */
            at += 3;
        } else if (ordinary || in[0] >= 0x80) {
            *out++ = text[at++];
        } else {
            return AWC_FAIL(AWC_ERROR_FORMAT, "it is not text, as it holds the byte 0x%02x", in[0]);
        }
    }
    *out = '\0';
    return AWC_OK;
}

awc_status awc_text_read(FILE *stream, int64_t size, char **text) {
    if (size > AWC_TEXT_MAX_BYTES)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the file has %" PRId64 " bytes; the limit for text is 2^30", size);
    char *made = awc_io_alloc(size + 1, 1);
    if (!made)
        return AWC_ERROR_MEMORY;
    size_t length = fread(made, 1, (size_t)size, stream);
    awc_status status = convert_to_utf8(&made, &length);
    if (status == AWC_OK)
        status = normalize(made, length);
    if (status == AWC_OK)
        *text = made;
    else
        free(made);
    return status;
}
