/* Describing a mesh. */
#include "core/memory.h"
#include "core/status.h"
#include "core/traps.h"
#include "mesh/checks.h"
#include "mesh/grid.h"

#include <float.h>
#include <math.h>

enum { MOST_FIELDS = 4096 };

static int most_levels(const awc_mesh *mesh) {
    for (int levels = 1;; levels++)
        for (int a = 0; a < mesh->dimension; a++)
            if (mesh->cells[a] % ((int64_t)1 << levels) || mesh->cells[a] >> levels < AWC_TILE)
                return levels;
}

static awc_status check_axis(int dimension, int a, double low, double high, int64_t cells) {
    const int bits = dimension == 2 ? 30 : 22;
    AWC_REQUIRE(cells >= AWC_TILE && cells <= (int64_t)1 << bits,
                "cells[%d] is %" PRId64 "; it must be from 16 to 2^%d", a, cells, bits);
    AWC_REQUIRE(isfinite(high - low) && high > low,
                "low[%d] is %g and high[%d] is %g; they must be finite, and rise", a, low, a, high);
    const double spacing = (high - low) / (double)cells;
    AWC_REQUIRE(spacing >= 1e-100 && spacing <= 1e100 &&
                    spacing > 4 * DBL_EPSILON * fmax(fabs(low), fabs(high)),
                "the spacing along axis %d is %g; it must be from 1e-100 to 1e100, and above the "
                "rounding of the positions",
                a, spacing);
    return AWC_OK;
}

awc_status awc_mesh_create(const awc_context *context, int dimension, const double *low,
                           const double *high, const int64_t *cells, int fields, int scratch,
                           awc_mesh **mesh) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mesh);
    AWC_REQUIRE_POINTER(low);
    AWC_REQUIRE_POINTER(high);
    AWC_REQUIRE_POINTER(cells);
    AWC_REQUIRE_RANGE(dimension, 2, 3);
    AWC_REQUIRE_RANGE(fields, 1, MOST_FIELDS);
    AWC_REQUIRE_RANGE(scratch, 0, MOST_FIELDS);
    awc_mesh made = {.context = awc_context_join(context),
                     .dimension = dimension,
                     .fields = fields,
                     .scratch = scratch,
                     .order = 3,
                     .threshold = 1e-6,
                     .buffer = AWC_HALF,
                     .memory_limit = (int64_t)16 << 30};
    for (int a = 0; a < dimension; a++) {
        AWC_TRY(check_axis(dimension, a, low[a], high[a], cells[a]));
        made.low[a] = low[a];
        made.high[a] = high[a];
        made.cells[a] = cells[a];
        made.spacing[a] = (high[a] - low[a]) / (double)cells[a];
    }
    made.levels = most_levels(&made);
    made.field = awc_alloc(&made.context, fields + scratch, sizeof *made.field);
    awc_mesh *handle = made.field ? awc_alloc(&made.context, 1, sizeof *handle) : NULL;
    if (!handle) {
        awc_free(&made.context, made.field);
        return AWC_ERROR_MEMORY;
    }
    for (int f = 0; f < fields; f++)
        made.field[f].scale = 1;
    awc_ranks_retain(made.context.ranks, 1);
    *handle = made;
    *mesh = handle;
    return AWC_OK;
}

void awc_mesh_destroy(awc_mesh *mesh) {
    if (!mesh)
        return;
    awc_mesh_close(mesh);
    awc_ranks_retain(mesh->context.ranks, -1);
    awc_free(&mesh->context, mesh->field);
    awc_free(&mesh->context, mesh->pins);
    awc_free(&mesh->context, mesh);
}

awc_status awc_mesh_agree(const awc_mesh *mesh, awc_status status) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mesh);
    return awc_ranks_agree(mesh->context.ranks, status);
}

awc_status awc_mesh_set_order(awc_mesh *mesh, int order) {
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_RANGE(order, 2, 4);
    mesh->order = order;
    return AWC_OK;
}

awc_status awc_mesh_set_levels(awc_mesh *mesh, int levels) {
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE(levels >= 1 && levels <= most_levels(mesh),
                "levels is %d; these cells allow 1 to %d, since each level halves them and the "
                "coarsest needs 16",
                levels, most_levels(mesh));
    mesh->levels = levels;
    return AWC_OK;
}

awc_status awc_mesh_set_halo(awc_mesh *mesh, int width, awc_mesh_halo shape) {
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_RANGE(width, 1, AWC_HALF);
    AWC_REQUIRE_RANGE(shape, AWC_MESH_STAR, AWC_MESH_BOX);
    mesh->halo = width;
    mesh->shape = shape;
    return AWC_OK;
}

awc_status awc_mesh_set_side(awc_mesh *mesh, int axis, int end, awc_mesh_side side) {
    AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_RANGE(axis, 0, mesh->dimension - 1);
    AWC_REQUIRE_RANGE(end, 0, 1);
    AWC_REQUIRE_RANGE(side, AWC_MESH_ZERO, AWC_MESH_GIVEN);
    awc_mesh_side *opposite = &mesh->side[axis][1 - end];
    if (side == AWC_MESH_PERIODIC || *opposite == AWC_MESH_PERIODIC)
        *opposite = side == AWC_MESH_PERIODIC ? side : AWC_MESH_ZERO;
    mesh->side[axis][end] = side;
    return AWC_OK;
}

awc_status awc_mesh_set_parity(awc_mesh *mesh, int field, int axis, int end, int sign) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "field", field, 1));
    if (field < mesh->fields)
        AWC_TRY(awc_mesh_require_unstarted(mesh));
    AWC_REQUIRE_RANGE(axis, 0, mesh->dimension - 1);
    AWC_REQUIRE_RANGE(end, 0, 1);
    AWC_REQUIRE(sign == 1 || sign == -1, "sign is %d; it must be 1 or -1", sign);
    mesh->field[field].parity[axis][end] = sign;
    if (mesh->started)
        mesh->forest.slot[field].odd[axis][end] = sign < 0;
    return AWC_OK;
}

awc_status awc_mesh_set_outside(awc_mesh *mesh, awc_mesh_outside_fn outside, void *user) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_POINTER(outside);
    mesh->outside = outside;
    mesh->user = user;
    return AWC_OK;
}

awc_status awc_mesh_set_threshold(awc_mesh *mesh, double threshold) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_POSITIVE(threshold);
    mesh->threshold = threshold;
    return AWC_OK;
}

awc_status awc_mesh_set_scale(awc_mesh *mesh, int field, double scale) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_RANGE(field, 0, mesh->fields - 1);
    AWC_REQUIRE(scale >= DBL_MIN, "scale is %g; it must be above 0", scale);
    mesh->field[field].scale = scale;
    return AWC_OK;
}

awc_status awc_mesh_set_buffer(awc_mesh *mesh, int cells) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_RANGE(cells, 0, AWC_TILE);
    mesh->buffer = cells;
    return AWC_OK;
}

awc_status awc_mesh_set_sparse(awc_mesh *mesh, int sparse) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    mesh->sparse = sparse != 0;
    return AWC_OK;
}

awc_status awc_mesh_pin(awc_mesh *mesh, const double *low, const double *high, int level) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_POINTER(low);
    AWC_REQUIRE_POINTER(high);
    AWC_REQUIRE(level >= 0, "level is %d; it must be 0 or more", level);
    awc_mesh_pinned pin = {.level = level};
    for (int a = 0; a < mesh->dimension; a++) {
        AWC_REQUIRE(low[a] <= high[a] && low[a] <= mesh->high[a] && high[a] >= mesh->low[a],
                    "along axis %d the box runs from %g to %g; it must not fall, and must meet the "
                    "domain, from %g to %g",
                    a, low[a], high[a], mesh->low[a], mesh->high[a]);
        /* A box may wrap round a period once. */
        const double past = mesh->high[a] - mesh->low[a];
        pin.low[a] = fmax(low[a], mesh->low[a] - past);
        pin.high[a] = fmin(high[a], mesh->high[a] + past);
    }
    AWC_TRY(awc_reserve(&mesh->context, &mesh->pins, &mesh->pin_capacity, mesh->pin_count + 1,
                        sizeof pin));
    mesh->pins[mesh->pin_count++] = pin;
    return AWC_OK;
}

awc_status awc_mesh_unpin(awc_mesh *mesh) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    mesh->pin_count = 0;
    return AWC_OK;
}

awc_status awc_mesh_set_memory_limit(awc_mesh *mesh, int64_t bytes) {
    AWC_TRY(awc_mesh_require_idle(mesh));
    AWC_REQUIRE_RANGE(bytes, 1, INT64_MAX);
    mesh->memory_limit = bytes;
    return AWC_OK;
}

awc_status awc_mesh_get_domain(const awc_mesh *mesh, double *low, double *high) {
    AWC_REQUIRE_POINTER(mesh);
    AWC_REQUIRE_POINTER(low);
    AWC_REQUIRE_POINTER(high);
    memcpy(low, mesh->low, (size_t)mesh->dimension * sizeof *low);
    memcpy(high, mesh->high, (size_t)mesh->dimension * sizeof *high);
    return AWC_OK;
}
