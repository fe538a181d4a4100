/* A caller with every floating-point trap on. Even an inexact result traps, so any arithmetic in a
 * public function that lacks AWC_HOLD_TRAPS ends its test with SIGFPE. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include "awc/sparams.h"
#include "device.h"

#include <fenv.h>
#ifdef HAVE_IO
#include "awc/io.h"
#include "io/scratch.h"
#endif

/* The call succeeds with these traps on, leaves them on, and raises no flag. */
#define WITH_TRAPS(traps, call)                                                                    \
    do {                                                                                           \
        feclearexcept(FE_ALL_EXCEPT);                                                              \
        feenableexcept(traps);                                                                     \
        const awc_status status_ = (call);                                                         \
        const int raised_ = fetestexcept(traps), left_ = fedisableexcept(FE_ALL_EXCEPT);           \
        expect_status(status_, AWC_OK, "", #call, __FILE__, __LINE__);                             \
        ck_assert_int_eq(left_, traps);                                                            \
        ck_assert_int_eq(raised_, 0);                                                              \
    } while (0)
#define TRAPPED(call) WITH_TRAPS(FE_ALL_EXCEPT, call)

/* For where the test's own code computes. */
enum { USUAL = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

START_TEST(every_kind_of_device_reads_as_without_traps) {
    awc_context *context = context_with_threads(2);
    readings got, wanted;
    WITH_TRAPS(USUAL, run_device(context, (device){.variant = _i, .level = 7}, 8, &got));
    OK(run_device(context, (device){.variant = _i, .level = 7}, 8, &wanted));
    expect_same(&got, &wanted);
    awc_context_destroy(context);
}
END_TEST

static double noting_field(double x, double z, void *traps) {
    *(int *)traps &= fegetexcept();
    return exp(-40 * (x * x + z * z));
}

static double noting_waveform(double time, void *traps) {
    return time * noting_field(time, 0, traps);
}

static int noting_progress(awc_maxwell *maxwell, void *traps) {
    double energy = 0;
    const awc_status status = awc_maxwell_get_statistic(maxwell, AWC_STAT_ENERGY, &energy);
    *(int *)traps &= fegetexcept();
    return status != AWC_OK;
}

/* It is lossless, so its bound on the step from losses is a quotient by zero. */
START_TEST(a_metal_box_runs_and_its_callbacks_keep_the_traps) {
    awc_maxwell *box = NULL;
    awc_source *source = NULL;
    int traps[3] = {FE_ALL_EXCEPT, FE_ALL_EXCEPT, FE_ALL_EXCEPT};
    TRAPPED(awc_maxwell_create(NULL, -1, -1, 1, 1, &box));
    TRAPPED(awc_maxwell_set_conductor(box, AWC_SIDES_ALL));
    TRAPPED(awc_maxwell_set_max_level(box, 6));
    TRAPPED(awc_maxwell_set_integrator(box, AWC_INTEGRATOR_FOURTH));
    TRAPPED(awc_maxwell_set_initial_field(box, AWC_EY, noting_field, traps));
    TRAPPED(awc_maxwell_add_point_source(box, AWC_EY, 0.3, 0.1, &source));
    TRAPPED(awc_source_set_waveform(source, noting_waveform, 1.1, 0.9, traps + 1));
    TRAPPED(awc_maxwell_set_progress(box, noting_progress, 2, traps + 2));
    WITH_TRAPS(USUAL, awc_maxwell_run_until(box, 0.7));
    for (int i = 0; i < 3; i++)
        ck_assert_int_eq(traps[i], USUAL);
    awc_maxwell_destroy(box);
}
END_TEST

static awc_geometry *every_shape(void) {
    static const awc_susceptibility terms[] = {{AWC_LORENTZ, 1.1, 1.7, 0},
                                               {AWC_DRUDE, 1, 0.3, 0.1}};
    static const double path[] = {-1.3, 1.1, -0.7, 1.2, -0.7, 1.7}, map[] = {1.1, 2.3, 1.7, 1.3};
    const awc_material glass = awc_dielectric(2.1), lossy = {1.3, 0.7, 2, terms};
    awc_geometry *shapes = NULL;
    double real = 0, imaginary = 0;
    TRAPPED(awc_geometry_create(NULL, &shapes));
    TRAPPED(awc_geometry_set_background(shapes, awc_dielectric(1.1)));
    TRAPPED(awc_geometry_add_box(shapes, -INFINITY, -0.3, INFINITY, 0.3, awc_dielectric(4.1)));
    TRAPPED(awc_geometry_add_rectangle(shapes, 0.1, 1.3, 0.7, 0.3, 0.4, lossy));
    TRAPPED(awc_geometry_add_circle(shapes, 1.1, 1.3, 0.3, (awc_material){1, 2e7, 0, NULL}));
    TRAPPED(awc_geometry_add_ellipse(shapes, 1.1, -1.3, 0.3, 0.1, 0.7, glass));
    TRAPPED(awc_geometry_add_ring(shapes, 0.1, -1.3, 0.1, 0.3, glass));
    TRAPPED(awc_geometry_add_arc(shapes, 0.1, -1.3, 0.3, 0.4, 0.1, 2.3, glass));
    TRAPPED(awc_geometry_add_polygon(shapes, path, 3, glass));
    TRAPPED(awc_geometry_add_guide(shapes, path, 3, 0.1, glass));
    TRAPPED(awc_geometry_add_array(shapes, -1.3, -1.7, -0.9, -1.1, map, 2, 2, 1, 2));
    TRAPPED(awc_geometry_add_lossy_array(shapes, -0.9, -1.7, -0.6, -1.1, map, map, 2, 2, 1, 2));
    TRAPPED(awc_geometry_get_permittivity(shapes, 0.1, 1.3, 0.7, &real, &imaginary));
    TRAPPED(awc_mode_solve(NULL, shapes, AWC_TE, 1.7, -0.9, 1.7, 0.9, 0.7, 0, &real, NULL, 0));
    TRAPPED(awc_geometry_find_ports(shapes, NULL, 0, &(int64_t){0}));
    awc_material_fit *gold = NULL, *slab = NULL;
    TRAPPED(awc_material_fit_create_builtin(NULL, "Au", 1e-6, 1.1, 1.3, 0, &gold));
    TRAPPED(awc_material_fit_get_index(gold, 1.2, &real, &imaginary));
    TRAPPED(awc_material_fit_create_slab(NULL, (awc_material[]){glass, awc_dielectric(4.1), glass},
                                         map, 3, AWC_TE, 0, 0.7, 0.7, 0, &slab));
    awc_material_fit_destroy(gold);
    awc_material_fit_destroy(slab);
    return shapes;
}

#ifdef HAVE_IO
static void write_and_read_files(awc_maxwell *maxwell, awc_component component, awc_probe *probe) {
    static const double map[] = {1.1, 2.3, 1.7, 1.3};
    awc_view *view = NULL;
    awc_raster *raster = NULL;
    enter_scratch();
    TRAPPED(awc_view_create(&view));
    TRAPPED(awc_view_set_box(view, -1.1, -1.3, 1.7, 1.9));
    TRAPPED(awc_view_set_size(view, 30, 30));
    TRAPPED(awc_view_set_range(view, -0.1, 0.3));
    if (awc_io_has(AWC_IO_PNG))
        TRAPPED(awc_io_write_png("field.png", maxwell, component, view));
    if (awc_io_has(AWC_IO_HDF5))
        TRAPPED(awc_io_append_snapshot("series", maxwell, view));
    TRAPPED(awc_io_write_probe_csv("probe.csv", probe));
    TRAPPED(awc_io_write_checkpoint("run.awc", maxwell));
    TRAPPED(awc_io_write_npy("map.npy", map, 2, (int64_t[]){2, 2}, (int64_t[]){2, 1}));
    TRAPPED(awc_io_read_raster("map.npy", NULL, AWC_AXES_XZ, &raster));
    TRAPPED(awc_io_write_touchstone("a.s1p", map, 2, 1e-6, map, 1, NULL));
    write_bytes("n.csv", "0.3,1.7\n1.1,1.3\n", 16);
    TRAPPED(awc_io_read_index("n.csv", 1e-6, map, 1, &(double){0}, NULL));
    awc_raster_destroy(raster);
    awc_view_destroy(view);
    leave_scratch();
}
#endif

static const double FREQUENCY = 0.7;

static void read_results(const device *subject, awc_component component) {
    double values[8];
    TRAPPED(awc_maxwell_get_field(subject->maxwell, component, 0.1, 0.3, values));
    TRAPPED(awc_maxwell_get_field_grid(subject->maxwell, component, 0.1, 0.1, 0.7, 0.9, 2, 2,
                                       values, 1, 2));
    TRAPPED(awc_maxwell_get_extent(subject->maxwell, values));
    TRAPPED(awc_maxwell_get_statistic(subject->maxwell, AWC_STAT_ENERGY, values));
    TRAPPED(awc_source_get_spectrum(subject->source, &FREQUENCY, 1, values));
    TRAPPED(awc_fourier_get_field(subject->fourier, 0, values));
    TRAPPED(awc_flux_get_power(subject->flux, values));
    TRAPPED(awc_flux_get_mode(subject->flux, 0, values, values + 2));
#ifdef AWC_HAVE_LAPACK
    awc_resonance found[4];
    int64_t count = 0;
    TRAPPED(awc_probe_find_resonances(subject->probe, 0.3, 1.1, found, 4, &count));
#endif
#ifdef HAVE_IO
    write_and_read_files(subject->maxwell, component, subject->probe);
#endif
}

START_TEST(a_device_is_described_run_and_read) {
    const awc_component component = _i ? AWC_HY : AWC_EY;
    awc_geometry *shapes = every_shape();
    device subject = {0};
    awc_source *other = NULL;
    TRAPPED(awc_maxwell_create(NULL, -2.1, -2.1, 2.1, 2.1, &subject.maxwell));
    awc_maxwell *maxwell = subject.maxwell;
    TRAPPED(awc_maxwell_set_polarization(maxwell, _i ? AWC_TE : AWC_TM));
    TRAPPED(awc_maxwell_set_resolution(maxwell, 12.3));
    TRAPPED(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, 0.7));
    TRAPPED(awc_maxwell_set_tolerance(maxwell, 1e-2));
    TRAPPED(awc_maxwell_set_threshold(maxwell, 1e-3, AWC_SCALE_PEAK));
    TRAPPED(awc_maxwell_add_level_region(maxwell, 0.1, 0.1, 0.3, 0.3, 5, 30));
    TRAPPED(awc_maxwell_set_geometry(maxwell, shapes));
    TRAPPED(awc_maxwell_add_mode_source(maxwell, -1.7, -0.9, -1.7, 0.9, 0, &subject.source));
    TRAPPED(awc_source_set_gaussian(subject.source, FREQUENCY, 1.1));
    TRAPPED(awc_source_set_amplitude(subject.source, 1.3, 0.7));
    TRAPPED(awc_maxwell_add_line_source(maxwell, component, 0.1, 0.7, 0.3, 0.8, &other));
    TRAPPED(awc_source_set_gaussian(other, FREQUENCY, 1.3));
    TRAPPED(awc_maxwell_add_probe(maxwell, component, 0.1, 0.1, &subject.probe));
    TRAPPED(awc_maxwell_add_fourier(maxwell, component, 0.1, 0.1, 0.3, 0.7, 2, 2, &FREQUENCY, 1,
                                    &subject.fourier));
    TRAPPED(awc_maxwell_add_flux_line(maxwell, 1.7, -0.9, 1.7, 0.9, &FREQUENCY, 1, &subject.flux));
    TRAPPED(awc_maxwell_start(maxwell));
    TRAPPED(awc_maxwell_step(maxwell, 3));
    TRAPPED(awc_maxwell_run_until(maxwell, 17.3));
    read_results(&subject, component);
    TRAPPED(awc_maxwell_await_spectra(maxwell, 1e-3, 35.1, NULL));
    awc_maxwell_destroy(maxwell);
    awc_geometry_destroy(shapes);
}
END_TEST

START_TEST(a_subgrid_is_added_and_run) {
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    TRAPPED(awc_maxwell_create(NULL, -1.1, -1.1, 1.1, 1.1, &maxwell));
    TRAPPED(awc_maxwell_set_resolution(maxwell, 12.3));
    TRAPPED(awc_maxwell_add_subgrid(maxwell, 0.1, 0.1, 0.3, 0.7, 2));
    TRAPPED(awc_maxwell_add_point_source(maxwell, AWC_EY, 0.1, 0.2, &source));
    TRAPPED(awc_source_set_gaussian(source, FREQUENCY, 1.3));
    TRAPPED(awc_maxwell_run_until(maxwell, 3.1));
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(radiation_is_launched_and_read) {
    static const double far[] = {7.1, 1.3};
    double values[2];
    awc_maxwell *maxwell = NULL;
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    awc_ldos *ldos = NULL;
    TRAPPED(awc_maxwell_create(NULL, -1.1, -1.1, 1.1, 1.1, &maxwell));
    TRAPPED(awc_maxwell_set_resolution(maxwell, 10.3));
    if (_i) {
        TRAPPED(awc_maxwell_add_gaussian_beam(maxwell, 0, -0.3, 0.1, 0.3, 0, 0, 0.1, 0.7, &source));
        TRAPPED(awc_source_set_gaussian(source, FREQUENCY, 1.1));
        TRAPPED(awc_maxwell_add_profile_source(maxwell, AWC_EY, 0, 0, 0.3, 0, far, 1, 1, &source));
    } else {
        TRAPPED(awc_maxwell_add_point_source(maxwell, AWC_EY, 0.1, 0.1, &source));
        TRAPPED(awc_source_add_ldos(source, &FREQUENCY, 1, &ldos));
    }
    TRAPPED(awc_source_set_gaussian(source, FREQUENCY, 1.1));
    TRAPPED(awc_maxwell_add_flux_box(maxwell, -0.9, -0.9, 0.9, 0.9, &FREQUENCY, 1, &flux));
    TRAPPED(awc_maxwell_run_until(maxwell, 7.3));
    TRAPPED(awc_flux_get_far_field(flux, 0, far, 1, values));
    TRAPPED(awc_flux_get_field(flux, AWC_HX, 0, far, 1, values));
    if (ldos)
        TRAPPED(awc_ldos_get_density(ldos, values, values + 1));
    awc_maxwell_destroy(maxwell);
}
END_TEST

START_TEST(the_toolbox_transforms_and_differentiates) {
    enum { SIDE = 50, POINTS = SIDE * SIDE };
    static double dense[POINTS], slope[POINTS], sparse[POINTS];
    for (int i = 0; i < POINTS; i++)
        dense[i] = exp(-1e-3 * (i - 900) * (i - 900));
    awc_wavelet *plan = NULL;
    awc_mask *mask = NULL, *next = NULL;
    TRAPPED(awc_wavelet_create(NULL, 2, (int64_t[]){SIDE, SIDE}, 3, 4, 3, NULL, &plan));
    TRAPPED(awc_derivative_get_cfl(4, 2, (awc_cfl_bound)_i, slope));
    TRAPPED(awc_derivative_apply(plan, _i, 0.3, dense, NULL, slope, NULL));
    TRAPPED(awc_wavelet_evaluate(plan, dense, NULL, 1, (double[]){17.3, 48.1}, slope));
    TRAPPED(awc_wavelet_forward(plan, dense, NULL));
    TRAPPED(awc_mask_create(plan, &mask));
    TRAPPED(awc_mask_create(plan, &next));
    TRAPPED(awc_mask_threshold_dense(mask, dense, NULL, 1e-3));
    TRAPPED(awc_mask_add_adjacent(mask, 1, 1));
    TRAPPED(awc_mask_close(mask));
    TRAPPED(awc_sparse_gather(mask, dense, NULL, sparse));
    TRAPPED(awc_mask_threshold(next, mask, sparse, 1e-2));
    TRAPPED(awc_sparse_inverse(mask, sparse));
    TRAPPED(awc_sparse_derivative(mask, _i, 0.3, sparse, slope));
    TRAPPED(awc_sparse_interpolate(mask, sparse, next, slope));
    TRAPPED(awc_sparse_forward(mask, sparse));
    TRAPPED(awc_wavelet_threshold(plan, dense, NULL, 1e-3, NULL));
    dense[7] = INFINITY;
    TRAPPED(awc_wavelet_inverse(plan, dense, NULL));
    awc_mask_destroy(next);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

START_TEST(an_s_matrix_is_solved) {
    const awc_port port = {0, 0, 3.141592653589793, 0.6};
    awc_geometry *stub = NULL;
    awc_sparams *sparams = NULL;
    awc_maxwell *maxwell = NULL;
    double values[2];
    OK(awc_geometry_create(NULL, &stub));
    OK(awc_geometry_add_box(stub, 0, -0.3, 1, 0.3, awc_dielectric(6)));
    TRAPPED(awc_sparams_create(NULL, stub, &port, 1, (double[]){0.3}, 1, &sparams));
    TRAPPED(awc_sparams_set_max_resolution(sparams, 4.1));
    TRAPPED(awc_sparams_set_max_time(sparams, 30.1));
    TRAPPED(awc_sparams_solve(sparams, 0.1));
    TRAPPED(awc_sparams_get_matrix(sparams, values));
    TRAPPED(awc_sparams_get_circuit_matrix(sparams, values));
    TRAPPED(awc_sparams_get_statistic(sparams, AWC_SPARAMS_ERROR, values));
    TRAPPED(awc_sparams_create_simulation(sparams, 0, &maxwell));
    awc_maxwell_destroy(maxwell);
    awc_sparams_destroy(sparams);
    awc_geometry_destroy(stub);
}
END_TEST

START_TEST(a_periodic_cell_is_run_and_read) {
    awc_geometry *vacuum = NULL;
    awc_maxwell *cell = NULL;
    awc_source *wave = NULL;
    awc_flux *line = NULL;
    double values[2];
    TRAPPED(awc_geometry_create(NULL, &vacuum));
    TRAPPED(awc_bands_solve(NULL, vacuum, AWC_TE, AWC_LATTICE_CENTRED, 1, 1.1, 0.1, 0.3, 1, 2,
                            values, NULL));
    TRAPPED(awc_maxwell_create(NULL, 0, -1, 0.7, 1, &cell));
    TRAPPED(awc_maxwell_set_resolution(cell, 11));
    TRAPPED(awc_maxwell_set_bloch(cell, AWC_SIDES_X, 0.3782116141, 0));
    TRAPPED(awc_maxwell_add_plane_wave(cell, 0, -0.3, 1, 1, 1, &wave));
    TRAPPED(awc_source_set_gaussian(wave, FREQUENCY, 2));
    TRAPPED(awc_maxwell_add_flux_line(cell, 0, 0.6, 0.7, 0.6, &FREQUENCY, 1, &line));
    TRAPPED(awc_maxwell_get_bloch(cell, &(unsigned){0}, values));
    TRAPPED(awc_maxwell_run_until(cell, 3));
    TRAPPED(awc_flux_get_order(line, 0, values, NULL));
    awc_maxwell_destroy(cell);
    awc_geometry_destroy(vacuum);
}
END_TEST

START_TEST(a_design_is_differentiated) {
    const double frequency = 1;
    double values[4] = {0.1, 0.9, 0.6, 0.2}, measure = 0;
    awc_design *design = NULL;
    awc_maxwell *maxwell = NULL;
    awc_gradient *gradient = NULL;
    awc_source *source = NULL;
    awc_flux *flux = NULL;
    TRAPPED(awc_design_create(NULL, -0.1, -0.1, 0.1, 0.1, 2, 2, 1, 2.1, &design));
    TRAPPED(awc_design_set_densities(design, values, 2, 1));
    TRAPPED(awc_design_set_filter(design, 0.13));
    TRAPPED(awc_design_set_projection(design, INFINITY, 0.5));
    TRAPPED(awc_design_get_projected(design, values, 2, 1));
    TRAPPED(awc_design_get_constraint(design, AWC_CONSTRAINT_GAP, 0.1, &measure, values, 2, 1));
    OK(awc_maxwell_create(NULL, -0.5, -0.5, 0.5, 0.5, &maxwell));
    OK(awc_maxwell_set_resolution(maxwell, 14));
    TRAPPED(awc_maxwell_add_design(maxwell, design, &frequency, 1, &gradient));
    OK(awc_maxwell_add_point_source(maxwell, AWC_EY, -0.2, 0, &source));
    OK(awc_source_set_gaussian(source, frequency, 1));
    OK(awc_maxwell_add_flux_box(maxwell, -0.45, -0.4, 0.4, 0.4, &frequency, 1, &flux));
    OK(awc_maxwell_run_until(maxwell, 11));
    TRAPPED(awc_flux_add_power_derivative(flux, &frequency));
    TRAPPED(awc_flux_add_far_field_derivative(flux, 0, &frequency, 1, values));
    TRAPPED(awc_maxwell_run_adjoint(maxwell, 1e-3, 20));
    TRAPPED(awc_gradient_get_values(gradient, values, 2, 1));
    ck_assert(isfinite(values[0]) && values[0] != 0);
    awc_maxwell_destroy(maxwell);
    awc_design_destroy(design);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_design_is_differentiated);
    tcase_add_test(tests, a_periodic_cell_is_run_and_read);
    tcase_add_test(tests, an_s_matrix_is_solved);
    tcase_add_loop_test(tests, every_kind_of_device_reads_as_without_traps, 0, VARIANTS);
    tcase_add_test(tests, a_metal_box_runs_and_its_callbacks_keep_the_traps);
    tcase_add_test(tests, a_subgrid_is_added_and_run);
    tcase_add_loop_test(tests, radiation_is_launched_and_read, 0, 2);
    tcase_add_loop_test(tests, a_device_is_described_run_and_read, 0, 2);
    tcase_add_loop_test(tests, the_toolbox_transforms_and_differentiates, 0, 2);
}
