/* With a along the layers and b across them, the model's equations at one frequency are
 *
 *     -i omega m_u u = S_u p_a + D_u p_b,   -i omega m_a p_a = S_p u,   -i omega m_b p_b = D_p u,
 *
 * where D are the stencils, S their symbols along a, and each m is 1 or a permittivity. Without p
 * that is a banded system. Past its ends the wave goes on as the exponentials of those media. */
#include "maxwell/sources/stack.h"
#include "core/memory.h"
#include "geometry/dispersion.h"
#include "maxwell/metal/metal.h"

#include <string.h>

enum {
    REACH = AWC_MAX_REACH,
    BAND = 2 * REACH,
    WIDTH = 3 * BAND + 1, /* of a row, with room for what pivoting adds */
    MARGIN = 3 * REACH    /* of plain points, in which the stencil's evanescent waves die */
};
/* The radians per cell up to which the grid carries one wave, and carries it well. */
static const double SHORTEST = 2;

typedef struct awc_stack_point {
    bool is_host; /* then `own` is not filled */
    awc_patch_point own;
} point;

static void read_point(const awc_model *model, int b, const int64_t index[2], awc_patch *patch,
                       awc_patch_point *found) {
    static const int one[2] = {1, 1};
    awc_scene_smooth(model->scene, index, 1, one, patch);
    const bool tensor = model->te && !patch->uniform;
    found->inverse[0] = patch->inverse[tensor ? 2 - 2 * b : 0][0];
    found->inverse[1] = patch->inverse[tensor ? 2 * b : 0][0];
    awc_patch_read_point(patch, model->te, 0, found);
}

static awc_status read_points(awc_stack *stack, awc_patch *patch) {
    const awc_model *model = stack->model;
    const awc_wave_box *box = stack->box;
    const int b = box->along;
    for (int64_t i = 0; i < stack->count; i++) {
        const int64_t inside = i < MARGIN                   ? MARGIN
                               : i >= stack->count - MARGIN ? stack->count - MARGIN - 1
                                                            : i;
        int64_t index[2] = {box->layers, box->layers};
        index[b] = stack->first + inside;
        AWC_REQUIRE(!model->metal || awc_metal_read(model->metal, index)->weight[AWC_U] == 1,
                    "the layers of an oblique plane wave have a perfect conductor near %c = %g; "
                    "give it a Drude term instead",
                    "xz"[b], model -> axis[b].origin + (double)index[b] * model->axis[b].spacing);
        if (i != inside && (i < inside) == (box->direction[b] > 0))
            stack->points[i].is_host = true;
        else
            read_point(model, b, index, patch, &stack->points[i].own);
    }
    return AWC_OK;
}

awc_status awc_stack_create(const awc_source *source, const awc_wave_box *box, awc_stack *stack) {
    const awc_model *model = &source->owner->model;
    const int b = box->along, far = box->direction[b] > 0;
    const awc_axis *axis = model->axis + b;
    *stack = (awc_stack){.model = model,
                         .box = box,
                         .corner = (source->span.at[!far][b] - axis->origin) / axis->spacing};
    /* The centred filter's second wave would have no way out at the ends. */
    if (!model->dual)
        return AWC_FAIL(
            AWC_ERROR_UNSUPPORTED,
            "the filter is the centred one; an oblique plane wave on layers needs the dual filter");
    AWC_REQUIRE(axis->end[far] == AWC_END_PML,
                "an oblique plane wave passes its layers towards %c = %g; that side needs a PML",
                "xz"[b], axis -> edge[far]);
    double ends[2] = {fmax(0, box->range[b][0] - REACH), box->range[b][1] + REACH};
    ends[1] = fmin(ends[1], (double)axis->cells - 1);
    ends[far] = far ? (double)axis->cells - 1 : 0;
    stack->first = (int64_t)ends[0] - MARGIN;
    stack->count = (int64_t)ends[1] + MARGIN + 1 - stack->first;
    stack->points = awc_alloc(&model->context, stack->count, sizeof *stack->points);
    stack->work =
        awc_alloc(&model->context, stack->count * (WIDTH + AWC_FIELDS + 1), sizeof *stack->work);
    awc_patch *patch = awc_alloc(&model->context, 1, sizeof *patch);
    const awc_status status =
        stack->points && stack->work && patch ? read_points(stack, patch) : AWC_ERROR_MEMORY;
    for (int field = 0; field < AWC_FIELDS && status == AWC_OK; field++)
        stack->fields[field] = stack->work + (WIDTH + 1 + field) * stack->count;
    awc_free(&model->context, patch);
    return status;
}

void awc_stack_destroy(awc_stack *stack) {
    awc_free(&stack->model->context, stack->points);
    awc_free(&stack->model->context, stack->work);
}

/* For the electric field along the layers or across them. */
static double complex permittivity(const awc_stack *stack, int64_t i, bool across, double omega) {
    const awc_wave_box *box = stack->box;
    if (stack->points[i].is_host)
        return box->host.count > 0 ? awc_host_permittivity(&box->host, omega) : 1 / box->inverse;
    return awc_point_permittivity(awc_scene_get_bounds(stack->model->scene), &stack->points[i].own,
                                  across, omega);
}

static double tap(const awc_model *model, awc_group group, int axis, int t) {
    return model->stencils.derivative[group][REACH + t] / model->axis[axis].spacing;
}

/* What a derivative makes of exp(i k x). */
static double complex symbol(const awc_model *model, awc_group group, int axis, double complex k) {
    double complex sum = 0;
    for (int t = -REACH; t <= REACH; t++)
        sum += tap(model, group, axis, t) * cexp(I * k * (t * model->axis[axis].spacing));
    return sum;
}

/* The radians per cell of the grid's wave for which D_u D_p is -square. It decays as it goes. */
static double complex phase_per_cell(const awc_model *model, int axis, double complex square) {
    const double spacing = model->axis[axis].spacing;
    const double complex exact = csqrt(creal(square) + fabs(cimag(square)) * I);
    double complex k = exact;
    for (int n = 0; n < 20 && cabs(exact) * spacing > 1e-3 && cabs(exact) * spacing < SHORTEST; n++)
        k *= csqrt(-square /
                   (symbol(model, AWC_GROUP_U, axis, k) * symbol(model, AWC_GROUP_P, axis, k)));
    return k * spacing;
}

/* Row i of the system holds column j at j - i + BAND. */
static double complex *entry(const awc_stack *stack, int64_t row, int64_t column) {
    return stack->work + row * WIDTH + (column - row + BAND);
}

static int64_t clamp(const awc_stack *stack, int64_t i) {
    return i < 0 ? 0 : i < stack->count ? i : stack->count - 1;
}

/* Gaussian elimination with row pivoting. `u` is the right side, and then the solution. */
static void eliminate(const awc_stack *stack, double complex *u) {
    for (int64_t i = 0; i < stack->count; i++) {
        const int64_t last_row = clamp(stack, i + BAND), last = clamp(stack, i + BAND + BAND);
        int64_t pivot = i;
        for (int64_t row = i + 1; row <= last_row; row++)
            pivot = cabs(*entry(stack, row, i)) > cabs(*entry(stack, pivot, i)) ? row : pivot;
        for (int64_t j = i; j <= last + 1; j++) {
            double complex *own = j <= last ? entry(stack, i, j) : u + i,
                           *other = j <= last ? entry(stack, pivot, j) : u + pivot, kept = *own;
            *own = *other;
            *other = kept;
        }
        for (int64_t row = i + 1; row <= last_row; row++) {
            const double complex factor = *entry(stack, row, i) / *entry(stack, i, i);
            for (int64_t j = i + 1; j <= last; j++)
                *entry(stack, row, j) -= factor * *entry(stack, i, j);
            u[row] -= factor * u[i];
        }
    }
    for (int64_t i = stack->count - 1; i >= 0; i--) {
        for (int64_t j = i + 1; j <= clamp(stack, i + BAND + BAND); j++)
            u[i] -= *entry(stack, i, j) * u[j];
        u[i] /= *entry(stack, i, i);
    }
}

/* Adds `weight` times u at point j to a row. Past an end, u is the entering wave, if there is one,
 * and what leaves. */
static void couple(const awc_stack *stack, const double complex phases[2], int64_t row, int64_t j,
                   double complex weight) {
    const int64_t end = clamp(stack, j);
    const int side = j > end, sense = stack->box->direction[stack->box->along] > 0 ? 1 : -1;
    const double past = fabs((double)(j - end));
    const double complex onward = j == end ? 1 : cexp(I * phases[side] * past);
    *entry(stack, row, end) += weight * onward;
    if (j != end && side == (sense < 0))
        stack->fields[AWC_U][row] -=
            weight * (1 / onward - onward) *
            cexp(I * phases[side] * (sense * ((double)(stack->first + end) - stack->corner)));
}

void awc_stack_solve(const awc_stack *stack, double omega) {
    const awc_model *model = stack->model;
    const int b = stack->box->along, a = 1 - b;
    const int64_t count = stack->count;
    const double k = omega * awc_wave_box_index(model, stack->box, omega),
                 along = k * stack->box->direction[a];
    memset(stack->work, 0, (size_t)(count * (WIDTH + AWC_FIELDS + 1)) * sizeof *stack->work);
    if (k == 0 || k * fmax(model->axis[0].spacing, model->axis[1].spacing) >= SHORTEST)
        return;
    const double complex s_p = symbol(model, AWC_GROUP_P, a, along),
                         s_s = s_p * symbol(model, AWC_GROUP_U, a, along);
    /* Until they are found, the places of p hold 1 / m. */
    double complex *u = stack->fields[AWC_U], *p_a = stack->fields[AWC_PX + a],
                   *p_b = stack->fields[AWC_PX + b], *diagonal = stack->work + WIDTH * count,
                   phases[2];
    for (int64_t i = 0; i < count; i++) {
        const double complex tangential = permittivity(stack, i, false, omega);
        p_a[i] = model->te ? 1 / permittivity(stack, i, true, omega) : 1;
        p_b[i] = model->te ? 1 / tangential : 1;
        diagonal[i] = omega * omega * (model->te ? 1 : tangential) + s_s * p_a[i];
    }
    for (int side = 0; side < 2; side++)
        phases[side] =
            phase_per_cell(model, b, diagonal[side * (count - 1)] / p_b[side * (count - 1)]);
    for (int64_t i = 0; i < count; i++) {
        *entry(stack, i, i) = diagonal[i];
        for (int s = -REACH; s <= REACH; s++)
            for (int t = -REACH; t <= REACH; t++)
                couple(stack, phases, i, i + s + t,
                       tap(model, AWC_GROUP_U, b, s) * tap(model, AWC_GROUP_P, b, t) *
                           p_b[clamp(stack, i + s)]);
    }
    eliminate(stack, u);
    for (int64_t i = REACH; i < count - REACH; i++) {
        double complex slope = 0;
        for (int t = -REACH; t <= REACH; t++)
            slope += tap(model, AWC_GROUP_P, b, t) * u[i + t];
        p_a[i] *= I / omega * s_p * u[i];
        p_b[i] *= I / omega * slope;
    }
}
