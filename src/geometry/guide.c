/* The outline of a guide: its right bank on the way out, and again on the way back. */
#include "core/status.h"
#include "core/traps.h"
#include "geometry/builder.h"

#include <math.h>

/* Points of the plane are complex numbers here, so that turning is multiplying. */
static double complex point_of(const double *path, int64_t index) {
    return path[2 * index] + I * path[2 * index + 1];
}

static void line_to(awc_builder *builder, double complex point) {
    awc_builder_line_to(builder, creal(point), cimag(point));
}

static double complex to_the_right(double complex leg, double distance) {
    return -I * leg / cabs(leg) * distance;
}

/* The bank at `corner`, between the legs `in` and `out`. */
static void draw_corner(awc_builder *builder, double complex corner, double complex in,
                        double complex out, double half_width) {
    const double complex before = to_the_right(in, half_width);
    const double complex after = to_the_right(out, half_width);
    const double complex turn = out / cabs(out) * conj(in / cabs(in));
    const bool inside = cimag(turn) < 0;
    /* On the inside of a bend the banks meet at a point only if both legs reach that far. */
    const bool reach =
        2 * half_width * -cimag(turn) <= (1 + creal(turn)) * awc_lesser(cabs(in), cabs(out));
    if (creal(turn) >= -0.5 - 1e-9 && (!inside || reach)) {
        line_to(builder, corner + (before + after) / (1 + creal(turn)));
        return;
    }
    line_to(builder, corner + before);
    if (inside)
        line_to(builder, corner);
    line_to(builder, corner + after);
}

/* Walks the path by `step`, 1 or -1. Legs too short to have a direction are passed over. */
static void draw_bank(awc_builder *builder, const double *path, int64_t count, int step,
                      double width) {
    const double least = 1e-9 * width;
    const double complex start = point_of(path, step > 0 ? 0 : count - 1);
    double complex at = start;
    double complex first_leg = 0;
    double complex leg = 0;
    const bool closed = cabs(point_of(path, 0) - point_of(path, count - 1)) <= least;
    for (int64_t i = 1; i < count; i++) {
        const double complex next = point_of(path, step > 0 ? i : count - 1 - i);
        if (cabs(next - at) <= least)
            continue;
        if (leg != 0) {
            draw_corner(builder, at, leg, next - at, width / 2);
        } else {
            first_leg = next - at;
            if (!closed)
                line_to(builder, at + to_the_right(first_leg, width / 2));
        }
        leg = next - at;
        at = next;
    }
    if (leg != 0 && closed) {
        draw_corner(builder, start, leg, first_leg, width / 2);
        awc_builder_close(builder);
    } else if (leg != 0) {
        line_to(builder, at + to_the_right(leg, width / 2));
    }
}

awc_status awc_geometry_add_guide(awc_geometry *geometry, const double *path, int64_t count,
                                  double width, awc_material material) {
    AWC_HOLD_TRAPS;
    AWC_REQUIRE_POINTER(geometry);
    AWC_REQUIRE_POINTER(path);
    AWC_TRY(awc_check_points("path", path, count, 2));
    AWC_TRY(awc_check_length("width", width));
    awc_builder builder = awc_builder_begin(geometry, AWC_SHAPE_GUIDE, material);
    builder.at[0] = path[0];
    builder.at[1] = path[1];
    awc_builder_record(&builder, (double[]){width, (double)count}, 2);
    awc_builder_record(&builder, path, 2 * count);
    draw_bank(&builder, path, count, 1, width);
    draw_bank(&builder, path, count, -1, width);
    return awc_builder_finish(&builder);
}
