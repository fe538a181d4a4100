"""Numbers and materials as users write them: each works, or is refused with its remedy."""

import copy
import math
import pickle
import signal
import warnings

import numpy as np
import pytest

import awc

PULSE = awc.Gaussian(1, 0.5)


@pytest.mark.parametrize("eps", [12 + 0.1j, np.complex128(-20 + 1j), np.array(2 + 3j)])
def test_a_complex_permittivity_names_a_remedy_that_works(eps):
    for use in (awc.Geometry, lambda m: awc.Geometry().add_circle((0, 0), 1, m),
                lambda m: awc.Geometry(awc.Material(m)),
                lambda m: awc.Material.slab([1, m, 1], [0.2], (1, 1))):
        with pytest.raises(awc.ArgumentError, match=r"Material.fit\(frequency, eps \*\* 0.5\)"):
            use(eps)
    geometry = awc.Geometry(awc.Material.fit(0.6, eps ** 0.5))
    assert geometry.permittivity(0, 0, 0.6) == pytest.approx(eps, rel=1e-9)


def test_no_imaginary_part_is_dropped():
    lossy, box = np.complex128(2 + 1j), (-1, -1, 1, 1)
    assert awc.Geometry(np.complex128(2)).permittivity(0, 0) == 2

    def start(waveform=PULSE, field=None):
        simulation = awc.Simulation(box, resolution=10)
        simulation.add_point_source("Ey", (0, 0), waveform)
        if field:
            simulation.set_initial_field("Ey", field)
        simulation.step()

    for use in (lambda: awc.Geometry().add_circle((0, 0), lossy, 2),
                lambda: awc.Geometry().add_circle((lossy, 0), 1, 2),
                lambda: awc.Geometry().add_array(box, [[lossy]]),
                lambda: awc.Geometry().add_profile(box, lambda x, z: lossy).permittivity(0, 0),
                lambda: awc.Geometry(awc.Material(1, lossy)),
                lambda: awc.Geometry(awc.Material(terms=[awc.Term("drude", lossy, 1)])),
                lambda: awc.Design(box, [[0.5]], permittivities=(1, lossy)),
                lambda: awc.Simulation(box, periodic="x", bloch=(lossy, 0)),
                lambda: start(awc.Gaussian(1, 0.5, amplitude=lossy)),
                lambda: start(awc.Custom(lambda t: lossy, 1)),
                lambda: start(field=lambda x, z: lossy)):
        with pytest.raises(awc.ArgumentError, match="must be real"):
            use()


def test_any_kind_of_number_will_do():
    geometry = awc.Geometry(np.array(2.0)).add_circle((0, 0), np.array(0.5), np.float32(4))
    geometry = pickle.loads(pickle.dumps(geometry))
    np.testing.assert_array_equal(geometry.permittivity([0.49, 0.51], 0), [4, 2])
    for limit in 4e9, 1e10 / 3, math.inf, np.array(4e9):
        simulation = awc.Simulation((-1, -1, 1, 1), geometry, memory_limit=limit, max_level=5.0,
                                    threads=np.int8(1))
        simulation.step(2.0)
        assert simulation.statistics["steps"] == 2
    with pytest.raises(awc.LimitError):
        awc.Simulation((-1, -1, 1, 1), grid="full", memory_limit=1e4).step()


@pytest.mark.parametrize("use, words", [
    (lambda: awc.Simulation((-1, -1, 1, 1), max_level=5.5), "max_level is 5.5; .* whole"),
    (lambda: awc.Simulation((-1, -1, 1, 1), max_level=1e12), "max_level is out of range"),
    (lambda: awc.Simulation((-1, -1, 1, 1), resolution=(10, 20)), "resolution .* one number"),
    (lambda: awc.Simulation(((-1, -1), 1, 1)), "4 numbers"),
    (lambda: awc.Simulation((-1, -1, 1, 1), 2.25), "awc.Geometry"),
    (lambda: awc.Simulation((-1, -1, 1, 1), periodic=True), "a side is True"),
    (lambda: awc.Simulation((-1, -1, 1, 1)).field("Ey", shape=4), "shape is 4"),
    (lambda: awc.Geometry().add_design(np.ones((2, 2))), "awc.Design"),
    (lambda: awc.Geometry().add_profile((0, 0, 1, 1), 2), "function of x and z"),
    (lambda: awc.Geometry().add_circle((0, 0), None, 2), "is None"),
    (lambda: awc.Geometry("Si"), "Material.named"),
    (lambda: awc.Geometry(None), "one number"),
    (lambda: awc.Geometry(awc.Material(terms=[("drude", 1, 1)])), "awc.Term"),
    (lambda: awc.Geometry().add_guide([(0, 0), (1,)], 1, 2), "path is not an array"),
    (lambda: awc.Geometry().add_array((0, 0, 1, 1), np.ma.masked_less([[1, 2]], 2)), "masked"),
])
def test_other_values_are_refused_by_name(use, words):
    with pytest.raises(awc.ArgumentError, match=words):
        use()


def test_a_generator_of_terms_is_not_used_up():
    material = awc.Material(2, terms=(awc.Term("drude", 1, f) for f in [1]))
    assert copy.copy(awc.Geometry(material)).permittivity(0, 0, 2) == pytest.approx(1.75)


def test_a_fit_shows_its_error_and_warns():
    f = np.linspace(0.6, 0.7, 11)
    n = np.sqrt(1 + 10 / (1 - (f / 3) ** 2)).round(3)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        material = awc.Material.fit(f, n, 1e-6)
    misses = abs(material.index(f) - n - 1e-6j)
    assert material.error.rms == pytest.approx(np.sqrt(np.mean(misses**2)))
    assert material.error.largest == pytest.approx(misses.max())
    assert material == awc.Material(material.permittivity, 0, material.terms)
    for k, code in (np.where(f < 0.65, 0, 1e-3), "fit_loss"), (math.nan, "loss_unknown"):
        with pytest.warns(awc.AccuracyWarning) as caught:
            awc.Material.fit(f, n, k)
        assert [(w.message.code, w.filename) for w in caught] == [(code, __file__)]


def test_an_infinite_side_of_a_plane_wave_is_open():
    fields = []
    for side in 1, math.inf:
        simulation = awc.Simulation((-1, -1, 1, 1), resolution=12)
        simulation.add_plane_wave((-0.5, -side, side, side), PULSE)
        simulation.run(10.7)
        fields.append(simulation.field("Ey"))
    assert np.array_equal(*fields) and abs(fields[0]).max() > 0.5


def test_ctrl_c_stops_the_bands_within_a_wave_vector():
    calls = []

    def permittivity(x, z):
        calls.append(x)
        if len(calls) == stop_at:
            signal.raise_signal(signal.SIGINT)
        return 2

    geometry, stop_at = awc.Geometry().add_profile((-0.2, -0.2, 0.2, 0.2), permittivity), 0
    awc.solve_bands(geometry, (0.1, 0.2), count=2, tolerance=1e-2)
    whole, stop_at = len(calls), 1
    calls.clear()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        awc.solve_bands(geometry, (0.1, 0.2), count=2, tolerance=1e-2)
    signal.signal(signal.SIGINT, previous)
    assert len(calls) < whole / 4
