#include "maxwell/sources/distance.h"

static double distance_to_line(const awc_span *line, const double point[2]) {
    const double length = awc_span_length(line);
    double share = 0, nearest[2];
    for (int a = 0; a < 2 && length > 0; a++)
        share += (point[a] - line->at[0][a]) / length * (line->at[1][a] - line->at[0][a]) / length;
    awc_span_along(line, fmax(0, fmin(1, share)), nearest);
    return hypot(point[0] - nearest[0], point[1] - nearest[1]);
}

bool awc_source_face(const awc_source *source, int n, awc_span *face) {
    const int a = n / 2;
    const awc_span *domain = &source->owner->settings.domain;
    const double at = source->span.at[n % 2][a];
    *face = source->span;
    face->at[0][a] = face->at[1][a] = at;
    return source->kind == AWC_SOURCE_PLANE_WAVE && at > domain->at[0][a] && at < domain->at[1][a];
}

double awc_source_point_distance(const awc_source *source, const double point[2]) {
    const double(*box)[2] = source->span.at;
    if (source->kind == AWC_SOURCE_PROFILE)
        return hypot(fmax(0, fmax(box[0][0] - point[0], point[0] - box[1][0])),
                     fmax(0, fmax(box[0][1] - point[1], point[1] - box[1][1])));
    if (source->kind != AWC_SOURCE_PLANE_WAVE)
        return distance_to_line(&source->span, point);
    double distance = INFINITY;
    for (int n = 0; n < 4; n++) {
        awc_span face;
        if (awc_source_face(source, n, &face))
            distance = fmin(distance, distance_to_line(&face, point));
    }
    return distance;
}

double awc_source_distance(const awc_source *source, const awc_span *line) {
    if (source->kind == AWC_SOURCE_POINT)
        return distance_to_line(line, source->span.at[0]);
    double at[3];
    for (int n = 0; n < 3; n++) {
        double point[2];
        awc_span_along(line, (n + 1) / 4.0, point);
        at[n] = awc_source_point_distance(source, point);
    }
    return fmax(fmin(at[0], at[1]), fmin(fmax(at[0], at[1]), at[2]));
}

/* A mode source's two currents cancel backwards only past all the points that they drive. */
double awc_source_reach(const awc_source *source) {
    return source->kind == AWC_SOURCE_MODE ? 7 : 4;
}
