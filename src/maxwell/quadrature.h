/* Integration along lines. */
#ifndef AWC_MAXWELL_QUADRATURE_H
#define AWC_MAXWELL_QUADRATURE_H

#include "maxwell/span.h"

/* Gauss points along a line, with room for a mode's two profiles there. */
typedef struct awc_quadrature {
    int64_t count;
    double *distance, *weight, *u, *v; /* one allocation, freed through `distance` */
} awc_quadrature;

/* Panels are half a cell long at most, and end at the interfaces of `geometry`, if one is given. */
awc_status awc_quadrature_create(const awc_model *model, const awc_geometry *geometry,
                                 const awc_span *line, awc_quadrature *quadrature);

#endif
