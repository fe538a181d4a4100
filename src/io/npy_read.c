/* A .npy file is a signature, a version, a Python dict that describes the array, and its bytes. */
#include "io/raster.h"

#include <string.h>

enum { MAX_HEADER = 10000 /* NumPy's own limit */, MAX_WORD = 32, BATCH_BYTES = 4096 };

typedef struct header {
    char type[MAX_WORD];
    bool fortran_order;
    int rank;
    uint64_t shape[AWC_RASTER_MAX_RANK];
} header;

typedef struct element {
    bool big_endian;
    char kind;
    size_t size;
} element;

/* Each `take` moves past what it names and returns whether that was there. */
static bool take(const char **text, const char *token) {
    *text += strspn(*text, " \t\r\n");
    if (strncmp(*text, token, strlen(token)) != 0)
        return false;
    *text += strlen(token);
    return true;
}

static bool take_string(const char **text, char word[MAX_WORD]) {
    const char *quote = take(text, "'") ? "'" : take(text, "\"") ? "\"" : NULL;
    size_t length = 0;
    for (; quote && length + 1 < MAX_WORD && **text > ' ' && **text <= '~' && **text != *quote;)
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

static bool take_shape(const char **text, header *h) {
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

/* Returns the entry's bit, or 0. */
static unsigned take_entry(const char **text, header *h) {
    char key[MAX_WORD];
    if (!take_string(text, key) || !take(text, ":"))
        return 0;
    if (strcmp(key, "descr") == 0)
        return take_string(text, h->type) ? 1 : 0;
    if (strcmp(key, "shape") == 0)
        return take_shape(text, h) ? 2 : 0;
    if (strcmp(key, "fortran_order") != 0)
        return 0;
    h->fortran_order = take(text, "True");
    return h->fortran_order || take(text, "False") ? 4 : 0;
}

static bool take_header(const char **text, header *h) {
    unsigned seen = 0;
    for (int i = 0; i < 3; i++) {
        const unsigned entry = take(text, i == 0 ? "{" : ",") ? take_entry(text, h) : 0;
        seen |= entry;
    }
    (void)take(text, ",");
    return seen == 7 && take(text, "}") && take(text, "") && **text == '\0';
}

static uint64_t decode_bits(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

static awc_status fetch(FILE *stream, void *bytes, size_t size) {
    if (fread(bytes, 1, size, stream) != size)
        return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy file is truncated");
    return AWC_OK;
}

static awc_status read_header(FILE *stream, header *h) {
    unsigned char start[12];
    AWC_TRY(fetch(stream, start, 8));
    if (start[6] < 1 || start[6] > 3 || start[7] != 0)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the .npy file has version %d.%d; versions 1.0, 2.0 and 3.0 can be read",
                        start[6], start[7]);
    const size_t length_size = start[6] == 1 ? 2 : 4;
    AWC_TRY(fetch(stream, start + 8, length_size));
    const uint64_t length = decode_bits(start + 8, length_size, false);
    char text[MAX_HEADER + 1] = "";
    if (length <= MAX_HEADER)
        AWC_TRY(fetch(stream, text, length));
    const char *rest = text;
    if (take_header(&rest, h) && rest == text + length)
        return AWC_OK;
    if (strstr(text, "'descr': ["))
        return AWC_FAIL(AWC_ERROR_FORMAT, "the array holds records; save one field of them");
    return AWC_FAIL(AWC_ERROR_FORMAT, "the .npy header is damaged");
}

static awc_status parse_type(const char *type, element *e) {
    *e = (element){type[0] == '>', type[1], (size_t)(type[2] - '0')};
    const bool ordered = type[0] == '<' || type[0] == '>' || (type[0] == '|' && e->size == 1);
    const char *sizes = e->kind == 'f' ? "48" : e->kind == 'i' || e->kind == 'u' ? "1248" : "";
    if (strlen(type) != 3 || !ordered || !strchr(sizes, type[2]))
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the array has the type '%s'; it must be float32, float64 or an integer",
                        type);
    return AWC_OK;
}

static double decode_element(const unsigned char *bytes, const element *e) {
    const union {
        uint64_t bits;
        double value;
    } wide = {decode_bits(bytes, e->size, e->big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    if (e->kind == 'f')
        return e->size == 8 ? wide.value : narrow.value;
    const uint64_t sign = UINT64_C(1) << (8 * e->size - 1);
    if (e->kind == 'i' && wide.bits & sign)
        return -(double)((~wide.bits & (sign - 1)) + 1);
    return (double)wide.bits;
}

static awc_status read_values(awc_raster *raster, FILE *stream, const element *e) {
    const size_t count = (size_t)(raster->rows * raster->columns), batch = BATCH_BYTES / e->size;
    for (size_t done = 0; done < count; done += batch) {
        unsigned char bytes[BATCH_BYTES];
        const size_t wanted = count - done < batch ? count - done : batch;
        AWC_TRY(fetch(stream, bytes, wanted * e->size));
        for (size_t i = 0; i < wanted; i++)
            raster->values[done + i] = decode_element(bytes + i * e->size, e);
    }
    return AWC_OK;
}

awc_status awc_raster_read_npy(awc_raster *raster, FILE *stream, int64_t file_size) {
    header h = {0};
    element e;
    AWC_TRY(read_header(stream, &h));
    AWC_TRY(parse_type(h.type, &e));
    AWC_TRY(awc_raster_set_shape(raster, h.rank, h.shape));
    if (h.fortran_order)
        *raster =
            (awc_raster){.rows = raster->columns, .columns = raster->rows, .transposed = true};
    /* The format has no checksum, so a length that does not fit is the only sign of damage. */
    const int64_t needed = raster->rows * raster->columns * (int64_t)e.size;
    const int64_t present = file_size - ftello(stream);
    if (present != needed)
        return AWC_FAIL(AWC_ERROR_FORMAT,
                        "the .npy file %s: it has %" PRId64 " bytes of values, not %" PRId64,
                        present < needed ? "is truncated" : "is damaged or holds several arrays",
                        present, needed);
    AWC_TRY(awc_raster_allocate(raster));
    return read_values(raster, stream, &e);
}
