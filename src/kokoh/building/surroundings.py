"""Correct the verdicts by what lies around each product: footings, casings, confining members and bearing walls."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.classify import BAR_ROLES, Doubt, Verdict
from kokoh.building.evidence import Evidence
from kokoh.building.materials import BRICK, CONCRETE, STEEL
from kokoh.building.model import Role, Substance
from kokoh.building.signs import LINEAR, is_partition, is_roof
from kokoh.building.steel import trusses

_TOUCH_M = 0.05
_FRAME_REACH_M = 5.0  # infill lies this near to a column or concrete wall
_FRAMED_SHARE = 0.6
_CONFINING_COLUMN_M = (0.16, 0.21)
_CONFINING_BEAM_M = (0.16, 0.26)
_WIDEST_POST_M = 0.26
_OVERHEAD_M = 2.0

_Changes = Iterator[tuple[int, Verdict]]


class _Scene:
    """The products' bounding boxes, and the verdicts so far."""

    def __init__(self, evidence: Sequence[Evidence], verdicts: Sequence[Verdict], origins: Floats) -> None:
        self.evidence, self.verdicts, self.origins = evidence, list(verdicts), origins
        nowhere = (np.zeros(3), np.zeros(3))
        boxes = np.reshape([(e.figure.low, e.figure.high) if e.figure else nowhere for e in evidence], (-1, 2, 3))
        self.low, self.high = boxes[:, 0] + origins, boxes[:, 1] + origins
        self._tree = shapely.STRtree(shapely.box(*self.low[:, :2].T, *self.high[:, :2].T))
        self.update({})

    def where(self, test: Callable[[Evidence, Verdict], object]) -> Bools:
        return np.array([bool(e.figure and test(e, verdict)) for e, verdict in self._pairs], dtype=bool)[self._pair_of]

    def update(self, changes: dict[int, Verdict]) -> None:
        """Products with the same evidence and verdict are tested as one."""
        alike: dict[Verdict, Verdict] = {}
        for k, verdict in changes.items():
            self.verdicts[k] = alike.setdefault(verdict, verdict)
        numbers: dict[tuple[Evidence, int], int] = {}
        keys = zip(self.evidence, map(id, self.verdicts), strict=True)
        self._pair_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)
        firsts = np.unique(self._pair_of, return_index=True)[1]
        self._pairs = [(self.evidence[k], self.verdicts[k]) for k in firsts]

    def open_to_doubt(self, test: Callable[[Evidence, Verdict], object]) -> Iterable[int]:
        return np.flatnonzero(self.where(lambda e, v: not e.settings.role and test(e, v))).tolist()

    def within(self, low: Floats, high: Floats, among: Bools) -> Ints:
        found = self._tree.query(shapely.box(low[0], low[1], high[0], high[1]))
        return found[among[found] & (self.low[found, 2] <= high[2]) & (self.high[found, 2] >= low[2])]

    def touching(self, k: int, among: Bools, reach_m: float | Floats = _TOUCH_M) -> Ints:
        found = self.within(self.low[k] - reach_m, self.high[k] + reach_m, among)
        return found[found != k]

    def covered(self, k: int, others: Ints) -> float:
        """The share of a product's plan that the plans of others cover."""
        own = self.plan(k)
        return own.intersection(shapely.union_all([self.plan(j) for j in others])).area / max(own.area, 1e-9)

    def plan(self, k: int) -> shapely.Geometry:
        figure = self.evidence[k].figure
        return shapely.transform(figure.plan if figure else shapely.Polygon(), lambda xy: xy + self.origins[k, :2])

    def meets(self, k: int, among: Bools, test: Callable[[Floats, Floats, Floats], bool]) -> bool:
        """Puts a bar, the bars near it and their depths to a test."""
        if not len(near := self.touching(k, among, 2 * trusses.GUSSET_M)):
            return False
        depths_m = np.array([self.evidence[j].sides_m[1] for j in near])
        return test(self._axis(k), np.array([self._axis(j) for j in near]), depths_m)

    def _axis(self, k: int) -> Floats:
        """(2, 3) from the start of its first bar to the end of its last."""
        bars = figure.bars.bars if (figure := self.evidence[k].figure) else ()
        return np.array([bars[0].start, bars[-1].end]) + self.origins[k]

    def recast(self, k: int, role: Role, reason: str, doubt: Doubt = Doubt.NONE) -> Verdict:
        return replace(self.verdicts[k], role=role, reason=reason, doubt=doubt)


def reconsider(evidence: Sequence[Evidence], verdicts: Sequence[Verdict], origins: Floats) -> list[Verdict]:
    """`origins` are where the figures' first vertices lie."""
    scene = _Scene(evidence, verdicts, origins)
    rules = (
        _casings,
        _flights,
        _pads,
        _piles,
        _finishes,
        _parapets,
        _cores,
        _confining_columns,
        _bearing_walls,
        _confining_beams,
        _truss_chords,
        _truss_diagonals,
        _truss_posts,
    )
    for rule in rules:
        if changes := dict(rule(scene)):
            scene.update(changes)
    return scene.verdicts


def _is_column(e: Evidence, verdict: Verdict) -> bool:
    return verdict.role is Role.COLUMN


def _is_footing(e: Evidence, verdict: Verdict) -> bool:
    return verdict.role is Role.FOOTING


def _casings(scene: _Scene) -> _Changes:
    """An architect's column drawn round the engineer's."""
    real = scene.where(lambda e, v: v.role is Role.COLUMN and v.stuff in (CONCRETE, STEEL))
    for k in scene.open_to_doubt(lambda e, v: v.role is Role.COLUMN and _may_be_casing(e, v)):
        low, high = scene.low[k, :2] - 0.002, scene.high[k, :2] + 0.002
        inside = [
            j
            for j in scene.touching(k, real, -0.002)
            if (scene.low[j, :2] >= low).all() and (scene.high[j, :2] <= high).all() and _outranks(scene, j, k)
        ]
        shared = sum(min(scene.high[j, 2], scene.high[k, 2]) - max(scene.low[j, 2], scene.low[k, 2]) for j in inside)
        if shared > 0.6 * (scene.high[k, 2] - scene.low[k, 2]):
            verdict = scene.recast(k, Role.LOAD, "casing round another column", Doubt.CASING)
            guessed = verdict.stuff_guessed and verdict.stuff is CONCRETE
            yield k, replace(verdict, stuff=scene.evidence[k].stuff or BRICK) if guessed else verdict


def _may_be_casing(e: Evidence, verdict: Verdict) -> bool:
    hollow = e.section is not None and bool(e.section.outline.interiors)
    doubtful = verdict.stuff_guessed or verdict.stuff not in (CONCRETE, STEEL)
    return doubtful or (verdict.stuff is CONCRETE and (hollow or e.load_bearing is False))


def _outranks(scene: _Scene, inner: int, outer: int) -> bool:
    smaller = (scene.evidence[inner].size[:2] < scene.evidence[outer].size[:2] - 0.005).all()
    return bool(smaller or (scene.verdicts[outer].stuff_guessed and not scene.verdicts[inner].stuff_guessed))


def _flights(scene: _Scene) -> _Changes:
    """A stair drawn as slabs: narrow ones at a stair's pitch, with the small level ones between them."""
    flights = scene.where(lambda e, v: v.role is Role.SLAB and not e.settings.role and _is_pitched_as_stair(e))
    for k in np.flatnonzero(flights).tolist():
        yield k, scene.recast(k, Role.STAIR, "a stair flight, by its pitch and width")
    for k in scene.open_to_doubt(lambda e, v: v.role is Role.SLAB and not e.pitched and e.size[:2].prod() <= 8):
        if len(scene.touching(k, flights)):
            yield k, scene.recast(k, Role.STAIR, "a landing, by its size and the flight that it meets")


def _is_pitched_as_stair(e: Evidence) -> bool:
    if e.figure is None or len(e.figure.slabs) != 1 or is_roof(e):
        return False
    panel = e.figure.slabs[0]
    pitch = float(np.hypot(*panel.top[1:]))
    run = float(np.ptp(shapely.get_coordinates(panel.outline) @ panel.top[1:])) / max(pitch, 1e-9)
    return 0.45 <= pitch <= 1.0 and 0.9 <= run * pitch <= 4.5 and panel.outline.area / run <= min(run, 2.5)


def _may_be_pad(e: Evidence, verdict: Verdict) -> bool:
    if verdict.stuff is not CONCRETE or verdict.role in (Role.FOOTING, Role.STAIR, Role.IGNORED, Role.WALL):
        return False
    narrow, long = sorted(e.size[:2])
    return narrow >= 0.6 and long <= min(6, 3 * narrow) and max(0.2, long / 12) - 1e-3 <= e.size[2] <= min(narrow, 2)


def _pads(scene: _Scene) -> _Changes:
    """A squat block with a column on it, and nothing that holds it up but piles."""
    columns = scene.where(_is_column)
    frame = scene.where(lambda e, v: v.role in (Role.COLUMN, Role.WALL) and e.size[2] > 1)
    all_beams = scene.where(lambda e, v: v.role is Role.BEAM)
    for k in scene.open_to_doubt(_may_be_pad):
        carried = [j for j in scene.touching(k, columns) if scene.high[j, 2] > scene.high[k, 2] + 0.2]
        under = [j for j in scene.touching(k, frame, 0.3) if scene.low[j, 2] < scene.low[k, 2] - 0.2]
        beams = scene.touching(k, all_beams)
        if carried and not under and not (scene.low[beams, 2] < scene.low[k, 2] - _TOUCH_M).any():
            yield k, replace(scene.recast(k, Role.FOOTING, "a pad under a column"), form=Role.FOOTING)


def _piles(scene: _Scene) -> _Changes:
    """A column whose head ends in a footing."""
    footings = scene.where(lambda e, v: v.role is Role.FOOTING and e.size[2] < min(e.size[:2]) * 2)
    if not footings.any():
        return
    top = scene.high[footings, 2].max() + _TOUCH_M
    for k in (k for k in scene.open_to_doubt(_is_column) if scene.high[k, 2] <= top):
        caps = scene.touching(k, footings)
        above = caps[(scene.low[caps, 2] > scene.low[k, 2] + 1) & (scene.high[caps, 2] > scene.high[k, 2] - _TOUCH_M)]
        stands = (scene.low[caps, 2] < scene.low[k, 2]).any()
        if len(above) and not stands and scene.covered(k, above) > 0.9:
            yield k, replace(scene.recast(k, Role.FOOTING, "a pile under a footing"), form=Role.FOOTING)


def _finishes(scene: _Scene) -> _Changes:
    """A floor of doubtful material is a finish if it lies on a slab, and the slab itself if it lies on a frame."""
    slabs = scene.where(lambda e, v: v.role is Role.SLAB and v.stuff is CONCRETE)
    frame = scene.where(lambda e, v: v.role in (Role.BEAM, Role.COLUMN) and v.stuff is CONCRETE)
    for k in scene.open_to_doubt(lambda e, v: v.form is Role.SLAB and (v.stuff_guessed or v.stuff is not CONCRETE)):
        e, verdict = scene.evidence[k], scene.verdicts[k]
        near = scene.touching(k, slabs)
        under = near[(scene.high[near, 2] < scene.high[k, 2] - 0.005) & (scene.low[near, 2] < scene.low[k, 2] - 0.05)]
        lies_on_slab = len(under) > 0 and not e.pitched and scene.covered(k, under) > 0.8
        if verdict.role is Role.SLAB and lies_on_slab:
            yield k, scene.recast(k, Role.LOAD, "floor finish, lying on a slab")
        elif verdict.role is Role.LOAD and _is_named_for_its_finish(e, verdict):
            alone = not len(near) or scene.covered(k, near) < 0.2
            if alone and len(scene.touching(k, frame)) > 2:
                promoted = scene.recast(k, Role.SLAB, "the only floor on its frame, named for its finish")
                yield k, replace(promoted, stuff=CONCRETE, stuff_guessed=True)


def _is_named_for_its_finish(e: Evidence, verdict: Verdict) -> bool:
    single = e.core_share == 1 and verdict.stuff.on_top != 0 and not e.settings.material
    return single and not e.pitched and 0.099 < e.slab_thickness_m < 0.35


def _parapets(scene: _Scene) -> _Changes:
    """A low wall that stands on the structure and carries nothing."""
    structure = scene.where(lambda e, v: v.role in (Role.COLUMN, Role.BEAM, Role.WALL, Role.SLAB))
    floors = scene.where(lambda e, v: v.role in (Role.BEAM, Role.SLAB))
    for k in scene.open_to_doubt(lambda e, v: v.role is Role.WALL and e.size[2] <= 1.3):
        near = scene.touching(k, structure)
        carried = near[(scene.low[near, 2] > scene.low[k, 2] + 0.2) & (scene.high[near, 2] > scene.high[k, 2] - 0.01)]
        standing = (scene.low[scene.touching(k, floors), 2] < scene.low[k, 2]).any()
        if standing and not len(carried):
            yield k, scene.recast(k, Role.LOAD, "a parapet: low, and carrying nothing")


def _is_small(e: Evidence, verdict: Verdict, limits_m: tuple[float, float]) -> bool:
    return verdict.stuff is CONCRETE and 0 < e.sides_m[0] <= limits_m[0] and e.sides_m[1] <= limits_m[1]


def _is_masonry_wall(e: Evidence, verdict: Verdict) -> bool:
    return verdict.form is Role.WALL and verdict.stuff.substance is Substance.MASONRY


def _confining_columns(scene: _Scene) -> _Changes:
    """Kolom praktis. A column that is merely too small continues a larger one or is where beams cross."""
    small = scene.open_to_doubt(lambda e, v: v.role is Role.COLUMN and _is_small(e, v, _CONFINING_COLUMN_M))
    masonry = scene.where(_is_masonry_wall)
    columns = scene.where(lambda e, v: v.role is Role.COLUMN and not _is_small(e, v, _CONFINING_COLUMN_M))
    beams = scene.where(lambda e, v: v.role is Role.BEAM and not _is_small(e, v, _CONFINING_BEAM_M))
    footings = scene.where(_is_footing)
    all_beams = scene.where(lambda e, v: v.role is Role.BEAM)
    for k in small:
        low, high = scene.low[k], scene.high[k]
        centre = (low + high) / 2
        in_line = scene.within(np.append(centre[:2], low[2] - 1), np.append(centre[:2], high[2] + 1), columns)
        at_head = scene.within(np.append(low[:2], high[2]) - 0.3, high + 0.3, all_beams)
        directions = np.reshape([scene.evidence[j].direction for j in at_head], (-1, 3))
        crossing = beams[at_head].any() and (np.abs(directions @ directions.T) < 0.9).any()
        on_beam = len(scene.within(low - _TOUCH_M, np.append(high[:2], low[2]) + _TOUCH_M, beams)) > 0
        footed = len(scene.touching(k, footings)) > 0
        if len(scene.touching(k, masonry)) and not len(in_line) and not (crossing and (footed or not on_beam)):
            yield k, scene.recast(k, Role.LOAD, "confines masonry, by its size and place", Doubt.CONFINING)


def _confining_beams(scene: _Scene) -> _Changes:
    """Ring beams and lintels. A beam that is merely too small carries a slab or joins the frame's columns."""
    masonry, slabs = scene.where(_is_masonry_wall), scene.where(lambda e, v: v.role is Role.SLAB)
    columns = scene.where(_is_column)
    for k in scene.open_to_doubt(lambda e, v: v.role is Role.BEAM and _is_small(e, v, _CONFINING_BEAM_M)):
        walls = scene.touching(k, masonry)
        if not len(walls) or scene.covered(k, walls) < 0.5:
            continue
        tops = scene.high[:, 2] - scene.high[k, 2]
        under_slab = (np.abs(tops[scene.touching(k, slabs)]) < 0.3).any()
        joins_heads = (np.abs(tops[scene.touching(k, columns, 0.3)]) < 0.3).sum() >= 2
        if not (columns.any() and (under_slab or joins_heads)):
            yield k, scene.recast(k, Role.LOAD, "confines masonry, by its size and place", Doubt.CONFINING)


def _is_steel_bar(e: Evidence, verdict: Verdict) -> bool:
    return verdict.role in (Role.BEAM, Role.BRACE) and verdict.stuff is STEEL and e.length_m > 0 and not e.upright


def _may_be_web(e: Evidence, verdict: Verdict) -> bool:
    """An angle or a tube that by itself is too slight, or too short, to be structure."""
    slight = verdict.doubt is Doubt.FITTING or (verdict.role is Role.LOAD and verdict.form in BAR_ROLES)
    return slight and e.kind in LINEAR and e.thin_walled and e.stuff in (None, STEEL) and e.length_m > 4 * e.sides_m[1]


def _as_web(scene: _Scene, k: int, reason: str) -> Verdict:
    return Verdict(Role.BRACE, reason, Role.BRACE, STEEL, stuff_guessed=scene.evidence[k].stuff is not STEEL)


def _truss_chords(scene: _Scene) -> _Changes:
    """A sloping tube or angle that carries purlins is no brace."""
    if braces := scene.open_to_doubt(lambda e, v: v.role is Role.BRACE and _is_steel_bar(e, v) and e.slope_degrees > 5):
        beams = scene.where(lambda e, v: v.role is Role.BEAM and e.length_m > 0 and not e.upright)
        for k in (k for k in braces if scene.meets(k, beams, trusses.carries_purlins)):
            yield k, replace(scene.recast(k, Role.BEAM, "a sloping chord, by the purlins on it"), form=Role.BEAM)


def _truss_diagonals(scene: _Scene) -> _Changes:
    if (steel := scene.where(_is_steel_bar)).any():
        for k in scene.open_to_doubt(lambda e, v: _may_be_web(e, v) and e.slope_degrees > 10 and not e.upright):
            if scene.meets(k, steel, trusses.joins_two_chords):
                yield k, _as_web(scene, k, "the diagonal of a truss, by the chords that it joins")


def _truss_posts(scene: _Scene) -> _Changes:
    """An upright between the chords of a truss is no column: it makes no storey and no moment frame."""
    steel, columns = scene.where(_is_steel_bar), scene.where(_is_column)
    firm = columns | scene.where(lambda e, v: v.role in (Role.WALL, Role.FOOTING, Role.SLAB) and not e.pitched)
    if not steel.any() or not firm.any():
        return
    overhead = scene.low[:, 2] > scene.low[firm, 2].min() + _OVERHEAD_M
    for k in scene.open_to_doubt(lambda e, v: _may_be_post(e, v) or (_may_be_web(e, v) and e.upright)):
        near = scene.touching(k, firm, _TOUCH_M + np.array([0, 0, 2 * trusses.GUSSET_M]))
        stands = scene.low[near, 2] < scene.low[k, 2] - _TOUCH_M
        stacked = columns[near] & (scene.high[near, 2] > scene.high[k, 2] + _TOUCH_M)
        if overhead[k] and not (stands | stacked).any() and scene.meets(k, steel, trusses.closes_a_triangle):
            yield k, _as_web(scene, k, "the post of a truss, by the triangle that it closes")


def _may_be_post(e: Evidence, verdict: Verdict) -> bool:
    return verdict.role is Role.COLUMN and verdict.stuff is STEEL and 0 < e.sides_m[1] < _WIDEST_POST_M


def _may_bear(e: Evidence, verdict: Verdict) -> bool:
    if verdict.form is not Role.WALL or verdict.role is not Role.LOAD or is_partition(e) or e.size[2] <= 0.5:
        return False
    # Exporters mark even the outer walls of a masonry house as not load-bearing.
    least_m = 0.2 if e.load_bearing is False else 0.09
    return verdict.stuff.substance in (Substance.MASONRY, Substance.TIMBER) and e.wall_thickness_m >= least_m


def _bearing_walls(scene: _Scene) -> _Changes:
    """Where most of the walls have no frame near them, they carry the building."""
    walls = list(scene.open_to_doubt(_may_bear))
    frame = scene.where(lambda e, v: v.role in (Role.COLUMN, Role.WALL) and v.stuff in (CONCRETE, STEEL))
    low, high = scene.low[walls], scene.high[walls]
    tall = high[:, 2] - low[:, 2] > 1.5
    areas = tall * np.linalg.norm((high - low)[:, :2], axis=1) * (high - low)[:, 2]
    reach = np.array([_FRAME_REACH_M, _FRAME_REACH_M, 0.3])
    # A sample is enough for a share.
    sample = np.flatnonzero(tall)[:: max(1, int(tall.sum()) // 300)]
    near = np.array([len(scene.within(mid - reach, mid + reach, frame)) > 0 for mid in (low + high)[sample] / 2])
    if len(sample) and areas[sample] @ near < _FRAMED_SHARE * areas[sample].sum():
        for k in walls:
            yield (
                k,
                scene.recast(k, Role.WALL, f"a bearing wall of {scene.verdicts[k].stuff.name}, with no frame by it"),
            )


def _cores(scene: _Scene) -> _Changes:
    """A steel frame has no heavy infill: a thick bearing wall on its own footing is its concrete core."""
    columns = scene.where(_is_column)
    if not columns.any() or (columns & scene.where(lambda e, v: v.stuff is not STEEL)).any():
        return
    footings = scene.where(_is_footing)
    for k in scene.open_to_doubt(_may_bear):
        e = scene.evidence[k]
        marked = e.load_bearing and scene.verdicts[k].stuff_guessed and e.wall_thickness_m * e.core_share >= 0.25
        if marked and len(scene.touching(k, footings)):
            reason = "thick, marked as load-bearing and on its own footing, beside a steel frame"
            yield k, replace(scene.recast(k, Role.WALL, reason, Doubt.WALL_AS_CONCRETE), stuff=CONCRETE)
