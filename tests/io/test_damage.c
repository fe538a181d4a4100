/* Seeded mutations of each reader's input. The sanitizers judge what happens on the way. */
#include "readers.h"
#include "scratch.h"
#include "support/testing.h"

/* Structure lies mostly near the two ends of a long input. */
static size_t pick_place(uint64_t *seed, size_t size) {
    const size_t reach = size >> random_integer(seed, 0, size > 4096 ? 7 : 0);
    const size_t distance = random_bits(seed) % reach;
    return random_bits(seed) % 4 ? distance : size - 1 - distance;
}

static size_t mutate(uint64_t *seed, unsigned char *bytes, size_t size) {
    static const char symbols[] = "0199(),:'{}-e \n";
    static const uint64_t words[] = {0, 1, 2, 1U << 20, INT64_MAX, UINT64_MAX, 0x7ff0000000000000U};
    const size_t at = pick_place(seed, size), word = at - at % 8;
    const uint64_t bits = random_bits(seed);
    switch (random_integer(seed, 0, 5)) {
    case 0:
        return at;
    case 1:
        memmove(bytes + at, bytes + at + 1, size - at - 1);
        return size - 1;
    case 2:
        bytes[at] = (unsigned char)symbols[bits % (sizeof symbols - 1)];
        return size;
    case 3:
        memcpy(bytes + word, &words[bits % 7], size - word < 8 ? size - word : 8);
        return size;
    case 4:
        bytes[word] += bits % 2 ? 1 : 255;
        return size;
    default:
        bytes[at] ^= (unsigned char)(1U << bits % 8);
        return size;
    }
}

static void try_mutations(const reader *r, int variant, int rounds) {
    size_t size = 0;
    unsigned char *sample = r->sample(variant, &size), *bytes = malloc(size);
    OK(r->feed(variant, sample, size));
    uint64_t seed = 5 + (uint64_t)variant;
    int refused = 0;
    for (int round = 0; round < rounds; round++) {
        memcpy(bytes, sample, size);
        awc_error_set("%s", "");
        const awc_status status = r->feed(variant, bytes, mutate(&seed, bytes, size));
        if (!is_fair_answer(status) || (status != AWC_OK && !awc_error_message()[0]))
            ck_abort_msg("round %d: %s: %s", round, awc_status_name(status), awc_error_message());
        refused += status != AWC_OK;
    }
    ck_assert_int_gt(refused, rounds / 5);
    ck_assert_int_lt(refused, rounds);
    free(bytes);
    free(sample);
}

START_TEST(mutated_npy_files) {
    try_mutations(&npy_reader, _i, 1500);
}
END_TEST

START_TEST(mutated_npz_files) {
    if (awc_io_has(AWC_IO_NPZ))
        try_mutations(&npz_reader, _i, 1000);
}
END_TEST

START_TEST(mutated_tables) {
    try_mutations(&table_reader, _i, 1000);
}
END_TEST

START_TEST(mutated_series_lists) {
    try_mutations(&series_reader, 0, 300);
}
END_TEST

START_TEST(mutated_checkpoints) {
    try_mutations(&checkpoint_reader, _i, 150);
}
END_TEST

START_TEST(mutated_layouts) {
    try_mutations(&gds_reader, 0, 1500);
}
END_TEST

START_TEST(mutated_material_data) {
    try_mutations(&index_reader, _i, 400);
}
END_TEST

START_TEST(every_truncation_of_a_layout_is_refused) {
    size_t size = 0;
    unsigned char *sample = gds_reader.sample(0, &size);
    for (size_t kept = 4; kept < size; kept++)
        FAILS(gds_reader.feed(0, sample, kept), AWC_ERROR_FORMAT, "truncated");
    free(sample);
}
END_TEST

START_TEST(every_truncation_of_an_npy_file_is_refused) {
    size_t size = 0;
    unsigned char *sample = npy_reader.sample(_i, &size);
    for (size_t kept = 0; kept < size; kept++)
        FAILS(npy_reader.feed(_i, sample, kept), AWC_ERROR_FORMAT,
              kept < 6 ? "neither" : "truncated");
    free(sample);
}
END_TEST

START_TEST(a_foreign_series_list_is_left_alone) {
    static const char foreign[] = "{\"file-series-version\" : \"1.0\", \"files\" : []}\n";
    FAILS(series_reader.feed(0, (const unsigned char *)foreign, strlen(foreign)), AWC_ERROR_FORMAT,
          "delete it");
    ck_assert(file_holds("run.hdf.series", foreign) && count_files() == 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_loop_test(tests, mutated_npy_files, 0, npy_reader.variants);
    tcase_add_loop_test(tests, mutated_npz_files, 0, npz_reader.variants);
    tcase_add_loop_test(tests, mutated_tables, 0, table_reader.variants);
    tcase_add_test(tests, mutated_series_lists);
    tcase_add_loop_test(tests, mutated_checkpoints, 0, checkpoint_reader.variants);
    tcase_add_loop_test(tests, every_truncation_of_an_npy_file_is_refused, 0, npy_reader.variants);
    tcase_add_test(tests, mutated_layouts);
    tcase_add_loop_test(tests, mutated_material_data, 0, index_reader.variants);
    tcase_add_test(tests, every_truncation_of_a_layout_is_refused);
    tcase_add_test(tests, a_foreign_series_list_is_left_alone);
}
