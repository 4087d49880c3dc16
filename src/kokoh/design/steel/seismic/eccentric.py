"""Eccentrically braced frames: the links yield, and all else carries their adjusted strength (F3)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni7860 import links as rules
from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.forces import MY, N
from kokoh.design.steel.seismic.capacity import (
    Cause,
    beam_forces,
    capacity_checks,
    connect_ends,
    state_names,
    with_gravity,
)
from kokoh.design.steel.seismic.columns import ColumnForces
from kokoh.design.steel.seismic.ductile import ductility_checks
from kokoh.design.steel.seismic.links import Fuse, design_link, fuse_of
from kokoh.design.steel.seismic.setting import Setting, Span
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import Traced, landings, pulls, sway_sense, trace
from kokoh.notes import Finding, Severity
from kokoh.structure import Diagonal

_BRACE = "Enlarge the brace, or give the link a smaller web: the brace must outlast the link, whatever the earthquake."
_BEAM = "Enlarge the beam outside the link, brace it sideways, steepen the brace, or shorten the link."
_COLUMN = "Enlarge the column, or give the links above it smaller webs."
_AT_COLUMN = (
    "These links end at a column. Such a connection must be qualified by tests, or reinforced so that the link yields "
    "away from the column ({clause}), and Kokoh does not check that. Prefer links between two braces."
)


def design_eccentric(setting: Setting, sheet: Sheet, axis: int, diagonals: Sequence[Diagonal]) -> ColumnForces | None:
    every, chosen = setting.basis.structure.bracing.diagonals, set(diagonals)
    links = [k for k in setting.basis.structure.bracing.links if any(every[n] in chosen for e in k.braces for n in e)]
    thrusts = _thrusts(setting, axis, diagonals)
    fuses = [fuse for link in links if (fuse := fuse_of(setting, link, thrusts))]
    in_span: dict[Span, list[Fuse]] = defaultdict(list)
    for fuse in fuses:
        in_span[fuse.span].append(fuse)
    for fuse in fuses:
        design = design_link(setting, fuse, sum(each.length_mm for each in in_span[fuse.span]))
        sheet.parts[setting.members(fuse.link.frames)[0]].append((fuse.link.frames, design))
    senses = np.tile([1.0, -1.0], len(setting.gravity_names))
    tensions, causes, moments = _adjusted_forces(setting, in_span, senses)
    for diagonal in diagonals:
        if diagonal not in tensions:
            for number in setting.members(diagonal.frames):
                sheet.checks[number].append(_no_link(setting))
    if not tensions:
        return None
    names = state_names(setting, axis, "Ecl")
    for diagonal, tension in tensions.items():
        _check_brace(setting, sheet, diagonal, names, tension, causes[diagonal])
    traced = trace(setting, tensions, moments)
    _check_beams(setting, sheet, traced, names, in_span)
    if frames := [frame for fuse in fuses if not all(fuse.link.braces) for frame in fuse.link.frames]:
        message = _AT_COLUMN.format(clause=setting.edition.cite("F3.6e"))
        sheet.notes.append(Finding("link-at-column", Severity.WARNING, message, setting.basis.elements(frames)))
    return _column_forces(setting, axis, traced, names, fuses)


def _thrusts(setting: Setting, axis: int, diagonals: Sequence[Diagonal]) -> dict[Span, Floats]:
    """At each place of a span, what the braces apply along it under the design earthquake."""
    thrusts: dict[Span, Floats] = {}
    for diagonal in diagonals:
        amplified = setting.axial.earthquake[list(diagonal.frames)].max()
        tension = sway_sense(setting, diagonal) * amplified / setting.overstrength(axis)
        for joint, pull in pulls(setting, diagonal):
            for span, place, _ in landings(setting, joint, pull):
                thrusts.setdefault(span, np.zeros(len(span.joints)))[place] += tension * (span.way @ pull)
    return thrusts


def _adjusted_forces(
    setting: Setting, in_span: Mapping[Span, Sequence[Fuse]], senses: Floats
) -> tuple[dict[Diagonal, Floats], dict[Diagonal, Fuse], dict[tuple[Span, int], Floats]]:
    """The braces' tensions, the link that causes each, and the moments of links at the columns' axes."""
    tensions: dict[Diagonal, Floats] = {}
    causes, moments = {}, {}
    for span, fuses in in_span.items():
        for fuse in fuses:
            shear, moment = fuse.adjusted_kn, fuse.adjusted_kn * fuse.link.length_m / 2
            for end in (end for end in (0, 1) if fuse.link.braces[end]):
                braces = list(_braces_at(setting, fuse, end))
                outside_mm = 1e3 * _outside_m(fuse, end, fuses)
                lift = rules.brace_lift_n(shear_n=1e3 * shear, end_moment_nmm=1e6 * moment, outside_mm=outside_mm) / 1e3
                upwards = senses * sway_sense(setting, braces[0][0]) * np.sign(braces[0][1])
                for (diagonal, rise), share in zip(braces, _shares(setting, braces), strict=True):
                    tension = upwards * lift * share / rise
                    if diagonal not in tensions or abs(tension[0]) > abs(tensions[diagonal][0]):
                        tensions[diagonal], causes[diagonal] = tension, fuse
                if not fuse.link.braces[1 - end]:
                    lever_m = float(np.ptp(span.places_m[list(fuse.places)]))
                    moments[span, 1 - end] = upwards * (shear * lever_m - moment)
    return tensions, causes, moments


def _braces_at(setting: Setting, fuse: Fuse, end: int) -> Iterator[tuple[Diagonal, float]]:
    """Each with the upward force that a unit tension in it applies to the beam."""
    joint, level = fuse.span.joints[fuse.places[end]], setting.basis.structure.model.nodes[:, 2]
    for number in fuse.link.braces[end]:
        diagonal = setting.basis.structure.bracing.diagonals[number]
        _, pull = min(pulls(setting, diagonal), key=lambda each: abs(level[each[0]] - level[joint]))
        yield diagonal, float(pull[2])


def _shares(setting: Setting, braces: Sequence[tuple[Diagonal, float]]) -> Floats:
    """Braces from above and from below share a link's end as they do in the analysis."""
    lifts = np.array([setting.axial.earthquake[diagonal.frames[0]] * abs(rise) for diagonal, rise in braces])
    return lifts / lifts.sum() if lifts.any() else np.full(len(braces), 1 / len(braces))


def _outside_m(fuse: Fuse, end: int, fellows: Sequence[Fuse]) -> float:
    """From a link's end to where the beam's moment is nil: at the column, or half way to the next link."""
    span = fuse.span
    here = span.places_m[fuse.places[end]]
    beyond = [(span.places_m[other.places[1 - end]] - here) * (2 * end - 1) for other in fellows if other is not fuse]
    return float(min([span.length_m - here if end else here, *(gap / 2 for gap in beyond if gap > 0)]))


def _no_link(setting: Setting) -> Check:
    return Check(
        id="link.missing",
        title="Link at a brace of an eccentrically braced frame",
        clause=setting.edition.cite("F3.1, F3.2"),
        demand=1.0,
        capacity=0.0,
        formula="a link at one end of every brace",
        advice=(
            "Neither end of this brace leaves a link, so it would buckle first. Move one end along its beam by more "
            'than the beam\'s depth, or state a concentric system, such as "steel-scbf", for this direction.'
        ),
        strength=False,
    )


def _check_brace(
    setting: Setting, sheet: Sheet, diagonal: Diagonal, names: Sequence[str], tension: Floats, fuse: Fuse
) -> None:
    inputs = {"link Vn_kN": fuse.vn_kn, "link Ry": fuse.member.grade.ry, "link Vadj_kN": fuse.adjusted_kn}
    cause = Cause(clause="F3.3", advice=_BRACE, inputs=inputs | {"Ecl_kN": abs(float(tension[0]))})
    for number in setting.members(diagonal.frames):
        member = setting.basis.members[number]
        quake = np.zeros((len(names), *member.stations_m.shape, 6))
        quake[..., N] = tension[:, None, None]
        quake += np.sign(tension)[:, None, None, None] * _fixity(setting, member.frames, fuse)
        forces = with_gravity(setting, member.frames, quake)
        sheet.checks[number] += capacity_checks(setting, member, names, forces, cause)
        sheet.checks[number] += ductility_checks(setting.edition, member, Ductility.MODERATE, "F3.5a")
        connect_ends(setting, sheet, number, forces, "F3.6c")


def _fixity(setting: Setting, frames: Sequence[int], fuse: Fuse) -> Floats:
    """(frames, stations, 6) the moments of a brace with rigid ends, raised as the link's shear is."""
    elastic = setting.earthquake(fuse.span.axis)
    shear = elastic[list(fuse.link.frames), :, 1:3].max()
    moments = elastic[list(frames)] * (np.arange(6) >= MY)
    return moments * fuse.adjusted_kn / shear if shear else 0 * moments


def _check_beams(
    setting: Setting, sheet: Sheet, traced: Traced, names: Sequence[str], in_span: Mapping[Span, Sequence[Fuse]]
) -> None:
    fuse_at = {frame: fuse for fuses in in_span.values() for fuse in fuses for frame in fuse.link.frames}
    beside = {frame: fuses[0] for span, fuses in in_span.items() for frame in span.frames}
    for number in setting.members(list(traced.beams)):
        member = setting.basis.members[number]
        fuse = beside.get(member.frames[0])
        forces = beam_forces(setting, traced, member, rules.BEAM_SHARE if fuse else 1.0)
        connect_ends(setting, sheet, number, beam_forces(setting, traced, member), "F3.3")
        # The link's own steel is as much stronger than specified as the link is (A3.2).
        own = fuse is not None and (member.section, member.grade) == (fuse.member.section, fuse.member.grade)
        grade = member.grade
        expected = replace(grade, fy_mpa=grade.ry * grade.fy_mpa, fu_mpa=grade.rt * grade.fu_mpa) if own else grade
        inputs = {"link Vadj_kN": fuse.adjusted_kn, "share": rules.BEAM_SHARE} if fuse else {}
        cause = Cause(clause="F3.3, A3.2" if own else "F3.3", advice=_BEAM, inputs=inputs)
        for in_link, run in groupby(enumerate(member.frames), lambda each: each[1] in fuse_at):
            if not in_link:
                places = [place for place, _ in run]
                part = replace(member.part(places[0], places[-1] + 1), grade=expected)
                sheet.checks[number] += capacity_checks(setting, part, names, forces[:, places], cause)
        if fuse and not own:
            sheet.checks[number] += ductility_checks(setting.edition, member, Ductility.MODERATE, "F3.5a")


def _column_forces(
    setting: Setting, axis: int, traced: Traced, names: Sequence[str], fuses: Sequence[Fuse]
) -> ColumnForces:
    layout = setting.basis.layout
    moments: dict[tuple[int, int], Floats] = {}
    for fuse in fuses:
        for end in (end for end in (0, 1) if not fuse.link.braces[end]):
            joint = fuse.span.joints[fuse.places[end]]
            sides = [
                (each[joint], side)
                for side, each in enumerate((layout.column_above, layout.column_below))
                if joint in each
            ]
            moment = fuse.adjusted_kn * (np.ptp(fuse.span.places_m[list(fuse.places)]) - fuse.link.length_m / 2)
            for side in sides:
                moments[side] = moments.get(side, 0) + moment / len(sides) * np.cross([0, 0, 1], fuse.span.way)
    floors = defaultdict(set)
    for fuse in fuses:
        for joint in (fuse.span.joints[0], fuse.span.joints[-1]):
            floors[_column_foot(setting, joint)].add(setting.floor_of(fuse.span))
    # One low frame takes the relief from all, which errs on the safe side.
    share = setting.edition.link_column_share if min(map(len, floors.values())) >= rules.STOREYS_FOR_SHARE else 1.0
    return ColumnForces(
        axis=axis,
        names=tuple(names),
        compression_kn={frame: share * force for frame, force in traced.columns.items()},
        moments_knm=moments,
        cause=Cause(clause="F3.3", advice=_COLUMN, inputs={"share": share}),
        ductile_by="F3.5a",
    )


def _column_foot(setting: Setting, joint: int) -> int:
    layout = setting.basis.layout
    while joint in layout.column_below:
        joint = int(layout.joints[layout.column_below[joint], 0])
    return joint
