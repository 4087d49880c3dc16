"""Mesh what only the geometry kernel can: boolean cuts, openings, sweeps and curved surfaces.

Shapes are copied to a scratch file as bare proxies at the origin. So each distinct shape is meshed once, and a
placement or attribute that the kernel would refuse does not cost the body.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np
import shapely
from ifcopenshell import entity_instance as Entity

from kokoh.arrays import Floats
from kokoh.building.model import Mesh
from kokoh.building.solid import polygons, rings_of
from kokoh.ifc.placements import transformed
from kokoh.ifc.source import Source

_FAST, _STURDY = "hybrid-cgal-simple-opencascade", "opencascade"
_MOST_THREADS = 8


@dataclass(frozen=True, eq=False)
class Job:
    items: Sequence[Entity]
    openings: Sequence[tuple[Sequence[Entity], Floats]]  # each with its placement relative to the body


def _settings() -> ifcopenshell.geom.settings:
    settings = ifcopenshell.geom.settings()
    settings.set("no-normals", True)
    settings.set("circle-segments", 32)
    settings.set("mesher-angular-deflection", 0.4)
    settings.set("mesher-linear-deflection", 0.005)
    return settings


def profile_rings(profile: Entity, metres_per_unit: float) -> list[list[Floats]]:
    """The outer ring and holes of each area of a profile, in the file's unit."""
    settings = _settings()
    settings.set("mesher-angular-deflection", 0.2)
    shape = ifcopenshell.geom.create_shape(settings, profile)
    points = np.reshape(shape.verts, (-1, 3))[:, :2] / metres_per_unit
    lines = shapely.linestrings(points.round(9)[np.reshape(shape.edges, (-1, 2))])
    areas = polygons(shapely.build_area(shapely.multilinestrings(lines)), 0)
    if not areas:
        raise ValueError("the profile encloses nothing")
    return [rings_of(area) for area in areas]


def mesh_jobs(source: Source, jobs: Sequence[Job]) -> list[Mesh | None]:
    """In the bodies' own coordinates, in the file's unit."""
    if not jobs:
        return []
    scratch = _Scratch(source.file)
    proxies = [scratch.proxy_of(job) for job in jobs]
    settings = _settings()
    threads = min(_MOST_THREADS, os.cpu_count() or 1)
    wanted = [proxy for proxy in proxies if proxy is not None]
    shapes = ifcopenshell.geom.iterator(settings, scratch.file, threads, include=wanted, geometry_library=_FAST)
    found = {shape.id: _mesh(shape, source.metres_per_unit) for shape in shapes} if wanted else {}
    return [
        None if proxy is None else found.get(proxy.id()) or _retried(proxy, source.metres_per_unit) for proxy in proxies
    ]


def _retried(proxy: Entity, metres_per_unit: float) -> Mesh | None:
    """The iterator leaves out what it cannot mesh."""
    try:
        return _mesh(ifcopenshell.geom.create_shape(_settings(), proxy, geometry_library=_STURDY), metres_per_unit)
    except RuntimeError:
        return None


def _mesh(shape: ifcopenshell.geom.ShapeElementType, metres_per_unit: float) -> Mesh | None:
    geometry = shape.geometry
    triangles = np.frombuffer(geometry.faces_buffer, dtype=np.int32).reshape(-1, 3)
    if not len(triangles):
        return None
    used, renumbered = np.unique(triangles, return_inverse=True)
    # The kernel moves the transformation of a mapped item into the shape's matrix.
    matrix = np.reshape(shape.transformation.matrix, (4, 4)).T
    points = transformed(np.frombuffer(geometry.verts_buffer).reshape(-1, 3)[used], matrix)
    return Mesh(points / metres_per_unit, renumbered.reshape(-1, 3))


class _Scratch:
    def __init__(self, original: ifcopenshell.file) -> None:
        self.file = ifcopenshell.file(schema=original.schema_identifier)
        origin = self._axes(np.eye(4))
        self._context = self.file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, origin)
        self._origin = self.file.createIfcLocalPlacement(None, origin)
        units = next((project.UnitsInContext for project in original.by_type("IfcProject")), None)
        self.file.createIfcProject(
            ifcopenshell.guid.new(),
            RepresentationContexts=[self._context],
            UnitsInContext=units and self.file.add(units),
        )

    def proxy_of(self, job: Job) -> Entity | None:
        try:
            proxy = self._product("IfcBuildingElementProxy", job.items, self._origin)
            for items, matrix in job.openings:
                placement = self.file.createIfcLocalPlacement(None, self._axes(matrix))
                opening = self._product("IfcOpeningElement", items, placement)
                self.file.createIfcRelVoidsElement(ifcopenshell.guid.new(), None, None, None, proxy, opening)
        except RuntimeError:
            return None
        return proxy

    def _product(self, ifc_class: str, items: Sequence[Entity], placement: Entity) -> Entity:
        body = self.file.createIfcShapeRepresentation(self._context, "Body", "CSG", [self.file.add(i) for i in items])
        shape = self.file.createIfcProductDefinitionShape(None, None, [body])
        return self.file.create_entity(
            ifc_class, ifcopenshell.guid.new(), ObjectPlacement=placement, Representation=shape
        )

    def _axes(self, matrix: Floats) -> Entity:
        x, _, z, origin = matrix[:3].T.tolist()
        direction = self.file.createIfcDirection
        return self.file.createIfcAxis2Placement3D(
            self.file.createIfcCartesianPoint(origin), direction(z), direction(x)
        )
