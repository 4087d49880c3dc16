"""Numbers, names and checks in words, the same in every output."""

import math
import re
from typing import TYPE_CHECKING

from kokoh.checks import LARGEST_RATIO, Check
from kokoh.notes import Assumption
from kokoh.outputs.language.speech import Speech

if TYPE_CHECKING:
    from kokoh.building.model import Element  # brings numpy, which `kokoh --help` must not wait for

# Control characters, halves of surrogate pairs, marks that reverse the text, and what XML forbids.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")


def printable(text: str) -> str:
    """On one line, with nothing that a terminal would obey or an XML reader refuse."""
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 3].rstrip()}..."


def number(value: float) -> str:
    """To three figures, or to the unit when there are more."""
    if not math.isfinite(value):
        return "unbounded"
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def ratio(value: float) -> str:
    """A failure never reads as 1.00."""
    return f"over {LARGEST_RATIO:g}" if value >= LARGEST_RATIO else f"{max(value, 1.01) if value > 1 else value:.2f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def element_name(element: "Element", most: int = 60) -> str:
    """A long name loses its beginning, since authoring tools put the type and the number at its end."""
    name = printable(element.name).strip() or element.ifc_class
    return name if len(name) <= most else f"...{name[3 - most :]}"


def spaced(key: str) -> str:
    """Such as "Tie hook" from "TieHook"."""
    return re.sub(r"(?<=[a-z])[A-Z]", lambda letter: f" {letter[0].lower()}", key)


def comparison(check: Check) -> str:
    """Such as "312 against 250 kNm, ratio 1.25"."""
    if check.demand is None or check.capacity is None or check.ratio is None:
        return "not checked"
    if check.capacity <= 0 < check.demand:
        return f"{number(check.demand)} {check.unit}".strip() + " where none is allowed"
    sides = f"{number(check.demand)} against {number(check.capacity)} {check.unit}"
    return f"{sides.strip()}, ratio {ratio(check.ratio)}"


def assumed(assumption: Assumption, say: Speech) -> tuple[str, str | float | bool]:
    """Its key and its value. What the project file would hold stays as it is typed there."""
    key, value = assumption.key, assumption.value
    in_words = isinstance(value, str) and (" " in value or "." not in key)
    return say.told(key), say.told(str(value)) if in_words else value
