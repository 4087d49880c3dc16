"""A mesh as a solid: its volume, its cuts and its shadows. The mesh may be open or have flipped faces."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Mesh
from kokoh.grouping import distinct_rows, groups

UP = np.array([0.0, 0.0, 1.0])
PLAN = np.eye(3)[:2]  # the axes of a level plane
GRID_M = 1e-5  # outlines are snapped to this, so that neighbouring triangles leave no slivers

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])  # of three axes, or a triangle's corners
_BOX_TRIANGLES = 12
_MOST_TRIANGLES_TO_ORIENT = 3000
_SKEW = np.array([0.0123, 0.0271, 0.0199])  # keeps rays off the edges of square things


def unit(vector: Floats) -> Floats:
    return vector / np.sqrt(vector @ vector)


def cross(a: Floats, b: Floats) -> Floats:
    """As numpy's, which is ten times slower on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def joined(meshes: Sequence[Mesh]) -> Mesh:
    if len(meshes) == 1:
        return meshes[0]
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.triangles + first for mesh, first in zip(meshes, firsts, strict=True)]),
    )


def stacked(meshes: Mapping[int, Mesh]) -> Iterator[tuple[list[int], Floats]]:
    """Meshes with equally many vertices, to be worked on at once: their keys, and their (k, n, 3) vertices."""
    alike = defaultdict(list)
    for key, mesh in meshes.items():
        alike[len(mesh.vertices)].append(key)
    for keys in alike.values():
        yield keys, np.array([meshes[key].vertices for key in keys])


def polygons(geometry: shapely.Geometry, least_m2: float = 1e-8) -> list[Polygon]:
    parts = [geometry] if isinstance(geometry, Polygon) else shapely.get_parts(geometry)
    return [part for part in parts if isinstance(part, Polygon) and part.area > least_m2]


def rings_of(polygon: Polygon) -> list[Floats]:
    """The outer ring, then the holes, without their closing points."""
    return [shapely.get_coordinates(ring)[:-1] for ring in (polygon.exterior, *polygon.interiors)]


def tidied(geometry: shapely.Geometry) -> Polygon | MultiPolygon:
    """Without slivers, pinholes or points that lie on straight edges."""
    kept = [_without_pinholes(part) for part in polygons(geometry)]
    whole = shapely.simplify(kept[0] if len(kept) == 1 else MultiPolygon(kept), 3 * GRID_M)
    return shapely.set_precision(whole if whole.is_valid else whole.buffer(0), 0)


def _without_pinholes(polygon: Polygon) -> Polygon:
    if not shapely.get_num_interior_rings(polygon):
        return polygon
    return Polygon(polygon.exterior, [ring for ring in polygon.interiors if Polygon(ring).area > 1e-4 * ring.length])


def union_of_triangles(corners: Floats) -> Polygon | MultiPolygon:
    """Of (m, 3, 2) corners."""
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    real = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) > 1e-9
    return tidied(shapely.union_all(shapely.polygons(corners[real]), grid_size=GRID_M))


def heaviest(values: Floats, weights: Floats, tolerance: float) -> float:
    """The value about which most weight gathers: the weighted median of the fullest window."""
    order = np.argsort(values)
    values, total = values[order], np.concatenate([[0], np.cumsum(weights[order])])
    ends = np.searchsorted(values, values + tolerance, side="right")
    first = int(np.argmax(total[ends] - total[:-1]))
    middle = np.searchsorted(total, (total[first] + total[ends[first]]) / 2) - 1
    return float(values[max(first, middle)])


class Solid:
    """Triangles with outward normals."""

    def __init__(self, mesh: Mesh) -> None:
        self.vertices = mesh.vertices
        corners = mesh.vertices[_outward(mesh)]
        doubled = _doubled_areas(corners)
        areas = np.linalg.norm(doubled, axis=1) / 2
        real = areas > 1e-12
        self.corners, self.areas = corners[real], areas[real]
        self.normals = doubled[real] / (2 * self.areas[:, None])
        self.centres = self.corners.mean(axis=1)
        self.area_m2 = float(self.areas.sum())

    @cached_property
    def volume_m3(self) -> float:
        """Gauss's theorem gives it along each axis; a missing face spoils only one of the three."""
        along_axes = self.areas @ ((self.centres - self.vertices.mean(axis=0)) * self.normals)
        return abs(float(np.sort(along_axes)[1]))

    @property
    def gauge_m(self) -> float:
        """The thickness of the sheet that has this volume and surface."""
        return 2 * self.volume_m3 / self.area_m2 if self.area_m2 else 0.0

    def shadow(self, plane: Floats) -> Polygon | MultiPolygon:
        """The silhouette on a plane given by its (2, 3) axes."""
        facing = self.normals @ cross(plane[0], plane[1])
        front, back = facing > 1e-4, facing < -1e-4
        fuller = front if self.areas[front] @ facing[front] >= -self.areas[back] @ facing[back] else back
        return union_of_triangles(self.corners[fuller] @ plane.T)

    def cuts(self, plane: Floats, stations: Floats) -> list[Polygon | MultiPolygon]:
        """Cuts with only parallel faces between them are the same, and are made once."""
        axis = cross(plane[0], plane[1])
        spans = self.corners[np.abs(self.normals @ axis) > 1e-5] @ axis
        passed = (spans.min(axis=1) < stations[:, None]).sum(axis=1)
        cleared = (spans.max(axis=1) < stations[:, None]).sum(axis=1)
        cuts = [self.cut(plane, stations[0])]
        for k in range(1, len(stations)):
            cuts.append(cuts[-1] if passed[k] == cleared[k - 1] else self.cut(plane, stations[k]))
        return cuts

    def cut(self, plane: Floats, station: float) -> Polygon | MultiPolygon:
        """The section at a distance along the cross product of the plane's (2, 3) axes."""
        segments = self._cut_segments(plane, station)
        if len(segments) < 3:
            return MultiPolygon()
        if (ring := _one_ring(segments)) is not None and ring.is_valid:
            return shapely.simplify(ring, 3 * GRID_M)
        noded = shapely.union_all(shapely.linestrings(segments), grid_size=GRID_M)
        faces = polygons(shapely.polygonize(shapely.get_parts(noded)))
        if not faces:  # the surface is open here
            return tidied(noded.convex_hull)
        inside = _wound(segments, shapely.get_coordinates(shapely.point_on_surface(faces)))
        return tidied(shapely.union_all(np.array(faces)[inside], grid_size=GRID_M))

    def _cut_segments(self, plane: Floats, station: float) -> Floats:
        """The (n, 2, 2) edges of a section, all running the same way round it."""
        heights = self.corners @ cross(plane[0], plane[1]) - station
        above = heights > 0
        crossed = above.any(axis=1) & ~above.all(axis=1)
        flat, heights, above = self.corners[crossed] @ plane.T, heights[crossed], above[crossed]
        following = above.take(_NEXT, 1)
        rows = np.arange(len(flat))
        ends = []
        for edges in (above & ~following, ~above & following):
            start = edges.argmax(axis=1)
            end = (start + 1) % 3
            share = heights[rows, start] / (heights[rows, start] - heights[rows, end])
            ends.append(flat[rows, start] + share[:, None] * (flat[rows, end] - flat[rows, start]))
        # The offset keeps round sizes from falling on both sides of a rounding boundary.
        return np.round(np.stack(ends, axis=1) / GRID_M + 0.0137) * GRID_M


def _one_ring(segments: Floats) -> Polygon | None:
    """The quick way, for segments that follow one another round a single loop."""
    pairs = [(start, end) for start, end in (segments[..., 0] + 1j * segments[..., 1]).tolist() if start != end]
    following = dict(pairs)
    if len(pairs) < 3 or len(following) != len(pairs):
        return None
    points = [min(following, key=lambda point: (point.real, point.imag))]  # a corner, which simplifying will keep
    while points[-1] in following:
        points.append(following.pop(points[-1]))
    if following or points[-1] != points[0]:
        return None
    return shapely.polygons(np.array(points).view(float).reshape(-1, 2))


def _wound(segments: Floats, points: Floats) -> Bools:
    """Which points the segments wind round, so that pieces which overlap count once and holes not at all."""
    start, end = segments[None, :, 0] - points[:, None], segments[None, :, 1] - points[:, None]
    turn = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
    return np.abs(np.arctan2(turn, (start * end).sum(axis=2)).sum(axis=1)) > np.pi


def _doubled_areas(corners: Floats) -> Floats:
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _outward(mesh: Mesh) -> Ints:
    triangles = mesh.triangles
    if not _is_closed(triangles):
        first, same = distinct_rows(np.round(mesh.vertices / GRID_M + 0.0137))
        triangles = first[same][triangles]
    if _is_closed(triangles):
        flipped = _in_inverted_shell(mesh.vertices, triangles)
        if flipped is not None:
            return np.where(flipped[:, None], triangles[:, ::-1], triangles)
    # Some tools draw both sides of every face.
    triangles = triangles[distinct_rows(np.sort(triangles, axis=1))[0]]
    if len(triangles) > _MOST_TRIANGLES_TO_ORIENT:
        return triangles
    return np.where(_faces_inward(mesh.vertices[triangles])[:, None], triangles[:, ::-1], triangles)


def _is_closed(triangles: Ints) -> bool:
    """Whether every edge is run as often one way as the other."""
    starts, ends = triangles.ravel().astype(np.int64), triangles.take(_NEXT, 1).ravel().astype(np.int64)
    return bool((np.sort(starts << 32 | ends) == np.sort(ends << 32 | starts)).all())


def _in_inverted_shell(vertices: Floats, triangles: Ints) -> Bools | None:
    """The triangles of closed shells that are inside out and are not cavities. None if the shells enclose nothing."""
    shells: Ints = np.zeros(len(triangles), dtype=int)
    if len(triangles) > _BOX_TRIANGLES:
        shells = groups(len(vertices), triangles[:, [0, 1, 1, 2]])[triangles[:, 0]]
    corners = vertices[triangles] - vertices[0]
    volumes = np.bincount(shells, (_doubled_areas(corners) * corners[:, 0]).sum(axis=1) / 6)
    if np.abs(volumes).max() < 1e-13:
        return None
    largest = int(np.abs(volumes).argmax())
    outer = corners[shells == largest].reshape(-1, 3)
    inverted = volumes < 0
    for shell in np.flatnonzero(volumes * volumes[largest] < 0):
        points = corners[shells == shell].reshape(-1, 3)
        if (points > outer.min(axis=0) + GRID_M).all() and (points < outer.max(axis=0) - GRID_M).all():
            inverted[shell] = inverted[largest]
    return inverted[shells]


def _faces_inward(corners: Floats) -> Bools:
    """A ray that leaves a face outwards crosses the surface an even number of times."""
    normals = _doubled_areas(corners)
    rays = normals / np.maximum(np.linalg.norm(normals, axis=1), 1e-30)[:, None] + _SKEW
    starts = corners.transpose(0, 2, 1) @ np.array([0.31, 0.33, 0.36])
    moments, following = cross(starts, rays), corners.take(_NEXT, 1)
    sides = [
        rays @ cross(corners[:, k], following[:, k]).T + moments @ (following[:, k] - corners[:, k]).T > 0
        for k in range(3)
    ]
    through = (sides[0] == sides[1]) & (sides[1] == sides[2])
    with np.errstate(divide="ignore", invalid="ignore"):
        distances = ((normals * corners[:, 0]).sum(axis=1) - starts @ normals.T) / (rays @ normals.T)
    ahead, behind = (through & (distances > GRID_M)).sum(axis=1), (through & (distances < -GRID_M)).sum(axis=1)
    return np.where(ahead % 2 != behind % 2, ahead % 2 == 1, ahead > behind)
