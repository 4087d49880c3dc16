"""How the ground pushes on a rigid footing: linearly, and without tension unless it is through piles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.design.concrete.foundations.form import Cells, Form

_MOST_ROUNDS = 40
_SETTLED = 1e-9
# A load this near the edge, as a share of the way from the middle, stands for any that lies farther out.
_FARTHEST = 0.95


@dataclass(frozen=True, eq=False)
class Contact:
    planes: Floats  # (sets, 3): the pressure, or a pile's load, is a + b x + c y
    bed: Cells
    pulls: bool  # it is through piles

    def at(self, points: Floats) -> Floats:
        """(sets, points)"""
        return (np.column_stack([np.ones(len(points)), points]) @ self.planes.T).T

    def on(self, cells: Ints | slice) -> Floats:
        """(sets, cells) in kN."""
        kn = self.at(self.bed.points[cells])
        kn *= self.bed.areas[cells]
        return kn if self.pulls else np.maximum(kn, 0, out=kn)

    @cached_property
    def kn(self) -> Floats:
        """On every cell of the bed."""
        return self.on(slice(None))


def contact_of(form: Form, resultant: Floats) -> Contact:
    if not form.on_piles:
        return soil_contact(form.bed, form.bed_corners, resultant)
    centre = form.bed.points.mean(axis=0)
    arms = form.bed.points - centre
    # Piles a few millimetres out of line resist no moment.
    variances, axes = np.linalg.eigh(arms.T @ arms)
    inverse = (axes * (variances > 0.05**2) / variances.clip(1e-9)) @ axes.T
    slopes = (resultant[:, 1:] - resultant[:, :1] * centre) @ inverse
    planes = np.column_stack([resultant[:, 0] / len(arms) - slopes @ centre, slopes])
    return Contact(planes, form.bed, pulls=True)


def soil_contact(bed: Cells, corners: Floats, resultant: Floats) -> Contact:
    """Takes away the cells in tension and solves again, until none changes. Under a net pull there is no pressure."""
    down = resultant[:, :1].clip(0)
    centre = bed.areas @ bed.points / bed.areas.sum()
    offsets = resultant[:, 1:] / down.clip(1e-9) - centre
    normals, distances = edge_normals(corners - centre)
    offsets /= np.maximum(1, (offsets @ normals.T / distances).max(axis=1, keepdims=True) / _FARTHEST)
    unit_loads = np.column_stack([np.ones(len(down)), centre + offsets])

    shapes = np.column_stack([np.ones(len(bed.areas)), bed.points])
    moments = shapes[:, :, None] * shapes[:, None]
    moments[:, [1, 2], [1, 2]] += bed.spreads
    moments = (moments * bed.areas[:, None, None]).reshape(-1, 9)
    stiffness = np.tile(moments.sum(axis=0), (len(down), 1))
    planes = np.linalg.solve(stiffness[0].reshape(3, 3), unit_loads.T).T
    waiting = np.flatnonzero(((planes[:, :1] + planes[:, 1:] @ corners.T).min(axis=1) <= 0) & (down[:, 0] > 0))
    for _ in range(_MOST_ROUNDS):
        pressures = planes[waiting] @ shapes.T
        touching = np.greater(pressures, 0, out=pressures) @ moments
        changed = abs(touching - stiffness[waiting]).max(axis=1) > _SETTLED * touching[:, 0]
        stiffness[waiting] = touching
        if not len(waiting := waiting[changed]):
            break
        planes[waiting] = np.linalg.solve(stiffness[waiting].reshape(-1, 3, 3), unit_loads[waiting, :, None])[..., 0]
    return Contact(planes * down, bed, pulls=False)


def edge_normals(corners: Floats) -> tuple[Floats, Floats]:
    """The outward normal of each edge of an anticlockwise ring, and its distance from the origin."""
    runs = np.diff(corners, axis=0)
    normals = np.column_stack([runs[:, 1], -runs[:, 0]]) / np.hypot(*runs.T)[:, None]
    return normals, (normals * corners[:-1]).sum(axis=1)
