/** @file
 * C++17: errors, owning handles and the context. See awc.hpp.
 */
#ifndef AWC_CORE_HPP
#define AWC_CORE_HPP

#include "awc/core.h"

#include <cmath>
#include <exception>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

/** The C++ layer of libawc. */
namespace awc {

/** A failed call. `what()` is its awc_error_message(). */
class Error : public std::runtime_error {
  public:
    /** An error of a kind, with its message. */
    Error(awc_status status, const char *message) : std::runtime_error(message), status_(status) {}
    /** The kind. */
    awc_status status() const noexcept {
        return status_;
    }

  private:
    awc_status status_;
};

/** @cond */
namespace detail {

// Callbacks run on the calling thread, so their exception waits here until C has returned.
inline thread_local std::exception_ptr pending;

template <class Result, class Call>
Result guard(Result failure, Call &&call) noexcept {
    if (pending)
        return failure;
    try {
        return call();
    } catch (...) {
        pending = std::current_exception();
        return failure;
    }
}

// A callback that returns a number. The library refuses the NaN that stands for an exception.
template <class Function, class... Arguments>
double evaluate(Arguments... arguments, void *user) noexcept {
    return guard<double>(NAN, [&] { return (*static_cast<Function *>(user))(arguments...); });
}

template <class Function, class... Arguments>
bool asks_to_stop(Function &function, Arguments... arguments) {
    if constexpr (std::is_void_v<std::invoke_result_t<Function &, Arguments...>>) {
        function(arguments...);
        return false;
    } else {
        return static_cast<bool>(function(arguments...));
    }
}

// A callback that can cancel.
template <class Function, class... Arguments>
int visit(Arguments... arguments, void *user) noexcept {
    return guard<int>(1,
                      [&] { return asks_to_stop(*static_cast<Function *>(user), arguments...); });
}

// The callbacks that a handle keeps. They stay in place when the handle moves.
using Closures = std::vector<std::shared_ptr<void>>;

template <class Function>
void *keep(Closures &closures, Function function) {
    return closures.emplace_back(std::make_shared<Function>(std::move(function))).get();
}

template <class T>
int64_t count_of(const std::vector<T> &items) noexcept {
    return static_cast<int64_t>(items.size());
}

// An empty vector may have no storage, and the library refuses NULL even for no values.
template <class Vector>
auto start_of(Vector &items) noexcept -> decltype(items.data()) {
    static typename Vector::value_type nothing;
    return items.empty() ? &nothing : items.data();
}

template <class... Arguments>
[[noreturn]] void refuse(const char *format, Arguments... arguments) {
    awc_error_set(format, arguments...);
    throw Error(AWC_ERROR_ARGUMENT, awc_error_message());
}

} // namespace detail
/** @endcond */

/** Throws what a callback threw during the call, or else an Error unless `status` is ::AWC_OK.
 * Put it round every C function that is given a handle of this layer. */
inline void check(awc_status status) {
    if (detail::pending)
        std::rethrow_exception(std::exchange(detail::pending, nullptr));
    if (status != AWC_OK)
        throw Error(status, awc_error_message());
}

/** Like check(), but returns false for ::AWC_CANCELLED and true for ::AWC_OK. */
inline bool completed(awc_status status) {
    check(status == AWC_CANCELLED ? AWC_OK : status);
    return status == AWC_OK;
}

/** Owns a C handle. It can be moved, which leaves it empty: calls on it then throw. */
template <class T, void (*destroy)(T *)>
class Handle {
  public:
    /** Calls a C function that creates a handle, with `arguments` before its last one. */
    template <class... Parameters, class... Arguments>
    explicit Handle(awc_status (*create)(Parameters...), Arguments... arguments) {
        T *made = nullptr;
        const awc_status status = create(arguments..., &made);
        pointer_.reset(made);
        check(status);
    }
    /** Lends the C handle. */
    T *get() noexcept {
        return pointer_.get();
    }
    /** Lends the C handle. */
    const T *get() const noexcept {
        return pointer_.get();
    }

  private:
    struct Destroy {
        void operator()(T *pointer) const noexcept {
            destroy(pointer);
        }
    };
    std::unique_ptr<T, Destroy> pointer_;
};

/** An ::awc_context. */
class Context : public Handle<awc_context, awc_context_destroy> {
  public:
    /** awc_context_create() */
    Context() : Handle(awc_context_create) {}
    /** From another C function, as in `Context(awc_mpi_context_create, MPI_COMM_WORLD)`. */
    using Handle::Handle;
    /** awc_context_set_threads() */
    void set_threads(int threads) {
        check(awc_context_set_threads(get(), threads));
    }
    /** awc_context_get_threads() */
    int threads() const noexcept {
        return awc_context_get_threads(get());
    }
    /** awc_context_set_isa() */
    void set_isa(awc_isa isa) {
        check(awc_context_set_isa(get(), isa));
    }
    /** awc_context_get_isa() */
    awc_isa isa() const noexcept {
        return awc_context_get_isa(get());
    }
};

} // namespace awc

#endif
