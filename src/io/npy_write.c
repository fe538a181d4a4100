#include "io/file.h"

#include <string.h>

enum { MAX_RANK = 8, PREAMBLE = 10, ALIGNMENT = 64, BATCH = 512 };

typedef struct array {
    const double *values;
    int rank;
    int64_t count, shape[MAX_RANK], strides[MAX_RANK];
} array;

static void put_header(FILE *stream, const array *a) {
    char text[320] = "{'descr': '<f8', 'fortran_order': False, 'shape': (";
    size_t used = strlen(text);
    for (int axis = 0; axis < a->rank; axis++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%" PRId64 ", ", a->shape[axis]);
    used += (size_t)snprintf(text + used, sizeof text - used, ")}");
    const int length = (PREAMBLE + (int)used + ALIGNMENT) / ALIGNMENT * ALIGNMENT - PREAMBLE;
    fprintf(stream, "\x93NUMPY\1%c%c%c%-*s\n", 0, length & 255, length >> 8, length - 1, text);
}

/* Steps to the next element in C order, and returns how far it lies from the present one. */
static int64_t advance(const array *a, int64_t *index) {
    int64_t distance = 0;
    for (int axis = a->rank - 1; axis >= 0; axis--) {
        if (++index[axis] < a->shape[axis])
            return distance + a->strides[axis];
        distance -= (a->shape[axis] - 1) * a->strides[axis];
        index[axis] = 0;
    }
    return distance;
}

static awc_status put_array(FILE *stream, const void *subject) {
    const array *a = subject;
    put_header(stream, a);
    int64_t index[MAX_RANK] = {0}, offset = 0;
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

awc_status awc_io_write_npy(const char *path, const double *values, int rank, const int64_t *shape,
                            const int64_t *strides) {
    AWC_REQUIRE_RANGE(rank, 0, MAX_RANK);
    if (rank > 0)
        AWC_REQUIRE_POINTER(shape);
    array a = {.values = values, .rank = rank, .count = 1};
    for (int axis = rank - 1; axis >= 0; axis--) {
        const int64_t most = (INT64_C(1) << 48) / (a.count ? a.count : 1);
        AWC_REQUIRE(awc_within(shape[axis], 0, most),
                    "shape[%d] is %" PRId64 "; it must be from 0 to %" PRId64, axis, shape[axis],
                    most);
        a.shape[axis] = shape[axis];
        a.strides[axis] = strides ? strides[axis] : a.count;
        AWC_TRY(awc_io_check_stride("a stride", a.strides[axis], shape[axis]));
        a.count *= shape[axis];
    }
    if (a.count > 0)
        AWC_REQUIRE_POINTER(values);
    return awc_io_replace(path, AWC_IO_QUICK, put_array, &a);
}
