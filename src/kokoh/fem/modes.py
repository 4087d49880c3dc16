"""Natural modes under horizontal mass.

The eigenproblem is that of the flexibility between the masses' own motions. It is exact, however singular the mass
matrix, and has three unknowns for each diaphragm and two for each other joint with mass.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array

from kokoh.arrays import Bools, Floats
from kokoh.fem.eigen import Operator, leading_eigenpairs
from kokoh.fem.masses import inertias, loads_at_masses, mass_motion, unit_motions
from kokoh.fem.model import Masses
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.fem.threads import one_thread

_BLOCK = 128  # cases solved together
_NO_MASS = 1e-9  # as a share of the whole
_RIGID = 1e-14  # the least flexibility, as a share of the first mode's, that rounding lets us see


@dataclass(frozen=True, eq=False, kw_only=True)
class Modes:
    """Natural modes, longest first, then at most two residual modes with all the mass that those miss.

    Shapes have unit modal mass. `inertia_forces` are the loads that hold the model in each shape, so a mode's peak
    response is either of them times its `amplitudes`.
    """

    periods_s: Floats
    residual: Bools
    participation: Floats  # (modes, 2) factors in x and y
    free_mass_t: Floats  # (2,) all that is not restrained in x and y; the effective masses sum to it
    inertia_forces: Floats  # (modes, masses, 3) Fx, Fy and Mz
    shapes: Solution  # one case for each mode

    @property
    def effective_mass_t(self) -> Floats:
        """(modes, 2) in x and y."""
        return self.participation**2

    def amplitudes(self, acceleration_m_s2: Floats) -> Floats:
        """(modes, 2) under a spectrum in x and in y, given its ordinate at each period."""
        return self.participation * (acceleration_m_s2 * (self.periods_s / (2 * np.pi)) ** 2)[:, None]


@one_thread()
def find_modes(solver: Solver, masses: Masses, *, mass_share: float = 0.99, least: int = 12, most: int = 120) -> Modes:
    """As many natural modes as take `mass_share` of the free mass in both x and y, between `least` and `most`."""
    model = solver.model
    forces = diags_array(inertias(masses)) @ unit_motions(model, masses)
    deflect = solver.flexibility(mass_motion(model, masses).T @ forces)
    ground = forces.T @ np.tile(np.eye(3, 2), (len(masses.node), 1))
    if not len(ground):
        raise ValueError("no mass is free to move")

    def flexibility(vectors: Floats) -> Floats:
        blocks = (vectors[:, start : start + _BLOCK] for start in range(0, vectors.shape[1], _BLOCK))
        return np.hstack([vectors[:, :0], *map(deflect, blocks)])

    values, vectors = _natural_modes(flexibility, ground, mass_share, least, most)
    missing_values, missing_vectors = _residual_modes(flexibility, ground, vectors)
    residual = np.arange(len(values) + len(missing_values)) >= len(values)
    values, vectors = np.concatenate([values, missing_values]), np.hstack([vectors, missing_vectors])
    values = np.maximum(values, _RIGID * values.max() or _RIGID)
    vectors = vectors * _signs(vectors.T @ ground)
    inertia_forces = (forces @ (vectors / values)).T.reshape(len(values), len(masses.node), 3)
    return Modes(
        periods_s=2 * np.pi * np.sqrt(values),
        residual=residual,
        participation=vectors.T @ ground,
        free_mass_t=(ground**2).sum(axis=0),
        inertia_forces=inertia_forces,
        shapes=solver.solve(loads_at_masses(model, masses, inertia_forces)),
    )


def _natural_modes(
    flexibility: Operator, ground: Floats, mass_share: float, least: int, most: int
) -> tuple[Floats, Floats]:
    """Eigenvalues 1 / omega^2, largest first, and their vectors."""
    for found, shapes in leading_eigenpairs(flexibility, ground):
        seen = found > _RIGID * found.max(initial=0)
        values, vectors = found[seen], _aligned(found[seen], shapes[:, seen], ground)
        taken = ((vectors.T @ ground) ** 2).cumsum(axis=0)
        short = int((taken < (mass_share - _NO_MASS) * (ground**2).sum(axis=0)).any(axis=1).sum())
        wanted = min(max(short + 1, least), most)
        if wanted <= len(found):
            break
    return values[:wanted], vectors[:, :wanted]


def _aligned(values: Floats, vectors: Floats, ground: Floats) -> Floats:
    """Modes of one period may be blended at will. Make the first take all their mass in x, and the next that in y."""
    aligned = vectors.copy()
    for twins in np.split(np.arange(len(values)), np.flatnonzero(values[1:] < values[:-1] * (1 - 1e-8)) + 1):
        if len(twins) > 1:
            aligned[:, twins] = vectors[:, twins] @ np.linalg.qr(vectors[:, twins].T @ ground, mode="complete").Q
    return aligned


def _residual_modes(flexibility: Operator, ground: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """Ritz vectors of the part of the ground's motion that the natural modes leave out."""
    basis, sizes, _ = np.linalg.svd(ground - vectors @ (vectors.T @ ground), full_matrices=False)
    basis = basis[:, sizes**2 > _NO_MASS * (ground**2).sum()]
    values, blend = np.linalg.eigh(basis.T @ flexibility(basis))
    return values[::-1], _aligned(values[::-1], basis @ blend[:, ::-1], ground)


def _signs(participation: Floats) -> Floats:
    """That make each mode's larger participation positive."""
    return np.where(participation.max(axis=1) >= -participation.min(axis=1), 1.0, -1.0)
