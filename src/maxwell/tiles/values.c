#include "maxwell/tiles/values.h"
#include "kernels/poles.h"
#include "maxwell/tiles/slots.h"
#include "maxwell/tiles/wall.h"

#include <math.h>

/* Fields within this factor of 1 leave a float room enough, also for their energy. */
static const double ORDINARY = 0x1p24;

static void store_taps(const awc_tiles *grid, awc_plane_row *row, const double taps[AWC_MAX_TAPS]) {
    for (int t = 0; t < AWC_MAX_TAPS; t++)
        awc_set_value(grid, row, t, taps[t]);
}

void awc_tiles_choose_kernels(awc_tiles *grid) {
    const awc_model *model = grid->model;
    grid->kernels = awc_stencil_kernels_in(model->context.isa, model->single);
    grid->pointwise = awc_medium_kernels_in(model->context.isa, model->single);
    grid->poles = awc_pole_kernels_in(model->context.isa, model->single);
    grid->length_unit = ldexp(1, ilogb(model->axis[0].spacing));
    grid->field_unit = 1;
    for (int group = 0; group < 2; group++)
        store_taps(grid, grid->taps.derivative + group, model->stencils.derivative[group]);
    store_taps(grid, &grid->taps.dissipation, model->stencils.dissipation);
    store_taps(grid, &grid->taps.detail, model->stencils.detail);
    awc_tiles_set_up_walls(grid);
}

void awc_tiles_choose_field_unit(awc_tiles *grid, double size) {
    if (grid->model->single && isnormal(size) && (size >= ORDINARY || size < 1 / ORDINARY))
        grid->field_unit = ldexp(1, ilogb(size));
}

double awc_slot_unit(const awc_tiles *grid, int slot) {
    const double field = grid->field_unit, length = grid->length_unit;
    if (slot < AWC_SLOT_POLES)
        return slot < AWC_FIELDS ? field : field / length;
    const int part = (slot - AWC_SLOT_POLES) % AWC_POLE_SLOTS;
    const bool debye = grid->bounds->poles[(slot - AWC_SLOT_POLES) / AWC_POLE_SLOTS].debye;
    if (part == AWC_POLE_STRENGTH)
        return 1 / (debye ? length : length * length);
    return debye ? field : part < AWC_POLE_CHARGE ? field * length : field * length * length;
}
