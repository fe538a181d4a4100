/* The outline of a GDSII path: along its right edge, round its end, and back the same way. */
#include "io/gds.h"

#include <math.h>

/* The chords of a round end, which lie within 3e-4 of its radius. */
enum { CHORDS = 64 };

int64_t awc_gds_path_room(const awc_gds_element *path) {
    const int64_t ends = path->path_type == AWC_GDS_ROUND ? CHORDS + 1 : 2;
    return 2 * ends + 5 * (int64_t)(path->point_count > 2 ? path->point_count - 2 : 0);
}

/* From the right edge to the left one, round an end that is reached in the unit direction `way`. */
static double complex *put_end(double complex *out, const awc_gds_element *path, int end,
                               double complex point, double complex way, double half) {
    if (path->path_type == AWC_GDS_ROUND) {
        for (int i = 0; i <= CHORDS; i++)
            *out++ = point - I * way * half * cexp(I * (AWC_PI * i / CHORDS));
        return out;
    }
    const double beyond = path->path_type == AWC_GDS_SQUARE     ? half
                          : path->path_type == AWC_GDS_EXTENDED ? path->extensions[end]
                                                                : 0;
    *out++ = point + way * (beyond - I * half);
    *out++ = point + way * (beyond + I * half);
    return out;
}

/* The edges meet in a mitre, but as in layout editors neither runs on by more than half the width.
 * Inside a bend with short legs the outline goes through the corner, so that it winds round
 * exactly what the two legs cover. */
static double complex *put_corner(double complex *out, double complex point, double complex before,
                                  double complex after, double half) {
    const double complex from = before / cabs(before), to = after / cabs(after);
    const double overrun = half * tan(carg(to * conj(from)) / 2);
    if (overrun <= half && -2 * overrun <= fmin(cabs(before), cabs(after))) {
        *out++ = point + from * (overrun - I * half);
    } else if (overrun > 0 || creal(to * conj(from)) < -1 + 1e-15) {
        *out++ = point + from * half * (1 - I);
        *out++ = point - to * half * (1 + I);
    } else {
        *out++ = point - I * from * half;
        *out++ = point;
        *out++ = point - I * to * half;
    }
    return out;
}

/* Walks towards the path's start (`end` 0) or its end (1). */
static double complex *put_edge(double complex *out, const awc_gds_element *path, int end,
                                double half) {
    const int64_t last = path->point_count - 1;
    double complex point = awc_gds_point(path, end ? 0 : last), leg = 0;
    for (int64_t i = 1; i <= last; i++) {
        const double complex step = awc_gds_point(path, end ? i : last - i) - point;
        if (step == 0)
            continue;
        if (leg != 0)
            out = put_corner(out, point, leg, step, half);
        point += step;
        leg = step;
    }
    if (leg == 0 && path->path_type == AWC_GDS_FLUSH)
        return out;
    /* A single point with ends that stick out is a dot, which is taken to run along x. */
    return put_end(out, path, end, point, leg != 0 ? leg / cabs(leg) : 2 * end - 1, half);
}

int64_t awc_gds_path_outline(const awc_gds_element *path, double width, double complex *outline) {
    if (width == 0)
        return 0;
    return put_edge(put_edge(outline, path, 1, width / 2), path, 0, width / 2) - outline;
}
