/* Looking a simulation over for reasons to warn. Nothing here fails or changes a run. */
#ifndef AWC_MAXWELL_REVIEW_H
#define AWC_MAXWELL_REVIEW_H

#include "maxwell/monitors/monitors.h"

/* review_setup.c: once the sources and monitors have started */
void awc_review_setup(const awc_maxwell *maxwell);

/* review_pml.c: a part of that */
void awc_review_pml(const awc_maxwell *maxwell);

/* The scene with the perfect conductors. */
const awc_scene *awc_whole_scene(const awc_model *model);

/* review_precision.c */
/* The share of the peak field that rounding stays below. */
#define AWC_SINGLE_FLOOR 1e-5
/* The field that rounding may reach; 0 in double precision. */
double awc_rounding_floor(const awc_maxwell *maxwell);
/* After a run: whether its threshold is too low. */
void awc_review_precision(const awc_maxwell *maxwell);
/* Whether the field that a monitor saw is clear of rounding. */
bool awc_review_rounding(const awc_maxwell *maxwell, const char *monitor, const double at[2],
                         double field);
/* The fraction of the energy to wait for, in place of one that rounding may never let it reach. */
double awc_reachable_fraction(const awc_maxwell *maxwell, double fraction);

/* review_tolerance.c: as frequency number f of a flushed spectrum is read */
void awc_review_tolerance(const awc_spectrum *spectrum, int64_t f);

/* review_results.c */
/* As `count` frequencies of a flushed spectrum are read, from number `first` on. */
void awc_review_spectrum(const awc_spectrum *spectrum, int64_t first, int64_t count);
/* As a probe's samples are read. */
void awc_review_probe(const awc_probe *probe);
/* The least field that the grid follows faithfully. */
double awc_least_field(const awc_maxwell *maxwell);
/* For completed spectra: whether they meet their tolerance. */
bool awc_review_completion(const awc_maxwell *maxwell);

#endif
