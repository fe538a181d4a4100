/** @file
 * C++17: fitted materials. See awc.hpp.
 */
#ifndef AWC_MATERIAL_HPP
#define AWC_MATERIAL_HPP

#include "awc/material.h"
#include "awc/maxwell.hpp"

#include <complex>

namespace awc {

/** An ::awc_material_fit. */
class MaterialFit : public Handle<awc_material_fit, awc_material_fit_destroy> {
  public:
    /** What awc_material_fit_get_errors() gives. */
    struct Errors {
        double rms;     /**< Over the data. */
        double largest; /**< At any of them. */
        double scatter; /**< Of the data themselves. */
    };

    /** Calls any C function that makes a fit, such as awc_io_read_material(). */
    using Handle::Handle;
    /** awc_material_fit_create(), with `indices` as n + ik. */
    static MaterialFit samples(const std::vector<double> &frequencies,
                               const std::vector<std::complex<double>> &indices,
                               double tolerance = 0, const Context &context = {}) {
        if (indices.size() != frequencies.size())
            detail::refuse("there are %zu indices; each of %zu frequencies needs one index",
                           indices.size(), frequencies.size());
        std::vector<double> n, k;
        for (const std::complex<double> &index : indices) {
            n.push_back(index.real());
            k.push_back(index.imag());
        }
        return MaterialFit(awc_material_fit_create, context.get(), frequencies.data(), n.data(),
                           k.data(), detail::count_of(n), tolerance);
    }
    /** awc_material_fit_create_builtin() */
    static MaterialFit builtin(const std::string &name, double unit, double low, double high,
                               double tolerance = 0, const Context &context = {}) {
        return MaterialFit(awc_material_fit_create_builtin, context.get(), name.c_str(), unit, low,
                           high, tolerance);
    }
    /** awc_material_fit_create_slab() */
    static MaterialFit slab(const std::vector<awc_material> &materials,
                            const std::vector<double> &thicknesses, awc_polarization polarization,
                            int mode, double low, double high, double tolerance = 0,
                            const Context &context = {}) {
        if (thicknesses.size() + 2 != materials.size())
            detail::refuse("there are %zu thicknesses; %zu materials need two fewer",
                           thicknesses.size(), materials.size());
        return MaterialFit(awc_material_fit_create_slab, context.get(), materials.data(),
                           thicknesses.data(), detail::count_of(materials), polarization, mode, low,
                           high, tolerance);
    }
    /** awc_material_fit_get_material() */
    awc_material material() const noexcept {
        return awc_material_fit_get_material(get());
    }
    /** awc_material_fit_get_index() */
    std::complex<double> index(double frequency) const {
        double n = 0, k = 0;
        check(awc_material_fit_get_index(get(), frequency, &n, &k));
        return {n, k};
    }
    /** awc_material_fit_get_errors() */
    Errors errors() const {
        Errors found{};
        check(awc_material_fit_get_errors(get(), &found.rms, &found.largest, &found.scatter));
        return found;
    }
    /** awc_material_fit_get_warning(), for all of them. */
    std::vector<Warning> warnings() const {
        return detail::warnings_of(get(), awc_material_fit_count_warnings,
                                   awc_material_fit_get_warning);
    }
};

} // namespace awc

#endif
