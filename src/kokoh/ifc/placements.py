"""Placements as 4 x 4 matrices, in the file's own length unit.

Here and in the readers of geometry, attributes are taken by position, which is eight times faster than by name.
"""

import math
from functools import lru_cache
from operator import mul

import numpy as np
from ifcopenshell import entity_instance as Entity

from kokoh.arrays import Floats
from kokoh.building.model import Mesh
from kokoh.errors import InputError

MAX_NESTING = 200
IDENTITY = np.eye(4)

# What a missing or mistyped attribute raises on the way through a file's entities. A missing one is None,
# hence AttributeError; the type checker finds those that Kokoh's own objects would raise.
MALFORMED = (AttributeError, TypeError, IndexError, ValueError, RuntimeError, ZeroDivisionError)

_Vector = tuple[float, ...]
_ORIGIN, _X, _Z = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)


def transformed(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def moved(mesh: Mesh, matrix: Floats) -> Mesh:
    return Mesh(transformed(mesh.vertices, matrix), mesh.triangles)


def vector(entity: Entity | None, default: _Vector = _ORIGIN) -> _Vector:
    """The three numbers of a point or direction."""
    return default if entity is None else (*entity.get_argument(0), 0.0)[:3]


@lru_cache(maxsize=4096)  # typical floors repeat them
def _frame(origin: _Vector, z: _Vector, x: _Vector) -> Floats:
    length = math.hypot(*z)
    zx, zy, zz = z[0] / length, z[1] / length, z[2] / length
    yx, yy, yz = zy * x[2] - zz * x[1], zz * x[0] - zx * x[2], zx * x[1] - zy * x[0]
    length = math.hypot(yx, yy, yz)
    if length < 1e-9:
        return _frame(origin, z, (0.0, 1.0, 0.0) if abs(zx) > 0.9 else _X)
    yx, yy, yz = yx / length, yy / length, yz / length
    xx, xy, xz = yy * zz - yz * zy, yz * zx - yx * zz, yx * zy - yy * zx
    return np.array((xx, yx, zx, origin[0], xy, yy, zy, origin[1], xz, yz, zz, origin[2], 0, 0, 0, 1.0)).reshape(4, 4)


def axes_matrix(axes: Entity | None) -> Floats:
    """Of an IfcAxis2Placement2D or 3D."""
    if axes is None:
        return IDENTITY
    flat = axes.is_a() == "IfcAxis2Placement2D"
    z, x = (None, axes.get_argument(1)) if flat else (axes.get_argument(1), axes.get_argument(2))
    return _frame(vector(axes.get_argument(0)), vector(z, _Z), vector(x, _X))


def operator_matrix(operator: Entity) -> Floats:
    """Of an IfcCartesianTransformationOperator, which may scale and mirror."""
    x, y, origin, scale, z, scale_y, scale_z = (*map(operator.get_argument, range(len(operator))), None, None, None)[:7]
    if operator.is_a().startswith("IfcCartesianTransformationOperator2D"):
        z, scale_y = None, z
    matrix = _frame(vector(origin), vector(z, _Z), vector(x, _X))
    mirror = -1 if y is not None and sum(map(mul, matrix[:3, 1].tolist(), vector(y))) < 0 else 1
    scale = scale or 1.0
    scales = scale, mirror * (scale_y or scale), scale_z or scale, 1
    return matrix if scales == (1, 1, 1, 1) else matrix * scales


class Placements:
    """The object placements of one file."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._known: dict[int, tuple[Floats, int]] = {}  # with how deep each is nested

    def matrix(self, placement: Entity | None) -> Floats:
        chain: dict[int, Floats] = {}
        while placement is not None and (number := placement.id()) not in self._known:
            if number in chain:
                raise self._refusal(f"placement #{number} is relative to itself")
            placement, chain[number] = _link(placement)
        matrix, depth = (IDENTITY, 0) if placement is None else self._known[number]
        if depth + len(chain) > MAX_NESTING:
            raise self._refusal(f"placements are nested more than {MAX_NESTING} deep")
        for number in reversed(chain):
            self._known[number] = matrix, depth = matrix.dot(chain[number]), depth + 1
        return matrix

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._file_name} is damaged: {cause}. Export the model again.")


def _link(placement: Entity) -> tuple[Entity | None, Floats]:
    """What a placement is relative to, and how."""
    match placement.is_a():
        case "IfcLocalPlacement":
            return placement.get_argument(0), axes_matrix(placement.get_argument(1))
        case "IfcLinearPlacement":
            return placement.get_argument(0), axes_matrix(placement.CartesianPosition or placement.RelativePlacement)
    return _grid_of(placement), _on_grid(placement)


def _grid_of(placement: Entity) -> Entity | None:
    axis = placement.PlacementLocation.IntersectingAxes[0]
    grids = axis.PartOfU + axis.PartOfV + axis.PartOfW
    return grids[0].ObjectPlacement if grids else getattr(placement, "PlacementRelTo", None)


def _on_grid(placement: Entity) -> Floats:
    origin, towards = _intersection(placement.PlacementLocation), placement.PlacementRefDirection
    if towards is not None and towards.is_a("IfcVirtualGridIntersection"):
        x, y, _ = np.subtract(_intersection(towards), origin)
        return _frame(origin, _Z, (x, y, 0.0))
    return _frame(origin, _Z, vector(towards, _X))


def _intersection(intersection: Entity) -> _Vector:
    """Of two straight grid lines, each offset to its left."""
    offsets = (*(intersection.OffsetDistances or ()), 0.0, 0.0, 0.0)
    normals, distances = [], []
    for axis, offset in zip(intersection.IntersectingAxes, offsets, strict=False):
        start, end = line_ends(axis.AxisCurve)[:, :2]
        run = (end - start) / np.linalg.norm(end - start) * (1 if axis.SameSense else -1)
        normals.append(np.array([-run[1], run[0]]))
        distances.append(normals[-1] @ start + offset)
    return (*np.linalg.solve(normals, distances), offsets[2])


def line_ends(curve: Entity) -> Floats:
    """The ends of a straight curve, as (2, 3)."""
    if curve.is_a("IfcMappedItem"):
        matrix = operator_matrix(curve.MappingTarget) @ axes_matrix(curve.MappingSource.MappingOrigin)
        return transformed(line_ends(curve.MappingSource.MappedRepresentation.Items[0]), matrix)
    if curve.is_a("IfcTrimmedCurve"):
        start, end = line_ends(curve.BasisCurve)
        trims = (curve.Trim1[0], curve.Trim2[0])
        return np.array([vector(t) if t.is_entity() else start + t.wrappedValue * (end - start) for t in trims])
    if curve.is_a("IfcLine"):
        return np.cumsum([vector(curve.Pnt), curve.Dir.Magnitude * np.array(vector(curve.Dir.Orientation))], axis=0)
    if curve.is_a("IfcPolyline"):
        return np.array([vector(curve.Points[0]), vector(curve.Points[-1])])
    return np.array([(*curve.Points.CoordList[k], 0.0)[:3] for k in (0, -1)])
