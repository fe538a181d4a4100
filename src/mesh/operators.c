/* Building blocks of a time step: derivatives, linear combinations and dissipation. */
#include "core/status.h"
#include "core/traps.h"
#include "mesh/central.h"
#include "mesh/checks.h"
#include "mesh/gather.h"
#include "mesh/grid.h"
#include "mesh/team.h"

enum { MOST_TERMS = 16 };

typedef struct derivative {
    int in, axis, degree, out;
    double keep;
    awc_central stencil; /* for unit spacing */
} derivative;

static void differentiate(const awc_mesh *mesh, awc_node *node, const void *job,
                          const awc_workspace *room) {
    const derivative *call = job;
    const double density = 1 / awc_mesh_spacing(mesh, call->axis, node->place.shift);
    awc_central stencil = call->stencil;
    for (int t = 0; t <= mesh->order; t++)
        stencil.taps[t] *= call->degree == 1 ? density : density * density;
    awc_mesh_gather(mesh, node, call->in, (awc_reach){mesh->order, 1U << call->axis, false},
                    room->padded[0], room->block[0]);
    awc_central_apply(mesh, &stencil, call->axis, room->padded[0], call->keep,
                      awc_mesh_block(node, call->out));
}

awc_status awc_mesh_differentiate(awc_mesh *mesh, int in, int axis, int degree, double scale,
                                  int out, double keep) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "in", in, 1));
    AWC_TRY(awc_mesh_require_fields(mesh, "out", out, 1));
    AWC_REQUIRE(in != out, "in and out are both %d; they must differ", in);
    AWC_REQUIRE_RANGE(axis, 0, mesh->dimension - 1);
    AWC_REQUIRE_RANGE(degree, 1, 2);
    AWC_REQUIRE_FINITE(scale);
    AWC_REQUIRE_FINITE(keep);
    const derivative call = {in,  axis, degree,
                             out, keep, awc_central_derivative(mesh->order, degree, scale)};
    awc_mesh_update(mesh, out, 1, differentiate, &call);
    return AWC_OK;
}

typedef struct combination {
    int terms;
    const int *in;
    const double *weights;
    int out, count;
} combination;

static void combine(const awc_mesh *mesh, awc_node *node, const void *job,
                    const awc_workspace *room) {
    (void)room;
    const combination *call = job;
    const double *blocks[MOST_TERMS];
    for (int n = 0; n < call->count; n++) {
        for (int t = 0; t < call->terms; t++)
            blocks[t] = awc_mesh_block(node, call->in[t] + n);
        mesh->kernels->combine(awc_mesh_block(node, call->out + n), blocks, call->weights,
                               call->terms, AWC_BLOCK * awc_mesh_planes(mesh));
    }
}

awc_status awc_mesh_combine(awc_mesh *mesh, int terms, const int *in, const double *weights,
                            int out, int count) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_REQUIRE_RANGE(terms, 1, MOST_TERMS);
    AWC_REQUIRE_POINTER(in);
    AWC_REQUIRE_POINTER(weights);
    AWC_TRY(awc_mesh_require_fields(mesh, "out", out, count));
    for (int t = 0; t < terms; t++) {
        AWC_TRY(awc_mesh_require_fields(mesh, "a term of in", in[t], count));
        AWC_REQUIRE_FINITE(weights[t]);
        AWC_REQUIRE(in[t] == out || !awc_ranges_overlap(in[t], count, out, count),
                    "in[%d] is %d and out is %d; their %d fields must be the same or not overlap",
                    t, in[t], out, count);
    }
    awc_mesh_update(mesh, out, count, combine, &(combination){terms, in, weights, out, count});
    return AWC_OK;
}

typedef struct filtering {
    int field;
    awc_central stencil;
} filtering;

/* Leaves the change in the work block, since the neighbours still read the field. */
static void filter(const awc_mesh *mesh, awc_node *node, const void *job,
                   const awc_workspace *room) {
    const filtering *call = job;
    awc_mesh_gather(mesh, node, call->field, (awc_reach){mesh->order, awc_all_axes(mesh), false},
                    room->padded[0], room->block[0]);
    for (int axis = 0; axis < mesh->dimension; axis++)
        awc_central_apply(mesh, &call->stencil, axis, room->padded[0], axis > 0,
                          awc_mesh_block(node, awc_mesh_work_slot(mesh)));
}

awc_status awc_mesh_dissipate(awc_mesh *mesh, int first, int count, double strength) {
    AWC_HOLD_TRAPS;
    AWC_TRY(awc_mesh_require_started(mesh));
    AWC_TRY(awc_mesh_require_fields(mesh, "first", first, count));
    AWC_REQUIRE(strength >= 0 && strength <= 1, "strength is %g; it must be from 0 to 1", strength);
    AWC_TRY(awc_mesh_add_work(mesh, mesh->forest.beside_jump));
    for (int field = first; field < first + count; field++) {
        const filtering call = {field,
                                awc_central_roughness(mesh->order, strength / mesh->dimension)};
        const int terms[2] = {field, awc_mesh_work_slot(mesh)};
        awc_mesh_each(mesh, mesh->forest.beside_jump, filter, &call);
        awc_mesh_update_at_jumps(mesh, field, combine,
                                 &(combination){2, terms, (double[]){1, -1}, field, 1});
    }
    return AWC_OK;
}
