#include "kernels/poles.h"

#include "kernels/decay.h"

/* The vectors that each pole advances in one go, so that finding its blocks costs little. */
enum { RUN = 4, RUN_POINTS = RUN * AWC_LANES };
#define EACH_V_OF_RUN                                                                              \
    AWC_UNROLL                                                                                     \
    for (int v = 0; v < RUN; v++)

/* The components of a field. In TM the second is 0, and compiles to nothing. */
typedef struct pair {
    awc_vec x, z;
} pair;

typedef struct tensor {
    awc_vec xx, xz, zz;
} tensor;

AWC_INLINE pair load_pair(awc_plane *const from[2], ptrdiff_t at, bool two) {
    return (pair){vec_at(from[0], at), two ? vec_at(from[1], at) : vec_splat(0)};
}

AWC_INLINE void store_pair(awc_plane *const to[2], ptrdiff_t at, bool two, pair v) {
    vec_put(to[0], at, v.x);
    if (two)
        vec_put(to[1], at, v.z);
}

/* a + scale b */
AWC_INLINE pair plus(pair a, awc_vec scale, pair b) {
    return (pair){a.x + scale * b.x, a.z + scale * b.z};
}

/* a + t b */
AWC_INLINE pair plus_turned(pair a, tensor t, pair b) {
    return (pair){a.x + t.xx * b.x + t.xz * b.z, a.z + t.xz * b.x + t.zz * b.z};
}

AWC_INLINE tensor load_tensor(awc_plane *const from[3], ptrdiff_t at) {
    return (tensor){vec_at(from[0], at), vec_at(from[1], at), vec_at(from[2], at)};
}

AWC_INLINE tensor load_normal(const awc_pole_set *set, ptrdiff_t at) {
    return (tensor){vec_at(set->normal[0], at), vec_at(set->normal[1], at),
                    vec_at(set->normal[2], at)};
}

AWC_INLINE void advance_charges(const awc_pole_set *set, double h, const awc_current_sink *sink,
                                bool two, bool edge) {
    const int count = set->count, varying = set->uniform ? 0 : -1;
    awc_plane *const out[2] = {sink->out[0], sink->out[1]}, *const *inverse = sink->inverse;
    const awc_vec scale = vec_splat((awc_real)-sink->scale);
    for (ptrdiff_t first = 0; first < set->rows * AWC_TILE; first += RUN_POINTS) {
        pair sum[RUN], crossing[RUN];
        EACH_V_OF_RUN {
            sum[v] = crossing[v] = (pair){0};
        }
        for (int p = 0; p < count; p++) {
            const awc_pole_blocks pole = set->poles[p];
            EACH_V_OF_RUN {
                const ptrdiff_t at = first + v * AWC_LANES;
                const pair current = load_pair(pole.current, at, two);
                const awc_vec strength = vec_at(pole.strength, at & varying);
                sum[v] = plus(sum[v], strength, current);
                if (edge)
                    crossing[v] =
                        plus(crossing[v], strength * (vec_at(pole.coupling, at) - 1), current);
                if (edge || pole.charge[0])
                    store_pair(
                        pole.charge, at, two,
                        plus(load_pair(pole.charge, at, two), vec_splat((awc_real)h), current));
            }
        }
        EACH_V_OF_RUN {
            const ptrdiff_t at = first + v * AWC_LANES;
            pair all = edge ? plus_turned(sum[v], load_normal(set, at), crossing[v]) : sum[v];
            if (inverse && two)
                all = plus_turned((pair){0}, load_tensor(inverse, at), all);
            else if (inverse)
                all.x *= vec_at(inverse[0], at);
            store_pair(out, at, two, plus(load_pair(out, at, two), scale, all));
        }
    }
}

static void charges(const awc_pole_set *set, double h, const awc_current_sink *sink) {
    if (set->components == 1)
        advance_charges(set, h, sink, false, false);
    else if (!set->across)
        advance_charges(set, h, sink, true, false);
    else
        advance_charges(set, h, sink, true, true);
}

AWC_INLINE awc_vec decayed_step(awc_vec loss, double h) {
    return (awc_real)h * mean_decay(loss * (awc_real)h);
}

/* Leaves each group's polarization under its first pole, and sets what they add to the mean field
 * across the edge. */
AWC_INLINE void sum_charges(const awc_pole_set *set, ptrdiff_t first, pair (*polarization)[RUN],
                            pair shared[RUN]) {
    for (int leader = 0, p = 0; leader < set->count; leader = p) {
        const awc_plane *coupling = set->poles[leader].coupling;
        pair sum[RUN];
        EACH_V_OF_RUN {
            sum[v] = (pair){0};
        }
        for (; p < set->count && set->poles[p].coupling == coupling; p++) {
            const awc_pole_blocks *pole = set->poles + p;
            EACH_V_OF_RUN {
                const ptrdiff_t at = first + v * AWC_LANES;
                sum[v] =
                    plus(sum[v], vec_at(pole->strength, at), load_pair(pole->charge, at, true));
            }
        }
        EACH_V_OF_RUN {
            const ptrdiff_t at = first + v * AWC_LANES;
            polarization[leader][v] = sum[v];
            shared[v] = plus(shared[v], vec_at(set->across, at) * vec_at(coupling, at), sum[v]);
        }
    }
}

AWC_INLINE pair local_field(const awc_pole_set *set, const awc_pole_blocks *pole, ptrdiff_t at,
                            pair e, pair shared, pair polarization) {
    const awc_vec coupling = vec_at(pole->coupling, at);
    pair change = {(coupling - 1) * e.x, (coupling - 1) * e.z};
    change = plus(plus(change, coupling, shared), -vec_at(pole->screening, at), polarization);
    return plus_turned(e, load_normal(set, at), change);
}

AWC_INLINE pair pml_loss(const awc_pole_pml *pml, ptrdiff_t at) {
    const awc_vec x = vec_at(&pml->rates[0].sigma, at % AWC_TILE);
    const awc_real z = ((const awc_real *)&pml->rates[1].sigma)[at / AWC_TILE];
    return (pair){(awc_real)pml->weight[0][0] * x + (awc_real)pml->weight[0][1] * z,
                  (awc_real)pml->weight[1][0] * x + (awc_real)pml->weight[1][1] * z};
}

AWC_INLINE void advance_current(awc_pole_blocks pole, ptrdiff_t at, bool two, pair field, pair loss,
                                pair step) {
    if (pole.omega > 0)
        field = plus(field, vec_splat((awc_real)(-pole.omega * pole.omega)),
                     load_pair(pole.charge, at, two));
    const pair old = load_pair(pole.current, at, two);
    store_pair(pole.current, at, two,
               (pair){old.x + step.x * (field.x - loss.x * old.x),
                      old.z + step.z * (field.z - loss.z * old.z)});
}

/* Mostly each component's loss depends on its own axis alone, which saves a division a point. */
AWC_INLINE bool tabulate_steps(const awc_pole_set *set, double h, const awc_pole_pml *pml,
                               awc_real (*steps)[2][AWC_TILE]) {
    if (pml->weight[0][1] > 0 || pml->weight[1][0] > 0)
        return false;
    for (int p = 0; p < set->count; p++)
        for (int c = 0; c < 2; c++)
            for (int i = 0; i < AWC_TILE; i += AWC_LANES) {
                const awc_vec loss = (awc_real)set->poles[p].gamma +
                                     (awc_real)pml->weight[c][c] * vec_at(&pml->rates[c].sigma, i);
                vec_put(steps[p][c], i, decayed_step(loss, h));
            }
    return true;
}

AWC_INLINE void advance_currents(const awc_pole_set *set, double h, awc_plane *const e[2],
                                 const awc_pole_pml *pml, bool two, bool edge) {
    awc_vec steps[AWC_TILE_POLES];
    awc_real table[AWC_TILE_POLES][2][AWC_TILE];
    const bool tabulated = pml && tabulate_steps(set, h, pml, table);
    pair polarization[AWC_TILE_POLES][RUN];
    const int count = set->count;
    for (int p = 0; p < count; p++)
        steps[p] = decayed_step(vec_splat((awc_real)set->poles[p].gamma), h);
    for (ptrdiff_t first = 0; first < set->rows * AWC_TILE; first += RUN_POINTS) {
        pair local[RUN], shared[RUN];
        EACH_V_OF_RUN {
            shared[v] = (pair){0};
        }
        if (edge)
            sum_charges(set, first, polarization, shared);
        EACH_V_OF_RUN {
            local[v] = load_pair(e, first + v * AWC_LANES, two);
        }
        for (int p = 0; p < count; p++) {
            const awc_pole_blocks pole = set->poles[p];
            const bool leads = edge && (p == 0 || pole.coupling != set->poles[p - 1].coupling);
            EACH_V_OF_RUN {
                const ptrdiff_t at = first + v * AWC_LANES;
                pair loss = {vec_splat((awc_real)pole.gamma), vec_splat((awc_real)pole.gamma)},
                     step = {steps[p], steps[p]};
                if (leads)
                    local[v] = local_field(set, &pole, at, load_pair(e, at, two), shared[v],
                                           polarization[p][v]);
                if (pml) {
                    loss = plus(loss, vec_splat(1), pml_loss(pml, at));
                    step = tabulated ? (pair){vec_at(table[p][0], at % AWC_TILE),
                                              vec_splat(table[p][1][at / AWC_TILE])}
                                     : (pair){decayed_step(loss.x, h), decayed_step(loss.z, h)};
                }
                advance_current(pole, at, two, local[v], loss, step);
            }
        }
    }
}

static void currents(const awc_pole_set *set, double h, awc_plane *const e[2],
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
static void begin_relaxation(const awc_pole_set *set, double h, awc_plane *const e[2],
                             awc_plane *const inverse[3], awc_plane *const rate[2],
                             awc_relaxation *kept) {
    const bool two = set->components == 2;
    const awc_real half = (awc_real)h / 2;
    awc_real share[AWC_TILE_POLES];
    for (int p = 0; p < set->count; p++)
        share[p] = (awc_real)(1 / (1 + 0.5 * h * set->poles[p].gamma));
    for (int at = 0; at < AWC_BLOCK; at += AWC_LANES) {
        const pair field = load_pair(e, at, two);
        pair sum = load_pair(rate, at, two), crossing = {0};
        awc_vec along = {0}, extra = {0};
        for (int p = 0; p < set->count; p++) {
            const awc_pole_blocks *pole = set->poles + p;
            const awc_vec conductance = share[p] * vec_at(pole->strength, at),
                          more = set->across ? conductance * (vec_at(pole->coupling, at) - 1)
                                             : vec_splat(0);
            const pair lag = plus(load_pair(pole->charge, at, two), vec_splat(-1), field);
            sum = plus(sum, conductance, lag);
            crossing = plus(crossing, more, lag);
            along += half * conductance;
            extra += half * more;
        }
        const tensor normal = set->across ? load_normal(set, at) : (tensor){0};
        store_pair(rate, at, two, plus_turned(sum, normal, crossing));
        store_pair((awc_plane *[]){kept->before, kept->before + 1}, at, two, field);
        const awc_vec xx = vec_at(inverse[0], at);
        if (!two) {
            vec_put(kept->inverse + 0, at, xx / (1 + along * xx));
            continue;
        }
        const tensor eps = invert((tensor){xx, vec_at(inverse[1], at), vec_at(inverse[2], at)});
        const tensor m =
            invert((tensor){eps.xx + along + extra * normal.xx, eps.xz + extra * normal.xz,
                            eps.zz + along + extra * normal.zz});
        vec_put(kept->inverse + 0, at, m.xx);
        vec_put(kept->inverse + 1, at, m.xz);
        vec_put(kept->inverse + 2, at, m.zz);
    }
}

static void end_relaxation(const awc_pole_set *set, double h, awc_plane *const e[2],
                           const awc_relaxation *kept) {
    for (const awc_pole_blocks *pole = set->poles; pole < set->poles + set->count; pole++) {
        const awc_real gain = (awc_real)(h * pole->gamma / (1 + 0.5 * h * pole->gamma));
        for (int c = 0; c < set->components; c++)
            for (int at = 0; at < AWC_BLOCK; at += AWC_LANES) {
                const awc_vec mean = 0.5F * (vec_at(kept->before + c, at) + vec_at(e[c], at)),
                              old = vec_at(pole->charge[c], at);
                vec_put(pole->charge[c], at, old + gain * (mean - old));
            }
    }
}

const struct awc_pole_kernels AWC_KERNEL_TABLE(awc_pole_kernels) = {
    .charges = charges,
    .currents = currents,
    .begin_relaxation = begin_relaxation,
    .end_relaxation = end_relaxation,
};
