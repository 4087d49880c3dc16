"""SNI 7860's clauses, against the recomputed cases of a published study and against arithmetic shown here."""

import json
import math

import pytest

from kokoh.codes.sni1729.axial import critical_stress, euler_stress
from kokoh.codes.sni7860 import frames, links
from kokoh.codes.sni7860.ductility import brace_spacing_mm, limit_stress, plate_limit
from kokoh.codes.sni7860.edition import SNI_2015, SNI_2020, Ductility, Plate

HIGH, MODERATE = Ductility.HIGH, Ductility.MODERATE


def case(shared, name):
    cases = json.loads((shared / "cases" / "older-codes-and-ebf.json").read_text(encoding="utf-8"))["cases"]
    found = next(each for each in cases if each["id"] == name)
    return found["inputs"], found["recomputed"]


@pytest.mark.verifies("Steel", "study", "ebf-link, a shear link")
def test_the_shear_link_of_the_study(verify, shared):
    given, expected = case(shared, "ebf-link")
    fy, e = given["Fy_MPa"], given["e_mm"]
    axial = 1e3 * given["Pu_kN"] / (fy * given["Ag_mm2"])
    web = (given["d_mm"] - 2 * given["tf_mm"]) * given["tw_mm"]
    vp = links.plastic_shear_n(fy_mpa=fy, web_area_mm2=web, axial_ratio=axial)
    mp = links.plastic_moment_nmm(fy_mpa=fy, z_mm3=given["Zx_mm3"], axial_ratio=axial)
    elastic = given["elastic_drift_mm"] / given["storey_mm"]
    found = {
        "flange_ratio": given["bf_mm"] / 2 / given["tf_mm"],
        "flange_limit": plate_limit(SNI_2015, Plate.OUTSTAND, HIGH, stress_mpa=fy),
        "Vp_kN": vp / 1e3,
        "Mp_kNm": mp / 1e6,
        "phiVn_kN": links.PHI_LINK * links.shear_strength_n(vp_n=vp, mp_nmm=mp, length_mm=e) / 1e3,
        "short_link_limit_mm": links.SHORT * mp / vp,
        "long_link_limit_mm": links.LONG * mp / vp,
        "rotation_limit": links.rotation_limit_rad(e * vp / mp),
    }
    for name, factor in (("total", given["Cd"]), ("inelastic", given["Cd"] - 1)):
        angle = links.rotation_rad(drift_ratio=factor * elastic, bay_mm=given["bay_mm"], length_mm=e)
        found[f"rotation_from_{name}_drift"] = angle
    strengths = "Vp_kN", "Mp_kNm", "phiVn_kN"
    ours, theirs = ([each.pop(key) for key in strengths] for each in (found, expected))
    verify("Vp, kN; Mp, kNm; phi Vn, kN", ours, theirs, rel=1e-3)
    assert found == pytest.approx(expected, rel=1e-3)
    assert links.link_class(e * vp / mp) is links.LinkClass.SHEAR


@pytest.mark.verifies("Steel", "corrected", "ebf-brace, its brace")
def test_the_brace_of_the_study_fails_under_the_adjusted_strength_of_its_link(verify, shared):
    given, expected = case(shared, "ebf-brace")
    outside = (given["bay_mm"] - given["e_mm"]) / 2
    length = math.hypot(outside, given["storey_mm"])
    shear = links.adjusted_shear_n(vn_n=1e3 * given["link_Vn_kN"], ry=given["Ry"])
    lift = links.brace_lift_n(shear_n=shear, end_moment_nmm=shear * given["e_mm"] / 2, outside_mm=outside)
    stress = critical_stress(fy_mpa=given["Fy_MPa"], fe_mpa=euler_stress(length / given["r_min_mm"]))
    found = shear / 1e3, lift * length / given["storey_mm"] / 1e3, 0.9 * stress * given["Ag_mm2"] / 1e3
    theirs = expected["link_shear_kN"], expected["Pu_kN"], expected["phiPn_kN"]
    verify("Link's shear, kN; Pu, kN; phi Pn, kN", found, theirs, rel=1e-3)


# For Fy = 345 and Ry = 1.1, sqrt(E / Fy) = 24.08 and sqrt(E / Ry Fy) = 22.96.
@pytest.mark.parametrize(
    ("plate", "ductility", "ca", "of_2015", "of_2020"),
    [
        (Plate.OUTSTAND, HIGH, 0, 7.22, 7.35),
        (Plate.OUTSTAND, MODERATE, 0, 9.15, 9.18),
        (Plate.WEB, HIGH, 0, 59.0, 59.0),
        (Plate.WEB, MODERATE, 0, 90.5, 90.9),
        (Plate.WEB, HIGH, 0.3, 0.77 * 2.63 * 24.08, 0.88 * 2.38 * 22.96),
        (Plate.WEB, HIGH, 1.0, 35.9, 36.0),
        (Plate.BRACE_WALL, HIGH, 0, 13.24, 14.92),
        (Plate.BRACE_ROUND, HIGH, 0, 22.03, 27.93),
    ],
)
def test_limits_on_plates(plate, ductility, ca, of_2015, of_2020):
    for edition, expected in ((SNI_2015, of_2015), (SNI_2020, of_2020)):
        stress = limit_stress(edition, fy_mpa=345, ry=1.1)
        assert plate_limit(edition, plate, ductility, stress_mpa=stress, ca=ca) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("edition", [SNI_2015, SNI_2020])
@pytest.mark.parametrize("ductility", list(Ductility))
def test_the_two_rules_for_webs_meet(edition, ductility):
    below, above = (
        plate_limit(edition, Plate.WEB, ductility, stress_mpa=300, ca=edition.web_break + step) for step in (0, 1e-9)
    )
    assert below == pytest.approx(above, rel=0.005)


def test_mild_steel_must_be_braced_more_closely_since_2020():
    # 0.086 x 45 x 200,000 / 250, and 0.095 x 45 x 200,000 / 375
    spacings = [
        brace_spacing_mm(edition, HIGH, ry_mm=45, stress_mpa=limit_stress(edition, fy_mpa=250, ry=1.5))
        for edition in (SNI_2015, SNI_2020)
    ]
    assert spacings == pytest.approx([3096, 2280])


def test_a_heavy_axial_force_weakens_and_shortens_a_link():
    assert links.plastic_shear_n(fy_mpa=250, web_area_mm2=4000, axial_ratio=0.6) == pytest.approx(600e3 * 0.8)
    assert links.plastic_moment_nmm(fy_mpa=250, z_mm3=1e6, axial_ratio=0.32) == pytest.approx(250e6 * 0.68 / 0.85)
    assert links.longest_ratio(axial_ratio=0.2, shear_ratio=0.5) == pytest.approx(1.6)
    assert links.longest_ratio(axial_ratio=0.4, shear_ratio=0.4) == pytest.approx(1.6 * 0.85)


def test_rotation_and_stiffeners_are_interpolated():
    assert [links.rotation_limit_rad(ratio) for ratio in (1, 2.1, 4)] == pytest.approx([0.08, 0.05, 0.02])
    spacings = [links.stiffener_spacing_mm(tw_mm=11, d_mm=440, rotation=angle) for angle in (0.01, 0.05, 0.08)]
    assert spacings == pytest.approx([52 * 11 - 88, 41 * 11 - 88, 30 * 11 - 88])


def test_a_panel_zone_loses_strength_under_axial_force():
    def strength(axial_ratio, flanges_mm2):
        return frames.panel_shear_strength_n(fy_mpa=250, web_mm2=4000, axial_ratio=axial_ratio, flanges_mm2=flanges_mm2)

    assert [strength(0.4, None), strength(0.6, None)] == pytest.approx([600e3, 480e3])
    assert [strength(0.75, 1000), strength(0.9, 1000)] == pytest.approx([750e3, 750e3 * 0.82])
