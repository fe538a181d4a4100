"""The quick examples, the converter's parts, and the samples of the manual."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
pytest.importorskip("matplotlib")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def example(name):
    return runpy.run_path(str(ROOT / "examples" / "python" / name))


def test_the_ring_has_its_exact_resonance():
    mode = example("ring_resonance.py")["mode"]
    assert mode.frequency == pytest.approx(0.175779, abs=1e-5)
    assert mode.quality == pytest.approx(1634, rel=1e-2)


@pytest.mark.parametrize("width, narrow", [(4, True), (5, False)])
def test_the_converter_s_brush_is_50_nm_wide(width, narrow):
    pytest.importorskip("scipy")
    too_narrow, pixels = example("mode_converter.py")["too_narrow"], np.zeros((160, 160), bool)
    pixels[:, 30:30 + width] = True
    assert too_narrow(pixels)[80].any() == too_narrow(~pixels)[80].any() == narrow


def test_the_manual_s_samples_run():
    page, names = (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert abs(names["after"].mode().forward / names["before"].mode().forward) == pytest.approx(
        1, abs=1e-2)
