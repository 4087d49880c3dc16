"""What each table of the workbook holds."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kokoh.assessment import Assessment, ElementResult
from kokoh.checks import Check, Status
from kokoh.outputs.headlines import caveat, gravity
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.wording import assumed, spaced
from kokoh.outputs.workbook.rows import Cell, Column, Shown, Table

# Beyond this many, a check that passes and does not govern is given by its ratio alone, among the elements.
MOST_CHECKS_IN_FULL = 30_000
_MILLIMETRES = re.compile(r"\d+(\.\d+)? mm")
_FORCES = ("Fx (kN)", "Fy (kN)", "Fz (kN)", "Mx (kNm)", "My (kNm)", "Mz (kNm)")


def tables_of(assessment: Assessment, say: Speech) -> list[Table]:
    return [
        Table(say("Storeys"), list(_storeys(assessment, say))),
        Table(say("Building checks"), _building_checks(assessment.checks, say)),
        Table(say("Elements"), [*_elements(assessment.elements, say), *_ratios(assessment.elements, say)]),
        Table(say("Element checks"), _element_checks(assessment, say)),
        Table(say("Bar schedule"), list(_bars([r for r in assessment.elements if r.reinforcement], say))),
        Table(say("Reactions"), _reactions(assessment, say)),
        Table(say("Connections"), _connections(assessment, say)),
        Table(say("Quantities"), _quantities(assessment, say)),
        Table(say("Findings"), _findings(assessment, say)),
        Table(say("Assumptions"), _assumptions(assessment, say)),
    ]


def lists_every_check(assessment: Assessment) -> bool:
    return sum(len(result.checks) for result in assessment.elements) <= MOST_CHECKS_IN_FULL


def _told(texts: Iterable[str], say: Speech) -> list[Cell]:
    return [*map(say.told, texts)] if say.catalogue else [*texts]


def _named(results: Sequence[ElementResult], say: Speech) -> list[Column]:
    return [
        Column(say("Name"), [result.element.name for result in results]),
        Column("GlobalId", [result.element.guid for result in results]),
        Column(say("Storey"), [result.element.storey for result in results]),
        Column(say("Role"), _told((result.role for result in results), say)),
    ]


def _sections(results: Sequence[ElementResult], say: Speech) -> Column:
    sections = [result.element.bars[0].section if result.element.bars else None for result in results]
    labels = {key: each.label if each else "" for key, each in {id(each): each for each in sections}.items()}
    return Column(say("Section"), [labels[id(section)] for section in sections])


def _statuses(statuses: Iterable[Status], say: Speech) -> Column:
    words = {status: say(status.value) for status in Status}
    return Column(say("Status"), [words[status] for status in statuses], Shown.STATUS)


def _storeys(assessment: Assessment, say: Speech) -> Iterator[Column]:
    storeys = assessment.response.storeys if assessment.response else ()
    yield Column(say("Storey"), [storey.name for storey in storeys])
    yield Column(f"{say('Elevation')} (m)", [storey.elevation_m for storey in storeys], Shown.THOUSANDTHS)
    yield Column(f"{say('Weight')} (kN)", [storey.weight_kn for storey in storeys], Shown.TENTHS)
    figures = (
        (say("Storey shear"), " (kN)", "shear_kn", Shown.TENTHS),
        (say("Drift at the centre of mass"), "", "drift_ratio", Shown.PERCENT),
        (say("Drift checked"), "", "checked_drift_ratio", Shown.PERCENT),
        (say("Drift limit"), "", "drift_limit", Shown.PERCENT),
        (say("Static force"), " (kN)", "static_force_kn", Shown.TENTHS),
        (say("Shear in frames"), " (kN)", "frame_shear_kn", Shown.TENTHS),
        (say("Shear in walls"), " (kN)", "wall_shear_kn", Shown.TENTHS),
        (say("Shear in braces"), " (kN)", "brace_shear_kn", Shown.TENTHS),
        (say("Stiffness"), " (kN/m)", "stiffness_kn_m", Shown.WHOLE),
        (say("Stability coefficient"), "", "stability", Shown.THOUSANDTHS),
        (say("Torsion ratio"), "", "torsion_ratio", Shown.HUNDREDTHS),
    )
    for heading, unit, field, shown in figures:
        for axis in "xy":
            yield Column(f"{heading}, {axis}{unit}", [getattr(getattr(s, axis), field) for s in storeys], shown)


def _in_full(checks: Sequence[Check], say: Speech) -> list[Column]:
    return [
        Column(say("Check"), _told((check.title for check in checks), say)),
        Column(say("Demand"), [check.demand for check in checks], Shown.TEN_THOUSANDTHS),
        Column(say("Capacity"), [check.capacity for check in checks], Shown.TEN_THOUSANDTHS),
        Column(say("Unit"), _told((check.unit for check in checks), say)),
        Column(say("Ratio"), [check.ratio for check in checks], Shown.RATIO),
        _statuses((check.status for check in checks), say),
        Column(say("Location"), _told((check.location for check in checks), say)),
        Column(say("Combination"), _told((check.combination for check in checks), say)),
        Column(say("Clause"), _told((check.clause for check in checks), say)),
        Column(say("Check id"), [check.id for check in checks]),
        Column(say("Advice"), _told((check.advice for check in checks), say)),
    ]


def _building_checks(checks: Sequence[Check], say: Speech) -> list[Column]:
    title, *figures = _in_full(checks, say)
    return [title, Column(say("Storey"), [check.storey for check in checks]), *figures]


def _elements(results: Sequence[ElementResult], say: Speech) -> list[Column]:
    return [
        *_named(results, say),
        _sections(results, say),
        _statuses((result.status for result in results), say),
        Column(say("Utilisation"), [result.utilisation for result in results], Shown.RATIO),
        Column(say("Governing check"), _told((r.governing.title if r.governing else "" for r in results), say)),
        Column(say("Reason"), _told((result.reason for result in results), say)),
        Column(say("Caveat"), _told(map(caveat, results), say)),
    ]


def _ratios(results: Sequence[ElementResult], say: Speech) -> list[Column]:
    """A column for each kind of check, with its worst case. One that did not run says so, and is never left blank."""
    ratios: dict[str, list[Cell]] = {}
    titles: dict[str, str] = {}
    not_run = say(Status.NOT_CHECKED.value)
    for row, result in enumerate(results):
        for check in result.checks:
            if (column := ratios.get(check.id)) is None:
                column = ratios[check.id] = [None] * len(results)
                titles[check.id] = check.title
            worst = check if column[row] is None else max((c for c in result.checks if c.id == check.id), key=gravity)
            column[row] = not_run if worst.ratio is None else worst.ratio
    order = sorted(ratios, key=lambda check_id: check_id.partition(".")[0])
    return [Column(f"{say.told(titles[each])} ({each})", ratios[each], Shown.RATIO) for each in order]


def _element_checks(assessment: Assessment, say: Speech) -> list[Column]:
    everything = lists_every_check(assessment)
    pairs = [(r, check) for r in assessment.elements for check in (r.checks if everything else _telling(r))]
    return [*_named([result for result, _ in pairs], say), *_in_full([check for _, check in pairs], say)]


def _telling(result: ElementResult) -> list[Check]:
    if result.status is Status.PASS and result.governing:
        return [result.governing]
    return [check for check in result.checks if check is result.governing or check.status is not Status.PASS]


def _bars(results: Sequence[ElementResult], say: Speech) -> Iterator[Column]:
    yield from _named(results, say)
    yield _sections(results, say)
    yield _statuses((result.status for result in results), say)
    yield Column("fc' (MPa)", [result.element.material.fc_mpa for result in results], Shown.TENTHS)
    yield Column("fy (MPa)", [result.element.material.fy_mpa for result in results], Shown.WHOLE)
    yield Column(f"{say('Mass of bars')} (kg)", [result.steel_kg for result in results], Shown.TENTHS)
    for key in dict.fromkeys(key for result in results for key in result.reinforcement):
        heading = say(spaced(key))
        texts = [result.reinforcement.get(key, "") for result in results]
        if lengths := {text: float(text[:-3]) for text in set(texts) if _MILLIMETRES.fullmatch(text)}:
            yield Column(f"{heading} (mm)", [lengths.get(text) or say.told(text) for text in texts], Shown.WHOLE)
        else:
            yield Column(heading, _told(texts, say))


def _points(assessment: Assessment, points: Iterable[Sequence[float]]) -> list[Column]:
    """In the model's world coordinates."""
    world = assessment.building.placement.to_world(np.array([*points], dtype=float).reshape(-1, 3)).round(3)
    return [Column(f"{axis} (m)", each.tolist(), Shown.THOUSANDTHS) for axis, each in zip("XYZ", world.T, strict=True)]


def _reactions(assessment: Assessment, say: Speech) -> list[Column]:
    rows = [(reaction, case, forces) for reaction in assessment.reactions for case, forces in reaction.by_case.items()]
    return [
        *_named([assessment.elements[reaction.element] for reaction, _, _ in rows], say),
        *_points(assessment, (reaction.point.tolist() for reaction, _, _ in rows)),
        Column(say("Load case"), [case for _, case, _ in rows]),
        *(
            Column(heading, [round(float(forces[k]), 3) + 0.0 for _, _, forces in rows], Shown.HUNDREDTHS)
            for k, heading in enumerate(_FORCES)
        ),
    ]


def _connections(assessment: Assessment, say: Speech) -> list[Column]:
    ends = assessment.connections
    members = [assessment.elements[end.element] for end in ends]
    return [
        *_named(members, say),
        _sections(members, say),
        Column(say("Member end"), _told((end.end for end in ends), say)),
        Column(say("Connection"), _told((end.kind for end in ends), say)),
        *_points(assessment, (end.point for end in ends)),
        Column(f"{say('Tension')} (kN)", [end.tension_kn for end in ends], Shown.TENTHS),
        Column(f"{say('Compression')} (kN)", [end.compression_kn for end in ends], Shown.TENTHS),
        Column(f"{say('Shear')} (kN)", [end.shear_kn for end in ends], Shown.TENTHS),
        Column(f"{say('Moment')} (kNm)", [end.moment_knm for end in ends], Shown.TENTHS),
        Column(say("Basis"), _told((end.basis for end in ends), say)),
    ]


def _quantities(assessment: Assessment, say: Speech) -> list[Column]:
    rows = assessment.quantities
    return [
        Column(say("Storey"), [row.storey for row in rows]),
        Column(say("Role"), _told((row.role for row in rows), say)),
        Column(say("Elements"), [row.elements for row in rows], Shown.WHOLE),
        Column(f"{say('Concrete')} (m³)", [row.concrete_m3 for row in rows], Shown.HUNDREDTHS),
        Column(f"{say('Mass of bars')} (kg)", [row.steel_kg for row in rows], Shown.WHOLE),
        Column(say("Elements whose bars are not known"), [row.elements_without_steel for row in rows], Shown.WHOLE),
        Column(f"{say('Structural steel')} (kg)", [row.structural_steel_kg for row in rows], Shown.WHOLE),
    ]


def _findings(assessment: Assessment, say: Speech) -> list[Column]:
    findings = assessment.findings
    return [
        Column(say("Code"), [finding.code for finding in findings]),
        Column(say("Severity"), _told((finding.severity.value for finding in findings), say)),
        Column(say("Elements"), [len(finding.elements) for finding in findings], Shown.WHOLE),
        Column(say("Message"), _told((finding.message for finding in findings), say)),
    ]


def _assumptions(assessment: Assessment, say: Speech) -> list[Column]:
    assumptions = assessment.assumptions
    stated = [assumed(each, say) for each in assumptions]
    return [
        Column(say("Key"), [key for key, _ in stated]),
        Column(say("Value"), [str(value).lower() if isinstance(value, bool) else value for _, value in stated]),
        Column(say("Reason"), _told((each.reason for each in assumptions), say)),
    ]
