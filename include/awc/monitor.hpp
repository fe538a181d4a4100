/** @file
 * C++17: sources and monitors. See awc.hpp.
 *
 * These classes own nothing. They may be copied, and are valid as long as their simulation, even
 * if it is moved.
 */
#ifndef AWC_MONITOR_HPP
#define AWC_MONITOR_HPP

#include "awc/core.hpp"
#include "awc/monitor.h"
#include "awc/periodic.h"
#include "awc/radiation.h"
#include "awc/source.h"

#include <array>
#include <complex>

namespace awc {

/** Complex values, one for each frequency or point. */
using ComplexVector = std::vector<std::complex<double>>;

/** @cond */
namespace detail {
inline double *pairs_of(ComplexVector &values) {
    return reinterpret_cast<double *>(start_of(values));
}
} // namespace detail
/** @endcond */

/** An ::awc_ldos. */
class Ldos {
  public:
    /** Lends the C handle. */
    awc_ldos *get() const noexcept {
        return ldos_;
    }
    /** The densities of awc_ldos_get_density(). */
    std::vector<double> density() const {
        std::vector<double> values(frequencies_);
        check(awc_ldos_get_density(get(), values.data(), nullptr));
        return values;
    }
    /** The enhancements of awc_ldos_get_density(). */
    std::vector<double> enhancement() const {
        std::vector<double> values(frequencies_);
        check(awc_ldos_get_density(get(), nullptr, values.data()));
        return values;
    }

  private:
    friend class Source;
    Ldos(awc_ldos *ldos, size_t frequencies) : ldos_(ldos), frequencies_(frequencies) {}
    awc_ldos *ldos_;
    size_t frequencies_;
};

/** An ::awc_source. */
class Source {
  public:
    /** Lends the C handle. */
    awc_source *get() const noexcept {
        return source_;
    }
    /** awc_source_set_gaussian() */
    void set_gaussian(double frequency, double bandwidth) {
        check(awc_source_set_gaussian(get(), frequency, bandwidth));
    }
    /** awc_source_set_continuous() */
    void set_continuous(double frequency, double ramp) {
        check(awc_source_set_continuous(get(), frequency, ramp));
    }
    /** awc_source_set_amplitude() */
    void set_amplitude(double amplitude, double phase = 0) {
        check(awc_source_set_amplitude(get(), amplitude, phase));
    }
    /** awc_source_set_waveform(), with `function(double time)`. */
    template <class Function>
    void set_waveform(Function function, double frequency, double end_time) {
        check(awc_source_set_waveform(get(), detail::evaluate<Function, double>, frequency,
                                      end_time, detail::keep(*closures_, std::move(function))));
    }
    /** awc_source_add_ldos() */
    Ldos add_ldos(const std::vector<double> &frequencies) {
        awc_ldos *ldos = nullptr;
        check(awc_source_add_ldos(get(), frequencies.data(), detail::count_of(frequencies), &ldos));
        return Ldos(ldos, frequencies.size());
    }
    /** awc_source_get_spectrum() */
    ComplexVector spectrum(const std::vector<double> &frequencies) const {
        ComplexVector values(frequencies.size());
        check(awc_source_get_spectrum(get(), frequencies.data(), detail::count_of(frequencies),
                                      detail::pairs_of(values)));
        return values;
    }

  private:
    friend class Maxwell;
    Source(awc_source *source, detail::Closures *closures) : source_(source), closures_(closures) {}
    awc_source *source_;
    detail::Closures *closures_;
};

/** A copy of what a probe has recorded. */
struct Samples {
    std::vector<double> values; /**< Value i belongs to `first_time + i * interval`. */
    double first_time;          /**< The time of the first. */
    double interval;            /**< The time between two. */
};

/** An ::awc_probe. */
class Probe {
  public:
    /** Lends the C handle. */
    awc_probe *get() const noexcept {
        return probe_;
    }
    /** awc_probe_get_samples() */
    Samples samples() const {
        Samples copy{};
        int64_t count = 0;
        const double *values = nullptr;
        check(awc_probe_get_samples(get(), &count, &values, &copy.first_time, &copy.interval));
        copy.values.assign(values, values + count);
        return copy;
    }
    /** awc_probe_find_resonances() */
    std::vector<awc_resonance> find_resonances(double min_frequency, double max_frequency,
                                               size_t capacity = 100) const {
        std::vector<awc_resonance> found(capacity);
        int64_t count = 0;
        check(awc_probe_find_resonances(get(), min_frequency, max_frequency, found.data(),
                                        detail::count_of(found), &count));
        found.resize(static_cast<size_t>(count));
        return found;
    }

  private:
    friend class Maxwell;
    explicit Probe(awc_probe *probe) : probe_(probe) {}
    awc_probe *probe_;
};

/** An ::awc_fourier. */
class Fourier {
  public:
    /** Lends the C handle. */
    awc_fourier *get() const noexcept {
        return fourier_;
    }
    /** awc_fourier_get_field() */
    ComplexVector field(int64_t index) const {
        ComplexVector values(points_);
        check(awc_fourier_get_field(get(), index, detail::pairs_of(values)));
        return values;
    }

  private:
    friend class Maxwell;
    Fourier(awc_fourier *fourier, size_t points) : fourier_(fourier), points_(points) {}
    awc_fourier *fourier_;
    size_t points_;
};

/** The amplitudes of a guided mode, for each frequency. */
struct Amplitudes {
    ComplexVector forward;  /**< The way that the line faces. */
    ComplexVector backward; /**< The other way. */
};

/** An ::awc_flux. */
class Flux {
  public:
    /** Lends the C handle. */
    awc_flux *get() const noexcept {
        return flux_;
    }
    /** awc_flux_get_power() */
    std::vector<double> power() const {
        std::vector<double> values(frequencies_);
        check(awc_flux_get_power(get(), values.data()));
        return values;
    }
    /** awc_flux_get_far_field() */
    ComplexVector far_field(int64_t index, const std::vector<double> &angles) const {
        ComplexVector values(angles.size());
        if (!angles.empty())
            check(awc_flux_get_far_field(get(), index, angles.data(), detail::count_of(angles),
                                         detail::pairs_of(values)));
        return values;
    }
    /** awc_flux_get_field(), at points that are each x and z. */
    ComplexVector field(awc_component component, int64_t index,
                        const std::vector<std::array<double, 2>> &points) const {
        ComplexVector values(points.size());
        if (!points.empty())
            check(awc_flux_get_field(get(), component, index, points[0].data(),
                                     detail::count_of(points), detail::pairs_of(values)));
        return values;
    }
    /** awc_flux_get_order() */
    Amplitudes order(int order) const {
        Amplitudes a{ComplexVector(frequencies_), ComplexVector(frequencies_)};
        check(awc_flux_get_order(get(), order, detail::pairs_of(a.forward),
                                 detail::pairs_of(a.backward)));
        return a;
    }
    /** awc_flux_get_mode() */
    Amplitudes mode(int mode = 0) const {
        Amplitudes a{ComplexVector(frequencies_), ComplexVector(frequencies_)};
        check(awc_flux_get_mode(get(), mode, detail::pairs_of(a.forward),
                                detail::pairs_of(a.backward)));
        return a;
    }

  private:
    friend class Maxwell;
    Flux(awc_flux *flux, size_t frequencies) : flux_(flux), frequencies_(frequencies) {}
    awc_flux *flux_;
    size_t frequencies_;
};

} // namespace awc

#endif
