/* One run of a Gaussian pulse in vacuum: the paper's, unless options say otherwise. */
#include "support/example.h"
#include "support/gaussian.h"

#include <awc/io.h>

#include <math.h>
#include <stdlib.h>

enum { MAX_FIELD_SIDE = (1 << 14) + 1 };

static const char summary[] =
    "Runs the Gaussian pulse exp(-r^2 / 2 S^2) in a square of vacuum. The defaults are the\n"
    "paper's. Lengths and ct share one unit. The last line gives the time reached, the steps,\n"
    "the most active points, and the wall time for set-up and stepping.";

typedef struct request {
    pulse_settings pulse;
    double time;
    const char *field_path;
} request;

static request read_request(int argc, char **argv) {
    request r = {paper_pulse(), 1000 * PAPER_STEP, NULL};
    pulse_settings *s = &r.pulse;
    int integrator = -1, level = 0;
    const option options[] = {
        choice_option("--grid", "tiles|full|points", "how the fields are stored", &s->grid),
        polarization_option(&s->polarization),
        choice_option("--integrator", "leapfrog|fourth",
                      "order in time (default: fourth on tiles, else leapfrog)", &integrator),
        integer_option("--order", "N", "derivatives of order 2N, for N from 2 to 4", &s->order, 2,
                       4),
        positive_option("--threshold", "Z", "absolute (default: 5e-4; on tiles, the library's)",
                        &s->threshold),
        positive_option("--size", "L", "side of the square", &s->size),
        real_option("--pml", "D", "PML outside it, or 0 for metal (default: L/4)", &s->pml, 0,
                    INFINITY),
        positive_option("--sigma", "S", "width of the pulse", &s->sigma),
        integer_option("--max-level", "J", "finest spacing L/2^J (default: 9)", &level, 2, 28),
        positive_option("--resolution", "R", "finest spacing 1/R, in place of --max-level",
                        &s->resolution),
        real_option("--time", "CT", "when to stop", &r.time, 0, INFINITY),
        threads_option(&s->threads),
        text_option("--field", "FILE.npy", "save the final Ey or Hy on the finest grid, as [z, x]",
                    &r.field_path),
    };
    parse_options(argc, argv, summary, options, COUNT(options));
    if (level && s->resolution > 0)
        refuse("--max-level and --resolution both set the spacing; give one of them");
    if (level)
        s->max_level = level;
    if (integrator >= 0)
        s->integrator = integrator == 0 ? AWC_INTEGRATOR_LEAPFROG : AWC_INTEGRATOR_FOURTH;
    if (s->grid == AWC_GRID_POINTS && s->integrator == AWC_INTEGRATOR_FOURTH)
        refuse("--integrator fourth needs --grid tiles or --grid full");
    if (r.field_path && pulse_side(s) > MAX_FIELD_SIDE)
        refuse("--field would hold %lld points a side; the most is %d, at --max-level 14",
               (long long)pulse_side(s), MAX_FIELD_SIDE);
    return r;
}

static void save_field(awc_maxwell *maxwell, int64_t side, const char *path) {
    double *field = allocate((size_t)(side * side), sizeof *field);
    read_pulse(maxwell, side, field);
    check(awc_io_write_npy(path, field, 2, (int64_t[]){side, side}, NULL));
    free(field);
}

int main(int argc, char **argv) {
    request r = read_request(argc, argv);
    if (r.field_path)
        require_writable(r.field_path);

    const double start = wall_clock();
    awc_maxwell *maxwell = create_pulse(&r.pulse);
    check(awc_maxwell_run_until(maxwell, r.time));
    const double seconds = wall_clock() - start;

    if (r.field_path)
        save_field(maxwell, pulse_side(&r.pulse), r.field_path);
    print_last_line(maxwell, seconds);
    awc_maxwell_destroy(maxwell);
    return 0;
}
