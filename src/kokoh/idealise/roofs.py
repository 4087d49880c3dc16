"""Sloping slabs. They are no diaphragms: they are all shells, which hold them in their own planes too."""

from collections.abc import Sequence

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats
from kokoh.grouping import groups, members_of
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.decks import Deck, is_carried
from kokoh.idealise.lines import Line
from kokoh.idealise.parts import Lie, SlabPart, heights, part_extents
from kokoh.idealise.plates import Plate
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.slab_mesh import split_along, triangulate
from kokoh.idealise.tolerances import BEARING, MESH, STEP, TOUCH
from kokoh.idealise.wall_mesh import WallGrid


def lay_roofs(
    skeleton: Skeleton, plates: Sequence[Plate], lines: Sequence[Line], grids: Sequence[WallGrid], level: Sequence[Deck]
) -> list[Deck]:
    """The faces of one roof lean on each other, so they stand or fall together."""
    numbers = [number for number, plate in enumerate(plates) if not plate.is_level and not plate.on_ground]
    if not numbers:
        return []
    faces = [_Face(plates[number].slabs[0]) for number in numbers]
    extents = part_extents([face.slab for face in faces])
    walls = [node for grid in grids for node in np.unique(grid.quads).tolist()]
    slabs = [node for deck in level for node in np.unique(deck.triangles).tolist()]
    decks, framing = [], _Framing(lines)
    for roof in members_of(groups(len(faces), near_pairs(extents, extents, TOUCH))):
        held = {
            i: faces[i].on_lines(skeleton, framing)
            + faces[i].among(skeleton, walls, MESH / 2)
            + faces[i].among(skeleton, slabs, TOUCH)
            for i in roof
        }
        supports = skeleton.points[[node for nodes in held.values() for node in nodes], :2]
        if not is_carried(shapely.union_all([faces[i].slab.footprint for i in roof]), supports):
            continue
        # The shells lie among the nodes that carry them, so that the surface does not fold at every beam.
        drop = float(np.median(np.concatenate([faces[i].depth(skeleton.points[held[i]]) for i in roof])))
        meshed: list[int] = []
        for i in roof:
            slab = faces[i].slab
            nodes = held[i] + faces[i].among(skeleton, meshed, drop + STEP)
            triangles = triangulate(skeleton, slab.footprint, shapely.Polygon(), nodes, slab.panel.top - [drop, 0, 0])
            meshed += np.unique(triangles).tolist()
            decks.append(Deck(numbers[i], plates[numbers[i]], (), tuple(np.unique(triangles).tolist()), triangles))
    return decks


class _Framing:
    """The lines as arrays, so that each face finds its own among them at once."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self.origins, self.directions = np.reshape([(n.origin, n.direction) for n in lines], (-1, 2, 3)).swapaxes(0, 1)
        self.ends = np.reshape([line.ends for line in lines], (-1, 2))
        self.is_upright = np.array([line.lie is Lie.UPRIGHT for line in lines], bool)
        places = np.linspace(self.ends[:, 0], self.ends[:, 1], 9, axis=1)
        self.samples = self.origins[:, None] + places[:, :, None] * self.directions[:, None]
        axes = np.array([n.main.box.centre[2] if n.lie is Lie.SLOPING else n.origin[2] for n in lines], float)
        bottom, top = heights(line.main for line in lines).T
        self.under, self.over = axes - bottom, top - axes


class _Face:
    def __init__(self, slab: SlabPart) -> None:
        self.slab = slab
        self._thickness = slab.panel.thickness_m * float(np.sqrt(1 + (slab.panel.top[1:] ** 2).sum()))
        self._plan = slab.footprint.buffer(STEP)
        shapely.prepare(self._plan)

    def depth(self, points: Floats) -> Floats:
        """How far points lie under the top of the slab."""
        return self.slab.top_at(points) - points[..., 2]

    def among(self, skeleton: Skeleton, nodes: list[int], reach: float) -> list[int]:
        return np.array(nodes, int)[self._meets(skeleton.points[nodes], abs(reach), abs(reach))].tolist()

    def on_lines(self, skeleton: Skeleton, framing: _Framing) -> list[int]:
        meets = np.asarray(self._meets(framing.samples, framing.under[:, None], framing.over[:, None]).any(axis=1))
        upright, at = framing.is_upright, np.zeros(len(meets))
        origins, directions, (start, end) = (
            framing.origins[upright],
            framing.directions[upright],
            framing.ends[upright].T,
        )
        at[upright] = (self.slab.top_at(framing.samples[upright, -1]) - origins[:, 2]) / directions[:, 2]
        reaches = (start < at[upright]) & (at[upright] < end + self._thickness + STEP)
        meets[upright] = reaches & self._meets(origins + at[upright, None] * directions, 0, 0)
        nodes = []
        for number in np.flatnonzero(meets).tolist():
            line = framing.lines[number]
            if upright[number]:
                nodes.append(line.station(skeleton, float(at[number]), 2 * STEP).node)
            else:
                found = np.array(split_along(skeleton, line, self._plan), int)
                under, over = framing.under[number] + STEP, framing.over[number] + STEP
                nodes += found[self._meets(skeleton.points[found], under, over)].tolist()
        return nodes

    def _meets(self, points: Floats, under: float | Floats, over: float | Floats) -> Bools:
        """Whether solids that reach this far under and over these points touch the slab."""
        depth = self.depth(points)
        near = (depth >= -under - BEARING) & (depth <= self._thickness + over + BEARING)
        near[near] = shapely.intersects_xy(self._plan, points[near, :2])
        return near
