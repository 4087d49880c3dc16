"""Axial force with biaxial bending of any outline, by strain compatibility.

Axial force is positive in compression. Moments are a frame's My and Mz, about the origin of the outline.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Floats
from kokoh.codes.sni2847.columns import AXIAL_CAP, BEAM_AXIAL_LIMIT, squash_load
from kokoh.codes.sni2847.edition import SNI_2019, Edition
from kokoh.codes.sni2847.figures import Figure
from kokoh.codes.sni2847.flexure import (
    BLOCK_STRESS,
    CRUSHING_STRAIN,
    STEEL_MODULUS_MPA,
    TENSION_CONTROLLED_STRAIN,
    beta1,
    phi_by_axial_force,
    phi_by_strain,
)
from kokoh.plans import steps_along

_ANGLES = 96  # of the neutral axis
_DIRECTIONS = 384  # of the moment, in the table
_LEVELS = 160  # from tension to compression, in the table
_MOMENT_SCALE_MM = 4000.0
_PARALLEL_MM = 1e-9
# Depths of the neutral axis over that of the farthest bar.
_DEPTHS = np.concatenate([[1e-4], np.linspace(0.02, 1.3, 65), [1.4, 1.55, 1.75, 2.0, 2.5, 4.0, 50.0]])


@dataclass(frozen=True, eq=False, kw_only=True)
class Reinforced:
    outline: Polygon  # in (y, z)
    bars_mm: Floats  # (n, 2)
    bar_area_mm2: float | Floats  # of every bar, or of each
    fc_mpa: float
    fy_mpa: float
    edition: Edition = SNI_2019  # for the depth of the stress block

    @cached_property
    def steel_mm2(self) -> float:
        return float(self.areas_mm2.sum())

    @cached_property
    def areas_mm2(self) -> Floats:
        """Of each bar."""
        return np.full(len(self.bars_mm), self.bar_area_mm2)

    @cached_property
    def gross_mm2(self) -> float:
        return float(self.outline.area)


class States(NamedTuple):
    """Nominal strengths, each (normals, depths)."""

    axial_kn: Floats
    my_knm: Floats
    mz_knm: Floats
    strain: Floats  # in the farthest bar, positive in tension


def states(section: Reinforced, normals: Floats, depths: Floats = _DEPTHS) -> States:
    """`normals` point to the compressed side. `depths` of the neutral axis are shares of the farthest bar's."""
    starts, ends = _edges(section.outline)
    top = (normals @ starts.T).max(axis=1, keepdims=True)
    bar_depths = top - normals @ section.bars_mm.T
    neutral = bar_depths.max(axis=1, keepdims=True) * depths
    block = beta1(section.fc_mpa, section.edition) * neutral
    area, first_moment = _part_beyond(starts, ends, normals, top - block)

    block_mpa, weights = BLOCK_STRESS * section.fc_mpa, np.empty((len(section.bars_mm), 3))
    weights[:, 0], weights[:, 1:] = section.areas_mm2, section.areas_mm2[:, None] * section.bars_mm
    crushing_mpa, bar_mm = STEEL_MODULUS_MPA * CRUSHING_STRAIN, np.sqrt(4 / np.pi * section.areas_mm2)
    # An array of (normals, depths, bars) is large for a wall, so there is only one, and it is worked on in place.
    stress = bar_depths[:, None] * (-crushing_mpa / neutral)[..., None]
    stress += crushing_mpa
    bars = stress.clip(-section.fy_mpa, section.fy_mpa, out=stress) @ weights
    displaced = np.subtract(block[..., None], (bar_depths - bar_mm / 2)[:, None], out=stress)
    displaced /= bar_mm
    bars -= displaced.clip(0, 1, out=displaced) @ (block_mpa * weights)
    axial, moment = (block_mpa * area + bars[..., 0]) / 1e3, (block_mpa * first_moment + bars[..., 1:]) / 1e6
    return States(
        axial, -moment[..., 1], moment[..., 0], np.broadcast_to(CRUSHING_STRAIN * (1 / depths - 1), axial.shape)
    )


def _mirrored_states(section: Reinforced, normals: Floats, depths: Floats) -> States:
    """Of a section with two axes of symmetry, from the quarter of the even normals that gives positive moments."""
    turns, half = np.arange(len(normals)), len(normals) // 2
    like = np.minimum(turns % half, -turns % half)
    axial, my, mz, strain = (each[like] for each in states(section, normals[-turns[: half // 2 + 1]], depths))
    y, z = np.where(normals.T[..., None] * [[[1]], [[-1]]] < -1e-9, -1, 1)
    return States(axial, z * my, y * mz, strain)


@lru_cache(maxsize=256)
def _edges(outline: Polygon) -> tuple[Floats, Floats]:
    """Their starts and their ends, with the inside on the left."""
    edges = steps_along(shapely.get_rings(shapely.orient_polygons(outline)))[0]
    return edges[:, 0], edges[:, 1]


def _part_beyond(starts: Floats, ends: Floats, normals: Floats, cuts: Floats) -> tuple[Floats, Floats]:
    """Area and first moments of the part of a polygon beyond each cut.

    Each edge is clipped and spans a triangle with a point on the cut, so the cut itself adds nothing.
    """
    across = normals @ np.array([[0.0, 1.0], [-1.0, 0.0]])
    # With the edges first, their sum is one of whole arrays.
    u0, u1 = ((points @ normals.T)[..., None] - cuts for points in (starts, ends))
    v0, v1 = ((points @ across.T)[..., None] for points in (starts, ends))
    rise = ((ends - starts) @ normals.T)[..., None]
    slope = (v1 - v0) / np.where(np.abs(rise) < _PARALLEL_MM, np.inf, rise)
    v0, v1 = v0 - slope * np.minimum(u0, 0), v1 - slope * np.minimum(u1, 0)
    u0, u1 = np.maximum(u0, 0), np.maximum(u1, 0)
    doubled = u0 * v1 - u1 * v0
    area = doubled.sum(axis=0) / 2
    along = (doubled * (u0 + u1)).sum(axis=0) / 6 + area * cuts
    sideways = (doubled * (v0 + v1)).sum(axis=0) / 6
    return area, along[..., None] * normals[:, None, :] + sideways[..., None] * across[:, None, :]


class _Globe(NamedTuple):
    """Maps forces so that the surface is nearly round, with its poles on the axis, while rays stay rays."""

    width_mm: float
    depth_mm: float
    tension_pole: complex = 0  # the moment over the axial force at each pole, for an unsymmetrical section
    compression_pole: complex = 0

    def moment(self, axial_kn: Floats, my_knm: Floats, mz_knm: Floats) -> Floats:
        """As a complex number, in kN."""
        moment = my_knm * (_MOMENT_SCALE_MM / self.depth_mm) + mz_knm * (1j * _MOMENT_SCALE_MM / self.width_mm)
        return moment - axial_kn * np.where(axial_kn > 0, self.compression_pole, self.tension_pole)


@dataclass(frozen=True, eq=False)
class Surface:
    """Design strengths, as the ratio of a demand of unit size in each direction. Size is |P| + |M| on the globe."""

    globe: _Globe
    axial_cap_kn: float
    table: Floats  # (levels + 1, directions + 1) by P over size from -1 to 1, and by the moment's angle

    def ratios(self, axial_kn: Floats, my_knm: Floats, mz_knm: Floats) -> Floats:
        """Each demand over the strength on the same ray from the origin."""
        moment = self.globe.moment(axial_kn, my_knm, mz_knm)
        size = np.abs(axial_kn) + np.abs(moment)
        level = (axial_kn / np.maximum(size, 1e-30) + 1) * ((self.table.shape[0] - 1) / 2)
        direction = (np.angle(moment) + np.pi) * ((self.table.shape[1] - 1) / (2 * np.pi))
        return np.maximum(size * _between(self.table, level, direction), axial_kn / self.axial_cap_kn)

    @cached_property
    def curves(self) -> tuple[Floats, ...]:
        """(moment, axial force) from tension to compression, about y and about z: the weaker of the two signs."""
        axial = np.linspace(-1, 1, _LEVELS // 2 + 1)
        curves = []
        for about_y, size_mm in ((1, self.globe.depth_mm), (0, self.globe.width_mm)):
            moment = (1 - np.abs(axial)) * size_mm / _MOMENT_SCALE_MM
            ratios = (self.ratios(axial, way * about_y * moment, way * (1 - about_y) * moment) for way in (1, -1))
            curves.append(np.column_stack([moment, axial]) / np.maximum(*ratios)[:, None])
        return tuple(curves)


def _between(table: Floats, row: Floats, column: Floats) -> Floats:
    """Linear both ways between the entries of a table."""
    rows, width = table.shape
    top, left = np.clip(row.astype(int), 0, rows - 2), np.clip(column.astype(int), 0, width - 2)
    corner, down, along = top * width + left, row - top, column - left
    upper, lower = (table.take(at) * (1 - along) + table.take(at + 1) * along for at in (corner, corner + width))
    return upper * (1 - down) + lower * down


def design_surface(section: Reinforced, edition: Edition, fineness: int = 1, *, symmetric: bool = False) -> Surface:
    """`fineness` multiplies the number of steps. An unsymmetrical section has sharp ridges, and needs more."""
    left, bottom, right, top = section.outline.bounds
    globe = _Globe(right - left, top - bottom)
    angles = np.linspace(0, 2 * np.pi, fineness * _ANGLES, endpoint=False)
    normals = np.column_stack([np.cos(angles) / globe.width_mm, np.sin(angles) / globe.depth_mm])
    kinks = np.array([TENSION_CONTROLLED_STRAIN, section.fy_mpa / STEEL_MODULUS_MPA])
    depths = np.interp(np.arange(0, len(_DEPTHS), 1 / fineness), np.arange(len(_DEPTHS)), _DEPTHS)
    depths = np.union1d(depths, CRUSHING_STRAIN / (CRUSHING_STRAIN + kinks))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    nominal = (_mirrored_states if symmetric else states)(section, normals, depths)
    phi = phi_by_strain(edition, nominal.strain, section.fy_mpa)
    if edition.phi_by_axial_force:
        balanced = nominal.axial_kn[:, [np.abs(nominal.strain[0] - kinks[1]).argmin()]]
        slight = BEAM_AXIAL_LIMIT * section.fc_mpa * section.outline.area
        phi = phi_by_axial_force(
            edition, 1e3 * nominal.axial_kn, np.minimum(slight, 1e3 * edition.phi_compression * balanced)
        )
    axial, my, mz = _with_pure_bending(phi * np.array(nominal[:3]))
    poles = (globe.moment(axial, my, mz)[:, [0, -1]] / axial[:, [0, -1]]).mean(axis=0)
    globe = _Globe(globe.width_mm, globe.depth_mm, *poles.tolist())

    steel = section.steel_mm2
    squash = squash_load(fc_mpa=section.fc_mpa, fy_mpa=section.fy_mpa, gross_mm2=section.outline.area, steel_mm2=steel)
    cap = edition.phi_compression * AXIAL_CAP * squash / 1e3
    return Surface(globe, cap, _tabulate(axial, globe.moment(axial, my, mz), fineness))


def _with_pure_bending(meridians: Floats) -> Floats:
    """Adds to (P, My, Mz) along each meridian the point at which P is zero, since size has a kink there."""
    rows, after = np.arange(meridians.shape[1]), (meridians[0] > 0).argmax(axis=1)
    below, above = meridians[:, rows, after - 1], meridians[:, rows, after]
    crossing = below + (above - below) * below[0] / (below[0] - above[0])
    flat = np.insert(meridians.reshape(3, -1), rows * meridians.shape[2] + after, crossing, axis=1)
    return flat.reshape(3, len(rows), -1)


def _tabulate(axial: Floats, moment: Floats, fineness: int) -> Floats:
    """From meridians, each of one angle of the neutral axis, to even steps of level and direction."""
    unit = 1 / (np.abs(axial) + np.abs(moment))
    rising = np.maximum.accumulate(axial * unit, axis=1)
    levels = np.linspace(-1, 1, fineness * _LEVELS + 1)
    directions = np.linspace(-np.pi, np.pi, fineness * _DIRECTIONS + 1)
    units, moments = (
        np.array([np.interp(levels, meridian, values) for meridian, values in zip(rising, table, strict=True)]).T
        for table in (unit, moment * unit)
    )
    angles = np.angle(moments)
    order = angles.argsort(axis=1)
    angles = np.hstack([np.take_along_axis(angles, order, axis=1) + turn for turn in (-2 * np.pi, 0, 2 * np.pi)])
    units = np.tile(np.take_along_axis(units, order, axis=1), 3)
    return np.array(
        [np.interp(directions, ring, values) for ring, values in zip(angles, units, strict=True)], np.float32
    )


@dataclass(frozen=True, eq=False)
class Curves:
    """Nominal moments under sway along the section's y (axis 0) and z (axis 1), either way."""

    axial_kn: Floats  # (axes, 2, depths)
    moment_knm: Floats

    def least(self, axis: int, axial_kn: Figure) -> Floats:
        """The lowest moment over a range of axial force: a pair, or (2, n) for many ranges."""
        return np.maximum(0.0, self._at(axis, axial_kn).min(axis=0))

    def most(self, axis: int, axial_kn: Figure) -> Floats:
        """The highest, likewise."""
        low, high = np.asarray(axial_kn)[..., None]
        axial, moments = self.axial_kn[axis].ravel(), self.moment_knm[axis].ravel()
        within = np.where((axial > low) & (axial < high), moments, 0.0).max(axis=-1)
        return np.maximum(self._at(axis, axial_kn).max(axis=0), within)

    def _at(self, axis: int, axial_kn: Figure) -> Floats:
        return np.concatenate(
            [np.interp(axial_kn, self.axial_kn[axis, way], self.moment_knm[axis, way]) for way in (0, 1)]
        )


def nominal_curves(section: Reinforced) -> Curves:
    nominal = states(section, np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]]))
    moments = np.array([nominal.mz_knm[0], -nominal.mz_knm[1], -nominal.my_knm[2], nominal.my_knm[3]])
    return Curves(nominal.axial_kn.reshape(2, 2, -1), moments.reshape(2, 2, -1))
