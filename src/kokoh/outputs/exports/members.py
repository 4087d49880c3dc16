"""Frames and shells gathered into the curve and surface members that another program would draw and mesh."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.building.model import Building, Element, Material, Substance
from kokoh.building.solid import polygons
from kokoh.fem.model import NONE
from kokoh.ifc.analysis_records import Curve, Elastic, Link, Surface
from kokoh.structure import SlabPiece, Structure

_SAME_M = 1e-6
_ON_SLAB_M = 0.05
# The members' own geometry, materials and releases already say these.
_DRAWN = {"section", "thickness_mm", "material", "fc_mpa", "ends", "role"}


class Nodes:
    """The model's nodes, and after them the corners of what it does not mesh."""

    def __init__(self, places: Floats) -> None:
        self.places: list[list[float]] = places.tolist()

    def faces(self, outline: Geometry, origin: Floats, axes: Floats) -> list[list[list[int]]]:
        """Of an outline in the plane of two `axes`."""
        return [[self._added(origin + ring @ axes) for ring in rings] for rings in _areas(outline)]

    def level_faces(self, outline: Geometry, top: Floats) -> list[list[list[int]]]:
        """Of an outline in plan, at z = a + b x + c y."""
        return self.faces(outline, np.array([0, 0, top[0]]), np.column_stack([np.eye(2), top[1:]]))

    def _added(self, places: Floats) -> list[int]:
        self.places += places.tolist()
        return list(range(len(self.places) - len(places), len(self.places)))


def _areas(outline: Geometry) -> Iterator[list[Floats]]:
    for area in polygons(shapely.orient_polygons(shapely.simplify(outline, 1e-5))):
        if area.area > 1e-4:
            yield [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(area)]


class Members:
    def __init__(self, building: Building, structure: Structure) -> None:
        self._building, self._structure, self._model = building, structure, structure.model
        model = structure.model
        self.nodes = Nodes(model.nodes)
        self._arms_m = np.linalg.norm(model.nodes - model.nodes[model.leaders], axis=1)
        self._vertices = np.where(self._arms_m < _SAME_M, model.leaders, np.arange(len(model.nodes))).tolist()
        self.runs = [run for member in structure.members for run in self._runs(member.frames) if self._deforms(run)]
        self._drawn_shares = self._steel_drawn_shares()

    def _runs(self, frames: Sequence[int]) -> list[list[int]]:
        """A member is cut where its element, section or direction changes, and at a hinge."""
        runs = [[frames[0]]]
        for frame in frames[1:]:
            if self._continues(runs[-1], frame):
                runs[-1].append(frame)
            else:
                runs.append([frame])
        return runs

    def _continues(self, run: Sequence[int], frame: int) -> bool:
        frames, origins, last = self._model.frames, self._structure.origins, run[-1]
        if origins.elements[last][0] != origins.elements[frame][0] or origins.sections[last] != origins.sections[frame]:
            return False
        if frames.releases[last, 1].any() or frames.releases[frame, 0].any():
            return False
        start, middle, end = self._model.nodes[[frames.nodes[run[0], 0], *frames.nodes[frame]]]
        detour = np.linalg.norm(middle - start) + np.linalg.norm(end - middle) - np.linalg.norm(end - start)
        return bool(frames.nodes[last, 1] == frames.nodes[frame, 0] and detour < _SAME_M**1.5)

    def _deforms(self, run: list[int]) -> bool:
        return bool(np.ptp(self._model.leaders[self._model.frames.nodes[run]]))

    def _steel_drawn_shares(self) -> dict[int, float]:
        """Steel stops short of its joints, and so weighs less than its line does. Concrete fills them."""
        origins, ends = self._structure.origins, self._model.nodes[self._model.frames.nodes]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).tolist()
        line_kn: dict[int, float] = defaultdict(float)
        for frame in (frame for run in self.runs for frame in run):
            if (material := origins.materials[frame]).substance is Substance.STEEL:
                kn_m = origins.sections[frame].area_m2 * material.unit_weight_kn_m3
                line_kn[origins.elements[frame][0]] += lengths[frame] * kn_m
        spliced = {index for indices in origins.elements if indices[1:] for index in indices}
        whole = (index for index, kn in line_kn.items() if kn and index not in spliced)
        return {index: min(1.0, self._building.elements[index].weight_kn / line_kn[index]) for index in whole}

    def curve(self, run: list[int]) -> Curve:
        frames, origins, first = self._model.frames, self._structure.origins, run[0]
        element, section = self._building.elements[origins.elements[first][0]], origins.sections[first]
        start, end = int(frames.nodes[first, 0]), int(frames.nodes[run[-1], 1])
        along = self._model.nodes[end] - self._model.nodes[start]
        up = frames.up[first] - along * (frames.up[first] @ along) / (along @ along)
        shares = {
            "IyFactor": frames.iy_m4[first] / section.iy_m4,
            "IzFactor": frames.iz_m4[first] / section.iz_m4,
            "TorsionFactor": frames.torsion_m4[first] / section.torsion_m4,
        }
        return Curve(
            **self._identity(element, (index for frame in run for index in origins.elements[frame])),
            elastic=self._of_frame(first, origins.materials[first]),
            links=self._curve_links(run),
            stiffness={key: round(float(share), 6) for key, share in shares.items()},
            settings=_settings(element, solid=self._drawn_shares.get(origins.elements[first][0], 1.0)),
            ends=(self._vertices[start], self._vertices[end]),
            up=self._building.placement.rotation @ up / np.linalg.norm(up),
            section=section,
        )

    def _curve_links(self, run: list[int]) -> list[Link]:
        """One for each joint: at its node nearest to the leader, with the longer of the rigid zones beside it."""
        frames = self._model.frames
        nodes, rigid = frames.nodes[run].ravel(), frames.rigid_ends_m[run].ravel()
        released, joints = frames.releases[run].reshape(-1, 3), self._model.leaders[nodes]
        links = []
        for joint in dict.fromkeys(joints.tolist()):
            here = joints == joint
            node = self._vertices[nodes[here][self._arms_m[nodes[here]].argmin()]]
            links.append(Link(node, joint, tuple(released[here].any(axis=0).tolist()), float(rigid[here].max())))
        return links

    def _links(self, nodes: Ints) -> list[Link]:
        nearest_last = nodes[np.argsort(-self._arms_m[nodes], kind="stable")].tolist()
        by_joint = {int(self._model.leaders[node]): self._vertices[node] for node in nearest_last}
        return [Link(node, joint) for joint, node in sorted(by_joint.items())]

    def _identity(self, element: Element, indices: Iterable[int]) -> dict[str, Any]:
        stood_for = (self._building.elements[index] for index in dict.fromkeys(indices))
        numbers = tuple(each.entity for each in stood_for if each.source == 0)
        return {"name": element.name, "role": element.role.value, "elements": numbers}

    def _of_shell(self, shell: int) -> dict[str, Any]:
        shells, element = self._model.shells, self._building.elements[self._structure.shell_elements[shell]]
        shares = {"MembraneFactor": shells.membrane_factor[shell], "BendingFactor": shells.bending_factor[shell]}
        return {
            "elastic": Elastic(element.material, float(shells.e_kpa[shell]), float(shells.poisson[shell])),
            "stiffness": {key: float(share) for key, share in shares.items()},
            "bends": True,
        }

    def walls(self) -> Iterator[Surface]:
        shells, places = self._model.shells, self._model.nodes
        for (index, thickness, *direction, _), own in self._wall_planes().items():
            element, nodes = self._building.elements[index], np.unique(shells.nodes[own])
            axes = np.array([[*direction, 0], [0, 0, 1]])
            flat = places[nodes] @ axes.T
            finish = max((panel.finish_kpa for panel in element.walls), default=0.0)
            for rings in _areas(shapely.union_all(shapely.polygons(places[shells.nodes[own]] @ axes.T))):
                corners = (nodes[np.linalg.norm(ring[:, None] - flat, axis=2).argmin(axis=1)] for ring in rings)
                inside = shapely.dwithin(shapely.Polygon(rings[0], rings[1:]), shapely.points(flat), 1e-4)
                yield Surface(
                    **self._identity(element, [index]),
                    **self._of_shell(own[0]),
                    links=self._links(nodes[inside]),
                    settings=_settings(element, thickness, finish),
                    rings=[[self._vertices[node] for node in ring] for ring in corners],
                    thickness_m=thickness,
                )

    def _wall_planes(self) -> dict[tuple[Any, ...], list[int]]:
        """Quadrilaterals by their element, thickness, direction in plan and distance from the origin."""
        shells = self._model.shells
        quads = np.flatnonzero(shells.nodes[:, 3] != NONE)
        first, _, opposite, _ = self._model.nodes[shells.nodes[quads], :2].transpose(1, 0, 2)
        along = (opposite - first) / np.linalg.norm(opposite - first, axis=1, keepdims=True)
        offset = along[:, 0] * first[:, 1] - along[:, 1] * first[:, 0]
        keys = np.column_stack([shells.thickness_m[quads], along, offset]).round(5).tolist()
        planes = defaultdict(list)
        for quad, key in zip(quads.tolist(), keys, strict=True):
            planes[int(self._structure.shell_elements[quad]), *key].append(quad)
        return planes

    def slabs(self) -> Iterator[Surface]:
        for slab in self._structure.slabs:
            for piece in slab.pieces:
                yield from self._slab(piece)

    def _slab(self, piece: SlabPiece) -> Iterator[Surface]:
        model, element = self._model, self._building.elements[piece.element]
        inner = piece.outline.representative_point()
        panel = min(element.slabs, key=lambda each: each.outline.distance(inner))
        shells = np.flatnonzero((self._structure.shell_elements == piece.element) & (model.shells.nodes[:, 3] == NONE))
        if len(shells):
            nodes, kind = np.unique(model.shells.nodes[shells, :3]), self._of_shell(shells[0])
        else:
            nodes = self._tied_under(panel.top, inner)
            kind = {"elastic": self._elastic(element.material), "stiffness": {}, "bends": False}
        for rings in self.nodes.level_faces(piece.outline, panel.top):
            plan = [np.array([self.nodes.places[node][:2] for node in ring]) for ring in rings]
            inside = shapely.dwithin(shapely.Polygon(plan[0], plan[1:]), shapely.points(model.nodes[nodes]), _ON_SLAB_M)
            yield Surface(
                **self._identity(element, [piece.element]),
                **kind,
                links=self._links(nodes[inside]),
                settings=_settings(element, piece.thickness_m, panel.finish_kpa, piece.solid_fraction),
                rings=rings,
                thickness_m=piece.thickness_m,
            )

    def _elastic(self, material: Material) -> Elastic:
        """A slab that is only a diaphragm has no modulus in the model, so it takes that of a frame of its grade."""
        materials = self._structure.origins.materials
        like = (frame for frame, other in enumerate(materials) if other.fc_mpa == material.fc_mpa)
        return Elastic(material) if (frame := next(like, None)) is None else self._of_frame(frame, material)

    def _of_frame(self, frame: int, material: Material) -> Elastic:
        e, g = float(self._model.frames.e_kpa[frame]), float(self._model.frames.g_kpa[frame])
        return Elastic(material, e, round(e / (2 * g) - 1, 6))

    def _tied_under(self, top: Floats, point: shapely.Point) -> Ints:
        """The nodes of the diaphragm of which a slab is a part."""
        z = top @ (1, point.x, point.y)
        floors = (floor for floor in self._structure.floors if floor.diaphragm != NONE)
        near = [floor for floor in floors if floor.outline.distance(point) < _ON_SLAB_M and abs(floor.z_m - z) < 1]
        if not near:
            return np.empty(0, int)
        return np.flatnonzero(self._model.diaphragms == min(near, key=lambda floor: abs(floor.z_m - z)).diaphragm)


def _settings(element: Element, thickness_m: float = 0, finish_kpa: float = 0, solid: float = 1) -> dict[str, Any]:
    """What Kokoh would have to be told of the element, were it gone."""
    unit_weight = round(element.material.unit_weight_kn_m3 * solid, 6)
    settings = element.settings.model_dump(exclude=_DRAWN, exclude_none=True)
    settings |= {"role": element.role.value, "unit_weight_kn_m3": float(unit_weight)}
    return settings | ({"weight_kpa": round(unit_weight * thickness_m + finish_kpa, 6)} if finish_kpa else {})
