/* What the mesh's public calls require. Each fails with a message. */
#ifndef AWC_MESH_CHECKS_H
#define AWC_MESH_CHECKS_H

#include "mesh/mesh.h"

/* It exists, and no callback of it is running. */
awc_status awc_mesh_require_idle(const awc_mesh *mesh);
/* That, and it has started, or has not. */
awc_status awc_mesh_require_started(const awc_mesh *mesh);
awc_status awc_mesh_require_unstarted(const awc_mesh *mesh);

/* `count` fields from number `first` on exist. `name` is the argument's. */
awc_status awc_mesh_require_fields(const awc_mesh *mesh, const char *name, int first, int count);

static inline bool awc_ranges_overlap(int first, int count, int other, int other_count) {
    return count > 0 && other_count > 0 && first < other + other_count && other < first + count;
}

#endif
