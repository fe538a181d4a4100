/* A process that has used threads, and forks. */
#include "core/parallel.h"
#include "device.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIDE = 400, LEVEL = 7, STEPS = 6, PATIENCE_SECONDS = 120 };

typedef struct outcome {
    readings fields;
    double values[SIDE * SIDE];
    int team;
} outcome;

static void count_team(void *job, int thread, int team) {
    if (thread == team - 1)
        *(int *)job = team;
}

static awc_status go_on(device *subject, const awc_wavelet *plan, outcome *result) {
    for (int i = 0; i < SIDE * SIDE; i++)
        result->values[i] = sin(1e-7 * i * i);
    TRY(awc_wavelet_forward(plan, result->values, NULL));
    TRY(awc_wavelet_threshold(plan, result->values, NULL, 1e-3, NULL));
    TRY(awc_maxwell_step(subject->maxwell, STEPS));
    awc_parallel(2, false, count_team, &result->team);
    return read_all(subject, &result->fields);
}

/* Whether a child, and that child's own children, get what is wanted. A hang ends in SIGALRM. */
static bool child_agrees(device *subject, const awc_wavelet *plan, const outcome *wanted,
                         int generations) {
    const pid_t child = fork();
    if (child == 0) {
        static outcome got;
        (void)signal(SIGALRM, SIG_DFL);
        alarm(PATIENCE_SECONDS);
        awc_parallel(2, false, count_team, &got.team);
        _exit((generations > 1 && !child_agrees(subject, plan, wanted, generations - 1)) ||
              go_on(subject, plan, &got) != AWC_OK ||
              memcmp((const void *)&got, (const void *)wanted, sizeof got) != 0);
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

START_TEST(children_and_parent_go_on_with_their_threads) {
    static outcome wanted, got;
    awc_context *context = context_with_threads(2);
    awc_wavelet *plan = NULL;
    device twins[2] = {{.variant = _i, .level = LEVEL}, {.variant = _i, .level = LEVEL}};
    OK(awc_wavelet_create(context, 2, (int64_t[]){SIDE, SIDE}, 3, 4, 4, NULL, &plan));
    for (int n = 0; n < 2; n++) {
        OK(describe(context, &twins[n]));
        OK(awc_maxwell_step(twins[n].maxwell, STEPS));
    }
    OK(go_on(&twins[0], plan, &wanted));
    ck_assert_int_eq(wanted.team, awc_context_get_threads(context));

    ck_assert(child_agrees(&twins[1], plan, &wanted, 2));
    OK(go_on(&twins[1], plan, &got));
    expect_same(&got.fields, &wanted.fields);
    ck_assert_int_eq(got.team, wanted.team);
    for (int n = 0; n < 2; n++)
        awc_maxwell_destroy(twins[n].maxwell);
    awc_wavelet_destroy(plan);
    awc_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, children_and_parent_go_on_with_their_threads, 0, 2);
}
