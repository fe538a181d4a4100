/* Rebuilding a forest that is spread over ranks. */
#ifndef AWC_FOREST_RANKS_MIGRATE_H
#define AWC_FOREST_RANKS_MIGRATE_H

#include "forest/ranks/partition.h"

/* Takes the place of awc_forest_rebuild(), after awc_forest_deal(). A failure on any rank leaves
 * the old grid on all. The ghosts have no values until they are shared. Collective. */
awc_status awc_forest_migrate(awc_forest *forest);

#endif
