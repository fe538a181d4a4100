/* Materials as libraries give them, for lengths in micrometres, and exact answers for them. */
#ifndef AWC_TESTS_DEVICES_LIBRARY_H
#define AWC_TESTS_DEVICES_LIBRARY_H

#include "support.h"

/* The metals are the Drude-Lorentz fits of Rakic et al., Appl. Opt. 37, 5271 (1998). */
typedef enum library_material {
    GOLD,
    SILVER,
    CHROMIUM,
    SILICON, /* in the infrared */
    SILICA,
    VISIBLE_SILICON, /* with a negative term */
    LIBRARY_MATERIALS
} library_material;

awc_material from_library(library_material name);

/* From the formulas of the header, not from the library. */
double complex permittivity_of(awc_material material, double frequency);

/* The Mie series for a cylinder's widths of scattering and absorption, with eps and k relative to
 * its host. */
void find_widths(bool te, double complex eps, double k, double radius, double widths[2]);

/* The same in TE, with a lossless shell out to the radius `outer`. */
void find_coated_widths(double complex eps, double shell, double k, double radius, double outer,
                        double widths[2]);

#endif
