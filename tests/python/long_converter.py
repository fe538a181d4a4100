"""The mode converter, designed from its start with the kernels that AWC_ISA allows."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "python" / "mode_converter.py"


def test_the_converter_meets_its_goals(tmp_path):
    pytest.importorskip("scipy")
    pytest.importorskip("matplotlib")
    printed = subprocess.check_output([sys.executable, EXAMPLE, "--out", tmp_path], text=True)
    figures = dict(re.findall(r"(\w+_db)=(\S+)", printed))
    assert "features below 50 nm: 0\n" in printed
    assert float(figures["transmission_db"]) > -0.04
    assert float(figures["reflection_db"]) < -42
