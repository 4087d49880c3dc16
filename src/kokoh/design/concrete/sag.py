"""The limits on the computed deflection of a beam, a slab or a stair (Table 24.2.2)."""

from collections.abc import Sequence
from typing import NamedTuple

from kokoh.codes.sni2847.figures import Figure, most_of, where
from kokoh.codes.sni2847.flexure import BRITTLE_DEFLECTION_SPANS, LIVE_DEFLECTION_SPANS, LONG_TERM_DEFLECTION_SPANS

SERVICE = "D + L, unfactored"


class Sagged(NamedTuple):
    """Against the limit that it comes nearer to. Of a table of spans, each figure is a column."""

    mm: Figure
    limit_mm: Figure
    creeps: Figure  # that limit is the one on the lasting deflection
    formulas: tuple[str, str]  # for that limit, and for the one on live load
    inputs: dict[str, Figure]

    @property
    def formula(self) -> str:
        """Of a single span."""
        return self.formulas[0 if self.creeps else 1]


def sagged(
    span_mm: Figure,
    dead_mm: Figure,
    total_mm: Figure,
    creep: Figure,
    inertias_mm4: Sequence[Figure] | None = None,
    *,
    brittle: bool = False,
) -> Sagged:
    """From the immediate deflections, with the Ie that gave each. `brittle`: it carries partitions that would crack."""
    live = most_of(0.0, total_mm - dead_mm)
    lasting, spans, formula = creep * dead_mm + live, LONG_TERM_DEFLECTION_SPANS, "lambda dead + live <= l / 240"
    if brittle:
        spans, formula = BRITTLE_DEFLECTION_SPANS, "lambda dead + live <= l / 480, under brick partitions"
    creeps = lasting * spans >= live * LIVE_DEFLECTION_SPANS
    inputs = {"l_mm": span_mm, "dead_mm": dead_mm, "live_mm": live, "lambda": creep}
    if inertias_mm4 is not None:
        inputs["Ie dead_mm4"], inputs["Ie total_mm4"] = inertias_mm4
    limit_mm = span_mm / where(creeps, spans, LIVE_DEFLECTION_SPANS)
    return Sagged(where(creeps, lasting, live), limit_mm, creeps, (formula, "live <= l / 360"), inputs)
