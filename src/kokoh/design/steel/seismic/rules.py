"""Finds the members of the seismic system in each direction, and holds them to SNI 7860."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from kokoh.codes.sni1726.systems import System
from kokoh.design.forces import N
from kokoh.design.steel.additions import Additions
from kokoh.design.steel.member import SteelBasis
from kokoh.design.steel.seismic.columns import ColumnForces, check_braced_columns, check_system_columns
from kokoh.design.steel.seismic.concentric import design_ordinary, design_special
from kokoh.design.steel.seismic.eccentric import design_eccentric
from kokoh.design.steel.seismic.joints import check_joints
from kokoh.design.steel.seismic.moment import design_moment_beams
from kokoh.design.steel.seismic.setting import AXES, MINOR_SHARE, Setting, are_minor
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import landings, pulls
from kokoh.notes import Assumption, Finding, Severity
from kokoh.structure import Diagonal, Gravity

_SQUEEZE_KN = 0.01
_NOT_STEEL = (
    "These members of a steel seismic system are not of steel. They were designed for the forces of the analysis, "
    "but not for the full strength of the braces, links or beams that they hold. Check that by hand."
)


def seismic_additions(basis: SteelBasis) -> Additions:
    setting, sheet = Setting(basis), Sheet()
    dead = basis.response.demands.frame_forces[Gravity.DEAD, :, 0, N]
    taut = [frame for frame in sorted(basis.structure.bracing.tension_only) if dead[frame] > -_SQUEEZE_KN]
    sheet.tension_only.update(setting.members(taut))
    braced = []
    for axis in range(2):
        if (system := setting.system(axis)) and (forces := _design_direction(setting, sheet, axis, system)):
            braced.append(forces)
    check_braced_columns(setting, sheet, braced)
    if sheet.columns:
        check_system_columns(setting, sheet)
    return sheet.additions()


def _design_direction(setting: Setting, sheet: Sheet, axis: int, system: System) -> ColumnForces | None:
    diagonals = list(_seismic_diagonals(setting, axis)) if system.bracing else []
    joints = [joint for diagonal in diagonals for joint, _ in pulls(setting, diagonal)]
    forces = None
    if diagonals and system.bracing == "eccentric":
        forces = design_eccentric(setting, sheet, axis, diagonals)
    elif diagonals and system.bracing == "special":
        forces = design_special(setting, sheet, axis, diagonals)
    elif diagonals:
        design_ordinary(setting, sheet, axis, diagonals)
    spans = 0
    # Beams that are fixed to the columns beside ordinary braces make an ordinary frame.
    if grade := system.frame or ("ordinary" if system.bracing == "ordinary" else None):
        bays = (span for each in diagonals for end in pulls(setting, each) for span, *_ in landings(setting, *end))
        hinges = design_moment_beams(setting, sheet, axis, grade, frozenset(bays))
        if grade == "special":
            check_joints(setting, sheet, axis, hinges)
        joints += [hinge.joint for hinge in hinges]
        spans = len({hinge.span for hinge in hinges})
    sheet.notes += _not_steel(setting, joints)
    if diagonals or spans:
        reason = (
            f"SNI 7860 is applied along {AXES[axis]} to {len(diagonals)} braces and {spans} moment beams, with the "
            f"beams and columns that hold them. Those with under {MINOR_SHARE:.0%} of the force or stiffness of the "
            'foremost in their storey are left out; so are those with detailing = "gravity" in an override.'
        )
        sheet.notes.append(Assumption("override.detailing", f"{system.title} ({AXES[axis]})", reason))
    return forces


def _seismic_diagonals(setting: Setting, axis: int) -> Iterator[Diagonal]:
    basis, quake = setting.basis, setting.earthquake(axis)[:, 0, N]
    by_level = defaultdict(list)
    for each in basis.structure.bracing.diagonals:
        known = all(frame in basis.member_of for frame in each.frames)
        if each.axis == axis and known and setting.said(each.frames[0]).detailing != "gravity":
            by_level[setting.level(basis.structure.model.nodes[each.ends[1], 2])].append(each)
    for found in by_level.values():
        minor = are_minor([float(quake[list(each.frames)].max()) for each in found])
        yield from (each for each, left in zip(found, minor, strict=True) if not left)


def _not_steel(setting: Setting, joints: Sequence[int]) -> list[Finding]:
    """The columns under these joints, where they are of concrete and no mere pedestal."""
    basis = setting.basis
    base_m = min(floor.z_m - floor.height_m / 2 for floor in basis.structure.floors)
    raised = (joint for joint in joints if basis.structure.model.nodes[joint, 2] > base_m)
    below = (basis.layout.column_below[joint] for joint in raised if joint in basis.layout.column_below)
    elements = basis.elements(frame for frame in below if frame not in basis.member_of)
    return [Finding("composite-system", Severity.SERIOUS, _NOT_STEEL, elements)] if elements else []
