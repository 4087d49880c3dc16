"""What every seismic rule starts from: the systems, the spans of the beams and the members' axial forces."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role
from kokoh.codes.sni1726.systems import SYSTEMS, System
from kokoh.codes.sni7860.edition import EDITIONS, Edition
from kokoh.design.forces import MY, N
from kokoh.design.layout import Line
from kokoh.design.steel.member import SteelBasis, SteelMember
from kokoh.response import DirectionSummary
from kokoh.structure import Diagonal, Gravity, Meets

AXES = "xy"
# A member is no part of the system if it is minor beside the foremost of its storey, and all such are few together.
MINOR_SHARE, FEW_SHARE = 0.10, 0.25
_ROOFTOP_SHARE = 0.10  # of the building's weight
_LEAST_STOREY_M = 2.0  # what is lower holds pedestals, or is a step in a floor


def are_minor(values: Sequence[float]) -> Bools:
    sizes = np.array(values)
    order = np.argsort(sizes)
    # Equals stand or fall together.
    up_to = np.cumsum(sizes[order])[np.searchsorted(sizes[order], sizes * 1.001, side="right") - 1]
    return (sizes < MINOR_SHARE * sizes.max()) & (up_to <= FEW_SHARE * sizes.sum())


def are_many(forces: Sequence[float], chosen: Sequence[bool]) -> bool:
    """Whether the chosen members take too much of a storey's earthquake to be left out of its system."""
    return bool(np.dot(forces, chosen) > FEW_SHARE * sum(forces))


@dataclass(frozen=True, eq=False, kw_only=True)
class Span:
    """A steel beam between columns, walls or supports, whatever its sections."""

    frames: tuple[int, ...]
    joints: tuple[int, ...]  # one more than the frames, as are the next two
    meets: tuple[Meets, ...]
    places_m: Floats  # in plan, from its start
    way: Floats  # (3,) level

    @property
    def length_m(self) -> float:
        return float(self.places_m[-1])

    @property
    def axis(self) -> int:
        return int(np.abs(self.way).argmax())


@dataclass(frozen=True, eq=False, kw_only=True)
class Axial:
    """For each frame, in kN."""

    compression: Floats  # the most in any combination with earthquake
    amplified_compression: Floats  # with overstrength in place of redundancy, as are the rest
    amplified_tension: Floats
    earthquake: Floats  # alone
    along: Floats  # (2, frames) alone, and along one axis
    gravity: Floats  # (2, frames) the most compression and tension that act with it; either may be negative


@dataclass(frozen=True, eq=False)
class Setting:
    basis: SteelBasis

    @property
    def edition(self) -> Edition:
        return EDITIONS[self.basis.edition.name]

    def direction(self, axis: int) -> DirectionSummary:
        return (self.basis.response.seismic.x, self.basis.response.seismic.y)[axis]

    def system(self, axis: int) -> System:
        return SYSTEMS[self.direction(axis).system]

    def member(self, frame: int) -> SteelMember:
        return self.basis.members[self.basis.member_of[frame]]

    def members(self, frames: Sequence[int]) -> list[int]:
        return list(dict.fromkeys(self.basis.member_of[frame] for frame in frames if frame in self.basis.member_of))

    def columns_at(self, joint: int) -> list[int]:
        """Their frames, that below first."""
        layout = self.basis.layout
        return [each[joint] for each in (layout.column_below, layout.column_above) if joint in each]

    def level(self, z_m: float) -> int:
        """The storey whose floor is the nearest."""
        return int(np.abs(self._elevations_m - z_m).argmin())

    def floor_of(self, span: Span) -> int:
        return self.level(self.basis.structure.model.nodes[span.joints[0], 2])

    def storey(self, z_m: float) -> int:
        """The storey in which a height lies."""
        return min(int(np.searchsorted(self._elevations_m, z_m)), len(self._elevations_m) - 1)

    def storey_of(self, diagonal: Diagonal) -> int:
        return self.storey(self.basis.structure.model.nodes[list(diagonal.ends), 2].mean())

    def is_rooftop(self, level: int) -> bool:
        """Whether this floor and those above it are too light to bear on the building's system."""
        response = self.basis.response
        return sum(each.weight_kn for each in response.storeys[level:]) <= _ROOFTOP_SHARE * response.seismic.weight_kn

    def shares(self, axis: int) -> Iterator[tuple[int, float, float]]:
        """Each true storey under any rooftop structure, with the shares of its shear in braces and in columns."""
        heights_m = np.diff(self._elevations_m, prepend=self.basis.structure.base_z_m)
        for level, storey in enumerate(self.basis.response.storeys):
            own = (storey.x, storey.y)[axis]
            if own.shear_kn and heights_m[level] >= _LEAST_STOREY_M and not self.is_rooftop(level):
                yield level, own.brace_shear_kn / own.shear_kn, own.frame_shear_kn / own.shear_kn

    @cached_property
    def _elevations_m(self) -> Floats:
        return np.array([storey.elevation_m for storey in self.basis.response.storeys])

    @cached_property
    def gravity_factors(self) -> Floats:
        """(sets, gravity cases) of the gravity loads that act with an earthquake, the heaviest first."""
        combiner = self.basis.combiner
        return np.unique(combiner.gravity_factors[combiner.plain_seismic], axis=0)[::-1]

    @cached_property
    def gravity_names(self) -> tuple[str, ...]:
        cases = self.basis.response.demands.cases
        return tuple(
            " + ".join(f"{round(factor, 3)}{case}" for factor, case in zip(row, cases, strict=False) if factor)
            for row in self.gravity_factors.tolist()
        )

    def gravity(self, frames: Sequence[int]) -> Floats:
        """(sets, frames, stations, 6)"""
        forces = self.basis.response.demands.frame_forces[: len(Gravity), list(frames)]
        return np.tensordot(self.gravity_factors, forces, 1)

    def earthquake(self, axis: int) -> Floats:
        """(frames, stations, 6) the size of the forces under the earthquake along one axis, before any factor."""
        demands = self.basis.response.demands
        return np.abs(demands.frame_forces[demands.cases.index(f"E{AXES[axis]}")])

    @cached_property
    def axial(self) -> Axial:
        demands = self.basis.response.demands
        plain = [each.factors for each in demands.combinations if each.seismic and not each.overstrength]
        factors, forces = np.array(plain), demands.frame_forces[:, :, [0, -1], N]
        raised = {f"{case}{AXES[axis]}": self.overstrength(axis) for case in "ET" for axis in range(2)}
        quake = np.arange(len(demands.cases)) >= len(Gravity)
        steady = np.tensordot(factors * ~quake, forces, 1)

        def swing(scale: Floats) -> Floats:
            signed = np.tensordot(factors * scale * (quake & demands.signed), forces, 1)
            return np.abs(signed) + np.tensordot(factors * scale * ~demands.signed, np.abs(forces), 1)

        amplified = swing(np.array([raised.get(case, 0.0) for case in demands.cases]))
        whole = np.abs(factors).max(axis=0)[:, None] * np.abs(forces).max(axis=2)
        cases = [[case in (f"E{axis}", f"T{axis}") for case in demands.cases] for axis in AXES]
        return Axial(
            compression=(swing(np.ones(len(quake))) - steady).max(axis=(0, 2)).clip(0),
            amplified_compression=(amplified - steady).max(axis=(0, 2)).clip(0),
            amplified_tension=(amplified + steady).max(axis=(0, 2)).clip(0),
            earthquake=amplified.max(axis=(0, 2)),
            along=np.array([self.overstrength(axis) * whole[cases[axis]].sum(axis=0) for axis in range(2)]),
            gravity=np.array([-steady.min(axis=(0, 2)), steady.max(axis=(0, 2))]),
        )

    def overstrength(self, axis: int) -> float:
        """From the combinations' earthquake to that with overstrength."""
        return self.direction(axis).omega0 / self.direction(axis).rho

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        return tuple(self._spans())

    @cached_property
    def spans_at(self) -> Mapping[int, Sequence[tuple[Span, int]]]:
        """By joint, each span that reaches it, and at which of its places."""
        found = defaultdict(list)
        for span in self.spans:
            for place, joint in enumerate(span.joints):
                found[joint].append((span, place))
        return dict(found)

    @cached_property
    def tied(self) -> frozenset[int]:
        """The joints that a brace holds level: a strut, or the bracing of a roof."""
        structure = self.basis.structure
        level = (each for each in structure.bracing.diagonals if each.axis is None)
        return frozenset(int(structure.model.leaders[node]) for each in level for node in each.ends)

    def between_holds(self, line: Line) -> Iterator[tuple[int, int]]:
        """The places at which each span of a beam starts and stops. A post that stands on it does not hold it."""
        layout = self.basis.layout
        starts = layout.joints[list(line.frames), 0].tolist()
        holds = (k for k, joint in enumerate(starts) if line.meets[k] >= Meets.WALL or joint in layout.column_below)
        return pairwise(sorted({0, *holds, len(starts)}))

    def bending(self, axis: int, columns: Sequence[int]) -> list[int]:
        """Of these frames, those that take more than a minor part of the earthquake along `axis` by bending."""
        if not columns:
            return []
        minor = are_minor(self.earthquake(axis)[list(columns)][..., MY:].max(axis=(1, 2)).tolist())
        return [frame for frame, left in zip(columns, minor, strict=True) if not left]

    def _spans(self) -> Iterator[Span]:
        layout, steel = self.basis.layout, self.basis.member_of
        for line in layout.lines:
            if line.role is not Role.BEAM or not all(frame in steel for frame in line.frames):
                continue
            for start, stop in self.between_holds(line):
                frames = list(line.frames[start:stop])
                runs = layout.axes[frames, 0] * layout.lengths_m[frames, None] * [1, 1, 0]
                if chord := float(np.linalg.norm(runs.sum(axis=0))):
                    yield Span(
                        frames=tuple(frames),
                        joints=(*layout.joints[frames, 0].tolist(), int(layout.joints[frames[-1], 1])),
                        meets=line.meets[start : stop + 1],
                        places_m=np.append(0, np.cumsum(np.linalg.norm(runs, axis=1))),
                        way=runs.sum(axis=0) / chord,
                    )
