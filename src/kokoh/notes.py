"""What a run tells the user besides its checks: the guesses it made and the faults it found in the model."""

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True)
class Assumption:
    """A default or a guess. `key` is the project-file key that replaces it, where there is one."""

    key: str
    value: str | float | bool
    reason: str


class Severity(StrEnum):
    NOTE = "note"
    WARNING = "warning"
    SERIOUS = "serious"  # gets a BCF topic, and bars the verdict "pass"


@dataclass(frozen=True)
class Finding:
    """A fault of the model. `code` is stable, in lower case with hyphens; the message ends with the remedy."""

    code: str
    severity: Severity
    message: str
    elements: tuple[int, ...] = ()  # indices into Building.elements


Note = Assumption | Finding
