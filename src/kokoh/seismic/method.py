"""Whether the analysis can be relied on: the procedure, second order, the period and the modal mass."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni1726.base_shear import LEAST_MODAL_MASS, RIGID_PERIOD_S, close_modes, modes_needed
from kokoh.codes.sni1726.drift import NEGLIGIBLE_STABILITY
from kokoh.fem import Unstable
from kokoh.fem.modes import Modes
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.notes import Assumption, Finding, Note, Severity
from kokoh.seismic.lateral import Lateral
from kokoh.seismic.stack import AXES
from kokoh.seismic.subject import Subject
from kokoh.structure import Gravity


@dataclass(frozen=True, kw_only=True)
class Procedure:
    modal: bool
    regular: bool  # enough for the static procedure
    checks: tuple[Check, ...] = ()
    notes: tuple[Note, ...] = ()


def choose_procedure(subject: Subject, lateral: Lateral, irregularities: Sequence[str], asked: str) -> Procedure:
    hazard, stack = subject.hazard, subject.stack
    period_s = max(each.force.period_s for each in lateral.directions)
    bar = hazard.rules.static_bar(
        storeys=stack.storey_count, height_m=stack.height_m, period_s=period_s, irregular=irregularities
    )
    clause = hazard.edition.cite("procedure")
    modal = asked == "spectrum" or (asked == "auto" and bar is not None)
    verdict = f"The static procedure is {f'not permitted, since {bar}' if bar else 'permitted'} ({clause})."
    notes = (Assumption("analysis.procedure", "spectrum" if modal else "static", verdict),) if asked == "auto" else ()
    if modal:
        return Procedure(modal=True, regular=not bar, checks=_modal_mass_checks(subject, lateral.modes), notes=notes)
    check = Check(
        id="building.procedure",
        title="Static procedure permitted",
        clause=clause,
        demand=1.0 if bar else 0.0,
        capacity=0.0,
        formula="reasons against the procedure <= 0",
        inputs={"site": hazard.rules.severity, "hn_m": stack.height_m, "irregularities": ", ".join(irregularities)},
        advice=f'{verdict} Set analysis.procedure = "spectrum".' if bar else "",
        elements=subject.structure.floors[0].elements,
        strength=False,
    )
    return Procedure(modal=False, regular=not bar, checks=(check,), notes=notes)


def second_order_solver(
    subject: Subject, solver: Solver, gravity: Solution, theta: Floats, asked: bool | Literal["auto"]
) -> tuple[Solver | None, list[Note]]:
    """With P-delta under the whole dead and live load; None where it is not wanted, or the structure buckles."""
    tall = _needs_p_delta(subject)
    wanted = bool(tall or theta.max() > NEGLIGIBLE_STABILITY) if asked == "auto" else asked
    notes: list[Note] = []
    if asked == "auto":
        reason = f"The largest stability coefficient is {theta.max():.3f}; P-delta counts above {NEGLIGIBLE_STABILITY}."
        notes.append(Assumption("analysis.p_delta", wanted, f"P-delta counts, since {tall}." if tall else reason))
    if not wanted:
        return None, notes
    try:
        return solver.second_order(gravity, np.ones(len(Gravity))), notes
    except Unstable:
        worst = np.flatnonzero(theta.max(axis=1) >= min(theta.max(), NEGLIGIBLE_STABILITY))
        elements = {element for floor in worst for element in subject.structure.floors[floor].elements}
        message = (
            "The structure, or a slender member of it, buckles under its dead and live load, so the forces leave "
            "P-delta out. Stiffen the storeys that have the largest stability coefficients, and brace slender members."
        )
        return None, [Finding("buckles-under-gravity", Severity.SERIOUS, message, tuple(sorted(elements)))]


def p_delta_checks(subject: Subject, *, second_order: bool) -> list[Check]:
    """Of an edition that asks for P-delta by the height of the building."""
    tall = _needs_p_delta(subject)
    if not tall:
        return []
    check = Check(
        id="building.p-delta",
        title="P-delta in a tall building",
        clause=subject.hazard.edition.cite("p-delta"),
        demand=0.0 if second_order else 1.0,
        capacity=0.0,
        formula="analyses without P-delta <= 0",
        inputs={"storeys": subject.stack.storey_count, "hn_m": subject.stack.height_m},
        advice="" if second_order else f'The forces need P-delta, since {tall}. Set analysis.p_delta = "auto".',
        elements=subject.structure.floors[0].elements,
        strength=False,
    )
    return [check]


def period_checks(subject: Subject, lateral: Lateral) -> list[Check]:
    """Of an edition that limits the period itself, and not only the value used for the base shear."""
    edition = subject.hazard.edition
    if "period" not in edition.clauses:
        return []
    return [
        Check(
            id="building.period",
            title="Fundamental period",
            clause=edition.cite("period"),
            demand=each.form.modal_period_s,
            capacity=limit_s,
            unit="s",
            location=axis,
            formula="T1 <= ζ n",
            inputs={"n": each.form.storeys, "ζ": limit_s / each.form.storeys},
            advice=f"Make the building at least {ratio**2:.2f} times as stiff in {axis}." if ratio > 1 else "",
            elements=subject.structure.floors[0].elements,
        )
        for axis, each in zip(AXES, lateral.directions, strict=True)
        if (limit_s := each.force.period_limit_s) and (ratio := each.form.modal_period_s / limit_s)
    ]


def _needs_p_delta(subject: Subject) -> str | None:
    edition, stack = subject.hazard.edition, subject.stack
    tall = edition.too_tall(storeys=stack.storey_count, height_m=stack.height_m)
    return tall if "p-delta" in edition.clauses else None


def mass_participation(modes: Modes) -> Floats:
    """(2,) of the natural modes."""
    return np.minimum(1.0, modes.effective_mass_t[~modes.residual].sum(axis=0) / modes.free_mass_t)


def _modal_mass_checks(subject: Subject, modes: Modes) -> tuple[Check, ...]:
    natural = mass_participation(modes)
    rigid = modes.effective_mass_t[modes.residual & (modes.periods_s <= RIGID_PERIOD_S)].sum(axis=0) / modes.free_mass_t
    count = int((~modes.residual).sum())
    advice = (
        f"The first {count} modes hold too little of the mass, and the rest is only approximated. "
        "Model the floor slabs, or brace the many parts that sway on their own."
    )
    return tuple(
        Check(
            id="building.modal-mass",
            title="Mass in the modes",
            clause=subject.hazard.edition.cite("modal-mass"),
            demand=LEAST_MODAL_MASS if share >= LEAST_MODAL_MASS else None,
            capacity=share,
            location=AXES[axis],
            formula="0.90 <= share of the mass in natural modes and in a rigid one",
            inputs={
                "modes": count,
                "modes needed": modes_needed(modes.effective_mass_t[:count, axis] / modes.free_mass_t[axis]),
                "close pairs": int(close_modes(modes.periods_s[:count]).sum()),
                "natural": float(natural[axis]),
                "rigid": float(rigid[axis]),
            },
            advice="" if share >= LEAST_MODAL_MASS else advice,
            strength=False,
        )
        for axis, share in enumerate((natural + rigid).tolist())
    )
