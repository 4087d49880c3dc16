"""sized.toml, the table of changes as a workbook, and the BCF that gives the architect each new size."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from kokoh import __version__
from kokoh.assessment import PROVISIONAL
from kokoh.building.model import Role
from kokoh.errors import InputError
from kokoh.ifc.source import Source
from kokoh.outputs.bcf.issues import issue_files
from kokoh.outputs.bcf.topics import PROVISIONAL_LABEL, Priority, Topic, topics_of
from kokoh.outputs.folder import write_together
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.sizes import words
from kokoh.outputs.wording import element_name, printable
from kokoh.outputs.workbook.book import book_of
from kokoh.outputs.workbook.rows import Column, Shown, Table
from kokoh.outputs.workbook.summary import Line
from kokoh.project.writing import project_text
from kokoh.sizing.proposal import Change, Proposal

PROJECT_FILE, TABLE_FILE, TOPICS_FILE = "sized.toml", "sizes.xlsx", "sizes.bcf"
_MOST_LISTED = 10
_KEEPS = {
    Role.COLUMN: "Keep its axis where it is. The size is its width by its depth, in mm.",
    Role.BRACE: "Keep its axis where it is. The size is its width by its depth, in mm.",
    Role.BEAM: "Keep its top where it is. The size is its width by its depth, in mm.",
    Role.WALL: "Keep its middle plane where it is.",
    Role.SLAB: "Keep its top where it is.",
    Role.STAIR: "Keep its treads where they are. The size is its waist.",
    Role.FOOTING: "Keep its top and its centre where they are. The size is its plan by its thickness, in mm.",
}
_KEEPS_OF_STEEL = {Role.BEAM: "Keep its top where it is."}


def require_apart(directory: Path, project: Path | None) -> None:
    with suppress(OSError):
        if project and project.samefile(directory / PROJECT_FILE):
            raise InputError(f"{project} is the project file, and would be replaced. Give another folder with --out.")


def write_proposal(
    directory: Path, proposal: Proposal, sources: Sequence[Source], *, bcf_version: str, say: Speech
) -> tuple[list[Path], list[str]]:
    """All or none. Returns the paths, and what became of an earlier BCF."""
    names = ", ".join(source.path.name for source in sources)
    topics = [*(_topic(change, proposal, say) for change in proposal.changes), *topics_of(proposal.after, say)]
    issues, notes = issue_files(
        topics, proposal.after, sources, target=directory / TOPICS_FILE, version=bcf_version, say=say
    )
    tables = [_changes(proposal, say), _elements(proposal, say)]
    files = {
        PROJECT_FILE: _project(proposal, directory, names, say).encode(errors="replace"),
        TABLE_FILE: book_of(_summary(proposal, names, say), tables, say, provisional=proposal.after.provisional),
        **issues,
    }
    return write_together(directory, files, inputs=[source.path for source in sources]), notes


def _heading(change: Change, say: Speech) -> str:
    old, new = words.old_and_new(change, say)
    return f"{len(change.elements)} x {say(change.role.value)}: {old} -> {new}"


def _project(proposal: Proposal, directory: Path, names: str, say: Speech) -> str:
    preface = (
        say("The project of {models}, and after it the sizes that kokoh size proposes.", models=names),
        say("Verdict with these sizes: {verdict}.", verdict=say.told(proposal.after.verdict)),
        *([say.told(PROVISIONAL)] if proposal.after.provisional else []),
        *words.left_over(proposal, say),
    )
    added = []
    for change in proposal.changes:
        place, amount = words.storeys_text(change, proposal.before, say), (change.concrete_m3, change.steel_kg)
        comments = (
            f"{_heading(change, say)}; {place}".removesuffix("; "),
            f"{words.amount_text(*amount, say)}. {words.reasons_text(change, say)}.",
        )
        added.append((change.override(proposal.before.building), [*map(printable, comments)]))
    return project_text(proposal.project, directory, [*map(printable, preface)], added)


def _topic(change: Change, proposal: Proposal, say: Speech) -> Topic:
    (old, new), building, provisional = (
        words.old_and_new(change, say),
        proposal.before.building,
        proposal.after.provisional,
    )
    amount, reasons = words.amount_text(change.concrete_m3, change.steel_kg, say), words.reasons_text(change, say)
    keeps = _KEEPS_OF_STEEL.get(change.role, "Keep its axis where it is.") if change.new.steel else _KEEPS[change.role]
    elements = [building.elements[index] for index in change.elements[:_MOST_LISTED]]
    lines = [
        f"{say('Change each from {old} to {new}.', old=old, new=new)} {say(keeps)}",
        *_sides(change, proposal, say),
        say("Reasons: {reasons}.", reasons=reasons),
        say("Added in all: {amount}.", amount=amount),
        say("The sizes of these topics were checked together, and hold only together."),
        "",
        *(f"- {element_name(element)}, {element.guid}" for element in elements),
        *(
            [f"- {say('(and {count} more)', count=f'{more:,}')}"]
            if (more := len(change.elements) - len(elements))
            else []
        ),
        *(["", say.told(PROVISIONAL)] if provisional else []),
    ]
    return Topic(
        key=f"size/{change.role.value}-{change.old.text}-{change.new.text}/{change.slab_mm:g}",
        heading=_heading(change, say),
        place=words.storeys_text(change, proposal.before, say) if len(change.storeys) == 1 else "",
        description="\n".join(map(printable, lines)),
        notes=(f"{old} -> {new}", words.storeys_text(change, proposal.before, say), reasons),
        priority=Priority.MAJOR,
        labels=("Structure", change.role.value.capitalize(), *([PROVISIONAL_LABEL] if provisional else [])),
        elements=change.elements,
    )


def _sides(change: Change, proposal: Proposal, say: Speech) -> Iterator[str]:
    """A column that is not square must be drawn the right way round."""
    if change.role is Role.COLUMN and not change.new.steel and change.new.width_mm != change.new.depth_mm:
        ups = (proposal.before.building.elements[index].bars[0].up for index in change.elements)
        if len(axes := {"xy"[int(abs(up[1]) > abs(up[0]))] for up in ups}) == 1:
            side = f"{change.new.depth_mm:g}"
            yield say("Its side of {side} mm lies along the building's {axis} axis.", side=side, axis=axes.pop())


def _summary(proposal: Proposal, names: str, say: Speech) -> Iterator[Line]:
    before, after = proposal.before, proposal.after
    concrete_m3, steel_kg = words.added(proposal)
    yield Line(f"Kokoh {__version__}", (names, None), heading=True)
    yield Line(say("As drawn"), (say.told(before.verdict),), Shown.STATUS)
    yield Line(say("As sized"), (say.told(after.verdict),), Shown.STATUS)
    yield from [Line(say.told(PROVISIONAL))] if after.provisional else []
    yield Line(say("Added concrete, m3"), (concrete_m3,), Shown.HUNDREDTHS)
    yield Line(say("Added steel sections, kg"), (steel_kg,), Shown.WHOLE)
    yield Line(say("Checks run"), (proposal.checks_run,))
    yield Line()
    yield Line(say("In all"), (say("As drawn"), say("As sized")), heading=True)
    yield from (Line(label, figures, Shown.TENTHS) for label, *figures in words.totals(proposal, say))
    if left := list(words.left_over(proposal, say)):
        yield from (Line(), Line(say("Left over"), (None, None), heading=True), *map(Line, left))


def _changes(proposal: Proposal, say: Speech) -> Table:
    changes = proposal.changes
    sizes = [words.old_and_new(change, say) for change in changes]
    return Table(
        say("Changes"),
        [
            Column(say("Role"), [say(change.role.value) for change in changes]),
            Column(say("Storeys"), [words.storeys_text(change, proposal.before, say) for change in changes]),
            Column(say("Members"), [len(change.elements) for change in changes], Shown.WHOLE),
            Column(say("Drawn size"), [old for old, _ in sizes]),
            Column(say("New size"), [new for _, new in sizes]),
            Column(say("Added concrete, m3"), [change.concrete_m3 for change in changes], Shown.HUNDREDTHS),
            Column(say("Added steel sections, kg"), [change.steel_kg for change in changes], Shown.WHOLE),
            Column(say("Reasons"), [words.reasons_text(change, say) for change in changes]),
        ],
    )


def _elements(proposal: Proposal, say: Speech) -> Table:
    rows = [(index, words.old_and_new(change, say)) for change in proposal.changes for index in change.elements]
    before, after = ([each.elements[index] for index, _ in rows] for each in (proposal.before, proposal.after))
    return Table(
        say("Elements"),
        [
            Column("GlobalId", [result.element.guid for result in before]),
            Column(say("Name"), [result.element.name for result in before]),
            Column(say("Storey"), [result.element.storey for result in before]),
            Column(say("Role"), [say(result.role) for result in before]),
            Column(say("Drawn size"), [old for _, (old, _) in rows]),
            Column(say("New size"), [new for _, (_, new) in rows]),
            Column(say("Utilisation as drawn"), [result.utilisation for result in before], Shown.RATIO),
            Column(say("Utilisation as sized"), [result.utilisation for result in after], Shown.RATIO),
            Column(say("Status"), [say.told(result.status) for result in after], Shown.STATUS),
        ],
    )
