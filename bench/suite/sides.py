"""The programs that run the suite, and what one setting gives on one of them.

A setting is a dict of a program's options, with `resolution` among them, and of these:
  coarse, power  Extrapolate from a second run at this resolution, for an error in spacing^power.
  stretch        Time the steps up to this ct alone, and scale to the whole run.
  error          What the whole run gave when it was searched for; a stretch cannot tell.
  bound          The setting is known not to be enough, so its time is a lower bound.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple, Optional

import numpy as np

from common import figures_of, output_of
from suite.references import DEVICES, Values

HERE = Path(__file__).parent
RELEASE_COMMIT = "387a12a"
Setting = dict[str, Any]
NOT_OPTIONS = ("coarse", "power", "error", "bound")
PHASES = ("setup", "stepping", "reading")


class Outcome(NamedTuple):
    """The error of a setting in units of what is allowed, its CPU seconds, and its results."""

    error: float
    setup: float
    stepping: float
    reading: float
    values: Values

    @property
    def total(self) -> float:
        """The time from the description to the results."""
        return self.setup + self.stepping + self.reading


def build_release(build: Path) -> Path:
    """Builds release 0.1.0 from the git history, once, and the driver against it."""
    source = build.resolve() / "release-0.1.0"
    library = source / "build" / "src"
    if not (library / "libawc.so").exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE_COMMIT], cwd=HERE.parents[1])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        options = ["-Dbuildtype=release", "-Ddefault_library=shared", "-Dlapack=enabled"]
        options += [f"-D{part}=disabled" for part in ("io", "tests", "examples", "bench")]
        for command in (["tools/configure", "build", *options], ["ninja", "-C", "build"]):
            subprocess.run(command, cwd=source, stdout=subprocess.DEVNULL, check=True)
    support = [source / "examples" / "support" / name for name in ("example.c", "options.c")]
    subprocess.run(
        [*os.environ.get("CC", "cc").split(), "-std=c11", "-O2", "-D_XOPEN_SOURCE=700",
         "-DRELEASE_0_1_0", "-Iinclude", "-Ibuild/include", "-Iexamples", *HERE.glob("*.c"),
         *support, f"-L{library}", f"-Wl,-rpath,{library}", "-lawc", "-lm", "-o", "device"],
        cwd=source, check=True,
    )
    return source / "device"


class Side:
    """Meep, release 0.1.0, or this checkout."""

    NAMES = ("meep", "release", "libawc")

    def __init__(self, name: str, build: Path) -> None:
        self.name = name
        self.command: list[object] = [build / "bench" / "device"]
        if name == "meep":
            self.command = [sys.executable, HERE / "meep_devices.py"]
        elif name == "release":
            self.command = [build_release(build)]

    def run(self, device: str, options: Setting) -> dict[str, Any]:
        """The figures of one run, with its `values`."""
        words = [f"--{name}={value}" for name, value in options.items()]
        lines = output_of([*self.command, f"--device={device}", *words], quiet=True)
        values = [figures_of(line)["value"] for line in lines[:-1] if line.startswith("value=")]
        figures = figures_of(lines[-1])
        if "stretch" in options:
            figures["stepping"] *= figures["end"] / figures["time"]
        return {**figures, "values": values}

    def try_out(self, device: str, setting: Setting) -> Outcome:
        """Makes the one or two runs of a setting."""
        runs = [self.run(device, options) for options in runs_of(setting)]
        values = np.array(runs[0]["values"])
        if "stretch" in setting or device not in DEVICES:
            error = setting.get("error", np.nan)
        elif not all(run["values"] for run in runs):
            error = np.inf
        else:
            if "coarse" in setting:
                gain = (setting["resolution"] / setting["coarse"]) ** setting["power"]
                values += (values - runs[1]["values"]) / (gain - 1)
            error = DEVICES[device].error(values)
        setup, stepping, reading = (sum(run[phase] for run in runs) for phase in PHASES)
        return Outcome(error, setup, stepping, reading, values)


class RememberingSide(Side):
    """A side that makes each run once, and for which a run that fails is merely a miss."""

    def __init__(self, name: str, build: Path, log: Optional[Path]) -> None:
        super().__init__(name, build)
        self.log = log
        lines = log.read_text("utf-8").splitlines() if log and log.exists() else []
        self.known: dict[str, dict[str, Any]] = dict(json.loads(line) for line in lines)

    def key(self, device: str, options: Setting) -> str:
        """What names a run."""
        return " ".join([self.name, device, *(f"{n}={v}" for n, v in sorted(options.items()))])

    def knows(self, device: str, setting: Setting) -> bool:
        """Whether trying a setting needs no new run."""
        return all(self.key(device, options) in self.known for options in runs_of(setting))

    def run(self, device: str, options: Setting) -> dict[str, Any]:
        key = self.key(device, options)
        if key not in self.known:
            try:
                self.known[key] = super().run(device, options)
            except subprocess.CalledProcessError as failure:
                print(f"{key}: {failure.stderr.strip()[-200:]}", file=sys.stderr)
                self.known[key] = {"values": [], "setup": 0, "stepping": 0, "reading": 0}
            if self.log:
                with self.log.open("a", encoding="utf-8") as log:
                    print(json.dumps([key, self.known[key]]), file=log)
        return self.known[key]


def runs_of(setting: Setting) -> list[Setting]:
    """The options of a setting's runs, the finer first."""
    fine = {name: value for name, value in setting.items() if name not in NOT_OPTIONS}
    return [fine, fine | {"resolution": setting["coarse"]}] if "coarse" in setting else [fine]
