/* Probes: adding them, and recording their samples. */
#include "core/memory.h"
#include "core/traps.h"
#include "maxwell/monitors/monitors.h"

awc_status awc_maxwell_add_probe(awc_maxwell *maxwell, awc_component component, double x, double z,
                                 awc_probe **probe) {
    AWC_TRY(awc_check_describing(maxwell));
    AWC_TRY(awc_check_component_range(component, AWC_HZ));
    AWC_REQUIRE_FINITE(x);
    AWC_REQUIRE_FINITE(z);
    AWC_REQUIRE_POINTER(probe);
    awc_probe *added = awc_alloc(&maxwell->model.context, 1, sizeof *added);
    if (!added)
        return AWC_ERROR_MEMORY;
    *added = (awc_probe){.owner = maxwell, .component = component, .point = {x, z}};
    awc_probe **last = &maxwell->probes;
    while (*last)
        last = &(*last)->next;
    *probe = *last = added;
    return AWC_OK;
}

awc_status awc_probes_start(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        AWC_TRY(awc_check_component(&maxwell->model, probe->component));
        AWC_TRY(awc_locate(&maxwell->model, "a probe", probe->point, probe->position));
        AWC_TRY(awc_taps_add(maxwell, AWC_POINT_READ, awc_component_field(probe->component),
                             probe->point, 0, &probe->taps));
    }
    return AWC_OK;
}

static int64_t samples_due(const awc_probe *probe) {
    return probe->owner->run.steps + !awc_probe_is_staggered(probe);
}

static awc_status make_room(awc_probe *probe, int64_t count) {
    return awc_reserve(&probe->owner->model.context, &probe->samples, &probe->capacity, count,
                       sizeof *probe->samples);
}

awc_status awc_probes_record(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        AWC_TRY(make_room(probe, probe->count + 1));
        if (probe->count == samples_due(probe))
            continue;
        double *sample = probe->samples + probe->count;
        AWC_TRY(awc_sample_component(maxwell, probe->component, 1,
                                     (const double(*)[2]) & probe->position, sample));
        AWC_TRY(awc_taps_read(maxwell, &probe->taps, awc_component_is_imaginary(probe->component),
                              awc_component_sign(probe->component), sample));
        probe->count++;
    }
    return AWC_OK;
}

awc_status awc_probes_archive(awc_maxwell *maxwell, awc_archive *archive) {
    enum { STRETCH = 4096 };
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        const int64_t due = samples_due(probe);
        awc_archive_integer(archive, &probe->count, due > 0 ? due - 1 : 0, due);
        /* Room is made as the samples arrive, so that a false count cannot claim any. */
        for (int64_t first = 0; first < probe->count && archive->status == AWC_OK;
             first += STRETCH) {
            const int64_t length = probe->count - first < STRETCH ? probe->count - first : STRETCH;
            AWC_TRY(make_room(probe, first + length));
            awc_archive_doubles(archive, probe->samples + first, length);
        }
    }
    return archive->status;
}

void awc_probes_stop(awc_maxwell *maxwell) {
    for (awc_probe *probe = maxwell->probes; probe; probe = probe->next) {
        awc_free(&maxwell->model.context, probe->samples);
        awc_taps_release(&maxwell->model.context, &probe->taps);
        probe->samples = NULL;
        probe->count = probe->capacity = 0;
    }
}

void awc_probes_destroy(awc_maxwell *maxwell) {
    while (maxwell->probes) {
        awc_probe *probe = maxwell->probes;
        maxwell->probes = probe->next;
        awc_free(&maxwell->model.context, probe);
    }
}
