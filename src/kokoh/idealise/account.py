"""Which elements are in the model, which are not and why, and which are in doubt."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kokoh.building.model import Building, Role, Substance
from kokoh.fem.model import NONE
from kokoh.idealise.boxes import touching
from kokoh.idealise.layout import Layout
from kokoh.idealise.parts import BEARING_ROLES, Lie, boxes_of, parts_of, why_not_analysed
from kokoh.idealise.tolerances import BEARING
from kokoh.idealise.weights import NetWeights
from kokoh.structure import Structure

_FATAL_UNPLACED = 0.10  # of the dead load: with more unplaced, every force is in doubt

_ON_SOIL = "It rests on the soil, so it is no part of the frame."
_FOOTINGS_MISSING = (
    "Columns or walls end on this floor on the soil, and no footings are drawn under them. It is no raft unless it is "
    "concrete of 200 mm or more. Add the footings to the model, or design them from the reactions in results.json."
)
MECHANISM = "It is part of a mechanism: it can move without straining anything."
UNSUPPORTED = "No chain of columns, beams, walls or slabs leads from it to a support."
_TOO_SMALL = "It is too small to be a member of its own; it counts as weight only."
_NO_STRUCTURE = "The model holds no structure that can be analysed."


@dataclass(frozen=True, eq=False)
class Account:
    building: Building
    layout: Layout
    weights: NetWeights
    unstable: frozenset[int]
    sheets: frozenset[int]  # the elements that are floors or roofs

    def is_mostly_unanalysed(self) -> bool:
        """Whether masonry or timber, and not the frame, holds the building up."""
        elements = self.building.elements
        foreign = [i for i, reason in self.left_out.items() if reason not in (_ON_SOIL, _TOO_SMALL)]
        if not any(elements[i].material.substance in (Substance.MASONRY, Substance.TIMBER) for i in foreign):
            return False

        def share(kept: Callable[[int], bool]) -> float:
            lost, modelled = (
                self.weights.kn[[i for i in group if kept(i)]].sum() for group in (foreign, self.modelled)
            )
            return float(lost / max(lost + modelled, 1e-9))

        return share(lambda i: True) > 0.5 or share(lambda i: elements[i].role is Role.SLAB) > 0.25

    def all_left_out(self) -> dict[int, str]:
        return dict.fromkeys(self.modelled, _NO_STRUCTURE) | self.left_out

    def left_out_beside(self, on_grade: frozenset[int]) -> dict[int, str]:
        """A slab on the soil that is not simply a floor has columns or walls on it, and nothing under those."""
        unfounded = (i for i in self.left_out_as(_ON_SOIL) if self.building.elements[i].role is Role.SLAB)
        return self.left_out | {i: _FOOTINGS_MISSING for i in unfounded if i not in on_grade}

    @cached_property
    def modelled(self) -> set[int]:
        layout = self.layout
        found = {piece.part.index for line in layout.lines if len(line.stations) > 1 for piece in line.pieces}
        for grid, kept in zip(layout.grids, layout.quads, strict=True):
            found |= {grid.plane.parts[owner].index for owner in set(grid.cells[grid.cells != NONE][kept].tolist())}
        return (found | {index for deck in layout.decks for index in deck.plate.elements}) - self.weights.inside.keys()

    @cached_property
    def left_out(self) -> dict[int, str]:
        layout = self.layout
        bearing = {index for index, element in enumerate(self.building.elements) if element.role in BEARING_ROLES}
        missing = sorted(bearing - self.modelled - self.weights.inside.keys())
        if not missing:
            return {}
        on_soil = {index for plate in layout.plates if plate.on_ground for index in plate.elements}
        small = {index for line in layout.lines for index in line.elements}
        for grid in layout.grids:
            small |= {part.index for number, part in enumerate(grid.plane.parts) if number not in grid.cells}
        ground = max((plate.z for plate in layout.plates if plate.on_ground), default=-np.inf)
        ground = max(ground, min((layout.nodes[node, 2] for node in layout.supports), default=-np.inf))
        on_soil |= {i for n in layout.all_lines if n.lie is Lie.LEVEL and n.origin[2] <= ground for i in n.elements}
        reasons = {}
        known = (self.unstable, MECHANISM), (small, _TOO_SMALL), (on_soil, _ON_SOIL)
        for index in missing:
            reason = next((reason for chosen, reason in known if index in chosen), UNSUPPORTED)
            reasons[index] = why_not_analysed(self.building.elements[index]) or reason
        return reasons

    def left_out_as(self, reason: str) -> tuple[int, ...]:
        return tuple(index for index, given in self.left_out.items() if given == reason)

    def doubtful(self, structure: Structure) -> dict[int, str]:
        layout, share = self.layout, unplaced_share(structure)
        everything = self.modelled if share > _FATAL_UNPLACED else ()
        laid = {deck.number for deck in layout.decks}
        fallen = {n for n, plate in enumerate(layout.plates) if n not in laid and not plate.on_ground}
        planks = (i for deck in layout.decks if deck.plate.planks is not None for i in deck.plate.elements)
        under = (index for line in layout.lines if line.touches & fallen for index in line.elements)
        return {
            **dict.fromkeys(everything, f"{share:.0%} of the building's dead load is unplaced."),
            **dict.fromkeys(under, "It touches a slab that could not be analysed, so its share of that is unknown."),
            **dict.fromkeys(
                self.on_masonry, "It bears on, or shares its load with, a wall or post that is not analysed."
            ),
            **dict.fromkeys(planks, "It is taken as a precast plank, which Kokoh does not design."),
            **dict.fromkeys(self._thicker_twins, "It is also drawn thinner, so its real thickness is not known."),
            **dict.fromkeys(self.stiffened, "It stands only if its ends carry moment, which is not known."),
            **dict.fromkeys(self.hanging, "Its foot stands on nothing."),
        }

    @cached_property
    def on_masonry(self) -> tuple[int, ...]:
        """Beams that rest on a bearing wall or a post of masonry or timber, and so lack that support in the model."""
        elements = self.building.elements
        props = [
            i for i in self.left_out if elements[i].role in (Role.WALL, Role.COLUMN) and why_not_analysed(elements[i])
        ]
        if not props:
            return ()
        parts = parts_of(self.building, props)
        under = boxes_of((*parts.bars, *parts.walls))
        beams = [piece.part for line in self.layout.lines if line.role is Role.BEAM for piece in line.pieces]
        pairs = touching(boxes_of(beams), under, BEARING).tolist()
        return tuple(sorted({beams[a].index for a, b in pairs if under.centre[b, 2] < beams[a].heights[0]}))

    @property
    def _thicker_twins(self) -> list[int]:
        def thickness(index: int) -> float:
            element = self.building.elements[index]
            return max(
                [panel.thickness_m for panel in element.walls] + [panel.thickness_m for panel in element.slabs],
                default=0,
            )

        return [outer for inner, outer in self.weights.inside.items() if thickness(inner) < thickness(outer) - 0.005]

    @property
    def stiffened(self) -> tuple[int, ...]:
        return tuple(sorted(self.unstable & self.modelled))

    @property
    def hanging(self) -> tuple[int, ...]:
        """A column whose foot is free, unless a sloping slab or a transfer slab later took it up."""
        layout = self.layout
        if not layout.founding.hanging:
            return ()
        meshed = {joint for deck in layout.decks for joint in layout.leaders[deck.triangles].ravel().tolist()}
        held = {line.pieces[0].part.index for line in layout.lines if layout.leaders[line.stations[0].node] in meshed}
        return tuple(index for index in layout.founding.hanging if index in self.modelled and index not in held)


def unplaced_share(structure: Structure) -> float:
    return structure.dead_unplaced_kn / max(structure.dead_applied_kn + structure.dead_unplaced_kn, 1e-9)
