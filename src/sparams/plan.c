#include "sparams/plan.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/fade.h"
#include "maxwell/sources/broadband.h"
#include "sparams/symmetry.h"

#include <math.h>

/* Points to the shortest wavelength: on the first grid, at the least, and at the default limit. */
static const double FIRST_POINTS = 7, FEWEST_POINTS = 4.5, MOST_POINTS = 100;
/* A grid costs about twice the one before, so all of them cost twice the last. */
static const double REFINEMENT = 1.3;
/* Cells from a port to its monitor, from there to the source, and from there to the PML. A monitor
 * 6 cells from the source still reads its near field, and is up to 1 % off. */
static const double MONITOR_CELLS = 2, SOURCE_CELLS = 12, SPARE_CELLS = 2;
static const double PML_CELLS = 10;
/* In TE half of a PML goes into fading a guide's dispersion. Its echoes do no harm to S, but the
 * runs must outlast them, which is quickest at about this many times the usual thickness. */
static const double FADING = 2.5;
static const double CROSSINGS = 500;

void awc_channel_line(const awc_channel *channel, double distance, double line[2][2]) {
    for (int end = 0; end < 2; end++)
        awc_lead_point(&channel->line->lead, distance, channel->line->ends[end], line[end]);
}

static awc_status find_shortest(awc_plan *plan) {
    const awc_device *device = plan->device;
    const double border = 1 / device->band[0];
    awc_scene_frame frame = {.cells = {64, 64}};
    for (int a = 0; a < 2; a++) {
        frame.origin[a] = device->box.low[a] - border;
        frame.spacing[a] = (device->box.high[a] - device->box.low[a] + 2 * border) / 64;
    }
    awc_scene *scene = NULL;
    AWC_TRY(awc_scene_create(&device->context, device->geometry, &frame, &scene));
    plan->shortest = INFINITY;
    for (int n = 0; n <= 8; n++) {
        const double f = device->band[0] + (device->band[1] - device->band[0]) * n / 8;
        plan->shortest = fmin(plan->shortest, 1 / (f * awc_scene_max_index(scene, 2 * AWC_PI * f)));
    }
    awc_scene_destroy(scene);
    return AWC_OK;
}

static awc_status plan_channels(awc_plan *plan) {
    const awc_device *device = plan->device;
    /* What a line cuts off is radiated, with the root of that share as its amplitude. */
    plan->across =
        (awc_port_lines){.device = device,
                         .tails = pow(fmin(plan->tolerance, 1e-2), 2),
                         .shortest = plan->shortest,
                         .nearest = MONITOR_CELLS / plan->first_resolution,
                         .farthest = (MONITOR_CELLS + SOURCE_CELLS) / plan->first_resolution};
    AWC_TRY(awc_port_lines_fit(&plan->across));
    plan->channels = awc_alloc(&device->context, awc_device_channels(device), sizeof(awc_channel));
    if (!plan->channels)
        return AWC_ERROR_MEMORY;
    const awc_port_line *lines = plan->across.lines;
    for (int64_t p = 0; p < device->lead_count; p++) {
        int64_t row = 0;
        for (int64_t q = 0; q < p; q++)
            row += lines[q].shared == lines[p].shared ? device->leads[q].modes : 0;
        for (int mode = 0; mode < device->leads[p].modes; mode++)
            plan->channels[plan->channel_count++] = (awc_channel){
                .lead = p, .mode = mode, .line = lines + lines[p].shared, .row = row + mode};
    }
    return AWC_OK;
}

static awc_status plan_runs(awc_plan *plan) {
    const awc_device *device = plan->device;
    plan->launched = awc_alloc(&device->context, plan->channel_count, sizeof *plan->launched);
    if (!plan->launched)
        return AWC_ERROR_MEMORY;
    for (int64_t c = 0; c < plan->channel_count; c++) {
        awc_channel *channel = plan->channels + c;
        channel->run = plan->run_count;
        for (int m = 0; m < AWC_MIRRORS; m++) {
            int64_t image = awc_has_mirror(device, m) ? channel->mode : -1;
            for (int64_t p = 0; image >= 0 && p < device->leads[channel->lead].image[m]; p++)
                image += device->leads[p].modes;
            channel->image[m] = image;
            if (image >= 0 && image < c && plan->channels[image].mirror == 0) {
                channel->run = plan->channels[image].run;
                channel->mirror = m;
            }
        }
        if (channel->mirror == 0)
            plan->launched[plan->run_count++] = c;
    }
    return AWC_OK;
}

/* A short pulse saves time, until its spectrum nears 0 or waves that the grid cannot carry. */
static void plan_pulse(awc_plan *plan) {
    const double *band = plan->device->band;
    const awc_box *box = &plan->device->box;
    plan->frequency = (band[0] + band[1]) / 2;
    const double omega = 2 * AWC_PI * plan->frequency;
    plan->bandwidth = awc_clamp(AWC_PI * (band[1] - band[0]) / 1.5, omega / 9, omega / 5);
    /* The error of Chebyshev interpolation, if a profile changes wholly over its frequency. */
    const double spread = (band[1] - band[0]) / (4 * plan->frequency);
    plan->profiles = 1;
    while (plan->profiles < AWC_MAX_PROFILES &&
           2 * pow(spread, plan->profiles) > plan->tolerance / 10)
        plan->profiles++;
    const double length = hypot(box->high[0] - box->low[0], box->high[1] - box->low[1]);
    plan->crossing = 10 / plan->bandwidth + 1.2 * length / (plan->shortest * band[1]);
}

awc_status awc_plan_create(const awc_device *device, double tolerance, awc_limits limits,
                           awc_plan *plan) {
    *plan = (awc_plan){.device = device, .tolerance = tolerance, .limits = limits};
    AWC_TRY(find_shortest(plan));
    plan_pulse(plan);
    if (limits.resolution == 0)
        plan->limits.resolution = MOST_POINTS / plan->shortest;
    if (limits.time == 0)
        plan->limits.time = CROSSINGS * plan->crossing;
    const double fewest = FEWEST_POINTS / plan->shortest;
    if (plan->limits.resolution < fewest)
        return AWC_FAIL(AWC_ERROR_LIMIT,
                        "the resolution is limited to %g, but these waves need at least %.3g",
                        plan->limits.resolution, fewest);
    /* Under a low limit, three grids are still worth more than two finer ones. */
    plan->first_resolution = awc_clamp(plan->limits.resolution / (REFINEMENT * REFINEMENT), fewest,
                                       FIRST_POINTS / plan->shortest);
    AWC_TRY(plan_channels(plan));
    AWC_TRY(plan_runs(plan));
    plan->margin = fmax(plan->across.reach, plan->across.longest / 2);
    return AWC_OK;
}

void awc_plan_free(awc_plan *plan) {
    awc_port_lines_free(&plan->across);
    awc_free(&plan->device->context, plan->channels);
    awc_free(&plan->device->context, plan->launched);
}

double awc_plan_resolution(const awc_plan *plan, int level) {
    return plan->first_resolution * pow(REFINEMENT, level);
}

/* A PML is not matched to a guide that enters it aslant, and sends light back into modes that may
 * be no channels. Only a gentler slope helps: half a wavelength leaves 1e-2, and three halves 1e-4.
 */
static void plan_pml(const awc_plan *plan, double finer, awc_grid_plan *grid) {
    const double thick = plan->across.longest * (1.5 + 0.5 * log(finer));
    const double plain = fmax(plan->across.longest / 2, PML_CELLS / grid->resolution);
    const bool fades = plan->device->te && awc_geometry_has_terms(plan->device->geometry);
    for (int side = 0; side < 4; side++)
        grid->pml[side] = plain;
    for (int64_t p = 0; p < plan->device->lead_count; p++) {
        const awc_lead *lead = plan->device->leads + p;
        double way[2]; /* to the PML on either axis */
        if (fabs(lead->out[0] * lead->out[1]) < 1e-3) {
            const int a = fabs(lead->out[1]) > fabs(lead->out[0]);
            double *pml = grid->pml + (2 * a + (lead->out[a] > 0));
            *pml = fmax(*pml, fades ? FADING * plain : 0);
            continue;
        }
        for (int a = 0; a < 2; a++)
            way[a] =
                ((lead->out[a] > 0 ? grid->domain.high : grid->domain.low)[a] - lead->centre[a]) /
                lead->out[a];
        for (int a = 0; a < 2; a++) {
            double *pml = grid->pml + (2 * a + (lead->out[a] > 0));
            if (way[a] < way[1 - a] + thick + plan->margin / fabs(lead->out[a]))
                *pml = fmax(*pml, thick);
        }
    }
}

/* Tiles pay once a pulse fills a small part of the device. */
static awc_grid choose_grid(const awc_plan *plan) {
    const awc_box *box = &plan->device->box;
    const double pulse = 10 / plan->bandwidth * plan->shortest * plan->device->band[1];
    return fmax(box->high[0] - box->low[0], box->high[1] - box->low[1]) > 2.5 * pulse
               ? AWC_GRID_TILES
               : AWC_GRID_FULL;
}

/* The margin widens and the threshold falls from grid to grid, so that their errors show in the
 * convergence as the spacing's does. */
awc_grid_plan awc_plan_grid(const awc_plan *plan, double resolution) {
    const double spacing = 1 / resolution, finer = resolution / plan->first_resolution;
    awc_grid_plan grid = {.resolution = resolution,
                          .domain = plan->device->box,
                          .monitor = MONITOR_CELLS * spacing,
                          .source = (MONITOR_CELLS + SOURCE_CELLS) * spacing,
                          .grid = choose_grid(plan),
                          .single = plan->tolerance >= 20 * AWC_SINGLE_ERROR,
                          .threshold = fmin(plan->tolerance, 1e-2) / (2 * finer * finer)};
    for (int a = 0; a < 2; a++) {
        grid.domain.low[a] -= plan->margin * (0.7 + 0.4 * log(finer));
        grid.domain.high[a] += plan->margin * (0.7 + 0.4 * log(finer));
    }
    for (int64_t c = 0; c < 2 * plan->channel_count; c++) {
        double line[2][2];
        awc_channel_line(plan->channels + c / 2, c % 2 ? grid.source + SPARE_CELLS * spacing : 0,
                         line);
        grid.domain =
            awc_box_union(grid.domain, awc_box_union(awc_box_at(line[0]), awc_box_at(line[1])));
    }
    plan_pml(plan, finer, &grid);
    return grid;
}
