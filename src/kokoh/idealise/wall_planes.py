"""Planes of wall: the panels that continue one another, carried on to the floors and walls that they meet."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from kokoh.arrays import Floats, Ints
from kokoh.building.model import WallPanel
from kokoh.grouping import groups, members_of
from kokoh.idealise.boxes import touching
from kokoh.idealise.joints import PARALLEL
from kokoh.idealise.parts import WallPart, boxes_of, wall_parts
from kokoh.idealise.plates import Plate, slab_contacts
from kokoh.idealise.seating import Seated
from kokoh.idealise.tolerances import END_REACH, TOUCH

_COPLANAR = math.cos(math.radians(1))


@dataclass(eq=False)
class WallPlane:
    """Places on it are (s, z), where s runs along its direction."""

    origin: Floats
    direction: Floats
    parts: list[WallPart]  # by precedence
    outlines: np.ndarray  # one for each part
    plates: set[int]
    # Where the mesh must have a line of nodes, because something meets the wall there.
    s_marks: list[float] = field(default_factory=list)
    z_marks: list[float] = field(default_factory=list)

    @property
    def thickness(self) -> float:
        return self.parts[0].panel.thickness_m

    @property
    def bounds(self) -> Floats:
        return shapely.total_bounds(self.outlines)

    def along(self, point: Floats) -> float:
        return float((point[:2] - self.origin) @ self.direction)

    def aside(self, point: Floats) -> float:
        x, y = point[:2] - self.origin
        return float(y * self.direction[0] - x * self.direction[1])

    def plan(self, s: float) -> Floats:
        return self.origin + s * self.direction


@dataclass(frozen=True)
class Junction:
    """Two planes meet along an upright line, or, with no places given, one stands on the other."""

    first: int
    second: int
    places: tuple[float, float] | None


def find_wall_planes(
    walls: Sequence[WallPart], seated: Sequence[Seated], bar_contacts: Ints, plates: Sequence[Plate]
) -> tuple[list[WallPlane], Ints, list[Junction]]:
    """The planes, the plane of each part, and where the planes meet."""
    bands, touched = _floor_bands(walls, seated, bar_contacts, plates)
    raised = wall_parts([(wall.index, wall.element, _raised(wall.panel, bands[i])) for i, wall in enumerate(walls)])
    boxes = boxes_of(raised)
    pairs = touching(boxes, boxes, TOUCH).tolist()
    plane_of = groups(len(walls), [(a, b) for a, b in pairs if _coplanar(raised[a], raised[b])])
    planes = []
    for number, group in enumerate(members_of(plane_of)):
        plane_of[group] = number
        group.sort(key=lambda i: walls[i].precedence)
        plane = _plane([walls[i] for i in group], [raised[i] for i in group], set().union(*(touched[i] for i in group)))
        plane.z_marks += [plates[plate].z for plate in sorted(plane.plates)]
        planes.append(plane)
    meeting = sorted({(int(plane_of[a]), int(plane_of[b]), a, b) for a, b in pairs if plane_of[a] != plane_of[b]})
    junctions = [_meet(planes, first, second, raised[a], raised[b]) for first, second, a, b in meeting]
    return planes, plane_of, list(dict.fromkeys(junction for junction in junctions if junction))


def _floor_bands(
    walls: Sequence[WallPart], seated: Sequence[Seated], bar_contacts: Ints, plates: Sequence[Plate]
) -> tuple[dict[int, set[tuple[float, float]]], dict[int, set[int]]]:
    """For each wall, the soffit and level of each slab and beam along it, and the plates that it touches."""
    bands: dict[int, set[tuple[float, float]]] = defaultdict(set)
    touched: dict[int, set[int]] = defaultdict(set)
    slabs = [(number, slab) for number, plate in enumerate(plates) if not plate.on_ground for slab in plate.slabs]
    for wall, index in slab_contacts(walls, [slab for _, slab in slabs], END_REACH).tolist():
        number, slab = slabs[index]
        bands[wall].add((slab.heights[0], plates[number].z))
        touched[wall].add(number)
    for bar, wall in bar_contacts.tolist():
        beam = seated[bar]
        if beam.z is not None and abs(beam.part.direction[:2] @ walls[wall].panel.direction) > PARALLEL:
            bands[wall].add((beam.part.heights[0], beam.z))
            touched[wall] |= {number for number in beam.touches if not plates[number].on_ground}
    return bands, touched


def _raised(panel: WallPanel, bands: set[tuple[float, float]]) -> WallPanel:
    """A wall that stops under a slab or a beam goes on up to that floor's level."""
    outline = panel.outline
    s0, z0, s1, _ = outline.bounds
    added = []
    for soffit, level in sorted(bands):
        under = soffit - END_REACH
        if z0 < under < level:
            for head in shapely.get_parts(outline.intersection(shapely.box(s0, under, s1, level))):
                a, low, b, high = head.bounds
                if head.area > 0 and low < soffit and high < level - 1e-6:
                    added.append(shapely.box(a, low, b, level))
    return replace(panel, outline=shapely.union_all([outline, *added])) if added else panel


def _coplanar(a: WallPart, b: WallPart) -> bool:
    if abs(a.panel.direction @ b.panel.direction) < _COPLANAR:
        return False
    aside = abs(float((b.box.centre - a.box.centre) @ a.box.axes[1]))
    return aside <= max(a.panel.thickness_m, b.panel.thickness_m) / 2


def _plane(parts: list[WallPart], raised: list[WallPart], plates: set[int]) -> WallPlane:
    origin, direction = parts[0].panel.origin, parts[0].panel.direction
    if next(value for value in direction if abs(value) > 1e-3) < 0:
        direction = -direction
    outlines = []
    for wall in raised:
        scale, shift = wall.panel.direction @ direction, (wall.panel.origin - origin) @ direction
        outlines.append(shapely.affinity.affine_transform(wall.panel.outline, [scale, 0, 0, 1, shift, 0]))
    return WallPlane(origin, direction, parts, np.array(outlines, object), plates)


def _meet(planes: list[WallPlane], first: int, second: int, a: WallPart, b: WallPart) -> Junction | None:
    one, other = planes[first], planes[second]
    cos = float(one.direction @ other.direction)
    if abs(cos) <= PARALLEL:
        sin = math.sqrt(1 - cos**2)
        at = -other.aside(one.origin) / other.aside(other.origin + one.direction)
        places = (at, other.along(one.plan(at)))
        for plane, place, own, met in ((one, places[0], a, b), (other, places[1], b, a)):
            reach = (met.panel.thickness_m + abs(cos) * own.panel.thickness_m) / (2 * sin) + TOUCH
            _draw_ends_to(plane, place, reach, met.heights)
    else:
        middles = [one.along(wall.box.centre) for wall in (a, b)]
        low = max(middle - wall.box.half[0] for middle, wall in zip(middles, (a, b), strict=True))
        high = min(middle + wall.box.half[0] for middle, wall in zip(middles, (a, b), strict=True))
        if high - low > 2 * max(a.panel.thickness_m, b.panel.thickness_m):
            stacked = min(a.heights[1], b.heights[1]) - max(a.heights[0], b.heights[0]) < END_REACH
            return Junction(first, second, None) if stacked else None
        places = ((low + high) / 2, other.along(one.plan((low + high) / 2)))
    one.s_marks.append(places[0])
    other.s_marks.append(places[1])
    return Junction(first, second, (round(places[0], 6), round(places[1], 6)))


def _draw_ends_to(plane: WallPlane, place: float, reach: float, heights: tuple[float, float]) -> None:
    """Ends a wall on the middle plane of the wall that it meets, whether drawn to its near face or its far one."""

    def drawn(points: Floats) -> Floats:
        return np.column_stack([np.where(abs(points[:, 0] - place) <= reach, place, points[:, 0]), points[:, 1]])

    _, low, _, high = shapely.bounds(plane.outlines).T
    met = np.flatnonzero((low < heights[1]) & (heights[0] < high))
    moved = shapely.make_valid(shapely.transform(plane.outlines[met], drawn), method="structure", keep_collapsed=False)
    plane.outlines[met] = np.where(shapely.is_empty(moved), plane.outlines[met], moved)
