/* A plane wave with total and scattered fields apart.
 *
 * With chi = 1 in the box, the grid holds scattered + chi incident. That obeys the ordinary update
 * plus the commutator chi D(incident) - D(chi incident), which is zero away from the faces. The
 * faces thus need nothing but the incident wave's values round them, whatever makes those. Next to
 * nothing leaks out of the box if it has the grid's own dispersion, so in one dielectric it runs on
 * a line with the grid's stencil and steps, and through layers on a strip that the line feeds. */
#ifndef AWC_MAXWELL_SOURCES_PLANE_WAVE_H
#define AWC_MAXWELL_SOURCES_PLANE_WAVE_H

#include "maxwell/sources/host.h"
#include "maxwell/sources/strip.h"

/* Where the wave is, and which way it goes. */
typedef struct awc_wave_box {
    double range[2][2]; /* [axis][first, last] point with chi = 1; infinite where open */
    double direction[2];
    int along;      /* the axis that the wave travels along, or -1 */
    double inverse; /* 1 / eps where it enters, at the carrier */
    awc_host host;
    bool oblique;   /* it meets layers at an angle, and `along` is the axis across those */
    int64_t layers; /* the grid line whose layers the incident wave crosses, or -1 */
    int64_t
        ends[2]; /* the last grid line that it lights on each side that is open to a PML, or -1 */
} awc_wave_box;

/* The wave in one dielectric. The line runs along its direction or against it, whichever way the
 * leading axis rises. */
typedef struct awc_wave_line {
    int sense;
    double slope[2], offset; /* a grid point lies at offset + slope . index on the line */
    double spacing;
    double corner; /* where on the line the wave is the waveform itself */
    int64_t length, entry;
    awc_equalizer equalizer;
    int64_t state;  /* the values of u, p, and each pole's current and charge */
    double *values; /* those, and a copy */
} awc_wave_line;

/* A side of the box that is open to a PML. */
typedef struct awc_open_side awc_open_side;

/* wave_box.c */
awc_status awc_wave_box_place(const awc_source *source, awc_wave_box *box);
/* The first and last stored point along an axis that the faces across the other one drive. */
void awc_wave_box_extent(const awc_model *model, const awc_wave_box *box, int axis,
                         int64_t extent[2]);

/* The index where the wave enters; 0 if it cannot travel there. */
static inline double awc_wave_box_index(const awc_model *model, const awc_wave_box *box,
                                        double omega) {
    return box->host.count > 0 ? awc_host_index(model, &box->host, omega) : 1 / sqrt(box->inverse);
}

/* oblique.c */
awc_status awc_oblique_start(awc_source *source, const awc_wave_box *box);

/* wave_line.c */
awc_status awc_wave_line_create(const awc_source *source, const awc_wave_box *box,
                                awc_wave_line *line);
/* How long the wave takes to cross the line. */
double awc_wave_line_delay(const awc_source *source, const awc_wave_box *box,
                           const awc_wave_line *line);
void awc_wave_line_advance(const awc_source *source, const awc_wave_box *box, awc_wave_line *line,
                           awc_group group, double length, double time);

static inline double *awc_wave_line_field(const awc_wave_line *line, awc_group group) {
    return line->values + (group == AWC_GROUP_U ? 0 : line->length);
}

/* open_side.c */
/* `*made` is to be destroyed also after a failure. */
awc_status awc_open_side_create(const awc_model *model, const awc_wave_box *box, int side,
                                awc_open_side **made);
void awc_open_side_destroy(awc_open_side *side);
/* The points at which it drives p across the wave. `index` may be NULL. Returns their number. */
int64_t awc_open_side_list(const awc_open_side *side, int64_t (*index)[2]);
/* Sets the drives of those points for a sweep of p, from the strip along the side. */
void awc_open_side_drive(awc_open_side *side, const awc_strip *strip, double length,
                         double *values);
void awc_open_side_hold(awc_open_side *side, bool back);
void awc_open_side_archive(awc_open_side *side, awc_archive *archive);

#endif
