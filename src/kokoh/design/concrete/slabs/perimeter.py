"""The critical section for punching round a column of any outline, and the shear stress on it. Lengths are in m."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon

from kokoh.arrays import Floats
from kokoh.codes.sni2847.slabs import flexure_share
from kokoh.plans import steps_along

_OPENING_THICKNESSES = 10  # 22.6.4.3
_WAYS = np.array([[(0, 0), (a, 0), (0, b), (a, b)] for a in (0, -1, 1) for b in (0, -1, 1)], float)


class Perimeter(NamedTuple):
    """Points are measured from the column's centre, along its `axes`."""

    axes: Floats  # (2, 2) in rows
    corners: Floats  # (n, 2) from its centroid
    length_m: float
    centroid: Floats
    sides: int  # 4 inside a slab, 3 at its edge and 2 at a corner: the number of ways that it faces
    plain_shares: Floats  # gamma_f for a slab that spans along each axis
    inertias: Floats  # (2, 2, 2) the parts of J that go with d, and with its cube
    aspect: float  # of the column
    relieved: bool = False  # bending takes all the moment at a corner, and all that is square to an edge
    at_wall: bool = False  # bending takes the moments into the wall all along it, so none is unbalanced here

    @property
    def flexure_shares(self) -> Floats:
        if not self.relieved:
            return self.plain_shares
        shares = self.plain_shares.copy()
        shares[slice(None) if self.sides == 2 else np.abs(self.centroid).argmax()] = 1.0
        return shares

    @property
    def unbalanced(self) -> Floats:
        """(2, 3) moments about the centroid that bend the slab along each axis, from the column's Fz, Mx and My."""
        if self.at_wall:
            return np.zeros((2, 3))
        (x, y), ((a, b), (c, d)) = self.centroid.tolist(), self.axes.tolist()
        return np.array([[-x, b, -a], [-y, d, -c]])

    def stresses_mpa(self, d_m: float) -> Floats:
        """(corners, 3) for a unit Fz in kN, and Mx and My in kNm, that the column applies (8.4.4.2.3)."""
        polar = d_m * self.inertias[0] + d_m**3 * self.inertias[1]
        by_shear = (1 - self.flexure_shares)[:, None] * self.unbalanced
        # A straight section has no J about its own line.
        stresses = self.corners @ np.linalg.lstsq(polar, by_shear)[0]
        stresses[:, 0] += 1 / (self.length_m * d_m)
        return stresses / 1e3


def perimeter_of(axes: Floats, ends: Floats, aspect: float) -> Perimeter:
    """From the (n, 2, 2) ends of its straight pieces."""
    steps, middles = ends[:, 1] - ends[:, 0], (ends[:, 1] + ends[:, 0]) / 2
    lengths = np.hypot(*steps.T)
    length = float(lengths.sum())
    centroid = lengths @ middles / length
    arms, corners = middles - centroid, ends.reshape(-1, 2) - centroid
    inertias = [(arms.T * lengths) @ arms + (steps.T * lengths) @ steps / 12, (steps.T / lengths) @ steps / 12]
    normals = steps[:, ::-1] * (1.0, -1.0)
    normals *= np.sign(np.vecdot(normals, middles))[:, None]
    breadths = np.maximum([normals, -normals], 0).sum(axis=1)
    sides = max(2, int((breadths > 0.25 * breadths.max(axis=0)).sum()))
    first, second = (max(1.0, 1e3 * size) for size in (corners.max(axis=0) - corners.min(axis=0)).tolist())
    shares = np.array([flexure_share(along_mm=a, across_mm=b) for a, b in ((first, second), (second, first))])
    return Perimeter(axes, corners, length, centroid, sides, shares, np.array(inertias), aspect)


@dataclass(frozen=True, eq=False)
class Plate:
    """The slab that columns punch. Typical floors share one, and with it their critical sections."""

    outline: Geometry
    _sections: dict[tuple[bytes, float, float], Perimeter | None] = field(default_factory=dict)

    @cached_property
    def _rim(self) -> Geometry:
        rim = self.outline.boundary
        shapely.prepare([self.outline, rim])
        return rim

    @cached_property
    def _holes(self) -> np.ndarray:
        rings = [ring for part in shapely.get_parts(self.outline) for ring in part.interiors]
        return np.asarray(shapely.polygons(rings or np.empty(0, object)))

    def surrounds(self, shape: Geometry, margin_m: float = 0.0) -> bool:
        return not self._rim.dwithin(shape, margin_m) and self.outline.intersects(shape)

    def critical_section(self, column: Polygon, offset_m: float, thickness_m: float = 0.0) -> Perimeter | None:
        """The shortest line at `offset_m` from the column, closed or run out to the slab's edges; None off the slab.

        Openings within ten thicknesses take away what they hide from the column's centre.
        """
        key = shapely.get_coordinates(column).tobytes(), offset_m, thickness_m
        if key not in self._sections:
            self._sections[key] = self._section(column, offset_m, _OPENING_THICKNESSES * thickness_m)
        return self._sections[key]

    def _section(self, column: Polygon, offset_m: float, openings_m: float) -> Perimeter | None:
        middle = column.centroid
        centre = shapely.get_coordinates(middle)[0]
        corners = shapely.get_coordinates(shapely.oriented_envelope(column))
        sides = corners[1:3] - corners[:2]
        sizes = np.hypot(*sides.T).tolist()
        is_oblong = column.area > 0.9 * sizes[0] * sizes[1] or max(sizes) > 1.1 * min(sizes)
        x, y = sides[0] / sizes[0] if is_oblong else (1.0, 0.0)
        axes, closed = np.array([[x, y], [-y, x]]), column.buffer(offset_m, join_style="mitre")
        holes = self._holes[shapely.dwithin(column, self._holes, openings_m)]
        shadows = [_shadow(hole, centre, 2 * closed.length) for hole in holes[~shapely.intersects(holes, middle)]]
        # No line gains by running out to an edge that is half its length away.
        if not shadows and self.surrounds(closed, closed.length / 2):
            line = closed.convex_hull.exterior
        else:
            near = self.outline.intersection(column.buffer(2 * closed.length + openings_m, quad_segs=2))
            if not near.contains(collar := column.buffer(0.05, join_style="mitre")):
                near = near.union(collar.intersection(near.convex_hull))
            lines = shapely.boundary(_outlines(closed, axes))
            lines = shapely.intersection(lines, reduce(shapely.difference, shadows, near))
            line = lines[shapely.length(lines).round(4).argmin()]
        ends = (steps_along(shapely.get_parts(line))[0] - centre) @ axes.T
        ends = ends[np.hypot(*(ends[:, 1] - ends[:, 0]).T) > 1e-6]
        return perimeter_of(axes, ends, max(sizes) / min(sizes)) if len(ends) else None


def _outlines(closed: Polygon, axes: Floats) -> np.ndarray:
    """The closed one, and it drawn out towards each side and each corner."""
    corners = shapely.get_coordinates(closed) + (_WAYS @ axes * closed.length / 2)[:, :, None]
    return shapely.convex_hull(shapely.linestrings(corners.reshape(len(_WAYS), -1, 2)))


def _shadow(hole: Polygon, centre: Floats, far_m: float) -> Polygon:
    rays = shapely.get_coordinates(hole) - centre
    tips = centre + far_m * rays / np.hypot(*rays.T)[:, None]
    return shapely.convex_hull(shapely.linestrings(np.vstack([centre, tips])))
