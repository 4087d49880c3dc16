"""How much of each strength the forces use, for every set of forces and every frame of a member."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.building.steel.section import SteelSection
from kokoh.codes.sni1729 import combined
from kokoh.codes.sni1729.edition import PHI, Edition
from kokoh.codes.sni1729.flexure import gradient_factor, held_top_gradient_factor
from kokoh.design.steel.flexure import Bending, major
from kokoh.design.steel.member import Loading, Mode, SteelMember, Unbraced
from kokoh.design.steel.plates import ASKEW, principal_turn

# On the section's own axes. A positive MX compresses its top.
N, V_FLANGE, V_WEB, T, MX, MY = range(6)
_QUARTERS = np.array([0.25, 0.5, 0.75])
_STEADY = 0.05  # a shear that changes by a smaller share of itself shows no load across the member
_STEADY_KN = 0.01
_CLOSE_JOISTS = 0.25  # of the length: braces this close hold the top flange as a slab does
_MOST_CB = 5.0  # as the most that F1-1 gives
_TRACE = 1e-3  # of Pe1


class Forces(NamedTuple):
    """Each (sets, frames, stations, 6)."""

    mean: Floats
    spread: Floats
    size: Floats

    def upper(self, force: int, sign: int = 1) -> Floats:
        """(sets, frames, stations) the most that it can be with that sign, or nil."""
        return np.maximum(sign * self.mean[..., force] + self.spread[..., force], 0.0)


class Side(NamedTuple):
    """Strong-axis bending with one side in compression."""

    mode: Mode
    moments_knm: Floats  # (sets, frames, stations)
    bendings: list[Bending]  # for each frame
    cb: Floats  # (sets, frames)
    capacity_knm: Floats

    @property
    def ratios(self) -> Floats:
        return self.moments_knm.max(axis=2) / self.capacity_knm


def on_section(member: SteelMember, loading: Loading) -> Forces:
    turn, shape = _turning(member.section), (len(loading.names), *member.stations_m.shape, 6)
    mean = ((loading.forces.gravity + loading.forces.sway).reshape(-1, 6) @ turn).reshape(shape)
    spread = (loading.forces.spread.reshape(-1, 6) @ np.abs(turn)).reshape(shape)
    return Forces(mean, spread, np.abs(mean) + spread)


@lru_cache(maxsize=1024)
def _turning(section: SteelSection) -> Floats:
    """From a frame's N Vy Vz T My Mz. The moments of an angle are about its principal axes."""
    axes = np.array([section.x_axis, section.y_axis], float)
    cos, sin = principal_turn(section)
    w, z = np.array([[cos, sin], [-sin, cos]]) @ axes
    turn = np.eye(6)
    turn[1:3, 1:3] = axes.T
    # Compression grows along (Mz, -My).
    turn[4:, 4:] = [[-z[1], -w[1]], [z[0], w[0]]]
    return turn


def side(member: SteelMember, forces: Forces, mode: Mode, edition: Edition) -> Side:
    moments = forces.upper(MX, 1 if mode is Mode.TOP else -1)
    cb, capacity, bendings = np.ones(moments.shape[:2]), np.empty(moments.shape[:2]), []
    for stretch, frames in _grouped(member.unbraced[mode]):
        bending = major(member.section, member.grade.fy_mpa, edition, stretch.length_m, mode is Mode.TOP)
        bendings += [bending] * (frames.stop - frames.start)
        lateral_knm = bending.lateral.moment_nmm / 1e6
        if stretch.frames and bending.takes_cb and lateral_knm < bending.most_knm:
            cb[:, frames] = _gradient_factor(member, forces, mode, frames, stretch.length_m)[:, None]
        capacity[:, frames] = PHI * np.minimum(bending.most_knm, cb[:, frames] * lateral_knm)
    return Side(mode, moments, bendings, cb, capacity)


def _gradient_factor(member: SteelMember, forces: Forces, mode: Mode, frames: slice, length_m: float) -> Floats:
    """Where the sign of a moment is unknown its size is an upper bound, which can only lower Cb."""
    sizes = forces.size[:, frames, :, MX]
    quarter, middle, three_quarter = _at_quarters(member, sizes, frames)
    largest = sizes.max(axis=(1, 2))
    cb = gradient_factor(most=largest, quarter=quarter, middle=middle, three_quarter=three_quarter)
    if member.unbraced[Mode.TOP][frames] != member.unbraced[Mode.BOTTOM][frames]:
        # Cb belongs to the largest moment. The other flange's check, on other lengths, does not hold it to that.
        own = forces.upper(MX, 1 if mode is Mode.TOP else -1)[:, frames].max(axis=(1, 2))
        cb = np.maximum(1.0, cb * own / np.maximum(largest, 1e-9))
    upper = Mode.TOP if member.section.y_axis[1] > 0 else Mode.BOTTOM
    if member.role is not Role.BEAM or member.section.turned or mode is upper:
        return cb
    if max(each.length_m for each in member.unbraced[upper][frames]) > _CLOSE_JOISTS * length_m:
        return cb
    hogging = (1 if mode is Mode.TOP else -1) * forces.mean[:, frames, :, MX] + forces.spread[:, frames, :, MX]
    other_end, most = np.sort([hogging[:, 0, 0], hogging[:, -1, -1]], axis=0)
    held = held_top_gradient_factor(most=most, other_end=other_end, middle=_at_quarters(member, hogging, frames)[1])
    return np.where((most > 0) & (most >= hogging.max(axis=(1, 2))), np.maximum(cb, np.minimum(held, _MOST_CB)), cb)


def member_amplifiers(member: SteelMember, forces: Forces, mode: Mode, compression_kn: Floats) -> Floats:
    """(sets, frames) B1, for a compression that is within the member's strength."""
    s, amplifiers = member.section, np.ones_like(compression_kn)
    about_x = mode is Mode.ABOUT_X
    inertias = (s.iw_mm4, s.iz_mm4) if s.kind in ASKEW else (s.ix_mm4, s.iy_mm4)
    for stretch, frames in _grouped(member.unbraced[mode]):
        length_m = member.longest_m(Mode.ABOUT_X, Mode.ABOUT_Y) if s.kind in ASKEW else stretch.length_m
        load_n = 1e3 * compression_kn[:, frames].max(axis=1)
        if not length_m or not load_n.any():
            continue
        share = load_n / combined.member_buckling_load(
            inertia_mm4=inertias[not about_x],
            length_mm=length_m * 1e3,
            squash_share=load_n / (member.grade.fy_mpa * s.area_mm2),
        )
        cm = _moment_factor(member, forces, about_x, frames) if stretch.frames and share.max() > _TRACE else 1.0
        amplifiers[:, frames] = combined.member_amplifier(cm=cm, load_share=np.minimum(share, 1 - _TRACE))[:, None]
    return amplifiers


def _moment_factor(member: SteelMember, forces: Forces, about_x: bool, frames: slice) -> Floats:
    moment, shear = (MX, V_WEB) if about_x else (MY, V_FLANGE)
    sizes = forces.size[:, frames, :, moment]
    most = sizes.max(axis=(1, 2))
    cm = combined.equivalent_moment_factor(most=most, middle=_at_quarters(member, sizes, frames)[1])
    shears = forces.size[:, frames, :, shear].reshape(len(most), -1)
    signed = forces.mean[:, frames, :, shear].reshape(len(most), -1)
    change = np.maximum(np.ptp(signed, axis=1), np.ptp(shears, axis=1))
    return np.where(change > _STEADY * shears.max(axis=1) + _STEADY_KN, 1.0, cm)


def _grouped(stretches: Sequence[Unbraced]) -> Iterator[tuple[Unbraced, slice]]:
    start = 0
    for stretch, group in groupby(stretches):
        stop = start + len(list(group))
        yield stretch, slice(start, stop)
        start = stop


def _at_quarters(member: SteelMember, sizes: Floats, frames: slice) -> Floats:
    """(3, sets) at the quarter points, from (sets, frames, stations)."""
    if sizes.shape[1] == 1 and sizes.shape[2] % 4 == 1:
        step = sizes.shape[2] // 4
        return sizes[:, 0, step:-1:step].T
    stations = np.maximum.accumulate(member.stations_m[frames].ravel())
    places = np.interp(stations[0] + _QUARTERS * (stations[-1] - stations[0]), stations, np.arange(len(stations)))
    before = np.minimum(places.astype(int), len(stations) - 2)
    sizes = sizes.reshape(len(sizes), -1)
    return (sizes[:, before] + (places - before) * (sizes[:, before + 1] - sizes[:, before])).T
