/* Taking a schedule's turns on all threads. */
#ifndef AWC_FOREST_WAVEFRONT_H
#define AWC_FOREST_WAVEFRONT_H

#include "forest/schedule.h"

/* Takes one turn. `soon` is a tile that this thread is about to meet, or NULL. */
typedef void (*awc_turn_fn)(const void *job, const awc_turn *turn, const awc_node *soon);

/* One phase on every active tile. */
void awc_wavefront_sweep(awc_forest *forest, awc_schedule *schedule, awc_stage_phase phase,
                         awc_turn_fn take, const void *job);

/* The same as sweeping the leading phase and then the trailing one. */
void awc_wavefront_stage(awc_forest *forest, awc_schedule *schedule, awc_turn_fn take,
                         const void *job);

#endif
