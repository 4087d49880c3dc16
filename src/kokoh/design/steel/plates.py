"""The flat elements of a section, as Table B4.1 measures them."""

import math

from kokoh.building.steel.section import Kind, SteelSection
from kokoh.codes.sni1729 import slenderness as limits
from kokoh.codes.sni1729.edition import E_MPA
from kokoh.codes.sni1729.slenderness import Part, Plate
from kokoh.design.steel.strength import OutOfScope

# Sections with no axis of symmetry along a plate, or none that is known: they bend about their principal axes.
ASKEW = (Kind.ANGLE, Kind.OTHER)
CLOSED = (Kind.BOX, Kind.PIPE)


def plates_of(s: SteelSection) -> tuple[Plate, ...]:
    """A lip is passed over, so its flange counts as a plain outstand. Round and solid sections have none."""
    match s.kind:
        case Kind.I:
            return flange(s, s.bf_mm / 2, s.tf_mm, 2), flange(s, s.bf2_mm / 2, s.tf2_mm, 2), web(s)
        case Kind.KING_CROSS:
            webs = (Plate(Part.WEB, *half, 2) for half in s.half_webs_mm)
            return flange(s, s.bf_mm / 2, s.tf_mm, 4), flange(s, s.bf2_mm / 2, s.tf2_mm, 4), *webs
        case Kind.CHANNEL:
            return Plate(Part.ROLLED_FLANGE, s.bf_mm, s.tf_mm, 2), web(s)
        case Kind.TEE:
            return Plate(Part.ROLLED_FLANGE, s.bf_mm / 2, s.tf_mm, 2), Plate(Part.STEM, s.d_mm, s.tw_mm, 1)
        case Kind.ANGLE | Kind.DOUBLE_ANGLE:
            number = 1 if s.kind is Kind.ANGLE else 2
            return Plate(Part.LEG, s.bf_mm, s.tf_mm, number), Plate(Part.LEG, s.d_mm, s.tw_mm, number)
        case Kind.BOX:
            across = max(s.bf_mm - 2 * max(s.tw_mm, s.r_mm), s.tf_mm)
            return Plate(Part.HOLLOW_WALL, across, s.tf_mm, 2), Plate(Part.HOLLOW_WALL, web(s).width_mm, s.tw_mm, 2)
    return ()


def web(s: SteelSection) -> Plate:
    return Plate(Part.WEB, max(s.h_mm, s.tw_mm), s.tw_mm, 1)


def has_design_wall(s: SteelSection) -> bool:
    """Whether a member's section is a cold-formed tube, and so thinner than it is drawn."""
    return s.kind in CLOSED and s.rolled


def principal_turn(s: SteelSection) -> tuple[float, float]:
    """The cosine and the sine from x to the axis about which it bends."""
    return (math.cos(s.alpha_rad), math.sin(s.alpha_rad)) if s.kind in ASKEW else (1.0, 0.0)


def flange(s: SteelSection, width_mm: float, thickness_mm: float, number: int) -> Plate:
    if s.rolled:
        return Plate(Part.ROLLED_FLANGE, width_mm, thickness_mm, number)
    return Plate(Part.WELDED_FLANGE, width_mm, thickness_mm, number, limits.flange_restraint(web(s).slenderness))


def pipe_slenderness(s: SteelSection, fy_mpa: float) -> float:
    if s.d_mm / s.tw_mm >= limits.most_pipe_slenderness(fy_mpa):
        raise OutOfScope("The pipe's wall is thinner than the standard covers (D/t of 0.45 E/Fy). Use a thicker wall.")
    return s.d_mm / s.tw_mm


def safe_stress_mpa(s: SteelSection, fy_mpa: float) -> float:
    """Of a section of unknown kind: no plate buckles if it stands out by the whole width, or spans the whole depth."""
    narrow, wide = sorted((s.bf_mm, s.d_mm))
    outstand = limits.outstand_factor(Plate(Part.LEG, narrow, s.tw_mm, 1), fy_mpa)
    return min(outstand * fy_mpa, 2 * E_MPA * (s.tw_mm / wide) ** 2)
