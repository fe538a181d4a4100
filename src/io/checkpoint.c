#include "core/traps.h"
#include "io/ranks.h"

#include <errno.h>

/* A simulation, or a mesh with its time. */
typedef struct subject {
    awc_maxwell *maxwell;
    awc_mesh *mesh;
    double *time;
} subject;

static int put_bytes(const void *bytes, size_t size, void *stream) {
    return fwrite(bytes, 1, size, stream) != size;
}

static awc_status put_checkpoint(FILE *stream, const void *data) {
    const subject *saved = data;
    return saved->mesh ? awc_mesh_save(saved->mesh, *saved->time, put_bytes, stream)
                       : awc_maxwell_save(saved->maxwell, put_bytes, stream);
}

static awc_status write_file(const char *path, subject saved) {
    return awc_io_replace_on_all((awc_io_source){saved.maxwell, saved.mesh}, path, AWC_IO_DURABLE,
                                 put_checkpoint, &saved);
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
