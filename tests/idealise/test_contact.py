"""What is joined to what, what stands, and what is found wrong."""

from dataclasses import replace

import kit
import numpy as np
import pytest
from idealised import NO_FINISHES, Idealised

from kokoh.fem import Mechanism
from kokoh.idealise.assemble import idealise
from kokoh.project.settings import Project
from kokoh.structure import Gravity, Meets

RIB = kit.Rectangle(0.2, 0.4)
WF = kit.ISection(0.4, 0.2, 0.008, 0.013)


def shifted(model, dx, dz=0.0, tag="'"):
    """A copy of a frame's elements, moved along x and up."""
    moved = []
    for e in model.elements:
        if isinstance(e, kit.Column):
            e = replace(e, at=(e.at[0] + dx, e.at[1]), bottom_m=e.bottom_m + dz, top_m=e.top_m + dz)
        elif isinstance(e, kit.Beam):
            e = replace(e, **{k: (p[0] + dx, p[1], p[2] + dz) for k, p in (("start", e.start), ("end", e.end))})
        else:
            e = replace(e, outline=[(x + dx, y) for x, y in e.outline], top_m=e.top_m + dz)
        moved.append(replace(e, name=e.name + tag))
    return moved


@pytest.mark.parametrize("style", ["plain", "centres", "continuous"])
def test_a_member_runs_through_its_joints_however_it_is_chopped(tmp_path, style):
    built = Idealised(kit.frame((5, 5, 5), (5,), (3.5, 3.5)), tmp_path, kit.STYLES[style])
    members = [(str(m.role), m.meets) for m in built.structure.members]
    assert members.count(("beam", (Meets.COLUMN,) * 4)) == 4
    assert members.count(("beam", (Meets.COLUMN,) * 2)) == 8
    assert members.count(("column", (Meets.SUPPORT, Meets.BEAM, Meets.BEAM))) == 8
    assert len(members) == 20


def test_rigid_zones_reach_half_way_to_the_faces(tmp_path):
    built = Idealised(kit.frame(), tmp_path)
    zones = built.structure.model.frames.rigid_ends_m
    assert zones[built.frames("Balok A1-B1 L1")] == pytest.approx(np.array([[0.125, 0.125]]))
    assert zones[built.frames("Kolom B2 L2")] == pytest.approx(np.array([[0, 0.3]]))


def test_a_beam_drawn_to_the_soffit_gets_its_depth_up_to_the_top_of_the_slab(tmp_path):
    built = Idealised(kit.frame(), tmp_path, kit.STYLES["soffits"])
    assert built.structure.origins.sections[built.frames("Balok A2-B2 L1")[0]].label == "300x600"


def test_flanges_follow_the_table(tmp_path):
    built = Idealised(kit.frame(), tmp_path)
    flanges = built.structure.origins.flanges_m
    # A clear span of 4.5 m: an eighth on each side of a T, a twelfth on the one side of an L.
    assert flanges[built.frames("Balok A2-B2 L1")[0]] == pytest.approx([0.12, 4.5 / 8, 4.5 / 8])
    assert flanges[built.frames("Balok A1-B1 L1")[0]] == pytest.approx([0.12, 0, 4.5 / 12])


def test_a_beam_flush_with_a_column_face_bends_the_column_by_its_eccentricity(tmp_path):
    post = kit.Rectangle(0.4, 0.8)
    columns = [kit.Column(f"Kolom {x}", (x, 0), 0, 3, post) for x in (0, 5)]
    model = kit.Model("Portal", kit.storeys((0, 3)), (*columns, kit.Beam("Balok", (0, 0.3, 3), (5, 0.3, 3), RIB)))
    reactions = Idealised(model, tmp_path).solution.reactions[Gravity.DEAD]
    assert abs(reactions[:, 3].sum()) == pytest.approx(24 * 0.2 * 0.4 * 4.6 * 0.3, rel=0.01)


def test_a_column_chopped_into_stubs_is_one_column(tmp_path):
    model = kit.frame()
    whole = model.select("Kolom A1 L1")[0]
    stubs = [replace(whole, name=f"Kolom {i}", bottom_m=i / 10, top_m=(i + 1) / 10) for i in range(35)]
    plain, chopped = Idealised(model, tmp_path), Idealised(model.remove(whole.name).add(*stubs), tmp_path)
    assert chopped.periods_s[:3] == pytest.approx(plain.periods_s[:3], rel=1e-3)
    assert all(chopped.frames(stub.name) for stub in stubs)


def test_what_is_drawn_twice_counts_once(tmp_path):
    model = kit.frame()
    copies = [replace(model.select(name)[0], name=f"{name} salinan") for name in ("Pelat L1", "Balok A1-B1 L1")]
    copies.append(kit.Column("Kolom pendek", (0, 0), 0.1, 3.0, kit.Rectangle(0.5, 0.5)))
    plain, twice = Idealised(model, tmp_path), Idealised(model.add(*copies), tmp_path)
    assert twice.reaction_kn() == pytest.approx(plain.reaction_kn(), rel=1e-4)
    assert twice.periods_s[:3] == pytest.approx(plain.periods_s[:3], rel=1e-4)
    assert len(twice.found("element-duplicate")) == 3


@pytest.mark.parametrize("name", ["Kolom B2 L1", "Kolom A1 L1"])
def test_a_column_that_stops_above_the_ground_is_no_support(tmp_path, name):
    built = Idealised(kit.frame().change(name, bottom_m=0.5), tmp_path)
    assert built.found("column-on-nothing") == {name}
    assert built.names(built.idealisation.doubtful) == {name}
    assert built.structure.model.restraints[:, 2].sum() == 8
    assert built.forces(name)[-1, 0] > 0  # it hangs


def test_columns_on_the_tips_of_cantilevers_are_no_supports(tmp_path):
    model = kit.frame((5, 2), (5,)).remove("Kolom C? L1")
    built = Idealised(model, tmp_path)
    assert built.structure.model.restraints[:, 2].sum() == 4
    assert not built.found("column-on-nothing")


def test_a_column_on_a_transfer_beam_loads_it(tmp_path):
    built = Idealised(kit.frame((4, 4), (5,)).remove("Kolom B1 L1"), tmp_path)
    assert built.forces("Kolom B1 L2")[0, 0] < 0
    assert built.forces("Balok A1-B1 L1")[-1, 4] < 0  # sagging where the column was


def test_a_row_of_columns_on_higher_ground_is_supported_and_reported(tmp_path):
    built = Idealised(kit.frame(storey_heights=(5, 3.5)).change("Kolom C? L1", bottom_m=2.5), tmp_path)
    assert built.found("base-stepped") == {"Kolom C1 L1", "Kolom C2 L1", "Kolom C3 L1"}
    assert built.structure.model.restraints[:, 2].sum() == 9


def test_blocks_either_side_of_a_movement_joint_sway_apart(tmp_path):
    model = kit.frame((5,), (5,))
    one, two = Idealised(model, tmp_path), Idealised(model.add(*shifted(model, 5.6)), tmp_path)
    assert [floor.below for floor in two.structure.floors] in ([-1, -1, 0, 1], [-1, -1, 1, 0])
    assert two.periods_s[:4] == pytest.approx(np.repeat(one.periods_s[:2], 2), rel=1e-3)


def test_a_dropped_slab_stays_in_its_floor(tmp_path):
    model = kit.frame((5, 5), (5,), (3.5, 3.5)).change("Pelat L1", outline=kit.box(-0.15, -0.15, 5.15, 5.15))
    built = Idealised(model.add(kit.Slab("Pelat toilet", kit.box(5.15, 0.15, 9.85, 4.85), 3.4, 0.12)), tmp_path)
    assert [floor.z_m for floor in built.structure.floors] == [3.5, 7.0]
    assert built.reaction_kn(Gravity.LIVE) == pytest.approx(2.4 * 10.3 * 5.3, rel=0.01)


def test_the_ground_slab_and_its_tie_beams_are_no_storey(tmp_path):
    grid = kit.Grid((5, 5), (5, 5))
    ground = kit.foundations(grid, grid.bays, pad_m=1.5, pad_depth_m=0.4, sloof=RIB)
    plain = Idealised(kit.frame(), tmp_path)
    built = Idealised(kit.frame().change("Kolom * L1", bottom_m=-0.4).add(*ground), tmp_path)
    assert [floor.height_m for floor in built.structure.floors] == pytest.approx([3.5, 3.5])
    assert built.weight_kn == pytest.approx(plain.weight_kn, rel=0.01)
    assert built.reaction_kn(Gravity.LIVE) == pytest.approx(plain.reaction_kn(Gravity.LIVE))
    assert not built.found("footings-missing")


def test_a_basement_makes_the_ground_floor_a_suspended_one(tmp_path):
    model = kit.frame(storey_heights=(3, 3.5, 3.5))
    sunk = kit.Model("Gedung", kit.storeys((-3, 0, 3.5, 7)), tuple(shifted(model, 0, -3, "")))
    built = Idealised(sunk.add(kit.Slab("Pelat besmen", kit.box(-1, -1, 11, 11), -3, 0.3)), tmp_path)
    assert [floor.z_m for floor in built.structure.floors] == [0, 3.5, 7]


def test_a_flat_slab_carries_load_to_its_columns_and_frames_with_them(tmp_path):
    model = kit.frame((6,), (6,), (3,), slab_m=0.25).remove("Balok *").change("Pelat L1", outline=kit.box(-1, -1, 7, 7))
    built = Idealised(model, tmp_path, loads=NO_FINISHES)
    assert built.forces("Kolom A1 L1", Gravity.ROOF_LIVE)[0, 0] == pytest.approx(-0.96 * 64 / 4, rel=0.01)
    # Between cantilever columns and columns held square, with E = 4700 sqrt(30) and 0.7 I.
    bending, mass = 4 * 25.74e6 * 0.7 * 0.5**4 / 12 / 3**3, built.structure.masses.mass_t.sum()
    assert (
        2 * np.pi * np.sqrt(mass / (12 * bending))
        < built.periods_s[0]
        < 0.95 * 2 * np.pi * np.sqrt(mass / (3 * bending))
    )


def test_a_column_standing_on_a_slab_is_carried_by_it(tmp_path):
    model = kit.frame((6,), (6,), slab_m=0.2).add(kit.Column("Kolom tengah", (3, 3), 3.5, 7, kit.Rectangle(0.3, 0.3)))
    built = Idealised(model, tmp_path)
    assert not built.found("column-on-nothing") and not built.idealisation.left_out
    assert built.structure.model.restraints[:, 2].sum() == 4


def test_a_pitched_slab_roof_stands_on_its_eaves(tmp_path):
    faces = [
        kit.Slab("Pelat atap kiri", kit.box(0, 0, 3, 6), 3.6, 0.12, slope=(0.5, 0)),
        kit.Slab("Pelat atap kanan", ((6, 0), (6, 6), (3, 6), (3, 0)), 3.6, 0.12, slope=(-0.5, 0)),
    ]
    built = Idealised(kit.frame((6,), (6,), (3.5,), slab_m=None).add(*faces), tmp_path)
    assert not built.idealisation.left_out
    assert built.reaction_kn(Gravity.ROOF_LIVE) == pytest.approx(0.96 * 36, rel=0.01)
    assert built.periods_s[0] < 0.4


def steel_bay():
    return kit.frame(
        (6,), (6,), (3.5,), column=kit.ISection(0.3, 0.3, 0.01, 0.015), beam=WF, slab_m=None, material=kit.STEEL
    )


def test_a_steel_joist_that_stops_short_is_joined_and_pinned(tmp_path):
    joist = kit.Beam("Balok anak", (3, 0.2, 3.5), (3, 5.8, 3.5), WF, material=kit.STEEL)
    built = Idealised(steel_bay().add(joist), tmp_path)
    assert built.found("gap-closed") == {"Balok anak"}
    assert built.forces("Balok anak")[[0, -1], 4] == pytest.approx([0, 0], abs=1e-6)
    assert built.forces("Balok A1-A2 L1")[0, 4] > 0.1  # but rigid at a column


def test_a_brace_is_pinned_to_the_joints_that_it_points_at(tmp_path):
    brace = kit.Brace("Bresing", (0.4, 0, 0.22), (5.5, 0, 3.03), kit.Rectangle(0.06, 0.06), material=kit.STEEL)
    built = Idealised(steel_bay().add(brace), tmp_path)
    model, (frame,) = built.structure.model, built.frames("Bresing")
    assert np.ptp(model.nodes[model.frames.nodes[frame]], axis=0) == pytest.approx([6, 0, 3.5], abs=0.01)
    assert model.frames.releases[frame, :, 1:].all()


def test_a_mechanism_is_named_and_the_rest_still_stands(tmp_path):
    canopy = shifted(kit.frame((4,), (4,), (3,)), 20)
    loose = [{"select": "IfcColumn, Name=/.*'/", "ends": "pinned", "support": "pinned"}]
    built = Idealised(kit.frame().add(*canopy), tmp_path, override=loose)
    with pytest.raises(Mechanism) as raised:
        built.solver  # noqa: B018
    unstable = built.structure.elements_at(raised.value.nodes)
    assert {name[-1] for name in built.names(unstable)} == {"'"}
    rest = idealise(built.building, Project(), unstable)
    assert "mechanism" in {finding.code for finding in rest.findings}
    assert len(rest.structure.floors) == 2 and rest.structure.dead_unplaced_kn + rest.structure.dead_on_ground_kn > 100


def test_a_frame_with_no_slabs_is_analysed_and_the_missing_floors_are_serious(tmp_path):
    built = Idealised(kit.frame(slab_m=None), tmp_path)
    assert [floor.diaphragm for floor in built.structure.floors] == [-1, -1]
    assert [f.severity for f in built.idealisation.findings if f.code == "floor-missing"] == ["serious"]


def test_a_member_drawn_in_two_sizes_has_the_smaller_section_and_the_larger_weight(tmp_path):
    model = kit.frame()
    casing = replace(model.select("Kolom B2 L2")[0], name="Kolom arsitek", section=kit.Rectangle(0.6, 0.6))
    plain, twice = Idealised(model, tmp_path), Idealised(model.add(casing), tmp_path)
    assert twice.structure.origins.sections[twice.frames("Kolom B2 L2")[0]].label == "500x500"
    assert twice.reaction_kn() - plain.reaction_kn() == pytest.approx(
        24 * (0.11 * 3.38 - 4 * 0.05 * 0.3 * 0.48), rel=0.02
    )


def test_a_topping_does_not_deepen_the_beams(tmp_path):
    built = Idealised(
        kit.frame().add(kit.Slab("Pelat rabat", kit.box(-0.15, -0.15, 10.15, 10.15), 3.58, 0.08)), tmp_path
    )
    assert built.structure.origins.sections[built.frames("Balok A2-B2 L1")[0]].label == "300x600"
    assert built.structure.floors[0].z_m == 3.5


def test_a_stair_drawn_as_slabs_is_no_part_of_the_frame(tmp_path):
    flight = kit.Slab("S1", kit.box(1, 1, 3.8, 2), 0.1, 0.15, slope=(0.6, 0))
    built = Idealised(kit.frame().add(flight, kit.Slab("S2", kit.box(3.8, 1, 4.8, 3), 1.78, 0.15)), tmp_path)
    assert {e.name for e in built.building.elements if e.role == "stair"} == {"S1", "S2"}


@pytest.mark.parametrize(("tie", "levels"), [(kit.Box(0.08, 0.08, 0.004), [7.0]), (WF, [3.5, 7.0])])
def test_struts_across_a_shed_make_no_storey_but_beams_do(tmp_path, tie, levels):
    shed = kit.frame(
        (6, 6), (6, 6), (7.0,), column=kit.ISection(0.3, 0.3, 0.01, 0.015), beam=WF, slab_m=None, material=kit.STEEL
    )
    ties = [
        kit.Beam(f"Tie {x} {y}", (x, y, 3.5), (x + 6, y, 3.5), tie, material=kit.STEEL)
        for x in (0, 6)
        for y in (0, 6, 12)
    ]
    built = Idealised(replace(shed.add(*ties), storeys=shed.storeys[:1]), tmp_path)
    assert [floor.z_m for floor in built.structure.floors] == pytest.approx(levels)
    assert bool(built.found("floor-missing")) == (len(levels) > 1)
