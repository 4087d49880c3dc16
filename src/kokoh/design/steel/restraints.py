"""What holds a line of steel at each of its joints, against each way of buckling."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kokoh.building.model import Role
from kokoh.building.steel.section import SteelSection
from kokoh.design.layout import Layout, Line
from kokoh.design.steel.crossings import find_crossings
from kokoh.design.steel.holds import Holds, dot, joints_along
from kokoh.design.steel.member import Mode
from kokoh.design.steel.placing import Placing
from kokoh.design.steel.supports import ACROSS, Arm, Supports, spans
from kokoh.fem.model import NONE
from kokoh.response import Response
from kokoh.structure import Structure

_ALL = frozenset(Mode)
_SECTION = frozenset({Mode.TWIST, Mode.TOP, Mode.BOTTOM})
_UPRIGHT = 0.7
_PLUMB = 0.99
_SQUARE = 0.95
_STOUT_POST = 0.25  # of a chord's depth: a post that is narrower does not keep it from twisting
_IN_WEB = 0.3  # a bar that covers this share of the depth holds the whole section
_OFF_CENTRE = 0.15  # of the depth: farther out, a bar holds one flange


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
        self._supports = Supports(structure, layout, response)
        self._axes, self._arms = self._supports.axes, self._supports.arms

    def restraints(self, line: Line, sections: Sequence[SteelSection]) -> Restraints:
        joints, last = joints_along(line, self._layout), len(line.frames)
        supported = (
            self._supports.of_beam(line) if line.role is Role.BEAM else [i in (0, last) for i in range(last + 1)]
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

    def _free_to_slide(self, joint: int, frame: int, section: SteelSection) -> set[Mode]:
        """What holds a beam up need not hold it sideways, as a post under the chord of a truss does not."""
        sideways = self._section_axes(frame, section)[section.turned]
        return set() if self._holds.for_others(joint, sideways) else {Mode.ABOUT_X if section.turned else Mode.ABOUT_Y}

    def _section_axes(self, frame: int, section: SteelSection) -> tuple[list[float], list[float]]:
        _, y, z = self._axes[frame]
        first, second = ([a * y[i] + b * z[i] for i in range(3)] for a, b in (section.x_axis, section.y_axis))
        return first, second

    def _at_joint(self, line: Line, joint: int, place: int, end: int, section: SteelSection) -> frozenset[Mode]:
        frame = line.frames[place]
        ex, ey = self._section_axes(frame, section)
        held = self._holds.for_columns if line.role is Role.COLUMN else self._holds.for_others
        modes: set[Mode] = set()
        for mode, way in ((Mode.ABOUT_X, ey), (Mode.ABOUT_Y, ex)):
            if line.role is Role.BEAM and abs(way[2]) > _UPRIGHT:
                modes |= self._by_struts(self._supports.struts(joint, line, frame), mode, section)
            elif held(joint, way):
                modes.add(mode)
        if line.role is not Role.BEAM and (len(modes) == 2 or (self._model.diaphragms[joint] != NONE and modes)):
            return _ALL
        sides = {(frame, end), *([(line.frames[place - 1], 1)] if place and not end else [])}
        arms = [a for a in self._arms[joint] if a[:2] not in sides and abs(dot(self._axes[a.frame][0], ex)) >= ACROSS]
        for arm in arms:
            # At a ridge, what lies on top of one slope would seem to be within the depth of the other.
            reached = min((self._reached(own, arm[:2], section, line.role) for own in sides), key=len)
            # A beam that frames into the web and rests on something at its far end stops the twist by itself.
            if Mode.ABOUT_Y in modes or (reached is _SECTION and spans(arm.line) and line.role is Role.BEAM):
                modes |= reached
        twist_held = {Mode.TOP, Mode.BOTTOM} <= modes or self._is_stayed(arms, ex)
        return frozenset(modes | _SECTION if twist_held else modes)

    def _by_struts(self, struts: Sequence[Arm], mode: Mode, section: SteelSection) -> set[Mode]:
        """Between its supports only the web of a truss or the braces of a bay hold a beam up."""
        posts = (arm.frame for arm in struts if abs(self._axes[arm.frame][0][2]) > _PLUMB)
        if any(1e3 * self._placing.sizes_m[frame].min() >= _STOUT_POST * section.d_mm for frame in posts):
            return {mode, *_SECTION}
        return {mode} if struts else set()

    def _is_stayed(self, arms: Sequence[Arm], across: list[float]) -> bool:
        """A fly brace stops the twist by bending the purlin or girt that it reaches, whatever else holds that."""
        purlins = {a.line for a in arms if spans(a.line) and abs(dot(self._axes[a.frame][0], across)) > _SQUARE}
        tips = (int(self._layout.joints[a.frame, 1 - a.end]) for a in arms if a.line.role is Role.BRACE)
        return any(arm.line in purlins for tip in tips for arm in self._arms[tip])

    def _by_crossing(self, frame: int, section: SteelSection) -> dict[Mode, float]:
        if (crossing := self._crossings.get(frame)) is None:
            return {}
        ways = zip((Mode.ABOUT_Y, Mode.ABOUT_X), self._section_axes(frame, section), strict=True)
        in_plane = [mode for mode, way in ways if abs(crossing.normal @ way) < ACROSS]
        return dict.fromkeys(Mode, crossing.out_of_plane) | dict.fromkeys(in_plane, crossing.in_plane)

    def _reached(
        self, own: tuple[int, int], other: tuple[int, int], section: SteelSection, role: Role
    ) -> frozenset[Mode]:
        """Which flanges another bar meets. Each is given as a frame and its end."""
        ey, depth_m = self._section_axes(own[0], section)[1], section.d_mm / 1e3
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
