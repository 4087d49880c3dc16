"""Stairs as strips that span one way between what holds them, and their reactions on the frame, by statics.

A flight spans along its length, together with the landings at its ends. Failing that, it spans across its width. A
landing that is held on both sides, and not at its back, spans across and carries the flights.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.model import Building, Role, Substance
from kokoh.building.solid import Solid
from kokoh.building.stairs import Piece, measure_stair
from kokoh.fem.model import NONE
from kokoh.grouping import groups, members_of
from kokoh.idealise.boxes import near_pairs
from kokoh.idealise.carried_loads import Carriers
from kokoh.idealise.floor_loads import stair_pressure
from kokoh.idealise.ledger import Ledger, Lumps
from kokoh.idealise.parts import solid_extents
from kokoh.idealise.stair_seats import Band, Seat, Seats
from kokoh.idealise.tolerances import END_REACH, STEP
from kokoh.project.settings import Project
from kokoh.structure import Gravity, StairEnd, Stairs, StairStrip

_SLICE_M = 0.05
_THICKEST_FINISH_M = 0.05
_LONGEST_OVERHANG = 0.75  # of the span behind it
_NOT_CONCRETE = "Only concrete stairs are designed. It counts as weight, with its live load."
_NO_SOLID = "It has no solid that could be read and weighed. Check it by hand."
_TOO_THIN = 'It is too thin for a waist, and lies on no designed stair. If it is a finish, set role = "load".'
_UNMEASURED = (
    "It has no flat underside from which to measure a waist: it winds, or is drawn as loose treads or solid steps. "
    "It counts as weight. Check it by hand, or model straight flights and landings."
)
_UNSUPPORTED = (
    "Kokoh found no two beams, concrete walls or floors between which this stair spans, so its weight went to the "
    "nearest members. Model what holds it, such as a landing beam, or check it by hand."
)


@dataclass(frozen=True, eq=False)
class _Route:
    band: Band
    pieces: Sequence[Piece]
    seats: Sequence[Seat]

    @property
    def stands(self) -> bool:
        at = [seat.at for seat in self.seats]
        if len(at) < 2:
            return False
        start, end = self.band.extent(self.pieces[0].plan)[0], self.band.extent(self.pieces[-1].plan)[1]
        first_span, last_span = at[1] - at[0], at[-1] - at[-2]
        return at[0] - start <= _LONGEST_OVERHANG * first_span and end - at[-1] <= _LONGEST_OVERHANG * last_span


def load_stairs(
    ledger: Ledger, building: Building, project: Project, carriers: Carriers, weights: Floats
) -> tuple[Stairs, set[int]]:
    """With the elements so placed. The others are left to be carried as mere weight."""
    pieces, thin, left_out = _measured(building, weights)
    if not pieces:
        return Stairs(left_out=left_out), set()
    seats, routes = Seats(carriers), []
    for stair in _connected(pieces):
        found = _routes(stair, seats)
        routes += found
        if not found:
            left_out |= dict.fromkeys((piece.element for piece in stair), _UNSUPPORTED)
    standing = [piece for piece in pieces if piece.element not in left_out]
    finishes = dict(_finishes(building, thin, standing))
    loads = _piece_loads(building, project, standing, weights, finishes)
    stairs = Stairs(
        strips=tuple(_settle(ledger, routes, loads)),
        finishes=finishes,
        left_out={index: reason for index, reason in left_out.items() if index not in finishes},
    )
    return stairs, {*(piece.element for piece in standing), *finishes}


def _measured(building: Building, weights: Floats) -> tuple[list[Piece], list[int], dict[int, str]]:
    pieces: list[Piece] = []
    thin, left_out = [], {}
    for index, element in enumerate(building.elements):
        if element.role is not Role.STAIR:
            continue
        if element.mesh is None or weights[index] <= 0:
            left_out[index] = _NO_SOLID
            continue
        solid, concrete = Solid(element.mesh), element.material.substance is Substance.CONCRETE
        found = measure_stair(index, solid) if concrete else ()
        pieces += found
        if not found:
            is_thin = solid.gauge_m < _THICKEST_FINISH_M
            left_out[index] = _NOT_CONCRETE if not concrete else _TOO_THIN if is_thin else _UNMEASURED
            thin += [index] if is_thin else []
    return pieces, thin, left_out


def _extents(pieces: Sequence[Piece]) -> Floats:
    boxes = []
    for piece in pieces:
        heights = np.array([piece.heights(corner) for corner in shapely.get_coordinates(piece.plan)])
        boxes.append([(*piece.plan.bounds[:2], heights.min()), (*piece.plan.bounds[2:], heights.max())])
    return np.array(boxes).reshape(-1, 2, 3)


def _connected(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """The pieces that stand or fall together: those of one element, and a landing with all that it touches."""
    extents = _extents(pieces)
    pairs = [
        (a, b)
        for a, b in near_pairs(extents, extents, END_REACH).tolist()
        if not (pieces[a].is_flight and pieces[b].is_flight) or pieces[a].uphill @ pieces[b].uphill > 0.99
    ]
    first = {piece.element: number for number, piece in enumerate(pieces)}
    pairs += [(number, first[piece.element]) for number, piece in enumerate(pieces)]
    return [[pieces[number] for number in group] for group in members_of(groups(len(pieces), pairs))]


def _finishes(building: Building, thin: Sequence[int], pieces: Sequence[Piece]) -> Iterator[tuple[int, int]]:
    for index in thin:
        extent = solid_extents([building.elements[index]])
        x, y, z = middle = extent[0].mean(axis=0)
        for piece in pieces:
            if shapely.intersects_xy(piece.plan, x, y) and abs(z - piece.heights(middle[:2])[1]) <= STEP:
                yield index, piece.element
                break


def _routes(stair: Sequence[Piece], seats: Seats) -> list[_Route]:
    """Those that others rest on come last. Empty unless every piece stands."""
    routes: list[_Route] = []
    crossings: dict[Piece, _Route] = {}
    for flight in sorted((piece for piece in stair if piece.is_flight), key=lambda piece: -piece.plan.area):
        if any(flight in route.pieces for route in routes):
            continue
        band = Band.round(flight.plan, flight.uphill)
        run = [*reversed(_following(band, flight, stair, -1)), flight, *_following(band, flight, stair, 1)]
        route = _Route(band, run, seats.under(band, run))
        if not route.stands:
            route = _on_landings(route, seats, crossings)
        routes.append(route if route.stands else _alone(flight, band.across, seats))
    used = {piece for route in (*routes, *crossings.values()) for piece in route.pieces}
    for landing in (piece for piece in stair if piece not in used):
        sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(landing.plan))[:3], axis=0)
        ways = [_alone(landing, side / np.hypot(*side), seats) for side in sides]
        routes.append(max(ways, key=lambda way: (way.stands, way.band.width_m)))
    return [*routes, *crossings.values()] if all(route.stands for route in routes) else []


def _alone(piece: Piece, along: Floats, seats: Seats) -> _Route:
    band = Band.round(piece.plan, along)
    return _Route(band, [piece], seats.under(band, [piece]))


def _following(band: Band, piece: Piece, stair: Sequence[Piece], way: int) -> list[Piece]:
    """The pieces that carry on from one end of this one, in a straight line."""
    at = band.extent(piece.plan)[way > 0]
    low, high = piece.heights(band.middle(at))
    beyond = band.points(at + way * END_REACH)
    for other in stair:
        bottom, top = other.heights(band.middle(at))
        in_line = not other.is_flight or other.uphill @ band.along > 0.99
        onwards = way * (band.extent(other.plan)[way > 0] - at) > END_REACH / 2
        level = bottom <= high + STEP / 2 and top >= low - STEP / 2
        if in_line and onwards and level and shapely.intersects_xy(other.plan, beyond).mean() > 0.5:
            return [other, *_following(band, other, stair, way)]
    return []


def _on_landings(route: _Route, seats: Seats, crossings: dict[Piece, _Route]) -> _Route:
    """With a seat in the middle of each landing that can span across."""
    added, own = [], []
    for piece in route.pieces:
        middle = float(np.mean(route.band.extent(piece.plan)))
        across = None if piece.is_flight else crossings.get(piece) or _alone(piece, route.band.across, seats)
        if across and across.stands and abs(across.band.along @ route.band.along) < 0.1:
            own.append((piece, across))
            added.append(Seat(middle, StairEnd.MEMBER, landing=piece))
    kept = [seat for seat in route.seats if all(abs(seat.at - other.at) > STEP for other in added)]
    seated = _Route(route.band, route.pieces, sorted([*kept, *added], key=lambda seat: seat.at))
    if seated.stands:
        crossings.update(own)
    return seated


def _piece_loads(
    building: Building, project: Project, pieces: Sequence[Piece], weights: Floats, finishes: dict[int, int]
) -> dict[Piece, Floats]:
    """In kN by case. An element's weight is divided among its pieces by their volumes."""
    volumes = {piece: piece.plan.area * piece.mean_thickness_m / piece.cosine for piece in pieces}
    whole: dict[int, float] = defaultdict(float)
    for piece, volume in volumes.items():
        whole[piece.element] += volume
    kn = weights.copy()
    for finish, host in finishes.items():
        kn[host] += weights[finish]
    loads = {}
    for piece, volume in volumes.items():
        loads[piece] = piece.plan.area * stair_pressure(project, building.elements[piece.element].settings).cases
        loads[piece][Gravity.DEAD] += kn[piece.element] * volume / whole[piece.element]
    return loads


def _settle(ledger: Ledger, routes: Sequence[_Route], loads: dict[Piece, Floats]) -> Iterator[StairStrip]:
    """A landing's load is divided by width among the strips that run through it, unless it carries them."""
    carrying = {seat.landing for route in routes for seat in route.seats if seat.landing}
    sharing: dict[Piece, float] = defaultdict(float)
    for route in routes:
        for piece in route.pieces:
            sharing[piece] += route.band.width_m
    landed: dict[Piece, list[tuple[Floats, Floats]]] = defaultdict(list)
    for route in routes:
        alone = len(route.pieces) == 1
        shares = [float(alone) if p in carrying else route.band.width_m / sharing[p] for p in route.pieces]
        strip = _strip(route, [loads[piece] * share for piece, share in zip(route.pieces, shares, strict=True)])
        middles = (strip.edges_m[1:] + strip.edges_m[:-1]) / 2
        _weigh(ledger, route, strip, middles)
        for points, kn in landed[route.pieces[0]] if alone else ():
            nearest = abs(middles - (points @ route.band.along)[:, None]).argmin(axis=1)
            np.add.at(strip.kn, nearest, kn / len(points))
        for seat, kn in zip(route.seats, strip.levers @ strip.kn, strict=True):
            points = route.band.points(seat.at)
            if seat.landing:
                landed[seat.landing].append((points, kn))
            elif seat.deck:
                seat.deck.load(ledger, points, np.tile(kn / len(points), (len(points), 1)))
            elif seat.sites is not None and seat.shares is not None:
                ledger.load(seat.sites, np.outer(seat.shares, kn))
            else:
                ledger.on_ground_kn += float(kn[Gravity.DEAD])
        yield strip


def _strip(route: _Route, loads: Sequence[Floats]) -> StairStrip:
    band, supports = route.band, np.array([seat.at for seat in route.seats])
    extents = np.array([band.extent(piece.plan) for piece in route.pieces])
    breaks = np.unique([*extents.ravel(), *supports])
    edges = np.unique(np.round([*breaks, *np.arange(breaks[0], breaks[-1], _SLICE_M)], 6))
    within = np.diff(edges.clip(extents[:, :1], extents[:, 1:]), axis=1) / np.diff(extents)
    middles = (edges[1:] + edges[:-1]) / 2
    return StairStrip(
        pieces=tuple(route.pieces),
        widths_m=np.minimum(band.width_m, [p.plan.area for p in route.pieces] / np.diff(extents).ravel()),
        supports_m=supports,
        rests_on=tuple(seat.kind for seat in route.seats),
        edges_m=edges,
        piece_of=abs(middles - middles.clip(extents[:, :1], extents[:, 1:])).argmin(axis=0),
        kn=within.T @ np.array(loads),
        levers=_lever_rule(supports, middles),
    )


def _lever_rule(supports: Floats, at: Floats) -> Floats:
    """(supports, places): the reactions of simple spans, with overhangs at the ends, to a unit load at each place."""
    span = (np.searchsorted(supports, at) - 1).clip(0, len(supports) - 2)
    onward = (at - supports[span]) / np.diff(supports)[span]
    number = np.arange(len(supports))[:, None]
    return (number == span) * (1 - onward) + (number == span + 1) * onward


def _weigh(ledger: Ledger, route: _Route, strip: StairStrip, middles: Floats) -> None:
    plan = route.band.middle(0) + np.outer(middles, route.band.along)
    soffits = np.array([piece.soffit for piece in strip.pieces])[strip.piece_of]
    depths = np.array([np.ptp(piece.heights(np.zeros(2))) for piece in strip.pieces])[strip.piece_of]
    z = soffits[:, 0] + (soffits[:, 1:] * plan).sum(axis=1) + depths / 2
    kn = strip.kn[:, Gravity.DEAD].copy()
    ledger.lumps.append(Lumps(np.column_stack([plan, z]), kn, np.zeros(len(kn)), np.full(len(kn), NONE)))
