/* A plane wave's box: its faces on the grid, and the materials that they lie in. */
#include "core/memory.h"
#include "maxwell/sources/plane_wave.h"

enum { MOST_CELLS = 1 << 21 }; /* along a face */

static awc_status place_faces(const awc_source *source, awc_wave_box *box) {
    const awc_model *model = &source->owner->model;
    const int reach = 2 * model->order - 2;
    for (int n = 0; n < 4; n++) {
        const int a = n / 2, side = n % 2, outward = 2 * side - 1;
        const awc_axis *axis = model->axis + a;
        const double face = source->span.at[side][a], cell = (face - axis->origin) / axis->spacing;
        if (outward * (face - axis->edge[side]) >= 0) {
            AWC_REQUIRE(
                box->direction[0] == 0 || box->direction[1] == 0,
                "the plane wave's box is open at %c = %g, so the wave must travel along an axis",
                "xz"[a], face);
            AWC_REQUIRE(outward * box->direction[a] >= 0,
                        "the plane wave's box is open at %c = %g, where the wave should enter it",
                        "xz"[a], face);
            box->range[a][side] = outward * (double)INFINITY;
            continue;
        }
        box->range[a][side] = side ? floor(cell + 1e-6) : ceil(cell - 1e-6);
        AWC_REQUIRE(box->range[a][side] > reach &&
                        box->range[a][side] < (double)(axis->cells - reach) &&
                        face > axis->edge[0] && face < axis->edge[1],
                    "the plane wave's box has a face at %c = %g; it must lie in the domain, over "
                    "%d cells from the grid's ends",
                    "xz"[a], face, reach);
    }
    for (int a = 0; a < 2; a++) {
        AWC_REQUIRE(box->range[a][0] <= box->range[a][1],
                    "the plane wave's box holds no grid point along %c", "xz"[a]);
        AWC_REQUIRE(
            model->axis[a].end[0] != AWC_END_PERIODIC ||
                !isinf(box->range[a][0]) == !isinf(box->range[a][1]),
            "the plane wave's box is open at one end of the periodic %c only; open both or neither",
            "xz"[a]);
    }
    return AWC_OK;
}

/* Each side in a PML is lit as far as reading at the domain's edge reaches. */
static awc_status place_ends(const awc_source *source, awc_wave_box *box) {
    const awc_model *model = &source->owner->model;
    const int a = 1 - box->along;
    const awc_axis *axis = model->axis + a;
    for (int side = 0; side < 2; side++) {
        if (!isinf(box->range[a][side]))
            continue;
        AWC_REQUIRE(model->te != axis->magnetic[side] || axis->end[side] != AWC_END_CONDUCTOR,
                    "the plane wave's box is open to the conductor at %c = %g, which shorts the %s "
                    "of a wave along it; close the box there, or make that side periodic or a PML",
                    "xz"[a], axis -> edge[side], model -> te ? "Hy" : "Ey");
        if (axis->end[side] != AWC_END_PML)
            continue;
        const double edge = (axis->edge[side] - axis->origin) / axis->spacing;
        box->ends[side] =
            (int64_t)(side ? fmin(ceil(edge - 1e-6) + model->order - 1, (double)axis->cells - 1)
                           : fmax(floor(edge + 1e-6) - model->order + 1, 0));
    }
    return AWC_OK;
}

/* A run of format 1 lacks the state that mending these would need. */
static void review_old_box(const awc_model *model, const awc_wave_box *box) {
    const int a = 1 - box->along;
    const bool open_exit = isinf(box->range[box->along][box->direction[box->along] > 0]);
    for (int side = 0; side < 2; side++) {
        const awc_end end = model->axis[a].end[side];
        const bool flat = end == AWC_END_PERIODIC || (end == AWC_END_CONDUCTOR && model->te);
        if (isinf(box->range[a][side]) ? !flat : open_exit)
            awc_warn(
                model, AWC_WARNING_OLD_CHECKPOINT,
                "the run began in release 0.1.0, where a plane wave with such an open box is not "
                "flat, and it goes on in that way; start it afresh");
    }
}

void awc_wave_box_extent(const awc_model *model, const awc_wave_box *box, int axis,
                         int64_t extent[2]) {
    extent[0] = (int64_t)fmax(box->range[axis][0], 0);
    extent[1] =
        (int64_t)fmin(box->range[axis][1], (double)awc_axis_points(model->axis + axis, 0) - 1);
    for (int side = 0; side < 2 && axis != box->along; side++)
        extent[side] = box->ends[side] < 0 ? extent[side] : box->ends[side];
}

/* Enough of the material at a grid point to tell it from another. */
typedef struct material {
    double inverse;         /* of the smoothed permittivity */
    bool plain;             /* neither lossy nor dispersive */
    double real, imaginary; /* the permittivity at the source's frequency */
    double place[2];
} material;

static awc_status find_material(const awc_source *source, const int64_t point[2], awc_patch *patch,
                                material *found) {
    static const int one[2] = {1, 1};
    const awc_model *model = &source->owner->model;
    const awc_geometry *geometry = source->owner->settings.geometry;
    awc_scene_smooth(model->scene, point, 1, one, patch);
    /* The faint tail of the sharpening need not keep clear of the faces. */
    *found = (material){.inverse = 1 / patch->mean[0]};
    for (int a = 0; a < 2; a++)
        found->place[a] = model->axis[a].origin + (double)point[a] * model->axis[a].spacing;
    if (geometry)
        AWC_TRY(awc_geometry_get_permittivity(geometry, found->place[0], found->place[1],
                                              source->waveform.frequency, &found->real,
                                              &found->imaginary));
    found->plain = !(patch->conducts && patch->conductivity[0] > 0) && !patch->has_pole &&
                   found->imaginary == 0;
    return AWC_OK;
}

static bool agree(double a, double b) {
    return a == b || fabs(a - b) < 1e-6 * fabs(b);
}

/* The materials that the faces are compared with, and room to smooth in. */
typedef struct survey {
    awc_patch patch;
    material host; /* its `inverse` is 0 until a face has been seen */
} survey;

/* Looks along the outside of a face for a point that differs from the dielectric where the wave
 * enters, or from the box's layers once it has those. `stray->inverse` is 0 if there is none. */
static awc_status find_stray(const awc_source *source, awc_wave_box *box, int face, survey *s,
                             material *stray) {
    const int a = face / 2, side = face % 2;
    int64_t extent[2], point[2];
    awc_wave_box_extent(&source->owner->model, box, 1 - a, extent);
    point[a] = (int64_t)box->range[a][side] + (side ? 1 : -1);
    for (point[1 - a] = extent[0]; point[1 - a] <= extent[1]; point[1 - a]++) {
        AWC_TRY(find_material(source, point, &s->patch, stray));
        if (s->host.inverse == 0)
            s->host = *stray;
        material wanted = s->host.plain ? *stray : s->host;
        wanted.inverse = s->host.inverse;
        wanted.plain = s->host.plain;
        if (box->layers >= 0) {
            int64_t in_layers[2] = {box->layers, box->layers};
            in_layers[box->along] = point[box->along];
            AWC_TRY(find_material(source, in_layers, &s->patch, &wanted));
        }
        if (!agree(stray->inverse, wanted.inverse) || stray->plain != wanted.plain ||
            !agree(stray->real, wanted.real) || !agree(stray->imaginary, wanted.imaginary))
            return AWC_OK;
    }
    stray->inverse = 0;
    return AWC_OK;
}

/* The same on all closed faces. */
static awc_status find_any_stray(const awc_source *source, awc_wave_box *box, survey *s,
                                 material *stray) {
    stray->inverse = 0;
    for (int face = 0; face < 4 && stray->inverse == 0; face++)
        if (!isinf(box->range[face / 2][face % 2]))
            AWC_TRY(find_stray(source, box, face, s, stray));
    return AWC_OK;
}

/* The grid line just outside a closed side, or -1. */
static int64_t closed_side(const awc_wave_box *box) {
    const double *range = box->range[1 - box->along];
    return !isinf(range[0]) ? (int64_t)range[0] - 1 : !isinf(range[1]) ? (int64_t)range[1] + 1 : -1;
}

static awc_status refuse(const material *stray, const char *remedy) {
    return AWC_FAIL(AWC_ERROR_ARGUMENT,
                    "the plane wave's box has a face near (%g, %g) in another material; %s",
                    stray->place[0], stray->place[1], remedy);
}

/* Tries layers across z, and then across x. */
static awc_status find_oblique_layers(const awc_source *source, awc_wave_box *box, survey *s,
                                      const material *first_stray) {
    box->oblique = true;
    for (box->along = 1; box->along >= 0; box->along--) {
        material stray = {0};
        s->host.inverse = 0;
        box->layers = -1;
        AWC_TRY(
            find_stray(source, box, 2 * box->along + (box->direction[box->along] < 0), s, &stray));
        box->layers = closed_side(box);
        if (stray.inverse == 0)
            AWC_TRY(find_any_stray(source, box, s, &stray));
        if (stray.inverse == 0)
            return AWC_OK;
    }
    return refuse(first_stray,
                  "all faces must lie in one dielectric, or in layers along x or z that "
                  "are alike on every face and that the wave enters from a dielectric");
}

static awc_status find_layers(const awc_source *source, awc_wave_box *box, survey *s) {
    const int along = box->along, entry = along >= 0 && box->direction[along] < 0;
    material stray = {0};
    if (along >= 0)
        AWC_TRY(find_stray(source, box, 2 * along + entry, s, &stray));
    if (stray.inverse != 0)
        return refuse(&stray, "the face that the wave enters by must lie in one dielectric, so "
                              "layers must lie across its direction, not along it");
    AWC_TRY(find_any_stray(source, box, s, &stray));
    if (stray.inverse == 0) {
        /* Closed sides that run on to the grid's end need the wave as it is in the PML. */
        if (along >= 0 && isinf(box->range[along][!entry]) && !source->in_format_1)
            box->layers = closed_side(box);
        return AWC_OK;
    }
    if (source->in_format_1)
        return refuse(&stray, "all faces must lie in one dielectric");
    if (along < 0)
        return find_oblique_layers(source, box, s, &stray);
    box->layers = closed_side(box) >= 0 ? closed_side(box) : box->ends[box->ends[0] < 0];
    if (box->layers < 0 || source->owner->model.axis[along].end[0] == AWC_END_PERIODIC)
        return refuse(&stray, "in a periodic cell or between conductors all faces must lie in one "
                              "dielectric, so leave the far one open");
    AWC_TRY(find_any_stray(source, box, s, &stray));
    return stray.inverse == 0
               ? AWC_OK
               : refuse(&stray, "all faces must lie in one dielectric, or in layers across the "
                                "wave's direction that are alike on every face");
}

static awc_status take_host(const awc_source *source, const material *host, awc_wave_box *box) {
    box->inverse = host->inverse;
    if (host->plain)
        return AWC_OK;
    AWC_TRY(
        awc_host_find(source, "the face that the plane wave enters by", host->place, &box->host));
    box->inverse =
        1 / creal(awc_host_permittivity(&box->host, 2 * AWC_PI * source->waveform.frequency));
    return AWC_OK;
}

awc_status awc_wave_box_place(const awc_source *source, awc_wave_box *box) {
    const awc_model *model = &source->owner->model;
    const double direction[2] = {cos(source->angle), sin(source->angle)};
    *box = (awc_wave_box){.layers = -1, .ends = {-1, -1}};
    for (int a = 0; a < 2; a++)
        box->direction[a] = fabs(direction[a]) < 1e-8 ? 0 : direction[a];
    box->along = box->direction[1] == 0 ? 0 : box->direction[0] == 0 ? 1 : -1;
    AWC_TRY(place_faces(source, box));
    if (box->along >= 0 && !source->in_format_1)
        AWC_TRY(place_ends(source, box));
    else if (box->along >= 0)
        review_old_box(model, box);
    for (int a = 0; a < 2; a++) {
        int64_t extent[2];
        awc_wave_box_extent(model, box, a, extent);
        const bool whole = a == box->along && (box->ends[0] >= 0 || box->ends[1] >= 0);
        const bool has_face = !isinf(box->range[1 - a][0]) || !isinf(box->range[1 - a][1]);
        const int64_t cells = whole ? model->axis[a].cells : has_face ? extent[1] - extent[0] : 0;
        if (cells > MOST_CELLS)
            return AWC_FAIL(AWC_ERROR_LIMIT,
                            "the plane wave's box is %" PRId64 " cells wide; the limit is 2^21",
                            cells);
    }
    survey *s = awc_alloc(&model->context, 1, sizeof *s);
    awc_status status = s ? find_layers(source, box, s) : AWC_ERROR_MEMORY;
    if (status == AWC_OK)
        status = take_host(source, &s->host, box);
    awc_free(&model->context, s);
    return status;
}
