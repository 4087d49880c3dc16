"""Where masses act, and the few independent motions that they have.

Values at masses are ux, uy and rz, or the forces and the torque that work on these, for each row of `Masses`.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from kokoh.arrays import Floats
from kokoh.fem.constraints import IN_PLAN, pivots_m, plan_arm
from kokoh.fem.matrices import freedoms, rigid_arm, scatter
from kokoh.fem.model import NONE, Loads, Masses, Model
from kokoh.fem.span import no_frame_loads

_LEAST_GYRATION_M = 1e-6


def loads_at_masses(model: Model, masses: Masses, forces: Floats) -> Loads:
    """Nodal loads from Fx, Fy and Mz (cases, masses, 3), each acting where its mass does."""
    nodal = mass_motion(model, masses).T @ forces.reshape(len(forces), 3 * len(masses.node)).T
    return Loads(nodal=nodal.T.reshape(len(forces), len(model.nodes), 6), on_frames=no_frame_loads())


def mass_motion(model: Model, masses: Masses) -> csr_array:
    """(3 masses, 6 nodes)."""
    leader = model.leaders[masses.node]
    places = pivots_m(model)[leader]
    tied = model.diaphragms[leader] != NONE
    places[tied, :2] = masses.position[tied]
    rows = np.arange(3 * len(leader)).reshape(-1, 3)
    arms = rigid_arm(places - model.nodes[leader])[:, IN_PLAN]
    return scatter(arms, rows, freedoms(leader[:, None]), (rows.size, 6 * len(model.nodes)))


def inertias(masses: Masses) -> Floats:
    """(3 masses,)."""
    values = np.column_stack([masses.mass_t, masses.mass_t, masses.polar_t_m2]).ravel()
    if not (values >= 0).all():
        raise ValueError("a mass or a polar inertia is negative or undefined")
    return values


def unit_motions(model: Model, masses: Masses) -> csr_array:
    """(3 masses, motions) all ways in which the masses can move: each of unit modal mass, and none coupled by inertia.

    A diaphragm shifts, and turns about its centre of mass. Any other joint shifts, where it is not restrained.
    """
    leader = model.leaders[masses.node]
    plate = model.diaphragms[leader]
    tied, loose = np.flatnonzero(plate != NONE), np.flatnonzero(plate == NONE)
    rows = np.arange(3 * len(leader)).reshape(-1, 3)

    plates, plate = np.unique(plate[tied], return_inverse=True)
    mass, plan = masses.mass_t[tied], masses.position[tied]
    total = np.maximum(np.bincount(plate, mass), np.finfo(float).tiny)
    centres = np.column_stack([np.bincount(plate, mass * along) / total for along in plan.T])
    columns = 3 * plate[:, None] + np.arange(3)
    of_plates = scatter(plan_arm(plan - centres[plate]), rows[tied], columns, (rows.size, 3 * len(plates)))

    joints, joint = np.unique(leader[loose], return_inverse=True)
    shifts = np.eye(3, 2) * ~model.restraints[leader[loose], None, :2]
    of_joints = scatter(shifts, rows[loose], 2 * joint[:, None] + np.arange(2), (rows.size, 2 * len(joints)))

    motions = csr_array(hstack([of_plates, of_joints]))
    modal_mass = motions.power(2).T @ inertias(masses)
    rounding = np.concatenate([np.outer(total, [0, 0, _LEAST_GYRATION_M**2]).ravel(), np.zeros(2 * len(joints))])
    massive = np.flatnonzero(modal_mass > rounding)
    return csr_array(motions[:, massive].multiply(1 / np.sqrt(modal_mass[massive])))
