/* Values on masks, as the public API has them. */
#include "awc/sparse.h"
#include "core/memory.h"
#include "mask/sheet.h"

#include <string.h>

/* The sheet of a mask, or of its extension once a derivative has been asked for. */
struct awc_prepared {
    awc_sheet sheet;
    awc_subset subset;
    bool extended;
};

void awc_prepared_destroy(const awc_context *context, struct awc_prepared *prepared) {
    if (!prepared)
        return;
    awc_subset_release(&prepared->subset, context);
    awc_sheet_release(&prepared->sheet);
    awc_free(context, prepared);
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

static awc_status build(const awc_mask *mask, struct awc_prepared *prepared) {
    awc_mask *density = NULL, *extension = NULL;
    awc_status status = prepared->extended ? awc_mask_density(mask, &density) : AWC_OK;
    if (density)
        status = awc_mask_extension(mask, density, &extension);
    if (status == AWC_OK)
        status = awc_sheet_init(&prepared->sheet, extension ? extension : mask);
    if (status == AWC_OK)
        status = awc_subset_init(&prepared->subset, &prepared->sheet, mask, density);
    awc_mask_destroy(extension);
    awc_mask_destroy(density);
    return status;
}

/* Puts values on the mask's sheet, after making one if need be. */
static awc_status load(awc_mask *mask, bool extended, const double *values) {
    if (!mask->prepared || (extended && !mask->prepared->extended)) {
        AWC_TRY(require_closed(mask));
        const awc_context *context = awc_mask_context(mask);
        struct awc_prepared *prepared = awc_alloc(context, 1, sizeof *prepared);
        if (!prepared)
            return AWC_ERROR_MEMORY;
        prepared->extended = extended;
        const awc_status status = build(mask, prepared);
        awc_prepared_destroy(context, status == AWC_OK ? mask->prepared : prepared);
        AWC_TRY(status);
        mask->prepared = prepared;
    }
    awc_sheet_load(&mask->prepared->sheet, &mask->prepared->subset, values);
    return AWC_OK;
}

awc_status awc_sparse_forward(awc_mask *mask, double *values) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_TRY(load(mask, false, values));
    awc_sheet_forward(&mask->prepared->sheet, &mask->prepared->subset);
    awc_sheet_store(&mask->prepared->sheet, &mask->prepared->subset, values);
    return AWC_OK;
}

awc_status awc_sparse_inverse(awc_mask *mask, double *coefficients) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(coefficients);
    AWC_TRY(load(mask, false, coefficients));
    awc_sheet_inverse(&mask->prepared->sheet);
    awc_sheet_store(&mask->prepared->sheet, &mask->prepared->subset, coefficients);
    return AWC_OK;
}

awc_status awc_sparse_derivative(awc_mask *mask, int axis, double spacing, const double *values,
                                 double *result) {
    AWC_REQUIRE_POINTER(mask);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(result);
    AWC_REQUIRE_RANGE(axis, 0, mask->plan.dimension - 1);
    AWC_REQUIRE_POSITIVE(spacing);
    AWC_TRY(load(mask, true, values));
    awc_sheet *sheet = &mask->prepared->sheet;
    awc_sheet_forward(sheet, &mask->prepared->subset);
    awc_sheet_inverse(sheet);
    awc_sheet_repeat(sheet);
    awc_sheet_derivative(sheet, &mask->prepared->subset, axis, spacing, result);
    return AWC_OK;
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

/* What an interpolation sets up: one sheet under both masks. */
typedef struct bridge {
    awc_mask *both;
    awc_sheet sheet;
    awc_subset from, to;
} bridge;

static awc_status build_bridge(const awc_mask *source, const awc_mask *target, bridge *over) {
    AWC_TRY(awc_mask_copy(source, &over->both));
    AWC_TRY(awc_mask_unite(over->both, target));
    AWC_TRY(awc_sheet_init(&over->sheet, over->both));
    AWC_TRY(awc_subset_init(&over->from, &over->sheet, source, NULL));
    return awc_subset_init(&over->to, &over->sheet, target, NULL);
}

awc_status awc_sparse_interpolate(awc_mask *source, const double *values, awc_mask *target,
                                  double *result) {
    AWC_REQUIRE_POINTER(source);
    AWC_REQUIRE_POINTER(values);
    AWC_REQUIRE_POINTER(target);
    AWC_REQUIRE_POINTER(result);
    AWC_TRY(awc_mask_check_alike(source, target));
    AWC_TRY(require_closed(source));
    bridge over = {0};
    const awc_status status = build_bridge(source, target, &over);
    if (status == AWC_OK) {
        awc_sheet_load(&over.sheet, &over.from, values);
        awc_sheet_forward(&over.sheet, &over.from);
        awc_sheet_inverse(&over.sheet);
        awc_sheet_store(&over.sheet, &over.to, result);
    }
    awc_subset_release(&over.from, awc_mask_context(source));
    awc_subset_release(&over.to, awc_mask_context(source));
    awc_sheet_release(&over.sheet);
    awc_mask_destroy(over.both);
    return status;
}
