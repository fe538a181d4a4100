"""The mix of cells that the network is trained or validated on, by kind."""

from itertools import islice
from math import ceil
from typing import Callable, Dict, List

from .cells import Array, Cells, Random
from .lattices import disc, pixels, rectangle, statics
from .layers import couplers, guides, layers, staircases
from .outlines import outlines
from .rings import rings
from .ripples import ripples

Cases = Dict[str, List[Cells]]

# A normal, a period, and the number of cells as a share of `count`.
STACKS = [((1, 0), 9, 1.2), ((1, 0), 14, 2)] + [
    ((a, sign * b), period, share) for sign in (1, -1) for a, b, period, share in
    ((1, 1, 12, 0.4), (2, 1, 11, 0.6), (3, 1, 10, 0.4), (3, 2, 8, 0.2), (5, 1, 8, 0.15))]
GUIDES = [((1, 0), 22, 3), ((1, 1), 20, 1.2), ((2, 1), 18, 1), ((3, 1), 18, 0.6),
          ((3, 2), 16, 0.3), ((5, 1), 16, 0.2)]


def draw_cases(rng: Random, count: int, te: bool) -> Cases:
    cases: Cases = {
        "layers": [layers(rng, int(share * count), normal, period, te)
                   for normal, period, share in STACKS],
        "couplers": [couplers(rng, count // 3, period, te) for period in (9, 11, 14)],
        "backscatter": [staircases(rng, count // (10 if te else 6), (a, sign * b), te)
                        for sign in (1, -1) for a, b in ((4, 1), (5, 1), (6, 1), (4, 3))],
        "ripples": [ripples(rng, count // 8, (a, sign * b), te)
                    for sign in (1, -1) for a, b in ((2, 1), (3, 1), (4, 1), (5, 2))],
        "pixels": [pixels(rng, count // 3 if te else 2 * count, 12, te)]}
    if te:
        cases["discs"] = [statics([disc(rng, side) for _ in range(int(share * count))])
                          for side, share in ((10, 0.3), (20, 0.25), (36, 0.1))]
        cases["rectangles"] = [statics([rectangle(rng, 12) for _ in range(int(1.2 * count))])]
        return cases
    cases["discs"] = [statics([disc(rng, 12) for _ in range(count // 2)])]
    cases["discs"][0].weight *= 0  # TM has no static error, and only minds their dips
    cases["guides"] = [guides(rng, int(share * count), normal, period)
                       for normal, period, share in GUIDES]
    cases["rings"] = [rings(rng, ceil(share * count), side)
                      for side, share in ((40, 0.05), (64, 0.05), (96, 0.02))]
    return cases


def draw_faint_cases(rng: Random, count: int) -> Cases:
    """For TM: discs and holes of weak contrast, of which only the dips count. Their floor is near,
    and the cut there adds material."""
    drawn = (disc(rng, 14) for _ in range(40 * count))
    cells = statics(list(islice((cell for cell in drawn if cell[3] < 3.5), count)))
    cells.weight *= 0
    return {"faint": [cells]}


def draw_outline_cases(rng: Random, count: int, sharpen: Callable[[Cells], List[Array]]) -> Cases:
    """For TE. `sharpen` serves the fine grids that give their answers."""
    return {"outlines": [outlines(rng, int(share * count), side, True, sharpen)
                         for side, share in ((16, 0.25), (24, 0.2))]}
