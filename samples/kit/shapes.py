"""IFC geometry, in the file's own unit."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import ifcopenshell
import numpy as np
import shapely
from numpy.typing import ArrayLike

from kit.prisms import Floats, Prism
from kit.sections import Circle, Rectangle, Section
from kit.steel import Angle, Box, Channel, ISection, KingCross, Pipe, Rod, Tee
from kit.style import Style

Entity: TypeAlias = ifcopenshell.entity_instance
Face = list[list[int]]  # the outer loop and then the holes, as indices of vertices

METRES_PER_UNIT = {"mm": 0.001, "m": 1.0, "foot": 0.3048}
ORIGIN, AXES = np.zeros(3), np.eye(3)


class Shapes:
    def __init__(self, file: ifcopenshell.file, style: Style) -> None:
        self.file, self.style = file, style
        self._made: dict[tuple[Any, ...], Entity] = {}
        self._home = self.axes(ORIGIN, AXES)
        self.context = self.new("IfcGeometricRepresentationContext", None, "Model", 3, self.length(1e-5), self._home)
        self._body = file.create_entity(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self.context,
            TargetView="MODEL_VIEW",
        )

    def new(self, ifc_class: str, *attributes: Any) -> Entity:
        return self.file.create_entity(ifc_class, *attributes)

    def shared(self, ifc_class: str, *attributes: Any) -> Entity:
        """Equal entities are written once, which keeps files small."""
        if not self.style.shares:
            return self.new(ifc_class, *attributes)
        key = (ifc_class, *map(_key, attributes))
        if key not in self._made:
            self._made[key] = self.new(ifc_class, *attributes)
        return self._made[key]

    def length(self, metres: float) -> float:
        return _tidy(metres / METRES_PER_UNIT[self.style.unit], 4 if self.style.unit == "mm" else 8)

    def point(self, metres: Iterable[float]) -> Entity:
        return self.shared("IfcCartesianPoint", tuple(map(self.length, metres)))

    def direction(self, ratios: Iterable[float]) -> Entity:
        return self.shared("IfcDirection", tuple(_tidy(ratio, 12) for ratio in ratios))

    def axes(self, origin: Floats, axes: Floats) -> Entity:
        return self.shared("IfcAxis2Placement3D", self.point(origin), self.direction(axes[2]), self.direction(axes[0]))

    def placement(self, parent: Entity | None, origin: ArrayLike = ORIGIN, axes: Floats = AXES) -> Entity:
        return self.new("IfcLocalPlacement", parent, self.axes(np.asarray(origin), axes))

    def place(self, solid: Prism, parent: Entity, *, own_axes: bool) -> tuple[Entity, Entity]:
        """A product's placement and shape. Faceted bodies lie on the parent's axes, as most exporters leave them."""
        if self.style.solids in ("breps", "triangles"):
            vertices, faces = _facets(solid, triangles=self.style.solids == "triangles")
            if own_axes:
                return self.placement(parent, solid.origin, solid.axes), self._shape(self._faceted(vertices, faces))
            return self.placement(parent), self._shape(self._faceted(vertices @ solid.axes + solid.origin, faces))
        body = self._mapped(solid) if self.style.solids == "mapped" else self._swept(solid)
        return self.placement(parent, solid.origin, solid.axes), self._shape(body)

    def _shape(self, body: Entity) -> Entity:
        return self.new("IfcProductDefinitionShape", None, None, (body,))

    def _representation(self, kind: str, item: Entity) -> Entity:
        return self.new("IfcShapeRepresentation", self._body, "Body", kind, (item,))

    def _extrusion(self, solid: Prism) -> Entity:
        depth = float(np.linalg.norm(solid.sweep))
        along = self.direction(value / depth for value in solid.sweep)
        profile = self._profile(solid.section)
        return self.shared("IfcExtrudedAreaSolid", profile, self._home, along, self.length(depth))

    def _swept(self, solid: Prism) -> Entity:
        return self._representation("SweptSolid", self._extrusion(solid))

    def _mapped(self, solid: Prism) -> Entity:
        extrusion = self._extrusion(solid)
        key = ("IfcRepresentationMap", extrusion.id())
        if key not in self._made:
            self._made[key] = self.new(key[0], self._home, self._representation("SweptSolid", extrusion))
        unmoved = self.shared("IfcCartesianTransformationOperator3D", None, None, self.point(ORIGIN))
        return self._representation("MappedRepresentation", self.new("IfcMappedItem", self._made[key], unmoved))

    def _faceted(self, vertices: Floats, faces: list[Face]) -> Entity:
        if self.style.solids == "triangles" and self.style.schema != "IFC2X3":
            points = self.new("IfcCartesianPointList3D", [tuple(map(self.length, vertex)) for vertex in vertices])
            corners = [[index + 1 for index in outer] for (outer,) in faces]
            return self._representation("Tessellation", self.new("IfcTriangulatedFaceSet", points, None, True, corners))
        points = [self.point(vertex) for vertex in vertices]
        shell = []
        for face in faces:
            outer, *holes = (self.new("IfcPolyLoop", [points[index] for index in loop]) for loop in face)
            inner = [self.new("IfcFaceBound", hole, True) for hole in holes]
            shell.append(self.new("IfcFace", [self.new("IfcFaceOuterBound", outer, True), *inner]))
        return self._representation("Brep", self.new("IfcFacetedBrep", self.new("IfcClosedShell", shell)))

    def _profile(self, section: Section) -> Entity:
        if parameters := _parameters(section, outlines=self.style.outlines):
            centre = self.shared("IfcAxis2Placement2D", self.point((0, 0)))
            return self.shared(parameters[0], "AREA", None, centre, *map(self.length, parameters[1]))
        polygon = shapely.orient_polygons(section.polygon)
        outer, *holes = (
            self.shared("IfcPolyline", tuple(map(self.point, ring.coords)))
            for ring in (polygon.exterior, *polygon.interiors)
        )
        if holes:
            return self.shared("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, tuple(holes))
        return self.shared("IfcArbitraryClosedProfileDef", "AREA", None, outer)


def _parameters(section: Section, *, outlines: bool) -> tuple[str, tuple[float, ...]] | None:
    """The class of a section's parametric profile, and its sizes in metres."""
    match section:
        case Rectangle(width, depth):
            return "IfcRectangleProfileDef", (width, depth)
        case Circle(diameter):
            return "IfcCircleProfileDef", (diameter / 2,)
        case _ if outlines or isinstance(section, KingCross):
            return None
        case ISection(depth, width, web, flange, root):
            return "IfcIShapeProfileDef", (width, depth, web, flange, *([root] if root else []))
        case Channel(depth, width, web, flange):
            return "IfcUShapeProfileDef", (depth, width, web, flange)
        case Tee(depth, width, web, flange):
            return "IfcTShapeProfileDef", (depth, width, web, flange)
        case Angle(depth, width, wall):
            return "IfcLShapeProfileDef", (depth, width, wall)
        case Box(depth, width, wall):
            return "IfcRectangleHollowProfileDef", (width, depth, wall)
        case Pipe(diameter, wall):
            return "IfcCircleHollowProfileDef", (diameter / 2, wall)
        case Rod(diameter):
            return "IfcCircleProfileDef", (diameter / 2,)
    return None


def _key(attribute: Any) -> Any:
    if isinstance(attribute, tuple):
        return tuple(map(_key, attribute))
    return f"#{attribute.id()}" if isinstance(attribute, ifcopenshell.entity_instance) else attribute


def _tidy(value: float, decimals: int) -> float:
    """The same digits on every machine, and no negative zero."""
    return round(float(value), decimals) + 0.0


def _facets(solid: Prism, *, triangles: bool) -> tuple[Floats, list[Face]]:
    """On the prism's own axes, wound so that every face looks outwards."""
    polygon = shapely.orient_polygons(solid.section.polygon)
    corners: list[tuple[float, float]] = []
    loops: Face = []
    for ring in (polygon.exterior, *polygon.interiors):
        loops.append(list(range(len(corners), len(corners) + len(ring.coords) - 1)))
        corners += ring.coords[:-1]
    count, ends = len(corners), [loops]
    sides = [[a, b, b + count, a + count] for loop in loops for a, b in zip(loop, [*loop[1:], loop[0]], strict=True)]
    if triangles:
        parts = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)))
        ends = [[[corners.index(corner) for corner in part.exterior.coords[:3]]] for part in parts]
        sides = [half for a, b, c, d in sides for half in ([a, b, c], [a, c, d])]
    near = [[loop[::-1] for loop in face] for face in ends]
    far = [[[index + count for index in loop] for loop in face] for face in ends]
    base = np.column_stack([corners, np.zeros(count)])
    return np.vstack([base, base + solid.sweep]), [*near, *far, *([side] for side in sides)]
