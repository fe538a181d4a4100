/* One timed run of the Gaussian pulse, with every allocation counted and its error measured. */
#include "support/exact.h"
#include "support/example.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct tally {
    size_t live, peak;
} tally;

typedef union header {
    size_t bytes;
    max_align_t alignment;
} header;

static void *take(size_t bytes, void *user) {
    tally *memory = user;
    header *block = malloc(sizeof *block + bytes);
    if (!block)
        return NULL;
    block->bytes = bytes;
    memory->live += bytes;
    memory->peak = memory->live > memory->peak ? memory->live : memory->peak;
    return block + 1;
}

static void give_back(void *start, void *user) {
    header *block = (header *)start - 1;
    ((tally *)user)->live -= block->bytes;
    free(block);
}

static double pulse(double x, double z, void *user) {
    (void)user;
    return exp(-(x * x + z * z) / (2 * PAPER_SIGMA * PAPER_SIGMA));
}

typedef struct request {
    int grid, precision, integrator, filter, min_level, threads, confined;
    double size, pml, time, resolution, step, threshold;
} request;

static request read_request(int argc, char **argv) {
    request r = {.min_level = -1,
                 .threads = 1,
                 .size = 6,
                 .pml = 1.5,
                 .time = 400 * PAPER_STEP,
                 .resolution = 512.0 / 6};
    const option options[] = {
        choice_option("--grid", "tiles|full|points", "how the fields are stored", &r.grid),
        choice_option("--precision", "double|single", "of the fields", &r.precision),
        choice_option("--integrator", "auto|leapfrog|fourth", "in time", &r.integrator),
        choice_option("--filter", "auto|centred|dual", "in space", &r.filter),
        choice_option("--confined", "no|yes", "declare where the initial field is", &r.confined),
        integer_option("--min-level", "J", "the coarsest level", &r.min_level, -1, 28),
        positive_option("--size", "L", "side of the square", &r.size),
        positive_option("--pml", "D", "PML outside it", &r.pml),
        positive_option("--time", "CT", "when to stop", &r.time),
        positive_option("--resolution", "R", "finest points per unit", &r.resolution),
        positive_option("--step", "DT", "a fixed time step", &r.step),
        positive_option("--threshold", "Z", "absolute", &r.threshold),
        threads_option(&r.threads),
    };
    parse_options(argc, argv, "Times one run of the pulse.", options, COUNT(options));
    return r;
}

static awc_maxwell *create(const request *r, const awc_context *context) {
    const double half = r->size / 2, reach = PULSE_REACH * PAPER_SIGMA;
    awc_maxwell *maxwell = NULL;
    check(awc_maxwell_create(context, -half, -half, half, half, &maxwell));
    check(awc_maxwell_set_grid(maxwell, (awc_grid)r->grid));
    check(awc_maxwell_set_precision(maxwell, (awc_precision)r->precision));
    check(awc_maxwell_set_integrator(maxwell, (awc_integrator)r->integrator));
    check(awc_maxwell_set_filter(maxwell, (awc_filter)r->filter));
    check(awc_maxwell_set_pml(maxwell, AWC_SIDES_ALL, r->pml));
    check(awc_maxwell_set_resolution(maxwell, r->resolution));
    check(awc_maxwell_set_min_level(maxwell, r->min_level));
    check(awc_maxwell_set_time_step(maxwell, r->step));
    check(awc_maxwell_set_initial_field(maxwell, AWC_EY, pulse, NULL));
    if (r->threshold > 0)
        check(awc_maxwell_set_threshold(maxwell, r->threshold, AWC_SCALE_ABSOLUTE));
    if (r->confined)
        check(awc_maxwell_set_initial_region(maxwell, -reach, -reach, reach, reach));
    return maxwell;
}

/* On the finest grid's points in the square, but no more than 85 to a unit. */
static double largest_error(const request *r, awc_maxwell *maxwell) {
    const double half = r->size / 2;
    const int64_t side = lround(r->size * fmin(r->resolution, 512.0 / 6)) + 1;
    double *row = allocate((size_t)side, sizeof *row), largest = 0;
    pulse_profile exact;
    if (!tabulate_pulse(&exact, PAPER_SIGMA, r->size / sqrt(2), r->time))
        die("no memory for the exact solution");
    for (int64_t k = 0; k < side; k++) {
        const double z = half * (2 * (double)k / (double)(side - 1) - 1);
        check(
            awc_maxwell_get_field_grid(maxwell, AWC_EY, -half, z, half, z, side, 1, row, 1, side));
        for (int64_t i = 0; i < side; i++) {
            const double x = half * (2 * (double)i / (double)(side - 1) - 1);
            largest = fmax(largest, fabs(row[i] - pulse_at(&exact, sqrt(x * x + z * z))));
        }
    }
    free(row);
    free(exact.values);
    return largest;
}

int main(int argc, char **argv) {
    const request r = read_request(argc, argv);
    tally memory = {0};
    awc_context *context = NULL;
    check(awc_context_create(&context));
    check(awc_context_set_threads(context, r.threads));
    check(awc_context_set_allocator(context, take, give_back, &memory));

    const double start = wall_clock();
    awc_maxwell *maxwell = create(&r, context);
    check(awc_maxwell_run_until(maxwell, r.time));
    printf("seconds=%g bytes=%zu ", wall_clock() - start, memory.peak);

    static const struct {
        const char *name;
        awc_statistic which;
    } figures[] = {{"setup", AWC_STAT_SECONDS_SETUP}, {"adapt", AWC_STAT_SECONDS_ADAPT},
                   {"damp", AWC_STAT_SECONDS_DAMP},   {"steps", AWC_STAT_STEPS},
                   {"points", AWC_STAT_PEAK_POINTS},  {"updates", AWC_STAT_UPDATES}};
    for (size_t i = 0; i < COUNT(figures); i++)
        printf("%s=%.10g ", figures[i].name, statistic(maxwell, figures[i].which));
    printf("error=%g\n", largest_error(&r, maxwell));
    awc_maxwell_destroy(maxwell);
    awc_context_destroy(context);
    return 0;
}
