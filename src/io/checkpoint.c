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

/* Closes the stream, and names the file in the message of a failed load. */
static awc_status finish_reading(const input *in, awc_status status, const char *path) {
    fclose(in->stream);
    errno = in->error;
    return in->error ? awc_io_fail("read", path) : awc_io_blame(status, path);
}

awc_status awc_io_read_checkpoint(const char *path, awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(maxwell);
    input in = {fopen(path, "rbe"), 0};
    if (!in.stream)
        return awc_io_fail("read", path);
    return finish_reading(&in, awc_maxwell_load(maxwell, get_bytes, &in), path);
}

typedef struct mesh_at_time {
    awc_mesh *mesh;
    double time;
} mesh_at_time;

static awc_status put_mesh(FILE *stream, const void *subject) {
    const mesh_at_time *saved = subject;
    return awc_mesh_save(saved->mesh, saved->time, put_bytes, stream);
}

awc_status awc_io_write_mesh_checkpoint(const char *path, awc_mesh *mesh, double time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mesh);
    return awc_io_replace(path, AWC_IO_DURABLE, put_mesh, &(mesh_at_time){mesh, time});
}

awc_status awc_io_read_mesh_checkpoint(const char *path, awc_mesh *mesh, double *time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(mesh);
    input in = {fopen(path, "rbe"), 0};
    if (!in.stream)
        return awc_io_fail("read", path);
    return finish_reading(&in, awc_mesh_load(mesh, get_bytes, &in, time), path);
}
