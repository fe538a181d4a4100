/* Transforms and derivatives on a sheet. The steps are those described in wavelet/plan.h. */
#include "mask/sheet.h"
#include "wavelet/filters.h"

#include <string.h>

static awc_slots span_of(const awc_sheet *sheet, int level) {
    return (awc_slots){sheet->links, sheet->first[level], sheet->first[level + 1]};
}

/* A pass in which the points that the rule is for become `keep` times themselves plus `gain`
 * times their stencil. */
static awc_pass make_pass(const awc_sheet *sheet, const awc_rule *rule, double keep, double gain) {
    awc_pass pass = {.axis = rule->axis, .odd = rule->kind == AWC_RULE_PREDICT, .keep = keep};
    const int count = (rule->reach - 1) / rule->step + 1;
    const double *taps = rule->kind == AWC_RULE_DERIVATIVE ? awc_filter_derivative(rule->line.order)
                                                           : awc_filter_midpoint(count);
    for (int i = 0; i < count; i++)
        pass.taps[i] = gain * taps[i];
    pass.gain = gain;
    pass.from = pass.to = sheet->values;
    return pass;
}

/* A stencil along the rule's axis, for all points of a block that share its index along it. */
static void sum_slice(const awc_sheet *sheet, int level, const awc_block *block, int axis,
                      const awc_stencil *stencil, const double *from, double *sum) {
    const int shift = awc_block_shift(axis), points = AWC_BLOCK_POINTS >> shift;
    const int along = axis == 0 ? 1 : AWC_BLOCK_SIDE, across = axis == 0 ? AWC_BLOCK_SIDE : 1;
    memset(sum, 0, (size_t)points * sizeof *sum);
    awc_block tap = *block;
    const double *values = NULL;
    for (int i = 0; i < stencil->count; i++) {
        if (!values || tap.at[axis] != stencil->index[i] >> shift) {
            tap.at[axis] = (int32_t)(stencil->index[i] >> shift);
            values = from + awc_sheet_slot(sheet, level, tap.at) * AWC_BLOCK_POINTS;
        }
        const double *slice = values + (stencil->index[i] & ((1 << shift) - 1)) * along;
        for (int k = 0; k < points; k++)
            sum[k] += stencil->weight[i] * slice[k * across];
    }
}

/* The pass on a block that the kernels leave out: beside a boundary, or along the third axis. */
static void pass_slices(const awc_sheet *sheet, int level, int64_t slot, const awc_rule *rule,
                        const awc_pass *pass) {
    const awc_block *block = awc_sheet_block(sheet, level, slot);
    const int axis = rule->axis, shift = awc_block_shift(axis);
    const int along = axis == 0 ? 1 : AWC_BLOCK_SIDE, across = axis == 0 ? AWC_BLOCK_SIDE : 1;
    const int64_t start = awc_block_index(block, 0, axis);
    const uint64_t targets = awc_rule_targets(rule, block) &
                             awc_bits_below(axis, rule->line.count - start) &
                             (pass->only ? pass->only[slot] : UINT64_MAX);
    const double *from = pass->from + slot * AWC_BLOCK_POINTS;
    double *to = pass->to + slot * AWC_BLOCK_POINTS;
    if (to != from && rule->kind != AWC_RULE_DERIVATIVE)
        memcpy(to, from, AWC_BLOCK_POINTS * sizeof *to);
    for (int slice = 0; slice < 1 << shift; slice++) {
        if (!(targets >> slice * along & awc_bits_below(axis, 1)))
            continue;
        awc_stencil stencil;
        double sum[AWC_BLOCK_POINTS];
        awc_rule_stencil(rule, start + slice, sheet->parity[axis], &stencil);
        sum_slice(sheet, level, block, axis, &stencil, pass->from, sum);
        for (int k = 0; k < AWC_BLOCK_POINTS >> shift; k++) {
            const int bit = slice * along + k * across;
            if (targets >> bit & 1)
                to[bit] = pass->keep * from[bit] + pass->gain * sum[k];
        }
    }
}

static void run_pass(const awc_sheet *sheet, int level, const awc_rule *rule,
                     const awc_pass *pass) {
    const awc_slots span = span_of(sheet, level);
    if (rule->axis < 2)
        (rule->kind == AWC_RULE_DERIVATIVE ? sheet->kernels->differentiate
                                           : sheet->kernels->lift)(span, pass);
    for (int64_t slot = span.first; slot < span.end; slot++)
        if (rule->axis == 2 || !sheet->links[slot].plain[rule->axis])
            pass_slices(sheet, level, slot, rule, pass);
}

static void predict(awc_sheet *sheet, int level, double keep, double gain, const uint64_t *only) {
    for (int axis = 0; axis < sheet->cover.lattice.plan.dimension; axis++) {
        const awc_rule rule =
            awc_lattice_rule(&sheet->cover.lattice, AWC_RULE_PREDICT, level, axis);
        awc_pass pass = make_pass(sheet, &rule, keep, gain);
        pass.only = only;
        run_pass(sheet, level, &rule, &pass);
    }
}

/* Returns an array whose even points are those of the sheet plus their updates. It is not the
 * sheet's own if there are any, since the passes also change the details on their way. */
static double *update(awc_sheet *sheet, int level) {
    if (sheet->cover.lattice.plan.lifting == 0)
        return sheet->values;
    for (int axis = 0; axis < sheet->cover.lattice.plan.dimension; axis++) {
        const awc_rule rule = awc_lattice_rule(&sheet->cover.lattice, AWC_RULE_UPDATE, level, axis);
        awc_pass pass = make_pass(sheet, &rule, 1, 1);
        pass.from = axis == 0 ? sheet->values : sheet->scratch;
        pass.to = sheet->scratch;
        run_pass(sheet, level, &rule, &pass);
    }
    return sheet->scratch;
}

void awc_sheet_load(awc_sheet *sheet, const awc_view *view, const double *values) {
    sheet->kernels->unpack(sheet->slots, view->own, values, sheet->values);
}

void awc_sheet_store(const awc_sheet *sheet, const awc_view *view, double *values) {
    sheet->kernels->pack(sheet->slots, view->own, sheet->values, values);
}

void awc_sheet_repeat(awc_sheet *sheet) {
    for (int level = 1; level <= sheet->finest; level++)
        sheet->kernels->lower(span_of(sheet, level), sheet->values, NULL);
}

void awc_sheet_forward(awc_sheet *sheet, const awc_view *view) {
    awc_sheet_repeat(sheet);
    for (int level = sheet->finest; level > 0; level--) {
        const awc_slots span = span_of(sheet, level);
        predict(sheet, level, 0.5, -0.5, view->own);
        sheet->kernels->clear(span, view->own, sheet->values);
        sheet->kernels->raise(span, update(sheet, level), sheet->values);
    }
}

void awc_sheet_inverse(awc_sheet *sheet) {
    const bool lifted = sheet->cover.lattice.plan.lifting > 0;
    for (int level = 1; level <= sheet->finest; level++) {
        const awc_slots span = span_of(sheet, level);
        if (lifted)
            sheet->kernels->clear(span, NULL, sheet->values);
        sheet->kernels->lower(span, sheet->values, lifted ? update(sheet, level) : NULL);
        predict(sheet, level, 2, 1, NULL);
    }
    /* Undoing the updates changed the repeats, which hold a point's final value. */
    for (int level = sheet->finest; lifted && level > 0; level--)
        sheet->kernels->raise(span_of(sheet, level), sheet->values, sheet->values);
}

/* Both of these go from fine to coarse in the scratch array. Each level writes the points of its
 * density and hands its even points on, so every result ends on its point's own level. */
void awc_sheet_derivative(awc_sheet *sheet, const awc_view *view, int axis, double spacing,
                          double *result) {
    const awc_lattice *lattice = &sheet->cover.lattice;
    for (int level = sheet->finest; level >= 0; level--) {
        const awc_rule rule = awc_lattice_rule(lattice, AWC_RULE_DERIVATIVE, level, axis);
        const double step = spacing * (double)awc_plan_step(&lattice->plan, level);
        awc_pass pass = make_pass(sheet, &rule, 0, 1 / step);
        pass.to = sheet->scratch;
        pass.only = view->density;
        run_pass(sheet, level, &rule, &pass);
        sheet->kernels->raise(span_of(sheet, level), sheet->scratch, sheet->scratch);
    }
    sheet->kernels->pack(sheet->slots, view->own, sheet->scratch, result);
}

void awc_sheet_tabulate(awc_sheet *sheet, const awc_view *view, awc_block_fn fill, void *user,
                        double *result) {
    for (int level = sheet->finest; level >= 0; level--) {
        for (int64_t slot = sheet->first[level]; slot < sheet->first[level + 1]; slot++) {
            if (!view->density[slot])
                continue;
            double values[AWC_BLOCK_POINTS];
            fill(level, slot, values, user);
            sheet->kernels->merge(view->density[slot], values,
                                  sheet->scratch + slot * AWC_BLOCK_POINTS);
        }
        sheet->kernels->raise(span_of(sheet, level), sheet->scratch, sheet->scratch);
    }
    sheet->kernels->pack(sheet->slots, view->own, sheet->scratch, result);
}
