"""Slabs from IFC to their checks, against hand calculations."""

import math

import kit
import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve

import kokoh
from kokoh.checks import Status
from kokoh.design.concrete.slabs.perimeter import Plate
from kokoh.project.settings import Project
from kokoh.structure import Gravity

CALM = {"ss": 0.2, "s1": 0.05, "site_class": "SB"}
SHAKEN = {"ss": 1.5, "s1": 0.6, "site_class": "SD"}
ROOT_FC = math.sqrt(30)
SLAB = "Pelat L1"
BAY = kit.frame((5,), (5,), (3.5,))


class Checked:
    """Every slab is a floor with 1.5 kPa of finishes, and 2.5 kPa of live load unless `said` differs."""

    def __init__(self, model, folder, site=CALM, style=None, **said):
        model.write(folder / "model.ifc", style or kit.Style())
        overrides = [{"select": "IfcSlab", "live_kpa": 2.5} | said]
        project = Project.model_validate({"site": site, "override": overrides})
        self.assessment = kokoh.check(folder / "model.ifc", project)._assessment

    def slab(self, name=SLAB):
        return next(result for result in self.assessment.elements if result.element.name == name)

    def check(self, id, name=SLAB):
        return next(check for check in self.slab(name).checks if check.id == f"slab.{id}")


def factored(thickness_m, live=2.5):
    return 1.2 * (24 * thickness_m + 1.5) + 1.6 * live


def rectangle(x0, y0, x1, y1):
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def flat(thickness_m, bays=3, storeys=1, column=0.5):
    model = kit.frame(
        (6,) * bays, (6,) * bays, (3.5,) * storeys, column=kit.Rectangle(column, column), slab_m=thickness_m
    )
    model = model.remove(*(element.name for element in model.elements if element.name.startswith("Balok")))
    for storey in range(storeys):
        model = model.change(f"Pelat L{storey + 1}", outline=rectangle(-1.5, -1.5, 6 * bays + 1.5, 6 * bays + 1.5))
    return model


def hogging_by_differences(short_m, long_m, count=60):
    """Under 1 kPa, on a plate that is fixed on one long side and one short one, and hinged on the others."""
    second = sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(count - 1,) * 2)
    fourth = second @ second + sparse.diags_array(2.0 * (np.arange(count - 1) == 0))
    x, y, same = short_m / count, long_m / count, sparse.eye_array(count - 1)
    plate = sparse.kron(fourth / x**4, same) + 2 * sparse.kron(second / x**2, second / y**2)
    sags = spsolve((plate + sparse.kron(same, fourth / y**4)).tocsc(), np.ones((count - 1) ** 2))
    return 2 * sags[: count - 1].max() / x**2


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, a slab panel")
def test_a_panel_of_the_office_by_hand(verify, office_results):
    """The corridor's end panel, 2.15 x 4.60 m clear: hinged on the edge beam, and continuous on the other long side."""
    results = office_results._assessment.elements
    slabs = {result.element.name: result for result in results if result.element.role == "slab"}
    assert slabs.pop("Pelat lantai dasar").status is Status.NON_STRUCTURAL
    assert {result.status for result in slabs.values()} == {Status.PASS}
    checks = {check.id: check for check in slabs[SLAB].checks}

    load = 1.2 * (0.11 * 24 + 1.55) + 1.6 * (3.83 + 0.72)
    propped = load * 2.15**2 / 8
    assert 0.9 * propped < checks["slab.flexure"].demand < propped  # the short sides take a little
    verify("Mu, kNm/m", checks["slab.flexure"].demand, load * hogging_by_differences(2.15, 4.6), rel=0.025)
    steel = 1000 * math.pi * 25 / 200
    block = steel * 392 / (0.85 * 25 * 1000)
    assert slabs[SLAB].reinforcement["Top"] == "D10-200"
    assert checks["slab.flexure"].capacity == approx(0.9 * steel * 392 * (85 - block / 2) / 1e6)
    assert checks["slab.shear"].demand == approx(5 / 8 * load * 2.15, rel=0.03)
    assert checks["slab.thickness"].demand == approx(2500 / 24 * (0.4 + 392 / 700), rel=0.01)


def test_office_21_load_on_a_roof_panel(tmp_path):
    model = kit.frame((2.5,), (5,), (3.5,), slab_m=0.11)
    structure = Checked(model, tmp_path, live_kpa=1.0, superimposed_dead_kpa=1.35).assessment.idealisation.structure
    assert structure.slabs[0].panels[0].kpa @ [1.2, 1.6, 0] == approx(6.388)


def test_a_square_panel_that_is_hinged_all_round(tmp_path):
    """PBI 1971 Table 13.3.1 gives 0.044 q lx2; the twist off the middle adds a little."""
    checked = Checked(BAY, tmp_path)
    assert 1 <= checked.check("flexure").demand / (0.044 * factored(0.12) * 4.7**2) < 1.05
    assert checked.check("shear").demand == approx(0.42 * factored(0.12) * 4.7, rel=0.03)
    assert checked.check("thickness").demand == approx(4700 * 1.1 / 45)
    assert checked.slab().status is Status.PASS


def test_live_load_on_alternate_spans(tmp_path):
    """Three long panels of 2.7 m clear. An end one is propped under D + L / 2, and simple under the other half."""
    checked = Checked(
        kit.frame((3, 3, 3), (12,), (3.5,)), tmp_path, live_kpa=6.0, top_mat="D13-100", bottom_mat="P8-200"
    )
    uniform, alternate = factored(0.12, 3.0), 1.6 * 3.0
    reaction = (3 / 8 * uniform + alternate / 2) * 2.7
    flexure = checked.check("flexure")
    assert flexure.demand == approx(reaction**2 / (2 * (uniform + alternate)), rel=0.04)
    assert "alternate panels" in flexure.combination
    assert (flexure.status, flexure.inputs["fy_mpa"]) == (Status.FAIL, 240)
    assert checked.slab().reinforcement == {"Top": "D13-100", "Bottom": "P8-200"}


def test_a_brick_wall_bends_the_panel_on_which_it_stands(tmp_path):
    model = kit.frame((3,), (12,), (3.5, 3.5))
    wall = kit.Wall("Dinding", (1.5, 0.15), (1.5, 11.85), 3.5, 6.5, 0.15, material=kit.BRICK)
    checked = Checked(model.add(wall), tmp_path)
    line_kn_m = 1.2 * checked.slab("Dinding").element.weight_kn / 11.7
    assert checked.check("flexure").demand == approx(factored(0.12) * 2.7**2 / 8 + line_kn_m * 2.7 / 4, rel=0.06)
    assert checked.check("deflection").capacity == approx(2700 / 480)


@pytest.mark.parametrize(("thickness_m", "spans"), [(0.11, 480), (0.12, 240)])
def test_a_two_way_panel_under_brick_is_held_to_l_over_480_unless_it_meets_its_table(tmp_path, thickness_m, spans):
    """Table 8.3.1.2 asks for 115 mm."""
    wall = kit.Wall("Dinding", (2.5, 0.15), (2.5, 4.85), 3.5, 6.5, 0.15, material=kit.BRICK)
    checked = Checked(kit.frame((5,), (5,), (3.5, 3.5), slab_m=thickness_m).add(wall), tmp_path)
    assert checked.check("deflection").capacity == approx(4700 / spans)


@pytest.mark.parametrize("gap_m", [0, 0.02])
def test_a_stair_loads_the_free_edge_that_it_all_but_reaches(tmp_path, gap_m):
    model = kit.frame((5,), (8,), (2.8,)).change(SLAB, openings=[kit.box(1, 0.5, 2.2, 5.2)])
    flight = kit.Flight("Tangga", (1.6, 1, 0), (1.6, 5.2 - gap_m, 2.8), 1.2, 16)
    (panel,) = Checked(model.add(flight), tmp_path).assessment.idealisation.structure.slabs[0].panels
    assert panel.points_kn[:, Gravity.LIVE].sum() == approx(4.79 * 1.2 * 4.2 / 2, rel=0.01)


def test_a_thin_panel_has_its_deflection_computed(tmp_path):
    """Uncracked, and hinged all round: 0.00406 q l4 / D."""
    checked = Checked(kit.frame((5,), (5,), (3.5,), slab_m=0.11), tmp_path, live_kpa=1.0)
    rigidity = 4700 * ROOT_FC * 1e3 * 0.11**3 / (12 * 0.96)
    unit_mm = 1e3 * 0.00406 * 4.7**4 / rigidity
    assert checked.check("deflection").demand == approx(unit_mm * (2 * (24 * 0.11 + 1.5) + 1.0), rel=0.02)
    assert checked.slab().status is Status.PASS
    sagging = Checked(kit.frame((7,), (7,), (3.5,)), tmp_path).check("deflection")
    assert (sagging.status, sagging.advice[:22]) == (Status.FAIL, "Thicken it from 120 to")


@pytest.mark.parametrize(("reach", "status"), [(1.1, Status.PASS), (2.5, Status.FAIL)])
def test_cantilevers(tmp_path, reach, status):
    model = BAY.change(SLAB, outline=rectangle(-0.15, -0.15, 5.15 + reach, 5.15))
    checked = Checked(model, tmp_path, top_mat="D10-200", bottom_mat="D13-100")
    root = factored(0.12) * reach**2 / 2
    assert root <= checked.check("flexure").demand < 1.4 * root  # the columns draw more than their share
    assert checked.slab().status is status
    assert any("A balcony needs" in each.reason for each in checked.assessment.assumptions)


def test_a_flat_slab_against_the_direct_design_method(tmp_path):
    checked = Checked(flat(0.22), tmp_path)
    load, slab = factored(0.22), checked.slab()
    column_strip = 0.75 * 0.70 * load * 6 * 5.5**2 / 8 / 3
    top = Checked(flat(0.22), tmp_path, top_mat="D10-250").check("flexure")
    assert column_strip < top.demand < 1.35 * column_strip
    assert checked.check("thickness").demand == approx((1.5 * math.sqrt(2) - 0.15) * 100)  # the corner overhangs
    punching = checked.check("punching")
    assert punching.inputs["Vu_kn"] == approx(load * 36, rel=0.08)
    assert punching.inputs["b0_mm"] == approx(4 * (500 + punching.inputs["d_mm"]))
    assert slab.status is Status.PASS

    again = Checked(flat(0.22), tmp_path, top_mat=slab.reinforcement["Top"], bottom_mat=slab.reinforcement["Bottom"])
    assert again.slab().status is Status.PASS


def test_a_slab_that_is_too_thin_for_stirrups_punches(tmp_path):
    punching = Checked(flat(0.16, column=0.3), tmp_path).check("punching")
    assert punching.demand >= 1e3 * punching.inputs["Vu_kn"] / (punching.inputs["b0_mm"] * punching.inputs["d_mm"])
    assert (punching.status, punching.capacity) == (Status.FAIL, approx(0.75 * 0.33 * ROOT_FC))


def test_a_flat_slab_punches_at_the_ends_of_a_short_wall(tmp_path):
    """Each end is a 150 mm square. Between them they take a bay, and up to 1.25 times that each way for continuity."""
    wall = kit.Wall("Dinding geser", (5.3, 6), (6.7, 6), 0, 3.5, 0.15, load_bearing=True)
    punching = Checked(flat(0.16, bays=2, column=0.7).remove("Kolom B2 L1").add(wall), tmp_path).check("punching")
    shear, d = punching.inputs["Vu_kn"], punching.inputs["d_mm"]
    assert 1 < 2 * shear / 1.2 / (factored(0.16) * 36) < 1.25**2
    assert punching.demand == approx(1e3 * shear / (4 * (150 + d) * d), rel=1e-3)
    assert (punching.status, punching.location[:23]) == (Status.FAIL, "end or corner of a wall")


def test_a_wall_at_the_slab_s_edge_passes_no_moment_by_shear(tmp_path):
    wall = kit.Wall("Dinding geser", (5.3, 0), (6.7, 0), 0, 3.5, 0.15, load_bearing=True)
    model = flat(0.2, bays=2, column=1.0).change(SLAB, outline=rectangle(-1.5, -0.075, 13.5, 13.5))
    model = model.change("Kolom B1 L1", at=(6, 9)).add(wall)
    structure = Checked(model, tmp_path).assessment.idealisation.structure
    (head, _) = (head for head in structure.slabs[0].panels[0].mesh.heads if head.of_wall)
    section = Plate(structure.slabs[0].outline).critical_section(head.outline, 0.08)._replace(at_wall=True)
    assert section.stresses_mpa(0.16) @ [1e3, 50, 50] == approx(1 / ((2 * 0.23 + 0.31) * 0.16))


def test_stirrups_are_chosen_where_they_fit_but_never_added_to_given_bars(tmp_path):
    model = flat(0.22, bays=2, column=0.3)
    bars = Checked(model, tmp_path).slab()
    assert bars.status is Status.PASS
    mats = {"top_mat": bars.reinforcement["Top"], "bottom_mat": bars.reinforcement["Bottom"]}
    assert Checked(model, tmp_path, **mats).check("punching").status is Status.FAIL
    assert Checked(model, tmp_path, **mats, ties=bars.reinforcement["Ties"]).slab().status is Status.PASS


def test_a_connection_must_follow_the_drift(tmp_path):
    checked = Checked(flat(0.2, bays=2, storeys=2), tmp_path, SHAKEN, top_mat="D16-100")
    drift, storeys = checked.check("drift"), checked.assessment.response.storeys
    assert drift.demand == approx(100 * max(max(s.x.checked_drift_ratio, s.y.checked_drift_ratio) for s in storeys))
    assert drift.capacity == approx(max(0.5, 3.5 - 5 * drift.inputs["vug / phi vc"]))
    assert drift.status is Status.FAIL
    assert "Ex" in checked.check("punching").combination


def test_a_column_that_stands_on_a_slab_punches_it(tmp_path):
    model = kit.frame((5,), (5,), (3.5, 3.5), slab_m=0.15).change(SLAB, thickness_m=0.25)
    model = model.remove(*(e.name for e in model.elements if e.name.startswith("Balok") and e.name.endswith("L2")))
    checked = Checked(model.add(kit.Column("Tiang", (2.5, 2.5), 3.5, 7, kit.Rectangle(0.25, 0.25))), tmp_path)
    origins, demands = checked.assessment.idealisation.structure.origins, checked.assessment.response.demands
    post = checked.assessment.elements.index(checked.slab("Tiang"))
    axial = demands.frame_forces[:, origins.elements.index((post,)), 0, 0]
    punching = checked.check("punching")
    (factors,) = (each.factors for each in demands.combinations if each.name == punching.combination)
    assert punching.inputs["Vu_kn"] == approx(abs(factors[:3] @ axial[:3]), rel=0.05)
    assert checked.check("deflection").demand > 0


def test_a_drop_panel_takes_the_punching(tmp_path):
    drop = kit.Slab("Drop", rectangle(5, 5, 7, 7), 3.5 - 0.2, 0.1)
    punching = Checked(flat(0.2, bays=2).add(drop), tmp_path).check("punching", "Drop")
    assert (punching.inputs["d_mm"], punching.status) == (approx(270, abs=4), Status.PASS)


def test_a_sloping_slab_carries_its_static_moment(tmp_path):
    """It spans 4 m on the level between two sloping beams, so the part of the load square to it bends it."""
    rise, beam = 0.3, kit.Rectangle(0.3, 0.7)
    columns = [
        kit.Column(f"K{x}{y}", (x, y), 0, 3.5 + rise * y, kit.Rectangle(0.5, 0.5)) for x in (0, 4) for y in (0, 6)
    ]
    beams = [kit.Beam(f"B{x}", (x, 0, 3.5), (x, 6, 3.5 + 6 * rise), beam) for x in (0, 4)]
    roof = kit.Slab(SLAB, rectangle(-0.15, -0.15, 4.15, 6.15), 3.5 - 0.15 * rise, 0.15, slope=(0, rise))
    model = kit.Model("Atap", kit.storeys((0, 3.5)), (*columns, *beams, roof))
    checked = Checked(model, tmp_path, top_mat="D13-100", bottom_mat="D10-250")
    cosine = 1 / math.hypot(1, rise)
    simple = (1.2 * (24 * 0.15 / cosine + 1.5) + 1.6 * 2.5) * cosine**2 * 4**2 / 8
    assert simple / 3 < checked.check("flexure").demand < 1.1 * simple
    assert checked.slab().status in (Status.PASS, Status.FAIL)


def test_like_panels_are_worked_out_once(tmp_path):
    response = Checked(kit.frame((4,) * 4, (4,) * 4, (3.5,) * 3), tmp_path).assessment.response
    bendings = [panel.alone for slab in response.slabs for panel in slab]
    assert (len(bendings), len(set(bendings))) == (48, 9)


def test_turning_the_building_or_cutting_its_slabs_changes_nothing(tmp_path):
    model, found = kit.frame((4, 5), (4.5,), (3.5,)), []
    for style in (kit.STYLES[name] for name in ("plain", "panels", "survey")):
        results = Checked(model, tmp_path, style=style).assessment.elements
        slabs = [result for result in results if result.element.role == "slab"]
        assert {result.status for result in slabs} == {Status.PASS}
        found.append(max(check.demand for result in slabs for check in result.checks if check.id == "slab.shear"))
    assert found == approx([found[0]] * 3, rel=0.02)


def test_a_floor_on_grade_is_structural_only_if_columns_stand_on_it(tmp_path):
    floor = kit.Slab("Lantai", rectangle(-1, -1, 6, 6), 0, 0.12)
    unfounded = Checked(BAY.add(floor), tmp_path).slab("Lantai")
    assert (unfounded.status, "no footings are drawn" in unfounded.reason) == (Status.NOT_CHECKED, True)
    model = BAY.add(
        floor, *(kit.Footing(f"P{x}{y}", (x, y), -0.5, 0.4, kit.Rectangle(1.5, 1.5)) for x in (0, 5) for y in (0, 5))
    )
    for name in ("A1", "A2", "B1", "B2"):
        model = model.change(f"Kolom {name} L1", bottom_m=-0.5)
    result = Checked(model, tmp_path).slab("Lantai")
    assert (result.status, "1.4.7" in result.reason) == (Status.NON_STRUCTURAL, True)
