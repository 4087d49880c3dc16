"""SK SNI T-15-1991 against the recomputed examples of a design study, and by hand."""

import json
import math

import kit
import numpy as np
import pytest
import shapely
from design.by_hand import plane_frame
from pytest import approx

import kokoh
from kokoh.building.section import rectangle
from kokoh.checks import Status
from kokoh.codes.sni2847 import flexure, frames, sk_1991
from kokoh.codes.sni2847.edition import SK_1991, SNI_2013
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.bending import Layer, Strip, bending_strength
from kokoh.design.concrete.shear import Action, shear_on
from kokoh.design.concrete.slabs import strip as slab
from kokoh.design.concrete.surface import Reinforced, design_surface, states
from kokoh.design.concrete.torsion import torsion_on
from kokoh.design.concrete.web import Web, strength
from kokoh.project.notation import Bars, Mat, bar_area_mm2
from kokoh.project.settings import ElementSettings
from kokoh.response import Detailing

GRADES = Grades(SK_1991, 25.0, 400.0, 400.0, 240.0, 40.0)
OLD = {"concrete": SK_1991.name}


@pytest.fixture(scope="module")
def case(shared):
    cases = json.loads((shared / "cases" / "older-codes-and-ebf.json").read_text("utf-8"))["cases"]
    return {each["id"]: (each["inputs"], each["recomputed"]) for each in cases}


def singly(area_mm2, inputs):
    layers = [Layer(inputs["d_mm"], area_mm2, inputs["fy_MPa"], inputs["bar_mm"])]
    return bending_strength([Strip(inputs["b_mm"], 600)], layers, inputs["fc_MPa"], SK_1991)


def test_legacy_beam_flexure(case):
    inputs, expected = case["legacy-beam-flexure"]
    area, moment = inputs["b_mm"] * inputs["d_mm"], inputs["Mu_over_phi_kNm"]
    assert singly(expected["As_mm2"], inputs).moment_knm == approx(moment, rel=1e-5)
    assert singly(expected["rho_b"] * area, inputs).strain == approx(400 / 200_000, rel=1e-3)
    assert singly(expected["rho_max"] * area, inputs).strain == approx(flexure.least_strain(SK_1991, 400), rel=1e-3)
    least = flexure.least_beam_steel(fc_mpa=25, fy_mpa=400, web_mm=300, d_mm=500, edition=SK_1991)
    assert least / area == approx(expected["rho_min"])
    fewest = next(n for n in range(2, 9) if singly(n * bar_area_mm2(19), inputs).moment_knm >= moment)
    assert fewest == expected["bars"]


def test_legacy_beam_torsion(case):
    inputs, expected = case["legacy-beam-torsion"]
    web = Web(inputs["b_mm"], inputs["h_mm"], 0, 0, GRADES, 10)
    slight, capped = (torsion_on(web, tu, fyt_mpa=240, equilibrium=False) for tu in (inputs["Tu_kNm"], 50))
    assert (slight.threshold_knm, slight.leg_per_mm) == (approx(8.1), 0)
    assert capped.torque_knm == approx(expected["compatibility_torque_kNm"])


def test_torsion_with_shear_by_hand():
    # x2y = 54e6 mm3; Ct = 300 x 550 / 54e6 = 0.003056 /mm; x1 = 210, y1 = 510; alpha_t = (2 + 510 / 210) / 3 = 1.476.
    # Tc = 5 / 15 x 54e6 / sqrt(1 + (0.4 x 150e3 / (0.003056 x 30e6))^2) = 15.06 kNm.
    # At / s = (30 / 0.6 - 15.06) e6 / (1.476 x 210 x 510 x 240) = 0.921; Vc falls by 1 / sqrt(1 + 1.528^2) = 0.548.
    torsion = torsion_on(Web(300, 600, 0, 0, GRADES, 10), 30, shear_kn=150, fyt_mpa=240, equilibrium=True)
    assert (torsion.concrete_knm, torsion.leg_per_mm, torsion.shear_share) == approx((0.6 * 15.06, 0.921, 0.548), 1e-3)


def test_shear_by_hand():
    shear = shear_on(Action(100, ""), GRADES, fyt_mpa=420, web_mm=300, d_mm=500)
    assert shear.strength_kn(1.0) == approx(0.6 * (5 / 6 * 300 * 500 + 400 * 500) / 1e3)
    assert shear.strength_kn(99.0) == approx(0.6 * (5 / 6 + 10 / 3) * 300 * 500 / 1e3)
    assert shear.least_per_mm == approx(300 / (3 * 400))


@pytest.mark.verifies("Concrete", "study", "legacy-column, to the rules of 1991")
def test_legacy_column(verify, case):
    inputs, expected = case["legacy-column"]
    bars = np.array([(y, z) for z in (-155, 155) for y in (-230, -77, 77, 230)], float)
    section = Reinforced(
        outline=shapely.box(-300, -225, 300, 225),
        bars_mm=bars,
        bar_area_mm2=inputs["As_each_face_mm2"] / 4,
        fc_mpa=25,
        fy_mpa=400,
        edition=SK_1991,
    )
    balanced = states(section, np.array([[0.0, 1.0]]), np.array([0.6]))
    found = balanced.axial_kn.item(), abs(balanced.my_knm.item())
    verify("Pnb, kN; Mnb, kNm", found, (expected["Pnb_kN"], expected["Mnb_kNm"]), rel=1e-3)

    def ratio(axial_kn, moment_knm):
        return design_surface(section, SK_1991).ratios(np.array([axial_kn]), np.array([moment_knm]), np.zeros(1)).item()

    assert ratio(expected["Pnb_kN"], expected["Mnb_kNm"]) == approx(1 / 0.65, rel=0.01)
    # Whitney's formula is only an approximation to strain compatibility.
    assert ratio(expected["Pn_whitney_kN"], 0.1 * expected["Pn_whitney_kN"]) == approx(1 / 0.65, rel=0.05)
    assert ratio(-2 * 1521 * 0.4, 0) == approx(1 / 0.8, rel=0.01)


def test_phi_rises_as_the_axial_force_falls():
    # With phi Pn at half the limit, phi is half way from 0.65 to 0.80.
    assert flexure.phi_by_axial_force(SK_1991, np.array([-1, 50 / 0.725, 200]), np.array(100.0)) == approx(
        [0.8, 0.725, 0.65]
    )
    assert strength(Web(300, 600, 0, 0, GRADES, 10), Bars(4, 19), Bars(2, 19), False).phi == 0.8
    assert [flexure.beta1(fc, SK_1991) for fc in (30, 40, 60)] == approx([0.85, 0.77, 0.65])


@pytest.mark.verifies("Concrete", "study", "legacy-joint, to the rules of 1991")
def test_legacy_joint(verify, case):
    inputs, expected = case["legacy-joint"]
    sizes = {"column_width_mm": inputs["b_mm"], "column_depth_mm": inputs["h_mm"]}
    width = frames.joint_width(**sizes, beam_width_mm=300, offset_mm=0, edition=SK_1991)
    shear_n, axial_mpa = 1e3 * inputs["Vjh_kN"], 1e3 * inputs["Pu_kN"] / (inputs["b_mm"] * inputs["h_mm"])
    upright = sk_1991.joint_vertical_shear(horizontal_n=shear_n, height_mm=width, column_depth_mm=inputs["h_mm"])
    concrete = sk_1991.joint_vertical_concrete_shear(horizontal_n=shear_n, axial_mpa=axial_mpa, fc_mpa=25)
    steel = sk_1991.joint_steel(shear_n=upright, concrete_n=concrete, fy_mpa=400)
    assert width == inputs["bj_mm"]
    found = upright / 1e3, concrete / 1e3, steel
    verify("Vjv, kN; Vcv, kN; Ajv, mm²", found, [expected[key] for key in ("Vjv_kN", "Vcv_kN", "Ajv_mm2")])


def test_legacy_landing(case):
    inputs, expected = case["legacy-landing"]
    strip, mat = slab.Strip(GRADES._replace(cover_mm=20), inputs["h_mm"], "stair"), Mat(8, 150, plain=True)
    least = next(check for check in slab.mat_checks(strip, mat, (), given=True) if check.id == "stair.least-steel")
    assert least.demand * inputs["b_mm"] / 1e3 == approx(expected["As_mm2"])
    assert mat.spacing_mm / least.ratio == approx(expected["spacing_mm"], rel=1e-4)
    assert least.clause == "SK SNI T-15-1991 3.16.12"


def portal(detailing):
    drawing = plane_frame(
        [6], [3.5, 3.5], rectangle(0.5, 0.5), rectangle(0.3, 0.6), beams={"dead": 20}, detailing=detailing, codes=OLD
    )
    for drawn in drawing.frames:
        beam = {"top": "4D19", "bottom": "3D19", "ties": "3D10-100/200"}
        drawn.settings = ElementSettings(**(beam if drawn.role == "beam" else {"bars": "12D22", "ties": "4D13-100"}))
    return drawing.design()


def test_a_ductile_frame_by_hand():
    designed = portal(Detailing.SPECIAL)
    every = [check for element in designed.values() for check in element.values()]
    fc = every[0].inputs.get("fc_MPa")
    web = Web(300, 600, 0, 0, GRADES._replace(fc_mpa=fc, fy_mpa=420.0), 10)
    hogging, sagging = (strength(web, Bars(a, 19), Bars(b, 19), a == 3).nominal_knm for a, b in ((4, 3), (3, 4)))
    shear = next(c for c in every if c.id == "beam.shear" and "end" in c.location)
    assert shear.inputs["sum of end moments_kNm"] == approx(0.7 * 1.25 * (hogging + sagging))
    assert (shear.inputs["Vc_kN"], shear.inputs["phi"]) == (0, 0.6)
    assert next(c for c in every if c.id == "joint.strong-column").demand == approx(1.75 * hogging)
    # At the roof no column shear comes off the pull of the top bars. bj = min(500, 300 + 250).
    roof = max((c for c in every if c.id == "joint.shear"), key=lambda check: check.demand)
    assert roof.demand == approx(0.7 * 1.25 * 420 * 4 * bar_area_mm2(19) / 1e3)
    assert roof.capacity == approx(1.5 * math.sqrt(fc) * 500 * 500 / 1e3)
    hoops = max((c for c in every if c.id == "joint.shear-hoops"), key=lambda check: check.demand)
    assert (hoops.demand, hoops.capacity) == approx((1e3 * roof.demand / 420, 5 * 4 * bar_area_mm2(13)))


def test_a_frame_of_limited_ductility_is_not_checked():
    for element in portal(Detailing.INTERMEDIATE).values():
        shear = element.get("beam.shear") or element["column.shear"]
        assert (shear.status, shear.clause) == (Status.NOT_CHECKED, SK_1991.name)


def test_a_rule_of_2013_that_stands_in_says_so():
    assert SK_1991.cite("crack control") == "SNI 2847:2013 10.6.4, in place of SK SNI T-15-1991"
    assert sk_1991.CLAUSES.keys() <= SNI_2013.clauses.keys()


def test_a_building_takes_the_load_factors_of_1991_and_its_walls_are_not_checked(tmp_path):
    model = kit.frame((5,), (5,), (3.5,)).add(kit.Wall("Dinding geser", (0, 0), (5, 0), 0, 3.5, 0.2, load_bearing=True))
    project = kokoh.Project(codes=OLD | {"seismic": "PPTGIUG 1983"}, site={"zone": 3, "soil": "hard"})
    results = {
        each.element.name: each for each in kokoh.check(model.write(tmp_path / "a.ifc"), project)._assessment.elements
    }
    assert results["Dinding geser"].status is Status.NOT_CHECKED
    assert SK_1991.name in results["Dinding geser"].reason
    slab_flexure = next(check for check in results["Pelat L1"].checks if check.id == "slab.flexure")
    assert (slab_flexure.inputs["phi"], slab_flexure.combination[:11]) == (0.8, "1.2D + 1.6L")
    assert all(SK_1991.name in check.clause for each in results.values() for check in each.checks)
