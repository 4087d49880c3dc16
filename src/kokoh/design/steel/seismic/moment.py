"""The beams of moment frames: they hinge at the columns' faces (E1 to E3)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni1726.systems import Grade
from kokoh.codes.sni7860 import frames as rules
from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.forces import MY, VZ
from kokoh.design.steel.additions import EndForces
from kokoh.design.steel.member import SteelMember
from kokoh.design.steel.seismic.capacity import Cause, capacity_checks, state_names
from kokoh.design.steel.seismic.ductile import beam_bracing_check, ductility_checks
from kokoh.design.steel.seismic.gaps import mark_disowned
from kokoh.design.steel.seismic.setting import Setting, Span, are_many, are_minor
from kokoh.design.steel.seismic.sheet import Sheet

# For each grade of frame: its ductility, and the clauses on its members, their bracing and their connections.
_RULES: dict[Grade, tuple[Ductility | None, str, str, str]] = {
    "special": (Ductility.HIGH, "E3.5a", "E3.4b", "E3.6d"),
    "intermediate": (Ductility.MODERATE, "E2.5a", "E2.4a", "E2.6d"),
    "ordinary": (None, "D1.4a", "", "E1.6b"),
}
_SHEAR = "The beam would yield in shear before it hinges. Use a thicker web or a longer span."


@dataclass(frozen=True, eq=False, kw_only=True)
class Hinge:
    """Where a beam of a moment frame meets a column."""

    span: Span
    end: int
    member: SteelMember
    face_m: float  # from the column's axis
    moment_knm: float  # the probable moment
    sway_shear_kn: float  # when both ends of the span have hinged
    gravity_shear_kn: float  # on a simple span

    @property
    def joint(self) -> int:
        return self.span.joints[-self.end]


def design_moment_beams(setting: Setting, sheet: Sheet, axis: int, grade: Grade, spans: Iterable[Span]) -> list[Hinge]:
    """Of these spans, those that make a moment frame along `axis`."""
    ductility, members_by, bracing_by, connection_by = _RULES[grade]
    edition, hinges = setting.edition, []
    for span, ends in _moment_spans(setting, sheet, axis, spans):
        found, forces = _hinged(setting, span, ends, special=grade == "special")
        hinges += found
        for hinge in found:
            shear = hinge.sway_shear_kn + abs(hinge.gravity_shear_kn)
            demand = EndForces(edition.cite(connection_by), shear_kn=shear, moment_knm=hinge.moment_knm)
            sheet.connect(setting.basis.member_of[span.frames[-hinge.end]], (hinge.end,), demand)
            for number in setting.members(setting.columns_at(hinge.joint)):
                sheet.enrol_column(number, axis, ductility, members_by)
        if ductility is None:
            continue
        inputs = {"Mpr_kNm": found[0].moment_knm, "Ecl_kN": found[0].sway_shear_kn}
        cause, names = Cause(clause=connection_by, advice=_SHEAR, inputs=inputs), state_names(setting, axis, "Ecl")
        for number in setting.members(span.frames):
            member = setting.basis.members[number]
            push = float(setting.axial.compression[list(member.frames)].max())
            sheet.checks[number] += ductility_checks(edition, member, ductility, members_by, push)
            sheet.checks[number].append(beam_bracing_check(edition, member, ductility, bracing_by))
            own = np.stack(
                [forces[:, span.frames.index(f)] if f in span.frames else 0 * forces[:, 0] for f in member.frames], 1
            )
            sheet.checks[number] += capacity_checks(setting, member, names, own, cause)
    return hinges


def _moment_spans(setting: Setting, sheet: Sheet, axis: int, spans: Iterable[Span]) -> Iterator[tuple[Span, list[int]]]:
    """Those fixed to a column, but not cantilevers, nor light beams and girts that do little against the earthquake."""
    model, quake = setting.basis.structure.model, setting.earthquake(axis)
    by_level = defaultdict(list)
    for span in spans:
        tips = [setting.member(span.frames[-end]).ends[end] for end in (0, 1)]
        if span.axis != axis or not all(tip.supported for tip in tips):
            continue
        ends = [end for end in (0, 1) if _is_fixed(setting, span, end)]
        if ends:
            moment = max(float(quake[span.frames[-end], -end, MY:].max()) for end in ends)
            stiffness = float(model.frames.iy_m4[list(span.frames)].max()) / span.length_m
            by_level[setting.floor_of(span)].append((moment, stiffness, span, ends))
    for every in by_level.values():
        disowned = [setting.basis.said(span.frames[0]).detailing == "gravity" for _, _, span, _ in every]
        if setting.system(axis).frame and are_many([each[0] for each in every], disowned):
            mark_disowned(setting, sheet, (frame for each in compress(every, disowned) for frame in each[2].frames))
        if not (found := [each for each, left in zip(every, disowned, strict=True) if not left]):
            continue
        minor = are_minor([each[0] for each in found]) | are_minor([each[1] for each in found])
        yield from ((span, ends) for (_, _, span, ends), left in zip(found, minor, strict=True) if not left)


def _is_fixed(setting: Setting, span: Span, end: int) -> bool:
    """To a column. In a system of concrete, only to one of steel, and not in a light structure on the roof."""
    basis, columns = setting.basis, setting.columns_at(span.joints[-end])
    if not columns or basis.structure.model.frames.releases[span.frames[-end], end, 1]:
        return False
    if setting.system(span.axis).material == "steel":
        return True
    return columns[0] in basis.member_of and not setting.is_rooftop(setting.floor_of(span))


def _hinged(setting: Setting, span: Span, ends: Sequence[int], *, special: bool) -> tuple[list[Hinge], Floats]:
    """The span's hinges, and its shears once they have formed: (states, frames, stations, 6)."""
    frames, basis = list(span.frames), setting.basis
    members = {end: setting.member(span.frames[-end]) for end in ends}
    moments = {end: _probable_moment_knm(setting, member, special=special) for end, member in members.items()}
    faces = basis.structure.origins.faces_m[[frames[0], frames[-1]], [0, 1]]
    clear_m = float(basis.layout.lengths_m[frames].sum() - faces.sum())
    sway = sum(moments.values()) / clear_m
    gravity = setting.gravity(frames)
    # The hinges take the place of gravity's end moments.
    simple = gravity[..., VZ] - ((gravity[:, -1, -1, MY] - gravity[:, 0, 0, MY]) / clear_m)[:, None, None]
    forces = np.zeros((2 * len(simple), *gravity.shape[1:]))
    forces[..., VZ] = np.repeat(simple, 2, axis=0) + np.tile([sway, -sway], len(simple))[:, None, None]
    hinges = [
        Hinge(
            span=span,
            end=end,
            member=members[end],
            face_m=float(faces[end]),
            moment_knm=moments[end],
            sway_shear_kn=sway,
            gravity_shear_kn=float(simple[0, -end, -end]) * (2 * end - 1),
        )
        for end in ends
    ]
    return hinges, forces


def _probable_moment_knm(setting: Setting, member: SteelMember, *, special: bool) -> float:
    section, grade = member.section, member.grade
    hardening = rules.special_hardening(setting.edition, fy_mpa=grade.fy_mpa, fu_mpa=grade.fu_mpa)
    modulus = section.zy_mm3 if section.turned else section.zx_mm3
    return (hardening if special else rules.HARDENING) * grade.ry * grade.fy_mpa * modulus / 1e6
