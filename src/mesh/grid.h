/* The mesh's side of the forest. */
#ifndef AWC_MESH_GRID_H
#define AWC_MESH_GRID_H

#include "mesh/mesh.h"

/* Opens an empty forest for the description. Close it also after a failure; the mesh has then not
 * started. */
awc_status awc_mesh_open(awc_mesh *mesh);
void awc_mesh_close(awc_mesh *mesh);

/* awc_forest_rebuild(), and sorts the active tiles. */
awc_status awc_mesh_rebuild(awc_mesh *mesh);

/* Gives the tiles of a list their work blocks, which only dissipation needs. */
awc_status awc_mesh_add_work(awc_mesh *mesh, awc_node_list list);

#endif
