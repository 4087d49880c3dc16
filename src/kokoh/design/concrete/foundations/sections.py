"""The factored moments and shears in a footing, for each metre of width, with the thickness that resists them."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csc_array
from scipy.spatial import KDTree

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847.footings import band_factor, pile_share
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.contact import Contact
from kokoh.design.concrete.foundations.form import Form
from kokoh.design.concrete.foundations.ground import tributary_kpa
from kokoh.design.concrete.foundations.loading import DOWN, Loads
from kokoh.design.concrete.slabs.strip import Action
from kokoh.plans import within_reach

_NUDGE_M = 1e-4
_AT_A_TIME = 15_000  # pressures; more would overflow the processor's cache
_SHARES_OF_REACH = np.linspace(0, 0.9, 10)


class Effect(Enum):
    SAGGING = auto()
    HOGGING = auto()  # between columns or walls
    LIFTING = auto()  # hogging in a projection that the soil has left
    SHEAR = auto()


class Demand(NamedTuple):
    effect: Effect
    thickness_mm: int
    action: Action


def critical_demands(base: Base, loads: Loads, contact: Contact) -> list[Demand]:
    """The largest of each effect at each thickness."""
    if base.form.bends_as_a_beam:
        every = _across_whole_width(base, loads, contact)
    else:
        every = (_from_shafts if base.form.shaft_plans else _from_soil)(base, loads, contact)
    return list({demand[:2]: demand for demand in sorted(every, key=lambda demand: demand.action.value)}.values())


def _worst(effect: Effect, thickness_m: float, values: Floats, loads: Loads, where: str) -> Demand:
    worst = int(values.argmax())
    action = Action(max(0.0, float(values[worst])), loads.names[worst], where, inner=True)
    return Demand(effect, round(thickness_m * 1e3), action)


def _across_whole_width(base: Base, loads: Loads, contact: Contact) -> Iterator[Demand]:
    """Each section takes all that lies on its side with fewer columns (13.2.6.4). Its thickness is its mean."""
    form = base.form
    faces = np.array([bearer.plan.bounds for bearer in form.bearers]).reshape(-1, 2, 2)
    sizes = np.diff(np.reshape(form.plan.bounds, (2, 2)), axis=0)[0]
    for axis, name in enumerate("xy"):
        band = band_factor(max(1.0, sizes[1 - axis] / sizes[axis]))
        at = form.lines[axis][1:-1]
        clear = np.maximum(faces[:, :1, axis] - at, at - faces[:, 1:, axis]).min(axis=0)
        side = np.where((form.places[:, axis, None] > at).mean(axis=0) <= 0.5, 1, -1)
        width, thickness = _sections(form, axis, at + side * _NUDGE_M)
        moment, shear = (each / width.clip(1e-9) for each in _beyond(base, loads, contact, axis, at, side))
        critical = (clear >= -_NUDGE_M) & (width > 0)
        between = (side * (form.places[:, axis, None] - at) > 0).any(axis=0)
        for effect, values, applies in (
            (Effect.SAGGING, band * moment, critical),
            (Effect.HOGGING, -moment, critical & between),
            (Effect.LIFTING, -moment, critical & ~between),
            (Effect.SHEAR, abs(shear), critical & (clear >= form.effective_depth_m(thickness) - _NUDGE_M)),
        ):
            for n in _largest_at_each(thickness, values.max(axis=0).clip(0), applies):
                yield _worst(effect, thickness[n], values[:, n], loads, f"{name} = {at[n]:+.2f} m from its middle")


def _largest_at_each(thickness_m: Floats, values: Floats, applies: Bools) -> Iterable[int]:
    """For each thickness, to the mm, the place with the largest value."""
    order = np.flatnonzero(applies)[values[applies].argsort(kind="stable")]
    return dict(zip((1e3 * thickness_m[order]).round().tolist(), order.tolist(), strict=True)).values()


def _beyond(base: Base, loads: Loads, contact: Contact, axis: int, at: Floats, side: Ints) -> tuple[Floats, Floats]:
    """(sets, sections) the moment and the shear from all that lies on one side of each."""
    form = base.form

    def arms(places: Floats) -> Floats:
        return side * (places[:, None] - at)

    if form.on_piles:
        bed, pushes = arms(form.bed.points[:, axis]), contact.kn
        shares = pile_share(beyond_m=bed, diameter_m=np.array([[each.width_m] for each in base.foundation.shafts]))
    else:
        places, pushes, wells = _in_rows(form.bed.points[:, axis], contact.kn, base.wells_kn)
        bed, pushes = arms(places), pushes - np.outer(loads.dead, wells)
        shares = 1.0 * (bed > 0)
    places, burden = _in_rows(form.cells.points[:, axis], base.burden_kn)
    cells, columns = arms(places), arms(form.places[:, axis])
    down, turning = loads.forces[..., DOWN], loads.forces[..., 1 + axis]
    moment = pushes @ bed.clip(0) - np.outer(loads.dead, burden @ cells.clip(0))
    moment -= down @ columns.clip(0) + side * (turning @ (columns > 0))
    return moment, pushes @ shares - np.outer(loads.dead, burden @ (cells > 0)) - down @ (columns > 0)


def _in_rows(places: Floats, *forces: Floats) -> tuple[Floats, ...]:
    """The distinct places of some cells along an axis, and the sum at each of forces (..., cells)."""
    distinct, row = np.unique(places.round(9), return_inverse=True)
    sums = csc_array((np.ones(len(row)), row, np.arange(len(row) + 1)))
    return distinct, *((sums @ each.T).T for each in forces)


def _sections(form: Form, axis: int, places: Floats) -> tuple[Floats, Floats]:
    """The width and the mean thickness at each."""
    edges, tier = form.edges
    # Turned, so that the sections lie along y with the inside still on the left of each edge.
    (x0, y0), (x1, y1) = (edges[..., ::-1] * (1, -1) if axis else edges).transpose(1, 2, 0)[..., None]
    crossed = (x1 <= places).astype(float) - (x0 <= places)
    heights = y0 + (places - x0) * (y1 - y0) / np.where(x0 == x1, np.inf, x1 - x0)
    widths = np.eye(len(form.plans))[:, tier] @ (crossed * heights)
    return widths[0], np.diff(form.depths_m, prepend=0) @ widths / widths[0].clip(1e-9)


def _reaches(form: Form, points: Floats) -> tuple[Floats, Floats]:
    """The nearest face of a wall or column, and the distance to it; past a corner, the longer of its two legs."""
    bearers = shapely.union_all([bearer.plan for bearer in form.bearers])
    roots = shapely.get_coordinates(shapely.shortest_line(bearers, shapely.points(points)))[::2]
    at_corner = KDTree(shapely.get_coordinates(bearers)).query(roots)[0] <= _NUDGE_M
    return roots, np.where(at_corner, abs(points - roots).max(axis=1), np.hypot(*(points - roots).T))


def _from_soil(base: Base, loads: Loads, contact: Contact) -> Iterator[Demand]:
    """Each point hangs from the nearest wall or column by a cantilever, under the highest pressure along it.

    Between two supports that gives q l2 / 8, which both faces get.
    """
    form = base.form
    rim = shapely.get_coordinates(shapely.segmentize(form.plan.buffer(-_NUDGE_M, join_style="mitre"), 0.25))
    points = np.vstack([form.cells.points, rim])
    roots, reaches = _reaches(form, points)
    # A cell reaches on to its far side.
    count = len(form.cells.areas)
    halves = np.sqrt(3 * form.cells.spreads)[np.arange(count), abs(points - roots)[:count].argmax(axis=1)]
    reaches[:count] += halves * (reaches[:count] > 0)
    peaks, sets, lifts, lift_sets = _net_pressures(base, loads, contact, points, roots)
    enclosed = shapely.contains_xy(shapely.union_all([b.plan for b in form.bearers]).convex_hull, points)
    # Strips round a core enclose bare soil, and so still project.
    enclosed[enclosed] = ~within_reach(form.plan.boundary, points[enclosed], reaches[enclosed] / 2)
    for_shear = form.effective_depth_m(form.thickness_at(roots)) / reaches.clip(1e-9)
    for share in (*_SHARES_OF_REACH[:, None], for_shear.clip(0, 1)):
        thickness = form.thickness_at(roots + (share + _NUDGE_M).clip(0, 1)[:, None] * (points - roots))
        arms = reaches * (1 - share)
        clear = reaches * share >= form.effective_depth_m(thickness) - _NUDGE_M
        depths = np.unique(thickness[thickness > 0]).tolist()
        for effect, values, of_set in (
            (Effect.SAGGING, peaks * arms**2 / 2, sets),
            (Effect.HOGGING, peaks * arms**2 / 2 * enclosed, sets),
            (Effect.LIFTING, lifts * arms**2 / 2, lift_sets),
            (Effect.SHEAR, peaks * arms * clear, sets),
        ):
            for depth in depths:
                worst = int(np.where(thickness == depth, values, -np.inf).argmax())
                where = f"{arms[worst]:.2f} m of projection"
                action = Action(max(0.0, float(values[worst])), loads.names[of_set[worst]], where, inner=True)
                yield Demand(effect, round(depth * 1e3), action)


def _net_pressures(
    base: Base, loads: Loads, contact: Contact, tips: Floats, roots: Floats
) -> tuple[Floats, Ints, Floats, Ints]:
    """For each cantilever: the most upwards along it, with its set; and the most downwards at its tip, with its set."""
    nearest = shapely.STRtree([bearer.plan for bearer in base.form.bearers]).nearest(shapely.points(tips))
    burden_kpa, shared, found = base.burden_kpa(base.form.thickness_at(tips)), tributary_kpa(base, loads).T.copy(), []
    # A raft has thousands of both points and sets, so it is taken a few points at a time.
    for own in np.array_split(np.arange(len(tips)), 1 + len(tips) * len(loads.dead) // _AT_A_TIME):
        burden, at_tip = np.outer(burden_kpa[own], loads.dead), np.maximum(contact.at(tips[own]).T, 0)
        up = np.maximum(np.maximum(at_tip, contact.at(roots[own]).T) - burden, shared[nearest[own]])
        down = burden - at_tip
        found.append((up.max(axis=1), up.argmax(axis=1), down.max(axis=1), down.argmax(axis=1)))
    peaks, sets, lifts, lift_sets = map(np.concatenate, zip(*found, strict=True))
    return peaks, sets, lifts, lift_sets


def _from_shafts(base: Base, loads: Loads, contact: Contact) -> Iterator[Demand]:
    """Each pile or well hangs from the nearest wall or column by a strip that widens at 45 degrees, if it can."""
    form = base.form
    points = shapely.get_coordinates(shapely.centroid(form.shaft_plans))
    roots, reaches = _reaches(form, points)
    apart = np.linalg.norm(points[:, None] - points, axis=2) + np.diag(np.full(len(points), np.inf))
    # Piles one behind another hang by the same strip.
    beside = np.linalg.norm(roots[:, None] - roots, axis=2) < apart.min(axis=1, keepdims=True) / 2
    beside &= (points - roots) @ (points - roots).T >= 0
    kn = shaft_loads_kn(base, loads, contact)
    diameters = np.array([shaft.width_m for shaft in base.foundation.shafts])
    for number, row in enumerate(beside | np.eye(len(points), dtype=bool)):
        width = min(diameters[number] + 2 * reaches[number], apart[number].min())
        if size := np.hypot(*(outwards := (points - roots)[row].sum(axis=0))):
            across = outwards[::-1] * [-1, 1] / size
            chord = form.plan.intersection(shapely.LineString(points[number] + np.outer([-1e3, 1e3], across))).length
            width = min(width + np.ptp(points[row] @ across), chord or width)
        thickness = float(form.thickness_at(points[[number]])[0]) or float(form.depths_m[0])
        shares = pile_share(beyond_m=reaches - form.effective_depth_m(np.array(thickness)), diameter_m=diameters)
        moment, where = kn @ (reaches * row) / width, f"a pile {reaches[number]:.2f} m from the face"
        yield _worst(Effect.SAGGING, thickness, moment, loads, where)
        yield _worst(Effect.HOGGING, thickness, abs(moment) if len(form.bearers) > 1 else -moment, loads, where)
        yield _worst(Effect.SHEAR, thickness, abs(kn @ (shares * row)) / width, loads, where)


def shaft_loads_kn(base: Base, loads: Loads, contact: Contact) -> Floats:
    """(sets, shafts) with which each pushes on the cap."""
    owners = np.column_stack([shapely.intersects_xy(plan, base.form.bed.points) for plan in base.form.shaft_plans])
    return (contact.kn - np.outer(loads.dead, base.wells_kn)) @ owners
