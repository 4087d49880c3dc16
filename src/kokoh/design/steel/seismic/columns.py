"""The columns of the seismic system: their plates, and their axial force with overstrength or from the braces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.forces import N
from kokoh.design.steel.additions import EndForces
from kokoh.design.steel.axial import frame_compression, tension
from kokoh.design.steel.member import SteelMember
from kokoh.design.steel.seismic.capacity import Cause, capacity_checks, connect_ends
from kokoh.design.steel.seismic.ductile import ductility_checks
from kokoh.design.steel.seismic.setting import Setting
from kokoh.design.steel.seismic.sheet import Sheet


@dataclass(frozen=True, eq=False, kw_only=True)
class ColumnForces:
    """What the yielding frames of one direction put on their columns, besides gravity."""

    axis: int
    names: tuple[str, ...]  # of the states
    compression_kn: Mapping[int, Floats]  # by frame, (states,)
    cause: Cause
    ductile_by: str  # the clause that asks them to be highly ductile
    moments_knm: Mapping[tuple[int, int], Floats] = field(default_factory=dict)  # by frame and end, (3,) either way


def check_braced_columns(setting: Setting, sheet: Sheet, directions: Sequence[ColumnForces]) -> None:
    for own in directions:
        others = [other for other in directions if other is not own]
        for number in setting.members([*own.compression_kn, *(frame for frame, _ in own.moments_knm)]):
            member = setting.basis.members[number]
            framed = 1 - own.axis in sheet.column_axes[number]
            forces, crossed = _forces(setting, member, own, others, framed=framed)
            cause = own.cause
            if crossed:
                inputs = {**cause.inputs, "share of the crossing frame": setting.edition.crossing_share}
                cause = replace(cause, clause=f"{cause.clause}, D1.4a", inputs=inputs)
            sheet.checks[number] += capacity_checks(setting, member, own.names, forces, cause)
            sheet.enrol_column(number, own.axis, Ductility.HIGH, own.ductile_by)
            connect_ends(setting, sheet, number, forces, "D2.5b, D2.6a")


def _forces(
    setting: Setting, member: SteelMember, own: ColumnForces, others: Sequence[ColumnForces], *, framed: bool
) -> tuple[Floats, bool]:
    """(states, frames, stations, 6), and whether two frames share it. Drift's moments are left out (F2.3, F3.3).

    If it is `framed` the other way, but by no braces that yield, that frame gives it its force with overstrength.
    """
    gravity = setting.gravity(member.frames)[..., N]
    sets, layout = len(gravity), setting.basis.layout
    forces = np.zeros((len(own.names), *member.stations_m.shape, 6))
    crossed = False
    for place, frame in enumerate(member.frames):
        quake = own.compression_kn.get(frame, np.zeros(len(own.names))).reshape(sets, -1)
        crossings = [other.compression_kn[frame].reshape(sets, -1) for other in others if frame in other.compression_kn]
        if framed and not crossings:
            crossings = [setting.axial.along[1 - own.axis, frame] * np.array([[1.0, -1.0]])]
        for crossing in crossings:
            pressed = quake >= quake.mean(axis=1, keepdims=True)
            worst = np.where(pressed, crossing.max(axis=1, keepdims=True), crossing.min(axis=1, keepdims=True))
            quake, crossed = quake + setting.edition.crossing_share * worst, True
        forces[:, place, :, N] = (gravity[:, None, place] - quake[..., None]).reshape(len(forces), -1)
    along = member.stations_m / member.length_m
    for end, frame in enumerate((member.frames[0], member.frames[-1])):
        if (frame, end) in own.moments_knm:
            # Links above and below bend it into an S.
            local = layout.axes[frame] @ own.moments_knm[frame, end]
            forces[..., 3:] += (along if end else along - 1)[..., None] * local
    return forces, crossed


def check_system_columns(setting: Setting, sheet: Sheet) -> None:
    """Of every column that a system has enrolled."""
    axial = setting.axial
    alone = np.array([axial.amplified_compression, axial.amplified_tension])
    # Two frames that share a column may yield at once. Ordinary ones are excused (D1.4a).
    together = axial.gravity + axial.along.max(axis=0) + setting.edition.crossing_share * axial.along.min(axis=0)
    shared = np.maximum(alone, together)
    for number, (ductility, clause) in sheet.columns.items():
        member = setting.basis.members[number]
        frames = list(member.frames)
        if ductility:
            compression_kn = float(axial.compression[frames].max())
            sheet.checks[number] += ductility_checks(setting.edition, member, ductility, clause, compression_kn)
        forces = (shared if ductility and len(sheet.column_axes[number]) > 1 else alone)[:, frames]
        checks = _overstrength_checks(setting, member, forces)
        sheet.checks[number].append(max(checks, key=lambda check: check.ratio or 0))
        for end in (0, 1):
            push, pull = forces[:, -end].tolist()
            sheet.connect(number, (end,), EndForces(setting.edition.cite("D2.5b, D2.6a"), pull, push))


def _overstrength_checks(setting: Setting, member: SteelMember, forces_kn: Floats) -> Iterator[Check]:
    """`forces_kn` are (2, frames): the compression and the tension."""
    edition = setting.basis.edition
    pushes = zip(forces_kn[0].tolist(), frame_compression(member, edition), strict=True)
    push = max(pushes, key=lambda each: each[0] / each[1].design)
    pull = float(forces_kn[1].max()), tension(member.section, member.grade, edition)
    for gravity, (demand, strength) in ((setting.gravity_names[0], push), (setting.gravity_names[-1], pull)):
        yield Check(
            id="seismic.column-overstrength",
            title="Column axial force with overstrength",
            clause=f"{setting.edition.cite('D1.4a')}; {strength.clause}",
            demand=demand,
            capacity=strength.design,
            unit="kN",
            combination=f"{gravity} + Em",
            formula=strength.formula,
            inputs={
                "Omega0 x": setting.direction(0).omega0,
                "Omega0 y": setting.direction(1).omega0,
                **strength.inputs,
            },
            advice="Enlarge the column, or spread the earthquake over more bays." if demand > strength.design else "",
        )
