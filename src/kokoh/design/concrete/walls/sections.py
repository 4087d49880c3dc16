"""A pier's whole section, with the bars of its flanges and columns. Like sections are one object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.bars import Steel, web_bars, yield_stress
from kokoh.design.concrete.walls.interaction import ALONG, Interaction, Interactions
from kokoh.design.concrete.walls.subject import Leaf, Wall
from kokoh.project.notation import bar_area_mm2


class Trial(NamedTuple):
    wall: Wall
    steel: Steel


class _Place(NamedTuple):
    """Of a web or a column within a section: its middle, its y and z in rows, and the stretch of its z that counts."""

    middle_mm: Floats
    axes: Floats
    stretch_mm: tuple[float, float] = (-1e9, 1e9)

    def of(self, bars: Floats) -> Floats:
        """Each is y, z and area."""
        bars = bars[(bars[:, 1] > self.stretch_mm[0]) & (bars[:, 1] < self.stretch_mm[1])]
        bars[:, :2] = bars[:, :2] @ self.axes + self.middle_mm
        return bars


@dataclass(frozen=True, eq=False)
class Shape:
    """All of a section but the bars of its walls. The web is the first of its leaves."""

    outline: Polygon  # in mm
    normals: Floats
    leaves: Sequence[tuple[Leaf, _Place]]
    columns: Sequence[tuple[Cage, _Place]]
    _placed: dict[tuple[int, Steel], Floats] = field(default_factory=dict)
    _reinforced: dict[tuple[Steel, ...], Reinforced] = field(default_factory=dict)

    @property
    def web_middle_mm(self) -> Floats:
        return self.leaves[0][1].middle_mm

    def reinforced(self, steels: tuple[Steel, ...]) -> Reinforced:
        """With these bars in its leaves. The concrete and the bars are of the lowest grade among the parts."""
        if steels not in self._reinforced:
            bars = np.concatenate([*(self._leaf_bars(*each) for each in enumerate(steels)), *self._column_bars])
            makes, cages = [leaf.make for leaf, _ in self.leaves], [cage for cage, _ in self.columns]
            yields = [*map(yield_stress, makes, *zip(*steels, strict=True))]
            self._reinforced[steels] = Reinforced(
                outline=self.outline,
                bars_mm=bars[:, :2],
                bar_area_mm2=bars[:, 2],
                fc_mpa=min([make.grades.fc_mpa for make in makes] + [cage.grades.fc_mpa for cage in cages]),
                fy_mpa=min(yields + [cage.grades.fy(cage.bars) for cage in cages]),
            )
        return self._reinforced[steels]

    def _leaf_bars(self, number: int, steel: Steel) -> Floats:
        if (number, steel) not in self._placed:
            leaf, place = self.leaves[number]
            self._placed[number, steel] = place.of(web_bars(leaf, steel))
        return self._placed[number, steel]

    @cached_property
    def _column_bars(self) -> list[Floats]:
        return [
            place.of(np.column_stack([cage.points_mm, np.full(cage.bars.number, bar_area_mm2(cage.bars.diameter_mm))]))
            for cage, place in self.columns
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Sections:
    """The sections of all piers, with the bars that their flanges and columns have so far."""

    basis: Basis
    walls: Sequence[Wall]
    shapes: Mapping[Wall, Sequence[Shape]]  # at the foot and the head
    steels: Sequence[Steel]
    cages: Mapping[int, Cage]  # of the columns, by frame
    curves: Interactions

    @cached_property
    def trials(self) -> list[Trial]:
        """Each pier with the bars that it has."""
        return list(map(Trial, self.walls, self.steels))

    def reinforced(self, trial: Trial, end: int) -> Reinforced:
        flanges = [self.steels[flange.pier] for flange in trial.wall.leg.sections[end].flanges]
        return self.shapes[trial.wall][end].reinforced((trial.steel, *flanges))

    def at_ends(self, trials: Sequence[Trial]) -> list[Reinforced]:
        """At the foot and the head of each in turn."""
        return [self.reinforced(trial, end) for trial in trials for end in (0, 1)]

    def bending(self, trials: Sequence[Trial], *, biaxial: bool = False) -> list[Interaction]:
        """Likewise."""
        normals = [shape.normals if biaxial else ALONG for wall, _ in trials for shape in self.shapes[wall]]
        return self.curves.of(self.at_ends(trials), normals)


def shapes_of(basis: Basis, all_walls: Sequence[Wall], cages: Mapping[int, Cage]) -> dict[Wall, Sequence[Shape]]:
    model, axes = basis.structure.model, _plan_axes(np.array([wall.pier.direction for wall in all_walls]))
    known: dict[tuple[object, ...], Shape] = {}

    def shape(number: int, end: int) -> Shape:
        wall, to_section = all_walls[number], axes[number].T
        section = wall.leg.sections[end]

        def middle_mm(centre: Floats) -> Floats:
            return 1e3 * (centre - section.centroid)[:2] @ to_section

        leaves = [(wall.leaf, _Place(middle_mm(wall.pier.foot), np.eye(2)))]
        for flange in section.flanges:
            other, stretch = all_walls[flange.pier], (1e3 * flange.start_m, 1e3 * flange.stop_m)
            leaves.append((other.leaf, _Place(middle_mm(other.pier.foot), axes[flange.pier] @ to_section, stretch)))
        columns = []
        for frame in filter(cages.__contains__, section.columns):
            centre, own = model.nodes[model.frames.nodes[frame, end]], basis.layout.axes[frame, 1:, :2]
            columns.append((cages[frame], _Place(middle_mm(centre), own @ to_section)))
        parts, places = zip(*leaves, *columns, strict=True)
        sizes = [1e3 * shapely.get_coordinates(section.outline), 1e4 * section.normals]
        sizes += [each for middle, turn, stretch in places for each in (middle, 1e4 * turn, stretch)]
        # The nudge keeps a size such as 62.5 mm from rounding either way.
        key = (*parts, np.rint(np.concatenate(sizes, axis=None) + 0.017).astype(int).tobytes())
        if key not in known:
            outline = shapely.transform(section.outline, lambda points: 1e3 * points)
            known[key] = Shape(outline, section.normals, leaves, columns)
        return known[key]

    return {wall: (shape(number, 0), shape(number, 1)) for number, wall in enumerate(all_walls)}


def _plan_axes(directions: Floats) -> Floats:
    """Each pier's y and z."""
    return np.stack([directions[:, ::-1] * (1, -1), directions], axis=1)
