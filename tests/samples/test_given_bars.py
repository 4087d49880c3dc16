"""The samples whose project files give their bars."""

from collections import Counter
from pathlib import Path

import shophouse
from revisions import topic_count

import kokoh
from kokoh.design.concrete.frame import design_frame
from kokoh.outputs.bcf.topics import topics_of
from kokoh.outputs.language.speech import speech

SAMPLES = Path(shophouse.__file__).parent


def checked(model, project):
    assessment = kokoh.check(SAMPLES / f"{model}.ifc", SAMPLES / f"{project}.toml")._assessment
    failed = Counter(check.id for each in assessment.elements for check in each.checks if check.status == "fail")
    return assessment, failed


def test_the_shophouse_passes_under_the_rules_of_its_time():
    assessment, failed = checked("shophouse", "shophouse-1991")
    assert (assessment.verdict, failed) == ("pass", {})
    assert {each.reinforcement["Bars"] for each in assessment.elements if each.element.role == "column"} == {"16D22"}


def test_today_its_ties_are_too_far_apart():
    assessment, failed = checked("shophouse", "shophouse")
    assert "not-checked" not in {each.status for each in assessment.elements}
    assert failed["column.tie-spacing"] == 32  # 150 mm, over 6 x 22
    assert 0 < len(topics_of(assessment, speech("en"))) < 100


def test_the_campus_fails_in_its_joints_and_hoop_spacings_with_the_bars_of_its_study(campus):
    _, basis = campus
    checks = [(basis.elements(frames)[0], check) for frames, part in design_frame(basis) for check in part.checks]
    failed = Counter(id for _, id in {(element, check.id) for element, check in checks if check.status == "fail"})
    spacings = {(check.demand, check.capacity) for _, check in checks if check.id == "beam.stirrup-spacing"}
    assert (110, 6 * 16) in spacings
    assert min(failed["joint.shear"], failed["beam.stirrup-spacing"]) > 50


def test_the_campus_with_those_failures_gives_fewer_than_100_topics(campus):
    building, basis = campus
    assert 0 < topic_count(building, basis.project, basis.response) < 100
