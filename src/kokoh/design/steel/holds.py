"""The directions in which each joint is held: those from which a chain of bars leads to something stiff."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kokoh.building.model import Role
from kokoh.design.layout import Layout, Line
from kokoh.fem.model import NONE
from kokoh.structure import Meets, Structure

Vector = tuple[float, float, float]
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_ALONG = 0.75  # the squared cosine from which a direction counts as held: 30 degrees
_NEW = 0.1  # the sine from which a bar holds a direction that the others do not: 6 degrees
# G, the columns' EI / L over the beams', up to which a level of rigid beams is a storey. B2 covers the sway of such a
# storey only if nothing stiff holds the column higher up; there the beams must be stiffer.
_MOST_G, _MOST_G_UNDER_A_HOLD = 10.0, 2.0
_LEAST_LIFT_M = 3.0  # a column that is cut short by other joints is no stiffer for it


def dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


class Held:
    """For each joint, unit vectors square to one another that span its held directions."""

    def __init__(self, bars: dict[int, list[tuple[int, Vector]]], known: dict[int, tuple[Vector, ...]]) -> None:
        self._bars, self._known = bars, known

    def __call__(self, joint: int, direction: Sequence[float]) -> bool:
        spanning = self._known.get(joint, ())
        return len(spanning) == 3 or sum(dot(each, direction) ** 2 for each in spanning) >= _ALONG

    def given(self, seeds: Iterable[tuple[int, Vector]]) -> "Held":
        """With these joints held too, and all that follows from that."""
        grown = Held(self._bars, dict(self._known))
        waiting = [joint for joint, direction in seeds if grown._add(joint, direction)]
        while waiting:
            joint = waiting.pop()
            for other, direction in self._bars.get(joint, ()):
                if grown._passes(joint, direction) and grown._add(other, direction):
                    waiting.append(other)
        return grown

    def _passes(self, joint: int, direction: Vector) -> bool:
        """A bar holds its far end only if its near end cannot slide along it."""
        return sum(dot(each, direction) ** 2 for each in self._known[joint]) >= 1 - _NEW**2

    def _add(self, joint: int, direction: Vector) -> bool:
        spanning = self._known.get(joint, ())
        if len(spanning) == 3:
            return False
        x, y, z = direction
        for each in spanning:
            share = dot(each, direction)
            x, y, z = x - share * each[0], y - share * each[1], z - share * each[2]
        size = (x * x + y * y + z * z) ** 0.5
        if size >= _NEW:
            self._known[joint] = (*spanning, (x / size, y / size, z / size))
        return size >= _NEW


class Holds(NamedTuple):
    for_columns: Held
    for_others: Held  # a beam or a brace may also lean on a column, which bends


def joints_along(line: Line, layout: Layout) -> list[int]:
    return [*layout.joints[list(line.frames), 0].tolist(), int(layout.joints[line.frames[-1], 1])]


def find_holds(structure: Structure, layout: Layout) -> Holds:
    bars: dict[int, list[tuple[int, Vector]]] = defaultdict(list)
    ways = layout.axes[:, 0].tolist()
    for frame, ((first, second), (x, y, z)) in enumerate(zip(layout.joints.tolist(), ways, strict=True)):
        if first != second and frame not in structure.stairs.sliding:
            bars[first].append((second, (x, y, z)))
            bars[second].append((first, (x, y, z)))
    braced = Held(bars, {}).given(_stiff_things(structure, layout))
    for_columns = braced.given(list(_moment_frames(structure, layout, braced)))
    return Holds(for_columns, for_columns.given(list(_on_columns(structure, layout, for_columns))))


def _on_columns(structure: Structure, layout: Layout, held: Held) -> Iterator[tuple[int, Vector]]:
    """The joints of columns that stand on something firm, or are held at two places. A truss's posts are neither."""
    for line in layout.lines:
        if line.role is Role.COLUMN:
            joints = joints_along(line, layout)
            firm = line.meets[0] >= Meets.COLUMN or structure.model.diaphragms[joints[0]] != NONE
            for way in (X, Y):
                if firm or sum(held(joint, way) for joint in joints) > 1:
                    yield from ((joint, way) for joint in joints)


def _stiff_things(structure: Structure, layout: Layout) -> Iterator[tuple[int, Vector]]:
    """Supports, walls, slabs and diaphragms; and beams, which hold their joints up."""
    model = structure.model
    shells = model.shells.nodes[model.shells.nodes != NONE]
    firm = np.concatenate([shells, np.flatnonzero(model.restraints.any(axis=1) | (model.diaphragms != NONE))])
    for joint in np.intersect1d(model.leaders[firm], layout.joints).tolist():
        yield from ((joint, way) for way in (X, Y, Z))
    yield from ((joint, Z) for joint in layout.beams)


def _moment_frames(structure: Structure, layout: Layout, braced: Held) -> Iterator[tuple[int, Vector]]:
    frames, beams = structure.model.frames, _rigid_beams(structure, layout, braced)
    for line in layout.lines:
        joints = joints_along(line, layout) if line.role is Role.COLUMN else []
        for place, joint in enumerate(joints):
            for way, _ in beams.get(joint, ()):
                of_beams = sum(stiffness * dot(way, other) ** 2 for other, stiffness in beams[joint])
                of_columns = sum(
                    frames.e_kpa[frame]
                    * ((layout.axes[frame, 1:] @ way) ** 2 @ (frames.iz_m4[frame], frames.iy_m4[frame]))
                    / max(layout.lengths_m[frame], _LEAST_LIFT_M)
                    for frame in line.frames[max(place - 1, 0) : place + 1]
                )
                under_a_hold = any(braced(higher, way) for higher in joints[place + 1 :])
                if of_columns <= (_MOST_G_UNDER_A_HOLD if under_a_hold else _MOST_G) * of_beams:
                    yield joint, way


def _rigid_beams(structure: Structure, layout: Layout, braced: Held) -> dict[int, list[tuple[Vector, float]]]:
    """At each column joint that is not yet held: the plan direction and EI / L of the beams that are fixed to it."""
    frames, found = structure.model.frames, defaultdict(list)
    for line in layout.lines:
        if line.role is not Role.BEAM:
            continue
        joints, last = joints_along(line, layout), len(line.frames)
        rests = [i for i, met in enumerate(line.meets) if met >= (Meets.BEAM if i in (0, last) else Meets.COLUMN)]
        for start, stop in pairwise(rests):
            span_m = layout.lengths_m[list(line.frames[start:stop])].sum()
            for place, frame, end in ((start, line.frames[start], 0), (stop, line.frames[stop - 1], 1)):
                x, y = (layout.axes[frame, 0, :2] / max(np.hypot(*layout.axes[frame, 0, :2]), _NEW)).tolist()
                if not frames.releases[frame, end, 1] and not braced(joints[place], (x, y, 0.0)):
                    found[joints[place]].append(((x, y, 0.0), frames.e_kpa[frame] * frames.iy_m4[frame] / span_m))
    return found
