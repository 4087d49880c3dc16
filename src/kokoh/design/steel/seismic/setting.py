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
from kokoh.design.forces import N
from kokoh.design.steel.member import SteelBasis, SteelMember
from kokoh.project.settings import ElementSettings
from kokoh.response import DirectionSummary
from kokoh.structure import Gravity, Meets

AXES = "xy"
# A member is no part of the system if it is minor beside the foremost of its storey, and all such are few together.
MINOR_SHARE, FEW_SHARE = 0.10, 0.25


def are_minor(values: Sequence[float]) -> Bools:
    sizes = np.array(values)
    order = np.argsort(sizes)
    # Equals stand or fall together.
    up_to = np.cumsum(sizes[order])[np.searchsorted(sizes[order], sizes * 1.001, side="right") - 1]
    return (sizes < MINOR_SHARE * sizes.max()) & (up_to <= FEW_SHARE * sizes.sum())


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


@dataclass(frozen=True, eq=False)
class Setting:
    basis: SteelBasis

    @property
    def edition(self) -> Edition:
        return EDITIONS[self.basis.edition.name]

    def direction(self, axis: int) -> DirectionSummary:
        return (self.basis.response.seismic.x, self.basis.response.seismic.y)[axis]

    def system(self, axis: int) -> System | None:
        """None where SNI 7860 has nothing to say of its members here."""
        system = SYSTEMS[self.direction(axis).system]
        steel_may_yield = system.material == "steel" or system.frame is not None
        return system if steel_may_yield and system.row != "H.1" and not system.cantilever else None

    def member(self, frame: int) -> SteelMember:
        return self.basis.members[self.basis.member_of[frame]]

    def members(self, frames: Sequence[int]) -> list[int]:
        return list(dict.fromkeys(self.basis.member_of[frame] for frame in frames if frame in self.basis.member_of))

    def said(self, frame: int) -> ElementSettings:
        return self.basis.building.elements[self.basis.structure.origins.elements[frame][0]].settings

    def level(self, z_m: float) -> int:
        """The storey whose floor is the nearest."""
        return int(np.abs(self._elevations_m - z_m).argmin())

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
        return Axial(
            compression=(swing(np.ones(len(quake))) - steady).max(axis=(0, 2)).clip(0),
            amplified_compression=(amplified - steady).max(axis=(0, 2)).clip(0),
            amplified_tension=(amplified + steady).max(axis=(0, 2)).clip(0),
            earthquake=amplified.max(axis=(0, 2)),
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

    def _spans(self) -> Iterator[Span]:
        layout, steel = self.basis.layout, self.basis.member_of
        for line in layout.lines:
            if line.role is not Role.BEAM or not all(frame in steel for frame in line.frames):
                continue
            holds = {0, len(line.frames), *(place for place, meets in enumerate(line.meets) if meets >= Meets.COLUMN)}
            for start, stop in pairwise(sorted(holds)):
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
