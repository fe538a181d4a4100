/* A PML does nothing to a wave that runs along it, so the grid's end would diffract that wave back
 * into the domain. Instead the wave ends at one more face, just inside the PML and as long as the
 * grid, whose incident wave is all that a strip along it holds: reflections too. That is the same
 * on every line, so only the derivative of u across the side has a commutator, which the PML
 * stretches like any other part of that derivative. */
#include "core/memory.h"
#include "kernels/tile.h"
#include "maxwell/pml.h"
#include "maxwell/sources/plane_wave.h"

#include <string.h>

_Static_assert(2 * AWC_MAX_REACH <= AWC_TILE, "the lines round the face fit one block");

struct awc_open_side {
    const awc_model *model;
    int along, lines;
    int64_t first;               /* of the driven lines */
    int64_t points, blocks;      /* along them */
    double commutator[AWC_TILE]; /* on each, for u = 1 */
    awc_pml_rates rates;
    double *u;
    double *memory; /* the PML's, by blocks, and a copy */
};

awc_status awc_open_side_create(const awc_model *model, const awc_wave_box *box, int side,
                                awc_open_side **made) {
    awc_open_side *open = *made = awc_alloc(&model->context, 1, sizeof *open);
    if (!open)
        return AWC_ERROR_MEMORY;
    const awc_axis *across = model->axis + 1 - box->along;
    const int reach = 2 * model->order - 2, outward = 2 * side - 1;
    const int64_t end = box->ends[side];
    open->model = model;
    open->along = box->along;
    open->first = (int64_t)fmax(0, (double)(end + side - reach));
    open->lines = (int)(fmin((double)awc_axis_points(across, 0), (double)(end + side + reach)) -
                        (double)open->first);
    open->points = awc_axis_points(model->axis + box->along, 0);
    open->blocks = (open->points + AWC_TILE - 1) / AWC_TILE;
    const double *taps = model->stencils.derivative[AWC_GROUP_P] + AWC_MAX_REACH;
    for (int k = 0; k < open->lines; k++) {
        const int64_t line = open->first + k;
        for (int t = -reach; t <= reach; t++)
            open->commutator[k] +=
                ((outward * (line - end) <= 0) - (outward * (line + t - end) <= 0)) * taps[t] /
                across->spacing;
        const awc_stretch stretch = awc_pml_stretch(model, 1 - box->along, (double)line);
        open->rates.sigma.doubles[k] = stretch.sigma;
        open->rates.alpha.doubles[k] = stretch.alpha;
        open->rates.squeeze.doubles[k] = 1 / stretch.kappa;
    }
    open->u = awc_alloc(&model->context, open->blocks * AWC_TILE, sizeof *open->u);
    open->memory = awc_alloc(&model->context, 2 * open->blocks * AWC_BLOCK, sizeof *open->memory);
    return open->u && open->memory ? AWC_OK : AWC_ERROR_MEMORY;
}

void awc_open_side_destroy(awc_open_side *side) {
    if (!side)
        return;
    const awc_context *context = &side->model->context;
    awc_free(context, side->u);
    awc_free(context, side->memory);
    awc_free(context, side);
}

int64_t awc_open_side_list(const awc_open_side *side, int64_t (*index)[2]) {
    const int64_t count = side->lines * side->points;
    for (int64_t i = 0; i < count && index; i++) {
        index[i][side->along] = i % side->points;
        index[i][1 - side->along] = side->first + i / side->points;
    }
    return count;
}

void awc_open_side_drive(awc_open_side *side, const awc_strip *strip, double length,
                         double *values) {
    const struct awc_medium_kernels *kernels = awc_medium_kernels_for(side->model->context.isa);
    awc_strip_read(strip, AWC_GROUP_U, side->u);
    for (int64_t first = 0; first < side->points; first += AWC_TILE) {
        awc_plane derivative;
        for (int k = 0; k < AWC_TILE; k++)
            for (int i = 0; i < AWC_TILE; i++)
                derivative.doubles[k * AWC_TILE + i] = side->commutator[k] * side->u[first + i];
        kernels->stretch(&derivative, (void *)(side->memory + first * AWC_TILE), &side->rates,
                         length);
        const int64_t count = side->points - first < AWC_TILE ? side->points - first : AWC_TILE;
        for (int64_t k = 0; k < side->lines; k++)
            memcpy(values + k * side->points + first, derivative.doubles + k * AWC_TILE,
                   (size_t)count * sizeof *values);
    }
}

void awc_open_side_hold(awc_open_side *side, bool back) {
    double *memory = side->memory, *copy = memory + side->blocks * AWC_BLOCK;
    memcpy(back ? memory : copy, back ? copy : memory,
           (size_t)side->blocks * AWC_BLOCK * sizeof *memory);
}

void awc_open_side_archive(awc_open_side *side, awc_archive *archive) {
    awc_archive_array(archive, side->memory, side->blocks * AWC_BLOCK);
}
