/* What the fields call for. */
#ifndef AWC_MESH_JUDGE_H
#define AWC_MESH_JUDGE_H

#include "mesh/mesh.h"

/* Sets the wanted set to what the pins and the fields call for. Parents must be up to date. */
awc_status awc_mesh_choose(awc_mesh *mesh);

#endif
