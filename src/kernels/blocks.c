#include "kernels/blocks.h"
#include "kernels/vector.h"

#if AWC_LANES == 8
#include <immintrin.h>
#endif

enum {
    SIDE = 8,
    POINTS = 64,
    PARTS = SIDE / AWC_LANES,
    LIFT_TAPS = 4,
    SLOPE_TAPS = 6,
    CURVATURE_TAPS = 4
};

#define EVEN_POINTS 0x0055005500550055U

/* A block between its two neighbours along an axis. */
typedef struct strip {
    const double *block[3];
} strip;

AWC_INLINE strip strip_at(const awc_links *links, int64_t slot, int axis, const double *values) {
    const int32_t *near = links[slot].near[axis];
    return (strip){{values + (int64_t)near[0] * POINTS, values + slot * POINTS,
                    values + (int64_t)near[1] * POINTS}};
}

/* The vector `offset` points along the axis from the one at (row, part). The arguments are
 * constants once the callers' loops are unrolled. */
AWC_INLINE awc_vec tap(strip s, int axis, int row, int part, int offset) {
    if (axis == 1) {
        const int at = SIDE + row + offset;
        return vec_load(s.block[at / SIDE] + at % SIDE * SIDE + part * AWC_LANES);
    }
    const int at = SIDE + part * AWC_LANES + offset, low = at - at % AWC_LANES;
    const int high = at % AWC_LANES ? low + AWC_LANES : low;
    return vec_shift(vec_load(s.block[low / SIDE] + row * SIDE + low % SIDE),
                     vec_load(s.block[high / SIDE] + row * SIDE + high % SIDE), at % AWC_LANES);
}

AWC_INLINE void lift_block(strip s, int axis, bool odd, double keep, const double *taps,
                           uint64_t only, double *to) {
    awc_vec result[SIDE][PARTS];
    AWC_UNROLL
    for (int row = 0; row < SIDE; row++) {
        AWC_UNROLL
        for (int part = 0; part < PARTS; part++) {
            const awc_vec centre = tap(s, axis, row, part, 0);
            awc_vec sum = keep * centre;
            AWC_UNROLL
            for (int i = 0; i < LIFT_TAPS; i++)
                sum += taps[i] *
                       (tap(s, axis, row, part, 2 * i + 1) + tap(s, axis, row, part, -2 * i - 1));
            const uint64_t lanes = only >> (row * SIDE + part * AWC_LANES);
            result[row][part] = axis == 0 ? vec_choose(lanes & (odd ? 0xAA : 0x55), sum, centre)
                                : row % 2 == odd ? vec_choose(lanes, sum, centre)
                                                 : centre;
        }
    }
    memcpy(to, result, sizeof result);
}

AWC_INLINE void lift_along(awc_slots span, awc_pass pass, int axis, bool odd) {
    for (int64_t slot = span.first; slot < span.end; slot++) {
        const uint64_t only = pass.only ? pass.only[slot] : UINT64_MAX;
        if (span.links[slot].plain[axis] && only)
            lift_block(strip_at(span.links, slot, axis, pass.from), axis, odd, pass.keep, pass.taps,
                       only, pass.to + slot * POINTS);
    }
}

static void lift(awc_slots span, const awc_pass *pass) {
    if (pass->axis == 0)
        lift_along(span, *pass, 0, pass->odd);
    else if (pass->odd)
        lift_along(span, *pass, 1, true);
    else
        lift_along(span, *pass, 1, false);
}

AWC_INLINE void merge_block(uint64_t bits, const double *from, double *to) {
    AWC_UNROLL
    for (int i = 0; i < POINTS; i += AWC_LANES)
        vec_store(to + i, vec_choose(bits >> i, vec_load(from + i), vec_load(to + i)));
}

static void merge(uint64_t bits, const double *from, double *to) {
    merge_block(bits, from, to);
}

AWC_INLINE void differentiate_along(awc_slots span, awc_pass pass, int axis, bool second) {
    const int taps = second ? CURVATURE_TAPS : SLOPE_TAPS;
    for (int64_t slot = span.first; slot < span.end; slot++) {
        if (!span.links[slot].plain[axis] || !pass.only[slot])
            continue;
        const strip s = strip_at(span.links, slot, axis, pass.from);
        double slopes[POINTS];
        AWC_UNROLL
        for (int at = 0; at < POINTS; at += AWC_LANES) {
            const int row = at / SIDE, part = at % SIDE / AWC_LANES;
            awc_vec sum = {0};
            AWC_UNROLL
            for (int i = 1; i <= taps; i++) {
                const awc_vec high = tap(s, axis, row, part, i), low = tap(s, axis, row, part, -i);
                sum += pass.taps[i - 1] *
                       (second ? high + low - 2 * tap(s, axis, row, part, 0) : high - low);
            }
            vec_store(slopes + at, sum);
        }
        merge_block(pass.only[slot], slopes, pass.to + slot * POINTS);
    }
}

static void differentiate(awc_slots span, const awc_pass *pass) {
    if (pass->axis == 0 && pass->second)
        differentiate_along(span, *pass, 0, true);
    else if (pass->axis == 0)
        differentiate_along(span, *pass, 0, false);
    else if (pass->second)
        differentiate_along(span, *pass, 1, true);
    else
        differentiate_along(span, *pass, 1, false);
}

static void raise_even(awc_slots span, const double *from, double *to) {
    for (int64_t slot = span.first; slot < span.end; slot++) {
        if (!span.links[slot].parent)
            continue;
        const double *block = from + slot * POINTS;
        double *parent = to + span.links[slot].parent;
        AWC_UNROLL
        for (int at = 0; at < POINTS / 2; at += AWC_LANES) {
            const int row = at / SIDE, column = at % SIDE;
            const awc_vec fine = vec_load(block + 2 * row * SIDE + column);
            const awc_vec even = vec_even(fine, fine);
            memcpy(parent + row * SIDE + column / 2, &even, sizeof even / 2);
        }
    }
}

static void lower(awc_slots span, double *values, const double *gains) {
    for (int64_t slot = span.first; slot < span.end; slot++) {
        if (!span.links[slot].parent)
            continue;
        const int64_t quadrant = span.links[slot].parent;
        AWC_UNROLL
        for (int at = 0; at < POINTS / 2; at += AWC_LANES) {
            const int row = at / SIDE, column = at % SIDE;
            const int64_t here = slot * POINTS + 2 * row * SIDE + column;
            /* The parent's values are one half of an aligned vector. */
            const int64_t there = quadrant + row * SIDE + column / 2;
            const awc_vec both = vec_load(values + (there & -AWC_LANES));
            awc_vec even =
                there & (AWC_LANES - 1) ? vec_zip_high(both, both) : vec_zip_low(both, both);
            const awc_vec old = vec_load(values + here);
            if (gains)
                even -= vec_load(gains + here);
            vec_store(values + here, vec_choose(0x55, even, old));
        }
    }
}

static void clear(awc_slots span, const uint64_t *kept, double *values) {
    for (int64_t slot = span.first; slot < span.end; slot++) {
        const uint64_t even = span.links[slot].parent ? EVEN_POINTS : 0;
        const uint64_t bits = kept ? kept[slot] | even : ~even;
        double *block = values + slot * POINTS;
        AWC_UNROLL
        for (int i = 0; i < POINTS; i += AWC_LANES)
            vec_store(block + i, vec_choose(bits >> i, vec_load(block + i), (awc_vec){0}));
    }
}

/* Writes a block's points in `bits` to a list with room for `room` values. Whole vectors are much
 * quicker to store than parts of them, so what follows the points may be overwritten. */
AWC_INLINE void pack_block(uint64_t bits, const double *block, double *list, int64_t room) {
#if AWC_LANES == 8
    if (bits && room >= __builtin_popcountll(bits) + SIDE) {
        AWC_UNROLL
        for (int i = 0; i < POINTS; i += SIDE) {
            const __mmask8 row = (__mmask8)(bits >> i);
            const awc_vec values = vec_load(block + i);
            vec_store(list, _mm512_mask_compress_pd(values, row, values));
            list += __builtin_popcount(row);
        }
        return;
    }
#endif
    (void)room;
    for (; bits; bits &= bits - 1)
        *list++ = block[__builtin_ctzll(bits)];
}

AWC_INLINE void unpack_block(uint64_t bits, const double *list, double *block) {
#if AWC_LANES == 8
    AWC_UNROLL
    for (int i = 0; i < POINTS; i += SIDE) {
        const __mmask8 row = (__mmask8)(bits >> i);
        vec_store(block + i, _mm512_maskz_expandloadu_pd(row, list));
        list += __builtin_popcount(row);
    }
#else
    AWC_UNROLL
    for (int i = 0; i < POINTS; i += AWC_LANES)
        vec_store(block + i, (awc_vec){0});
    for (; bits; bits &= bits - 1)
        block[__builtin_ctzll(bits)] = *list++;
#endif
}

static void pack(int64_t slots, const uint64_t *bits, const double *blocks, double *list) {
    const double *end = list;
    for (int64_t slot = 0; slot < slots; slot++)
        end += __builtin_popcountll(bits[slot]);
    for (int64_t slot = 0; slot < slots; list += __builtin_popcountll(bits[slot++]))
        pack_block(bits[slot], blocks + slot * POINTS, list, end - list);
}

static void unpack(int64_t slots, const uint64_t *bits, const double *list, double *blocks) {
    for (int64_t slot = 0; slot < slots; list += __builtin_popcountll(bits[slot++]))
        unpack_block(bits[slot], list, blocks + slot * POINTS);
}

static void repack(uint64_t had, const double *from, uint64_t has, double *to, int64_t room) {
    double block[POINTS];
    unpack_block(had, from, block);
    pack_block(has, block, to, room);
}

const struct awc_block_kernels AWC_KERNEL_TABLE(awc_block_kernels) = {
    lift, differentiate, raise_even, lower, clear, merge, pack, unpack, repack};
