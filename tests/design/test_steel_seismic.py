"""Small steel frames against hand calculations to SNI 7860. All steel is BJ 41: Fy 250, Fu 410 MPa, Ry 1.5."""

import math

import kit
import numpy as np
import pytest
from braced import BEAM, CENTRE_LINK, CHEVRON, COLUMN_LINK, CROSS, SINGLE, Run, bare, braced

BEAM_Z_MM3 = 200 * 16 * 384 + 10 * 368**2 / 4
KING_CROSS = kit.KingCross(0.6, 0.3, 0.012, 0.02)
H_200 = kit.ISection(0.2, 0.2, 0.012, 0.016)
# On a simple span: a triangle of 9 m2 at 2.88 + 1.5 kPa, the slab's edge of 0.1 m, and the beam's own 0.79 kN/m.
ROOF_KNM = 9 * 4.38 * 6 / 6 + (0.1 * 4.38 + 0.79) * 6**2 / 8
PINNED_FEET = {"select": "IfcColumn", "support": "pinned"}


def gravity_kn(run, name):
    """The largest compression under (1.2 + 0.2 x 0.8) D + L."""
    return -(1.36 * run.forces(name, "D") + run.forces(name, "L"))[:, 0].min()


def seismic_ids(run, name):
    return {check.id for check in run.elements[name].checks if "7860" in check.clause}


@pytest.fixture(scope="module")
def moment_frame(tmp_path_factory):
    joist = kit.Beam("Balok anak", (3, 0, 3.88), (3, 6, 3.88), BEAM, material=kit.STEEL)
    canopy = kit.Beam("Kantilever", (12, 0, 3.88), (13.5, 0, 3.88), BEAM, material=kit.STEEL)
    return Run(
        bare(column=KING_CROSS, bays=2).add(joist, canopy),
        tmp_path_factory.mktemp("moment"),
        building={"system": "steel-special-frame"},
        override=[{"select": 'IfcColumn, Name="Kolom B1 L1"', "doubler_mm": 24}],
    )


class TestSpecialMomentFrame:
    MPR_KNM = 1.2 * 1.5 * 250 * BEAM_Z_MM3 / 1e6  # 705.3; (Fy + Fu) / 2 Fy is over 1.2
    SHEAR_KN = 2 * MPR_KNM / (6 - 0.6)  # 261.2
    BEAMS_KNM = 2 * (MPR_KNM + SHEAR_KN * 0.3)  # 1567

    @pytest.mark.verifies("Steel", "hand", "A special moment frame")
    def test_the_ratio_of_columns_to_beams(self, verify, moment_frame):
        modulus = 300 * 20 * 580 + 12 * 560**2 / 4 + 2 * 20 * 300**2 / 4 + 548 * 12**2 / 4
        area = 2 * (2 * 300 * 20 + 560 * 12) - 12**2
        loads_kn = sum(gravity_kn(moment_frame, f"Kolom B2 L{storey}") for storey in (1, 2))
        check = moment_frame.check("Kolom B2 L1", "frame.strong-column")
        verify("Sum of Mpb, kNm", check.demand, self.BEAMS_KNM, rel=0.01)
        verify("Sum of Mpc, kNm", check.capacity, modulus * (2 * 250 - 1e3 * loads_kn / area) / 1e6, rel=0.005)

    def test_a_lightly_loaded_column_of_the_top_storey_is_exempt(self, moment_frame):
        exemption = moment_frame.check("Kolom B2 L2", "frame.strong-column-exemption")
        assert exemption.inputs["sum Mpc_kNm"] < exemption.inputs["sum Mpb_kNm"]
        assert exemption.ratio < 1

    @pytest.mark.verifies("Steel", "hand", "A special moment frame")
    def test_the_panel_zone_needs_a_doubler(self, verify, moment_frame):
        demand_kn = 2 * self.MPR_KNM / 0.384 - self.BEAMS_KNM / 4  # 3282
        strength_kn = 0.6 * 250 * (600 * 12 + 3 * 300 * 20**2 / 400) / 1e3  # 1215, and 90 more for each mm
        check = moment_frame.check("Kolom B2 L1", "frame.panel-shear")
        found = check.demand, check.capacity
        verify("Panel zone's Ru, kN; phi Rn, kN", found, (demand_kn, strength_kn), rel=0.002)
        assert f"doubler plates of {math.ceil((demand_kn - strength_kn) / 90)} mm" in check.advice
        assert moment_frame.check("Kolom B1 L1", "frame.panel-shear").capacity == pytest.approx(strength_kn + 24 * 90)
        assert moment_frame.check("Kolom B2 L1", "frame.panel-thickness").demand == pytest.approx((368 + 560) / 90)

    def test_the_beam_and_its_connection(self, moment_frame):
        name = "Balok B2-C2 L1"
        shears = (1.36 * moment_frame.forces(name, "D") + moment_frame.forces(name, "L"))[:, 2]
        shear_kn = self.SHEAR_KN + (shears[-1] - shears[0]) / 2
        connection = moment_frame.connection(name, "start")
        assert (connection.moment_knm, connection.shear_kn) == pytest.approx((self.MPR_KNM, shear_kn), rel=0.005)
        assert moment_frame.check(name, "seismic.capacity-shear").demand == pytest.approx(shear_kn, rel=0.005)
        radius_mm = math.sqrt((2 * 16 * 200**3 + 368 * 10**3) / 12 / (2 * 200 * 16 + 368 * 10))
        assert moment_frame.check(name, "seismic.beam-bracing").capacity == pytest.approx(0.095 * radius_mm * 2e5 / 375)
        ductility = moment_frame.check(name, "seismic.ductility")
        assert (ductility.demand, ductility.capacity) == pytest.approx((100 / 16, 0.32 * math.sqrt(2e5 / 375)))

    def test_a_corner_column_with_the_overstrength_of_both_its_frames(self, moment_frame):
        name = "Kolom A1 L1"
        x, y = (moment_frame.forces(name, case)[0, 0] for case in ("Ex", "Ey"))
        expected_kn = gravity_kn(moment_frame, name) + 3 * (x + y)
        assert moment_frame.check(name, "seismic.column-overstrength").demand == pytest.approx(expected_kn, rel=0.002)

    def test_joists_and_cantilevers_are_no_part_of_it(self, moment_frame):
        assert seismic_ids(moment_frame, "Balok anak") == seismic_ids(moment_frame, "Kantilever") == set()


@pytest.fixture(scope="module")
def chevron(tmp_path_factory):
    return Run(braced(CHEVRON, H_200), tmp_path_factory.mktemp("chevron"))


class TestSpecialConcentricFrame:
    """The upper braces are 5 m long, at 3 to 4. A = 8416 mm2 and ry = 50.4 mm."""

    SLENDERNESS = 5000 / math.sqrt((2 * 16 * 200**3 + 168 * 12**3) / 12 / 8416)  # 99.3
    TENSION_KN = 375 * 8416 / 1e3  # 3156
    COMPRESSION_KN = 0.658 ** (375 * SLENDERNESS**2 / (math.pi**2 * 2e5)) * 375 * 8416 / 0.877 / 1e3  # 1644
    UNBALANCED_KN = (TENSION_KN - 0.3 * COMPRESSION_KN) * 0.8  # 2130

    def test_it_is_inferred(self, chevron):
        assert (chevron.response.seismic.x.system, chevron.response.seismic.y.system) == ("steel-scbf", "steel-scbf")

    def test_the_brace_and_its_connection(self, chevron):
        name = "Bresing A1-B1.1 L2"
        assert chevron.check(name, "brace.slenderness").demand == pytest.approx(self.SLENDERNESS, rel=0.001)
        assert chevron.check(name, "brace.tension-share").demand == pytest.approx(0.5, abs=0.01)
        end = chevron.connection(name, "end")
        assert (end.tension_kn, end.compression_kn) == pytest.approx((self.TENSION_KN, self.COMPRESSION_KN), rel=0.002)

    @pytest.mark.verifies("Steel", "hand", "A special concentric frame")
    def test_the_beam_carries_the_unbalanced_force_and_the_roof_without_the_braces(self, verify, chevron):
        name = "Balok A1-B1 L2"
        thrust_kn = (self.TENSION_KN + self.COMPRESSION_KN) * 0.6 / 2
        assert chevron.check(name, "seismic.capacity-axial").demand == pytest.approx(thrust_kn, rel=0.002)
        check = chevron.check(name, "seismic.capacity-combined")
        verify("The chevron beam's Mu, kNm", check.demand, self.UNBALANCED_KN * 6 / 4 + 1.36 * ROOF_KNM, rel=0.005)
        assert check.ratio > 1
        assert "buckled" in check.combination

    def test_a_corner_column_carries_half_the_unbalanced_force_of_both_its_beams(self, chevron):
        roof_kn = 1.36 * (3.1**2 * 4.38 + 0.79 * 6 + 2.4 * 4)
        assert chevron.check("Kolom A1 L2", "seismic.capacity-axial").demand == pytest.approx(
            self.UNBALANCED_KN + roof_kn, rel=0.005
        )


def test_the_edition_of_2015_asks_less_of_a_column_that_two_frames_share(tmp_path, chevron):
    older = Run(braced(CHEVRON, H_200), tmp_path, codes={"steel": "SNI 1729:2015"})
    new, old = (run.check("Kolom A1 L2", "seismic.capacity-axial") for run in (chevron, older))
    assert new.demand - old.demand == pytest.approx(0.7 * TestSpecialConcentricFrame.UNBALANCED_KN / 2, rel=0.03)
    assert "SNI 7860:2015" in old.clause


def test_braces_that_all_lean_one_way_must_not_buckle_with_overstrength(tmp_path):
    run = Run(braced(SINGLE, H_200, storeys=1), tmp_path)
    check = run.check("Bresing A1-B1.1 L1", "brace.tension-share")
    assert check.inputs["share"] == 1
    assert check.capacity == pytest.approx(run.check("Bresing A1-B1.1 L1", "steel.compression").capacity)


def test_k_bracing_fails(tmp_path):
    knees = [kit.Brace(f"K{z}", (0, 0, z), (6, 0, 1.84), H_200, material=kit.STEEL) for z in (0, 3.68)]
    run = Run(braced(CROSS, H_200, storeys=1).remove("Bresing A1-B1.1 L1", "Bresing A1-B1.2 L1").add(*knees), tmp_path)
    assert [run.check(knee.name, "brace.k").status for knee in knees] == ["fail", "fail"]
    assert "brace.k" not in run.ids("Bresing A2-B2.1 L1")


def test_a_link_at_a_column(tmp_path):
    """e = 0.8 m from the face. Vp = 0.6 x 250 x 368 x 10 = 552 kN; the beam outside is 5 m long."""
    run = Run(braced(COLUMN_LINK, H_200, storeys=1), tmp_path)
    shear_kn = 1.25 * 1.5 * 552
    assert (run.response.seismic.x.system, run.elements["Balok A1-B1 L1"].role) == ("steel-ebf", "link")
    brace = run.check("Bresing A1-B1.1 L1", "seismic.capacity-axial")
    assert brace.inputs["Ecl_kN"] == pytest.approx(shear_kn * (1 + 0.4 / 5) * math.hypot(5, 4) / 4, rel=0.002)
    end = run.connection("Balok A1-B1 L1", "end")
    gravity = np.abs(1.36 * run.forces("Balok A1-B1 L1", "D")[-1])
    assert (end.shear_kn, end.moment_knm) == pytest.approx(
        (shear_kn + gravity[2], shear_kn * 0.4 + gravity[4]), rel=0.002
    )
    # V (e / 2 + 0.2) at the top of the slab, and so much less under the beam, at 3.48 m.
    column = run.check("Kolom B1 L1", "seismic.capacity-combined")
    assert column.inputs["Mry_kNm"] / column.inputs["B1y"] == pytest.approx(shear_kn * 0.6 * 3.48 / 4, rel=0.002)
    assert run.check("Balok A1-B1 L1", "link.bracing").status == "fail"
    assert "link-at-column" in run.findings


def test_a_brace_without_a_link_fails_in_an_eccentric_frame(tmp_path):
    model = braced(CENTRE_LINK, H_200, storeys=1).remove("Bresing A1-B1.1 L1", "Bresing A1-B1.2 L1")
    run = Run(model.add(kit.Brace("Diagonal", (0, 0, 0), (6, 0, 3.68), H_200, material=kit.STEEL)), tmp_path)
    assert run.check("Diagonal", "link.missing").status == "fail"


def test_a_system_with_no_detailing_gets_none_of_this(tmp_path):
    run = Run(braced(CHEVRON, storeys=1), tmp_path, building={"system": "steel-undetailed"})
    assert not any(seismic_ids(run, name) for name in run.elements)


@pytest.mark.parametrize("procedure", ["static", "spectrum"])
def test_crossed_rods_against_the_statics_of_the_taut_one_alone(tmp_path, procedure):
    settings = {"analysis": {"procedure": procedure, "p_delta": False}, "override": [PINNED_FEET]}
    run = Run(braced(CROSS, kit.Rod(0.025), storeys=1), tmp_path, **settings)
    rod = np.abs(run.forces("Bresing A1-B1.1 L1", "Ex")[0, 0])
    # The spectrum's case holds the accidental torque: V x 0.3 m, on four walls 3 m from the middle.
    wall_kn = run.response.seismic.x.design_base_shear_kn * (0.5 + (procedure == "spectrum") * 0.3 / 12)
    assert run.response.seismic.x.system == "steel-ocbf"
    assert rod == pytest.approx(wall_kn * math.hypot(6, 4) / 6, rel=0.01)
    assert np.abs(run.forces("Kolom A1 L1", "Ex")[0, 0]) == pytest.approx(wall_kn * 4 / 6, rel=0.07)
    assert run.forces("Bresing A1-B1.1 L1", "D") == pytest.approx(0, abs=0.01)
    assert not run.ids("Bresing A1-B1.1 L1") & {"steel.compression", "steel.interaction", "seismic.ductility"}
    assert run.check("Balok A1-B1 L1", "seismic.capacity-axial").demand == pytest.approx(2 * wall_kn, rel=0.08)


def test_rods_in_a_v_do_not_prop_their_beam_and_are_not_permitted(tmp_path):
    run = Run(braced(CHEVRON, kit.Rod(0.025), storeys=1), tmp_path)
    assert -run.forces("Balok A1-B1 L1", "D")[:, 4].min() == pytest.approx(ROOF_KNM, rel=0.01)
    assert run.check("Bresing A1-B1.1 L1", "brace.slenderness").status == "fail"


def test_rods_fail_in_a_special_frame(tmp_path):
    run = Run(braced(CROSS, kit.Rod(0.025), storeys=1), tmp_path, building={"system": "steel-scbf"})
    assert "tension only" in run.check("Bresing A1-B1.1 L1", "brace.slenderness").advice


def test_a_lone_rod_is_a_finding(tmp_path):
    run = Run(braced(SINGLE, kit.Rod(0.025), storeys=1), tmp_path)
    assert "one-way-brace" in run.findings
    assert run.check("Bresing A1-B1.1 L1", "steel.compression").status == "fail"


@pytest.mark.parametrize(
    ("site", "system"),
    [
        ({"sds": 0.3, "sd1": 0.1, "s1": 0.1}, "steel-undetailed"),
        ({"sds": 0.8, "sd1": 0.5, "s1": 0.4}, "steel-intermediate-frame"),
    ],
)
def test_a_frame_that_is_not_highly_ductile_is_taken_as_the_least_system_permitted(tmp_path, site, system):
    run = Run(bare(storeys=1, column=kit.ISection(0.3, 0.3, 0.01, 0.017)), tmp_path, site=site)
    assert run.response.seismic.x.system == system


def test_steel_frames_beside_concrete_walls_are_special_in_a_dual_system(tmp_path):
    walls = [kit.Wall(f"Dinding geser {y}", (1.5, y), (4.5, y), 0, 4, 0.2) for y in (1.5, 4.5)]
    model = bare(storeys=1).add(*walls)
    dual, alone = (Run(model, tmp_path, building={"system_x": name}) for name in ("rc-dual", "rc-special-wall"))
    assert "seismic.ductility" in seismic_ids(dual, "Balok A1-B1 L1")
    assert not seismic_ids(alone, "Balok A1-B1 L1")
    assert alone.connection("Balok A1-B1 L1", "start").kind == "pinned beam end"


def test_two_braced_bays_on_every_side_are_redundant(tmp_path, chevron):
    twice = [
        kit.Brace(f"Bresing {way} {side} {foot}", *((*place[::way], z) for place, z in ends), H_200, material=kit.STEEL)
        for way in (1, -1)
        for side in (0, 12)
        for foot in (0, 12)
        for ends in [(((foot, side), 0), ((6, side), 3.68))]
    ]
    assert Run(bare(storeys=1, bays=2).add(*twice), tmp_path).response.seismic.x.rho == 1.0
    assert chevron.response.seismic.x.rho == 1.3
