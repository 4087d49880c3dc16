"""Where the soil is. A slab wrongly laid on it loses its load, so one that is in doubt is suspended."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Bools
from kokoh.building.model import Building, Role
from kokoh.idealise.parts import SlabPart, footprints, heights, solid_extents, solid_plans
from kokoh.idealise.tolerances import HEADROOM, STEP

BURIED_M = 1.2  # a floor no higher over its columns' feet leaves no room under it
_PIT_M2 = 12.0  # walls that go deep under less floor than this are a lift pit


def is_ground_level(building: Building, z: float, feet_z: float) -> bool:
    """Whether the soil may come up to this level, where the columns and walls end at `feet_z`."""
    return z - feet_z <= BURIED_M or (z - feet_z < HEADROOM and is_at_datum(building, z))


def is_at_datum(building: Building, z: float) -> bool:
    """Drawings put the ground floor at zero, unless their levels are heights above the sea."""
    lowest = building.storeys[0].elevation_m if building.storeys else 0.0
    return abs(z - (lowest if lowest > 2 * HEADROOM else 0.0)) <= 2 * STEP


class Soil:
    """Tells a slab on the soil from a suspended one by what reaches down under it."""

    def __init__(self, building: Building, slabs: Sequence[SlabPart]) -> None:
        legs = [
            element
            for element in building.elements
            if element.mesh is not None
            and (element.role in (Role.COLUMN, Role.WALL) or (element.role is Role.LOAD and element.walls))
        ]
        extents = solid_extents(legs)
        self._building = building
        self._slab_plans, self._slab_tops = footprints(slabs), heights(slabs)[:, 1]
        self._feet, self._heads = extents[:, :, 2].T
        self._plans = solid_plans(legs)
        self._is_column = np.array([leg.role is Role.COLUMN for leg in legs], bool)
        self._base = min(self._feet.tolist() or [slab.heights[1] for slab in slabs], default=0.0)

    def under(self, slabs: Sequence[SlabPart], z: float) -> list[bool]:
        """For each slab of one level floor. A floor that is partly over a basement is judged slab by slab."""
        outline = shapely.union_all(footprints(slabs))
        on_soil = [self._carries(outline, z)] * len(slabs)
        if not on_soil[0] and is_at_datum(self._building, z):
            deep = self._within(outline, z) & (self._feet <= z - HEADROOM)
            if deep.any():
                hollow = shapely.convex_hull(shapely.geometrycollections(self._plans[deep]))
                on_soil = [not hollow.intersects(s.footprint.buffer(-2 * STEP)) and self._founded(s, z) for s in slabs]
        said = (slab.element.settings.on_ground for slab in slabs)
        return [found if given is None else given for found, given in zip(on_soil, said, strict=True)]

    def _within(self, outline: Geometry, z: float, reach: float = STEP) -> Bools:
        """The legs in or near the outline that come down to this level."""
        shapely.prepare(outline)
        within = self._feet < z + STEP
        within[within] = shapely.dwithin(outline, self._plans[within], reach)
        return within

    def _founded(self, slab: SlabPart, z: float) -> bool:
        """Whether columns or walls end in the soil round a slab, and not on it, as they would on a cantilever."""
        ends = self._within(slab.footprint, z) & (self._feet > z - HEADROOM) & (self._feet < slab.heights[0] - 0.1)
        return bool(ends.sum() >= 2 and not self._over_another(slab.footprint, z))

    def _carries(self, outline: Geometry, z: float) -> bool:
        if self._over_another(outline, z):
            return False
        within = self._within(outline, z)
        deep = within & (self._feet <= z - HEADROOM)
        shallow = within & ~deep & (self._heads > z - 1)
        if deep.any():
            pit = shapely.convex_hull(shapely.geometrycollections(self._plans[deep]))
            small = (deep & self._is_column).sum() < 2 and pit.intersection(outline).area < _PIT_M2
            return bool(small and is_at_datum(self._building, z) and shallow.sum() >= 3)
        under = shallow & (self._feet < z - 2 * STEP)
        if under.any() or not shallow.any():
            feet = float(np.median(self._feet[under])) if under.any() else self._base
            return is_ground_level(self._building, z, feet)
        # Things stand on it and none goes under it: the ground, unless it is a balcony of something taller.
        taller = self._within(outline, z, 1.0) & (self._feet <= z - HEADROOM)
        return is_ground_level(self._building, z, self._base) or bool(shallow.sum() >= 3 and not taller.any())

    def _over_another(self, outline: Geometry, z: float) -> bool:
        lower = self._slab_plans[(z - 3 * HEADROOM < self._slab_tops) & (self._slab_tops < z - 1)]
        shapely.prepare(outline)
        lower = lower[shapely.intersects(outline, lower)]
        return bool(len(lower) and shapely.union_all(lower).intersection(outline).area > 0.3 * outline.area)
