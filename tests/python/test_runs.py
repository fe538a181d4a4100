"""Lifetimes, errors, warnings, signals, threads and processes."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import weakref

import numpy as np
import pytest

import awc


def simulation(waveform=awc.Gaussian(1, 1), geometry=None, **options):
    sim = awc.Simulation((-1, -1, 1, 1), geometry, resolution=16, **options)
    sim.add_point_source("Ey", (0.1, 0), waveform)
    return sim


def final_field(geometry, threads=2):
    sim = simulation(geometry=geometry, threads=threads)
    sim.run(6)
    return sim.field("Ey")


def test_a_monitor_keeps_its_simulation_and_then_frees_it():
    sim = simulation()
    probe, alive = sim.add_probe("Ey", (0.7, 0)), weakref.ref(sim)
    sim.step(100)
    del sim
    gc.collect()
    assert len(probe.samples()[1]) >= 100
    del probe
    assert alive() is None


def test_failures_are_exceptions_that_change_nothing(tmp_path):
    sim = simulation()
    with pytest.raises(ValueError, match="bandwidth"):
        sim.add_point_source("Ey", (0, 0), awc.Gaussian(1, -1))
    with pytest.raises(ValueError, match="'Q'.*ey"):
        sim.add_probe("Q", (0, 0))
    with pytest.raises(OSError):
        sim.load(tmp_path / "missing")
    sim.run(6)
    with pytest.raises(awc.StateError):
        sim.add_probe("Ey", (0, 0))
    assert np.array_equal(sim.field("Ey"), final_field(None))


def test_a_callback_s_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        simulation(awc.Custom(lambda t: 1 / 0, 1)).run(5)


def test_warnings_point_at_the_caller():
    sim = simulation(awc.Gaussian(1, 0.3), pml=1)
    flux = sim.add_flux_line((0.8, -1, 0.8, 1), 1)
    sim.run(15)
    with pytest.warns(awc.AccuracyWarning) as caught:
        flux.power()
    assert ("not_decayed", __file__) in [(w.message.code, w.filename) for w in caught]


def test_ctrl_c_leaves_a_run_that_goes_on_bit_for_bit(tmp_path):
    signals = []

    def waveform(t):
        if t > 2 and signals:
            signal.raise_signal(signals.pop())
        return np.sin(2 * np.pi * t) * np.exp(-(t - 3) ** 2)

    whole, stopped, loaded = (simulation(awc.Custom(waveform, 1)) for _ in range(3))
    whole.run(12)
    signals.append(signal.SIGINT)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        stopped.run(12)
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    assert 2 < stopped.time < 12
    stopped.save(tmp_path / "state")
    loaded.load(tmp_path / "state")
    for sim in stopped, loaded:
        sim.run(12)
        assert np.array_equal(sim.field("Ey"), whole.field("Ey"))


def test_a_run_releases_the_gil():
    sim, order = simulation(grid="full"), []
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)  # Now only a thread that gives the GIL up loses it.
    try:
        thread = threading.Thread(target=lambda: (sim.step(3000), order.append("run")))
        thread.start()
        order.append("main")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert order == ["main", "run"]


def test_the_bar_is_drawn_when_asked_for_and_not_into_a_pipe(capsys):
    simulation().step(128)
    assert capsys.readouterr().err == ""
    simulation(progress=True).step(128)
    assert "[" + "#" * 12 + " " * 12 + "] t = " in capsys.readouterr().err


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_takes_geometries(method):
    design = awc.Design((-0.5, -0.5, 0, 0), np.eye(3), permittivities=(1, 1.2))
    geometry = awc.Geometry().add_circle((0.4, 0), 0.3, awc.Material(1.2, 0.1)).add_design(design)
    here = final_field(geometry)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert np.array_equal(pool.apply_async(final_field, [geometry]).get(100), here)


@pytest.mark.skipif("MPIEXEC" not in os.environ, reason="built without MPI")
def test_two_ranks_give_the_bits_of_one():
    program = """if True:
        import awc
        from mpi4py import MPI
        sims = [awc.Simulation((-2, -2, 2, 2), resolution=16, comm=comm)
                for comm in (None, MPI.COMM_WORLD)]
        for sim in sims:
            sim.add_point_source("Ey", (0, 0), awc.Gaussian(1, 1))
            sim.run(3)
        one, two = (sim.field("Ey") for sim in sims)
        assert MPI.COMM_WORLD.size == 2 and one.any() and (one == two).all()
        assert sims[1].statistics["bytes"] > sims[0].statistics["bytes"], "ranks hold ghosts"
    """
    pytest.importorskip("mpi4py")
    subprocess.run([os.environ["MPIEXEC"], "-n", "2", sys.executable, "-c", program], check=True,
                   timeout=100)
