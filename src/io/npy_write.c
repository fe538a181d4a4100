#include "core/traps.h"
#include "io/file.h"

#include <string.h>

enum { MAX_DIMENSION = 8, PREAMBLE = 10, ALIGNMENT = 64, BATCH = 512 };

typedef struct array {
    const double *values;
    int dimension;
    int64_t count, sizes[MAX_DIMENSION], strides[MAX_DIMENSION];
} array;

static void put_header(FILE *stream, const array *a) {
    char text[320] = "{'descr': '<f8', 'fortran_order': False, 'shape': (";
    size_t used = strlen(text);
    for (int axis = 0; axis < a->dimension; axis++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%" PRId64 ", ", a->sizes[axis]);
    used += (size_t)snprintf(text + used, sizeof text - used, ")}");
    const int length = (PREAMBLE + (int)used + ALIGNMENT) / ALIGNMENT * ALIGNMENT - PREAMBLE;
    fprintf(stream, "\x93NUMPY\1%c%c%c%-*s\n", 0, length & 255, length >> 8, length - 1, text);
}

/* Steps to the next element in C order, and returns how far it lies from the present one. */
static int64_t advance(const array *a, int64_t *index) {
    int64_t distance = 0;
    for (int axis = a->dimension - 1; axis >= 0; axis--) {
        if (++index[axis] < a->sizes[axis])
            return distance + a->strides[axis];
        distance -= (a->sizes[axis] - 1) * a->strides[axis];
        index[axis] = 0;
    }
    return distance;
}

static awc_status put_array(FILE *stream, const void *subject) {
    const array *a = subject;
    put_header(stream, a);
    int64_t index[MAX_DIMENSION] = {0}, offset = 0;
    for (int64_t done = 0; done < a->count && !ferror(stream);) {
        unsigned char bytes[BATCH][8];
        size_t filled = 0;
        for (; filled < BATCH && done < a->count; filled++, done++) {
            uint64_t bits;
            memcpy(&bits, a->values + offset, sizeof bits);
            for (int i = 0; i < 8; i++)
                bytes[filled][i] = (unsigned char)(bits >> 8 * i);
            offset += advance(a, index);
        }
        fwrite(bytes, sizeof *bytes, filled, stream);
    }
    return AWC_OK;
}

awc_status awc_io_write_npy(const char *path, const double *values, int dimension,
                            const int64_t *sizes, const int64_t *strides) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_RANGE(dimension, 0, MAX_DIMENSION);
    if (dimension > 0)
        AWC_REQUIRE_POINTER(sizes);
    array a = {.values = values, .dimension = dimension, .count = 1};
    for (int axis = dimension - 1; axis >= 0; axis--) {
        const int64_t most = (INT64_C(1) << 48) / (a.count ? a.count : 1);
        AWC_REQUIRE(awc_within(sizes[axis], 0, most),
                    "sizes[%d] is %" PRId64 "; it must be from 0 to %" PRId64, axis, sizes[axis],
                    most);
        a.sizes[axis] = sizes[axis];
        a.strides[axis] = strides ? strides[axis] : a.count;
        AWC_TRY(awc_io_check_stride("a stride", a.strides[axis], sizes[axis]));
        a.count *= sizes[axis];
    }
    if (a.count > 0)
        AWC_REQUIRE_POINTER(values);
    return awc_io_replace(path, AWC_IO_QUICK, put_array, &a);
}
