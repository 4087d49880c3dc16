"""A nominal strength, with the clause and the figures that gave it."""

from collections.abc import Mapping
from typing import NamedTuple

from kokoh.codes.sni1729.edition import PHI

Inputs = Mapping[str, float | str]


class Strength(NamedTuple):
    nominal: float  # in kN or kNm
    clause: str
    formula: str
    inputs: Inputs
    phi: float = PHI

    @property
    def design(self) -> float:
        return self.phi * self.nominal


class OutOfScope(Exception):
    """The standard gives the section no strength. The message says why, and what to do."""
