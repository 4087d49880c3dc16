"""What the seismic rules add to the design of steel members."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kokoh.checks import Check
from kokoh.design.outcome import ElementDesign
from kokoh.notes import Assumption, Finding


class EndForces(NamedTuple):
    """What a connection must carry at the least."""

    basis: str  # the clause
    tension_kn: float = 0.0
    compression_kn: float = 0.0
    shear_kn: float = 0.0
    moment_knm: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Addition:
    checks: tuple[Check, ...] = ()
    parts: tuple[tuple[tuple[int, ...], ElementDesign], ...] = ()  # further results, for these frames' elements alone
    tension_only: bool = False  # its compression is passed over
    ends: tuple[EndForces | None, EndForces | None] = (None, None)


@dataclass(frozen=True, eq=False)
class Additions:
    members: Mapping[int, Addition] = field(default_factory=dict)  # by place in `SteelBasis.members`
    assumptions: tuple[Assumption, ...] = ()
    findings: tuple[Finding, ...] = ()
