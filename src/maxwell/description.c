/* A checkpoint holds no description. The caller gives that again, and this shows that it is the
 * same; docs/checkpoint.md gives the format. */
#include "maxwell/monitors/monitors.h"
#include "maxwell/sources/sources.h"

#include <string.h>

enum { SETTINGS = 23 };

typedef struct setting {
    const char *name;
    double value;
} setting;

typedef struct setting_list {
    setting item[SETTINGS];
} setting_list;

/* The kinds that follow those of awc_end. */
enum { MAGNETIC_WALL = AWC_END_PERIODIC + 1, BLOCH };

static int boundary(const awc_settings *s, int a, int side) {
    return s->bloch[a] ? BLOCH : s->magnetic[a][side] ? MAGNETIC_WALL : (int)s->end[a][side];
}

static setting_list list_settings(const awc_settings *s) {
    return (setting_list){{
        {"x0", s->domain.at[0][0]},
        {"z0", s->domain.at[0][1]},
        {"x1", s->domain.at[1][0]},
        {"z1", s->domain.at[1][1]},
        {"polarization", s->polarization},
        {"kind of boundary at x0", boundary(s, 0, 0)},
        {"kind of boundary at x1", boundary(s, 0, 1)},
        {"kind of boundary at z0", boundary(s, 1, 0)},
        {"kind of boundary at z1", boundary(s, 1, 1)},
        {"PML thickness at x0", s->pml[0][0]},
        {"PML thickness at x1", s->pml[0][1]},
        {"PML thickness at z0", s->pml[1][0]},
        {"PML thickness at z1", s->pml[1][1]},
        {"grid", s->grid},
        {"order", s->order},
        {"filter", s->filter},
        {"integrator", s->integrator},
        {"resolution", s->resolution},
        {"max level", s->max_level},
        {"min level", s->min_level},
        {"threshold", s->threshold},
        {"threshold's scale", s->scale},
        {"time step", s->time_step},
    }};
}

static awc_status archive_setting(setting own, awc_archive *archive) {
    double stored = own.value;
    awc_archive_doubles(archive, &stored, 1);
    AWC_TRY(archive->status);
    AWC_REQUIRE(stored == own.value,
                "the checkpoint's %s is %.17g, but this simulation's is %.17g; describe it as the "
                "saved one was",
                own.name, stored, own.value);
    return AWC_OK;
}

/* A setting that both sides left at their default agrees, even if the default has changed. */
static awc_status archive_settings(const awc_settings *settings, awc_archive *archive) {
    enum { FIRST_WITH_DEFAULT = 9 };
    const awc_settings untouched = awc_default_settings(&settings->domain);
    const setting_list own = list_settings(settings), defaults = list_settings(&untouched);
    for (int i = 0; i < SETTINGS; i++) {
        const double value = own.item[i].value;
        const bool is_default = i >= FIRST_WITH_DEFAULT && value == defaults.item[i].value;
        double stored = value;
        bool was_default = is_default;
        awc_archive_doubles(archive, &stored, 1);
        awc_archive_flag(archive, &was_default);
        AWC_TRY(archive->status);
        AWC_REQUIRE(stored == value || (is_default && was_default),
                    "the checkpoint's %s is %.17g, but this simulation's is %.17g; describe it as "
                    "the saved one was",
                    own.item[i].name, stored, value);
    }
    for (int a = 0; a < 2; a++)
        if (settings->bloch[a])
            AWC_TRY(archive_setting((setting){a ? "kz" : "kx", settings->wave_vector[a]}, archive));
    if (archive->version >= 3)
        return archive_setting((setting){"tolerance", settings->tolerance}, archive);
    AWC_REQUIRE(settings->tolerance == 0,
                "the checkpoint has no tolerance, but this simulation's is %g; describe it as the "
                "saved one was",
                settings->tolerance);
    return AWC_OK;
}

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

static void mix_regions(const awc_maxwell *maxwell, uint64_t *hash) {
    for (int64_t i = 0; i < maxwell->settings.region_count; i++) {
        const awc_region *r = maxwell->settings.regions + i;
        MIX(hash, r->low[0], r->low[1], r->high[0], r->high[1], r->lowest, r->highest);
    }
    for (int64_t i = 0; i < maxwell->settings.subgrid_count; i++) {
        const awc_subgrid_request *s = maxwell->settings.subgrids + i;
        MIX(hash, s->low[0], s->low[1], s->high[0], s->high[1], s->factor);
    }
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
        if (s->kind == AWC_SOURCE_BEAM)
            MIX(hash, s->focus[0], s->focus[1], s->waist);
        if (s->kind == AWC_SOURCE_PROFILE)
            MIX(hash, (double)s->samples[0], (double)s->samples[1]);
        mix_all(hash, (const double *)s->profile, 2 * s->samples[0] * s->samples[1]);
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

awc_status awc_archive_description(const awc_maxwell *maxwell, awc_archive *archive) {
    static const struct {
        const char *name;
        void (*mix)(const awc_maxwell *maxwell, uint64_t *hash);
    } parts[] = {{"level regions or subgrids", mix_regions},
                 {"geometry", mix_geometry},
                 {"sources", mix_sources},
                 {"monitors", mix_monitors}};
    AWC_TRY(archive_settings(&maxwell->settings, archive));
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
