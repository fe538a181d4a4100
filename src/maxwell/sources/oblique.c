/* The faces of a plane wave that meets layers at an angle. Their drives are the commutators of
 * plane_wave.h. At each frequency the wave is a function of x times one of z, and so are they. */
#include "maxwell/sources/stack.h"
#include "maxwell/sources/synthesis.h"

/* One axis's factor of a field of the incident wave at the latest solution, at a grid index. */
static double complex factor(const awc_source *source, const awc_stack *stack, double omega,
                             int field, int axis, int64_t index) {
    const awc_wave_box *box = stack->box;
    const awc_axis *grid = stack->model->axis + axis;
    if (axis == box->along)
        return stack->fields[field][index - stack->first];
    const double way = grid->origin + (double)index * grid->spacing -
                       source->span.at[box->direction[axis] < 0][axis];
    return cexp(
        I * (omega * awc_wave_box_index(stack->model, box, omega) * box->direction[axis] * way));
}

/* Panel n drives group n % 2 at side n / 2 % 2 of the axis n / 4. */
static awc_status place_panel(awc_source *source, const awc_wave_box *box, int n) {
    const int a = n / 4, side = n / 2 % 2, reach = 2 * source->owner->model.order - 2;
    const double *extent = box->range[1 - a];
    awc_panel *panel = NULL;
    AWC_TRY(awc_synthesis_add_panel(source, n % 2 == AWC_GROUP_U ? AWC_U : AWC_PX + a,
                                    (int64_t)2 * reach, (int64_t)(extent[1] - extent[0]) + 1,
                                    &panel));
    for (int64_t i = 0; i < panel->rows * panel->columns; i++) {
        panel->index[i][a] = (int64_t)box->range[a][side] + side - reach + i / panel->columns;
        panel->index[i][1 - a] = (int64_t)extent[0] + i % panel->columns;
    }
    return AWC_OK;
}

static void fill_panel(const awc_source *source, const awc_stack *stack, int n, int64_t m) {
    const int a = n / 4, inward = n / 2 % 2 ? -1 : 1,
              incident = n % 2 == AWC_GROUP_U ? AWC_PX + a : AWC_U;
    const int64_t face = (int64_t)stack->box->range[a][inward < 0];
    const double omega = awc_harmonic_omega(source, m),
                 *taps = stack->model->stencils.derivative[n % 2] + AWC_MAX_REACH;
    awc_panel *panel = source->synthesis->panels + n;
    for (int64_t i = 0; i < panel->columns; i++)
        awc_panel_add(panel, m, i,
                      factor(source, stack, omega, incident, 1 - a, panel->index[i][1 - a]));
    for (int64_t row = 0; row < panel->rows; row++) {
        const int64_t at = panel->index[row * panel->columns][a];
        for (int t = -AWC_MAX_REACH; t <= AWC_MAX_REACH; t++) {
            const int jump = (inward * (at - face) >= 0) - (inward * (at + t - face) >= 0);
            if (jump)
                panel->across[m * panel->rows + row] +=
                    jump * taps[t] / stack->model->axis[a].spacing *
                    factor(source, stack, omega, incident, a, at + t);
        }
    }
}

static awc_status add_panels(awc_source *source, const void *data) {
    const awc_stack *stack = data;
    for (int n = 0; n < AWC_MAX_PANELS; n++)
        AWC_TRY(place_panel(source, stack->box, n));
    for (int64_t m = 0; m < source->synthesis->count; m++) {
        awc_stack_solve(stack, awc_harmonic_omega(source, m));
        for (int n = 0; n < AWC_MAX_PANELS; n++)
            fill_panel(source, stack, n, m);
    }
    return AWC_OK;
}

awc_status awc_oblique_start(awc_source *source, const awc_wave_box *box) {
    const awc_model *model = &source->owner->model;
    const int b = box->along, a = 1 - b;
    awc_stack stack;
    awc_status status = awc_stack_create(source, box, &stack);
    /* Along the layers, and then to the far side of the domain and back. */
    const double delay = (source->span.at[1][a] - source->span.at[0][a]) * fabs(box->direction[a]) /
                             sqrt(box->inverse) +
                         2 * awc_scene_max_index(model->scene, source->waveform.omega) *
                             fabs(model->axis[b].edge[box->direction[b] > 0] -
                                  source->span.at[box->direction[b] < 0][b]);
    if (status == AWC_OK)
        status = awc_synthesis_start_series(source, "an oblique plane wave on layers", delay,
                                            add_panels, &stack);
    awc_stack_destroy(&stack);
    return status;
}
