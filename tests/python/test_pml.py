"""The default PML on evanescent tails, grazing orders and dispersive media."""

import numpy as np
import pytest

import awc

pytestmark = pytest.mark.filterwarnings("error::awc.AccuracyWarning")
INF = np.inf
BAND = (1 / 1.6, 1 / 1.5)


def fresnel_te(permittivity, angle):
    cosine, inside = np.cos(angle), np.sqrt(permittivity - np.sin(angle) ** 2) / permittivity
    return abs((cosine - inside) / (cosine + inside)) ** 2


def glass_rods(**settings):
    sim = awc.Simulation((0, -0.8, 0.5, 0.6), awc.Geometry().add_circle((0.25, 0), 0.15, 2.25),
                         periodic="x", **{"resolution": 32} | settings)
    return sim, sim.add_plane_wave((0, -0.5, 0.5, 9), awc.Gaussian(1, 0.5), angle=np.pi / 6)


def energies(sim, *times):
    return [sim.run(time) or sim.statistics["energy"] for time in times]


def test_a_mode_bound_to_glass_rods_does_not_grow():
    sim, wave = glass_rods()
    above = sim.add_flux_line((0.5, 0.4, 0, 0.4), 1)
    sim.run_until_converged(max_time=500)
    # By the Fourier modal method, on a staircase of the rod.
    assert above.power() / abs(wave.spectrum(1)) ** 2 / 0.25 == pytest.approx(0.369, abs=1e-3)
    early, late = energies(sim, 300, 1500)
    assert late < 1.001 * early


def test_metal_rods_do_not_grow():
    metal = awc.Material(1, terms=[awc.Term("drude", 1, 3)])
    sim = awc.Simulation((0, -1.2, 0.5, 1), awc.Geometry().add_circle((0.25, 0), 0.15, metal),
                         polarization="TE", resolution=40, periodic="x")
    sim.add_plane_wave((0, -0.7, 0.5, 9), awc.Gaussian(1, 0.5), angle=np.pi / 3)
    with pytest.warns(awc.AccuracyWarning, match="skin depth"):
        sim.run(1)
    # The metal's currents hold a part of the energy for a part of each period.
    early, late = (np.mean(energies(sim, *np.linspace(t, t + 10, 50))) for t in (100, 500))
    assert late < early


def test_a_run_that_grows_stops_and_names_the_cause():
    """Without sources the PML has no band to suit, and amplifies the mode of these rods."""
    sim = awc.Simulation((0, -0.4, 0.5, 0.4), awc.Geometry().add_circle((0.25, 0), 0.15, 2.25),
                         resolution=24, periodic="x", bloch=(0.5, 0), pml={"z": 0.25}, grid="full")
    sim.set_initial_field("Ey", lambda x, z: np.exp(-((x - 0.25) ** 2 + z * z) / 0.01))
    first = sim.statistics["energy"]
    with pytest.raises(awc.NumericError, match="energy has grown.*the PML amplifies"):
        sim.run(6000)
    assert sim.statistics["energy"] < 100 * first


def test_energy_that_a_resonant_medium_gives_back_is_no_growth():
    """A cavity and a weak line at its frequency trade all their energy, once in 200 periods."""
    medium = awc.Material(1, terms=[awc.Term("lorentz", 2.5e-5, 0.5**0.5)])
    sim = awc.Simulation((0, 0, 1, 1), awc.Geometry(medium), resolution=32, conductor="all",
                         grid="full", time_step=0.002)
    sim.set_initial_field("Ey", lambda x, z: np.sin(np.pi * x) * np.sin(np.pi * z))
    first, emptied, returned = energies(sim, 0, 141.4, 282.8)
    assert emptied < 1e-3 * first and returned == pytest.approx(first, rel=1e-2)


def kretschmann(air, **settings):
    """The reflectance of a gold film on a prism, by the grid and by Airy's formula."""
    gold, f, angle = awc.Material.named("Au", (1.3, 1.9)), 1 / 0.633, np.radians(44)
    film = awc.Geometry().add_box((-INF, -INF, INF, 0), 2.25).add_box((-INF, 0, INF, 0.05), gold)
    sim = awc.Simulation((0, -0.4, 0.04, air), film, polarization="TE", periodic="x", **settings)
    wave = sim.add_plane_wave((0, -0.15, 0.04, 9), awc.Gaussian(f, 0.5), angle=np.pi / 2 - angle)
    below = sim.add_flux_line((0, -0.3, 0.04, -0.3), f)
    sim.run_until_converged(1e-4, max_time=200)
    media = np.array([2.25, complex(film.permittivity(0, 0.02, f)), 1])
    normal = np.sqrt(media - 2.25 * np.sin(angle) ** 2)
    y = normal / media
    first, second = (y[:2] - y[1:]) / (y[:2] + y[1:])
    second *= np.exp(4j * np.pi * f * normal[1] * 0.05)
    return (abs(below.order(0).forward / wave.spectrum(f))[0] ** 2 / 0.04 / y[0].real,
            abs((first + second) / (1 + first * second)) ** 2)


def test_a_plasmon_s_tail_comes_back_unchanged():
    near, far = (kretschmann(air, resolution=200)[0] for air in (0.1, 0.9))
    assert near == pytest.approx(far, abs=3e-4)


def test_a_gold_film_on_a_prism_reflects_as_airy_says():
    found, exact = kretschmann(0.3, tolerance=1e-2)
    assert found == pytest.approx(exact, abs=3e-2)


def guided_resonance(**settings):
    f = np.linspace(0.916, 0.919, 121)
    slab = awc.Geometry().add_box((-INF, -0.1, INF, 0.1), 2.25).add_box((0, 0, 0.5, 0.2), 2.25)
    sim = awc.Simulation((0, -1.4, 1, 1), slab, polarization="TE", resolution=40, periodic="x",
                         **settings)
    wave = sim.add_plane_wave((0, -1, 1, 9), awc.Gaussian(0.88, 0.4), angle=np.pi / 2)
    below = sim.add_flux_line((0, -1.3, 1, -1.3), f)
    sim.run_until_converged(max_time=1500)
    return below.power() / abs(wave.spectrum(f)) ** 2


def test_a_guided_resonance_reflects_everything():
    assert guided_resonance().max() == pytest.approx(1, abs=3e-3)


def test_a_thin_pml_under_a_tail_warns_whatever_is_read():
    sim, _ = glass_rods(pml={"z": 0.25})
    sim.add_flux_line((0.5, 0.4, 0, 0.4), 1.13)
    with pytest.warns(awc.AccuracyWarning, match="order -1 is so near grazing"):
        sim.step()


def reflection(core, cladding, gap, end=2):
    guide = awc.Geometry(cladding).add_box((-INF, -0.25, INF, 0.25), core)
    if gap:
        guide.add_box((0, -1, gap, 1), cladding)
    sim = awc.Simulation((-2, -1.5, end, 1.5), guide, polarization="TE", resolution=32,
                         precision="single")
    sim.add_mode_source((-1.5, -1.5, -1.5, 1.5), awc.Gaussian(0.645, 0.15))
    port = sim.add_flux_line((-1, -1.5, -1, 1.5), [0.625, 0.645, 0.665])
    sim.run_until_decayed()
    return abs(port.mode().backward / port.mode().forward) ** 2


def test_a_dispersive_guide_has_no_echo():
    silica = awc.Material.named("SiO2", BAND)
    core = awc.Material.slab([silica, awc.Material.named("Si", BAND), silica], [0.22], BAND)
    assert reflection(core, silica, 0).max() < 1e-7
    constants = (awc.Geometry(each).permittivity(0, 0, 0.665).real for each in (core, silica))
    assert reflection(core, silica, 0.1, end=0.5)[2] == pytest.approx(
        reflection(*constants, 0.1, end=0.5)[2], abs=5e-4)


def test_a_dispersive_guide_stays_quiet_long_after_the_pulse():
    """Its terms are negative outside the band, where its edges carry backward waves."""
    core = awc.Material(3, terms=[awc.Term("drude", 1, 0.75), awc.Term("lorentz", 5, 1.7)])
    cladding = awc.Material(2.1, terms=[awc.Term("drude", 1, 0.1)])
    sim = awc.Simulation((-0.5, -0.8, 0.5, 0.8),
                         awc.Geometry(cladding).add_box((-INF, -0.11, INF, 0.13), core),
                         polarization="TE", resolution=25, grid="full")
    sim.add_point_source("Ez", (0, 0.3), awc.Gaussian(0.645, 0.5))
    peak, early, late = energies(sim, 10, 150, 600)
    assert late <= early < 1e-6 * peak


@pytest.mark.parametrize("term, degrees", [(awc.Term("lorentz", 1, 2), 0),
                                           (awc.Term("drude", 1, 0.7), 30)])
def test_a_dispersive_substrate_reflects_as_fresnel_says(term, degrees):
    ground = awc.Geometry().add_box((-INF, 0, INF, INF), awc.Material(1, terms=[term]))
    angle = np.radians(degrees)
    sim = awc.Simulation((0, -1.2, 0.2, 0.5), ground, polarization="TE", resolution=60,
                         periodic="x")
    wave = sim.add_plane_wave((0, -0.6, 0.2, 9), awc.Gaussian(1, 0.4), angle=np.pi / 2 - angle)
    below = sim.add_flux_line((0, -0.9, 0.2, -0.9), 1)
    sim.run_until_converged(max_time=300)
    assert below.power() / abs(wave.spectrum(1)) ** 2 / 0.2 / np.cos(angle) == pytest.approx(
        fresnel_te(complex(ground.permittivity(0, 1, 1)), angle), abs=2e-4)
