/* What the points grid costs, and what it refuses. Restarts, thread counts and failed allocations
 * are tested for all grids in tests/robustness. */
#include "points/runs.h"
#include "robustness/tape.h"

static int64_t peak_bytes_at(int level) {
    allocation_log log = {0};
    awc_context *context = logged_context(&log);
    awc_maxwell *maxwell = create_pulse(context, AWC_GRID_POINTS, false, 3, level);
    OK(awc_maxwell_set_initial_region(maxwell, -1, -1, 1, 1));
    OK(awc_maxwell_run_until(maxwell, 0.1));
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
    return log.peak_bytes;
}

START_TEST(memory_follows_the_points_and_not_the_finest_grid) {
    ck_assert_int_lt(peak_bytes_at(12), 5 * peak_bytes_at(9) / 4);
}
END_TEST

START_TEST(a_run_stops_at_the_memory_limit_and_goes_on_when_it_is_raised) {
    enum { SIDE = 33, STEPS = 60 };
    awc_maxwell *limited = create_pulse(NULL, AWC_GRID_POINTS, _i, 3, 8);
    awc_maxwell *unlimited = create_pulse(NULL, AWC_GRID_POINTS, _i, 3, 8);
    const double limit = 1.2 * statistic(limited, AWC_STAT_BYTES);
    OK(awc_maxwell_set_memory_limit(limited, (int64_t)limit));
    FAILS(awc_maxwell_step(limited, STEPS), AWC_ERROR_LIMIT, "memory limit");
    ck_assert_double_le(statistic(limited, AWC_STAT_PEAK_BYTES), limit);
    const int64_t taken = (int64_t)statistic(limited, AWC_STAT_STEPS);
    free(read_domain(limited, out_of_plane_of(limited), SIDE));
    OK(awc_maxwell_set_memory_limit(limited, 1 << 30));
    OK(awc_maxwell_step(limited, STEPS - taken));
    OK(awc_maxwell_step(unlimited, STEPS));
    ck_assert_double_eq(race(limited, unlimited, 1, 1, SIDE), 0);
}
END_TEST

static double noise(double x, double z, void *user) {
    (void)x, (void)z;
    return random_real(user, -1, 1);
}

/* The finest grid has 1.5e8 points, and all of them matter. */
START_TEST(a_start_that_cannot_fit_fails_early) {
    allocation_log log = {0};
    uint64_t seed = 1;
    awc_context *context = logged_context(&log);
    awc_maxwell *maxwell = create_square(context, AWC_GRID_POINTS, false, 1, 13);
    OK(awc_maxwell_set_initial_field(maxwell, AWC_EY, noise, &seed));
    OK(awc_maxwell_set_memory_limit(maxwell, 1 << 21));
    FAILS(awc_maxwell_start(maxwell), AWC_ERROR_LIMIT, "memory limit");
    ck_assert_int_lt(log.peak_bytes, 1 << 21);
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
}
END_TEST

static void fill_with(awc_maxwell *maxwell, awc_material material) {
    awc_geometry *geometry = NULL;
    OK(awc_geometry_create(NULL, &geometry));
    OK(awc_geometry_add_circle(geometry, 0, 0, 0.5, material));
    OK(awc_maxwell_set_geometry(maxwell, geometry));
    awc_geometry_destroy(geometry);
}

/* Adds one of the things that the grid lacks, and returns words of the message that names it. */
static const char *ask_too_much(awc_maxwell *maxwell, int which) {
    static const awc_susceptibility drude = {AWC_DRUDE, 1, 1, 0.1};
    static const double frequency = 1;
    awc_source *source = NULL;
    awc_fourier *fourier = NULL;
    awc_flux *flux = NULL;
    switch (which) {
    case 0:
        OK(awc_maxwell_set_integrator(maxwell, AWC_INTEGRATOR_FOURTH));
        return "fourth-order";
    case 1:
        OK(awc_maxwell_set_filter(maxwell, AWC_FILTER_DUAL));
        return "dual filter";
    case 2:
        OK(awc_maxwell_set_periodic(maxwell, AWC_SIDES_X));
        return "periodic";
    case 3:
        fill_with(maxwell, (awc_material){.permittivity = 2, .conductivity = 1});
        return "conductive";
    case 4:
        fill_with(maxwell, (awc_material){.permittivity = 2, .term_count = 1, .terms = &drude});
        return "dispersive";
    case 5:
        OK(awc_maxwell_add_level_region(maxwell, 0, 0, 1, 1, 5, 6));
        return "level regions";
    case 6:
        OK(awc_maxwell_add_mode_source(maxwell, 0, -1, 0, 1, 0, &source));
        OK(awc_source_set_gaussian(source, frequency, 1));
        return "mode";
    case 7:
        OK(awc_maxwell_add_plane_wave(maxwell, -0.5, -0.5, 0.5, 0.5, 0, &source));
        OK(awc_source_set_gaussian(source, frequency, 1));
        return "plane-wave";
    case 8:
        OK(awc_maxwell_add_fourier(maxwell, AWC_EY, 0, 0, 1, 1, 2, 2, &frequency, 1, &fourier));
        return "Fourier";
    default:
        OK(awc_maxwell_add_flux_line(maxwell, 0, -1, 0, 1, &frequency, 1, &flux));
        return "flux";
    }
}

START_TEST(everything_else_is_refused_by_name) {
    awc_maxwell *maxwell = create_pulse(NULL, AWC_GRID_POINTS, false, 1, 6);
    const char *words = ask_too_much(maxwell, _i);
    FAILS(awc_maxwell_step(maxwell, 1), AWC_ERROR_UNSUPPORTED, words);
    awc_maxwell_destroy(maxwell);
}
END_TEST

/* The coarsest level has 13 x 13 points in four blocks. Each is its place and its bits. */
START_TEST(a_checkpoint_with_an_impossible_grid_is_refused) {
    enum { BLOCKS = WORD_ENGINE, FIRST_X, FIRST_BITS = FIRST_X + 2, LAST_BITS = FIRST_BITS + 9 };
    static const struct {
        size_t word;
        uint64_t value;
        const char *words;
    } lies[] = {{FIRST_BITS, 1, "not closed"},
                {LAST_BITS, UINT64_MAX, "off the grid"},
                {FIRST_X, 2, "checkpoint"},
                {BLOCKS, 1 << 26, "checkpoint"}};
    tape medium = {0};
    awc_maxwell *maxwell = create_pulse(NULL, AWC_GRID_POINTS, false, 3, 7);
    OK(awc_maxwell_step(maxwell, 3));
    OK(save_to(maxwell, &medium));
    awc_maxwell_destroy(maxwell);
    ck_assert(get_word(medium, BLOCKS) == 4 && get_word(medium, FIRST_BITS) == UINT64_MAX);
    set_word(medium, lies[_i].word, lies[_i].value);
    seal(medium);
    maxwell = create_pulse(NULL, AWC_GRID_POINTS, false, 3, 7);
    FAILS(load_from(maxwell, medium), AWC_ERROR_FORMAT, lies[_i].words);
    OK(awc_maxwell_step(maxwell, 1));
    awc_maxwell_destroy(maxwell);
    free(medium.bytes);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, memory_follows_the_points_and_not_the_finest_grid);
    tcase_add_loop_test(tests, a_run_stops_at_the_memory_limit_and_goes_on_when_it_is_raised, 0, 2);
    tcase_add_test(tests, a_start_that_cannot_fit_fails_early);
    tcase_add_loop_test(tests, everything_else_is_refused_by_name, 0, 10);
    tcase_add_loop_test(tests, a_checkpoint_with_an_impossible_grid_is_refused, 0, 4);
}
