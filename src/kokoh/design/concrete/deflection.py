"""The least depth of spans or, where they have less, their computed deflection."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847 import flexure
from kokoh.design.concrete.basis import TIE_SIZES_MM, Basis
from kokoh.design.concrete.beam_bars import BOTTOM, TOP, Steel
from kokoh.design.concrete.beam_demands import Loading
from kokoh.design.concrete.beam_sections import Sections, web_of
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.rules import enlarge
from kokoh.design.concrete.sag import SERVICE, sagged
from kokoh.design.concrete.spans import Kind
from kokoh.design.concrete.web import Strength, inertias
from kokoh.design.tables import Alike, either, ranges, take, together
from kokoh.structure import Gravity

_ENDS = ("0 continuous", "1 continuous", "2 continuous")


class Stiffness(NamedTuple):
    """What is known of each span before its bars are. A first axis of two is for dead load, then for all the load."""

    span_mm: Floats
    ends: Alike[str]
    depth_mm: Floats
    least_depth_mm: Floats
    by_depth: Bools  # it has the least depth, and that is enough
    computed: Bools
    # (3, spans) the zone, counted from the span's first, and the face whose bars do most for stiffness; then the same
    # for each of its ends.
    zones: Ints
    faces: Ints
    moments_knm: Floats  # (2, 3, spans) there
    sag_nmm3: Floats  # (2, spans) times E I
    tilt_mm: Floats  # (2, spans) the drop of a cantilever's tip from the turning of its root


def stiffness_of(loading: Loading, basis: Basis) -> Stiffness:
    spans, ends, zones, (start, stop) = loading.spans, loading.ends, loading.zones, loading.zone_bounds
    cantilever, continuous = spans.kind.among(Kind.CANTILEVER), ends.restrained.sum(axis=0)
    span_mm = np.where(cantilever, spans.clear_mm, spans.length_mm)
    fy_mpa = zones.like[start].each(lambda piece: piece.make.grades.fy_mpa)
    least = flexure.least_beam_depth(span_mm=span_mm, fy_mpa=fy_mpa, continuous_ends=continuous, cantilever=cantilever)
    of_spans = ranges(start, stop)[0]
    depth = of_spans.least(zones.like.each(lambda piece: web_of(piece, TIE_SIZES_MM[0]).depth_mm))
    # The table is for floor loads, not for a beam that carries a column.
    deep_enough, spanning = (depth >= least) & ~spans.carries_column, ~spans.kind.among(Kind.ON_WALL)

    root = np.where(ends.supported[0], start, stop - 1)
    critical = np.where(cantilever, root, of_spans.worst(zones.moments_knm.value[BOTTOM]))
    at_ends = np.array([np.zeros_like(cantilever), *(ends.restrained & ~cantilever)])
    rows = np.where(at_ends, [start, start, stop - 1], critical)
    faces = np.where(at_ends | cantilever, TOP, BOTTOM)
    within, stations = ranges(*zones.stations)
    service = loading.service_knm[:, stations]
    return Stiffness(
        span_mm=span_mm,
        ends=either(cantilever, "cantilever", Alike(_ENDS, continuous)),
        depth_mm=depth,
        least_depth_mm=least,
        by_depth=spanning & deep_enough,
        computed=spanning & ~deep_enough,
        zones=rows - start,
        faces=faces,
        moments_knm=np.where(faces == TOP, within.most(-service)[:, rows], within.most(service)[:, rows]),
        sag_nmm3=_sags(loading, spanning & ~deep_enough),
        tilt_mm=cantilever * _tilts(loading, basis),
    )


def stiffness_checks(
    stiffness: Stiffness, sections: Sections, steels: Alike[Steel], own: Strength
) -> Iterator[Comparison]:
    """`stiffness` has a row for each trial, and the comparisons have one for each of its zones."""
    depth = Comparison(
        "beam.depth",
        stiffness.least_depth_mm,
        stiffness.depth_mm,
        "h >= l / (16, 18.5, 21 or 8) x (0.4 + fy / 700)",
        "",
        inputs={"l_mm": stiffness.span_mm, "ends": stiffness.ends},
        applies=stiffness.by_depth,
    )
    yield take(depth, sections.trials.of)
    if stiffness.computed.any():
        yield take(deflection(stiffness, sections, steels, own), sections.trials.of)


def deflection(stiffness: Stiffness, sections: Sections, steels: Alike[Steel], own: Strength) -> Comparison:
    """With a row for each trial."""
    rows, web = sections.bounds[0] + stiffness.zones, sections.web
    inertia = _inertias(stiffness, steels[rows])
    modulus = flexure.concrete_modulus(web.grades.fc_mpa)[sections.bounds[0]]
    dead, total = stiffness.sag_nmm3 / (modulus * inertia) + stiffness.tilt_mm
    row, face = rows[0], stiffness.faces[0]
    creep = flexure.creep_factor(own.area_mm2[1 - face, row] / (web.width_mm[row] * own.d_mm[face, row]))
    sag = sagged(stiffness.span_mm, dead, total, creep, list(inertia))
    return Comparison(
        "beam.deflection",
        sag.mm,
        sag.limit_mm,
        either(sag.creeps, *sag.formulas),
        lambda ratio, piece: f"{enlarge(piece.make.profile, 1, ratio ** (1 / 3))}.",
        about=(sections.zone.like[row],),
        inputs=sag.inputs,
        combination=SERVICE,
        applies=stiffness.computed,
    )


def _inertias(stiffness: Stiffness, steels: Alike[Steel]) -> Floats:
    """Ie of a cantilever's root; of a span, the mean of that in sagging and that at its restrained ends (24.2.3.6)."""

    def of_face(steel: Steel, face: int) -> tuple[float, float, float]:
        return inertias(steel.web, steel.bars[face], steel.bars[1 - face], face == BOTTOM)

    computed = stiffness.computed
    figures = together(of_face, steels[:, computed], stiffness.faces[:, computed])
    gross, cracked, cracking = np.moveaxis(figures.each(tuple), -1, 0)
    moments = stiffness.moments_knm[..., computed] * 1e6
    effective = flexure.effective_inertia(
        gross_mm4=gross, cracked_mm4=cracked, cracking_nmm=cracking, moment_nmm=moments
    )
    mean = np.full((2, len(computed)), np.inf)
    mean[:, computed] = effective[:, 0] / 2 + (effective[:, 1] + effective[:, 2]) / 4
    return mean


def _sags(loading: Loading, wanted: Bools) -> Floats:
    """The largest drop below the chord, or below the tangent at a cantilever's root, times E I."""
    at, spans, sags = loading.stations, loading.spans, np.zeros((2, len(wanted)))
    x_mm = np.round(at.x_m * 1e3, 1)
    # Where two frames meet, both have a station.
    distinct = np.flatnonzero((np.diff(x_mm, prepend=-1) != 0) | (np.diff(at.spans.of, prepend=-1) != 0))
    first, counts = distinct.searchsorted(at.bounds[0]), np.bincount(at.spans.of[distinct], minlength=len(wanted))
    cantilever = spans.kind.among(Kind.CANTILEVER)
    for count in np.unique(counts[wanted & (counts > 1)]):
        rows = np.flatnonzero(wanted & (counts == count))
        stations = distinct[first[rows, None] + np.arange(count)]
        x = np.array([x_mm[stations]] * 2)
        slope = _integral(1e6 * loading.service_knm[:, stations], x)
        rise = _integral(slope, x)
        chord = rise[..., -1:] * x / spans.clear_mm[rows, None]
        tangent = loading.ends.supported[1, rows, None] * (rise[..., -1:] + slope[..., -1:] * (x - x[..., -1:]))
        sags[:, rows] = np.maximum(0.0, (np.where(cantilever[rows, None], tangent, chord) - rise).max(axis=-1))
    return sags


def _integral(values: Floats, x_mm: Floats) -> Floats:
    from scipy.integrate import cumulative_simpson  # slow to load, and most buildings never need it

    return np.asarray(cumulative_simpson(values, x=x_mm, initial=0))


def _tilts(loading: Loading, basis: Basis) -> Floats:
    ends = loading.ends
    node, x, y = (np.where(ends.supported[0], *pair) for pair in (ends.node, ends.x, ends.y))
    turns = basis.response.demands.displacements[: len(Gravity), node, 3:5]
    about_x, about_y = np.array([turns[Gravity.DEAD], turns.sum(axis=0)]).transpose(2, 0, 1)
    return np.maximum(0.0, about_y * x - about_x * y) * loading.spans.clear_mm
