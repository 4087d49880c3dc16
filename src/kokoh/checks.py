"""One comparison of a demand with a capacity, carrying all that is needed to redo it by hand."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

# Stands for "no capacity at all", since results hold no infinity.
LARGEST_RATIO = 999.0
# A size that equals its limit must not fail on floating-point noise.
ROUNDING = 1e-9


class Status(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_CHECKED = "not-checked"
    NON_STRUCTURAL = "non-structural"


_PASS, _FAIL, _NOT_CHECKED = Status.PASS, Status.FAIL, Status.NOT_CHECKED  # an enum's members are slow to look up


@dataclass  # not frozen, which would treble the cost of the 200,000 that a tower has
class Check:
    """For a least size, the demand is the size required and the capacity the size provided.

    Like members share one, so never change it or its inputs: `dataclasses.replace` makes another.
    """

    id: str  # stable, such as "beam.flexure"; failures are grouped by it
    title: str  # the same for every check of one id, such as "Beam flexure"
    clause: str
    demand: float | None = None  # None: the check applies but did not run, and `advice` says why
    capacity: float | None = None
    unit: str = ""
    combination: str = ""
    location: str = ""  # "left face", "Lantai 2, x"
    storey: str = ""  # for checks of a storey
    formula: str = ""
    inputs: Mapping[str, float | str] = field(default_factory=dict)  # the formula's symbols; units in the keys
    advice: str = ""  # what would mend a failure
    elements: tuple[int, ...] = ()  # for checks of the building: the elements to show
    strength: bool = True  # False for a rule of size or detailing, whose ratio tells nothing of how hard a member works
    ratio: float | None = field(init=False, compare=False)
    status: Status = field(init=False, compare=False)

    def __post_init__(self) -> None:
        demand, capacity = self.demand, self.capacity
        if demand is None or capacity is None or math.isnan(demand) or math.isnan(capacity):
            self.ratio, self.status = None, _NOT_CHECKED
            return
        ratio = demand / capacity if capacity > 0 else 0.0 if demand <= capacity else LARGEST_RATIO
        if ratio <= 1 - ROUNDING:
            self.ratio, self.status = ratio if ratio > 0 else 0.0, _PASS
        elif ratio < 1 + ROUNDING:
            self.ratio, self.status = 1.0, _PASS
        else:
            self.ratio, self.status = ratio if ratio < LARGEST_RATIO else LARGEST_RATIO, _FAIL


def governing(checks: Iterable[Check]) -> Check | None:
    """The worst check that ran. A detailing rule governs only when it fails, or when no strength was checked."""
    worst, most = None, -math.inf
    for check in checks:
        if (ratio := check.ratio) is not None:
            # A detailing rule that passes ranks below any strength.
            rank = ratio if ratio > 1 or check.strength else ratio - 2
            if rank > most:
                worst, most = check, rank
    return worst
