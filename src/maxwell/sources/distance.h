/* How near a monitor lies to the points that a source drives. */
#ifndef AWC_MAXWELL_SOURCES_DISTANCE_H
#define AWC_MAXWELL_SOURCES_DISTANCE_H

#include "maxwell/sources/sources.h"

/* A plane wave is driven on those of its box's four faces that lie inside the domain. Returns
 * whether this is one. */
bool awc_source_face(const awc_source *source, int n, awc_span *face);

double awc_source_point_distance(const awc_source *source, const double point[2]);

/* The least distance from a point source to a line. A line may cross any other source, which spoils
 * a few of its points only, so then it is the distance that most of the line keeps. */
double awc_source_distance(const awc_source *source, const awc_span *line);

/* The cells over which the field settles beside a source. */
double awc_source_reach(const awc_source *source);

#endif
