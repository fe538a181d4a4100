/* The frequencies that dispersive materials are prepared for. */
#ifndef AWC_MAXWELL_BAND_H
#define AWC_MAXWELL_BAND_H

#include "maxwell/simulation.h"

/* The angular frequencies at which accuracy counts. */
void awc_find_watched_band(const awc_maxwell *maxwell, double angular[2]);

/* Sets the model's band, once the grid is laid out. */
void awc_choose_band(awc_maxwell *maxwell);

/* Format 1 has none, and its poles' states mean what they do in a scene without one. */
void awc_archive_band(awc_scene_band *band, awc_archive *archive);

/* Warns if a material has gain where the caller looks, or has had the time to show it elsewhere. */
void awc_review_gain(const awc_maxwell *maxwell);

#endif
