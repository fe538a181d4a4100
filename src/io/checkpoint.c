#include "core/traps.h"
#include "io/file.h"

#include <errno.h>

static int put_bytes(const void *bytes, size_t size, void *stream) {
    return fwrite(bytes, 1, size, stream) != size;
}

static awc_status put_checkpoint(FILE *stream, const void *subject) {
    awc_maxwell *const *maxwell = subject;
    return awc_maxwell_save(*maxwell, put_bytes, stream);
}

awc_status awc_io_write_checkpoint(const char *path, awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_maxwell_start(maxwell));
    return awc_io_replace(path, AWC_IO_DURABLE, put_checkpoint, &maxwell);
}

typedef struct input {
    FILE *stream;
    int error; /* errno may not outlast the loader's cleaning up */
} input;

static int64_t get_bytes(void *bytes, size_t size, void *user) {
    input *in = user;
    const size_t count = fread(bytes, 1, size, in->stream);
    if (!ferror(in->stream))
        return (int64_t)count;
    in->error = errno;
    return -1;
}

awc_status awc_io_read_checkpoint(const char *path, awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(maxwell);
    input in = {fopen(path, "rbe"), 0};
    if (!in.stream)
        return awc_io_fail("read", path);
    const awc_status status = awc_maxwell_load(maxwell, get_bytes, &in);
    fclose(in.stream);
    errno = in.error;
    return in.error ? awc_io_fail("read", path) : awc_io_blame(status, path);
}
