/* A .npy file is a signature, a version, a Python dict that describes the array, and its bytes. */
#include "io/npy.h"

#include "io/bytes.h"

#include <math.h>
#include <string.h>

enum { MAX_HEADER = 10000 /* NumPy's own limit */, BATCH_BYTES = 4096 };

typedef struct element {
    bool big_endian;
    char kind;
    size_t size, parts; /* a complex number has two parts of that size */
} element;

/* Each `take` moves past what it names and returns whether that was there. */
static bool take(const char **text, const char *token) {
    *text += strspn(*text, " \t\r\n");
    if (strncmp(*text, token, strlen(token)) != 0)
        return false;
    *text += strlen(token);
    return true;
}

static bool take_string(const char **text, char word[AWC_NPY_MAX_WORD]) {
    const char *quote = take(text, "'") ? "'" : take(text, "\"") ? "\"" : NULL;
    size_t length = 0;
    for (; quote && length + 1 < AWC_NPY_MAX_WORD && **text > ' ' && **text <= '~' &&
           **text != *quote;)
        word[length++] = *(*text)++;
    word[length] = '\0';
    return quote && take(text, quote);
}

static bool take_length(const char **text, uint64_t *length) {
    (void)take(text, "");
    const size_t digits = strspn(*text, "0123456789");
    *length = 0;
    for (size_t i = 0; i < digits; i++)
        *length = 10 * *length + (uint64_t)(*(*text)++ - '0');
    (void)take(text, "L"); /* Python 2 */
    return digits > 0 && digits < 20;
}

static bool take_shape(const char **text, awc_npy_header *h) {
    if (!take(text, "("))
        return false;
    for (h->rank = 0; !take(text, ")");) {
        if (h->rank == AWC_RASTER_MAX_RANK || !take_length(text, &h->shape[h->rank++]))
            return false;
        if (!take(text, ","))
            return take(text, ")");
    }
    return true;
}

/* The list that describes records. */
static bool take_list(const char **text) {
    if (!take(text, "["))
        return false;
    int depth = 1;
    for (; depth > 0 && **text; ++*text)
        depth += (**text == '[') - (**text == ']');
    return depth == 0;
}

/* Returns the entry's bit, or 0. */
static unsigned take_entry(const char **text, awc_npy_header *h) {
    char key[AWC_NPY_MAX_WORD];
    if (!take_string(text, key) || !take(text, ":"))
        return 0;
    if (strcmp(key, "descr") == 0)
        return take_list(text) || take_string(text, h->type) ? 1 : 0;
    if (strcmp(key, "shape") == 0)
        return take_shape(text, h) ? 2 : 0;
    if (strcmp(key, "fortran_order") != 0)
        return 0;
    h->fortran_order = take(text, "True");
    return h->fortran_order || take(text, "False") ? 4 : 0;
}

static bool take_header(const char **text, awc_npy_header *h) {
    unsigned seen = 0;
    for (int i = 0; i < 3; i++) {
        const unsigned entry = take(text, i == 0 ? "{" : ",") ? take_entry(text, h) : 0;
        seen |= entry;
    }
    (void)take(text, ",");
    return seen == 7 && take(text, "}") && take(text, "") && **text == '\0';
}

static awc_status fetch(awc_npy_source *source, void *bytes, size_t size) {
    if ((int64_t)size > source->remaining)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy file is truncated");
    source->remaining -= (int64_t)size;
    return source->read(source->user, bytes, size);
}

awc_status awc_npy_read_header(awc_npy_source *source, awc_npy_header *header) {
    *header = (awc_npy_header){0};
    unsigned char start[12];
    AWC_TRY(fetch(source, start, 8));
    if (memcmp(start, "\x93NUMPY", 6) != 0)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy signature is damaged");
    if (start[6] < 1 || start[6] > 3 || start[7] != 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the .npy file has version %d.%d; versions 1.0, 2.0 and 3.0 can be read",
                        start[6], start[7]);
    const size_t length_size = start[6] == 1 ? 2 : 4;
    AWC_TRY(fetch(source, start + 8, length_size));
    const uint64_t length = awc_decode_bits(start + 8, length_size, false);
    char text[MAX_HEADER + 1] = "";
    if (length <= MAX_HEADER)
        AWC_TRY(fetch(source, text, length));
    const char *rest = text;
    if (take_header(&rest, header) && rest == text + length)
        return AWC_OK;
    return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy header is damaged");
}

static awc_status parse_type(const char *type, element *e) {
    static const struct {
        const char *name;
        size_t size;
    } known[] = {{"b1", 1}, {"i1", 1}, {"i2", 2}, {"i4", 4}, {"i8", 8}, {"u1", 1}, {"u2", 2},
                 {"u4", 4}, {"u8", 8}, {"f2", 2}, {"f4", 4}, {"f8", 8}, {"c8", 4}, {"c16", 8}};
    if (!type[0])
        return AWC_FAIL(AWC_ERROR_FORMAT, "the array holds records; save one field of them");
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        *e = (element){type[0] == '>', type[1], known[i].size, type[1] == 'c' ? 2 : 1};
        if (strcmp(type + 1, known[i].name) == 0 && strchr(e->size == 1 ? "<>|" : "<>", type[0]))
            return AWC_OK;
    }
    return AWC_FAIL(AWC_ERROR_FORMAT,
                    "the array has the type '%s'; it must be bool, an integer, float16 to float64, "
                    "complex64 or complex128",
                    type);
}

/* IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
static double decode_half(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    const double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double decode_part(const unsigned char *bytes, const element *e) {
    const union {
        uint64_t bits;
        double value;
    } wide = {awc_decode_bits(bytes, e->size, e->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    if (e->kind == 'f' || e->kind == 'c')
        return e->size == 8 ? wide.value : e->size == 4 ? narrow.value : decode_half(wide.bits);
    if (e->kind == 'b')
        return wide.bits != 0;
    const uint64_t sign = UINT64_C(1) << (8 * e->size - 1);
    if (e->kind == 'i' && wide.bits & sign)
        return -(double)((~wide.bits & (sign - 1)) + 1);
    return (double)wide.bits;
}

static awc_status read_values(awc_raster *raster, awc_npy_source *source, const element *e) {
    const size_t count = (size_t)(raster->rows * raster->columns), size = e->parts * e->size;
    const size_t batch = BATCH_BYTES / size;
    for (size_t done = 0; done < count; done += batch) {
        unsigned char bytes[BATCH_BYTES];
        const size_t wanted = count - done < batch ? count - done : batch;
        AWC_TRY(fetch(source, bytes, wanted * size));
        for (size_t i = 0; i < wanted; i++) {
            const unsigned char *at = bytes + i * size;
            const double value[2] = {decode_part(at, e),
                                     e->parts == 2 ? decode_part(at + e->size, e) : 0};
            AWC_TRY(awc_raster_store(raster, (int64_t)(done + i), value));
        }
    }
    return AWC_OK;
}

awc_status awc_npy_read(awc_npy_source *source, awc_raster *raster) {
    awc_npy_header h;
    element e;
    AWC_TRY(awc_npy_read_header(source, &h));
    AWC_TRY(parse_type(h.type, &e));
    AWC_TRY(awc_raster_set_shape(raster, h.rank, h.shape));
    if (h.fortran_order)
        *raster =
            (awc_raster){.rows = raster->columns, .columns = raster->rows, .transposed = true};
    /* The format has no checksum, so a length that does not fit is the only sign of damage. */
    const int64_t needed = raster->rows * raster->columns * (int64_t)(e.parts * e.size);
    const int64_t present = source->remaining;
    if (present != needed)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the .npy file %s: it has %" PRId64 " bytes of values, not %" PRId64,
                        present < needed ? "is truncated" : "is damaged or holds several arrays",
                        present, needed);
    AWC_TRY(awc_raster_allocate(raster));
    return read_values(raster, source, &e);
}

static awc_status read_stream(void *stream, void *bytes, size_t size) {
    if (fread(bytes, 1, size, stream) != size)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy file is truncated");
    return AWC_OK;
}

awc_status awc_raster_read_npy(awc_raster *raster, FILE *stream, int64_t file_size) {
    return awc_npy_read(&(awc_npy_source){read_stream, stream, file_size}, raster);
}
