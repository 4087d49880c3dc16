"""What design hands to the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.notes import Assumption, Finding


@dataclass(frozen=True, eq=False)
class Cut:
    """A cross-section with its bars, for a drawing. In mm, with y to the right and z up. Like members share one."""

    place: str  # "left end", "middle"; empty where the member has one
    outline: Polygon
    bars: Floats  # (n, 3) y, z and diameter
    ties: tuple[Floats, ...] = ()  # each (n, 2), a line through the middle of a hoop or a cross-tie


@dataclass(frozen=True, eq=False)
class Interaction:
    """A design strength curve and the demands on it: moment in kNm, then axial force in kN, positive in compression."""

    axis: str  # "about y", "in plane"
    curve: Floats  # (n, 2) for moments of one sign, from tension to compression; like members share one
    demands: Floats  # (k, 2) the few that matter, the governing one first


@dataclass(frozen=True)
class ElementDesign:
    """Holds every check that applies to the element, those that did not run included: the worst of each id."""

    checks: tuple[Check, ...]
    reinforcement: Mapping[str, str] = field(default_factory=dict)  # {"Bars": "12D22", "Ties": "4D10-100"}
    steel_kg: float | None = None  # of its bars, with laps and hooks; None where they are not known
    cuts: tuple[Cut, ...] = ()
    interactions: tuple[Interaction, ...] = ()
    link: bool = False  # it is, or holds, the link of an eccentrically braced frame


Framed = Sequence[tuple[tuple[int, ...], ElementDesign]]  # each design with the frames that it stands for


@dataclass(frozen=True, kw_only=True)
class Connection:
    """The largest design forces at one end of a steel member, on its own axes. They need not act together."""

    element: int
    end: str  # "start" or "end"
    point: tuple[float, float, float]
    kind: str  # "pinned beam end", "moment connection", "brace end", "column base"
    tension_kn: float
    compression_kn: float
    shear_kn: float
    moment_knm: float
    basis: str  # the combination, or the clause that raises the forces above it


@dataclass(frozen=True, eq=False)
class Reaction:
    """What the ground applies to one column, wall or beam, on the building's axes. An earthquake's are sizes."""

    element: int
    point: Floats
    by_case: Mapping[str, Floats]  # Fx Fy Fz Mx My Mz


@dataclass(frozen=True)
class Design:
    elements: Mapping[int, ElementDesign]
    assumptions: tuple[Assumption, ...] = ()
    findings: tuple[Finding, ...] = ()
    reactions: tuple[Reaction, ...] = ()
    stood_on: Mapping[int, tuple[int, ...]] = field(default_factory=dict)  # each footing, by these elements
    connections: tuple[Connection, ...] = ()
