"""The meshes of a file's products: read directly where that is plain, and by the kernel otherwise."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from ifcopenshell import entity_instance as Entity
from shapely.errors import GEOSException

from kokoh.arrays import Floats
from kokoh.building.model import Mesh
from kokoh.building.prisms import prism
from kokoh.building.solid import UP, Solid, joined, stacked
from kokoh.ifc import faces, kernel
from kokoh.ifc.piercing import pierced
from kokoh.ifc.placements import IDENTITY, MALFORMED, Placements, axes_matrix, moved, operator_matrix, vector
from kokoh.ifc.source import Source

_BODY_NAMES = ("body", "body-fallback", "facetation", "mesh", "")
_NO_SOLID = frozenset({"boundingbox", "curve", "curve2d", "curve3d", "geometriccurveset", "geometricset", "edge"})
_CUTS = ("IfcBooleanResult", "IfcBooleanClippingResult")
_VECTORS = ("IfcCartesianPoint", "IfcDirection")
_SMALL_PART_M = 0.5
_SHEET_M = 0.003
_FARTHEST_M = 1e8


def body_items(product: Entity) -> tuple[Entity, ...]:
    shape = product.get_argument(6)
    bodies: dict[str, tuple[Entity, ...]] = {}
    for representation in (shape.get_argument(2) or ()) if shape is not None else ():
        name = (representation.get_argument(1) or "").lower()
        if name in _BODY_NAMES and (representation.get_argument(2) or "").lower() not in _NO_SOLID:
            bodies.setdefault(name, representation.get_argument(3))
    return next((bodies[name] for name in _BODY_NAMES if bodies.get(name)), ())


class Bodies:
    """Remembers each distinct shape of one file, so that it is meshed once."""

    def __init__(self, source: Source, placements: Placements) -> None:
        self.uncut: set[int] = set()  # products whose cuts and openings the kernel could not make
        self._source = source
        self._placements = placements
        self._to_metres = np.diag([source.metres_per_unit] * 3 + [1.0])
        self._fingerprints: dict[int, int] = {}
        self._distinct: dict[Hashable, int] = {}
        self._unit_prisms: dict[Hashable, Mesh] = {}  # by the number of a profile, and by what it says
        self._prisms: dict[Hashable, Mesh] = {}
        self._mapped: dict[int, Mesh | None] = {}
        self._copies: dict[tuple[Mesh, bytes], Mesh] = {}

    def meshes(self, products: Iterable[Entity], openings: Mapping[int, Sequence[Entity]]) -> dict[int, Mesh | None]:
        """In world coordinates and metres, by entity number. None: unreadable. Absent: the product has no body."""
        meshes: dict[int, Mesh | None] = {}
        matrices: dict[int, Floats] = {}
        jobs: dict[Hashable, kernel.Job] = {}
        waiting: dict[int, Hashable] = {}
        for product in products:
            number = product.id()
            try:
                if not (items := body_items(product)):
                    continue
                matrices[number] = self._placements.matrix(product.get_argument(5))
                voids = openings.get(number, ())
                meshes[number] = None if voids else self._direct(items)
                if meshes[number] is None:
                    job = kernel.Job(items, self._relative(voids, matrices[number]))
                    waiting[number] = self._key(job)
                    jobs.setdefault(waiting[number], job)
            except MALFORMED:
                meshes[number] = None
        made = {key: self._without_kernel(job) for key, job in jobs.items()}
        left = [key for key in jobs if made[key] is None]
        made.update(zip(left, kernel.mesh_jobs(self._source, [jobs[key] for key in left]), strict=True))
        for number, key in waiting.items():
            meshes[number] = made[key] or self._direct(jobs[key].items, uncut=True)
            if meshes[number] and not made[key]:
                self.uncut.add(number)
        read = {number: mesh for number, mesh in meshes.items() if mesh and _is_sound(mesh)}
        return dict.fromkeys(meshes) | dict(self._in_world(read, matrices))

    def _in_world(self, meshes: Mapping[int, Mesh], matrices: Mapping[int, Floats]) -> Iterator[tuple[int, Mesh]]:
        for numbers, vertices in stacked(meshes):
            turns = (self._to_metres @ np.array([matrices[number] for number in numbers]))[:, :3].transpose(0, 2, 1)
            world = vertices @ turns[:, :3] + turns[:, 3:]
            near = np.abs(world).max(axis=(1, 2)) < _FARTHEST_M
            for number, points in compress(zip(numbers, world, strict=True), near):
                yield number, Mesh(points, meshes[number].triangles)

    def _relative(self, openings: Sequence[Entity], matrix: Floats) -> list[tuple[Sequence[Entity], Floats]]:
        bodies = [(body_items(opening), opening.get_argument(5)) for opening in openings]
        return [(items, np.linalg.solve(matrix, self._placements.matrix(place))) for items, place in bodies if items]

    def _key(self, job: kernel.Job) -> Hashable:
        openings = [
            (self._fingerprint(tuple(items)), (matrix.round(6) + 0.0).tobytes()) for items, matrix in job.openings
        ]
        return self._fingerprint(tuple(job.items)), frozenset(openings)

    def _fingerprint(self, value: Any) -> Hashable:
        """Equal for entities that say the same thing."""
        kind = type(value)
        if kind is tuple:
            return tuple(map(self._fingerprint, value)) if value and type(value[0]) is Entity else value
        if kind is not Entity:
            return round(value, 8) if kind is float else value
        if (ifc_class := value.is_a()) in _VECTORS:
            return value.get_argument(0)
        number = value.id()
        if not number or number not in self._fingerprints:
            content = ifc_class, *map(self._fingerprint, map(value.get_argument, range(len(value))))
            self._fingerprints[number] = self._distinct.setdefault(content, len(self._distinct))
        return self._fingerprints[number]

    def _without_kernel(self, job: kernel.Job) -> Mesh | None:
        uncut = self._direct(job.items, uncut=True)
        if uncut is None or not len(uncut.triangles):
            return None
        host = moved(uncut, self._to_metres)
        if _is_slight(host):
            return uncut
        if any(item.is_a() in _CUTS for item in job.items):
            return None
        openings = [moved(mesh, self._to_metres @ at) for items, at in job.openings if (mesh := self._direct(items))]
        try:
            mesh = pierced(host, openings) if len(openings) == len(job.openings) else None
        except (*MALFORMED, GEOSException):
            return None
        return mesh and moved(mesh, np.linalg.inv(self._to_metres))

    def _direct(self, items: Sequence[Entity], *, uncut: bool = False) -> Mesh | None:
        try:
            meshes = [self._item(_first_operand(item) if uncut else item) for item in items]
        except MALFORMED:
            return None
        read = [mesh for mesh in meshes if mesh is not None]
        return joined(read) if read and len(read) == len(meshes) else None

    def _item(self, item: Entity) -> Mesh | None:
        match item.is_a():
            case "IfcExtrudedAreaSolid":
                return self._extrusion(item)
            case "IfcMappedItem":
                source = item.get_argument(0)
                if (number := source.id()) not in self._mapped:
                    self._mapped[number] = None  # a map that holds itself has no mesh
                    mesh = self._direct(source.get_argument(1).get_argument(3))
                    self._mapped[number] = mesh and moved(mesh, axes_matrix(source.get_argument(0)))
                mesh = self._mapped[number]
                return mesh and self._copy(mesh, operator_matrix(item.get_argument(1)))
        return faces.faceted(item)

    def _extrusion(self, item: Entity) -> Mesh:
        profile, direction, depth = item.get_argument(0), vector(item.get_argument(2)), item.get_argument(3)
        key = self._unit_prism(profile), direction, depth
        if (mesh := self._prisms.get(key)) is None:
            sweep = IDENTITY.copy()
            sweep[:3, 2] = np.array(direction) * (depth / math.hypot(*direction))
            mesh = self._prisms[key] = moved(key[0], sweep)
        return self._copy(mesh, axes_matrix(item.get_argument(1)))

    def _copy(self, mesh: Mesh, matrix: Floats) -> Mesh:
        key = mesh, matrix.tobytes()
        if (copy := self._copies.get(key)) is None:
            copy = self._copies[key] = moved(mesh, matrix)
        return copy

    def _unit_prism(self, profile: Entity) -> Mesh:
        """A profile is cut into triangles once, whatever its lengths and its names."""
        if (mesh := self._unit_prisms.get(number := profile.id())) is None:
            key = profile.is_a(), *[self._fingerprint(profile.get_argument(k)) for k in range(2, len(profile))]
            if (mesh := self._unit_prisms.get(key)) is None:
                areas = _plain_rings(profile) or kernel.profile_rings(profile, self._source.metres_per_unit)
                mesh = self._unit_prisms[key] = joined([prism(rings, UP) for rings in areas])
            self._unit_prisms[number] = mesh
        return mesh


def _is_sound(mesh: Mesh) -> bool:
    return len(mesh.triangles) > 0 and mesh.vertices.shape[1:] == (3,)


def _is_slight(mesh: Mesh) -> bool:
    """The cuts in a fitting or a sheet of metal are slow to make and change nothing."""
    gauge = Solid(mesh).gauge_m
    return 0 < gauge < (0.04 if np.ptp(mesh.vertices, axis=0).max() < _SMALL_PART_M else _SHEET_M)


def _first_operand(item: Entity) -> Entity:
    seen = set()
    while item.is_a() in _CUTS and item.get_argument(0) == "DIFFERENCE" and item.id() not in seen:
        seen.add(item.id())
        item = item.get_argument(1)
    return item


def _plain_rings(profile: Entity) -> list[list[Floats]] | None:
    """Of a rectangle, or an outline of straight lines."""
    match profile.is_a():
        case "IfcRectangleProfileDef":
            matrix = axes_matrix(profile.get_argument(2))
            corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (
                profile.get_argument(3),
                profile.get_argument(4),
            )
            return [[corners / 2 @ matrix[:2, :2].T + matrix[:2, 3]]]
        case "IfcArbitraryClosedProfileDef":
            curves = [profile.get_argument(2)]
        case "IfcArbitraryProfileDefWithVoids":
            curves = [profile.get_argument(2), *profile.get_argument(3)]
        case _:
            return None
    rings = [ring for curve in curves if (ring := _polyline(curve)) is not None]
    return [rings] if len(rings) == len(curves) else None


def _polyline(curve: Entity) -> Floats | None:
    if curve.is_a() == "IfcPolyline":
        points = np.array([point.get_argument(0)[:2] for point in curve.get_argument(0)])
    elif curve.is_a() == "IfcIndexedPolyCurve":
        points, segments = np.array(curve.get_argument(0).get_argument(0))[:, :2], curve.get_argument(1)
        if segments and any(segment.is_a() != "IfcLineIndex" for segment in segments):
            return None
        points = points[[k - 1 for segment in segments for k in segment.get_argument(0)]] if segments else points
    else:
        return None
    return points[np.abs(points - np.roll(points, 1, axis=0)).max(axis=1) > 1e-9]
