"""Finds a side's cheapest setting for a device.

It climbs a ladder of resolutions for each of the side's BASES, alone and with extrapolation, and
then tries each group of TWEAKS on the winner. A new option of driver.c needs one entry in either.
"""

import itertools
from typing import Optional

from suite.references import DEVICES
from suite.sides import Outcome, RememberingSide, Setting, runs_of

ORDERS: list[Setting] = [{"grid": "full", "order": order} for order in (4, 3, 2)]
TILES: list[Setting] = [{"grid": "tiles", "threshold": z} for z in (1e-2, 3e-3, 1e-3, 1e-4)]
SINGLE: list[Setting] = [order | {"precision": "single"} for order in ORDERS]
HALF: Setting = {"cell": "half"}
# Options that change how the error falls with the resolution.
BASES: dict[str, list[Setting]] = {"meep": [{}], "release": ORDERS, "libawc": SINGLE}
# Bases for one side and device, in place of those.
OWN_BASES: dict[tuple[str, str], list[Setting]] = {
    ("libawc", "coupler"): [base | tiles for base in SINGLE[:2] for tiles in TILES[:2]],
    ("libawc", "splitter"): SINGLE + [base | HALF for base in SINGLE],
    ("libawc", "holes"): SINGLE + [base | HALF for base in SINGLE],
    ("libawc", "gold_wire"): SINGLE + [SINGLE[1] | {"subgrid": 3}],
    ("libawc", "cut_guide"): [
        base | TILES[1] | HALF | {"subgrid": factor} for base in SINGLE for factor in (3, 5)
    ],
    # In single precision the ring-down takes ten times as long to be completed.
    ("libawc", "microring"): [ORDERS[0] | {"tolerance": 5e-3}],
}
# Options that save time and should leave the error much as it is. One of each group may be kept.
TWEAKS: dict[str, list[list[Setting]]] = {
    "meep": [],
    "release": [TILES],
    "libawc": [TILES],
}

LADDER = [step << octave for octave in range(7) for step in (8, 10, 12, 14)]
# How many rungs lower the coarse run is, and the power of the spacing that the error goes as.
Scheme = Optional[tuple[int, int]]
SCHEMES: list[Scheme] = [None, *itertools.product((4, 3, 2), (1, 2, 3))]
# A setting counts only if the same one also reaches the error on this many finer rungs.
CONFIRMATIONS = 2
# A peer's run that is longer than this many seconds is timed on a stretch of about that length.
LONGEST_WHOLE, STRETCH_SECONDS = 15, 3


class Search:
    """One side on one device. No run is started that should take over `limit` seconds."""

    def __init__(self, side: RememberingSide, device: str, lowest: float, limit: float) -> None:
        self.side, self.device, self.limit = side, device, limit
        self.bases = OWN_BASES.get((side.name, device), BASES[side.name])
        self.ladder = [float(rung * DEVICES[device].unit) for rung in LADDER]
        self.ladder = [resolution for resolution in self.ladder if resolution >= lowest]

    def setting(self, options: Setting, rung: int, scheme: Scheme = None) -> Setting:
        """Some options on one rung."""
        setting = options | {"resolution": self.ladder[rung]}
        if scheme:
            setting |= {"coarse": self.ladder[rung - scheme[0]], "power": scheme[1]}
        return setting

    def outcome(self, options: Setting, rung: int, scheme: Scheme = None) -> Outcome:
        """What they give."""
        return self.side.try_out(self.device, self.setting(options, rung, scheme))

    def cost(self, options: Setting, rung: int, scheme: Scheme = None) -> float:
        """The time that the ratios count."""
        outcome = self.outcome(options, rung, scheme)
        return outcome.stepping if self.side.name == "meep" else outcome.total

    def in_reach(self, options: Setting, rung: int) -> bool:
        """Whether a run is known or short enough, going by the nearest known one below."""
        settings = (self.setting(options, n) for n in range(rung + 1))
        known = [n for n, each in enumerate(settings) if self.side.knows(self.device, each)]
        if not known or known[-1] == rung:
            return True
        growth = (self.ladder[rung] / self.ladder[known[-1]]) ** 3
        return self.outcome(options, known[-1]).total * growth <= self.limit

    def holds(self, options: Setting, rung: int, scheme: Scheme) -> bool:
        """Whether a setting reaches the error, and so does every finer one that is tried."""
        for finer in range(rung, len(self.ladder)):
            if not self.side.knows(self.device, self.setting(options, finer, scheme)):
                if finer > rung + CONFIRMATIONS:
                    continue
                if finer > rung and not self.in_reach(options, finer):
                    if self.side.name == "libawc":
                        return False
                    continue  # A peer has the benefit of the doubt.
            if not self.outcome(options, finer, scheme).error <= 1:
                return False
        return True

    def climb(self) -> tuple[Optional[tuple[Setting, int, Scheme]], Setting]:
        """The cheapest base that holds, if any; else the cheapest on the last rung that all ran."""
        best, least, bases = None, float("inf"), self.bases
        last: Setting = {}
        for rung in range(len(self.ladder)):
            bases = [b for b in bases if self.in_reach(b, rung) and self.cost(b, rung) < least]
            if len(bases) == len(self.bases):
                last = self.setting(min(bases, key=lambda base: self.cost(base, rung)), rung)
            for base, scheme in itertools.product(bases, SCHEMES):
                if (scheme and scheme[0] > rung) or self.cost(base, rung, scheme) >= least:
                    continue
                if self.holds(base, rung, scheme):
                    best, least = (base, rung, scheme), self.cost(base, rung, scheme)
        return best, last

    def cheapest(self) -> Setting:
        """The cheapest setting, or if none is in reach the finest, which for a peer is a bound."""
        runs = -1
        while runs < len(self.side.known):  # A later, finer run can expose a lucky crossing.
            runs = len(self.side.known)
            best, last = self.climb()
        if not best and self.side.name == "libawc":
            return self.recorded(last)
        if not best:
            return self.recorded(last | {"bound": True})
        options, rung, scheme = best
        for group in TWEAKS[self.side.name]:
            tweaked = [options] + [options | tweak for tweak in group]
            tweaked.sort(key=lambda each: self.cost(each, rung, scheme))
            options = next(e for e in tweaked if e is options or self.holds(e, rung, scheme))
        return self.recorded(self.setting(options, rung, scheme))

    def recorded(self, setting: Setting) -> Setting:
        """A setting with the error that it gave, and with a stretch if it is a peer's long one."""
        outcome = self.side.try_out(self.device, setting)
        more = {"error": round(outcome.error, 2)}
        # The cost of a step on tiles changes as the wave moves, so a stretch would mislead.
        steady = self.side.name != "libawc" and setting.get("grid") != "tiles"
        if steady and outcome.total > LONGEST_WHOLE:
            end = self.side.run(self.device, runs_of(setting)[0])["time"]
            more["stretch"] = float(f"{end * min(1, STRETCH_SECONDS / outcome.stepping):.2g}")
        return setting | more
