"""The mesh's example programs. The arguments are the paths of advect and acoustic."""

import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy

try:
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    HAS_VTK = True
except ImportError:
    HAS_VTK = False

ADVECT, ACOUSTIC = sys.argv.pop(1), sys.argv.pop(1)


def error_of(program: str, **options: object) -> float:
    """The largest difference from the exact solution that a run reports."""
    words = [f"--{name}={value}" for name, value in options.items()]
    line = subprocess.check_output([program, *words], text=True)
    return float(line.split()[0].removeprefix("error="))


class Examples(unittest.TestCase):
    """Both are of order 6 in space and 4 in time."""

    def test_advect_converges(self) -> None:
        coarse, fine = (error_of(ADVECT, cells=n, threshold=1e-8, time=0.1) for n in (512, 1024))
        self.assertGreater(math.log2(coarse / fine), 4)

    def test_acoustic_converges(self) -> None:
        coarse, fine = (
            error_of(ACOUSTIC, cells=n, threshold=1e-6, time=0.0296) for n in (256, 512)
        )
        self.assertGreater(math.log2(coarse / fine), 3.8)

    def test_the_error_of_advect_follows_the_threshold(self) -> None:
        for threshold in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7):
            error = error_of(ADVECT, cells=4096, threshold=threshold, time=0.1)
            self.assertTrue(threshold < error < 20 * threshold, (threshold, error))

    def test_the_error_of_acoustic_follows_the_threshold(self) -> None:
        errors = {t: error_of(ACOUSTIC, cells=384, threshold=t, time=0.03) for t in (1e-3, 1e-4)}
        for threshold, error in errors.items():
            self.assertLess(error, 20 * threshold)
        self.assertLess(errors[1e-4], errors[1e-3] / 3)

    def read_snapshot(self, program: str, name: str, cells: int) -> tuple[numpy.ndarray, ...]:
        """The points, one field on them and the cells' sizes, as VTK reads them."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "start.vtu"
            error_of(program, cells=cells, time=0, threshold=1e-3, snapshot=path)
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(path))
            sizes = vtkCellSizeFilter()
            sizes.SetInputConnection(reader.GetOutputPort())
            sizes.Update()
        grid = sizes.GetOutput()
        self.assertEqual(grid.GetFieldData().GetArray("TimeValue").GetValue(0), 0)
        cell_data = grid.GetCellData()
        arrays = [grid.GetPoints().GetData(), grid.GetPointData().GetArray(name)]
        arrays += [cell_data.GetArray(n) for n in ("Area" if name == "q" else "Volume", "level")]
        return tuple(vtk_to_numpy(array).copy() for array in arrays)

    @unittest.skipUnless(HAS_VTK, "needs VTK")
    def test_vtk_finds_cells_that_cover_the_plane_once(self) -> None:
        points, q, areas, levels = self.read_snapshot(ADVECT, "q", 512)
        exact = numpy.exp(-((points[:, 0] - 0.5) ** 2 + points[:, 1] ** 2) / 2e-4)
        self.assertLess(abs(q - exact).max(), 1e-3)
        self.assertAlmostEqual(areas.sum(), 4)
        numpy.testing.assert_allclose(areas, (0.125 / 2.0**levels) ** 2)
        self.assertEqual(levels.max(), 5)

    @unittest.skipUnless(HAS_VTK, "needs VTK")
    def test_vtk_finds_the_pulse_in_space(self) -> None:
        points, p, volumes, levels = self.read_snapshot(ACOUSTIC, "p", 96)
        self.assertLess(abs(p - numpy.exp(-(points**2).sum(axis=1) / 12.5e-4)).max(), 1e-3)
        self.assertAlmostEqual(volumes.sum(), 8)
        numpy.testing.assert_allclose(volumes, (1 / 24 / 2.0**levels) ** 3)


if __name__ == "__main__":
    unittest.main()
