"""Storey forces and torques as loads on the model."""

import numpy as np

from kokoh.arrays import GRAVITY_M_S2, Floats
from kokoh.codes.sni1726.base_shear import vertical_distribution
from kokoh.codes.sni1726.irregularities import ACCIDENTAL_ECCENTRICITY
from kokoh.fem.masses import loads_at_masses
from kokoh.fem.model import Loads
from kokoh.seismic.stack import SAME_LEVEL_M, Stack
from kokoh.structure import Structure


def elevations_m(structure: Structure, stack: Stack) -> Floats:
    return np.maximum(stack.z_m - structure.base_z_m, SAME_LEVEL_M)


def trial_forces(structure: Structure, stack: Stack) -> Floats:
    """(floors, 2) a unit base shear shared by weight times height, for what must be known before the real forces."""
    return np.outer(vertical_distribution(stack.weights_kn, elevations_m(structure, stack), period_s=0), [1, 1])


def widths_across_m(stack: Stack) -> Floats:
    """(floors, 2) across the force in x and in y. Only a diaphragm takes a torque, so any other floor has none."""
    return np.diff(stack.bounds_m, axis=1)[:, 0, ::-1] * stack.rigid[:, None]


def accidental_torques_knm(stack: Stack, forces_kn: Floats) -> Floats:
    """Anticlockwise, for the forces in x and in y."""
    return ACCIDENTAL_ECCENTRICITY * widths_across_m(stack) * forces_kn


def floor_loads(structure: Structure, stack: Stack, forces_kn: Floats, torques_knm: Floats) -> Loads:
    """Two cases of the forces (floors, 2), in x and in y, and then one for each column of the torques.

    A floor's force is shared among its masses, so that it acts at their centre.
    """
    floors, weights = structure.mass_floors, GRAVITY_M_S2 * structure.masses.mass_t
    shares = np.divide(weights, stack.weights_kn[floors], out=np.zeros(len(weights)), where=weights > 0)
    at_masses = np.zeros((2 + torques_knm.shape[1], len(floors), 3))
    for axis in range(2):
        at_masses[axis, :, axis] = shares * forces_kn[floors, axis]
    loads = loads_at_masses(structure.model, structure.masses, at_masses)
    for floor in np.flatnonzero(stack.rigid):
        loads.nodal[2:, stack.anchors[floor], 5] += torques_knm[floor]
    return loads
