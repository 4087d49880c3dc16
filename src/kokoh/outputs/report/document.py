"""Puts report.html together."""

from collections import Counter
from collections.abc import Sequence

from kokoh.assessment import OUT_OF_SCOPE, PROVISIONAL, Assessment
from kokoh.outputs import headlines
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report import plots, schedules
from kokoh.outputs.report.drawings import diagrams, drawings
from kokoh.outputs.report.formulas import unit_of
from kokoh.outputs.report.pack import packed
from kokoh.outputs.report.page import page
from kokoh.outputs.report.printing import printed_sheets
from kokoh.outputs.report.records import STATUSES, records
from kokoh.outputs.report.roster import roster_of
from kokoh.outputs.report.scene import skeleton, solids
from kokoh.outputs.wording import assumed


def report_html(assessment: Assessment, model_names: Sequence[str], say: Speech) -> bytes:
    roster = roster_of(assessment)
    failures = headlines.failures(assessment)
    structure, response = assessment.idealisation.structure, assessment.response
    name = assessment.building.name
    tables: dict[str, dict[str, object]] = {
        **records(assessment, roster, say),
        "drawings": drawings(assessment, say),
        "diagrams": diagrams(assessment),
        "solids": solids(assessment),
        **({"skeleton": skeleton(structure, response)} if structure and response else {}),
        "printing": {"sheets": printed_sheets(roster, failures)},
    }
    return page(
        "report.html",
        say,
        title=name if any(map(str.isalpha, name)) else ", ".join(model_names),  # authoring tools leave "0001"
        provisional=assessment.provisional,
        styles=("summary.css", "viewer.css", "sheet.css"),
        script="report.js",
        data=packed(tables),
        assessment=assessment,
        response=response,
        structure=structure,
        models=model_names,
        roster=roster,
        statuses=STATUSES,
        counts=Counter(result.status for result in assessment.elements),
        out_of_scope=OUT_OF_SCOPE,
        placeholder_notice=PROVISIONAL,
        failures=failures,
        headlines=headlines,
        assumed={each.key: each.value for each in assessment.assumptions},
        in_words=assumed,
        schedules=schedules,
        plots=plots,
        unit_of=unit_of,
    )
