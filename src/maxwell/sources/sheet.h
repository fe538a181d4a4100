/* A plane wave that enters a Bloch cell, as two sheets of current on one face of its box. */
#ifndef AWC_MAXWELL_SOURCES_SHEET_H
#define AWC_MAXWELL_SOURCES_SHEET_H

#include "maxwell/sources/sources.h"

#include <complex.h>

/* Sets the model's Bloch boundaries, from the settings and from oblique plane waves. */
awc_status awc_choose_bloch(awc_maxwell *maxwell);

/* Whether a source is a plane wave that needs a sheet. The model's boundaries must be chosen. */
bool awc_is_sheet(const awc_source *source);

awc_status awc_sheet_start(awc_source *source);
/* The factor on the sheet's weights for a sweep. */
double complex awc_sheet_drive(awc_source *source, awc_group group, double length, double time);
void awc_sheet_hold(awc_source *source, bool back);
void awc_sheet_archive(awc_source *source, awc_archive *archive);

#endif
