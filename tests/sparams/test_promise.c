/* The estimate against the true error, on generated devices. Set AWC_ALL_DEVICES for all 24. */
#include "devices.h"
#include "sparams/sparams.h"
#include "sparams/sweep.h"

#include <stdio.h>

/* None of these was used in choosing the estimate's constants. */
enum { FIRST_SEED = 8 * KINDS, ALL_DEVICES = 3 * KINDS };

static bool never(double share, void *user) {
    (void)share, (void)user;
    return false;
}

/* One grid with nothing mirrored or extrapolated, and with a wider margin, thicker PML and longer
 * lines and run than any tolerance here asks for. */
static void find_reference(const device *of, double resolution, double complex *s) {
    awc_sparams *sparams = describe(NULL, of);
    awc_plan plan;
    sparams->device.mirrors = 1;
    OK(awc_plan_create(&sparams->device, 3e-4, sparams->limits, &plan));
    awc_sweep sweep = {&plan, awc_plan_grid(&plan, resolution),
                       1,     never,
                       NULL,  calloc((size_t)of->channels, awc_outcome_size(&plan))};
    ck_assert_ptr_nonnull(sweep.outcomes);
    for (int n = 0; n < 4; n++)
        sweep.grid.pml[n] *= 1.2;
    awc_sweep_run(&sweep);
    OK(awc_sweep_finish(&sweep, s));
    free(sweep.outcomes);
    awc_plan_free(&plan);
    awc_sparams_destroy(sparams);
}

typedef struct score {
    int entries, powers, values; /* and how many of those lie within their estimates */
    double worst;                /* over the tolerance */
} score;

static void check_passive_and_reciprocal(const answer *found) {
    const int n = found->channels;
    for (int c = 0; c < WAVELENGTHS * n; c++) {
        const int first = c / n * n * n, j = c % n;
        double least = 0;
        for (int i = 0; i < n; i++) {
            const int e = first + i * n + j;
            least += power_of(found->s[e]) - found->power[e];
            ck_assert_double_le(cabs(found->s[e] - found->s[first + j * n + i]),
                                found->distance[e]);
        }
        ck_assert_double_le(least, 1);
    }
}

static void try_device(int seed, const double *tolerances, int count, score *total) {
    const device drawn = draw_device(seed);
    answer found[3];
    double complex exact[MOST_ENTRIES];
    for (int t = 0; t < count; t++)
        found[t] = solve_device(&drawn, tolerances[t]);
    find_reference(&drawn, 1.7 * found[count - 1].resolution, exact);
    for (int t = 0; t < count; t++) {
        const score before = *total;
        double worst = 0;
        check_passive_and_reciprocal(found + t);
        for (int e = 0; e < found[t].entries; e++) {
            const double error = fabs(power_of(found[t].s[e]) - power_of(exact[e]));
            total->powers += error <= found[t].power[e];
            total->values += cabs(found[t].s[e] - exact[e]) <= found[t].distance[e];
            worst = fmax(worst, error);
        }
        total->entries += found[t].entries;
        total->worst = fmax(total->worst, worst / tolerances[t]);
        printf("device %d, tolerance %.0e: resolution %.0f, error %.1e, %d of %d within\n", seed,
               tolerances[t], found[t].resolution, worst, total->powers - before.powers,
               found[t].entries);
        (void)fflush(stdout);
    }
    awc_geometry_destroy(drawn.geometry);
}

START_TEST(the_true_error_is_within_the_estimate) {
    score total = {0};
    if (getenv("AWC_ALL_DEVICES"))
        for (int n = 0; n < ALL_DEVICES; n++)
            try_device(FIRST_SEED + n, (double[]){1e-2, 3e-3, 1e-3}, 3, &total);
    else
        for (int n = 0; n < 3; n++)
            try_device(FIRST_SEED + (int[]){CUT, HOLES, TAPER}[n], (double[]){1e-2}, 1, &total);
    printf("of %d entries, %d powers and %d values are within their estimates; the worst error is "
           "%.2f tolerances\n",
           total.entries, total.powers, total.values, total.worst);
    (void)fflush(stdout);
    ck_assert_double_ge(total.powers, 0.95 * total.entries);
    ck_assert_double_ge(total.values, 0.95 * total.entries);
    ck_assert_double_le(total.worst, 2);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_true_error_is_within_the_estimate);
}
