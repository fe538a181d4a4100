#include "problems.h"
#include "core/status.h"

static const double CLADDING = 1.5, CORE = 6;

static bool has_wall(const problem *p) {
    return p->variant == WALL || p->variant == MAGNETIC;
}

static bool is_periodic(const problem *p) {
    return p->objective == ORDERS || p->variant == BLOCH;
}

static awc_status set_geometry(const problem *p) {
    awc_geometry *geometry = NULL;
    AWC_TRY(awc_geometry_create(p->context, &geometry));
    awc_material core = awc_dielectric(CORE);
    core.conductivity = p->variant == LOSSY ? 1 : 0;
    awc_status status = awc_geometry_set_background(geometry, awc_dielectric(CLADDING));
    if (status == AWC_OK && (p->objective == MODES || p->objective == POWER))
        status = awc_geometry_add_box(geometry, -INFINITY, -0.21, INFINITY, 0.2, core);
    /* A lossy layer keeps a grating's guided resonances short. */
    if (status == AWC_OK && is_periodic(p))
        status = awc_geometry_add_box(geometry, 0.26, -INFINITY, 0.34, INFINITY,
                                      (awc_material){.permittivity = 2, .conductivity = 30});
    if (status == AWC_OK)
        status = awc_maxwell_set_geometry(p->maxwell, geometry);
    awc_geometry_destroy(geometry);
    return status;
}

static awc_status add_design(problem *p, const double *densities) {
    awc_design *design = NULL;
    const double low = is_periodic(p) ? -0.75 : has_wall(p) ? 0 : -0.27;
    AWC_TRY(awc_design_create(p->context, -0.29, low, 0.26, is_periodic(p) ? 0.75 : 0.24, NX, NZ,
                              CLADDING, CORE, &design));
    OK(awc_design_set_densities(design, densities, NZ, 1));
    OK(awc_design_set_filter(design, 0.1));
    OK(awc_design_set_projection(design, p->variant == BINARY ? INFINITY : 6, 0.5));
    const awc_status status =
        awc_maxwell_add_design(p->maxwell, design, p->frequencies, FREQUENCIES, &p->gradient);
    awc_design_destroy(design);
    return status;
}

static awc_component in_plane(const problem *p) {
    return p->polarization == AWC_TM ? AWC_HZ : AWC_EX;
}

static awc_component out_of_plane(const problem *p) {
    return p->polarization == AWC_TM ? AWC_EY : AWC_HY;
}

static awc_status add_monitors(problem *p, double low) {
    const double *f = p->frequencies;
    if (p->objective == FOURIER) {
        AWC_TRY(awc_maxwell_add_fourier(p->maxwell, out_of_plane(p), 0.1, 0.02, 0.6, 0.3, 3, 2, f,
                                        FREQUENCIES, p->fourier));
        return awc_maxwell_add_fourier(p->maxwell, in_plane(p), -0.4, 0.2, 0.5, 0.74, 2, 3, f,
                                       FREQUENCIES, p->fourier + 1);
    }
    if (p->objective >= FAR_FIELD && !is_periodic(p))
        return awc_maxwell_add_flux_box(p->maxwell, -0.85, fmax(low, -0.52), 0.6, 0.55, f,
                                        FREQUENCIES, p->flux);
    AWC_TRY(awc_maxwell_add_flux_line(p->maxwell, 0.63, low, 0.63, 0.75, f, FREQUENCIES, p->flux));
    return awc_maxwell_add_flux_line(p->maxwell, -0.55, 0.75, -0.55, low, f, FREQUENCIES,
                                     p->flux + 1);
}

awc_status describe_problem(problem *p, const double *densities) {
    const double low = has_wall(p) ? 0 : -0.75;
    for (int f = 0; f < FREQUENCIES; f++)
        p->frequencies[f] = 0.8 - (f - 1) * (p->variant == CLOSE ? 0.004 : 0.06);
    p->maxwell = NULL;
    AWC_TRY(awc_maxwell_create(p->context, -1, low, 0.8, 0.75, &p->maxwell));
    awc_maxwell *maxwell = p->maxwell;
    OK(awc_maxwell_set_polarization(maxwell, p->polarization));
    OK(awc_maxwell_set_resolution(maxwell, 15));
    OK(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, p->variant == TILES ? 1.1 : 0.6));
    OK(awc_maxwell_set_grid(maxwell, p->variant == TILES ? AWC_GRID_TILES : AWC_GRID_FULL));
    if (p->variant == SINGLE)
        OK(awc_maxwell_set_precision(maxwell, AWC_PRECISION_SINGLE));
    if (has_wall(p))
        OK((p->variant == WALL ? awc_maxwell_set_conductor
                               : awc_maxwell_set_magnetic_wall)(maxwell, AWC_SIDE_Z_LOW));
    if (is_periodic(p))
        OK(p->variant == BLOCH ? awc_maxwell_set_bloch(maxwell, AWC_SIDES_Z, 0, 0.04)
                               : awc_maxwell_set_periodic(maxwell, AWC_SIDES_Z));
    AWC_TRY(set_geometry(p));
    AWC_TRY(add_design(p, densities));
    awc_source *source = NULL;
    AWC_TRY(p->objective == MODES
                ? awc_maxwell_add_mode_source(maxwell, -0.9, low, -0.9, 0.75, 0, &source)
                : awc_maxwell_add_point_source(maxwell, out_of_plane(p), -0.61, 0.13, &source));
    OK(awc_source_set_gaussian(source, 0.8, 0.35));
    return add_monitors(p, low);
}

/* Adds a random quadratic in each of `count` numbers, and replaces them by its derivatives. */
static void weigh(uint64_t *seed, double *numbers, int count, double *value) {
    for (int i = 0; i < count; i++) {
        const double linear = random_real(seed, -1, 1), square = random_real(seed, -0.2, 0.2);
        *value += (linear + square * numbers[i]) * numbers[i];
        numbers[i] = linear + 2 * square * numbers[i];
    }
}

static awc_status read_line(const problem *p, int n, uint64_t *seed, bool derive, double *value) {
    double waves[2][2 * FREQUENCIES];
    awc_flux *flux = p->flux[n];
    if (p->objective == POWER) {
        AWC_TRY(awc_flux_get_power(flux, waves[0]));
        weigh(seed, waves[0], FREQUENCIES, value);
        return derive ? awc_flux_add_power_derivative(flux, waves[0]) : AWC_OK;
    }
    const bool modes = p->objective == MODES;
    AWC_TRY((modes ? awc_flux_get_mode : awc_flux_get_order)(flux, 1 - n, waves[0], waves[1]));
    for (int way = 0; way < 2; way++)
        weigh(seed, waves[way], 2 * FREQUENCIES, value);
    if (!derive)
        return AWC_OK;
    return (modes ? awc_flux_add_mode_derivative
                  : awc_flux_add_order_derivative)(flux, 1 - n, waves[0], waves[1]);
}

static awc_status read_fields(const problem *p, int n, int f, uint64_t *seed, bool derive,
                              double *value) {
    static const double places[2][4] = {{1.2, 0.3, 2.9, 0.6}, {4, 0.2, 1.1, 0.7}};
    const awc_component component = n ? in_plane(p) : out_of_plane(p);
    awc_flux *flux = p->flux[0];
    double values[12];
    if (p->objective == FOURIER) {
        AWC_TRY(awc_fourier_get_field(p->fourier[n], f, values));
        weigh(seed, values, 12, value);
        return derive ? awc_fourier_add_field_derivative(p->fourier[n], f, values) : AWC_OK;
    }
    if (p->objective == FAR_FIELD) {
        AWC_TRY(awc_flux_get_far_field(flux, f, places[n], 4, values));
        weigh(seed, values, 8, value);
        return derive ? awc_flux_add_far_field_derivative(flux, f, places[n], 4, values) : AWC_OK;
    }
    AWC_TRY(awc_flux_get_field(flux, component, f, places[n], 2, values));
    weigh(seed, values, 4, value);
    return derive ? awc_flux_add_field_derivative(flux, component, f, places[n], 2, values)
                  : AWC_OK;
}

awc_status read_objective(const problem *p, bool derive, double *value) {
    const bool lines = p->objective == MODES || p->objective == POWER || p->objective == ORDERS;
    uint64_t seed = 7;
    *value = 0;
    for (int n = 0; n < 2; n++)
        for (int f = 0; f < (lines ? 1 : FREQUENCIES); f++)
            AWC_TRY(lines ? read_line(p, n, &seed, derive, value)
                          : read_fields(p, n, f, &seed, derive, value));
    return AWC_OK;
}
