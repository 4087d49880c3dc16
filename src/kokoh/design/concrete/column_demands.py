"""The forces on lifts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.lift_table import Lifts
from kokoh.design.concrete.lifts import Lift
from kokoh.design.concrete.system import storey_magnifiers
from kokoh.design.forces import MY, MZ, VY, VZ, N, Peak, T
from kokoh.design.tables import bounds, ranges
from kokoh.structure import Gravity

_PLUMB = 0.999  # cosine; a column that leans more has moments from its own weight between its ends


@dataclass(frozen=True, eq=False)
class Stations:
    """Those of all the lifts. Each array is (3, combinations, stations): P, positive in compression, My and Mz."""

    names: tuple[str, ...]  # of the combinations
    mean: Floats
    spread: Floats  # which may act either way


class Forces(NamedTuple):
    """Of lifts. Shears are along the section's y, then along its z; axial forces are the least, then the most."""

    stations: Stations
    bounds: Ints  # (2, lifts) the first station of each, and the one past its last
    axials_kn: Floats  # (2, combinations, lifts)
    moments_knm: Floats  # (2, combinations, lifts) the largest My and Mz
    shears_kn: Floats  # (2, combinations, lifts)
    torques_knm: Floats  # (combinations, lifts)
    sustained_kn: Floats  # (combinations, lifts) the factored dead load
    sway_magnifiers: Floats  # (combinations, lifts) delta s, which the moments already hold
    seismic_axial_kn: Floats  # (2, lifts)
    shear_kn: Peak  # (2, lifts)
    overstrength_shear_kn: Peak


def forces_on(members: Sequence[Lift], lifts: Lifts, basis: Basis) -> Forces:
    combiner, seismic = basis.combiner, basis.response.seismic
    forces, extents = _at_stations(members, basis)
    groups = ranges(*extents)[0]
    magnifier = np.where(lifts.upright, storey_magnifiers(lifts.head_node, basis), 1.0)
    on_sway = np.array([np.ones(len(groups.of)), *[magnifier[groups.of]] * 2])[:, None]
    gravity, sway, spread = np.array([combiner.combine(each) for each in forces[[N, MY, MZ]]]).swapaxes(0, 1)
    mean, spread = (gravity + on_sway * sway) * [[[-1]], [[1]], [[1]]], on_sway * spread
    axials = np.array([groups.least(mean[0] - spread[0]), groups.most(mean[0] + spread[0])])
    quakes = combiner.seismic if combiner.seismic.any() else ~combiner.seismic

    across = [combiner.combine(forces[force]) for force in (VY, VZ)]
    shears = groups.most(np.array([each.magnitudes() for each in across]))
    overstrength = combiner.amplifying(max(direction.omega0 / direction.rho for direction in (seismic.x, seismic.y)))
    return Forces(
        stations=Stations(combiner.names, mean, spread),
        bounds=extents,
        axials_kn=axials,
        moments_knm=groups.most(np.abs(mean[1:]) + spread[1:]),
        shears_kn=shears,
        torques_knm=groups.most(combiner.combine(forces[T]).magnitudes()),
        sustained_kn=-combiner.gravity_factors[:, [Gravity.DEAD]] * groups.least(forces[N, Gravity.DEAD]),
        sway_magnifiers=np.where(combiner.seismic[:, None], magnifier, 1.0),
        seismic_axial_kn=np.array([axials[0, quakes].min(axis=0), axials[1, quakes].max(axis=0)]),
        shear_kn=combiner.peak(shears),
        overstrength_shear_kn=combiner.peak(groups.most(np.array([each.magnitudes(overstrength) for each in across]))),
    )


def _at_stations(members: Sequence[Lift], basis: Basis) -> tuple[Floats, Ints]:
    """(6, cases, stations), and the bounds of each lift's. A plumb lift of one frame needs only its ends."""
    forces = basis.response.demands.frame_forces
    frames = np.array([frame for lift in members for frame in lift.frames], int)
    extents = bounds([len(lift.frames) for lift in members])
    plain = (extents[1] - extents[0] == 1) & (np.abs(basis.layout.axes[frames[extents[0]], 0, 2]) > _PLUMB)
    lift = ranges(*extents)[0].of
    wanted = np.ones((len(frames), forces.shape[2]), bool)
    wanted[plain[lift], 1:-1] = False
    rows, stations = np.nonzero(wanted)
    counts = np.bincount(lift[rows], minlength=len(members))
    return forces[:, frames[rows], stations].transpose(2, 0, 1).astype(float, order="C"), bounds(counts)
