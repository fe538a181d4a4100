/* The engine in a checkpoint. */
#ifndef AWC_MAXWELL_TILES_STORE_H
#define AWC_MAXWELL_TILES_STORE_H

#include "core/archive.h"

/* Writes the state, or builds the grid from it. */
awc_status awc_tiles_archive(void *engine, awc_archive *archive);

#endif
