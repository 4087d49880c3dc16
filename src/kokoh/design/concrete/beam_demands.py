"""The forces for which spans are designed, zone by zone."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847.frames import INTERMEDIATE_BEAM_OVERSTRENGTH
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.span_table import Ends, Piece, Pieces, Spans, end_table, pieces_of, span_table
from kokoh.design.concrete.spans import Kind, Span
from kokoh.design.concrete.system import storey_magnifiers
from kokoh.design.forces import MY, VZ, Combiner, Peak
from kokoh.design.tables import Alike, Groups, bounds, ranges
from kokoh.structure import Gravity

FIRST, MIDDLE, LAST = range(3)
LOCATIONS = ("left end", "span", "right end")
_ZONES = ((0.0, 0.25), (0.25, 0.75), (0.75, 1.0))  # of the clear span
# What loading only the two spans beside a support adds to its hogging, over the simply supported live moment.
_PATTERN_HOGGING = 0.3
_PATTERN_HOGGING_AT_COLUMN = 0.15
_LATERAL_LEVER = 0.8  # of the width


class Zones(NamedTuple):
    """Each is a quarter of a span at an end, or the half between, within one piece."""

    piece: Ints
    like: Alike[Piece]
    place: Ints
    location: Alike[str]
    hinge: Bools
    simply_supported: Bools  # it lies at an end that is free to turn
    stations: Ints  # (2, zones) the first, and the one past the last
    moments_knm: Peak  # (2, zones) hogging and sagging, both with what axial tension and sideways bending add
    shear_kn: Peak
    doubled_shear_kn: Peak  # with twice the earthquake
    lateral_shear_kn: Peak
    torque_knm: Peak
    tension_kn: Floats
    simple_shear_kn: Floats  # (2, zones) least and most, from the gravity load of the seismic combinations


class Stations(NamedTuple):
    """Of all the spans, one after another."""

    spans: Groups
    bounds: Ints  # (2, spans) the first of each span, and the one past its last
    x_m: Floats  # from the span's first face


class _Patterns(NamedTuple):
    """What patterns of live load add to the forces of the full load, at each station."""

    sagging_knm: Floats
    hogging_knm: Floats
    shear_kn: Floats
    slope_kn: Floats  # of the added sagging


@dataclass(frozen=True, eq=False, kw_only=True)
class Loading:
    members: Sequence[Span]
    spans: Spans
    ends: Ends
    pieces: Pieces
    stations: Stations
    zones: Zones
    zone_bounds: Ints  # (2, spans) the first zone of each span, and the one past its last
    compression_kn: Floats  # of each span
    gravity_shear_kn: Floats
    gravity_name: str  # the combination from which `simple_shear_kn` comes
    service_knm: Floats  # (2, stations) dead, then with the live load in its worst pattern; sagging is positive
    envelope_knm: Floats  # (2, stations) factored hogging and sagging


def loading(members: Sequence[Span], basis: Basis) -> Loading:
    spans, ends, pieces = span_table(members, basis), end_table(members, basis), pieces_of(members, basis)
    extents = bounds([len(span.stations_m) for span in members])
    at = Stations(ranges(*extents)[0], extents, np.concatenate([np.empty(0), *(span.stations_m for span in members)]))
    of_pieces = bounds([len(frames) for frames in pieces.frames]) * basis.response.demands.stations_m.shape[1]
    combiner, forces = basis.combiner, _forces(members, spans, ends, at, basis)
    dead, live = -forces[MY, Gravity.DEAD], -forces[MY, Gravity.LIVE]
    patterns = _patterns(spans, ends, at, live)
    profiles = pieces.like.map(lambda piece: piece.make.profile)[ranges(*of_pieces)[0].of]
    webs_mm = profiles.pairs(lambda profile: (profile.webs_mm[1], profile.web_depths_mm[1]))
    piece, place, stations = _cut_into_zones(spans, pieces, of_pieces, at)
    span, (within, rows) = pieces.spans.of[piece], ranges(*stations)

    # One combination at a time, so that the arrays stay small.
    envelope, in_zones = np.full((2, len(live)), -np.inf), []
    for number in range(len(combiner.names)):
        demands = _demands(combiner.only(number), forces, patterns, webs_mm, at)
        np.maximum(envelope, demands[:2], out=envelope)
        in_zones.append([within.most(each.take(rows)) for each in demands])
    hogging, sagging, shear, doubled, lateral, torque, tension, compression, weight = np.swapaxes(in_zones, 0, 1)
    heaviest = int((combiner.gravity_factors.sum(axis=1) * combiner.seismic).argmax())
    gravity_shear, gravity_moment = combiner.gravity_factors[heaviest] @ forces[[VZ, MY], : len(Gravity)]
    simple = (gravity_shear - _slopes(gravity_moment, spans, at))[rows]

    side = (place == LAST).astype(int)
    may_hinge = spans.kind.among(Kind.FRAME, Kind.COUPLING)[span]
    zones = Zones(
        piece=piece,
        like=pieces.like[piece],
        place=place,
        location=Alike(LOCATIONS, np.where(spans.backwards[span], LAST - place, place)),
        hinge=may_hinge & (place != MIDDLE) & ends.hinge[side, span],
        simply_supported=(place != MIDDLE) & ~ends.restrained[side, span],
        stations=stations,
        moments_knm=combiner.peak(np.array([hogging, sagging])),
        shear_kn=combiner.peak(shear),
        doubled_shear_kn=combiner.peak(doubled),
        lateral_shear_kn=combiner.peak(lateral),
        torque_knm=combiner.peak(torque),
        tension_kn=tension.max(axis=0),
        simple_shear_kn=np.array([within.least(simple), within.most(simple)]),
    )
    of_spans = Groups(span, len(members))
    return Loading(
        members=members,
        spans=spans,
        ends=ends,
        pieces=pieces,
        stations=at,
        zones=zones,
        zone_bounds=bounds(np.bincount(span, minlength=len(members))),
        compression_kn=of_spans.most(compression.max(axis=0)),
        gravity_shear_kn=of_spans.most(weight.max(axis=0)),
        gravity_name=combiner.names[heaviest],
        service_knm=np.array([dead, dead + live + patterns.sagging_knm - forces[MY, Gravity.ROOF_LIVE]]),
        envelope_knm=envelope,
    )


def _demands(combiner: Combiner, forces: Floats, patterns: _Patterns, webs_mm: Floats, at: Stations) -> list[Floats]:
    """At each station, under a combiner's one combination: as in `Zones`, then the compression and gravity's shear."""
    axial, lateral, shear, torque, moment, sideways = map(combiner.combine, forces)
    patterned = combiner.gravity_factors[0, Gravity.LIVE] * ~combiner.seismic[0]
    pull, mean, (width, depth) = axial.gravity + axial.sway, moment.gravity + moment.sway, webs_mm
    tension = np.maximum(pull + axial.spread, 0)
    either_way = moment.spread + depth * (tension / 2e3 + sideways.magnitudes() / (_LATERAL_LEVER * width))
    crests = _crests(at, shear.gravity + shear.sway - patterned * patterns.slope_kn)
    demands = (
        either_way + mean + patterned * patterns.hogging_knm,
        either_way - mean + patterned * patterns.sagging_knm + crests,
        shear.magnitudes() + patterned * patterns.shear_kn,
        shear.magnitudes(combiner.amplifying(INTERMEDIATE_BEAM_OVERSTRENGTH)),
        lateral.magnitudes(),
        torque.magnitudes(),
        tension,
        axial.spread - pull,
        np.abs(shear.gravity),
    )
    return [each[0] for each in demands]


def _forces(members: Sequence[Span], spans: Spans, ends: Ends, at: Stations, basis: Basis) -> Floats:
    """(6, cases, stations), with each span the right way up."""
    cases, frames = basis.response.demands.frame_forces, np.array([f for span in members for f in span.frames], int)
    forces = np.empty((6, len(cases), len(at.x_m)))
    for case, own in enumerate(cases):
        forces[:, case] = own[frames].reshape(-1, 6).T
    upside_down = basis.layout.axes[[span.frames[0] for span in members], 2, 2] < 0
    # Beams must balance the columns' magnified moments (6.6.4.6.3).
    magnifiers = storey_magnifiers(ends.node, basis, with_storey_above=True).max(axis=0)
    forces[..., upside_down[at.spans.of]] *= np.array([1, -1, -1, 1, -1, -1])[:, None, None]
    for force in (VZ, MY):
        forces[force, len(Gravity) :] *= np.where(spans.kind.among(Kind.FRAME), magnifiers, 1.0)[at.spans.of]
    return forces


def _slopes(moments_knm: Floats, spans: Spans, at: Stations) -> Floats:
    """At each station, that of the line between the moments at its span's ends."""
    return ((moments_knm[at.bounds[1] - 1] - moments_knm[at.bounds[0]]) * 1e3 / spans.clear_mm)[at.spans.of]


def _patterns(spans: Spans, ends: Ends, at: Stations, live_knm: Floats) -> _Patterns:
    """Under alternate loading an end keeps half its moment: the rest comes from the other spans.

    Beside a cantilever all of it does.
    """
    span, clear_m = at.spans.of, spans.clear_mm / 1e3
    continuous = ends.continuous & ~spans.kind.among(Kind.CANTILEVER, Kind.ON_WALL)
    along = at.x_m / clear_m[span]

    def straight(at_ends: Floats) -> Floats:
        return at_ends[0][span] + (at_ends[1] - at_ends[0])[span] * along

    hogging = -live_knm[np.array([at.bounds[0], at.bounds[1] - 1])]
    simple = at.spans.most(live_knm + straight(hogging), 0.0)
    own = np.where(ends.beside_cantilever, 0.0, np.minimum(hogging, simple) / 2)
    from_others = np.where(continuous, np.maximum(0.0, hogging - own), 0.0)
    added = continuous * simple * np.where(ends.hinge, _PATTERN_HOGGING_AT_COLUMN, _PATTERN_HOGGING)
    unloaded = straight(from_others)
    at_supports = added[0][span] * np.maximum(1 - 2 * along, 0) + added[1][span] * np.maximum(2 * along - 1, 0)
    shear = (added + from_others[::-1]).max(axis=0) / clear_m
    more_hogging = (continuous[0] | continuous[1])[span] * np.maximum(at_supports, live_knm + unloaded)
    return _Patterns(unloaded, more_hogging, shear[span], _slopes(unloaded, spans, at))


def _crests(at: Stations, shear_kn: Floats) -> Floats:
    """How far the sagging moment rises past a station, where the shear passes zero before the next."""
    before, after = np.minimum(shear_kn[:, :-1], 0), shear_kn[:, 1:]
    rise, passes = np.zeros_like(shear_kn), (after > 0) & (np.diff(at.spans.of) == 0)
    np.divide(before**2 * np.diff(at.x_m), 2 * (after - before), out=rise[:, :-1], where=passes)
    return rise


def _cut_into_zones(spans: Spans, pieces: Pieces, of_pieces: Ints, at: Stations) -> tuple[Ints, Ints, Ints]:
    """The piece, the place and the stations of each zone. A zone takes in the stations just beyond its bounds."""
    along = at.x_m * (1e3 / spans.clear_mm)[at.spans.of]
    (start, stop), (low, high) = of_pieces, np.array(_ZONES).T[..., None]
    reached = (along[start] < high - 1e-6) & (along[stop - 1] > low + 1e-6)
    reached[MIDDLE] |= ~reached.any(axis=0)
    before, within = (
        (at.bounds[0] + at.spans.sum(passed).astype(int))[:, pieces.spans.of]
        for passed in (along <= low + 1e-6, along < high - 1e-6)
    )
    first = np.clip(before - 1, start, stop - 1)
    first[FIRST] = start
    last = np.clip(within + 1, first + 1, stop)
    last[LAST] = stop
    piece, place = np.nonzero(reached.T)
    return piece, place, np.array([first[place, piece], last[place, piece]])
