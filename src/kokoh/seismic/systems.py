"""The seismic system in each direction: inferred from what carries the shear, and checked against its limits."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from kokoh.building.steel.ductility import is_ductile
from kokoh.building.steel.measure import steel_section
from kokoh.checks import Check
from kokoh.codes.sni1726.combinations import DUAL_FRAME_SHARE
from kokoh.codes.sni1726.systems import LIGHT_ROOF_KPA, SYSTEMS
from kokoh.codes.sni7860.edition import EDITIONS as STEEL_EDITIONS
from kokoh.codes.sni7860.edition import Ductility, Edition
from kokoh.notes import Assumption, Finding, Note, Severity
from kokoh.seismic.resistance import Resistance
from kokoh.seismic.stack import AXES, SAME_LEVEL_M
from kokoh.seismic.subject import Subject

_INCIDENTAL_SHARE = 0.10  # walls or braces that take less do not make the system
_NO_SHARE = 0.01
# Each member is designed for its own share, so a system is short of strength by what others take.
_FOREIGN_SHARE = 0.25
_GIRT_SHARE = 0.3  # of the weight, at most, at levels that are not floors
# What may stand for a special steel system, the least demanding of its members first.
_LESSER = {
    "steel-special-frame": ("steel-undetailed", "steel-ordinary-frame", "steel-intermediate-frame"),
    "steel-scbf": ("steel-undetailed", "steel-ocbf"),
    "steel-dual-scbf": ("steel-undetailed", "steel-ocbf"),
}


def choose_systems(subject: Subject, found: Sequence[Resistance], steel: str) -> tuple[tuple[str, ...], list[Note]]:
    """`steel` is the edition of SNI 1729."""
    names, notes = [], list[Note]()
    for axis, (stated, resistance) in enumerate(zip(subject.hazard.systems, found, strict=True)):
        likeliest = _infer(subject, resistance)
        inferred = _as_detailed(subject, resistance, likeliest, axis, STEEL_EDITIONS[steel])
        names.append(stated or inferred)
        if stated is None:
            reason = f"Inferred as {SYSTEMS[inferred].title}, since {resistance}."
            if inferred != likeliest:
                reason += " A special system was not assumed, since its members are light or not highly ductile."
            notes.append(Assumption(f"building.system_{AXES[axis]}", inferred, reason))
        misfits = _misfits(names[-1], resistance) and _misfits(names[-1], resistance.over_basement or resistance)
        if misfits and not _ordinary_together(subject, names[-1], resistance):
            message = _mismatch(subject, axis, inferred, resistance)
            notes.append(Finding("system-mismatch", Severity.SERIOUS, message, _lowest_storey(subject)))
    return tuple(names), notes


def _ordinary_together(subject: Subject, name: str, found: Resistance) -> bool:
    """Ordinary braces have the lower R, so an ordinary steel frame may work beside them where it is permitted."""
    both = found.steel and not found.cantilever and found.brace + found.frame >= 1 - _FOREIGN_SHARE
    return name == "steel-ocbf" and both and subject.stack.height_m <= _height_limit_m(subject, "steel-ordinary-frame")


def system_checks(subject: Subject, names: Sequence[str], found: Sequence[Resistance]) -> Iterator[Check]:
    clauses = subject.hazard.edition.clauses
    for axis, name in enumerate(names):
        if "system" in clauses:
            yield _system_check(subject, name, axis, found[axis])
        if "cantilever-columns" in clauses and SYSTEMS[name].cantilever:
            yield _cantilever_check(subject, axis)


def _mismatch(subject: Subject, number: int, inferred: str, found: Resistance) -> str:
    axis, stated = AXES[number], subject.hazard.systems[number]
    start = f'The system in {axis} is {"given" if stated else "taken"} as "{stated or inferred}", but {found}.'
    if not any(_faults(subject, found, inferred)):
        return f'{start} Set building.system_{axis} = "{inferred}", or correct the roles of the walls and braces.'
    return (
        f"{start} No permitted system fits, and each member is designed only for its own share. Add walls or braces "
        f"along {axis} until they take {1 - _FOREIGN_SHARE:.0%}, or join columns in every storey with beams that way."
    )


def _system_check(subject: Subject, name: str, axis: int, found: Resistance) -> Check:
    hazard, height = subject.hazard.rules, subject.stack.height_m
    limit = _height_limit_m(subject, name)
    allowed = f"permitted up to {limit:g} m" if limit else "not permitted"
    advice = (
        f"The system ({SYSTEMS[name].title}) is {allowed} in {hazard.severity}. "
        "Use special moment frames with beams, alone or in a dual system."
    )
    if subject.hazard.systems[axis] is None:
        advice += (
            f" Kokoh inferred it, since {found}, and found no permitted system for these members. "
            "If it has missed beams or concrete walls, correct their roles in an override."
        )
    return Check(
        id="building.system",
        title="Seismic system and its height limit",
        clause=hazard.edition.cite("system"),
        # Results hold no infinity, so a system without a limit compares nothing with nothing.
        demand=height if math.isfinite(limit) else 0.0,
        capacity=limit if math.isfinite(limit) else 0.0,
        unit="m" if math.isfinite(limit) else "",
        location=AXES[axis],
        formula="hn <= height limit" if math.isfinite(limit) else "no height limit",
        inputs={"system": name, "row": SYSTEMS[name].row, "site": hazard.severity, "hn_m": height},
        advice=advice if height > limit else "",
        elements=_lowest_storey(subject),
        strength=False,
    )


def _cantilever_check(subject: Subject, axis: int) -> Check:
    return Check(
        id="building.cantilever-columns",
        title="Cantilever columns",
        clause=subject.hazard.edition.cite("cantilever-columns"),
        location=AXES[axis],
        advice=(
            "Check by hand that they carry at most 15 % of their axial strength, and that their foundations resist "
            f"overturning with overstrength; or make a frame of them with beams along {AXES[axis]}."
        ),
        elements=_lowest_storey(subject),
        strength=False,
    )


def _lowest_storey(subject: Subject) -> tuple[int, ...]:
    return subject.structure.floors[int(subject.stack.full.argmax())].elements


def _height_limit_m(subject: Subject, name: str) -> float:
    return subject.hazard.rules.height_limit_m(SYSTEMS[name], light_single_storey=_is_light_shed(subject))


def _is_light_shed(subject: Subject) -> bool:
    """Girts and ties at mid-height make a level, but no second storey."""
    stack = subject.stack
    plan_m2 = np.ptp(stack.bounds_m.reshape(-1, 2), axis=0).prod()
    below = stack.z_m < stack.z_m.max() - SAME_LEVEL_M
    open_hall = not stack.rigid[below].any() and stack.weights_kn[below].sum() <= _GIRT_SHARE * stack.weight_kn
    return bool((stack.storey_count == 1 or open_hall) and stack.weight_kn <= LIGHT_ROOF_KPA * plan_m2)


def _as_detailed(subject: Subject, found: Resistance, name: str, axis: int, edition: Edition) -> str:
    """Steel that was plainly not drawn as a special system is taken as a lesser one, where that is permitted."""
    if name not in _LESSER:
        return name
    braced = SYSTEMS[name].bracing is not None
    if braced and found.slack:
        return _permitted(subject, found, _LESSER[name]) or "steel-ocbf"
    if _is_light_shed(subject) or not _highly_ductile(subject, axis, edition, braced=braced):
        return _permitted(subject, found, _LESSER[name]) or name
    return name


def _permitted(subject: Subject, found: Resistance, names: Sequence[str]) -> str | None:
    return next((name for name in names if not any(_faults(subject, found, name))), None)


def _highly_ductile(subject: Subject, axis: int, edition: Edition, *, braced: bool) -> bool:
    """Whether the braces along `axis` are, or else the columns and the beams that are fixed to them."""
    structure, framing = subject.structure, subject.framing
    if braced:
        frames = [each.frames[0] for each in structure.bracing.diagonals if each.axis == axis]
    else:
        fixed = np.isin(framing.joints, framing.joints[framing.column]) & ~structure.model.frames.releases[:, :, 1]
        beams = framing.beam & fixed.any(axis=1) & (np.abs(framing.spans_m).argmax(axis=1) == axis)
        columns = framing.column & np.isin(framing.joints, framing.joints[beams]).any(axis=1)
        frames = np.flatnonzero(beams | columns).tolist()
    kinds = {(structure.origins.sections[frame], structure.origins.materials[frame].grade) for frame in frames}
    return all(
        is_ductile(steel_section(section), grade, edition, Ductility.HIGH, brace=braced)
        for section, grade in kinds
        if grade
    )


def _infer(subject: Subject, found: Resistance) -> str:
    """The likeliest of the systems that are permitted and fit the members."""
    if found.wall + found.brace < _INCIDENTAL_SHARE and found.frame > found.cross_wall:
        return _frame_system(found)
    # No dual system may be braced in tension only. Without diaphragms, frames cannot relieve such braces either.
    relieved = subject.stack.rigid[subject.stack.full].all() and not _misfits(_frame_system(found), found)
    if found.slack and found.wall < found.brace and relieved:
        return _frame_system(found)
    if found.wall >= found.brace:
        alone, dual = "rc-special-bearing-wall" if found.bearing else "rc-special-wall", "rc-dual"
    else:
        alone, dual = ("steel-ebf", "steel-dual-ebf") if found.eccentric else ("steel-scbf", "steel-dual-scbf")
    faults = partial(_faults, subject, found)
    if not (found.beams and not found.flat_slab and subject.framing.has_columns[subject.stack.full].all()):
        frames = [_frame_system(found)] if found.frame >= 1 - _FOREIGN_SHARE else []
        return min([alone, *frames], key=faults)
    return min([dual, alone] if found.frame >= DUAL_FRAME_SHARE else [alone, dual], key=faults)


def _faults(subject: Subject, found: Resistance, name: str) -> tuple[bool, bool]:
    """Whether the system is prohibited here, and whether the members belie it."""
    return subject.stack.height_m > _height_limit_m(subject, name), _misfits(name, found)


def _frame_system(found: Resistance) -> str:
    if found.cantilever:
        return "steel-cantilever-column" if found.steel else "rc-cantilever-column"
    if found.steel:
        return "steel-special-frame"
    # A slab without beams may serve only in an intermediate frame.
    return "rc-intermediate-frame" if found.flat_slab else "rc-special-frame"


def _misfits(name: str, found: Resistance) -> bool:
    system = SYSTEMS[name]
    own_frame = system.frame is not None and (system.cantilever or not found.cantilever)
    if system.dual:
        own_frame &= found.beams and not found.flat_slab
    elif system.wall is None:
        own_frame &= found.steel == (system.material == "steel")
        own_frame &= not (system.row == "C.5" and found.flat_slab)
    own_braces = system.bracing is not None or system.row == "H.1"
    own = found.frame * own_frame + found.wall * bool(system.wall) + found.brace * own_braces
    foreign = max(1 - own - found.cross_wall, found.cross_wall)
    # A frame alone has a tighter drift limit than a dual system, and must not escape it under that name.
    return foreign > _FOREIGN_SHARE or (system.dual and not (own_frame and found.wall + found.brace > _NO_SHARE))
