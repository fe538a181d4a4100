"""Polygons from other packages, and pictures."""

from types import SimpleNamespace

import numpy as np
import pytest

import awc

SQUARE = [(0, 0), (3, 0), (3, 3), (0, 3)]


def inside(shapes, points, **options):
    geometry = awc.Geometry().add_polygons(shapes, 2, **options)
    return list(geometry.permittivity(*np.transpose(points)) == 2)


def test_vertices_and_lists_of_them():
    for shapes in SQUARE, [SQUARE], np.array(SQUARE), np.array([SQUARE]):
        assert inside(shapes, [(1, 1), (4, 1)]) == [True, False]


def test_shapely_keeps_its_holes():
    shapely = pytest.importorskip("shapely.geometry")
    holed = shapely.Polygon(SQUARE, [[(1, 1), (2, 1), (2, 2), (1, 2)]])
    both = shapely.MultiPolygon([holed, shapely.box(5, 0, 6, 1)])
    assert inside(both, [(0.5, 1), (1.5, 1.4), (5.5, 0.5), (4, 1)]) == [True, False, True, False]


def test_gdspy_cells_and_their_files_are_read_by_layer(tmp_path):
    gdspy = pytest.importorskip("gdspy")
    part, top = (gdspy.Cell(name, exclude_from_current=True) for name in ("part", "top"))
    part.add([gdspy.Polygon(SQUARE, layer=1), gdspy.Rectangle((4, 0), (5, 3), layer=2)])
    top.add([gdspy.CellReference(part, (10, 0)), gdspy.FlexPath([(0, 0), (2, 0)], 1, layer=1)])
    gdspy.GdsLibrary().add([part, top]).write_gds(str(tmp_path / "top.gds"))
    for shapes in top, awc.Layout(tmp_path / "top.gds"):
        assert inside(shapes, [(11, 1), (14.5, 1), (1, 0.2)], layer=1) == [True, False, True]
        with pytest.raises(ValueError, match="layer 7"):
            inside(shapes, [(0, 0)], layer=7)


def test_objects_with_the_attributes_of_gdstk():
    polygon = SimpleNamespace(points=np.array(SQUARE), layer=1, datatype=0)
    cell = SimpleNamespace(get_polygons=lambda: [polygon])
    assert inside(cell, [(1, 1), (4, 1)], layer=(1, 0)) == [True, False]


def test_plots_have_x_across_and_leave_the_set_up_open():
    pytest.importorskip("matplotlib")
    sim = awc.Simulation((-2, -1, 2, 1), awc.Geometry().add_box((1, -9, 9, 9), 2), resolution=16)
    image = awc.plot.setup(sim).images[0].get_array()
    assert (image[:, 0] == 1).all() and (image[:, -1] == 2).all()
    sim.add_point_source("Ey", (0, 0), awc.Gaussian(1, 1))
    sim.run(5)
    ax = awc.plot.field(sim)
    assert np.array_equal(ax.images[0].get_array(), sim.field("Ey").T)
    assert len(ax.collections[-1].get_paths()) == len(sim.tiles()) > 0


@pytest.mark.parametrize("metal", [awc.CONDUCTOR, awc.Material(terms=[awc.Term("drude", 1, 5)])])
def test_metals_show_in_the_set_up(metal):
    pytest.importorskip("matplotlib")
    sim = awc.Simulation((-1, -1, 1, 1), awc.Geometry().add_box((0.5, -9, 9, 9), metal))
    sim.add_point_source("Ey", (0, 0), awc.Gaussian(1, 1))
    gold = awc.plot.setup(sim).images[0].get_array().mask
    assert gold[:, -1].all() and not gold[:, 0].any()
