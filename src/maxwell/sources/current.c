/* Point, line and mode sources. A current is spread with the weights that would interpolate at its
 * position, so to every wave that the grid resolves it is a true delta function. */
#include "analysis/mode.h"
#include "core/memory.h"
#include "maxwell/bloch.h"
#include "maxwell/metal/metal.h"
#include "maxwell/quadrature.h"
#include "maxwell/review_modes.h"
#include "maxwell/sources/sources.h"
#include "maxwell/taps.h"
#include "wavelet/filters.h"

#include <stdlib.h>

typedef struct share {
    int64_t index[2], order; /* the order makes the sort, and so the sums, reproducible */
    double complex weight;
} share;

typedef struct deposit {
    const awc_model *model;
    int field;
    share *shares;
    int64_t count, capacity, merged;
} deposit;

/* The centred filter has a second wave at the grid's Nyquist frequency. Giving half of the current
 * to the even points and half to the odd ones keeps it from exciting that. */
static int spread(const awc_model *model, double position, int64_t *index, double *weights) {
    const int stride = model->dual ? 1 : 2;
    int count = 0;
    for (int offset = 0; offset < stride; offset++) {
        int64_t first;
        const int taps = awc_interpolation_weights(model->order, (position - offset) / stride,
                                                   &first, weights + count);
        for (int i = 0; i < taps; i++, count++) {
            index[count] = (first + i) * stride + offset;
            weights[count] /= stride;
        }
    }
    return count;
}

/* Moves a share into the grid, and returns its factor. One that crosses a Bloch boundary gives way
 * to its image in the cell. */
static double complex fold(const deposit *pile, int a, int64_t *index) {
    const int64_t before = *index;
    const int sign = awc_model_fold(pile->model, pile->field, a, 0, index);
    double moved[2] = {0, 0};
    moved[a] = (double)(*index - before);
    return pile->model->bloch[a] && *index != before ? awc_bloch_factor(pile->model, moved) : sign;
}

/* Beside a conductor, a current is shared as a field is read there, over each point's open cell. */
static awc_status deposit_fit(deposit *pile, const int64_t first[2], const double *fit,
                              double complex strength) {
    const awc_model *model = pile->model;
    AWC_TRY(awc_reserve(&model->context, &pile->shares, &pile->capacity,
                        pile->count + AWC_FIT_POINTS, sizeof *pile->shares));
    for (int n = 0; n < AWC_FIT_POINTS; n++) {
        share next = {{first[0] + n % AWC_FIT_SIDE, first[1] + n / AWC_FIT_SIDE},
                      pile->count,
                      strength * fit[n]};
        if (next.weight == 0)
            continue;
        next.weight /= awc_metal_read(model->metal, next.index)->weight[pile->field];
        for (int a = 0; a < 2; a++)
            next.weight *= fold(pile, a, next.index + a) / model->axis[a].spacing;
        pile->shares[pile->count++] = next;
    }
    return AWC_OK;
}

static awc_status deposit_point(deposit *pile, const double position[2], double complex strength) {
    const awc_model *model = pile->model;
    int64_t first[2];
    double fit[AWC_FIT_POINTS];
    if (awc_metal_fit(model->metal, pile->field, position, first, fit))
        return deposit_fit(pile, first, fit, strength);
    int64_t index[2][4 * AWC_MAX_ORDER];
    double plain[4 * AWC_MAX_ORDER];
    double complex weights[2][4 * AWC_MAX_ORDER];
    int count[2];
    for (int a = 0; a < 2; a++) {
        const awc_axis *axis = model->axis + a;
        count[a] = spread(model, position[a], index[a], plain);
        for (int i = 0; i < count[a]; i++) {
            weights[a][i] = plain[i] * (fold(pile, a, &index[a][i]) / axis->spacing);
            /* On a conductor a current meets its own image. */
            if (index[a][i] == axis->cells ||
                (index[a][i] == 0 && axis->end[0] == AWC_END_CONDUCTOR))
                weights[a][i] *= awc_model_is_odd(model, pile->field, a, index[a][i] > 0) ? 0 : 2;
        }
    }
    AWC_TRY(awc_reserve(&model->context, &pile->shares, &pile->capacity,
                        pile->count + (int64_t)count[0] * count[1], sizeof *pile->shares));
    for (int k = 0; k < count[1]; k++)
        for (int i = 0; i < count[0]; i++) {
            const double complex weight = strength * weights[0][i] * weights[1][k];
            pile->shares[pile->count] = (share){{index[0][i], index[1][k]}, pile->count, weight};
            pile->count += weight != 0;
        }
    return AWC_OK;
}

awc_status awc_current_spread(const awc_model *model, int field, const double position[2],
                              awc_spread *shares) {
    _Static_assert((int)AWC_FIT_POINTS <= (int)AWC_MAX_SHARES, "a fit has room");
    share room[AWC_MAX_SHARES];
    deposit pile = {model, field, room, 0, AWC_MAX_SHARES, 0};
    AWC_TRY(deposit_point(&pile, position, 1));
    for (shares->count = 0; shares->count < pile.count; shares->count++) {
        shares->index[shares->count][0] = room[shares->count].index[0];
        shares->index[shares->count][1] = room[shares->count].index[1];
        shares->weights[shares->count] = room[shares->count].weight;
    }
    return AWC_OK;
}

static int compare_shares(const void *first, const void *second) {
    const share *a = first, *b = second;
    const int64_t difference = a->index[1] != b->index[1]   ? a->index[1] - b->index[1]
                               : a->index[0] != b->index[0] ? a->index[0] - b->index[0]
                                                            : a->order - b->order;
    return (difference > 0) - (difference < 0);
}

/* Sums the shares of each point. */
static void merge(deposit *pile) {
    int64_t kept = 0;
    if (pile->count > 0)
        qsort(pile->shares, (size_t)pile->count, sizeof *pile->shares, compare_shares);
    for (int64_t i = 0; i < pile->count; i++) {
        const share next = pile->shares[i];
        if (kept > 0 && pile->shares[kept - 1].index[0] == next.index[0] &&
            pile->shares[kept - 1].index[1] == next.index[1])
            pile->shares[kept - 1].weight += next.weight;
        else
            pile->shares[kept++] = next;
        pile->shares[kept - 1].order = kept - 1;
    }
    pile->count = pile->merged = kept;
}

/* For the pile's field, or its imaginary part. */
static awc_status make_part(awc_source *source, const deposit *pile, int field) {
    awc_drive *drive = source->drives + field;
    AWC_TRY(awc_drive_allocate(&pile->model->context, drive, pile->count));
    double *weights = source->weights[field] =
        awc_alloc(&pile->model->context, pile->count, sizeof *weights);
    if (!weights)
        return AWC_ERROR_MEMORY;
    for (drive->count = 0; drive->count < pile->count; drive->count++) {
        const share *point = pile->shares + drive->count;
        drive->index[drive->count][0] = point->index[0];
        drive->index[drive->count][1] = point->index[1];
        weights[drive->count] = drive->imaginary ? cimag(point->weight) : creal(point->weight);
    }
    return AWC_OK;
}

static awc_status make_drive(awc_source *source, deposit *pile) {
    merge(pile);
    for (int field = pile->field; field < awc_source_drives(source); field += AWC_IMAGINARY)
        AWC_TRY(make_part(source, pile, field));
    return AWC_OK;
}

awc_status awc_current_fill_period(awc_source *source, int field, int along, double at,
                                   double strength) {
    const awc_model *model = &source->owner->model;
    const awc_axis *axis = model->axis + along, *across = model->axis + 1 - along;
    deposit pile = {.model = model, .field = field};
    awc_status status = AWC_OK;
    for (int64_t i = 0; i < axis->cells && status == AWC_OK; i++) {
        double position[2], from_zero[2] = {0, 0};
        position[along] = (double)i;
        position[1 - along] = (at - across->origin) / across->spacing;
        from_zero[along] = (double)i + axis->origin / axis->spacing;
        status = deposit_point(&pile, position,
                               strength * axis->spacing * awc_bloch_factor(model, from_zero));
    }
    if (status == AWC_OK)
        status = make_drive(source, &pile);
    awc_free(&model->context, pile.shares);
    return status;
}

/* Drives a field with `strength` times `profile` along the line of `nodes`. */
static awc_status drive_field(awc_source *source, const awc_span *cells, int field, double strength,
                              const awc_quadrature *nodes, const double *profile) {
    deposit pile = {.model = &source->owner->model, .field = field};
    awc_status status = AWC_OK;
    for (int64_t i = 0; i < nodes->count && status == AWC_OK; i++) {
        double position[2];
        awc_span_along(cells, nodes->distance[i] / awc_span_length(&source->span), position);
        status = deposit_point(&pile, position, strength * nodes->weight[i] * profile[i]);
    }
    if (status == AWC_OK)
        status = make_drive(source, &pile);
    awc_free(&pile.model->context, pile.shares);
    return status;
}

/* Adds a current to the piles of all fields, at the place a share along a source. */
static awc_status deposit_current(const awc_source *source, const awc_span *cells, double along,
                                  double strength, deposit piles[AWC_FIELDS], awc_taps *taps) {
    const int field = awc_component_field(source->component);
    double point[2], position[2];
    awc_span_along(&source->span, along, point);
    awc_span_along(cells, along, position);
    taps->count = 0;
    AWC_TRY(deposit_point(piles + field, position, strength));
    AWC_TRY(awc_taps_add(source->owner,
                         source->kind == AWC_SOURCE_POINT ? AWC_POINT_SOURCE : AWC_POINT_OF_LINE,
                         field, point, 0, taps));
    for (int f = 0; f < AWC_FIELDS; f++) {
        for (int64_t i = 0; i < taps->count; i++)
            if (taps->taps[i].weights[f] != 0)
                AWC_TRY(deposit_point(piles + f, taps->positions[i],
                                      strength * conj(taps->taps[i].weights[f])));
        /* Or a long line beside an interface would pile up a thousand shares for each point. */
        if (taps->count > 0 && piles[f].count > 2 * piles[f].merged + 65536)
            merge(piles + f);
    }
    return AWC_OK;
}

/* A point's current, or that on the `nodes` of a line. */
static awc_status drive_current(awc_source *source, const awc_span *cells,
                                const awc_quadrature *nodes) {
    const awc_model *model = &source->owner->model;
    const double sign = -awc_component_sign(source->component);
    deposit piles[AWC_FIELDS];
    awc_taps taps = {0};
    for (int field = 0; field < AWC_FIELDS; field++)
        piles[field] = (deposit){.model = model, .field = field};
    awc_status status = nodes ? AWC_OK : deposit_current(source, cells, 0, sign, piles, &taps);
    for (int64_t i = 0; nodes && i < nodes->count && status == AWC_OK; i++)
        status = deposit_current(source, cells, nodes->distance[i] / awc_span_length(&source->span),
                                 sign * nodes->weight[i], piles, &taps);
    for (int field = 0; field < AWC_FIELDS; field++) {
        if (status == AWC_OK &&
            (piles[field].count > 0 || field == awc_component_field(source->component)))
            status = make_drive(source, piles + field);
        awc_free(&model->context, piles[field].shares);
    }
    awc_taps_release(&model->context, &taps);
    return status;
}

/* The electric and magnetic currents that make the mode jump from nothing at the line. */
static awc_status drive_mode(awc_source *source, const awc_span *cells,
                             const awc_quadrature *nodes) {
    const awc_maxwell *maxwell = source->owner;
    awc_mode mode = {0};
    double normal[2];
    const double frequency = source->waveform.frequency + source->detuning;
    awc_mode_solver *solver = NULL;
    AWC_TRY(
        awc_span_mode_solver(&maxwell->model, maxwell->settings.geometry, &source->span, &solver));
    const awc_status status =
        awc_mode_trace(solver, 2 * AWC_PI * frequency, source->mode, nodes->count, nodes->distance,
                       nodes->u, nodes->v, &mode);
    awc_mode_solver_destroy(solver);
    AWC_TRY(status);
    awc_review_tails(&maxwell->model, "mode source", &source->span, source->mode, frequency,
                     mode.tails);
    AWC_TRY(drive_field(source, cells, AWC_U, 1, nodes, nodes->v));
    awc_span_normal(&source->span, normal);
    for (int a = 0; a < 2; a++)
        AWC_TRY(drive_field(source, cells, AWC_PX + a, -normal[a], nodes, nodes->u));
    return AWC_OK;
}

awc_status awc_current_start(awc_source *source) {
    const awc_model *model = &source->owner->model;
    const bool mode = source->kind == AWC_SOURCE_MODE;
    awc_span cells;
    AWC_TRY(awc_locate_span(model, "a source", &source->span, &cells));
    if (!mode)
        AWC_TRY(awc_check_component(model, source->component));
    if (source->kind == AWC_SOURCE_POINT)
        return drive_current(source, &cells, NULL);
    awc_quadrature nodes;
    AWC_TRY(awc_quadrature_create(model, mode ? source->owner->settings.geometry : NULL,
                                  &source->span, &nodes));
    const awc_status status =
        mode ? drive_mode(source, &cells, &nodes) : drive_current(source, &cells, &nodes);
    awc_free(&model->context, nodes.distance);
    return status;
}
