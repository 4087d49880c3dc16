"""A link of an eccentrically braced frame: its strength, rotation, stiffeners and bracing (F3.4, F3.5b)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.steel.ductility import plates_of
from kokoh.building.steel.section import Kind
from kokoh.checks import Check
from kokoh.codes.sni7860 import links as rules
from kokoh.codes.sni7860.ductility import hinge_brace_force_n, limit_stress, plate_limit
from kokoh.codes.sni7860.edition import Ductility, Plate
from kokoh.codes.sni7860.links import LinkClass
from kokoh.design.forces import VZ, N, forces_along
from kokoh.design.outcome import ElementDesign
from kokoh.design.steel.member import SteelMember
from kokoh.design.steel.seismic.ductile import plate_checks
from kokoh.design.steel.seismic.setting import AXES, Setting, Span
from kokoh.structure import Link, Meets

_SAME_LEVEL_M = 0.3
_ONWARD = 0.7  # the least cosine between a span and a beam that may feed it


@dataclass(frozen=True, eq=False, kw_only=True)
class Fuse:
    """A link with its place, its forces and its strength."""

    link: Link
    span: Span
    places: tuple[int, int]  # of its ends, in the span
    member: SteelMember
    vu_kn: float
    pu_kn: float
    combination: str

    @property
    def length_mm(self) -> float:
        return 1e3 * self.link.length_m

    @property
    def box(self) -> bool:
        return self.member.section.kind is Kind.BOX

    @property
    def web_mm2(self) -> float:
        s = self.member.section
        if s.turned:
            return 2 * (s.bf_mm - 2 * s.tw_mm) * s.tf_mm
        return (2 if self.box else 1) * (s.d_mm - 2 * s.tf_mm) * s.tw_mm

    @property
    def z_mm3(self) -> float:
        return self.member.section.zy_mm3 if self.member.section.turned else self.member.section.zx_mm3

    @property
    def axial_ratio(self) -> float:
        return 1e3 * self.pu_kn / (self.member.grade.fy_mpa * self.member.section.area_mm2)

    @property
    def vp_kn(self) -> float:
        fy_mpa = self.member.grade.fy_mpa
        return rules.plastic_shear_n(fy_mpa=fy_mpa, web_area_mm2=self.web_mm2, axial_ratio=self.axial_ratio) / 1e3

    @property
    def mp_knm(self) -> float:
        fy_mpa = self.member.grade.fy_mpa
        return rules.plastic_moment_nmm(fy_mpa=fy_mpa, z_mm3=self.z_mm3, axial_ratio=self.axial_ratio) / 1e6

    @property
    def vn_kn(self) -> float:
        return rules.shear_strength_n(vp_n=1e3 * self.vp_kn, mp_nmm=1e6 * self.mp_knm, length_mm=self.length_mm) / 1e3

    @property
    def adjusted_kn(self) -> float:
        return rules.adjusted_shear_n(vn_n=1e3 * self.vn_kn, ry=self.member.grade.ry, box=self.box) / 1e3

    @property
    def length_ratio(self) -> float:
        """e Vp / Mp. A link that its axial force has used up counts as the longest."""
        return self.link.length_m * self.vp_kn / self.mp_knm if self.mp_knm else rules.UNSTIFFENED

    @property
    def kind(self) -> LinkClass:
        return rules.link_class(self.length_ratio)


def fuse_of(setting: Setting, link: Link, thrusts_kn: Mapping[Span, Floats]) -> Fuse | None:
    """None where its beam is not all of steel. `thrusts_kn` are those of the braces, at each place of a span."""
    basis = setting.basis
    frames = [frame for frame in link.frames if frame in basis.member_of]
    reaching = setting.spans_at.get(int(basis.layout.joints[frames[0], 0]), ()) if frames else ()
    span = next((span for span, _ in reaching if frames[0] in span.frames), None)
    if span is None:
        return None
    sizes = basis.combiner.combine(forces_along(basis.response.demands, frames)).magnitudes().max(axis=1)
    worst = int(sizes[:, 1 : VZ + 1].max(axis=1).argmax())
    places = span.frames.index(frames[0]), span.frames.index(frames[-1]) + 1
    thrust_kn = _thrust_kn(setting, link, span, places[0], thrusts_kn[span]) if span in thrusts_kn else 0.0
    return Fuse(
        link=link,
        span=span,
        places=places,
        member=setting.member(max(frames, key=lambda frame: basis.layout.lengths_m[frame])),
        vu_kn=float(sizes[worst, 1 : VZ + 1].max()),
        pu_kn=max(float(sizes[:, N].max()), thrust_kn),
        combination=basis.combiner.names[worst],
    )


def _thrust_kn(setting: Setting, link: Link, span: Span, start: int, thrusts_kn: Floats) -> float:
    """A link's axial force by statics, since a rigid diaphragm leaves it none.

    The floor's own force comes in at the worse end of the span, but through a link's column only from a beam beyond.
    """
    sides = abs(float(thrusts_kn[: start + 1].sum())), abs(float(thrusts_kn[start + 1 :].sum()))
    for end in (end for end in (0, 1) if not link.braces[end]):
        leaving = setting.basis.layout.beams.get(span.joints[-end], ())
        if not any((2 * end - 1) * (span.way[:2] @ way) > _ONWARD for way in leaving):
            return sides[end]
    return max(sides)


def design_link(setting: Setting, fuse: Fuse, all_links_mm: float) -> ElementDesign:
    """`all_links_mm` is the length of all the links of its bay, which share the storey's drift."""
    rotation = _rotation_check(setting, fuse, all_links_mm)
    checks = (
        _shear_check(setting, fuse),
        rotation,
        _bracing_check(setting, fuse),
        *_length_checks(setting, fuse),
        *_section_checks(setting, fuse),
    )
    listed = {"Link": f"{fuse.kind} link, e = {fuse.length_mm:.0f} mm"}
    stiffeners = _box_stiffeners(setting, fuse) if fuse.box else _stiffeners(fuse, rotation.demand or 0.0)
    return ElementDesign(checks, listed | stiffeners, link=True)


def _shear_check(setting: Setting, fuse: Fuse) -> Check:
    capacity = rules.PHI_LINK * fuse.vn_kn
    inputs: dict[str, float | str] = {"class": f"{fuse.kind} link", "e_m": fuse.link.length_m, "Alw_mm2": fuse.web_mm2}
    inputs |= {
        "Fy_MPa": fuse.member.grade.fy_mpa,
        "Pu/Py": fuse.axial_ratio,
        "Vp_kN": fuse.vp_kn,
        "Mp_kNm": fuse.mp_knm,
    }
    return Check(
        id="link.shear",
        title="Link shear",
        clause=setting.edition.cite("F3.5b"),
        demand=fuse.vu_kn,
        capacity=capacity,
        unit="kN",
        combination=fuse.combination,
        location="link",
        formula="Vu <= 0.90 min(Vp, 2 Mp / e)",
        inputs=inputs,
        advice="Give the link a larger web, or brace more bays." if fuse.vu_kn > capacity else "",
    )


def _rotation_check(setting: Setting, fuse: Fuse, all_links_mm: float) -> Check:
    direction = setting.direction(fuse.span.axis)
    amplifier = max(direction.cd, direction.drift_factor * direction.force_scale / direction.drift_scale)
    drift = _design_drift_ratio(setting, fuse)
    # Links share the drift only as far as their braces let them: one with a link at each end may turn just the one.
    bay_mm, all_links_mm = max(
        (1e3 * fuse.span.length_m, all_links_mm),
        (_reach_mm(setting, fuse), fuse.length_mm),
        key=lambda each: round(each[0] / each[1], 3),
    )
    rotation = rules.rotation_rad(drift_ratio=drift * (1 - 1 / amplifier), bay_mm=bay_mm, length_mm=all_links_mm)
    limit = rules.rotation_limit_rad(fuse.length_ratio)
    if fuse.kind is LinkClass.SHEAR:
        advice = "Stiffen the frame, or lengthen the link as far as it stays a shear link."
    else:
        advice = f"Stiffen the frame, or make it a shear link, no longer than {_short_mm(fuse):.0f} mm."
    return Check(
        id="link.rotation",
        title="Link rotation angle",
        clause=setting.edition.cite("F3.4a"),
        demand=rotation,
        capacity=limit,
        unit="rad",
        location="link",
        formula="gamma_p = (L / e) (Delta/h) (1 - 1 / Cd)",
        inputs={"L_mm": bay_mm, "e_mm": all_links_mm, "Delta/h": drift, "Cd": amplifier, "e Vp/Mp": fuse.length_ratio},
        advice=advice if rotation > limit else "",
        strength=False,
    )


def _reach_mm(setting: Setting, fuse: Fuse) -> float:
    """In plan, over the link and the braces at its ends."""
    structure = setting.basis.structure
    runs_m = (
        [abs(float(np.diff(structure.model.nodes[list(each.ends)], axis=0)[0] @ fuse.span.way)) for each in braces]
        for braces in ([structure.bracing.diagonals[number] for number in end] for end in fuse.link.braces)
    )
    return fuse.length_mm + 1e3 * sum(max(each, default=0.0) for each in runs_m)


def _short_mm(fuse: Fuse) -> float:
    return fuse.length_mm * rules.SHORT / fuse.length_ratio


def _design_drift_ratio(setting: Setting, fuse: Fuse) -> float:
    """Of the storey that its braces cross, or of their own frame where torsion makes that the larger."""
    structure, response, axis = setting.basis.structure, setting.basis.response, fuse.span.axis
    moved = response.demands.displacements[response.demands.cases.index(f"E{AXES[axis]}"), :, axis]
    ratios = []
    for number in (*fuse.link.braces[0], *fuse.link.braces[1]):
        foot, head = structure.bracing.diagonals[number].ends
        low, high = structure.model.nodes[[foot, head], 2].tolist()
        storey = next((s for s in response.storeys if s.elevation_m >= high - _SAME_LEVEL_M), response.storeys[-1])
        ratios.append((storey.x, storey.y)[axis].checked_drift_ratio)
        ratios.append(setting.direction(axis).drift_factor * abs(float(moved[head] - moved[foot])) / (high - low))
    return max(ratios)


def _bracing_check(setting: Setting, fuse: Fuse) -> Check:
    span, s, grade = fuse.span, fuse.member.section, fuse.member.grade
    held = span.places_m[[meets >= Meets.BEAM for meets in span.meets]]
    gaps_m = np.abs(held - span.places_m[list(fuse.places), None]).min(axis=1, initial=span.length_m)
    said = setting.basis.said(fuse.link.frames[0]).unbraced_m
    gap_mm = 0.0 if said is not None and said <= fuse.link.length_m + 1e-3 else 1e3 * float(gaps_m.max())
    force_kn = hinge_brace_force_n(expected_moment_nmm=grade.ry * grade.fy_mpa * fuse.z_mm3, ho_mm=s.ho_mm) / 1e3
    advice = (
        f"Brace both flanges at each end of the link, each for {force_kn:.0f} kN, with a cross beam. "
        "If such braces exist but are not drawn, give the link's length as unbraced_m in an override."
    )
    return Check(
        id="link.bracing",
        title="Bracing of a link's ends",
        clause=setting.edition.cite("F3.4b, D1.2c"),
        demand=gap_mm,
        capacity=s.d_mm / 2,
        unit="mm",
        location="link",
        formula="from each end to a cross beam or column <= d / 2; Pbr = 0.06 Ry Fy Z / ho",
        inputs={"d_mm": s.d_mm, "Pbr_kN": force_kn},
        advice=advice if gap_mm > s.d_mm / 2 else "",
        strength=False,
    )


def _length_checks(setting: Setting, fuse: Fuse) -> Iterator[Check]:
    if fuse.axial_ratio <= rules.LIGHT_AXIAL:
        return
    shear_ratio = 1e3 * fuse.vu_kn / rules.plastic_shear_n(fy_mpa=fuse.member.grade.fy_mpa, web_area_mm2=fuse.web_mm2)
    longest = (
        fuse.length_mm * rules.longest_ratio(axial_ratio=fuse.axial_ratio, shear_ratio=shear_ratio) / fuse.length_ratio
    )
    yield Check(
        id="link.length",
        title="Length of a link under axial force",
        clause=setting.edition.cite("F3.5b"),
        demand=fuse.length_mm,
        capacity=longest,
        unit="mm",
        location="link",
        formula="e <= 1.6 (Mp / Vp) min(1, 1.15 - 0.3 (Pu / Py) / (Vu / Vy))",
        inputs={"Pu/Py": fuse.axial_ratio, "Vu/Vy": shear_ratio, "Vp_kN": fuse.vp_kn, "Mp_kNm": fuse.mp_knm},
        advice="Shorten the link, or give it a larger section." if fuse.length_mm > longest else "",
        strength=False,
    )


def _section_checks(setting: Setting, fuse: Fuse) -> Iterator[Check]:
    s, short = fuse.member.section, fuse.kind is LinkClass.SHEAR
    if fuse.box:
        permitted = not s.r_mm and min(s.iy_mm4 / s.ix_mm4, 1) > rules.BOX_INERTIA_RATIO
    else:
        permitted = s.kind is Kind.I and not s.turned
    if not permitted:
        yield Check(
            id="link.section",
            title="Section of a link",
            clause=setting.edition.cite("F3.5b"),
            demand=1.0,
            capacity=0.0,
            location="link",
            formula="an I with its web upright, or a welded box with Iy > 0.67 Ix",
            inputs={"section": s.name},
            advice="Make the link of an I section with its web upright, or of a welded box that is nearly square.",
            strength=False,
        )
    plates = {}
    for plate in plates_of(s, brace=False):
        eased = short and plate.part == ("web" if fuse.box else "flange")
        row = Plate.LINK_WALL if fuse.box and plate.part == "web" else plate.row
        plates[plate._replace(row=row)] = Ductility.MODERATE if eased else Ductility.HIGH
    yield from plate_checks(setting.edition, fuse.member, plates, "F3.5b", fuse.pu_kn)


def _stiffeners(fuse: Fuse, rotation: float) -> dict[str, str]:
    s = fuse.member.section
    width = 5 * math.ceil(rules.stiffener_width_mm(bf_mm=s.bf_mm, tw_mm=s.tw_mm) / 5)
    at_end, between = (math.ceil(rules.stiffener_thickness_mm(s.tw_mm, at_end=end)) for end in (True, False))
    plate = f"{1 if s.d_mm < rules.ONE_SIDED_BELOW_MM else 2} PL {width}x{between}"
    listed = {"End stiffeners": f"2 PL {width}x{at_end}"}
    if fuse.kind is not LinkClass.FLEXURAL:
        spacing = rules.stiffener_spacing_mm(tw_mm=s.tw_mm, d_mm=s.d_mm, rotation=rotation)
        listed |= _spaced(plate, fuse.length_mm, spacing)
    if rules.SHORT < fuse.length_ratio < rules.UNSTIFFENED:
        listed["Hinge stiffeners"] = f"{plate} @ {rules.hinge_stiffener_mm(s.bf_mm):.0f}"
    return listed


def _box_stiffeners(setting: Setting, fuse: Fuse) -> dict[str, str]:
    s, grade = fuse.member.section, fuse.member.grade
    width = 5 * math.ceil((s.bf_mm - 2 * s.tw_mm) / 2 / 5)
    thickness = max(13, math.ceil(s.tw_mm))
    listed = {"End stiffeners": f"2 PL {width}x{thickness}"}
    stress = limit_stress(setting.edition, fy_mpa=grade.fy_mpa, ry=grade.ry)
    stocky = s.h_mm / s.tw_mm < plate_limit(setting.edition, Plate.LINK_WALL, Ductility.HIGH, stress_mpa=stress)
    if fuse.kind is not LinkClass.SHEAR or stocky:
        return listed
    spacing = rules.box_stiffener_spacing_mm(tw_mm=s.tw_mm, web_mm=s.d_mm - 2 * s.tf_mm)
    return listed | _spaced(f"2 PL {width}x{thickness}", fuse.length_mm, spacing)


def _spaced(plate: str, length_mm: float, most_mm: float) -> dict[str, str]:
    """Evenly. A web so thin that the rule leaves no room fails its own check."""
    panels = math.ceil(length_mm / most_mm) if most_mm > 0 else 1
    return {"Intermediate stiffeners": f"{panels - 1} x {plate} @ {length_mm / panels:.0f}"} if panels > 1 else {}
