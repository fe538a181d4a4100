/* Independent handles on the caller's threads. CI runs this under ThreadSanitizer too. */
#include "device.h"
#include "tape.h"

#include <pthread.h>
#include <stdio.h>

enum { SIDE = 33, POINTS = SIDE * SIDE, STEPS = 12 };

typedef struct worker {
    /* What the interface lets threads share. */
    const awc_context *context;
    const awc_wavelet *plan;
    const awc_geometry *geometry;

    int number;
    awc_status status;
    readings fields;
    double values[POINTS], index;
    bool has_own_message;
} worker;

static awc_status restart_device(worker *self) {
    device subject = {.variant = self->number};
    tape medium = {0};
    TRY(describe(self->context, &subject));
    TRY(awc_maxwell_step(subject.maxwell, STEPS / 2));
    TRY(save_to(subject.maxwell, &medium));
    awc_maxwell_destroy(subject.maxwell);
    TRY(describe(self->context, &subject));
    const awc_status status = load_from(subject.maxwell, medium);
    free(medium.bytes);
    TRY(status);
    TRY(awc_maxwell_step(subject.maxwell, STEPS / 2));
    TRY(read_all(&subject, &self->fields));
    awc_maxwell_destroy(subject.maxwell);
    return AWC_OK;
}

static awc_status use_toolbox(worker *self) {
    double dense[POINTS];
    awc_mask *mask = NULL;
    for (int i = 0; i < POINTS; i++)
        dense[i] = sin(0.01 * i * (self->number + 1));
    TRY(awc_wavelet_forward(self->plan, dense, NULL));
    TRY(awc_mask_create(self->plan, &mask));
    TRY(awc_mask_threshold_dense(mask, dense, NULL, 1e-3));
    TRY(awc_mask_close(mask));
    TRY(awc_sparse_gather(mask, dense, NULL, self->values));
    TRY(awc_sparse_inverse(mask, self->values));
    TRY(awc_sparse_derivative(mask, 1, 0.1, self->values, self->values));
    awc_mask_destroy(mask);
    return awc_mode_solve(self->context, self->geometry, AWC_TM, 0, -2, 0, 2, 1 + self->number, 0,
                          &self->index, NULL, 0);
}

static void *work(void *user) {
    worker *self = user;
    char own[32];
    (void)snprintf(own, sizeof own, "count is %d;", -1 - self->number);
    const awc_status refusal = awc_maxwell_step(NULL, -1 - self->number);
    self->status = restart_device(self);
    if (self->status == AWC_OK)
        self->status = use_toolbox(self);
    self->has_own_message = refusal != AWC_OK && strstr(awc_error_message(), own);
    return NULL;
}

START_TEST(handles_on_several_threads_give_what_they_give_alone) {
    static worker workers[VARIANTS];
    pthread_t threads[VARIANTS];
    awc_context *context = context_with_threads(1);
    awc_wavelet *plan = NULL;
    awc_geometry *geometry = NULL;
    OK(awc_wavelet_create(context, 2, (int64_t[]){SIDE, SIDE}, 2, 3, 2, NULL, &plan));
    OK(awc_geometry_create(context, &geometry));
    OK(awc_geometry_add_box(geometry, -1, -0.2, 1, 0.2, awc_dielectric(4)));
    for (int n = 0; n < VARIANTS; n++) {
        workers[n] = (worker){.context = context, .plan = plan, .geometry = geometry, .number = n};
        ck_assert_int_eq(pthread_create(threads + n, NULL, work, workers + n), 0);
    }
    for (int n = 0; n < VARIANTS; n++)
        ck_assert_int_eq(pthread_join(threads[n], NULL), 0);
    for (int n = 0; n < VARIANTS; n++) {
        worker alone = {.context = context, .plan = plan, .geometry = geometry, .number = n};
        OK(workers[n].status);
        ck_assert(workers[n].has_own_message);
        OK(run_device(context, (device){.variant = n}, STEPS, &alone.fields));
        OK(use_toolbox(&alone));
        expect_same(&workers[n].fields, &alone.fields);
        ck_assert_mem_eq((void *)workers[n].values, (void *)alone.values, sizeof alone.values);
        ck_assert_double_eq(workers[n].index, alone.index);
    }
    awc_geometry_destroy(geometry);
    awc_wavelet_destroy(plan);
    awc_context_destroy(context);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, handles_on_several_threads_give_what_they_give_alone);
}
