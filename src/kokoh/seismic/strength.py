"""Storey strengths for the weak-storey test, estimated from the sections before any bars are chosen."""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.fem.solution import Solution
from kokoh.seismic.subject import Subject
from kokoh.structure import Gravity

_KPA = 1000.0  # in a MPa
_LEAST_COLUMN_STEEL, _MOST_COLUMN_STEEL = 0.01, 0.04
_LEAST_WALL_STEEL_MPA = 0.0025 * 420
_BRACE_SHARE = 0.65  # the mean of one brace at yield and its fellow buckled, at 0.3 of that
_SHAPE_FACTOR = 1.15


@dataclass(frozen=True, eq=False)
class Strengths:
    """(floors, 2) with the least reinforcement and with the most."""

    least_kn: Floats
    most_kn: Floats


def estimate_strengths(subject: Subject, gravity: Solution, shears_kn: Floats) -> Strengths:
    """Columns hinge at both ends, walls reach their shear strength and braces yield or buckle.

    Members that pass design carry the storey's shear, so no storey is taken as weaker than that.
    """
    dead_kn = -gravity.midspan_forces[Gravity.DEAD, :, 0]
    axes, framing, origins = gravity.elements.frames.axes, subject.framing, subject.structure.origins
    fc_kpa, fy_kpa = _KPA * np.reshape([(m.fc_mpa or 0, m.fy_mpa or 0) for m in origins.materials], (-1, 2)).T
    sections = np.reshape([(s.area_m2, s.width_m, s.depth_m, s.iz_m4, s.iy_m4) for s in origins.sections], (-1, 5))
    areas_m2, sides_m, inertias_m4 = sections[:, 0], sections[:, 1:3], sections[:, 3:]
    crushing_kn = np.where(framing.steel, fy_kpa, fc_kpa) * areas_m2
    braces_kn = (_BRACE_SHARE * framing.brace * crushing_kn)[:, None] * np.abs(axes[:, 0, :2])
    of_steel_knm = _SHAPE_FACTOR * fy_kpa[:, None] * 2 * inertias_m4 / sides_m

    def moments_knm(steel_ratio: float) -> Floats:
        """(frames, 2) of the columns, for sway in x and in y."""
        pull_kn = _column_pull_kn(0.85 * fc_kpa * areas_m2, steel_ratio * areas_m2 * fy_kpa, dead_kn)
        own = np.where(framing.steel[:, None], of_steel_knm, pull_kn[:, None] * sides_m)
        return np.einsum("f,fij,fi->fj", framing.column & ~framing.brace, axes[:, 1:, :2] ** 2, own)

    least, most = (
        np.array(
            [
                braces_kn[cut.frames].sum(axis=0) + 2 * moments[cut.frames].sum(axis=0) / height
                for cut, height in zip(framing.cuts, subject.stack.heights_m, strict=True)
            ]
        )
        for moments in map(moments_knm, (_LEAST_COLUMN_STEEL, _MOST_COLUMN_STEEL))
    )
    for floor, cut in enumerate(framing.cuts):
        for pier in (subject.structure.piers[number] for number in cut.piers):
            root_fc = subject.structure.model.shells.e_kpa[pier.foot_shells].mean() / _KPA / 4700
            area_m2 = pier.length_m * pier.thickness_m * pier.direction**2
            least[floor] += _KPA * (0.17 * root_fc + _LEAST_WALL_STEEL_MPA) * area_m2
            most[floor] += _KPA * 0.66 * root_fc * area_m2
    return Strengths(np.maximum(least, shears_kn), np.maximum(most, shears_kn))


def _column_pull_kn(squash_kn: Floats, bars_kn: Floats, axial_kn: Floats) -> Floats:
    """A concrete column's moment over its depth.

    Half the bars pull at a lever of 0.8 h, and the axial load acts against its stress block, up to balance.
    """
    axial_kn = axial_kn.clip(0, squash_kn / 2)
    share = np.divide(axial_kn, squash_kn, out=np.zeros_like(axial_kn), where=axial_kn > 0)
    return 0.4 * bars_kn + axial_kn / 2 * (1 - share)
