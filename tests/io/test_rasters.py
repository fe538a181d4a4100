"""Maps as NumPy and h5py save them, whole and damaged."""

import itertools
import struct
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from harness import InScratch

try:
    import h5py
except ImportError:
    h5py = None

OK, ARGUMENT, LIMIT, UNSUPPORTED, FORMAT = 0, 1, 3, 5, 8
TYPES = [order + kind for order in "<>" for kind in "f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".split()]
NPY: Any = np.lib.format
MAP = np.arange(1.0, 16).reshape(3, 5)


def sample(kind: str) -> Any:
    """Random values that reach both ends of an integer type."""
    values = np.random.default_rng(1).uniform(-100, 100, (23, 31))
    if kind[1] == "f":
        return values.astype(kind)
    array = (np.abs(values) if kind[1] == "u" else values).astype(kind)
    array[0, 1], array[1, 0] = np.iinfo(kind).min, np.iinfo(kind).max
    return array


class Maps(InScratch):
    """Reads files through the driver, which writes each map back as a .npy file."""

    def read(self, *names: str, dataset: str = "", axes: str = "zx") -> list[tuple[int, str]]:
        """The status and message for each file."""
        lines = self.succeed("rasters", axes, dataset, *names).splitlines()
        self.assertEqual(len(lines), len(names))
        return [(int(line[0]), line) for line in lines]

    def expect(self, arrays: dict[str, Any], dataset: str = "", axes: str = "zx") -> None:
        """Each file gives its array."""
        answers = self.read(*arrays, dataset=dataset, axes=axes)
        for (name, array), (status, message) in zip(arrays.items(), answers):
            self.assertEqual(status, OK, message)
            found = np.load(f"{name}.npy")
            self.assertEqual(found.dtype, np.dtype("<f8"))
            np.testing.assert_array_equal(found, array.astype(float), name)

    def refuse(self, reasons: dict[str, tuple[int, str]], dataset: str = "") -> None:
        """Each file gives its status, and a message with its name and these words."""
        for name, (status, message) in zip(reasons, self.read(*reasons, dataset=dataset)):
            self.assertEqual(status, reasons[name][0], message)
            self.assertRegex(message, f"'{name}'.*{reasons[name][1]}")


class Npy(Maps):
    """NumPy's files."""

    def test_every_type_order_and_version(self) -> None:
        arrays = {}
        for number, (kind, order, version) in enumerate(itertools.product(TYPES, "CF", (1, 2, 3))):
            arrays[str(number)] = sample(kind).copy(order)
            with open(str(number), "wb") as file:
                NPY.write_array(file, arrays[str(number)], (version, 0))
        self.expect(arrays)
        self.expect({name: array.T for name, array in arrays.items()}, axes="xz")

    def test_spare_axes_and_single_rows(self) -> None:
        np.save("a", MAP[:, :, None])
        np.save("b", np.asfortranarray(MAP[None, :, None, :]))
        np.save("c", MAP[:1])
        self.expect({"a.npy": MAP, "b.npy": MAP, "c.npy": MAP[:1]})

    def test_other_contents(self) -> None:
        arrays = {
            "<c16": MAP + 1j, r"\|b1": MAP > 2, "<f2": MAP.astype("<f2"), "1D": MAP[0],
            "3D": np.ones((2, 2, 2)), "empty": MAP[:0], r"\|O": MAP.astype(object),
            "records": np.zeros((2, 2), [("eps", "f8")]),
        }
        for number, array in enumerate(arrays.values()):
            np.save(str(number), array)
        self.refuse({f"{number}.npy": (FORMAT, words) for number, words in enumerate(arrays)})
        np.savez("z", MAP)
        np.savetxt("text", MAP)
        self.refuse({"z.npz": (FORMAT, "numpy.save"), "text": (FORMAT, "neither")})

    def test_claims_that_the_file_cannot_back(self) -> None:
        for name, shape in {"large": (1 << 14, 1 << 14), "huge": (1 << 40, 1 << 40)}.items():
            with open(name, "wb") as file:
                header = {"descr": "<f8", "fortran_order": False, "shape": shape}
                NPY.write_array_header_1_0(file, header)
        Path("newer").write_bytes(b"\x93NUMPY\x04\x00" + bytes(99))
        Path("long").write_bytes(b"\x93NUMPY\x02\x00\xff\xff\xff\xff")
        self.refuse({
            "large": (FORMAT, "truncated"), "huge": (LIMIT, "limit"),
            "newer": (FORMAT, "version 4.0"), "long": (FORMAT, "header"),
        })


def save(name: str, datasets: dict[str, Any], **options: Any) -> None:
    """Writes an HDF5 file. The options are those of its datasets."""
    with h5py.File(name, "w") as file:
        for key, array in datasets.items():
            file.create_dataset(key, data=array, **options)


@unittest.skipUnless(h5py, "there is no h5py")
class Hdf5(Maps):
    """h5py's files."""

    def setUp(self) -> None:
        super().setUp()
        save("plain", {"eps": MAP})
        status, message = self.read("plain")[0]
        if status == UNSUPPORTED:
            self.assertIn("-Dhdf5=enabled", message)
            self.skipTest("this build has no HDF5")

    def test_every_type_and_storage(self) -> None:
        arrays = {}
        packed: Any = dict(chunks=(8, 8), compression="gzip", shuffle=True, fletcher32=True)
        for number, (kind, options) in enumerate(itertools.product(TYPES, ({}, packed))):
            arrays[str(number)] = sample(kind)
            save(str(number), {"any/name": np.asfortranarray(sample(kind))}, **options)
        with h5py.File("matlab", "w", userblock_size=512, libver="latest") as file:
            file["n"] = MAP[:, :, None]
        self.expect({**arrays, "matlab": MAP})
        self.expect({"plain": MAP.T}, axes="xz")

    def test_choosing_the_dataset(self) -> None:
        save("named", {"Ey": -MAP, "epsilon": MAP})
        save("only", {"x": MAP[0], "map": MAP, "note": "text"})
        save("two", {"a": -MAP, "group/b": MAP})
        self.expect({"named": MAP, "only": MAP})
        self.expect({"two": MAP}, dataset="/group/b")
        self.refuse({"two": (ARGUMENT, "a, group/b")})
        self.refuse({"two": (ARGUMENT, "no dataset 'group'.*a, group/b")}, dataset="group")

    def test_other_contents(self) -> None:
        save("complex", {"eps": MAP + 1j})
        save("cube", {"eps": np.ones((2, 2, 2))})
        save("none", {})
        save("lzf", {"eps": np.ones((99, 99))}, compression="lzf")
        self.refuse({
            "complex": (FORMAT, "real numbers"), "cube": (FORMAT, "3D"),
            "none": (FORMAT, "no readable 2D"), "lzf": (FORMAT, "lzf"),
        })

    def test_claims_that_the_file_cannot_back(self) -> None:
        save("large", {"eps": None}, shape=(1 << 14, 1 << 14), dtype="f8")
        save("huge", {"eps": None}, shape=(1 << 20, 1 << 20), dtype="f8")
        save("chunk", {"eps": MAP}, chunks=(7, 11), maxshape=(None, None), compression="gzip")
        sizes = struct.pack("<3I", 7, 11, 8), struct.pack("<3I", 1 << 14, 1 << 14, 8)
        Path("chunk").write_bytes(Path("chunk").read_bytes().replace(*sizes))
        self.refuse({
            "large": (FORMAT, "claims"), "huge": (LIMIT, "limit"), "chunk": (FORMAT, "claims"),
        })

    def test_truncated_corrupted_and_newer_files(self) -> None:
        whole = Path("plain").read_bytes()
        cuts = range(8, len(whole), 97)
        for cut in cuts:
            Path(str(cut)).write_bytes(whole[:cut])
        self.refuse({str(cut): (FORMAT, "damaged") for cut in cuts})
        Path("newer").write_bytes(whole[:8] + b"\x09" + whole[9:])
        save("flipped", {"eps": MAP}, fletcher32=True)
        values = struct.pack("<d", 15), struct.pack("<d", 14)
        Path("flipped").write_bytes(Path("flipped").read_bytes().replace(*values))
        save("grown", {"eps": MAP}, chunks=(2, 2))
        shapes = struct.pack("<2Q", 3, 5), struct.pack("<2Q", 300, 5)
        Path("grown").write_bytes(Path("grown").read_bytes().replace(*shapes, 1))
        self.refuse({
            "newer": (FORMAT, "too new"), "flipped": (FORMAT, "checksum"),
            "grown": (FORMAT, "damaged"),
        })


if __name__ == "__main__":
    unittest.main()
