"""Checks the members that must stay elastic, under the forces of those that yield."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check, Status
from kokoh.design.forces import MY
from kokoh.design.steel.checks import check_member
from kokoh.design.steel.connections import end_forces
from kokoh.design.steel.member import Loading, SteelMember
from kokoh.design.steel.seismic.setting import AXES, Setting
from kokoh.design.steel.seismic.sheet import Sheet
from kokoh.design.steel.seismic.statics import Traced

# What each of SNI 1729's checks is called under these forces.
_KINDS = {
    "steel.tension": "axial",
    "steel.compression": "axial",
    "steel.flexure": "combined",
    "steel.flexure-minor": "combined",
    "steel.interaction": "combined",
    "steel.shear": "shear",
}
_TITLES = {
    "axial": "Axial force under the capacity of what yields",
    "combined": "Bending and axial force under the capacity of what yields",
    "shear": "Shear under the capacity of what yields",
}


@dataclass(frozen=True, kw_only=True)
class Cause:
    """Why a member has these forces, and what would mend it."""

    clause: str
    advice: str
    inputs: Mapping[str, float | str] = field(default_factory=dict)


def state_names(setting: Setting, axis: int, load: str, variants: Sequence[str] = ("",)) -> tuple[str, ...]:
    """A state is a set of gravity loads, a variant, and a sense of sway, in that order."""
    return tuple(
        f"{gravity} {sense} {load}{AXES[axis]}{variant}"
        for gravity in setting.gravity_names
        for variant in variants
        for sense in "+-"
    )


def with_gravity(setting: Setting, frames: Sequence[int], quake: Floats) -> Floats:
    """`quake` and the result are (states, frames, stations, 6)."""
    gravity = setting.gravity(frames)
    return np.repeat(gravity, len(quake) // len(gravity), axis=0) + quake


def capacity_checks(
    setting: Setting, member: SteelMember, names: Sequence[str], forces: Floats, cause: Cause
) -> Iterator[Check]:
    """`forces` are (states, frames, stations, 6). The worst check of each kind."""
    found = check_member(member, Loading.of(names, forces), setting.basis.edition)
    bent = bool(forces[..., MY:].any())
    for kind, title in _TITLES.items():
        if alike := [check for check in found if _KINDS.get(check.id) == kind and (bent or kind != "combined")]:
            worst = max(alike, key=lambda check: (check.status is Status.FAIL, check.ratio is None, check.ratio or 0))
            yield replace(
                worst,
                id=f"seismic.capacity-{kind}",
                title=title,
                clause=f"{setting.edition.cite(cause.clause)}; {worst.clause}",
                inputs={**cause.inputs, **worst.inputs},
                advice=cause.advice if worst.status is Status.FAIL else worst.advice,
            )


def check_beams(
    setting: Setting, sheet: Sheet, traced: Traced, names: Sequence[str], cause: Cause, frames: Sequence[int]
) -> None:
    """The members of these frames, whole."""
    for number in setting.members(frames):
        member = setting.basis.members[number]
        forces = beam_forces(setting, traced, member)
        sheet.checks[number] += capacity_checks(setting, member, names, forces, cause)
        connect_ends(setting, sheet, number, forces, cause.clause)


def beam_forces(setting: Setting, traced: Traced, member: SteelMember, share: float = 1.0) -> Floats:
    none = np.zeros_like(next(iter(traced.beams.values())))
    quake = np.stack([traced.beams.get(frame, none) for frame in member.frames], axis=1)
    return with_gravity(setting, member.frames, share * quake)


def connect_ends(setting: Setting, sheet: Sheet, number: int, forces: Floats, clause: str) -> None:
    loading = Loading.of([setting.edition.cite(clause)] * len(forces), forces)
    for side, end in enumerate(setting.basis.members[number].ends):
        sheet.connect(number, (side,), end_forces(loading, side, pinned=end.pinned))
