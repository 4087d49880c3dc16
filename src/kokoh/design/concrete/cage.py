"""The bars of a column, placed round any outline, and the layouts from which Kokoh chooses."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import columns, frames
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM, Grades
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.surface import Curves, Reinforced, Surface, design_surface, nominal_curves
from kokoh.design.tables import ranges
from kokoh.project.notation import Bars, bar_area_mm2

_RUNG = 1.12  # each layout on offer has at least this much more steel than the one before
LEAST_ROUND_BARS = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Cage:
    """Pairs hold the value along the section's y, then along its z."""

    profile: Profile
    grades: Grades
    bars: Bars
    tie_mm: float
    points_mm: Floats  # (n, 2) in order round the section
    covered: bool  # False where the section is too thin to give the bars their cover

    @property
    def steel_ratio(self) -> float:
        return self.bars.area_mm2 / self.profile.area_mm2

    @cached_property
    def _steps_mm(self) -> Floats:
        return np.roll(self.points_mm, -1, axis=0) - self.points_mm

    @cached_property
    def gap_mm(self) -> float:
        """The least clear distance between two bars."""
        points = self.points_mm @ (1, 1j)
        distances = np.abs(points[:, None] - points)
        np.fill_diagonal(distances, np.inf)
        return float(distances.min()) - self.bars.diameter_mm

    @property
    def fits(self) -> bool:
        return self.covered and self.gap_mm >= columns.column_bar_gap(self.bars.diameter_mm)

    @cached_property
    def rows(self) -> tuple[tuple[int, float], ...]:
        """How many bars stand side by side, each able to take a tie's leg, and the widest step between them."""
        lengths = np.linalg.norm(self._steps_mm, axis=1)
        if self.profile.round:
            return ((2, float(lengths.max())),) * 2
        rows = []
        for steps in self._steps_mm.T:
            along = np.abs(steps) >= 0.7 * lengths
            count = min((along & (steps > 0)).sum(), (along & (steps < 0)).sum())
            rows.append((max(2, int(count) + 1), float(lengths.max(where=along, initial=0.0))))
        return tuple(rows)

    @cached_property
    def inset_mm(self) -> float:
        """From a face to the middle of the bars; where they are drawn, the most of any face."""
        if not self.bars.placed:
            return self.grades.cover_mm + self.tie_mm + self.bars.diameter_mm / 2
        low, high = np.reshape(self.profile.outline.bounds, (2, 2))
        return float(max(*(self.points_mm.min(axis=0) - low), *(high - self.points_mm.max(axis=0))))

    @cached_property
    def d_mm(self) -> tuple[float, ...]:
        """Effective depths for shear (22.5.2.2)."""
        if self.profile.round:
            return (0.8 * self.profile.depths_mm[0],) * 2
        return tuple(max(depth - self.inset_mm, depth / 2) for depth in self.profile.web_depths_mm)

    @cached_property
    def core_mm2(self) -> float:
        """Ach, to the outside of the ties."""
        return max(1.0, self.profile.outline.buffer(-self.grades.cover_mm, join_style="mitre").area)

    @cached_property
    def steel_inertias_mm4(self) -> Floats:
        return self._areas_mm2 @ self.points_mm**2

    @cached_property
    def symmetric(self) -> bool:
        """About both axes, so that the signs of the moments do not matter."""
        if self.bars.placed and self.bars.mix:
            return False
        shapes = (self.profile.outline.boundary, shapely.multipoints(self.points_mm))
        return all(
            shape.hausdorff_distance(shapely.transform(shape, lambda points, signs=signs: points * signs)) < 1
            for shape in shapes
            for signs in ((1, -1), (-1, 1))
        )

    @cached_property
    def sizes_mm(self) -> list[float]:
        return [bar.diameter_mm for bar in self.bars.placed] or [self.bars.diameter_mm] * self.bars.number

    @cached_property
    def _areas_mm2(self) -> Floats:
        return np.array(list(map(bar_area_mm2, self.sizes_mm)))

    @cached_property
    def _section(self) -> Reinforced:
        return Reinforced(
            outline=self.profile.outline,
            bars_mm=self.points_mm,
            bar_area_mm2=self._areas_mm2,
            fc_mpa=self.grades.fc_mpa,
            fy_mpa=self.grades.fy(self.bars),
            edition=self.grades.edition,
        )

    @cached_property
    def surface(self) -> Surface:
        fineness = 1 if self.symmetric or self.profile.round else 2
        return design_surface(self._section, self.grades.edition, fineness, symmetric=self.symmetric)

    @cached_property
    def nominal(self) -> Curves:
        return nominal_curves(self._section)

    @cached_property
    def probable(self) -> Curves:
        stress, areas = frames.PROBABLE_STRESS * self._section.fy_mpa, self.bars.surplus * self._areas_mm2
        return nominal_curves(replace(self._section, fy_mpa=stress, bar_area_mm2=areas))


@dataclass(frozen=True, eq=False)
class Cages:
    """The cages of one section and its materials. Each is made once, and keeps its strengths."""

    profile: Profile
    grades: Grades
    _made: dict[tuple[Bars, float], Cage] = field(default_factory=dict)

    def cage(self, bars: Bars, tie_mm: float) -> Cage:
        if (bars, tie_mm) not in self._made:
            inset = self.grades.cover_mm + tie_mm + bars.diameter_mm / 2
            points = np.array(bars.placed)[:, :2] if bars.placed else self._place(bars, inset)
            self._made[bars, tie_mm] = Cage(
                profile=self.profile,
                grades=self.grades,
                bars=bars,
                tie_mm=tie_mm,
                points_mm=points,
                covered=bool(bars.placed) or self._holds(inset),
            )
        return self._made[bars, tie_mm]

    @cached_property
    def ladder(self) -> tuple[Bars, ...]:
        """Layouts that fit, from the lightest; if none does, the one that comes nearest."""
        least, most = (ratio * self.profile.area_mm2 for ratio in (columns.LEAST_STEEL_RATIO, columns.MOST_STEEL_RATIO))
        # Thin bars need close hoops, so they are kept for small columns.
        sizes = BAR_SIZES_MM[self.profile.least_side_mm >= frames.LEAST_COLUMN_SIDE_MM :]
        layouts = [bars for size in sizes for bars in self._layouts(size, most) if bars.area_mm2 >= least]
        within_special = [
            bars for bars in layouts if bars.area_mm2 <= frames.MOST_COLUMN_STEEL_RATIO * self.profile.area_mm2
        ]
        rungs = [max(group, key=_area) for group in (layouts, within_special) if group]
        while layouts:
            lightest = min(bars.area_mm2 for bars in layouts)
            rungs.append(min((bars for bars in layouts if bars.area_mm2 <= _RUNG * lightest), key=lambda b: b.number))
            layouts = [bars for bars in layouts if bars.area_mm2 > _RUNG * lightest]
        return tuple(sorted(set(rungs), key=_area)) or (
            Bars(LEAST_ROUND_BARS if self.profile.round else 4, BAR_SIZES_MM[0]),
        )

    def _layouts(self, size_mm: int, most_mm2: float) -> list[Bars]:
        """Bars close enough for any rule on ties, and evenly shared between sides of equal length."""
        inset = self.grades.cover_mm + TIE_SIZES_MM[-1] + size_mm / 2
        if not self._holds(inset):
            return []
        sides = self._line(inset).sides_mm
        closest = size_mm + columns.column_bar_gap(size_mm)
        widest = frames.HELD_BAR_SPACING_HEAVY_MM - 2 * (TIE_SIZES_MM[-1] - TIE_SIZES_MM[0])
        if self._curved(sides):
            first = max(LEAST_ROUND_BARS, 2 * math.ceil(sides.sum() / widest / 2))
            numbers = set(range(first, int(0.95 * sides.sum() / closest) + 1, 2))
        else:
            counts = np.ceil(sides / np.arange(widest, closest, -2.0)[:, None]).astype(int)
            numbers = set(counts[(sides / counts).min(axis=1) >= closest].sum(axis=1).tolist())
        layouts = (Bars(number, size_mm) for number in sorted(numbers))
        return [bars for bars in layouts if bars.area_mm2 <= most_mm2 and self.cage(bars, TIE_SIZES_MM[-1]).fits]

    def _holds(self, inset_mm: float) -> bool:
        return _bar_line(self.profile, inset_mm) is not None

    def _line(self, inset_mm: float) -> "_BarLine":
        """Where the section is too thin to hold the bars, they lie nearer its faces."""
        while (line := _bar_line(self.profile, inset_mm)) is None:
            inset_mm *= 0.8
        return line

    def _curved(self, sides_mm: Floats) -> bool:
        """Whether there is no room for a bar in each corner."""
        return self.profile.round or (len(sides_mm) > 4 and sides_mm.min() < 60)

    def _place(self, bars: Bars, inset_mm: float) -> Floats:
        if self.profile.round:
            angles = np.arange(bars.number) * 2 * np.pi / bars.number
            radius = max(self.profile.depths_mm[0] / 2 - inset_mm, 1.0)
            return radius * np.column_stack([np.cos(angles), np.sin(angles)])
        corners, edges, sides = self._line(inset_mm)
        if self._curved(sides) or bars.number < len(corners):
            shares = np.arange(bars.number) / bars.number
            return shapely.get_coordinates(
                shapely.line_interpolate_point(shapely.linearrings(corners), shares, normalized=True)
            )
        # Opposite sides of a rectangle take their bars one after the other.
        turns = np.array([*range(0, len(sides), 2), *range(1, len(sides), 2)])
        # Each further bar goes to the side whose steps are the longest.
        more = bars.number - len(sides)
        longest = (-sides[turns, None] / np.arange(1, more + 2)).argsort(axis=None, kind="stable")[:more]
        steps = 1 + np.bincount(turns[longest // (more + 1)], minlength=len(sides))
        on, order = ranges(np.zeros_like(steps), steps)
        return corners[on.of] + order[:, None] * (edges / steps[:, None])[on.of]


class _BarLine(NamedTuple):
    corners_mm: Floats
    edges_mm: Floats  # from each corner to the next
    sides_mm: Floats  # their lengths


@lru_cache(maxsize=1 << 10)
def _bar_line(profile: Profile, inset_mm: float) -> _BarLine | None:
    """The line so far inside the outline, if there is one."""
    core = profile.outline.buffer(-inset_mm, join_style="mitre")
    if not isinstance(core, Polygon) or core.is_empty:
        return None
    ring = core.exterior if profile.round else core.exterior.normalize().simplify(min(10.0, core.length / 40))
    points = np.asarray(ring.coords)
    edges = np.diff(points, axis=0)
    return _BarLine(points[:-1], edges, np.round(np.linalg.norm(edges, axis=1)))


def _area(bars: Bars) -> tuple[float, int]:
    return bars.area_mm2, bars.number
