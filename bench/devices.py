"""The suite of devices, at equal error: Meep, release 0.1.0 and this checkout."""

import argparse
import json
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Iterable, Sequence

import numpy as np

from common import duration, table
from suite.references import DEVICES
from suite.search import Search
from suite.sides import HERE, Outcome, RememberingSide, Setting, Side

SETTINGS = HERE / "settings.json"
TITLES = {"meep": "Meep", "release": "0.1.0", "libawc": "libawc"}
LONG_COUPLER = {"resolution": 24}
# The grids are compared on the start of the microring's ring-down.
SHORTENED: dict[str, Setting] = {"microring": {"time": 600}}
# Each device with the error that it must reach as its tolerance, and no other setting. Meep halves
# the same two cells, and the microring's spectra are completed instead of run to their end.
TOLERANT: dict[str, Setting] = {
    "coupler": {"accuracy": 5e-3}, "splitter": {"accuracy": 1e-3, "cell": "half"},
    "metagrating": {"accuracy": 2e-3}, "holes": {"accuracy": 5e-5},
    "dispersive_ring": {"accuracy": 2e-4}, "gold_wire": {"accuracy": 1e-2},
    "cut_guide": {"accuracy": 2e-3, "cell": "half"},
    "microring": {"accuracy": 1e-2, "tolerance": 5e-3},
}
# A run is repeated, and the quickest kept, while the repeats stay within these.
REPEATS, REPEAT_SECONDS = 5, 2


def read_settings() -> dict[str, Setting]:
    """Each side's cheapest settings, under "device side"."""
    return dict(json.loads(SETTINGS.read_text("utf-8")))


def save_setting(name: str, setting: Setting) -> None:
    """Puts one line into the table of settings."""
    settings = read_settings() | {name: setting}
    lines = [f'  "{key}": {json.dumps(settings[key])}' for key in sorted(settings)]
    SETTINGS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def without(setting: Setting, *names: str) -> Setting:
    """A setting less some entries."""
    return {name: value for name, value in setting.items() if name not in names}


def measure(side: Side, device: str, setting: Setting) -> Outcome:
    """The quickest of a few tries."""
    tries = [side.try_out(device, setting)]
    while len(tries) < REPEATS and (len(tries) + 1) * tries[0].total < REPEAT_SECONDS:
        tries.append(side.try_out(device, setting))
    return min(tries, key=lambda outcome: outcome.stepping)


def describe(setting: Setting) -> str:
    """A setting in the table's words."""
    words = [f"{setting['resolution']:g}"] if "resolution" in setting else []
    if "coarse" in setting:
        words = [f"{setting['coarse']:g} and {words[0]}, p = {setting['power']}"]
    rest = without(setting, "resolution", "coarse", "power", "error", "bound", "stretch")
    words += [f"{name} {value}" for name, value in rest.items()]
    notes = {"stretch": "timed on a stretch", "bound": "not enough"}
    return "; ".join([", ".join(words), *(note for key, note in notes.items() if key in setting)])


def summary(setting: Setting, outcome: Outcome) -> str:
    """One line on a setting's runs."""
    seconds = f"{duration(outcome.total)}, of which {duration(outcome.stepping)} stepping"
    return f"{describe(setting)}; error {outcome.error:.2f}; {seconds}"


class Ratios:
    """One column of ratios. That of a peer who misses the error is a lower bound."""

    def __init__(self) -> None:
        self.ratios: list[float] = []
        self.bound = False

    def add(self, seconds: float, peer: Outcome, ours: Outcome) -> str:
        """Counts a device's ratio and returns its cell, unless we miss the error ourselves."""
        if not ours.error <= 1:
            return "libawc misses the error"
        self.ratios.append(seconds / ours.total)
        self.bound |= not peer.error <= 1
        return f"{'' if peer.error <= 1 else '≥ '}{times(self.ratios[-1])}"

    def mean(self) -> str:
        """The cell of the geometric mean."""
        if not self.ratios:
            return ""
        over = f" over {len(self.ratios)}" if len(self.ratios) < len(DEVICES) else ""
        return f"{'≥ ' if self.bound else ''}{times(geometric_mean(self.ratios))}{over}"


def times(ratio: float) -> str:
    """A ratio with two digits or more."""
    return f"{ratio:.{0 if ratio >= 10 else 1 if ratio >= 2 else 2}f}×"


def cells_of(setting: Setting, outcome: Outcome) -> list[str]:
    """A run's part of its row."""
    return [describe(setting), "" if np.isnan(outcome.error) else f"{outcome.error:.2f}",
            duration(outcome.total - outcome.stepping), duration(outcome.stepping)]


def compare_sides(sides: dict[str, Side], devices: Iterable[str], whole: bool) -> list[str]:
    """The table of ratios, and that of the runs behind it."""
    settings, ratios, runs = read_settings(), [], []
    untuned, to_meep, to_release, in_double = Ratios(), Ratios(), Ratios(), Ratios()
    for device in devices:
        title, found = DEVICES[device].title, {}
        for name, side in sides.items():
            setting = without(settings[f"{device} {name}"], *(["stretch"] if whole else []))
            outcome = found[name] = measure(side, device, setting)
            print(f"{device} {name}: {summary(setting, outcome)}", file=sys.stderr)
            if name != "libawc" and not outcome.error <= 1 and "bound" not in setting:
                raise RuntimeError(f"{name} misses the error on {device}: {outcome}; search again")
            runs.append([title, TITLES[name], *cells_of(setting, outcome)])
        tolerant = measure(sides["libawc"], device, TOLERANT[device])
        runs.append([title, "libawc", *cells_of(TOLERANT[device], tolerant)])
        meep, release, ours = (found[name] for name in Side.NAMES)
        setting, double = settings[f"{device} libawc"], ours
        if "precision" in setting:
            double = measure(sides["libawc"], device, without(setting, "precision"))
        ratios.append([
            title, untuned.add(meep.stepping, meep, tolerant),
            to_meep.add(meep.stepping, meep, ours),
            to_release.add(release.total, release, ours),
            in_double.add(release.total, release, double),
        ])
    columns = untuned, to_meep, to_release, in_double
    ratios.append(["Geometric mean", *(column.mean() for column in columns)])
    head = ["Device", "Only a tolerance, over Meep's stepping", "Tuned, over Meep's stepping",
            "Tuned, over 0.1.0", "The same in double"]
    details = ["Device", "Solver", "Points per µm, and settings", "Error over that allowed"]
    return [*table(head, ratios), "", *table([*details, "Set-up and reading", "Stepping"], runs)]


def compare_grids(side: Side, devices: Iterable[str]) -> list[str]:
    """The table of `tiles` at its default threshold against `full`, on our finer resolution."""
    settings, rows = read_settings(), []
    cases = [(d, DEVICES[d].title, settings[f"{d} libawc"], "≥ 0.91×") for d in devices]
    for device, title, setting, target in [
        *cases, ("long_coupler", "Coupler of 70 µm", LONG_COUPLER, "≥ 3×")
    ]:
        options = without(setting, "grid", "threshold", "coarse", "power")
        if device in SHORTENED:
            options = without(options, "tolerance") | SHORTENED[device]
        full, tiles = (measure(side, device, options | {"grid": g}) for g in ("full", "tiles"))
        cells = [duration(full.total), duration(tiles.total), times(full.total / tiles.total)]
        apart = np.max(abs(tiles.values - full.values)) / np.max(abs(full.values))
        rows.append([title, f"{setting['resolution']:g}", *cells, target, f"{apart:.0e}"])
    head = ["Device", "Points per µm", "`full`", "`tiles`", "Gain", "Target", "Results differ by"]
    return table(head, rows)


def run(build: Path, devices: Sequence[str] = tuple(DEVICES), whole: bool = False) -> list[str]:
    """Measures all sides, and returns Markdown tables."""
    sides = {name: Side(name, build) for name in Side.NAMES}
    return [*compare_sides(sides, devices, whole), "", *compare_grids(sides["libawc"], devices)]


def main() -> None:
    """Measures, or searches, as the command line says."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="default: build")
    parser.add_argument("--whole", action="store_true", help="run long runs to their end")
    parser.add_argument("--search", choices=Side.NAMES, help=f"rewrite its part of {SETTINGS.name}")
    parser.add_argument("--lowest", type=float, default=0, help="resolution to search from")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run of a search")
    parser.add_argument("--log", type=Path, help="keeps a search's runs, to be used again")
    parser.add_argument("devices", nargs="*", metavar="DEVICE", help=f"of {', '.join(DEVICES)}")
    arguments = parser.parse_args()
    for name in set(arguments.devices) - set(DEVICES):
        parser.error(f"there is no device '{name}'; there are {', '.join(DEVICES)}")
    devices = arguments.devices or list(DEVICES)
    if not arguments.search:
        print("\n".join(run(arguments.build, devices, arguments.whole)))
        return
    side = RememberingSide(arguments.search, arguments.build, arguments.log)
    for device in devices:
        setting = Search(side, device, arguments.lowest, arguments.limit).cheapest()
        save_setting(f"{device} {side.name}", setting)
        outcome = side.try_out(device, without(setting, "stretch"))
        print(f"{device} {side.name}: {summary(setting, outcome)}", flush=True)


if __name__ == "__main__":
    main()
