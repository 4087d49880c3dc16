"""Steel members of whole models: by hand, and what holds them."""

import math
from dataclasses import replace

import kit
import numpy as np
import pytest
from braced import CROSS, PIPE, SLAB_M, Run, bare, braced

from kokoh.checks import Status
from kokoh.design.forces import MY, Combined
from kokoh.design.steel.basis import steel_basis
from kokoh.design.steel.member import Loading, Mode, Unbraced
from kokoh.design.steel.usage import on_section, side

CALM = {"sds": 0.01, "sd1": 0.01, "s1": 0.01}
JOIST = kit.ISection(0.3, 0.15, 0.0065, 0.009)
POST = kit.ISection(0.2, 0.2, 0.008, 0.012)
STEEL_KN_M3 = 78.5


def near(value, rel=0.005):
    return pytest.approx(value, rel=rel)


def beam(name, start, end, section=JOIST, **more):
    return kit.Beam(name, start, end, section, material=kit.STEEL, **more)


def on(name, **settings):
    return {"select": f"IfcElement, Name=/{name}/", **settings}


def lengths(run, name):
    """For each member of the element, its longest unbraced length for each way of buckling."""
    a = run.assessment
    basis, frames = steel_basis(a.building, run.structure, run.response, a.project), set(run.frames(name))
    return [{mode: round(m.longest_m(mode), 1) for mode in Mode} for m in basis.members if frames & set(m.frames)]


@pytest.fixture(scope="module")
def platform(tmp_path_factory):
    """A bay of 6 m with no slab: a joist with a machine on its middle, and two cantilevers."""
    top = 4 - SLAB_M
    model = bare(1, slab=False).add(
        beam("Anak", (3, 0, top), (3, 6, top)),
        beam("Konsol", (6, 0, top), (8, 0, top)),
        beam(
            "Aneh",
            (6, 6, top),
            (7, 6, top),
            kit.Outline(
                (
                    (0, 0),
                    (0.15, 0),
                    (0.15, 0.01),
                    (0.08, 0.01),
                    (0.08, 0.2),
                    (0.12, 0.25),
                    (0.11, 0.25),
                    (0.07, 0.2),
                    (0.07, 0.01),
                    (0, 0.01),
                )
            ),
        ),
    )
    loads = [on("Anak", dead_kn=10, live_kn=30), on("Konsol", live_kn=10)]
    return Run(model, tmp_path_factory.mktemp("platform"), site=CALM, override=loads)


@pytest.mark.verifies("Steel", "hand", "An unbraced beam, from IFC")
def test_a_beam_by_hand(verify, platform):
    """300x150x6.5x9 of plates, in BJ 41, pinned over 6 m with nothing to hold it between its ends."""
    area, ix, iy = 2 * 150 * 9 + 282 * 6.5, (150 * 300**3 - 143.5 * 282**3) / 12, (18 * 150**3 + 282 * 6.5**3) / 12
    w, p = 1.2 * STEEL_KN_M3 * area / 1e6, 1.2 * 10 + 1.6 * 30
    most, quarter = w * 36 / 8 + p * 6 / 4, w * 36 * 3 / 32 + p * 6 / 8
    cb = 12.5 * most / (6.5 * most + 6 * quarter)
    j, cw = (2 * 150 * 9**3 + 282 * 6.5**3) / 3, iy * 291**2 / 4
    elastic = cb * math.pi / 6000 * math.sqrt(2e5 * iy * 77200 * j + (math.pi * 2e5 / 6000) ** 2 * iy * cw) / 1e6

    flexure = platform.check("Anak", "steel.flexure")
    assert (flexure.demand, flexure.inputs["Cb"], flexure.inputs["Lb_m"]) == (near(most), near(cb, 0.015), near(6))
    verify("phi Mn, kNm", flexure.capacity, 0.9 * elastic, rel=0.02)
    assert (flexure.status, flexure.combination) == (Status.FAIL, "1.2D + 1.6L + 0.5Lr")
    assert "unbraced_m" in flexure.advice
    assert platform.check("Anak", "steel.shear").demand == near(p / 2 + 3 * w)
    assert platform.check("Anak", "steel.deflection").demand == near(30e3 * 6000**3 / (48 * 2e5 * ix))
    end = platform.connection("Anak", "start")
    assert (end.kind, end.shear_kn, end.moment_knm) == ("pinned beam end", near(p / 2 + 3 * w), 0)


def test_a_cantilever_takes_no_cb_and_twice_its_length(platform):
    assert lengths(platform, "Konsol") == [
        {Mode.ABOUT_X: 4, Mode.ABOUT_Y: 4, Mode.TWIST: 2, Mode.TOP: 2, Mode.BOTTOM: 2}
    ]
    flexure, sag = (platform.check("Konsol", f"steel.{name}") for name in ("flexure", "deflection"))
    assert (flexure.inputs["moment"], flexure.inputs["Cb"]) == ("hogging", 1)
    assert (sag.location, sag.inputs["l_mm"]) == ("tip", near(4000))
    index = platform.assessment.elements.index(platform.elements["Konsol"])
    assert [each.kind for each in platform.assessment.connections if each.element == index] == ["moment connection"]


def test_a_joist_in_the_web_stops_twist_but_leads_nowhere(platform):
    assert lengths(platform, "Balok A1-B1 L1") == [
        {Mode.ABOUT_X: 6, Mode.ABOUT_Y: 6, Mode.TWIST: 3, Mode.TOP: 3, Mode.BOTTOM: 3}
    ]


def test_a_stay_on_the_tension_flange_does_not_double_the_cb_of_the_other(platform):
    """Fixed ends: Cb = 2.38 goes with wL2/12, so the top flange, which has wL2/24, gets half of it."""
    a = platform.assessment
    basis = steel_basis(a.building, platform.structure, platform.response, a.project)
    girder = basis.members[basis.member_of[platform.frames("Balok A1-B1 L1")[0]]]
    halves = girder.unbraced[Mode.BOTTOM]
    along = np.interp(girder.stations_m.ravel(), girder.stations_m.ravel()[[0, -1]], (0, 1))
    forces = np.zeros((1, len(along), 6))
    forces[..., MY] = 100 * (1 - 6 * along * (1 - along))
    loading, whole = Loading(("D",), Combined(forces, 0 * forces, 0 * forces)), (Unbraced(6.0, (0, 2)),) * 2
    for bottom, cb in ((whole, 2.38), (halves, 1.19)):
        member = replace(girder, unbraced={**girder.unbraced, Mode.TOP: whole, Mode.BOTTOM: bottom})
        assert side(member, on_section(member, loading), Mode.TOP, basis.edition).cb == near(cb, 0.01)


def test_a_pass_under_own_weight_says_so(platform):
    assert platform.elements["Aneh"].status is Status.PASS
    assert platform.check("Aneh", "steel.flexure").clause.endswith("F12")
    assert "No floor or roof load" in platform.elements["Aneh"].governing.advice
    assert platform.check("Konsol", "steel.flexure").advice == ""
    assert "steel-unloaded" in platform.findings


@pytest.mark.verifies("Steel", "hand", "A column that sways, from IFC")
def test_a_column_by_hand(verify, tmp_path):
    """Four fixed posts of 200x200x8x12 under pinned beams and a slab. Only the notional loads bend them."""
    run = Run(
        bare(1, column=POST),
        tmp_path,
        site=CALM,
        loads={"roof_live_kpa": 10},
        analysis={"p_delta": False, "rigid_zone_factor": 0},
        override=[on("Balok.*", ends="pinned")],
    )
    area, ix, iy = 6208, (200 * 200**3 - 192 * 176**3) / 12, (24 * 200**3 + 176 * 8**3) / 12
    dead = (6.2**2 * (0.12 * 24 + 1.5) + STEEL_KN_M3 * (4 * 5.8 * 0.01008 + 4 * 3.88 * area / 1e6)) / 4
    pu = 1.2 * dead + 1.6 * 10 * 6.2**2 / 4
    fe = math.pi**2 * 2e5 * iy / area / 4000**2
    pc = 0.9 * 0.658 ** (250 / fe) * 250 * area / 1e3
    b2x, b2y = (1 / (1 - pu * 1e3 * 4000**2 / (3 * 2e5 * inertia) / (0.8 * 0.85)) for inertia in (ix, iy))
    mrx, mry = 0.003 * pu * 4 * b2x, 0.003 * pu * 4 * b2y
    mcx, mcy = 0.9 * 250 * (200 * 12 * 188 + 8 * 176**2 / 4) / 1e6, 0.9 * 250 * (24 * 200**2 / 4 + 176 * 16) / 1e6

    check = run.check("Kolom A1 L1", "steel.interaction")
    expected = {"Pr_kN": pu, "Pc_kN": pc, "B2": b2y, "Mrx_kNm": mrx, "Mry_kNm": mry, "Mcx_kNm": mcx, "Mcy_kNm": mcy}
    assert {key: check.inputs[key] for key in expected} == near(expected, 0.01)
    assert b2y > 2
    verify("Interaction ratio", check.ratio, pu / pc + 8 / 9 * (mrx / mcx + mry / mcy), rel=0.01)
    weak = run.elements["Kolom A1 L1"].interactions[1]
    assert (*weak.curve.max(axis=0), *weak.demands[0]) == near((mcy, pc, mry, pu), 0.01)
    base = run.connection("Kolom A1 L1", "start")
    assert (base.kind, base.compression_kn) == ("column base", near(pu, 0.01))


def test_posts_that_sway_over_fail(tmp_path):
    """They carry less than their strength at K = 1, but more than a cantilever can."""
    settings = {"site": CALM, "loads": {"roof_live_kpa": 25}, "override": [on("Balok.*", ends="pinned")]}
    run = Run(bare(1, column=POST), tmp_path, **settings)
    assert run.check("Kolom A1 L1", "steel.compression").status is Status.PASS
    assert run.check("Kolom A1 L1", "steel.stability").status is Status.FAIL


@pytest.mark.parametrize("tied", [False, True])
def test_a_girt_holds_a_column_one_way_and_only_if_it_leads_to_something_stiff(tmp_path, tied):
    model = bare(1, column=POST).add(beam("Girt", (0, 0, 2.1), (6, 0, 2.1), kit.Box(0.1, 0.1, 0.004)))
    if tied:
        model = model.add(kit.Brace("Bresing", (3, 0, 0), (6, 0, 2.05), PIPE, material=kit.STEEL))
    run = Run(model, tmp_path, site=CALM, override=[on("Girt", ends="pinned")])
    found = [(each[Mode.ABOUT_X], each[Mode.ABOUT_Y]) for each in lengths(run, "Kolom A1 L1")]
    assert found == ([(4, 2.1), (4, 1.9)] if tied else [(4, 4)])


@pytest.mark.parametrize(("site", "share"), [({"sds": 2.5, "sd1": 1.5, "s1": 0.4}, 0.625), (CALM, 1)])
def test_a_cross_holds_itself_out_of_its_plane_only_if_the_other_diagonal_is_taut(tmp_path, site, share):
    """Gravity puts 1.4 x 10.3 kN on each, and the strong earthquake 26.2: K^2 = (1 - 0.75 x 11.8 / 40.6) / 2."""
    run = Run(braced(CROSS, storeys=1, column=POST), tmp_path, site=site)
    (found,) = lengths(run, "Bresing A1-B1.1 L1")
    whole = math.hypot(6, 4)
    assert sorted((found[Mode.ABOUT_X], found[Mode.ABOUT_Y])) == near([whole / 2, share * whole], 0.02)


def test_the_posts_of_a_truss_do_not_hold_its_chord_sideways(tmp_path):
    chord = kit.Box(0.1, 0.1, 0.005)
    posts = [kit.Column(f"Tiang {x}", (x, 0), 2.8, 3.78, chord, material=kit.STEEL) for x in (2, 4)]
    model = bare(1, slab=False).change("Balok A1-B1 L1", section=chord)
    run = Run(model.add(beam("Bawah", (0, 0, 2.8), (6, 0, 2.8), chord), *posts), tmp_path, site=CALM)
    assert [(each[Mode.ABOUT_X], each[Mode.ABOUT_Y]) for each in lengths(run, "Balok A1-B1 L1")] == [(2, 6)] * 3


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    """Three joists under a slab, on footings, with a steel stair beside it."""
    top = 4 - SLAB_M
    joists = [beam(f"Anak {k}", (1.5 * k, 0, top), (1.5 * k, 6, top)) for k in (1, 2, 3)]
    pads = [kit.Footing(f"Pondasi {x}{y}", (x, y), 0, 0.5, kit.Rectangle(1.5, 1.5)) for x in (0, 6) for y in (0, 6)]
    stair = {"ifc_class": "IfcMember", "predefined_type": "STRINGER"}
    stringer = beam("Ibu tangga", (11, 3, 0.1), (6, 3, top), kit.Channel(0.25, 0.09, 0.009, 0.013), **stair)
    said = [on("Anak 2", composite=True), on("Anak 3", unbraced_m=2), on("Ibu tangga", composite=True)]
    model = bare(1).add(*joists, *pads, stringer)
    return Run(model, tmp_path_factory.mktemp("floor"), site=CALM, override=said, foundations={"bearing_kpa": 200})


def test_a_slab_holds_the_top_flange_only(floor):
    assert lengths(floor, "Anak 1") == [{Mode.ABOUT_X: 6, Mode.ABOUT_Y: 0, Mode.TWIST: 6, Mode.TOP: 0, Mode.BOTTOM: 6}]
    assert lengths(floor, "Balok A1-B1 L1")[0][Mode.BOTTOM] == 1.5
    assert lengths(floor, "Anak 3") == [{Mode.ABOUT_X: 6, Mode.ABOUT_Y: 2, Mode.TWIST: 2, Mode.TOP: 2, Mode.BOTTOM: 2}]
    assert floor.check("Anak 1", "steel.flexure").capacity == near(0.9 * 250 * (150 * 9 * 291 + 6.5 * 282**2 / 4) / 1e6)


def test_a_composite_beam_by_hand(floor):
    """The steel yields at 250 x 4533 = 1133 kN, which 15 studs of 76.6 kN put into 1500 mm of slab with fc = 30."""
    block = 1133e3 / (0.85 * 30 * 1500)
    flexure = floor.check("Anak 2", "steel.flexure")
    assert flexure.capacity == near(0.9 * 1133 * (150 + 120 - block / 2) / 1e3)
    assert floor.elements["Anak 2"].reinforcement["Studs"].startswith("15 D19")
    assert floor.check("Anak 2", "steel.construction").capacity == floor.check("Anak 1", "steel.flexure").capacity
    assert "not-composite" in floor.findings
    assert any((each.key, each.value) == ("override.composite", False) for each in floor.assessment.assumptions)


def test_the_slab_the_footings_and_the_stringer_are_checked_too(floor):
    assert {name: each.reason for name, each in floor.elements.items() if each.status is Status.NOT_CHECKED} == {}
    assert {"steel.flexure", "steel.deflection"} <= floor.ids("Ibu tangga")
