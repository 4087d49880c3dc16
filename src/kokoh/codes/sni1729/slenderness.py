"""Width-to-thickness limits (Tables B4.1a and B4.1b), and what slender elements lose in compression (E7)."""

import math
from enum import StrEnum
from typing import NamedTuple

from kokoh.codes.sni1729.edition import E_MPA

HOLLOW_WALL_SHARE = 0.93  # of the nominal thickness of a cold-formed hollow section (B4.2)


class Part(StrEnum):
    ROLLED_FLANGE = "rolled flange"
    WELDED_FLANGE = "welded flange"
    LEG = "leg"
    STEM = "stem"
    WEB = "web"
    HOLLOW_WALL = "wall"


class Plate(NamedTuple):
    """Like elements of a section."""

    part: Part
    width_mm: float
    thickness_mm: float
    number: int
    kc: float = 1.0  # of a welded flange

    @property
    def slenderness(self) -> float:
        return self.width_mm / self.thickness_mm


_COMPRESSION_LIMITS = {
    Part.ROLLED_FLANGE: 0.56,
    Part.WELDED_FLANGE: 0.64,
    Part.LEG: 0.45,
    Part.STEM: 0.75,
    Part.WEB: 1.49,
    Part.HOLLOW_WALL: 1.40,
}
# Table E7.1 of 2020: c1 and c2.
_IMPERFECTIONS = {Part.WEB: (0.18, 1.31), Part.HOLLOW_WALL: (0.20, 1.38)}
_OUTSTAND_IMPERFECTIONS = (0.22, 1.49)
# E7.1 of 2015: where Qs turns elastic, the two terms of its straight line, and its elastic coefficient.
_OUTSTANDS = {
    Part.ROLLED_FLANGE: (1.03, 1.415, 0.74, 0.69),
    Part.WELDED_FLANGE: (1.17, 1.415, 0.65, 0.90),
    Part.LEG: (0.91, 1.34, 0.76, 0.53),
    Part.STEM: (1.03, 1.908, 1.22, 0.69),
}


def root(stress_mpa: float) -> float:
    """sqrt(E / F), of which most limits are multiples."""
    return math.sqrt(E_MPA / stress_mpa)


def flange_restraint(web_slenderness: float) -> float:
    """kc."""
    return min(0.76, max(0.35, 4 / math.sqrt(web_slenderness)))


def compression_limit(plate: Plate, fy_mpa: float) -> float:
    return _COMPRESSION_LIMITS[plate.part] * root(fy_mpa / plate.kc)


def flange_limits(*, fy_mpa: float, welded_kc: float | None = None, fl_mpa: float = 0.0) -> tuple[float, float]:
    """The compact and the noncompact limit of an outstanding flange in flexure."""
    return 0.38 * root(fy_mpa), root(fy_mpa) if welded_kc is None else 0.95 * root(fl_mpa / welded_kc)


def web_limits(*, fy_mpa: float, hc_over_hp: float | None = None, shape_factor: float = 1.0) -> tuple[float, float]:
    """The compact and the noncompact limit of an I's web in flexure. `hc_over_hp` is for unequal flanges."""
    slender = 5.70 * root(fy_mpa)
    if hc_over_hp is None:
        return 3.76 * root(fy_mpa), slender
    return min(slender, hc_over_hp * root(fy_mpa) / (0.54 * shape_factor - 0.09) ** 2), slender


def box_limits(fy_mpa: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The compact and the noncompact limit in flexure: of the flanges, and of the webs."""
    return (1.12 * root(fy_mpa), 1.40 * root(fy_mpa)), (2.42 * root(fy_mpa), 5.70 * root(fy_mpa))


def most_web_slenderness(fy_mpa: float) -> float:
    """With no stiffeners (F13.2)."""
    return min(260.0, 0.40 * E_MPA / fy_mpa)


def most_pipe_slenderness(fy_mpa: float) -> float:
    return 0.45 * E_MPA / fy_mpa


def compactness(slenderness: float, limits: tuple[float, float]) -> str:
    return "compact" if slenderness <= limits[0] else "noncompact" if slenderness <= limits[1] else "slender"


def effective_width(plate: Plate, *, fy_mpa: float, fcr_mpa: float) -> float:
    """E7-2 and E7-3 of 2020."""
    limit = compression_limit(plate, fy_mpa)
    if plate.slenderness <= limit * math.sqrt(fy_mpa / fcr_mpa):
        return plate.width_mm
    c1, c2 = _IMPERFECTIONS.get(plate.part, _OUTSTAND_IMPERFECTIONS)
    ratio = c2 * limit / plate.slenderness * math.sqrt(fy_mpa / fcr_mpa)
    return plate.width_mm * min(1.0, (1 - c1 * ratio) * ratio)


def outstand_factor(plate: Plate, fy_mpa: float) -> float:
    """Qs (E7.1 of 2015); 1 for an element that is held along both edges."""
    if plate.part not in _OUTSTANDS or plate.slenderness <= compression_limit(plate, fy_mpa):
        return 1.0
    elastic_from, start, slope, elastic = _OUTSTANDS[plate.part]
    relative = plate.slenderness / root(fy_mpa / plate.kc)
    return min(1.0, start - slope * relative) if relative <= elastic_from else elastic / relative**2


def stiffened_width(plate: Plate, stress_mpa: float) -> float:
    """E7-17 and E7-18 of 2015, and F7-4; an outstand keeps its width."""
    if plate.part in _OUTSTANDS or plate.slenderness < compression_limit(plate, stress_mpa):
        return plate.width_mm
    relative = root(stress_mpa) / plate.slenderness
    return plate.width_mm * min(1.0, 1.92 * relative * (1 - (0.34 if plate.part is Part.WEB else 0.38) * relative))


def pipe_area_share(*, slenderness: float, fy_mpa: float) -> float:
    """Ae / Ag of 2020, which is the Q of 2015."""
    return 1.0 if slenderness <= 0.11 * E_MPA / fy_mpa else min(1.0, 0.038 * E_MPA / (fy_mpa * slenderness) + 2 / 3)
