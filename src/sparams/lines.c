#include "sparams/lines.h"
#include "core/memory.h"
#include "core/status.h"
#include "geometry/section.h"

#include <math.h>

/* A line reaches at most this many vacuum wavelengths past the core. */
static const double LONGEST_REACH = 6;
/* In the shortest wavelength: how far from a core its cladding is sure to have begun. */
static const double CLEARANCE = 1e-2;
/* The sine of the angle within which leads are parallel. */
static const double PARALLEL = 1e-7;

/* How far a lead's lines may reach past one edge of its core: half the way to any other shape. */
static awc_status find_room(awc_port_lines *all, const awc_lead *lead, int side, double *room) {
    const awc_device *device = all->device;
    const double sign = side ? 1 : -1, edge = lead->core[side] + sign * CLEARANCE * all->shortest;
    *room = LONGEST_REACH / device->band[0];
    for (int n = 0; n <= 8; n++) {
        double from[2], to[2], permittivity = 1;
        awc_lead_point(lead, all->farthest * fmax(n, 0.1) / 8, edge, from);
        awc_lead_point(lead, all->farthest * fmax(n, 0.1) / 8, edge + sign * 2 * *room, to);
        awc_section section = {0};
        const awc_status status =
            awc_section_cut(&device->context, device->geometry, from, to, &section);
        if (status == AWC_OK)
            *room = fmin(*room, section.stretches[0].end / 2);
        awc_free(&device->context, section.stretches);
        AWC_TRY(status);
        AWC_TRY(awc_geometry_get_permittivity(device->geometry, from[0], from[1], device->band[0],
                                              &permittivity, NULL));
        all->longest = fmax(all->longest, 1 / (device->band[0] * sqrt(fmax(1, permittivity))));
    }
    return AWC_OK;
}

/* Lengthens a line until it holds the tails of its modes, or all of them that there is room for.
 * `reach` receives how far it would go on a free side. */
static awc_status fit_line(awc_port_lines *all, int64_t index, double *reach) {
    awc_port_line *line = all->lines + index;
    double room[2], before = INFINITY;
    AWC_TRY(find_room(all, &line->lead, 0, room));
    AWC_TRY(find_room(all, &line->lead, 1, room + 1));
    for (*reach = all->shortest / 2;;) {
        line->ends[0] = line->lead.core[0] - fmin(*reach, room[0]);
        line->ends[1] = line->lead.core[1] + fmin(*reach, room[1]);
        AWC_TRY(awc_port_line_solve(all->device, all->lines, index, all->nearest, all->device->band,
                                    2));
        if (line->tails <= all->tails || before - line->tails <= all->tails / 4 ||
            *reach >= fmax(room[0], room[1]))
            break;
        before = line->tails;
        *reach *= 1.1;
    }
    all->reach = fmax(all->reach, *reach);
    return AWC_OK;
}

/* Whether lead q runs beside p, ends within a wavelength of it, and is what keeps its line short.
 */
static bool crowds(const awc_port_lines *all, int64_t p, int64_t q, double reach) {
    const awc_lead *lead = all->device->leads + p, *other = all->device->leads + q;
    const double complex place = awc_lead_place(lead, other->centre);
    const int side = cimag(place) > 0;
    const double gap = fabs(cimag(place) + other->core[1 - side] - lead->core[side]);
    const double room = fabs(all->lines[p].own[side] - lead->core[side]);
    return hypot(lead->out[0] - other->out[0], lead->out[1] - other->out[1]) < PARALLEL &&
           fabs(creal(place)) * all->device->band[0] <= 1 && room < reach * (1 - 1e-9) &&
           gap / 2 < room + CLEARANCE * all->shortest;
}

/* Makes two lines one, unless their guides are so close that they have too few modes together. */
static awc_status join(awc_port_lines *all, int64_t kept, int64_t dropped) {
    const awc_port_line *other = all->lines + dropped;
    awc_port_line both = all->lines[kept];
    const double complex place = awc_lead_place(&both.lead, other->lead.centre);
    double centre[2];
    awc_lead_point(&both.lead, fmax(creal(place), 0), 0, centre);
    for (int a = 0; a < 2; a++) {
        double (*outer)(double, double) = a ? fmax : fmin;
        both.lead.centre[a] = centre[a];
        both.lead.core[a] = outer(both.lead.core[a], cimag(place) + other->lead.core[a]);
        both.ends[a] = outer(both.ends[a], cimag(place) + other->ends[a]);
    }
    both.lead.modes += other->lead.modes;
    bool guides = false;
    AWC_TRY(awc_port_line_guides(all->device, &both, all->nearest, &guides));
    if (!guides)
        return AWC_OK;
    all->lines[kept] = both;
    for (int64_t p = 0; p < all->device->lead_count; p++)
        if (all->lines[p].shared == dropped)
            all->lines[p].shared = kept;
    return AWC_OK;
}

static awc_status fit_all(awc_port_lines *all, double *reaches) {
    const awc_device *device = all->device;
    awc_port_line *lines = all->lines;
    for (int64_t p = 0; p < device->lead_count; p++) {
        lines[p] = (awc_port_line){device->leads[p], .shared = p};
        AWC_TRY(fit_line(all, p, reaches + p));
        lines[p].own[0] = lines[p].ends[0];
        lines[p].own[1] = lines[p].ends[1];
    }
    for (int64_t p = 0; p < device->lead_count; p++)
        for (int64_t q = 0; q < device->lead_count && lines[p].tails > all->tails; q++)
            if (lines[p].shared != lines[q].shared && crowds(all, p, q, reaches[p]))
                AWC_TRY(join(all, lines[p].shared, lines[q].shared));
    for (int64_t p = 0; p < device->lead_count; p++) {
        if (lines[p].shared != p)
            continue;
        if (lines[p].lead.modes > device->leads[p].modes)
            AWC_TRY(fit_line(all, p, reaches + p));
        AWC_TRY(awc_port_line_solve(device, lines, p, all->nearest, device->frequencies,
                                    device->frequency_count));
    }
    return AWC_OK;
}

awc_status awc_port_lines_fit(awc_port_lines *all) {
    const awc_context *context = &all->device->context;
    all->lines = awc_alloc(context, all->device->lead_count, sizeof *all->lines);
    double *reaches = awc_alloc(context, all->device->lead_count, sizeof *reaches);
    const awc_status status = all->lines && reaches ? fit_all(all, reaches) : AWC_ERROR_MEMORY;
    awc_free(context, reaches);
    return status;
}

void awc_port_lines_free(awc_port_lines *all) {
    for (int64_t p = 0; all->lines && p < all->device->lead_count; p++)
        awc_port_line_free(&all->device->context, all->lines + p);
    if (all->lines)
        awc_free(&all->device->context, all->lines);
}
