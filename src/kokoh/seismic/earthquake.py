"""The design earthquake in x and in y: the scaled response spectrum or the static forces, with accidental torsion."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import GRAVITY_M_S2, Floats
from kokoh.codes.sni1726.base_shear import RIGID_PERIOD_S, modal_scale
from kokoh.codes.sni1726.irregularities import torsion_amplifier
from kokoh.codes.sni1726.spectrum import DAMPING
from kokoh.fem.combine import correlation, cqc
from kokoh.fem.solution import Solution
from kokoh.seismic.lateral import TINY, Lateral
from kokoh.seismic.loading import floor_loads, widths_across_m
from kokoh.seismic.subject import Subject


@dataclass(frozen=True, eq=False, kw_only=True)
class Earthquake:
    lateral: Lateral
    amplitudes: Floats | None  # (modes, 2) scaled for forces; None under the static procedure
    modal_base_shear_kn: Floats  # (2,) before scaling
    force_scale: Floats
    drift_scale: Floats
    base_shear_kn: Floats
    amplifiers: Floats  # (floors, 2) Ax
    forces_kn: Floats  # (floors, 2) the static forces, brought to the design base shear
    torques_knm: Floats  # their accidental torques, with Ax
    static: Solution  # under those forces in x and y, then under those torques

    def peak(self, quantity: Callable[[Solution], Floats]) -> Floats:
        """(2, ...) the size of a quantity under the earthquake in x and in y, without accidental torsion.

        `quantity` is linear, and has a row for each case of a solution.
        """
        if self.amplitudes is None:
            return np.abs(quantity(self.static)[:2])
        return self.combine(quantity(self.lateral.modes.shapes), self.amplitudes)

    def peak_with_torsion(self, quantity: Callable[[Solution], Floats]) -> Floats:
        return self.peak(quantity) + np.abs(quantity(self.static)[2:])

    def peak_frame_forces(self, stations_m: Floats) -> Floats:
        """As `peak_with_torsion`, without holding every force of every mode."""
        modes, static = self.lateral.modes, np.abs(self.static.frame_forces(stations_m))
        if self.amplitudes is None:
            return static[:2] + static[2:]
        weights = correlation(modes.periods_s, DAMPING) * self.amplitudes.T[:, None] * self.amplitudes.T[:, :, None]
        return modes.shapes.peak_frame_forces(stations_m, weights) + static[2:]

    def combine(self, modal: Floats, amplitudes: Floats) -> Floats:
        periods = self.lateral.modes.periods_s
        return np.stack([cqc(modal, periods, DAMPING, amplitudes=each) for each in amplitudes.T])


def design_earthquake(
    subject: Subject, lateral: Lateral, *, modal: bool, regular: bool, amplify_torsion: bool
) -> Earthquake:
    rules, stack = subject.hazard.rules, subject.stack
    static_kn = np.array([each.base_shear_kn for each in lateral.directions])
    amplitudes, modal_kn = _modal_response(subject, lateral) if modal else (None, np.zeros(2))
    drift_cs = np.array([rules.drift_cs(each.system, each.force, regular=regular) for each in lateral.directions])
    force_scale, drift_scale = (
        _scales(subject, floor_kn, modal_kn) if modal else np.ones(2)
        for floor_kn in (static_kn, drift_cs * stack.weight_kn)
    )
    design_kn = modal_kn * force_scale if modal else static_kn
    forces = lateral.forces_kn * design_kn / static_kn
    amplifiers = torsion_amplifier(lateral.sway_torsion) if amplify_torsion else np.ones_like(forces)
    eccentricities = np.abs(stack.centres_m - lateral.rigidity_m)[:, ::-1]
    torques = amplifiers * rules.torque_arms_m(eccentricities, widths_across_m(stack)) * forces
    return Earthquake(
        lateral=lateral,
        amplitudes=None if amplitudes is None else amplitudes * force_scale,
        modal_base_shear_kn=modal_kn,
        force_scale=force_scale,
        drift_scale=drift_scale,
        base_shear_kn=design_kn,
        amplifiers=amplifiers,
        forces_kn=forces,
        torques_knm=torques,
        static=lateral.solver.solve(floor_loads(subject.structure, subject.stack, forces, torques)),
    )


def level_shears_kn(subject: Subject, quake: Earthquake) -> Floats:
    """(levels, 2) from the forces on all floors at and above each level."""
    lowest = np.array([level[0] for level in subject.stack.levels()])
    if quake.amplitudes is None:
        return (np.arange(len(quake.forces_kn)) >= lowest[:, None]) @ quake.forces_kn
    above = (subject.structure.mass_floors >= lowest[:, None]).astype(float)
    modal = above @ quake.lateral.modes.inertia_forces[:, :, :2]
    return along_each_axis(quake.combine(modal, quake.amplitudes))


def along_each_axis(peaks: Floats) -> Floats:
    """(places, 2) from (2 earthquakes, places, 2 or more components): x under the first, and y under the second."""
    return peaks[[0, 1], :, [0, 1]].T


def modal_base_shear_kn(effective_weights_kn: Floats, accelerations_g: Floats, periods_s: Floats) -> Floats:
    return cqc(effective_weights_kn * accelerations_g, periods_s, DAMPING)


def _scales(subject: Subject, static_kn: Floats, modal_kn: Floats) -> Floats:
    edition = subject.hazard.edition
    return np.array([modal_scale(edition, static_kn=static_kn[axis], modal_kn=modal_kn[axis]) for axis in range(2)])


def _modal_response(subject: Subject, lateral: Lateral) -> tuple[Floats, Floats]:
    """The amplitudes under the spectrum at the level of design, and the base shears that they give."""
    modes = lateral.modes
    periods = np.where(modes.residual, np.maximum(modes.periods_s, RIGID_PERIOD_S), modes.periods_s)
    factors = np.array([each.force.spectrum_factor for each in lateral.directions])
    accelerations_g = subject.hazard.rules.spectrum_g(periods)
    weights_kn = GRAVITY_M_S2 * modes.effective_mass_t
    shears = modal_base_shear_kn(weights_kn, accelerations_g[:, None] * factors, modes.periods_s)
    return modes.amplitudes(GRAVITY_M_S2 * accelerations_g) * factors, np.maximum(shears, TINY)
