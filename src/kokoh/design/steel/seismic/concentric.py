"""Concentrically braced frames: the braces yield and buckle, and the beams and columns carry what they then give."""

from collections.abc import Mapping, Sequence

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni7860.edition import Ductility
from kokoh.codes.sni7860.frames import POST_BUCKLING
from kokoh.design.forces import N
from kokoh.design.steel.additions import EndForces
from kokoh.design.steel.seismic.braces import Brace, brace_of, ordinary_brace_checks, special_brace_checks
from kokoh.design.steel.seismic.capacity import Cause, check_beams, state_names
from kokoh.design.steel.seismic.columns import ColumnForces
from kokoh.design.steel.seismic.ductile import beam_bracing_check, ductility_checks
from kokoh.design.steel.seismic.setting import Setting
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import Traced, sway_sense, trace
from kokoh.structure import Diagonal

_SPECIAL_BEAM = (
    "The beam must carry the braces' unbalanced forces once one has buckled. Enlarge it, use lighter braces, or cross "
    "the braces over two storeys."
)
_ORDINARY_BEAM = "Enlarge the beam or brace it sideways: it is a strut of the braced bay, and carries any V of braces."
_COLUMN = "Enlarge the column, or use lighter braces above it: it must outlast them, whatever the earthquake."
_BUCKLED = " (buckled)"


def design_special(setting: Setting, sheet: Sheet, axis: int, diagonals: Sequence[Diagonal]) -> ColumnForces:
    edition, braces = setting.edition, [brace_of(setting, diagonal) for diagonal in diagonals]
    for brace, checks in zip(braces, special_brace_checks(setting, braces), strict=True):
        push = edition.brace_connection_compression * brace.expected_compression_kn
        for number in setting.members(brace.diagonal.frames):
            sheet.checks[number] += checks
            sheet.connect(number, (0, 1), EndForces(edition.cite("F2.6c"), brace.expected_tension_kn, push))
    states = {
        brace: [(brace.expected_tension_kn, left * brace.expected_compression_kn) for left in (1, POST_BUCKLING)]
        for brace in braces
    }
    traced, names = _trace(setting, states, with_gravity=False), state_names(setting, axis, "Ecl", ("", _BUCKLED))
    check_beams(setting, sheet, traced, names, Cause(clause="F2.3", advice=_SPECIAL_BEAM), list(traced.beams))
    for number in setting.members(list(traced.beams)):
        member = setting.basis.members[number]
        push = float(setting.axial.compression[list(member.frames)].max())
        sheet.checks[number] += ductility_checks(edition, member, edition.special_braced_beams, "F2.5a", push)
    for number in setting.members(_propped_frames(traced)):
        sheet.checks[number].append(
            beam_bracing_check(edition, setting.basis.members[number], Ductility.MODERATE, "F2.4b")
        )
    cause = Cause(clause="F2.3", advice=_COLUMN)
    return ColumnForces(axis=axis, names=names, compression_kn=traced.columns, cause=cause, ductile_by="F2.5a")


def design_ordinary(setting: Setting, sheet: Sheet, axis: int, diagonals: Sequence[Diagonal]) -> None:
    edition, braces = setting.edition, [brace_of(setting, diagonal) for diagonal in diagonals]
    for brace in braces:
        pull, push = _overstrength_kn(setting, brace)
        for number in setting.members(brace.diagonal.frames):
            sheet.checks[number] += ordinary_brace_checks(setting, brace)
            sheet.connect(number, (0, 1), EndForces(edition.cite("F1.6a"), pull, push))

    # Under a diaphragm the analysis leaves the struts without axial force, so they need this in either edition.
    level = 1.0 if edition.ordinary_braced_beams else 1 / setting.overstrength(axis)
    elastic = {
        brace: [(level * brace.overstrength_kn, level * brace.overstrength_kn * (not brace.slack))] for brace in braces
    }
    traced = _trace(setting, elastic, with_gravity=True)
    clause, load = ("F1.5c", "Em") if edition.ordinary_braced_beams else ("F1.3", "E")
    cause = Cause(clause=clause, advice=_ORDINARY_BEAM)
    check_beams(setting, sheet, traced, state_names(setting, axis, load), cause, list(traced.beams))
    for number in setting.members(list(traced.columns)):
        sheet.enrol_column(number, axis, None, "D1.4a")

    if traced.propped:
        buckled = {brace: [(_overstrength_kn(setting, brace)[0], POST_BUCKLING * brace.nominal_kn)] for brace in braces}
        traced, names = _trace(setting, buckled, with_gravity=False), state_names(setting, axis, "Em", (_BUCKLED,))
        check_beams(setting, sheet, traced, names, Cause(clause="F1.4a", advice=_SPECIAL_BEAM), _propped_frames(traced))


def _overstrength_kn(setting: Setting, brace: Brace) -> tuple[float, float]:
    """In tension and in compression, but no more than the brace can give."""
    frames = list(brace.diagonal.frames)
    pull = min(float(setting.axial.amplified_tension[frames].max()), brace.expected_tension_kn)
    most = setting.edition.brace_connection_compression * brace.expected_compression_kn
    return pull, min(float(setting.axial.amplified_compression[frames].max()), most)


def _propped_frames(traced: Traced) -> list[int]:
    return sorted(frame for span in traced.propped for frame in span.frames)


def _trace(setting: Setting, states: Mapping[Brace, Sequence[tuple[float, float]]], *, with_gravity: bool) -> Traced:
    """For each variant, a brace's force when stretched and when pushed.

    Unless these come `with_gravity`, they are all that the brace carries, and its share of gravity goes to the frame.
    """
    tensions: dict[Diagonal, Floats] = {}
    for brace, variants in states.items():
        forces = np.array([(pull, -push)[:: sway_sense(setting, brace.diagonal)] for pull, push in variants]).ravel()
        gravity = setting.gravity(brace.diagonal.frames)[..., N].mean(axis=(1, 2))
        tensions[brace.diagonal] = (forces - (not with_gravity) * gravity[:, None]).ravel()
    return trace(setting, tensions, {})
