/** @file
 * C++17: shapes and materials. See awc.hpp.
 */
#ifndef AWC_GEOMETRY_HPP
#define AWC_GEOMETRY_HPP

#include "awc/core.hpp"
#include "awc/mode.h"
#include "awc/periodic.h"
#include "awc/port.h"

#include <complex>

namespace awc {

/** A point of the plane. */
struct Point {
    double x; /**< Its x. */
    double z; /**< Its z. */
};

/** An ::awc_geometry. */
class Geometry : public Handle<awc_geometry, awc_geometry_destroy> {
  public:
    /** awc_geometry_create() */
    explicit Geometry(const Context &context = {}) : Handle(awc_geometry_create, context.get()) {}
    /** awc_geometry_set_background() */
    void set_background(awc_material material) {
        check(awc_geometry_set_background(get(), material));
    }
    /** awc_geometry_add_box() */
    void add_box(double x0, double z0, double x1, double z1, awc_material material) {
        check(awc_geometry_add_box(get(), x0, z0, x1, z1, material));
    }
    /** awc_geometry_add_rectangle() */
    void add_rectangle(double x, double z, double length, double width, double angle,
                       awc_material material) {
        check(awc_geometry_add_rectangle(get(), x, z, length, width, angle, material));
    }
    /** awc_geometry_add_circle() */
    void add_circle(double x, double z, double radius, awc_material material) {
        check(awc_geometry_add_circle(get(), x, z, radius, material));
    }
    /** awc_geometry_add_ellipse() */
    void add_ellipse(double x, double z, double a, double b, double angle, awc_material material) {
        check(awc_geometry_add_ellipse(get(), x, z, a, b, angle, material));
    }
    /** awc_geometry_add_ring() */
    void add_ring(double x, double z, double inner, double outer, awc_material material) {
        check(awc_geometry_add_ring(get(), x, z, inner, outer, material));
    }
    /** awc_geometry_add_arc() */
    void add_arc(double x, double z, double inner, double outer, double start, double end,
                 awc_material material) {
        check(awc_geometry_add_arc(get(), x, z, inner, outer, start, end, material));
    }
    /** awc_geometry_add_array() */
    void add_array(double x0, double z0, double x1, double z1, const double *permittivity,
                   int64_t nx, int64_t nz, int64_t stride_x, int64_t stride_z) {
        check(awc_geometry_add_array(get(), x0, z0, x1, z1, permittivity, nx, nz, stride_x,
                                     stride_z));
    }
    /** awc_geometry_add_lossy_array() */
    void add_lossy_array(double x0, double z0, double x1, double z1, const double *permittivity,
                         const double *conductivity, int64_t nx, int64_t nz, int64_t stride_x,
                         int64_t stride_z) {
        check(awc_geometry_add_lossy_array(get(), x0, z0, x1, z1, permittivity, conductivity, nx,
                                           nz, stride_x, stride_z));
    }
    /** awc_geometry_add_polygon() */
    void add_polygon(const std::vector<Point> &vertices, awc_material material) {
        check(awc_geometry_add_polygon(get(), flatten(vertices).data(), detail::count_of(vertices),
                                       material));
    }
    /** awc_geometry_add_guide() */
    void add_guide(const std::vector<Point> &path, double width, awc_material material) {
        check(awc_geometry_add_guide(get(), flatten(path).data(), detail::count_of(path), width,
                                     material));
    }
    /** awc_geometry_add_profile(), with `function(double x, double z)`.
     * Simulations that are given the geometry share the function, and keep it alive. */
    template <class Function>
    void add_profile(double x0, double z0, double x1, double z1, Function function) {
        check(awc_geometry_add_profile(get(), x0, z0, x1, z1,
                                       detail::evaluate<Function, double, double>,
                                       detail::keep(profiles_, std::move(function))));
    }
    /** awc_geometry_get_permittivity() */
    std::complex<double> permittivity(double x, double z, double frequency = INFINITY) const {
        double real = 0, imaginary = 0;
        check(awc_geometry_get_permittivity(get(), x, z, frequency, &real, &imaginary));
        return {real, imaginary};
    }
    /** The effective index from awc_mode_solve(). */
    double effective_index(awc_polarization polarization, double x0, double z0, double x1,
                           double z1, double frequency, int mode = 0) const {
        double index = 0;
        check(awc_mode_solve(nullptr, get(), polarization, x0, z0, x1, z1, frequency, mode, &index,
                             nullptr, 0));
        return index;
    }
    /** The frequencies from awc_bands_solve(). */
    std::vector<double> bands(awc_polarization polarization, awc_lattice lattice, double width,
                              double height, double kx, double kz, double tolerance, int count,
                              double *error = nullptr) const {
        std::vector<double> frequencies(64);
        check(awc_bands_solve(nullptr, get(), polarization, lattice, width, height, kx, kz,
                              tolerance, count, frequencies.data(), error));
        frequencies.resize(static_cast<size_t>(count));
        return frequencies;
    }
    /** The same from awc_bands_solve_watched(). `watch(warning)` may return true to cancel. */
    template <class Function>
    std::vector<double> bands(awc_polarization polarization, awc_lattice lattice, double width,
                              double height, double kx, double kz, double tolerance, int count,
                              double *error, Function watch) const {
        std::vector<double> frequencies(64);
        check(awc_bands_solve_watched(nullptr, get(), polarization, lattice, width, height, kx, kz,
                                      tolerance, count, frequencies.data(), error,
                                      detail::visit<Function, const char *>, &watch));
        frequencies.resize(static_cast<size_t>(count));
        return frequencies;
    }
    /** awc_geometry_find_ports() */
    std::vector<awc_port> find_ports() const {
        int64_t count = 0;
        check(awc_geometry_find_ports(get(), nullptr, 0, &count));
        std::vector<awc_port> ports(static_cast<size_t>(count));
        check(awc_geometry_find_ports(get(), ports.data(), count, &count));
        return ports;
    }

  private:
    friend class Maxwell;
    friend class SParams;

    static std::vector<double> flatten(const std::vector<Point> &points) {
        std::vector<double> numbers;
        for (const Point &point : points)
            numbers.insert(numbers.end(), {point.x, point.z});
        return numbers;
    }

    detail::Closures profiles_;
};

} // namespace awc

#endif
