/* The parts of pulse_study. Each writes its files into `folder`. */
#ifndef AWC_EXAMPLES_STUDY_H
#define AWC_EXAMPLES_STUDY_H

#include "support/gaussian.h"

/* Errors are the largest over SIDE² points of Ω: every second finest one, or 7.5 to a σ. */
enum { SIDE = 257, POINTS = SIDE * SIDE };

/* Runs the paper's adaptive grid beside the full one: frame_NNNN.png and history.csv. */
void run_history(const pulse_settings *paper, const char *folder);

/* Times each grid at rising accuracy: cost_GRID.csv. */
void run_costs(const pulse_settings *paper, const char *folder);

/* Turns those tables into plots, with gnuplot. */
void draw_plots(const char *folder);

/* Draws the field beside its grid. */
void draw_frame(awc_maxwell *maxwell, const char *path);

/* Shows how far a part has come: in place on a terminal, else in a few lines. */
void show_progress(const char *part, int done, int total);

#endif
