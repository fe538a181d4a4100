"""Maps as NumPy, h5py, netCDF and MATLAB save them, whole and damaged."""

import itertools
import struct
import unittest
import zipfile
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from maps import ARGUMENT, FORMAT, LIMIT, MAP, Maps

try:
    import h5py
except ImportError:
    h5py = None

KINDS = "b1 f2 f4 f8 c8 c16 i1 i2 i4 i8 u1 u2 u4 u8".split()
TYPES = [order + kind for order in "<>" for kind in KINDS]
NPY: Any = np.lib.format


def sample(kind: str) -> Any:
    """Random values that reach both ends of an integer type."""
    values = np.random.default_rng(1).uniform(-100, 100, (23, 31))
    if kind[1] == "b":
        return values > 0
    if kind[1] == "c":
        return (values + 1j * values[::-1]).astype(kind)
    if kind[1] == "f":
        return values.astype(kind)
    array = (np.abs(values) if kind[1] == "u" else values).astype(kind)
    array[0, 1], array[1, 0] = np.iinfo(kind).min, np.iinfo(kind).max
    return array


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
            "<U": MAP.astype("<U4"), "1D": MAP[0],
            "3D": np.ones((2, 2, 2)), "empty": MAP[:0], r"\|O": MAP.astype(object),
            "records": np.zeros((2, 2), [("eps", "f8")]),
        }
        for number, array in enumerate(arrays.values()):
            np.save(str(number), array)
        self.refuse({f"{number}.npy": (FORMAT, words) for number, words in enumerate(arrays)})
        np.savetxt("text.gz", MAP)
        Path("old.mat").write_bytes(b"MATLAB 5.0 MAT-file".ljust(128))
        Path("raw").write_bytes(MAP.tobytes())
        self.refuse({
            "text.gz": (FORMAT, "gzip"), "old.mat": (FORMAT, "-v7.3"), "raw": (FORMAT, "neither"),
        })

    def test_every_float16(self) -> None:
        halves = np.arange(1 << 16, dtype="u2").view("f2").reshape(256, 256)
        np.save("a", halves)
        self.expect({"a.npy": halves})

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


class Npz(Maps):
    """NumPy's archives."""

    def setUp(self) -> None:
        super().setUp()
        np.savez("plain", MAP)
        self.need("plain.npz", "zlib")

    def test_every_type_and_packing(self) -> None:
        arrays = {"plain.npz": MAP}
        savers = np.savez, np.savez_compressed
        for number, (kind, saver) in enumerate(itertools.product(TYPES, savers)):
            arrays[f"{number}.npz"] = sample(kind)
            saver(str(number), x=MAP[0], design=np.asfortranarray(sample(kind)), pitch=0.05)
        arrays["flat.npz"] = np.ones((1000, 1000))
        np.savez_compressed("flat", arrays["flat.npz"])
        with mock.patch.object(zipfile, "ZIP64_LIMIT", 1):
            np.savez_compressed("wide", x=MAP[0], a=MAP)
        with zipfile.ZipFile("plain.npz", "a") as archive:
            archive.comment = b"a remark"
            archive.writestr("__MACOSX/._arr_0.npy", "not an array")
        self.expect({**arrays, "wide.npz": MAP})

    def test_choosing_the_array(self) -> None:
        others: Any = dict(note="text", options={"a": 1}, rows=np.zeros(3, [("a", "f8", (2,))]))
        np.savez("named", Ey=-MAP, eps=MAP, **others)
        np.savez("scalar", eps=12.0, rho=MAP, **others)
        np.savez("two", a=-MAP, b=MAP)
        self.expect({"named.npz": MAP, "scalar.npz": MAP})
        self.expect({"two.npz": MAP}, dataset="b")
        self.refuse({"two.npz": (ARGUMENT, "a, b")})
        self.refuse({"two.npz": (ARGUMENT, "no dataset 'c'.*a, b")}, dataset="c")

    def test_damaged_and_foreign_archives(self) -> None:
        whole = Path("plain.npz").read_bytes()
        for cut in range(4, len(whole)):
            Path(str(cut)).write_bytes(whole[:cut])
        self.refuse({str(cut): (FORMAT, "truncated") for cut in range(4, len(whole))})
        Path("flipped").write_bytes(whole.replace(struct.pack("<d", 7), struct.pack("<d", 8)))
        size = whole.index(b"PK\1\2") + 24
        Path("grown").write_bytes(whole[:size] + struct.pack("<I", 1 << 31) + whole[size + 4:])
        with zipfile.ZipFile("sheet", "w") as archive:
            archive.writestr("xl/workbook.xml", "")
        with zipfile.ZipFile("bzip", "w", zipfile.ZIP_BZIP2) as archive:
            archive.writestr("a.npy", "")
        Path("many").write_bytes(whole[:-12] + struct.pack("<H", 10001) + whole[-10:])
        self.refuse({
            "flipped": (FORMAT, "checksum"), "grown": (FORMAT, "size"), "sheet": (FORMAT, "CSV"),
            "bzip": (FORMAT, "deflate"), "many": (LIMIT, "10000"),
        })


def save_matlab(name: str, variables: dict[str, Any]) -> None:
    """Writes variables as MATLAB's save -v7.3 does: with two axes at least, and in reverse."""
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            array, kind = np.atleast_2d(value).T, "double"
            if array.dtype.kind == "U":
                array, kind = np.array([list(map(ord, row)) for row in value], "u2").T, "char"
            elif array.dtype.kind == "b":
                array, kind = array.astype("u1"), "logical"
            elif array.dtype.kind == "c":
                array = array.copy().view([("real", "f8"), ("imag", "f8")])
            file.create_dataset(key, data=array, compression="gzip")
            file[key].attrs["MATLAB_class"] = np.bytes_(kind)
    with open(name, "r+b") as header:
        header.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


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
        self.need("plain", "hdf5")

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

    def test_no_other_array_is_taken_for_the_map(self) -> None:
        records = np.zeros((3, 5), [("a", "f8"), ("b", "f8")])
        for number, array in enumerate((MAP + 1j, MAP > 7, records, np.ones((2, 2, 2)))):
            save(f"scalar{number}", {"a": [[1.55]], "b": 2.0, "map": array, "x": MAP[:1]})
            save(f"array{number}", {"field": MAP, "map": array})
        save("materials", {"eps": [[2.085, 12.25]], "map": MAP})
        save("flat", {"a": [[1.55]], "map": MAP.ravel()})
        self.expect({"scalar0": MAP + 1j, "scalar1": MAP > 7, "array3": MAP})
        self.refuse({f"array{number}": (ARGUMENT, "field, map") for number in range(3)})
        self.refuse({
            "scalar2": (FORMAT, "no numbers"), "scalar3": (FORMAT, "3D"),
            "materials": (ARGUMENT, "eps, map"), "flat": (FORMAT, "1D"),
        })

    def test_packed_values(self) -> None:
        stored = np.array([[1225, 208], [-1, -32767]], "i2")
        attributes: dict[str, dict[str, Any]] = {
            "scaled": {"scale_factor": 0.01},
            "shifted": {"scale_factor": [0.5], "add_offset": [3], "_FillValue": [-32767]},
            "unsigned": {"_Unsigned": np.bytes_("true"), "missing_value": 208},
            "words": {"scale_factor": "0.01"},
        }
        for name, values in attributes.items():
            with h5py.File(name, "w") as file:
                file.create_dataset("eps", data=stored).attrs.update(values)
        self.expect({
            "scaled": stored * 0.01, "shifted": np.array([[615.5, 107], [2.5, np.nan]]),
            "unsigned": np.array([[1225, np.nan], [65535, 32769]]),
        })
        self.refuse({"words": (FORMAT, "scale_factor")})

    def test_matlab(self) -> None:
        others = {"eps": 12.25, "x": MAP[0], "names": ["ab", "cd"], "#refs#/a": -MAP}
        arrays = {"real": MAP, "complex": MAP + 1j / MAP, "logical": MAP > 7}
        for name, array in arrays.items():
            save_matlab(name, {"design": array, **others})
        save_matlab("struct", {"s/design": MAP, "s/pitch": 0.05})
        save_matlab("cell", {"#refs#/a": MAP, "#refs#/b": 2.0, "pitch": 0.05})
        self.expect({**arrays, "struct": MAP, "cell": MAP})
        with h5py.File("cell", "a") as file:
            file.create_group("design").attrs["MATLAB_sparse"] = 3
        self.refuse({"cell": (FORMAT, "sparse")})
        self.expect({"real": MAP.T}, dataset="design", axes="xz")

    def test_other_contents(self) -> None:
        save("cube", {"eps": np.ones((2, 2, 2))})
        save("none", {})
        save("lzf", {"eps": np.ones((99, 99))}, compression="lzf")
        self.refuse({
            "cube": (FORMAT, "3D"),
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
