/* docs/method.md derives these. */
#include "core/status.h"
#include "maxwell/model.h"
#include "wavelet/filters.h"

#include <math.h>
#include <stdlib.h>

/* How much of the even stencil S the dual pair has. */
static const double DUAL_WEIGHT = 1.5;

/* The share of the dissipation that is of order 2N, like the error at a level jump. With S alone,
 * that error would win on long waves. */
static const double LOW_ORDER_SHARE = 0.4;

/* Tap i of the n-th difference, (-1)^i binom(n, i). */
static double difference(int n, int i) {
    double tap = i >= 0 && i <= n;
    for (int j = 0; j < i; j++)
        tap = -tap * (n - j) / (j + 1);
    return tap;
}

/* Tap i, from -n to n, of the even stencil whose symbol is sin(theta / 2)^2n. */
static double even_tap(int n, int i) {
    return (n % 2 ? -1 : 1) * difference(2 * n, n + i) / ldexp(1, 2 * n);
}

/* S is T'T / 4^p, with T the p-th difference. Mirroring it in a conductor would not keep the pair
 * adjoint, so the rows of T that cross the wall are left out instead. This sets what that adds to
 * the mirrored S, for a field of the given parity. The wall's own point has half the weight in the
 * energy, so its row counts twice. */
static void set_wall(double wall[AWC_MAX_REACH][AWC_MAX_REACH + 1], int p, int parity,
                     double scale) {
    scale /= ldexp(1, 2 * p);
    for (int j = 0; j <= p; j++)
        wall[0][j] = scale * difference(p, j);
    for (int i = 0; i < p; i++)
        for (int row = i - p; row < 0; row++)
            for (int j = row; j <= row + p; j++)
                wall[i][abs(j)] -=
                    scale * (j < 0 ? parity : 1) * difference(p, i - row) * difference(p, j - row);
}

/* In TE, Hy has two more points across a box than the E that it drives. The spare one is a ripple
 * that clings to the low wall and runs along it unopposed. Holding S Hy at zero on that wall
 * removes it, and smooth fields obey that anyway. The same goes for Ey at a magnetic wall. This is
 * S's row there, of unit energy. */
static void set_ripple(double *ripple, int p) {
    double energy = 0;
    for (int j = 0; j <= p; j++)
        energy += even_tap(p, j) * even_tap(p, j) * (j ? 1 : 0.5);
    for (int j = 0; j <= p; j++)
        ripple[j] = even_tap(p, j) / sqrt(energy);
}

/* The largest magnitude of a stencil's symbol, rounded up. */
static double largest_symbol(const double *taps, int reach) {
    enum { SAMPLES = 256 };
    double most = 0;
    for (int n = 1; n <= SAMPLES; n++) {
        const double c = cos(AWC_PI * n / SAMPLES), s = sin(AWC_PI * n / SAMPLES);
        double real = 0, imaginary = 0;
        for (int t = -reach; t <= reach; t++) {
            const double turned = real * c - imaginary * s + taps[AWC_MAX_REACH + t];
            imaginary = real * s + imaginary * c;
            real = turned;
        }
        most = fmax(most, real * real + imaginary * imaginary);
    }
    return sqrt(most) * 1.0001;
}

void awc_stencils_set(awc_stencils *stencils, int order, bool dual, bool te) {
    const int p = 2 * order - 2;
    const double *centred = awc_filter_derivative(order);
    const double even[2] = {
        [AWC_GROUP_U] = dual * DUAL_WEIGHT, [AWC_GROUP_P] = -dual * DUAL_WEIGHT};
    *stencils = (awc_stencils){0};
    for (int i = -p; i <= p; i++) {
        const int at = AWC_MAX_REACH + i;
        const double odd = i == 0 ? 0 : i > 0 ? centred[i - 1] : -centred[-i - 1];
        stencils->dissipation[at] =
            (1 - LOW_ORDER_SHARE) * even_tap(p, i) + LOW_ORDER_SHARE * even_tap(order, i);
        for (int group = 0; group < 2; group++)
            stencils->derivative[group][at] = odd + even[group] * even_tap(p, i);
        /* The error of the midpoint prediction is this multiple of the 2N-th difference. */
        stencils->detail[at] = even_tap(order, i) * even_tap(order, 0);
    }
    /* What is differentiated across an electric conductor is odd if it is E, and even if it is H.
     * At a magnetic one it is the other way round. */
    for (int magnetic = 0; magnetic < 2; magnetic++)
        for (int group = 0; group < 2; group++)
            set_wall(stencils->wall[magnetic][group], p,
                     (te != magnetic) == (group == AWC_GROUP_U) ? -1 : 1, even[group]);
    set_ripple(stencils->ripple, p);
    stencils->largest_symbol = largest_symbol(stencils->derivative[0], p);
}
