"""The table of changes that ends a run of `kokoh size`."""

from collections.abc import Sequence
from pathlib import Path

from rich.table import Table
from rich.text import Text

from kokoh import __version__
from kokoh.assessment import PROVISIONAL, Assessment
from kokoh.checks import Status
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.sizes import words
from kokoh.outputs.terminal import plain_console, print_files, print_section
from kokoh.outputs.wording import printable, shortened
from kokoh.sizing.proposal import Proposal

_PAGE_WIDTH = 140
_LONGEST_STOREYS = 36


def print_proposal(
    proposal: Proposal, models: Sequence[Path], files: Sequence[Path], notes: Sequence[str], say: Speech
) -> None:
    console = plain_console()
    print_section(console, f"Kokoh {__version__}", [", ".join(model.name for model in models)])
    console.print()
    print_section(console, say("As drawn"), [_verdict(proposal.before, say)])
    print_section(console, say("As sized"), [_verdict(proposal.after, say)] if proposal.changes else [], "bold")
    print_section(console, "", [say.told(PROVISIONAL)] if proposal.after.provisional else [], "yellow")
    console.print()
    if proposal.changes:
        console.width = console.width if console.is_terminal else _PAGE_WIDTH
        console.print(_table(proposal, say), soft_wrap=False)
        console.print()
        print_section(console, say("Added"), [words.amount_text(*words.added(proposal), say)], "bold")
        totals = [say.grouped(f"{label}: {a:,.0f} -> {b:,.0f}") for label, a, b in words.totals(proposal, say)]
        print_section(console, say("In all"), ["; ".join(totals)])
    else:
        print_section(console, say("Changes"), [say("No size is changed.")])
    print_section(console, say("Checks run"), [str(proposal.checks_run)])
    for label, lines in ((say("Left over"), list(words.left_over(proposal, say))), ("BCF", notes)):
        if lines:
            console.print()
        print_section(console, label, lines)
    print_files(console, files, say)


def _verdict(assessment: Assessment, say: Speech) -> str:
    return say(
        "{verdict}; failing elements: {elements}; failing checks of the building: {checks}",
        verdict=say.told(assessment.verdict).upper().replace("-", " "),
        elements=say.grouped(f"{sum(result.status is Status.FAIL for result in assessment.elements):,}"),
        checks=sum(check.status is Status.FAIL for check in assessment.checks),
    )


def _table(proposal: Proposal, say: Speech) -> Table:
    table = Table(box=None, pad_edge=False)
    for heading in (say("Members"), say("Storeys"), say("Drawn size"), say("New size")):
        table.add_column(heading, overflow="fold")
    table.add_column(say("Added"), justify="right", no_wrap=True)
    for change in proposal.changes:
        cells = (
            f"{len(change.elements):>3} x {say(change.role.value)}",
            shortened(words.storeys_text(change, proposal.before, say), _LONGEST_STOREYS),
            *words.old_and_new(change, say),
            say.grouped(f"{change.steel_kg:+,.0f} kg" if change.new.steel else f"{change.concrete_m3:+,.2f} m3"),
        )
        table.add_row(*(Text(printable(cell)) for cell in cells))
    return table
