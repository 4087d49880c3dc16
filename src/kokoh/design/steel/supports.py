"""Where a steel beam is held up, which parts it into spans."""

from collections import defaultdict
from typing import NamedTuple

from kokoh.building.model import Role
from kokoh.design.forces import MY, VZ, N
from kokoh.design.layout import Layout, Line
from kokoh.design.steel.holds import dot, joints_along
from kokoh.response import Response
from kokoh.structure import Gravity, Meets, Structure

ACROSS = 0.5  # the cosine from which a bar runs in a direction
_DIAGONAL = 0.25  # and from which a strut holds a beam up
_NOISE = 0.02  # a smaller share of a beam's largest shear is no reaction


class Arm(NamedTuple):
    """A frame's end at a joint."""

    frame: int
    end: int
    line: Line


def spans(line: Line) -> bool:
    """Whether it is a beam that rests on something at each end."""
    return line.role is Role.BEAM and min(line.meets[0], line.meets[-1]) >= Meets.BEAM


class Supports:
    def __init__(self, structure: Structure, layout: Layout, response: Response) -> None:
        self._layout, self._pins = layout, structure.model.frames.releases[:, :, 1]
        self._dead = response.demands.frame_forces[Gravity.DEAD]
        self.axes: list[list[list[float]]] = layout.axes.tolist()
        self.arms: dict[int, list[Arm]] = defaultdict(list)  # by joint
        joints = layout.joints.tolist()
        for line in layout.lines:
            for frame in line.frames:
                for end, joint in enumerate(joints[frame]):
                    self.arms[joint].append(Arm(frame, end, line))

    def of_beam(self, line: Line) -> list[bool]:
        """At each node. A column below, a wall or a pin supports it; another beam only where it shows a reaction."""
        layout, frames = self._layout, list(line.frames)
        dead = self._dead[frames] * layout.axes[frames, 2, 2, None, None]
        after, before = [*dead[:, 0, VZ].tolist(), 0.0], [0.0, *dead[:, -1, VZ].tolist()]
        noise = _NOISE * max(map(abs, after + before))
        pins = self._pins[frames].tolist()
        supported = []
        for node, (met, joint) in enumerate(zip(line.meets, joints_along(line, layout), strict=True)):
            lift_kn = before[node] - after[node]
            if met >= Meets.WALL or joint in layout.column_below:
                supported.append(True)
            elif node in (0, len(frames)):
                pinned = pins[-1][1] if node else pins[0][0]
                bears = lift_kn > noise or pinned or (lift_kn >= -noise and self._within_a_beam(joint, line))
                supported.append(met is not Meets.NOTHING and bears)
            elif pins[node - 1][1] and pins[node][0] and self._within_a_beam(joint, line):
                supported.append(True)
            else:
                # In a grid, a crossing beam may relieve another that still sags through the crossing.
                broken = pins[node - 1][1] or pins[node][0] or dead[node - 1, -1, MY] + dead[node, 0, MY] > 0
                rests = (
                    bool(broken) and lift_kn > noise and (met >= Meets.BEAM or self._on_a_chord(joint, frames[node]))
                )
                supported.append(rests and self._thrust_kn(joint, line, frames[node]) <= lift_kn / 2)
        return supported

    def struts(self, joint: int, beam: Line, frame: int) -> list[Arm]:
        """The braces and the web of a truss in a beam's upright plane. Roof bracing and fly braces are not."""
        found = []
        for arm in self.arms[joint]:
            other = arm.line
            if (
                other.role is Role.COLUMN
                or arm.frame in beam.frames
                or min(other.meets[0], other.meets[-1]) is Meets.NOTHING
            ):
                continue
            along, across, up = (abs(dot(self.axes[arm.frame][0], way)) for way in self.axes[frame])
            leans = other.role is Role.BRACE and along > _DIAGONAL and up > across  # as in a space truss
            if up > _DIAGONAL and (across < _DIAGONAL or leans):
                found.append(arm)
        return found

    def _thrust_kn(self, joint: int, beam: Line, frame: int) -> float:
        """The dead load with which those hold the joint up."""
        struts = self.struts(joint, beam, frame)
        return float(sum((1 - 2 * end) * self._dead[f, -end, N] * self.axes[f][0][2] for f, end, _ in struts))

    def _within_a_beam(self, joint: int, own: Line) -> bool:
        """Whether another beam runs through the joint, on its way between two things."""
        lines = [line for frame, _, line in self.arms[joint] if frame not in own.frames and spans(line)]
        return len(set(lines)) < len(lines)

    def _on_a_chord(self, joint: int, frame: int) -> bool:
        """Whether a brace runs through the joint across the beam, as the chord of a truss under a purlin."""
        across = self.axes[frame][1]
        arms = [arm for arm in self.arms[joint] if arm.line.role is Role.BRACE]
        lines = [arm.line for arm in arms if abs(dot(self.axes[arm.frame][0], across)) > ACROSS]
        return len(set(lines)) < len(lines)
