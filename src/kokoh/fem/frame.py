"""Timoshenko frame elements with rigid ends and releases.

In each plane of bending the deflection is the sum of six shapes: a shift, the slopes of the first rigid end, the chord
and the second rigid end, and a symmetric and an antisymmetric bow. The stiffness, the geometric stiffness and the span
loads all follow from these shapes, which are exact for a member that is loaded at its ends.
"""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.fem.matrices import weighted_square
from kokoh.fem.model import Frames, Model

SHAPES = 6
NO_LENGTH_M = 1e-9


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameElements:
    """Rows of 12 act on the freedoms of both nodes, in global axes. The two planes are those of local y and local z."""

    nodes: Ints
    axes: Floats  # (n, 3, 3) rows x, y, z
    length_m: Floats
    parts_m: Floats  # (n, 3) first rigid end, flexible length, second rigid end
    axial_force: Floats  # (n, 12) gives the mean tension
    amplitudes: Floats  # (n, 2, SHAPES, 12)
    stiffness: Floats  # (n, 12, 12)


def frame_elements(model: Model) -> FrameElements:
    frames = model.frames
    deforms = np.not_equal(*model.frame_joints.T)  # false inside a joint
    axes, length = _axes(model, deforms)
    rigid = frames.rigid_ends_m * deforms[:, None]
    parts = np.column_stack([rigid[:, 0], length - rigid.sum(axis=1), rigid[:, 1]])
    _refuse(parts[:, 1] < NO_LENGTH_M, "have no length between their rigid ends")

    flexural, shear_ratio = _bending_properties(frames, parts[:, 1])
    amplitudes = _amplitudes(axes, parts, shear_ratio, frames.releases)
    nothing = np.zeros_like(axes[:, 0])
    stretch = np.hstack([-axes[:, 0], nothing, axes[:, 0], nothing])
    twist = np.roll(stretch, 3, axis=1)
    axial = frames.e_kpa * frames.area_m2 / length * deforms
    torsional = frames.g_kpa * frames.torsion_m4 / length * ~frames.releases[:, :, 0].any(axis=1)
    strains = np.concatenate([stretch[:, None], twist[:, None], amplitudes[:, :, 4], amplitudes[:, :, 5]], axis=1)
    springs = np.column_stack([axial, torsional, 4 * flexural, 12 * flexural * (1 + shear_ratio)]) * deforms[:, None]
    _refuse(~(np.isfinite(springs) & (springs >= 0)).all(axis=1), "have a negative or undefined stiffness")
    return FrameElements(
        nodes=frames.nodes,
        axes=axes,
        length_m=length,
        parts_m=parts,
        axial_force=axial[:, None] * stretch,
        amplitudes=amplitudes,
        stiffness=weighted_square(strains, springs),
    )


def geometric_stiffness(frames: FrameElements, tension_kn: Floats) -> Floats:
    """(n, 12, 12) from the integral of the squared slope, in which the shapes do not couple."""
    flexible = frames.parts_m[:, 1]
    lengths = np.column_stack([np.zeros_like(flexible), frames.parts_m, flexible / 3, flexible / 5])
    return weighted_square(frames.amplitudes.reshape(-1, 2 * SHAPES, 12), tension_kn[:, None] * np.tile(lengths, 2))


def shapes_at(parts_m: Floats, stations_m: Floats) -> Floats:
    """(n, stations, SHAPES) the deflection that a unit amplitude of each shape gives."""
    return np.stack(each_shape(parts_m[:, :1], parts_m[:, 1:2], stations_m), axis=-1)


def each_shape(first: Floats, flexible: Floats, stations_m: Floats) -> list[Floats]:
    """From the lengths of the first rigid end and of the flexible part."""
    along = np.clip(stations_m - first, 0, flexible)
    bow = along * (1 - along / flexible)
    slopes = [np.minimum(stations_m, first), along, np.maximum(stations_m - first - flexible, 0)]
    return [np.ones_like(along), *slopes, bow, bow * (1 - 2 * along / flexible)]


def _axes(model: Model, deforms: Bools) -> tuple[Floats, Floats]:
    """A frame inside a joint only hands its loads on, so it may be given any axes that it lacks."""
    span = model.frame_spans_m.astype(float)
    point = np.linalg.norm(span, axis=1) < NO_LENGTH_M
    _refuse(point & deforms, "have no length")
    span[point] = (1, 0, 0)
    length = np.linalg.norm(span, axis=1)
    x = span / length[:, None]
    y = np.cross(model.frames.up, x)
    aimless = np.linalg.norm(y, axis=1) < 1e-9
    _refuse(aimless & deforms, "lie along their own up direction")
    y[aimless] = np.cross(np.eye(3)[np.abs(x[aimless]).argmin(axis=1)], x[aimless])
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    return np.stack([x, y, np.cross(x, y)], axis=1), length


def _bending_properties(frames: Frames, flexible_m: Floats) -> tuple[Floats, Floats]:
    """EI / L and 12 EI / (G As L^2), in each plane."""
    flexural = np.column_stack([frames.iz_m4, frames.iy_m4]) * (frames.e_kpa / flexible_m)[:, None]
    shear = np.column_stack([frames.shear_area_y_m2, frames.shear_area_z_m2]) * (frames.g_kpa * flexible_m)[:, None]
    return flexural, np.divide(12 * flexural, shear, out=np.zeros_like(flexural), where=shear > 0)


def _amplitudes(axes: Floats, parts_m: Floats, shear_ratio: Floats, releases: Bools) -> Floats:
    shift, slope = np.zeros((2, 2, len(axes), 2, 12))
    for end in (0, 1):
        shift[end, :, :, 6 * end : 6 * end + 3] = axes[:, 1:]
        slope[end, :, :, 6 * end + 3 : 6 * end + 6] = np.stack([axes[:, 2], -axes[:, 1]], axis=1)
    first, flexible, second = parts_m.T[:, :, None, None]
    chord = (shift[1] - second * slope[1] - shift[0] - first * slope[0]) / flexible

    # A released end ignores its node, and turns by as much as leaves it without moment.
    released = releases[:, :, [2, 1]].transpose(1, 0, 2)[..., None]
    ratio = shear_ratio[..., None]
    turn = (slope - chord) * ~released
    turn = turn - released * (2 - ratio) / (4 + ratio) * turn[::-1]
    bows = [(turn[0] - turn[1]) / 2, (turn[0] + turn[1]) / (2 * (1 + ratio))]
    return np.stack([shift[0], slope[0], chord, slope[1], *bows], axis=2)


def _refuse(faulty: Bools, fault: str) -> None:
    if faulty.any():
        raise ValueError(f"frames {np.flatnonzero(faulty)[:10].tolist()} {fault}")
