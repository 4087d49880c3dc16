"""The loads on a foundation, as sets of forces that act together.

A spectrum gives only sizes. For each of several measures (the load, the moments, the pressure at a corner) Kokoh takes
the reactions that go with its peak, in both senses. Every set is then in equilibrium, however many supports share the
footing.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni1726 import combinations as rules
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.tie_beams import TieBeam, relief
from kokoh.grouping import counted_off
from kokoh.response import QuakeReactions, Response
from kokoh.structure import Gravity

# Of each support: the load downwards, its moments as load times offset along x and y, and the forces along x and y.
DOWN, MOMENTS, ACROSS = 0, slice(1, 3), slice(3, 5)
_SENSES = np.array([weights for weights in product((1, 0, -1), repeat=3) if weights > (0, 0, 0)])
_TIE_SHARE = 0.5
_ALLOWABLE_SHARE = 0.7  # of a tie beam's strength


class _Mix(NamedTuple):
    gravity: tuple[float, ...]
    quake: tuple[float, ...] = (0.0, 0.0)

    @property
    def name(self) -> str:
        gravity = (f"{round(f, 3)}{case}" for f, case in zip(self.gravity, ("D", "L", "Lr"), strict=True) if f)
        quake = (f"{round(f, 3)}{case}" for f, case in zip(self.quake, ("Ex", "Ey"), strict=True) if f)
        return " + ".join((*gravity, *quake))


class Mixes(NamedTuple):
    """The factors of some combinations."""

    names: Sequence[str]
    gravity: Floats  # (combinations, cases)
    quake: Floats  # (combinations, x and y)


def _table(mixes: Iterable[_Mix]) -> Mixes:
    names, gravity, quake = zip(*((mix.name, *mix) for mix in mixes), strict=True)
    return Mixes(names, np.array(gravity), np.array(quake))


@dataclass(frozen=True, eq=False, kw_only=True)
class Loads:
    names: Sequence[str]  # of the combination from which each set comes
    seismic: Bools
    dead: Floats  # the factor on the footing's own weight
    forces: Floats  # (sets, supports, 5) at the underside, less what the tie beams take
    tied_knm: Floats  # (sets,) what they take
    resultant: Floats  # (sets, 3) the load and its moments about the origin, with the footing's weight


def allowable_mixes(response: Response) -> Mixes:
    """The standards before 2012 have no vertical term, and their earthquake is taken whole."""
    seismic = response.seismic
    rho = np.array([seismic.x.rho, seismic.y.rho])
    older = (((1.0, 1.0, 0.0), 1.0), ((0.9, 0.0, 0.0), 1.0))
    shaken = older if seismic.sds is None else rules.allowable_with_earthquake(seismic.sds)
    mixes = [
        *(_Mix(gravity) for gravity in rules.ALLOWABLE_GRAVITY_COMBINATIONS),
        *(
            _Mix(gravity, tuple((factor * rho * shares).tolist()))
            for gravity, factor in shaken
            for shares in rules.orthogonal_factors(signed=False)
        ),
    ]
    return _table(mixes)


def strength_mixes(response: Response) -> Mixes:
    """Those of the frame, without the further cases that only some of its members must carry."""
    demands = response.demands
    quake = [demands.cases.index(case) for case in ("Ex", "Ey")]
    mixes = (
        _Mix(tuple(each.factors[: len(Gravity)].tolist()), tuple(abs(each.factors[quake]).tolist()))
        for each in demands.combinations
        if not each.seismic or each.factors[quake].any()
    )
    return _table(dict.fromkeys(mixes))


@dataclass(frozen=True, eq=False)
class Loading:
    base: Base
    gravity: Floats  # (cases, supports, 5)
    quake: Floats  # (x and y, peaks, supports, 5)
    ties: Sequence[TieBeam]

    def sets(self, mixes: Mixes, *, allowable: bool) -> Loads:
        """One for each combination without the earthquake; with it, one for each peak in each sense."""
        base, peaks, seismic = self.base, self.quake.shape[1], mixes.quake.max(axis=1) > 0
        mix, within = counted_off(np.where(seismic, 2 * peaks, 1))
        steady = (mixes.gravity @ self.gravity.reshape(len(Gravity), -1)).reshape(len(seismic), -1, 5)
        sway = (mixes.quake @ self.quake.reshape(2, -1)).reshape(len(seismic), peaks, -1, 5)
        forces = steady[mix] + np.hstack([sway, -sway])[mix, within]
        dead = mixes.gravity[mix, Gravity.DEAD]
        centre = base.form.bed.areas @ base.form.bed.points / base.form.bed.areas.sum()
        wanted = _resultants(forces, base.form.places - centre)[:, 1:]
        # Piles in one line can take no moment across it.
        in_line = base.form.on_piles and np.linalg.matrix_rank(base.form.bed.points - centre, tol=0.05) < 2
        taken = relief(
            self.ties, base.axes, wanted * (1 if in_line else _TIE_SHARE), _ALLOWABLE_SHARE if allowable else 1
        )
        forces[:, 0, :3] += taken
        return Loads(
            names=[mixes.names[each] for each in mix.tolist()],
            seismic=seismic[mix],
            dead=dead,
            forces=forces,
            tied_knm=np.hypot(*taken[:, 1:].T),
            resultant=_resultants(forces, base.form.places) + np.outer(dead, base.weight),
        )


def loading_of(base: Base, response: Response, quake: QuakeReactions, ties: Sequence[TieBeam]) -> Loading:
    numbers = [support.number for support in base.supports]
    gravity = _on_footing(base, response.demands.reactions[: len(Gravity), quake.nodes[numbers]])
    patterns, torque = _on_footing(base, quake.patterns[:, :, numbers]), _on_footing(base, quake.torque[:, numbers])
    values, twists = _measures(base, patterns), _measures(base, torque)
    mixes = values / np.linalg.norm(values, axis=1, keepdims=True).clip(1e-12)
    peaks = (mixes.mT @ patterns.reshape(*patterns.shape[:2], -1)).reshape(2, -1, *patterns.shape[2:])
    peaks += np.sign(twists)[:, :, None, None] * torque[:, None]
    return Loading(base, gravity, peaks, ties)


def _on_footing(base: Base, reactions: Floats) -> Floats:
    """(..., supports, 5) from (..., supports, 6). The soil round a well takes the horizontal force from its head on."""
    points = np.array([support.point for support in base.supports])
    capless = not base.foundation.bodies
    heights = points[:, 2:] - (base.working[-1].top_z if capless else base.bottom_z)
    offsets = (points[:, :2] - base.origin) @ base.axes.T - base.form.places
    down, across = reactions[..., 2:3], -reactions[..., :2] @ base.axes.T
    moments = np.stack([-reactions[..., 4], reactions[..., 3]], axis=-1) @ base.axes.T
    return np.concatenate([down, moments + heights * across + offsets * down, across], axis=-1)


def _resultants(forces: Floats, places: Floats) -> Floats:
    down = forces[..., DOWN]
    return np.concatenate([down.sum(axis=-1)[..., None], forces[..., MOMENTS].sum(axis=-2) + down @ places], axis=-1)


def _measures(base: Base, forces: Floats) -> Floats:
    """Linear in the forces. With the moments over the kern, the first are the pressures at the corners and sides."""
    kern = np.ptp(base.form.bed_corners, axis=0) / 6
    measures = [_resultants(forces, base.form.places) / [1, *kern] @ _SENSES.T, forces[..., ACROSS].sum(axis=-2)]
    if len(base.supports) > 1:
        measures.append(forces[..., DOWN] @ base.form.borne_by)
    return np.concatenate(measures, axis=-1)
