"""Steel that resists the earthquake in other ways than its system's name says. All is BJ 41, with Ry 1.5."""

import math
from dataclasses import replace

import kit
import numpy as np
import pytest
from braced import BEAM, CENTRE_LINK, CHEVRON, COLUMN_LINK, CROSS, SIDES, Run, bare, braced

H_200 = kit.ISection(0.2, 0.2, 0.012, 0.016)
EBF = {"system": "steel-ebf"}
ALONG_Y = ("Bresing A1-A2", "Bresing B1-B2")


def without(model, *starts, ending=""):
    return model.remove(*(e.name for e in model.elements if e.name.startswith(starts) and e.name.endswith(ending)))


def of_concrete(model, *starts, ending=""):
    def cast(element):
        chosen = element.name.startswith(starts) and element.name.endswith(ending)
        return replace(element, section=kit.Rectangle(0.4, 0.4), material=kit.concrete(30)) if chosen else element

    return replace(model, elements=tuple(map(cast, model.elements)))


def assert_unchecked(run, *names, because):
    for name in names:
        check = run.check(name, "seismic.arrangement")
        assert (check.status, because in check.advice) == ("not-checked", True), name
        assert run.elements[name].status != "pass"


def test_a_direction_with_no_braces_must_be_a_special_frame(tmp_path):
    run = Run(without(braced(CENTRE_LINK, H_200, storeys=1), *ALONG_Y), tmp_path, building=EBF)
    assert run.check("Balok A1-A2 L1", "seismic.beam-bracing").clause.endswith("E3.4b, D1.2")
    assert "frame.panel-shear" in run.ids("Kolom A1 L1")
    # The link lifts the column by V e / (L - e), and the moment frame adds its force with overstrength, 2.
    gravity_kn = -(1.36 * run.forces("Kolom A1 L1", "D") + run.forces("Kolom A1 L1", "L"))[:, 0].min()
    quake_kn = 1.25 * 1.5 * 552 * 0.8 / 5.2 + 2 * abs(run.forces("Kolom A1 L1", "Ey")[0, 0])
    assert run.check("Kolom A1 L1", "seismic.capacity-axial").demand == pytest.approx(gravity_kn + quake_kn, rel=0.005)


def test_a_storey_with_no_braces_must_be_a_special_frame(tmp_path):
    run = Run(without(braced(CENTRE_LINK, H_200, storeys=3), "Bresing", ending="L3"), tmp_path, building=EBF)
    assert "seismic.beam-bracing" in run.ids("Balok A1-B1 L3")
    assert "frame.panel-shear" in run.ids("Kolom A1 L3") - run.ids("Kolom A1 L1")


def test_a_concrete_storey_under_braced_steel_is_not_checked(tmp_path):
    model = of_concrete(without(braced(CROSS, H_200), "Bresing", ending="L1"), "Kolom", "Balok", ending="L1")
    run = Run(model, tmp_path, building={"system": "steel-scbf"})
    assert_unchecked(run, "Kolom A1 L1", because="no steel moment frame")


def test_the_braced_bays_of_a_dual_system_are_moment_frames_too(tmp_path):
    run = Run(braced(CHEVRON, H_200, storeys=1), tmp_path, building={"system": "steel-dual-scbf"})
    modulus_mm3 = 200 * 16 * 384 + 10 * 368**2 / 4
    assert run.check("Kolom A1 L1", "frame.panel-shear").inputs["sum Mpr_kNm"] == pytest.approx(450 * modulus_mm3 / 1e6)


@pytest.mark.parametrize("system", ["steel-special-frame", "rc-special-wall"])
def test_braces_in_a_system_that_has_none_are_not_checked(tmp_path, system):
    run = Run(braced(CROSS, H_200, storeys=1), tmp_path, building={"system": system})
    assert_unchecked(run, "Bresing A1-B1.1 L1", because="has no braces")


@pytest.mark.parametrize(
    ("model", "name"), [(braced(CROSS, H_200, storeys=1), "Bresing A1-B1.1 L1"), (bare(storeys=1), "Balok A1-B1 L1")]
)
def test_what_takes_the_earthquake_cannot_be_called_gravity(tmp_path, model, name):
    run = Run(model, tmp_path, override=[{"select": f"IfcElement, Name=/{name[:11]}.*/", "detailing": "gravity"}])
    assert_unchecked(run, name, because="over a quarter")


def test_concrete_that_holds_a_v_of_braces_is_not_checked(tmp_path):
    run = Run(of_concrete(braced(CHEVRON, H_200, storeys=1), "Kolom", "Balok"), tmp_path)
    assert_unchecked(run, "Balok A1-B1 L1", "Kolom A1 L1", because="not of steel")
    assert "composite-system" in run.findings


@pytest.mark.parametrize("building", [{}, EBF])
def test_an_upright_link_is_not_checked(tmp_path, building):
    posts = [
        kit.Column(f"Link {side}", tuple(np.add(origin, np.multiply(way, 3))), 2.8, 3.48, BEAM, material=kit.STEEL)
        for side, (origin, way) in SIDES.items()
    ]
    run = Run(braced(CHEVRON, H_200, storeys=1, drop_m=1.1).add(*posts), tmp_path, building=building)
    assert_unchecked(run, "Link A1-B1", "Balok A1-B1 L1", "Bresing A1-B1.1 L1", because="upright link")
    assert "link.missing" not in run.ids("Bresing A1-B1.1 L1")


def test_tiers_of_braces_are_not_checked(tmp_path):
    model = without(braced(CROSS, H_200), *ALONG_Y, "Pelat L1", "Balok A1-A2 L1", "Balok B1-B2 L1")
    assert_unchecked(Run(model, tmp_path), "Kolom A1 L1", "Kolom A1 L2", "Balok A1-B1 L1", because="in tiers")


def test_a_post_on_the_apex_of_a_v_does_not_hold_the_beam_up(tmp_path):
    post = kit.Column("Tiang", (3, 0), 3.88, 5, H_200, material=kit.STEEL)
    plain, posted = (Run(braced(CHEVRON, H_200, storeys=1).add(*more), tmp_path) for more in ((), (post,)))
    moments = [run.check("Balok A1-B1 L1", "seismic.capacity-combined").demand for run in (plain, posted)]
    assert moments[1] == pytest.approx(moments[0] * 2.9 / 3, rel=0.01)  # at the post's face


def test_a_link_carries_the_thrust_of_a_brace_that_stands_beyond_it(tmp_path):
    upper = kit.Brace("Balik", (6, 0, 3.68), (1, 0, 7.68), H_200, material=kit.STEEL)
    run = Run(braced(COLUMN_LINK, H_200).remove("Bresing A1-B1.1 L2").add(upper), tmp_path)
    x, y = (abs(run.forces("Balik", case)[0, 0]) for case in ("Ex", "Ey"))
    thrust_kn = 1.3 * (x + 0.3 * y) * 5 / math.hypot(5, 4)
    yield_kn = 250 * (2 * 200 * 16 + 368 * 10) / 1e3
    assert run.check("Balok A1-B1 L1", "link.shear").inputs["Pu/Py"] == pytest.approx(thrust_kn / yield_kn, rel=0.01)
    assert run.check("Balok A2-B2 L1", "link.shear").inputs["Pu/Py"] == pytest.approx(0, abs=1e-3)


def test_a_second_link_in_the_beam_does_not_halve_the_rotation_of_the_first(tmp_path):
    """Each brace runs 4 m in plan. The lowest stands on the ground, so its one link takes all the storey's drift."""
    check = Run(braced(((1, 5),), H_200), tmp_path, building=EBF).check("Balok A1-B1 L1", "link.rotation")
    assert check.demand == pytest.approx((4 + 0.8) / 0.8 * check.inputs["Delta/h"] * (1 - 1 / 4), rel=0.005)


@pytest.mark.parametrize(("removed", "share"), [((), 0.88), (("Bresing A2-B2",), 1.0)])
def test_columns_are_relieved_in_2015_only_under_three_storeys_of_links(tmp_path, removed, share):
    model = without(without(braced(CENTRE_LINK, H_200, storeys=3), *ALONG_Y), *removed, ending="L3")
    run = Run(model, tmp_path, building=EBF, codes={"steel": "SNI 1729:2015"})
    assert run.check("Kolom A2 L1", "seismic.capacity-axial").inputs["share"] == share


def test_links_at_both_columns_make_no_dual_system(tmp_path):
    run = Run(braced(((3, 1), (3, 5)), H_200), tmp_path)
    assert run.response.seismic.x.system == "steel-ebf"
    assert "system-mismatch" not in run.findings
    assert not run.ids("Kolom A1 L1") & {"frame.panel-shear", "seismic.arrangement"}


def test_cantilever_columns_must_be_highly_ductile(tmp_path):
    model = bare(storeys=1, column=kit.ISection(0.3, 0.3, 0.01, 0.015))
    run = Run(model, tmp_path, building={"system": "steel-cantilever-column"})
    assert run.check("Kolom A1 L1", "seismic.ductility").ratio == pytest.approx(10 / (0.32 * math.sqrt(2e5 / 375)))


@pytest.mark.parametrize(("slab", "system"), [(True, "steel-special-frame"), (False, "steel-ocbf")])
def test_frames_stand_in_for_light_rods_only_under_a_diaphragm(tmp_path, slab, system):
    model = braced(CROSS, kit.Rod(0.016), slab=slab, column=kit.KingCross(0.6, 0.3, 0.012, 0.025))
    run = Run(model, tmp_path, override=[{"select": "IfcBeam", "ends": "rigid"}])
    storeys = [storey.x.brace_shear_kn / storey.x.shear_kn for storey in run.response.storeys]
    assert 0.1 < np.mean(storeys) < 0.25
    assert run.response.seismic.x.system == system
