/* Whether coarser levels would save a simulation more than they cost. */
#ifndef AWC_MAXWELL_LEVELS_H
#define AWC_MAXWELL_LEVELS_H

#include "maxwell/simulation.h"

/* Whether the library may do without levels: the caller has named none. Without sources they cost
 * less, since a step has six stages to one regrid, and can grow when the finest level goes. */
static inline bool awc_levels_are_free(const awc_maxwell *maxwell) {
    const awc_settings *settings = &maxwell->settings;
    return maxwell->sources && settings->grid == AWC_GRID_TILES && settings->min_level < 0 &&
           settings->region_count == 0;
}

/* Whether a grid that is laid out is large enough, and fine enough for the sources' waves. */
bool awc_levels_suit_waves(const awc_maxwell *maxwell);

/* Whether its materials leave room for them. */
bool awc_levels_suit_scene(const awc_model *model, const awc_scene *scene);

/* Whether a small grid of one level, which takes spectra and has no threshold of the caller's, is
 * better complete. It is between closed sides, and with a tolerance also if it is shorter than the
 * pulse. Light fills it anyway, and what a frontier scatters would hide sharp resonances. */
bool awc_light_fills_grid(const awc_maxwell *maxwell);

#endif
