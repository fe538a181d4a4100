/* A plane wave with total and scattered fields apart.
 *
 * With chi = 1 in the box, the grid holds scattered + chi incident. That obeys the ordinary update
 * plus the commutator chi D(incident) - D(chi incident), which is zero away from the faces. The
 * incident wave runs on a line of its own, with the grid's stencil and steps, so that it has the
 * grid's dispersion and next to nothing leaks out of the box. */
#include "core/memory.h"
#include "maxwell/sources/sources.h"
#include "wavelet/filters.h"

#include <string.h>

enum {
    ABSORBER = 64,            /* points at each end of the line */
    LEAD = 3 * AWC_MAX_REACH, /* between an absorber, the entry and the points in use */
    ROW_TAPS = 2 * (AWC_MAX_REACH + AWC_MAX_ORDER) + 2
};

/* One point's drive, as weights on the line's other field. */
typedef struct row {
    int64_t index[2], first;
    int from, to; /* even bounds on the taps that are not zero */
    double taps[ROW_TAPS];
} row;

struct awc_plane_wave {
    double range[2][2]; /* [axis][first, last] point with chi = 1; infinite where open */
    double inverse;     /* 1 / eps round the box */
    double direction[2];
    /* The line runs along `direction` or against it, whichever way its leading axis rises. */
    int sense;
    double slope[2], offset; /* a grid point lies at offset + slope . index on the line */
    double spacing;
    double corner; /* where on the line the wave is the waveform itself */
    int64_t length, entry;
    double *line; /* u and p, and a copy of both */
    row *rows[AWC_FIELDS];
    int64_t capacity[AWC_FIELDS];
};
typedef struct awc_plane_wave wave;

static bool is_inside(const wave *w, int a, int64_t index) {
    return (double)index >= w->range[a][0] && (double)index <= w->range[a][1];
}

static awc_status place_box(const awc_source *source, wave *w) {
    const awc_model *model = &source->owner->model;
    const int reach = 2 * model->order - 2;
    for (int n = 0; n < 4; n++) {
        const int a = n / 2, side = n % 2, outward = 2 * side - 1;
        const awc_axis *axis = model->axis + a;
        const double face = source->span.at[side][a], cell = (face - axis->origin) / axis->spacing;
        if (outward * (face - axis->edge[side]) >= 0) {
            AWC_REQUIRE(
                w->direction[0] == 0 || w->direction[1] == 0,
                "the plane wave's box is open at %c = %g, so the wave must travel along an axis",
                "xz"[a], face);
            AWC_REQUIRE(outward * w->direction[a] >= 0,
                        "the plane wave's box is open at %c = %g, where the wave should enter it",
                        "xz"[a], face);
            w->range[a][side] = outward * (double)INFINITY;
            continue;
        }
        w->range[a][side] = side ? floor(cell + 1e-6) : ceil(cell - 1e-6);
        AWC_REQUIRE(w->range[a][side] > reach &&
                        w->range[a][side] < (double)(axis->cells - reach) && face > axis->edge[0] &&
                        face < axis->edge[1],
                    "the plane wave's box has a face at %c = %g; it must lie in the domain, over "
                    "%d cells from the grid's ends",
                    "xz"[a], face, reach);
    }
    for (int a = 0; a < 2; a++) {
        AWC_REQUIRE(w->range[a][0] <= w->range[a][1],
                    "the plane wave's box holds no grid point along %c", "xz"[a]);
        AWC_REQUIRE(
            model->axis[a].end[0] != AWC_END_PERIODIC ||
                !isinf(w->range[a][0]) == !isinf(w->range[a][1]),
            "the plane wave's box is open at one end of the periodic %c only; open both or neither",
            "xz"[a]);
    }
    return AWC_OK;
}

/* The stored points along an axis with chi = 1. */
static void stored_range(const awc_model *model, const wave *w, int a, int64_t range[2]) {
    range[0] = (int64_t)fmax(w->range[a][0], 0);
    range[1] = (int64_t)fmin(w->range[a][1], (double)awc_axis_points(model->axis + a, 0) - 1);
}

static awc_status check_material(const awc_model *model, wave *w, const int64_t point[2],
                                 awc_patch *patch) {
    static const int one[2] = {1, 1};
    awc_scene_smooth(model->scene, point, 1, one, patch);
    if (w->inverse == 0)
        w->inverse = patch->inverse[0][0];
    const bool lossless = !(patch->conducts && patch->conductivity[0] > 0) && !patch->has_pole;
    AWC_REQUIRE(lossless && fabs(patch->inverse[0][0] / w->inverse - 1) < 1e-6,
                "the plane wave's box has a face near (%g, %g) in another, lossy or dispersive "
                "material; all faces must lie in one dielectric",
                model->axis[0].origin + (double)point[0] * model->axis[0].spacing,
                model->axis[1].origin + (double)point[1] * model->axis[1].spacing);
    return AWC_OK;
}

static awc_status find_material(const awc_model *model, wave *w, awc_patch *patch) {
    for (int n = 0; n < 4; n++) {
        const int a = n / 2, side = n % 2;
        if (isinf(w->range[a][side]))
            continue;
        int64_t across[2], point[2];
        stored_range(model, w, 1 - a, across);
        if (across[1] - across[0] > 1 << 21)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "the plane wave's box is %" PRId64 " cells wide; the limit is 2^21",
                            across[1] - across[0]);
        point[a] = (int64_t)w->range[a][side] + (side ? 1 : -1);
        for (point[1 - a] = across[0]; point[1 - a] <= across[1]; point[1 - a]++)
            AWC_TRY(check_material(model, w, point, patch));
    }
    return AWC_OK;
}

static awc_status place_line(const awc_model *model, wave *w) {
    const int leading = fabs(w->direction[1]) * model->axis[1].spacing >
                        fabs(w->direction[0]) * model->axis[0].spacing;
    w->sense = w->direction[leading] > 0 ? 1 : -1;
    w->spacing = w->direction[1 - leading] == 0
                     ? model->axis[leading].spacing
                     : fmax(model->axis[0].spacing, model->axis[1].spacing);
    double low = 0, high = 0;
    for (int a = 0; a < 2; a++) {
        w->slope[a] = w->sense * w->direction[a] * model->axis[a].spacing / w->spacing;
        if (w->slope[a] == 0)
            continue;
        const double first = w->range[a][isinf(w->range[a][0]) != 0] * w->slope[a],
                     last = w->range[a][!isinf(w->range[a][1])] * w->slope[a];
        low += fmin(first, last);
        high += fmax(first, last);
    }
    w->offset = ABSORBER + 2 * LEAD - floor(low);
    w->length = (int64_t)ceil(high + w->offset) + ABSORBER + (int64_t)2 * LEAD;
    w->entry = w->sense > 0 ? ABSORBER + LEAD : w->length - 1 - ABSORBER - LEAD;
    w->line = awc_alloc(&model->context, 4 * w->length, sizeof *w->line);
    return w->line ? AWC_OK : AWC_ERROR_MEMORY;
}

/* The waveform as the integrator would delay it. Leapfrog's waves outrun true ones by the share
 * (omega dt)^2 / 24, which a third difference makes up for. */
static double delayed(const awc_source *source, double time, double delay) {
    static const double third[4] = {-1, 3, -3, 1};
    const double step = source->owner->run.step;
    double value = awc_waveform_at(&source->waveform, time - delay);
    for (int n = 0; n < 4 && !source->owner->model.fourth; n++)
        value -= delay / (24 * step) * third[n] *
                 awc_waveform_at(&source->waveform, time - delay + (n - 1.5) * step);
    return value;
}

/* The incident u, or p along the line, at a point of the line. */
static double incident(const awc_source *source, awc_group group, int64_t point, double time) {
    const wave *w = source->wave;
    const double index = 1 / sqrt(w->inverse),
                 admittance = source->owner->model.te ? 1 / index : index;
    return delayed(source, time, w->sense * ((double)point - w->corner) * w->spacing * index) *
           (group == AWC_GROUP_P ? -w->sense * admittance : 1);
}

/* At t = 0 the wave has come from the entry as far as the corner of the box that it meets first. */
static void fill_line(const awc_source *source, wave *w) {
    w->corner = w->offset;
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = source->owner->model.axis + a;
        const double face = source->span.at[w->direction[a] < 0][a];
        w->corner += w->slope[a] * (face - axis->origin) / axis->spacing;
    }
    for (int64_t i = w->entry; w->sense * ((double)i - w->corner) < 0; i += w->sense) {
        w->line[i] = incident(source, AWC_GROUP_U, i, 0);
        w->line[w->length + i] = incident(source, AWC_GROUP_P, i, 0);
    }
}

/* Adds the commutator of the derivative along `a`, at a point, to the drive of `field`. */
static awc_status add_row(awc_source *source, int field, int a, const int64_t point[2]) {
    const awc_model *model = &source->owner->model;
    wave *w = source->wave;
    const double *taps = model->stencils.derivative[awc_group_of(field)] + AWC_MAX_REACH;
    const double centre =
        w->offset + w->slope[0] * (double)point[0] + w->slope[1] * (double)point[1];
    const double scale = (field == AWC_U ? w->sense * w->direction[a] : 1) / model->axis[a].spacing;
    row added = {{point[0], point[1]}, (int64_t)floor(centre) - ROW_TAPS / 2 + 1, 0, ROW_TAPS, {0}};
    for (int t = -AWC_MAX_REACH; t <= AWC_MAX_REACH; t++) {
        const int jump = is_inside(w, a, point[a]) - is_inside(w, a, point[a] + t);
        double weights[2 * AWC_MAX_ORDER];
        int64_t first = 0;
        const int count = jump ? awc_interpolation_weights(AWC_MAX_ORDER, centre + t * w->slope[a],
                                                           &first, weights)
                               : 0;
        for (int i = 0; i < count; i++)
            added.taps[first + i - added.first] += scale * taps[t] * jump * weights[i];
    }
    while (added.from < added.to && added.taps[added.from] == 0 && added.taps[added.from + 1] == 0)
        added.from += 2;
    while (added.from < added.to && added.taps[added.to - 1] == 0 && added.taps[added.to - 2] == 0)
        added.to -= 2;
    int64_t *count = &source->drives[field].count;
    AWC_TRY(awc_reserve(&model->context, w->rows + field, w->capacity + field, *count + 1,
                        sizeof added));
    w->rows[field][(*count)++] = added;
    return AWC_OK;
}

static awc_status add_faces(awc_source *source, int a) {
    const awc_model *model = &source->owner->model;
    const wave *w = source->wave;
    const int reach = 2 * model->order - 2;
    int64_t across[2], point[2], done = -1;
    stored_range(model, w, 1 - a, across);
    for (int side = 0; side < 2; side++) {
        if (isinf(w->range[a][side]))
            continue;
        const int64_t first = (int64_t)w->range[a][side] + side - reach;
        for (point[a] = first > done ? first : done + 1; point[a] < first + (int64_t)2 * reach;
             done = point[a]++)
            for (point[1 - a] = across[0]; point[1 - a] <= across[1]; point[1 - a]++) {
                AWC_TRY(add_row(source, AWC_U, a, point));
                AWC_TRY(add_row(source, AWC_PX + a, a, point));
            }
    }
    return AWC_OK;
}

awc_status awc_plane_wave_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    wave *w = source->wave = awc_alloc(&model->context, 1, sizeof *w);
    if (!w)
        return AWC_ERROR_MEMORY;
    const double direction[2] = {cos(source->angle), sin(source->angle)};
    for (int a = 0; a < 2; a++)
        w->direction[a] = fabs(direction[a]) < 1e-8 ? 0 : direction[a];
    AWC_TRY(place_box(source, w));
    awc_patch *patch = awc_alloc(&model->context, 1, sizeof *patch);
    const awc_status status = patch ? find_material(model, w, patch) : AWC_ERROR_MEMORY;
    awc_free(&model->context, patch);
    AWC_TRY(status);
    AWC_TRY(place_line(model, w));
    fill_line(source, w);
    for (int a = 0; a < 2; a++)
        AWC_TRY(add_faces(source, a));
    for (int field = 0; field < AWC_FIELDS; field++) {
        awc_drive *drive = source->drives + field;
        AWC_TRY(awc_drive_allocate(&model->context, drive, drive->count));
        for (int64_t i = 0; i < drive->count; i++)
            memcpy(drive->index[i], w->rows[field][i].index, sizeof drive->index[i]);
    }
    source->end += (double)w->length * w->spacing / sqrt(w->inverse);
    return AWC_OK;
}

void awc_plane_wave_stop(awc_source *source) {
    const awc_context *context = &source->owner->model.context;
    if (!source->wave)
        return;
    for (int field = 0; field < AWC_FIELDS; field++)
        awc_free(context, source->wave->rows[field]);
    awc_free(context, source->wave->line);
    awc_free(context, source->wave);
    source->wave = NULL;
}

static void advance_line(awc_source *source, awc_group group, double h, double time) {
    const awc_model *model = &source->owner->model;
    wave *w = source->wave;
    const double *taps = model->stencils.derivative[group] + AWC_MAX_REACH;
    const double *frozen = w->line + (group == AWC_GROUP_U ? w->length : 0);
    double *moving = w->line + (group == AWC_GROUP_U ? 0 : w->length), room[AWC_MAX_TAPS],
           *entering = room + AWC_MAX_REACH;
    const double gain = (model->te == (group == AWC_GROUP_P) ? w->inverse : 1) / w->spacing;
    /* The waveform enters the line by the same commutator, from the exact wave round the entry. */
    for (int i = -AWC_MAX_REACH; i <= AWC_MAX_REACH; i++)
        entering[i] =
            incident(source, group == AWC_GROUP_U ? AWC_GROUP_P : AWC_GROUP_U, w->entry + i, time);
    for (int64_t i = AWC_MAX_REACH; i < w->length - AWC_MAX_REACH; i++) {
        const int64_t past = i - w->entry;
        double sum = 0;
        for (int t = -AWC_MAX_REACH; t <= AWC_MAX_REACH; t++)
            sum += taps[t] * frozen[i + t];
        for (int t = -AWC_MAX_REACH;
             t <= AWC_MAX_REACH && past * past <= (int64_t)AWC_MAX_REACH * AWC_MAX_REACH; t++) {
            const int jump = (w->sense * past >= 0) - (w->sense * (past + t) >= 0);
            sum += jump ? jump * taps[t] * entering[past + t] : 0;
        }
        const int64_t from_end = i < w->length - 1 - i ? i : w->length - 1 - i;
        const double depth = from_end < ABSORBER ? 1 - (double)from_end / ABSORBER : 0;
        const double loss = depth * depth * depth * depth * sqrt(w->inverse) / w->spacing,
                     x = loss * h;
        moving[i] += h * (gain * sum - loss * moving[i]) / (1 + x / 2 + x * x / 12);
    }
}

void awc_plane_wave_drive(awc_source *source, awc_group group, double length, double time) {
    const wave *w = source->wave;
    const double *frozen = w->line + (group == AWC_GROUP_U ? w->length : 0);
    for (int field = 0; field < AWC_FIELDS; field++)
        for (int64_t i = 0; i < source->drives[field].count && awc_group_of(field) == group; i++) {
            const row *r = w->rows[field] + i;
            double even = 0, odd = 0;
            for (int t = r->from; t < r->to; t += 2) {
                even += r->taps[t] * frozen[r->first + t];
                odd += r->taps[t + 1] * frozen[r->first + t + 1];
            }
            source->drives[field].values[i] = even + odd;
        }
    advance_line(source, group, length, time);
}

void awc_plane_wave_hold(awc_source *source, bool back) {
    double *line = source->wave->line, *copy = line + 2 * source->wave->length;
    memcpy(back ? line : copy, back ? copy : line, 2 * (size_t)source->wave->length * sizeof *line);
}

void awc_plane_wave_archive(awc_source *source, awc_archive *archive) {
    awc_archive_array(archive, source->wave->line, 2 * source->wave->length);
}
