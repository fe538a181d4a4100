/* Saving and loading a run; docs/checkpoint.md gives the format. */
#include "core/memory.h"
#include "maxwell/monitors/monitors.h"
#include "maxwell/sources/sources.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* FNV-1a over the little-endian bytes of a double. */
static void mix(double value, void *user) {
    uint64_t bits, *hash = user;
    value += 0.0; /* -0 is 0 */
    memcpy(&bits, &value, sizeof bits);
    for (int i = 0; i < 8; i++)
        *hash = (*hash ^ (bits >> 8 * i & 255)) * 0x100000001b3U;
}

static void mix_all(uint64_t *hash, const double *values, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        mix(values[i], hash);
}

#define MIX(hash, ...)                                                                             \
    mix_all(hash, (const double[]){__VA_ARGS__},                                                   \
            sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

static void mix_span(uint64_t *hash, const awc_span *span) {
    MIX(hash, span->at[0][0], span->at[0][1], span->at[1][0], span->at[1][1]);
}

static void mix_settings(const awc_maxwell *maxwell, uint64_t *hash) {
    const awc_settings *s = &maxwell->settings;
    mix_span(hash, &s->domain);
    MIX(hash, s->polarization, s->grid, s->filter, s->integrator, s->order, s->min_level,
        s->max_level, s->resolution, s->time_step, s->threshold, s->scale);
    for (int n = 0; n < 4; n++)
        MIX(hash, s->end[n / 2][n % 2], s->pml[n / 2][n % 2]);
    for (const awc_region *r = s->regions; r && r < s->regions + s->region_count; r++)
        MIX(hash, r->low[0], r->low[1], r->high[0], r->high[1], r->lowest, r->highest);
}

static void mix_geometry(const awc_maxwell *maxwell, uint64_t *hash) {
    if (maxwell->settings.geometry)
        awc_geometry_digest(maxwell->settings.geometry, mix, hash);
}

static void mix_sources(const awc_maxwell *maxwell, uint64_t *hash) {
    for (const awc_source *s = maxwell->sources; s; s = s->next) {
        const awc_waveform *w = &s->waveform;
        mix_span(hash, &s->span);
        MIX(hash, s->kind, s->component, s->mode, s->angle, w->shape, w->frequency, w->duration,
            w->amplitude, w->phase);
    }
}

static void mix_monitors(const awc_maxwell *maxwell, uint64_t *hash) {
    for (const awc_probe *p = maxwell->probes; p; p = p->next)
        MIX(hash, p->component, p->point[0], p->point[1]);
    for (const awc_spectrum *s = maxwell->spectra; s; s = s->next) {
        mix_span(hash, &s->span);
        MIX(hash, s->kind, s->component, (double)s->count[0], (double)s->count[1]);
        mix_all(hash, s->frequencies, s->frequency_count);
    }
}

/* The caller describes the simulation again; hashes of its parts show that it is the same. */
static awc_status archive_description(const awc_maxwell *maxwell, awc_archive *archive) {
    static const struct {
        const char *name;
        void (*mix)(const awc_maxwell *maxwell, uint64_t *hash);
    } parts[] = {{"domain, grid or boundaries", mix_settings},
                 {"geometry", mix_geometry},
                 {"sources", mix_sources},
                 {"monitors", mix_monitors}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        uint64_t hash = 0xcbf29ce484222325U;
        parts[i].mix(maxwell, &hash);
        uint64_t stored = hash;
        awc_archive_bits(archive, &stored, 1);
        AWC_TRY(archive->status);
        AWC_REQUIRE(stored == hash,
                    "the checkpoint is of a simulation that differs in its %s; describe this one "
                    "as that one was",
                    parts[i].name);
    }
    return AWC_OK;
}

/* What the library chose. It is stored so that a version with other defaults can still tell. */
static awc_status archive_choices(awc_maxwell *maxwell, awc_archive *archive) {
    const awc_model *model = &maxwell->model;
    const awc_axis *x = model->axis, *z = model->axis + 1;
    const double choices[] = {
        model->dual,      model->fourth, model->min_level, model->max_level, (double)x->cells,
        (double)z->cells, x->origin,     z->origin,        x->spacing,       z->spacing};
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        double stored = choices[i];
        awc_archive_doubles(archive, &stored, 1);
        if (!(fabs(stored - choices[i]) <= 1e-12 * (fabs(stored) + x->spacing)))
            return awc_archive_reject(archive, "its grid does not fit its description");
    }
    /* The slack is for another maths library. */
    const double step = maxwell->run.step;
    awc_archive_real(archive, &maxwell->run.step,
                     maxwell->fixed_step ? step * (1 - 1e-9) : DBL_TRUE_MIN,
                     maxwell->fixed_step ? step * (1 + 1e-9) : DBL_MAX);
    return archive->status;
}

awc_status awc_archive_head(awc_maxwell *maxwell, awc_archive *archive) {
    awc_progress *run = &maxwell->run;
    AWC_TRY(archive_description(maxwell, archive));
    AWC_TRY(archive_choices(maxwell, archive));
    awc_archive_integer(archive, &run->steps, 0, (int64_t)1 << 52);
    const double due = (double)run->steps * run->step;
    awc_archive_real(archive, &run->time, maxwell->fixed_step ? due : 0,
                     maxwell->fixed_step ? due : DBL_MAX);
    awc_archive_real(archive, &run->lag, 0, run->step);
    awc_archive_real(archive, &run->ahead, 0, run->step);
    awc_archive_real(archive, &run->peak_energy, 0, INFINITY);
    awc_archive_integer(archive, &run->calm_checks, 0, run->steps + 1);
    awc_archive_real(archive, &run->updates, 0, DBL_MAX);
    awc_archive_integer(archive, &run->peak_points, 0, INT64_MAX);
    awc_archive_integer(archive, &run->peak_bytes, 0, INT64_MAX);
    return archive->status;
}

awc_status awc_archive_tail(awc_maxwell *maxwell, awc_archive *archive) {
    awc_sources_archive(maxwell, archive);
    AWC_TRY(awc_probes_archive(maxwell, archive));
    awc_spectra_archive(maxwell, archive);
    return awc_archive_end(archive);
}

static awc_status save(awc_maxwell *maxwell, awc_archive *archive) {
    awc_resume(maxwell);
    AWC_TRY(awc_archive_head(maxwell, archive));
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
    const awc_reentry found = maxwell->reentry;
    maxwell->reentry = AWC_BUSY;
    awc_archive_begin(archive);
    awc_status status = archive->status;
    if (status == AWC_OK)
        status = reader ? awc_start(maxwell, archive) : save(maxwell, archive);
    maxwell->reentry = found;
    awc_free(&maxwell->model.context, archive);
    return status;
}

awc_status awc_maxwell_save(awc_maxwell *maxwell, awc_write_fn writer, void *user) {
    AWC_REQUIRE_POINTER(writer);
    AWC_TRY(awc_maxwell_start(maxwell));
    return transfer(maxwell, writer, NULL, user);
}

awc_status awc_maxwell_load(awc_maxwell *maxwell, awc_read_fn reader, void *user) {
    AWC_REQUIRE_POINTER(reader);
    AWC_TRY(awc_check_describing(maxwell));
    return transfer(maxwell, NULL, reader, user);
}
