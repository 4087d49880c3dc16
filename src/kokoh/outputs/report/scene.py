"""What the 3D view draws: the solids, with like ones sharing a shape, the analytical model and its modes."""

import numpy as np
from numpy.typing import NDArray

from kokoh.assessment import Assessment
from kokoh.building.model import Mesh
from kokoh.checks import Status
from kokoh.outputs.report.pack import Shared, joined, real, whole
from kokoh.response import Response
from kokoh.structure import Structure

# Furniture and railings can outweigh the structure many times over.
_MOST_OTHER_TRIANGLES = 200_000
_NO_SHAPE = -1


def solids(assessment: Assessment) -> dict[str, object]:
    """A shape's vertices are in mm from its first, which lies at the element's origin."""
    meshes, too_fine = _drawn(assessment)
    counts = np.array([len(mesh.vertices) for mesh in meshes.values()], dtype=int)
    stops = counts.cumsum()
    points = np.nan_to_num(joined([mesh.vertices for mesh in meshes.values()]), posinf=0, neginf=0).reshape(-1, 3)
    firsts = points[stops - counts]
    offsets = np.rint(1000 * (points - firsts.repeat(counts, axis=0)).clip(-2e6, 2e6)).astype(np.int32)
    shapes: Shared[tuple[bytes, bytes]] = Shared()
    shape_of, origins = np.full(len(assessment.elements), _NO_SHAPE), np.zeros((len(assessment.elements), 3))
    shape_of[list(meshes)] = [
        shapes[offsets[stop - count : stop].tobytes(), mesh.triangles.astype(np.int32).tobytes()]
        for mesh, count, stop in zip(meshes.values(), counts.tolist(), stops.tolist(), strict=True)
    ]
    origins[list(meshes)] = firsts
    return {
        "shape": whole(shape_of),
        "origins": real(origins.round(4)),
        "vertexCounts": whole([len(vertices) // 12 for vertices, _ in shapes]),
        "vertices": whole(np.frombuffer(b"".join(vertices for vertices, _ in shapes), np.int32)),
        "cornerCounts": whole([len(corners) // 4 for _, corners in shapes]),
        "corners": whole(np.frombuffer(b"".join(corners for _, corners in shapes), np.int32)),
        "tooFine": too_fine,
    }


def skeleton(structure: Structure, response: Response) -> dict[str, object]:
    """A support is 2 where it is fixed and 1 where it can turn. Each mode's largest movement is 127."""
    model = structure.model
    held = model.restraints
    return {
        "nodes": real(model.nodes.round(4)),
        "leaders": whole(model.leaders - np.arange(len(model.leaders))),
        "supports": whole(held.any(axis=1).astype(int) + held.all(axis=1)),
        "frames": whole(model.frames.nodes),
        "frameElements": whole([each[0] if each else _NO_SHAPE for each in structure.origins.elements]),
        "releases": whole(model.frames.releases[:, :, 1:].any(axis=2)),
        "shells": whole(model.shells.nodes),
        "shellElements": whole(structure.shell_elements),
        "modes": _modes(response.mode_shapes),
    }


def _modes(shapes: NDArray) -> NDArray:
    largest = np.abs(shapes).max(axis=(1, 2), keepdims=True, initial=1e-30)
    return whole(np.rint(127 * shapes / largest))


def _drawn(assessment: Assessment) -> tuple[dict[int, Mesh], int]:
    """The meshes by element, and how many of the finest non-structural ones are left out."""
    meshes = {
        index: mesh
        for index, result in enumerate(assessment.elements)
        if (mesh := result.element.mesh) is not None and len(mesh.triangles)
    }
    others = [index for index in meshes if assessment.elements[index].status is Status.NON_STRUCTURAL]
    others.sort(key=lambda index: len(meshes[index].triangles))
    kept = int((np.cumsum([len(meshes[index].triangles) for index in others]) <= _MOST_OTHER_TRIANGLES).sum())
    for index in others[kept:]:
        del meshes[index]
    return meshes, len(others) - kept
