/* Checkpoints that are cut short, corrupted or too new, and media that fail. */
#include "device.h"
#include "tape.h"

enum { MEMORY_LIMIT = 8 << 20, STEPS = 12 };

/* A checkpoint, and a simulation that is described for it and whose memory is watched. */
typedef struct bench {
    allocation_log log;
    awc_context *context;
    device subject;
    tape medium;
} bench;

static void describe_anew(bench *b) {
    awc_maxwell_destroy(b->subject.maxwell);
    OK(describe(b->context, &b->subject));
    OK(awc_maxwell_set_memory_limit(b->subject.maxwell, MEMORY_LIMIT));
}

static void set_up(bench *b, int variant) {
    *b = (bench){.subject = {.variant = variant}};
    b->context = logged_context(&b->log);
    describe_anew(b);
    OK(awc_maxwell_step(b->subject.maxwell, STEPS));
    OK(save_to(b->subject.maxwell, &b->medium));
    describe_anew(b);
}

/* The failures must have left the simulation as it was. */
static void tear_down(bench *b) {
    readings got, wanted;
    OK(load_from(b->subject.maxwell, b->medium));
    OK(read_all(&b->subject, &got));
    OK(run_device(NULL, (device){.variant = b->subject.variant}, STEPS, &wanted));
    expect_same(&got, &wanted);
    awc_maxwell_destroy(b->subject.maxwell);
    awc_context_destroy(b->context);
    ck_assert_int_eq(b->log.live_blocks, 0);
    ck_assert_int_lt(b->log.peak_bytes, 3 * MEMORY_LIMIT);
    free(b->medium.bytes);
}

START_TEST(truncation_and_flipped_bits_are_found) {
    bench b;
    set_up(&b, _i);
    uint64_t seed = 1;
    for (size_t size = 0; size < b.medium.size; size = 3 * size + 1)
        FAILS(load_from(b.subject.maxwell, (tape){.bytes = b.medium.bytes, .size = size}),
              AWC_ERROR_FORMAT, "truncated");
    FAILS(load_from(b.subject.maxwell, (tape){.bytes = b.medium.bytes, .size = b.medium.size - 1}),
          AWC_ERROR_FORMAT, "truncated");
    for (size_t trial = 0; trial < 24; trial++) {
        /* The frame at both ends, and then anywhere. */
        const size_t at = trial < 16   ? trial
                          : trial < 19 ? b.medium.size - 4 * (trial - 15)
                                       : random_bits(&seed) % b.medium.size;
        const unsigned char bit = (unsigned char)(1 << random_integer(&seed, 0, 7));
        b.medium.bytes[at] ^= bit;
        FAILS(load_from(b.subject.maxwell, b.medium), AWC_ERROR_FORMAT, "checkpoint");
        b.medium.bytes[at] ^= bit;
    }
    tear_down(&b);
}
END_TEST

START_TEST(other_and_newer_files_are_named) {
    bench b;
    set_up(&b, DRIVEN_VARIANTS);
    unsigned char text[] = "time,field\n0,1\n";
    FAILS(load_from(b.subject.maxwell, (tape){.bytes = text, .size = sizeof text}),
          AWC_ERROR_FORMAT, "not a libawc checkpoint");
    b.medium.bytes[8] = 4;
    FAILS(load_from(b.subject.maxwell, b.medium), AWC_ERROR_FORMAT,
          "version 4 and needs a newer libawc");
    b.medium.bytes[8] = 3;
    seal(b.medium);
    tear_down(&b);
}
END_TEST

/* Half the time a word near the start, where the counts and sizes are. */
static size_t pick_word(tape medium, uint64_t *seed) {
    const size_t words = medium.size / 8 - 4, early = WORD_ENGINE + 40;
    return WORD_GRID + random_bits(seed) %
                           ((random_bits(seed) % 4 && early < words ? early : words) - WORD_GRID);
}

static void spoil(tape medium, size_t word, uint64_t *seed) {
    static const double reals[] = {NAN, INFINITY, 1e308, 1e-308, -1};
    switch (random_integer(seed, 0, 4)) {
    case 0:
        set_word(medium, word,
                 get_word(medium, word) +
                     (uint64_t)random_integer(seed, -2, 2) * (random_bits(seed) % 2 ? 1 : 16));
        break;
    case 1:
        set_word(medium, word, get_word(medium, word) ^ (uint64_t)1 << random_integer(seed, 0, 63));
        break;
    case 2:
        set_word(medium, word, random_bits(seed) >> random_integer(seed, 0, 63));
        break;
    case 3:
        set_real(medium, word, reals[random_integer(seed, 0, 4)]);
        break;
    default:
        set_real(medium, word, get_real(medium, word) * exp(random_real(seed, -4, 4)));
    }
}

/* A false value may well pass for a true one. Then the run must still be safe to use. */
START_TEST(false_words_under_valid_checksums_do_no_harm) {
    bench b;
    set_up(&b, _i);
    uint64_t seed = (uint64_t)_i;
    int refused = 0;
    const int trials = trial_count(25);
    for (int trial = 0; trial < trials; trial++) {
        const size_t word = pick_word(b.medium, &seed);
        const uint64_t kept = get_word(b.medium, word);
        spoil(b.medium, word, &seed);
        seal(b.medium);
        const awc_status status = load_from(b.subject.maxwell, b.medium);
        set_word(b.medium, word, kept);
        ck_assert_msg(status == AWC_OK || status == AWC_ERROR_FORMAT || status == AWC_ERROR_LIMIT ||
                          status == AWC_ERROR_ARGUMENT,
                      "word %zu: %s", word, awc_error_message());
        refused += status != AWC_OK;
        if (status != AWC_OK)
            continue;
        readings ignored;
        (void)awc_maxwell_step(b.subject.maxwell, 2);
        (void)read_all(&b.subject, &ignored);
        describe_anew(&b);
    }
    ck_assert_int_gt(refused, 0);
    seal(b.medium);
    tear_down(&b);
}
END_TEST

static int fill_up(const void *bytes, size_t size, void *user) {
    (void)bytes;
    int64_t *room = user;
    ck_assert_int_ge(*room, 0);
    *room -= (int64_t)size;
    return *room < 0;
}

static int64_t break_down(void *bytes, size_t size, void *user) {
    (void)bytes, (void)size, (void)user;
    return -1;
}

START_TEST(a_failing_medium_is_reported) {
    bench b;
    set_up(&b, _i);
    FAILS(awc_maxwell_load(b.subject.maxwell, break_down, NULL), AWC_ERROR_IO, "reading");
    OK(load_from(b.subject.maxwell, b.medium));
    const int64_t rooms[] = {0, 100, (int64_t)b.medium.size / 2, (int64_t)b.medium.size - 1};
    for (int i = 0; i < 4; i++)
        FAILS(awc_maxwell_save(b.subject.maxwell, fill_up, &(int64_t){rooms[i]}), AWC_ERROR_IO,
              "writing");
    OK(save_to(b.subject.maxwell, &b.medium));
    describe_anew(&b);
    OK(awc_maxwell_set_memory_limit(b.subject.maxwell, 4096));
    FAILS(load_from(b.subject.maxwell, b.medium), AWC_ERROR_LIMIT, "memory limit");
    OK(awc_maxwell_set_memory_limit(b.subject.maxwell, MEMORY_LIMIT));
    tear_down(&b);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, truncation_and_flipped_bits_are_found, 0, GRIDS);
    tcase_add_test(tests, other_and_newer_files_are_named);
    tcase_add_loop_test(tests, false_words_under_valid_checksums_do_no_harm, 0, VARIANTS);
    tcase_add_loop_test(tests, a_failing_medium_is_reported, 0, GRIDS);
}
