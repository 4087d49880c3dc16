"""The bars of a column, placed round any outline, and the layouts from which Kokoh chooses."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import columns, frames
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM, Grades
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.surface import Curves, Reinforced, Surface, design_surface, nominal_curves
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
        distances = np.linalg.norm(self.points_mm[:, None] - self.points_mm, axis=-1)
        return float(distances[np.triu_indices(self.bars.number, 1)].min()) - self.bars.diameter_mm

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
        return design_surface(self._section, self.grades.edition, 1 if self.symmetric or self.profile.round else 2)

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
        corners = self._corners(inset)
        sides = _side_lengths(corners)
        closest = size_mm + columns.column_bar_gap(size_mm)
        widest = frames.HELD_BAR_SPACING_HEAVY_MM - 2 * (TIE_SIZES_MM[-1] - TIE_SIZES_MM[0])
        if self._curved(sides):
            first = max(LEAST_ROUND_BARS, 2 * math.ceil(sides.sum() / widest / 2))
            numbers = set(range(first, int(0.95 * sides.sum() / closest) + 1, 2))
        else:
            steps = [np.ceil(sides / step) for step in np.arange(widest, closest, -2.0)]
            numbers = {int(count.sum()) for count in steps if (sides / count).min() >= closest}
        layouts = (Bars(number, size_mm) for number in sorted(numbers))
        return [bars for bars in layouts if bars.area_mm2 <= most_mm2 and self.cage(bars, TIE_SIZES_MM[-1]).fits]

    def _holds(self, inset_mm: float) -> bool:
        core = self.profile.outline.buffer(-inset_mm, join_style="mitre")
        return isinstance(core, Polygon) and not core.is_empty

    def _corners(self, inset_mm: float) -> Floats:
        """Of the line through the bars. Where the section is too thin to hold them, they lie nearer its faces."""
        while not self._holds(inset_mm):
            inset_mm *= 0.8
        core = self.profile.outline.buffer(-inset_mm, join_style="mitre")
        ring = core.exterior if self.profile.round else core.exterior.normalize().simplify(min(10.0, core.length / 40))
        return np.asarray(ring.coords)[:-1]

    def _curved(self, sides_mm: Floats) -> bool:
        """Whether there is no room for a bar in each corner."""
        return self.profile.round or (len(sides_mm) > 4 and sides_mm.min() < 60)

    def _place(self, bars: Bars, inset_mm: float) -> Floats:
        if self.profile.round:
            angles = np.arange(bars.number) * 2 * np.pi / bars.number
            radius = max(self.profile.depths_mm[0] / 2 - inset_mm, 1.0)
            return radius * np.column_stack([np.cos(angles), np.sin(angles)])
        corners = self._corners(inset_mm)
        sides = _side_lengths(corners)
        if self._curved(sides) or bars.number < len(corners):
            shares = np.arange(bars.number) / bars.number
            return shapely.get_coordinates(
                shapely.line_interpolate_point(shapely.linearrings(corners), shares, normalized=True)
            )
        steps = np.ones(len(sides), int)
        # Opposite sides of a rectangle take their bars one after the other.
        turns = np.r_[0 : len(sides) : 2, 1 : len(sides) : 2]
        for _ in range(bars.number - len(sides)):
            steps[turns[(sides / steps)[turns].argmax()]] += 1
        ends = zip(corners, np.roll(corners, -1, axis=0), steps, strict=True)
        return np.concatenate([np.linspace(start, end, count, endpoint=False) for start, end, count in ends])


def _area(bars: Bars) -> tuple[float, int]:
    return bars.area_mm2, bars.number


def _side_lengths(corners: Floats) -> Floats:
    return np.round(np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1))
