"""What a tolerance picks, error bars from reruns, and resonances on the default grid."""

import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jv, jvp

import awc

pytestmark = pytest.mark.filterwarnings("error::awc.AccuracyWarning")
INF = np.inf
GLASS = awc.Geometry().add_box((-INF, -INF, INF, 0), 2.25)


def flat_glass(new, **settings):
    sim = new((0, -1, 1.4, 1.2), GLASS, periodic="x", **settings)
    wave = sim.add_plane_wave((0, -0.5, 1.4, 9), awc.Gaussian(1, 0.5), angle=np.pi / 3)
    above = sim.add_flux_line((1.4, 1, 0, 1), 1)
    return sim, lambda: above.power()[0] / abs(wave.spectrum(1)[0]) ** 2 / 1.4 / 1.5 / 0.75**0.5


def test_a_tolerance_lowers_the_resolution():
    inside, outside = 1.5 * 0.75**0.5, (1 - 0.75**2) ** 0.5
    usual = flat_glass(awc.Simulation)[0].statistics["spacing_z"]
    assert usual == pytest.approx(2.2 / 512)
    for tolerance in (1e-2, 1e-3):
        sim, read = flat_glass(awc.Simulation, tolerance=tolerance)
        sim.run_until_converged(max_time=300)
        assert abs(read() - 4 * inside * outside / (inside + outside) ** 2) < tolerance
        assert sim.statistics["spacing_z"] > 6 * usual


def test_settings_that_are_given_stand():
    sim, _ = flat_glass(awc.Simulation, tolerance=1e-2, resolution=40, pml={"z": 2})
    assert sim.statistics["spacing_z"] == 1 / 40 and sim.extent[1] == pytest.approx(-3)
    sizes = [flat_glass(awc.Simulation, tolerance=tolerance, resolution=60, **more)[0]
             .statistics["bytes"] for tolerance, more in
             ((1e-2, {}), (1e-2, {"precision": "double"}), (1e-5, {}))]
    assert sizes[0] < 0.8 * sizes[1] and sizes[1] == sizes[2]


@pytest.mark.parametrize("tolerance", [-1, 1, 1e-12, np.nan])
def test_a_bad_tolerance_is_named(tolerance):
    with pytest.raises(awc.ArgumentError, match="tolerance is"):
        awc.Simulation((0, 0, 1, 1), tolerance=tolerance)


def test_a_checkpoint_keeps_what_the_tolerance_picked(tmp_path):
    whole, read_whole = flat_glass(awc.Simulation, tolerance=1e-2)
    whole.run(12)
    whole.save(tmp_path / "half.awc")
    with pytest.raises(awc.ArgumentError, match="checkpoint's tolerance is 0.01"):
        flat_glass(awc.Simulation, tolerance=1e-3)[0].load(tmp_path / "half.awc")
    second, read_second = flat_glass(awc.Simulation, tolerance=1e-2)
    second.load(tmp_path / "half.awc")
    for sim in (whole, second):
        sim.run_until_converged(max_time=300)
    assert read_second() == read_whole()


def bragg_cavity(pairs):
    """Its layers as (index, thickness), its geometry, and its length."""
    mirror = [(3, 1 / 12), (1, 0.25)] * (pairs - 1) + [(3, 1 / 12)]
    layers, geometry, x = [*mirror, (1, 0.5), *mirror], awc.Geometry(), 0
    for index, thickness in layers:
        geometry.add_box((x, -INF, x + thickness, INF), index**2)
        x += thickness
    return layers, geometry, x


def transmittance(layers, f):
    u = v = np.ones_like(f, complex)
    for index, thickness in layers:
        phase = 2 * np.pi * f * index * thickness
        u, v = (u * np.cos(phase) - 1j * v * np.sin(phase) / index,
                v * np.cos(phase) - 1j * index * u * np.sin(phase))
    return abs(2 / (u + v)) ** 2


def light_cavity(pairs, f, width=1 / 6, **settings):
    _, geometry, length = bragg_cavity(pairs)
    sim = awc.Simulation((-1, 0, length + 0.5, width), geometry, periodic="z", **settings)
    wave = sim.add_plane_wave((-0.5, 0, 99, width), awc.Gaussian(1, 0.5))
    behind = sim.add_flux_line((length + 0.3, 0, length + 0.3, width), f)
    return sim, lambda: behind.power() / width / abs(wave.spectrum(f)) ** 2


def test_a_sharp_cavity_converges_early_on_the_default_grid():
    # The grid moves the line by several of its widths, so its height and its area are compared.
    f = 1 + np.linspace(-2e-4, 2e-4, 801)
    sim, read = light_cavity(5, f, resolution=48, pml={"x": 1})
    assert sim.run_until_converged(max_time=300) <= 1e-3
    assert read().max() == pytest.approx(1, abs=3e-3)
    assert read().sum() == pytest.approx(transmittance(bragg_cavity(5)[0], f).sum(), rel=1e-2)


def test_the_grid_keeps_a_leak_that_lies_below_its_threshold():
    """A ring in open space."""
    geometry = awc.Geometry().add_ring((0, 0), 1, 2, 3.4**2)
    powers = []
    for grid in ("tiles", "full"):
        sim = awc.Simulation((-5, -5, 5, 5), geometry, resolution=7, grid=grid, threshold=2e-2)
        sim.add_point_source("Ey", (1.5, 0.1), awc.Gaussian(0.175, 0.05))
        box = sim.add_flux_box((-4.5, -4.5, 4.5, 4.5), np.linspace(0.1755, 0.1761, 31))
        sim.run_until_converged(1e-2, max_time=1500)
        powers.append(box.power().max())
    assert powers[0] == pytest.approx(powers[1], rel=2e-2)


def test_the_flank_of_a_sharp_resonance_warns():
    sim, read = light_cavity(3, [0.9993, 1], tolerance=1e-2)
    sim.run_until_converged()
    with pytest.warns(awc.AccuracyWarning, match="frequency 0.9993 .* resolution above") as caught:
        read()
    assert [each.message.code for each in caught] == ["tolerance_missed"]


def scattering_width(new, frequencies=(0.5, 0.7), **settings):
    sim = new((-1.2, -1.2, 1.2, 1.2), awc.Geometry().add_circle((0.02, 0), 0.4, 4),
              polarization="TE", **settings)
    wave = sim.add_plane_wave((-0.8, -0.8, 0.8, 0.8), awc.Gaussian(0.6, 0.6))
    box = sim.add_flux_box((-1.15, -1.15, 1.15, 1.15), frequencies)
    sim.run_until_decayed()
    return box.power() / abs(wave.spectrum(frequencies)) ** 2


def mie_width(frequencies):
    m, x = np.arange(-9, 10)[:, None], 0.8 * np.pi * np.array(frequencies)
    inside, slope = 2 * jv(m, 2 * x), jvp(m, 2 * x)
    a = (inside * jvp(m, x) - slope * jv(m, x)) / (inside * h1vp(m, x) - slope * hankel1(m, x))
    return 1.6 / x * (abs(a) ** 2).sum(axis=0)


@pytest.mark.parametrize("settings", [{}, {"resolution": 9, "pml": 0.9, "threshold": 1e-3}])
def test_the_error_bar_holds_the_exact_answer(settings):
    found = awc.converge(lambda new: scattering_width(new, **settings), 3e-3, relative=True)
    assert np.all(abs(found.value - mie_width((0.5, 0.7))) <= found.error)
    assert np.all(found.error <= 3e-3 * found.value) and not found.warnings
    assert np.array_equal(found.history[-1], found.value)


def test_each_round_is_finer_and_has_a_thicker_pml():
    seen = []

    def experiment(new):
        for size in (1, 2):
            sim = new((0, 0, size, size), resolution=10 / size, conductor="x_low")
            seen.append((sim.statistics["spacing_z"] / size, -sim.extent[1], sim.extent[0]))
        return len(seen)

    with pytest.warns(awc.AccuracyWarning, match="after 3 rounds"):
        found = awc.converge(experiment, max_rounds=3)
    spacings, thicknesses, walls = np.reshape(seen, (3, 2, 3)).T
    assert spacings == pytest.approx(np.tile(0.1 / 1.4 ** np.arange(3), (2, 1)))
    assert np.all(np.diff(thicknesses) > 0) and not walls.any()
    assert list(found.warnings) == ["tolerance_missed"] and found.error >= 4


@pytest.mark.parametrize("experiment, words", [
    (lambda new: 1, "by calling its argument"),
    (lambda new: new((0, 0, 1, 1), resolution=8) and None, "must return a number"),
    (lambda new: new((0, 0, 1, 1), resolution=8).field("Ey"), "same on any grid")])
def test_a_bad_experiment_is_named(experiment, words):
    with pytest.raises(awc.ArgumentError, match=words):
        awc.converge(experiment)
