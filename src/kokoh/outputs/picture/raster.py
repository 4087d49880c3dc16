"""A depth buffer on whole arrays: which triangle is nearest at each pixel.

Edges are found in homogeneous coordinates (Olano and Greer, 1997), so a triangle that passes behind the camera needs no
clipping.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.outputs.picture.camera import Camera

# A fragment is one integer: its nearness above, and below its triangle, from 1. The greatest is the one that is seen.
_TRIANGLE_BITS = 26
_TRIANGLE = (1 << _TRIANGLE_BITS) - 1
_NEARNESS_STEPS = 2.0**34
_NEAREST_M = 0.25
_FRAGMENTS_AT_ONCE = 50_000
_TRIANGLES_AT_ONCE = 4_000


@dataclass(frozen=True, eq=False)
class Raster:
    triangle: Ints  # (height, width) the one seen, or -1
    nearness: Floats  # 1 / depth in metres, or 0


def rasterise(corners: Floats, camera: Camera) -> Raster:
    """`corners` is (triangles, 3, 3)."""
    width, height = camera.size
    buffer = np.zeros(height * width, dtype=np.int64)
    for pixels, fragments in _fragments(corners, camera):
        np.maximum.at(buffer, pixels, fragments)
    nearness = buffer.reshape(height, width).astype(np.float32)
    nearness *= 1 / (_NEARNESS_STEPS * 2**_TRIANGLE_BITS)
    buffer &= _TRIANGLE
    buffer -= 1
    return Raster(buffer.reshape(height, width), nearness)


def covered(corners: Floats, camera: Camera) -> Bools:
    """(height, width) whether any triangle is there."""
    width, height = camera.size
    steps = np.zeros(height * width + 1, dtype=np.int32)
    for _, (_, first_pixel, length, _) in _batches(corners, camera):
        np.add.at(steps, first_pixel, np.int32(1))
        np.subtract.at(steps, first_pixel + length, np.int32(1))
    return steps.cumsum(dtype=np.int32)[:-1].reshape(height, width) > 0


def pixels_in_front(corners: Floats, camera: Camera, nearness: Floats) -> Ints:
    """For each triangle, how many of the pixels that have a nearness it would cover."""
    if not len(corners):
        return np.zeros(0, dtype=np.int64)
    bar = np.where(nearness > 0, (nearness * _NEARNESS_STEPS).astype(np.int64) << _TRIANGLE_BITS, 2**63 - 1).ravel()
    counts = np.zeros(len(corners), dtype=np.int64)
    for pixels, fragments in _fragments(corners, camera):
        np.add.at(counts, (fragments[fragments > bar[pixels]] & _TRIANGLE) - 1, 1)
    return counts


def _fragments(corners: Floats, camera: Camera) -> Iterator[tuple[Ints, Ints]]:
    """Pixels and their fragments, in batches small enough to stay in the processor's cache."""
    for offset, (triangle, first_pixel, length, ends) in _batches(corners, camera):
        steps = np.clip(ends, 0, 1 / _NEAREST_M) * _NEARNESS_STEPS
        first = steps[0].astype(np.int64) << _TRIANGLE_BITS | triangle + (offset + 1)
        slope = ((steps[1] - steps[0]) / np.maximum(length - 1, 1)).astype(np.int64) << _TRIANGLE_BITS
        cuts = np.flatnonzero(np.diff(np.cumsum(length) // _FRAGMENTS_AT_ONCE)) + 1
        for part in map(slice, [0, *cuts], [*cuts, None]):
            counts = length[part]
            along = _counting(counts)
            pixels, fragments = np.repeat(first_pixel[part], counts), np.repeat(slope[part], counts)
            pixels += along
            fragments *= along
            fragments += np.repeat(first[part], counts)
            yield pixels, fragments


def _batches(corners: Floats, camera: Camera) -> Iterator[tuple[int, tuple[Ints, Ints, Ints, Floats]]]:
    """The first triangle of each, and its spans."""
    for offset in range(0, len(corners), _TRIANGLES_AT_ONCE):
        batch = corners[offset : offset + _TRIANGLES_AT_ONCE]
        projected = camera.project(batch.reshape(-1, 3)).reshape(-1, 3, 3)
        yield offset, _spans(np.ascontiguousarray(projected.transpose(2, 1, 0)), camera.size)


def _spans(projected: Floats, size: tuple[int, int]) -> tuple[Ints, Ints, Ints, Floats]:
    """Each run of pixels in a row: its triangle, first pixel, length, nearness at each end.

    `projected` is (coordinates, corners, triangles).
    """
    width = size[0]
    triangle, top, rows = _rows(projected, size)
    projected = projected.take(triangle, axis=2)
    (x1, y1, d1), (x2, y2, d2) = projected[:, [1, 2, 0]], projected[:, [2, 0, 1]]
    edges = np.array([y1 * d2 - d1 * y2, d1 * x2 - x1 * d2, x1 * y2 - y1 * x2])  # each opposite its corner
    volume = (projected[:, 0] * edges[:, 0]).sum(axis=0)
    rows = np.where(np.abs(volume) > 1e-9, rows, 0)
    # Inside a triangle its three edge functions are positive, and their sum is the nearness.
    edges /= np.where(rows > 0, volume, 1)
    owner = np.repeat(np.arange(len(rows)), rows)
    y = np.arange(len(owner), dtype=float) + (top + rows - np.cumsum(rows)).take(owner)
    per_x, per_y, level = edges
    level = level + (per_x + per_y) / 2  # at the middle of the first pixel
    # Each edge bounds the rows on one side, along a line. A level edge is given a slant too slight to see.
    slant = np.where(np.abs(per_x) < 1e-30, 1e-30, per_x)
    left, right = np.zeros(len(y)), np.full(len(y), width - 1.0)
    for on_left, start, step in zip(slant > 0, -level / slant, -per_y / slant, strict=True):
        crossing, side = step.take(owner), on_left.take(owner)
        crossing *= y
        crossing += start.take(owner)
        np.maximum(left, crossing, out=left, where=side)
        np.minimum(right, crossing, out=right, where=~side)
    # A pixel that lies on an edge belongs to both its triangles, so that rounding leaves no gap between them.
    left, right = np.ceil(left - 1e-6), np.floor(right + 1e-6)
    hit = np.flatnonzero(right >= left)
    owner, y, sides = owner[hit], y[hit], np.stack([left[hit], right[hit]])
    ends = level.sum(axis=0)[owner] + per_y.sum(axis=0)[owner] * y + per_x.sum(axis=0)[owner] * sides
    first, last = sides.astype(np.int64)
    return triangle[owner], y.astype(np.int64) * width + first, last - first + 1, ends


def _rows(projected: Floats, size: tuple[int, int]) -> tuple[Ints, Ints, Ints]:
    """The triangles that may be in view, with their first row and their number of rows."""
    x, y, depth = projected
    width, height = size
    beyond = (depth < _NEAREST_M, x < 0, x > width * depth, y < 0, y > height * depth)
    outside = np.any([side.all(axis=0) for side in beyond], axis=0)
    wholly_ahead = depth.min(axis=0) >= _NEAREST_M
    row = np.clip(y / np.maximum(depth, _NEAREST_M), 0, height) - 0.5
    top = np.where(wholly_ahead, np.ceil(row.min(axis=0)), 0).astype(np.int64)
    bottom = np.where(wholly_ahead, np.floor(row.max(axis=0)), height - 1).astype(np.int64)
    triangle = np.flatnonzero(~outside & (bottom >= top))
    return triangle, top[triangle], (bottom - top + 1)[triangle]


def _counting(counts: Ints) -> Ints:
    """0, 1, ... count - 1 for each count, end to end."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
