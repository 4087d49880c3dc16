"""The seismic procedure from end to end: Structure -> Response."""

from collections.abc import Sequence

import numpy as np

from kokoh.arrays import Floats
from kokoh.codes.sni1726.irregularities import TORSION_CATEGORIES
from kokoh.codes.sni1726.zoned import Zoned
from kokoh.codes.sni2847.edition import EDITIONS as CONCRETE_EDITIONS
from kokoh.fem.solver import Solver
from kokoh.notes import Assumption, Finding
from kokoh.project.settings import Project
from kokoh.response import Response
from kokoh.seismic.demands import Cases, demands_of
from kokoh.seismic.discontinuities import find_transfers
from kokoh.seismic.drift import design_drifts, drift_checks, stability_checks
from kokoh.seismic.dual import frames_alone
from kokoh.seismic.earthquake import design_earthquake
from kokoh.seismic.hazard import hazard_of
from kokoh.seismic.lateral import Lateral, solve_lateral, stability
from kokoh.seismic.leaning import leaning_of
from kokoh.seismic.live_reduction import live_relief
from kokoh.seismic.looseness import absurd_deflections, absurd_periods
from kokoh.seismic.method import choose_procedure, p_delta_checks, period_checks, second_order_solver
from kokoh.seismic.muto import muto_estimates
from kokoh.seismic.redundancy import redundancy
from kokoh.seismic.regularity import irregularity_findings, prohibition_checks, survey
from kokoh.seismic.resistance import resistances
from kokoh.seismic.slab_forces import slab_forces
from kokoh.seismic.slack import lone_braces, with_slack_braces
from kokoh.seismic.strength import estimate_strengths
from kokoh.seismic.subject import Subject, subject_of
from kokoh.seismic.summary import StoreyFigures, building_summary, storey_summaries
from kokoh.seismic.systems import choose_systems, system_checks
from kokoh.seismic.zones import table_assumptions
from kokoh.structure import Gravity, Structure

_MODES_SHOWN = 12
_DOUBTS = {
    "absurd-deflection": "It moves too far under dead load for its forces to be trusted.",
    "absurd-period": "It belongs to a part that is all but loose, so its forces cannot be trusted.",
    "buckles-under-gravity": "The structure buckles under gravity, so its forces cannot be trusted.",
}


def analyse(structure: Structure, project: Project) -> Response:
    """Raises `Mechanism` where part of the structure is free to move, and `InputError` for an unusable site."""
    subject = subject_of(structure, hazard_of(project))
    solver = Solver(structure.model)
    gravity = solver.solve(structure.loads)
    sagging = absurd_deflections(subject, gravity)
    resistance = resistances(subject, solver, gravity)
    systems, system_notes = choose_systems(subject, resistance, project.codes.steel)
    lateral = first_order = solve_lateral(subject, solver, systems)
    theta = stability(subject, first_order)
    swaying, order_notes = second_order_solver(subject, solver, gravity, theta, project.analysis.p_delta)
    if swaying:
        gravity, lateral = swaying.solve(structure.loads), solve_lateral(subject, swaying, systems)

    strengths = estimate_strengths(subject, gravity, first_order.shears_kn)
    regularity = survey(subject, first_order, strengths, find_transfers(subject))
    twists = subject.hazard.rules.category in TORSION_CATEGORIES and not {"H1a", "H1b"}.isdisjoint(regularity.binding)
    rho, rho_notes = redundancy(subject, lateral, regularity, project.building.redundancy)
    procedure = choose_procedure(subject, lateral, regularity.binding, project.analysis.procedure)

    quake = design_earthquake(
        subject, lateral, modal=procedure.modal, regular=procedure.regular, amplify_torsion=twists
    )
    drifts = design_drifts(subject, quake, rho, at_edges=twists)
    alone, dual_checks = frames_alone(subject, quake)
    relief, relief_notes = live_relief(subject, lateral.solver)
    cases = Cases(gravity=gravity, quake=quake, transfers=regularity.transfers, frames_alone=alone, relief=relief)
    checks = (
        *system_checks(subject, systems, resistance),
        *period_checks(subject, first_order),
        *p_delta_checks(subject, second_order=swaying is not None),
        *procedure.checks,
        *prohibition_checks(subject, regularity),
        *dual_checks,
        *drift_checks(subject, drifts),
        *stability_checks(subject, first_order, theta, second_order=swaying is not None),
    )
    notes = (
        *subject.hazard.notes,
        *system_notes,
        *rho_notes,
        *procedure.notes,
        *order_notes,
        *_strength_notes(subject),
        *_table_notes(subject, lateral),
        *relief_notes,
        *sagging,
        *absurd_periods(subject, first_order.modes),
        *irregularity_findings(subject, regularity),
        *lone_braces(structure),
    )
    findings = tuple(note for note in notes if isinstance(note, Finding))
    muto = muto_estimates(subject, first_order, regularity.transfers)
    figures = StoreyFigures(drifts=drifts, stability=theta, strengths_kn=strengths.least_kn, muto=muto)
    demands = demands_of(subject, cases, rho, CONCRETE_EDITIONS[project.codes.concrete].load_factors)
    demands = with_slack_braces(structure, lateral.solver, demands)
    return Response(
        demands=demands,
        seismic=building_summary(subject, quake, rho, regularity.present, muto),
        storeys=storey_summaries(subject, quake, figures),
        stability=theta,
        second_order=swaying is not None,
        provisional=subject.hazard.provisional,
        dead_applied_kn=structure.dead_applied_kn,
        dead_reaction_kn=float(gravity.reactions[Gravity.DEAD, :, 2].sum()),
        checks=checks,
        doubtful=_doubtful(findings),
        assumptions=tuple(note for note in notes if isinstance(note, Assumption)),
        findings=findings,
        slabs=slab_forces(structure, cases),
        transfer_slabs=regularity.transfers.slabs,
        mode_shapes=lateral.modes.shapes.displacements[np.flatnonzero(~lateral.modes.residual)[:_MODES_SHOWN], :, :3],
        spectrum=_spectrum(subject, lateral),
        systems=tuple(each.system.title for each in lateral.directions),
        leaning=leaning_of(structure, solver, demands.stations_m),
    )


def _spectrum(subject: Subject, lateral: Lateral) -> Floats:
    periods_s = np.linspace(0, np.clip(np.ceil(lateral.modes.periods_s[0]), 4, 20), 401)
    return np.column_stack([periods_s, subject.hazard.rules.spectrum_g(periods_s)])


def _table_notes(subject: Subject, lateral: Lateral) -> list[Assumption]:
    if not isinstance(rules := subject.hazard.rules, Zoned):
        return []
    coefficients = [each.force.c for each in lateral.directions]
    return list(table_assumptions(rules, coefficients, [rules.factor(each.system) for each in lateral.directions]))


def _strength_notes(subject: Subject) -> list[Assumption]:
    reason = "The weak-storey test takes each storey's strength from its sections, with the least reinforcement."
    tested = subject.stack.storey_count > 1 and "weak-storey" in subject.hazard.edition.clauses
    return [Assumption("storey strength", "estimated", reason)] if tested else []


def _doubtful(findings: Sequence[Finding]) -> dict[int, str]:
    return {element: _DOUBTS[each.code] for each in findings if each.code in _DOUBTS for element in each.elements}
