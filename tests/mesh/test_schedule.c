/* The forest's wavefront schedule, on the grids of random meshes. */
#include "forest/schedule.h"
#include "mesh/mesh.h"
#include "meshes.h"

/* Whether two tiles touch or overlap, also across periods. */
static bool touch(const awc_forest *forest, const awc_node *one, const awc_node *other) {
    for (int a = 0; a < forest->dimension; a++) {
        const int64_t size[2] = {AWC_TILE << one->place.shift, AWC_TILE << other->place.shift};
        const int64_t period = awc_forest_is_periodic(forest, a) ? forest->axis[a].cells : 0;
        bool meets = false;
        for (int image = -1; image <= 1; image++) {
            const int64_t gap =
                other->place.index[a] * size[1] + image * period - one->place.index[a] * size[0];
            meets |= gap <= size[0] && gap >= -size[1];
        }
        if (!meets)
            return false;
    }
    return true;
}

/* A halo comes from a tile of the same level or, at a jump, of the next one that lies beside it. */
static bool trade(const awc_forest *forest, const awc_node *one, const awc_node *other) {
    for (int n = 0; n < awc_forest_near_count(forest); n++)
        if (one->near[n] == other)
            return true;
    const awc_node *fine = one->place.shift < other->place.shift ? one : other;
    return abs(one->place.shift - other->place.shift) == 1 && fine->rim &&
           touch(forest, one, other);
}

START_TEST(a_trailing_turn_follows_the_leading_turns_round_it) {
    layout plan = random_layout(600 + (uint64_t)_i, 2 + _i % 2);
    awc_mesh *mesh = start_mesh(1, &plan);
    const awc_forest *forest = &mesh->forest;
    awc_schedule schedule = {.capacity = 2 * forest->active.count + 1};
    schedule.turns = calloc((size_t)schedule.capacity, sizeof *schedule.turns);
    ck_assert_ptr_nonnull(schedule.turns);
    awc_schedule_order(forest, &schedule);
    ck_assert_int_eq(schedule.count, 2 * forest->active.count);
    const awc_turn *end = schedule.turns + schedule.count;
    int64_t pairs = 0, faults = 0;
    for (const awc_turn *late = schedule.turns; late < end; late++)
        for (const awc_turn *early = schedule.turns; early < end; early++)
            if (late->phase == AWC_TRAILING && early->phase == AWC_LEADING &&
                trade(forest, late->node, early->node)) {
                pairs++;
                faults += early > late || early->position < late->needs ||
                          late->position > awc_schedule_last_waiting(forest, early->position);
            }
    ck_assert_int_gt(pairs, forest->active.count);
    ck_assert_int_eq(faults, 0);
    free(schedule.turns);
    awc_mesh_destroy(mesh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_trailing_turn_follows_the_leading_turns_round_it, 0, 16);
}
