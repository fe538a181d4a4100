#include "io/ranks.h"
#include "awc/readout.h"

#include <stdlib.h>

static awc_status agree(awc_io_source source, awc_status status) {
    return source.mesh      ? awc_mesh_agree(source.mesh, status)
           : source.maxwell ? awc_maxwell_agree(source.maxwell, status)
                            : status;
}

typedef struct shared_file {
    awc_io_source source;
    const char *path;
    awc_io_contents_fn contents;
    const void *subject;
    bool *opened;
} shared_file;

static awc_status put_contents(FILE *stream, const void *subject) {
    const shared_file *file = subject;
    *file->opened = true;
    AWC_TRY(agree(file->source, AWC_OK));
    const awc_status status = file->contents(stream, file->subject);
    const bool written = fflush(stream) == 0 && !ferror(stream);
    /* A full disk is told here, with its cause, since errno would not outlast the agreement. */
    clearerr(stream);
    AWC_TRY(agree(file->source, written ? AWC_OK : awc_io_fail("write", file->path)));
    return agree(file->source, status);
}

awc_status awc_io_replace_on_all(awc_io_source source, const char *path, awc_io_care care,
                                 awc_io_contents_fn contents, const void *subject) {
    bool opened = false;
    awc_status status = awc_io_replace(path, care, put_contents,
                                       &(shared_file){source, path, contents, subject, &opened});
    /* The ranks that could open their files are waiting to hear of this one. */
    if (!opened)
        status = agree(source, status);
    return agree(source, status);
}

void *awc_io_alloc_on_all(awc_maxwell *maxwell, int64_t count, size_t size) {
    void *block = awc_io_alloc(count, size);
    if (agree((awc_io_source){.maxwell = maxwell}, block ? AWC_OK : AWC_ERROR_MEMORY) == AWC_OK)
        return block;
    free(block);
    return NULL;
}
