/* Following the fields with the grid. */
#include "core/status.h"
#include "core/traps.h"
#include "forest/nesting.h"
#include "forest/rebuild.h"
#include "mesh/checks.h"
#include "mesh/grid.h"
#include "mesh/judge.h"
#include "mesh/measure.h"

awc_status awc_mesh_regrid(awc_mesh *mesh) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_finite(mesh));
    awc_forest *forest = &mesh->forest;
    AWC_TRY(awc_mesh_choose(mesh));
    if (!awc_forest_wants_change(forest))
        return AWC_OK;
    AWC_TRY(awc_mesh_rebuild(mesh));
    mesh->busy = true;
    awc_forest_fill_fresh(forest);
    mesh->busy = false;
    return AWC_OK;
}
