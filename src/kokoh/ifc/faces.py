"""Mesh the bodies that are made of flat faces, without the geometry kernel."""

import numpy as np
from ifcopenshell import entity_instance as Entity

from kokoh.arrays import Floats
from kokoh.building.model import Mesh
from kokoh.building.prisms import of_faces
from kokoh.building.solid import joined


def faceted(item: Entity) -> Mesh | None:
    """None for any other kind of item."""
    match item.is_a():
        case "IfcTriangulatedFaceSet":
            points, triangles = _coordinates(item), np.array(item.get_argument(3)).reshape(-1, 3) - 1
            if triangles.min() < 0 or triangles.max() >= len(points):
                raise ValueError("a triangle has a corner that is not among the points")
            return Mesh(points, triangles)
        case "IfcPolygonalFaceSet":
            faces = [[face.get_argument(0), *(face.get_argument(1) if len(face) > 1 else ())] for face in item.Faces]
            return of_faces(_coordinates(item), [[[k - 1 for k in loop] for loop in face] for face in faces])
        case "IfcFacetedBrep":
            return _of_shell(item.get_argument(0))
        case "IfcShellBasedSurfaceModel" | "IfcFaceBasedSurfaceModel":
            return joined([_of_shell(shell) for shell in item.get_argument(0)])
    return None


def _coordinates(face_set: Entity) -> Floats:
    points = np.array(face_set.get_argument(0).get_argument(0), dtype=float)
    order = face_set.get_argument(face_set.get_argument_index("PnIndex"))
    return points[np.array(order) - 1] if order else points


def _of_shell(shell: Entity) -> Mesh:
    numbers: dict[int, int] = {}
    points: list[tuple[float, ...]] = []
    faces = []
    for face in shell.get_argument(0):
        loops: list[list[int]] = []
        for bound in face.get_argument(0):
            loop = []
            for point in bound.get_argument(0).get_argument(0):
                if (number := point.id()) not in numbers:
                    numbers[number] = len(points)
                    points.append(point.get_argument(0))
                loop.append(numbers[number])
            loops.append(loop if bound.get_argument(1) else loop[::-1])
        faces.append(loops)
    return of_faces(np.array(points, dtype=float).reshape(len(points), 3), faces)
