/* Checks of arguments that several calls share. */
#include "maxwell/simulation.h"

#include <math.h>

awc_status awc_check_describing(const awc_maxwell *maxwell) {
    AWC_REQUIRE(maxwell, "maxwell is NULL; a simulation is needed");
    if (maxwell->engine || maxwell->reentry != AWC_IDLE)
        return AWC_FAIL(AWC_ERROR_STATE, "the simulation has started; describe it before the first "
                                         "call that steps it or reads from it");
    return AWC_OK;
}

awc_status awc_check_component_range(awc_component component, awc_component last) {
    AWC_REQUIRE(awc_within(component, AWC_EX, last) || awc_component_is_imaginary(component),
                "component is %d; it must be from 0 to %d, or an imaginary part from %d to %d",
                (int)component, (int)last, AWC_EX_IMAG, AWC_HZ_IMAG);
    return AWC_OK;
}

awc_status awc_check_component(const awc_model *model, awc_component component) {
    AWC_REQUIRE(awc_component_of(model->te, awc_component_field(component)) ==
                    awc_component_real(component),
                "component is %s; %s", awc_component_name(component),
                model->te ? "TE has Hy, Ex and Ez" : "TM has Ey, Hx and Hz");
    return AWC_OK;
}

static awc_status check_points(const awc_span *span) {
    for (int n = 0; n < 4; n++) {
        const double value = span->at[n / 2][n % 2];
        AWC_REQUIRE(fabs(value) <= 1e100, "%c%d is %g; it must be finite and at most 1e100 in size",
                    "xz"[n % 2], n / 2, value);
    }
    return AWC_OK;
}

awc_status awc_check_box(const awc_span *box, bool flat) {
    AWC_TRY(check_points(box));
    for (int a = 0; a < 2; a++)
        AWC_REQUIRE(box->at[1][a] > box->at[0][a] || (flat && box->at[1][a] == box->at[0][a]),
                    "%c1 is %g; it must be above %c0, which is %g", "xz"[a], box -> at[1][a],
                    "xz"[a], box -> at[0][a]);
    return AWC_OK;
}

awc_status awc_check_line(const awc_span *line) {
    AWC_TRY(check_points(line));
    AWC_REQUIRE(hypot(line->at[1][0] - line->at[0][0], line->at[1][1] - line->at[0][1]) > 1e-150,
                "the line starts and ends at (%g, %g); it needs a length", line->at[0][0],
                line->at[0][1]);
    return AWC_OK;
}

awc_status awc_check_strides(int64_t nx, int64_t nz, int64_t stride_x, int64_t stride_z) {
    AWC_REQUIRE_RANGE(nx, 1, INT32_MAX);
    AWC_REQUIRE_RANGE(nz, 1, INT32_MAX);
    if (nx * nz > (int64_t)1 << 32)
        return AWC_FAIL(AWC_ERROR_LIMIT, "nx * nz is %" PRId64 "; the limit is 2^32", nx * nz);
    AWC_REQUIRE(fabs((double)stride_x) * (double)nx + fabs((double)stride_z) * (double)nz < 0x1p56,
                "the strides are %" PRId64 " and %" PRId64 "; no array is that large", stride_x,
                stride_z);
    return AWC_OK;
}

awc_status awc_check_frequencies(int64_t count, const double *frequencies) {
    AWC_REQUIRE_RANGE(count, 1, 1 << 20);
    AWC_REQUIRE(frequencies, "frequencies is NULL; a valid pointer is needed");
    for (int64_t i = 0; i < count; i++)
        AWC_REQUIRE(isfinite(frequencies[i]) && frequencies[i] >= 0,
                    "frequencies[%" PRId64 "] is %g; it must be finite and at least 0", i,
                    frequencies[i]);
    return AWC_OK;
}
