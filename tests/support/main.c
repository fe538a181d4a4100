#include "support/testing.h"

enum { EXIT_SKIP = 77 };

static bool lacks_requested_isa(void) {
    static const char *const names[] = {"baseline", "avx2", "avx512"};
    const char *requested = getenv("AWC_ISA");
    return requested && strcmp(requested, names[awc_context_get_isa(NULL)]) != 0;
}

int main(void) {
    if (lacks_requested_isa())
        return EXIT_SKIP;
    Suite *suite = suite_create("libawc");
    TCase *tests = tcase_create("tests");
    tcase_set_timeout(tests, 0); /* Meson keeps the time */
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
