"""Find the products that the project's overrides select."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ifcopenshell import schema_by_name

from kokoh.building.drawing import NO_SETTINGS
from kokoh.building.grades import named_grade
from kokoh.building.steel.frame import given_section
from kokoh.building.steel.names import named_steel
from kokoh.errors import InputError
from kokoh.ifc.placements import MALFORMED
from kokoh.ifc.source import Source
from kokoh.notes import Finding, Severity
from kokoh.project.settings import ElementSettings, Override

_GLOBAL_IDS = re.compile(r"\s*[0-3][\w$]{21}(\s*[,+]\s*[0-3][\w$]{21})*\s*", re.ASCII)
# A class stands alone between commas and plus signs, and never inside quotes or a pattern.
_QUOTED = re.compile(r'"[^"]*"|/[^/]*/')
_CLASS = re.compile(r"(?:^|[,+])[\s!]*(Ifc\w+)\s*(?=[,+]|$)")
_ANCHORED_PATTERN = re.compile(r"=\s*/(?!\.\*|\^)([^/]+)/")


class Selections:
    def __init__(self, sources: Sequence[Source], overrides: Sequence[Override]) -> None:
        self._overrides = tuple(overrides)
        self._selected = [_select_all(source, overrides) for source in sources]
        self._selecting = [_by_entity(selected) for selected in self._selected]
        self._merged: dict[tuple[int, ...], ElementSettings] = {(): NO_SETTINGS}
        self._used: set[int] = set()
        for override in overrides:
            if override.section is not None:
                given_section(override.section)
            if override.grade is not None:
                named_grade(override.grade)

    def given_a_role(self, source: int) -> set[int]:
        """These are read whatever their class, so that a tank or a machine can be made a load."""
        pairs = zip(self._overrides, self._selected[source], strict=True)
        return {number for override, numbers in pairs if override.role not in (None, "ignored") for number in numbers}

    def settings(self, source: int, family: Iterable[int]) -> ElementSettings:
        """For a product, given with the wholes of which it is a part. Later overrides win, key by key."""
        matched = tuple(sorted({k for number in family for k in self._selecting[source].get(number, ())}))
        if matched not in self._merged:
            self._used.update(matched)
            given = [self._overrides[k].model_dump(exclude={"select"}, exclude_none=True) for k in matched]
            self._merged[matched] = _settings(given)
        return self._merged[matched]

    def findings(self) -> tuple[Finding, ...]:
        """For the overrides that no product has taken up. Bars, loads or strengths that went unused bar a pass."""
        return tuple(
            Finding(
                "override-unmatched",
                Severity.WARNING if override.model_fields_set <= {"select", "role"} else Severity.SERIOUS,
                f"Override {k + 1}, {override.select!r}, selects no building element. {_remedy(override.select)}",
            )
            for k, override in enumerate(self._overrides)
            if k not in self._used
        )


def _by_entity(selected: Sequence[frozenset[int]]) -> dict[int, list[int]]:
    overrides = defaultdict(list)
    for k, numbers in enumerate(selected):
        for number in numbers:
            overrides[number].append(k)
    return overrides


def _settings(given: Sequence[dict[str, Any]]) -> ElementSettings:
    merged = {key: value for keys in given for key, value in keys.items()}
    if named_steel(merged.get("section", "")):
        merged.setdefault("material", "steel")
    return ElementSettings(**merged)


def _remedy(selector: str) -> str:
    if pattern := _ANCHORED_PATTERN.search(selector):
        return f"A pattern must fit from the start of a name: /.*{pattern[1]}/ finds it anywhere."
    return "Correct it or remove it."


def _require_known_classes(selector: str) -> None:
    """The library passes over a misspelt class without a word."""
    if not (named := _CLASS.findall(_QUOTED.sub("''", selector))):
        return
    schemas = map(schema_by_name, ("IFC2X3", "IFC4", "IFC4X3_ADD2"))
    known = {entity.name().lower(): entity.name() for schema in schemas for entity in schema.entities()}
    for name in (name for name in named if name.lower() not in known):
        near = difflib.get_close_matches(name.lower(), known, n=1)
        remedy = f"Did you mean {known[near[0]]}?" if near else "Correct it."
        raise InputError(f"The selector {selector!r} of an override names {name}, which is no IFC class. {remedy}")


def _select_all(source: Source, overrides: Sequence[Override]) -> list[frozenset[int]]:
    # The library finds only one of the elements that share a GlobalId.
    numbers = defaultdict(list)
    for element in source.file.by_type("IfcProduct") if overrides else ():
        numbers[element.get_argument(0)].append(element.id())
    return [
        frozenset(number for guid in re.findall(r"[\w$]+", override.select) for number in numbers[guid])
        if _GLOBAL_IDS.fullmatch(override.select)
        else _select(source, override.select)
        for override in overrides
    ]


def _select(source: Source, selector: str) -> frozenset[int]:
    # The library compiles its grammars when it is imported, which takes a while.
    import ifcopenshell.util.selector
    import lark

    _require_known_classes(selector)
    try:
        if not selector.strip():
            raise ValueError("it is empty")
        return frozenset(entity.id() for entity in ifcopenshell.util.selector.filter_elements(source.file, selector))
    except (lark.LarkError, *MALFORMED) as error:
        column = getattr(error, "column", -1)
        complaint = re.split(r"\n|\. ", str(getattr(error, "orig_exc", error)))[0]
        cause = f"at character {column}" if column > 0 else f"({complaint})"
        raise InputError(
            f"The selector {selector!r} of an override is not understood {cause}. Write it in IfcOpenShell's "
            """selector syntax, such as 'IfcColumn, Name=/K1.*/', with names that have spaces in "quotes"."""
        ) from error
