"""Materials. Wherever one is asked for, a number stands for a lossless permittivity."""

import math
import os
from dataclasses import dataclass
from typing import Any, Sequence

from numpy.typing import ArrayLike

from awc._binding import (Handle, Pair, choose, ffi, lib, members, numbers, packed,
                          polarization_of, reals, vector)


@dataclass(frozen=True)
class Term:
    """A "lorentz", "drude" or "debye" term of ε. Frequency and damping are in 1/λ."""

    kind: str
    strength: float
    frequency: float
    damping: float = 0.0


@dataclass(frozen=True)
class Material:
    """ε(f) = permittivity + i conductivity / (2πf) + its terms.

    The class methods fit a passive material over a `band` (low, high) of frequencies, to a
    `tolerance` in n + ik that by default follows the data. `unit` is your length unit in metres.
    """

    permittivity: float = 1.0
    conductivity: float = 0.0
    terms: Sequence[Term] = ()

    @classmethod
    def named(cls, name: str, band: Pair, *, unit: float = 1e-6,
              tolerance: float = 0) -> "Material":
        """Fits "Si", "SiO2", "Si3N4", "Au", "Ag" or "Al"."""
        return _fitted(lib.awc_material_fit_create_builtin, ffi.NULL, name.encode(), unit,
                       *numbers(band, 2, "band"), tolerance)

    @classmethod
    def read(cls, path: str | os.PathLike[str], band: Pair, *, unit: float = 1e-6,
             tolerance: float = 0) -> "Material":
        """Fits a YAML file of refractiveindex.info, or a table of wavelength, n and k."""
        return _fitted(lib.awc_io_read_material, os.fsencode(path), unit,
                       *numbers(band, 2, "band"), tolerance)

    @classmethod
    def fit(cls, frequencies: ArrayLike, n: ArrayLike, k: ArrayLike | None = None, *,
            tolerance: float = 0) -> "Material":
        """Fits the indices n + ik."""
        f = vector(frequencies, "frequencies")
        return _fitted(lib.awc_material_fit_create, ffi.NULL, packed(f),
                       packed(reals(n, "n", f.shape)),
                       ffi.NULL if k is None else packed(reals(k, "k", f.shape)), len(f), tolerance)

    @classmethod
    def slab(cls, layers: Sequence["Material | float"], thicknesses: ArrayLike, band: Pair, *,
             polarization: str = "TE", mode: int = 0, tolerance: float = 0) -> "Material":
        """Fits the effective index of a stack, whose first and last layers have no thickness."""
        native = [Native(layer) for layer in layers]
        between = reals(thicknesses, "thicknesses", [max(len(layers) - 2, 0)])
        return _fitted(lib.awc_material_fit_create_slab, ffi.NULL,
                       [layer.value for layer in native], packed(between), len(layers),
                       polarization_of(polarization), mode, *numbers(band, 2, "band"), tolerance)


CONDUCTOR = Material(conductivity=math.inf)


class Native:
    """A material as C takes it: `value` is valid while this lives."""

    def __init__(self, material: Material | float) -> None:
        if not isinstance(material, Material):
            material = Material(float(material))
        self._terms = ffi.new("awc_susceptibility[]", [
            (choose("awc_dispersion", "AWC_", t.kind), t.strength, t.frequency, t.damping)
            for t in material.terms])
        self.value = ffi.new("awc_material *", (material.permittivity, material.conductivity,
                                                len(self._terms), self._terms))[0]


def _fitted(create: Any, *arguments: Any) -> Material:
    fit = Handle("material_fit", create, *arguments)
    found = lib.awc_material_fit_get_material(fit._pointer)
    kinds = {value: name for name, value in members("awc_dispersion", "AWC_").items()}
    terms = (found.terms[n] for n in range(found.term_count))
    return Material(found.permittivity, found.conductivity,
                    tuple(Term(kinds[t.kind], t.strength, t.frequency, t.damping) for t in terms))
