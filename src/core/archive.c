#include "core/archive.h"
#include "core/status.h"

#include <string.h>

enum { FORMAT_VERSION = 3 };

static const unsigned char signature[8] = {0x89, 'A', 'W', 'C', '\r', '\n', 0x1a, '\n'};

static void encode(unsigned char *bytes, uint64_t value, int size) {
    for (int i = 0; i < size; i++)
        bytes[i] = (unsigned char)(value >> 8 * i);
}

static uint64_t decode(const unsigned char *bytes, int size) {
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value |= (uint64_t)bytes[i] << 8 * i;
    return value;
}

awc_status awc_archive_reject(awc_archive *archive, const char *reason) {
    if (archive->status == AWC_OK)
        archive->status = AWC_FAIL(AWC_ERROR_FORMAT, "the checkpoint is damaged: %s", reason);
    return archive->status;
}

static void call_back(awc_archive *archive, unsigned char *bytes, size_t size) {
    if (!archive->loading) {
        if (archive->write(bytes, size, archive->user) != 0)
            archive->status = AWC_FAIL(AWC_ERROR_IO, "writing the checkpoint failed");
        return;
    }
    const int64_t got = archive->read(bytes, size, archive->user);
    if (got < 0)
        archive->status = AWC_FAIL(AWC_ERROR_IO, "reading the checkpoint failed");
    else if ((uint64_t)got != size)
        (void)awc_archive_reject(archive, "it is truncated");
}

/* All ranks go on with the first one's bytes, so that differing files cannot part them. */
static void transfer(awc_archive *archive, unsigned char *bytes, size_t size) {
    if (archive->status != AWC_OK || size == 0)
        return;
    call_back(archive, bytes, size);
    archive->status = awc_ranks_agree(archive->ranks, archive->status);
    if (archive->loading && archive->status == AWC_OK)
        awc_ranks_broadcast(archive->ranks, 0, bytes, size);
}

static uint32_t transfer_word(awc_archive *archive, uint32_t value) {
    unsigned char bytes[4];
    encode(bytes, value, 4);
    transfer(archive, bytes, 4);
    return (uint32_t)decode(bytes, 4);
}

/* Table k gives what a byte adds to the remainder once k more have followed it. */
static void tabulate_crc(uint32_t table[8][256]) {
    for (uint32_t i = 0; i < 256; i++) {
        uint32_t crc = i;
        for (int bit = 0; bit < 64; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320U : 0);
            table[bit / 8][i] = crc;
        }
    }
}

static uint32_t extend_crc(const awc_archive *archive) {
    uint32_t crc = ~archive->crc;
    for (size_t i = 0; i < archive->size; i += 8) {
        const uint64_t word = decode(archive->block + i, 8) ^ crc;
        crc = 0;
        for (int k = 0; k < 8; k++)
            crc ^= archive->crc_table[7 - k][word >> 8 * k & 255];
    }
    return ~crc;
}

/* A block is its length, its bytes and the running CRC-32. Nothing is parsed before that fits. */
static void transfer_block(awc_archive *archive) {
    archive->size = transfer_word(archive, (uint32_t)archive->used);
    archive->used = 0;
    if (archive->size > AWC_ARCHIVE_BLOCK || archive->size % 8 != 0)
        (void)awc_archive_reject(archive, "a block has an impossible length");
    transfer(archive, archive->block, archive->size);
    if (archive->status != AWC_OK)
        return;
    archive->crc = extend_crc(archive);
    if (transfer_word(archive, archive->crc) != archive->crc)
        (void)awc_archive_reject(archive, "a checksum does not match");
}

void awc_archive_begin(awc_archive *archive) {
    tabulate_crc(archive->crc_table);
    unsigned char found[sizeof signature];
    memcpy(found, signature, sizeof found);
    transfer(archive, found, sizeof found);
    if (archive->status == AWC_OK && memcmp(found, signature, sizeof found) != 0)
        archive->status = AWC_FAIL(AWC_ERROR_FORMAT, "this is not a libawc checkpoint");
    const uint32_t version = archive->version = transfer_word(archive, FORMAT_VERSION);
    /* So that a damaged version number cannot pass for an older one. */
    archive->crc = version >= 3 ? version : 0;
    if (version == 0)
        (void)awc_archive_reject(archive, "its format version is 0");
    if (archive->status == AWC_OK && version > FORMAT_VERSION)
        archive->status = AWC_FAIL(AWC_ERROR_FORMAT,
                                   "the checkpoint has format version %" PRIu32
                                   " and needs a newer libawc; this one reads up to version %d",
                                   version, FORMAT_VERSION);
}

awc_status awc_archive_end(awc_archive *archive) {
    const bool unread = archive->loading && archive->used < archive->size;
    if (!archive->loading && archive->used > 0)
        transfer_block(archive);
    if (!unread)
        transfer_block(archive);
    if (archive->size != 0)
        (void)awc_archive_reject(archive, "it holds more than its simulation needs");
    return archive->status;
}

static void transfer_bits(awc_archive *archive, void *value) {
    if (archive->used == (archive->loading ? archive->size : AWC_ARCHIVE_BLOCK)) {
        transfer_block(archive);
        if (archive->size == 0)
            (void)awc_archive_reject(archive, "it ends too early");
    }
    if (archive->status != AWC_OK)
        return;
    uint64_t bits;
    if (archive->loading) {
        bits = decode(archive->block + archive->used, 8);
        memcpy(value, &bits, 8);
    } else {
        memcpy(&bits, value, 8);
        encode(archive->block + archive->used, bits, 8);
    }
    archive->used += 8;
}

void awc_archive_bits(awc_archive *archive, uint64_t *values, int64_t count) {
    for (int64_t i = 0; i < count && archive->status == AWC_OK; i++)
        transfer_bits(archive, values + i);
}

void awc_archive_doubles(awc_archive *archive, double *values, int64_t count) {
    for (int64_t i = 0; i < count && archive->status == AWC_OK; i++)
        transfer_bits(archive, values + i);
}

void awc_archive_array(awc_archive *archive, double *values, int64_t count) {
    awc_archive_integer(archive, &count, count, count);
    awc_archive_doubles(archive, values, count);
}

void awc_archive_flag(awc_archive *archive, bool *flag) {
    int64_t word = *flag;
    awc_archive_integer(archive, &word, 0, 1);
    *flag = word;
}

void awc_archive_integer(awc_archive *archive, int64_t *value, int64_t low, int64_t high) {
    transfer_bits(archive, value);
    if (archive->loading && (archive->status != AWC_OK || *value < low || *value > high)) {
        (void)awc_archive_reject(archive, "a count or an index is out of range");
        *value = low;
    }
}

void awc_archive_real(awc_archive *archive, double *value, double low, double high) {
    transfer_bits(archive, value);
    if (archive->loading && (archive->status != AWC_OK || !(*value >= low && *value <= high))) {
        (void)awc_archive_reject(archive, "a number is out of range");
        *value = low;
    }
}
