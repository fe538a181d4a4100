#include "mesh/measure.h"
#include "core/status.h"
#include "core/traps.h"
#include "forest/halo.h"
#include "forest/interpolate.h"
#include "forest/node.h"
#include "forest/team.h"
#include "mesh/checks.h"
#include "mesh/grid.h"
#include "mesh/team.h"

#include <math.h>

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

/* Leaves the integrand in the work blocks, each point's from the finest tile that holds it. */
static void store_integrand(const awc_mesh *mesh, awc_node *node, const void *unused,
                            const awc_workspace *room) {
    (void)unused;
    const int work = awc_mesh_work_slot(mesh), length = AWC_BLOCK * awc_mesh_planes(mesh);
    const double *values = awc_mesh_block(node, mesh->integrand);
    double *powers = room->block[0];
    for (int i = 0; i < length && mesh->power == 1; i++)
        powers[i] = fabs(values[i]);
    for (int i = 0; i < length && mesh->power == 2; i++)
        powers[i] = values[i] * values[i];
    awc_node_copy_own(&mesh->forest, node, awc_mesh_block(node, work),
                      mesh->power ? powers : values);
    if (node->parent)
        awc_node_inject(&mesh->forest, node, work);
}

/* The weight of a point `distance` from a side. The trapezoidal rule is of any order where the
 * integrand goes on evenly; elsewhere it takes Gregory's corrections, of order 8. */
static double end_weight(const awc_mesh *mesh, int axis, int end, int64_t distance) {
    static const double gregory[] = {5257.0 / 17280, 22081.0 / 15120,  54851.0 / 120960,
                                     103.0 / 70,     89437.0 / 120960, 16367.0 / 15120,
                                     23917.0 / 24192};
    const awc_mesh_side side = mesh->side[axis][end];
    if (side == AWC_MESH_ZERO || side == AWC_MESH_PERIODIC || distance >= 7)
        return 1;
    if (side == AWC_MESH_MIRROR && !mesh->forest.slot[awc_mesh_work_slot(mesh)].odd[axis][end])
        return distance == 0 ? 0.5 : 1;
    return gregory[distance];
}

static double integrate_block(const awc_mesh *mesh, const awc_node *node, const double *block) {
    const int shift = node->place.shift;
    double weights[3][AWC_TILE] = {{0}, {0}, {1}}, sum = 0;
    for (int a = 0; a < mesh->dimension; a++)
        for (int i = 0; i < node->count[a]; i++) {
            const int64_t point = node->place.index[a] * AWC_TILE + i;
            weights[a][i] = awc_mesh_spacing(mesh, a, shift) * end_weight(mesh, a, 0, point) *
                            end_weight(mesh, a, 1, (mesh->cells[a] >> shift) - point);
        }
    for (int k = 0; k < node->count[2]; k++)
        sum +=
            weights[2][k] * mesh->kernels->integrate(block + k * AWC_BLOCK, weights[0], weights[1]);
    return sum;
}

/* The coarsest level's integral plus that of each level's details. A sum over the active points
 * would be wrong by half a cell along every level jump. */
static void integrate_details(const awc_mesh *mesh, awc_node *node, const void *unused,
                              const awc_workspace *room) {
    (void)unused;
    const int work = awc_mesh_work_slot(mesh);
    node->partial = integrate_block(mesh, node, awc_mesh_block(node, work));
    if (node->parent) {
        awc_forest_predict(&mesh->forest, work, node->place, room->block[0]);
        node->partial -= integrate_block(mesh, node, room->block[0]);
    }
}

static awc_status integrate_power(awc_mesh *mesh, int field, int power, double *integral) {
    awc_forest *forest = &mesh->forest;
    AWC_TRY(awc_mesh_add_work(mesh, forest->all));
    mesh->integrand = field;
    mesh->power = power;
    awc_slot *work = forest->slot + awc_mesh_work_slot(mesh);
    *work = power == 2 ? (awc_slot){0} : forest->slot[field];
    work->state = false;
    for (int shift = forest->finest; shift <= forest->depth; shift++)
        awc_mesh_each(mesh, forest->level[shift], store_integrand, NULL);
    awc_mesh_each(mesh, forest->all, integrate_details, NULL);
    *integral = awc_forest_sum(forest, forest->all);
    return AWC_OK;
}

awc_status awc_mesh_integrate(awc_mesh *mesh, int field, double *integral) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "field", field, 1));
    AWC_REQUIRE_POINTER(integral);
    return integrate_power(mesh, field, 0, integral);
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
    double integral = 0;
    AWC_TRY(integrate_power(mesh, field, kind == AWC_MESH_NORM_1 ? 1 : 2, &integral));
    /* Rough values that are all but zero can have details that outweigh them. */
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
    mesh->busy = false;
    return AWC_OK;
}
