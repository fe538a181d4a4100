#include "maxwell/pml.h"
#include "core/status.h"

#include <math.h>

/* The optical depth, the integral of kappa sigma, of a plain cubic profile. A wave at normal
 * incidence returns as exp(-2 times it). The centred filter needs more, since the far end turns
 * some of a wave into its checkerboard twin. */
static const double DUAL_DEPTH = 7.5, CENTRED_DEPTH = 10;
/* The least alpha, times the thickness. Without one, static fields in the PML would grow in
 * proportion to time; a larger one would reflect the slow tail of a pulse. */
static const double LEAST_SHIFT = 0.005;
/* What levels add to alpha at the entry, times the thickness, and how fast that falls with depth.
 * For slow fields the stretch is 1 + sigma / alpha, and where that soars within a cell, a level
 * jump or its dissipation makes them grow. */
static const double ENTRY_SHIFT = 1.5, ENTRY_FALL = 20;

/* These minimise the stencil's reflection of travelling, grazing and evanescent waves, for 8 to 48
 * cells and 10 to 150 points a wavelength: the depth that 8 cells can have, the further cells that
 * multiply it by e, the profile's growth for each such factor, alpha over the band's lowest
 * frequency, and the cells from which the real stretch can keep up with the imaginary one. */
static const double DEPTH_OF_EIGHT = 8, CELLS_PER_FOLD = 4.3, GROWTH_PER_FOLD = 1.5, SHIFT = 0.3,
                    AMPLE_CELLS = 32;
/* Between closed sides a wave can graze at any angle, and this depth leaves an error of 1e-4 at the
 * worst one. Elsewhere a depth of 60 takes a tail with a decay length of a wavelength, and
 * serves errors down to 1e-3. */
static const double ENDLESS_DEPTH = 1000, OPEN_DEPTH = 60;

static double absorber_of(const awc_axis *axis, int side) {
    return axis->thickness[side] - axis->profile[side].lead;
}

/* How far a position lies outside the domain; 0 unless that side has a PML. */
static double distance_out(const awc_axis *axis, int side, double position) {
    const double x = axis->origin + position * axis->spacing;
    const double distance = side ? x - axis->edge[1] : axis->edge[0] - x;
    return axis->end[side] == AWC_END_PML && distance > 1e-6 * axis->spacing ? distance : 0;
}

/* The same past the lead, in thicknesses of the absorber. */
static double depth_in(const awc_axis *axis, int side, double position) {
    const double distance = distance_out(axis, side, position) - axis->profile[side].lead;
    return distance > 1e-6 * axis->spacing ? distance / absorber_of(axis, side) : 0;
}

static awc_stretch stretch_at_depth(const awc_axis *axis, int side, double depth) {
    const awc_pml_profile *profile = axis->profile + side;
    const double d = fmin(depth, 1),
                 rate = axis->strength[side] * d * d * d * exp(profile->growth * (d - 1)),
                 kappa = 1 + profile->real_time * pow(d, profile->real_power) * rate;
    return (awc_stretch){kappa, rate / kappa, profile->shift};
}

awc_stretch awc_pml_stretch(const awc_model *model, int a, double position) {
    const awc_axis *axis = model->axis + a;
    const int side = awc_axis_side(axis, position);
    const double depth = depth_in(axis, side, position),
                 fall = 1 + ENTRY_FALL * depth * depth * depth;
    awc_stretch stretch = stretch_at_depth(axis, side, depth);
    stretch.alpha += model->pml_shift;
    /* Outside the PML this clears the memory that interpolation spills there. */
    const double thickness =
        depth > 0 ? absorber_of(axis, side) : fmax(axis->thickness[0], axis->thickness[1]);
    if (model->grid != AWC_GRID_POINTS && !axis->profile[side].plain_entry && thickness > 0)
        stretch.alpha += ENTRY_SHIFT / (thickness * fall * fall);
    return stretch;
}

double complex awc_pml_factor(const awc_model *model, int axis, double position, double omega) {
    const awc_stretch s = awc_pml_stretch(model, axis, position);
    return s.sigma > 0 ? s.kappa * (1 + s.sigma / (s.alpha - omega * I)) : 1;
}

double complex awc_pml_length(const awc_model *model, int a, int side, double omega) {
    const awc_axis *axis = model->axis + a;
    double complex cells = 0;
    for (int64_t i = side ? axis->cells - 1 : 0; distance_out(axis, side, (double)i) > 0;
         i += side ? -1 : 1)
        cells += awc_pml_factor(model, a, (double)i, omega);
    return cells * axis->spacing;
}

double awc_pml_largest_rate(const awc_model *model) {
    enum { SAMPLES = 32 };
    double most = 0;
    for (int n = 0; n < 4; n++)
        for (int i = 1; i <= SAMPLES; i++)
            most =
                fmax(most, stretch_at_depth(model->axis + n / 2, n % 2, (double)i / SAMPLES).sigma);
    return most;
}

/* The integral of d^3 exp(growth (d - 1)) from 0 to a depth, with the value at 1 beyond that. */
static double integrate_profile(double growth, double depth) {
    const double d = fmin(depth, 1);
    double sum = 0, term = d * d * d * d;
    for (int k = 0; term > 1e-17 * sum; k++) {
        sum += term / (k + 4);
        term *= growth * d / (k + 1);
    }
    return sum * exp(-growth) + (depth - d);
}

double awc_pml_weight(const awc_axis *axis, double position) {
    const int side = awc_axis_side(axis, position);
    const double growth = axis->profile[side].growth, cosine = exp(-growth / GROWTH_PER_FOLD);
    return exp(-cosine * axis->strength[side] * absorber_of(axis, side) *
               integrate_profile(growth, depth_in(axis, side, position)));
}

double awc_pml_dispersion(const awc_axis *axis, double position) {
    const int side = awc_axis_side(axis, position);
    const double lead = axis->profile[side].lead, distance = distance_out(axis, side, position);
    if (lead == 0 || distance == 0)
        return 1;
    return distance < lead ? (1 + cos(AWC_PI * distance / lead)) / 2 : 0;
}

/* A wave that meets a PML at the angle theta is absorbed by cos(theta) only. This is 1 / cos(theta)
 * for the one that crosses the domain from end to end. */
static double slant(const awc_model *model, int a, int side) {
    const awc_axis *axis = model->axis + a, *other = model->axis + 1 - a;
    return (other->edge[1] - other->edge[0]) /
           (axis->edge[1] - axis->edge[0] + 2 * axis->thickness[side]);
}

/* With no band to go by, sigma is a plain cubic. It is stronger for waves that graze it, as far as
 * its cells can follow that. */
static void design_plain(awc_model *model, int a, int side) {
    static const double PERIODIC_SLANT = 3;
    awc_axis *axis = model->axis + a;
    const bool periodic = model->axis[1 - a].end[0] == AWC_END_PERIODIC;
    const double plain = 4 * (model->dual ? DUAL_DEPTH : CENTRED_DEPTH) / axis->thickness[side],
                 grazing = plain * fmax(periodic ? PERIODIC_SLANT : 0, slant(model, a, side));
    axis->strength[side] = fmax(plain, fmin(grazing, 1 / axis->spacing));
}

/* To a quarter of an octave, so that runs which differ only in their pulses' phases share a PML. */
static double rounded(double omega, double spacing) {
    return exp2(round(4 * log2(omega * spacing)) / 4) / spacing;
}

static void design_for_band(awc_model *model, int a, int side, const awc_pml_needs *needs) {
    awc_axis *axis = model->axis + a;
    awc_pml_profile *profile = axis->profile + side;
    const double spacing = ldexp(axis->spacing, model->max_level - model->min_level),
                 thickness = axis->thickness[side];
    if (needs->fades[a][side])
        profile->lead = fmax(axis->spacing, fmin(thickness / 2, thickness - 8 * spacing));
    const double absorber = absorber_of(axis, side);
    const double open = fmax(slant(model, a, side) / 4, needs->error > 0 ? 1e-3 / needs->error : 0),
                 wanted = awc_ends_are_closed(model->axis[1 - a].end)
                              ? ENDLESS_DEPTH
                              : fmin(ENDLESS_DEPTH, OPEN_DEPTH * fmax(1, open));
    const double depth =
        fmin(wanted, DEPTH_OF_EIGHT * exp(fmax(0, absorber / spacing - 8) / CELLS_PER_FOLD));
    profile->growth = GROWTH_PER_FOLD * log(depth / DUAL_DEPTH);
    profile->real_time = 1 / rounded(needs->centre, spacing);
    profile->real_power = fmax(1, fmin(3, AMPLE_CELLS * spacing / absorber));
    profile->shift = SHIFT * rounded(needs->lowest, spacing);
    profile->plain_entry = model->min_level == model->max_level && needs->lowest > 0;
    axis->strength[side] = depth / (absorber * integrate_profile(profile->growth, 1));
}

void awc_pml_design(awc_model *model, const awc_pml_needs *needs) {
    model->pml_shift = 1 / fmax(model->axis[0].spacing, model->axis[1].spacing);
    for (int n = 0; n < 4; n++) {
        const int a = n / 2, side = n % 2;
        if (model->axis[a].end[side] != AWC_END_PML)
            continue;
        model->pml_shift = fmin(model->pml_shift, LEAST_SHIFT / model->axis[a].thickness[side]);
        if (needs->centre > 0 && model->dual)
            design_for_band(model, a, side, needs);
        else
            design_plain(model, a, side);
    }
}

awc_dispersive_edge awc_pml_crossing(const awc_model *model, const awc_scene *scene, int a,
                                     int side, double omega) {
    const awc_axis *axis = model->axis + a;
    if (!model->te || axis->end[side] != AWC_END_PML)
        return AWC_NO_DISPERSIVE_EDGE;
    double box[2][2] = {{0, 0}, {(double)model->axis[0].cells, (double)model->axis[1].cells}};
    box[!side][a] = (axis->edge[side] - axis->origin) / axis->spacing + (side ? 0.5 : -0.5);
    return awc_scene_dispersive_edge(scene, (const double(*)[2])box, omega);
}

void awc_pml_spare_poles(awc_model *model) {
    for (int n = 0; n < 4; n++)
        model->axis[n / 2].profile[n % 2].undamped =
            awc_pml_crossing(model, model->scene, n / 2, n % 2, model->band.watched[1]) ==
            AWC_NO_DISPERSIVE_EDGE;
}
