"""Axial force with bending about a few chosen axes, from the same strain states as a column's surface.

Many sections are taken at once, since one alone is too little work for an array.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.codes.sni2847.columns import AXIAL_CAP, squash_load
from kokoh.codes.sni2847.edition import Edition
from kokoh.codes.sni2847.flexure import CRUSHING_STRAIN, STEEL_MODULUS_MPA, TENSION_CONTROLLED_STRAIN, phi_by_strain
from kokoh.design.concrete.surface import Reinforced, states
from kokoh.design.concrete.walls.subject import Range

ALONG, ACROSS = np.array([[0.0, 1.0]]), np.array([[1.0, 0.0]])
# Of the neutral axis, over that of the farthest bar. In a flange it is very shallow.
_DEPTHS = np.concatenate(
    [[1e-4], np.geomspace(0.002, 0.1, 16), np.arange(0.125, 0.7, 0.025), np.arange(0.7, 1.31, 0.1), [1.6, 2.5, 50]]
)
_DRAWN_RAYS = np.linspace(-1, 1, 61)  # P over |P| + |M| / lever
_TURN = 2 * np.pi


class Worst(NamedTuple):
    ratio: float
    combination: int
    axis: int
    axial_kn: float
    moment_knm: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Interaction:
    """Way 0 compresses the side to which an axis's normal points, and way 1 the other. Both have positive moments."""

    axial_kn: Floats  # (2, depths) nominal, about the first axis
    moment_knm: Floats
    neutral_mm: Floats
    axial_cap_kn: float
    levers_m: Floats  # (axes,) that make each curve about as wide as it is tall
    points: Floats  # (axes, n) the closed design curves, as P + i M / lever
    angles: Floats  # of the points, rising

    def moment_at(self, way: int, axial_kn: Floats) -> Floats:
        return np.interp(axial_kn, self.axial_kn[way], self.moment_knm[way])

    def neutral_at(self, way: int, axial_kn: float) -> float:
        return float(np.interp(axial_kn, self.axial_kn[way], self.neutral_mm[way]))

    @cached_property
    def drawn(self) -> tuple[Floats, ...]:
        """For each way of a single axis, the design moment and axial force from tension to compression."""
        rays = np.column_stack([(1 - np.abs(_DRAWN_RAYS)) * self.levers_m[0], _DRAWN_RAYS])
        both = ratios([self], rays[:, 1:], np.multiply.outer([1, -1], rays[:, :1, None]))
        return tuple(rays / both[..., 0])


def ratios(curves: Sequence[Interaction], axial_kn: Floats, moments_knm: Floats) -> Floats:
    """Each demand over the design strength on the same ray. Moments and ratios are (..., sections, axes)."""
    levers, caps = np.array([each.levers_m for each in curves]), np.array([each.axial_cap_kn for each in curves])
    # One search serves all the curves, once each lies three turns beyond the last.
    turns = 3 * _TURN * np.arange(levers.size).reshape(levers.shape)
    angles = np.array([each.angles for each in curves]) + turns[..., None]
    points = np.array([each.points for each in curves]).ravel()
    demand = axial_kn[..., None] + 1j * (moments_knm / levers)
    after = angles.ravel().searchsorted(np.angle(demand) + turns)
    start = points[after - 1]
    step = (points[after] - start).conj()
    return np.maximum((demand * step).imag / (start * step).imag, (axial_kn / caps)[..., None])


def worst_of(curves: Sequence[Interaction], axial: Range, moments: Range) -> list[Worst]:
    """Over every sign of the spreads. Axial forces are (combinations, sections); moments have a further axis."""
    forces, bending = np.array([axial.least, axial.most] * 2), np.repeat([moments.least, moments.most], 2, axis=0)
    found, section = np.moveaxis(ratios(curves, forces, bending), 2, 0), np.arange(len(curves))
    sign, combination, axis = np.unravel_index(found.reshape(len(curves), -1).argmax(axis=1), found.shape[1:])
    columns = (
        found[section, sign, combination, axis],
        combination,
        axis,
        forces[sign, combination, section],
        bending[sign, combination, section, axis],
    )
    return list(map(Worst._make, zip(*(column.tolist() for column in columns), strict=True)))


def interactions(sections: Sequence[Reinforced], normals: Floats, edition: Edition) -> list[Interaction]:
    """`normals` are (sections, axes, 2)."""
    count, both = normals.shape[1], np.concatenate([normals, -normals], axis=1)
    depths, phi = np.array([_steps(edition, section.fy_mpa) for section in sections]).swapaxes(0, 1)
    nominal = np.array([states(*each)[:3] for each in zip(sections, both, depths, strict=True)])
    axial, moment = nominal[:, 0], nominal[:, 2] * both[..., :1] - nominal[:, 1] * both[..., 1:]
    reaches = np.array([_reaches_mm(*each) for each in zip(sections, both, strict=True)])
    levers = (reaches[:, 0, :count] + reaches[:, 0, count:]) / 4e3
    neutral = (reaches[:, 0, ::count] - reaches[:, 1, ::count])[..., None] * depths[:, None]
    design = phi[:, None] * (axial + 1j * (moment / np.hstack([levers, -levers])[..., None]))
    # Both ways end at the same two poles.
    points, angles = _closed(np.dstack([design[:, :count], design[:, count:, 1:-1]]))
    axial, moment = axial[:, ::count].copy(), moment[:, ::count].copy()
    return [
        Interaction(
            axial_kn=axial[row],
            moment_knm=moment[row],
            neutral_mm=neutral[row],
            axial_cap_kn=_axial_cap_kn(section, edition),
            levers_m=levers[row],
            points=points[row],
            angles=angles[row],
        )
        for row, section in enumerate(sections)
    ]


@lru_cache(maxsize=32)
def _steps(edition: Edition, fy_mpa: float) -> Floats:
    """The depths, with the two at which phi has a kink; and phi at each."""
    kinks = CRUSHING_STRAIN / (CRUSHING_STRAIN + np.array([TENSION_CONTROLLED_STRAIN, fy_mpa / STEEL_MODULUS_MPA]))
    depths = np.sort(np.concatenate([_DEPTHS, kinks]).round(6))
    return np.array([depths, phi_by_strain(edition, CRUSHING_STRAIN * (1 / depths - 1), fy_mpa)])


def _reaches_mm(section: Reinforced, normals: Floats) -> tuple[Floats, Floats]:
    """Along each normal, to the compressed face and to the farthest bar."""
    corners = shapely.get_coordinates(section.outline)
    return (normals @ corners.T).max(axis=1), (normals @ section.bars_mm.T).min(axis=1)


def _axial_cap_kn(section: Reinforced, edition: Edition) -> float:
    squash = squash_load(
        fc_mpa=section.fc_mpa, fy_mpa=section.fy_mpa, gross_mm2=section.gross_mm2, steel_mm2=section.steel_mm2
    )
    return edition.phi_compression * AXIAL_CAP * squash / 1e3


def _closed(points: Floats) -> tuple[Floats, Floats]:
    """In order round the origin, with a further point at each end; and their angles."""
    angles = np.angle(points)
    order = angles.argsort(kind="stable")[..., np.arange(-1, points.shape[-1] + 1) % points.shape[-1]]
    points, angles = np.take_along_axis(points, order, axis=-1), np.take_along_axis(angles, order, axis=-1)
    angles[..., [0, -1]] += (-_TURN, _TURN)
    return _without_bulges(points, angles), angles


def _without_bulges(points: Floats, angles: Floats) -> Floats:
    """A flange can make phi Pn grow with the moment. That is cut off, so that more moment never lowers a ratio."""
    most = axial = np.abs(points.real)
    # Each quarter is followed from the point just before the axis of P.
    for quarter, order in enumerate((1, -1, 1, -1)):
        inside = (angles >= (quarter - 2) * np.pi / 2) & (angles <= (quarter - 1) * np.pi / 2)
        inside[..., [0, -1]] = False
        followed = inside | np.roll(inside, -order, axis=-1)
        lowest = np.minimum.accumulate(np.where(followed, axial, np.inf)[..., ::order], axis=-1)
        most = np.where(inside, lowest[..., ::order], most)
    most[..., [0, -1]] = most[..., [-2, 1]]
    return points * (most / np.maximum(axial, 1e-12))


@dataclass(frozen=True, eq=False)
class Interactions:
    """Storeys repeat, so the curves of each section are found once."""

    edition: Edition
    _found: dict[tuple[Reinforced, bytes], Interaction] = field(default_factory=dict)

    def of(self, sections: Sequence[Reinforced], normals: Sequence[Floats]) -> list[Interaction]:
        """Each has the same number of normals."""
        keys = [(section, own.tobytes()) for section, own in zip(sections, normals, strict=True)]
        if new := {key: own for key, own in zip(keys, normals, strict=True) if key not in self._found}:
            found = interactions([section for section, _ in new], np.array([*new.values()]), self.edition)
            self._found.update(zip(new, found, strict=True))
        return [self._found[key] for key in keys]

    def in_plane(self, section: Reinforced) -> Interaction:
        return self.of([section], [ALONG])[0]
