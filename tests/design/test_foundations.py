import math
from dataclasses import replace
from types import SimpleNamespace

import kit
import numpy as np
import pytest
import shapely

import kokoh
from kokoh.building.footings import find_foundations
from kokoh.building.model import Mesh
from kokoh.codes.sni1726.combinations import allowable_with_earthquake
from kokoh.design.concrete.foundations.contact import soil_contact
from kokoh.design.concrete.foundations.form import cut_cells

STILL = {"ss": 0.01, "s1": 0.01, "site_class": "SC"}
SHAKING = {"ss": 0.8, "s1": 0.4, "site_class": "SD"}
GRID = kit.Grid((5.0,), (5.0,))
CORNERS = GRID.points(GRID.bays)
FRAME = kit.frame((5.0,), (5.0,), (3.5, 3.5))
FORCES = ("fx_kn", "fy_kn", "fz_kn", "mx_knm", "my_knm", "mz_knm")


class Run:
    def __init__(self, model, folder, style=None, site=STILL, **settings):
        self.results = kokoh.check(
            model.write(folder / "m.ifc", style or kit.Style()), kokoh.Project(site=site, **settings)
        )
        self.document = self.results.to_dict()

    def element(self, name):
        return next(element for element in self.document["elements"] if element["name"] == name)

    def checks(self, name):
        return {check["id"].removeprefix("footing."): check for check in self.element(name)["checks"]}

    def reaction(self, name, **factors):
        cases = next(each for each in self.document["reactions"] if each["name"] == name)["cases"]
        return sum(factor * np.array([cases[case][force] for force in FORCES]) for case, factor in factors.items())


def pads(side=2.0, depth=0.5, top=0.0, name="Pad", **keywords):
    return [kit.Footing(f"{name} {at}", GRID[at], top, depth, kit.Rectangle(side, side), **keywords) for at in CORNERS]


def pinned(*more):
    return [{"select": "IfcColumn", "support": "pinned"}, *more]


def peak_kpa(width, length, load, ex, ey):
    plan = shapely.box(-width / 2, -length / 2, width / 2, length / 2)
    corners = shapely.get_coordinates(plan)
    cells = cut_cells(plan, [np.linspace(-side / 2, side / 2, 33) for side in (width, length)])
    contact = soil_contact(cells, corners, load * np.array([[1, ex, ey]]))
    assert contact.kn.sum() == pytest.approx(load, rel=0.005)
    return contact.at(corners).max()


def test_pressure_within_the_kern_is_p_over_a_plus_m_over_w():
    assert peak_kpa(2, 3, 600, 0.1, 0.2) == pytest.approx(600 / 6 * (1 + 6 * 0.1 / 2 + 6 * 0.2 / 3))


def test_pressure_beyond_the_kern_is_a_triangle():
    assert peak_kpa(2, 3, 600, 0.6, 0) == pytest.approx(2 * 600 / (3 * 3 * (1 - 0.6)), rel=0.005)


def test_pressure_near_a_corner_is_a_pyramid():
    # Its legs are four times the load's distances from the edges, 0.4 and 0.5 m, and its volume is the load.
    assert peak_kpa(2, 3, 600, 0.6, 1.0) == pytest.approx(6 * 600 / (1.6 * 2.0), rel=0.01)


def test_the_allowable_combinations_with_earthquake():
    factors = [(*gravity, quake) for gravity, quake in allowable_with_earthquake(sds=1.0)]
    assert np.array(factors) == pytest.approx(np.array([(1.14, 0, 0, 0.7), (1.105, 0.75, 0, 0.525), (0.46, 0, 0, 0.7)]))


def test_an_inner_pad_of_the_office_by_hand(office_results):
    document = office_results.to_dict()
    assert {each["status"] for each in document["elements"] if each["role"] in ("footing", "stair")} == {"pass"}
    pad = next(each for each in document["elements"] if each["name"] == "Pondasi telapak C2")
    checks = {check["id"].removeprefix("footing."): check for check in pad["checks"]}
    cases = next(each for each in document["reactions"] if each["name"] == "Kolom C2 L1")["cases"]
    dead, live = (cases[case]["fz_kn"] for case in ("D", "L"))
    total = sum(each["cases"]["D"]["fz_kn"] for each in document["reactions"])
    assert total == pytest.approx(document["balance"]["dead_reaction_kn"], rel=1e-5)

    # 3.2 m square and 0.6 m thick, under 0.5 m of fill and a 550 mm column, whose gravity moments are slight.
    assert checks["bearing"]["combination"] == "1.0D + 1.0L"
    assert checks["bearing"]["demand"] == pytest.approx((dead + live) / 3.2**2 + 0.6 * 24 + 0.5 * 17, rel=0.02)

    # The earthquake in x governs the concrete. Ss = 0.6 on class SD gives SDS = 0.528, and rho = 1.3.
    factors = {"D": 1.2 + 0.2 * 0.528, "L": 1, "Ex": 1.3, "Ey": 0.39}
    load, arm = sum(factor * cases[case]["fz_kn"] for case, factor in factors.items()), (3.2 - 0.55) / 2
    # The column's moment and shear act 1.1 m above the underside.
    tilt_knm = sum(factor * (cases[case]["my_knm"] + 1.1 * cases[case]["fx_kn"]) for case, factor in factors.items())
    # Two tie beams, 300 x 500, take what their lightest bars have to spare: 2D16 at d = 500 - 40 - 10 - 16.
    pull_kn = 2 * math.pi * 8**2 * 0.392
    for tie in (each for each in document["elements"] if each["name"] in ("Sloof B2-C2", "Sloof C2-D2")):
        assert tie["reinforcement"]["Top"] == "3D16/2D16"
        own_knm = next(check["demand"] for check in tie["checks"] if check["id"] == "beam.flexure")
        tilt_knm -= 0.9 * pull_kn * (0.434 - pull_kn / (0.85 * 30 * 300) / 2) - own_knm
    flexure, mean, slope = checks["flexure"], load / 3.2**2, tilt_knm / (3.2**4 / 12)
    assert flexure["demand"] == pytest.approx((mean + 0.275 * slope) * arm**2 / 2 + slope * arm**3 / 3, rel=0.005)
    beyond = arm - 0.506
    assert checks["shear"]["demand"] == pytest.approx((mean + slope * (1.6 - beyond / 2)) * beyond, rel=0.005)
    assert checks["punching"]["inputs"]["Vu_kn"] == pytest.approx(load - mean * (0.55 + 0.512) ** 2, rel=0.005)

    assert pad["reinforcement"]["Bottom"] == "D13-100"
    steel, d = math.pi * 13**2 / 4 * 10, 600 - 75 - 1.5 * 13
    block = steel * 392 / (0.85 * 30 * 1000)
    assert flexure["capacity"] == pytest.approx(0.9 * steel * 392 * (d - block / 2) / 1e6, rel=1e-4)
    assert checks["shear"]["capacity"] == pytest.approx(0.75 * 0.17 * 30**0.5 * d, rel=1e-4)
    assert checks["punching"]["inputs"]["b0_mm"] == pytest.approx(4 * (550 + 600 - 75 - 13))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return Run(FRAME.add(*pads()), tmp_path_factory.mktemp("plain"), foundations={"bearing_kpa": 100})


@pytest.mark.verifies("Concrete", "hand", "A pad footing")
def test_every_check_of_a_pad_by_hand(verify, plain):
    checks, fc = plain.checks("Pad A1"), plain.element("Pad A1")["fc_mpa"]
    assert plain.element("Pad A1")["status"] == "pass"

    def at_underside(**factors):
        fx, fy, fz, mx, my, _ = plain.reaction("Kolom A1 L1", **factors)
        return fz, abs(my + 0.5 * fx), abs(mx - 0.5 * fy)

    load, mx, my = at_underside(D=1, L=1)
    verify("Soil pressure, kPa", checks["bearing"]["demand"], load / 4 + 0.5 * 24 + (mx + my) / (2**3 / 6), rel=1e-3)

    load, mx, my = max(at_underside(D=1.4), at_underside(D=1.2, L=1.6, Lr=0.5))
    mean, slope, d = load / 4, max(mx, my) / (2**4 / 12), 0.5 - 0.075 - 0.019
    verify(
        "Mu, kNm/m", checks["flexure"]["demand"], (mean + 0.25 * slope) * 0.75**2 / 2 + slope * 0.75**3 / 3, rel=0.01
    )
    assert checks["shear"]["demand"] == pytest.approx((mean + slope * (1.25 + d) / 2) * (0.75 - d), rel=0.01)

    d = checks["punching"]["inputs"]["d_mm"] / 1e3
    side = 0.5 + d
    polar = d * side**3 * 2 / 3 + side * d**3 / 6
    turning = 0.4 * (mx + my) * (1 - (side / 2) ** 4) * side / 2 / polar
    verify(
        "Punching stress, kPa",
        checks["punching"]["demand"] * 1e3,
        (load - mean * side**2) / (4 * side * d) + turning,
        rel=0.01,
    )
    assert checks["punching"]["capacity"] == pytest.approx(0.75 * 0.33 * fc**0.5)
    assert checks["column-bearing"]["capacity"] == pytest.approx(0.65 * 250 * (2 * 0.85 * fc + 0.005 * 420))


def test_without_a_capacity_the_pressure_needed_is_told(plain, tmp_path):
    run = Run(FRAME.add(*pads()), tmp_path, foundations={"pile_kn": 100})
    needed = plain.checks("Pad A1")["bearing"]["demand"]
    assert run.element("Pad A1")["status"] == "not-checked"
    assert f"needs {math.ceil(needed)} kPa" in run.element("Pad A1")["reason"]
    piles = math.ceil(plain.checks("Pad A1")["bearing"]["inputs"]["P_kn"] / 100)
    assert f"at least {piles} piles" in run.element("Pad A1")["reason"]
    assert run.checks("Pad A1")["punching"]["status"] == "pass"


def test_overrides_give_one_pad_its_soil_and_its_bars(plain, tmp_path):
    chosen = plain.element("Pad B2")["reinforcement"]["Bottom"]
    overrides = [
        {"select": kit.guid("Pad A1"), "bearing_kpa": 30},
        {"select": kit.guid("Pad A2"), "bottom_mat": "D10-300"},
        {"select": kit.guid("Pad B2"), "bottom_mat": chosen},
    ]
    stray = kit.Footing("Stray", (12, 0), 0, 0.4, kit.Rectangle(1, 1))
    run = Run(FRAME.add(*pads(), stray), tmp_path, foundations={"bearing_kpa": 100}, override=overrides)
    assert run.checks("Pad A1")["bearing"]["status"] == "fail"
    assert "Enlarge it from 2.00 x 2.00" in run.checks("Pad A1")["bearing"]["advice"]
    assert run.checks("Pad A2")["least-steel"]["status"] == "fail"
    assert run.element("Pad B2")["status"] == "pass"
    assert "its load is unknown" in run.element("Stray")["reason"]


def test_turning_the_building_changes_no_ratio(plain, tmp_path):
    style = kit.Style(turn_degrees=127, origin_m=(5e4, -3e3, 80), solids="triangles", unit="foot")
    turned = Run(FRAME.add(*pads()), tmp_path, style, foundations={"bearing_kpa": 100}).checks("Pad A1")
    for name, check in plain.checks("Pad A1").items():
        assert turned[name]["ratio"] == pytest.approx(check["ratio"], abs=0.005), name


def test_small_pads_tip_in_an_earthquake(tmp_path):
    run = Run(FRAME.add(*pads(side=0.8)), tmp_path, site=SHAKING, foundations={"bearing_kpa": 10_000})
    assert run.checks("Pad A1")["overturning"]["status"] == "fail"
    assert run.checks("Pad A1")["flexure"]["status"] == "not-checked"


def test_tie_beams_take_no_more_than_half_and_no_more_than_their_bars_allow(tmp_path):
    model = FRAME.add(*kit.foundations(GRID, GRID.bays, pad_m=2.4, pad_depth_m=0.5, sloof=kit.Rectangle(0.25, 0.4)))
    for at in CORNERS:
        model = model.change(f"Kolom {at} L1", bottom_m=-0.4)
    bars = {"select": "IfcBeam, Name=/Sloof.*/", "top": "2D16", "bottom": "2D16"}
    run = Run(model, tmp_path, site=SHAKING, foundations={"bearing_kpa": 300}, override=[bars])
    inputs = run.checks("Pondasi telapak A1")["overturning"]["inputs"]
    strength_knm = 0.9 * 402 * 420 * 0.334 / 1e3
    assert 0 < inputs["M left to tie beams_knm"] <= 0.7 * strength_knm * 2**0.5
    assert inputs["M left to tie beams_knm"] <= math.hypot(inputs["P ex_knm"], inputs["P ey_knm"]) * 1.001
    assert run.checks("Pondasi telapak A1")["sliding"]["location"] == "the 4 tied footings together"


def test_a_step_is_checked_where_the_footing_is_thin(tmp_path):
    model = FRAME.add(*pads(0.9, 0.4, name="Top"), *pads(2.4, 0.25, top=-0.4))
    checks = Run(model, tmp_path, foundations={"bearing_kpa": 200}).checks("Pad A1")
    assert checks["punching"]["location"] == "round a step"
    assert checks["punching"]["inputs"]["b0_mm"] == pytest.approx(4 * (900 + checks["punching"]["inputs"]["d_mm"]))
    assert checks["shear"]["inputs"]["d_mm"] < 250 - 75


def in_one_element(model, pairs):
    """The second footing of each pair is drawn as a further solid of the first."""
    file = model.to_ifc(kit.Style(solids="breps"))
    footings = {footing.Name: footing for footing in file.by_type("IfcFooting")}
    for first, second in pairs:
        body = footings[first].Representation.Representations[0]
        body.Items += footings[second].Representation.Representations[0].Items
        file.remove(footings[second])
    return SimpleNamespace(write=lambda path, _: file.write(str(path)) or path)


@pytest.mark.parametrize("one_element", [False, True])
def test_a_thin_pad_under_a_tall_pedestal_is_checked_for_punching(tmp_path, one_element):
    model = FRAME.add(*pads(0.7, 1.5, name="Pedestal"), *pads(1.6, 0.25, top=-1.5))
    if one_element:
        model = in_one_element(model, [(f"Pad {at}", f"Pedestal {at}") for at in CORNERS])
    run = Run(model, tmp_path, foundations={"bearing_kpa": 400}, override=pinned())
    checks = run.checks("Pad A1")
    assert checks["punching"]["location"] == "round a step"
    assert checks["punching"]["inputs"]["b0_mm"] == pytest.approx(4 * (700 + checks["punching"]["inputs"]["d_mm"]))
    assert max(checks[id]["inputs"]["d_mm"] for id in ("punching", "shear")) < 250 - 75


def test_a_well_with_a_bell_is_still_a_well(tmp_path):
    shafts = [kit.Footing(f"Well {at}", GRID[at], 0, 3, kit.Circle(1.0)) for at in CORNERS]
    bells = [kit.Footing(f"Bell {at}", GRID[at], -3, 0.5, kit.Circle(1.8)) for at in CORNERS]
    model = in_one_element(FRAME.add(*shafts, *bells), [(f"Well {at}", f"Bell {at}") for at in CORNERS])
    checks = Run(model, tmp_path, override=pinned()).checks("Well A1")
    assert checks["bearing"]["inputs"]["A_m2"] == pytest.approx(math.pi * 0.9**2, rel=0.01)
    assert "flexure" not in checks


def test_an_element_does_not_pass_on_one_footing_while_the_load_on_its_other_is_unknown(tmp_path):
    walls = [kit.Wall(f"Dinding geser {n}", (2.5, 1), (2.5, 4), 3.5 * n, 3.5 * (n + 1), 0.25) for n in (0, 1)]
    short = kit.Footing("Strip", (2.5, 1.25), 0, 0.5, kit.Rectangle(1, 1))
    model = in_one_element(FRAME.add(*pads(), *walls, short), [("Pad A1", "Strip")])
    run = Run(model, tmp_path, foundations={"bearing_kpa": 200})
    assert [run.element(f"Pad {at}")["status"] for at in ("A1", "B1")] == ["not-checked", "pass"]


def test_a_taper_is_measured_as_steps_of_its_volume(plain):
    building = plain.results._assessment.building
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    rings = [np.column_stack([square * half, np.full(4, z)]) for half, z in ((1, 0), (1, 0.2), (0.3, 0.6))]
    quads = [
        (3, 2, 1, 0),
        (8, 9, 10, 11),
        *((k + n, k + (n + 1) % 4, k + 4 + (n + 1) % 4, k + 4 + n) for k in (0, 4) for n in range(4)),
    ]
    mesh = Mesh(np.vstack(rings), np.array([three for a, b, c, d in quads for three in ((a, b, c), (a, c, d))]))
    (foundation,) = find_foundations(replace(building, elements=(replace(building.elements[0], mesh=mesh),)), [0])
    areas, tops = np.array([(tier.plan.area, tier.top_z) for tier in foundation.tiers]).T
    assert areas @ np.diff(tops, prepend=0) == pytest.approx(0.8 + 0.4 / 3 * (4 + 0.36 + 1.2), rel=0.005)


def test_a_combined_pad_hogs_between_its_columns(tmp_path):
    strips = [kit.Footing(f"Pad {y}", (2.5, y), 0, 0.6, kit.Rectangle(6, 1.2)) for y in (0, 5)]
    run = Run(FRAME.add(*strips), tmp_path, foundations={"bearing_kpa": 200}, override=pinned())
    both = [run.reaction("Kolom A1 L1", D=1.4), run.reaction("Kolom A1 L1", D=1.2, L=1.6, Lr=0.5)]
    fx, _, load, *_ = max(both, key=lambda forces: forces[2])
    # About the middle: the column 2.5 m away, half the soil 1.5 m away, and the frame's thrust 0.6 m up.
    hogging = load * 2.5 - load * 1.5 + 0.6 * abs(fx)
    assert run.checks("Pad 0")["flexure"]["demand"] == pytest.approx(hogging / 1.2, rel=0.01)
    assert "Top" in run.element("Pad 0")["reinforcement"]


def piled(offsets):
    piles = [
        kit.Footing(f"Pile {at} {n}", tuple(np.add(GRID[at], offset)), -0.7, 8, kit.Circle(0.3), ifc_class="IfcPile")
        for at in CORNERS
        for n, offset in enumerate(offsets)
    ]
    return FRAME.add(*pads(2.6, 0.7), *piles)


def test_a_cap_on_four_piles_by_hand(tmp_path):
    model = piled([(x, y) for x in (-1, 1) for y in (-1, 1)])
    run = Run(model, tmp_path, foundations={"pile_kn": 50, "pile_lateral_kn": 20}, override=pinned())
    checks = run.checks("Pad A1")
    fx, fy, load, *_ = max(
        run.reaction("Kolom A1 L1", D=1, L=1), run.reaction("Kolom A1 L1", D=1, L=0.75, Lr=0.75), key=lambda f: f[2]
    )
    load += 2.6**2 * 0.7 * 24
    assert checks["pile-load"]["demand"] == pytest.approx(load / 4 + 0.7 * (abs(fx) + abs(fy)) / 4, rel=0.01)
    assert checks["pile-load"]["inputs"]["least piles"] == math.ceil(load / 50) > 4
    assert run.element("Pile A1 0")["status"] == "fail"
    assert "flexure" not in run.checks("Pile A1 0")

    fx, _, load, *_ = run.reaction("Kolom A1 L1", D=1.4)
    weight = 1.4 * 0.7 * 24
    moment = ((load + weight * 2.6**2) / 2 + 0.7 * abs(fx) / 2) * 0.75 - weight * 2.6 * 1.05**2 / 2
    assert checks["flexure"]["demand"] == pytest.approx(moment / 2.6, rel=0.01)


def test_one_pile_under_a_fixed_column_cannot_be_passed(tmp_path):
    run = Run(piled([(0, 0)]), tmp_path, site=SHAKING, foundations={"pile_kn": 900, "pile_lateral_kn": 900})
    assert run.element("Pile A1 0")["status"] == "not-checked"
    assert "must bend" in run.element("Pile A1 0")["reason"]


@pytest.mark.parametrize("cap_m", [0, 0.4])
def test_a_well_bears_on_its_foot(tmp_path, cap_m):
    wells = [kit.Footing(f"Well {at}", GRID[at], -cap_m, 3, kit.Circle(1.5)) for at in CORNERS]
    caps = pads(1.6, cap_m) if cap_m else []
    run = Run(FRAME.add(*wells, *caps), tmp_path, foundations={"bearing_kpa": 400}, override=pinned())
    fx, fy, load, *_ = run.reaction("Kolom A1 L1", D=1, L=1)
    area, tilt = math.pi * 0.75**2, cap_m * math.hypot(fx, fy) / (math.pi * 1.5**3 / 32)
    assert run.checks("Well A1")["bearing"]["demand"] == pytest.approx(
        (load + 1.6**2 * cap_m * 24) / area + 72 + tilt, rel=0.02
    )
    assert run.element("Well A1")["status"] == "pass"


def test_a_thick_slab_under_the_columns_is_a_raft(tmp_path):
    grid = kit.Grid((4.0, 4.0), (4.0, 4.0))
    raft = kit.Slab("Lantai", grid.outline(grid.bays, 2.0), 0, 0.5)
    run = Run(kit.frame((4.0, 4.0), (4.0, 4.0)).add(raft), tmp_path, foundations={"bearing_kpa": 100})
    assert run.element("Lantai")["status"] == "pass"
    # The middle column's load on its own 4 m square, spanning 3.5 m clear.
    assert run.checks("Lantai")["bearing"]["demand"] == pytest.approx(
        run.reaction("Kolom B2 L1", D=1, L=1)[2] / 16 + 12, rel=0.03
    )
    load = max(run.reaction("Kolom B2 L1", D=1.4)[2], run.reaction("Kolom B2 L1", D=1.2, L=1.6, Lr=0.5)[2])
    assert run.checks("Lantai")["flexure"]["demand"] == pytest.approx(load / 16 * 3.5**2 / 8, rel=0.05)


def test_the_strip_of_a_wall_gets_the_moment_of_its_pier(tmp_path):
    walls = [kit.Wall(f"Dinding geser {n}", (2.5, 1), (2.5, 4), 3.5 * n, 3.5 * (n + 1), 0.25) for n in (0, 1)]
    strip = kit.Footing("Strip", (2.5, 2.5), 0, 0.8, kit.Rectangle(2.4, 7))
    run = Run(FRAME.add(*pads(), *walls, strip), tmp_path, site=SHAKING, foundations={"bearing_kpa": 400})
    assessment = run.results._assessment
    demands, piers = assessment.response.demands, assessment.idealisation.structure.piers
    lowest = min(range(len(piers)), key=lambda number: piers[number].foot[2])
    axial, _, shear, _, moment, _ = demands.pier_forces[demands.cases.index("Ey"), lowest, 0]
    _, fy, fz, mx, *_ = run.reaction("Dinding geser 0", Ey=1)
    assert (fy, mx) == pytest.approx((shear, moment), rel=1e-3)
    # Its two ends push and pull hard, and the sum of their sizes would be far from this.
    assert fz == pytest.approx(axial, abs=0.01)

    overturning = run.checks("Strip")["overturning"]
    rho = run.document["seismic"]["y"]["rho"]
    assert overturning["demand"] == pytest.approx(0.7 * rho * (moment + 0.8 * shear), rel=0.01)


def test_masonry_with_no_beam_under_it_weighs_on_the_footing(tmp_path):
    strips = [kit.Footing(f"Pad {y}", (2.5, y), 0, 0.6, kit.Rectangle(6, 1.2)) for y in (0, 5)]
    wall = kit.Wall("Dinding", (0.25, 0), (4.75, 0), 0, 2.8, 0.15, material=kit.BRICK)
    bricks = {"select": "IfcWall", "weight_kpa": 2.5}
    run = Run(FRAME.add(*strips, wall), tmp_path, foundations={"bearing_kpa": 200}, override=pinned(bricks))
    under, bare = (run.checks(f"Pad {y}")["bearing"]["demand"] for y in (0, 5))
    assert under - bare == pytest.approx(2.5 * 4.5 * 2.8 / (6 * 1.2), rel=0.01)


def test_the_section_for_punching_runs_out_to_a_near_edge(tmp_path):
    """The column's face is 0.3 m from one edge. A closed section would fit, but three sides are shorter."""
    strips = [kit.Footing(f"Pad {y}", (2.5, y), 0, 0.4, kit.Rectangle(6.1, 2.4)) for y in (0, 5)]
    inputs = Run(FRAME.add(*strips), tmp_path, override=pinned()).checks("Pad 0")["punching"]["inputs"]
    d = inputs["d_mm"]
    assert d / 2 < 300
    assert inputs["b0_mm"] == pytest.approx(2 * (300 + 500 + d / 2) + 500 + d, abs=1)


def test_a_footing_is_checked_with_its_given_cover_and_its_weakest_given_mat(tmp_path):
    model = FRAME.add(*pads(0.9, 0.3, name="Top"), *pads(2.0, 0.4, top=-0.3))
    overrides = [{"select": "IfcFooting", "bottom_mat": "D19-100", "cover_mm": 100}]
    overrides += [{"select": kit.guid(name), "bottom_mat": "D10-200"} for name in ("Top A1", "Pad A2")]
    run = Run(model, tmp_path, override=overrides)
    assert [run.element(f"Pad {at}")["reinforcement"]["Bottom"] for at in ("A1", "A2")] == ["D10-200"] * 2
    assert run.checks("Pad B1")["depth"]["capacity"] == pytest.approx(700 - 100 - 19)
