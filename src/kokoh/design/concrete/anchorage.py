"""Beam bars in a column: the room to hook in it or pass through it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847 import development, frames
from kokoh.codes.sni2847.figures import Figure
from kokoh.design.concrete.basis import TIE_SIZES_MM, Grades
from kokoh.design.concrete.comparisons import Comparison
from kokoh.design.concrete.span_table import Seats
from kokoh.design.tables import Alike, either, together
from kokoh.project.notation import Bars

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
        lambda _, depth: (
            f"Make the column {50 * math.ceil(depth / 50)} mm along the beam, or give the beam thinner bars."
        ),
        about=(seats.depth_mm + hooks.needed_mm - hooks.room_mm,),
        inputs={"db_mm": hooks.bar_mm, "fy_MPa": hooks.fy_mpa, "fc_MPa": hooks.fc_mpa},
        location=Alike(AT_HEAD, seats.axis),
        applies=~plain,
    )
