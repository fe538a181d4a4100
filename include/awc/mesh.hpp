/** @file
 * C++17: the adaptive mesh. See awc.hpp.
 *
 * Kernels and the function for given sides run on several threads at once. If they throw, the call
 * finishes and then throws the first exception; the fields that it wrote mean nothing.
 */
#ifndef AWC_MESH_HPP
#define AWC_MESH_HPP

#include "awc/mesh.h"
#include "awc/stream.hpp"

#include <atomic>
#include <functional>

namespace awc {

/** An ::awc_mesh. A position is a pointer to its coordinates. */
class Mesh : public Handle<awc_mesh, awc_mesh_destroy> {
  public:
    /** awc_mesh_create(). The three vectors have one entry for each axis. */
    Mesh(const std::vector<double> &low, const std::vector<double> &high,
         const std::vector<int64_t> &cells, int fields, int scratch = 0,
         const Context &context = {})
        : Handle(awc_mesh_create, context.get(), static_cast<int>(cells.size()),
                 corner(low, cells.size()), corner(high, cells.size()), detail::start_of(cells),
                 fields, scratch) {}
    /** awc_mesh_set_order() */
    void set_order(int order) {
        check(awc_mesh_set_order(get(), order));
    }
    /** awc_mesh_set_levels() */
    void set_levels(int levels) {
        check(awc_mesh_set_levels(get(), levels));
    }
    /** awc_mesh_set_halo() */
    void set_halo(int width, awc_mesh_halo shape = AWC_MESH_STAR) {
        check(awc_mesh_set_halo(get(), width, shape));
    }
    /** awc_mesh_set_side() */
    void set_side(int axis, int end, awc_mesh_side side) {
        check(awc_mesh_set_side(get(), axis, end, side));
    }
    /** awc_mesh_set_parity() */
    void set_parity(int field, int axis, int end, int sign) {
        check(awc_mesh_set_parity(get(), field, axis, end, sign));
    }
    /** awc_mesh_set_outside(), with a function of the field and the position. */
    void set_outside(std::function<double(int, const double *)> outside) {
        check(awc_mesh_set_outside(get(), outside ? give : nullptr, shared_.get()));
        shared_->outside = std::move(outside);
    }
    /** awc_mesh_set_threshold() */
    void set_threshold(double threshold) {
        check(awc_mesh_set_threshold(get(), threshold));
    }
    /** awc_mesh_set_scale() */
    void set_scale(int field, double scale) {
        check(awc_mesh_set_scale(get(), field, scale));
    }
    /** awc_mesh_set_buffer() */
    void set_buffer(int cells) {
        check(awc_mesh_set_buffer(get(), cells));
    }
    /** awc_mesh_set_sparse() */
    void set_sparse(bool sparse) {
        check(awc_mesh_set_sparse(get(), sparse));
    }
    /** awc_mesh_pin() */
    void pin(const std::vector<double> &low, const std::vector<double> &high, int level) {
        check(awc_mesh_pin(get(), corner(low, dimension()), corner(high, dimension()), level));
    }
    /** awc_mesh_unpin() */
    void unpin() {
        check(awc_mesh_unpin(get()));
    }
    /** awc_mesh_set_memory_limit() */
    void set_memory_limit(int64_t bytes) {
        check(awc_mesh_set_memory_limit(get(), bytes));
    }

    /** awc_mesh_start(), with a function of the position and the values to set. */
    template <class Function>
    void start(Function initial, double width) {
        const auto sample = [](const double *position, double *values, void *user) noexcept {
            const bool done = detail::guard<bool>(false, [&] {
                (*static_cast<Function *>(user))(position, values);
                return true;
            });
            if (!done)
                values[0] = NAN;
        };
        check(settle(awc_mesh_start(get(), sample, &initial, width)));
    }
    /** awc_mesh_regrid() */
    void regrid() {
        check(settle(awc_mesh_regrid(get())));
    }
    /** awc_mesh_apply(), with a function of a `const awc_mesh_tile &`. */
    template <class Function>
    bool apply(int in, int in_count, int out, int out_count, Function kernel) {
        using Call = std::pair<Function &, Shared *>;
        Call call(kernel, shared_.get());
        const auto run = [](const awc_mesh_tile *tile, void *user) noexcept {
            Call &own = *static_cast<Call *>(user);
            return own.second->guard(1, [&] { return detail::asks_to_stop(own.first, *tile); });
        };
        return completed(settle(awc_mesh_apply(get(), in, in_count, out, out_count, run, &call)));
    }
    /** awc_mesh_visit(), with such a function. */
    template <class Function>
    bool visit(int in, int in_count, Function visitor) {
        const auto show = [](const awc_mesh_tile *tile, void *user) noexcept {
            return detail::visit<Function, const awc_mesh_tile &>(*tile, user);
        };
        return completed(settle(awc_mesh_visit(get(), in, in_count, show, &visitor)));
    }
    /** awc_mesh_differentiate() */
    void differentiate(int in, int axis, int degree, double scale, int out, double keep = 0) {
        check(settle(awc_mesh_differentiate(get(), in, axis, degree, scale, out, keep)));
    }
    /** awc_mesh_combine(), with one weight for each term. */
    void combine(const std::vector<int> &in, const std::vector<double> &weights, int out,
                 int count = 1) {
        if (in.size() != weights.size())
            detail::refuse("there are %zu terms and %zu weights", in.size(), weights.size());
        check(awc_mesh_combine(get(), static_cast<int>(in.size()), in.data(), weights.data(), out,
                               count));
    }
    /** awc_mesh_dissipate() */
    void dissipate(int first, int count, double strength) {
        check(settle(awc_mesh_dissipate(get(), first, count, strength)));
    }

    /** awc_mesh_integrate() */
    double integrate(int field) {
        double integral = 0;
        check(settle(awc_mesh_integrate(get(), field, &integral)));
        return integral;
    }
    /** awc_mesh_norm() */
    double norm(int field, awc_mesh_norm_kind kind) {
        double value = 0;
        check(settle(awc_mesh_norm(get(), field, kind, &value)));
        return value;
    }
    /** awc_mesh_interpolate(). Returns one value for each position. */
    std::vector<double> interpolate(int field, const std::vector<double> &positions) {
        if (positions.size() % dimension())
            detail::refuse("there are %zu coordinates; a position has %zu", positions.size(),
                           dimension());
        std::vector<double> values(positions.size() / dimension());
        check(settle(awc_mesh_interpolate(get(), field, detail::count_of(values), positions.data(),
                                          values.data())));
        return values;
    }
    /** awc_mesh_get_domain(). Returns the low corner and the high one. */
    std::pair<std::vector<double>, std::vector<double>> domain() const {
        std::vector<double> low(dimension()), high(dimension());
        check(awc_mesh_get_domain(get(), low.data(), high.data()));
        return {low, high};
    }
    /** awc_mesh_get_statistic() */
    double statistic(awc_mesh_statistic which) const {
        double value = 0;
        check(awc_mesh_get_statistic(get(), which, &value));
        return value;
    }
    /** awc_mesh_save(), to a binary stream, which it flushes. */
    void save(std::ostream &stream, double time = 0) {
        check(awc_mesh_save(get(), time, detail::put, &stream));
        detail::flush(stream);
    }
    /** awc_mesh_load(), from a binary stream. Returns the time. */
    double load(std::istream &stream) {
        double time = 0;
        check(awc_mesh_load(get(), detail::fetch, &stream, &time));
        return time;
    }

  private:
    // What the threads share. It stays in place when the handle moves.
    struct Shared {
        std::function<double(int, const double *)> outside;
        std::atomic<bool> failed{false};
        std::exception_ptr first;

        template <class Result, class Call>
        Result guard(Result failure, Call &&call) noexcept {
            try {
                return call();
            } catch (...) {
                if (!failed.exchange(true))
                    first = std::current_exception();
                return failure;
            }
        }
    };

    static double give(int field, const double *position, void *user) noexcept {
        Shared &shared = *static_cast<Shared *>(user);
        return shared.guard<double>(NAN, [&] { return shared.outside(field, position); });
    }

    // Hands an exception from any thread to check().
    awc_status settle(awc_status status) noexcept {
        if (shared_ && shared_->failed.exchange(false))
            detail::pending = std::exchange(shared_->first, nullptr);
        return status;
    }

    size_t dimension() const {
        return static_cast<size_t>(statistic(AWC_MESH_DIMENSION));
    }

    static const double *corner(const std::vector<double> &coordinates, size_t axes) {
        if (coordinates.size() != axes)
            detail::refuse("a corner has %zu coordinates; the mesh has %zu axes",
                           coordinates.size(), axes);
        return detail::start_of(coordinates);
    }

    std::unique_ptr<Shared> shared_ = std::make_unique<Shared>();
};

} // namespace awc

#endif
