/* Looking a simulation over for reasons to warn. Nothing here fails or changes a run. */
#ifndef AWC_MAXWELL_REVIEW_H
#define AWC_MAXWELL_REVIEW_H

#include "maxwell/monitors/monitors.h"

/* review_setup.c: once the sources and monitors have started */
void awc_review_setup(const awc_maxwell *maxwell);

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
