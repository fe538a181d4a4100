#include "tape.h"
#include "support/testing.h"

#include <stdio.h>

enum { HEADER = 12, BLOCK = 32768 };

static int append(const void *bytes, size_t size, void *user) {
    tape *medium = user;
    if (medium->size + size > medium->capacity) {
        unsigned char *grown = realloc(medium->bytes, 2 * (medium->size + size));
        if (!grown)
            return 1;
        medium->bytes = grown;
        medium->capacity = 2 * (medium->size + size);
    }
    memcpy(medium->bytes + medium->size, bytes, size);
    medium->size += size;
    return 0;
}

static int64_t fetch(void *bytes, size_t size, void *user) {
    tape *medium = user;
    const size_t rest = medium->size - medium->position, count = size < rest ? size : rest;
    if (count > 0)
        memcpy(bytes, medium->bytes + medium->position, count);
    medium->position += count;
    return (int64_t)count;
}

awc_status save_to(awc_maxwell *maxwell, tape *medium) {
    medium->size = 0;
    return awc_maxwell_save(maxwell, append, medium);
}

awc_status load_from(awc_maxwell *maxwell, tape medium) {
    return awc_maxwell_load(maxwell, fetch, &medium);
}

tape read_tape(const char *path) {
    tape medium = {0};
    unsigned char piece[4096];
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot open %s", path);
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;)
        ck_assert_int_eq(append(piece, size, &medium), 0);
    ck_assert_int_eq(fclose(file), 0);
    return medium;
}

void write_tape(const char *path, tape medium) {
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot create %s", path);
    ck_assert_uint_eq(fwrite(medium.bytes, 1, medium.size, file), medium.size);
    ck_assert_int_eq(fclose(file), 0);
}

static uint64_t get_bytes(const unsigned char *bytes, int count) {
    uint64_t value = 0;
    while (count-- > 0)
        value = value << 8 | bytes[count];
    return value;
}

static void set_bytes(unsigned char *bytes, int count, uint64_t value) {
    for (int i = 0; i < count; i++, value >>= 8)
        bytes[i] = (unsigned char)value;
}

unsigned char *word_at(tape medium, size_t number) {
    const size_t offset = HEADER + 4 + 8 * number + 8 * (8 * number / BLOCK);
    /* A checksum and the empty block follow the last word. */
    return offset + 8 + 12 <= medium.size ? medium.bytes + offset : NULL;
}

uint64_t get_word(tape medium, size_t number) {
    const unsigned char *word = word_at(medium, number);
    return word ? get_bytes(word, 8) : 0;
}

void set_word(tape medium, size_t number, uint64_t value) {
    unsigned char *word = word_at(medium, number);
    if (word)
        set_bytes(word, 8, value);
}

double get_real(tape medium, size_t number) {
    const uint64_t bits = get_word(medium, number);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void set_real(tape medium, size_t number, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    set_word(medium, number, bits);
}

void seal(tape medium) {
    const uint32_t version = (uint32_t)get_bytes(medium.bytes + HEADER - 4, 4);
    uint32_t table[256], crc = ~(version >= 3 ? version : 0);
    for (uint32_t byte = 0; byte < 256; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1) * 0xedb88320U;
    }
    for (size_t at = HEADER; at + 8 <= medium.size; at += 4) {
        const size_t end = at + 4 + get_bytes(medium.bytes + at, 4);
        if (end + 4 > medium.size)
            return;
        for (at += 4; at < end; at++)
            crc = table[(crc ^ medium.bytes[at]) & 255] ^ crc >> 8;
        set_bytes(medium.bytes + at, 4, ~crc);
    }
}
