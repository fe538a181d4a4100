/** @file
 * All of libawc. Files and pictures are in libawc-io, with a header of its own.
 */
#ifndef AWC_AWC_H
#define AWC_AWC_H

#include "awc/adjoint.h"
#include "awc/core.h"
#include "awc/derivative.h"
#include "awc/design.h"
#include "awc/geometry.h"
#include "awc/mask.h"
#include "awc/material.h"
#include "awc/maxwell.h"
#include "awc/mesh.h"
#include "awc/mode.h"
#include "awc/monitor.h"
#include "awc/periodic.h"
#include "awc/port.h"
#include "awc/radiation.h"
#include "awc/readout.h"
#include "awc/resonance.h"
#include "awc/source.h"
#include "awc/sparams.h"
#include "awc/sparse.h"
#include "awc/warning.h"
#include "awc/wavelet.h"

#endif
