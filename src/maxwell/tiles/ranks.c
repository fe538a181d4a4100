#include "maxwell/tiles/ranks.h"
#include "core/status.h"
#include "forest/nesting.h"
#include "maxwell/tiles/rebuild.h"
#include "maxwell/tiles/tile.h"
#include "maxwell/warnings.h"

awc_status awc_tiles_spread(awc_tiles *grid) {
    if (!grid->context->ranks || grid->model->unshared)
        return AWC_OK;
    AWC_TRY(awc_forest_open_partition(&grid->forest, offsetof(awc_tile, metal) - sizeof(awc_node)));
    grid->forest.partition->written[AWC_LEADING] = (awc_slots){AWC_PX, 2};
    grid->forest.partition->written[AWC_TRAILING] = (awc_slots){AWC_U, 1};
    return AWC_OK;
}

awc_status awc_tiles_rebalance(awc_tiles *grid) {
    awc_forest *forest = &grid->forest;
    if (!forest->partition)
        return AWC_OK;
    awc_forest_want_nothing(forest);
    AWC_TRY(awc_forest_agree(forest, awc_forest_want_present(forest)));
    AWC_TRY(awc_tiles_rebuild(grid));
    awc_forest_share(forest, AWC_FIELD_SLOTS, AWC_ANY_LEVEL);
    return AWC_OK;
}

void awc_tiles_share_warning(const awc_tiles *grid, awc_warning code) {
    awc_ranks *ranks = awc_forest_ranks(&grid->forest);
    const int first = awc_ranks_first(ranks, awc_has_warned(grid->model, code));
    if (first >= 0)
        awc_ranks_broadcast(ranks, first, grid->model->warnings->message[code], AWC_WARNING_SIZE);
}
