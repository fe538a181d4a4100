/* Random meshes, and exact fields that suit their sides. */
#ifndef AWC_TESTS_MESH_MESHES_H
#define AWC_TESTS_MESH_MESHES_H

#include "awc/mesh.h"
#include "support/testing.h"

/* One field and two scratch fields on a box from 0 to `length`. The field is a narrow bump on a
 * smooth background, with the images that the sides ask for. */
typedef struct layout {
    int dimension, order, halo;
    int64_t cells[3];
    double length[3], centre[3], width, threshold;
    awc_mesh_side side[3][2];
    int sign[3][2];
} layout;

layout random_layout(uint64_t seed, int dimension);

/* The field, anywhere. `user` is the layout. */
double exact_field(int field, const double *position, void *user);
void exact_initial(const double *position, double *values, void *user);

/* The caller destroys the mesh, also after a failure. The layout must outlive it. */
awc_status describe_mesh(const awc_context *context, layout *plan, awc_mesh **mesh);
awc_mesh *start_mesh(int threads, layout *plan);

double mesh_statistic(const awc_mesh *mesh, awc_mesh_statistic which);

/* The position of a tile's point. */
void place_point(const awc_mesh_tile *tile, const int index[3], double position[3]);

#endif
