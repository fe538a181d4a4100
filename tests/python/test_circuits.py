"""Named ports, the signs of Touchstone files, and slabs in their own polarization."""

import pickle

import numpy as np
import pytest

import awc

pytestmark = pytest.mark.filterwarnings("error::awc.AccuracyWarning")

FREQUENCIES = [1 / 1.54, 1 / 1.55]


def network(path, geometry, ports, tolerance=2e-2, **options):
    result = awc.Device(geometry, FREQUENCIES, ports=ports, **options).solve(tolerance)
    file = path / f"part.s{len(result.channels)}p"
    result.write_touchstone(file)
    return pytest.importorskip("skrf").Network(str(file))


@pytest.mark.parametrize("polarization, turn", [("TE", 1), ("TM", 1j)])
def test_the_files_of_two_halves_join_into_the_whole(tmp_path, polarization, turn):
    """A guide of three modes steps aside and back. A hole in each half reflects."""
    def part(first, last):
        spine = np.array([-0.4, 0, 0.8 + 0.18j, 1.9 + 0.18j, 3 + 0.18j, 3.7, 4.1])[first:last + 1]
        outline = turn * np.concatenate([spine - 0.45j, spine[::-1] + 0.45j])
        shapes = awc.Geometry(1.444**2).add_polygons(np.c_[outline.real, outline.imag], 2.85**2)
        for hole in (0.4 + 0.15j, 3.4 + 0.1j):
            if spine[0].real < hole.real < spine[-1].real:
                shapes.add_circle(((turn * hole).real, (turn * hole).imag), 0.06, 1.444**2)
        ends = zip(turn * spine[[0, -1]], (-turn, turn))
        ports = [(at.real, at.imag, np.angle(out), 0.9) for at, out in ends]
        return network(tmp_path, shapes, ports, polarization=polarization, modes=3)

    whole = part(0, 6)
    joined = pytest.importorskip("skrf").connect(part(0, 3), 3, part(3, 6), 0, 3)
    assert abs(whole.s[0, 4, 0]) > 0.2 and abs(whole.s[0, 0, 0]) > 0.03
    # A little light passes between the halves as radiation, which no file holds.
    assert joined.s[:, :, 0] == pytest.approx(whole.s[:, :, 0], abs=2e-2)
    assert whole.s == pytest.approx(whole.s.transpose(0, 2, 1))
    assert whole.port_names == ["o1@0", "o1@1", "o1@2", "o2@0", "o2@1", "o2@2"]


def test_a_file_has_the_reflection_of_e_and_the_ports_names(tmp_path):
    """Between plates the TE mode is a plane wave, so a step from n = 1 to 2 reflects -1/3."""
    plates = awc.Geometry().add_box((0, -np.inf, np.inf, np.inf), 4)
    plates.add_box((-np.inf, 0.15, np.inf, np.inf), awc.CONDUCTOR)
    plates.add_box((-np.inf, -np.inf, np.inf, -0.15), awc.CONDUCTOR)
    ports = {"air": awc.Port(-0.4, 0, np.pi, 0.3), "glass": awc.Port(0.3, 0, 0, 0.3)}
    step = network(tmp_path, plates, ports, 5e-3, polarization="TE")
    phase = -2j * np.pi * np.sort(FREQUENCIES)
    assert step.s[:, 0, 0] == pytest.approx(-np.exp(0.8 * phase) / 3, abs=1e-2)
    assert step.s[:, 1, 0] == pytest.approx(np.exp(phase) * 8**0.5 / 3, abs=1e-2)
    assert step.port_names == ["air", "glass"]


def test_ports_are_found_if_a_layout_has_none_and_a_missing_one_warns():
    guide = awc.Geometry(2.25).add_box((0, -0.2, 2, 0.2), 6)
    device = awc.Device(guide, 0.65, ports={})
    assert np.array(device.ports) == pytest.approx(np.array([(0, 0, np.pi, 0.4), (2, 0, 0, 0.4)]))
    with pytest.warns(awc.AccuracyWarning, match=r"no port on the end of a guide at \(2, 0\)"):
        awc.Device(guide, 0.65, ports=device.ports[:1]).solve(0.1)
    with pytest.raises(awc.ArgumentError, match="give the ports"):
        awc.Device(awc.Geometry().add_circle((0, 0), 1, 6), 0.65)


def test_a_slab_keeps_its_polarization():
    slab = awc.Material.slab([1.444**2, 3.476**2, 1.444**2], [0.22], (0.65, 0.65))
    guide = pickle.loads(pickle.dumps(awc.Geometry(1.444**2).add_box((0, -0.25, 1.2, 0.25), slab)))
    n_eff = guide.solve_mode((1, -2, 1, 2), 0.65, polarization="TE").n_eff
    delay = np.exp(2j * np.pi * 0.65 * n_eff * 1.2)
    assert awc.Device(guide, 0.65).solve().s[0, 1, 0] == pytest.approx(delay, abs=3e-2)
    for mistake in (lambda: awc.Device(guide, 0.65, polarization="tm"),
                    lambda: awc.Simulation((0, -1, 1, 1), guide),
                    lambda: guide.solve_mode((1, -2, 1, 2), 0.65)):
        with pytest.warns(awc.AccuracyWarning, match="slab's TE mode, but the polarization is TM"):
            mistake()
