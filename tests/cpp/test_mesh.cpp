#include "awc/awc.hpp"

#include <check.h>

#include <algorithm>
#include <sstream>

extern "C" {
#include "support/testing.h"
}

namespace {

// Harmonic in the unit square.
double potential(const double *at) {
    return std::log(std::hypot(at[0] + 1.2, at[1] - 0.3));
}

awc::Mesh describe() {
    awc::Context context;
    context.set_threads(2);
    awc::Mesh mesh({0, 0}, {1, 1}, {256, 256}, 1, 1, context);
    for (int n = 0; n < 4; n++)
        mesh.set_side(n / 2, n % 2, AWC_MESH_GIVEN);
    mesh.set_outside([](int field, const double *at) { return field == 0 ? potential(at) : 0; });
    mesh.set_halo(1, AWC_MESH_BOX);
    mesh.pin({0, 0}, {0.6, 0.6}, 4);
    return mesh;
}

void fill(const double *at, double *values) {
    values[0] = potential(at);
}

template <class Call>
int thrown_by(Call call) {
    try {
        call();
    } catch (int number) {
        return number;
    } catch (const awc::Error &error) {
        return -error.status();
    }
    return 0;
}

} // namespace

START_TEST(a_mesh_computes_with_lambdas) {
    awc::Mesh mesh = describe();
    mesh.start(fill, 1);
    mesh.differentiate(0, 0, 2, 1, 1);
    ck_assert_double_gt(mesh.norm(1, AWC_MESH_NORM_MAX), 0.6);
    mesh.differentiate(0, 1, 2, 1, 1, 1);
    ck_assert_double_lt(mesh.norm(1, AWC_MESH_NORM_2), 1e-4);
    const double height = 3;
    ck_assert(mesh.apply(0, 0, 1, 1, [height](const awc_mesh_tile &tile) {
        std::fill_n(tile.out[0], AWC_MESH_TILE * AWC_MESH_TILE, height);
    }));
    mesh.combine({0, 1}, {1, 2}, 1);
    const double middle[2] = {0.5, 0.5};
    ck_assert_double_eq_tol(mesh.interpolate(1, {0.5, 0.5}).at(0), potential(middle) + 6, 1e-9);
    ck_assert(!mesh.visit(0, 0, [](const awc_mesh_tile &tile) { return tile.level == 4; }));

    std::stringstream stream;
    mesh.save(stream, 1.5);
    awc::Mesh copy = describe();
    ck_assert_double_eq(copy.load(stream), 1.5);
    ck_assert_double_eq(copy.integrate(0), mesh.integrate(0));
    ck_assert_double_eq(copy.domain().second.at(1), 1);
}
END_TEST

START_TEST(exceptions_come_back_from_every_thread) {
    awc::Mesh mesh = describe();
    ck_assert_int_eq(thrown_by([&] { mesh.start([](const double *, double *) { throw 1; }, 1); }),
                     1);
    mesh.start(fill, 1);
    const auto throwing = [](const awc_mesh_tile &) { throw 2; };
    ck_assert_int_eq(thrown_by([&] { mesh.apply(0, 1, 1, 1, throwing); }), 2);
    ck_assert_int_eq(thrown_by([&] { mesh.visit(0, 1, throwing); }), 2);
    ck_assert_int_eq(thrown_by([&] { mesh.regrid(); }), 0);
    mesh.set_outside([](int, const double *) -> double { throw 3; });
    ck_assert_int_eq(thrown_by([&] { mesh.integrate(0); }), 3);
    ck_assert_int_eq(thrown_by([&] { mesh.pin({0}, {1}, 0); }), -AWC_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_mesh_computes_with_lambdas);
    tcase_add_test(tests, exceptions_come_back_from_every_thread);
}
