"""The joints of special moment frames: columns stronger than beams (E3.4a), and panel zones (E3.6e)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from kokoh.building.steel.section import Kind, SteelSection
from kokoh.checks import Check
from kokoh.codes.sni7860 import frames as rules
from kokoh.design.steel.seismic.moment import Hinge
from kokoh.design.steel.seismic.setting import AXES, Setting
from kokoh.design.steel.seismic.sheet import Sheet

_YIELDING_PANEL = 0.5  # a rigid zone of no more than this share of the joint stands for the panel's deformation
_ONE_LINE_M = 1.0
_WEB_ALONE = "sum Mpr / (db - tfb) - Vc <= 0.6 Fy dc t"
_WITH_FLANGES = "sum Mpr / (db - tfb) - Vc <= 0.6 Fy (dc t + 3 bcf tcf^2 / db)"


class Panel(NamedTuple):
    """The plates of a column that lie in the plane of a frame."""

    depth_mm: float
    thickness_mm: float  # of each
    plates: float
    flange_width_mm: float = 0.0
    flange_mm: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Joint:
    node: int
    hinges: Sequence[Hinge]
    columns: tuple[int, ...]  # frames, that below first
    top: bool
    beams_knm: float  # the sum of M*pb
    columns_knm: float  # the sum of M*pc
    axial_ratio: float  # the largest Pu / (Fy Ag), without overstrength

    @property
    def strength_knm(self) -> float:
        return min(self.beams_knm, self.columns_knm)


def check_joints(setting: Setting, sheet: Sheet, axis: int, hinges: Sequence[Hinge]) -> None:
    at_joint = defaultdict(list)
    for hinge in hinges:
        at_joint[hinge.joint].append(hinge)
    joints = [joint for node, each in at_joint.items() if (joint := _joint(setting, node, each))]
    exempt = set(_exempt(setting, axis, joints))
    for joint in joints:
        ratio = _exemption_check(setting, joint, axis) if joint in exempt else _ratio_check(setting, joint, axis)
        for number in setting.members(joint.columns):
            sheet.checks[number].append(ratio)
        sheet.checks[setting.basis.member_of[joint.columns[0]]] += _panel_checks(setting, joint, axis)


def _joint(setting: Setting, node: int, hinges: Sequence[Hinge]) -> Joint | None:
    layout = setting.basis.layout
    columns = [
        each[node] for each in (layout.column_below, layout.column_above) if each.get(node) in setting.basis.member_of
    ]
    if not columns or setting.basis.structure.model.restraints[node, 0]:
        return None
    # Gravity adds to the shear at the hinge on one side, and takes from that on the other.
    swayed = sum(h.moment_knm + h.sway_shear_kn * h.face_m for h in hinges)
    beams = swayed + abs(
        sum(h.gravity_shear_kn * h.face_m * np.sign(h.span.way[h.span.axis]) * (2 * h.end - 1) for h in hinges)
    )
    moments, ratios = [], []
    for frame in columns:
        s, fy_mpa = setting.member(frame).section, setting.member(frame).grade.fy_mpa
        modulus = s.zx_mm3 if _web_in_plane(setting, frame, hinges[0]) else s.zy_mm3
        push_n = 1e3 * float(setting.axial.amplified_compression[frame])
        moments.append(rules.column_moment_nmm(z_mm3=modulus, fy_mpa=fy_mpa, pu_n=push_n, area_mm2=s.area_mm2) / 1e6)
        ratios.append(1e3 * float(setting.axial.compression[frame]) / (fy_mpa * s.area_mm2))
    return Joint(
        node=node,
        hinges=hinges,
        columns=tuple(columns),
        top=_is_top(setting, node),
        beams_knm=float(beams),
        columns_knm=sum(moments),
        axial_ratio=max(ratios),
    )


def _is_top(setting: Setting, node: int) -> bool:
    """A stub or a parapet may stand above."""
    above = setting.basis.layout.column_above.get(node)
    return above is None or (above in setting.basis.member_of and not setting.member(above).ends[1].supported)


def _web_in_plane(setting: Setting, frame: int, hinge: Hinge) -> bool:
    web = np.array(setting.member(frame).section.y_axis) @ setting.basis.layout.axes[frame, 1:]
    return bool(abs(web @ hinge.span.way) > math.sqrt(0.5))


def _exempt(setting: Setting, axis: int, joints: Sequence[Joint]) -> Iterator[Joint]:
    """Lightly loaded columns, in a top storey, or where they are a small part of their storey and of their line."""
    nodes = setting.basis.structure.model.nodes
    storeys = defaultdict(list)
    for joint in joints:
        storeys[setting.level(nodes[joint.node, 2])].append(joint)
    for storey in storeys.values():
        weak = np.array([j.columns_knm < j.beams_knm and j.axial_ratio < rules.LIGHT_COLUMN for j in storey])
        top = np.array([joint.top for joint in storey])
        strengths, across = np.array([j.strength_knm for j in storey]), nodes[[j.node for j in storey], 1 - axis]
        lines = np.abs(across[weak & ~top, None] - across) <= _ONE_LINE_M
        given_up = strengths * (weak & ~top)
        few = given_up.sum() < rules.EXEMPT_IN_STOREY * strengths.sum()
        few &= (lines @ given_up < rules.EXEMPT_IN_LINE * (lines @ strengths)).all()
        yield from (joint for joint, spared in zip(storey, weak & (top | few), strict=True) if spared)


def _ratio_check(setting: Setting, joint: Joint, axis: int) -> Check:
    column = setting.member(joint.columns[0]).section
    if column.kind is Kind.I and not _web_in_plane(setting, joint.columns[0], joint.hinges[0]):
        advice = (
            "The beams bend the column about its weak axis. Use a king-cross or box column, or pin these beams and "
            "brace the building this way."
        )
    else:
        advice = "Enlarge the column, or use lighter beams or reduced beam sections."
    return Check(
        id="frame.strong-column",
        title="Column-to-beam moment ratio",
        clause=setting.edition.cite("E3.4a"),
        demand=joint.beams_knm,
        capacity=joint.columns_knm,
        unit="kNm",
        location=_place(setting, joint, axis),
        formula="sum (Mpr + Vu dc / 2) <= sum Zc (Fy - Pu / Ag), Pu with overstrength",
        inputs={
            "sum Mpr_kNm": sum(hinge.moment_knm for hinge in joint.hinges),
            "columns": len(joint.columns),
            "Pu_kN": float(setting.axial.amplified_compression[joint.columns[0]]),
        },
        advice=advice if joint.beams_knm > joint.columns_knm else "",
        strength=False,
    )


def _exemption_check(setting: Setting, joint: Joint, axis: int) -> Check:
    return Check(
        id="frame.strong-column-exemption",
        title="Axial force in a column that is exempt from the moment ratio",
        clause=setting.edition.cite("E3.4a(a)"),
        demand=joint.axial_ratio,
        capacity=rules.LIGHT_COLUMN,
        location=_place(setting, joint, axis),
        formula="Pu / (Fy Ag) < 0.3",
        inputs={"sum Mpc_kNm": joint.columns_knm, "sum Mpb_kNm": joint.beams_knm},
        strength=False,
    )


def _place(setting: Setting, joint: Joint, axis: int) -> str:
    level = setting.level(setting.basis.structure.model.nodes[joint.node, 2])
    return f"{setting.basis.response.storeys[level].name}, {AXES[axis]}"


def _panel(s: SteelSection, *, web_in_plane: bool) -> Panel | None:
    match s.kind, web_in_plane:
        case Kind.I | Kind.KING_CROSS, True:
            return Panel(s.d_mm, s.tw_mm, 1, s.bf_mm, s.tf_mm)
        case Kind.KING_CROSS, False:
            return Panel(s.d2_mm, s.tw2_mm, 1, s.bf2_mm, s.tf2_mm)
        case Kind.I | Kind.BOX, False:
            return Panel(s.bf_mm, s.tf_mm, 2)
        case Kind.BOX, True:
            return Panel(s.d_mm, s.tw_mm, 2)
        case Kind.PIPE, _:
            return Panel(s.d_mm - s.tw_mm, s.tw_mm, math.pi / 2)
    return None


def _panel_checks(setting: Setting, joint: Joint, axis: int) -> list[Check]:
    frame, place, clause = joint.columns[0], _place(setting, joint, axis), setting.edition.cite("E3.6e")
    panel = _panel(setting.member(frame).section, web_in_plane=_web_in_plane(setting, frame, joint.hinges[0]))
    if panel is None:
        advice = "The column is no I, king cross, box or pipe. Give its section in an override, or check it by hand."
        return [Check(id="frame.panel-shear", title="Panel zone shear", clause=clause, location=place, advice=advice)]
    doubler_mm = setting.said(frame).doubler_mm or 0.0
    beam = max((hinge.member.section for hinge in joint.hinges), key=lambda section: section.d_mm)
    dz_mm, wz_mm = beam.d_mm - 2 * beam.tf_mm, panel.depth_mm - 2 * panel.flange_mm
    least_mm = rules.panel_thickness_mm(dz_mm=dz_mm, wz_mm=wz_mm)
    thickness_mm = panel.thickness_mm + doubler_mm / panel.plates
    advice = (
        f"Plug-weld a doubler plate of at least {math.ceil(least_mm - panel.thickness_mm)} mm to the column's web, "
        "and give it as doubler_mm in an override."
    )
    thickness = Check(
        id="frame.panel-thickness",
        title="Panel zone thickness",
        clause=clause,
        demand=least_mm,
        capacity=thickness_mm,
        unit="mm",
        location=place,
        formula="(dz + wz) / 90 <= t",
        inputs={"dz_mm": dz_mm, "wz_mm": wz_mm, "doubler_mm": doubler_mm},
        advice=advice if least_mm > thickness_mm else "",
        strength=False,
    )
    return [_panel_shear_check(setting, joint, panel, beam, place), thickness]


def _panel_shear_check(setting: Setting, joint: Joint, panel: Panel, beam: SteelSection, place: str) -> Check:
    frame, basis = joint.columns[0], setting.basis
    column, doubler_mm = setting.member(frame), setting.said(frame).doubler_mm or 0.0
    fy_mpa = column.grade.fy_mpa
    # The shear of the column above acts against that of the beams' flanges.
    heights_m = [setting.member(each).length_m for each in joint.columns]
    column_shear = 0.0 if joint.top or len(heights_m) < 2 else 2 * joint.strength_knm / sum(heights_m)
    demand = sum(1e3 * h.moment_knm / h.member.section.ho_mm for h in joint.hinges) - column_shear
    axial_ratio = 1e3 * float(setting.axial.amplified_compression[frame]) / (fy_mpa * column.section.area_mm2)
    yielding = basis.project.analysis.rigid_zone_factor <= _YIELDING_PANEL
    flanges_mm2 = 3 * panel.flange_width_mm * panel.flange_mm**2 / beam.d_mm if yielding else None
    strength_n = partial(rules.panel_shear_strength_n, fy_mpa=fy_mpa, axial_ratio=axial_ratio, flanges_mm2=flanges_mm2)
    bare_mm = panel.plates * panel.thickness_mm
    capacity, bare, thicker = (strength_n(web_mm2=panel.depth_mm * (bare_mm + t)) / 1e3 for t in (doubler_mm, 0, 1))
    advice = "Enlarge the column."
    if thicker > bare:
        advice = (
            f"Add doubler plates of {math.ceil((demand - bare) / (thicker - bare))} mm in all to the column's web, "
            "and give that as doubler_mm in an override."
        )
    inputs = {"sum Mpr_kNm": sum(hinge.moment_knm for hinge in joint.hinges), "Vc_kN": column_shear}
    inputs |= {"db_mm": beam.d_mm, "tfb_mm": beam.tf_mm, "Fy_MPa": fy_mpa, "Pu/Py": axial_ratio}
    inputs |= {"dc_mm": panel.depth_mm, "t_mm": bare_mm + doubler_mm}
    inputs |= {"bcf_mm": panel.flange_width_mm, "tcf_mm": panel.flange_mm} if yielding else {}
    return Check(
        id="frame.panel-shear",
        title="Panel zone shear",
        clause=f"{setting.edition.cite('E3.6e')}; {basis.edition.cite('J10.6')}",
        demand=demand,
        capacity=capacity,
        unit="kN",
        location=place,
        formula=_WITH_FLANGES if yielding else _WEB_ALONE,
        inputs=inputs,
        advice=advice if demand > capacity else "",
    )
