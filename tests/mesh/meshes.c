#include "meshes.h"

#include <math.h>

static const double PI = 3.14159265358979323846;

layout random_layout(uint64_t seed, int dimension) {
    const int halvings = dimension == 2 ? 4 : 2;
    layout plan = {.dimension = dimension,
                   .order = (int)random_integer(&seed, dimension, 4),
                   .halo = (int)random_integer(&seed, 1, dimension == 2 ? 8 : 5),
                   .threshold = dimension == 2 ? 1e-5 : 1e-3};
    /* Wide enough for the finest level to interpolate to the threshold. */
    plan.width = dimension == 3 ? 3 : plan.order == 2 ? 10 : 7;
    for (int a = 0; a < dimension; a++) {
        const int64_t most = dimension == 2 ? 50 : a == (int)(seed % 3) ? 40 : 20;
        plan.cells[a] = (random_integer(&seed, 0, 2) ? random_integer(&seed, 16, most) : 16)
                        << halvings;
        plan.length[a] = (double)plan.cells[a] * random_real(&seed, 0.8, 1);
        const bool periodic = random_integer(&seed, 0, 2) == 0;
        for (int end = 0; end < 2; end++) {
            static const awc_mesh_side others[] = {AWC_MESH_ZERO, AWC_MESH_MIRROR, AWC_MESH_GIVEN};
            plan.side[a][end] = periodic ? AWC_MESH_PERIODIC : others[random_integer(&seed, 0, 2)];
            plan.sign[a][end] = random_integer(&seed, 0, 1) ? 1 : -1;
        }
        const int end = (int)random_integer(&seed, 0, 1);
        const double away =
            plan.width * (plan.side[a][end] == AWC_MESH_ZERO ? random_real(&seed, 7, 8)
                                                             : random_real(&seed, 1, 8));
        plan.centre[a] = end ? plan.length[a] - away : away;
    }
    return plan;
}

static double bump(const layout *plan, int a, double x) {
    const double length = plan->length[a], centre = plan->centre[a];
    double sum = exp(-0.5 * pow((x - centre) / plan->width, 2));
    for (int end = 0; end < 2; end++) {
        const bool mirror = plan->side[a][end] == AWC_MESH_MIRROR;
        const double image = mirror ? 2 * end * length - centre : centre + (2 * end - 1) * length;
        if (mirror || plan->side[a][end] == AWC_MESH_PERIODIC)
            sum +=
                (mirror ? plan->sign[a][end] : 1) * exp(-0.5 * pow((x - image) / plan->width, 2));
    }
    return sum;
}

static double background(const layout *plan, int a, double x) {
    const awc_mesh_side *side = plan->side[a];
    const double share = x / plan->length[a];
    if (side[0] == AWC_MESH_ZERO || side[1] == AWC_MESH_ZERO)
        return 0;
    if (side[0] == AWC_MESH_PERIODIC)
        return sin(2 * PI * share + 1);
    const bool odd[2] = {plan->sign[a][0] < 0, plan->sign[a][1] < 0};
    return cos(PI * (odd[0] == odd[1] ? 1 : 0.5) * share - odd[0] * PI / 2);
}

double exact_field(int field, const double *position, void *user) {
    (void)field;
    const layout *plan = user;
    double narrow = 1, wide = 0.5;
    for (int a = 0; a < plan->dimension; a++) {
        narrow *= bump(plan, a, position[a]);
        wide *= background(plan, a, position[a]);
    }
    return narrow + wide;
}

void exact_initial(const double *position, double *values, void *user) {
    values[0] = exact_field(0, position, user);
}

awc_status describe_mesh(const awc_context *context, layout *plan, awc_mesh **mesh) {
    const awc_status status = awc_mesh_create(context, plan->dimension, (double[]){0, 0, 0},
                                              plan->length, plan->cells, 1, 2, mesh);
    if (status != AWC_OK)
        return status;
    OK(awc_mesh_set_order(*mesh, plan->order));
    OK(awc_mesh_set_halo(*mesh, plan->halo, AWC_MESH_BOX));
    OK(awc_mesh_set_threshold(*mesh, plan->threshold));
    OK(awc_mesh_set_outside(*mesh, exact_field, plan));
    OK(awc_mesh_set_buffer(*mesh, plan->dimension == 2 ? 8 : 2));
    for (int n = 0; n < 2 * plan->dimension; n++) {
        OK(awc_mesh_set_side(*mesh, n / 2, n % 2, plan->side[n / 2][n % 2]));
        OK(awc_mesh_set_parity(*mesh, 0, n / 2, n % 2, plan->sign[n / 2][n % 2]));
    }
    return AWC_OK;
}

awc_mesh *start_mesh(int threads, layout *plan) {
    awc_context *context = NULL;
    awc_mesh *mesh = NULL;
    OK(awc_context_create(&context));
    OK(awc_context_set_threads(context, threads));
    OK(describe_mesh(context, plan, &mesh));
    awc_context_destroy(context);
    OK(awc_mesh_start(mesh, exact_initial, plan, 1.5 * plan->width));
    return mesh;
}

double mesh_statistic(const awc_mesh *mesh, awc_mesh_statistic which) {
    double value = NAN;
    OK(awc_mesh_get_statistic(mesh, which, &value));
    return value;
}

void place_point(const awc_mesh_tile *tile, const int index[3], double position[3]) {
    for (int a = 0; a < 3; a++)
        position[a] = tile->origin[a] + index[a] * tile->spacing[a];
}
