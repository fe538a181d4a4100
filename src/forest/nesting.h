/* The wanted set: the tiles that the next grid will have, closed under nesting as they are added.
 */
#ifndef AWC_FOREST_NESTING_H
#define AWC_FOREST_NESTING_H

#include "forest/forest.h"

void awc_forest_want_nothing(awc_forest *forest);

/* Adds a tile inside the grid, with all that nesting needs. */
awc_status awc_forest_want(awc_forest *forest, awc_place place);

/* The same for a tile and those round it. */
awc_status awc_forest_want_near(awc_forest *forest, awc_place place);

/* Wants the tiles that meet a box of points on a level, or with `keep` those of them that exist.
 * Where the client does not allow that level, a coarser one stands in. */
awc_status awc_forest_want_box(awc_forest *forest, int shift, const int64_t *first,
                               const int64_t *last, bool keep);

/* Wants every tile of a level. */
awc_status awc_forest_want_level(awc_forest *forest, int shift);

/* Wants the tiles that there are. */
awc_status awc_forest_want_present(awc_forest *forest);

/* Whether the wanted set is not the grid. One rank of several cannot tell, and says yes. */
bool awc_forest_wants_change(const awc_forest *forest);

#endif
