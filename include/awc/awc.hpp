/** @file
 * All of the header-only C++17 layer: owning handles, exceptions, and lambdas as callbacks.
 *
 * A member has the name, arguments, units and thread rules of the C function that it cites, less
 * the prefix and a `get_`. It returns the result, and throws awc::Error in place of a status.
 * Optional arguments, such as strides, come last.
 *
 * A callback that is needed after the call is copied or moved into the handle. One that can cancel
 * returns true to do so, or nothing; the call that it cancels returns false. An exception from a
 * callback never crosses the library: the call stops, and then throws it again. One from a waveform
 * leaves the fields not finite, so that the run cannot go on.
 */
#ifndef AWC_AWC_HPP
#define AWC_AWC_HPP

#include "awc/awc.h"
#include "awc/core.hpp"
#include "awc/design.hpp"
#include "awc/geometry.hpp"
#include "awc/material.hpp"
#include "awc/maxwell.hpp"
#include "awc/mesh.hpp"
#include "awc/monitor.hpp"
#include "awc/sparams.hpp"
#include "awc/toolbox.hpp"

#endif
