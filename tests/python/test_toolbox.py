"""Transforms, masks and meshes against exact answers."""

import pickle

import numpy as np
import pytest

import awc


@pytest.mark.parametrize("dtype, error", [(np.float64, 1e-12), (np.float32, 1e-4)])
def test_transforms_work_in_place_on_a_slice(dtype, error):
    whole = np.random.default_rng(1).random((66, 17)).astype(dtype)
    before, view = whole.copy(), whole[::-2].T
    plan = awc.Wavelet(view.shape, 2, order=2, lifting=1)
    expected = plan.forward(view)
    assert np.array_equal(whole, before)
    assert plan.forward(view, inplace=True) is view
    assert np.array_equal(view, expected) and np.array_equal(whole[::2], before[::2])
    assert plan.inverse(view) == pytest.approx(before[::-2].T, abs=error)


def test_bands_are_views_that_cover_the_array_once():
    plan, counts = awc.Wavelet((21, 18), 2), np.zeros((21, 18))
    for level, orientation in [(0, 0)] + [(j, o) for j in (1, 2) for o in (1, 2, 3)]:
        plan.band(counts, level, orientation)[...] += 1
    assert (counts == 1).all()


def test_a_cubic_is_held_exactly():
    x, plan = np.linspace(0, 1, 65), pickle.loads(pickle.dumps(awc.Wavelet(65, 3, order=2)))
    assert np.count_nonzero(plan.threshold(plan.forward(1 + x**3), 1e-12)) == 9
    assert plan.derivative(x**3, spacing=1 / 64) == pytest.approx(3 * x**2, abs=1e-11)
    assert plan.derivative(x**3, spacing=1 / 64, degree=2) == pytest.approx(6 * x, abs=1e-9)
    assert plan.evaluate(x**3, [10.5]) == pytest.approx((10.5 / 64) ** 3)


def test_arrays_that_do_not_fit_are_refused():
    plan = awc.Wavelet(9, 1)
    with pytest.raises(ValueError, match=r"shape \(8,\)"):
        plan.forward(np.zeros(8))
    with pytest.raises(ValueError, match="complex"):
        plan.forward(np.zeros(9, complex))
    with pytest.raises(ValueError, match="writeable"):
        plan.forward(np.arange(9), inplace=True)


def test_a_mask_follows_a_front():
    mask = awc.Mask(awc.Wavelet(4097, 8))
    values = mask.refine(lambda i: np.tanh((i - 2000) / 40), 1e-8)
    values = mask.regrid(values, 1e-8)
    x = mask.points()[:, 0]
    assert len(mask) < 600 and 2000 in mask
    assert mask.derivative(values) == pytest.approx(np.cosh((x - 2000) / 40) ** -2 / 40, abs=1e-6)
    assert mask.inverse(mask.forward(values)) == pytest.approx(values)
    assert np.array_equal(mask.gather(mask.scatter(values)), values)
    copy = pickle.loads(pickle.dumps(mask))
    assert np.array_equal(copy.to_dense(), mask.to_dense())
    copy -= mask
    assert len(copy) == 0


def test_a_mesh_integrates_and_differentiates():
    mesh = awc.Mesh((-6, -6), (6, 6), (64, 64), scratch=1)
    with pytest.raises(ZeroDivisionError):
        mesh.start(lambda x, z: 1 / 0)
    mesh.start(lambda x, z: np.exp(-x * x - z * z))
    assert mesh.integrate() == pytest.approx(np.pi, abs=1e-4)
    mesh.differentiate(0, out=1, axis=0)
    mesh.combine({1: 2.0}, out=1)
    assert mesh.interpolate([(1, 0)], 1) == pytest.approx(-4 / np.e, abs=2e-3)
