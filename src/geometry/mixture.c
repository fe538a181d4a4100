#include "geometry/mixture.h"

#include <math.h>
#include <string.h>

enum { ALONG, ACROSS, HALF_CELLS = 3, QUARTERS = 2 * HALF_CELLS };

/* Weights of the half cells on each side of a point. A metal's edge in TE has a layer in which
 * eps_along passes through 0 and eps_across through infinity. The grid's aliasing excites that
 * layer, which then absorbs, unless the shares are smooth; wider ones blur the metal for nothing.
 * These were tuned on wires of gold and silver, and nearly reproduce ramps. Edges that follow the
 * grid have no aliasing. */
static const double CELL_MEAN[HALF_CELLS] = {0.5, 0, 0};
static const double METAL_MEAN[2][HALF_CELLS] = {{0.375, 0.125, 0}, {0.24, 0.18, 0.08}};
/* Averaging along a curved edge would move it towards its centre, so the wider weights fall as a
 * Gaussian of the distance along it, with this variance in cells. */
static const double TANGENT_VARIANCE = 0.125;
/* The sine of the angle to an axis from which an edge counts as slanted in full. */
static const double FULL_SLANT = 0.02;

/* A pole's state is scaled by its share along the edge, so that must not vanish. */
static const double LEAST_RATIO = 1e-3;
/* How far the shares along an edge may be scaled to follow the kernel. */
static const double LEAST_SCALE = 0.05, MOST_SCALE = 2;
/* Above this loss tangent of Debye terms, smoothing the real part alone does more harm than good
 * on an edge that follows the grid. On any other, the mean's aliasing does more. */
static const double LOSSY = 0.25;
static const double ROUNDING = 1e-12;

typedef struct part {
    const awc_layer *layer;
    double share[2]; /* [ALONG, ACROSS] */
    double relaxing; /* the share of its Debye terms across the edge */
} part;

/* What lies round a point. */
typedef struct mixture {
    double mean, inverse; /* of the reference permittivity, with the weights along and across */
    bool metal;           /* one lies within the kernel's reach */
    int count;
    part parts[AWC_MAX_MIXED];
} mixture;

void awc_mixture_clear(const awc_sums *sums) {
    awc_patch *patch = sums->patch;
    const int columns = 2 * (sums->count[0] + AWC_RIM);
    for (int k = 0; k < 2 * (sums->count[1] + AWC_RIM); k++)
        memset(patch->quarters[k], 0, (size_t)columns * sizeof **patch->quarters);
    memset(patch->metal_cells, 0, sizeof patch->metal_cells);
    memset(patch->lossy_cells, 0, sizeof patch->lossy_cells);
}

void awc_mixture_add(const awc_sums *sums, awc_fill fill, const int corner[2], double area) {
    awc_quarter *quarter =
        &sums->patch->quarters[2 * sums->cell[1] + corner[1]][2 * sums->cell[0] + corner[0]];
    const double index[2] = {awc_cell_start(sums, 0, sums->cell[0] + corner[0]),
                             awc_cell_start(sums, 1, sums->cell[1] + corner[1])};
    const double value = fill.permittivity > 0 ? fill.permittivity
                                               : awc_scene_sample(sums->scene, fill.layer, index);
    quarter->mean += area * value;
    quarter->inverse += area / value;
    if (fill.layer->shape->medium.term_count == 0)
        return;
    /* In a crowd, the last medium stands for the rest. */
    int n = 0;
    while (n < AWC_QUARTER_MEDIA - 1 && quarter->layer[n] && quarter->layer[n] != fill.layer)
        n++;
    quarter->layer[n] = quarter->layer[n] ? quarter->layer[n] : fill.layer;
    quarter->area[n] += area;
    sums->patch->metal_cells[sums->cell[1]] |= (uint32_t)fill.layer->dispersive.metal
                                               << sums->cell[0];
    const bool lossy = cimag(fill.layer->dispersive.relaxation) > LOSSY * value;
    sums->patch->lossy_cells[sums->cell[1]] |= (uint32_t)lossy << sums->cell[0];
}

/* Whether a flagged cell lies under a point's kernel. The sharpening reaches further, but faintly.
 */
static bool is_near(const uint32_t *cells, int i, int k) {
    uint32_t columns = 0;
    for (int b = 0; b < AWC_TAPS; b++)
        columns |= cells[k + AWC_SHARPEN_REACH + b];
    return columns >> (i + AWC_SHARPEN_REACH) & ((1U << AWC_TAPS) - 1);
}

static double slant_of(const awc_sum_row *row, int i) {
    const double xx = row->normal[0][i], zz = row->normal[2][i];
    return xx + zz > 0 ? fmin(1, sqrt(fmin(xx, zz) / (xx + zz)) / FULL_SLANT) : 0;
}

/* The periodic copies of a shape are one part, or its shares would depend on where the seam is. */
static void add_quarter(const awc_quarter *quarter, const double weight[2], mixture *mix) {
    mix->mean += weight[ALONG] * quarter->mean;
    mix->inverse += weight[ACROSS] * quarter->inverse;
    for (int n = 0; n < AWC_QUARTER_MEDIA && quarter->layer[n] && weight[ACROSS] > 0; n++) {
        int m = 0;
        while (m < mix->count && m < AWC_MAX_MIXED - 1 &&
               mix->parts[m].layer->shape != quarter->layer[n]->shape)
            m++;
        if (m == mix->count)
            mix->parts[mix->count++] = (part){.layer = quarter->layer[n]};
        for (int way = ALONG; way <= ACROSS; way++)
            mix->parts[m].share[way] += weight[way] * quarter->area[n];
    }
}

/* The weights of the quarters round a point, as [z][x][way], for the normals in `row`. */
static void weigh_quarters(const awc_sum_row *row, int i, double slant,
                           double weights[QUARTERS][QUARTERS][2]) {
    const double xx = row->normal[0][i], xz = row->normal[1][i], zz = row->normal[2][i];
    double taps[2][QUARTERS], total = 0;
    for (int way = ALONG; way <= ACROSS; way++)
        for (int n = 0; n < HALF_CELLS; n++)
            taps[way][HALF_CELLS + n] = taps[way][HALF_CELLS - 1 - n] =
                2 * (CELL_MEAN[n] + slant * (METAL_MEAN[way][n] - CELL_MEAN[n]));
    for (int b = 0; b < QUARTERS; b++)
        for (int a = 0; a < QUARTERS; a++) {
            const double x = 0.5 * (a - HALF_CELLS) + 0.25, z = 0.5 * (b - HALF_CELLS) + 0.25;
            const double square = slant * (zz * x * x - 2 * xz * x * z + xx * z * z) / (xx + zz);
            weights[b][a][ALONG] = taps[ALONG][a] * taps[ALONG][b];
            weights[b][a][ACROSS] =
                taps[ACROSS][a] * taps[ACROSS][b] * exp(-0.5 * square / TANGENT_VARIANCE);
            total += 0.25 * weights[b][a][ACROSS];
        }
    for (int b = 0; b < QUARTERS; b++)
        for (int a = 0; a < QUARTERS; a++)
            weights[b][a][ACROSS] /= total;
}

static void gather(const awc_sums *sums, int i, int k, mixture *mix) {
    const awc_sum_row *row = &sums->rows[AWC_FIRST + k];
    mix->mean = mix->inverse = 0;
    mix->count = 0;
    mix->metal = sums->scene->frame.tensor && is_near(sums->patch->metal_cells, i, k);
    const double slant = mix->metal ? slant_of(row, AWC_FIRST + i) : 0;
    double weights[QUARTERS][QUARTERS][2] = {{{0}}};
    if (slant > 0)
        weigh_quarters(row, AWC_FIRST + i, slant, weights);
    const int first = 2 * AWC_SMOOTHING_REACH - HALF_CELLS, skip = slant > 0 ? 0 : HALF_CELLS - 1;
    for (int b = skip; b < QUARTERS - skip; b++)
        for (int a = skip; a < QUARTERS - skip; a++)
            add_quarter(&sums->patch->quarters[2 * k + first + b][2 * i + first + a],
                        slant > 0 ? weights[b][a] : (double[]){1, 1}, mix);
}

/* The instantaneous permittivity along the edge. It takes up the difference between the kernel and
 * the mean as far as `floor` allows, and the poles take the rest. The same limit holds upwards, or
 * the poles would only ever lose. */
static double take_out_along(const awc_scene_bounds *bounds, double smoothed, mixture *mix) {
    double lift = 0, strength = 0;
    for (int m = 0; m < mix->count; m++) {
        const awc_dispersive *medium = &mix->parts[m].layer->dispersive;
        lift += mix->parts[m].share[ALONG] * (medium->reference - medium->instant);
        strength += mix->parts[m].share[ALONG] * medium->strength;
    }
    if (!(lift > 0))
        return smoothed;
    const double room = fmax(0, mix->mean - lift - bounds->min_permittivity),
                 excess = smoothed - mix->mean;
    const double most =
        strength > 0 ? fmin(MOST_SCALE, bounds->max_strength / strength) : MOST_SCALE;
    const double scale =
        awc_clamp(1 + (excess - awc_clamp(excess, -room, room)) / lift, LEAST_SCALE, most);
    for (int m = 0; m < mix->count; m++) {
        const awc_dispersive *medium = &mix->parts[m].layer->dispersive;
        mix->parts[m].share[ALONG] *= medium->reference > medium->instant ? scale : 1;
    }
    return fmax(smoothed - scale * lift, bounds->min_permittivity);
}

/* Debye terms are stepped implicitly, which needs them in parallel. They get the shares that give
 * the series' permittivity at the centre of the band. A metal would be shorted by that, so in its
 * edge the neighbours keep their reference. Returns the inverse permittivity without them. */
static double take_out_relaxation(double floor, double across, mixture *mix) {
    double complex inverse = across;
    bool any = false, metal = false;
    for (int m = 0; m < mix->count; m++)
        metal |= mix->parts[m].layer->dispersive.metal;
    for (int m = 0; m < mix->count; m++) {
        part *p = mix->parts + m;
        const awc_dispersive *medium = &p->layer->dispersive;
        if (medium->relaxation == 0 || medium->metal != metal)
            continue;
        const double complex own = 1 / (medium->unrelaxed + medium->relaxation);
        inverse += p->share[ACROSS] * (own - 1 / medium->reference);
        p->relaxing = p->share[ACROSS] * creal(own * conj(own));
        any = true;
    }
    if (!any)
        return across;
    double permittivity = creal(1 / inverse);
    for (int m = 0; m < mix->count; m++) {
        mix->parts[m].relaxing /= creal(inverse * conj(inverse));
        permittivity -= mix->parts[m].relaxing * creal(mix->parts[m].layer->dispersive.relaxation);
    }
    return 1 / fmax(permittivity, floor);
}

/* The instantaneous inverse across the edge. The kernel's lobes could take it past 1 / floor, or
 * the static one below 0, and there the shares give way. */
static double take_out_across(double floor, double across, mixture *mix) {
    double rise = 0, fall = 0;
    for (int m = 0; m < mix->count; m++) {
        const awc_dispersive *medium = &mix->parts[m].layer->dispersive;
        rise += mix->parts[m].share[ACROSS] * (1 / medium->instant - 1 / medium->unrelaxed);
        fall += mix->parts[m].share[ACROSS] * (1 / medium->unrelaxed - medium->inverse_static);
    }
    double scale = fall > across ? across / fall : 1;
    if (rise > 0)
        scale = awc_clamp((1 / floor - across) / rise, 0, scale);
    for (int m = 0; m < mix->count; m++)
        mix->parts[m].share[ACROSS] *= scale;
    return across + scale * rise;
}

/* A medium in series holds the energy a (D - p)^2 / 2 eps, with p its own polarization. Its poles
 * have the strengths of the share b, so they hold P = sqrt(a b) p. */
static void couple(const mixture *mix, double across, awc_pole_edge *edge) {
    for (int m = 0; m < mix->count; m++) {
        const int group = mix->parts[m].layer->dispersive.group;
        if (awc_edge_coupling(edge, group))
            continue;
        double a = 0, b = 0, inverse = 0, relaxing = 0;
        for (const part *p = mix->parts + m; p < mix->parts + mix->count; p++) {
            if (p->layer->dispersive.group != group)
                continue;
            a += p->share[ACROSS];
            b += p->share[ALONG];
            inverse += p->share[ACROSS] / p->layer->dispersive.instant;
            relaxing += p->relaxing;
        }
        inverse = a > 0 ? inverse / a : 0;
        edge->groups[edge->count++] =
            (awc_coupling){group, sqrt(a / b) * inverse / across, inverse / b, relaxing / b};
    }
}

/* Deep in one medium, where the patch must agree with a uniform one to the last bit. */
static bool is_pure(const mixture *mix, double along, double across) {
    return mix->count == 1 && mix->parts->share[ACROSS] > 1 - ROUNDING && along == across &&
           along == 1 / mix->parts->layer->dispersive.reference;
}

static void mix_media(const awc_scene *scene, mixture *mix, int index, double *along,
                      double *across, awc_patch *patch) {
    const double floor = scene->bounds.min_permittivity;
    bool series = scene->frame.tensor;
    *along = 1 / take_out_along(&scene->bounds, 1 / *along, mix);
    for (part *p = mix->parts; p < mix->parts + mix->count; p++) {
        p->share[ALONG] = fmax(p->share[ALONG], LEAST_RATIO * p->share[ACROSS]);
        awc_patch_add_poles(scene, p->layer, p->share[ALONG], index, AWC_PATCH_SIDE, patch);
        series &= !p->layer->dispersive.indivisible;
    }
    if (!series) {
        *across = *along;
        return;
    }
    *across = take_out_across(floor, take_out_relaxation(floor, *across, mix), mix);
    patch->across[index] = *across;
    couple(mix, *across, patch->edge + index);
}

void awc_mixture_finish(const awc_sums *sums, int i, int k, double *along, double *across) {
    awc_patch *patch = sums->patch;
    const int index = k * AWC_PATCH_SIDE + i;
    mixture mix;
    gather(sums, i, k, &mix);
    patch->edge[index].count = 0;
    patch->across[index] = 0;
    /* A metal's poles cancel its instantaneous part, so the two must have the same weights. */
    const double plain = mix.metal ? 1
                         : is_near(patch->lossy_cells, i, k)
                             ? 1 - slant_of(&sums->rows[AWC_FIRST + k], AWC_FIRST + i)
                             : 0;
    if (plain > 0) {
        const bool inside = mix.count == 1 && mix.parts->share[ACROSS] > 1 - ROUNDING;
        const double mean = 1 / (inside ? mix.parts->layer->dispersive.reference : mix.mean);
        *along = plain * mean + (1 - plain) * *along;
        *across = plain * (inside ? mean : mix.inverse) + (1 - plain) * *across;
    }
    if (is_pure(&mix, *along, *across)) {
        *along = *across = 1 / mix.parts->layer->dispersive.instant;
        awc_patch_add_poles(sums->scene, mix.parts->layer, 1, index, AWC_PATCH_SIDE, patch);
    } else if (mix.count > 0) {
        mix_media(sums->scene, &mix, index, along, across, patch);
    }
}
