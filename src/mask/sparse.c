/* Values on masks, as the public API has them. */
#include "awc/sparse.h"
#include "core/memory.h"
#include "core/traps.h"
#include "mask/pyramid.h"

#include <string.h>

/* The pyramid of a mask, or of its extension once a derivative has been asked for. */
struct awc_mask_cache {
    awc_pyramid pyramid;
    awc_subset subset;
    bool extended;
};

static void destroy_cache(const awc_context *context, struct awc_mask_cache *cache) {
    if (!cache)
        return;
    awc_subset_release(&cache->subset, context);
    awc_pyramid_release(&cache->pyramid);
    awc_free(context, cache);
}

static awc_status require_closed(const awc_mask *mask) {
    if (mask->closed)
        return AWC_OK;
    awc_mask closure;
    AWC_TRY(awc_mask_draft(mask, &closure));
    awc_status status = awc_mask_close(&closure);
    if (status == AWC_OK && closure.count > mask->count)
        status = AWC_FAIL(AWC_ERROR_STATE,
                          "the mask is not closed: it lacks %" PRId64
                          " points that predictions need; call awc_mask_close() first",
                          closure.count - mask->count);
    awc_mask_release(&closure);
    return status;
}

static awc_status build(const awc_mask *mask, struct awc_mask_cache *cache) {
    awc_mask *density = NULL, *extension = NULL;
    awc_status status = cache->extended ? awc_mask_density(mask, &density) : AWC_OK;
    if (density)
        status = awc_mask_extension(mask, density, &extension);
    if (status == AWC_OK)
        status = awc_pyramid_init(&cache->pyramid, extension ? extension : mask);
    if (status == AWC_OK)
        status = awc_subset_init(&cache->subset, &cache->pyramid, mask, density);
    awc_mask_destroy(extension);
    awc_mask_destroy(density);
    return status;
}

/* Puts values on the mask's pyramid, after making one if need be. */
static awc_status load(awc_mask *mask, bool extended, const double *values) {
    if (!mask->cache || (extended && !mask->cache->extended)) {
        AWC_TRY(require_closed(mask));
        const awc_context *context = awc_mask_context(mask);
        struct awc_mask_cache *cache = awc_alloc(context, 1, sizeof *cache);
        if (!cache)
            return AWC_ERROR_MEMORY;
        cache->extended = extended;
        const awc_status status = build(mask, cache);
        destroy_cache(context, status == AWC_OK ? mask->cache : cache);
        AWC_TRY(status);
        mask->cache = cache;
        mask->destroy_cache = destroy_cache;
    }
    awc_pyramid_load(&mask->cache->pyramid, &mask->cache->subset, values);
    return AWC_OK;
}

awc_status awc_sparse_forward(awc_mask *mask, double *values) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_TRY(load(mask, false, values));
    awc_pyramid_forward(&mask->cache->pyramid, &mask->cache->subset);
    awc_pyramid_store(&mask->cache->pyramid, &mask->cache->subset, values);
    return AWC_OK;
}

awc_status awc_sparse_inverse(awc_mask *mask, double *coefficients) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_TRY(load(mask, false, coefficients));
    awc_pyramid_inverse(&mask->cache->pyramid);
    awc_pyramid_store(&mask->cache->pyramid, &mask->cache->subset, coefficients);
    return AWC_OK;
}

static awc_status differentiate(bool second, awc_mask *mask, int axis, double spacing,
                                const double *values, double *result) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE_RANGE(axis, 0, mask->plan.dimension - 1);
    AWC_REQUIRE_POSITIVE(spacing);
    AWC_TRY(load(mask, true, values));
    awc_pyramid *pyramid = &mask->cache->pyramid;
    awc_pyramid_forward(pyramid, &mask->cache->subset);
    awc_pyramid_inverse(pyramid);
    awc_pyramid_repeat(pyramid);
    awc_pyramid_derivative(pyramid, &mask->cache->subset, axis, second, spacing, result);
    return AWC_OK;
}

awc_status awc_sparse_derivative(awc_mask *mask, int axis, double spacing, const double *values,
                                 double *result) {
    AWC_HOLD_TRAPS;
    return differentiate(false, mask, axis, spacing, values, result);
}

awc_status awc_sparse_second_derivative(awc_mask *mask, int axis, double spacing,
                                        const double *values, double *result) {
    AWC_HOLD_TRAPS;
    return differentiate(true, mask, axis, spacing, values, result);
}

awc_status awc_sparse_transfer(awc_mask *source, const double *coefficients, awc_mask *target,
                               double *result) {
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_REQUIRE_POINTER(target);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE(result != coefficients, "result is coefficients; they must be separate arrays");
    AWC_TRY(awc_mask_check_alike(source, target));
    awc_mask_number(source);
    awc_mask_number(target);
    const struct awc_block_kernels *kernels = awc_block_kernels_for(target->plan.context.isa);
    for (int level = 0; level <= target->plan.levels; level++)
        for (int64_t i = 0; i < target->level[level].count; i++) {
            const awc_block *block = &target->level[level].blocks[i];
            const awc_block *old = awc_bitmap_find(&source->level[level], block->at);
            kernels->repack(old ? awc_block_own(old, level) : 0,
                            coefficients + (old ? old->offset : 0), awc_block_own(block, level),
                            result + block->offset, target->count - block->offset);
        }
    return AWC_OK;
}

/* What an interpolation sets up: one pyramid under both masks. */
typedef struct interpolation {
    awc_mask *both;
    awc_pyramid pyramid;
    awc_subset from, to;
} interpolation;

static awc_status set_up_interpolation(const awc_mask *source, const awc_mask *target,
                                       interpolation *job) {
    AWC_TRY(awc_mask_copy(source, &job->both));
    AWC_TRY(awc_mask_unite(job->both, target));
    AWC_TRY(awc_pyramid_init(&job->pyramid, job->both));
    AWC_TRY(awc_subset_init(&job->from, &job->pyramid, source, NULL));
    return awc_subset_init(&job->to, &job->pyramid, target, NULL);
}

awc_status awc_sparse_interpolate(awc_mask *source, const double *values, awc_mask *target,
                                  double *result) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(target);
    AWC_REQUIRE_POINTER(result);
    AWC_TRY(awc_mask_check_alike(source, target));
    AWC_TRY(require_closed(source));
    interpolation job = {0};
    const awc_status status = set_up_interpolation(source, target, &job);
    if (status == AWC_OK) {
        awc_pyramid_load(&job.pyramid, &job.from, values);
        awc_pyramid_forward(&job.pyramid, &job.from);
        awc_pyramid_inverse(&job.pyramid);
        awc_pyramid_store(&job.pyramid, &job.to, result);
    }
    awc_subset_release(&job.from, awc_mask_context(source));
    awc_subset_release(&job.to, awc_mask_context(source));
    awc_pyramid_release(&job.pyramid);
    awc_mask_destroy(job.both);
    return status;
}
