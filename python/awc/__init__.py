"""Adaptive wavelet collocation: a toolbox, and a 2D Maxwell solver with gradients.

Lengths are in any one unit, time is ct in that unit, and a frequency is 1/λ. The plane is x-z, a
box or a line is (x0, z0, x1, z1), and arrays over the plane are indexed [x, z].
"""

from awc import _binding, plot
from awc.bands import Bands, k_path, solve_bands
from awc.convergence import Converged, converge
from awc.design import Design
from awc.errors import (AccuracyWarning, ArgumentError, Cancelled, Error, FileError, FormatError,
                        LimitError, NumericError, OutOfMemoryError, StateError, UnsupportedError)
from awc.geometry import Geometry, Mode
from awc.layout import Layout, Port
from awc.mask import Mask
from awc.material import CONDUCTOR, Material, Term
from awc.mesh import Mesh
from awc.monitors import Amplitudes, Flux, Fourier, Gradient, Ldos, Probe, Resonance, fit_resonances
from awc.simulation import Simulation
from awc.sources import Continuous, Custom, Gaussian, Source
from awc.sparams import Device, SParameters
from awc.wavelet import Wavelet, courant_limit

__version__ = _binding.text(_binding.lib.awc_version())
__all__ = [
    "AccuracyWarning", "Amplitudes", "ArgumentError", "Bands", "CONDUCTOR", "Cancelled",
    "Continuous", "Converged", "Custom", "Design", "Device", "Error", "FileError", "Flux",
    "FormatError", "Fourier", "Gaussian", "Geometry", "Gradient", "Layout", "Ldos", "LimitError",
    "Mask", "Material", "Mesh", "Mode", "NumericError", "OutOfMemoryError", "Port", "Probe",
    "Resonance", "SParameters", "Simulation", "Source", "StateError", "Term", "UnsupportedError",
    "Wavelet", "converge", "courant_limit", "fit_resonances", "k_path", "plot", "solve_bands",
]
