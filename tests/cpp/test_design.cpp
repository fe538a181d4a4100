#include "awc/awc.hpp"

#include <check.h>

extern "C" {
#include "support/testing.h"
}

namespace {

// The power through a line behind the design, and with `gradient` that by the densities.
double power_behind(const awc::Design &design, std::vector<double> *gradient) {
    awc::Maxwell maxwell(-0.6, -0.5, 0.6, 0.5);
    maxwell.set_resolution(14);
    const awc::Gradient handle = design.add_to(maxwell, {1});
    maxwell.add_point_source(AWC_EY, -0.45, 0.1).set_gaussian(1, 0.7);
    const awc::Flux flux = maxwell.add_flux_line(0.45, -0.4, 0.45, 0.4, {1});
    maxwell.run_until(30);
    if (gradient) {
        awc::add_power_derivative(flux, {1});
        ck_assert(awc::run_adjoint(maxwell, 1e-10));
        *gradient = handle.values();
    }
    return flux.power()[0];
}

} // namespace

START_TEST(a_gradient_has_the_layout_of_the_densities) {
    awc::Design design(-0.2, -0.3, 0.2, 0.3, 2, 3, 1, 2);
    std::vector<double> densities = {0.1, 0.7, 0.4, 0.9, 0.3, 0.6}, gradient;
    design.set_densities(densities);
    ck_assert_double_eq_tol(design.projected()[3], 0.9, 1e-12);
    const double before = power_behind(design, &gradient);
    densities[2] += 1e-5;
    design.set_densities(densities);
    ck_assert_double_eq_tol((power_behind(design, nullptr) - before) / 1e-5 / gradient[2], 1, 1e-3);
}
END_TEST

START_TEST(a_wrong_length_throws) {
    awc::Design design(0, 0, 1, 1, 2, 3, 1, 2);
    awc_status status = AWC_OK;
    try {
        design.set_densities({0.5});
    } catch (const awc::Error &error) {
        status = error.status();
    }
    ck_assert_int_eq(status, AWC_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_gradient_has_the_layout_of_the_densities);
    tcase_add_test(tests, a_wrong_length_throws);
}
