"""The stepper, S-parameters, bands and gradients against exact answers and differences."""

import numpy as np
import pytest

import awc

pytestmark = pytest.mark.filterwarnings("error::awc.AccuracyWarning")


def test_a_step_in_index_reflects_as_fresnel_says():
    f = [0.95, 1.05]
    sim = awc.Simulation((-2, 0, 2, 0.5), awc.Geometry().add_box((0, -9, 9, 9), 4), resolution=40,
                         periodic="z", pml={"x": 1})
    sim.add_line_source("Ey", (-1.5, 0, -1.5, 0.5), awc.Gaussian(1, 0.5))
    before, after = (sim.add_flux_line((x, 0, x, 0.5), f) for x in (-1, 1))
    sim.run_until_decayed()
    incident, reflected = before.order()
    assert abs(reflected / incident) == pytest.approx(1 / 3, abs=3e-3)
    assert after.power() / abs(incident) ** 2 == pytest.approx(8 / 9, abs=3e-3)


def test_a_dipole_radiates_as_in_free_space():
    sim = awc.Simulation((-1, -1, 1, 1), resolution=20, pml=1)
    source = sim.add_point_source("Ey", (0.1, 0), awc.Gaussian(1, 0.5))
    ldos, box = source.add_ldos(1), sim.add_flux_box((-0.7, -0.7, 0.7, 0.7), 1)
    fourier = sim.add_fourier("Ey", (0.3, 0, 0.9, 0.2), 1, shape=(3, 2))
    assert sim.run_until_converged(1e-4) <= 1e-4
    assert ldos.enhancement() == pytest.approx(1, abs=1e-2)
    assert 2 * np.pi * abs(box.far_field([0, 2])) ** 2 == pytest.approx(box.power()[0], rel=1e-2)
    hankel = pytest.importorskip("scipy.special").hankel1
    radius = np.hypot(fourier.x[:, None] - 0.1, fourier.z)
    exact = -np.pi / 2 * hankel(0, 2 * np.pi * radius)
    assert fourier.field()[0] / source.spectrum(1) == pytest.approx(exact, rel=2e-2)


def test_a_straight_guide_has_its_mode_s_phase(tmp_path):
    guide = awc.Geometry(2.25).add_box((0, -0.2, 2, 0.2), 6)
    result = awc.Device(guide, [0.65]).solve(1e-2)
    n_eff = guide.solve_mode((1, -2, 1, 2), 0.65).n_eff
    assert result.s[0, 1, 0] == pytest.approx(np.exp(2j * np.pi * 0.65 * n_eff * 2), abs=3e-2)
    result.write_touchstone(tmp_path / "guide.s2p")
    row = np.loadtxt(tmp_path / "guide.s2p", comments=("!", "#"))
    assert row[3] - 1j * row[4] == pytest.approx(result.s[0, 1, 0])


def test_the_bands_of_a_uniform_medium_are_folded_light_lines():
    bands = awc.solve_bands(awc.Geometry(4), awc.k_path([(0.1, 0), (0.3, 0)], 1), count=2)
    assert bands.frequencies == pytest.approx(np.array([[0.05, 0.45], [0.15, 0.35]]), abs=1e-3)


def test_materials_are_fitted():
    silicon = awc.Geometry(awc.Material.named("Si", (0.62, 0.67)))
    assert np.sqrt(silicon.permittivity(0, 0, 1 / 1.55)) == pytest.approx(3.476, abs=5e-3)


@pytest.mark.parametrize("polarization, component", [("TM", "Ey"), ("TE", "Hy")])
def test_gradients_match_central_differences(polarization, component):
    def evaluate(design, with_gradient=False):
        sim = awc.Simulation((-1, -1, 1, 1), resolution=20, pml=0.6, grid="full",
                             polarization=polarization)
        gradient = sim.add_design(design, 1)
        sim.add_point_source(component, (-0.45, 0.1), awc.Gaussian(1, 0.5))
        spot = sim.add_fourier(component, (0.6, 0, 0.8, 0.3), 1, shape=(2, 3))
        box = sim.add_flux_box((-0.9, -0.9, 0.9, 0.9), 1)
        sim.run_until_decayed(1e-10)
        near, far, weights = spot.field(), box.far_field([0.3, 2]), np.arange(6).reshape(2, 3)
        if not with_gradient:
            return np.sum(weights * abs(near) ** 2) + np.sum(abs(far) ** 2)
        spot.add_field_derivative(2 * weights * near)
        box.add_far_field_derivative([0.3, 2], 2 * far)
        sim.run_adjoint(1e-10)
        return gradient.values()

    rng = np.random.default_rng(2)
    densities, direction = rng.uniform(0.2, 0.8, (5, 7)), rng.normal(size=(5, 7))
    direction /= np.linalg.norm(direction)
    design = awc.Design((-0.25, -0.35, 0.25, 0.35), densities, permittivities=(1, 2),
                        filter_radius=0.15, steepness=4)
    gradient = evaluate(design, True)
    up, down = (evaluate(design.replace(densities=densities + h * direction))
                for h in (1e-3, -1e-3))
    assert abs((up - down) / 2e-3 - np.sum(gradient * direction)) < 1e-3 * np.linalg.norm(gradient)
