#include "maxwell/subgrids/coupling.h"

#include <string.h>

/* Turns `columns` x `rows` planes, so that rows of 16 run the other way. */
static void transpose(const awc_coupler *coupler, double *out, const double *in, int64_t columns,
                      int64_t rows, bool add) {
    for (int64_t i = 0; i < columns; i++)
        for (int64_t k = 0; k < rows; k++)
            coupler->kernels->transpose(out + (k * columns + i) * AWC_BLOCK,
                                        in + (i * rows + k) * AWC_BLOCK, add);
}

static void multiply(const awc_coupler *coupler, double *out, const awc_sparse_matrix *matrix,
                     const double *in, int64_t columns, bool add) {
    for (int64_t i = 0; i < columns; i++)
        coupler->kernels->multiply(out + i * matrix->rows * AWC_TILE, matrix,
                                   in + i * matrix->columns * AWC_TILE, add);
}

/* Applies a matrix along each axis. The one along x needs turning, so it acts on few rows. */
static void resample(const awc_coupler *coupler, int to, const awc_sparse_matrix *const along[2],
                     double *out, const double *in, bool add) {
    const int64_t *coarse = coupler->windows[AWC_MAIN].count,
                  fine = coupler->windows[AWC_FINE].count[0];
    double *const *room = coupler->room;
    if (to == AWC_FINE) {
        transpose(coupler, room[0], in, coarse[0], coarse[1], false);
        multiply(coupler, room[1], along[0], room[0], coarse[1], false);
        transpose(coupler, room[0], room[1], coarse[1], fine, false);
        multiply(coupler, out, along[1], room[0], fine, add);
    } else {
        multiply(coupler, room[0], along[1], in, fine, false);
        transpose(coupler, room[1], room[0], fine, coarse[1], false);
        multiply(coupler, room[0], along[0], room[1], coarse[1], false);
        transpose(coupler, out, room[0], coarse[1], coarse[0], add);
    }
}

/* The term in the derivative of theta along one axis. */
static void couple(const awc_coupler *coupler, int to, awc_group group, int axis) {
    const bool p = group == AWC_GROUP_P;
    const awc_sparse_matrix *along[2];
    along[axis] = &coupler->matrices[to][axis][AWC_SLOPE][p == (to == AWC_MAIN)];
    along[1 - axis] = &coupler->matrices[to][1 - axis][AWC_RAMP][0];
    resample(coupler, to, along, coupler->rates[to][p ? axis : 0],
             coupler->values[1 - to][p ? 0 : axis], !p && axis);
}

/* The main grid's sweep applies a drive whole, so the rest is taken back. */
static void share_drives(awc_coupler *coupler, int field, int component) {
    double *drives = coupler->values[AWC_MAIN][0], *fine = coupler->spread;
    bool driven = false;
    for (const awc_shared_point *point = coupler->shared;
         point < coupler->shared + coupler->shared_count; point++) {
        if (point->drive->field != field || !point->drive->active)
            continue;
        if (!driven)
            memset(drives, 0,
                   (size_t)awc_window_size(coupler->windows + AWC_MAIN) * sizeof *drives);
        driven = true;
        const double value = point->drive->values[point->item];
        drives[point->offset] += value;
        coupler->rates[AWC_MAIN][component][point->offset] -= (1 - point->cosine) * value;
    }
    if (!driven)
        return;
    const awc_sparse_matrix *const along[2] = {
        &coupler->matrices[AWC_FINE][0][AWC_ONE][field == AWC_PX],
        &coupler->matrices[AWC_FINE][1][AWC_ONE][field == AWC_PZ]};
    resample(coupler, AWC_FINE, along, fine, drives, false);
    double *rate = coupler->rates[AWC_FINE][component];
    for (int64_t i = 0, size = awc_window_size(coupler->windows + AWC_FINE); i < size; i++)
        rate[i] += coupler->sines[i] * fine[i];
}

bool awc_coupler_is_driven(const awc_coupler *coupler) {
    for (int64_t i = 0; i < coupler->shared_count; i++)
        if (coupler->shared[i].drive->active)
            return true;
    return false;
}

void awc_coupler_kick(awc_coupler *coupler, awc_group group, const double lengths[2]) {
    const bool p = group == AWC_GROUP_P;
    for (int g = 0; g < 2; g++)
        for (int c = 0; c <= !p; c++)
            awc_tiles_read_window(coupler->grids[g], coupler->windows + g, p ? AWC_U : AWC_PX + c,
                                  coupler->values[g][c]);
    for (int to = 0; to < 2; to++)
        for (int axis = 0; axis < 2; axis++)
            couple(coupler, to, group, axis);
    for (int c = 0; c <= p && coupler->shared_count > 0; c++)
        share_drives(coupler, p ? AWC_PX + c : AWC_U, c);
    for (int g = 0; g < 2; g++)
        awc_tiles_kick_window(coupler->grids[g], coupler->windows + g, group, coupler->rates[g],
                              lengths[g]);
}
