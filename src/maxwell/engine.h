/* What the front needs from a grid.
 *
 * A leapfrog step is adapt, sweep(P), sweep(U), dissipate. The first P sweep is half a step, so p
 * lags u. To read p, or to land between steps, the front calls hold, sweeps on without adapting,
 * reads, and calls restore before it does anything else. */
#ifndef AWC_MAXWELL_ENGINE_H
#define AWC_MAXWELL_ENGINE_H

#include "awc/readout.h"
#include "core/archive.h"
#include "maxwell/model.h"

typedef struct awc_census {
    int64_t points; /* active ones */
    int64_t bytes;
    int finest_level; /* that a free step has to suit */
    double peak;      /* the largest magnitude seen so far */
} awc_census;

/* `engine` is what `create` made. A call that fails leaves the state readable and unchanged. */
typedef struct awc_engine {
    /* Builds the grid from the initial fields, or from `archive` unless that is NULL. The model
     * outlives the engine, and its drives are in place. */
    awc_status (*create)(const awc_model *model, awc_archive *archive, void **engine);
    void (*destroy)(void *engine);

    /* Comes before every step, which will be `time_step` long at most; the engine decides when to
     * regrid. The front may call it again at the same `time` after a failure. */
    awc_status (*adapt)(void *engine, double time, double time_step);

    /* Advances one group by `length`, with the drives' present values. */
    void (*sweep)(void *engine, awc_group group, double length);

    /* The same as sweeping p and then u, with both groups' drives set. May be NULL. */
    void (*stage)(void *engine, double length_p, double length_u);

    /* The same as `stage`, but the work may wait for `catch_up`, `sweep` or `sample`. Until one of
     * them, only `adapt`, `dissipate` and `census` may be called. Both may be NULL. */
    void (*postpone)(void *engine, double length_p, double length_u);
    void (*catch_up)(void *engine);

    /* Ends a step of length `time_step`. May be NULL. */
    void (*dissipate)(void *engine, double time_step);

    /* Copies the fields aside, and puts them back bit for bit. */
    awc_status (*hold)(void *engine);
    void (*restore)(void *engine);

    /* Interpolates a field at positions inside the grid, in finest cells from its origin. If the
     * fields are complex, `field` may be an imaginary part. */
    awc_status (*sample)(void *engine, int field, int64_t count, const double (*positions)[2],
                         double *values);

    /* Half the integral of eps E^2 + H^2 over the grid. `stored` adds the energy of poles, and
     * counts a PML's cells at their stretched size, so that only losses change the sum. */
    awc_status (*energy)(void *engine, bool stored, double *energy);

    /* Whether u is finite everywhere. */
    bool (*is_finite)(void *engine);

    /* The largest |u|, which is not finite if u is not. May be NULL on a grid without spectra. */
    double (*largest_u)(void *engine);

    /* Whether u is too weak for the grid to follow, anywhere. May be NULL. */
    bool (*is_still)(void *engine);

    /* Called every step, so it must be quick. */
    void (*census)(const void *engine, awc_census *census);

    /* These pass the caller's coordinates, and return false if `visit` stopped them.
     * `visit_tiles` may be NULL. */
    bool (*visit_points)(void *engine, awc_point_fn visit, void *user);
    bool (*visit_tiles)(void *engine, awc_tile_fn visit, void *user);

    /* Writes what `create` reads. */
    awc_status (*save)(void *engine, awc_archive *archive);
} awc_engine;

extern const awc_engine awc_tile_engine;
extern const awc_engine awc_point_engine;
extern const awc_engine awc_subgrid_engine;

#endif
