/* The drives of a plane wave's faces, and the order in which its parts advance. */
#include "maxwell/sources/plane_wave.h"

#include "core/memory.h"
#include "wavelet/filters.h"

#include <string.h>

enum {
    ROW_TAPS = 2 * (AWC_MAX_REACH + AWC_MAX_ORDER) + 2,
    MOST_PLACES = 4 * AWC_MAX_REACH, /* that two faces drive on one grid line */
    LAYERS = 2,
    STRIPS = 3 /* those along the two open sides come first */
};

/* One point's drive, as weights on the incident wave's other field. */
typedef struct row {
    int64_t index[2], first;
    int from, to; /* even bounds on the taps that are not zero */
    double taps[ROW_TAPS];
} row;

typedef struct row_list {
    row *rows;
    int64_t count, capacity;
} row_list;

/* The values of an incident wave: a grid point lies at offset + line.slope . index among them. */
typedef struct table {
    double offset;
    int64_t length;
} table;

struct awc_plane_wave {
    awc_wave_box box;
    awc_wave_line line;
    row_list faces[AWC_FIELDS];
    awc_open_side *sides[2];
    awc_strip *strips[STRIPS];
    row_list feeds[STRIPS][2]; /* [group]: the drives of each strip */
    double *layered; /* one field of the wave through the layers, with ROW_TAPS spare at each end */
};
typedef struct awc_plane_wave wave;

static awc_group other_group(awc_group group) {
    return group == AWC_GROUP_U ? AWC_GROUP_P : AWC_GROUP_U;
}

static bool is_inside(const double range[2], int64_t index) {
    return (double)index >= range[0] && (double)index <= range[1];
}

/* Some faces across one axis, and the incident wave that drives them. */
typedef struct face_set {
    int axis;
    double range[2];
    int64_t extent[2]; /* along the other axis */
    table incident;
} face_set;

/* Adds the commutator of the derivative across the faces, at a point. */
static awc_status add_row(const awc_source *source, const face_set *faces, awc_group group,
                          const int64_t point[2], row_list *list) {
    const awc_model *model = &source->owner->model;
    const wave *w = source->wave;
    const int a = faces->axis;
    const double *taps = model->stencils.derivative[group] + AWC_MAX_REACH, *slope = w->line.slope;
    const double centre =
        faces->incident.offset + slope[0] * (double)point[0] + slope[1] * (double)point[1];
    const double scale =
        (group == AWC_GROUP_U ? w->line.sense * w->box.direction[a] : 1) / model->axis[a].spacing;
    row added = {{point[0], point[1]}, (int64_t)floor(centre) - ROW_TAPS / 2 + 1, 0, ROW_TAPS, {0}};
    /* Only in a run of format 1 may a face outlast its line. */
    const bool covered = added.first >= 0 && added.first + ROW_TAPS <= faces->incident.length;
    for (int t = -AWC_MAX_REACH; t <= AWC_MAX_REACH && covered; t++) {
        const int jump = is_inside(faces->range, point[a]) - is_inside(faces->range, point[a] + t);
        double weights[2 * AWC_MAX_ORDER];
        int64_t first = 0;
        const int count =
            jump ? awc_interpolation_weights(AWC_MAX_ORDER, centre + t * slope[a], &first, weights)
                 : 0;
        for (int i = 0; i < count; i++)
            added.taps[first + i - added.first] += scale * taps[t] * jump * weights[i];
    }
    while (added.from < added.to && added.taps[added.from] == 0 && added.taps[added.from + 1] == 0)
        added.from += 2;
    while (added.from < added.to && added.taps[added.to - 1] == 0 && added.taps[added.to - 2] == 0)
        added.to -= 2;
    AWC_TRY(
        awc_reserve(&model->context, &list->rows, &list->capacity, list->count + 1, sizeof added));
    list->rows[list->count++] = added;
    return AWC_OK;
}

static awc_status add_faces(const awc_source *source, const face_set *faces, row_list *of_u,
                            row_list *of_p) {
    const int a = faces->axis, reach = 2 * source->owner->model.order - 2;
    int64_t point[2], done = -1;
    for (int side = 0; side < 2; side++) {
        if (isinf(faces->range[side]))
            continue;
        const int64_t first = (int64_t)faces->range[side] + side - reach;
        for (point[a] = first > done ? first : done + 1; point[a] < first + (int64_t)2 * reach;
             done = point[a]++)
            for (point[1 - a] = faces->extent[0]; point[1 - a] <= faces->extent[1];
                 point[1 - a]++) {
                AWC_TRY(add_row(source, faces, AWC_GROUP_U, point, of_u));
                AWC_TRY(add_row(source, faces, AWC_GROUP_P, point, of_p));
            }
    }
    return AWC_OK;
}

/* A strip on a grid line, driven as that line would be by these faces. */
static awc_status add_strip(const awc_source *source, int number, face_set faces, int64_t index) {
    wave *w = source->wave;
    row_list *feed = w->feeds[number];
    faces.extent[0] = faces.extent[1] = index;
    AWC_TRY(add_faces(source, &faces, feed + AWC_GROUP_U, feed + AWC_GROUP_P));
    int64_t places[MOST_PLACES];
    for (int64_t i = 0; i < feed->count; i++)
        places[i] = feed->rows[i].index[faces.axis];
    return awc_strip_create(&source->owner->model, faces.axis, index, feed->count, places,
                            w->strips + number);
}

/* Sends the line's wave through the layers, which then give the incident wave. */
static awc_status add_layers(const awc_source *source, table *incident) {
    const awc_model *model = &source->owner->model;
    wave *w = source->wave;
    const int a = w->box.along, entry = w->line.sense < 0;
    face_set faces = {.axis = a, .range = {-INFINITY, INFINITY}, .incident = *incident};
    faces.range[entry] = w->box.range[a][entry];
    AWC_TRY(add_strip(source, LAYERS, faces, w->box.layers));
    *incident = (table){ROW_TAPS, awc_axis_points(model->axis + a, 0) + (int64_t)2 * ROW_TAPS};
    w->layered = awc_alloc(&model->context, incident->length, sizeof *w->layered);
    return w->layered ? AWC_OK : AWC_ERROR_MEMORY;
}

/* The points of the open sides follow those of the faces. */
static awc_status list_points(awc_source *source, int field) {
    const wave *w = source->wave;
    awc_drive *drive = source->drives + field;
    const bool crosses_sides = field == AWC_PZ - w->box.along;
    int64_t count = w->faces[field].count;
    for (int side = 0; side < 2 && crosses_sides; side++)
        count += w->sides[side] ? awc_open_side_list(w->sides[side], NULL) : 0;
    AWC_TRY(awc_drive_allocate(&source->owner->model.context, drive, count));
    for (; drive->count < w->faces[field].count; drive->count++)
        memcpy(drive->index[drive->count], w->faces[field].rows[drive->count].index,
               sizeof *drive->index);
    for (int side = 0; side < 2 && crosses_sides; side++)
        drive->count +=
            w->sides[side] ? awc_open_side_list(w->sides[side], drive->index + drive->count) : 0;
    return AWC_OK;
}

awc_status awc_plane_wave_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    awc_wave_box box;
    AWC_TRY(awc_wave_box_place(source, &box));
    if (box.oblique)
        return awc_oblique_start(source, &box);
    wave *w = source->wave = awc_alloc(&model->context, 1, sizeof *w);
    if (!w)
        return AWC_ERROR_MEMORY;
    w->box = box;
    AWC_TRY(awc_wave_line_create(source, &w->box, &w->line));
    table incident = {w->line.offset, w->line.length};
    if (w->box.layers >= 0)
        AWC_TRY(add_layers(source, &incident));
    for (int a = 0; a < 2; a++) {
        face_set faces = {a, {w->box.range[a][0], w->box.range[a][1]}, {0}, incident};
        awc_wave_box_extent(model, &w->box, 1 - a, faces.extent);
        AWC_TRY(add_faces(source, &faces, w->faces + AWC_U, w->faces + AWC_PX + a));
        for (int side = 0; side < 2 && a == w->box.along; side++) {
            if (w->box.ends[side] < 0)
                continue;
            AWC_TRY(add_strip(source, side, faces, w->box.ends[side]));
            AWC_TRY(awc_open_side_create(model, &w->box, side, w->sides + side));
        }
    }
    for (int field = 0; field < AWC_FIELDS; field++)
        AWC_TRY(list_points(source, field));
    source->end += awc_wave_line_delay(source, &w->box, &w->line);
    return AWC_OK;
}

void awc_plane_wave_stop(awc_source *source) {
    const awc_context *context = &source->owner->model.context;
    wave *w = source->wave;
    if (!w)
        return;
    for (int field = 0; field < AWC_FIELDS; field++)
        awc_free(context, w->faces[field].rows);
    for (int n = 0; n < STRIPS; n++) {
        awc_strip_destroy(w->strips[n]);
        for (int group = 0; group < 2; group++)
            awc_free(context, w->feeds[n][group].rows);
    }
    for (int side = 0; side < 2; side++)
        awc_open_side_destroy(w->sides[side]);
    awc_free(context, w->layered);
    awc_free(context, w->line.values);
    awc_free(context, w);
    source->wave = NULL;
}

static void apply_rows(const row_list *list, const double *frozen, double *values) {
    for (int64_t i = 0; i < list->count; i++) {
        const row *r = list->rows + i;
        double even = 0, odd = 0;
        for (int t = r->from; t < r->to; t += 2) {
            even += r->taps[t] * frozen[r->first + t];
            odd += r->taps[t + 1] * frozen[r->first + t + 1];
        }
        values[i] = even + odd;
    }
}

static void advance_strip(const wave *w, int number, awc_group group, double length,
                          const double *frozen) {
    double drives[MOST_PLACES];
    apply_rows(&w->feeds[number][group], frozen, drives);
    awc_strip_sweep(w->strips[number], group, length, drives);
}

/* Before the entry the strip holds the reflected wave alone, so the line's is added there. */
static const double *read_layers(const wave *w, awc_group group) {
    const awc_wave_line *line = &w->line;
    const int64_t face = (int64_t)w->box.range[w->box.along][line->sense < 0];
    awc_strip_read(w->strips[LAYERS], group, w->layered + ROW_TAPS);
    for (int64_t t = 1; t <= AWC_MAX_REACH; t++) {
        const int64_t point = face - line->sense * t;
        w->layered[ROW_TAPS + point] +=
            awc_wave_line_field(line, group)[(int64_t)line->offset + point];
    }
    return w->layered;
}

void awc_plane_wave_drive(awc_source *source, awc_group group, double length, double time) {
    wave *w = source->wave;
    const double *on_line = awc_wave_line_field(&w->line, other_group(group));
    const double *incident = w->layered ? read_layers(w, other_group(group)) : on_line;
    for (int field = 0; field < AWC_FIELDS; field++)
        if (awc_group_of(field) == group)
            apply_rows(w->faces + field, incident, source->drives[field].values);
    for (int side = 0, field = AWC_PZ - w->box.along; side < 2; side++) {
        if (!w->sides[side])
            continue;
        const int64_t first = w->faces[field].count +
                              (side && w->sides[0] ? awc_open_side_list(w->sides[0], NULL) : 0);
        if (group == AWC_GROUP_P)
            awc_open_side_drive(w->sides[side], w->strips[side], length,
                                source->drives[field].values + first);
        advance_strip(w, side, group, length, incident);
    }
    if (w->layered)
        advance_strip(w, LAYERS, group, length, on_line);
    awc_wave_line_advance(source, &w->box, &w->line, group, length, time);
}

bool awc_plane_wave_rings(awc_source *source) {
    bool rings = false;
    for (int n = 0; n < STRIPS; n++)
        rings |= source->wave->strips[n] && awc_strip_rings(source->wave->strips[n]);
    return rings;
}

static void copy_state(const wave *w, bool back) {
    double *values = w->line.values, *copy = values + w->line.state;
    memcpy(back ? values : copy, back ? copy : values, (size_t)w->line.state * sizeof *values);
    for (int side = 0; side < 2; side++)
        if (w->sides[side])
            awc_open_side_hold(w->sides[side], back);
}

awc_status awc_plane_wave_hold(awc_source *source) {
    const wave *w = source->wave;
    copy_state(w, false);
    for (int n = 0; n < STRIPS; n++)
        if (w->strips[n])
            AWC_TRY(awc_strip_hold(w->strips[n]));
    return AWC_OK;
}

void awc_plane_wave_restore(awc_source *source) {
    const wave *w = source->wave;
    copy_state(w, true);
    for (int n = 0; n < STRIPS; n++)
        if (w->strips[n])
            awc_strip_restore(w->strips[n]);
}

void awc_plane_wave_archive(awc_source *source, awc_archive *archive) {
    const wave *w = source->wave;
    awc_archive_array(archive, w->line.values, w->line.state);
    for (int n = 0; n < STRIPS; n++)
        if (w->strips[n])
            awc_strip_archive(w->strips[n], archive);
    for (int side = 0; side < 2; side++)
        if (w->sides[side])
            awc_open_side_archive(w->sides[side], archive);
}
