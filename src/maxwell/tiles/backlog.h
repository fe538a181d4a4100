/* Stages that wait until someone looks, so that a large full grid can take many in one pass. */
#ifndef AWC_MAXWELL_TILES_BACKLOG_H
#define AWC_MAXWELL_TILES_BACKLOG_H

#include "maxwell/tiles/tiles.h"

/* Gives the grid a backlog if that pays, once it has its tiles. The engine frees it. */
awc_status awc_tiles_open_backlog(awc_tiles *grid);

/* These are calls of awc_engine. */
void awc_tiles_postpone(void *engine, double length_p, double length_u);
void awc_tiles_catch_up(void *engine);

#endif
