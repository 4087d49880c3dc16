"""Lengths that anchor and splice uncoated deformed bars."""

import math

from kokoh.codes.sni2847.figures import Figure, least_of, most_of, where

HOOK_TAIL_COVER_MM = 50.0  # with the next, lets a hook be shorter (Table 25.4.3.2)
_HOOK_SIDE_COVER_MM = 65.0


def development_length(*, bar_mm: float, fy_mpa: float, fc_mpa: float, top: bool = False) -> float:
    """ld (Table 25.4.2.2), for bars within ties. `top`: over 300 mm of fresh concrete lies beneath."""
    divisor = 2.1 if bar_mm <= 19 else 1.7
    return max(300.0, (1.3 if top else 1.0) * fy_mpa * bar_mm / (divisor * min(math.sqrt(fc_mpa), 8.3)))


def lap_length(*, bar_mm: float, fy_mpa: float, fc_mpa: float, top: bool = False) -> float:
    """A class B lap in tension (Table 25.5.2.1)."""
    return 1.3 * development_length(bar_mm=bar_mm, fy_mpa=fy_mpa, fc_mpa=fc_mpa, top=top)


def hook_length(
    *, bar_mm: Figure, fy_mpa: Figure, fc_mpa: Figure, side_cover_mm: Figure, tail_cover_mm: Figure, used: Figure = 1.0
) -> Figure:
    """ldh of a 90 degree hook (25.4.3.1). `used` is the steel needed over that provided (25.4.10.1)."""
    covered = (bar_mm <= 36) & (side_cover_mm >= _HOOK_SIDE_COVER_MM) & (tail_cover_mm >= HOOK_TAIL_COVER_MM)
    basic = 0.24 * fy_mpa * bar_mm / least_of(fc_mpa**0.5, 8.3)
    return most_of(8 * bar_mm, 150.0, where(covered, 0.7, 1.0) * used * basic)


def hook_tail(bar_mm: Figure) -> Figure:
    """The straight length beyond a 90 degree bend (Table 25.3.1)."""
    return 12 * bar_mm


def tie_hook_tail(tie_mm: float) -> float:
    """The straight length beyond a tie's 135 degree bend (Table 25.3.2, 25.3.4)."""
    return max(6 * tie_mm, 75.0)


def joint_hook_length(*, bar_mm: Figure, fy_mpa: Figure, fc_mpa: Figure) -> Figure:
    """ldh in the joint of a special frame (18.8.5.1)."""
    return most_of(8 * bar_mm, 150.0, fy_mpa * bar_mm / (5.4 * fc_mpa**0.5))
