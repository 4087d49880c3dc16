"""All that a run found, with the status of each element and the verdict. Every output is a view of this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from kokoh.building.model import Building, Element, Role, Substance
from kokoh.checks import Check, Status, governing
from kokoh.design.diagrams import Diagrams, force_diagrams
from kokoh.design.outcome import Connection, Cut, Design, ElementDesign, Interaction, Reaction
from kokoh.design.quantities import Quantity, quantities
from kokoh.notes import Assumption, Finding, Severity
from kokoh.project.defaults import defaults_used
from kokoh.project.settings import Project
from kokoh.response import Response
from kokoh.structure import Idealisation

OUT_OF_SCOPE = (
    "wind",
    "fire",
    "earth pressure",
    "settlement",
    "steel connections",
    "diaphragms and collectors",
    "bar cut-offs and the other clauses that the manual lists as not checked",
)
PROVISIONAL = "Provisional: the site is a placeholder. Give site.ss, site.s1 and site.site_class, or site.zone."

_ON_GRADE = (
    "It rests on the soil and carries no column or structural wall, so it is outside the scope of SNI 2847 (1.4.7). "
    "If it spans between beams or piles, set on_ground = false in an override."
)
_TREADS = (
    "Steel treads between stringers count as weight, and bring the stair's live load. "
    "The stringers are checked; the treads are not."
)
_STEEL_STANDARDS = {f"SNI 1729:{year}": (f"SNI 1729:{year}", f"SNI 7860:{year}") for year in (2020, 2015)}
_NO_DESIGN = Design(elements={})


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"
    NOT_ANALYSABLE = "not-analysable"


@dataclass(frozen=True, eq=False)
class ElementResult:
    element: Element
    status: Status
    reason: str = ""  # always given when the element is not checked or not structural
    checks: tuple[Check, ...] = ()
    reinforcement: Mapping[str, str] = field(default_factory=dict)
    steel_kg: float | None = None  # of its bars
    cuts: tuple[Cut, ...] = ()
    interactions: tuple[Interaction, ...] = ()
    link: bool = False

    @property
    def role(self) -> str:
        return "link" if self.link else self.element.role.value

    @cached_property
    def governing(self) -> Check | None:
        return governing(self.checks)

    @property
    def utilisation(self) -> float | None:
        check = self.governing
        return check.ratio if check else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    verdict: Verdict
    provisional: bool
    project: Project
    building: Building
    idealisation: Idealisation
    response: Response | None  # None: not analysable
    elements: tuple[ElementResult, ...]  # in the order of Building.elements
    checks: tuple[Check, ...]  # of the whole building and its storeys
    assumptions: tuple[Assumption, ...]
    findings: tuple[Finding, ...]  # the most serious first
    quantities: tuple[Quantity, ...] = ()
    reactions: tuple[Reaction, ...] = ()
    connections: tuple[Connection, ...] = ()

    @cached_property
    def standards(self) -> tuple[str, ...]:
        codes = self.project.codes
        steel = any(r.checks and r.element.material.substance is Substance.STEEL for r in self.elements)
        return (codes.seismic, codes.concrete, *(_STEEL_STANDARDS[codes.steel] if steel else ()))

    @cached_property
    def diagrams(self) -> Diagrams | None:
        structure = self.idealisation.structure
        return force_diagrams(structure, self.response.demands) if structure and self.response else None


def assess(
    project: Project, building: Building, idealisation: Idealisation, response: Response | None, design: Design | None
) -> Assessment:
    design, site = design or _NO_DESIGN, project.site
    stages: list[Building | Idealisation | Response | Design] = [building, idealisation]
    stages += [response, design] if response else []
    # A raft is no part of the frame, and yet is designed.
    idealisation = replace(
        idealisation, left_out={i: why for i, why in idealisation.left_out.items() if i not in design.elements}
    )
    doubtful = {**(response.doubtful if response else {}), **idealisation.doubtful}
    for footing, above in design.stood_on.items():
        if doubts := [doubtful[index] for index in above if index in doubtful]:
            doubtful[footing] = f"The forces in what stands on it are in doubt. {doubts[0]}"
    elements = tuple(
        _set_aside(index, building, idealisation) or _judge(element, design.elements.get(index), doubtful.get(index))
        for index, element in enumerate(building.elements)
    )
    checks = response.checks if response else ()
    ranks = {severity: rank for rank, severity in enumerate(reversed(Severity))}
    findings = tuple(sorted((f for stage in stages for f in stage.findings), key=lambda f: ranks[f.severity]))
    guesses = [a for stage in stages for a in stage.assumptions]
    return Assessment(
        verdict=_verdict(elements, checks, findings) if response else Verdict.NOT_ANALYSABLE,
        provisional=response.provisional if response else not any((site.ss, site.sds, site.zone, site.c)),
        project=project,
        building=building,
        idealisation=idealisation,
        response=response,
        elements=elements,
        checks=checks,
        assumptions=_merged(guesses, defaults_used(project) if response else ()),
        findings=findings,
        quantities=quantities(building, idealisation.net_weights_kn, design.elements),
        reactions=design.reactions,
        connections=design.connections,
    )


def _set_aside(index: int, building: Building, idealisation: Idealisation) -> ElementResult | None:
    """The result of an element that is no part of the analytical model."""
    element = building.elements[index]
    if element.role in (Role.LOAD, Role.IGNORED):
        return ElementResult(element, Status.NON_STRUCTURAL, element.evidence or "It is no part of the structure.")
    if index in idealisation.duplicates:
        other = building.elements[idealisation.duplicates[index]]
        reason = f"It lies inside {other.name or other.ifc_class} ({other.guid}), which stands for it."
        return ElementResult(element, Status.NON_STRUCTURAL, reason)
    if index in idealisation.left_out and index in idealisation.on_grade:
        return ElementResult(element, Status.NON_STRUCTURAL, _ON_GRADE)
    if index in idealisation.left_out:
        return ElementResult(element, Status.NOT_CHECKED, idealisation.left_out[index])
    if idealisation.structure is None:
        return ElementResult(element, Status.NOT_CHECKED, "The model holds no structure that can be analysed.")
    if index in idealisation.structure.stairs.treads:
        return ElementResult(element, Status.NON_STRUCTURAL, _TREADS)
    return None


def _judge(element: Element, design: ElementDesign | None, doubt: str | None) -> ElementResult:
    if design is None or not design.checks:
        return ElementResult(element, Status.NOT_CHECKED, " ".join(filter(None, (_not_designed(element), doubt))))
    skipped = [c for c in design.checks if c.status is Status.NOT_CHECKED]
    reasons = [*([doubt] if doubt else []), *(f"{c.title} was not checked. {c.advice}".strip() for c in skipped)]
    if any(c.status is Status.FAIL for c in design.checks):
        status = Status.FAIL
    else:
        status = Status.NOT_CHECKED if reasons else Status.PASS
    return ElementResult(
        element,
        status,
        " ".join(reasons),
        design.checks,
        design.reinforcement,
        design.steel_kg,
        design.cuts,
        design.interactions,
        design.link,
    )


def _not_designed(element: Element) -> str:
    substance = element.material.substance
    if substance is Substance.OTHER:
        return "Its material is neither concrete nor steel. If it is, give its material in an override."
    if substance in (Substance.MASONRY, Substance.TIMBER):
        return "Kokoh does not design masonry or timber. Check it by hand."
    if substance is Substance.STEEL and element.role is Role.WALL:
        return "Kokoh does not design steel plate walls. Check it by hand."
    return f"No design check ran on this {element.role}. Check it by hand."


def _verdict(elements: Iterable[ElementResult], checks: Iterable[Check], findings: Iterable[Finding]) -> Verdict:
    states = {e.status for e in elements} | {c.status for c in checks}
    if Status.FAIL in states:
        return Verdict.FAIL
    if Status.NOT_CHECKED in states or any(f.severity is Severity.SERIOUS for f in findings):
        return Verdict.INCOMPLETE
    return Verdict.PASS


def _merged(guesses: list[Assumption], defaults: Iterable[Assumption]) -> tuple[Assumption, ...]:
    """Each key and value once. What a stage says of a key replaces the plain note that it is a default."""
    reported = {a.key for a in guesses}
    merged: dict[tuple[str, object], Assumption] = {}
    for assumption in (*guesses, *(a for a in defaults if a.key not in reported)):
        merged.setdefault((assumption.key, assumption.value), assumption)
    return tuple(merged.values())
