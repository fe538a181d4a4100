#include "analysis/stack.h"

#include "core/status.h"
#include "geometry/kernel.h"
#include "geometry/tree.h"

#include <math.h>

/* Trial indices in the search for plasmons. */
enum { SCAN_STEPS = 1500 };

static double thickness_of(const awc_film *film) {
    return film[1].start - film->start;
}

/* The wave that dies away outside the first or the last film, as it enters the stack. */
static awc_wave tail_of(const awc_film *film, double index_squared) {
    return (awc_wave){1, sqrt(awc_greater(index_squared - film->permittivity, 0)) / film->mass, 0};
}

/* Carries a wave through a film. It returns how many zeros of u it passes, and in `growth` the
 * logarithm of a factor that it leaves out. */
static double cross(const awc_film *film, double index_squared, awc_wave *wave, double *growth) {
    const double q = film->permittivity - index_squared;
    const double k = sqrt(fabs(q));
    const double phase = k * thickness_of(film);
    double even = 1;
    double odd = thickness_of(film);
    *growth = q < 0 ? phase : 0;
    if (q > 0) {
        even = cos(phase);
        odd = sin(phase) / k;
    } else if (q < 0) {
        /* The floor keeps a wave that does nothing but decay from rounding to zero. */
        const double half_fall = 0.5 * awc_greater(expm1(-2 * phase), 1e-15 - 1);
        even = 1 + half_fall;
        odd = -half_fall / k;
    }
    const awc_wave before = *wave;
    wave->u = even * before.u + odd * film->mass * before.flux;
    wave->flux = even * before.flux - q * odd / film->mass * before.u;
    const double half_turns = q > 0 ? floor(phase / AWC_PI) : 0;
    const bool flipped = (wave->u < 0) != (before.u < 0);
    return half_turns + (flipped != (half_turns != 2 * floor(half_turns / 2)));
}

static double normalise(awc_wave *wave) {
    const double size = fabs(wave->u) + fabs(wave->flux);
    wave->u /= size;
    wave->flux /= size;
    return size;
}

/* The zeros of the wave that dies away before the stack, those past its end included. With positive
 * masses this is the number of modes of a higher index (Sturm). In any case its parity changes at
 * each mode. */
static double count_zeros(const awc_stack *stack, double index_squared) {
    awc_wave wave = tail_of(stack->films, index_squared);
    double zeros = 0;
    for (int64_t i = 1; i + 1 < stack->count; i++) {
        double growth = 0;
        zeros += cross(&stack->films[i], index_squared, &wave, &growth);
        normalise(&wave);
    }
    const awc_film *last = &stack->films[stack->count - 1];
    const double growing = (wave.flux + tail_of(last, index_squared).flux * wave.u) * last->mass;
    return zeros + ((growing < 0) != (wave.u < 0));
}

static bool is_odd(double zeros) {
    return fmod(zeros, 2) != 0;
}

/* Bisects to the last bit on the count of zeros, or on its parity if `mode` is negative. */
static double bisect(const awc_stack *stack, double low, double high, int mode) {
    const bool odd_below = is_odd(count_zeros(stack, low));
    for (;;) {
        const double middle = 0.5 * (low + high);
        if (!(middle > low && middle < high))
            return high;
        const double zeros = count_zeros(stack, middle);
        const bool below = mode < 0 ? is_odd(zeros) == odd_below : zeros > mode;
        *(below ? &low : &high) = middle;
    }
}

/* Metals in TE escape Sturm's theorem and have no bound on the index, so the decay rate in the
 * cladding is scanned downwards from far above any material's index. */
static bool scan_for_mode(awc_stack *stack, double low, double scale, int mode) {
    double above = 0;
    bool odd_above = false;
    for (int i = 0; i <= SCAN_STEPS; i++) {
        const double rate = 0.2 * sinh(7.0 * (SCAN_STEPS - i) / SCAN_STEPS);
        const double trial = low + scale * rate * rate;
        const bool odd = is_odd(count_zeros(stack, trial));
        if (i > 0 && odd != odd_above && mode-- == 0) {
            stack->index_squared = bisect(stack, trial, above, -1);
            return true;
        }
        above = trial;
        odd_above = odd;
    }
    return false;
}

bool awc_stack_find_mode(awc_stack *stack, int mode) {
    const awc_film *films = stack->films;
    const double low =
        awc_greater(0, awc_greater(films->permittivity, films[stack->count - 1].permittivity));
    double high = low;
    bool plasmonic = false;
    for (int64_t i = 0; i < stack->count; i++) {
        high = awc_greater(high, films[i].permittivity);
        plasmonic |= films[i].mass < 0;
    }
    if (high == 0 || stack->count == 1)
        return false;
    if (plasmonic)
        return scan_for_mode(stack, low, high, mode);
    if (high == low || !(count_zeros(stack, low) > mode))
        return false;
    stack->index_squared = bisect(stack, low, high, mode);
    return true;
}

static void advance(const awc_film *film, double index_squared, awc_wave *wave) {
    double growth = 0;
    cross(film, index_squared, wave, &growth);
    wave->log_scale += growth + log(normalise(wave));
}

/* A shot is sound only while the mode grows. So one comes from each end, and they are joined where
 * their product is largest, which is at the mode's peak. */
static int64_t find_peak(const awc_stack *stack, awc_wave *from_end) {
    const awc_film *films = stack->films;
    awc_wave wave = tail_of(&films[stack->count - 1], stack->index_squared);
    int64_t peak = stack->count;
    for (int64_t i = stack->count; i >= 0; i--) {
        if (i < stack->count)
            advance(&films[i], stack->index_squared, &wave);
        if (i == stack->count || films[i].wave.log_scale + wave.log_scale >
                                     films[peak].wave.log_scale + from_end->log_scale) {
            peak = i;
            *from_end = wave;
        }
    }
    return peak;
}

static awc_wave scaled(awc_wave wave, double factor, double log_scale) {
    factor *= exp(wave.log_scale - log_scale);
    return (awc_wave){factor * wave.u, factor * wave.flux, 0};
}

static void join_shots(awc_stack *stack) {
    awc_film *films = stack->films;
    films->wave = tail_of(films, stack->index_squared);
    for (int64_t i = 0; i < stack->count; i++) {
        films[i + 1].wave = films[i].wave;
        advance(&films[i], stack->index_squared, &films[i + 1].wave);
    }
    awc_wave right = {0};
    const int64_t peak = find_peak(stack, &right);
    const awc_wave left = films[peak].wave;
    /* The shot from the end runs backwards, so its flux has the other sign. */
    const double match =
        (left.u * right.u - left.flux * right.flux) / (right.u * right.u + right.flux * right.flux);
    awc_wave wave = tail_of(&films[stack->count - 1], stack->index_squared);
    for (int64_t i = stack->count; i > peak; i--) {
        films[i].wave =
            scaled((awc_wave){wave.u, -wave.flux, wave.log_scale}, match, right.log_scale);
        advance(&films[i - 1], stack->index_squared, &wave);
    }
    for (int64_t i = 0; i <= peak; i++)
        films[i].wave = scaled(films[i].wave, 1, left.log_scale);
}

/* sinh(a) / sinh(b) for a up to b, without overflow. */
static double sinh_ratio(double a, double b) {
    return exp(a - b) * expm1(-2 * a) / expm1(-2 * b);
}

double awc_stack_field(const awc_stack *stack, int64_t film, double s) {
    const awc_film *at = &stack->films[film];
    const double q = at->permittivity - stack->index_squared;
    const double k = sqrt(fabs(q));
    const double depth = s - at->start;
    const double thickness = thickness_of(at);
    if (film == 0)
        return at[1].wave.u * exp(k * (depth - thickness));
    if (film == stack->count - 1)
        return at->wave.u * exp(-k * depth);
    if (q < 0)
        return at->wave.u * sinh_ratio(k * (thickness - depth), k * thickness) +
               at[1].wave.u * sinh_ratio(k * depth, k * thickness);
    return at->wave.u * cos(k * depth) +
           at->mass * at->wave.flux * (q > 0 ? sin(k * depth) / k : depth);
}

/* The integral of u^2 over a film. */
static double square_integral(const awc_stack *stack, int64_t film) {
    const awc_film *at = &stack->films[film];
    const double q = at->permittivity - stack->index_squared;
    const double thickness = thickness_of(at);
    if (fabs(q) * thickness * thickness > 1) {
        /* u'^2 + q u^2 is constant, and (u u')' is u'^2 - q u^2. */
        const double slope = at->mass * at->wave.flux;
        const double invariant = slope * slope + q * at->wave.u * at->wave.u;
        const double ends = at->mass * at[1].wave.flux * at[1].wave.u - slope * at->wave.u;
        return (invariant * thickness - ends) / (2 * q);
    }
    double sum = 0;
    for (int i = 0; i < AWC_GAUSS_POINTS; i++) {
        double weight = 0;
        const double s = awc_gauss_node(i, at->start, at[1].start, &weight);
        const double u = awc_stack_field(stack, film, s);
        sum += weight * u * u;
    }
    return sum;
}

double awc_stack_trace(awc_stack *stack) {
    join_shots(stack);
    double sum = 0;
    for (int64_t i = 0; i < stack->count; i++)
        sum += square_integral(stack, i) / stack->films[i].mass;
    return sum;
}
