"""Hoops round a group of bars: in a boundary element, a wall pier or a coupling beam."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from kokoh.checks import Check
from kokoh.design.concrete.basis import TIE_SIZES_MM
from kokoh.design.concrete.rules import Checker, Inputs
from kokoh.design.concrete.shear import LEAST_SPACING_MM, USUAL_SPACING_MM, round_spacing
from kokoh.project.notation import STEEL_KG_MM3, Ties, bar_area_mm2

_SIZES_MM = (*TIE_SIZES_MM, 16)
_LAPS_AND_HOOKS = 1.1
_Legs = tuple[int, int]


class Core(NamedTuple):
    """What hoops must hold. Pairs are across its width, then along its depth."""

    check: Checker
    member: str  # as in the ids of checks
    place: str
    sides_mm: tuple[float, float]  # to the outside of the hoops
    rows: tuple[tuple[int, float], ...]  # how many bars stand side by side, and the step between them
    held_mm: float  # the greatest hx
    spacing_mm: Callable[[float], float]  # the greatest, for an hx
    fyt_ratio_mpa: float = 0.0  # Ash / (s bc) times fyt; 0 for plain ties

    def held_spacing_mm(self, legs: _Legs) -> float:
        pairs = zip(self.rows, legs, strict=True)
        return max(step * math.ceil((bars - 1) / (count - 1)) for (bars, step), count in pairs)

    def needed_per_mm(self, ties: Ties | None) -> list[float]:
        """Ash / s, each way."""
        return [self.fyt_ratio_mpa / self.check.grades.fyt(ties) * side for side in self.sides_mm]

    def volume_mm2(self, ties: Ties) -> float:
        """Per mm along the bars. The legs counted across one side run along the other."""
        return ties.leg_per_mm * (ties.legs[0] * self.sides_mm[1] + ties.legs[1] * self.sides_mm[0])


def steel_kg(volume_mm2: float, length_mm: float) -> float:
    return _LAPS_AND_HOOKS * STEEL_KG_MM3 * volume_mm2 * length_mm


def even_rows(span_mm: float, widest_mm: float) -> tuple[int, float]:
    """Bars at both ends of a span, with as few between them as will do."""
    steps = max(1, math.ceil(span_mm / widest_mm - 1e-9))
    return steps + 1, max(span_mm, 1.0) / steps


def choose_hoops(core: Core) -> Ties:
    """The thinnest hoops with the fewest legs that keep the usual spacing; failing that, the widest spacing."""
    fewest = [1 + math.ceil((bars - 1) / max(1, int(core.held_mm / step + 1e-9))) for bars, step in core.rows]
    every = [bars for bars, _ in core.rows]
    options = []
    for size in _SIZES_MM:
        for wide, deep in (fewest, (every[0], fewest[1]), (fewest[0], every[1]), every):
            legs = max(2, wide), max(2, deep)
            limit = core.spacing_mm(core.held_spacing_mm(legs))
            needs = zip(legs, core.needed_per_mm(None), strict=True)
            spacing = round_spacing(min((limit, *(count * bar_area_mm2(size) / need for count, need in needs if need))))
            options.append(Ties(legs, size, spacing))
            if spacing >= min(USUAL_SPACING_MM, round_spacing(limit)):
                return options[-1]._replace(spacing_mm=max(spacing, LEAST_SPACING_MM))
    handy = [ties for ties in options if ties.diameter_mm in TIE_SIZES_MM and ties.spacing_mm >= LEAST_SPACING_MM]
    best = max(handy or options, key=lambda ties: ties.spacing_mm)
    return best._replace(spacing_mm=max(best.spacing_mm, LEAST_SPACING_MM))


def hoop_checks(core: Core, ties: Ties) -> Iterator[Check]:
    check, held = core.check, core.held_spacing_mm(ties.legs)
    limit = core.spacing_mm(held)
    inputs: Inputs = {"hoops": str(ties), "hx_mm": held}
    advice = f"Close the hoops to {round_spacing(limit)} mm."
    if limit < LEAST_SPACING_MM:
        advice = f"Thicken it: hoops closer than {LEAST_SPACING_MM} mm would not let the concrete through."
    formula = "s <= the least of the limits by thickness, bar size and hx"
    yield check(
        f"{core.member}.hoop-spacing", ties.spacing_mm, limit, formula, advice, inputs=inputs, location=core.place
    )
    advice = "Add crossties, and bars for them to hold."
    yield check(
        f"{core.member}.held-bars", held, core.held_mm, "hx <= limit", advice, inputs=inputs, location=core.place
    )
    if core.fyt_ratio_mpa:
        needs = zip(core.needed_per_mm(ties), ties.legs, core.sides_mm, strict=True)
        needed, legs, side = max(needs, key=lambda need: need[0] / need[1])
        yield check(
            f"{core.member}.confinement",
            needed * ties.spacing_mm,
            legs * bar_area_mm2(ties.diameter_mm),
            "Ash >= max(0.09, 0.3 (Ag / Ach - 1)) s bc fc / fyt; 0.09 alone in a boundary element of 2013",
            "Use thicker, closer or stronger hoops, or thicken it so that the cover is less of the section.",
            inputs={**inputs, "bc_mm": side, "fc_MPa": check.grades.fc_mpa, "fyt_MPa": check.grades.fyt(ties)},
            location=core.place,
        )
