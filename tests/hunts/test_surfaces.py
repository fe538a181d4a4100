"""Wires and emitters with only a tolerance set, against Mie and Sommerfeld."""

import pytest
from scipy import special

from mie_sommerfeld import purcell_above_layers, wire_widths
from surfaces import run_case
from verdict import TOLERANCES, judge, seeds


def test_the_references_hold_in_their_limits():
    j0, j2 = special.jv([0, 2], 1.4)
    for component, image in dict(Ey=-j0, Ex=j2 - j0, Ez=j0 + j2, Hy=j0).items():
        assert purcell_above_layers(component, 1, [0.3], [1, -1e12], 0.4) == pytest.approx(
            1 + image, abs=1e-4)
    for te in (False, True):
        assert wire_widths(te, 1, [0.3, 0.5], [-8 + 2j] * 2) == pytest.approx(
            wire_widths(te, 1, [0.5], [-8 + 2j]))
        assert wire_widths(te, 1, [0.3, 0.5], [4, 9])[1] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("tolerance", TOLERANCES)
def test_wires_and_emitters_keep_the_tolerance(tolerance):
    cases = (run_case(seed, tolerance, {"tolerance": tolerance}) for seed in seeds(6))
    judge("Wires and emitters", tolerance,
          [(max(abs(errors)), sim.warnings) for sim, errors, _ in cases])
