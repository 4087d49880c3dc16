import json
import math
from dataclasses import replace

import kit
import numpy as np
import pytest
from idealised import Idealised

import kokoh
from kokoh.building.solid import Solid, joined
from kokoh.building.stairs import measure_stair
from kokoh.codes.sni2847.slabs import least_steel_ratio
from kokoh.idealise.assemble import idealise
from kokoh.project.loading import load_project
from kokoh.structure import Gravity, StairEnd

SITE = {"ss": 0.1, "s1": 0.05, "site_class": "SC"}
WELL = (0.3, 0.15, 2.75, 4.85)
LANDING_BEAM = kit.Beam("Balok bordes", (0, 0, 5.25), (5, 0, 5.25), kit.Rectangle(0.3, 0.4))
BARE = kit.frame((5.0,), (5.0,), (3.5, 3.5))
BARE = BARE.change("Pelat L1", openings=[kit.box(*WELL)]).change("Pelat L2", openings=[kit.box(*WELL)])
# Each flight: 10 risers of 175 and 9 treads of 280, 1.2 m wide. The landing is 2.18 m deep.
COSINE = 280 / math.hypot(280, 175)


def stair(waist_m=0.18, **keywords):
    return kit.dog_leg_stair("T", WELL, 3.5, 7, waist_m=waist_m, **keywords)


def checked(model, folder, **settings):
    document = kokoh.check(model.write(folder / "m.ifc"), kokoh.Project(site=SITE, **settings)).to_dict()
    return {each["name"]: each | {"checks": {c["id"]: c for c in each["checks"]}} for each in document["elements"]}


def strip_by_hand(dead, live, waist_m=0.18):
    """From the landing beam at 0 to the floor beam at 5 m: the two reactions and the largest moment."""
    flight = 1.2 * (dead * (24 * (waist_m / COSINE + 0.175 / 2) + 1.5) + live * 4.79)
    landing = 2.45 / 2 * (dead * (24 * waist_m + 1.5) + live * 4.79)
    at_floor = (landing * 2.18 * 1.24 + flight * 2.52 * 3.59) / 5
    loaded = at_floor / flight
    return landing * 2.18 + flight * 2.52 - at_floor, at_floor, at_floor * (0.15 + loaded / 2)


def case(shared, name, id):
    cases = json.loads((shared / "cases" / name).read_text(encoding="utf-8"))
    return next(each for each in (cases["cases"] if isinstance(cases, dict) else cases) if each["id"] == id)


def flight_of(folder, rise_m, run_m, riser_m, **settings):
    """A flight of that slope and riser, with its weight."""
    going = riser_m * run_m / rise_m
    flight = kit.Flight("Tangga", (1, 1, 0), (1, 1 + 11 * going, 12 * riser_m), 1.9, 12)
    element = next(e for e in Idealised(BARE.add(flight), folder, **settings).building.elements if e.name == "Tangga")
    return measure_stair(0, Solid(element.mesh))[0], element.weight_kn


@pytest.mark.parametrize("number", [0, 1])
def test_the_slope_and_mean_thickness_of_the_office_study(shared, tmp_path, number):
    study = case(shared, "office-frame.json", "office-34")
    given, expected = study["inputs"], {key: values[number] for key, values in study["recomputed"].items()}
    piece, _ = flight_of(tmp_path, given["rise_mm"][number] / 1e3, given["run_mm"] / 1e3, given["riser_mm"] / 1e3)
    assert math.degrees(math.atan(piece.slope)) == pytest.approx(expected["angle_deg"], rel=1e-4)
    assert piece.mean_thickness_m * 1e3 == pytest.approx(expected["total_equivalent_mm"], rel=1e-3)
    assert given["run_mm"] / piece.cosine / given["span_ratio"] == pytest.approx(expected["h_min_mm"], rel=1e-4)


def test_the_dead_load_of_the_office_study_with_its_mortar_put_right(shared, tmp_path):
    study = case(shared, "office-frame.json", "office-35")
    piece, weight_kn = flight_of(tmp_path, 2, 3.5, 0.16)
    slope_m = piece.plan.area / 1.9 / piece.cosine
    finishes_kg_m = 1.9 * (study["recomputed"]["mortar_kg_m2"] + study["inputs"]["tile_kg_m2"])
    assert weight_kn * 100 / slope_m + finishes_kg_m == pytest.approx(study["recomputed"]["flight_dead_kg_m"], rel=1e-3)


def test_the_distribution_steel_of_the_older_landing(shared):
    study = case(shared, "older-codes-and-ebf.json", "legacy-landing")
    steel = least_steel_ratio(240) * study["inputs"]["b_mm"] * study["inputs"]["h_mm"]
    assert steel == pytest.approx(study["recomputed"]["As_mm2"])


@pytest.mark.parametrize(
    "style", [kit.Style(), kit.Style(turn_degrees=120, solids="triangles", beams="continuous", unit="foot")]
)
def test_the_beams_get_the_reactions_of_a_simple_span(tmp_path, style):
    without = Idealised(BARE.add(LANDING_BEAM), tmp_path, style)
    frame = Idealised(BARE.add(LANDING_BEAM, *stair()), tmp_path, style)
    for load, factors in ((Gravity.DEAD, (1, 0)), (Gravity.LIVE, (0, 1))):
        at_landing, at_floor, _ = strip_by_hand(*factors)
        added = abs(frame.carried_kn("Balok bordes", load)) - abs(without.carried_kn("Balok bordes", load))
        assert added == pytest.approx(2 * at_landing, rel=0.005)
        assert frame.reaction_kn(load) - without.reaction_kn(load) == pytest.approx(
            2 * (at_landing + at_floor), rel=0.005
        )
    assert frame.weight_kn - without.weight_kn == pytest.approx(2 * sum(strip_by_hand(1, 0)[:2]), rel=0.005)


def test_a_stair_in_one_solid_is_the_same_stair(tmp_path):
    apart = Idealised(BARE.add(LANDING_BEAM, *stair()), tmp_path)
    parts = [element for element in apart.building.elements if element.role == "stair"]
    whole = replace(
        parts[0], mesh=joined([part.mesh for part in parts]), weight_kn=sum(part.weight_kn for part in parts)
    )
    others = [element for element in apart.building.elements if element.role != "stair"]
    strips = idealise(replace(apart.building, elements=(*others, whole)), kokoh.Project()).structure.stairs.strips
    assert len(strips) == 2
    for strip in strips:
        assert sorted(strip.levers @ strip.kn[:, Gravity.DEAD]) == pytest.approx(
            sorted(strip_by_hand(1, 0)[:2]), rel=0.005
        )
        flight = next(piece for piece in strip.pieces if piece.is_flight)
        assert (flight.waist_m, flight.rise_m, flight.slope) == pytest.approx((0.18, 0.175, 0.175 / 0.28), abs=1e-3)


@pytest.mark.verifies("Concrete", "hand", "A stair flight")
def test_a_flight_by_hand(verify, tmp_path):
    flight = checked(BARE.add(LANDING_BEAM, *stair()), tmp_path)["Tangga T atas"]
    assert flight["status"] == "pass"
    size, spacing = map(int, flight["reinforcement"]["Bottom"][1:].split("-"))
    flexure = flight["checks"]["stair.flexure"]
    share = 1 if "bottom" in flexure["location"] else 0.8
    verify("Mu, kNm/m", flexure["demand"], share * strip_by_hand(1.2, 1.6)[2] / 1.2, rel=0.005)
    steel, d = math.pi * size**2 / 4 * 1000 / spacing, 180 - 20 - size / 2
    strength = 0.9 * steel * 420 * (d - steel * 420 / (1.7 * flight["fc_mpa"] * 1000)) / 1e6
    assert 1 <= strength / (strip_by_hand(1.2, 1.6)[2] / 1.2) < 1.25


def test_a_thick_flight_on_two_beams_sags_as_an_uncracked_beam(tmp_path):
    beams = [replace(LANDING_BEAM, name=f"Balok bordes {y}", start=(0, y, 5), end=(5, y, 5)) for y in (0, 5)]
    landing = kit.Slab("Bordes", kit.box(1, 0, 2, 5), 5, 0.35, predefined_type="LANDING")
    element = checked(BARE.add(*beams, landing), tmp_path)["Bordes"]
    inputs, stiffness = (
        element["checks"]["stair.deflection"]["inputs"],
        4700e3 * element["fc_mpa"] ** 0.5 * 0.35**3 / 12,
    )
    eased = 0.7 / 3 * 4.79 * 5**2 / 8 * 5**2 / 8
    assert inputs["live_mm"] == pytest.approx(1e3 * (5 * 4.79 * 5**4 / 384 - eased) / stiffness, rel=0.01)


def test_a_thin_waist_and_light_bars_fail(tmp_path):
    thin = checked(BARE.add(LANDING_BEAM, *stair(0.11)), tmp_path)["Tangga T atas"]
    assert thin["checks"]["stair.deflection"]["status"] == "fail"
    assert "Thicken it from 110" in thin["checks"]["stair.deflection"]["advice"]
    given = [{"select": "IfcStairFlight", "bottom_mat": "D10-200"}]
    light = checked(BARE.add(LANDING_BEAM, *stair()), tmp_path, override=given)["Tangga T atas"]
    assert (light["checks"]["stair.flexure"]["status"], light["reinforcement"]["Bottom"]) == ("fail", "D10-200")


def test_a_landing_between_two_walls_carries_the_flights(tmp_path):
    walls = [
        kit.Wall(f"Dinding geser {x} {z}", (x, 0.4), (x, 2.4), z, z + 3.5, 0.2) for x in (0.2, 2.85) for z in (0, 3.5)
    ]
    without, frame = (Idealised(BARE.add(*walls, *more), tmp_path) for more in ((), stair()))
    *flights, landing = frame.structure.stairs.strips
    assert [len(strip.pieces) for strip in (*flights, landing)] == [2, 2, 1]
    assert np.ptp(landing.supports_m) == pytest.approx(2.65)
    # Each flight spans 3.76 m from the middle of the landing, and its own middle lies 1.41 m from the floor beam.
    assert landing.kn[:, Gravity.LIVE].sum() == pytest.approx(
        4.79 * (2.45 * 2.18 + 2 * 1.2 * 2.52 * 1.41 / 3.76), rel=0.005
    )
    added = frame.reaction_kn(Gravity.LIVE) - without.reaction_kn(Gravity.LIVE)
    assert added == pytest.approx(4.79 * (2.45 * 2.18 + 2 * 1.2 * 2.52), rel=0.005)


def test_a_flight_may_start_on_the_ground_and_end_at_a_slab_edge(tmp_path):
    model = kit.frame((5.0,), (8.0,), (2.8,)).change("Pelat L1", openings=[kit.box(1, 0.5, 2.2, 5.2)])
    frame = Idealised(model.add(kit.Flight("Tangga", (1.6, 1, 0), (1.6, 5.2, 2.8), 1.2, 16)), tmp_path)
    (strip,) = frame.structure.stairs.strips
    assert strip.rests_on == (StairEnd.GROUND, StairEnd.EDGE)
    assert frame.structure.dead_on_ground_kn == pytest.approx(strip.kn[:, Gravity.DEAD].sum() / 2)


def test_a_free_slab_edge_does_not_ease_the_sag_and_a_given_cover_counts(tmp_path):
    """Uncracked, so 5 w l4 / (384 E I) on plan, over the cosine for the longer slope."""
    model = kit.frame((5.0,), (8.0,), (2.8,)).change("Pelat L1", openings=[kit.box(1, 0.5, 2.2, 5.2)])
    model = model.add(kit.Flight("Tangga", (1.6, 1, 0), (1.6, 5.2, 2.8), 1.2, 16, 0.3))
    given = {"select": kit.guid("Tangga"), "cover_mm": 40, "top_mat": "D16-150", "bottom_mat": "D16-150"}
    checks = checked(model, tmp_path, override=[given])["Tangga"]["checks"]
    stiffness = 4700 * 30**0.5 * 1e3 * 0.3**3 / 12
    assert checks["stair.deflection"]["inputs"]["live_mm"] == pytest.approx(
        1e3 * 5 * 4.79 * 4.2**4 / (384 * stiffness * COSINE), rel=0.01
    )
    assert checks["stair.flexure"]["inputs"]["d_mm"] == 300 - 40 - 8


@pytest.mark.parametrize(
    ("more", "reason"),
    [(stair(), "no two beams"), ([LANDING_BEAM, *stair(material=kit.Material("Kayu jati", "wood"))], "Only concrete")],
)
def test_a_stair_that_cannot_be_designed_says_why(tmp_path, more, reason):
    flight = checked(BARE.add(*more), tmp_path)["Tangga T atas"]
    assert flight["status"] == "not-checked"
    assert reason in flight["reason"]


def test_a_point_load_enters_the_beam_under_it_and_the_seismic_weight(tmp_path):
    model, style = kit.frame((5.0,), (5.0,), (3.5,)), kit.Style(origin_m=(100, 200, 10))
    without = Idealised(model, tmp_path, style)
    load = {"x_m": 102.5, "y_m": 200, "z_m": 13.8, "dead_kn": 40, "live_kn": 10}
    frame = Idealised(model, tmp_path, style, point_load=[load])
    assert frame.static_moment_knm("Balok A1-B1 L1") - without.static_moment_knm("Balok A1-B1 L1") == pytest.approx(
        40 * 5 / 4
    )
    assert frame.reaction_kn(Gravity.LIVE) - without.reaction_kn(Gravity.LIVE) == pytest.approx(10)
    assert frame.weight_kn - without.weight_kn == pytest.approx(40)

    on_slab = Idealised(model, tmp_path, style, override=[{"select": "IfcSlab", "dead_kn": 40}])
    assert on_slab.carried_kn("Balok A1-B1 L1") - without.carried_kn("Balok A1-B1 L1") == pytest.approx(10)
    with pytest.raises(kokoh.InputError, match=r"Point load 1 at \(2.50, 200.00, 13.80\) has no column"):
        Idealised(model, tmp_path, style, point_load=[load | {"x_m": 2.5}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x_m = 1\ny_m = 2", "z_m in point_load 1 is missing"),
        ("x_m = 1\ny_m = 2\nz_m = 3\ndead = 4", "line 5.*dead_kn"),
    ],
)
def test_a_faulty_point_load_is_refused(tmp_path, text, message):
    path = tmp_path / "p.toml"
    path.write_text(f"[[point_load]]\n{text}\n", encoding="utf-8")
    with pytest.raises(kokoh.InputError, match=message):
        load_project(path)
