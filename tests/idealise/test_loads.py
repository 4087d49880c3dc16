"""Where the loads go, against hand calculations. Concrete weighs 24 kN/m3."""

from dataclasses import replace

import kit
import numpy as np
import pytest
from idealised import NO_FINISHES, Idealised

from kokoh.arrays import GRAVITY_M_S2
from kokoh.structure import Gravity

THIN = kit.Rectangle(0.2, 0.5)


def one_bay(x=6.0, y=4.0, storeys=2):
    """The slab ends on the beams' centre lines but for their own tops, as in a hand calculation."""
    return kit.frame((x,), (y,), (3.5,) * storeys, column=kit.Rectangle(0.3, 0.3), beam=THIN)


def test_beam_moments_under_a_panel_follow_the_45_degree_rule(tmp_path):
    built = Idealised(one_bay(), tmp_path, loads={"live_kpa": 5.0})
    # A 6 x 4 m panel puts a peak of q a = 5 x 2 = 10 kN/m on each beam, and 5 x 0.1 lies on its outer half.
    trapezoid = 10 * (3 * 6**2 - 4 * 2**2) / 24 + 0.5 * 6**2 / 8
    triangle = 10 * 4**2 / 12 + 0.5 * 4**2 / 8
    assert built.static_moment_knm("Balok A1-B1 L1", Gravity.LIVE) == pytest.approx(trapezoid, rel=0.01)
    assert built.static_moment_knm("Balok A1-A2 L1", Gravity.LIVE) == pytest.approx(triangle, rel=0.01)


def test_dead_moment_adds_slab_finishes_and_the_beam_under_the_slab(tmp_path):
    built = Idealised(one_bay(), tmp_path, loads={"superimposed_dead_kpa": 1.5})
    q, web = 24 * 0.12 + 1.5, 24 * 0.2 * (0.5 - 0.12)
    by_hand = q * 2 * (3 * 6**2 - 4 * 2**2) / 24 + (q * 0.1 + web) * 6**2 / 8
    assert built.static_moment_knm("Balok A1-B1 L1") == pytest.approx(by_hand, rel=0.01)


def test_secondary_beam_takes_its_strip_and_hands_it_to_the_girders(tmp_path):
    joist = kit.Beam("Balok anak", (3, 0, 3.5), (3, 6, 3.5), THIN)
    built = Idealised(one_bay(6, 6).add(joist), tmp_path, loads={"live_kpa": 4.0})
    # Two trapezoids 1.5 m high on 6 m.
    assert built.carried_kn("Balok anak", Gravity.LIVE) == pytest.approx(4 * 2 * 1.5 * 4.5, rel=0.02)
    # Half of that, two triangles on 3 m, and the girder's outer half.
    assert built.carried_kn("Balok A1-B1 L1", Gravity.LIVE) == pytest.approx(27 + 4 * 2 * 2.25 + 4 * 0.6, rel=0.02)


@pytest.mark.parametrize("style", ["plain", "centres", "soffits", "panels"])
def test_overlapping_concrete_weighs_once(tmp_path, style):
    built = Idealised(one_bay(storeys=1), tmp_path, kit.STYLES[style], loads=NO_FINISHES)
    slab = 6.2 * 4.2 * 0.12
    webs = 2 * (5.7 + 3.7) * 0.2 * 0.38
    columns = 4 * (0.09 * 3.5 - 0.25 * 0.25 * 0.12)
    assert built.reaction_kn() == pytest.approx(24 * (slab + webs + columns), rel=0.002)


def test_only_slab_with_nothing_overhead_gets_the_roof_loads(tmp_path):
    grid = kit.Grid((6, 6), (6,))
    upper = kit.storey_frame(grid, ["A1"], "L2", 3.5, 7.0, beam=THIN)
    built = Idealised(kit.frame((6, 6), (6,), (3.5,), beam=THIN).add(*upper), tmp_path)
    assert built.reaction_kn(Gravity.LIVE) == pytest.approx(2.4 * 6.2 * 6.2, rel=0.04)
    assert built.reaction_kn(Gravity.ROOF_LIVE) == pytest.approx(0.96 * (6.2 + 6.0) * 6.2, rel=0.04)


def test_floor_under_a_ring_beam_is_no_roof(tmp_path):
    built = Idealised(one_bay().remove("Pelat L2"), tmp_path)
    assert built.reaction_kn(Gravity.LIVE) == pytest.approx(2.4 * 6.2 * 4.2, rel=0.01)
    assert "Balok A1-B1 L2" in built.found("roof-missing")


def test_a_store_room_gets_its_live_load_and_a_quarter_of_that_is_seismic_weight(tmp_path):
    store = kit.Space("Gudang", ((0, 0), (3, 0), (3, 4), (0, 4)), 3.5, 6.5)
    plain, stored = Idealised(one_bay(), tmp_path), Idealised(one_bay().add(store), tmp_path)
    assert stored.reaction_kn(Gravity.LIVE) - plain.reaction_kn(Gravity.LIVE) == pytest.approx(12 * (6.0 - 2.4))
    assert stored.weight_kn - plain.weight_kn == pytest.approx(0.25 * 12 * 6.0)


def test_partitions_are_live_load_and_seismic_weight(tmp_path):
    plain, parted = Idealised(one_bay(), tmp_path), Idealised(one_bay(), tmp_path, loads={"partition_kpa": 0.72})
    added = parted.reaction_kn(Gravity.LIVE) - plain.reaction_kn(Gravity.LIVE)
    assert added == pytest.approx(0.72 * 6.2 * 4.2, rel=0.01)
    assert parted.weight_kn - plain.weight_kn == pytest.approx(added)


def brick(name, start, end, bottom, top, **more):
    return kit.Wall(name, start, end, bottom, top, 0.15, material=kit.BRICK, **more)


HALF_BRICK = [{"select": "IfcWall", "weight_kpa": 2.5}]


def test_infill_loads_the_beam_under_it_by_its_real_area(tmp_path):
    wall = brick("Dinding", (0, 0), (6, 0), 3.5, 7.0, openings=[kit.Opening(2, 1, 2, 1.5)])
    plain, walled = Idealised(one_bay(), tmp_path), Idealised(one_bay().add(wall), tmp_path, override=HALF_BRICK)
    weight = 2.5 * (5.7 * 3.0 - 2 * 1.5)
    assert walled.carried_kn("Balok A1-B1 L1") - plain.carried_kn("Balok A1-B1 L1") == pytest.approx(weight, rel=0.01)
    assert walled.weight_kn - plain.weight_kn == pytest.approx(weight, rel=0.01)


def test_wall_drawn_through_all_storeys_loads_each_floor(tmp_path):
    model = one_bay(storeys=3)
    facade = brick("Dinding", (0, 0), (6, 0), 0, 10.5)
    plain, walled = Idealised(model, tmp_path), Idealised(model.add(facade), tmp_path, override=HALF_BRICK)
    for beam in ("Balok A1-B1 L1", "Balok A1-B1 L2"):
        assert walled.carried_kn(beam) - plain.carried_kn(beam) == pytest.approx(2.5 * 5.7 * 3.0, rel=0.02)
    assert walled.structure.dead_on_ground_kn == pytest.approx(2.5 * 5.7 * 3.0, rel=0.02)


def test_wall_in_the_middle_of_a_panel_is_shared_between_its_sides(tmp_path):
    model, wall = one_bay(9, 3), brick("Dinding", (3, 1.5), (6, 1.5), 3.5, 6.5)
    plain, walled = Idealised(model, tmp_path), Idealised(model.add(wall), tmp_path, override=HALF_BRICK)
    for beam in ("Balok A1-B1 L1", "Balok A2-B2 L1"):
        assert walled.carried_kn(beam) - plain.carried_kn(beam) == pytest.approx(2.5 * 3 * 3 / 2, rel=0.02)


def test_ground_storey_infill_stands_on_the_soil_but_its_upper_part_shakes_with_the_floor(tmp_path):
    wall = brick("Dinding", (0, 0), (6, 0), 0, 3.5)
    plain, walled = Idealised(one_bay(), tmp_path), Idealised(one_bay().add(wall), tmp_path, override=HALF_BRICK)
    assert walled.reaction_kn() == pytest.approx(plain.reaction_kn())
    assert walled.weight_kn - plain.weight_kn == pytest.approx(2.5 * 5.7 * 3.0 * 1.5 / 3.5, rel=0.02)


def test_floor_mass_has_the_polar_inertia_of_its_slab(tmp_path):
    light, heavy = (Idealised(one_bay(storeys=1), tmp_path, loads={"roof_superimposed_dead_kpa": q}) for q in (0, 10))
    mass = 10 * 6.2 * 4.2 / GRAVITY_M_S2
    added = heavy.structure.masses.polar_t_m2 - light.structure.masses.polar_t_m2
    assert added == pytest.approx([mass * (6.2**2 + 4.2**2) / 12], rel=0.02)
    assert np.ptp(heavy.structure.masses.position - light.structure.masses.position) < 1e-6


def test_balcony_twists_its_beam_and_loads_it_with_its_whole_weight(tmp_path):
    """With no slab behind it, statics gives the torque: 1.5 m of slab on a lever arm of 0.85 m."""
    balcony = kit.Slab("Balkon", ((1, -1.6), (5, -1.6), (5, -0.1), (1, -0.1)), 3.5, 0.12)
    built = Idealised(one_bay().remove("Pelat L1").add(balcony), tmp_path, loads=NO_FINISHES)
    forces, weight = built.forces("Balok A1-B1 L1"), 24 * 0.12 * 4 * 1.5
    assert abs(forces[0, 3] - forces[-1, 3]) == pytest.approx(weight * 0.85, rel=0.05)
    assert built.carried_kn("Balok A1-B1 L1") == pytest.approx(weight + 24 * 0.2 * 0.5 * 5.7, rel=0.02)


def test_weight_in_the_air_is_reported_as_unplaced(tmp_path):
    beam = kit.Beam("Balok melayang", (20, 0, 5), (24, 0, 5), THIN)
    built = Idealised(one_bay().add(beam), tmp_path)
    assert built.structure.dead_unplaced_kn == pytest.approx(24 * 0.2 * 0.5 * 4)
    assert built.found("element-unsupported") == built.found("load-unplaced") == {"Balok melayang"}


def test_precast_planks_span_one_way_and_add_no_depth_to_their_beams(tmp_path):
    planks = [kit.Slab(f"Pelat {i}", kit.box(1.2 * i, 0, 1.2 * (i + 1), 4), 3.65, 0.15) for i in range(5)]
    built = Idealised(one_bay().remove("Pelat L1").add(*planks), tmp_path)
    # Half the planks, and the three quarters of each of two columns that lie outside them.
    assert built.carried_kn("Balok A1-B1 L1", Gravity.LIVE) == pytest.approx(2.4 * (12 + 1.5 * 0.09), rel=0.01)
    assert built.structure.origins.sections[built.frames("Balok A1-B1 L1")[0]].label == "200x500"


def test_a_deck_spans_between_its_steel_joists(tmp_path):
    shape = kit.ISection(0.4, 0.2, 0.008, 0.013)
    model = kit.frame((6,), (6,), (3.5, 3.5), column=shape, beam=shape, material=kit.STEEL)
    joists = [kit.Beam(f"Balok anak {x}", (x, 0, 3.5), (x, 6, 3.5), shape, material=kit.STEEL) for x in (2, 4)]
    built = Idealised(model.add(*joists), tmp_path)
    assert built.carried_kn("Balok anak 2", Gravity.LIVE) == pytest.approx(2.4 * 2 * 6.2, rel=0.01)


def test_a_store_on_steel_plate_adds_a_quarter_of_its_load_to_the_seismic_weight(tmp_path):
    plate = kit.Slab("Lantai plat", kit.box(0, 0, 6, 4), 3.506, 0.006, material=kit.STEEL)
    model = one_bay().remove("Pelat L1").add(plate)
    office, store = (Idealised(model, tmp_path, building={"occupancy": use}) for use in ("office", "storage-light"))
    assert store.weight_kn - office.weight_kn == pytest.approx(0.25 * 6.0 * 24, rel=0.01)


def test_each_slab_takes_its_own_overridden_load(tmp_path):
    model = kit.frame((5, 5, 5), (5,)).remove("Pelat L1")
    slabs = [kit.Slab(f"Pelat {i}", kit.box(5 * i, 0, 5 * i + 5, 5), 3.5, 0.12) for i in range(3)]
    overrides = [{"select": kit.guid(f"Pelat {i}"), "live_kpa": kpa} for i, kpa in ((0, 5.0), (1, 4.0))]
    plain, loaded = (Idealised(model.add(*slabs), tmp_path, override=given) for given in ([], overrides))
    added = loaded.reaction_kn(Gravity.LIVE) - plain.reaction_kn(Gravity.LIVE)
    assert added == pytest.approx(25 * (5.0 - 2.4) + 25 * (4.0 - 2.4))


def test_floors_that_differ_only_in_which_bay_carries_a_post_are_not_taken_for_each_other(tmp_path):
    model = kit.frame(x_bays=(5, 5), y_bays=(5,))
    column = next(each for each in model.elements if isinstance(each, kit.Column))
    posts = [(2.5, 3.5), (7.5, 7.0)]
    model = model.add(*(replace(column, name=f"P{x}", at=(x, 2.5), bottom_m=z, top_m=z + 2.5) for x, z in posts))
    slabs = Idealised(model, tmp_path).structure.slabs
    bending = [[panel.outline.centroid.x > 5 for panel in slab.panels if panel.bends] for slab in slabs]
    assert bending == [[False], [True]]
