"""The elements and the checks of an assessment, looked over once for all the parts of the report."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from kokoh.assessment import Assessment, ElementResult
from kokoh.building.model import Element, Substance
from kokoh.checks import Check
from kokoh.outputs.headlines import Failure, gravity
from kokoh.outputs.report.figures import figure
from kokoh.outputs.wording import element_name, printable


@dataclass(frozen=True)
class Link:
    """To a calculation sheet."""

    name: str
    href: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Roster:
    """A sheet is an element's, or, after those, that of one kind of check of the building."""

    results: tuple[ElementResult, ...]
    keys: list[str]  # of each sheet, for its address
    sizes: list[str]  # of each element: its section or thickness
    utilisations: list[float | None]
    of_building: list[list[Check]]  # the worst first

    def link(self, sheet: int) -> Link:
        name = element_name(self.results[sheet].element, 44) if sheet < len(self.results) else ""
        return Link(name, f"#{quote(self.keys[sheet], safe='$')}")

    def sheet_of(self, failure: Failure) -> int:
        """On which its worst case stands."""
        if failure.element is not None:
            return failure.element
        return len(self.results) + [checks[0].id for checks in self.of_building].index(failure.check.id)

    def worst(self, elements: Iterable[int]) -> int:
        return max(elements, key=lambda index: -1.0 if (ratio := self.utilisations[index]) is None else ratio)


def roster_of(assessment: Assessment) -> Roster:
    results = assessment.elements
    by_id: dict[str, list[Check]] = {}
    for check in assessment.checks:
        by_id.setdefault(check.id, []).append(check)
    return Roster(
        results=results,
        keys=_distinct([*(printable(result.element.guid) for result in results), *by_id]),
        sizes=[_size(result.element) for result in results],
        utilisations=[result.utilisation for result in results],
        of_building=[sorted(checks, key=gravity, reverse=True) for checks in by_id.values()],
    )


def grade(element: Element) -> str:
    material = element.material
    if material.substance is Substance.CONCRETE:
        return f"fc′ {figure(material.fc_mpa)}, fy {figure(material.fy_mpa)} MPa"
    return f"Fy {figure(material.fy_mpa)} MPa" if material.substance is Substance.STEEL else ""


def _size(element: Element) -> str:
    if element.bars:
        return element.bars[0].section.label
    panels = element.walls or element.slabs
    return f"t {1000 * panels[0].thickness_m:.0f}" if panels else ""


def _distinct(keys: list[str]) -> list[str]:
    """Files repeat GlobalIds."""
    seen: Counter[str] = Counter()
    distinct = []
    for key in keys:
        seen[key] += 1
        distinct.append(key if key and seen[key] == 1 else f"{key}~{seen[key]}")
    return distinct
