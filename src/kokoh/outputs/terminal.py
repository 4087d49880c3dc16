"""The summary that ends a run: one screen, from the verdict to where the files are."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.console import Console
from rich.text import Text

from kokoh import __version__
from kokoh.assessment import PROVISIONAL, Assessment, Verdict
from kokoh.checks import LARGEST_RATIO, Status
from kokoh.notes import Assumption, Severity
from kokoh.outputs import headlines
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.wording import counted, element_name, number, printable, ratio, shortened
from kokoh.project.validation import TABLES
from kokoh.response import Response, SeismicSummary

_VERDICT_STYLES = {
    Verdict.PASS: "bold white on green",
    Verdict.FAIL: "bold white on red",
    Verdict.INCOMPLETE: "bold black on yellow",
    Verdict.NOT_ANALYSABLE: "bold white on magenta",
}
MARGIN = 14
_WIDEST = 110
_MOST_FAILURES = 5
_MOST_FINDINGS = 3
_MOST_REASONS = 3
_MOST_ASSUMPTIONS = 14


def plain_console() -> Console:
    """It takes no user's text for markup."""
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True)


def print_summary(
    assessment: Assessment,
    models: Sequence[Path],
    project: Path | None,
    files: Sequence[Path],
    notes: Sequence[str],
    say: Speech,
) -> None:
    console, response = plain_console(), assessment.response
    names = ", ".join(model.name for model in models)
    inputs = say("{models} with {project}", models=names, project=project.name if project else say("no project file"))
    verdict = (f" {say.told(assessment.verdict).upper().replace('-', ' ')} ", _VERDICT_STYLES[assessment.verdict])
    console.print(Text.assemble((f"Kokoh {__version__}".ljust(MARGIN), "bold"), printable(inputs), "\n"))
    console.print(Text.assemble((say("Verdict").ljust(MARGIN - 1), "bold"), verdict, " ", _tally(assessment, say)))
    print_section(console, "", [say.told(PROVISIONAL)] if assessment.provisional else [], "yellow")
    print_section(console, "", [headlines.scope(", ".join(assessment.standards), say)], "dim")
    for block in (
        _seismic(response, say) if response else {},
        {say("Fix first"): list(_failures(assessment, say)), say("Findings"): list(_findings(assessment, say))},
        {
            say("Not checked"): list(_not_checked(assessment, say)),
            say("Assumed"): list(_assumed(assessment.assumptions, say)),
        },
        {"BCF": notes},
    ):
        if any(block.values()):
            console.print()
        for label, lines in block.items():
            print_section(console, label, lines)
    print_files(console, files, say)


def print_section(console: Console, label: str, lines: Sequence[str], style: str = "") -> None:
    width = max(60, min(console.width - 1, _WIDEST)) if console.is_terminal else _WIDEST
    for line in lines:
        for row in textwrap.wrap(printable(line), width - MARGIN, subsequent_indent="  ", break_on_hyphens=False):
            console.print(Text.assemble((f"{label} ".ljust(MARGIN), "bold"), (row, style)))
            label = ""


def print_files(console: Console, files: Sequence[Path], say: Speech) -> None:
    """Never wrapped, so that a path can be copied."""
    console.print()
    for label, path in zip((say("Files"), *[""] * len(files)), files, strict=False):
        console.print(Text.assemble((label.ljust(MARGIN), "bold"), printable(str(path))))


def _elements(count: int, say: Speech) -> str:
    return say.told(counted(count, "element"))


def _tally(assessment: Assessment, say: Speech) -> str:
    counts = Counter(result.status for result in assessment.elements)
    tally = ", ".join(f"{counts[status]:,} {say.told(status)}" for status in Status if counts[status])
    return f"{_elements(len(assessment.elements), say)}: {say.grouped(tally)}".removesuffix(": ")


def _seismic(response: Response, say: Speech) -> dict[str, list[str]]:
    seismic, x, y = response.seismic, response.seismic.x, response.seismic.y
    # The keys of the systems are English words.
    names = map(say.told, response.systems) if say.catalogue and response.systems else (x.system, y.system)
    systems = [f"{n} ({f'R {d.r:g}' if d.r else f'K {d.k_factor:g}'})" for n, d in zip(names, (x, y), strict=True)]
    storeys = say.told(counted(len(response.storeys), "storey"))
    weight = say.grouped(number(seismic.weight_kn))
    shears = [f"{a} {number(d.design_base_shear_kn)} kN (Cs {d.cs:.4f})" for a, d in (("x", x), ("y", y))]
    return {
        say("Site"): [_site(seismic, say)],
        say("System"): [systems[0] if systems[0] == systems[1] else f"x {systems[0]}, y {systems[1]}"],
        say("Weight"): [say("{weight} kN on {storeys}", weight=weight, storeys=storeys)],
        say("Periods"): [f"{', '.join(f'{period:.3f}' for period in seismic.periods_s[:3])} s"],
        say("By hand"): _by_hand(seismic, say),
        say("Base shear"): [say.grouped(", ".join(shears))],
        say("Drift"): [_drift(response, axis, say) for axis in "xy" if response.storeys],
        say("Irregular"): [", ".join(seismic.irregularities)] if seismic.irregularities else [],
    }


def _site(seismic: SeismicSummary, say: Speech) -> str:
    if seismic.zone:
        ground = say("zone {zone}, {soil} soil", zone=seismic.zone, soil=seismic.site_class)
        return f"{ground}, I {seismic.importance:g}"
    category = say("design category {category}", category=seismic.category)
    return f"SDS {seismic.sds:.3f}, SD1 {seismic.sd1:.3f}, {category}"


def _by_hand(seismic: SeismicSummary, say: Speech) -> list[str]:
    periods = [
        f"{axis} {each.muto_period_s:.3f} s (model {each.computed_period_s:.3f} s)"
        for axis, each in (("x", seismic.x), ("y", seismic.y))
        if each.muto_period_s
    ]
    return [say("Muto and Rayleigh give {periods}", periods=", ".join(periods))] if periods else []


def _drift(response: Response, axis: str, say: Speech) -> str:
    sides = [(storey.name, getattr(storey, axis)) for storey in response.storeys]
    drift, limit, name = max((headlines.checked_drift(s), s.drift_limit, name) for name, s in sides)
    figures = {"drift": f"{100 * drift:.2f}", "limit": f"{100 * limit:.2f}"}
    return f"{axis} " + say("{drift} % at {storey}, limit {limit} %", storey=name, **figures)


def _failures(assessment: Assessment, say: Speech) -> Iterator[str]:
    failures = headlines.failures(assessment)
    for failure in failures[:_MOST_FAILURES]:
        check = failure.check
        place = say.told(check.location) or check.storey
        if failure.element is not None:
            element = assessment.building.elements[failure.element]
            place = ", ".join(filter(None, (element_name(element, 28), element.storey)))
        margin = say("not met")
        if check.ratio and check.ratio < LARGEST_RATIO:
            margin = say("ratio {ratio}", ratio=ratio(check.ratio))
        where = say("{margin} at {place}", margin=margin, place=place) if place else margin
        others = " " + say("(and {count} more)", count=f"{failure.cases - 1:,}") if failure.cases > 1 else ""
        yield f"{say.told(check.title)}: {where}{others}"
    if len(failures) > _MOST_FAILURES:
        yield say("Other kinds of failure: {count}, in report.html", count=len(failures) - _MOST_FAILURES)


def _findings(assessment: Assessment, say: Speech) -> Iterator[str]:
    shown = [finding for finding in assessment.findings if finding.severity is not Severity.NOTE][:_MOST_FINDINGS]
    for finding in shown:
        most = 400 if finding.severity is Severity.SERIOUS else 175
        yield f"{say.told(finding.severity).capitalize()}: {shortened(say.told(finding.message), most)}"
    if rest := len(assessment.findings) - len(shown):
        yield say("and {count} more in report.html" if shown else "Notes: {count}, in report.html", count=f"{rest:,}")


def _not_checked(assessment: Assessment, say: Speech) -> Iterator[str]:
    groups = headlines.not_checked(assessment)
    for alike in groups[:_MOST_REASONS]:
        yield shortened(f"{_elements(len(alike), say)}: {say.told(assessment.elements[alike[0]].reason)}", 180)
    if rest := sum(map(len, groups[_MOST_REASONS:])):
        yield say("and {elements} for other reasons, in report.html", elements=_elements(rest, say))
    if titles := dict.fromkeys(check.title for check in assessment.checks if check.status is Status.NOT_CHECKED):
        yield say("Of the building: {checks}", checks="; ".join(map(say.told, titles)))


def _assumed(assumptions: Sequence[Assumption], say: Speech) -> Iterator[str]:
    """In the form that --set takes. The site and the building's use change the results most, so they come first."""
    keys = [
        f"{table}.{key}" for table in ("site", "building", "materials", "loads") for key in TABLES[table].model_fields
    ]
    settable = [a for key in keys for a in assumptions if a.key == key and " " not in str(a.value)]
    if settable:
        yield ", ".join(f"{a.key}={_value(a.value)}" for a in settable[:_MOST_ASSUMPTIONS])
    if assumptions:
        yield say(
            "All {count} are in report.html with their reasons. `kokoh init` writes a project file.",
            count=f"{len(assumptions):,}",
        )


def _value(value: str | float | bool) -> str:
    if isinstance(value, str):
        return shortened(value, 40)
    return str(value).lower() if isinstance(value, bool) else f"{value:.4g}"
