/* Interpolation beside a conductor: a quadratic, fitted to the points on this side of it. */
#include "maxwell/metal/metal.h"
#include "wavelet/filters.h"

#include <math.h>
#include <string.h>

enum { TERMS = 6, BEFORE = AWC_FIT_SIDE / 2 - 1 };

/* In cells: where a point's say in the fit ends, and how near to a surface counts as on it. */
static const double RADIUS = AWC_FIT_SIDE / 2.0, GRAZE = 1e-5;
/* These drop the terms that the points in a narrow gap cannot settle. */
static const double RIDGE[TERMS] = {0, 1e-7, 1e-7, 1e-4, 1e-4, 1e-4};

static bool is_plain(const awc_metal_point *point) {
    for (int field = 0; field < AWC_FIELDS; field++)
        if (fabs(point->weight[field] - 1) > 1e-9)
            return false;
    return !point->cut;
}

static bool reaches_a_surface(const awc_metal *metal, const double position[2]) {
    const int order = metal->model->order;
    const int64_t base[2] = {(int64_t)floor(position[0]), (int64_t)floor(position[1])};
    if (!awc_metal_find(metal, base) &&
        !awc_metal_find(metal, (int64_t[]){base[0] - 1, base[1] - 1}))
        return false;
    for (int k = 1 - order; k <= order; k++)
        for (int i = 1 - order; i <= order; i++)
            if (!is_plain(awc_metal_read(metal, (int64_t[]){base[0] + i, base[1] + k})))
                return true;
    return false;
}

/* A place on a surface is read from its open side. */
static bool step_into_the_open(const awc_metal *metal, const double position[2], double eye[2]) {
    static const int steps[5][2] = {{0, 0}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
    for (int n = 0; n < 5; n++) {
        for (int a = 0; a < 2; a++)
            eye[a] = position[a] + GRAZE * steps[n][a];
        if (!awc_conductors_contain(&metal->conductors, eye))
            return true;
    }
    return false;
}

static uint64_t look_round(const awc_metal *metal, const double position[2],
                           const int64_t first[2]) {
    double eye[2];
    uint64_t seen = 0;
    if (!step_into_the_open(metal, position, eye))
        return 0;
    for (int n = 0; n < AWC_FIT_POINTS; n++) {
        const int64_t index[2] = {first[0] + n % AWC_FIT_SIDE, first[1] + n / AWC_FIT_SIDE};
        const awc_metal_point *point = awc_metal_find(metal, index);
        if (!point || point->weight[AWC_U] == 0)
            continue;
        const double anchor[2] = {(double)index[0] + point->anchor[0],
                                  (double)index[1] + point->anchor[1]};
        seen |= (uint64_t)(awc_conductors_free_path(&metal->conductors, eye, anchor) == 1) << n;
    }
    return seen;
}

static const uint64_t FILLED = (uint64_t)1 << 63, PLAIN = (uint64_t)1 << 62;

static uint64_t view_from(const awc_metal *metal, const double position[2],
                          const int64_t first[2]) {
    uint64_t bits[2];
    memcpy(bits, position, sizeof bits);
    uint64_t hash = (bits[0] ^ bits[0] >> 32) * 0x9e3779b97f4a7c15U + bits[1];
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15U;
    awc_metal_view *view = metal->views + (hash >> 24) % (uint64_t)metal->view_count;
    if (!view->seen || view->position[0] != position[0] || view->position[1] != position[1])
        *view = (awc_metal_view){
            {position[0], position[1]},
            FILLED |
                (reaches_a_surface(metal, position) ? look_round(metal, position, first) : PLAIN)};
    return view->seen;
}

/* Sets x to the first column of the inverse of a positive definite matrix, which it spoils. */
static void solve_for_constant(double matrix[TERMS][TERMS], double x[TERMS]) {
    for (int i = 0; i < TERMS; i++)
        x[i] = i == 0;
    for (int i = 0; i < TERMS; i++)
        for (int k = i + 1; k < TERMS; k++) {
            const double factor = matrix[k][i] / matrix[i][i];
            for (int j = i; j < TERMS; j++)
                matrix[k][j] -= factor * matrix[i][j];
            x[k] -= factor * x[i];
        }
    for (int i = TERMS - 1; i >= 0; i--) {
        for (int j = i + 1; j < TERMS; j++)
            x[i] -= matrix[i][j] * x[j];
        x[i] /= matrix[i][i];
    }
}

/* Adds a point to the normal equations, and to `pulls` what its value adds to their right side. Its
 * say peaks so that the fit nearly passes through it. In TE the points keep their distance from a
 * flat surface, so their images in it take part too. */
static void add_point(const awc_metal *metal, int field, const double position[2],
                      const int64_t index[2], double normal[TERMS][TERMS], double pulls[TERMS]) {
    const awc_metal_point *point = awc_metal_read(metal, index);
    for (int image = 0; image < (metal->model->te ? 4 : 1); image++) {
        double at[2], sign = 1;
        for (int a = 0; a < 2; a++) {
            const double offset = field == AWC_PX + a ? fmin(point->offset[a], RADIUS) : 0;
            const bool mirrored = image >> a & 1;
            at[a] = (double)index[a] - position[a] +
                    (mirrored ? 2 * point->surface[a] - offset : offset);
            if (mirrored)
                sign *= point->from_end[a] == 0 ? 0 : field == AWC_PX + a ? -1 : 1;
        }
        const double x = at[0], z = at[1], terms[TERMS] = {1, x, z, x * x, x * z, z * z};
        const double square = x * x + z * z,
                     root = fmax(0, 1 - square / (RADIUS * RADIUS)) / (square + 0.1),
                     say = fmin(point->weight[field], 1) * root * root * fabs(sign);
        for (int i = 0; i < TERMS && say > 0; i++) {
            pulls[i] += sign * say * terms[i];
            for (int j = 0; j < TERMS; j++)
                normal[i][j] += say * terms[i] * terms[j];
        }
    }
}

bool awc_metal_fit(const awc_metal *metal, int field, const double position[2], int64_t first[2],
                   double weights[AWC_FIT_POINTS]) {
    if (!metal || metal->block_count == 0)
        return false;
    for (int a = 0; a < 2; a++)
        first[a] = (int64_t)floor(position[a]) - BEFORE;
    const uint64_t seen = view_from(metal, position, first);
    if (seen & PLAIN)
        return false;
    double pulls[AWC_FIT_POINTS][TERMS] = {{0}}, normal[TERMS][TERMS] = {{0}}, x[TERMS];
    for (int n = 0; n < AWC_FIT_POINTS; n++) {
        const int64_t index[2] = {first[0] + n % AWC_FIT_SIDE, first[1] + n / AWC_FIT_SIDE};
        weights[n] = 0;
        if (seen >> n & 1)
            add_point(metal, field, position, index, normal, pulls[n]);
    }
    if (normal[0][0] == 0)
        return true;
    for (int i = 0; i < TERMS; i++)
        normal[i][i] += RIDGE[i];
    solve_for_constant(normal, x);
    for (int n = 0; n < AWC_FIT_POINTS; n++)
        for (int i = 0; i < TERMS; i++)
            weights[n] += x[i] * pulls[n][i];
    return true;
}

static void place_on_line(const double (*positions)[2], int count, double at, double place[2]) {
    for (int a = 0; a < 2; a++)
        place[a] = positions[0][a] + at / (count - 1) * (positions[count - 1][a] - positions[0][a]);
}

/* Whether a line is open from a place on it to one of its points, which may lie on a surface. */
static bool reaches(const awc_metal *metal, const double (*positions)[2], int count, double at,
                    int point) {
    double from[2], to[2];
    place_on_line(positions, count, at, from);
    place_on_line(positions, count, point + (point < at ? GRAZE : -GRAZE) / 8, to);
    return awc_conductors_free_path(&metal->conductors, from, to) == 1;
}

void awc_metal_confine(const awc_metal *metal, const double (*positions)[2], int count, double at,
                       double *weights) {
    enum { MOST = 4 }; /* more would swing too far past the last one */
    if (!metal || (reaches(metal, positions, count, at, 0) &&
                   reaches(metal, positions, count, at, count - 1)))
        return;
    int first = (int)ceil(at), end = first;
    for (int n = 0; n < 2 * MOST && end - first < MOST; n++) {
        if (n % 2 == 0 && first > 0 && reaches(metal, positions, count, at, first - 1))
            first--;
        if (n % 2 == 1 && end < count && reaches(metal, positions, count, at, end))
            end++;
    }
    memset(weights, 0, (size_t)count * sizeof *weights);
    if (end > first)
        awc_filter_lagrange(end - first, at - first, weights + first);
}
