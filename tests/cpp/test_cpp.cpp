#include "awc/awc.hpp"

#include <check.h>

#include <cstring>
#include <fstream>
#include <sstream>

extern "C" {
#include "exact.h"
#include "support/testing.h"
}

namespace {

struct Surprise {
    int number;
};

template <class Call>
void expect_error(awc_status status, const char *words, Call call) {
    try {
        call();
    } catch (const awc::Error &error) {
        ck_assert_msg(error.status() == status && strstr(error.what(), words), "%s", error.what());
        return;
    }
    ck_abort_msg("no error with '%s' was thrown", words);
}

template <class Call>
int surprise_from(Call call) {
    try {
        call();
    } catch (const Surprise &surprise) {
        return surprise.number;
    }
    return 0;
}

const double sigma = 0.4;

awc::Maxwell make_pulse(awc_grid grid = AWC_GRID_TILES) {
    awc::Context context;
    context.set_threads(1);
    awc::Maxwell maxwell(-3, -3, 3, 3, context);
    maxwell.set_grid(grid);
    maxwell.set_max_level(6);
    auto owned = std::make_unique<double>(sigma); // a callback need not be copyable
    maxwell.set_initial_field(AWC_EY, [width = std::move(owned)](double x, double z) {
        return std::exp(-(x * x + z * z) / (2 * *width * *width));
    });
    return maxwell;
}

double cubic(double x, double y) {
    return x * x * x - 2 * x * y + y * y;
}

std::vector<double> cubic_on_33_by_17() {
    std::vector<double> values;
    for (int i = 0; i < 33; i++)
        for (int k = 0; k < 17; k++)
            values.push_back(cubic(i, k));
    return values;
}

} // namespace

START_TEST(a_plan_transforms_and_differentiates) {
    const awc::Wavelet wavelet({33, 17}, 2, 2, 0);
    const std::vector<double> values = cubic_on_33_by_17();
    std::vector<double> data = values, slope(values.size());
    wavelet.forward(data.data());
    ck_assert_int_eq(wavelet.threshold(data.data(), 1e-8), 9 * 5);
    wavelet.inverse(data.data());
    for (size_t i = 0; i < values.size(); i++)
        ck_assert_double_eq_tol(data[i], values[i], 1e-9);
    ck_assert_double_eq_tol(wavelet.evaluate(data.data(), {3.5, 7.25}), cubic(3.5, 7.25), 1e-9);
    wavelet.derivative(1, 0.5, values.data(), slope.data());
    ck_assert_double_eq_tol(slope[5 * 17 + 3], (2 * 3 - 2 * 5) / 0.5, 1e-9);
    const awc::Band band = wavelet.band(2, 1);
    ck_assert((band.offset == 17 && band.sizes == awc::Index{16, 9}));
    ck_assert((wavelet.locate({4, 2}) == std::pair(1, 2)));
}
END_TEST

START_TEST(a_mask_refines_and_regrids) {
    const awc::Wavelet wavelet({33}, 3, 2, 0);
    awc::Mask mask(wavelet);
    const auto square = [](const int64_t *index, int) { return std::pow(index[0], 2); };
    std::vector<double> values = mask.refine(square, 1e-6);
    mask.regrid(values, 1e-6);
    ck_assert_int_eq(mask.count(), 9);
    for (const double curvature : mask.second_derivative(0, 1, values))
        ck_assert_double_eq_tol(curvature, 2, 1e-10);
}
END_TEST

START_TEST(a_mask_carries_vectors) {
    const awc::Wavelet wavelet({33, 17}, 2, 2, 2);
    awc::Mask mask(wavelet);
    const std::vector<double> dense = cubic_on_33_by_17();
    ck_assert(mask.gather(dense.data()).empty());
    mask.insert({15, 7});
    mask.add_adjacent(1, 1);
    mask.close();
    std::vector<double> values = mask.gather(dense.data());
    const std::vector<awc::Index> points = mask.points();
    const std::vector<double> slope = mask.derivative(0, 1, values);
    for (size_t n = 0; n < points.size(); n++) {
        const auto [i, k, unused] = points[n];
        ck_assert(unused == 0 && mask.find(points[n]) == static_cast<int64_t>(n));
        ck_assert_double_eq_tol(slope[n], static_cast<double>(3 * i * i - 2 * k), 1e-8);
    }
    awc::Mask other = mask.copy();
    ck_assert(other == mask);
    other.insert({1, 1});
    other.subtract(mask);
    ck_assert(other != mask && other.count() == 1 && other.contains({1, 1}));
    ck_assert_double_eq_tol(mask.interpolate(values, other).at(0), cubic(1, 1), 1e-9);
    values.pop_back();
    expect_error(AWC_ERROR_ARGUMENT, "one for each of the mask's", [&] { mask.forward(values); });
    int visited = 0;
    ck_assert(!mask.visit([&](const awc::Index &, int) { return ++visited == 3; }));
    ck_assert_int_eq(visited, 3);
}
END_TEST

START_TEST(failures_are_exceptions) {
    expect_error(AWC_ERROR_ARGUMENT, "order is 9", [] { awc::Wavelet({8}, 1, 9, 0); });
    expect_error(AWC_ERROR_ARGUMENT, "2 axes", [] {
        awc::Wavelet({8, 8}, 1, 2, 0, {AWC_BOUNDARY_ZERO});
    });
    awc::Maxwell maxwell = make_pulse();
    expect_error(AWC_ERROR_ARGUMENT, "-1 x 4",
                 [&] { maxwell.field_grid(AWC_EY, 0, 0, 1, 1, -1, 4); });
    maxwell.start();
    expect_error(AWC_ERROR_STATE, "", [&] { maxwell.set_order(2); });
    const awc::Maxwell moved = std::move(maxwell);
    // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
    expect_error(AWC_ERROR_ARGUMENT, "NULL", [&] { maxwell.step(); });
    expect_error(AWC_ERROR_ARGUMENT, "NULL", [&] { maxwell.set_progress([] {}); });
    expect_error(AWC_ERROR_ARGUMENT, "moved", [&] { maxwell.set_initial_field(AWC_EY, cubic); });
    // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}
END_TEST

START_TEST(a_pulse_runs_with_lambdas) {
    awc::Maxwell maxwell = make_pulse();
    maxwell.set_progress([&] { return maxwell.statistic(AWC_STAT_STEPS) == 2; });
    ck_assert(!maxwell.run_until(1));
    int calls = 0;
    maxwell.set_progress([&, text = std::string(99, 'x')] {
        maxwell.clear_progress();
        calls += text.back() == 'x';
    });
    ck_assert(maxwell.run_until(1));
    ck_assert_int_eq(calls, 1);
    ck_assert_double_eq_tol(maxwell.field(AWC_EY, 0.6, 0.8), exact_pulse(sigma, 1, 1), 3e-4);
    const std::vector<double> grid = maxwell.field_grid(AWC_EY, 0, 0, 2, 0.5, 3, 2);
    ck_assert_double_eq_tol(grid.at(1), exact_pulse(sigma, 1, 1), 3e-4);
    double points = 0;
    ck_assert(maxwell.visit_points([&](double, double, int) { points++; }));
    ck_assert_double_eq(points, maxwell.statistic(AWC_STAT_POINTS));
}
END_TEST

START_TEST(an_exception_comes_back_from_every_kind_of_callback) {
    awc::Maxwell maxwell = make_pulse(static_cast<awc_grid>(_i));
    int calls = 0;
    maxwell.set_initial_field(AWC_HX, [&](double, double) -> double { throw Surprise{++calls}; });
    ck_assert_int_eq(surprise_from([&] { maxwell.step(); }), 1);
    ck_assert_int_eq(surprise_from([&] { awc::check(awc_maxwell_start(maxwell.get())); }), 2);
    maxwell.set_initial_field(AWC_HX, [](double, double) { return 0; });

    awc::Geometry geometry;
    geometry.add_profile(0, 0, 1, 1, [](double, double) -> double { throw Surprise{3}; });
    maxwell.set_geometry(geometry);
    ck_assert_int_eq(surprise_from([&] { geometry.permittivity(0.5, 0.5); }), 3);
    ck_assert_int_eq(surprise_from([&] { maxwell.start(); }), 3);
    maxwell.set_geometry(awc::Geometry());

    maxwell.set_progress([] { throw Surprise{4}; }, 2);
    ck_assert_int_eq(surprise_from([&] { maxwell.step(9); }), 4);
    ck_assert_double_eq(maxwell.statistic(AWC_STAT_STEPS), 2);
    ck_assert_int_eq(
        surprise_from([&] { maxwell.visit_points([](auto...) { throw Surprise{5}; }); }), 5);
    ck_assert(maxwell.step());
}
END_TEST

START_TEST(an_exception_from_a_waveform_stops_the_run) {
    awc::Maxwell maxwell = make_pulse(static_cast<awc_grid>(_i));
    maxwell.add_point_source(AWC_EY, 0, 0)
        .set_waveform([](double time) { return time < 0.2 ? 0.0 : throw Surprise{6}; }, 0.5,
                      INFINITY);
    int steps = 0;
    maxwell.set_progress([&] { steps++; });
    ck_assert_int_eq(surprise_from([&] { maxwell.run_until(1e9); }), 6);
    ck_assert_int_lt(steps, 10);
}
END_TEST

START_TEST(a_simulation_keeps_the_profile_of_its_geometry) {
    const auto witness = std::make_shared<double>(2);
    {
        awc::Maxwell maxwell = make_pulse();
        {
            awc::Geometry geometry;
            geometry.add_profile(-1, -1, 1, 1, [witness](double, double) { return *witness; });
            geometry.add_polygon({{1.5, -2}, {3, -2}, {3, 2}, {1.5, 2}}, awc_dielectric(3));
            maxwell.set_geometry(geometry);
        }
        ck_assert_int_eq(witness.use_count(), 2);
        ck_assert_double_eq_tol(maxwell.field(AWC_EPSILON, 0, 0), 2, 1e-12);
        ck_assert_double_eq_tol(maxwell.field(AWC_EPSILON, 2.25, 0), 3, 1e-9);
    }
    ck_assert_int_eq(witness.use_count(), 1);
}
END_TEST

START_TEST(monitors_return_vectors) {
    awc::Geometry geometry;
    geometry.add_guide({{-9, 0}, {9, 0}}, 0.3, awc_dielectric(3.2 * 3.2));
    const double f = 1 / 1.55;
    ck_assert_double_eq_tol(geometry.effective_index(AWC_TM, 0, -1, 0, 1, f), 2.745569142, 1e-8);
    awc::Context context;
    context.set_threads(1);
    awc::Maxwell maxwell(-1, -1, 1, 1, context);
    maxwell.set_grid(AWC_GRID_FULL);
    maxwell.set_resolution(16);
    maxwell.set_geometry(geometry);
    awc::Source source = maxwell.add_mode_source(-0.5, -1, -0.5, 1, 0);
    source.set_gaussian(f, 0.5);
    const awc::Flux flux = maxwell.add_flux_line(0.5, -1, 0.5, 1, {0.6, f});
    const awc::Fourier fourier = maxwell.add_fourier(AWC_EY, 0, 0, 0.5, 0.5, 3, 2, {f});
    const awc::Probe probe = maxwell.add_probe(AWC_EY, 0, 0);
    maxwell.run_until(30);
    const double launched = std::norm(source.spectrum({f}).at(0));
    ck_assert_double_eq_tol(std::norm(flux.mode().forward.at(1)) / launched, 1, 0.02);
    ck_assert_double_eq_tol(flux.power().at(1) / launched, 1, 0.02);
    const awc::ComplexVector field = fourier.field(0);
    ck_assert_uint_eq(field.size(), 6);
    const double pi = std::acos(-1.0);
    ck_assert_double_eq_tol(std::arg(field[1] / field[0]), 2 * pi * f * 2.745569 * 0.25, 0.03);
    const awc::Samples samples = probe.samples();
    ck_assert_double_eq_tol(static_cast<double>(samples.values.size()) * samples.interval, 30, 0.2);
    ck_assert_double_le(maxwell.await_spectra(1e-2, 1000), 1e-2);
}
END_TEST

START_TEST(checkpoints_go_through_streams) {
    awc::Maxwell first = make_pulse(), second = make_pulse();
    first.step(2);
    std::stringstream stream;
    first.save(stream);
    std::istringstream cut(stream.str().substr(0, 100)), throwing(cut.str());
    expect_error(AWC_ERROR_FORMAT, "truncated", [&] { second.load(cut); });
    throwing.exceptions(std::ios::failbit);
    bool thrown = false;
    try {
        second.load(throwing);
    } catch (const std::ios::failure &) {
        thrown = true;
    }
    ck_assert(thrown);
    std::fstream closed;
    expect_error(AWC_ERROR_IO, "writing", [&] { first.save(closed); });
    expect_error(AWC_ERROR_IO, "reading", [&] { second.load(closed); });
    second.load(stream);
    first.step();
    second.step();
    ck_assert_double_eq(second.field(AWC_EY, 0.3, 0.1), first.field(AWC_EY, 0.3, 0.1));
}
END_TEST

START_TEST(a_wafer_becomes_a_guide_with_ports) {
    const auto silica = awc::MaterialFit::builtin("silica", 1e-6, 0.64, 0.65);
    const auto silicon = awc::MaterialFit::samples({1 / 1.55}, {3.4757});
    const auto slab = awc::MaterialFit::slab(
        {silica.material(), silicon.material(), silica.material()}, {0.22}, AWC_TE, 0, 0.64, 0.65);
    ck_assert_double_eq_tol(slab.index(1 / 1.55).real(), 2.8475, 1e-4);
    ck_assert_double_lt(slab.errors().rms, 1e-5);
    ck_assert(slab.warnings().empty());
    ck_assert_int_eq(awc::MaterialFit::samples({1}, {{2, NAN}}).warnings().at(0).code,
                     AWC_WARNING_LOSS_UNKNOWN);
    awc::Geometry geometry;
    geometry.add_box(0, 0, 5, 0.5, slab.material());
    ck_assert_double_eq(geometry.find_ports().at(1).x, 5);
    expect_error(AWC_ERROR_ARGUMENT, "one index", [] { awc::MaterialFit::samples({1, 2}, {1}); });
}
END_TEST

START_TEST(an_s_matrix_is_cancelled_and_read) {
    awc::Geometry geometry;
    geometry.add_box(0, -0.3, 2, 0.3, awc_dielectric(6));
    awc::SParams guide(geometry, geometry.find_ports(), {0.3, 0.31});
    expect_error(AWC_ERROR_STATE, "no S-matrix", [&] { guide.matrix(); });
    guide.set_progress([&] { return guide.statistic(AWC_SPARAMS_GRIDS) > 0; });
    ck_assert(!guide.solve(0.1));
    ck_assert_double_eq_tol(std::norm(guide.matrix().at(6)), 1, 0.01);
    ck_assert(guide.circuit_matrix() == guide.matrix());
    ck_assert(std::isinf(guide.errors().distance.at(7)));
    ck_assert_int_eq(guide.warnings().back().code, AWC_WARNING_TOLERANCE_MISSED);
    ck_assert_double_eq_tol(guide.create_simulation(1).statistic(AWC_STAT_SPACING_X),
                            1 / guide.statistic(AWC_SPARAMS_RESOLUTION), 1e-12);
}
END_TEST

START_TEST(a_current_radiates) {
    const double pi = std::acos(-1.0);
    awc::Maxwell maxwell(-1, -1, 1, 1);
    maxwell.set_resolution(16);
    expect_error(AWC_ERROR_ARGUMENT, "factor", [&] { maxwell.add_subgrid(0, 0, 0, 0, 1); });
    expect_error(AWC_ERROR_ARGUMENT, "swap",
                 [&] { maxwell.add_gaussian_beam(0, 1, 0, -1, 0, 0, 0, 1); });
    expect_error(AWC_ERROR_ARGUMENT, "whole rows", [&] {
        maxwell.add_profile_source(AWC_EY, 0, 0, 1, 0, {1, 2, 3}, 2);
    });
    awc::Source source = maxwell.add_point_source(AWC_EY, 0, 0);
    source.set_gaussian(1, 1);
    const awc::Ldos ldos = source.add_ldos({1});
    const awc::Flux box = maxwell.add_flux_box(-0.8, -0.8, 0.8, 0.8, {1});
    maxwell.run_until(16);
    const double per_radian = box.power().at(0) / (2 * pi);
    ck_assert_double_eq_tol(ldos.density().at(0), 1, 0.01);
    ck_assert_double_eq_tol(ldos.enhancement().at(0), 1, 0.01);
    ck_assert_double_eq_tol(std::norm(box.far_field(0, {0, 1}).at(1)) / per_radian, 1, 0.01);
    ck_assert_double_eq_tol(std::norm(box.field(AWC_EY, 0, {{5, 0}, {0, 100}}).at(1)) / per_radian,
                            0.01, 1e-4);
}
END_TEST

START_TEST(a_periodic_cell_has_bands_and_orders) {
    const awc::Geometry vacuum;
    ck_assert_double_eq_tol(vacuum.bands(AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, 0.3, 0, 1, 2).at(1),
                            0.7, 1e-5);
    expect_error(AWC_CANCELLED, "", [&] {
        vacuum.bands(AWC_TM, AWC_LATTICE_RECTANGULAR, 1, 1, 0.3, 0, 1, 2, nullptr,
                     [](const char *warning) { return !warning; });
    });
    awc::Maxwell maxwell(0, -1, 0.5, 1);
    maxwell.set_resolution(16);
    maxwell.set_bloch(AWC_SIDES_X, 0.6, 0);
    maxwell.set_magnetic_wall(AWC_SIDE_Z_HIGH);
    maxwell.add_plane_wave(0, -0.5, 0.5, 1, std::acos(0.6)).set_gaussian(1, 0.5);
    const awc::Flux line = maxwell.add_flux_line(0.5, 0.5, 0, 0.5, {1});
    maxwell.run_until(30);
    ck_assert_double_eq(maxwell.bloch().kx, 0.6);
    const awc::Amplitudes a = line.order(0);
    ck_assert_double_eq_tol(std::arg(a.backward.at(0) / a.forward.at(0)), -0.4 * std::acos(-1.0),
                            1e-3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_periodic_cell_has_bands_and_orders);
    tcase_add_test(tests, a_current_radiates);
    tcase_add_test(tests, an_s_matrix_is_cancelled_and_read);
    tcase_add_test(tests, a_wafer_becomes_a_guide_with_ports);
    tcase_add_test(tests, a_plan_transforms_and_differentiates);
    tcase_add_test(tests, a_mask_refines_and_regrids);
    tcase_add_test(tests, a_mask_carries_vectors);
    tcase_add_test(tests, failures_are_exceptions);
    tcase_add_test(tests, a_pulse_runs_with_lambdas);
    tcase_add_loop_test(tests, an_exception_comes_back_from_every_kind_of_callback, 0, 3);
    tcase_add_loop_test(tests, an_exception_from_a_waveform_stops_the_run, 0, 3);
    tcase_add_test(tests, a_simulation_keeps_the_profile_of_its_geometry);
    tcase_add_test(tests, monitors_return_vectors);
    tcase_add_test(tests, checkpoints_go_through_streams);
}
