"""The sizes that are proposed for small buildings."""

from dataclasses import replace
from itertools import product

import kit
import pytest
from braced import SINGLE, braced
from kit import Rectangle

from kokoh.building.model import Role
from kokoh.building.steel import catalogue
from kokoh.building.steel.section import Kind
from kokoh.checks import Check, Status
from kokoh.project.validation import validated
from kokoh.run import Study
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.search import propose

SITE = {"ss": 1.2, "s1": 0.6, "site_class": "SD"}
HUT = kit.frame((6,), (5,), (5,), column=Rectangle(0.3, 0.3), beam=Rectangle(0.25, 0.3), slab_m=0.16)
HOUSE = kit.frame((6,), (5,), (4, 4), column=Rectangle(0.3, 0.3), beam=Rectangle(0.25, 0.35), slab_m=0.16)
STOUT = kit.frame((5,), (5,), (3,), column=Rectangle(0.45, 0.45), beam=Rectangle(0.3, 0.5), slab_m=0.15)


@pytest.fixture
def sized(tmp_path):
    def run(model, *overrides, **tables):
        study = Study([model.write(tmp_path / "model.ifc")])
        project = validated({"site": SITE, "override": overrides, **tables})
        return propose(project, lambda trial: study.check(trial)._assessment)

    return run


def sections(proposal, role):
    found = (result.element for result in proposal.after.elements if result.element.role is role)
    return {e.name: (round(1e3 * e.bars[0].section.width_m), round(1e3 * e.bars[0].section.depth_m)) for e in found}


def left(proposal):
    return {each.worst.id: each.hindrance for each in proposal.leftovers}


def test_a_building_that_passes_is_left_alone(sized):
    proposal = sized(STOUT)
    assert (proposal.after.verdict, proposal.changes, proposal.checks_run) == ("pass", (), 1)


def test_no_sizes_that_add_15_percent_less_pass(sized, tmp_path):
    """Every square column with every beam, in steps of 50 mm. The members are 20 m and 20.8 m long."""
    building, site = {"risk_category": "IV"}, {"ss": 2.0, "s1": 0.7, "site_class": "SD"}
    proposal, study = sized(HUT, building=building, site=site), Study([tmp_path / "model.ifc"])
    assert "storey.drift" in {check.id for check in proposal.before.checks if check.status is Status.FAIL}
    assert proposal.after.verdict == "pass"

    def added_m3(side, width, depth):
        return (20 * (side**2 - 300 * 300) + 20.8 * (width * depth - 250 * 300)) / 1e6

    most_m3 = sum(change.concrete_m3 for change in proposal.changes) / 1.15
    rivals = [
        s for s in product(range(300, 800, 50), range(250, 800, 50), range(300, 800, 50)) if added_m3(*s) < most_m3
    ]
    assert len(rivals) > 5
    for side, width, depth in rivals:
        sizes = {"IfcColumn": f"{side}x{side}", "IfcBeam": f"{width}x{depth}"}
        overrides = [{"select": select, "section": section} for select, section in sizes.items()]
        assert study.check(validated({"site": site, "building": building, "override": overrides})).verdict == "fail"


def test_a_column_that_must_grow_takes_those_below_with_it(sized):
    model = kit.frame((5,), (5,), (3, 6.5), column=Rectangle(0.35, 0.35), beam=Rectangle(0.3, 0.5), slab_m=0.15)
    proposal = sized(model, {"select": "IfcBeam", "locked": True}, building={"risk_category": "IV"})
    columns = sections(proposal, Role.COLUMN)
    assert proposal.after.verdict == "pass"
    assert {change.role for change in proposal.changes} == {Role.COLUMN}
    for name, (width, depth) in columns.items():
        below = columns[name.replace("L2", "L1")]
        assert width * depth > 350 * 350
        assert (width % 50, depth % 50) == (0, 0)
        assert width <= below[0] and depth <= below[1]


def test_a_cap_on_depth_is_kept(sized):
    proposal = sized(HUT, {"select": "IfcBeam", "max_depth_mm": 350}, building={"risk_category": "IV"})
    assert proposal.after.verdict == "pass"
    assert max(depth for _, depth in sections(proposal, Role.BEAM).values()) <= 350


def test_what_locks_prevent_is_said_and_nothing_is_grown_in_vain(sized):
    proposal = sized(HOUSE.change("Kolom*", section=Rectangle(0.2, 0.2)), {"select": "IfcColumn", "locked": True})
    assert left(proposal)["column.size"] is Hindrance.LOCKED
    assert left(proposal)["storey.drift"] is Hindrance.NO_HELP
    assert sum(change.concrete_m3 for change in proposal.changes) < 1


def test_a_prohibited_system_a_weak_grade_and_given_bars_are_not_matters_of_size(sized):
    weak_bars = {"select": kit.guid("Balok A1-B1 L1"), "top": "2D10", "bottom": "2D10"}
    weak_concrete = {"select": kit.guid("Kolom A1 L1"), "fc_mpa": 15}
    proposal = sized(STOUT, weak_bars, weak_concrete, building={"system": "rc-ordinary-frame"})
    assert not proposal.changes
    assert left(proposal)["building.system"] is left(proposal)["column.concrete-grade"] is Hindrance.NO_SIZE
    assert left(proposal)["beam.flexure"] is Hindrance.GIVEN_BARS


def test_slabs_and_footings_are_sized(sized):
    pads = (kit.Footing(f"Pondasi {x} {y}", (x, y), 0, 0.2, Rectangle(0.8, 0.8)) for x in (0, 5) for y in (0, 5))
    model = STOUT.change("Pelat*", thickness_m=0.07).add(*pads)
    proposal = sized(model, foundations={"bearing_kpa": 120})
    assert proposal.after.verdict == "pass"
    assert {change.role for change in proposal.changes} == {Role.SLAB, Role.FOOTING}


def test_a_beam_too_deep_for_its_span_is_made_shallower(sized):
    model = kit.frame((2.2,), (5,), (3,), column=Rectangle(0.45, 0.45), beam=Rectangle(0.3, 0.6), slab_m=0.15)
    proposal = sized(model)
    assert proposal.after.verdict == "pass"
    assert sorted(sections(proposal, Role.BEAM).values()) == [(300, 450), (300, 450), (300, 600), (300, 600)]


def test_steel_comes_from_the_catalogue(sized):
    model = braced(SINGLE, storeys=1, beam=kit.ISection(0.2, 0.1, 0.0055, 0.008, 0.011))
    proposal = sized(model, site={"ss": 0.2, "s1": 0.1, "site_class": "SB"})
    listed = {section.name for section in catalogue.sizes(Kind.I)}
    assert not proposal.leftovers
    assert {change.new.text for change in proposal.changes if change.role is Role.BEAM} & listed
    masses = [sum(q.structural_steel_kg for q in each.quantities) for each in (proposal.before, proposal.after)]
    assert sum(change.steel_kg for change in proposal.changes) == pytest.approx(masses[1] - masses[0], rel=0.02)


def test_elements_that_share_a_global_id_get_one_size(tmp_path):
    path = HOUSE.change("Kolom A1 L1", section=Rectangle(0.2, 0.2)).change("Kolom B2 L2", section=Rectangle(0.2, 0.2))
    path = path.write(tmp_path / "model.ifc")
    path.write_text(path.read_text("ascii").replace(kit.guid("Kolom B2 L2"), kit.guid("Kolom A1 L1")), "ascii")
    study = Study([path])
    proposal = propose(validated({"site": SITE}), lambda trial: study.check(trial)._assessment)
    columns = sections(proposal, Role.COLUMN)
    assert proposal.after.verdict == "pass"
    assert columns["Kolom A1 L1"] == columns["Kolom B2 L2"] != (200, 200)


@pytest.mark.parametrize(("eases", "hindrance"), [(True, None), (False, Hindrance.NO_HELP)])
def test_a_check_that_the_table_lacks_is_tried_with_a_larger_member(tmp_path, eases, hindrance):
    study = Study([STOUT.write(tmp_path / "model.ifc")])

    def with_new_rule(result):
        if result.element.name != "Kolom A1 L1":
            return result
        area_m2 = result.element.bars[0].section.area_m2 if eases else 0.2
        check = Check("column.new-rule", "New rule", "", demand=0.24, capacity=area_m2)
        return replace(result, checks=(*result.checks, check), status=check.status)

    def check(project):
        assessment = study.check(project)._assessment
        return replace(assessment, elements=tuple(map(with_new_rule, assessment.elements)))

    proposal = propose(validated({"site": SITE}), check)
    assert left(proposal).get("column.new-rule") is hindrance
    assert [change.new.text for change in proposal.changes] == (["500x500"] if eases else [])


def test_a_twisting_storey_is_stiffened_along_its_soft_edge_alone(sized, monkeypatch):
    monkeypatch.setattr("kokoh.sizing.search.MOST_CHECKS", 4)
    model = kit.frame((5, 5, 5), (5,), (3.5,), column=Rectangle(0.4, 0.4), beam=Rectangle(0.3, 0.5), slab_m=0.15)
    model = model.change("Kolom A*", section=Rectangle(0.8, 0.8))
    proposal = sized(model, site={"ss": 1.6, "s1": 0.8, "site_class": "SD"})
    assert "storey.irregularity-h1b" in {check.id for check in proposal.before.checks if check.status is Status.FAIL}
    assert proposal.after.verdict == "pass"
    names = [proposal.before.building.elements[i].name for change in proposal.changes for i in change.elements]
    assert all(name.split()[1].startswith("D") for name in names)


def test_sizes_that_leave_a_check_of_the_building_in_doubt_are_no_answer(tmp_path):
    """The storey is too weak below 0.24 m2 of column, and in doubt below 0.3 m2."""
    study = Study([STOUT.write(tmp_path / "model.ifc")])

    def check(project):
        assessment = study.check(project)._assessment
        columns = {i: e.bars[0].section for i, e in enumerate(assessment.building.elements) if e.role is Role.COLUMN}
        area_m2 = min(section.area_m2 for section in columns.values())
        demand = 0.24 / area_m2 if area_m2 < 0.24 else None if area_m2 < 0.3 else 0.8
        weak = Check("storey.irregularity-v5b", "Weak", "", demand=demand, capacity=1, elements=tuple(columns))
        return replace(assessment, checks=(*assessment.checks, weak))

    proposal = propose(validated({"site": SITE}), check)
    assert proposal.after.checks[-1].status is Status.PASS
    assert [change.reasons for change in proposal.changes] == [("Weak",)]
