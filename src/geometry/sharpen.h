/* From the kernel's means at grid points to the permittivities that the stepper uses.
 *
 * The kernel hardly aliases, but it blurs. With A the mean of eps and B that of 1 / eps,
 *
 *     a = A + lap(A (q - 1/4)) + dxx dzz (A r) + A s,   and b likewise from B,
 *
 * where 1 / a is the inverse permittivity along an interface and b that across it. lap, dxx and dzz
 * are second differences. The 1/4 undoes the blur of a smooth medium. The differences change no
 * zeroth or first moment, so whatever q and r are, every interface stays in its place. They make up
 * for the energy of the field's kink, and keep a from dipping, which would shorten the time step.
 * s is zero in TM. In TE it is the energy that the grid misses at a corner or a staircase.
 *
 * q, r and s come from a small neural network. It sees the 3 x 3 means round a point alone, and not
 * their scale, so it serves outlines, pixels, thin films and any number of materials. */
#ifndef AWC_GEOMETRY_SHARPEN_H
#define AWC_GEOMETRY_SHARPEN_H

#include <stdbool.h>

/* A result depends on the means up to this many points away. */
enum { AWC_SHARPEN_REACH = 2 };

/* What one point gives to the formula, for a and for b. */
typedef struct awc_sharpening {
    double laplacian[2], cross[2], own[2]; /* A (q - 1/4), A r and A (1 + s) */
    double turn;      /* the tangent of what is added to twice the normal's angle */
    double slopes[3]; /* xx, xz and zz of the mean square of the logarithms' slopes */
} awc_sharpening;

/* The logarithms of A and B at a point and its neighbours. */
typedef struct awc_log_means {
    double at[2][3][3]; /* [A, B][z][x] */
} awc_log_means;

awc_sharpening awc_sharpening_at(bool te, const double means[2], const awc_log_means *logs);

/* a for `which` 0 and b for 1, at the middle one of three points in each of three rows. */
double awc_sharpened(const awc_sharpening *const rows[3], int which);

/* xx, xz and zz of n n^T there, times some weight, as a smooth function of the means. */
void awc_slope_normal(const awc_sharpening *const rows[3], double normal[3]);

/* The three above in reverse, from derivatives by their results to those by their arguments. The
 * first sets `by_logs`, with what acts through `means` included, and the others add. */
void awc_sharpening_reverse(bool te, const double means[2], const awc_log_means *logs,
                            const awc_sharpening *by, awc_log_means *by_logs);
void awc_sharpened_reverse(double by, int which, awc_sharpening *const by_rows[3]);
void awc_slope_normal_reverse(const double by[3], awc_sharpening *const by_rows[3]);

/* The share of the least permittivity below which a and 1 / b are cut off, where the largest is
 * `contrast` times as much. The network keeps above it, but for the sharpest corners. */
double awc_least_share(double contrast);

#endif
