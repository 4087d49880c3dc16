"""The joints of special moment frames, whose columns must be stronger than beams (E3.4a)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.building.steel.section import Kind
from kokoh.checks import Check
from kokoh.codes.sni7860 import frames as rules
from kokoh.design.steel.seismic.moment import Hinge
from kokoh.design.steel.seismic.setting import AXES, Setting
from kokoh.design.steel.seismic.sheet import Sheet

_ONE_LINE_M = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Joint:
    node: int
    hinges: Sequence[Hinge]
    columns: tuple[int, ...]  # frames, that below first
    place: str
    web_in_plane: bool  # of the first
    top: bool
    beams_knm: float  # the sum of M*pb
    columns_knm: float  # the sum of M*pc
    axial_ratio: float  # the largest Pu / (Fy Ag), without overstrength

    @property
    def strength_knm(self) -> float:
        return min(self.beams_knm, self.columns_knm)


def check_joints(setting: Setting, sheet: Sheet, axis: int, hinges: Sequence[Hinge]) -> list[Joint]:
    at_joint = defaultdict(list)
    for hinge in hinges:
        at_joint[hinge.joint].append(hinge)
    joints = [joint for node, each in at_joint.items() if (joint := _joint(setting, axis, node, each))]
    exempt = set(_exempt(setting, axis, joints))
    for joint in joints:
        ratio = _exemption_check(setting, joint) if joint in exempt else _ratio_check(setting, joint)
        for number in setting.members(joint.columns):
            sheet.checks[number].append(ratio)
    return joints


def _joint(setting: Setting, axis: int, node: int, hinges: Sequence[Hinge]) -> Joint | None:
    columns = [frame for frame in setting.columns_at(node) if frame in setting.basis.member_of]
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
    storey = setting.basis.response.storeys[setting.level(setting.basis.structure.model.nodes[node, 2])]
    return Joint(
        node=node,
        hinges=hinges,
        columns=tuple(columns),
        place=f"{storey.name}, {AXES[axis]}",
        web_in_plane=_web_in_plane(setting, columns[0], hinges[0]),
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


def _ratio_check(setting: Setting, joint: Joint) -> Check:
    column = setting.member(joint.columns[0]).section
    if column.kind is Kind.I and not joint.web_in_plane:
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
        location=joint.place,
        formula="sum (Mpr + Vu dc / 2) <= sum Zc (Fy - Pu / Ag), Pu with overstrength",
        inputs={
            "sum Mpr_kNm": sum(hinge.moment_knm for hinge in joint.hinges),
            "columns": len(joint.columns),
            "Pu_kN": float(setting.axial.amplified_compression[joint.columns[0]]),
        },
        advice=advice if joint.beams_knm > joint.columns_knm else "",
        strength=False,
    )


def _exemption_check(setting: Setting, joint: Joint) -> Check:
    return Check(
        id="frame.strong-column-exemption",
        title="Axial force in a column that is exempt from the moment ratio",
        clause=setting.edition.cite("E3.4a(a)"),
        demand=joint.axial_ratio,
        capacity=rules.LIGHT_COLUMN,
        location=joint.place,
        formula="Pu / (Fy Ag) < 0.3",
        inputs={"sum Mpc_kNm": joint.columns_knm, "sum Mpb_kNm": joint.beams_knm},
        strength=False,
    )
