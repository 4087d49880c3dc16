"""The static earthquake forces of the storeys, at the masses on which they act."""

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.response import Response
from kokoh.structure import Structure


def storeys_of_masses(structure: Structure, response: Response) -> Ints:
    levels = np.array([storey.elevation_m for storey in response.storeys])
    floors = np.array([floor.z_m for floor in structure.floors])
    return np.abs(floors[:, None] - levels).argmin(axis=1)[structure.mass_floors]


def static_forces_kn(structure: Structure, response: Response) -> Floats:
    """(masses, 2) along the building's x and y, without accidental torsion."""
    storey, mass = storeys_of_masses(structure, response), structure.masses.mass_t
    forces = np.array([(each.x.static_force_kn, each.y.static_force_kn) for each in response.storeys])
    return forces[storey] * (mass / np.bincount(storey, mass)[storey])[:, None]
