/* Shooting finds a mode's shape to about the rounding error over its distance from the next mode,
 * and for equal cores that distance falls exponentially with the gap between them. So the middle of
 * every thick barrier is left out while shooting. The cores then couple far above rounding, and far
 * below anything that a simulation can show, and their modes keep the shapes and the order that
 * they have at a moderate distance. */
#include "analysis/stack.h"

#include "core/status.h"
#include "geometry/kernel.h"
#include "geometry/tree.h"

#include <math.h>

/* Trial indices in the search for plasmons. */
enum { SCAN_STEPS = 1500 };

/* The decay lengths that are kept of a barrier. The second is for modes that are still too close,
 * as when a core of another kind lies between two equal ones. */
static const double BARRIERS[2] = {18, 11};

/* As shares of the squared index: modes this close cannot be told apart; those this close are
 * checked for that; and the slope of the permittivity that parts them as a last resort. */
static const double TOO_CLOSE = 2e-12, SUSPECT = 1e-9, TILT = 1e-8;

static double thickness_of(const awc_film *film) {
    return film[1].start - film->start;
}

/* The wave that dies away outside the first or the last film, as it enters the stack. */
static awc_wave tail_of(const awc_film *film, double index_squared) {
    return (awc_wave){1, sqrt(awc_greater(index_squared - film->permittivity, 0)) / film->mass, 0};
}

/* The rate at which a wave decays in a film, or 0. */
static double decay_in(const awc_film *film, double index_squared) {
    return sqrt(awc_greater(index_squared - film->permittivity, 0));
}

/* Carries a wave `length` through a film. It returns how many zeros of u it passes, and in `growth`
 * the logarithm of a factor that it leaves out. */
static double cross(const awc_film *film, double length, double index_squared, awc_wave *wave,
                    double *growth) {
    const double q = film->permittivity - index_squared;
    const double k = sqrt(fabs(q));
    const double phase = k * length;
    const awc_wave before = *wave;
    *growth = q < 0 && phase > 1 ? phase : 0;
    if (*growth > 0) {
        /* In two parts, or the rounding of the rising one would bury the other. The floor keeps a
         * wave that does nothing but fall from becoming zero. */
        const double rising = 0.5 * (before.u + film->mass * before.flux / k);
        const double falling = (before.u - rising) * exp(-2 * awc_lesser(phase, 300));
        wave->u = rising + falling;
        wave->flux = (rising - falling) * k / film->mass;
    } else {
        const double even = q > 0 ? cos(phase) : cosh(phase);
        const double odd = q == 0 ? length : (q > 0 ? sin(phase) : sinh(phase)) / k;
        wave->u = even * before.u + odd * film->mass * before.flux;
        wave->flux = even * before.flux - q * odd / film->mass * before.u;
    }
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

/* The zeros of the wave that dies away before the stack, one past its end included, and those in a
 * negative mass counted negative. With positive masses this is the number of modes of a higher
 * index (Sturm). In any case it rises by one as the index falls past a mode that carries power
 * forwards, and falls by one past any other. */
static double count_zeros(const awc_stack *stack, double index_squared) {
    awc_wave wave = tail_of(stack->films, index_squared);
    double zeros = 0;
    for (int64_t i = 1; i + 1 < stack->count; i++) {
        const awc_film *film = &stack->films[i];
        double growth = 0;
        zeros += copysign(cross(film, film->width, index_squared, &wave, &growth), film->mass);
        normalise(&wave);
    }
    const awc_film *last = &stack->films[stack->count - 1];
    const double growing = wave.flux + tail_of(last, index_squared).flux * wave.u;
    return zeros + ((growing < 0) != (wave.u < 0));
}

/* Bisects to the last bit for where `sign` times the count of zeros falls to `level`. */
static double bisect(const awc_stack *stack, double low, double high, double sign, double level) {
    for (;;) {
        const double middle = 0.5 * (low + high);
        if (!(middle > low && middle < high))
            return high;
        *(sign * count_zeros(stack, middle) > level ? &low : &high) = middle;
    }
}

/* Metals in TE escape Sturm's theorem and have no bound on the index, so the decay rate in the
 * cladding is scanned downwards from far above any material's index. */
static double scan_for_mode(const awc_stack *stack, double low, double scale, double mode) {
    double above = 0;
    double zeros_above = 0;
    for (int i = 0; i <= SCAN_STEPS; i++) {
        const double rate = 0.2 * sinh(7.0 * (SCAN_STEPS - i) / SCAN_STEPS);
        const double trial = low + scale * rate * rate;
        const double zeros = count_zeros(stack, trial);
        const double passed = i > 0 ? fabs(zeros - zeros_above) : 0;
        const double sign = zeros > zeros_above ? 1 : -1;
        if (mode < passed)
            return bisect(stack, trial, above, sign, sign * zeros_above + mode);
        mode -= passed;
        above = trial;
        zeros_above = zeros;
    }
    return 0;
}

static double cut_off_of(const awc_stack *stack) {
    const awc_film *first = stack->films, *last = first + stack->count - 1;
    return awc_greater(0, awc_greater(first->permittivity, last->permittivity));
}

static double highest_permittivity(const awc_stack *stack) {
    double high = 0;
    for (int64_t i = 0; i < stack->count; i++)
        high = awc_greater(high, stack->films[i].permittivity);
    return high;
}

/* The squared index of a mode, or 0. */
static double search(const awc_stack *stack, int mode) {
    const double low = cut_off_of(stack), high = highest_permittivity(stack);
    bool plasmonic = false;
    for (int64_t i = 0; i < stack->count; i++)
        plasmonic |= stack->films[i].mass < 0;
    if (high == 0 || stack->count == 1)
        return 0;
    if (plasmonic)
        return scan_for_mode(stack, low, high, mode);
    return high > low && count_zeros(stack, low) > mode ? bisect(stack, low, high, 1, mode) : 0;
}

/* The film after the barrier that starts at `first`. The surface of a metal, which can hold a
 * plasmon, ends a barrier as a core does, and a core is a barrier of its own, of no depth. */
static int64_t barrier_end(const awc_stack *stack, int64_t first) {
    const awc_film *films = stack->films;
    int64_t end = first + 1;
    while (end < stack->count && films[first].permittivity < stack->index_squared &&
           films[end].permittivity < stack->index_squared &&
           (films[end].mass < 0) == (films[first].mass < 0))
        end++;
    return end;
}

/* Leaves `kept` decay lengths of a barrier, half at each end. Returns whether it had more. */
static bool narrow_barrier(awc_film *first, const awc_film *end, double index_squared,
                           double kept) {
    double depth = 0;
    for (const awc_film *film = first; film < end; film++)
        depth += decay_in(film, index_squared) * thickness_of(film);
    double from = 0;
    for (awc_film *film = first; film < end; film++) {
        const double rate = decay_in(film, index_squared);
        const double to = from + rate * thickness_of(film);
        const double near = awc_greater(0, awc_lesser(to, kept / 2) - from);
        const double far = awc_greater(0, to - awc_greater(from, depth - kept / 2));
        film->width = depth > kept ? (near + far) / rate : thickness_of(film);
        from = to;
    }
    return depth > kept;
}

static bool narrow_barriers(awc_stack *stack, double kept) {
    bool narrowed = false;
    for (int64_t first = barrier_end(stack, 0), end; first < stack->count; first = end) {
        end = barrier_end(stack, first);
        if (end < stack->count)
            narrowed |= narrow_barrier(stack->films + first, stack->films + end,
                                       stack->index_squared, kept);
    }
    return narrowed;
}

/* Squared indices, and the counts of zeros at them. */
typedef struct bracket {
    double low, high, zeros_low, zeros_high;
} bracket;

/* Whether two of the modes in a bracket stay too close once the barriers are narrowed. */
static bool has_close_modes(awc_stack *stack, bracket in, double kept) {
    const int count = (int)(in.zeros_low - in.zeros_high);
    if (count < 2)
        return false;
    if (in.high - in.low > SUSPECT * in.high) {
        const double middle = 0.5 * (in.low + in.high), zeros = count_zeros(stack, middle);
        return has_close_modes(stack, (bracket){middle, in.high, zeros, in.zeros_high}, kept) ||
               has_close_modes(stack, (bracket){in.low, middle, in.zeros_low, zeros}, kept);
    }
    stack->index_squared = in.high;
    narrow_barriers(stack, kept);
    bool close = false;
    double above = INFINITY;
    for (int n = 0; n < count && !close; n++) {
        const double next = bisect(stack, 0.999 * in.low, 1.001 * in.high, 1, in.zeros_high + n);
        close = above - next < TOO_CLOSE * next;
        above = next;
    }
    narrow_barriers(stack, INFINITY);
    return close;
}

/* The first of BARRIERS that parts all modes, or 0 if neither does. It must not depend on the mode
 * that is sought, since only modes of one and the same stack are orthogonal. */
static double choose_barrier(awc_stack *stack) {
    enum { MOST_MODES = 4096 };
    bracket all = {.low = cut_off_of(stack), .high = 1e4 * highest_permittivity(stack)};
    all.zeros_low = count_zeros(stack, all.low);
    all.zeros_high = count_zeros(stack, all.high);
    if (!(fabs(all.zeros_low - all.zeros_high) <= MOST_MODES))
        return BARRIERS[0];
    for (int i = 0; i < 2; i++)
        if (!has_close_modes(stack, all, BARRIERS[i]))
            return BARRIERS[i];
    return 0;
}

/* Gives each of the equal cores a mode of its own, in their order along the stack. */
static void tilt(awc_stack *stack) {
    const double rise = TILT * highest_permittivity(stack);
    for (int64_t i = 1; i + 1 < stack->count; i++)
        stack->films[i].permittivity += rise * (1 - (double)i / (double)stack->count);
}

double awc_stack_find_mode(awc_stack *stack, int mode) {
    for (int64_t i = 0; i < stack->count; i++)
        stack->films[i].width = thickness_of(&stack->films[i]);
    const double exact = search(stack, mode);
    if (exact == 0)
        return 0;
    const double kept = choose_barrier(stack);
    stack->index_squared = exact;
    const bool narrowed = narrow_barriers(stack, kept > 0 ? kept : BARRIERS[0]);
    if (kept == 0)
        tilt(stack);
    if (narrowed || kept == 0)
        stack->index_squared = search(stack, mode);
    return stack->index_squared > 0 ? sqrt(exact) : 0;
}

static void advance(const awc_film *film, double length, double index_squared, awc_wave *wave) {
    double growth = 0;
    cross(film, length, index_squared, wave, &growth);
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
            advance(&films[i], films[i].width, stack->index_squared, &wave);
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
        advance(&films[i], films[i].width, stack->index_squared, &films[i + 1].wave);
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
        advance(&films[i - 1], films[i - 1].width, stack->index_squared, &wave);
    }
    for (int64_t i = 0; i <= peak; i++)
        films[i].wave = scaled(films[i].wave, 1, left.log_scale);
}

/* Adds to the waves inside a barrier the one that is 0 at one end and as traced at the other.
 * `step` is 1 if it is 0 at `first`, and -1 if at `end`. */
static void add_barrier_wave(awc_film *first, awc_film *end, int step, double index_squared) {
    awc_film *const from = step > 0 ? first : end, *const to = step > 0 ? end : first;
    const awc_wave zero = {0, 1, 0};
    awc_wave last = zero;
    for (const awc_film *at = from; at != to; at += step)
        advance(at - (step < 0), thickness_of(at - (step < 0)), index_squared, &last);
    awc_wave wave = zero;
    for (awc_film *at = from; at + step != to; at += step) {
        advance(at - (step < 0), thickness_of(at - (step < 0)), index_squared, &wave);
        at[step].wave.u += scaled(wave, to->wave.u / last.u, last.log_scale).u;
    }
}

/* Gives u inside narrowed barriers the decay of their true thickness. Nothing reads the flux there.
 */
static void widen_barriers(awc_stack *stack) {
    for (int64_t first = 0, end; first < stack->count; first = end) {
        end = barrier_end(stack, first);
        bool narrowed = false;
        for (int64_t i = first; i < end; i++)
            narrowed |= stack->films[i].width < thickness_of(&stack->films[i]);
        for (int64_t i = first + 1; i < end && narrowed; i++)
            stack->films[i].wave.u = 0;
        for (int step = -1; step <= 1 && narrowed; step += 2)
            add_barrier_wave(stack->films + first, stack->films + end, step, stack->index_squared);
    }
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
    if (q * thickness * thickness < -1) {
        const double x = sqrt(-q) * thickness, fall = exp(-x);
        const double cosech = 2 * fall / (1 - fall * fall), coth = 1 + fall * cosech;
        const double a = at->wave.u, b = at[1].wave.u;
        return ((a * a + b * b) * (coth - x * cosech * cosech) +
                2 * a * b * (x * coth - 1) * cosech) /
               (2 * sqrt(-q));
    }
    if (q * thickness * thickness > 1) {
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
    widen_barriers(stack);
    double sum = 0;
    for (int64_t i = 0; i < stack->count; i++)
        sum += square_integral(stack, i) / stack->films[i].mass;
    return sum;
}

double awc_stack_tails(const awc_stack *stack) {
    double sum = 0;
    for (int side = 0; side < 2; side++) {
        const int64_t film = side ? stack->count - 1 : 0;
        const awc_film *at = &stack->films[film];
        const double u = awc_stack_field(stack, film, at[side].start);
        sum += u * u / (2 * decay_in(at, stack->index_squared) * fabs(at->mass));
    }
    return sum;
}
