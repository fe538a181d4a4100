"""The Python examples that a release's own tests leave out. AWC_RELEASE names its folder."""

import importlib.util
import math
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(os.environ["AWC_RELEASE"]) / "examples" / "python"


@pytest.fixture(autouse=True)
def as_a_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example"])


def load(name):
    spec = importlib.util.spec_from_file_location(name, EXAMPLES / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_rods_have_the_textbook_gap():
    assert load("band_diagram").bands.gaps()[0] == pytest.approx((0.3225, 0.4425), abs=3e-3)


def test_the_splitter_is_even_and_passive():
    powers = abs(load("layout_sparams").result.s[10, :, 0]) ** 2
    assert powers[1] == pytest.approx(powers[2], abs=1e-2)
    assert 0.5 < powers.sum() < 1.01
    assert Path("sparams-out/device.s3p").exists()


def test_the_lens_gains(capsys):
    load("metalens").main()
    assert float(re.search(r"focus is (\S+) times", capsys.readouterr().out)[1]) > 1.05


def test_the_converter_s_loss_falls_and_its_design_is_rounded(capsys):
    converter = load("mode_converter")
    converter.STAGES = [converter.Stage(8, 0, 20, 20), converter.Stage(math.inf, 1e2, 20, 5)]
    converter.FLIP_RESOLUTION, converter.FLIP_ROUNDS, converter.FINAL_RESOLUTION = 20, 1, 24
    # A symmetric start converts nothing, and a short run has no time to round its way out of that.
    optimise, tilt = converter.optimise, np.linspace(-0.02, 0.02, converter.SIDE)
    converter.optimise = lambda design, stage: optimise(
        design.replace(densities=(design.densities + tilt).clip(0, 1)), stage)
    converter.main()
    printed = capsys.readouterr().out
    assert float(re.search(r"loss=(\S+)", printed)[1]) < 0.5, "it starts above 1"
    assert "below 50 nm: 0\n" in printed and Path("mode-converter-out/spectrum.png").exists()
