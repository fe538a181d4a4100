/* Gradients against central differences. */
#include "problems.h"

#include <stdio.h>

static const struct {
    objective objective;
    variant variant;
} cases[] = {{MODES, PLAIN},      {POWER, PLAIN},     {FOURIER, PLAIN}, {FAR_FIELD, PLAIN},
             {NEAR_FIELD, PLAIN}, {ORDERS, PLAIN},    {ORDERS, BLOCH},  {NEAR_FIELD, BLOCH},
             {MODES, TILES},      {FAR_FIELD, TILES}, {MODES, SINGLE},  {FAR_FIELD, WALL},
             {FOURIER, MAGNETIC}, {MODES, BINARY},    {MODES, UNIFORM}, {MODES, CLOSE},
             {POWER, LOSSY}};

static const double FRACTION = 1e-10;

/* Runs to `*time`, so that differences see no jump from a run that ends a little later. Where that
 * is 0, it is set to when the field has decayed. */
static double evaluate(problem p, const double *densities, double *time, double *gradient) {
    double value = 0;
    OK(describe_problem(&p, densities));
    OK(*time > 0 ? awc_maxwell_run_until(p.maxwell, *time)
                 : awc_maxwell_run_until_decayed(p.maxwell, FRACTION, 1000));
    OK(awc_maxwell_get_statistic(p.maxwell, AWC_STAT_TIME, time));
    OK(read_objective(&p, gradient != NULL, &value));
    if (gradient) {
        OK(awc_maxwell_run_adjoint(p.maxwell, FRACTION, 1000));
        OK(awc_gradient_get_values(p.gradient, gradient, NZ, 1));
    }
    awc_maxwell_destroy(p.maxwell);
    return value;
}

/* Along a direction whose entries have unit variance, the slope is typically the gradient's norm.
 * So this is no easier for having many pixels. */
START_TEST(gradient_agrees_with_central_differences) {
    const problem p = {.objective = cases[_i / 2].objective,
                       .variant = cases[_i / 2].variant,
                       .polarization = _i % 2 ? AWC_TE : AWC_TM};
    uint64_t seed = 100 + (uint64_t)_i;
    double densities[PIXELS], gradient[PIXELS], moved[2][PIXELS], time = 0, square = 0, slope = 0;
    for (int n = 0; n < PIXELS; n++)
        densities[n] = p.variant == UNIFORM ? 0.5 : random_real(&seed, 0.05, 0.95);
    (void)evaluate(p, densities, &time, gradient);
    /* Floats would drown a difference, so the reference is in double. */
    problem reference = p;
    reference.variant = p.variant == SINGLE ? PLAIN : p.variant;
    const double step = 1e-4;
    for (int n = 0; n < PIXELS; n++) {
        const double direction = random_integer(&seed, 0, 1) ? 1 : -1;
        moved[0][n] = densities[n] - step * direction;
        moved[1][n] = densities[n] + step * direction;
        slope += gradient[n] * direction;
        square += gradient[n] * gradient[n];
    }
    const double difference = (evaluate(reference, moved[1], &time, NULL) -
                               evaluate(reference, moved[0], &time, NULL)) /
                              (2 * step),
                 error = fabs(slope - difference) / sqrt(square);
    printf("objective %d, variant %d, %s: slope %.6g, error %.1e of the norm, time %.0f\n",
           p.objective, p.variant, _i % 2 ? "TE" : "TM", difference, error, time);
    (void)fflush(stdout);
    ck_assert_double_lt(error, 1e-3);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, gradient_agrees_with_central_differences, 0,
                        2 * (int)(sizeof cases / sizeof *cases));
}
