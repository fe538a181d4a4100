/* One line of the grid, run on its own as if every line were like it. It is a full grid one tile
 * wide, so a wave meets layers, losses, poles, conductors and the PML there as it does on the grid.
 */
#ifndef AWC_MAXWELL_SOURCES_STRIP_H
#define AWC_MAXWELL_SOURCES_STRIP_H

#include "core/archive.h"
#include "maxwell/model.h"

typedef struct awc_strip awc_strip;

/* The line along the axis `along` whose index on the other is `index`. Both u and p along it are
 * driven at the `count` places on it. `*strip` is to be destroyed also after a failure. */
awc_status awc_strip_create(const awc_model *model, int along, int64_t index, int64_t count,
                            const int64_t *places, awc_strip **strip);
void awc_strip_destroy(awc_strip *strip);

/* Advances u or p, with one drive for each place. */
void awc_strip_sweep(awc_strip *strip, awc_group group, double length, const double *drives);

/* Gives u, or p along the line, at all of its points. */
void awc_strip_read(const awc_strip *strip, awc_group group, double *values);

/* Whether it still holds a wave worth having, beside the strongest that this has found in it. */
bool awc_strip_rings(awc_strip *strip);

awc_status awc_strip_hold(awc_strip *strip);
/* Does nothing unless it is held. */
void awc_strip_restore(awc_strip *strip);
void awc_strip_archive(awc_strip *strip, awc_archive *archive);

#endif
