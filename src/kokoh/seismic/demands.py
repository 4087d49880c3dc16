"""The forces of every case, and the strength combinations of the cases."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.codes.load_factors import LoadFactors
from kokoh.codes.sni1726 import combinations as rules
from kokoh.codes.sni1726.spectrum import DAMPING
from kokoh.fem.combine import correlation
from kokoh.fem.solution import Solution
from kokoh.response import Combination, Demands, QuakeReactions
from kokoh.seismic.discontinuities import Transfers
from kokoh.seismic.earthquake import Earthquake
from kokoh.seismic.live_reduction import Relief
from kokoh.seismic.subject import Subject
from kokoh.seismic.wall_forces import wall_forces
from kokoh.structure import Gravity, Structure

STATIONS = 9
_GRAVITY = ("D", "L", "Lr")

Quantity = Callable[[Solution], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Cases:
    """Ex and Ey are the earthquakes, and Tx and Ty their accidental torques where those keep their sign. Emx and Emy
    are the earthquakes again, on what needs overstrength; Fx and Fy load a dual system's frames alone."""

    gravity: Solution
    quake: Earthquake
    transfers: Transfers
    frames_alone: Solution | None
    relief: Relief | None  # from live load

    @property
    def amplified(self) -> bool:
        return bool(self.transfers.frames.any() or self.transfers.piers.any() or self.transfers.spandrels.any())

    @property
    def signed(self) -> tuple[str, ...]:
        if self.quake.amplitudes is not None:
            return _GRAVITY
        return (*_GRAVITY, "Ex", "Ey", *(("Tx", "Ty") if self.quake.torques_knm.any() else ()))

    @property
    def names(self) -> tuple[str, ...]:
        modal = ("Ex", "Ey") if self.quake.amplitudes is not None else ()
        amplified = ("Emx", "Emy") if self.amplified else ()
        return (*self.signed, *modal, *amplified, *(("Fx", "Fy") if self.frames_alone else ()))

    def gather(self, quantity: Quantity, *, carrying: Bools | None = None) -> Floats:
        """(cases, ...) in the order of `names`. `carrying` says which rows of the quantity take overstrength."""
        peak = self.quake.peak_with_torsion(quantity)
        return self._stacked(quantity, peak, carrying, alone=np.zeros_like(peak))

    def frame_forces(self, stations_m: Floats) -> Floats:
        def quantity(solution: Solution) -> Floats:
            return solution.frame_forces(stations_m)

        alone = np.abs(quantity(self.frames_alone)) if self.frames_alone else np.zeros(4)
        peak = self.quake.peak_frame_forces(stations_m)
        return self._stacked(quantity, peak, self.transfers.frames, alone=alone[:2] + alone[2:])

    def _stacked(self, quantity: Quantity, peak: Floats, carrying: Bools | None, *, alone: Floats) -> Floats:
        static = self.quake.amplitudes is None
        blocks = [quantity(self.gravity)]
        blocks.append(quantity(self.quake.static)[: len(self.signed) - len(_GRAVITY)] if static else peak)
        if self.amplified:
            blocks.append(peak * (0 if carrying is None else carrying[:, None, None]))
        return np.concatenate([*blocks, alone] if self.frames_alone else blocks)


def demands_of(subject: Subject, cases: Cases, rho: Sequence[float], load_factors: LoadFactors) -> Demands:
    stations = _stations_m(subject)
    frame_forces = cases.frame_forces(stations)
    if cases.relief:
        frame_forces[Gravity.LIVE] -= cases.relief.frame_forces(stations)
    by_pier = partial(cases.gather, carrying=cases.transfers.piers)
    by_spandrel = partial(cases.gather, carrying=cases.transfers.spandrels)
    supports = np.flatnonzero(subject.structure.model.restraints.any(axis=1))
    reactions = np.zeros((len(cases.names), *cases.gravity.reactions.shape[1:]))
    reactions[:, supports] = cases.gather(lambda solution: solution.reactions[:, supports])
    return Demands(
        cases=cases.names,
        signed=np.isin(cases.names, cases.signed),
        combinations=tuple(_combinations(subject, cases, rho, load_factors)),
        stations_m=stations,
        frame_forces=frame_forces,
        pier_forces=by_pier(lambda solution: _pier_forces(subject.structure, solution)),
        displacements=cases.gather(lambda solution: solution.displacements),
        reactions=reactions,
        walls=wall_forces(subject.structure, cases.gather, by_pier, by_spandrel),
        quake_reactions=_quake_reactions(supports, cases.quake),
    )


def _quake_reactions(nodes: Ints, quake: Earthquake) -> QuakeReactions:
    static, modes = quake.static.reactions[:, nodes], quake.lateral.modes
    if quake.amplitudes is None:
        return QuakeReactions(nodes=nodes, patterns=static[:2, None], torque=static[2:])
    # With the correlation of the modes factorised, the CQC is a plain root of a sum of squares.
    variances, axes = np.linalg.eigh(correlation(modes.periods_s, DAMPING))
    mixes = quake.amplitudes.T[:, None] * (axes * np.sqrt(variances.clip(0))).T
    return QuakeReactions(
        nodes=nodes, patterns=np.tensordot(mixes, modes.shapes.reactions[:, nodes], 1), torque=static[2:]
    )


def _stations_m(subject: Subject) -> Floats:
    lengths, faces = subject.framing.lengths_m, subject.structure.origins.faces_m
    # Where the two joints overlap, all stations fall on one point between them.
    overlap = np.divide(lengths, faces.sum(axis=1), out=np.ones(len(lengths)), where=faces.sum(axis=1) > lengths)
    start, end = (faces * overlap[:, None]).T
    return np.linspace(start, np.maximum(start, lengths - end), STATIONS, axis=1)


def _pier_forces(structure: Structure, solution: Solution) -> Floats:
    piers = structure.piers
    feet = np.array([pier.foot for pier in piers]).reshape(-1, 3)
    heads = feet + np.outer([pier.height_m for pier in piers], [0, 0, 1])
    at_feet = -solution.cut_forces([pier.foot_shells for pier in piers], [pier.foot_nodes for pier in piers], feet)
    at_heads = solution.cut_forces([pier.head_shells for pier in piers], [pier.head_nodes for pier in piers], heads)
    along = np.array([(*pier.direction, 0) for pier in piers]).reshape(-1, 3)
    up = np.broadcast_to([0.0, 0, 1], along.shape)
    axes = np.stack([up, np.cross(along, up), along], axis=1)
    forces = np.stack([at_feet, at_heads], axis=2)
    return (forces.reshape(*forces.shape[:2], 4, 3) @ axes.mT).reshape(forces.shape)


def _combinations(subject: Subject, cases: Cases, rho: Sequence[float], given: LoadFactors) -> Iterable[Combination]:
    for factors in given.gravity:
        yield _combination(cases.names, dict(zip(_GRAVITY, factors, strict=False)))
    omega0 = [each.ductility.omega0 for each in cases.quake.lateral.directions]
    for case, scale in (("E", rho), ("Em", omega0), ("F", rho)):
        if f"{case}x" in cases.names:
            for factors in dict.fromkeys((*subject.hazard.rules.earthquake_factors(), *given.earthquake)):
                for lateral in _lateral_factors(cases, case, [factors.earthquake * each for each in scale]):
                    yield _combination(cases.names, dict(zip(_GRAVITY, factors, strict=False)) | lateral)


def _lateral_factors(cases: Cases, case: str, scale: Sequence[float]) -> Iterable[dict[str, float]]:
    for x, y in np.multiply(rules.orthogonal_factors(signed=f"{case}x" in cases.signed), scale):
        forces = {f"{case}x": x, f"{case}y": y}
        if case == "E" and "Tx" in cases.names:
            yield from (forces | {"Tx": sense * abs(x), "Ty": sense * abs(y)} for sense in (1, -1))
        else:
            yield forces


def _combination(names: Sequence[str], factors: Mapping[str, float]) -> Combination:
    terms = " + ".join(f"{round(float(factor), 3)}{case}" for case, factor in factors.items() if factor)
    return Combination(
        name=terms.replace("+ -", "- "),
        factors=np.array([factors.get(case, 0.0) for case in names]),
        seismic=len(factors) > len(_GRAVITY),
        overstrength="Emx" in factors,
    )
