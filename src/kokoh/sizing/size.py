"""The size of a member, and the traits of it with which strength and stiffness grow."""

import math
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto

from kokoh.building.steel.ductility import plates_of
from kokoh.building.steel.section import Kind, SteelSection


class Form(Enum):
    RECTANGLE = auto()
    ROUND = auto()
    STEEL = auto()
    PLATE = auto()  # a slab, a wall or a stair
    PAD = auto()


class Trait(IntEnum):
    """Only their ratios between sizes matter. Width and depth are on the frame's axes; of a pad, they are its plan."""

    WIDTH = 0
    DEPTH = 1
    THICKNESS = 2  # the least side of a concrete section, and the web of a steel one
    AREA = 3
    IY = 4
    IZ = 5
    WEB = 6  # the area that carries shear
    ZX = 7
    ZY = 8
    RADIUS = 9  # the least, of gyration
    TORSION = 10
    STOCKY_FLANGE = 11  # thickness over width
    STOCKY_WEB = 12


@dataclass(frozen=True)
class Size:
    form: Form
    text: str  # as an override gives it
    width_mm: float
    depth_mm: float  # of a concrete beam, with the slab over it
    thickness_mm: float
    bulk: float  # its volume in m3, for each metre of a bar, each square metre of a plate, or each pad
    logs: tuple[float, ...] = field(compare=False, repr=False)  # of its traits
    steel: SteelSection | None = field(default=None, compare=False, repr=False)

    def __hash__(self) -> int:
        return hash(self.text)


def _logs(*traits: float) -> tuple[float, ...]:
    """Those that are left out do not vary."""
    return tuple(math.log(max(trait, 1e-9)) for trait in traits) + (0.0,) * (len(Trait) - len(traits))


def _solid(width: float, depth: float, area: float) -> tuple[float, ...]:
    least = min(width, depth)
    bending = area * depth**2, area * width**2, area, area * depth, area * width
    return _logs(width, depth, least, area, *bending, least, area * least**2)


def rectangle(width_mm: float, depth_mm: float, slab_mm: float = 0.0) -> Size:
    """`slab_mm` of the depth is the slab's, where a beam is drawn only up to its underside."""
    own, logs = depth_mm - slab_mm, _solid(width_mm, depth_mm, width_mm * depth_mm)
    return Size(Form.RECTANGLE, f"{width_mm:g}x{own:g}", width_mm, depth_mm, 0.0, width_mm * own / 1e6, logs)


def circle(diameter_mm: float) -> Size:
    area = math.pi * diameter_mm**2 / 4
    logs = _solid(diameter_mm, diameter_mm, area)
    return Size(Form.ROUND, f"D{diameter_mm:g}", diameter_mm, diameter_mm, 0.0, area / 1e6, logs)


def plate(thickness_mm: float) -> Size:
    logs = _logs(1, 1, thickness_mm, thickness_mm)
    return Size(Form.PLATE, f"{thickness_mm:g}", 0.0, 0.0, thickness_mm, thickness_mm / 1e3, logs)


def pad(width_mm: float, length_mm: float, thickness_mm: float) -> Size:
    text, area = f"{width_mm:g}x{length_mm:g}x{thickness_mm:g}", width_mm * length_mm
    logs = _logs(width_mm, length_mm, thickness_mm, area)
    return Size(Form.PAD, text, width_mm, length_mm, thickness_mm, area * thickness_mm / 1e9, logs)


def steel(s: SteelSection, *, turned: bool) -> Size:
    """`turned`: its web lies across the frame's width."""
    sides = (s.left_mm + s.right_mm, s.top_mm + s.bottom_mm)
    width, depth = (round(side, 1) for side in (sides[::-1] if turned else sides))
    inertias = (s.iy_mm4, s.ix_mm4) if turned else (s.ix_mm4, s.iy_mm4)
    web = (s.d_mm - 2 * s.tf_mm) * s.tw_mm * (2 if s.kind is Kind.BOX else 1)
    if s.kind not in (Kind.I, Kind.KING_CROSS, Kind.CHANNEL, Kind.BOX):
        web = s.area_mm2 / 2
    plates = plates_of(s, brace=False)
    stocky = (1 / max((p.ratio for p in plates if p.part == part), default=1.0) for part in ("flange", "web"))
    logs = _logs(width, depth, s.tw_mm, s.area_mm2, *inertias, web, s.zx_mm3, s.zy_mm3, s.rz_mm, s.j_mm4, *stocky)
    return Size(Form.STEEL, s.name, width, depth, 0.0, s.area_mm2 / 1e6, logs, s)
