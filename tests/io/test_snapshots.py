"""Snapshots and their series, read by h5py and by VTK's reader, which is ParaView's."""

import itertools
import json
import sys
import unittest
from pathlib import Path

import numpy as np
from harness import InScratch, exact_pulse

try:
    import h5py
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOHDF import vtkHDFReader
except ImportError as error:
    print(f"skipped: {error}")
    sys.exit(77)

TILES, FULL, POINTS = range(3)
FIELDS = [("Ey", "Hx", "Hz"), ("Hy", "Ex", "Ez")]


def listed(prefix: str) -> list[tuple[float, str]]:
    """The times and files of a series."""
    series = json.loads(Path(f"{prefix}.hdf.series").read_text(encoding="utf-8"))
    return [(entry["time"], entry["name"]) for entry in series["files"]]


class Snapshots(InScratch):
    """The driver's pulse starts at (-1, 0.5) with σ = 0.2, away from a disc of ε = 2 at (2, 1)."""

    def test_complex_fields_have_both_parts(self) -> None:
        self.succeed("series", "bloch", FULL, 0, 1.7)
        with h5py.File("bloch_0000.hdf") as file:
            np.testing.assert_array_equal(file.attrs["wave_vector"], [0, 1 / 16])
            x, z = np.meshgrid(file["x"], file["z"])
            # The image one period below lags by a quarter of a cycle.
            image = exact_pulse(0.2, np.hypot(x + 1, z + 3.5), 1.7)
            self.assertGreater(image.max(), 0.05)
            np.testing.assert_allclose(file["Ey_imag"], -image, atol=2e-3)
            self.assertIn("Hx_imag", file)

    def test_h5py_reads_fields_with_coordinates_and_units(self) -> None:
        for grid, te in itertools.product((TILES, FULL, POINTS), (0, 1)):
            self.succeed("series", "run", grid, te, 0.5)
            with self.subTest(grid=grid, te=te), h5py.File("run_0000.hdf") as file:
                self.assertEqual(file.attrs["time"], 0.5)
                self.assertEqual(file.attrs["polarization"], ("TM", "TE")[te])
                self.assertEqual(file["z"].attrs["units"], "µm")
                self.assertEqual(file[FIELDS[te][0]].attrs["units"], ("E0", "E0/Z0")[te])
                np.testing.assert_array_equal(file["x"], np.linspace(-4, 4, 257))
                np.testing.assert_array_equal(file["z"], np.linspace(-2, 2, 129))
                x, z = np.meshgrid(file["x"], file["z"])
                out, along_x, along_z = (file[name][:] for name in FIELDS[te])
                exact = exact_pulse(0.2, np.hypot(x + 1, z - 0.5), 0.5)
                np.testing.assert_allclose(out, exact, atol=2e-3)
                # The in-plane field circles the centre.
                self.assertGreater(np.abs(along_x).max(), 0.1)
                self.assertLess(np.abs(along_x * (x + 1) + along_z * (z - 0.5)).max(), 2e-3)
                depth = 0.6 - np.hypot(x - 2, z - 1)
                clear = np.abs(depth) > 5 * np.sqrt(2) / 32  # the smoothing's reach
                np.testing.assert_allclose(file["epsilon"][:][clear], 1 + (depth > 0)[clear], 1e-6)

    def test_the_grid_is_finest_at_the_pulse(self) -> None:
        for grid, name in ((TILES, "tiles"), (POINTS, "points")):
            self.succeed("series", "run", grid, 0, 0)
            with self.subTest(name), h5py.File("run_0000.hdf") as file:
                places, levels, image = file["grid"][name][:], file["grid/levels"][:], file["level"]
                self.assertEqual(levels.min(), file.attrs["min_level"])
                centres = (places[:, :2] + places[:, -2:])[levels == levels.max()] / 2
                self.assertLess(np.hypot(*(centres - (-1, 0.5)).T).min(), 0.8)
                self.assertEqual(image[70:90, 86:106].max(), levels.max())
                self.assertLess(image[:10, -10:].max(), levels.max())

    def test_vtk_reads_every_snapshot_of_a_series(self) -> None:
        prefix = 'a "µ\\ run'
        self.succeed("series", prefix, TILES, 0, 0, 0.25, 0.75)
        self.assertEqual([time for time, _ in listed(prefix)], [0, 0.25, 0.75])
        reader = vtkHDFReader()
        for time, name in listed(prefix):
            reader.SetFileName(name)
            reader.Update()
            image = reader.GetOutput()
            self.assertEqual(image.GetBounds(), (-4, 4, -2, 2, 0, 1 / 32))
            points = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
            exact = exact_pulse(0.2, np.hypot(points[:, 0] + 1, points[:, 1] - 0.5), time)
            field = vtk_to_numpy(image.GetPointData().GetArray("Ey"))
            np.testing.assert_allclose(field, exact, atol=3e-4)
            self.assertEqual(image.GetPointData().GetNumberOfArrays(), 5)

    def test_a_restarted_run_continues_its_series(self) -> None:
        self.succeed("series", "run", FULL, 0, 0, 0.1, 0.2, 0.3)
        self.succeed("series", "run", FULL, 0, 0.2)
        self.assertEqual(listed("run"), [(n / 10, f"run_000{n}.hdf") for n in range(3)])

    def test_a_field_that_is_still_zero(self) -> None:
        self.succeed("series", "dark", TILES, 0, 0)
        with h5py.File("dark_0000.hdf") as file:
            self.assertFalse(file["Ey"][:].any())
            self.assertEqual(file["grid/tiles"].shape, (len(file["grid/levels"]), 4))

    def test_a_snapshot_is_a_map(self) -> None:
        self.succeed("series", "run", FULL, 0, 0)
        self.succeed("rasters", "zx", "", "run_0000.hdf")
        with h5py.File("run_0000.hdf") as file:
            np.testing.assert_array_equal(np.load("run_0000.hdf.npy"), file["epsilon"])


if __name__ == "__main__":
    unittest.main()
