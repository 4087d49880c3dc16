"""The part of a column's base moment that its tie beams take, once the footing turns on the soil.

The analysis fixes the joint, so the beams get none of it there. They are given no more than the strength that their
bars have to spare, and so need no new design.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.codes.sni2847.flexure import phi_by_strain
from kokoh.codes.sni2847.shear import concrete_shear
from kokoh.design.concrete.basis import Basis, Grades
from kokoh.design.concrete.bending import Layer, Strip, bending_strength
from kokoh.design.concrete.foundations.supports import Support
from kokoh.design.concrete.profile import Profile
from kokoh.design.forces import MY, VZ, forces_along
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import read_beam_bars

_TIE_MM = 10


class TieBeam(NamedTuple):
    direction: Floats  # in plan, away from the column
    span_m: float
    spare_knm: float  # factored


@dataclass(frozen=True, eq=False)
class TieBeams:
    basis: Basis
    designs: Mapping[int, ElementDesign]

    @cached_property
    def _lines(self) -> dict[int, int]:
        """The line of each beam's frame."""
        lines = enumerate(self.basis.layout.lines)
        return {frame: number for number, line in lines if line.role is Role.BEAM for frame in line.frames}

    def at(self, support: Support) -> Iterator[TieBeam]:
        """The concrete beams that run from this support to another."""
        basis, model = self.basis, self.basis.structure.model
        for number in sorted({self._lines[frame] for frame in support.frames if frame in self._lines}):
            line = basis.layout.lines[number].frames
            ends = model.frames.nodes[list(line)]
            for frames, nodes in ((line, ends), (line[::-1], ends[::-1, ::-1])):
                joints = model.leaders[nodes]
                for first in np.flatnonzero(joints[:, 0] == support.node).tolist():
                    held = np.flatnonzero(model.restraints[joints[first:, 1], 2])
                    if len(held) and frames[first] in basis.makes:
                        run = model.nodes[nodes[first + held[0], 1], :2] - model.nodes[nodes[first, 0], :2]
                        if (span := float(np.hypot(*run))) > 0:
                            spare = _spare_knm(basis, frames[first : first + held[0] + 1], span, self.designs)
                            yield TieBeam(run / span, span, spare)


def _spare_knm(basis: Basis, frames: Sequence[int], span_m: float, designs: Mapping[int, ElementDesign]) -> float:
    """From the lightest bars anywhere in the beam and the shear of its concrete, less its own largest forces."""
    make, design = basis.makes[frames[0]], designs.get(basis.elements(frames)[0], ElementDesign(()))
    faces = [design.reinforcement.get(face) for face in ("Top", "Bottom")]
    if None in faces:
        return 0.0
    moment, shear = _strengths(make.profile, make.grades, "; ".join(map(str, faces)))
    forces = forces_along(basis.response.demands, frames)[..., [MY, VZ]]
    used_knm, used_kn = basis.combiner.combine(forces).magnitudes().max(axis=(0, 1))
    return max(0.0, min(moment - used_knm, (shear - used_kn) * span_m / 2))


@lru_cache(maxsize=256)
def _strengths(profile: Profile, grades: Grades, listed: str) -> tuple[float, float]:
    """Factored, in kNm and kN."""
    width, depth = profile.depths_mm
    every = [bars for text in dict.fromkeys(listed.split("; ")) for bars in read_beam_bars(text)]
    bars = min(every, key=lambda bars: bars.area_mm2 * grades.fy(bars))
    web, d_mm = min(width, profile.outline.area / depth), depth - grades.cover_mm - _TIE_MM - bars.diameter_mm
    layer = Layer(d_mm, bars.area_mm2, grades.fy(bars), bars.diameter_mm)
    strength = bending_strength([Strip(web, depth)], [layer], grades.fc_mpa)
    moment = float(phi_by_strain(grades.edition, strength.strain, grades.fy(bars))) * strength.moment_knm
    return moment, grades.edition.phi_shear * concrete_shear(fc_mpa=grades.fc_mpa, web_mm=web, d_mm=d_mm) / 1e3


def relief(beams: Sequence[TieBeam], axes: Floats, wanted: Floats, strength_share: float) -> Floats:
    """(sets, 3) what the beams add to a footing's load and to its two moments, of which they are offered `wanted`."""
    if not beams:
        return np.zeros((len(wanted), 3))
    directions = np.array([beam.direction for beam in beams]) @ axes.T
    spans, spare = np.array([(beam.span_m, strength_share * beam.spare_knm) for beam in beams]).T
    taken = (wanted @ directions.T / ((directions @ directions.T) ** 2).sum(axis=0)).clip(-spare, spare)
    # A beam with that moment at both ends lifts the column that it leaves.
    return -np.column_stack([taken @ (2 / spans), taken @ directions])
