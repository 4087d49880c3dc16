"""The zones of spans, each with a size of bar and of stirrup to try, and what they ask of their bars."""

import math
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.shear import DEEP_SPAN_DEPTHS
from kokoh.design.concrete.basis import grades_table
from kokoh.design.concrete.beam_demands import MIDDLE, Loading, Zones
from kokoh.design.concrete.profile import Profile
from kokoh.design.concrete.span_table import Piece, Spans
from kokoh.design.concrete.spans import Kind
from kokoh.design.concrete.torsion import Torsion, torsion_on
from kokoh.design.concrete.web import Web
from kokoh.design.tables import Alike, Groups, bounds, ranges, take, together


class Trials(NamedTuple):
    """A span may come many times, with other sizes."""

    span: Ints
    size_mm: Ints
    tie_mm: Ints


class Sections(NamedTuple):
    """One row for each zone of each trial. Pairs hold the top's, then the bottom's."""

    trials: Groups
    pieces: Groups
    bounds: Ints  # (2, trials) the first row of each, and the one past its last
    zone: Zones
    span: Spans
    size_mm: Ints
    webs: Alike[Web]
    web: Web
    fyt_mpa: Floats
    torsion: Torsion
    moments_knm: Floats  # (2, rows) with the pull of torsion

    @property
    def ends(self) -> Ints:
        """(2, trials) the first row of each, and its last."""
        return self.bounds - np.array([[0], [1]])

    @property
    def profiles(self) -> Alike[Profile]:
        return self.zone.like.map(lambda piece: piece.make.profile)

    @property
    def deep(self) -> Bools:
        """A cantilever is like half a span that is loaded within 2h of its support."""
        depths = np.where(self.span.kind.among(Kind.CANTILEVER), 1, DEEP_SPAN_DEPTHS)
        return ~self.span.kind.among(Kind.ON_WALL) & (self.span.clear_mm <= self.web.depth_mm * depths)


def sections_of(trials: Trials, loading: Loading, edition: Edition) -> Sections:
    extents = loading.zone_bounds[:, trials.span]
    groups, rows = ranges(*extents)
    zone, span = take(loading.zones, rows), take(loading.spans, trials.span[groups.of])
    starts_piece = (np.diff(zone.piece, prepend=-1) != 0) | (np.diff(groups.of, prepend=-1) != 0)
    webs = together(web_of, zone.like, trials.tie_mm[groups.of])
    web, fyt = web_table(webs, edition), zone.like.pairs(lambda piece: piece.make.fyt_mpa)
    fyt_mpa = np.where(zone.place == MIDDLE, fyt[1], fyt[0])
    torsion = torsion_on(
        web, zone.torque_knm.value, shear_kn=zone.shear_kn.value, fyt_mpa=fyt_mpa, equilibrium=span.needs_its_torque
    )
    return Sections(
        trials=groups,
        pieces=Groups(starts_piece.cumsum() - 1, int(starts_piece.sum())),
        bounds=bounds(extents[1] - extents[0]),
        zone=zone,
        span=span,
        size_mm=trials.size_mm[groups.of],
        webs=webs,
        web=web,
        fyt_mpa=fyt_mpa,
        torsion=torsion,
        moments_knm=zone.moments_knm.value + torsion.pull_knm,
    )


def web_of(piece: Piece, tie_mm: float) -> Web:
    make = piece.make
    if make.ties:
        tie_mm = max(ties.diameter_mm for ties in make.ties)
    width, depth = make.profile.webs_mm[1], make.profile.web_depths_mm[1]
    if make.profile.round:
        width = depth = depth / math.sqrt(2)
    return Web(width, depth, piece.flange_mm, piece.overhang_mm, make.grades, tie_mm)


def web_table(webs: Alike[Web], edition: Edition) -> Web:
    width, depth = webs.pairs(lambda web: (web.width_mm, web.depth_mm))
    flange, overhang = webs.pairs(lambda web: (web.flange_mm, web.overhang_mm))
    grades = grades_table(webs.map(lambda web: web.grades), edition)
    return Web(width, depth, flange, overhang, grades, webs.each(lambda web: web.tie_mm))
