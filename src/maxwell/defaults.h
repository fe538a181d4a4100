/* The resolution, PML and threshold that the physics calls for. */
#ifndef AWC_MAXWELL_DEFAULTS_H
#define AWC_MAXWELL_DEFAULTS_H

#include "maxwell/pml.h"
#include "maxwell/simulation.h"

/* Whether they are of the kind that the sharpening is fitted for: between dielectrics without
 * dispersion, whose permittivities differ by a factor of 20 at most. */
bool awc_has_plain_interfaces(const awc_scene *scene, double omega);

/* The points per unit that waves up to `frequency` need among a scene's materials. */
double awc_needed_resolution(const awc_scene *scene, bool te, int order, double frequency);

/* The same for all frequencies that matter in a simulation with sources. */
double awc_band_resolution(const awc_maxwell *maxwell, const awc_scene *scene);

/* The one below which a warning is due. */
double awc_least_resolution(const awc_maxwell *maxwell, const awc_scene *scene);

/* The threshold, as a share of the peak, for a caller who has set none. */
double awc_default_threshold(const awc_maxwell *maxwell);

/* These suit what the caller left unset to the sources. Only a tolerance lets them lower it. */
void awc_suit_pml(const awc_maxwell *maxwell, awc_settings *settings, awc_pml_needs *needs);
/* For these two, `scene` holds the materials on the model's grid, which may be any. */
void awc_suit_pml_to_scene(const awc_maxwell *maxwell, const awc_scene *scene,
                           awc_settings *settings, awc_pml_needs *needs);
void awc_suit_resolution(const awc_maxwell *maxwell, const awc_scene *scene,
                         awc_settings *settings);

/* Level numbers and a time step mean something on one spacing only, so they keep the usual one. */
static inline bool awc_fixes_spacing(const awc_settings *settings) {
    return settings->has_spacing || settings->min_level >= 0 || settings->region_count > 0 ||
           settings->time_step > 0;
}

#endif
