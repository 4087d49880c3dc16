"""Finds the members of the seismic system in each direction, and holds them to SNI 7860."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress

from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.forces import N
from kokoh.design.steel.additions import Additions
from kokoh.design.steel.member import SteelBasis
from kokoh.design.steel.seismic import gaps
from kokoh.design.steel.seismic.columns import ColumnForces, check_braced_columns, check_system_columns
from kokoh.design.steel.seismic.concentric import design_ordinary, design_special
from kokoh.design.steel.seismic.eccentric import design_eccentric
from kokoh.design.steel.seismic.joints import check_joints
from kokoh.design.steel.seismic.moment import Hinge, design_moment_beams
from kokoh.design.steel.seismic.panels import panel_checks
from kokoh.design.steel.seismic.setting import AXES, MINOR_SHARE, Setting, Span, are_many, are_minor
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import landings, pulls
from kokoh.notes import Assumption
from kokoh.structure import Diagonal, Gravity

_SQUEEZE_KN = 0.01
_UNDETAILED_R = 3.0  # steel needs no detailing for this
_FRAME_STOREY = 0.5  # of a storey's shear: columns that take more are its system, whatever the building's is called


def seismic_additions(basis: SteelBasis) -> Additions:
    setting, sheet = Setting(basis), Sheet()
    dead = basis.response.demands.frame_forces[Gravity.DEAD, :, 0, N]
    taut = [frame for frame in sorted(basis.structure.bracing.tension_only) if dead[frame] > -_SQUEEZE_KN]
    sheet.tension_only.update(setting.members(taut))
    braced = [forces for axis in range(2) if basis.members and (forces := _design_direction(setting, sheet, axis))]
    check_braced_columns(setting, sheet, braced)
    if sheet.columns:
        check_system_columns(setting, sheet)
    return sheet.additions()


def _design_direction(setting: Setting, sheet: Sheet, axis: int) -> ColumnForces | None:
    system = setting.system(axis)
    if system.cantilever and system.material == "steel":
        _enrol_cantilevers(setting, sheet, axis)
    if system.row == "H.1" or system.cantilever:
        return None
    diagonals = gaps.mark_upright_links(setting, sheet, _seismic_diagonals(setting, sheet, axis))
    if not system.bracing:
        if system.r > _UNDETAILED_R:
            gaps.mark_stray_braces(setting, sheet, axis, _telling(setting, axis, diagonals))
        diagonals = []
    forces = _design_braces(setting, sheet, axis, diagonals) if diagonals else None
    hinges = _design_frames(setting, sheet, axis, diagonals)
    gaps.mark_not_steel(setting, sheet, diagonals, [hinge.joint for hinge in hinges])
    if diagonals or hinges:
        spans = len({hinge.span for hinge in hinges})
        reason = (
            f"SNI 7860 is applied along {AXES[axis]} to {len(diagonals)} braces and {spans} moment beams, with the "
            f"beams and columns that hold them. Those with under {MINOR_SHARE:.0%} of the force or stiffness of the "
            'foremost in their storey are left out; so are those with detailing = "gravity" in an override.'
        )
        sheet.notes.append(Assumption("override.detailing", f"{system.title} ({AXES[axis]})", reason))
    return forces


def _design_braces(setting: Setting, sheet: Sheet, axis: int, diagonals: Sequence[Diagonal]) -> ColumnForces | None:
    bracing = setting.system(axis).bracing
    if setting.edition.tiered_frames:
        gaps.mark_tiers(setting, sheet, diagonals, "F1.4c, F2.4e")
    if bracing == "eccentric":
        return design_eccentric(setting, sheet, axis, diagonals)
    if bracing == "special":
        return design_special(setting, sheet, axis, diagonals)
    design_ordinary(setting, sheet, axis, diagonals)
    return None


def _design_frames(setting: Setting, sheet: Sheet, axis: int, diagonals: Sequence[Diagonal]) -> list[Hinge]:
    """Beams fixed to columns: all of a frame or dual system, and of any other those that stand in for its bracing."""
    system = setting.system(axis)
    unbraced = {level for level, _, in_columns in setting.shares(axis) if in_columns > _FRAME_STOREY}
    spans: Sequence[Span] = setting.spans
    if not system.frame:
        bays = {span for each in diagonals for end in pulls(setting, each) for span, *_ in landings(setting, *end)}
        spans = [span for span in spans if span not in bays]
    grade = system.frame or ("ordinary" if system.bracing == "ordinary" else "special")
    if grade == "special" and not system.frame:
        spans = [span for span in spans if not unbraced.isdisjoint(setting.floor_of(span) + up for up in (0, 1))]
    hinges = design_moment_beams(setting, sheet, axis, grade, spans)
    if grade == "special":
        for joint in check_joints(setting, sheet, axis, hinges):
            sheet.checks[setting.basis.member_of[joint.columns[0]]] += panel_checks(setting, joint)
    if grade != "ordinary" and (system.material == "steel" or not system.frame):
        below = setting.basis.layout.column_below
        steel = (hinge for hinge in hinges if below.get(hinge.joint) in setting.basis.member_of)
        framed = {setting.floor_of(hinge.span) for hinge in steel}
        unbraced -= {setting.storey_of(each) for each in diagonals}
        # The columns of a moment frame may pass a mezzanine that is only pinned to them.
        bare = unbraced - (set(range(max(framed) + 1)) if framed and system.frame else framed)
        gaps.mark_bare_storeys(setting, sheet, axis, bare, steel_only=bool(system.frame or system.wall))
    return hinges


def _enrol_cantilevers(setting: Setting, sheet: Sheet, axis: int) -> None:
    """The steel columns that take the earthquake by bending."""
    frames = [frame for frame in setting.basis.layout.column_below.values() if frame in setting.basis.member_of]
    for number in setting.members(setting.bending(axis, frames)):
        sheet.enrol_column(number, axis, Ductility.HIGH, "E6.5a")


def _telling(setting: Setting, axis: int, diagonals: Sequence[Diagonal]) -> Iterator[Diagonal]:
    """Those of the storeys in which braces take more than a minor share of the shear."""
    storeys = {level for level, in_braces, _ in setting.shares(axis) if in_braces >= MINOR_SHARE}
    return (each for each in diagonals if setting.storey_of(each) in storeys)


def _seismic_diagonals(setting: Setting, sheet: Sheet, axis: int) -> Iterator[Diagonal]:
    basis, quake = setting.basis, setting.earthquake(axis)[:, 0, N]
    by_level = defaultdict(list)
    for each in basis.structure.bracing.diagonals:
        known = all(frame in basis.member_of for frame in each.frames)
        if each.axis == axis and known:
            by_level[setting.level(basis.structure.model.nodes[each.ends[1], 2])].append(each)
    for found in by_level.values():
        forces = [float(quake[list(each.frames)].max()) for each in found]
        disowned = [basis.said(each.frames[0]).detailing == "gravity" for each in found]
        if setting.system(axis).bracing and are_many(forces, disowned):
            gaps.mark_disowned(setting, sheet, (frame for each in compress(found, disowned) for frame in each.frames))
        yield from compress(found, ~(are_minor(forces) | disowned))
