#include "forest/interpolate.h"
#include "forest/halo.h"
#include "wavelet/filters.h"

int awc_forest_shift_at(const awc_forest *forest, const double *position) {
    int64_t point[3] = {0, 0, 0};
    for (int a = 0; a < forest->dimension; a++) {
        const int64_t last = awc_forest_points(forest, a, 0) - 1;
        point[a] = position[a] < (double)last ? (int64_t)position[a] : last;
    }
    for (int shift = forest->finest; shift <= forest->depth; shift++) {
        awc_place place = {.shift = shift};
        for (int a = 0; a < 3; a++)
            place.index[a] = (point[a] >> shift) / AWC_TILE;
        const awc_node *node = awc_forest_find(forest, place);
        if (node)
            return node->ghost ? -1 : shift;
    }
    return -1;
}

/* The points that an interpolation takes, and their weights along each axis. */
typedef struct footprint {
    int64_t first[3];
    int count[3];
    double weights[3][2 * AWC_MAX_ORDER];
} footprint;

static double sum_plane(const awc_forest *forest, const footprint *taken, const char *plane) {
    double values[2 * AWC_MAX_ORDER * AWC_TILE], sum = 0;
    forest->kernels->widen(values, plane, taken->count);
    for (int j = 0; j < taken->count[1]; j++) {
        double row = 0;
        for (int i = 0; i < taken->count[0]; i++)
            row += taken->weights[0][i] * values[j * AWC_TILE + i];
        sum += taken->weights[1][j] * row;
    }
    return sum;
}

/* The footprint's first point, if all of it lies in one tile and so needs no gathering. */
static const char *find_in_place(const awc_forest *forest, int slot, int shift,
                                 const footprint *taken) {
    awc_place place = {.shift = shift};
    for (int a = 0; a < 2; a++) {
        const int64_t first = taken->first[a];
        if (first < 0 || first % AWC_TILE + taken->count[a] > AWC_TILE ||
            first + taken->count[a] > awc_forest_points(forest, a, shift))
            return NULL;
        place.index[a] = first / AWC_TILE;
    }
    const awc_node *node = awc_forest_find(forest, place);
    const int point = (int)(taken->first[1] % AWC_TILE * AWC_TILE + taken->first[0] % AWC_TILE);
    return node ? (const char *)awc_node_values(forest, node, slot) +
                      awc_forest_offset(forest, point)
                : NULL;
}

__attribute__((noinline)) static double sum_stack(const awc_forest *forest, int slot, int shift,
                                                  const footprint *taken) {
    double room[2 * AWC_MAX_ORDER * AWC_BLOCK], sum = 0;
    awc_forest_read(forest, slot, shift, taken->first, taken->count, room);
    for (int k = 0; k < taken->count[2]; k++)
        sum += taken->weights[2][k] *
               sum_plane(forest, taken, (char *)room + awc_forest_offset(forest, k * AWC_BLOCK));
    return sum;
}

double awc_forest_interpolate_part(const awc_forest *forest, int64_t part, int slot, int shift,
                                   const double *position) {
    footprint taken;
    memset(taken.first, 0, sizeof taken.first);
    memset(taken.count, 0, sizeof taken.count);
    for (int a = 0; a < forest->dimension; a++)
        taken.count[a] = awc_interpolation_weights(
            forest->order, position[a] / (double)(1 << shift), taken.first + a, taken.weights[a]);
    if (forest->dimension == 3)
        return sum_stack(forest, slot, shift, &taken);
    const char *in_place =
        part == AWC_REAL_PART ? find_in_place(forest, slot, shift, &taken) : NULL;
    if (in_place)
        return sum_plane(forest, &taken, in_place);
    double room[2 * AWC_MAX_ORDER * AWC_TILE];
    awc_forest_read_part(forest, part, slot, shift, taken.first, taken.count, room);
    return sum_plane(forest, &taken, (const char *)room);
}

double awc_forest_interpolate(const awc_forest *forest, int slot, int shift,
                              const double *position) {
    return awc_forest_interpolate_part(forest, AWC_REAL_PART, slot, shift, position);
}
