"""The whole-array geometry, against GEOS and numpy doing the same work one piece at a time."""

import numpy as np
import pytest
import shapely

from kokoh.grouping import distinct_rows, once_each, overlapping, remembering
from kokoh.idealise.cells import Cells
from kokoh.idealise.scatter import spread_over

RING = shapely.Polygon([(0, 0), (9, 1), (11, 7), (5, 4), (1, 9)], [[(2, 2), (4, 2), (3, 3.5)]])
ZONES = [RING, shapely.box(0, 0, 12, 12), shapely.union(shapely.box(1, 1, 2, 9), shapely.Point(8, 8).buffer(2))]
ALONG = np.arange(0.2, 12, 0.4)
POINTS = {
    "scattered": np.random.default_rng(1).uniform(0, 12, (60, 2)),
    "beams": np.array([point for at in (0, 6, 12) for s in ALONG for point in ((at, s), (s, at))]),
    "one beam": np.column_stack([ALONG, np.full(len(ALONG), 3.0)]),
    "two": np.array([(3.0, 3.0), (8.0, 5.0)]),
}


@pytest.mark.parametrize("points", POINTS.values(), ids=POINTS)
def test_cells_hold_the_areas_that_geos_cuts_from_its_voronoi_diagram(points):
    shaken = shapely.multipoints(points + np.random.default_rng(2).uniform(-1e-5, 1e-5, points.shape))
    drawn = shapely.get_parts(shapely.voronoi_polygons(shaken, extend_to=shapely.box(-5, -5, 17, 17), ordered=True))
    cells = Cells(points, 17.0)
    for zone in ZONES:
        expected = shapely.area(shapely.intersection(shapely.convex_hull(drawn), zone))
        assert cells.areas(zone) == pytest.approx(expected, abs=0.005)  # each diagram shakes its points by 0.01 mm


def test_a_lone_point_holds_the_whole_zone():
    assert Cells(np.array([(1.0, 1.0)]), 17.0).areas(RING) == pytest.approx([RING.area])


@pytest.mark.parametrize("zone", ZONES)
def test_points_spread_over_an_outline_are_the_centroids_of_its_grid_cells(zone):
    x0, y0, x1, y1 = zone.bounds
    x, y = (each.ravel() for each in np.meshgrid(np.arange(x0, x1, 0.4), np.arange(y0, y1, 0.4)))
    pieces = shapely.intersection(shapely.box(x, y, x + 0.4, y + 0.4), zone)
    pieces = pieces[shapely.area(pieces) > 1e-9]
    points, areas = spread_over(zone)
    assert areas == pytest.approx(shapely.area(pieces), abs=1e-12)
    assert points == pytest.approx(shapely.get_coordinates(shapely.centroid(pieces)), abs=1e-8)


def test_distinct_rows_are_those_of_numpy():
    rows = np.random.default_rng(3).integers(-2, 2, (200, 3)) / 2
    _, first, kind = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    assert np.array_equal(np.concatenate(distinct_rows(rows)), np.concatenate([first, kind]))


def test_overlapping_stretches_are_those_found_by_trying_every_pair():
    random = np.random.default_rng(4)
    first, labels = np.sort(random.integers(0, 20, (40, 2)) / 2), random.integers(0, 3, 40)
    second, others = np.tile(np.arange(10)[:, None] + [0, 1], (3, 1)), np.arange(3).repeat(10)
    tried = (labels[:, None] == others) & (first[:, :1] < second[:, 1]) & (second[:, 0] < first[:, 1:])
    assert np.array_equal(overlapping(first, labels, second, others), np.nonzero(tried))


def test_work_is_shared_only_between_things_that_are_exactly_alike():
    asked = []

    def total(values):
        asked.append(len(values))
        return values.sum(axis=1)

    rows = np.array([(1, 2), (1, 2 + 1e-12), (1, 2)])
    assert once_each(total, rows).tolist() == rows.sum(axis=1).tolist()
    recall = remembering(total)
    for each in (rows, rows.copy(), rows.round()):
        assert recall(each).tolist() == each.sum(axis=1).tolist()
    assert asked == [2, 3, 3]
