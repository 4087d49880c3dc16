"""Designs spans of beam: tries sizes of bar and stirrup until one meets every rule."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.sni2847.edition import Edition
from kokoh.design.concrete.anchorage import suits
from kokoh.design.concrete.basis import BAR_SIZES_MM, TIE_SIZES_MM
from kokoh.design.concrete.beam_bars import Catalogue, Steel, bar_checks, choose_bars, fewest_bars, settle
from kokoh.design.concrete.beam_demands import Loading
from kokoh.design.concrete.beam_sections import Sections, Trials, sections_of, web_of, web_table
from kokoh.design.concrete.beam_ties import choose_ties, needs, tie_checks
from kokoh.design.concrete.comparisons import Comparison, Judge
from kokoh.design.concrete.deflection import Stiffness, deflection, stiffness_checks
from kokoh.design.concrete.web import Strength
from kokoh.design.tables import Alike, Groups, ranges, take
from kokoh.project.notation import Ties
from kokoh.response import Detailing

_THIN_TIE_MM = 8  # only where two bars fit no other way
_SMALL_BEAM_MM = 400  # deeper beams start from the second size of bar
_HANDY_BAR_MM = 25
_OF_STIRRUPS = {"beam.shear", "beam.lateral-shear", "beam.torsion", "beam.least-stirrups"}
_AT_ONCE = 4096  # trials; the columns of more would not stay in the processor's cache


class Beams(NamedTuple):
    """Trials, with their bars."""

    trials: Trials
    sections: Sections
    steels: Alike[Steel]  # of each row of the sections
    strengths: Strength
    ties: Alike[Ties]  # (2, pieces) at the ends, and in the middle
    checks: list[Comparison]  # those that depend on the bars
    worst: Floats  # ratio of each trial
    wants_stirrups: Bools  # nothing is wrong that thicker stirrups might not mend

    @property
    def end_steel_mm2(self) -> Floats:
        return self.strengths.area_mm2[:, self.sections.ends].sum(axis=(0, 1))


@dataclass(frozen=True, eq=False)
class Designer:
    loading: Loading
    stiffness: Stiffness
    edition: Edition
    catalogue: Catalogue = field(default_factory=Catalogue)

    def choose(self, spans: Ints, *, lean: bool = False) -> Trials:
        """The handiest sizes that pass or, if `lean`, those that load the joints least. If none pass, the nearest."""
        sizes, groups = self._bar_sizes(spans)
        best = Trials(spans, np.zeros(len(spans), int), np.zeros(len(spans), int))
        faults = np.full(len(spans), np.inf)  # of the best so far; below zero once it passes
        tie_sizes = self._tie_sizes(spans)
        for offered in groups:
            for tie_mm in tie_sizes:
                offered = offered & ((faults > 0) & (tie_mm > 0))[:, None]
                first = offered & (lean | (offered.cumsum(axis=1) == 1))
                for turn in (first, offered & ~first):
                    rows, ranks = np.nonzero(turn & (faults > 0)[:, None])
                    if not len(rows):
                        continue
                    trials = Trials(spans[rows], sizes[rows, ranks], tie_mm[rows])
                    own, offered[rows, ranks] = self._faults(trials, lean)
                    picks = Groups(rows, len(spans)).worst(-own)[np.unique(rows)]
                    picks = picks[own[picks] < faults[rows[picks]]]
                    better = rows[picks]
                    faults[better] = own[picks]
                    best.size_mm[better], best.tie_mm[better] = trials.size_mm[picks], trials.tie_mm[picks]
        return best

    def _faults(self, trials: Trials, lean: bool) -> tuple[Floats, Bools]:
        """How bad each trial is, and whether it is worth another with thicker stirrups."""
        faults, wants_stirrups = np.empty(len(trials.span)), np.empty(len(trials.span), bool)
        for rows in np.array_split(np.arange(len(faults)), 1 + len(faults) // _AT_ONCE):
            beams = self.attempt(take(trials, rows))
            faults[rows] = np.where(beams.worst > 1, beams.worst.round(2), -1 / beams.end_steel_mm2 if lean else -1)
            wants_stirrups[rows] = beams.wants_stirrups
        return faults, wants_stirrups

    def attempt(self, trials: Trials) -> Beams:
        loading, sections = self.loading, sections_of(trials, self.loading, self.edition)
        numbers = self._stiffened(trials, sections, choose_bars(sections, self.catalogue))
        steels, own = Alike(self.catalogue.steels, numbers), self.catalogue.strengths(numbers)
        asked = needs(sections, steels, own, loading.ends.restrained[:, trials.span], loading.gravity_name)
        ties = choose_ties(sections, asked)
        checks = [
            *bar_checks(sections, steels, own),
            *tie_checks(sections, asked, ties),
            *stiffness_checks(take(self.stiffness, trials.span), sections, steels, own),
        ]
        judge = Judge(self.edition, sections.span.detailing, sections.trials)
        of_stirrups = judge.worst_ratios(check for check in checks if check.id in _OF_STIRRUPS)
        others = judge.worst_ratios(check for check in checks if check.id not in _OF_STIRRUPS)
        return Beams(trials, sections, steels, own, ties, checks, np.maximum(of_stirrups, others), others <= 1)

    def _stiffened(self, trials: Trials, sections: Sections, numbers: Ints) -> Ints:
        """Adds bars while a span deflects too far: in tension for stiffness, in compression against creep."""
        catalogue, extents = self.catalogue, sections.bounds
        sagging = np.flatnonzero(self.stiffness.computed[trials.span])
        while len(sagging):
            some, rows = take(trials, sagging), ranges(*extents[:, sagging])[1]
            sections, stiffness = sections_of(some, self.loading, self.edition), take(self.stiffness, some.span)
            own = settle(sections, numbers[rows], catalogue)
            check = deflection(stiffness, sections, Alike(catalogue.steels, own), catalogue.strengths(own))
            critical, faces = sections.bounds[0] + stiffness.zones[0], stiffness.faces[0]
            room = catalogue.room(own[critical])
            faces = np.where(np.where(faces, room[1], room[0]), faces, 1 - faces)
            helped = (check.demand > check.capacity) & room.any(axis=0)
            own[critical[helped]] = catalogue.with_another_bar(own[critical[helped]], faces[helped])
            numbers[rows], sagging = own, sagging[helped]
        return numbers

    def _bar_sizes(self, spans: Ints) -> tuple[Ints, tuple[Bools, Bools]]:
        """(spans, sizes) in order of preference; then those that suit the joints, and the rest that fit."""
        loading, sizes = self.loading, np.array(BAR_SIZES_MM)
        groups, rows = ranges(*loading.zone_bounds[:, spans])
        moments, pieces = loading.zones.moments_knm.value.max(axis=0)[rows], loading.zones.like[rows]
        hardest = groups.worst(moments)
        web = web_table(pieces[hardest].map(lambda piece: web_of(piece, TIE_SIZES_MM[0])), self.edition)
        numbers = fewest_bars(web, 1.1 * (10 * np.round(moments[hardest] / 10)), sizes[:, None]) + 1
        layers = np.ceil(numbers / np.array([web.per_layer(size) for size in BAR_SIZES_MM])).T
        unusual = (sizes > _HANDY_BAR_MM) | ((sizes == sizes[0]) & (web.depth_mm > _SMALL_BEAM_MM)[:, None])

        seats, special = take(loading.ends.seat, spans), loading.spans.detailing.among(Detailing.SPECIAL)[spans]
        chosen = groups.any(pieces.holds(lambda piece: not (piece.make.top and piece.make.bottom)))
        fits = np.array([chosen & (web.width_for(2, size) <= web.width_mm) for size in BAR_SIZES_MM]).T
        suited = fits & np.array([suits(seats, size, web.width_mm, special).all(axis=0) for size in BAR_SIZES_MM]).T
        suited[~fits.any(axis=1), 0] = True
        order = np.lexsort((suited * layers, suited & unusual, suited & (layers > 2)))
        suited, fits = (np.take_along_axis(each, order, axis=1) for each in (suited, fits))
        return sizes[order], (suited, fits & ~suited)

    def _tie_sizes(self, spans: Ints) -> Ints:
        """(2, spans) the size to try first, and the next; zero where there is no next."""
        groups, rows = ranges(*self.loading.zone_bounds[:, spans])
        pieces = self.loading.zones.like[rows]
        chosen = pieces.holds(lambda piece: not piece.make.ties)
        webs = pieces.map(lambda piece: web_of(piece, TIE_SIZES_MM[0]))
        narrow = groups.any(chosen & webs.holds(lambda web: web.width_for(2, BAR_SIZES_MM[0]) > web.width_mm))
        thin, thick = TIE_SIZES_MM
        return np.array([np.where(narrow, _THIN_TIE_MM, thin), np.where(groups.any(chosen) & ~narrow, thick, 0)])
