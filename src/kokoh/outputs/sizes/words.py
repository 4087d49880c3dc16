"""A proposal in words, the same in every view of it."""

from collections.abc import Iterator

from kokoh.assessment import Assessment
from kokoh.checks import Status
from kokoh.notes import Severity
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.wording import comparison, counted, element_name, printable
from kokoh.sizing.measuring import Hindrance
from kokoh.sizing.proposal import Change, Leftover, Proposal
from kokoh.sizing.size import Form, Size

_MOST_STOREYS = 2
_HINDRANCES = {
    Hindrance.NO_SIZE: "No size mends this.",
    Hindrance.LOCKED: "It is locked. Unlock it to have it sized.",
    Hindrance.CAPPED: "No size within the caps mends it. Raise max_depth_mm or max_width_mm.",
    Hindrance.GIVEN_BARS: "It fails with the bars that were given. Change them, or leave them for Kokoh to choose.",
    Hindrance.DRAWN_BARS: "Its bars are drawn in the model. Set materials.model_bars = false to have it sized.",
    Hindrance.NO_NAME: "Its GlobalId is faulty or shared, so no override can single it out. Export the model again.",
    Hindrance.NO_HELP: "No practical size within the locks and caps was found to mend it.",
    Hindrance.UNSETTLED: "The search ended before it was mended. Run kokoh size again with sized.toml.",
}


def size_text(size: Size, slab_mm: float, say: Speech) -> str:
    if slab_mm:
        return say("{size} ({depth} with the slab)", size=size.text, depth=f"{size.depth_mm:g}")
    return f"{size.text} mm" if size.form is Form.PLATE else size.text


def old_and_new(change: Change, say: Speech) -> tuple[str, str]:
    return size_text(change.old, change.slab_mm, say), size_text(change.new, change.slab_mm, say)


def storeys_text(change: Change, assessment: Assessment, say: Speech) -> str:
    """A run of storeys is given by its ends."""
    names, every = change.storeys, list(dict.fromkeys(storey.name for storey in assessment.building.storeys))
    start = every.index(names[0]) if names and names[0] in every else 0
    if len(names) > _MOST_STOREYS and tuple(every[start : start + len(names)]) == names:
        return printable(f"{names[0]} {say('to')} {names[-1]}")
    return printable(", ".join(names))


def reasons_text(change: Change, say: Speech) -> str:
    return "; ".join(map(say.told, change.reasons))


def amount_text(concrete_m3: float, steel_kg: float, say: Speech) -> str:
    concrete = say("{volume} m3 of concrete", volume=say.grouped(f"{concrete_m3:+,.2f}"))
    steel = say("{mass} kg of steel sections", mass=say.grouped(f"{steel_kg:+,.0f}"))
    return f"{concrete}, {steel}" if concrete_m3 and steel_kg else steel if steel_kg else concrete


def added(proposal: Proposal) -> tuple[float, float]:
    """Concrete in m3 and steel in kg."""
    return sum(each.concrete_m3 for each in proposal.changes), sum(each.steel_kg for each in proposal.changes)


def totals(proposal: Proposal, say: Speech) -> Iterator[tuple[str, float, float]]:
    """Of the whole building, with each overlap counted once: before and after."""
    labels = {
        "concrete_m3": say("Concrete, m3"),
        "steel_kg": say("Reinforcing bars, kg"),
        "structural_steel_kg": say("Steel sections, kg"),
    }
    for name, label in labels.items():
        before, after = (sum(getattr(q, name) for q in each.quantities) for each in (proposal.before, proposal.after))
        if before or after:
            yield label, before, after


def left_over(proposal: Proposal, say: Speech) -> Iterator[str]:
    """Each failure and fault that is left, with what would mend it."""
    yield from (_leftover_text(each, proposal.after, say) for each in proposal.leftovers)
    faults = (finding for finding in proposal.after.findings if finding.severity is Severity.SERIOUS)
    for finding in {finding.code: finding for finding in faults}.values():
        yield f"{say('No size mends this fault of the model.')} {say.told(finding.message)}"
    if count := sum(result.status is Status.NOT_CHECKED for result in proposal.after.elements):
        yield say(
            "Not wholly checked: {elements}. `kokoh check` says why.", elements=say.told(counted(count, "element"))
        )


def _leftover_text(leftover: Leftover, assessment: Assessment, say: Speech) -> str:
    check = leftover.worst
    place = say.told(check.location) or say("The building")
    if not leftover.of_building:
        place = element_name(assessment.building.elements[leftover.elements[0]])
    more = say("(and {count} more)", count=f"{leftover.count - 1:,}") if leftover.count > 1 else ""
    parts = (
        f"{say.told(check.title)}, {f'{place} {more}'.strip()}: {say.told(comparison(check))}.",
        say("It arose with the new sizes.") if leftover.new else "",
        say(_HINDRANCES[leftover.hindrance]),
        say.told(check.advice),
    )
    return " ".join(filter(None, parts))
