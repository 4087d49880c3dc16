"""Solids for the members of an IfcStructuralAnalysisModel, which are drawn as lines and faces.

Kokoh puts joints at the top of the slab. So slabs and level beams are hung under their faces and lines, which leaves
the joints where the analysis model has them. Lengths here are in metres, in the file's world.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from ifcopenshell import entity_instance as Entity
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Floats
from kokoh.building.model import Mesh
from kokoh.building.prisms import area_vector, prism
from kokoh.building.solid import GRID_M, UP, cross, joined, polygons, rings_of, tidied, unit
from kokoh.ifc import kernel
from kokoh.ifc.placements import Placements, transformed, vector
from kokoh.ifc.source import Source

_SAME_M = 0.002
_WARP_M = 0.05
_LEVEL = 0.03  # the sine of a slope that only drains
_UPRIGHT = 0.94  # the sine of 70 degrees

# The side of the profile's bounding box on which each cardinal point lies: 0 is its middle and None the centroid.
# Left is seen along the member, and so lies towards the profile's positive x.
_CARDINAL_POINTS: dict[int | None, tuple[int | None, int | None]] = {
    **{1 + k: (1 - k % 3, k // 3 - 1) for k in range(9)},
    **dict.fromkeys((11, 16), (None, -1)),
    **dict.fromkeys((12, 17), (1, None)),
    **dict.fromkeys((13, 18), (-1, None)),
    **dict.fromkeys((14, 19), (None, 1)),
}


@dataclass(frozen=True, eq=False)
class Stick:
    """A straight member. Its section's x lies to the left of its line, and its y along `up`."""

    start: Floats
    end: Floats
    up: Floats
    section: MultiPolygon

    @property
    def direction(self) -> Floats:
        return unit(self.end - self.start)

    @property
    def upright(self) -> bool:
        return bool(abs(self.direction[2]) > _UPRIGHT)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A flat member. Its normal does not point down."""

    rings: Sequence[Floats]  # the outline, then the holes
    normal: Floats
    thickness_m: float

    @property
    def upright(self) -> bool:
        return bool(self.normal[2] ** 2 < 1 - _UPRIGHT**2)


class Topology:
    """Reads the points, lines and faces of one file. What it cannot read raises one of the MALFORMED errors."""

    def __init__(self, source: Source, placements: Placements) -> None:
        self._scale, self._placements = source.metres_per_unit, placements
        self._sections: dict[int, MultiPolygon] = {}

    def points(self, item: Entity) -> Floats:
        """The vertices of a connection or member."""
        vertices = (
            part for shape in _shapes(item) for part in item.file.traverse(shape) if part.is_a("IfcVertexPoint")
        )
        return self._placed(item, [vertex.VertexGeometry for vertex in vertices])

    def section(self, profile: Entity) -> MultiPolygon:
        if profile.id() not in self._sections:
            areas = [[ring * self._scale for ring in rings] for rings in kernel.profile_rings(profile, self._scale)]
            self._sections[profile.id()] = MultiPolygon([Polygon(rings[0], rings[1:]) for rings in areas])
        return self._sections[profile.id()]

    def stick(self, member: Entity, section: MultiPolygon, cardinal_point: int | None) -> Stick:
        (edge,) = _shapes(member)
        start, end = self._placed(member, _straight_ends(edge))
        if np.linalg.norm(end - start) < _SAME_M:
            raise ValueError("the member has no length")
        along = unit(end - start)
        matrix = self._placements.matrix(member.ObjectPlacement)
        given = matrix[:3, :3] @ vector(_axis(member))
        lefts = (cross(axis, along) for axis in (given, UP, np.array([1.0, 0.0, 0.0])))
        left = unit(next(left for left in lefts if left @ left > 1e-6))
        up, level = cross(along, left), abs(along[2]) < _LEVEL
        seated = _seated(section, cardinal_point, hang_by=np.array([left[2], up[2]]) if level else None)
        # A member that stops short of its node is tied to it by a rigid arm, which contact could not find.
        arms = [link for link in member.ConnectedBy if link.is_a("IfcRelConnectsWithEccentricity")]
        nodes = np.concatenate([[start, end], *(self.points(link.RelatedStructuralConnection) for link in arms)])
        stations = (nodes - start) @ along
        return Stick(start + stations.min() * along, start + stations.max() * along, up, seated)

    def sheets(self, member: Entity, thickness_m: float) -> list[Sheet]:
        if not thickness_m > 0:
            raise ValueError("the member has no thickness")
        sheets = []
        for face in (face for shape in _shapes(member) for face in getattr(shape, "CfsFaces", (shape,))):
            rings = [self._placed(member, _corners(bound.Bound)) for bound in face.Bounds]
            rings.sort(key=lambda ring: -np.linalg.norm(area_vector(ring)))
            if np.linalg.norm(area := area_vector(rings[0])) > _SAME_M**2:
                normal = unit(area if area[2] >= 0 else -area)
                if np.ptp(rings[0] @ normal) > _WARP_M:
                    raise ValueError("the face is not flat")
                sheets.append(Sheet(rings, normal, thickness_m))
        return sheets

    def _placed(self, item: Entity, points: Iterable[Entity]) -> Floats:
        matrix = self._placements.matrix(item.ObjectPlacement)
        local = np.array([vector(point) for point in points], dtype=float).reshape(-1, 3)
        return transformed(local, matrix) * self._scale


def _shapes(item: Entity) -> list[Entity]:
    representations = item.Representation.Representations
    return [shape for one in representations if one.is_a("IfcTopologyRepresentation") for shape in one.Items]


def _axis(member: Entity) -> Entity | None:
    """The direction of its section's z, which IFC2X3 gives with the profile."""
    links = (link for link in member.HasAssociations if link.is_a("IfcRelAssociatesProfileProperties"))
    older = (link.ProfileOrientation for link in links if link.ProfileOrientation)
    return getattr(member, "Axis", None) or next((each for each in older if each.is_a("IfcDirection")), None)


def _straight_ends(edge: Entity) -> list[Entity]:
    if edge.is_a("IfcOrientedEdge"):
        return _straight_ends(edge.EdgeElement)[:: 1 if edge.Orientation else -1]
    if edge.is_a("IfcEdgeCurve"):
        curve = edge.EdgeGeometry.BasisCurve if edge.EdgeGeometry.is_a("IfcTrimmedCurve") else edge.EdgeGeometry
        if not (curve.is_a("IfcLine") or (curve.is_a("IfcPolyline") and len(curve.Points) == 2)):
            raise ValueError("the edge is curved")
    return [edge.EdgeStart.VertexGeometry, edge.EdgeEnd.VertexGeometry]


def _corners(loop: Entity) -> list[Entity]:
    return list(loop.Polygon) if loop.is_a("IfcPolyLoop") else [_straight_ends(edge)[0] for edge in loop.EdgeList]


def _seated(section: MultiPolygon, cardinal_point: int | None, hang_by: Floats | None) -> MultiPolygon:
    """Moves the cardinal point onto the member's line. `hang_by` is the vertical, on a level member's section."""
    low, high = np.reshape(section.bounds, (2, 2))
    sides = _CARDINAL_POINTS.get(cardinal_point, (None, None))
    point = np.array(section.centroid.coords[0])
    for axis, side in enumerate(sides):
        if side is not None:
            point[axis] = (low[axis] + high[axis] + side * (high[axis] - low[axis])) / 2
    if hang_by is not None and not sides[1]:
        point += hang_by * ((shapely.get_coordinates(section) - point) @ hang_by).max()
    return shapely.transform(section, lambda corners: corners - point)


def solid_of(sticks: Sequence[Stick], sheets: Sequence[Sheet]) -> Mesh | None:
    """Pieces that continue one another become one solid, since an analysis model chops a member at every node."""
    meshes = [mesh for stick in _whole_sticks(sticks) for mesh in _stick_meshes(stick)]
    meshes += [mesh for plane in _by_plane(sheets) for mesh in _sheet_meshes(plane)]
    return joined(meshes) if meshes else None


def _whole_sticks(sticks: Sequence[Stick]) -> list[Stick]:
    whole: list[Stick] = []
    for stick in sticks:
        for other in list(whole):
            if (both := _in_one(other, stick)) is not None:
                whole.remove(other)
                stick = both
        whole.append(stick)
    return whole


def _in_one(first: Stick, second: Stick) -> Stick | None:
    along, offsets = first.direction, np.array([first.start, first.end, second.start, second.end]) - first.start
    stations = offsets @ along
    in_line = np.abs(offsets - stations[:, None] * along).max() < _SAME_M
    touching = np.ptp(stations) < np.ptp(stations[:2]) + np.ptp(stations[2:]) + _SAME_M
    if not (in_line and touching and first.up @ second.up > 0.9999):
        return None
    # Seen from its other end, a section has its left on the right.
    seen = (
        second.section if along @ second.direction > 0 else shapely.transform(second.section, lambda xy: xy * (-1, 1))
    )
    if shapely.hausdorff_distance(first.section, seen) > _SAME_M / 4:
        return None
    return replace(first, start=first.start + stations.min() * along, end=first.start + stations.max() * along)


def _by_plane(sheets: Sequence[Sheet]) -> list[list[Sheet]]:
    planes: list[list[Sheet]] = []
    for sheet in sheets:
        for plane in planes:
            first = plane[0]
            flush = np.abs((sheet.rings[0] - first.rings[0][0]) @ first.normal).max() < _SAME_M
            if flush and sheet.thickness_m == first.thickness_m:
                plane.append(sheet)
                break
        else:
            planes.append([sheet])
    return planes


def _stick_meshes(stick: Stick) -> list[Mesh]:
    axes = np.array([cross(stick.up, stick.direction), stick.up, stick.direction])
    return _prisms(stick.section, stick.start, axes, stick.end - stick.start)


def _sheet_meshes(sheets: Sequence[Sheet]) -> list[Mesh]:
    first = sheets[0]
    normal, origin = first.normal, first.rings[0].mean(axis=0)
    across = unit(cross(UP if first.upright else np.array([0.0, 1.0, 0.0]), normal))
    axes = np.array([across, cross(normal, across), normal])
    flat = [[(ring - origin) @ axes[:2].T for ring in sheet.rings] for sheet in sheets]
    areas = [Polygon(outer, holes).buffer(0) for outer, *holes in flat]
    outline = tidied(shapely.union_all(areas, grid_size=GRID_M))
    if first.upright:
        return _prisms(outline, origin - normal * first.thickness_m / 2, axes, normal * first.thickness_m)
    depth = UP * first.thickness_m / normal[2]
    return _prisms(outline, origin - depth, axes, depth)


def _prisms(outline: Polygon | MultiPolygon, origin: Floats, axes: Floats, reach: Floats) -> list[Mesh]:
    meshes = (prism(rings_of(area), axes @ reach) for area in polygons(outline))
    return [Mesh(mesh.vertices @ axes + origin, mesh.triangles) for mesh in meshes]
