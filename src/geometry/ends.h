/* The flat ends of guides, wherever they lie. Points of the plane are complex numbers here. */
#ifndef AWC_GEOMETRY_ENDS_H
#define AWC_GEOMETRY_ENDS_H

#include "awc/port.h"
#include "geometry/shape.h"

typedef struct awc_guide_end {
    double complex centre, out; /* `out` is the unit vector away from the guide */
    double width;
    bool on_box;            /* round all cores, with a guide behind it */
    bool doubtful;          /* it may be meant as no port, or could not be one as it is */
    bool short_bar;         /* its guide soon ends again */
    double way;             /* how far it is free ahead, or INFINITY */
    const awc_medium *slab; /* that a rib lies on, or NULL */
    const awc_medium *rim;  /* at the end's own edge */
} awc_guide_end;

typedef struct awc_guide_ends {
    awc_guide_end *items;
    int64_t count, capacity;
} awc_guide_ends;

/* Any finite shape that is not of the background's material. */
bool awc_is_core(const awc_geometry *geometry, const awc_shape *shape);

/* Every face that has a guide behind it. The caller frees the items, also after a failure. */
awc_status awc_list_guide_ends(const awc_context *context, const awc_geometry *geometry,
                               awc_guide_ends *ends);

#endif
