/* Dispersive materials in a PML.
 *
 * Where the permittivity is negative, an edge carries backward waves, which a PML amplifies. Every
 * Drude or Lorentz term is negative somewhere, so its damping there must outweigh the PML's gain.
 * In a transparent material that damping would reflect, so its terms first fade into a constant. */
#ifndef AWC_GEOMETRY_FADE_H
#define AWC_GEOMETRY_FADE_H

#include "geometry/scene.h"

typedef enum awc_dispersive_edge {
    AWC_NO_DISPERSIVE_EDGE,
    AWC_OPAQUE_EDGE,
    AWC_TRANSPARENT_EDGE /* whatever else there is */
} awc_dispersive_edge;

/* `geometry` may be NULL. */
bool awc_geometry_has_terms(const struct awc_geometry *geometry);

/* Whether one material fills a box of finest-grid indices, given as [low, high][axis]. */
bool awc_scene_is_filled(const awc_scene *scene, const double box[2][2]);

/* What such a box may hold at an angular frequency. */
awc_dispersive_edge awc_scene_dispersive_edge(const awc_scene *scene, const double box[2][2],
                                              double omega);

/* Multiplies the Drude and Lorentz terms at point (i, k) of a patch in TE by kept[0][i] kept[1][k],
 * and adds what they lose at `omega` to the instantaneous permittivity. It leaves the points alone
 * where that would shorten the time step, as in metals. */
void awc_patch_fade(const awc_scene_bounds *bounds, double omega, const int count[2],
                    double kept[2][AWC_PATCH_SIDE], awc_patch *patch);

#endif
