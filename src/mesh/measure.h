/* Reading a mesh: integrals, norms and interpolation. */
#ifndef AWC_MESH_MEASURE_H
#define AWC_MESH_MEASURE_H

#include "mesh/mesh.h"

/* Fails with AWC_ERROR_NUMERIC unless all fields but the scratch are finite. */
awc_status awc_mesh_require_finite(awc_mesh *mesh);

#endif
