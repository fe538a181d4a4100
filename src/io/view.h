/* What a view holds, and the samples that it stands for. */
#ifndef AWC_IO_VIEW_H
#define AWC_IO_VIEW_H

#include "awc/readout.h"
#include "io/file.h"

/* Indices into a box. */
enum { X0, Z0, X1, Z1 };

struct awc_view {
    bool has_box;
    double box[4];
    int64_t nx, nz; /* 0 until chosen */
    double low, high;
    unsigned layers;
    char unit[32], title[256];
};

/* Values that span a box, edges included. */
typedef struct awc_samples {
    const double *values;
    int64_t nx, nz, stride_x, stride_z;
} awc_samples;

/* Copies a view, or the defaults for NULL. Given a simulation, it starts it and fills the box. */
awc_status awc_view_resolve(const awc_view *view, awc_maxwell *maxwell, awc_view *resolved);

/* Reads a component on the view's points. Point (i, k) goes to `values[k * nx + i]`. */
awc_status awc_view_sample(const awc_view *view, awc_maxwell *maxwell, awc_component component,
                           double *values);

/* A statistic of a simulation that has started, or NaN. */
double awc_io_statistic(awc_maxwell *maxwell, awc_statistic statistic);

/* Whether a simulation that has started is made of tiles, rather than points. */
bool awc_io_has_tiles(awc_maxwell *maxwell);

/* "Ex" and so on, for a valid component. */
const char *awc_io_component_name(awc_component component);

#endif
