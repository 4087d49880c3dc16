"""A steel member from support to support, and the forces on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Building, Role
from kokoh.building.steel.section import Grade, SteelSection
from kokoh.codes.sni1729.edition import Edition
from kokoh.design.forces import Combined, Combiner
from kokoh.design.layout import Layout
from kokoh.design.steel.placing import Placing
from kokoh.project.settings import ElementSettings, Project
from kokoh.response import Response
from kokoh.structure import Gravity, Meets, Structure


class Mode(StrEnum):
    """A way of buckling. x and y are the section's own axes, and its top is the side at +y."""

    ABOUT_X = "x"
    ABOUT_Y = "y"
    TWIST = "twist"
    TOP = "top"  # lateral-torsional, with the top in compression
    BOTTOM = "bottom"


class Unbraced(NamedTuple):
    """The stretch between two restraints, in which a frame lies."""

    length_m: float  # 0 where a deck holds it all along; for flexural buckling, twice the stretch if an end is free
    # The places in `SteelMember.frames` that it covers. None where the moments along it are not all the member's own,
    # an end is free or the user gave the length: Cb and Cm are then 1.
    frames: tuple[int, int] | None = None

    def within(self, start: int, stop: int) -> "Unbraced":
        """As seen from a member that has only those of the frames."""
        if self.frames is None or self.frames[0] < start or self.frames[1] > stop:
            return Unbraced(self.length_m)
        return Unbraced(self.length_m, (self.frames[0] - start, self.frames[1] - start))


class End(NamedTuple):
    joint: int  # its leading node, as in `Layout.joints`
    node: int
    meets: Meets
    pinned: bool
    supported: bool  # False at a cantilever's tip
    continuous: bool  # the same line of steel runs on


class Span(NamedTuple):
    """From support to support. It is longer than a member only where the section changes on the way."""

    frames: tuple[int, ...]
    supported: tuple[bool, bool]


class Sway(NamedTuple):
    """Drift ratios, each (frames, x and y, gravity cases)."""

    stability: Floats  # under the case turned sideways, which makes it P drift / (H L)
    tilt: Floats  # under the case itself


@dataclass(frozen=True, eq=False, kw_only=True)
class SteelMember:
    """A beam's span, a column's lift or a brace, of one section and grade. A brace does not end a beam's span."""

    role: Role
    frames: tuple[int, ...]  # in order, pointing the same way; a column's run upwards
    section: SteelSection
    grade: Grade
    ends: tuple[End, End]
    span: Span
    length_m: float  # between its end nodes
    stations_m: Floats  # (frames, stations) from its first node
    unbraced: Mapping[Mode, tuple[Unbraced, ...]]  # one for each frame
    decked: tuple[bool, ...]  # for each frame, whether a slab lies on it

    def longest_m(self, *modes: Mode) -> float:
        return max(each.length_m for mode in modes for each in self.unbraced[mode])

    def part(self, start: int, stop: int) -> "SteelMember":
        """`frames[start:stop]`, such as a link or the beam beside it. Its ends and length stay those of the whole."""
        return replace(
            self,
            frames=self.frames[start:stop],
            stations_m=self.stations_m[start:stop],
            unbraced={
                mode: tuple(s.within(start, stop) for s in each[start:stop]) for mode, each in self.unbraced.items()
            },
            decked=self.decked[start:stop],
        )


class Loading(NamedTuple):
    """Sets of forces along a member's frames, one after another, on the frames' own axes: all but B1 is in them."""

    names: tuple[str, ...]
    forces: Combined  # each part (sets, frames x stations, 6)
    b2: Floats | None = None  # (sets,) the larger sway amplifier that went into each, to be shown

    @staticmethod
    def of(names: Sequence[str], forces: Floats) -> "Loading":
        """Forces whose signs are all known, with nothing to add to them."""
        flat = forces.reshape(len(names), -1, 6)
        return Loading(tuple(names), Combined(flat, np.zeros_like(flat), np.zeros_like(flat)))


@dataclass(frozen=True, eq=False, kw_only=True)
class SteelBasis:
    """What every steel member is checked from."""

    building: Building
    structure: Structure
    response: Response
    project: Project
    edition: Edition
    layout: Layout
    combiner: Combiner
    placing: Placing
    sway: Sway
    chords_kn: Mapping[int, Floats]  # by frame, the axial force of each gravity case that a diaphragm took from it
    members: tuple[SteelMember, ...]
    member_of: Mapping[int, int]  # by frame; a frame inside a joint has none

    @cached_property
    def has_live_load(self) -> bool:
        return bool(self.response.demands.reactions[Gravity.LIVE : len(Gravity)].any())

    def elements(self, frames: Iterable[int]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(element for frame in frames for element in self.structure.origins.elements[frame]))

    def said(self, frame: int) -> ElementSettings:
        return self.building.elements[self.structure.origins.elements[frame][0]].settings
