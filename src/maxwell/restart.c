/* Saving a run, and starting from what was saved. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/simulation.h"

static awc_status save(awc_maxwell *maxwell, awc_archive *archive) {
    AWC_TRY(awc_archive_description(maxwell, archive));
    AWC_TRY(awc_archive_choices(maxwell, archive));
    AWC_TRY(awc_archive_progress(maxwell, archive));
    AWC_TRY(maxwell->ops->save(maxwell->engine, archive));
    return awc_archive_tail(maxwell, archive);
}

static awc_status transfer(awc_maxwell *maxwell, awc_write_fn writer, awc_read_fn reader,
                           void *user) {
    awc_archive *archive = awc_alloc(&maxwell->model.context, 1, sizeof *archive);
    if (!archive)
        return AWC_ERROR_MEMORY;
    archive->loading = reader != NULL;
    archive->write = writer;
    archive->read = reader;
    archive->user = user;
    archive->ranks = maxwell->model.context.ranks;
    const awc_reentry found = awc_enter(maxwell);
    awc_archive_begin(archive);
    awc_status status = archive->status;
    if (status == AWC_OK)
        status = reader ? awc_start(maxwell, archive) : save(maxwell, archive);
    maxwell->reentry = found;
    awc_free(&maxwell->model.context, archive);
    return status;
}

awc_status awc_maxwell_save(awc_maxwell *maxwell, awc_write_fn writer, void *user) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(writer);
    AWC_TRY(awc_maxwell_start(maxwell));
    /* Or a run that has blown up would replace its last good checkpoint. */
    awc_resume(maxwell);
    if (!maxwell->ops->is_finite(maxwell->engine))
        return AWC_FAIL(AWC_ERROR_NUMERIC, AWC_NOT_FINITE);
    return transfer(maxwell, writer, NULL, user);
}

awc_status awc_maxwell_load(awc_maxwell *maxwell, awc_read_fn reader, void *user) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(reader);
    AWC_TRY(awc_check_describing(maxwell));
    return transfer(maxwell, NULL, reader, user);
}
