#include "maxwell/bands/cell.h"
#include "analysis/poles.h"
#include "core/traps.h"
#include "maxwell/bloch.h"
#include "maxwell/metal/metal.h"
#include "maxwell/tiles/tile.h"

/* Enough that no mode has a node at all of them. */
enum { SOURCES = 12 };
enum { STEPS_PER_REPORT = 64 };
/* The pulse's spectrum is exp(-FALL (f / top)^2), and it is cut this many widths from its peak. */
static const double FALL = 3, CUTOFF = 6;
/* Readings can tell frequencies apart up to this many times `top`, where nothing is left. */
static const double NYQUIST = 2.5;

static double pulse_width(const awc_crystal *crystal) {
    return sqrt(2 * FALL) / (2 * AWC_PI * crystal->top);
}

/* It has a mean, since the lowest band goes to 0. */
static double pulse(double time, void *crystal) {
    AWC_HOLD_TRAPS; /* as a callback it runs under the caller's */
    const double x = time / pulse_width(crystal) - CUTOFF;
    /* Or Clang may subtract after the traps are back. */
    const volatile double value = exp(-x * x / 2) - exp(-CUTOFF * CUTOFF / 2);
    return value;
}

static double next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53 - 0.5;
}

static awc_status add_sources(awc_crystal *crystal, int number, awc_maxwell *run) {
    uint64_t state = 0x9e3779b97f4a7c15U * (uint64_t)(number + 1);
    /* A wide cell can hold modes that each keep to a small part of it. */
    const double waves = crystal->size[0] * crystal->size[1] * crystal->top * crystal->top;
    for (int n = 0; n < SOURCES * (int)fmin(64, 1 + waves); n++) {
        const double x = crystal->size[0] * next_random(&state),
                     z = crystal->size[1] * next_random(&state);
        awc_source *source = NULL;
        AWC_TRY(awc_maxwell_add_point_source(run, crystal->polarization == AWC_TE ? AWC_HY : AWC_EY,
                                             x, z, &source));
        AWC_TRY(awc_source_set_waveform(source, pulse, crystal->top / 2,
                                        2 * CUTOFF * pulse_width(crystal), crystal));
        AWC_TRY(awc_source_set_amplitude(source, next_random(&state), 0));
    }
    return AWC_OK;
}

/* The two halves of a centred cell must meet the grid alike. */
static double suit_resolution(const awc_crystal *crystal) {
    double resolution = crystal->resolution;
    for (bool even = !crystal->centred; !even;) {
        even = true;
        for (int a = 0; a < 2; a++) {
            const double cells = ceil(crystal->size[a] * resolution * (1 - 1e-9));
            if (fmod(cells, 2) != 0) {
                resolution = (cells + 1e-3) / crystal->size[a];
                even = false;
            }
        }
    }
    return resolution;
}

static int report(awc_maxwell *run, void *user) {
    const awc_watch *watch = user;
    (void)run;
    return watch->function(NULL, watch->user);
}

awc_status awc_cell_start(awc_crystal *crystal, int number, awc_maxwell **run) {
    const double x = crystal->size[0] / 2, z = crystal->size[1] / 2;
    AWC_TRY(awc_maxwell_create(&crystal->context, -x, -z, x, z, run));
    AWC_TRY(awc_maxwell_set_polarization(*run, crystal->polarization));
    AWC_TRY(awc_maxwell_set_grid(*run, AWC_GRID_FULL));
    AWC_TRY(awc_maxwell_set_resolution(*run, suit_resolution(crystal)));
    AWC_TRY(awc_maxwell_set_bloch(*run, AWC_SIDES_ALL, crystal->k[0], crystal->k[1]));
    AWC_TRY(awc_maxwell_set_geometry(*run, crystal->geometry));
    AWC_TRY(awc_maxwell_set_progress(*run, crystal->watch.function ? report : NULL,
                                     STEPS_PER_REPORT, &crystal->watch));
    AWC_TRY(add_sources(crystal, number, *run));
    return awc_maxwell_start(*run);
}

static const awc_tile *tile_of(const awc_maxwell *run, int64_t i, int64_t k, int64_t part) {
    const awc_tiles *grid = run->engine;
    return (const awc_tile *)awc_forest_find(&grid->forest,
                                             (awc_place){0, {i / AWC_TILE, k / AWC_TILE, part}});
}

static double inverse_at(const awc_maxwell *run, const awc_tile *tile, int point) {
    const void *block = tile->block[AWC_SLOT_INVERSE];
    return block ? awc_value(run->engine, block, point) : tile->inverse;
}

/* The permittivity, of one axis in TE, times the open share of the point's cell. */
static double material_at(const awc_maxwell *run, int64_t i, int64_t k) {
    const awc_tile *tile = tile_of(run, i, k, AWC_REAL_PART);
    const int point = (int)(k % AWC_TILE * AWC_TILE + i % AWC_TILE);
    const bool closed = tile->closed[AWC_U][k % AWC_TILE] >> i % AWC_TILE & 1;
    return closed ? 0 : 1 / inverse_at(run, tile, point);
}

awc_status awc_cell_check(const awc_crystal *crystal, const awc_maxwell *run) {
    const awc_axis *axis = run->model.axis;
    const awc_scene_bounds *bounds = awc_scene_get_bounds(run->model.scene);
    if (bounds->max_conductivity > 0)
        return AWC_FAIL(AWC_ERROR_UNSUPPORTED,
                        "the crystal has a lossy material; find its resonances with "
                        "a probe between Bloch boundaries");
    double differences = 0, sum = 0;
    for (int64_t k = 0; k < axis[1].cells / 2 && crystal->centred; k++)
        for (int64_t i = 0; i < axis[0].cells; i++) {
            const double own = material_at(run, i, k);
            sum += own;
            differences += fabs(own - material_at(run, (i + axis[0].cells / 2) % axis[0].cells,
                                                  k + axis[1].cells / 2));
        }
    AWC_REQUIRE(differences <= 1e-4 * sum,
                "lattice is centred, but the geometry changes on moving by (%g, %g); draw the "
                "shapes both at the middle of the cell and at a corner",
                crystal->size[0] / 2, crystal->size[1] / 2);
    return AWC_OK;
}

int64_t awc_cell_interval(const awc_crystal *crystal, const awc_maxwell *run) {
    return (int64_t)fmax(1, 1 / (2 * NYQUIST * crystal->top * run->run.step));
}

int64_t awc_cell_length(const awc_crystal *crystal, const awc_maxwell *run) {
    return run->model.axis[0].cells * run->model.axis[1].cells * (crystal->centred ? 1 : 2);
}

/* A centred cell holds two of the lattice's. Adding the upper half to the lower with the phase
 * between them leaves the modes of this k, and cancels those that are folded onto it. */
static void add_tile(const awc_crystal *crystal, const awc_maxwell *run, const awc_tile *tile,
                     double *values) {
    const awc_model *model = &run->model;
    const int64_t nx = model->axis[0].cells, half[2] = {nx / 2, model->axis[1].cells / 2};
    const int64_t left = tile->node.place.index[0] * AWC_TILE,
                  bottom = tile->node.place.index[1] * AWC_TILE;
    const awc_tile *twin = tile_of(run, left, bottom, AWC_IMAGINARY_PART);
    const double complex back[2] = {
        awc_bloch_factor(model, (double[]){(double)half[0], -(double)half[1]}),
        awc_bloch_factor(model, (double[]){-(double)half[0], -(double)half[1]})};
    for (int row = 0; row < tile->node.count[1]; row++)
        for (int column = 0; column < tile->node.count[0]; column++) {
            const int point = row * AWC_TILE + column;
            int64_t i = left + column, k = bottom + row;
            const double weight = (tile->metal ? tile->metal->points[point].weight[AWC_U] : 1) /
                                  (model->te ? 1 : inverse_at(run, tile, point));
            double complex u =
                sqrt(weight) * (awc_value(run->engine, tile->block[AWC_U], point) +
                                awc_value(run->engine, twin->block[AWC_U], point) * I);
            if (crystal->centred && k >= half[1]) {
                u = awc_times(u, back[i >= half[0]]);
                i = (i + half[0]) % nx;
                k -= half[1];
            }
            values[2 * (k * nx + i)] += creal(u);
            values[2 * (k * nx + i) + 1] += cimag(u);
        }
}

awc_status awc_cell_read(const awc_crystal *crystal, awc_maxwell *run, double *values) {
    const double pulse_steps = ceil(2 * CUTOFF * pulse_width(crystal) / run->run.step) + 1;
    AWC_TRY(awc_maxwell_step(run, run->run.steps == 0 ? (int64_t)pulse_steps
                                                      : awc_cell_interval(crystal, run)));
    const awc_tiles *grid = run->engine;
    for (int64_t n = 0; n < grid->forest.all.count; n++)
        if (!awc_place_is_imaginary(grid->forest.all.nodes[n]->place))
            add_tile(crystal, run, awc_tile_at(grid->forest.all, n), values);
    return AWC_OK;
}
