"""The panel zones of special moment frames (E3.6e)."""

import math
from functools import partial
from typing import NamedTuple

from kokoh.building.steel.section import Kind, SteelSection
from kokoh.checks import Check
from kokoh.codes.sni7860 import frames as rules
from kokoh.design.steel.seismic.joints import Joint
from kokoh.design.steel.seismic.setting import Setting

_YIELDING_PANEL = 0.5  # a rigid zone of no more than this share of the joint stands for the panel's deformation
_WEB_ALONE = "sum Mpr / (db - tfb) - Vc <= 0.6 Fy dc t"
_WITH_FLANGES = "sum Mpr / (db - tfb) - Vc <= 0.6 Fy (dc t + 3 bcf tcf^2 / db)"


class Panel(NamedTuple):
    """The plates of a column that lie in the plane of a frame."""

    depth_mm: float
    thickness_mm: float  # of each
    plates: float
    flange_width_mm: float = 0.0
    flange_mm: float = 0.0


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


def panel_checks(setting: Setting, joint: Joint) -> list[Check]:
    frame, place, clause = joint.columns[0], joint.place, setting.edition.cite("E3.6e")
    panel = _panel(setting.member(frame).section, web_in_plane=joint.web_in_plane)
    if panel is None:
        advice = "The column is no I, king cross, box or pipe. Give its section in an override, or check it by hand."
        return [Check(id="frame.panel-shear", title="Panel zone shear", clause=clause, location=place, advice=advice)]
    doubler_mm = setting.basis.said(frame).doubler_mm or 0.0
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
    return [_panel_shear_check(setting, joint, panel, beam), thickness]


def _panel_shear_check(setting: Setting, joint: Joint, panel: Panel, beam: SteelSection) -> Check:
    frame, basis = joint.columns[0], setting.basis
    column, doubler_mm = setting.member(frame), setting.basis.said(frame).doubler_mm or 0.0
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
        location=joint.place,
        formula=_WITH_FLANGES if yielding else _WEB_ALONE,
        inputs=inputs,
        advice=advice if demand > capacity else "",
    )
