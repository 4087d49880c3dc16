"""The entries of a bar schedule: laps, hooks and end zones, as a drawing would give them."""

import math

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni2847 import development
from kokoh.design.concrete.anchorage import Hooks
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.span_table import Ends
from kokoh.design.tables import Alike, together
from kokoh.project.notation import Bars, Ties


def schedules(entries: dict[str, Alike[str]]) -> list[dict[str, str]]:
    """One for each row, without its empty entries. Like rows share one."""

    def schedule(*texts: str) -> dict[str, str]:
        return {name: text for name, text in zip(entries, texts, strict=True) if text}

    return together(schedule, *(texts.interned() for texts in entries.values())).tolist()


def hook_texts(ends: Ends, hooks: Hooks) -> Alike[str]:
    """Of each span; empty unless its bars stop at a support. The hooks are (2 faces, 2 ends, spans)."""
    stops = ends.supported & ~(ends.continuous | ends.seat.through)
    bar_mm = (stops * hooks.bar_mm).max(axis=(0, 1)) * ~(stops & hooks.plain).any(axis=(0, 1))
    depth_mm = ((stops & ends.seat.fixed) * hooks.needed_mm).max(axis=(0, 1))
    return together(_hook_text, bar_mm, 5 * np.ceil(depth_mm / 5).astype(int))


def _hook_text(bar_mm: float, depth_mm: int) -> str:
    if not bar_mm:
        return ""
    tail = _up(development.hook_tail(bar_mm), 10)
    return f"90 deg, tail {tail} mm, {depth_mm} mm into the column" if depth_mm else f"90 deg, tail {tail} mm"


def tie_hook_text(*ties: Ties) -> str:
    return f"135 deg, tail {_up(development.tie_hook_tail(max(one.diameter_mm for one in ties)), 5)} mm"


def lap_text(bars: Bars, grades: Grades, *, top: bool = False, room_mm: float = math.inf) -> str:
    if bars.plain:
        return "not given for plain bars"
    lap = development.lap_length(bar_mm=bars.thickest_mm, fy_mpa=grades.fy(bars), fc_mpa=grades.fc_mpa, top=top)
    return f"{_up(lap, 50)} mm" if lap <= room_mm else "none, or couplers"


def end_zone_texts(length_mm: Floats, ties: Alike[Ties]) -> Alike[str]:
    """Empty where the ties of the ends and of the middle, which are the first axis of `ties`, are the same."""
    lengths = 50 * np.ceil(length_mm / 50).astype(int)
    return together(lambda length, ends, middle: f"{length} mm" * (ends != middle), lengths, ties[0], ties[1])


def _up(length_mm: float, step_mm: int) -> int:
    return step_mm * math.ceil(length_mm / step_mm)
