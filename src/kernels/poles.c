#include "kernels/poles.h"

#include "kernels/vector.h"

/* The vectors that each pole advances in one go, so that finding its blocks costs little. */
enum { RUN = 4, RUN_POINTS = RUN * AWC_LANES };
#define EACH_OF_RUN(v)                                                                             \
    AWC_UNROLL                                                                                     \
    for (int v = 0; v < RUN; v++)

/* The components of a field. In TM the second is 0, and compiles to nothing. */
typedef struct pair {
    awc_vec x, z;
} pair;

typedef struct tensor {
    awc_vec xx, xz, zz;
} tensor;

AWC_INLINE pair load_pair(double *const from[2], int at, bool two) {
    return (pair){vec_load(from[0] + at), two ? vec_load(from[1] + at) : vec_splat(0)};
}

AWC_INLINE void store_pair(double *const to[2], int at, bool two, pair v) {
    vec_store(to[0] + at, v.x);
    if (two)
        vec_store(to[1] + at, v.z);
}

/* a + scale b */
AWC_INLINE pair plus(pair a, awc_vec scale, pair b) {
    return (pair){a.x + scale * b.x, a.z + scale * b.z};
}

/* a + t b */
AWC_INLINE pair plus_turned(pair a, tensor t, pair b) {
    return (pair){a.x + t.xx * b.x + t.xz * b.z, a.z + t.xz * b.x + t.zz * b.z};
}

AWC_INLINE tensor load_normal(const awc_pole_set *set, int at) {
    return (tensor){vec_load(set->normal[0] + at), vec_load(set->normal[1] + at),
                    vec_load(set->normal[2] + at)};
}

AWC_INLINE void advance_charges(const awc_pole_set *set, double h, double *const rate[2], bool two,
                                bool edge) {
    const int count = set->count, varying = set->uniform ? 0 : -1;
    for (int first = 0; first < AWC_BLOCK; first += RUN_POINTS) {
        pair sum[RUN] = {0}, crossing[RUN] = {0};
        for (int p = 0; p < count; p++) {
            const awc_pole_blocks pole = set->poles[p];
            EACH_OF_RUN(v) {
                const int at = first + v * AWC_LANES;
                const pair current = load_pair(pole.current, at, two);
                const awc_vec strength = vec_load(pole.strength + (at & varying));
                sum[v] = plus(sum[v], strength, current);
                if (edge)
                    crossing[v] =
                        plus(crossing[v], strength * (vec_load(pole.coupling + at) - 1), current);
                if (edge || pole.charge[0])
                    store_pair(pole.charge, at, two,
                               plus(load_pair(pole.charge, at, two), vec_splat(h), current));
            }
        }
        EACH_OF_RUN(v) {
            const int at = first + v * AWC_LANES;
            const pair all = edge ? plus_turned(sum[v], load_normal(set, at), crossing[v]) : sum[v];
            store_pair(rate, at, two, plus(load_pair(rate, at, two), vec_splat(-1), all));
        }
    }
}

static void charges(const awc_pole_set *set, double h, double *const rate[2]) {
    if (set->components == 1)
        advance_charges(set, h, rate, false, false);
    else if (!set->across)
        advance_charges(set, h, rate, true, false);
    else
        advance_charges(set, h, rate, true, true);
}

/* h (1 - exp(-x)) / x at x = loss h, in the Pade form that tile_medium.c explains. */
#define DECAYED_STEP(loss, h) ((h) / (1 + (loss) * (h) * (0.5 + (loss) * (h) * (1.0 / 12))))

/* Leaves each group's polarization under its first pole, and sets what they add to the mean field
 * across the edge. */
AWC_INLINE void sum_charges(const awc_pole_set *set, int first, pair (*polarization)[RUN],
                            pair shared[RUN]) {
    for (int leader = 0, p = 0; leader < set->count; leader = p) {
        const double *coupling = set->poles[leader].coupling;
        pair sum[RUN] = {0};
        for (; p < set->count && set->poles[p].coupling == coupling; p++) {
            const awc_pole_blocks *pole = set->poles + p;
            EACH_OF_RUN(v) {
                const int at = first + v * AWC_LANES;
                sum[v] =
                    plus(sum[v], vec_load(pole->strength + at), load_pair(pole->charge, at, true));
            }
        }
        EACH_OF_RUN(v) {
            const int at = first + v * AWC_LANES;
            polarization[leader][v] = sum[v];
            shared[v] =
                plus(shared[v], vec_load(set->across + at) * vec_load(coupling + at), sum[v]);
        }
    }
}

AWC_INLINE pair local_field(const awc_pole_set *set, const awc_pole_blocks *pole, int at, pair e,
                            pair shared, pair polarization) {
    const awc_vec coupling = vec_load(pole->coupling + at);
    pair change = {(coupling - 1) * e.x, (coupling - 1) * e.z};
    change = plus(plus(change, coupling, shared), -vec_load(pole->screening + at), polarization);
    return plus_turned(e, load_normal(set, at), change);
}

AWC_INLINE pair pml_loss(const awc_pole_pml *pml, int at) {
    const awc_vec x = vec_load(pml->sigma[0] + at % AWC_TILE);
    const double z = pml->sigma[1][at / AWC_TILE];
    return (pair){pml->weight[0][0] * x + pml->weight[0][1] * z,
                  pml->weight[1][0] * x + pml->weight[1][1] * z};
}

AWC_INLINE void advance_current(awc_pole_blocks pole, int at, bool two, pair field, pair loss,
                                pair step) {
    if (pole.omega > 0)
        field = plus(field, vec_splat(-pole.omega * pole.omega), load_pair(pole.charge, at, two));
    const pair old = load_pair(pole.current, at, two);
    store_pair(pole.current, at, two,
               (pair){old.x + step.x * (field.x - loss.x * old.x),
                      old.z + step.z * (field.z - loss.z * old.z)});
}

/* Mostly each component's loss depends on its own axis alone, which saves a division a point. */
AWC_INLINE bool tabulate_steps(const awc_pole_set *set, double h, const awc_pole_pml *pml,
                               double (*steps)[2][AWC_TILE]) {
    if (pml->weight[0][1] > 0 || pml->weight[1][0] > 0)
        return false;
    for (int p = 0; p < set->count; p++)
        for (int c = 0; c < 2; c++)
            for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
                const awc_vec loss =
                    set->poles[p].gamma + pml->weight[c][c] * vec_load(pml->sigma[c] + i);
                vec_store(steps[p][c] + i, DECAYED_STEP(loss, h));
            }
    return true;
}

AWC_INLINE void advance_currents(const awc_pole_set *set, double h, double *const e[2],
                                 const awc_pole_pml *pml, bool two, bool edge) {
    double steps[AWC_TILE_POLES], table[AWC_TILE_POLES][2][AWC_TILE];
    const bool tabulated = pml && tabulate_steps(set, h, pml, table);
    pair polarization[AWC_TILE_POLES][RUN];
    const int count = set->count;
    for (int p = 0; p < count; p++)
        steps[p] = DECAYED_STEP(set->poles[p].gamma, h);
    for (int first = 0; first < AWC_BLOCK; first += RUN_POINTS) {
        pair local[RUN], shared[RUN] = {0};
        if (edge)
            sum_charges(set, first, polarization, shared);
        EACH_OF_RUN(v) {
            local[v] = load_pair(e, first + v * AWC_LANES, two);
        }
        for (int p = 0; p < count; p++) {
            const awc_pole_blocks pole = set->poles[p];
            const bool leads = edge && (p == 0 || pole.coupling != set->poles[p - 1].coupling);
            EACH_OF_RUN(v) {
                const int at = first + v * AWC_LANES;
                pair loss = {vec_splat(pole.gamma), vec_splat(pole.gamma)},
                     step = {vec_splat(steps[p]), vec_splat(steps[p])};
                if (leads)
                    local[v] = local_field(set, &pole, at, load_pair(e, at, two), shared[v],
                                           polarization[p][v]);
                if (pml) {
                    loss = plus(loss, vec_splat(1), pml_loss(pml, at));
                    step = tabulated ? (pair){vec_load(table[p][0] + at % AWC_TILE),
                                              vec_splat(table[p][1][at / AWC_TILE])}
                                     : (pair){DECAYED_STEP(loss.x, h), DECAYED_STEP(loss.z, h)};
                }
                advance_current(pole, at, two, local[v], loss, step);
            }
        }
    }
}

static void currents(const awc_pole_set *set, double h, double *const e[2],
                     const awc_pole_pml *pml) {
    if (set->components == 1)
        advance_currents(set, h, e, NULL, false, false);
    else if (set->across)
        advance_currents(set, h, e, pml, true, true);
    else if (pml)
        advance_currents(set, h, e, pml, true, false);
    else
        advance_currents(set, h, e, NULL, true, false);
}

AWC_INLINE tensor invert(tensor t) {
    const awc_vec scale = 1 / (t.xx * t.zz - t.xz * t.xz);
    return (tensor){scale * t.zz, -scale * t.xz, scale * t.xx};
}

/* Over one step a pole conducts, between the mean of e and its charge at the start. Half of the
 * change in e is in that mean, which is as if the permittivity were higher. */
static void begin_relaxation(const awc_pole_set *set, double h, double *const e[2],
                             double *const inverse[3], double *const rate[2],
                             awc_relaxation *kept) {
    const bool two = set->components == 2;
    double share[AWC_TILE_POLES];
    for (int p = 0; p < set->count; p++)
        share[p] = 1 / (1 + 0.5 * h * set->poles[p].gamma);
    for (int at = 0; at < AWC_BLOCK; at += AWC_LANES) {
        const pair field = load_pair(e, at, two);
        pair sum = load_pair(rate, at, two), crossing = {0};
        awc_vec along = {0}, extra = {0};
        for (int p = 0; p < set->count; p++) {
            const awc_pole_blocks *pole = set->poles + p;
            const awc_vec conductance = share[p] * vec_load(pole->strength + at),
                          more = set->across ? conductance * (vec_load(pole->coupling + at) - 1)
                                             : vec_splat(0);
            const pair lag = plus(load_pair(pole->charge, at, two), vec_splat(-1), field);
            sum = plus(sum, conductance, lag);
            crossing = plus(crossing, more, lag);
            along += 0.5 * h * conductance;
            extra += 0.5 * h * more;
        }
        const tensor normal = set->across ? load_normal(set, at) : (tensor){0};
        store_pair(rate, at, two, plus_turned(sum, normal, crossing));
        store_pair((double *[]){kept->before[0], kept->before[1]}, at, two, field);
        const awc_vec xx = vec_load(inverse[0] + at);
        if (!two) {
            vec_store(kept->inverse[0] + at, xx / (1 + along * xx));
            continue;
        }
        const tensor eps =
            invert((tensor){xx, vec_load(inverse[1] + at), vec_load(inverse[2] + at)});
        const tensor m =
            invert((tensor){eps.xx + along + extra * normal.xx, eps.xz + extra * normal.xz,
                            eps.zz + along + extra * normal.zz});
        vec_store(kept->inverse[0] + at, m.xx);
        vec_store(kept->inverse[1] + at, m.xz);
        vec_store(kept->inverse[2] + at, m.zz);
    }
}

static void end_relaxation(const awc_pole_set *set, double h, double *const e[2],
                           const awc_relaxation *kept) {
    for (const awc_pole_blocks *pole = set->poles; pole < set->poles + set->count; pole++) {
        const double gain = h * pole->gamma / (1 + 0.5 * h * pole->gamma);
        for (int c = 0; c < set->components; c++)
            for (int at = 0; at < AWC_BLOCK; at += AWC_LANES) {
                const awc_vec mean = 0.5 * (vec_load(kept->before[c] + at) + vec_load(e[c] + at)),
                              old = vec_load(pole->charge[c] + at);
                vec_store(pole->charge[c] + at, old + gain * (mean - old));
            }
    }
}

const struct awc_pole_kernels AWC_KERNEL_TABLE(awc_pole_kernels) = {
    .charges = charges,
    .currents = currents,
    .begin_relaxation = begin_relaxation,
    .end_relaxation = end_relaxation,
};
