/* One run of a Gaussian pulse in vacuum: the paper's, unless options say otherwise. */
#include "support/example.h"
#include "support/pulse_request.h"

#include <awc/io.h>

#include <stdlib.h>

static const char summary[] =
    "Runs the Gaussian pulse exp(-r^2 / 2 S^2) in a square of vacuum. The defaults are the\n"
    "paper's. Lengths and ct share one unit. The last line gives the time reached, the steps,\n"
    "the most active points, and the wall time for set-up and stepping.";

static void save_field(awc_maxwell *maxwell, int64_t side, const char *path) {
    double *field = allocate((size_t)(side * side), sizeof *field);
    read_pulse(maxwell, side, field);
    check(awc_io_write_npy(path, field, 2, (int64_t[]){side, side}, NULL));
    free(field);
}

int main(int argc, char **argv) {
    pulse_request r = read_pulse_request(argc, argv, summary, AWC_GRID_POINTS);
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
