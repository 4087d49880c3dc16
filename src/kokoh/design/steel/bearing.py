"""A beam's web where a column stands on the beam, or the beam on a column, and the stiffeners that it needs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kokoh.building.steel.section import Kind
from kokoh.checks import Check
from kokoh.codes.sni1729 import bearing as rules
from kokoh.codes.sni1729.edition import PHI
from kokoh.design.forces import N
from kokoh.design.steel.member import SteelBasis, SteelMember
from kokoh.structure import Meets

_SHORT_M = 0.02  # a beam that stops farther from a column's axis frames into its side


class Bearing(NamedTuple):
    check: Check
    stiffeners: str  # empty where the bare web will do


class _Seat(NamedTuple):
    at_m: float
    columns: list[tuple[int, int]]  # the frame and the end of each that presses on a flange


def web_bearings(member: SteelMember, basis: SteelBasis) -> list[Bearing]:
    if member.section.kind not in (Kind.I, Kind.CHANNEL) or member.section.turned:
        return []
    return [_bearing(member, seat, basis) for seat in _seats(member, basis)]


def _seats(member: SteelMember, basis: SteelBasis) -> Iterator[_Seat]:
    layout, centres, last = basis.layout, basis.placing.centres, len(member.frames)
    for node in range(last + 1):
        side = int(node == last)
        frame, end = member.frames[node - side], member.ends[side] if node in (0, last) else None
        joint = int(layout.joints[frame, side])
        above, below = layout.column_above.get(joint), layout.column_below.get(joint)
        if below is None:
            # A pinned end hangs from the beam that carries the column, and a wall or a footing takes it directly.
            if above is None or (end and (end.pinned or end.meets >= Meets.WALL)):
                continue
            columns = [(above, 0)]
        elif centres[below, 1, 2] < centres[frame, side, 2] - member.section.d_mm / 4e3:
            columns = [(below, 1)] if above is None else [(below, 1), (above, 0)]
        else:
            continue
        if abs((centres[columns[0]] - centres[frame, side])[:2] @ layout.axes[frame, 0, :2]) <= _SHORT_M:
            yield _Seat(float(layout.lengths_m[list(member.frames[:node])].sum()), columns)


def _bearing(member: SteelMember, seat: _Seat, basis: SteelBasis) -> Bearing:
    s, fy_mpa, demands = member.section, member.grade.fy_mpa, basis.response.demands
    ends = np.column_stack([demands.frame_forces[:, frame, -end, N] for frame, end in seat.columns])
    forces_kn = basis.combiner.combine(ends).magnitudes().max(axis=1)
    case, along = int(forces_kn.argmax()), basis.layout.axes[member.frames[0], 0]
    lb_mm = 1e3 * min(
        float(np.abs(basis.layout.axes[frame, 1:] @ along) @ basis.placing.sizes_m[frame]) for frame, _ in seat.columns
    )
    states = _strengths_n(member, seat, lb_mm)
    state = min(states, key=lambda name: states[name])
    inputs: dict[str, float | str] = {"section": s.name, "Fy_MPa": fy_mpa, "limit state": state, "lb_mm": lb_mm}
    area_mm2, stiffeners = _stiffeners(member, 1e3 * forces_kn[case] - states[state])
    if stiffeners:
        inputs |= {"phi Rn_kN": states[state] / 1e3, "Ast_mm2": area_mm2}
    check = Check(
        id="steel.web-bearing",
        title="Steel web at a column",
        clause=basis.edition.cite("J10"),
        demand=float(forces_kn[case]),
        capacity=(states[state] + PHI * fy_mpa * area_mm2) / 1e3,
        unit="kN",
        combination=basis.combiner.names[case],
        location=f"{seat.at_m:.2f} m along {member.length_m:.2f} m",
        formula="Ru <= phi Rn + 0.90 Fy Ast" if stiffeners else "Ru <= phi Rn",
        inputs=inputs,
        strength=not stiffeners,  # they are sized to the force, so the ratio tells nothing of the beam
    )
    return Bearing(check, stiffeners)


def _strengths_n(member: SteelMember, seat: _Seat, lb_mm: float) -> dict[str, float]:
    s, ways_m = member.section, zip((seat.at_m, member.length_m - seat.at_m), member.ends, strict=True)
    to_end_mm = 1e3 * min((way_m for way_m, end in ways_m if not end.continuous), default=math.inf)
    tf_mm = min(s.tf_mm, s.tf2_mm or s.tf_mm)
    shared = {"fy_mpa": member.grade.fy_mpa, "tw_mm": s.tw_mm, "d_mm": s.d_mm, "to_end_mm": to_end_mm}
    states = {
        "web yielding": rules.web_yielding(**shared, k_mm=tf_mm + s.r_mm, lb_mm=lb_mm),
        "web crippling": rules.web_crippling(**shared, tf_mm=tf_mm, lb_mm=lb_mm),
    }
    if len(seat.columns) > 1:
        states["web buckling"] = rules.web_buckling(**shared, h_mm=s.h_mm)
    return states


def _stiffeners(member: SteelMember, excess_n: float) -> tuple[float, str]:
    """The area and the name of full-depth plates, out to the flanges' edges, that carry what the web cannot (J10.8)."""
    if excess_n <= 0:
        return 0.0, ""
    s = member.section
    count = 2 if s.kind is Kind.I else 1
    width_mm = max(5, 5 * math.floor((min(s.bf_mm, s.bf2_mm or s.bf_mm) - s.tw_mm) / count / 5))
    needed_mm = excess_n / (PHI * member.grade.fy_mpa * count * width_mm)
    thickness_mm = math.ceil(max(needed_mm, s.tf_mm / 2, width_mm / rules.MOST_STIFFENER_SLENDERNESS))
    return float(count * width_mm * thickness_mm), f"{count} PL {width_mm}x{thickness_mm}"
