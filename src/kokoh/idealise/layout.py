"""The geometry of the structure that stands: its nodes, lines, wall grids and decks, before it gets properties."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Building
from kokoh.fem.model import NONE
from kokoh.idealise.decks import Deck, lay_decks, standing, ties
from kokoh.idealise.joints import draw_slopes_to_joints, find_contacts, finish_lines, join_lines
from kokoh.idealise.lines import Line, merge_lines
from kokoh.idealise.parts import Parts
from kokoh.idealise.plates import Plate, find_plates
from kokoh.idealise.roofs import lay_roofs
from kokoh.idealise.seating import seat_beams
from kokoh.idealise.skeleton import Skeleton
from kokoh.idealise.supports import Founding, add_supports
from kokoh.idealise.wall_mesh import WallGrid, mesh_walls
from kokoh.idealise.wall_planes import find_wall_planes


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    nodes: Floats
    leaders: Ints
    diaphragms: Ints  # of each leader
    supports: dict[int, bool]
    stands: Bools  # of each node
    lines: tuple[Line, ...]
    grids: tuple[WallGrid, ...]
    decks: tuple[Deck, ...]
    plates: tuple[Plate, ...]
    founding: Founding
    all_lines: tuple[Line, ...]  # with those that do not stand
    across_gaps: frozenset[int]  # elements whose ends had to reach for their supports

    @cached_property
    def supported(self) -> Bools:
        """For each node, whether its joint is a support."""
        return np.isin(self.leaders, self.leaders[list(self.supports)])

    @cached_property
    def quads(self) -> tuple[Ints, ...]:
        """For each grid, the cells that stand."""
        return tuple(np.flatnonzero(self.stands[grid.quads[:, 0]]) for grid in self.grids)

    def diaphragm_node(self, deck: Deck) -> int:
        """Any node of the deck's diaphragm, or NONE."""
        nodes = np.flatnonzero(self.diaphragms == self.decks.index(deck))
        return int(nodes[0]) if len(nodes) else NONE


def lay_out(building: Building, parts: Parts) -> Layout:
    skeleton = Skeleton()
    plates = find_plates(parts, building)
    bar_pairs, wall_pairs, across_gaps = find_contacts(parts)
    seated = seat_beams(parts.bars, bar_pairs, plates)
    bars = [each.part for each in seated]
    lines, line_of = merge_lines(seated, bar_pairs)
    join_lines(skeleton, lines, line_of, bars, bar_pairs, plates)
    planes, plane_of, junctions = find_wall_planes(parts.walls, seated, wall_pairs, plates)
    touches = [(lines[line_of[bar]], bars[bar], int(plane_of[wall])) for bar, wall in wall_pairs.tolist()]
    grids = mesh_walls(skeleton, planes, junctions, touches, plates)
    finish_lines(skeleton, lines)
    founding = add_supports(skeleton, building, lines, grids, plates)
    draw_slopes_to_joints(skeleton, lines)
    decks = lay_decks(skeleton, plates, lines, grids)
    decks += lay_roofs(skeleton, plates, lines, grids, decks)
    stands = standing(skeleton, ties(lines, grids, decks))
    decks = [deck.cut_to(stands) for deck in decks]
    decks = [deck for deck in decks if deck.beams or deck.bearing_nodes]
    leaders, diaphragms = _constraints(skeleton, decks, stands)
    return Layout(
        nodes=skeleton.points.copy(),
        leaders=leaders,
        diaphragms=diaphragms,
        supports=skeleton.supports,
        stands=stands,
        lines=tuple(line for line in lines if stands[line.stations[0].node]),
        grids=tuple(grids),
        decks=tuple(decks),
        plates=tuple(plates),
        founding=founding,
        all_lines=tuple(lines),
        across_gaps=frozenset(across_gaps),
    )


def _constraints(skeleton: Skeleton, decks: list[Deck], stands: Bools) -> tuple[Ints, Ints]:
    """Each joint's leader, and the deck whose diaphragm holds it. A support wins, and then the larger plate."""
    joints, heights = skeleton.joints(), skeleton.points[:, 2]
    leader = np.full(len(joints), NONE)  # of each joint
    for node in sorted(skeleton.supports, key=lambda node: -heights[node]):
        leader[joints[node]] = node
    diaphragms = np.full(len(joints), NONE)
    for number, deck in sorted(enumerate(decks), key=lambda pair: -pair[1].plate.outline.area):
        nodes = np.array(sorted(skeleton.in_plate[deck.number]), int)
        nodes = nodes[np.argsort(abs(heights[nodes] - deck.plate.z).round(6), kind="stable")]
        nodes = nodes[stands[nodes] & (leader[joints[nodes]] == NONE)]
        nodes = nodes[np.unique(joints[nodes], return_index=True)[1]]
        leader[joints[nodes]], diaphragms[nodes] = nodes, number
    lowest = np.unique(joints, return_index=True)[1]
    return np.where(leader[joints] == NONE, lowest[joints], leader[joints]), diaphragms
