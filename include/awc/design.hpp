/** @file
 * C++17: designs and their gradients. See awc.hpp.
 *
 * In a vector over a design's pixels, the i-th along x and k-th along z is number `i * nz + k`.
 */
#ifndef AWC_DESIGN_HPP
#define AWC_DESIGN_HPP

#include "awc/adjoint.h"
#include "awc/maxwell.hpp"

namespace awc {

/** @cond */
namespace detail {

template <class T>
const double *numbers_of(const std::vector<T> &values, size_t wanted, const char *name) {
    if (values.size() != wanted)
        refuse("%s has %zu values; it must have %zu", name, values.size(), wanted);
    return reinterpret_cast<const double *>(start_of(values));
}

// An empty vector stands for zeros.
inline const double *waves_of(const Flux &flux, const ComplexVector &values, const char *name) {
    return values.empty() ? nullptr : numbers_of(values, flux.power().size(), name);
}

} // namespace detail
/** @endcond */

/** An ::awc_gradient, valid as long as its simulation. */
class Gradient {
  public:
    /** Lends the C handle. */
    awc_gradient *get() const noexcept {
        return gradient_;
    }
    /** awc_gradient_get_values() */
    std::vector<double> values() const {
        std::vector<double> found(pixels_);
        check(awc_gradient_get_values(get(), found.data(), nz_, 1));
        return found;
    }

  private:
    friend class Design;
    Gradient(awc_gradient *gradient, size_t pixels, int64_t nz)
        : gradient_(gradient), pixels_(pixels), nz_(nz) {}
    awc_gradient *gradient_;
    size_t pixels_;
    int64_t nz_;
};

/** An ::awc_design. */
class Design : public Handle<awc_design, awc_design_destroy> {
  public:
    /** What awc_design_get_constraint() gives. */
    struct Constraint {
        double value;                 /**< The measure. */
        std::vector<double> gradient; /**< Its gradient by the densities. */
    };

    /** awc_design_create() */
    Design(double x0, double z0, double x1, double z1, int64_t nx, int64_t nz, double permittivity0,
           double permittivity1, const Context &context = {})
        : Handle(awc_design_create, context.get(), x0, z0, x1, z1, nx, nz, permittivity0,
                 permittivity1),
          pixels_(static_cast<size_t>(nx * nz)), nz_(nz) {}
    /** awc_design_set_densities() */
    void set_densities(const std::vector<double> &values) {
        check(
            awc_design_set_densities(get(), detail::numbers_of(values, pixels_, "values"), nz_, 1));
    }
    /** awc_design_set_filter() */
    void set_filter(double radius) {
        check(awc_design_set_filter(get(), radius));
    }
    /** awc_design_set_periodic() */
    void set_periodic(unsigned sides) {
        check(awc_design_set_periodic(get(), sides));
    }
    /** awc_design_set_projection() */
    void set_projection(double steepness, double threshold = 0.5) {
        check(awc_design_set_projection(get(), steepness, threshold));
    }
    /** awc_design_get_projected() */
    std::vector<double> projected() const {
        std::vector<double> values(pixels_);
        check(awc_design_get_projected(get(), values.data(), nz_, 1));
        return values;
    }
    /** awc_design_get_constraint() */
    Constraint constraint(awc_constraint kind, double width) const {
        Constraint found{0, std::vector<double>(pixels_)};
        check(awc_design_get_constraint(get(), kind, width, &found.value, found.gradient.data(),
                                        nz_, 1));
        return found;
    }
    /** awc_geometry_add_design() */
    void add_to(Geometry &geometry) const {
        check(awc_geometry_add_design(geometry.get(), get()));
    }
    /** awc_maxwell_add_design() */
    Gradient add_to(Maxwell &maxwell, const std::vector<double> &frequencies) const {
        awc_gradient *gradient = nullptr;
        check(awc_maxwell_add_design(maxwell.get(), get(), frequencies.data(),
                                     detail::count_of(frequencies), &gradient));
        return Gradient(gradient, pixels_, nz_);
    }

  private:
    size_t pixels_;
    int64_t nz_;
};

/** awc_flux_add_mode_derivative(). Either vector may be empty. */
inline void add_mode_derivative(const Flux &flux, int mode, const Amplitudes &derivative) {
    check(awc_flux_add_mode_derivative(flux.get(), mode,
                                       detail::waves_of(flux, derivative.forward, "forward"),
                                       detail::waves_of(flux, derivative.backward, "backward")));
}

/** awc_flux_add_order_derivative(). Either vector may be empty. */
inline void add_order_derivative(const Flux &flux, int order, const Amplitudes &derivative) {
    check(awc_flux_add_order_derivative(flux.get(), order,
                                        detail::waves_of(flux, derivative.forward, "forward"),
                                        detail::waves_of(flux, derivative.backward, "backward")));
}

/** awc_flux_add_power_derivative() */
inline void add_power_derivative(const Flux &flux, const std::vector<double> &derivative) {
    check(awc_flux_add_power_derivative(
        flux.get(), detail::numbers_of(derivative, flux.power().size(), "derivative")));
}

/** awc_flux_add_far_field_derivative() */
inline void add_far_field_derivative(const Flux &flux, int64_t index,
                                     const std::vector<double> &angles,
                                     const ComplexVector &derivative) {
    check(awc_flux_add_far_field_derivative(
        flux.get(), index, detail::start_of(angles), detail::count_of(angles),
        detail::numbers_of(derivative, angles.size(), "derivative")));
}

/** awc_flux_add_field_derivative(), at points that are each x and z. */
inline void add_field_derivative(const Flux &flux, awc_component component, int64_t index,
                                 const std::vector<std::array<double, 2>> &points,
                                 const ComplexVector &derivative) {
    check(awc_flux_add_field_derivative(
        flux.get(), component, index, detail::start_of(points)->data(), detail::count_of(points),
        detail::numbers_of(derivative, points.size(), "derivative")));
}

/** awc_fourier_add_field_derivative() */
inline void add_field_derivative(const Fourier &fourier, int64_t index,
                                 const ComplexVector &derivative) {
    check(awc_fourier_add_field_derivative(
        fourier.get(), index,
        detail::numbers_of(derivative, fourier.field(index).size(), "derivative")));
}

/** awc_maxwell_run_adjoint(). Returns false if the progress callback cancelled it. */
inline bool run_adjoint(Maxwell &maxwell, double fraction,
                        double max_time = std::numeric_limits<double>::infinity()) {
    return completed(awc_maxwell_run_adjoint(maxwell.get(), fraction, max_time));
}

} // namespace awc

#endif
