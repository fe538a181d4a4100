/* Adding a source to a simulation's list. */
#include "core/memory.h"
#include "maxwell/sources/sources.h"

#include <complex.h>
#include <string.h>

awc_status awc_source_add(awc_maxwell *maxwell, awc_source described, const double *profile,
                          awc_source **source) {
    const size_t bytes =
        (size_t)(described.samples[0] * described.samples[1]) * sizeof(double complex);
    AWC_TRY(awc_check_describing(maxwell));
    AWC_REQUIRE(source, "source is NULL; it must receive the new source, which needs a waveform");
    awc_source *added = awc_alloc(&maxwell->model.context, 1, sizeof *added + bytes);
    if (!added)
        return AWC_ERROR_MEMORY;
    *added = described;
    added->owner = maxwell;
    added->profile = profile ? memcpy(added + 1, profile, bytes) : NULL;
    added->waveform.amplitude = 1;
    awc_source **last = &maxwell->sources;
    while (*last)
        last = &(*last)->next;
    *source = *last = added;
    return AWC_OK;
}
