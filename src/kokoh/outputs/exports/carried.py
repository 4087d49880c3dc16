"""Where the masonry, stairs and finishes lie, so that the analysis model can be weighed again without its solids."""

from collections.abc import Iterator

import numpy as np
import shapely

from kokoh.building.model import Building, Element, Mesh, Role, Substance
from kokoh.ifc.analysis_records import Carried
from kokoh.outputs.exports.members import Nodes
from kokoh.structure import Idealisation, Structure

_LOADS = {"dead_kn", "live_kn", "live_kpa", "superimposed_dead_kpa", "occupancy", "on_ground"}
_MOST_KPA = 50.0  # that an override takes


def carried_weights(
    building: Building, idealisation: Idealisation, structure: Structure, nodes: Nodes
) -> Iterator[Carried]:
    modelled = {index for indices in structure.origins.elements for index in indices}
    modelled |= {*structure.shell_elements.tolist(), *(p.element for slab in structure.slabs for p in slab.pieces)}
    for index, (element, net_kn) in enumerate(zip(building.elements, idealisation.net_weights_kn, strict=True)):
        apart = index in modelled or index in idealisation.on_grade or element.role in (Role.IGNORED, Role.FOOTING)
        if apart or element.mesh is None or net_kn <= 0:
            continue
        # Panels lose again what they share with the structure; any other solid is drawn too roughly for that.
        faces, kn = _panels(element, nodes), element.weight_kn
        if not faces:
            faces, kn = _main_plane(element.mesh, nodes), net_kn
        if faces:
            area = sum(sum(_areas_m2(rings, nodes)) for rings in faces)
            settings = element.settings.model_dump(exclude_none=True, include=_LOADS)
            if element.material.substance is Substance.MASONRY:
                settings["material"] = "masonry"
            kpa = min(round(float(kn) / area, 6), _MOST_KPA)
            yield Carried(element.name, faces, settings | {"role": "load", "weight_kpa": kpa})


def _panels(element: Element, nodes: Nodes) -> list[list[list[int]]]:
    faces = [face for slab in element.slabs for face in nodes.level_faces(slab.outline, slab.top)]
    for wall in element.walls:
        faces += nodes.faces(wall.outline, np.array([*wall.origin, 0]), np.array([[*wall.direction, 0], [0, 0, 1]]))
    return faces


def _main_plane(mesh: Mesh, nodes: Nodes) -> list[list[list[int]]]:
    """The solid's shadow on the plane to which it lies nearest."""
    middle = mesh.vertices.mean(axis=0)
    offsets = mesh.vertices - middle
    axes = np.linalg.eigh(offsets.T @ offsets).eigenvectors.T[1:]
    return nodes.faces(shapely.multipoints(offsets @ axes.T).convex_hull, middle, axes)


def _areas_m2(rings: list[list[int]], nodes: Nodes) -> Iterator[float]:
    """Of the outline, and less than nothing for each hole."""
    for hole, ring in enumerate(rings):
        offsets = np.array([nodes.places[node] for node in ring]) - nodes.places[ring[0]]
        yield float(np.linalg.norm(np.cross(offsets[:-1], offsets[1:]).sum(axis=0))) / (-2 if hole else 2)
