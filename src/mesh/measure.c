#include "mesh/measure.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/interpolate.h"
#include "forest/ranks/partition.h"
#include "forest/team.h"
#include "mesh/checks.h"
#include "mesh/gather.h"
#include "mesh/team.h"

#include <math.h>

enum { MARGIN = (AWC_WIDE_ROW - AWC_TILE) / 2 };

static void find_largest(const awc_mesh *mesh, awc_node *node, const void *range,
                         const awc_workspace *room) {
    (void)room;
    const int first = ((const int *)range)[0], count = ((const int *)range)[1];
    double most[4][AWC_TILE] = {{0}};
    for (int field = first; field < first + count; field++)
        for (int k = 0; k < awc_mesh_planes(mesh); k++)
            mesh->kernels->raise(most, awc_mesh_block(node, field) + k * AWC_BLOCK, 1);
    double largest = 0;
    for (int n = 0; n < 4 * AWC_TILE; n++)
        largest = awc_larger(largest, most[n / AWC_TILE][n % AWC_TILE]);
    node->partial = largest;
}

static double largest_of(awc_mesh *mesh, int first, int count) {
    awc_mesh_each(mesh, mesh->forest.active, find_largest, (int[]){first, count});
    return awc_forest_largest(&mesh->forest, mesh->forest.active);
}

awc_status awc_mesh_require_finite(awc_mesh *mesh) {
    if (isfinite(largest_of(mesh, 0, mesh->fields)))
        return AWC_OK;
    int field = 0;
    while (field + 1 < mesh->fields && isfinite(largest_of(mesh, field, 1)))
        field++;
    return AWC_FAIL(AWC_ERROR_NUMERIC,
                    "field %d is no longer finite; the time step may be too long for the finest "
                    "level",
                    field);
}

/* The weights of the points from -4 on that integrate over the cells from `first` up to `end`. Each
 * cell takes the polynomial through the 2N points round it, so any box has the full order, whether
 * it ends at a level jump or at a side. */
static void weigh_cells(int order, int first, int end, double spacing, double *weights) {
    static const double halves[3][4] = {
        {13.0 / 24, -1.0 / 24},
        {802.0 / 1440, -93.0 / 1440, 11.0 / 1440},
        {68323.0 / 120960, -9531.0 / 120960, 1879.0 / 120960, -191.0 / 120960}};
    const double *half = order == 2 ? halves[0] : order == 3 ? halves[1] : halves[2];
    for (int cell = first; cell < end; cell++)
        for (int t = 0; t < order; t++) {
            weights[MARGIN + cell - t] += spacing * half[t];
            weights[MARGIN + cell + 1 + t] += spacing * half[t];
        }
}

static bool changes_sign(const double *padded, const int64_t strides[3], const int from[3],
                         const int to[3], const int inset[3]) {
    bool below = false, above = false;
    for (int k = from[2] + inset[2]; k < to[2] - inset[2]; k++)
        for (int j = from[1] + inset[1]; j < to[1] - inset[1]; j++)
            for (int i = from[0] + inset[0]; i < to[0] - inset[0]; i++) {
                below |= padded[i + j * strides[1] + k * strides[2]] < 0;
                above |= padded[i + j * strides[1] + k * strides[2]] > 0;
            }
    return below && above;
}

/* Over the cells inside the domain of one orthant, or of the whole tile if `side` is its width. */
static double integrate_box(const awc_mesh *mesh, const awc_node *node, const double *padded,
                            int orthant, int side, int power) {
    const int shift = node->place.shift;
    double weights[3][AWC_WIDE_ROW] = {{0}, {0}, {[MARGIN] = 1}}, sum = 0;
    int from[3] = {0, 0, 0}, to[3] = {1, 1, 1};
    for (int a = 0; a < awc_mesh_axes(mesh); a++) {
        const int64_t cells = (mesh->cells[a] >> shift) - node->place.index[a] * AWC_TILE;
        const int first = (orthant >> a & 1) * AWC_HALF,
                  end = first + side < cells ? first + side : (int)cells;
        if (end <= first)
            return 0;
        weights[a][MARGIN] = 0;
        weigh_cells(mesh->order, first, end, awc_mesh_spacing(mesh, a, shift), weights[a]);
        from[a] = first + 1 - mesh->order;
        to[a] = end + mesh->order;
    }
    const int64_t *strides = mesh->padding.strides;
    /* A magnitude has a kink at an odd mirror, which a box of one sign need not see. */
    const int inset[3] = {mesh->order - 1, mesh->order - 1,
                          (mesh->order - 1) * (mesh->dimension - 2)};
    const int taken = power == 1 && !changes_sign(padded, strides, from, to, inset) ? 0 : power;
    for (int k = from[2]; k < to[2]; k++) {
        double columns[AWC_WIDE_ROW] = {0};
        mesh->kernels->add_rows(columns, padded + k * strides[2] + from[1] * strides[1] - MARGIN,
                                strides[1], weights[1] + MARGIN + from[1], to[1] - from[1], taken);
        for (int i = MARGIN + from[0]; i < MARGIN + to[0]; i++)
            sum += weights[2][MARGIN + k] * weights[0][i] * columns[i];
    }
    return taken == power ? sum : fabs(sum);
}

typedef struct integrand {
    int field, power; /* 0 keeps the sign */
} integrand;

static void integrate_tile(const awc_mesh *mesh, awc_node *node, const void *job,
                           const awc_workspace *room) {
    const integrand *of = job;
    awc_mesh_gather(mesh, node, of->field, (awc_reach){mesh->order, awc_all_axes(mesh), true},
                    room->padded[0], room->block[0]);
    node->partial =
        node->children ? 0 : integrate_box(mesh, node, room->padded[0], 0, AWC_TILE, of->power);
    for (int orthant = 0; orthant < 1 << mesh->dimension && node->children; orthant++)
        if (!(node->children >> orthant & 1))
            node->partial +=
                integrate_box(mesh, node, room->padded[0], orthant, AWC_HALF, of->power);
}

static double integral_of(awc_mesh *mesh, integrand of) {
    awc_mesh_each(mesh, mesh->forest.active, integrate_tile, &of);
    return awc_forest_sum(&mesh->forest, mesh->forest.active);
}

awc_status awc_mesh_integrate(awc_mesh *mesh, int field, double *integral) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "field", field, 1));
    AWC_REQUIRE_POINTER(integral);
    *integral = integral_of(mesh, (integrand){field, 0});
    return AWC_OK;
}

awc_status awc_mesh_norm(awc_mesh *mesh, int field, awc_mesh_norm_kind kind, double *norm) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "field", field, 1));
    AWC_REQUIRE_RANGE(kind, AWC_MESH_NORM_MAX, AWC_MESH_NORM_2);
    AWC_REQUIRE_POINTER(norm);
    if (kind == AWC_MESH_NORM_MAX) {
        *norm = largest_of(mesh, field, 1);
        return AWC_OK;
    }
    const double integral = integral_of(mesh, (integrand){field, kind == AWC_MESH_NORM_1 ? 1 : 2});
    /* Some weights near a box's ends are negative, which shows if the values are rough. */
    *norm = kind == AWC_MESH_NORM_1 ? fabs(integral) : sqrt(fabs(integral));
    return AWC_OK;
}

/* A coordinate in finest cells, or NaN if it lies outside by more than rounding. */
static double locate(const awc_mesh *mesh, int axis, double coordinate) {
    const double cells = (double)mesh->cells[axis],
                 cell = (coordinate - mesh->low[axis]) / awc_mesh_spacing(mesh, axis, 0);
    if (mesh->side[axis][0] == AWC_MESH_PERIODIC) {
        const double rest = fmod(cell, cells);
        return rest < 0 ? rest + cells : rest;
    }
    return cell >= -1e-3 && cell <= cells + 1e-3 ? fmin(fmax(cell, 0), cells) : NAN;
}

awc_status awc_mesh_interpolate(awc_mesh *mesh, int field, int64_t count, const double *positions,
                                double *values) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "field", field, 1));
    AWC_REQUIRE_RANGE(count, 0, (int64_t)1 << 56);
    AWC_REQUIRE(count == 0 || (positions && values), "positions or values is NULL");
    const int dimension = mesh->dimension;
    for (int64_t n = 0; n < count * dimension; n++)
        AWC_REQUIRE(isfinite(locate(mesh, (int)(n % dimension), positions[n])),
                    "positions[%" PRId64 "] is %g; the domain reaches from %g to %g", n,
                    positions[n], mesh->low[n % dimension], mesh->high[n % dimension]);
    mesh->busy = true;
    for (int64_t n = 0; n < count; n++) {
        double cell[3] = {0, 0, 0};
        for (int a = 0; a < dimension; a++)
            cell[a] = locate(mesh, a, positions[n * dimension + a]);
        const int shift = awc_forest_shift_at(&mesh->forest, cell);
        values[n] = shift < 0 ? 0 : awc_forest_interpolate(&mesh->forest, field, shift, cell);
    }
    awc_forest_merge(&mesh->forest, values, count);
    mesh->busy = false;
    return AWC_OK;
}
