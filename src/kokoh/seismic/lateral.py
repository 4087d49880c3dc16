"""The modes and the equivalent lateral forces, and the static response on which regularity and stability are judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats
from kokoh.codes.hand_methods import rayleigh_period_s
from kokoh.codes.sni1726.drift import stability_coefficient
from kokoh.codes.sni1726.irregularities import torsion_ratio
from kokoh.codes.sni1726.provisions import Ductility, Form, StaticForce
from kokoh.codes.sni1726.systems import SYSTEMS, System
from kokoh.fem.constraints import IN_PLAN
from kokoh.fem.modes import Modes, find_modes
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.seismic.loading import accidental_torques_knm, elevations_m, floor_loads, trial_forces
from kokoh.seismic.motion import at_ends, floor_sway, storey_drift
from kokoh.seismic.subject import Subject

TINY = 1e-12
_LEAST_WIDTH_M = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Direction:
    name: str  # of the system
    system: System
    ductility: Ductility
    form: Form
    force: StaticForce
    base_shear_kn: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Lateral:
    solver: Solver
    modes: Modes
    directions: tuple[Direction, ...]
    forces_kn: Floats  # (floors, 2)
    shears_kn: Floats
    static: Solution  # the forces in x and in y, then the accidental torque of each with Ax = 1
    drifts_m: Floats  # (floors, 2) elastic, at the centres of mass
    drift_torsion: Floats  # (floors, 2) the torsion ratio of the drifts
    sway_torsion: Floats  # and that of the displacements
    rigidity_m: Floats  # (floors, 2) the centres of rigidity

    @property
    def stiffness_kn_m(self) -> Floats:
        return np.maximum(self.shears_kn, TINY) / np.maximum(self.drifts_m, TINY)


def solve_lateral(subject: Subject, solver: Solver, systems: Sequence[str]) -> Lateral:
    structure, stack = subject.structure, subject.stack
    modes = find_modes(solver, structure.masses)
    forms = _forms(subject, solver, modes)
    directions = tuple(_direction(subject, name, form) for name, form in zip(systems, forms, strict=True))
    forces = np.column_stack([each.base_shear_kn * each.force.shares for each in directions])
    static = solver.solve(floor_loads(structure, stack, forces, accidental_torques_knm(stack, forces)))
    drift = storey_drift(structure, stack, static.displacements)
    return Lateral(
        solver=solver,
        modes=modes,
        directions=directions,
        forces_kn=forces,
        shears_kn=stack.carries @ forces,
        static=static,
        drifts_m=np.abs(drift[[0, 1], :, [0, 1]].T),
        drift_torsion=_torsion_ratios(subject, drift),
        sway_torsion=_torsion_ratios(subject, floor_sway(structure, stack, static.displacements)),
        rigidity_m=_centres_of_rigidity(subject, solver),
    )


def stability(subject: Subject, first_order: Lateral) -> Floats:
    return stability_coefficient(
        gravity_kn=subject.stack.gravity_kn[:, None],
        elastic_drift_ratio=first_order.drifts_m / subject.stack.heights_m[:, None],
        shear_kn=np.maximum(first_order.shears_kn, TINY),
    )


def _centres_of_rigidity(subject: Subject, solver: Solver) -> Floats:
    """(floors, 2) the point about which a torque on that floor alone turns it; the centre of mass with no diaphragm."""
    structure, stack = subject.structure, subject.stack
    rigid = np.flatnonzero(stack.rigid)
    anchors, count = stack.anchors[rigid], 3 * len(rigid)
    rows = (6 * anchors[:, None] + IN_PLAN).ravel()
    patterns = csr_array((np.ones(count), (rows, np.arange(count))), shape=(6 * len(structure.model.nodes), count))
    turned = solver.flexibility(patterns)(np.eye(count)[:, 2::3])
    ux, uy, rz = (np.diagonal(turned[motion::3]) for motion in range(3))
    centres = stack.centres_m.copy()
    centres[rigid] = structure.model.nodes[anchors, :2] + np.column_stack([-uy / rz, ux / rz])
    return centres


def fundamental_mode(effective_masses: Floats) -> int:
    """Of one direction: not the longest mode, which may sway the other way or twist, but the one with most mass."""
    return int(effective_masses.argmax())


def _forms(subject: Subject, solver: Solver, modes: Modes) -> list[Form]:
    structure, stack = subject.structure, subject.stack
    trial = trial_forces(structure, stack)
    sway = floor_sway(structure, stack, solver.solve(floor_loads(structure, stack, trial, trial[:, :0])).displacements)
    periods, masses = modes.periods_s, modes.effective_mass_t[~modes.residual]
    # A podium does not make the tower on it any less slender, so the width is that of the middle floor.
    main = np.flatnonzero(stack.full) if stack.full.any() else np.flatnonzero(stack.weights_kn)
    widths = np.median(np.diff(stack.bounds_m[main], axis=1)[:, 0], axis=0)
    return [
        Form(
            storeys=stack.storey_count,
            height_m=stack.height_m,
            width_m=max(float(widths[axis]), _LEAST_WIDTH_M),
            weights_kn=stack.weights_kn,
            elevations_m=elevations_m(structure, stack),
            top=int(main[-1]),
            modal_period_s=float(periods[fundamental_mode(masses[:, axis])]),
            rayleigh_period_s=rayleigh_period_s(
                weights=stack.weights_kn, forces=trial[:, axis], sways_m=np.maximum(sway[axis, :, axis], TINY**2)
            ),
        )
        for axis in range(2)
    ]


def _direction(subject: Subject, name: str, form: Form) -> Direction:
    rules, system = subject.hazard.rules, SYSTEMS[name]
    force = rules.static_force(system, form)
    return Direction(
        name=name,
        system=system,
        ductility=rules.ductility(system),
        form=form,
        force=force,
        base_shear_kn=force.cs * subject.stack.weight_kn,
    )


def _torsion_ratios(subject: Subject, motion: Floats) -> Floats:
    """The worse of the two senses of the accidental torque."""
    ratios = np.ones((len(subject.stack.z_m), 2))
    for axis in range(2):
        for sense in (1, -1):
            ends = at_ends(subject.stack, motion[axis] + sense * motion[2 + axis], axis)
            ratios[:, axis] = np.maximum(ratios[:, axis], torsion_ratio(*ends.T))
    return np.where(subject.stack.rigid[:, None], ratios, 1.0)
