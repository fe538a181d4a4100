/* A coupler's windows, matrices and room. */
#include "core/memory.h"
#include "core/status.h"
#include "maxwell/subgrids/coupling.h"
#include "wavelet/filters.h"

#include <math.h>

typedef struct frame {
    awc_coupler *coupler;
    const awc_extent *extent;
    const int64_t *first;
} frame;

static awc_status take(awc_coupler *coupler, double **values, int64_t count) {
    *values = awc_alloc(coupler->context, count, sizeof **values);
    coupler->bytes += count * (int64_t)sizeof **values;
    return *values ? AWC_OK : AWC_ERROR_MEMORY;
}

static awc_status allocate_matrix(const awc_coupler *coupler, awc_sparse_matrix *matrix,
                                  int64_t rows, int64_t columns, int64_t entries) {
    *matrix = (awc_sparse_matrix){rows, columns,
                                  awc_alloc(coupler->context, rows + 2, sizeof *matrix->start),
                                  awc_alloc(coupler->context, entries, sizeof *matrix->entries)};
    return matrix->start && matrix->entries ? AWC_OK : AWC_ERROR_MEMORY;
}

/* The main grid's window holds all that interpolation reads from inside the ramps. */
static void place_windows(const frame *f) {
    awc_coupler *coupler = f->coupler;
    const awc_forest *outer = &coupler->grids[AWC_MAIN]->forest;
    for (int a = 0; a < 2; a++) {
        const double last = (double)awc_forest_points(outer, a, 0) - 1;
        const int64_t low = (int64_t)fmax(0, awc_extent_end(f->extent, a, 0) - outer->order + 1),
                      high = (int64_t)fmin(last, awc_extent_end(f->extent, a, 1) + outer->order);
        coupler->windows[AWC_MAIN].first[a] = low / AWC_TILE;
        coupler->windows[AWC_MAIN].count[a] = high / AWC_TILE - low / AWC_TILE + 1;
        coupler->windows[AWC_FINE].count[a] =
            awc_forest_tiles(&coupler->grids[AWC_FINE]->forest, a, 0);
    }
}

static double position_of(const frame *f, int a, int64_t point) {
    return (double)(f->first[a] + point) / f->extent->factor;
}

static double factor_at(const frame *f, int a, awc_factor factor, double position) {
    const double ramp = awc_extent_ramp(f->extent, a, position);
    if (factor != AWC_SLOPE)
        return factor == AWC_RAMP ? ramp : ramp > 0;
    return -AWC_PI / 2 * awc_extent_slope(f->extent, a, position) /
           f->coupler->grids[AWC_MAIN]->model->axis[a].spacing;
}

static awc_status build_interpolation(const frame *f, int a, awc_factor factor, int field,
                                      awc_sparse_matrix *matrix) {
    const awc_coupler *coupler = f->coupler;
    const awc_forest *outer = &coupler->grids[AWC_MAIN]->forest;
    const awc_window *window = coupler->windows + AWC_MAIN;
    const int64_t rows = coupler->windows[AWC_FINE].count[a] * AWC_TILE,
                  points = awc_forest_points(&coupler->grids[AWC_FINE]->forest, a, 0);
    AWC_TRY(allocate_matrix(coupler, matrix, rows, window->count[a] * AWC_TILE,
                            rows * 2 * outer->order));
    for (int64_t r = 0, used = 0; r < rows; matrix->start[++r] = used) {
        const double position = position_of(f, a, r),
                     scale = r < points ? factor_at(f, a, factor, position) : 0;
        double weights[2 * AWC_MAX_ORDER];
        int64_t first = 0;
        const int count =
            scale == 0 ? 0 : awc_interpolation_weights(outer->order, position, &first, weights);
        for (int t = 0; t < count; t++) {
            int64_t index = first + t;
            const int sign = awc_forest_fold(outer, field, a, 0, &index);
            if (sign != 0)
                matrix->entries[used++] = (awc_matrix_entry){index - window->first[a] * AWC_TILE,
                                                             sign * scale * weights[t]};
        }
    }
    return AWC_OK;
}

/* A point on a wall has half a cell. */
static double cell_of(const awc_tiles *grid, int a, int64_t point) {
    const awc_forest_axis *axis = grid->forest.axis + a;
    const bool on_wall =
        point == axis->cells || (point == 0 && axis->beyond[0] == AWC_BEYOND_MIRROR);
    return grid->model->axis[a].spacing * (on_wall ? 0.5 : 1);
}

/* The transpose in the inner products of the two grids, times `sign`. */
static awc_status build_restriction(const awc_coupler *coupler, int a, double sign,
                                    const awc_sparse_matrix *from, awc_sparse_matrix *matrix) {
    AWC_TRY(allocate_matrix(coupler, matrix, from->columns, from->rows, from->start[from->rows]));
    /* Counted one place on, so that filling a row leaves the next one's start behind. */
    int64_t *next = matrix->start + 1;
    for (int64_t e = 0; e < from->start[from->rows]; e++)
        next[from->entries[e].column + 1]++;
    for (int64_t r = 0; r < matrix->rows; r++)
        next[r + 1] += next[r];
    const int64_t corner = coupler->windows[AWC_MAIN].first[a] * AWC_TILE;
    for (int64_t r = 0; r < from->rows; r++)
        for (int64_t e = from->start[r]; e < from->start[r + 1]; e++) {
            const awc_matrix_entry entry = from->entries[e];
            const double share = cell_of(coupler->grids[AWC_FINE], a, r) /
                                 cell_of(coupler->grids[AWC_MAIN], a, corner + entry.column);
            matrix->entries[next[entry.column]++] =
                (awc_matrix_entry){r, sign * share * entry.weight};
        }
    return AWC_OK;
}

static awc_status build_matrices(const frame *f, int a) {
    awc_coupler *coupler = f->coupler;
    for (int factor = 0; factor < AWC_FACTORS; factor++)
        for (int p = 0; p <= (factor != AWC_RAMP); p++) {
            awc_sparse_matrix *to_fine = &coupler->matrices[AWC_FINE][a][factor][p];
            AWC_TRY(build_interpolation(f, a, (awc_factor)factor, p ? AWC_PX + a : AWC_U, to_fine));
            if (factor != AWC_ONE)
                AWC_TRY(build_restriction(coupler, a, factor == AWC_SLOPE ? -1 : 1, to_fine,
                                          &coupler->matrices[AWC_MAIN][a][factor][p]));
        }
    return AWC_OK;
}

/* Counts the drives' points that interpolation carries to the subgrid, and lists them if it can. */
static int64_t list_shared(const frame *f, awc_shared_point *shared) {
    const awc_model *model = f->coupler->grids[AWC_MAIN]->model;
    const awc_window *window = f->coupler->windows + AWC_MAIN;
    int64_t count = 0;
    for (const awc_drive *drive = model->drives; drive < model->drives + model->drive_count;
         drive++)
        for (int64_t item = 0; item < drive->count; item++) {
            const int64_t *index = drive->index[item];
            const double position[2] = {(double)index[0], (double)index[1]};
            bool reached = true;
            for (int a = 0; a < 2; a++)
                reached &= position[a] > awc_extent_end(f->extent, a, 0) - model->order + 1 &&
                           position[a] < awc_extent_end(f->extent, a, 1) + model->order - 1;
            if (reached && shared)
                shared[count] = (awc_shared_point){
                    drive, item,
                    awc_window_offset(window, index[0] - window->first[0] * AWC_TILE,
                                      index[1] - window->first[1] * AWC_TILE),
                    cos(awc_extent_angle(f->extent, position))};
            count += reached;
        }
    return count;
}

static awc_status share_sources(const frame *f) {
    awc_coupler *coupler = f->coupler;
    const awc_window *fine = coupler->windows + AWC_FINE;
    const int64_t count = list_shared(f, NULL);
    if (count == 0)
        return AWC_OK;
    coupler->shared = awc_alloc(coupler->context, count, sizeof *coupler->shared);
    if (!coupler->shared)
        return AWC_ERROR_MEMORY;
    coupler->shared_count = list_shared(f, coupler->shared);
    AWC_TRY(take(coupler, &coupler->spread, awc_window_size(fine)));
    AWC_TRY(take(coupler, &coupler->sines, awc_window_size(fine)));
    for (int64_t i = 0; i < fine->count[0] * AWC_TILE; i++)
        for (int64_t k = 0; k < fine->count[1] * AWC_TILE; k++) {
            const double position[2] = {position_of(f, 0, i), position_of(f, 1, k)};
            coupler->sines[awc_window_offset(fine, i, k)] =
                sin(awc_extent_angle(f->extent, position));
        }
    return AWC_OK;
}

awc_status awc_coupler_set_up(awc_coupler *coupler, const awc_extent *extent,
                              const int64_t first[2], awc_tiles *main_grid, awc_tiles *fine_grid) {
    *coupler = (awc_coupler){.context = main_grid->context,
                             .kernels = awc_resample_kernels_for(main_grid->context->isa),
                             .grids = {main_grid, fine_grid}};
    const frame f = {coupler, extent, first};
    const awc_window *windows = coupler->windows;
    place_windows(&f);
    const int64_t widest = windows[AWC_FINE].count[0] > windows[AWC_MAIN].count[0]
                               ? windows[AWC_FINE].count[0]
                               : windows[AWC_MAIN].count[0];
    for (int n = 0; n < 2; n++) {
        AWC_TRY(build_matrices(&f, n));
        AWC_TRY(take(coupler, coupler->room + n, widest * windows[AWC_MAIN].count[1] * AWC_BLOCK));
        for (int g = 0; g < 2; g++) {
            AWC_TRY(take(coupler, coupler->values[g] + n, awc_window_size(windows + g)));
            AWC_TRY(take(coupler, coupler->rates[g] + n, awc_window_size(windows + g)));
        }
    }
    AWC_TRY(share_sources(&f));
    return awc_tiles_pin_window(main_grid, windows + AWC_MAIN);
}

void awc_coupler_release(awc_coupler *coupler) {
    const awc_context *context = coupler->context;
    if (!context)
        return;
    for (int n = 0; n < 4; n++) {
        awc_free(context, coupler->values[n / 2][n % 2]);
        awc_free(context, coupler->rates[n / 2][n % 2]);
        for (int m = 0; m < 2 * AWC_FACTORS; m++) {
            awc_free(context, coupler->matrices[n / 2][n % 2][m / 2][m % 2].start);
            awc_free(context, coupler->matrices[n / 2][n % 2][m / 2][m % 2].entries);
        }
    }
    void *const owned[] = {coupler->shared, coupler->sines, coupler->spread, coupler->room[0],
                           coupler->room[1]};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        awc_free(context, owned[i]);
}
