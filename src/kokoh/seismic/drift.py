"""Design storey drift and stability, and their checks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni1726 import drift as rules
from kokoh.codes.sni1726.provisions import DriftLimit
from kokoh.fem.solution import Solution
from kokoh.seismic.earthquake import Earthquake, along_each_axis
from kokoh.seismic.lateral import Lateral
from kokoh.seismic.motion import at_ends, free_lines, storey_drift
from kokoh.seismic.stack import AXES
from kokoh.seismic.subject import Subject


@dataclass(frozen=True, eq=False, kw_only=True)
class Drifts:
    """Elastic drift ratios, (floors, 2), scaled as the edition asks."""

    centre: Floats
    checked: Floats
    places: tuple[str, ...]  # where each floor's is checked
    limits: tuple[tuple[DriftLimit, ...], ...]  # in x and y


def design_drifts(subject: Subject, quake: Earthquake, rho: Sequence[float], *, at_edges: bool) -> Drifts:
    structure, stack, hazard = subject.structure, subject.stack, subject.hazard
    lines = free_lines(structure, stack)

    def centres(solution: Solution) -> Floats:
        return storey_drift(structure, stack, solution.displacements)

    def edges(solution: Solution) -> Floats:
        drift = centres(solution)
        return np.stack([at_ends(stack, drift, axis) for axis in range(2)], axis=2)

    heights = stack.heights_m[:, None]
    centre = along_each_axis(quake.peak(centres)) / heights
    checked = centre.copy()
    if hazard.edition.torsion_in_regular_drift:
        checked = along_each_axis(quake.peak_with_torsion(centres)) / heights
    if at_edges:
        edge = along_each_axis(quake.peak_with_torsion(edges).max(axis=-1)) / heights
        checked[stack.rigid] = edge[stack.rigid]
    of_lines = along_each_axis(quake.peak_with_torsion(lambda solution: lines.drift_ratios(solution.displacements)))
    np.maximum.at(checked, lines.floors, of_lines)

    scale = quake.drift_scale / quake.force_scale
    limits = tuple(
        hazard.rules.drift_limits(each.system, stack.heights_m, factor)
        for each, factor in zip(quake.lateral.directions, rho, strict=True)
    )
    places = np.where(stack.rigid & at_edges, "worst edge", "centre of mass").astype(object)
    places[lines.floors] = "worst column"
    return Drifts(centre=centre * scale, checked=checked * scale, places=tuple(places), limits=limits)


def drift_checks(subject: Subject, drifts: Drifts) -> list[Check]:
    return [
        _drift_check(subject, drifts, limit, number, axis)
        for number, axis in np.ndindex(drifts.checked.shape)
        for limit in drifts.limits[axis]
    ]


def _drift_check(subject: Subject, drifts: Drifts, limit: DriftLimit, number: int, axis: int) -> Check:
    floor, height_mm = subject.structure.floors[number], 1000 * float(subject.stack.heights_m[number])
    elastic, allowed = float(drifts.checked[number, axis]), float(limit.ratios[number])
    return Check(
        id=f"storey.{limit.topic}",
        title=limit.title,
        clause=subject.hazard.edition.cite(limit.topic),
        demand=limit.factor * elastic * height_mm,
        capacity=allowed * height_mm,
        unit="mm",
        combination=f"E{AXES[axis]}",
        location=subject.place(number, axis),
        storey=floor.name,
        formula=limit.formula,
        inputs={
            "at": drifts.places[number],
            "δe_mm": elastic * height_mm,
            **limit.inputs,
            "hsx_mm": height_mm,
            "allowed ratio": allowed,
        },
        advice=_stiffen(axis, limit.factor * elastic / allowed),
        elements=floor.elements,
    )


def stability_checks(subject: Subject, first_order: Lateral, theta: Floats, *, second_order: bool) -> list[Check]:
    """Against the upper limit; and against 0.10, where the forces leave P-delta out."""
    if "stability" not in subject.hazard.edition.clauses:
        return []
    checks = []
    for (number, axis), value in np.ndenumerate(theta):
        floor, cd = subject.structure.floors[number], first_order.directions[axis].ductility.cd
        limit = rules.stability_limit(cd)
        wants_p_delta = not second_order and rules.NEGLIGIBLE_STABILITY < value <= limit
        check = Check(
            id="storey.stability",
            title="Storey stability",
            clause=subject.hazard.edition.cite("stability"),
            demand=float(value),
            capacity=rules.NEGLIGIBLE_STABILITY if wants_p_delta else limit,
            location=subject.place(number, axis),
            storey=floor.name,
            formula="θ = Px δe / (Vx hsx) <= min(0.5 / Cd, 0.25), and <= 0.10 without P-delta",
            inputs={
                "Px_kN": float(subject.stack.gravity_kn[number]),
                "δe_mm": 1000 * float(first_order.drifts_m[number, axis]),
                "Vx_kN": float(first_order.shears_kn[number, axis]),
                "hsx_mm": 1000 * float(subject.stack.heights_m[number]),
                "Cd": cd,
            },
            advice='Set analysis.p_delta = "auto".' if wants_p_delta else _stiffen(axis, float(value) / limit),
            elements=floor.elements,
        )
        checks.append(check)
    return checks


def _stiffen(axis: int, ratio: float) -> str:
    if ratio <= 1:
        return ""
    return (
        f"Make the storey at least {ratio:.2f} times as stiff in {AXES[axis]}: "
        "deepen its columns and beams, or add walls or braces near the edges."
    )
