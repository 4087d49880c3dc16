import math

import pytest
from made_up import assessment, building, check, element, idealisation

from kokoh import Project
from kokoh.building.model import Material, Role, Substance
from kokoh.notes import Assumption, Finding, Severity

COLUMN = building([element()])


@pytest.mark.parametrize(
    ("ratios", "status", "verdict"),
    [
        ([0.2, 1.0], "pass", "pass"),
        ([0.2, 1.001], "fail", "fail"),
        ([0.2, None], "not-checked", "incomplete"),
        ([0.2, math.nan], "not-checked", "incomplete"),
        ([1.2, None], "fail", "fail"),
        ([], "not-checked", "incomplete"),
    ],
)
def test_an_element_passes_only_when_all_its_checks_ran_and_passed(ratios, status, verdict):
    result = assessment(COLUMN, {0: [check(ratio) for ratio in ratios]})
    assert (result.elements[0].status, result.verdict) == (status, verdict)
    assert result.elements[0].reason or status != "not-checked"


@pytest.mark.parametrize("stage", ["idealisation", "response"])
def test_an_element_with_doubtful_forces_may_fail_but_never_passes(stage):
    doubt = {"doubtful": {0: "It holds up a loose part."}}
    given = {"ideal": idealisation(**doubt)} if stage == "idealisation" else doubt
    sound, weak = (assessment(COLUMN, {0: [check(ratio)]}, **given).elements[0] for ratio in (0.5, 1.5))
    assert (sound.status, sound.reason) == ("not-checked", "It holds up a loose part.")
    assert weak.status == "fail"


def test_elements_without_a_design_say_why():
    steel = Material("Baja", Substance.STEEL, 77.0, None, 250.0)
    elements = [
        element(Role.COLUMN, 0),
        element(Role.COLUMN, 1),
        element(Role.BEAM, 2),
        element(Role.BEAM, 3, material=steel),
        element(Role.WALL, 4),
        element(Role.LOAD, 5, evidence="It is brick."),
    ]
    ideal = idealisation(duplicates={1: 0}, left_out={2: "It floats."})
    results = assessment(building(elements), {0: [check(0.5)]}, ideal=ideal).elements
    assert [(r.status, r.reason) for r in results] == [
        ("pass", ""),
        ("non-structural", f"It lies inside K0 ({elements[0].guid}), which stands for it."),
        ("not-checked", "It floats."),
        ("not-checked", "No design check ran on this beam. Check it by hand."),
        ("not-checked", "No design check ran on this wall. Check it by hand."),
        ("non-structural", "It is brick."),
    ]


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ({"checks": (check(1.1, "drift"),)}, "fail"),
        ({"checks": (check(None, "drift"),)}, "incomplete"),
        ({"findings": (Finding("no-floors", Severity.SERIOUS, "Add floors."),)}, "incomplete"),
        ({"findings": (Finding("snapped", Severity.WARNING, "Look at it."),)}, "pass"),
        ({"ideal": idealisation(structure=None)}, "not-analysable"),
    ],
)
def test_the_verdict_counts_the_whole_building(given, verdict):
    assert assessment(COLUMN, {0: [check(0.5)]}, **given).verdict == verdict


def test_a_detailing_rule_that_is_met_is_not_the_utilisation():
    result = assessment(COLUMN, {0: [check(0.4), check(1.0, "column.size", strength=False)]}).elements[0]
    assert result.utilisation == pytest.approx(0.4)


def test_defaults_are_reported_once_and_given_values_never():
    guess = Assumption("building.occupancy", "office", "No room names its use.")
    project = Project(loads={"superimposed_dead_kpa": 1.5})
    reported = assessment(COLUMN, {}, project=project, assumptions=(guess, guess)).assumptions
    assert [a for a in reported if a.key == "building.occupancy"] == [guess]
    values = {a.key: a.value for a in reported}
    assert values["loads.roof_superimposed_dead_kpa"] == 1.5
    assert "loads.superimposed_dead_kpa" not in values
