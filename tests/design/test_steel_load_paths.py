"""Forces that the frame's analysis does not show: in chords under a slab, in webs at columns, and in stairs."""

import math

import kit
import pytest
from braced import SLAB_M, Run, bare

from kokoh.building.steel.catalogue import i_plates
from kokoh.building.steel.grades import grade_of, specification_in
from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Kind, Plates
from kokoh.checks import Status
from kokoh.codes.sni1729 import bearing
from kokoh.codes.sni1729.edition import SNI_2020
from kokoh.design.forces import MY, N
from kokoh.design.steel.basis import design_section
from kokoh.design.steel.flexure import major
from kokoh.design.steel.strength import OutOfScope

CALM = {"sds": 0.01, "sd1": 0.01, "s1": 0.01}
TOP_M = 4 - SLAB_M
JOIST = kit.ISection(0.3, 0.15, 0.0065, 0.009)
POST = kit.ISection(0.2, 0.2, 0.008, 0.012)


def near(value, rel=0.005):
    return pytest.approx(value, rel=rel)


def beam(name, start, end, section=JOIST):
    return kit.Beam(name, start, end, section, material=kit.STEEL)


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    """Under a slab: a Warren truss, a thin girder with a post on it, and a beam that runs over another."""
    chord, web = kit.Box(0.1, 0.1, 0.004), kit.Box(0.06, 0.06, 0.004)
    points = [(1.5, y, TOP_M - 0.05 - 0.8 * (y % 2)) for y in range(7)]
    model = bare(1).add(
        beam("Atas", (1.5, 0, TOP_M), (1.5, 6, TOP_M), chord),
        beam("Bawah", (1.5, 1, TOP_M - 0.8), (1.5, 5, TOP_M - 0.8), chord),
        *(kit.Brace(f"Bresing {k}", *points[k : k + 2], web, material=kit.STEEL) for k in range(6)),
        beam("Transfer", (3, 0, TOP_M), (3, 6, TOP_M), kit.ISection(0.6, 0.3, 0.006, 0.02)),
        kit.Column("Tanam", (3, 3), TOP_M, 6, POST, material=kit.STEEL),
        beam("Menerus", (4.5, 0, TOP_M), (4.5, 6, TOP_M)),
        kit.Column("Tiang", (4.5, 3), 0, TOP_M - 0.3, POST, material=kit.STEEL),
    )
    said = [{"select": "IfcColumn, Name=Tanam", "dead_kn": 300}]
    return Run(model, tmp_path_factory.mktemp("floor"), site=CALM, override=said)


def test_the_top_chord_of_a_truss_under_a_slab_balances_the_bottom_one(floor):
    """With the slab's share given back, a cut through the truss has no net axial force."""
    check = floor.check("Atas", "steel.compression")
    factors = next(each.factors for each in floor.response.demands.combinations if each.name == check.combination)

    def pull_kn(name):
        return sum(
            factor * floor.forces(name, case)[:, N].mean()
            for factor, case in zip(factors, ("D", "L", "Lr"), strict=False)
        )

    assert pull_kn("Atas") == pytest.approx(0, abs=1e-6)
    assert check.demand == near(pull_kn("Bawah") + pull_kn("Bresing 2") / math.hypot(1, 0.8), 0.03)
    assert floor.elements["Atas"].governing.id == "steel.interaction"


def test_a_thin_web_under_a_planted_column_gets_stiffeners(floor):
    """It cripples at 0.75 x 0.8 x 36 x (1 + 3 x 200 / 600 x 0.3^1.5) x sqrt(200,000 x 250 x 20 / 6) = 324.7 kN."""
    check = floor.check("Transfer", "steel.web-bearing")
    assert check.demand == near(1.4 * -floor.forces("Tanam", "D")[0, N])
    assert check.demand > 420
    assert (check.inputs["limit state"], check.inputs["phi Rn_kN"]) == ("web crippling", near(324.7))
    assert floor.elements["Transfer"].reinforcement == {"Bearing stiffeners": "2 PL 145x10"}
    assert "web-stiffeners" in floor.findings


def test_a_beam_over_a_column_needs_none_where_its_web_will_do(floor):
    """It yields before it cripples, at 0.6 x 6.5^2 x (1 + 2 x (6.5 / 9)^1.5) x sqrt(5e7 x 9 / 6.5) = 470 kN."""
    check = floor.check("Menerus", "steel.web-bearing")
    assert check.capacity == near(250 * 6.5 * (5 * 9 + 200) / 1e3)
    assert floor.elements["Menerus"].reinforcement == {}
    assert "steel.web-bearing" not in floor.ids("Balok A1-B1 L1")


def test_webs_near_an_end_and_between_two_columns():
    web = {"fy_mpa": 250, "tw_mm": 8, "d_mm": 400, "to_end_mm": 0}
    plate_n = 64 * math.sqrt(200_000 * 250 * 2)
    assert bearing.web_yielding(**web, k_mm=30, lb_mm=100) == near(250 * 8 * 175)
    assert bearing.web_crippling(**web, tf_mm=16, lb_mm=40) == near(0.3 * (1 + 0.3 * 0.5**1.5) * plate_n)
    assert bearing.web_crippling(**web, tf_mm=16, lb_mm=200) == near(0.3 * (1 + 1.8 * 0.5**1.5) * plate_n)
    assert bearing.web_buckling(**web, h_mm=340) == near(0.9 * 12 * 512 * math.sqrt(5e7) / 340)


@pytest.mark.parametrize("ends", [None, "pinned"])
def test_a_stringer_slides_unless_its_ends_are_given(tmp_path, ends):
    """Held at both ends, it props the beam to which it rises."""
    channel = kit.Channel(0.25, 0.09, 0.009, 0.013)
    model = bare(1).add(
        kit.Flight("Tangga", (11, 3, 0.1), (6, 3, TOP_M), 1.0, 20, 0.05, material=kit.STEEL),
        *(beam(f"Balok tangga {k}", (11, y, 0.1), (6, y, TOP_M), channel) for k, y in enumerate((2.455, 3.545))),
    )
    said = [{"select": "IfcBeam, Name=/Balok tangga.*/", "ends": ends}] if ends else []
    run = Run(model, tmp_path, site=CALM, override=said)
    assert run.elements["Tangga"].status is Status.NON_STRUCTURAL
    assert "the treads are not" in run.elements["Tangga"].reason
    live = run.forces("Balok tangga 0", "L")
    assert abs(live[:, MY]).max() == near(4.79 * 0.5 * 5**2 / 8, 0.1)
    assert (abs(run.forces("Balok tangga 0", "D")[:, N].mean()) < 0.2) == (ends is None)
    assert any(each.key == "stair stringers" for each in run.assessment.assumptions) == (ends is None)


def test_a_tube_drawn_with_square_corners_is_still_cold_formed():
    def box(size_mm, wall_mm):
        plates = Plates(kind=Kind.BOX, d_mm=size_mm, bf_mm=size_mm, tw_mm=wall_mm, tf_mm=wall_mm)
        return design_section(steel_of(plates, False))

    assert (box(100, 4).tw_mm, box(100, 4).h_mm) == near((0.93 * 4, 100 - 3 * 4))
    assert box(500, 20).tw_mm == 20


def test_a_web_of_strong_steel_is_limited_below_260():
    girder = steel_of(i_plates(Kind.I, (1540, 400, 6, 20), 0), False)  # h / tw = 250
    assert major(girder, 250, SNI_2020, 0).clause == "F5"
    with pytest.raises(OutOfScope):
        major(girder, 345, SNI_2020, 0)  # 0.40 E / Fy = 232


def test_a_european_grade_is_weaker_above_16_mm():
    heavy = steel_of(i_plates(Kind.I, (400, 400, 13, 21), 22))
    assert grade_of(specification_in("S355", of_steel=True), heavy).fy_mpa == 345
