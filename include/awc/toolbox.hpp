/** @file
 * C++17: transforms, masks and derivatives. See awc.hpp.
 *
 * Dense arrays are pointers with strides, as in wavelet.h. Values on a mask are vectors, whose
 * length is checked.
 */
#ifndef AWC_TOOLBOX_HPP
#define AWC_TOOLBOX_HPP

#include "awc/core.hpp"
#include "awc/derivative.h"
#include "awc/sparse.h"

#include <algorithm>
#include <array>

namespace awc {

/** One number for each axis. Those past the plan's dimension are ignored, or 0 in a result. */
using Index = std::array<int64_t, 3>;

/** The coefficients of one level and orientation, as a strided array within the whole one. */
struct Band {
    int64_t offset; /**< Where it starts, in doubles. */
    Index sizes;    /**< Its size along each axis. */
    Index strides;  /**< Its stride along each axis. */
};

/** An ::awc_wavelet. */
class Wavelet : public Handle<awc_wavelet, awc_wavelet_destroy> {
  public:
    /** awc_wavelet_create(). `boundaries` has one entry for each size, or none. */
    Wavelet(const std::vector<int64_t> &sizes, int levels, int order, int lifting,
            const std::vector<awc_boundary> &boundaries = {}, const Context &context = {})
        : Handle(awc_wavelet_create, context.get(), static_cast<int>(sizes.size()), sizes.data(),
                 levels, order, lifting, one_for_each(sizes, boundaries)) {}
    /** awc_wavelet_get_dimension() */
    int dimension() const noexcept {
        return awc_wavelet_get_dimension(get());
    }
    /** awc_wavelet_get_size() */
    int64_t size(int axis) const noexcept {
        return awc_wavelet_get_size(get(), axis);
    }
    /** awc_wavelet_get_levels() */
    int levels() const noexcept {
        return awc_wavelet_get_levels(get());
    }
    /** awc_wavelet_forward() */
    void forward(double *data, const int64_t *strides = nullptr) const {
        check(awc_wavelet_forward(get(), data, strides));
    }
    /** awc_wavelet_inverse() */
    void inverse(double *data, const int64_t *strides = nullptr) const {
        check(awc_wavelet_inverse(get(), data, strides));
    }
    /** awc_wavelet_threshold(). Returns how many coefficients are kept. */
    int64_t threshold(double *coefficients, double threshold,
                      const int64_t *strides = nullptr) const {
        int64_t kept = 0;
        check(awc_wavelet_threshold(get(), coefficients, strides, threshold, &kept));
        return kept;
    }
    /** awc_wavelet_forward_float() */
    void forward_float(float *data, const int64_t *strides = nullptr) const {
        check(awc_wavelet_forward_float(get(), data, strides));
    }
    /** awc_wavelet_inverse_float() */
    void inverse_float(float *data, const int64_t *strides = nullptr) const {
        check(awc_wavelet_inverse_float(get(), data, strides));
    }
    /** awc_wavelet_threshold_float(). Returns how many coefficients are kept. */
    int64_t threshold_float(float *coefficients, double threshold,
                            const int64_t *strides = nullptr) const {
        int64_t kept = 0;
        check(awc_wavelet_threshold_float(get(), coefficients, strides, threshold, &kept));
        return kept;
    }
    /** awc_wavelet_get_band() */
    Band band(int level, int orientation, const int64_t *strides = nullptr) const {
        Band b{};
        check(awc_wavelet_get_band(get(), strides, level, orientation, &b.offset, b.sizes.data(),
                                   b.strides.data()));
        return b;
    }
    /** awc_wavelet_locate(). Returns the level and the orientation. */
    std::pair<int, int> locate(const Index &index) const {
        std::pair<int, int> place;
        check(awc_wavelet_locate(get(), index.data(), &place.first, &place.second));
        return place;
    }
    /** awc_wavelet_evaluate(), at one position. */
    double evaluate(const double *values, const std::array<double, 3> &position,
                    const int64_t *strides = nullptr) const {
        double result = 0;
        check(awc_wavelet_evaluate(get(), values, strides, 1, position.data(), &result));
        return result;
    }
    /** awc_derivative_apply() */
    void derivative(int axis, double spacing, const double *values, double *result,
                    const int64_t *value_strides = nullptr,
                    const int64_t *result_strides = nullptr) const {
        check(awc_derivative_apply(get(), axis, spacing, values, value_strides, result,
                                   result_strides));
    }
    /** awc_derivative_apply_second() */
    void second_derivative(int axis, double spacing, const double *values, double *result,
                           const int64_t *value_strides = nullptr,
                           const int64_t *result_strides = nullptr) const {
        check(awc_derivative_apply_second(get(), axis, spacing, values, value_strides, result,
                                          result_strides));
    }

  private:
    static const awc_boundary *one_for_each(const std::vector<int64_t> &sizes,
                                            const std::vector<awc_boundary> &boundaries) {
        if (boundaries.empty())
            return nullptr;
        if (boundaries.size() != sizes.size())
            detail::refuse(
                "boundaries has %zu entries; it must have none, or one for each of the %zu axes",
                boundaries.size(), sizes.size());
        return boundaries.data();
    }
};

/** An ::awc_mask, with the functions of sparse.h. It is copied with copy(). */
class Mask : public Handle<awc_mask, awc_mask_destroy> {
  public:
    /** awc_mask_create() */
    explicit Mask(const Wavelet &wavelet)
        : Handle(awc_mask_create, wavelet.get()), dimension_(wavelet.dimension()) {}
    /** awc_mask_copy() */
    Mask copy() const {
        return Mask(get(), dimension_);
    }
    /** awc_mask_clear() */
    void clear() {
        check(awc_mask_clear(get()));
    }
    /** awc_mask_insert_grid() */
    void insert_grid(int level) {
        check(awc_mask_insert_grid(get(), level));
    }
    /** awc_mask_add_adjacent() */
    void add_adjacent(int levels, int64_t width) {
        check(awc_mask_add_adjacent(get(), levels, width));
    }
    /** awc_mask_close() */
    void close() {
        check(awc_mask_close(get()));
    }
    /** awc_mask_add_stencils() */
    void add_stencils() {
        check(awc_mask_add_stencils(get()));
    }
    /** awc_mask_from_dense() */
    void from_dense(const unsigned char *flags, const int64_t *strides = nullptr) {
        check(awc_mask_from_dense(get(), flags, strides));
    }
    /** awc_mask_to_dense() */
    void to_dense(unsigned char *flags, const int64_t *strides = nullptr) const {
        check(awc_mask_to_dense(get(), flags, strides));
    }
    /** awc_mask_insert() */
    void insert(const Index &index) {
        check(awc_mask_insert(get(), index.data()));
    }
    /** awc_mask_remove() */
    void remove(const Index &index) {
        check(awc_mask_remove(get(), index.data()));
    }
    /** awc_mask_unite() */
    void unite(const Mask &other) {
        check(awc_mask_unite(get(), other.get()));
    }
    /** awc_mask_intersect() */
    void intersect(const Mask &other) {
        check(awc_mask_intersect(get(), other.get()));
    }
    /** awc_mask_subtract() */
    void subtract(const Mask &other) {
        check(awc_mask_subtract(get(), other.get()));
    }
    /** awc_mask_contains() */
    bool contains(const Index &index) const noexcept {
        return awc_mask_contains(get(), index.data()) != 0;
    }
    /** awc_mask_count() */
    int64_t count() const noexcept {
        return awc_mask_count(get());
    }
    /** awc_mask_equal() */
    bool operator==(const Mask &other) const noexcept {
        return awc_mask_equal(get(), other.get()) != 0;
    }
    /** The opposite of awc_mask_equal(). */
    bool operator!=(const Mask &other) const noexcept {
        return !(*this == other);
    }
    /** awc_mask_find() */
    int64_t find(const Index &index) noexcept {
        return awc_mask_find(get(), index.data());
    }
    /** awc_mask_visit(), with `function(const Index &index, int level)`. */
    template <class Function>
    bool visit(Function function) {
        auto padded = [&](const int64_t *numbers, int level) {
            Index index{};
            std::copy_n(numbers, dimension_, index.begin());
            return function(index, level);
        };
        return completed(
            awc_mask_visit(get(), detail::visit<decltype(padded), const int64_t *, int>, &padded));
    }
    /** awc_mask_get_points() */
    std::vector<Index> points() {
        std::vector<Index> all;
        all.reserve(length());
        visit([&](const Index &index, int) { all.push_back(index); });
        return all;
    }
    /** awc_mask_get_density() */
    std::vector<int> density() {
        std::vector<int> levels(length());
        check(awc_mask_get_density(get(), detail::start_of(levels)));
        return levels;
    }
    /** awc_mask_threshold() */
    void threshold(Mask &source, const std::vector<double> &coefficients, double threshold) {
        check(awc_mask_threshold(get(), source.get(), source.fitting(coefficients), threshold));
    }
    /** awc_mask_threshold_dense() */
    void threshold_dense(const double *coefficients, double threshold,
                         const int64_t *strides = nullptr) {
        check(awc_mask_threshold_dense(get(), coefficients, strides, threshold));
    }
    /** awc_sparse_gather() */
    std::vector<double> gather(const double *dense, const int64_t *strides = nullptr) {
        std::vector<double> values(length());
        check(awc_sparse_gather(get(), dense, strides, detail::start_of(values)));
        return values;
    }
    /** awc_sparse_scatter() */
    void scatter(const std::vector<double> &values, double *dense,
                 const int64_t *strides = nullptr) {
        check(awc_sparse_scatter(get(), fitting(values), dense, strides));
    }
    /** awc_sparse_forward() */
    void forward(std::vector<double> &values) {
        check(awc_sparse_forward(get(), fitting(values)));
    }
    /** awc_sparse_inverse() */
    void inverse(std::vector<double> &coefficients) {
        check(awc_sparse_inverse(get(), fitting(coefficients)));
    }
    /** awc_sparse_transfer() */
    std::vector<double> transfer(const std::vector<double> &coefficients, Mask &target) {
        std::vector<double> result(target.length());
        check(awc_sparse_transfer(get(), fitting(coefficients), target.get(),
                                  detail::start_of(result)));
        return result;
    }
    /** awc_sparse_interpolate() */
    std::vector<double> interpolate(const std::vector<double> &values, Mask &target) {
        std::vector<double> result(target.length());
        check(
            awc_sparse_interpolate(get(), fitting(values), target.get(), detail::start_of(result)));
        return result;
    }
    /** awc_sparse_derivative(), in place. Move `values` in to save their copy. */
    std::vector<double> derivative(int axis, double spacing, std::vector<double> values) {
        double *start = fitting(values);
        check(awc_sparse_derivative(get(), axis, spacing, start, start));
        return values;
    }
    /** awc_sparse_second_derivative(), likewise. */
    std::vector<double> second_derivative(int axis, double spacing, std::vector<double> values) {
        double *start = fitting(values);
        check(awc_sparse_second_derivative(get(), axis, spacing, start, start));
        return values;
    }
    /** awc_sparse_regrid(), which resizes `values`. */
    void regrid(std::vector<double> &values, double threshold, int64_t width = 1, int fields = 1) {
        if (detail::count_of(values) != fields * count())
            detail::refuse(
                "the vector has %zu values; it must have %d for each of the mask's %zu points",
                values.size(), fields, length());
        double *result = nullptr;
        check(
            awc_sparse_regrid(get(), fields, detail::start_of(values), threshold, width, &result));
        values.assign(result, result + fields * count());
    }
    /** awc_sparse_refine(), with `function(const int64_t *index, int field)`. */
    template <class Function>
    std::vector<double> refine(Function function, double threshold, int64_t width = 1,
                               int fields = 1) {
        double *result = nullptr;
        check(awc_sparse_refine(get(), fields, detail::evaluate<Function, const int64_t *, int>,
                                &function, threshold, width, &result));
        return {result, result + fields * count()};
    }

  private:
    Mask(const awc_mask *original, int dimension)
        : Handle(awc_mask_copy, original), dimension_(dimension) {}

    size_t length() const noexcept {
        return static_cast<size_t>(count());
    }

    template <class Vector>
    auto fitting(Vector &values) const -> decltype(values.data()) {
        if (values.size() != length())
            detail::refuse(
                "the vector has %zu values; it must have one for each of the mask's %zu points",
                values.size(), length());
        return detail::start_of(values);
    }

    int dimension_;
};

} // namespace awc

#endif
