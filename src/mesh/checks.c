#include "mesh/checks.h"
#include "core/status.h"

awc_status awc_mesh_require_idle(const awc_mesh *mesh) {
    AWC_REQUIRE(mesh, "mesh is NULL; a valid pointer is needed");
    if (mesh->busy)
        return AWC_FAIL(AWC_ERROR_STATE, "a mesh cannot take this call from its own callback");
    return AWC_OK;
}

awc_status awc_mesh_require_started(const awc_mesh *mesh) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    if (!mesh->started)
        return AWC_FAIL(AWC_ERROR_STATE,
                        "the mesh has not started; call awc_mesh_start() or awc_mesh_load()");
    return AWC_OK;
}

awc_status awc_mesh_require_unstarted(const awc_mesh *mesh) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    if (mesh->started)
        return AWC_FAIL(AWC_ERROR_STATE, "the mesh has started; this call must come before that");
    return AWC_OK;
}

awc_status awc_mesh_require_fields(const awc_mesh *mesh, const char *name, int first, int count) {
    const int all = mesh->fields + mesh->scratch;
    AWC_REQUIRE(first >= 0 && count >= 0 && count <= all && first <= all - count,
                "%s is %d, with a count of %d; the fields, scratch included, are 0 to %d", name,
                first, count, all - 1);
    return AWC_OK;
}
