#include "core/traps.h"
#include "io/file.h"

#include <errno.h>
#include <stdbool.h>

/* A simulation, or a mesh with its time. */
typedef struct subject {
    awc_maxwell *maxwell;
    awc_mesh *mesh;
    double *time;
    bool *begun; /* its saving */
} subject;

static int put_bytes(const void *bytes, size_t size, void *stream) {
    return !stream || fwrite(bytes, 1, size, stream) != size;
}

static awc_status put_checkpoint(FILE *stream, const void *data) {
    const subject *saved = data;
    *saved->begun = true;
    return saved->mesh ? awc_mesh_save(saved->mesh, *saved->time, put_bytes, stream)
                       : awc_maxwell_save(saved->maxwell, put_bytes, stream);
}

static awc_status write_file(const char *path, subject saved) {
    bool begun = false;
    saved.begun = &begun;
    const awc_status status = awc_io_replace(path, AWC_IO_DURABLE, put_checkpoint, &saved);
    if (begun)
        return status;
    /* Other ranks may have opened their files, and would wait for this one for ever. */
    char message[512];
    (void)snprintf(message, sizeof message, "%s", awc_error_message());
    (void)put_checkpoint(NULL, &saved);
    return AWC_FAIL(status, "%s", message);
}

typedef struct input {
    FILE *stream;
    int error; /* errno may not outlast the loader's cleaning up */
} input;

static int64_t get_bytes(void *bytes, size_t size, void *user) {
    input *in = user;
    if (!in->stream)
        return -1;
    const size_t count = fread(bytes, 1, size, in->stream);
    if (!ferror(in->stream))
        return (int64_t)count;
    in->error = errno;
    return -1;
}

/* A file that cannot be opened fails inside the load, where other ranks learn of it. */
static awc_status read_file(const char *path, subject loaded) {
    input in = {fopen(path, "rbe"), 0};
    in.error = in.stream ? 0 : errno;
    const awc_status status = loaded.mesh ? awc_mesh_load(loaded.mesh, get_bytes, &in, loaded.time)
                                          : awc_maxwell_load(loaded.maxwell, get_bytes, &in);
    if (in.stream)
        fclose(in.stream);
    errno = in.error;
    return in.error ? awc_io_fail("read", path) : awc_io_blame(status, path);
}

awc_status awc_io_write_checkpoint(const char *path, awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_maxwell_start(maxwell));
    return write_file(path, (subject){.maxwell = maxwell});
}

awc_status awc_io_read_checkpoint(const char *path, awc_maxwell *maxwell) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(maxwell);
    return read_file(path, (subject){.maxwell = maxwell});
}

awc_status awc_io_write_mesh_checkpoint(const char *path, awc_mesh *mesh, double time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mesh);
    return write_file(path, (subject){.mesh = mesh, .time = &time});
}

awc_status awc_io_read_mesh_checkpoint(const char *path, awc_mesh *mesh, double *time) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(path);
    AWC_REQUIRE_POINTER(mesh);
    return read_file(path, (subject){.mesh = mesh, .time = time});
}
