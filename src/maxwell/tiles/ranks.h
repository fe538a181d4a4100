/* What the tile engine adds when its forest is spread over ranks. Otherwise these do nothing. */
#ifndef AWC_MAXWELL_TILES_RANKS_H
#define AWC_MAXWELL_TILES_RANKS_H

#include "awc/warning.h"
#include "forest/ranks/exchange.h"
#include "maxwell/tiles/tiles.h"

#define AWC_FIELD_SLOTS ((awc_slots){0, AWC_FIELDS})

/* Spreads the forest, which has no tiles yet, if the model's context has ranks. */
awc_status awc_tiles_spread(awc_tiles *grid);

/* Deals out the first grid again, now that its tiles' costs are known, and fills the ghosts. */
awc_status awc_tiles_rebalance(awc_tiles *grid);

/* Gives all ranks a warning that some have raised. */
void awc_tiles_share_warning(const awc_tiles *grid, awc_warning code);

#endif
