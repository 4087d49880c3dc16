"""The strength combinations on a member, with B2 and the notional loads of the direct analysis method."""

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni1729 import combined as rules
from kokoh.design.forces import Combined, N, forces_along
from kokoh.design.steel.member import Loading, SteelBasis, SteelMember
from kokoh.structure import Gravity


def sway_load_shares(member: SteelMember, basis: SteelBasis) -> Floats:
    """(combinations, x and y) Pstory / Pe,story."""
    return rules.sway_load_share(basis.combiner.gravity_factors @ _worst(basis.sway.stability, member, basis).T)


def loading_of(member: SteelMember, basis: SteelBasis) -> Loading:
    combiner, response = basis.combiner, basis.response
    count, gravity = len(combiner.names), combiner.gravity_factors
    b2 = rules.sway_amplifier(sway_load_shares(member, basis))
    lateral = b2
    if response.second_order:
        # The analysis has already amplified sway for D + L + Lr on the whole stiffness.
        lateral = np.maximum(1.0, b2 * (1 - _worst(basis.sway.stability, member, basis).sum(axis=1).clip(0, 1)))
    scale = np.ones((count, len(response.demands.cases)))
    scale[:, len(Gravity) :] = lateral[:, [int(case.endswith("y")) for case in response.demands.cases[len(Gravity) :]]]
    forces = forces_along(response.demands, member.frames)
    if any(frame in basis.chords_kn for frame in member.frames):
        chords_kn = np.array([basis.chords_kn.get(frame, np.zeros(len(Gravity))) for frame in member.frames]).T
        forces[: len(Gravity), :, N] += np.repeat(chords_kn, member.stations_m.shape[1], axis=1)
    parts = (combiner.factors.reshape(3, count, -1) * scale) @ forces.reshape(len(forces), -1)
    if response.leaning:
        # What gravity itself pushes the storey over by adds to its lack of plumb.
        tilt = np.abs(gravity @ _worst(basis.sway.tilt, member, basis).T) / rules.STIFFNESS_SHARE
        angles = b2 * (rules.notional_share(lateral=combiner.seismic[:, None], b2=b2) + tilt)
        leaning = response.leaning.frame_forces[:, :, list(member.frames)].reshape(2, len(Gravity), -1)
        parts[2] += (np.abs(gravity @ leaning) * angles.T[:, :, None]).max(axis=0)
    return Loading(combiner.names, Combined(*parts.reshape(3, count, -1, 6)), b2.max(axis=1))


def _worst(values: Floats, member: SteelMember, basis: SteelBasis) -> Floats:
    """(x and y, gravity cases) of the frame in the span whose storey is the softest."""
    frames = member.span.frames
    if len(frames) == 1:
        return values[frames[0]]
    softest = basis.sway.stability[list(frames)].sum(axis=2).argmax(axis=0)
    return values[np.take(frames, softest), [0, 1]]
