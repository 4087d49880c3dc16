"""Roofs as they are built: trusses on concrete columns, and gable portals, with purlins, sheeting and wind bracing."""

import math
from itertools import product

import kit
import numpy as np
import pytest
from braced import COLUMN_LINK, Run, braced

import kokoh.run
from kokoh.building.model import Role
from kokoh.checks import Status
from kokoh.fem.errors import Mechanism
from kokoh.structure import Gravity

SPAN_M, BAY_M, EAVE_M = 12.0, 4.0, 4.0
SIDES = {"A": (0.0, 1), "B": (SPAN_M, -1)}
SHEETING = kit.Material("Atap zincalume")
PURLIN = kit.Channel(0.125, 0.05, 0.0032, 0.0032)
RAFTER = kit.ISection(0.3, 0.15, 0.0065, 0.009)
ROOF_LIVE_KPA = 0.96


def bar(name, start, end, section, **drawn):
    return kit.Brace(name, start, end, section, material=kit.STEEL, **drawn)


def slope(side, rise_m, up_m=0.0):
    """A point on it, by its distance in plan from the eave."""
    x, sense = SIDES[side]
    return lambda u, y: (x + sense * u, y, EAVE_M + up_m + rise_m * u / 6)


def covering(rise_m, up_m, places):
    """Purlins over two bays, whose tops lie `up_m` above the slope's line, and the sheets on them."""
    for side, bay, (number, u) in product(SIDES, range(2), enumerate(places)):
        on = slope(side, rise_m, up_m)
        ends = on(u, bay * BAY_M), on(u, (bay + 1) * BAY_M)
        yield kit.Beam(f"Gording {side}{bay}.{number}", *ends, PURLIN, material=kit.STEEL)
    for side, x, sense in (("A", 0, 1), ("B", 6, -1)):
        top_m, pitch = EAVE_M + up_m + 0.015 + rise_m * x / 6, (sense * rise_m / 6, 0)
        yield kit.Slab(f"Atap {side}", kit.box(x, 0, x + 6, 2 * BAY_M), top_m, 0.001, slope=pitch, material=SHEETING)


def trusses(*, wind=True, purlins=True, **drawn):
    """Three Howe trusses of tubes, 3 m high in eight panels, with rods across the first bay of the roof."""
    chord, web, parts = kit.Box(0.06, 0.06, 0.003), kit.Box(0.04, 0.04, 0.003), []
    for side, number in product(SIDES, range(3)):
        top, bottom, y, name = slope(side, 3, 0.03), slope(side, 0, 0.03), number * BAY_M, f"{side}{number}"
        parts.append(kit.Column(f"Kolom {name}", top(0, y)[:2], 0, EAVE_M, kit.Rectangle(0.35, 0.35)))
        parts.append(bar(f"Atas {name}", top(0, y), top(6, y), chord, **drawn))
        for k in range(1, 5 if side == "A" else 4):
            parts.append(bar(f"Tegak {name}.{k}", bottom(1.5 * k, y), top(1.5 * k, y), web, **drawn))
        parts += [bar(f"Miring {name}.{k}", top(1.5 * k, y), bottom(1.5 * k + 1.5, y), web, **drawn) for k in (1, 2, 3)]
        if side == "A":
            parts.append(bar(f"Bawah {number}", bottom(0, y), bottom(SPAN_M, y), chord, **drawn))
        if number:
            ends = [(SIDES[side][0], at, EAVE_M) for at in (y - BAY_M, y)]
            parts.append(kit.Beam(f"Ring {name}", *ends, kit.Rectangle(0.25, 0.35)))
    for side, u, way in product(SIDES, (0, 3), (0, 1)) if wind else ():
        top = slope(side, 3, 0.03)
        parts.append(bar(f"Angin {side}{u}{way}", top(u, way * BAY_M), top(u + 3, (1 - way) * BAY_M), kit.Rod(0.012)))
    parts += covering(3, 0.19, (0.1, 1.5, 3, 4.5, 5.9)) if purlins else ()
    return kit.Model("Gudang", kit.storeys([0, EAVE_M]), tuple(parts))


def portals(rise_m):
    """Three, with an eave strut and no wind bracing."""
    parts = []
    for side, number in product(SIDES, range(3)):
        top, y, name = slope(side, rise_m), number * BAY_M, f"{side}{number}"
        parts.append(kit.Column(f"Kolom {name}", top(0, y)[:2], 0, EAVE_M, RAFTER, 90, material=kit.STEEL))
        parts.append(kit.Beam(f"Rafter {name}", top(0, y), top(6, y), RAFTER, material=kit.STEEL))
        if number:
            parts.append(kit.Beam(f"Regel {name}", top(0, y - BAY_M), top(0, y), RAFTER, material=kit.STEEL))
    parts += covering(rise_m, 0.125, (0.3, 1.68, 3.06, 4.44, 5.82))
    return kit.Model("Gudang", kit.storeys([0, EAVE_M]), tuple(parts))


def roof_live_kn(run, name):
    loads, frames = run.structure.loads.on_frames, run.frames(name)
    return -sum(
        force[2]
        for case, frame, force in zip(loads.case, loads.frame, loads.force_kn, strict=True)
        if case == Gravity.ROOF_LIVE and frame in frames
    )


@pytest.fixture(scope="module")
def roof(tmp_path_factory):
    return Run(trusses(ifc_class="IfcBeam"), tmp_path_factory.mktemp("roof"))


def test_a_truss_is_read_whole_and_makes_no_storey_and_no_moment_frame(roof):
    roles = {name: each.element.role for name, each in roof.elements.items()}
    assert {role for name, role in roles.items() if name.startswith(("Tegak", "Miring"))} == {Role.BRACE}
    assert {role for name, role in roles.items() if name.startswith(("Atas", "Bawah"))} == {Role.BEAM}
    assert len(roof.response.storeys) == 1
    steel = [name for name in roles if not name.startswith(("Kolom", "Ring"))]
    assert {check_id.split(".")[0] for name in steel for check_id in roof.ids(name)} == {"steel"}
    assert "steel-unloaded" not in roof.findings


def test_the_chords_of_a_truss_by_the_method_of_joints(roof):
    """The heel takes 3.5 panels' load, so the top chord has that over sin 26.6 degrees, and a free tie twice that."""
    heel_kn = 3.5 * ROOF_LIVE_KPA * 1.5 * BAY_M
    assert -roof.forces("Atas A1", "Lr")[:, 0].min() == pytest.approx(heel_kn * math.sqrt(5), rel=0.08)
    # The heels cannot slide, so the columns and their ring beams take a part of the tie's force.
    assert 0.8 < roof.forces("Bawah 1", "Lr")[:, 0].max() / (2 * heel_kn) < 1
    assert roof.check("Bawah 1", "steel.deflection").inputs["l_mm"] == pytest.approx(1e3 * SPAN_M, rel=0.01)


def test_sheeting_loads_the_purlins_and_not_the_rods_or_chords_under_them(roof):
    for name in ("Gording A0.2", "Gording A1.2"):
        assert roof_live_kn(roof, name) == pytest.approx(ROOF_LIVE_KPA * 1.5 * BAY_M, rel=0.02)
    assert [roof_live_kn(roof, name) for name in ("Angin A00", "Atas A1", "Bawah 1")] == [0, 0, 0]


def test_purlins_span_from_truss_to_truss_where_rods_land_there_too(roof):
    assert roof.check("Gording A0.2", "steel.flexure").inputs["Lb_m"] == pytest.approx(BAY_M)


def test_purlins_hold_a_top_chord_only_if_the_roof_is_braced(roof, tmp_path):
    assert roof.check("Atas A1", "steel.compression").inputs["Lcy_m"] < 1.8
    check = Run(trusses(wind=False, ifc_class="IfcBeam"), tmp_path).check("Atas A1", "steel.compression")
    assert check.inputs["Lcy_m"] == pytest.approx(2 * math.hypot(6, 3), rel=0.02)
    assert check.status is Status.FAIL
    assert "lead to bracing" in check.advice


def test_top_chords_that_are_drawn_as_braces_do_not_act_in_tension_only(tmp_path):
    said = [{"select": "IfcMember, Name=/Tegak A..4/", "dead_kn": 20}]
    run = Run(trusses(wind=False, purlins=False), tmp_path, override=said)
    assert not run.structure.bracing.pairs
    assert run.check("Atas A1", "steel.compression").demand > 1.4 * 10 * math.sqrt(5)


def test_a_purlin_beside_the_ridge_does_not_hold_the_rafters_bottom_flange(tmp_path):
    run = Run(portals(1.5), tmp_path)
    assert run.check("Rafter A1", "steel.flexure").inputs["Lb_m"] == pytest.approx(2 * math.hypot(6, 1.5), rel=0.02)


def test_fly_braces_hold_a_rafter_against_twist_but_do_not_hold_it_up(tmp_path):
    low, high = slope("A", 1.5, -0.28), slope("A", 1.5, 0.06)
    angle = kit.Angle(0.05, 0.05, 0.005)
    stays = [bar(f"Skur {way}", low(3.06, BAY_M + 0.03 * way), high(3.06, BAY_M + 0.4 * way), angle) for way in (-1, 1)]
    run, whole_m = Run(portals(1.5).add(*stays), tmp_path), 2 * math.hypot(6, 1.5)
    inputs = run.check("Rafter A1", "steel.compression").inputs
    assert inputs["Lcx_m"] == pytest.approx(whole_m, rel=0.02)
    assert inputs["Lcz_m"] < 0.8 * whole_m
    assert run.check("Gording A0.2", "steel.deflection").inputs["l_mm"] == pytest.approx(1e3 * BAY_M, rel=0.01)


def test_what_both_directions_find_is_said_once(tmp_path):
    found = [each for each in Run(braced(COLUMN_LINK, storeys=1), tmp_path).assessment.findings if "link" in each.code]
    assert [(each.code, len(each.elements)) for each in found] == [("link-at-column", 4)]


def test_a_mast_that_stays_loose_with_rigid_ends_is_left_out_and_the_rest_is_checked(monkeypatch, tmp_path):
    model = portals(1.5)

    def analyse(structure, project):
        nodes = structure.model.nodes[structure.model.frames.nodes]
        if len(loose := np.flatnonzero((nodes[..., 2] > 10).any(axis=1))):
            raise Mechanism(structure.model.frames.nodes[loose].ravel()[nodes[loose, :, 2].ravel() > 10])
        return whole(structure, project)

    whole = kokoh.run.analyse
    monkeypatch.setattr(kokoh.run, "analyse", analyse)
    run = Run(model.add(kit.Column("Antena", (0, 0), EAVE_M, 11, kit.Pipe(0.1, 0.004), material=kit.STEEL)), tmp_path)
    assert run.elements["Antena"].status is Status.NOT_CHECKED
    assert "mechanism" in run.findings
    assert "steel.flexure" in run.ids("Rafter A1")
