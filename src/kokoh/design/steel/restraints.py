"""What holds a line of steel at each of its joints, against each way of buckling."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kokoh.building.model import Role
from kokoh.building.steel.section import SteelSection
from kokoh.design.forces import MY, VZ
from kokoh.design.layout import Layout, Line
from kokoh.design.steel.crossings import find_crossings
from kokoh.design.steel.holds import Holds, dot, joints_along
from kokoh.design.steel.member import Mode
from kokoh.design.steel.placing import Placing
from kokoh.fem.model import NONE
from kokoh.response import Response
from kokoh.structure import Gravity, Meets, Structure

_ALL = frozenset(Mode)
_SECTION = frozenset({Mode.TWIST, Mode.TOP, Mode.BOTTOM})
_ACROSS = 0.5  # the cosine from which a bar runs in a direction
_DIAGONAL = 0.25  # and from which a brace holds a beam up
_UPRIGHT = 0.7
_IN_WEB = 0.3  # a bar that covers this share of the depth holds the whole section
_OFF_CENTRE = 0.15  # of the depth: farther out, a bar holds one flange
_NOISE = 0.02  # a smaller share of a beam's largest shear is no reaction


class Restraints(NamedTuple):
    supported: list[bool]  # at each node: a span or a lift ends here
    at_nodes: list[frozenset[Mode]]
    along: list[frozenset[Mode]]  # each frame, by a slab
    crossed: dict[Mode, float]  # the share of a brace's length that another leaves it, by crossing it


class Surroundings:
    def __init__(
        self, structure: Structure, layout: Layout, response: Response, holds: Holds, placing: Placing
    ) -> None:
        self._layout, self._holds, self._placing, self._model = layout, holds, placing, structure.model
        self._crossings = find_crossings(structure, layout, placing, response)
        self._dead = response.demands.frame_forces[Gravity.DEAD]
        self._axes = layout.axes.tolist()
        self._at: dict[int, list[tuple[int, int, Line]]] = defaultdict(list)
        joints = layout.joints.tolist()
        for line in layout.lines:
            for frame in line.frames:
                for end, joint in enumerate(joints[frame]):
                    self._at[joint].append((frame, end, line))

    def restraints(self, line: Line, sections: Sequence[SteelSection]) -> Restraints:
        joints, last = joints_along(line, self._layout), len(line.frames)
        supported = (
            self._beam_supports(line, joints) if line.role is Role.BEAM else [i in (0, last) for i in range(last + 1)]
        )
        at_nodes = []
        for node, joint in enumerate(joints):
            place = min(node, last - 1)
            modes = _ALL if supported[node] else self._at_joint(line, joint, place, node - place, sections[place])
            if line.role is Role.BEAM and supported[node]:
                modes -= self._free_to_slide(joint, line.frames[place], sections[place])
            at_nodes.append(modes)
            if line.role is Role.COLUMN and modes & {Mode.ABOUT_X, Mode.ABOUT_Y}:
                supported[node] = True
        along = [self._by_slab(line.role, frame, section) for frame, section in zip(line.frames, sections, strict=True)]
        return Restraints(supported, at_nodes, along, self._by_crossing(line.frames[0], sections[0]))

    def _beam_supports(self, line: Line, joints: list[int]) -> list[bool]:
        """A column below, a wall or a pin supports a beam; another beam only where the dead load shows a reaction."""
        layout, frames = self._layout, list(line.frames)
        dead = self._dead[frames] * layout.axes[frames, 2, 2, None, None]
        after, before = [*dead[:, 0, VZ].tolist(), 0.0], [0.0, *dead[:, -1, VZ].tolist()]
        noise = _NOISE * max(map(abs, after + before))
        pins = self._model.frames.releases[frames, :, 1].tolist()
        supported = []
        for node, (met, joint) in enumerate(zip(line.meets, joints, strict=True)):
            lifted = before[node] - after[node] > noise
            if met >= Meets.WALL or joint in layout.column_below:
                supported.append(True)
            elif node in (0, len(frames)):
                pinned, laden = pins[-1][1] if node else pins[0][0], after[node] - before[node] > noise
                bears = lifted or pinned or (not laden and self._within_a_beam(joint, frames[-1 if node else 0]))
                supported.append(met is not Meets.NOTHING and bears)
            else:
                # In a grid, a crossing beam may relieve another that still sags through the crossing.
                broken = pins[node - 1][1] or pins[node][0] or dead[node - 1, -1, MY] + dead[node, 0, MY] > 0
                braced = any(other.role is Role.BRACE for _, _, other in self._at[joint])
                supported.append(lifted and bool(broken) and met >= Meets.BEAM and not braced)
        return supported

    def _free_to_slide(self, joint: int, frame: int, section: SteelSection) -> set[Mode]:
        """What holds a beam up need not hold it sideways, as a post under the chord of a truss does not."""
        sideways = self._section_axes(frame, section)[section.turned]
        return set() if self._holds.for_others(joint, sideways) else {Mode.ABOUT_X if section.turned else Mode.ABOUT_Y}

    def _within_a_beam(self, joint: int, own: int) -> bool:
        """Whether another beam runs through the joint, on its way between two things."""
        lines = [line for frame, _, line in self._at[joint] if frame != own and _spans(line)]
        return len(set(lines)) < len(lines)

    def _section_axes(self, frame: int, section: SteelSection) -> tuple[list[float], list[float]]:
        _, y, z = self._axes[frame]
        first, second = ([a * y[i] + b * z[i] for i in range(3)] for a, b in (section.x_axis, section.y_axis))
        return first, second

    def _at_joint(self, line: Line, joint: int, place: int, end: int, section: SteelSection) -> frozenset[Mode]:
        frame = line.frames[place]
        ex, ey = self._section_axes(frame, section)
        others = [each for each in self._at[joint] if each[0] not in line.frames[max(place - 1, 0) : place + 1]]
        held = self._holds.for_columns if line.role is Role.COLUMN else self._holds.for_others
        modes = set()
        for mode, way in ((Mode.ABOUT_X, ey), (Mode.ABOUT_Y, ex)):
            if line.role is Role.BEAM and abs(way[2]) > _UPRIGHT:
                # Between its supports only the diagonals of a truss or a braced bay hold a beam up.
                if any(n.role is Role.BRACE and abs(dot(self._axes[f][0], way)) > _DIAGONAL for f, _, n in others):
                    modes.add(mode)
            elif held(joint, way):
                modes.add(mode)
        if line.role is not Role.BEAM and (len(modes) == 2 or (self._model.diaphragms[joint] != NONE and modes)):
            return _ALL
        for other, other_end, other_line in others:
            if abs(dot(self._axes[other][0], ex)) < _ACROSS:
                continue
            reached = self._reached((frame, end), (other, other_end), ey, section.d_mm / 1e3, line.role)
            # A beam that frames into the web and rests on something at its far end stops the twist by itself.
            if Mode.ABOUT_Y in modes or (reached is _SECTION and _spans(other_line) and line.role is Role.BEAM):
                modes |= reached
        return frozenset(modes | _SECTION if {Mode.TOP, Mode.BOTTOM} <= modes else modes)

    def _by_crossing(self, frame: int, section: SteelSection) -> dict[Mode, float]:
        if (crossing := self._crossings.get(frame)) is None:
            return {}
        ways = zip((Mode.ABOUT_Y, Mode.ABOUT_X), self._section_axes(frame, section), strict=True)
        in_plane = [mode for mode, way in ways if abs(crossing.normal @ way) < _ACROSS]
        return dict.fromkeys(Mode, crossing.out_of_plane) | dict.fromkeys(in_plane, crossing.in_plane)

    def _reached(
        self, own: tuple[int, int], other: tuple[int, int], ey: list[float], depth_m: float, role: Role
    ) -> frozenset[Mode]:
        """Which flanges another bar meets. Each is given as a frame and its end."""
        offset = float((self._placing.centres[other] - self._placing.centres[own]) @ ey)
        half = float(np.abs(self._layout.axes[other[0], 1:] @ ey) @ self._placing.sizes_m[other[0]]) / 2
        if min(offset + half, depth_m / 2) - max(offset - half, -depth_m / 2) >= _IN_WEB * depth_m:
            return _SECTION
        if abs(offset) < _OFF_CENTRE * depth_m:
            return frozenset() if role is Role.BEAM else _SECTION
        return frozenset({Mode.TOP if offset > 0 else Mode.BOTTOM})

    def _by_slab(self, role: Role, frame: int, section: SteelSection) -> frozenset[Mode]:
        if role is not Role.BEAM or self._placing.slab_on[frame] == NONE:
            return frozenset()
        rise = self._section_axes(frame, section)[1][2]
        if section.turned:
            return frozenset({Mode.ABOUT_X})
        return frozenset({Mode.ABOUT_Y, Mode.TOP if rise > 0 else Mode.BOTTOM})


def _spans(line: Line) -> bool:
    return line.role is Role.BEAM and min(line.meets[0], line.meets[-1]) >= Meets.BEAM
