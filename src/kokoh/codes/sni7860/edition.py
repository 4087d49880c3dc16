"""What differs between SNI 7860:2020 (AISC 341-16) and SNI 7860:2015 (AISC 341-10)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple


class Ductility(StrEnum):
    HIGH = "highly ductile"
    MODERATE = "moderately ductile"


class Plate(StrEnum):
    """The rows of Table D1.1."""

    OUTSTAND = "outstand"  # a flange of an I, channel or tee, the leg of an angle or the stem of a tee
    WEB = "web"  # of a beam, column or link
    BRACE_WEB = "web of a brace"
    WALL = "wall"  # of a box
    BRACE_WALL = "wall of a brace"
    LINK_WALL = "web of a box link"
    ROUND = "round wall"
    BRACE_ROUND = "round wall of a brace"


class WebRule(NamedTuple):
    """The limit is `light` (1 - `slope` Ca) up to the edition's break in Ca, and `heavy` (`reach` - Ca) beyond."""

    light: float
    slope: float
    heavy: float
    reach: float


@dataclass(frozen=True, kw_only=True)
class Edition:
    name: str
    expected_limits: bool  # slenderness limits are reckoned with Ry Fy, and not Fy
    plates: Mapping[Plate, tuple[float, float]] = field(compare=False)  # highly and moderately ductile
    webs: tuple[WebRule, WebRule]
    web_break: float
    beam_bracing: tuple[float, float]  # D1.2b and D1.2a
    hinge_hardening: float | None  # on Ry Mp in a special frame; None: Cpr of the connection
    link_column_share: float  # of the links' forces, in columns under three or more storeys of links
    crossing_share: float  # of the second frame's forces, in a column that two frames share (D1.4a)
    special_braced_beams: Ductility
    brace_connection_compression: float  # on the expected compression of a special brace
    ordinary_braced_beams: bool  # F1.5c asks overstrength of them
    slender_ties_exempt: bool  # from the limits on plates (F1.5a)
    tiered_frames: bool  # whether it has rules for them (F1.4c, F2.4e)

    def cite(self, clause: str) -> str:
        return f"{self.name} {clause}"


SNI_2020 = Edition(
    name="SNI 7860:2020",
    expected_limits=True,
    plates=MappingProxyType(
        {
            Plate.OUTSTAND: (0.32, 0.40),
            Plate.BRACE_WEB: (1.57, 1.57),
            Plate.WALL: (0.65, 1.18),
            Plate.BRACE_WALL: (0.65, 0.76),
            Plate.LINK_WALL: (0.67, 1.75),
            Plate.ROUND: (0.053, 0.077),
            Plate.BRACE_ROUND: (0.053, 0.062),
        }
    ),
    webs=(WebRule(2.57, 1.04, 0.88, 2.68), WebRule(3.96, 3.04, 1.29, 2.12)),
    web_break=0.114,
    beam_bracing=(0.095, 0.19),
    hinge_hardening=None,
    link_column_share=1.0,
    crossing_share=1.0,
    special_braced_beams=Ductility.HIGH,
    brace_connection_compression=1.0,
    ordinary_braced_beams=True,
    slender_ties_exempt=True,
    tiered_frames=True,
)
SNI_2015 = Edition(
    name="SNI 7860:2015",
    expected_limits=False,
    plates=MappingProxyType(
        {
            Plate.OUTSTAND: (0.30, 0.38),
            Plate.BRACE_WEB: (1.49, 1.49),
            Plate.WALL: (0.55, 1.12),
            Plate.BRACE_WALL: (0.55, 0.64),
            Plate.LINK_WALL: (0.64, 1.67),
            Plate.ROUND: (0.038, 0.07),
            Plate.BRACE_ROUND: (0.038, 0.044),
        }
    ),
    webs=(WebRule(2.45, 0.93, 0.77, 2.93), WebRule(3.76, 2.75, 1.12, 2.33)),
    web_break=0.125,
    beam_bracing=(0.086, 0.17),
    hinge_hardening=1.1,
    link_column_share=0.88,
    crossing_share=0.3,
    special_braced_beams=Ductility.MODERATE,
    brace_connection_compression=1.1,
    ordinary_braced_beams=False,
    slender_ties_exempt=False,
    tiered_frames=False,
)
# By the edition of SNI 1729 with which each goes.
EDITIONS = {"SNI 1729:2020": SNI_2020, "SNI 1729:2015": SNI_2015}
