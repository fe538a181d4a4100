/* Writing a simulation or a mesh that may be spread over ranks. Every read of it is collective, so
 * whatever can fail on one rank alone is agreed on before the next read. */
#ifndef AWC_IO_RANKS_H
#define AWC_IO_RANKS_H

#include "io/file.h"

/* One of the two, or neither for a process on its own. */
typedef struct awc_io_source {
    awc_maxwell *maxwell;
    awc_mesh *mesh;
} awc_io_source;

/* awc_io_replace() with one status for all ranks. None replaces its file unless all have written
 * theirs. */
awc_status awc_io_replace_on_all(awc_io_source source, const char *path, awc_io_care care,
                                 awc_io_contents_fn contents, const void *subject);

/* awc_io_alloc(), which fails on all the ranks of `maxwell` or on none. That may be NULL. */
void *awc_io_alloc_on_all(awc_maxwell *maxwell, int64_t count, size_t size);

#endif
