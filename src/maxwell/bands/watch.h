/* The caller's say in a search for bands. */
#ifndef AWC_MAXWELL_BANDS_WATCH_H
#define AWC_MAXWELL_BANDS_WATCH_H

#include "awc/periodic.h"
#include "core/status.h"
#include "core/traps.h"

typedef struct awc_watch {
    awc_bands_watch_fn function; /* may be NULL */
    void *user;
} awc_watch;

/* Fails if the caller asks to stop. `warning` may be NULL. */
static inline awc_status awc_watch_tell(const awc_watch *watch, const char *warning) {
    int stop = 0;
    if (watch->function)
        AWC_WITH_CALLERS_TRAPS(stop = watch->function(warning, watch->user));
    return stop ? AWC_FAIL(AWC_CANCELLED, "the callback stopped the search for bands") : AWC_OK;
}

#endif
