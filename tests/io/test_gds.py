"""GDSII files that gdspy writes, against gdspy's own flattening, and records that it does not."""

import gzip
import struct
import time
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from harness import InScratch

try:
    import gdspy
except ImportError:
    gdspy = None

ARGUMENT, LIMIT, FORMAT = 1, 3, 8
CONTEXT = "$$$CONTEXT_INFO$$$"


def record(kind: int, layout: str = "", *values: object) -> bytes:
    data = struct.pack(">" + layout, *values)
    return struct.pack(">HBB", len(data) + 4, kind, 2 if kind == 0 else 0) + data


def name(kind: int, text: str) -> bytes:
    return record(kind, f"{len(text) + len(text) % 2}s", text.encode())


def xy(*numbers: int) -> bytes:
    return record(0x10, f"{len(numbers)}i", *numbers)


def element(kind: int, *records: bytes) -> bytes:
    return record(kind) + b"".join(records) + record(0x11)


def cell(title: str, *elements: bytes) -> bytes:
    return record(5, "24x") + name(6, title) + b"".join(elements) + record(7)


def reference(title: str, *records: bytes) -> bytes:
    return element(0x0A, name(0x12, title), *records, xy(0, 0))


def notes(entries: dict[str, str]) -> bytes:
    """kfactory's metadata, as KLayout writes it."""
    return b"".join(record(0x2B, "h", n) + name(0x2C, f"META('kfactory:{key}')={value}")
                    for n, (key, value) in reversed([*enumerate(entries.items())]))


def save(*cells: bytes) -> None:
    """With a database unit of 1 nm."""
    units = record(3, "QQ", 0x3E4189374BC6A7F0, 0x3944B82FA09B5A54)
    head = record(0, "h", 600) + record(1, "24x") + name(2, "lib") + units
    Path("a.gds").write_bytes(head + b"".join(cells) + record(4))


LAYER = record(0x0D, "H", 1)
TRIANGLE = element(8, LAYER, xy(0, 0, 2000, 0, 0, 1000, 0, 0))
DOUBLE, QUARTER_TURN = record(0x1B, "Q", 0x4120 << 48), record(0x1C, "Q", 0x425A << 48)


def covers(polygons: Any, points: Any) -> Any:
    """Whether any polygon winds round each point."""
    inside = np.zeros(len(points), bool)
    for polygon in polygons:
        rays = (polygon @ [1, 1j])[:, None] - points @ [1, 1j]
        inside |= np.abs(np.angle(np.roll(rays, -1, axis=0) / rays).sum(axis=0)) > np.pi
    return inside


class Reading(InScratch):
    def read(self, title: str = "", unit: float = 1e-6, layer: Any = (1, 0)) -> Any:
        found: Any = {key: [] for key in ("layer", "polygon", "text", "pin", "end", "error")}
        for line in self.succeed("gds", "a.gds", title, unit, *layer).splitlines():
            kind, *words = line.split(" ")
            found[kind].append(words)
        found["polygon"] = [np.array(words, float).reshape(-1, 2) for words in found["polygon"]]
        return found

    def refuse(self, status: int, words: str, **options: Any) -> None:
        start = time.monotonic()
        (error,) = self.read(**options)["error"]
        self.assertEqual(int(error[0]), status, error)
        self.assertIn(words, " ".join(error))
        self.assertLess(time.monotonic() - start, 10)


@unittest.skipUnless(gdspy, "there is no gdspy")
class FromGdspy(Reading):
    def write(self, top: Any, **units: float) -> None:
        library = gdspy.GdsLibrary(**units)
        library.add([top, *top.get_dependencies(True)])
        library.write_gds("a.gds")

    def test_nested_references_and_arrays(self) -> None:
        for seed in range(6):
            random = np.random.default_rng(seed)
            top = gdspy.Cell("leaf", True)
            top.add(gdspy.Polygon(random.integers(-900, 900, (5, 2)) / 1000, 1))
            top.add(gdspy.Rectangle((0, 0), (1, 1), 1, 7))
            top.add(gdspy.Label("here", (0.25, 0.5), layer=1))
            for level in range(3):
                inner, top = top, gdspy.Cell(f"level{level}", True)
                for array in (False, True):
                    place = (random.integers(-9, 9, 2), random.choice([0, 90, 180, -90, 33.3]))
                    place += (random.choice([1, 0.5, 3]), random.random() < 0.5)
                    if array:
                        top.add(gdspy.CellArray(inner, 2, 1 + level, (3, -4), *place))
                    else:
                        top.add(gdspy.CellReference(inner, *place))
            self.write(top, precision=1e-11)
            found = self.read()
            wanted = np.array(top.get_polygons(by_spec=True)[(1, 0)])
            got = np.array(found["polygon"])
            self.assertEqual(got.shape, wanted.shape)
            distances = np.abs(got[:, None] - wanted).max(axis=(2, 3))
            self.assertLess(max(distances.min(0).max(), distances.min(1).max()), 1e-3)
            self.assertEqual(found["layer"], [["1", "0"], ["1", "7"]])
            self.assertEqual(len(found["text"]), len(wanted))
            self.assertEqual(len(self.read(layer=(1, -1))["polygon"]), 2 * len(wanted))

    def test_paths_with_every_end(self) -> None:
        points = np.random.default_rng(1).uniform(-2, 9, (4000, 2))
        arc = np.round([(5 * np.cos(t), 5 * np.sin(t)) for t in np.linspace(0, 2, 30)], 3)
        spines = [[(0, 0), (4, 0), (4, 3), (7, 6), (1, 5)], [(0, 0), (5, 4)], arc]
        for ends in ("flush", "round", "extended", (0.9, -0.3)):
            for spine in spines:
                path = gdspy.FlexPath(
                    spine, 0.8, ends=ends, gdsii_path=True, layer=1, tolerance=1e-5
                )
                self.write(gdspy.Cell("top", True).add(path))
                differ = covers(self.read()["polygon"], points)
                self.assertGreater(differ.sum(), 100)
                differ ^= covers(path.get_polygons(), points)
                self.assertEqual(differ.sum(), 0, (ends, spine))

    def test_units_and_long_outlines(self) -> None:
        turns = np.linspace(0, 6, 9000)
        outline = np.round(np.c_[np.cos(turns), np.sin(turns)] * 40, 4)
        top = gdspy.Cell("top", True).add(gdspy.Polygon(outline, 1))
        with self.assertWarns(Warning):
            self.write(top, unit=1e-3, precision=1e-7)
        for unit in (1, 1e-3, 1e-9):
            np.testing.assert_allclose(self.read(unit=unit)["polygon"][0] * unit, outline * 1e-3)

    def test_pins_of_joined_components(self) -> None:
        piece = gdspy.Cell("piece", True).add(gdspy.Rectangle((0, -0.25), (5, 0.25), 1))
        for x, way, title in ((5, 1, "opt10"), (0, -1, "opt9")):
            spine = [(x - way * 0.05, 0), (x + way * 0.05, 0)]
            piece.add(gdspy.FlexPath(spine, 0.5, gdsii_path=True, layer=1, datatype=10))
            piece.add(gdspy.Label(title, (x, 0), layer=1, texttype=10))
        top = gdspy.Cell("top", True)
        for z in (2, 7, 7):
            top.add(gdspy.CellReference(piece, (1, z), 90, x_reflection=True))
        self.write(top)
        found = self.read()
        self.assertEqual([pin[4] for pin in found["pin"]], ["opt9", "opt10"])
        wanted = [(1, 2, -np.pi / 2, 0.5), (1, 12, np.pi / 2, 0.5)]
        np.testing.assert_allclose(np.array(found["pin"])[:, :4].astype(float), wanted)
        np.testing.assert_allclose(np.array(found["end"])[::-1, :4].astype(float), wanted)


class FromRecords(Reading):
    def test_what_editors_add(self) -> None:
        properties = record(0x2B, "h", 1) + name(0x2C, "LIB=Basic")
        box = element(0x2D, record(0x26, "h", 0), LAYER, xy(0, 0, 7400, 0, 7400, 1, 0, 1, 0, 0))
        save(
            cell(CONTEXT, reference("top", properties), reference("gone")),
            cell("top", box, element(0x15, LAYER, xy(0, 0)), reference("part", properties)),
            cell("part", TRIANGLE, element(8, LAYER, xy(5, 5, 5, 5, 5, 5, 5, 5))),
            cell("empty"),
        )
        with open("a.gds", "ab") as file:
            file.write(bytes(1001))
        found = self.read()
        self.assertEqual([p[1].tolist() for p in found["polygon"]], [[7.4, 0], [2, 0]])
        self.assertEqual(found["error"], [])

    def test_absolute_transforms_and_widths(self) -> None:
        path = element(9, LAYER, record(0x0F, "i", -200), xy(0, 0, 0, 0, 1000, 0))
        text = element(0x0C, LAYER, xy(1000, 500), name(0x19, "tip"))
        for flags, tip in ((0, (-4, -2)), (2, (-2, 4)), (4, (-2, -1)), (0x8000, (-4, 2))):
            save(
                cell("top", reference("middle", DOUBLE, QUARTER_TURN)),
                cell("middle", reference("leaf", record(0x1A, "H", flags), DOUBLE, QUARTER_TURN)),
                cell("leaf", path, text),
            )
            found = self.read()
            self.assertEqual(found["text"], [[str(tip[0]), str(tip[1]), "tip"]])
            self.assertAlmostEqual(np.ptp(found["polygon"][0], axis=0).min(), 0.2)

    def test_a_path_that_turns_back_or_has_short_legs(self) -> None:
        points = np.random.default_rng(2).uniform(-1, 3, (4000, 2))
        x, z = points.T
        bar = (x > 0) & (x < 2.5) & (abs(z) < 0.5)
        for spine, wanted in (
            ((0, 0, 2000, 0, 1000, 0), bar),
            ((0, 0, 2000, 0, 2000, 100), bar & ((x < 2) | (z < 0.1))),
        ):
            save(cell("top", element(9, LAYER, record(0x0F, "i", 1000), xy(*spine))))
            np.testing.assert_array_equal(covers(self.read()["polygon"], points), wanted)

    def test_choosing_cells_and_layers(self) -> None:
        save(cell("b", TRIANGLE), cell("a", TRIANGLE, TRIANGLE), cell("c", reference("lost")))
        self.refuse(ARGUMENT, "top cells a, b, c; give one of them")
        self.refuse(ARGUMENT, "no cell 'd'", title="d")
        self.refuse(FORMAT, "'lost', which is not in the file", title="c")
        self.refuse(ARGUMENT, "layer 2/0; its layers are 1/0", title="a", layer=(2, 0))
        self.assertEqual(len(self.read("a")["polygon"]), 2)

    def test_a_layer_of_markers(self) -> None:
        markers = (element(0x0C, LAYER, xy(0, 0), name(0x19, "o1")),
                   element(9, LAYER, xy(0, 0, 100, 0)), element(8, LAYER, xy(*[5] * 8)))
        save(cell("top", *markers))
        self.refuse(ARGUMENT, "only texts or markers without area on layer 1/0; no layer has")
        label = element(0x0C, record(0x0D, "H", 2), xy(0, 0), name(0x19, "o2"))
        save(cell("top", *markers, label, element(8, record(0x0D, "H", 3), xy(0, 0, 1, 0, 0, 1))))
        self.refuse(ARGUMENT, "on layer 1; choose one of the layers with shapes, 3/0",
                    layer=(1, -1))

    def test_gzip(self) -> None:
        save(cell("top", *[TRIANGLE] * 900))
        plain = Path("a.gds").read_bytes()
        packed = gzip.compress(plain)
        Path("a.gds").write_bytes(packed[:-9])
        if "no zlib" in " ".join(self.read()["error"][0]):
            self.skipTest("this build has no zlib")
        self.refuse(FORMAT, "gzip, and is truncated")
        Path("a.gds").write_bytes(packed[:-8] + bytes(8))
        self.refuse(FORMAT, "gzip, and is damaged")
        for whole in (packed, gzip.compress(plain[:999]) + gzip.compress(plain[999:])):
            Path("a.gds").write_bytes(whole)
            np.testing.assert_array_equal(self.read()["polygon"], [[(0, 0), (2, 0), (0, 1)]] * 900)

    def test_cycles_and_huge_expansions(self) -> None:
        save(cell("a", reference("b")), cell("b", reference("a")), cell("c", TRIANGLE))
        self.refuse(FORMAT, "cycle")
        for levels, words in ((255, "the limit is 4194304"), (256, "more than 256 deep")):
            chain = [cell(f"c{i}", reference(f"c{i + 1}") * 2) for i in range(levels)]
            save(*chain, cell(f"c{levels}", TRIANGLE))
            self.refuse(LIMIT, words)
        counts = record(0x13, "HH", 32767, 32767)
        fill = element(0x0B, name(0x12, "dot"), counts, xy(0, 0, 9, 0, 0, 9))
        dot = cell("dot", element(8, record(0x0D, "H", 40000), xy(0, 0, 1, 0, 0, 1)))
        save(cell("top", fill, TRIANGLE), dot)
        self.assertEqual(self.read()["error"], [])
        self.refuse(LIMIT, "layer 40000", layer=(40000, 0))

    def test_other_files_and_damage(self) -> None:
        for start, words in ((b"", "HEADER"), (b"%SEMI-OASIS", "OASIS")):
            Path("a.gds").write_bytes(start)
            self.refuse(FORMAT, words)
        for cells, words in (
            ([cell("a", TRIANGLE)] * 2, "two cells called 'a'"),
            ([cell("a", TRIANGLE[:-4])], "in an element"),
            ([cell("a", element(8, LAYER))], "no coordinates"),
            ([cell("a", element(9, LAYER, record(0x21, "h", 3), xy(0, 0)))], "0, 1, 2 or 4"),
            ([], "no cell"),
        ):
            save(*cells)
            self.refuse(FORMAT, words)


class FromKfactory(Reading):
    LIBRARY = {
        "settings:meta_format": "'v3'",
        "cross_section:strip_5000": "{'layer_enclosure'=>'e','width'=>#l5000}",
        "cross_section:strip_500": "{'layer_enclosure'=>'e','width'=>#l500}",
        "asymmetrical_cross_section:off":
            "{'layer'=>[layer:WG (1/0)],'section_max'=>#l400,'section_min'=>#l-200}",
    }

    def write(self, entries: dict[str, str], *shapes: bytes) -> None:
        other = {"ports:0": self.port("'inner'", "'trans'=>[trans:r0 0,0]")}
        save(cell(CONTEXT, element(8, LAYER, xy(*[0] * 10), notes(self.LIBRARY)),
                  element(0x0A, name(0x12, "part"), xy(0, 0), notes(other)),
                  element(0x0A, name(0x12, "top"), xy(0, 0), notes(entries))),
             cell("top", reference("part"), *shapes), cell("part", TRIANGLE))

    @staticmethod
    def port(title: str, place: str, section: str = "strip_500", kind: str = "optical") -> str:
        info = "{'cross_section'=>'xs','name'=>'},\\'','list'=>(#1,##2.5)}"
        return (f"{{'cross_section'=>'{section}','info'=>{info},'name'=>{title},"
                f"'port_type'=>'{kind}',{place}}}")

    def expect(self, wanted: dict[str, tuple[float, ...]], **options: Any) -> None:
        found = self.read(**options)
        self.assertEqual(found["error"], [])
        self.assertEqual([pin[4] for pin in found["pin"]], list(wanted))
        ports = np.array([pin[:4] for pin in found["pin"]], float) * [1, 1, 180 / np.pi, 1]
        np.testing.assert_allclose(ports, list(wanted.values()), atol=1e-12)

    def test_ports_as_dictionaries(self) -> None:
        ports = [
            self.port("'o10'", "'trans'=>[trans:r180 -14000,0]"),
            self.port("'e1'", "'trans'=>[trans:r90 0,0]", kind="electrical"),
            self.port("'o2'", "'trans'=>[trans:m135 10,-10700]", "strip_5000"),
            self.port("'o3'", "'dcplx_trans'=>[dcplxtrans:r225 *1 141.421,-2e-05]"),
            self.port("'o4'", "'dcplx_trans'=>[dcplxtrans:m15 *1 1,2]"),
            self.port("'o5'", "'trans'=>[trans:r90 3000,0]", "off"),
            self.port("'o6'", "'trans'=>[trans:m45 5000,0]", "off"),
            self.port("'slab'", "'trans'=>[trans:r180 -14000,0]", "strip_5000"),
            self.port("'\\302\\265\\''", "'trans'=>[trans:r0 0,7000]"),
            self.port("'coupler'", "'trans'=>[trans:r0 0,0]", kind="vertical_te"),
            self.port("nil", "'trans'=>[trans:r0 0,8000]"),
        ]
        self.write({f"ports:{n}": port for n, port in enumerate(ports)})
        self.expect({"": (0, 8, 0, 0.5), "o2": (0.01, -10.7, -90, 5),
                     "o3": (141.421, -2e-5, -135, 0.5), "o4": (1, 2, 30, 0.5),
                     "o5": (2.9, 0, 90, 0.6), "o6": (5.1, 0, 90, 0.6), "o10": (-14, 0, 180, 0.5),
                     "µ'": (0, 7, 0, 0.5)})
        self.expect({"inner": (0, 0, 0, 500)}, title="part", unit=1e-9)

    def test_older_formats(self) -> None:
        for key, place in (("trans", "[trans:r90 1000,2000]"), ("trans", "'r90 1000,2000'"),
                           ("dcplx_trans", "[dcplxtrans:r90 *1 1,2]")):
            self.write({"ports:0:name": "'o1'", "ports:0:layer": "[layer:1/0]",
                        "ports:0:width": "#l450", "ports:0:port_type": "'optical'",
                        "ports:0:info:width": "##7", "ports:0:" + key: place})
            self.expect({"o1": (1000, 2000, 90, 450)}, unit=1e-9)

    def test_pins_name_the_same_ports_and_yield_to_others(self) -> None:
        on = LAYER + record(0x0E, "H", 10)
        pin = (element(9, on, record(0x0F, "i", 500), xy(-50, 0, 50, 0)),
               element(0x0C, on, xy(0, 0), name(0x19, "opt1")))
        for x, title in ((0, "opt1"), (3, "o1")):
            self.write({"ports:0": self.port("'o1'", f"'trans'=>[trans:r0 {x}000,0]")}, *pin)
            self.expect({title: (x, 0, 0, 0.5)})

    def test_a_port_that_cannot_be_read_is_named(self) -> None:
        self.write({"ports:0": self.port("'o1'", "'trans'=>[trans:r0 0,0]", "lost")})
        self.refuse(FORMAT, "port 0 of the cell 'top' has no width")
        whole = self.port("'o1'", "'trans'=>[trans:r0 10,20]")
        self.write({"ports:0": whole[:-5]})
        self.refuse(FORMAT, "has no place")
        for length in range(0, len(whole) - 5, 3):
            self.write({"ports:0": whole[:length]})
            self.assertEqual(self.read()["pin"], [])


if __name__ == "__main__":
    unittest.main()
