/* The modes on a line across one lead, or across several that run side by side.
 *
 * Close guides trade power for ever, but their supermodes do not, so those are launched and
 * measured. A channel is then the mix of supermodes that is most like its guide's own mode, among
 * all mixes that are orthonormal (Löwdin's). */
#ifndef AWC_SPARAMS_SUPERMODES_H
#define AWC_SPARAMS_SUPERMODES_H

#include "sparams/device.h"

/* There is one for each lead, but that of a lead which shares another's is out of use. */
typedef struct awc_port_line {
    awc_lead lead;  /* all its leads as one, with n modes, at the outermost port */
    double ends[2]; /* measured as `core` is */
    double own[2];  /* the ends for its first lead alone, measured from that */
    int64_t shared; /* the line in use for its first lead */
    double tails;   /* the most of a mode's power that lies past the ends */
    double overlap; /* how far a channel may be from its guide's own mode, as an amplitude */
    /* As many of the line's modes as it has channels, each as [frequency][n]. */
    int *numbers;
    double *beta;
    double *weights; /* [frequency][channel][n] */
    double *delays;  /* [frequency][channel]: the phase from the line's port back to its own */
} awc_port_line;

/* Fills in all from `tails` on for line `index`, from its cross-section at `distance`. */
awc_status awc_port_line_solve(const awc_device *device, awc_port_line *lines, int64_t index,
                               double distance, const double *frequencies, int64_t count);
void awc_port_line_free(const awc_context *context, awc_port_line *line);

/* Whether it guides as many modes as it has channels, in all of the band. */
awc_status awc_port_line_guides(const awc_device *device, const awc_port_line *line,
                                double distance, bool *guides);

#endif
