"""Films and gratings with only a tolerance set, against transfer matrices and Fourier modes."""

import numpy as np
import pytest

from films import random_films
from gratings import random_grating
from modal import film_powers, grating_powers
from verdict import TOLERANCES, judge, seeds

pytestmark = pytest.mark.filterwarnings("ignore::awc.AccuracyWarning")


def outcome(case, tolerance):
    sim, read = case.simulate(tolerance=tolerance)
    sim.run_until_converged(max_time=2000)
    return abs(read() - case.exact()).max(), sim.warnings


@pytest.mark.parametrize("te", [False, True])
def test_the_references_agree_with_each_other(te):
    layers = [(0.2, [(0, 0.4), (0.4, 1)], 6, 1), (0.3, [], 0, 2)]
    orders = grating_powers(te, 1, 0.7, 0.8, 2.25, layers, 1.5, 3)
    assert np.sum(orders, axis=1) == pytest.approx(
        film_powers(te, 1, 0.7, [2.25, 6, 2, 1.5], [0.2, 0.3]), abs=1e-9)
    brewster = film_powers(te, 1, np.sin(np.arctan(1.5)), [1, 2.25], [])[0]
    assert brewster == pytest.approx(0 if te else (1.25 / 3.25) ** 2, abs=1e-12)


@pytest.mark.parametrize("tolerance", TOLERANCES)
def test_films_keep_the_tolerance(tolerance):
    usual = 4 if tolerance < 1e-2 else 24  # A metal's skin takes a minute at 1e-3.
    judge("Films", tolerance, [outcome(random_films(seed), tolerance) for seed in seeds(usual)])


@pytest.mark.parametrize("tolerance", TOLERANCES)
def test_gratings_keep_the_tolerance(tolerance):
    judge("Gratings", tolerance, [outcome(random_grating(seed), tolerance) for seed in seeds(10)])


def test_gratings_gain_no_energy_in_a_thousand_periods():
    rises = {}
    for seed in seeds(6):
        sim, _ = random_grating(seed).simulate(tolerance=1e-2)
        energies = []
        # Bound modes beat, and leapfrog's energy at an instant beats with them.
        for time in np.r_[np.linspace(60, 63, 8), np.linspace(1060, 1063, 8)]:
            sim.run(time)
            energies.append(sim.statistics["energy"])
        rises[seed] = np.mean(energies[8:]) / np.mean(energies[:8])
    print(f"Gratings keep at most {max(rises.values()):.4f} of their energy")
    assert not {seed: rise for seed, rise in rises.items() if rise > 1.001}
