/** @file
 * C++17: the Maxwell stepper. See awc.hpp.
 */
#ifndef AWC_MAXWELL_HPP
#define AWC_MAXWELL_HPP

#include "awc/geometry.hpp"
#include "awc/monitor.hpp"
#include "awc/readout.h"
#include "awc/stream.hpp"
#include "awc/warning.h"

#include <array>
#include <limits>
#include <string>

namespace awc {

/** A copy of what awc_maxwell_get_warning() gives. */
struct Warning {
    awc_warning code;    /**< The cause. */
    std::string message; /**< The cause in words, and the remedy. */
};

/** @cond */
namespace detail {

template <class T, class Count, class Get>
std::vector<Warning> warnings_of(const T *handle, Count count_warnings, Get get_warning) {
    int64_t count = 0;
    check(count_warnings(handle, &count));
    std::vector<Warning> all;
    for (int64_t index = 0; index < count; index++) {
        awc_warning code{};
        const char *message = nullptr;
        check(get_warning(handle, index, &code, &message));
        all.push_back({code, message});
    }
    return all;
}

} // namespace detail
/** @endcond */

/** An ::awc_maxwell. */
class Maxwell : public Handle<awc_maxwell, awc_maxwell_destroy> {
  public:
    /** awc_maxwell_create() */
    Maxwell(double x0, double z0, double x1, double z1, const Context &context = {})
        : Handle(awc_maxwell_create, context.get(), x0, z0, x1, z1) {}

    /** awc_maxwell_set_polarization() */
    void set_polarization(awc_polarization polarization) {
        check(awc_maxwell_set_polarization(get(), polarization));
    }
    /** awc_maxwell_set_grid() */
    void set_grid(awc_grid grid) {
        check(awc_maxwell_set_grid(get(), grid));
    }
    /** awc_maxwell_set_order() */
    void set_order(int order) {
        check(awc_maxwell_set_order(get(), order));
    }
    /** awc_maxwell_set_filter() */
    void set_filter(awc_filter filter) {
        check(awc_maxwell_set_filter(get(), filter));
    }
    /** awc_maxwell_set_integrator() */
    void set_integrator(awc_integrator integrator) {
        check(awc_maxwell_set_integrator(get(), integrator));
    }
    /** awc_maxwell_set_precision() */
    void set_precision(awc_precision precision) {
        check(awc_maxwell_set_precision(get(), precision));
    }
    /** awc_maxwell_set_max_level() */
    void set_max_level(int level) {
        check(awc_maxwell_set_max_level(get(), level));
    }
    /** awc_maxwell_set_tolerance() */
    void set_tolerance(double tolerance) {
        check(awc_maxwell_set_tolerance(get(), tolerance));
    }
    /** awc_maxwell_set_resolution() */
    void set_resolution(double points_per_unit) {
        check(awc_maxwell_set_resolution(get(), points_per_unit));
    }
    /** awc_maxwell_set_min_level() */
    void set_min_level(int level) {
        check(awc_maxwell_set_min_level(get(), level));
    }
    /** awc_maxwell_set_threshold() */
    void set_threshold(double threshold, awc_scale scale) {
        check(awc_maxwell_set_threshold(get(), threshold, scale));
    }
    /** awc_maxwell_add_level_region() */
    void add_level_region(double x0, double z0, double x1, double z1, int lowest, int highest) {
        check(awc_maxwell_add_level_region(get(), x0, z0, x1, z1, lowest, highest));
    }
    /** awc_maxwell_add_subgrid() */
    void add_subgrid(double x0, double z0, double x1, double z1, int factor) {
        check(awc_maxwell_add_subgrid(get(), x0, z0, x1, z1, factor));
    }
    /** awc_maxwell_set_pml() */
    void set_pml(unsigned sides, double thickness) {
        check(awc_maxwell_set_pml(get(), sides, thickness));
    }
    /** awc_maxwell_set_conductor() */
    void set_conductor(unsigned sides) {
        check(awc_maxwell_set_conductor(get(), sides));
    }
    /** awc_maxwell_set_magnetic_wall() */
    void set_magnetic_wall(unsigned sides) {
        check(awc_maxwell_set_magnetic_wall(get(), sides));
    }
    /** awc_maxwell_set_bloch() */
    void set_bloch(unsigned sides, double kx, double kz) {
        check(awc_maxwell_set_bloch(get(), sides, kx, kz));
    }
    /** The Bloch boundaries of a simulation. */
    struct Bloch {
        unsigned sides; /**< 0 if the fields are real. */
        double kx;      /**< In cycles per unit length. */
        double kz;      /**< Likewise. */
    };
    /** awc_maxwell_get_bloch() */
    Bloch bloch() {
        unsigned sides = 0;
        double k[2] = {0, 0};
        check(awc_maxwell_get_bloch(get(), &sides, k));
        return {sides, k[0], k[1]};
    }
    /** awc_maxwell_set_periodic() */
    void set_periodic(unsigned sides) {
        check(awc_maxwell_set_periodic(get(), sides));
    }
    /** awc_maxwell_set_time_step() */
    void set_time_step(double time_step) {
        check(awc_maxwell_set_time_step(get(), time_step));
    }
    /** awc_maxwell_set_initial_array() */
    void set_initial_array(awc_component component, const double *values, int64_t nx, int64_t nz,
                           int64_t stride_x, int64_t stride_z) {
        check(awc_maxwell_set_initial_array(get(), component, values, nx, nz, stride_x, stride_z));
    }
    /** awc_maxwell_set_initial_region() */
    void set_initial_region(double x0, double z0, double x1, double z1) {
        check(awc_maxwell_set_initial_region(get(), x0, z0, x1, z1));
    }
    /** awc_maxwell_set_memory_limit() */
    void set_memory_limit(int64_t bytes) {
        check(awc_maxwell_set_memory_limit(get(), bytes));
    }
    /** awc_maxwell_set_geometry() */
    void set_geometry(const Geometry &geometry) {
        detail::Closures profiles = geometry.profiles_;
        check(awc_maxwell_set_geometry(get(), geometry.get()));
        kept_->profiles.swap(profiles);
    }
    /** awc_maxwell_set_initial_field(), with `function(double x, double z)`. */
    template <class Function>
    void set_initial_field(awc_component component, Function function) {
        check(awc_maxwell_set_initial_field(get(), component,
                                            detail::evaluate<Function, double, double>,
                                            detail::keep(*closures(), std::move(function))));
    }
    /** awc_maxwell_set_progress(), with `function()`. */
    template <class Function>
    void set_progress(Function function, int64_t every = 1) {
        std::shared_ptr<void> closure = std::make_shared<Function>(std::move(function));
        check(awc_maxwell_set_progress(get(), report<Function>, every, kept_.get()));
        kept_->progress.swap(closure);
    }
    /** Removes the progress callback. */
    void clear_progress() {
        check(awc_maxwell_set_progress(get(), nullptr, 1, nullptr));
        kept_->progress.reset();
    }

    /** awc_maxwell_add_point_source() */
    Source add_point_source(awc_component component, double x, double z) {
        awc_source *source = nullptr;
        check(awc_maxwell_add_point_source(get(), component, x, z, &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_line_source() */
    Source add_line_source(awc_component component, double x0, double z0, double x1, double z1) {
        awc_source *source = nullptr;
        check(awc_maxwell_add_line_source(get(), component, x0, z0, x1, z1, &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_mode_source() */
    Source add_mode_source(double x0, double z0, double x1, double z1, int mode) {
        awc_source *source = nullptr;
        check(awc_maxwell_add_mode_source(get(), x0, z0, x1, z1, mode, &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_plane_wave() */
    Source add_plane_wave(double x0, double z0, double x1, double z1, double angle) {
        awc_source *source = nullptr;
        check(awc_maxwell_add_plane_wave(get(), x0, z0, x1, z1, angle, &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_profile_source(), with rows of `nx` values. */
    Source add_profile_source(awc_component component, double x0, double z0, double x1, double z1,
                              const ComplexVector &profile, int64_t nx) {
        awc_source *source = nullptr;
        const int64_t count = detail::count_of(profile);
        if (nx < 1 || count % nx != 0)
            throw Error(AWC_ERROR_ARGUMENT, "profile must hold whole rows of nx values");
        check(awc_maxwell_add_profile_source(get(), component, x0, z0, x1, z1,
                                             reinterpret_cast<const double *>(profile.data()), nx,
                                             count / nx, &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_gaussian_beam() */
    Source add_gaussian_beam(double x0, double z0, double x1, double z1, double focus_x,
                             double focus_z, double angle, double waist) {
        awc_source *source = nullptr;
        check(awc_maxwell_add_gaussian_beam(get(), x0, z0, x1, z1, focus_x, focus_z, angle, waist,
                                            &source));
        return Source(source, closures());
    }
    /** awc_maxwell_add_probe() */
    Probe add_probe(awc_component component, double x, double z) {
        awc_probe *probe = nullptr;
        check(awc_maxwell_add_probe(get(), component, x, z, &probe));
        return Probe(probe);
    }
    /** awc_maxwell_add_fourier() */
    Fourier add_fourier(awc_component component, double x0, double z0, double x1, double z1,
                        int64_t nx, int64_t nz, const std::vector<double> &frequencies) {
        awc_fourier *fourier = nullptr;
        check(awc_maxwell_add_fourier(get(), component, x0, z0, x1, z1, nx, nz, frequencies.data(),
                                      detail::count_of(frequencies), &fourier));
        return Fourier(fourier, static_cast<size_t>(nx * nz));
    }
    /** awc_maxwell_add_flux_line() */
    Flux add_flux_line(double x0, double z0, double x1, double z1,
                       const std::vector<double> &frequencies) {
        awc_flux *flux = nullptr;
        check(awc_maxwell_add_flux_line(get(), x0, z0, x1, z1, frequencies.data(),
                                        detail::count_of(frequencies), &flux));
        return Flux(flux, frequencies.size());
    }
    /** awc_maxwell_add_flux_box() */
    Flux add_flux_box(double x0, double z0, double x1, double z1,
                      const std::vector<double> &frequencies) {
        awc_flux *flux = nullptr;
        check(awc_maxwell_add_flux_box(get(), x0, z0, x1, z1, frequencies.data(),
                                       detail::count_of(frequencies), &flux));
        return Flux(flux, frequencies.size());
    }

    /** awc_maxwell_start() */
    void start() {
        check(awc_maxwell_start(get()));
    }
    /** awc_maxwell_step() */
    bool step(int64_t count = 1) {
        return completed(awc_maxwell_step(get(), count));
    }
    /** awc_maxwell_run_until() */
    bool run_until(double time) {
        return completed(awc_maxwell_run_until(get(), time));
    }
    /** awc_maxwell_run_until_decayed() */
    bool run_until_decayed(double fraction, double max_time) {
        return completed(awc_maxwell_run_until_decayed(get(), fraction, max_time));
    }
    /** awc_maxwell_await_decay(): whether the field decayed, before `max_time` or a cancellation.
     */
    bool await_decay(double fraction, double max_time) {
        int decayed = 0;
        return completed(awc_maxwell_await_decay(get(), fraction, max_time, &decayed)) && decayed;
    }
    /** awc_maxwell_await_spectra(): the estimated error, which is infinite after a cancellation. */
    double await_spectra(double tolerance, double max_time) {
        double error = std::numeric_limits<double>::infinity();
        completed(awc_maxwell_await_spectra(get(), tolerance, max_time, &error));
        return error;
    }
    /** awc_maxwell_save(), to a binary stream, which it flushes. */
    void save(std::ostream &stream) {
        check(awc_maxwell_save(get(), detail::put, &stream));
        detail::flush(stream);
    }
    /** awc_maxwell_load(), from a binary stream. */
    void load(std::istream &stream) {
        check(awc_maxwell_load(get(), detail::fetch, &stream));
    }

    /** awc_maxwell_get_warning(), for all of them. */
    std::vector<Warning> warnings() const {
        return detail::warnings_of(get(), awc_maxwell_count_warnings, awc_maxwell_get_warning);
    }
    /** awc_maxwell_get_statistic() */
    double statistic(awc_statistic statistic) {
        double value = 0;
        check(awc_maxwell_get_statistic(get(), statistic, &value));
        return value;
    }
    /** awc_maxwell_count_tiles() */
    int64_t count_tiles(int level) {
        int64_t count = 0;
        check(awc_maxwell_count_tiles(get(), level, &count));
        return count;
    }
    /** awc_maxwell_get_polarization() */
    awc_polarization polarization() const {
        awc_polarization value = AWC_TM;
        check(awc_maxwell_get_polarization(get(), &value));
        return value;
    }
    /** awc_maxwell_get_domain() */
    std::array<double, 4> domain() const {
        std::array<double, 4> box{};
        check(awc_maxwell_get_domain(get(), box.data()));
        return box;
    }
    /** awc_maxwell_get_extent() */
    std::array<double, 4> extent() {
        std::array<double, 4> box{};
        check(awc_maxwell_get_extent(get(), box.data()));
        return box;
    }
    /** awc_maxwell_get_field() */
    double field(awc_component component, double x, double z) {
        double value = 0;
        check(awc_maxwell_get_field(get(), component, x, z, &value));
        return value;
    }
    /** awc_maxwell_get_field_grid(). Point (i, k) is value `k * nx + i`. */
    std::vector<double> field_grid(awc_component component, double x0, double z0, double x1,
                                   double z1, int64_t nx, int64_t nz) {
        if (nx < 1 || nz < 1 || nx > (INT64_C(1) << 40) / nz)
            detail::refuse("the grid has %lld x %lld points; it must have from 1 to 2^40",
                           static_cast<long long>(nx), static_cast<long long>(nz));
        std::vector<double> values(static_cast<size_t>(nx * nz));
        check(awc_maxwell_get_field_grid(get(), component, x0, z0, x1, z1, nx, nz, values.data(), 1,
                                         nx));
        return values;
    }
    /** awc_maxwell_visit_points(), with `function(double x, double z, int level)`. */
    template <class Function>
    bool visit_points(Function function) {
        return completed(awc_maxwell_visit_points(
            get(), detail::visit<Function, double, double, int>, &function));
    }
    /** awc_maxwell_visit_tiles(), with `function(x0, z0, x1, z1, level)`. */
    template <class Function>
    bool visit_tiles(Function function) {
        return completed(awc_maxwell_visit_tiles(
            get(), detail::visit<Function, double, double, double, double, int>, &function));
    }

  private:
    friend class SParams;

    // A simulation that `create` has described, with a geometry that calls these profiles.
    template <class Create, class... Arguments>
    Maxwell(const detail::Closures &profiles, Create create, Arguments... arguments)
        : Handle(create, arguments...) {
        kept_->profiles = profiles;
    }

    struct Kept {
        detail::Closures closures, profiles;
        std::shared_ptr<void> progress;
    };

    detail::Closures *closures() {
        if (!kept_)
            detail::refuse("%s has been moved from", "the simulation");
        return &kept_->closures;
    }

    // The copy keeps a callback alive that replaces itself.
    template <class Function>
    static int report(awc_maxwell *, void *kept) noexcept {
        const std::shared_ptr<void> closure = static_cast<Kept *>(kept)->progress;
        return detail::visit<Function>(closure.get());
    }

    std::unique_ptr<Kept> kept_ = std::make_unique<Kept>();
};

} // namespace awc

#endif
