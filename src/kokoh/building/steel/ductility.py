"""A section's plates against the limits that SNI 7860 sets on ductile members (Table D1.1)."""

from functools import lru_cache
from typing import NamedTuple

from kokoh.building.steel.section import Grade, Kind, SteelSection
from kokoh.codes.sni7860.ductility import limit_stress, plate_limit
from kokoh.codes.sni7860.edition import Ductility, Edition, Plate


class Slenderness(NamedTuple):
    part: str  # "flange" or "web"
    row: Plate
    width_mm: float
    thickness_mm: float

    @property
    def ratio(self) -> float:
        return self.width_mm / self.thickness_mm


@lru_cache(maxsize=1024)
def plates_of(section: SteelSection, *, brace: bool) -> tuple[Slenderness, ...]:
    """A solid bar has none, and nor has a shape that the table does not know."""
    s, web = section, Plate.BRACE_WEB if brace else Plate.WEB
    wall = Plate.BRACE_WALL if brace else Plate.WALL
    match s.kind:
        case Kind.I | Kind.KING_CROSS:
            flanges = [
                Slenderness("flange", Plate.OUTSTAND, b / 2, t) for b, t in ((s.bf_mm, s.tf_mm), (s.bf2_mm, s.tf2_mm))
            ]
            if s.kind is Kind.I:
                return (*flanges, Slenderness("web", web, s.h_mm, s.tw_mm))
            return (*flanges, *(Slenderness("web", web, *half) for half in s.half_webs_mm))
        case Kind.CHANNEL:
            return Slenderness("flange", Plate.OUTSTAND, s.bf_mm, s.tf_mm), Slenderness("web", web, s.h_mm, s.tw_mm)
        case Kind.ANGLE | Kind.DOUBLE_ANGLE | Kind.TEE:
            flange = Slenderness("flange", Plate.OUTSTAND, s.bf_mm / (2 if s.kind is Kind.TEE else 1), s.tf_mm)
            return flange, Slenderness("web", Plate.OUTSTAND, s.d_mm, s.tw_mm)
        case Kind.BOX:
            flange = Slenderness("flange", wall, s.bf_mm - 2 * max(s.tw_mm, s.r_mm), s.tf_mm)
            return flange, Slenderness("web", wall, s.h_mm, s.tw_mm)
        case Kind.PIPE:
            return (Slenderness("web", Plate.BRACE_ROUND if brace else Plate.ROUND, s.d_mm, s.tw_mm),)
    return ()


def is_ductile(section: SteelSection, grade: Grade, edition: Edition, ductility: Ductility, *, brace: bool) -> bool:
    """With no axial force."""
    stress = limit_stress(edition, fy_mpa=grade.fy_mpa, ry=grade.ry)
    plates = plates_of(section, brace=brace)
    return all(each.ratio <= plate_limit(edition, each.row, ductility, stress_mpa=stress) for each in plates)
