"""What can be checked only where the bars are drawn: where they stop, the side bars, and the hoops in a joint."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni2847 import development
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.beam_bars import BOTTOM, FACES, TOP, Steel
from kokoh.design.concrete.beam_demands import MIDDLE, Loading, Zones
from kokoh.design.concrete.beam_results import side_bar_spacings
from kokoh.design.concrete.beams import Beams
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.column_ties import Tied
from kokoh.design.concrete.drawn.members import Cut, bars_at, beam_bars_at, face, widest_gap
from kokoh.design.concrete.drawn.rods import Contents, Run
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.rules import Checker, worst_ratio
from kokoh.design.concrete.spans import Span
from kokoh.design.concrete.torsion import Torsion
from kokoh.design.concrete.web import Web, strength
from kokoh.design.forces import Peak
from kokoh.design.outcome import ElementDesign
from kokoh.design.tables import Groups, one_row, take
from kokoh.project.notation import Bars, Ties, bar_area_mm2, no_bars
from kokoh.response import Detailing

_READ = ("Kind", "Bars", "Top", "Bottom", "Ties", "TiesCounted")
_STATIONS = 25
_SLIGHT = 0.02  # of the span's largest moment
_PLAIN_LENGTHS = 2  # a plain bar needs twice the length
_FRESH_CONCRETE_MM = 300.0
_CONFINED_JOINT_SPACING_MM = 150.0  # 18.8.3.2


class _Beam(NamedTuple):
    """One span. The lists have an entry for each of its zones."""

    span: Span
    zones: list[Zones]
    steels: list[Steel]
    torsions: list[Torsion]
    envelope_knm: Floats
    side_bar_spacing_mm: float


def with_drawn_end_zones(loading: Loading) -> Loading:
    """Where the close stirrups stop short of the quarter points, the rest must carry the shear of the ends."""
    zones = loading.zones
    spans = Groups(loading.pieces.spans.of[zones.piece], len(loading.members))
    widened = spans.any(zones.like.holds(lambda piece: piece.make.short_end_zones))[spans.of] & (zones.place == MIDDLE)

    def rows_of_most(values: Floats) -> np.ndarray:
        return np.where(widened, spans.worst(values)[spans.of], np.arange(len(widened)))

    def most(peak: Peak) -> Peak:
        return take(peak, rows_of_most(peak.value))

    low, high = zones.simple_shear_kn
    zones = zones._replace(
        shear_kn=most(zones.shear_kn),
        doubled_shear_kn=most(zones.doubled_shear_kn),
        torque_knm=most(zones.torque_knm),
        simple_shear_kn=np.array([low[rows_of_most(-low)], high[rows_of_most(high)]]),
    )
    return replace(loading, zones=zones)


def beams_as_drawn(designs: list[ElementDesign], beams: Beams, loading: Loading, basis: Basis) -> list[ElementDesign]:
    """`designs` has one for each piece."""
    if not basis.drawn:
        return designs
    sections, designs = beams.sections, list(designs)
    spacings = sections.trials.least(side_bar_spacings(beams)).tolist()
    for piece, trial in enumerate(sections.trials.of[sections.pieces.first()].tolist()):
        number, rows = beams.trials.span[trial], range(*sections.bounds[:, trial])
        span = loading.members[number]
        contents, schedule = basis.drawn.get(span.frames[0]), designs[piece].reinforcement
        if contents is not None and "Top" in schedule and "Diagonal" not in schedule:
            first, stop = loading.stations.bounds[:, number]
            beam = _Beam(
                span,
                [one_row(sections.zone._replace(stations=sections.zone.stations - first), row) for row in rows],
                beams.steels[list(rows)].tolist(),
                [one_row(sections.torsion, row) for row in rows],
                loading.envelope_knm[:, first:stop],
                spacings[trial],
            )
            designs[piece] = _as_drawn(designs[piece], _beam_checks(beam, contents))
    return designs


def columns_as_drawn(
    designs: list[ElementDesign], lifts: Sequence[Lift], tied: Tied, basis: Basis
) -> list[ElementDesign]:
    ends = tied.zones[0]
    tied_ends = zip(lifts, ends.cages.tolist(), tied.ties[0].tolist(), ends.ductile.tolist(), strict=True)
    return [
        _as_drawn(design, _joint_hoop_checks(*own, basis)) if own[0].frames[0] in basis.drawn else design
        for design, own in zip(designs, tied_ends, strict=True)
    ]


def _as_drawn(design: ElementDesign, more: Iterable[Check]) -> ElementDesign:
    """Of a member with the model's bars: without the details that Kokoh would choose, and with the checks on those."""
    schedule = {key: text for key, text in design.reinforcement.items() if key in _READ}
    return replace(design, checks=(*design.checks, *more), reinforcement=schedule | {"Source": "model"})


def _beam_checks(beam: _Beam, contents: Contents) -> Iterator[Check]:
    web, length = beam.steels[0].web, contents.length_mm
    check = Checker(web.grades, beam.span.detailing)
    # The bars of a cantilever stop a cover short of its tip.
    first, last = (0.0 if end.supported else min(web.depth_mm, length / 2) for end in beam.span.ends)
    cut_offs = (
        _cut_off(beam, contents, x, side, check)
        for x in np.linspace(first, length - last, _STATIONS).tolist()
        for side in (TOP, BOTTOM)
        if beam.steels[0].bars[side].placed
    )
    if worst := max(filter(None, cut_offs), key=lambda each: worst_ratio([each]), default=None):
        yield worst
    for name, bars in zip(FACES, beam.steels[0].bars, strict=True):
        if not bars.drawn_number:
            advice = f"The model draws no {name} bars in this beam. Draw them, or give `{name}` in an override."
            yield check("beam.corner-bars", 2, 0, "a bar in each bend of a stirrup", advice, location=name)
    yield from _hinge_checks(beam, contents, check)
    if (most := beam.side_bar_spacing_mm) < np.inf:
        heights = sorted(bar.up_mm for _, bar in bars_at(contents, length / 2))
        gap = float(np.diff(heights).max(initial=0.0)) or web.depth_mm
        formula = "bars down the sides, against torsion and in a tall or deep beam"
        yield check("beam.side-bars", gap, most, formula, "Add bars to the sides.")


def _hinge_checks(beam: _Beam, contents: Contents, check: Checker) -> Iterator[Check]:
    """Bars that are to yield at a face must be fully developed there, however low the moment."""
    if beam.span.detailing is Detailing.ORDINARY:
        return
    for end, x in ((0, 0.0), (-1, contents.length_mm)):
        steel, zone = beam.steels[end], beam.zones[end]
        for side, cut in enumerate(beam_bars_at(contents, x)[:2]):
            if zone.hinge and steel.bars[side].placed:
                share = _developed(cut, x, steel.web, side) if cut else 0.0
                formula, advice = "each bar reaches ld, or ldh, past the face", "Carry the bars farther, or hook them."
                where = f"{zone.location}, {FACES[side]}"
                yield check("beam.anchorage", 100.0, 100 * share, formula, advice, location=where)


def _cut_off(beam: _Beam, contents: Contents, x: float, side: int, check: Checker) -> Check | None:
    span, envelope = beam.span, beam.envelope_knm
    station = int(np.abs(1e3 * span.stations_m - x).argmin())
    number = next((number for number, zone in enumerate(beam.zones) if station < zone.stations[1]), -1)
    web, torsion = beam.steels[number].web, beam.torsions[number]
    moment = float(np.interp(x, 1e3 * span.stations_m, envelope[side]))
    if moment <= _SLIGHT * envelope.max():
        return None
    *faces, sides = beam_bars_at(contents, x)
    own, other = faces[side], faces[1 - side]
    # The steel for torsion that the sides lack falls to the top and the bottom.
    lacking = torsion.side_steel_mm2 - sum(bar_area_mm2(bar.diameter_mm) for _, bar in sides)
    pull = web.grades.edition.phi_tension * max(0.0, lacking) / 2 * web.grades.fy_mpa * (web.depth_mm - web.inset_mm)
    tension, full, share = "none", 0.0, 0.0
    if own:
        bars = face(contents, own, side)
        compression = face(contents, other, 1 - side) if other else no_bars(bars.thinnest_mm)
        tension, full = str(bars), strength(web, bars, compression, side == BOTTOM).design_knm
        share = _developed(own, x, web, side)
    from_left = contents.length_mm - x if span.backwards else x
    return check(
        "beam.cut-off",
        moment + torsion.pull_knm + pull / 1e6,
        share * full,
        "Mu <= phi Mn of the bars at the section, each counted by its length past the section over ld, or ldh",
        "Add bars here, or carry these farther or hook them." if full else "Carry the bars past this section.",
        inputs={"bars": tension, "phi Mn_kNm": full, "developed share": share},
        location=f"{from_left:.0f} mm from the left face, {FACES[side]}",
        combination=str(beam.zones[number].moments_knm.combination[side]),
    )


def _developed(cut: Cut, x: float, web: Web, side: int) -> float:
    """The share of the bars' area that their lengths past a section can bring to yield."""
    grades, top = web.grades, side == TOP and web.depth_mm - web.inset_mm > _FRESH_CONCRETE_MM

    def share(run: Run, bar_mm: float) -> float:
        fy_mpa = grades.fy(Bars(1, bar_mm, run.rod.plain))
        straight = development.development_length(bar_mm=bar_mm, fy_mpa=fy_mpa, fc_mpa=grades.fc_mpa, top=top)
        hook = development.joint_hook_length(bar_mm=bar_mm, fy_mpa=fy_mpa, fc_mpa=grades.fc_mpa)
        needed = (hook if hooked else straight * _PLAIN_LENGTHS**run.rod.plain for hooked in run.hooked)
        return min(1.0, *(has / length for has, length in zip((x - run.start, run.stop - x), needed, strict=True)))

    developed = sum(share(run, bar.diameter_mm) * bar.diameter_mm**2 for run, bar in cut)
    return developed / sum(bar.diameter_mm**2 for _, bar in cut)


def _joint_hoop_checks(lift: Lift, cage: Cage, at_ends: Ties, ductile: bool, basis: Basis) -> Iterator[Check]:
    """Kokoh counts on the end hoops of a column running on through the joint at its head."""
    contents = basis.drawn[lift.frames[0]]
    confined = len(basis.layout.beams.get(int(basis.layout.joints[lift.frames[-1], 1]), ())) >= 4
    if not contents.ties or not lift.joint_beam_mm or (confined and not ductile):
        return
    hoops, foot = [tie for tie in contents.ties if min(tie.legs) >= 2], contents.length_mm
    gap = widest_gap(hoops, foot, foot + max(lift.joint_beam_mm - cage.inset_mm, 1.0))
    most = max(at_ends.spacing_mm, confined * min(2 * at_ends.spacing_mm, _CONFINED_JOINT_SPACING_MM))
    formula, advice = "the column's end hoops run on through the joint", f"Put hoops at {most:.0f} mm in the joint."
    check = Checker(lift.make.grades, Detailing.SPECIAL if ductile else lift.detailing)
    yield check("joint.drawn-hoops", round(gap), most, formula, advice, location="joint at its head")
