"""Materials. Wherever one is asked for, a number stands for a lossless permittivity."""

import math
import os
from dataclasses import dataclass, field, replace
from typing import Any, Iterator, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import (Complexes, Handle, Pair, choose, ffi, lib, members, numbers, packed,
                          polarization_of, real, reals, vector)


@dataclass(frozen=True)
class Term:
    """A "lorentz", "drude" or "debye" term of ε. Frequency and damping are in 1/λ."""

    kind: str
    strength: float
    frequency: float
    damping: float = 0.0


class FitError(NamedTuple):
    """The RMS and the largest error of a fit in n + ik, and the scatter of its data."""

    rms: float
    largest: float
    scatter: float


@dataclass(frozen=True)
class Material:
    """ε(f) = permittivity + i conductivity / (2πf) + its terms.

    The class methods fit a passive material over a `band` (low, high) of frequencies, to a
    `tolerance` in n + ik that by default follows the data. `unit` is your length unit in metres.
    They set `error`, and issue an AccuracyWarning where the fit or its loss is not the data's.
    """

    permittivity: float = 1.0
    conductivity: float = 0.0
    terms: Sequence[Term] = ()
    error: FitError | None = field(default=None, compare=False)
    polarization: str | None = field(default=None, compare=False)  # That a slab's index is for.

    def __post_init__(self) -> None:
        if isinstance(self.terms, Iterator):  # which would be empty when it is next read
            object.__setattr__(self, "terms", tuple(self.terms))

    def index(self, frequencies: ArrayLike) -> Complexes:
        """n + ik at frequencies above 0."""
        f = reals(frequencies, "frequencies")
        if not np.all(f > 0):
            raise errors.ArgumentError("frequencies must be above 0")
        probe = Handle("geometry", lib.awc_geometry_create, ffi.NULL)
        native, parts, values = Native(self), ffi.new("double[2]"), np.empty(f.shape, complex)
        probe._call("set_background", native.value)
        for place, frequency in np.ndenumerate(f):
            probe._call("get_permittivity", 0, 0, frequency, parts, parts + 1)
            values[place] = np.sqrt(complex(parts[0], parts[1] + 0.0))
        return values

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
        """Fits the indices n + ik, or a complex `n`. One number stands for all frequencies."""
        f = vector(frequencies, "frequencies")
        if k is None and np.iscomplexobj(n):
            n, k = np.real(np.asarray(n)), np.imag(np.asarray(n))
        parts = [reals(np.full(f.shape, part) if np.ndim(part) == 0 else part, name, f.shape)
                 for name, part in (("n", n), ("k", 0 if k is None else k))]
        return _fitted(lib.awc_material_fit_create, ffi.NULL, packed(f), *map(packed, parts),
                       len(f), tolerance)

    @classmethod
    def slab(cls, layers: Sequence["Material | float"], thicknesses: ArrayLike, band: Pair, *,
             polarization: str = "TE", mode: int = 0, tolerance: float = 0) -> "Material":
        """Fits the effective index of a stack, whose first and last layers have no thickness.

        It holds in that `polarization` alone: a Device adopts it, and a run in the other warns.
        """
        native = [Native(layer) for layer in layers]
        between = reals(np.atleast_1d(thicknesses), "thicknesses", [max(len(layers) - 2, 0)])
        made = _fitted(lib.awc_material_fit_create_slab, ffi.NULL,
                       [layer.value for layer in native], packed(between), len(layers),
                       polarization_of(polarization), mode, *numbers(band, 2, "band"), tolerance)
        return replace(made, polarization=polarization.upper())


CONDUCTOR = Material(conductivity=math.inf)


def as_material(material: Any) -> Material:
    """The material itself, or that of a permittivity."""
    if isinstance(material, str) and material[:1].isalpha():
        raise errors.ArgumentError(f"a material is {material!r}; to fit one of that name over a "
                                   f"band, use Material.named({material!r}, (low, high))")
    permittivity = material.permittivity if isinstance(material, Material) else material
    if np.iscomplexobj(permittivity) and np.any(np.imag(permittivity)):
        raise errors.ArgumentError(
            f"a permittivity is {permittivity!r}, but a complex one holds at one frequency only; "
            "use Material.fit(frequency, eps ** 0.5), with Im eps > 0 for loss")
    return material if isinstance(material, Material) else Material(real(material, "a material"))


class Native:
    """A material as C takes it: `value` is valid while this lives."""

    def __init__(self, material: Material | float) -> None:
        material = as_material(material)
        given: Any = material.terms
        terms = [given] if isinstance(given, Term) else list(given)
        if not all(hasattr(term, "kind") for term in terms):
            raise errors.ArgumentError(f"terms is {terms!r}; each must be an awc.Term")
        self._terms = ffi.new("awc_susceptibility[]", [
            (choose("awc_dispersion", "AWC_", t.kind),
             *numbers((t.strength, t.frequency, t.damping), 3, "a term")) for t in terms])
        self.value = ffi.new("awc_material *", (
            real(material.permittivity, "permittivity"),
            real(material.conductivity, "conductivity"), len(terms), self._terms))[0]


def _fitted(create: Any, *arguments: Any) -> Material:
    fit = Handle("material_fit", create, *arguments)
    found = lib.awc_material_fit_get_material(fit._pointer)
    kinds = {value: name for name, value in members("awc_dispersion", "AWC_").items()}
    terms = (found.terms[n] for n in range(found.term_count))
    error = ffi.new("double[3]")
    fit._call("get_errors", error, error + 1, error + 2)
    fit._issue_warnings()
    return Material(found.permittivity, found.conductivity,
                    tuple(Term(kinds[t.kind], t.strength, t.frequency, t.damping) for t in terms),
                    error=FitError(*error))
