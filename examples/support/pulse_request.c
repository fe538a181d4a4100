#include "pulse_request.h"
#include "example.h"

#include <math.h>

enum { MAX_FIELD_SIDE = (1 << 14) + 1 };

pulse_request read_pulse_request(int argc, char **argv, const char *summary, awc_grid grid) {
    pulse_request r = {paper_pulse(), 1000 * PAPER_STEP, NULL};
    pulse_settings *s = &r.pulse;
    s->grid = (int)grid;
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
