/* Integers as files store them. */
#ifndef AWC_IO_BYTES_H
#define AWC_IO_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An unsigned integer of up to 8 bytes. */
static inline uint64_t awc_decode_bits(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

#endif
