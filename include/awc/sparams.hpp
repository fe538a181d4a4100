/** @file
 * C++17: S-matrices to a tolerance. See awc.hpp.
 */
#ifndef AWC_SPARAMS_HPP
#define AWC_SPARAMS_HPP

#include "awc/maxwell.hpp"
#include "awc/sparams.h"

namespace awc {

/** An ::awc_sparams. */
class SParams : public Handle<awc_sparams, awc_sparams_destroy> {
  public:
    /** What awc_sparams_get_errors() gives. */
    struct Errors {
        std::vector<double> power;    /**< Of each |S|². */
        std::vector<double> distance; /**< Of each S. */
    };

    /** awc_sparams_create() */
    SParams(const Geometry &geometry, const std::vector<awc_port> &ports,
            const std::vector<double> &frequencies, const Context &context = {})
        : Handle(awc_sparams_create, context.get(), geometry.get(), detail::start_of(ports),
                 detail::count_of(ports), detail::start_of(frequencies),
                 detail::count_of(frequencies)),
          frequencies_(frequencies.size()), profiles_(geometry.profiles_) {}

    /** awc_sparams_set_polarization() */
    void set_polarization(awc_polarization polarization) {
        check(awc_sparams_set_polarization(get(), polarization));
    }
    /** awc_sparams_set_modes() */
    void set_modes(int modes, int64_t port = -1) {
        check(awc_sparams_set_modes(get(), port, modes));
    }
    /** awc_sparams_set_max_resolution() */
    void set_max_resolution(double points_per_unit) {
        check(awc_sparams_set_max_resolution(get(), points_per_unit));
    }
    /** awc_sparams_set_max_time() */
    void set_max_time(double time) {
        check(awc_sparams_set_max_time(get(), time));
    }
    /** awc_sparams_set_memory_limit() */
    void set_memory_limit(int64_t bytes) {
        check(awc_sparams_set_memory_limit(get(), bytes));
    }
    /** awc_sparams_set_progress(), with `function()`. */
    template <class Function>
    void set_progress(Function function) {
        std::shared_ptr<void> closure = std::make_shared<Function>(std::move(function));
        check(awc_sparams_set_progress(get(), report<Function>, closure.get()));
        progress_.swap(closure);
    }
    /** Removes the progress callback. */
    void clear_progress() {
        check(awc_sparams_set_progress(get(), nullptr, nullptr));
        progress_.reset();
    }
    /** awc_sparams_solve() */
    bool solve(double tolerance) {
        return completed(awc_sparams_solve(get(), tolerance));
    }

    /** awc_sparams_get_matrix() */
    std::vector<std::complex<double>> matrix() const {
        std::vector<std::complex<double>> s(entries());
        check(awc_sparams_get_matrix(get(), reinterpret_cast<double *>(s.data())));
        return s;
    }
    /** awc_sparams_get_circuit_matrix() */
    std::vector<std::complex<double>> circuit_matrix() const {
        std::vector<std::complex<double>> s(entries());
        check(awc_sparams_get_circuit_matrix(get(), reinterpret_cast<double *>(s.data())));
        return s;
    }
    /** awc_sparams_get_errors() */
    Errors errors() const {
        Errors all{std::vector<double>(entries()), std::vector<double>(entries())};
        check(awc_sparams_get_errors(get(), all.power.data(), all.distance.data()));
        return all;
    }
    /** awc_sparams_get_statistic() */
    double statistic(awc_sparams_statistic statistic) const {
        double value = 0;
        check(awc_sparams_get_statistic(get(), statistic, &value));
        return value;
    }
    /** awc_sparams_get_warning(), for all of them. */
    std::vector<Warning> warnings() const {
        return detail::warnings_of(get(), awc_sparams_count_warnings, awc_sparams_get_warning);
    }
    /** awc_sparams_create_simulation() */
    Maxwell create_simulation(int64_t channel) const {
        return {profiles_, awc_sparams_create_simulation, get(), channel};
    }

  private:
    template <class Function>
    static int report(const awc_sparams *, void *closure) noexcept {
        return detail::visit<Function>(closure);
    }

    size_t entries() const {
        const auto channels = static_cast<size_t>(statistic(AWC_SPARAMS_CHANNELS));
        return frequencies_ * channels * channels;
    }

    size_t frequencies_;
    detail::Closures profiles_;
    std::shared_ptr<void> progress_;
};

} // namespace awc

#endif
