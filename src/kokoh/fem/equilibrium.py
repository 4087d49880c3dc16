"""The check that the reactions balance the loads, in forces and in moments."""

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats
from kokoh.fem.errors import OutOfBalance
from kokoh.fem.matrices import rigid_arm
from kokoh.fem.solution import Solution

_TOLERANCE = 1e-4


def imbalance(solution: Solution) -> Floats:
    """(cases, 6) what is left of the loads and reactions together, as a share of the size of the loads.

    Loads on frames are taken where they stand, not as the solver brought them to the nodes. Moments count as forces
    at the model's radius. To second order they include the moments of the axial forces on the displaced shape.
    """
    elements, loads = solution.elements, solution.loads
    cases, count, _ = loads.nodal.shape
    places = elements.model.nodes - elements.model.nodes.mean(axis=0)
    radius = max(float(np.linalg.norm(places, axis=1).max()), 1.0)
    as_force = np.repeat([1, 1 / radius], 3)
    to_centre = rigid_arm(places).reshape(6 * count, 6)
    nodal, reactions = (each.reshape(cases, 6 * count) for each in (loads.nodal, solution.reactions))
    loaded = np.flatnonzero(nodal.any(axis=0))  # an earthquake loads few freedoms
    nodal = nodal[:, loaded]
    left = nodal @ to_centre[loaded] + reactions @ to_centre
    if elements.geometric.nnz:
        left -= solution.displacements.reshape(cases, 6 * count) @ (elements.geometric @ to_centre)
    size = np.abs(nodal) @ as_force[loaded % 6]

    spans, frames = loads.on_frames, elements.frames
    along = (spans.stretch_m @ [[0.5], [0.5]]) * frames.axes[spans.frame, 0]
    moments = np.cross(places[frames.nodes[spans.frame, 0]] + along, spans.force_kn)
    of_case = csr_array((np.ones(len(along)), (spans.case, np.arange(len(along)))), shape=(cases, len(along)))
    left += of_case @ np.hstack([spans.force_kn, moments])
    size += (of_case @ np.abs(spans.force_kn)).sum(axis=1)
    return left * as_force / np.where(size > 0, size, 1)[:, None]


def check_equilibrium(solution: Solution) -> None:
    worst = np.abs(imbalance(solution)).max(axis=1)
    if not (worst <= _TOLERANCE).all():
        case = worst.argmax()
        raise OutOfBalance(f"the reactions of case {case} miss its loads by {worst[case]:.2g} of their size")
