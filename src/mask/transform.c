/* Transforms and derivatives on a pyramid. The steps are those described in wavelet/plan.h. */
#include "mask/pyramid.h"
#include "wavelet/filters.h"

#include <string.h>

static awc_slots span_of(const awc_pyramid *pyramid, int level) {
    return (awc_slots){pyramid->links, pyramid->first[level], pyramid->first[level + 1]};
}

/* A pass in which the points that the rule is for become `keep` times themselves plus `gain`
 * times their stencil. */
static awc_pass make_pass(const awc_pyramid *pyramid, const awc_rule *rule, double keep,
                          double gain) {
    awc_pass pass = {.axis = rule->axis,
                     .odd = rule->kind == AWC_RULE_PREDICT,
                     .second = rule->second,
                     .keep = keep};
    const int count = rule->second ? rule->line.order : (rule->reach - 1) / rule->step + 1;
    const double *taps = rule->second ? awc_filter_second_derivative(count)
                         : rule->kind == AWC_RULE_DERIVATIVE
                             ? awc_filter_derivative(rule->line.order)
                             : awc_filter_midpoint(count);
    for (int i = 0; i < count; i++)
        pass.taps[i] = gain * taps[i];
    pass.gain = gain;
    pass.from = pass.to = pyramid->values;
    return pass;
}

/* A stencil along the rule's axis, for all points of a block that share its index along it. */
static void sum_slice(const awc_pyramid *pyramid, int level, const awc_block *block, int axis,
                      const awc_stencil *stencil, const double *from, double *sum) {
    const int shift = awc_block_shift(axis), points = AWC_BLOCK_POINTS >> shift;
    const int along = axis == 0 ? 1 : AWC_BLOCK_SIDE, across = axis == 0 ? AWC_BLOCK_SIDE : 1;
    memset(sum, 0, (size_t)points * sizeof *sum);
    awc_block tap = *block;
    const double *values = NULL;
    for (int i = 0; i < stencil->count; i++) {
        if (!values || tap.at[axis] != stencil->index[i] >> shift) {
            tap.at[axis] = (int32_t)(stencil->index[i] >> shift);
            values = from + awc_pyramid_slot(pyramid, level, tap.at) * AWC_BLOCK_POINTS;
        }
        const double *slice = values + (stencil->index[i] & ((1 << shift) - 1)) * along;
        for (int k = 0; k < points; k++)
            sum[k] += stencil->weight[i] * slice[k * across];
    }
}

/* The pass on a block that the kernels leave out: beside a boundary, or along the third axis. */
static void pass_slices(const awc_pyramid *pyramid, int level, int64_t slot, const awc_rule *rule,
                        const awc_pass *pass) {
    const awc_block *block = awc_pyramid_block(pyramid, level, slot);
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
        awc_rule_stencil(rule, start + slice, &stencil);
        sum_slice(pyramid, level, block, axis, &stencil, pass->from, sum);
        for (int k = 0; k < AWC_BLOCK_POINTS >> shift; k++) {
            const int bit = slice * along + k * across;
            if (targets >> bit & 1)
                to[bit] = pass->keep * from[bit] + pass->gain * sum[k];
        }
    }
}

static awc_pass_fn kernel_for(const awc_pyramid *pyramid, const awc_rule *rule) {
    return rule->kind == AWC_RULE_DERIVATIVE ? pyramid->kernels->differentiate
                                             : pyramid->kernels->lift;
}

/* Gives a slice past a mirror the values of its image. `strip` is three blocks along the axis,
 * from the index `start` on. */
static void reflect(double *strip, int axis, int64_t start, int64_t index, int64_t last,
                    double parity) {
    const int along = axis == 0 ? 1 : AWC_BLOCK_SIDE, across = axis == 0 ? AWC_BLOCK_SIDE : 1;
    int64_t image = index;
    double sign = 1;
    while (image < 0 || image > last) {
        image = image < 0 ? -image : 2 * last - image;
        sign *= parity;
    }
    const int64_t there = image - start, here = index - start;
    const double *from = strip + (there >> 3) * AWC_BLOCK_POINTS + (there & 7) * along;
    double *to = strip + (here >> 3) * AWC_BLOCK_POINTS + (here & 7) * along;
    for (int k = 0; k < AWC_BLOCK_SIDE; k++)
        to[k * across] = sign * from[k * across];
}

/* The pass on a block beside a mirror: the kernel's, on a copy that goes on past the mirror. */
static void pass_mirrored(const awc_pyramid *pyramid, int level, int64_t slot, const awc_rule *rule,
                          awc_pass pass) {
    static const awc_links links[] = {[1] = {.near = {{0, 2}, {0, 2}}, .plain = {true, true}}};
    if (pass.only && !pass.only[slot])
        return;
    const int axis = rule->axis;
    const int32_t *near = pyramid->links[slot].near[axis];
    const int64_t slots[] = {near[0], slot, near[1]}, last = rule->line.count - 1;
    const int64_t first = awc_block_index(awc_pyramid_block(pyramid, level, slot), 0, axis);
    _Alignas(64) double strip[3 * AWC_BLOCK_POINTS];
    for (int i = 0; i < 3; i++)
        memcpy(strip + i * AWC_BLOCK_POINTS, pass.from + slots[i] * AWC_BLOCK_POINTS,
               sizeof strip / 3);
    const int64_t start = first - AWC_BLOCK_SIDE, end = first + AWC_BLOCK_SIDE - 1;
    for (int64_t index = first - rule->reach; index < 0; index++)
        reflect(strip, axis, start, index, last, pyramid->parity[axis]);
    for (int64_t index = last + 1; index <= (end < last ? end : last) + rule->reach; index++)
        reflect(strip, axis, start, index, last, pyramid->parity[axis]);
    pass.from = strip;
    pass.to += (slot - 1) * AWC_BLOCK_POINTS;
    pass.only = pass.only ? pass.only + slot - 1 : NULL;
    kernel_for(pyramid, rule)((awc_slots){links, 1, 2}, &pass);
}

static void run_pass(const awc_pyramid *pyramid, int level, const awc_rule *rule,
                     const awc_pass *pass) {
    const awc_slots span = span_of(pyramid, level);
    if (rule->axis < 2)
        kernel_for(pyramid, rule)(span, pass);
    for (int64_t slot = span.first; slot < span.end; slot++) {
        if (rule->axis < 2 && pyramid->links[slot].plain[rule->axis])
            continue;
        if (pyramid->mirrored)
            pass_mirrored(pyramid, level, slot, rule, *pass);
        else
            pass_slices(pyramid, level, slot, rule, pass);
    }
}

static void predict(awc_pyramid *pyramid, int level, double keep, double gain,
                    const uint64_t *only) {
    for (int axis = 0; axis < pyramid->cover.plan.dimension; axis++) {
        const awc_rule rule = awc_rule_of(&pyramid->cover.plan, AWC_RULE_PREDICT, level, axis);
        awc_pass pass = make_pass(pyramid, &rule, keep, gain);
        pass.only = only;
        run_pass(pyramid, level, &rule, &pass);
    }
}

/* Returns an array whose even points are those of the pyramid plus their updates. It is not the
 * pyramid's own if there are any, since the passes also change the details on their way. */
static double *update(awc_pyramid *pyramid, int level) {
    if (pyramid->cover.plan.lifting == 0)
        return pyramid->values;
    for (int axis = 0; axis < pyramid->cover.plan.dimension; axis++) {
        const awc_rule rule = awc_rule_of(&pyramid->cover.plan, AWC_RULE_UPDATE, level, axis);
        awc_pass pass = make_pass(pyramid, &rule, 1, 1);
        pass.from = axis == 0 ? pyramid->values : pyramid->scratch;
        pass.to = pyramid->scratch;
        run_pass(pyramid, level, &rule, &pass);
    }
    return pyramid->scratch;
}

void awc_pyramid_load(awc_pyramid *pyramid, const awc_subset *subset, const double *values) {
    pyramid->kernels->unpack(pyramid->slots, subset->own, values, pyramid->values);
}

void awc_pyramid_store(const awc_pyramid *pyramid, const awc_subset *subset, double *values) {
    pyramid->kernels->pack(pyramid->slots, subset->own, pyramid->values, values);
}

void awc_pyramid_repeat(awc_pyramid *pyramid) {
    for (int level = 1; level <= pyramid->finest; level++)
        pyramid->kernels->lower(span_of(pyramid, level), pyramid->values, NULL);
}

void awc_pyramid_predict(awc_pyramid *pyramid, const awc_subset *known, const awc_subset *wanted) {
    for (int64_t slot = 1; slot < pyramid->slots; slot++)
        pyramid->chosen[slot] = wanted->own[slot] & ~known->own[slot];
    for (int level = 1; level <= pyramid->finest; level++) {
        pyramid->kernels->lower(span_of(pyramid, level), pyramid->values, NULL);
        predict(pyramid, level, 0, 1, pyramid->chosen);
    }
}

void awc_pyramid_forward(awc_pyramid *pyramid, const awc_subset *subset) {
    awc_pyramid_repeat(pyramid);
    for (int level = pyramid->finest; level > 0; level--) {
        const awc_slots span = span_of(pyramid, level);
        predict(pyramid, level, 0.5, -0.5, subset->own);
        pyramid->kernels->clear(span, subset->own, pyramid->values);
        pyramid->kernels->raise(span, update(pyramid, level), pyramid->values);
    }
}

void awc_pyramid_inverse(awc_pyramid *pyramid) {
    const bool lifted = pyramid->cover.plan.lifting > 0;
    for (int level = 1; level <= pyramid->finest; level++) {
        const awc_slots span = span_of(pyramid, level);
        if (lifted)
            pyramid->kernels->clear(span, NULL, pyramid->values);
        pyramid->kernels->lower(span, pyramid->values, lifted ? update(pyramid, level) : NULL);
        predict(pyramid, level, 2, 1, NULL);
    }
    /* Undoing the updates changed the repeats, which hold a point's final value. */
    for (int level = pyramid->finest; lifted && level > 0; level--)
        pyramid->kernels->raise(span_of(pyramid, level), pyramid->values, pyramid->values);
}

/* Both of these go from fine to coarse in the scratch array. Each level writes the points of its
 * density and hands its even points on, so every result ends on its point's own level. */
void awc_pyramid_derivative(awc_pyramid *pyramid, const awc_subset *subset, int axis, bool second,
                            double spacing, double *result) {
    const awc_wavelet *plan = &pyramid->cover.plan;
    for (int level = pyramid->finest; level >= 0; level--) {
        awc_rule rule = awc_rule_of(plan, AWC_RULE_DERIVATIVE, level, axis);
        rule.second = second;
        const double step = spacing * (double)awc_plan_step(plan, level);
        awc_pass pass = make_pass(pyramid, &rule, 0, second ? 1 / step / step : 1 / step);
        pass.to = pyramid->scratch;
        pass.only = subset->density;
        run_pass(pyramid, level, &rule, &pass);
        pyramid->kernels->raise(span_of(pyramid, level), pyramid->scratch, pyramid->scratch);
    }
    pyramid->kernels->pack(pyramid->slots, subset->own, pyramid->scratch, result);
}

void awc_pyramid_tabulate(awc_pyramid *pyramid, const awc_subset *subset, awc_block_fn fill,
                          void *user, double *result) {
    for (int level = pyramid->finest; level >= 0; level--) {
        for (int64_t slot = pyramid->first[level]; slot < pyramid->first[level + 1]; slot++) {
            if (!subset->density[slot])
                continue;
            double values[AWC_BLOCK_POINTS];
            fill(level, slot, values, user);
            pyramid->kernels->merge(subset->density[slot], values,
                                    pyramid->scratch + slot * AWC_BLOCK_POINTS);
        }
        pyramid->kernels->raise(span_of(pyramid, level), pyramid->scratch, pyramid->scratch);
    }
    pyramid->kernels->pack(pyramid->slots, subset->own, pyramid->scratch, result);
}
