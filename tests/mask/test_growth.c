/* The adjacent zone, the reconstruction check, density levels and the extension, against their
 * definitions applied point by point. */
#include "mask/masks.h"

static bool is_adjacent(const awc_wavelet *plan, const int64_t *point, const int64_t *other,
                        int levels, int64_t width) {
    const int own = level_of(plan, point);
    for (int level = level_of(plan, other); level <= plan->levels; level++) {
        bool near = abs(level - own) <= levels;
        for (int axis = 0; axis < plan->dimension; axis++) {
            int64_t distance = llabs(point[axis] - other[axis]);
            if (plan->boundary[axis] == AWC_BOUNDARY_PERIODIC && 2 * distance > plan->size[axis])
                distance = plan->size[axis] - distance;
            near = near && distance <= width * awc_plan_step(plan, level);
        }
        if (near)
            return true;
    }
    return false;
}

START_TEST(adjacent_zone_matches_its_definition) {
    uint64_t seed = 500 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 4000);
    awc_mask *mask = random_mask(plan, &seed, 8);
    const int levels = (int)random_integer(&seed, 0, 3);
    const int64_t width = random_integer(&seed, 0, _i % 4 ? 2 : 12);
    unsigned char *before = flags_of(plan, mask), *wanted = items(count_points(plan), 1);
    for (int64_t i = 0; i < count_points(plan); i++)
        for (int64_t k = 0; before[i] && k < count_points(plan); k++) {
            int64_t point[3], other[3];
            unravel(plan, i, point);
            unravel(plan, k, other);
            wanted[k] |= is_adjacent(plan, point, other, levels, width);
        }
    OK(awc_mask_add_adjacent(mask, levels, width));
    expect_points(plan, mask, wanted);
    free(before);
    free(wanted);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

/* Flags a stencil's points, and tells whether any is new. */
static bool flag_stencil(const awc_wavelet *plan, const awc_stencil *stencil, int axis,
                         const int64_t *index, unsigned char *flags) {
    bool grew = false;
    for (int i = 0; i < stencil->count; i++) {
        const int64_t tap =
            ravel(plan, index) + (stencil->index[i] - index[axis]) * c_stride(plan, axis);
        grew = grew || !flags[tap];
        flags[tap] = 1;
    }
    return grew;
}

static void close_flags(const awc_wavelet *plan, unsigned char *flags) {
    for (bool grew = true; grew;) {
        grew = false;
        for (int64_t point = 0; point < count_points(plan); point++) {
            int64_t index[3];
            unravel(plan, point, index);
            const int level = level_of(plan, index);
            flags[point] |= level == 0;
            for (int axis = 0; axis < plan->dimension && level > 0 && flags[point]; axis++)
                if (index[axis] / awc_plan_step(plan, level) % 2) {
                    awc_stencil stencil;
                    awc_plan_predict(plan, axis, level, index[axis], &stencil);
                    grew |= flag_stencil(plan, &stencil, axis, index, flags);
                }
        }
    }
}

START_TEST(closure_is_the_least_closed_mask) {
    uint64_t seed = 600 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 12000);
    awc_mask *mask = random_mask(plan, &seed, 8);
    /* The second round starts from a closed mask with holes in it. */
    for (int round = 0; round < 2; round++) {
        unsigned char *wanted = flags_of(plan, mask);
        close_flags(plan, wanted);
        OK(awc_mask_close(mask));
        expect_points(plan, mask, wanted);
        for (int64_t point = 0; point < count_points(plan); point++) {
            int64_t index[3];
            unravel(plan, point, index);
            if (wanted[point] && random_integer(&seed, 0, 3) && awc_mask_remove(mask, index))
                ck_abort();
        }
        free(wanted);
    }
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

static int density_of(const awc_wavelet *plan, const unsigned char *flags, const int64_t *index) {
    int density = level_of(plan, index);
    for (int level = density; level <= plan->levels; level++)
        for (int way = 0; way < 2 * plan->dimension; way++) {
            const int axis = way / 2;
            int64_t near[3] = {index[0], index[1], index[2]};
            near[axis] += (way % 2 ? 1 : -1) * awc_plan_step(plan, level);
            if (plan->boundary[axis] == AWC_BOUNDARY_PERIODIC)
                near[axis] = (near[axis] + plan->size[axis]) % plan->size[axis];
            if (near[axis] >= 0 && near[axis] < plan->size[axis] && flags[ravel(plan, near)])
                density = level;
        }
    return density;
}

START_TEST(density_and_extension_match_their_definitions) {
    uint64_t seed = 700 + (uint64_t)_i;
    awc_wavelet *plan = random_plan(&seed, 12000);
    awc_mask *mask = random_mask(plan, &seed, _i % 2 ? 6 : 100);
    if (_i % 2)
        OK(awc_mask_close(mask));
    unsigned char *flags = flags_of(plan, mask), *wanted = flags_of(plan, mask);
    int *levels = items(awc_mask_count(mask), sizeof *levels);
    OK(awc_mask_get_density(mask, levels));
    int64_t wrong = 0;
    for (int64_t point = 0; point < count_points(plan); point++) {
        int64_t index[3];
        unravel(plan, point, index);
        if (!flags[point])
            continue;
        const int density = density_of(plan, flags, index);
        wrong += levels[awc_mask_find(mask, index)] != density;
        for (int axis = 0; axis < plan->dimension; axis++) {
            awc_stencil stencil;
            awc_plan_derivative(plan, axis, density, index[axis], &stencil);
            flag_stencil(plan, &stencil, axis, index, wanted);
        }
    }
    ck_assert_int_eq(wrong, 0);
    close_flags(plan, wanted);
    OK(awc_mask_add_stencils(mask));
    expect_points(plan, mask, wanted);
    free(levels);
    free(wanted);
    free(flags);
    awc_mask_destroy(mask);
    awc_wavelet_destroy(plan);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, adjacent_zone_matches_its_definition, 0, 100);
    tcase_add_loop_test(tests, closure_is_the_least_closed_mask, 0, 60);
    tcase_add_loop_test(tests, density_and_extension_match_their_definitions, 0, 80);
}
