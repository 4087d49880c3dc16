"""What a member needs in order to yield and not buckle: stocky plates (D1.1), and for a beam, braces (D1.2)."""

import math
from collections.abc import Mapping

from kokoh.building.model import Role
from kokoh.building.steel.ductility import Slenderness, plates_of
from kokoh.building.steel.section import Kind
from kokoh.checks import Check
from kokoh.codes.sni1729.edition import E_MPA
from kokoh.codes.sni1729.slenderness import HOLLOW_WALL_SHARE
from kokoh.codes.sni7860.ductility import axial_ratio, brace_spacing_mm, limit_stress, plate_limit
from kokoh.codes.sni7860.edition import Ductility, Edition, Plate
from kokoh.design.steel.member import Mode, SteelMember
from kokoh.design.steel.plates import has_design_wall

_ID, _TITLE = "seismic.ductility", "Width-to-thickness ratio of a ductile member"


def ductility_checks(
    edition: Edition, member: SteelMember, ductility: Ductility, clause: str, compression_kn: float = 0.0
) -> list[Check]:
    """The worst plate, if the section has any."""
    if member.section.kind is Kind.OTHER:
        advice = "Its shape is not one of Table D1.1. Give its section in an override, or check its plates by hand."
        return [Check(id=_ID, title=_TITLE, clause=edition.cite(clause), advice=advice, strength=False)]
    plates = plates_of(member.section, brace=member.role is Role.BRACE)
    return plate_checks(edition, member, dict.fromkeys(plates, ductility), clause, compression_kn)


def plate_checks(
    edition: Edition, member: SteelMember, plates: Mapping[Slenderness, Ductility], clause: str, compression_kn: float
) -> list[Check]:
    grade = member.grade
    stress = limit_stress(edition, fy_mpa=grade.fy_mpa, ry=grade.ry)
    ca = axial_ratio(pu_n=1e3 * compression_kn, stress_mpa=stress, area_mm2=member.section.area_mm2)
    limits = {each: plate_limit(edition, each.row, wanted, stress_mpa=stress, ca=ca) for each, wanted in plates.items()}
    if not limits:
        return []
    plate = max(limits, key=lambda each: each.ratio / limits[each])
    counted = HOLLOW_WALL_SHARE if has_design_wall(member.section) else 1.0
    needed = math.ceil(10 * plate.width_mm / limits[plate] / counted) / 10
    if plate.part == "flange":
        advice = f"Use a section with narrower flanges, or with flanges at least {needed:g} mm thick."
    else:
        advice = f"Use a section with a shallower web or wall, or with one at least {needed:g} mm thick."
    inputs: dict[str, float | str] = {"section": member.section.name, "class": plates[plate].value}
    inputs |= {"b_mm": plate.width_mm, "t_mm": plate.thickness_mm, "Fy_MPa": grade.fy_mpa}
    inputs |= {"Ry": grade.ry} if edition.expected_limits else {}
    check = Check(
        id=_ID,
        title=_TITLE,
        clause=edition.cite(f"{clause}, Table D1.1"),
        demand=plate.ratio,
        capacity=limits[plate],
        location=plate.part,
        formula="b / t <= lambda_hd" if plates[plate] is Ductility.HIGH else "b / t <= lambda_md",
        inputs=inputs | ({"Ca": ca} if plate.row is Plate.WEB else {}),
        advice=advice if plate.ratio > limits[plate] else "",
        strength=False,
    )
    return [check]


def beam_bracing_check(edition: Edition, member: SteelMember, ductility: Ductility, clause: str) -> Check:
    section, grade = member.section, member.grade
    stress = limit_stress(edition, fy_mpa=grade.fy_mpa, ry=grade.ry)
    radius = section.rx_mm if section.turned else section.ry_mm
    limit = brace_spacing_mm(edition, ductility, ry_mm=radius, stress_mpa=stress)
    spacing = 1e3 * member.longest_m(Mode.TOP, Mode.BOTTOM)
    factor = edition.beam_bracing[ductility is Ductility.MODERATE]
    advice = (
        f"Brace both flanges at no more than {10 * math.floor(limit / 10)} mm, with cross beams or fly braces. "
        "If such braces exist but are not drawn, give their spacing as unbraced_m in an override."
    )
    return Check(
        id="seismic.beam-bracing",
        title="Bracing of a ductile beam",
        clause=edition.cite(f"{clause}, D1.2"),
        demand=spacing,
        capacity=limit,
        unit="mm",
        formula=f"Lb <= {factor} ry E / (Ry Fy)" if edition.expected_limits else f"Lb <= {factor} ry E / Fy",
        inputs={"ry_mm": radius, "E_MPa": E_MPA, "Fy_MPa": grade.fy_mpa, "Ry": grade.ry},
        advice=advice if spacing > limit else "",
        strength=False,
    )
