/* Kernels on the planes of tiles, in the precision of their table. */
#ifndef AWC_KERNELS_TILE_H
#define AWC_KERNELS_TILE_H

#include "kernels/dispatch.h"
#include "kernels/plane.h"

enum {
    AWC_SQUARES = 16,
    AWC_MAX_REACH = 6, /* of a stencil, 2N - 2 */
    AWC_MAX_TAPS = 2 * AWC_MAX_REACH + 1,
    AWC_MOST_AHEAD = 8
};

typedef enum awc_symmetry { AWC_ASYMMETRIC, AWC_ODD, AWC_EVEN } awc_symmetry;

/* A set of a plane's points: (i, k) is bit i of number k. */
typedef uint16_t awc_plane_bits[AWC_TILE];

/* The rates of a PML along its axis, and the inverse of its real stretch. */
typedef struct awc_pml_rates {
    awc_plane_row sigma, alpha, squeeze;
} awc_pml_rates;

/* What an update takes along one axis: gain * (the taps applied to `line`, plus `extra`), and in a
 * PML the mean of that over the time h, while its memory advances. */
typedef struct awc_derivative {
    const void *line[3]; /* the plane between its low and high neighbours */
    double gain;
    const awc_plane *extra;   /* may be NULL */
    const uint16_t *replaced; /* with `extra`: the point set where the taps do not count, or NULL */
    awc_plane *memory;        /* NULL outside a PML */
    const awc_pml_rates *rates;
} awc_derivative;

/* out = base + scale M (the derivatives), or with out[1] NULL the same for their sum. */
typedef struct awc_update {
    awc_derivative along[2];
    const awc_plane_row *taps; /* number AWC_MAX_REACH is the centre */
    double scale, h;
    awc_plane *out[2];
    const awc_plane *base[2];  /* may be `out` */
    awc_plane *const *inverse; /* M as xx, xz and zz, or a scalar for the sum; NULL for 1 */
    int count[2];              /* points past these may be left as they are */
    int ahead_count;
    const void *ahead[AWC_MOST_AHEAD]; /* planes to prefetch on the way */
} awc_update;

struct awc_stencil_kernels {
    void (*update[3][3])(const awc_update *update); /* [N - 2][symmetry] */
};

/* weights[j], from number AWC_TILE on, holds what the line j away from a wall adds to the lines
 * next to it, in the order of the axis. Zeros pad it on both sides. */
typedef struct awc_wall_weights {
    awc_plane_row weights[AWC_MAX_REACH + 1][3];
} awc_wall_weights;

/* Everything else. Each advances by a time h, and `rate` is the right-hand side being assembled. */
struct awc_medium_kernels {
    /* out += scale a, and out += scale a b */
    void (*add)(awc_plane *out, double scale, const awc_plane *a);
    void (*add_product)(awc_plane *out, double scale, const awc_plane *a, const awc_plane *b);

    /* p += h M rate, with M given as xx, xz and zz. */
    void (*add_tensor)(awc_plane *const p[2], double h, awc_plane *const m[3],
                       awc_plane *const rate[2]);

    /* The same two with a conductivity: de/dt = m (rate - conductivity e). */
    void (*conduct)(awc_plane *e, double h, const awc_plane *m, const awc_plane *rate,
                    const awc_plane *conductivity);
    void (*conduct_tensor)(awc_plane *const e[2], double h, awc_plane *const m[3],
                           awc_plane *const rate[2], const awc_plane *conductivity);

    /* Passes a derivative along z through a PML, as an update does. */
    void (*stretch)(awc_plane *derivative, awc_plane *memory, const awc_pml_rates *rates, double h);

    /* Lets values decay at the sum of two axes' sigma, each over its own time. */
    void (*absorb)(awc_plane *values, const awc_pml_rates rates[2], const double h[2]);

    void (*clear)(awc_plane *values, const awc_plane_bits points);

    /* [axis]: out = base + what the `count` lines from number `wall` on, going `inward`, add to the
     * lines from number `first` on. Lines are counted from the start of line[1]. */
    void (*close_wall[2])(awc_plane *out, const awc_plane *base, const void *const line[3],
                          int wall, int inward, int count, int first,
                          const awc_wall_weights *weights);

    /* [axis]: takes `pattern` out of the first `count` lines, where line 0 has half the weight. */
    void (*project[2])(awc_plane *values, const awc_plane_row *pattern, int count);

    /* Sets squares[4k + i] to `scale` times the largest magnitude that any of `count` planes has in
     * its square (i, k) of 4 x 4 points, and returns the largest of all. NaN counts as the largest.
     */
    double (*measure)(double squares[AWC_SQUARES], awc_plane *const *planes, int count,
                      double scale);

    /* Convert a plane, and multiply it by `scale`. */
    void (*widen)(double *out, const awc_plane *plane, double scale);
    void (*narrow)(awc_plane *out, const double *values, double scale);
};

AWC_DECLARE_KERNELS_IN_BOTH_PRECISIONS(awc_stencil_kernels)
AWC_DECLARE_KERNELS_IN_BOTH_PRECISIONS(awc_medium_kernels)

#endif
