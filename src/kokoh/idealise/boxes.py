"""Which boxes touch which."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.solid import cross
from kokoh.grouping import counted_off

_BAND_M = 4.0


@dataclass(eq=False, slots=True)
class Box:
    centre: Floats
    axes: Floats  # rows are unit vectors
    half: Floats


@dataclass(frozen=True, eq=False)
class Boxes:
    centre: Floats  # (n, 3)
    axes: Floats  # (n, 3, 3)
    half: Floats  # (n, 3)

    @staticmethod
    def of(boxes: Sequence[Box]) -> "Boxes":
        return Boxes(
            np.array([box.centre for box in boxes]).reshape(-1, 3),
            np.array([box.axes for box in boxes]).reshape(-1, 3, 3),
            np.array([box.half for box in boxes]).reshape(-1, 3),
        )

    def __getitem__(self, chosen: np.ndarray) -> "Boxes":
        return Boxes(self.centre[chosen], self.axes[chosen], self.half[chosen])

    @cached_property
    def extents(self) -> Floats:
        """(n, 2, 3): the least and greatest coordinates of each box."""
        reach = np.einsum("ni,nij->nj", self.half, np.abs(self.axes))
        return np.stack([self.centre - reach, self.centre + reach], axis=1)

    @cached_property
    def is_square(self) -> Bools:
        """Whether each lies along the building's axes, and so fills its extent."""
        return np.abs(self.axes).sum(axis=(1, 2)) < 3 + 1e-11


def near_pairs(first: Floats, second: Floats, gap: float) -> Ints:
    """(n, 2) pairs of extents that come within the gap of each other along every axis, in order."""
    if not len(first) or not len(second):
        return np.empty((0, 2), int)
    first = first + np.array([-gap, gap])[:, None]
    pitch = max(first[:, 1, 0].max(), second[:, 1, 0].max()) - min(first[:, 0, 0].min(), second[:, 0, 0].min()) + 1
    band = max(_BAND_M, float(np.ptp(first[:, :, 2]) + np.ptp(second[:, :, 2])) / 400)
    (owners_a, plans_a), (owners_b, plans_b) = _side_by_side(first, pitch, band), _side_by_side(second, pitch, band)
    hits = shapely.STRtree(plans_b).query(plans_a)
    a, b = owners_a[hits[0]], owners_b[hits[1]]
    level = (first[a, 0, 2] <= second[b, 1, 2]) & (second[b, 0, 2] <= first[a, 1, 2])
    codes = np.sort(a[level] * len(second) + b[level])
    return np.column_stack(np.divmod(codes[np.diff(codes, prepend=-1) > 0], len(second)))


def touching(first: Boxes, second: Boxes, gap: float) -> Ints:
    """(n, 2) pairs of boxes that no plane separates by more than the gap."""
    pairs = near_pairs(first.extents, second.extents, gap)
    if first is second:
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    return touching_among(pairs, first, second, gap)


def touching_among(pairs: Ints, first: Boxes, second: Boxes, gap: float) -> Ints:
    """Those of these pairs that touch."""
    a, b = pairs.T
    one, other = first.extents[a], second.extents[b]
    touch = ((one[:, 0] - gap <= other[:, 1] + 1e-9) & (other[:, 0] - 1e-9 <= one[:, 1] + gap)).all(axis=1)
    skew = touch & ~(first.is_square[a] & second.is_square[b])
    touch[skew] = _widest_gaps(first[a[skew]], second[b[skew]]) <= gap + 1e-9
    return pairs[touch]


def _widest_gaps(first: Boxes, second: Boxes) -> Floats:
    """Between each box and its fellow, over the fifteen directions that can separate two boxes."""
    crossed = cross(first.axes[:, :, None], second.axes[:, None, :]).reshape(-1, 9, 3)
    normals = np.concatenate([first.axes, second.axes, crossed], axis=1)
    lengths = np.sqrt(np.einsum("nkd,nkd->nk", normals, normals))
    apart = np.abs(normals @ (second.centre - first.centre)[:, :, None])
    for boxes in (first, second):
        apart -= np.abs(normals @ boxes.axes.transpose(0, 2, 1)) @ boxes.half[:, :, None]
    return np.where(lengths > 1e-3, apart[:, :, 0] / np.maximum(lengths, 1e-3), 0).max(axis=1)


def _side_by_side(bounds: Floats, pitch: float, band: float) -> tuple[Ints, np.ndarray]:
    """Lays bands of height out next to each other, so that a plan index can tell storeys apart."""
    lowest, highest = np.floor(bounds[:, :, 2] / band).astype(int).T
    owners, rise = counted_off(highest - lowest + 1)
    diagonals = bounds[owners, :, :2]  # the index looks only at their bounds
    diagonals[:, :, 0] += ((lowest[owners] + rise) * pitch)[:, None]
    return owners, shapely.linestrings(diagonals)
