/* Creating and destroying a simulation. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/sources/sources.h"

awc_status awc_maxwell_create(const awc_context *context, double x0, double z0, double x1,
                              double z1, awc_maxwell **maxwell) {
    AWC_HOLD_TRAPS;
    const awc_span domain = {{{x0, z0}, {x1, z1}}};
    AWC_REQUIRE_POINTER(maxwell);
    AWC_TRY(awc_check_box(&domain, false));
    const double shorter = awc_box_shorter_side(&domain);
    AWC_REQUIRE(shorter >= 1e-100, "the domain's shorter side is %g; it must be at least 1e-100",
                shorter);
    const awc_context resolved = awc_context_join(context);
    awc_maxwell *created = awc_alloc(&resolved, 1, sizeof *created);
    if (!created)
        return AWC_ERROR_MEMORY;
    created->settings = awc_default_settings(&domain);
    created->model.context = resolved;
    created->model.memory_limit = (int64_t)16 << 30;
    awc_ranks_retain(resolved.ranks, 1);
    *maxwell = created;
    return AWC_OK;
}

awc_status awc_maxwell_agree(const awc_maxwell *maxwell, awc_status status) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(maxwell);
    return awc_ranks_agree(maxwell->model.context.ranks, status);
}

void awc_maxwell_destroy(awc_maxwell *maxwell) {
    if (!maxwell)
        return;
    const awc_context *context = &maxwell->model.context;
    awc_stop(maxwell);
    awc_sources_destroy(maxwell);
    awc_probes_destroy(maxwell);
    awc_spectra_destroy(maxwell);
    for (int c = 0; c < AWC_COMPONENTS; c++)
        awc_free(context, maxwell->settings.initial[c].values);
    awc_free(context, maxwell->settings.regions);
    awc_free(context, maxwell->settings.subgrids);
    awc_geometry_destroy(maxwell->settings.geometry);
    awc_ranks_retain(context->ranks, -1);
    awc_free(context, maxwell);
}
