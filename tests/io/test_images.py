"""Maps in PNG pictures, written here by the specification."""

import itertools
import struct
import unittest
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from maps import FORMAT, LIMIT, Maps

GREY, RGB, PALETTE, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6
# The first row and column of each pass of interlacing, and their steps.
ADAM7 = [
    (0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4),
    (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1),
]
MASK = np.random.default_rng(3).integers(0, 2, (9, 13))


def pack(row: Any, depth: int) -> bytes:
    """One unfiltered row."""
    bits = row.reshape(-1, 1) >> np.arange(depth)[::-1] & 1
    return b"\0" + bytes(np.packbits(bits))


def save(name: str, pixels: Any, kind: int = GREY, depth: int = 8, interlace: bool = False,
         **chunks: bytes) -> None:
    """Writes a picture whose first row is the top. Further chunks go before the pixels."""
    passes = [pixels[r::dr, c::dc] for r, c, dr, dc in ADAM7] if interlace else [pixels]
    header = struct.pack(">2I5B", pixels.shape[1], pixels.shape[0], depth, kind, 0, 0, interlace)
    data = zlib.compress(b"".join(pack(row, depth) for part in passes for row in part))
    whole = b"\x89PNG\r\n\x1a\n"
    for key, body in {"IHDR": header, **chunks, "IDAT": data, "IEND": b""}.items():
        chunk = key.encode() + body
        whole += struct.pack(">I", len(body)) + chunk + struct.pack(">I", zlib.crc32(chunk))
    Path(name).write_bytes(whole)


class Png(Maps):
    """A picture lies in the plane as it is seen, with z upwards."""

    def setUp(self) -> None:
        super().setUp()
        save("plain", 255 * MASK)
        self.need("plain", "png")

    def test_every_depth_of_grey_ignores_gamma(self) -> None:
        arrays = {}
        for depth, interlace in itertools.product((1, 2, 4, 8, 16), (False, True)):
            pixels = np.random.default_rng(depth).integers(0, 1 << depth, MASK.shape)
            name = f"{depth}{interlace}"
            save(name, pixels, GREY, depth, interlace, gAMA=struct.pack(">I", 45455))
            arrays[name] = pixels[::-1] / ((1 << depth) - 1)
        self.expect(arrays)
        self.expect({"plain": MASK[::-1].T}, axes="xz")

    def test_colours_and_transparency(self) -> None:
        save("rgb", np.dstack([51 * MASK] * 3), RGB)
        save("two", np.array([[68, 1, 84, 255], [253, 231, 36, 255]])[MASK], RGBA)
        save("palette", MASK, PALETTE, 1, PLTE=bytes([255, 0, 0, 255, 255, 255]))
        save("clear", np.dstack([0 * MASK, 255 - 255 * MASK]), GREY_ALPHA)
        save("keyed", MASK, PALETTE, PLTE=bytes(6), tRNS=bytes([255, 0]))
        self.expect(dict.fromkeys(["two", "palette", "clear", "keyed"], MASK[::-1]))
        self.expect({"rgb": MASK[::-1] / 5})
        save("three", 255 * np.eye(3, dtype=int)[None], RGB)
        self.refuse({"three": (FORMAT, "shades of grey")})

    def test_damaged_pictures(self) -> None:
        whole = Path("plain").read_bytes()
        for at in range(8, len(whole)):
            Path(f"cut{at}").write_bytes(whole[:at])
            Path(f"flip{at}").write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
        names = [f"{harm}{at}" for harm in ("cut", "flip") for at in range(8, len(whole))]
        self.refuse(dict.fromkeys(names, (FORMAT, "truncated or damaged")))
        for name, side in {"large": 1 << 14, "huge": 1 << 20}.items():
            save(name, MASK, IHDR=struct.pack(">2I5B", side, side, 8, GREY, 0, 0, 0))
        self.refuse({"large": (FORMAT, "claims"), "huge": (LIMIT, "limit")})


if __name__ == "__main__":
    unittest.main()
