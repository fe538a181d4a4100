#include "maxwell/bloch.h"
#include "core/memory.h"
#include "maxwell/medium.h"
#include "maxwell/metal/metal.h"

double complex awc_bloch_factor(const awc_model *model, const double cells[2]) {
    double cycles = 0;
    for (int a = 0; a < 2; a++)
        cycles += model->wave_vector[a] * model->axis[a].spacing * cells[a];
    return cexp(2 * AWC_PI * I * cycles);
}

awc_status awc_period_permittivity(const awc_maxwell *maxwell, int along, double at,
                                   double frequency, double complex *permittivity) {
    const awc_axis *axis = maxwell->model.axis + along;
    double point[2] = {at, at};
    point[along] = (axis->edge[0] + axis->edge[1]) / 2;
    return awc_permittivity_at(maxwell, point, frequency, permittivity);
}

/* The scene knows of shapes that reach in from the next period, and the geometry of dispersion. */
static awc_status compare_points(const awc_maxwell *maxwell, const char *what, int along, double at,
                                 awc_patch *patch) {
    static const int one[2] = {1, 1};
    const awc_model *model = &maxwell->model;
    const awc_axis *axis = model->axis + along, *across = model->axis + 1 - along;
    const double frequency = 0.01 / axis->spacing; /* any would do */
    const int64_t line = (int64_t)fmax(
        0, fmin(round((at - across->origin) / across->spacing), (double)across->cells - 1));
    double complex wanted = 0, found = 0;
    double mean = 0;
    AWC_TRY(awc_period_permittivity(maxwell, along, at, frequency, &wanted));
    for (int64_t i = 0; i < axis->cells; i++) {
        int64_t index[2] = {line, line};
        double point[2] = {at, at};
        index[along] = i;
        point[along] = axis->origin + ((double)i + 0.5) * axis->spacing;
        awc_scene_smooth(model->scene, index, 1, one, patch);
        mean = i == 0 ? patch->mean[0] : mean;
        AWC_TRY(awc_permittivity_at(maxwell, point, frequency, &found));
        const bool open = !model->metal || awc_metal_read(model->metal, index)->weight[AWC_U] > 0;
        AWC_REQUIRE(open && cabs(found - wanted) <= 1e-6 * cabs(wanted) &&
                        fabs(patch->mean[0] - mean) <= 1e-4 * mean,
                    "%s meets a conductor or a second material near (%g, %g); it must lie in one "
                    "material, a few cells clear of the grating",
                    what, point[0], point[1]);
    }
    return AWC_OK;
}

awc_status awc_check_uniform_period(const awc_maxwell *maxwell, const char *what, int along,
                                    double at) {
    awc_patch *patch = awc_alloc(&maxwell->model.context, 1, sizeof *patch);
    const awc_status status =
        patch ? compare_points(maxwell, what, along, at, patch) : AWC_ERROR_MEMORY;
    awc_free(&maxwell->model.context, patch);
    return status;
}
