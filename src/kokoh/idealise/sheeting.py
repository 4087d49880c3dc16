"""Sheeting and light floors on steel: they span between the purlins or joists on which they lie."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Mesh, Role
from kokoh.fem.model import NONE
from kokoh.idealise.ledger import Sites
from kokoh.idealise.members import Segments
from kokoh.idealise.parts import Lie, heights
from kokoh.idealise.scatter import face_areas
from kokoh.idealise.tolerances import BEARING, STEP, TOUCH

_HALF_SPAN_M = 2.0
_MOST = 0.6  # of their length: beams that run one way and make this much are the joists
_PARALLEL = 0.95
_NEIGHBOURS = 48  # strips, which reach across the longest span


class Purlins:
    """The strips of the steel beams that carry no slab."""

    def __init__(self, segments: Segments, beams: Sites) -> None:
        lines = [each.line for each in segments]
        bare = np.array([n.is_steel and n.role is Role.BEAM and n.plate == NONE for n in lines], bool)
        self.sites = beams[bare[beams.frame]]
        frames, of_site = np.unique(self.sites.frame, return_inverse=True)
        own = [segments[frame] for frame in frames.tolist()]
        ways = np.reshape([each.line.way for each in own], (-1, 2))
        self._ways = (ways / np.linalg.norm(ways, axis=1, keepdims=True))[of_site]
        level = np.array([each.line.lie is Lie.LEVEL for each in own], bool)[of_site]
        depths_m = np.array([each.section.depth_m for each in own])[of_site]
        tops_m = heights(each.pieces[0].part for each in own)[of_site, 1]
        self._tops_m = np.where(level, tops_m, self.sites.points[:, 2] + depths_m / 2)

    def shares(self, sheet: Mesh, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Rows of a point in plan, a strip and the share that it takes, by the lever rule. Far points have no row."""
        under = self._under(sheet)
        if not len(under):
            return np.empty(0, int), np.empty(0, int), np.empty(0)
        distances, found = KDTree(self.sites.points[under, :2]).query(
            points, range(1, min(_NEIGHBOURS, len(under)) + 1)
        )
        rows = np.flatnonzero(distances[:, 0] <= _HALF_SPAN_M)
        near = under[found[rows]]
        ways = self._ways[near[:, 0]]
        aside = ((self.sites.points[near, :2] - points[rows, None]) * (ways[:, ::-1] * [1, -1])[:, None]).sum(axis=2)
        facing = (aside * aside[:, :1] < 0) & (np.abs(aside - aside[:, :1]) <= 2 * _HALF_SPAN_M + TOUCH)
        facing &= np.abs((self._ways[near] * ways[:, None]).sum(axis=2)) > _PARALLEL
        other = np.arange(len(rows)), facing.argmax(axis=1)
        passed = facing[other] * np.abs(aside[:, 0]) / np.maximum(np.abs(aside[other] - aside[:, 0]), 1e-9)
        return np.tile(rows, 2), np.append(near[:, 0], near[other]), np.append(1 - passed, passed)

    def _under(self, sheet: Mesh) -> Ints:
        """The strips of the topmost layer of beams. Where rafters are flush with their purlins, only the purlins'."""
        low, high = sheet.vertices.min(axis=0) - STEP, sheet.vertices.max(axis=0) + STEP
        tops = np.column_stack([self.sites.points[:, :2], self._tops_m])
        strips = np.flatnonzero(((tops >= low) & (tops <= high)).all(axis=1))
        gaps_m = _gaps_m(sheet, tops[strips]) if len(strips) else np.empty(0)
        strips, gaps_m = strips[gaps_m <= STEP], gaps_m[gaps_m <= STEP]
        if not len(strips):
            return strips
        alike = np.abs(np.unique(self._ways[strips].round(1), axis=0) @ self._ways[strips].T) > _PARALLEL - 0.05
        alike = alike[alike.any(axis=1)]
        usual_m = np.array([np.median(gaps_m[each]) for each in alike])
        alike = (alike & (gaps_m <= usual_m[:, None] + BEARING))[usual_m <= usual_m.min() + TOUCH]
        top, most = alike.any(axis=0), alike[alike.sum(axis=1).argmax()]
        return strips[most if most.sum() >= _MOST * top.sum() else top]


def _gaps_m(sheet: Mesh, points: Floats) -> Floats:
    """From each point, up or down to the nearest face of the sheet; infinite beside it."""
    normals = face_areas(sheet)
    lying = np.abs(normals[:, 2]) > 0.25 * np.linalg.norm(normals, axis=1)
    corners, normals = sheet.vertices[sheet.triangles[lying]], normals[lying]
    faces = shapely.STRtree(np.asarray(shapely.polygons(corners[:, :, :2])))
    point, face = faces.query(np.asarray(shapely.points(points[:, :2])), predicate="dwithin", distance=BEARING)
    gaps_m = np.full(len(points), np.inf)
    np.minimum.at(
        gaps_m, point, np.abs(((corners[face, 0] - points[point]) * normals[face]).sum(axis=1) / normals[face, 2])
    )
    return gaps_m
