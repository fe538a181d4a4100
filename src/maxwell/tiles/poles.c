/* Drude and Lorentz poles on a tile. awc_patch explains the two tensors at their edges in TE. */
#include "maxwell/tiles/tiles.h"

#include <string.h>

static double *const *blocks_of(const awc_tile *tile, int pole) {
    return tile->block + AWC_SLOT_POLES + AWC_POLE_SLOTS * pole;
}

/* Adds `scale` times the poles' currents or charges, weighted by their strengths, to `sum`. */
static void add_poles(const awc_tiles *grid, const awc_tile *tile, int part, double scale,
                      double *const sum[2]) {
    for (int pole = 0; pole < grid->bounds->pole_count; pole++) {
        double *const *block = blocks_of(tile, pole);
        for (int c = 0; c <= grid->model->te && block[AWC_POLE_STRENGTH]; c++)
            grid->pointwise->add_product(sum[c], scale, block[AWC_POLE_STRENGTH], block[part + c]);
    }
}

/* Subtracts that sum, times the tensor in `slot`, from `out`. */
static void subtract_poles(const awc_tiles *grid, const awc_tile *tile, int part, int slot,
                           double *const out[2]) {
    _Alignas(64) double room[2][AWC_BLOCK] = {{0}};
    double *const sum[2] = {room[0], room[1]};
    add_poles(grid, tile, part, 1, sum);
    grid->pointwise->add_tensor(out, -1, tile->block + slot, sum);
}

void awc_tile_advance_charges(const awc_tiles *grid, const awc_tile *tile, double h,
                              double *const rate[2]) {
    if (tile->block[AWC_SLOT_COUPLING])
        subtract_poles(grid, tile, AWC_POLE_CURRENT, AWC_SLOT_COUPLING, rate);
    else
        add_poles(grid, tile, AWC_POLE_CURRENT, -1, rate);
    for (int pole = 0; pole < grid->bounds->pole_count; pole++) {
        double *const *block = blocks_of(tile, pole);
        for (int c = 0; c < 2 && block[AWC_POLE_CHARGE + c]; c++)
            grid->pointwise->add(block[AWC_POLE_CHARGE + c], h, block[AWC_POLE_CURRENT + c]);
    }
}

void awc_tile_advance_currents(const awc_tiles *grid, const awc_tile *tile, double h) {
    _Alignas(64) double room[2][AWC_BLOCK];
    double *const local[2] = {room[0], room[1]};
    double *const *e = tile->block + (grid->model->te ? AWC_PX : AWC_U);
    if (tile->block[AWC_SLOT_COUPLING]) {
        memset(room, 0, sizeof room);
        grid->pointwise->add_tensor(local, 1, tile->block + AWC_SLOT_COUPLING, e);
        subtract_poles(grid, tile, AWC_POLE_CHARGE, AWC_SLOT_SCREENING, local);
        e = local;
    }
    const double *const sigma[2] = {tile->sigma[0], tile->sigma[1]};
    for (int pole = 0; pole < grid->bounds->pole_count; pole++) {
        double *const *block = blocks_of(tile, pole);
        const awc_pole *resonance = grid->bounds->poles + pole;
        for (int c = 0; c < 2 && block[AWC_POLE_CURRENT + c]; c++) {
            const double *charge = block[AWC_POLE_CHARGE + c];
            grid->pointwise->polarize(block[AWC_POLE_CURRENT + c], h, e[c],
                                      charge ? charge : awc_zero_block, resonance->omega,
                                      resonance->gamma, sigma, awc_pole_pml_loss(grid->model));
        }
    }
}
