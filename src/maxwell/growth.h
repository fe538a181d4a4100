/* Stopping a passive run that gains energy. */
#ifndef AWC_MAXWELL_GROWTH_H
#define AWC_MAXWELL_GROWTH_H

#include "maxwell/simulation.h"

/* Follows each look at the field. Fails with AWC_ERROR_NUMERIC, naming the likely cause. */
awc_status awc_check_growth(awc_maxwell *maxwell);

void awc_archive_growth(awc_growth *growth, awc_archive *archive);

#endif
