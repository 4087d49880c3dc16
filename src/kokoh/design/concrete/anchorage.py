"""Beam bars in a column: the room to hook in it or pass through it, and the laps and hooks that go with any bars."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847 import development, frames
from kokoh.codes.sni2847.figures import Figure
from kokoh.design.concrete.basis import TIE_SIZES_MM, Grades
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.span_table import Ends, Seats
from kokoh.design.tables import Alike, either, together
from kokoh.project.notation import Bars, Ties

AT_HEAD = ("joint at its head, along y", "joint at its head, along z")
_COLUMN_BAR_MM = 16  # the hooks lie inside the column's bars


class Hooks(NamedTuple):
    """Of bars that end in columns: the length that each needs, and the length there is."""

    needed_mm: Floats
    room_mm: Floats
    bar_mm: Floats
    fy_mpa: Floats
    fc_mpa: Floats
    plain: Bools


def hooks_in(seats: Seats, bars: Alike[Bars], web_mm: Floats, special: Bools, used: Figure = 1.0) -> Hooks:
    """`used` is the share of the bars that strength needs."""
    fc_mpa, inset = seats.grades.pairs(lambda grades: (grades.fc_mpa, grades.cover_mm + TIE_SIZES_MM[0]))
    bar_mm, fy_mpa = bars.each(lambda each: each.thickest_mm), together(Grades.fy, seats.grades, bars).each(float)
    bar = {"bar_mm": bar_mm, "fy_mpa": fy_mpa, "fc_mpa": fc_mpa}
    beside = inset + np.maximum(_COLUMN_BAR_MM, (seats.across_mm - web_mm) / 2)
    covered = np.maximum(inset, development.HOOK_TAIL_COVER_MM)
    far, near = (
        development.hook_length(**bar, side_cover_mm=beside, tail_cover_mm=behind, used=used)
        for behind in (inset, covered)
    )
    # More cover behind the tail may shorten the hook by more than it takes.
    set_back = ~special & (near + covered < far + inset)
    needed = np.where(special, development.joint_hook_length(**bar), np.where(set_back, near, far))
    room = seats.depth_mm - np.where(set_back, covered, inset)
    return Hooks(*np.broadcast_arrays(needed, room, bar_mm, fy_mpa, fc_mpa, bars.holds(lambda each: each.plain)))


def suits(seats: Seats, size_mm: int, web_mm: Floats, special: Bools) -> Bools:
    hooks = hooks_in(seats, Alike([Bars(2, size_mm)], np.zeros(1, int)), web_mm, special)
    passes = ~special | (frames.JOINT_DEPTH_BARS * size_mm <= seats.depth_mm)
    return ~seats.fixed | np.where(seats.through, passes, hooks.needed_mm <= hooks.room_mm)


def hook_checks(seats: Seats, hooks: Hooks, special: Bools) -> Iterator[Comparison]:
    """For ends whose bars stop in a column. The hooks have a first axis for the top and the bottom."""
    plain = hooks.plain.any(axis=0)
    reason = "The standard gives no hook length for plain bars: check it by hand."
    yield Comparison.not_run("joint.anchorage", reason, plain)
    yield Comparison(
        "joint.anchorage",
        hooks.needed_mm,
        hooks.room_mm,
        either(
            special,
            "ldh = max(8 db, 150 mm, fy db / (5.4 sqrt(fc))) <= hj - cover - hoop",
            "ldh = max(8 db, 150 mm, 0.24 psi_c fy db / sqrt(fc) x As needed / As; all of As in a frame beam) "
            "<= hj - cover - hoop",
        ),
        lambda _, depth: f"Make the column {_up(depth, 50)} mm along the beam, or give the beam thinner bars.",
        about=(seats.depth_mm + hooks.needed_mm - hooks.room_mm,),
        inputs={"db_mm": hooks.bar_mm, "fy_MPa": hooks.fy_mpa, "fc_MPa": hooks.fc_mpa},
        location=Alike(AT_HEAD, seats.axis),
        applies=~plain,
    )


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


def schedules(entries: dict[str, Alike[str]]) -> list[dict[str, str]]:
    """One for each row, without its empty entries. Like rows share one."""

    def schedule(*texts: str) -> dict[str, str]:
        return {name: text for name, text in zip(entries, texts, strict=True) if text}

    return together(schedule, *(texts.interned() for texts in entries.values())).tolist()


def _up(length_mm: float, step_mm: int) -> int:
    return step_mm * math.ceil(length_mm / step_mm)
