"""The little that is kept of each variant once it is checked. The names are those of comparison.json."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import shapely

from kokoh.assessment import Assessment
from kokoh.checks import Status
from kokoh.notes import Assumption, Severity
from kokoh.outputs import headlines
from kokoh.outputs.report.schedules import amounts
from kokoh.project.settings import Project
from kokoh.response import DirectionSummary, Response, StoreyDirection

AXES = ("x", "y")
_SPECTRUM_TOLERANCE_G = 2e-4


@dataclass(frozen=True, kw_only=True)
class Variant:
    label: str
    model: Path
    project_file: Path | None
    varied: Mapping[str, object]  # by key, as "site.site_class"
    project: Project


@dataclass(frozen=True, kw_only=True)
class Sway:
    """One storey in one direction."""

    shear_kn: float
    checked_drift_ratio: float
    drift_limit: float
    wall_share: float
    brace_share: float


@dataclass(frozen=True, kw_only=True)
class Storey:
    name: str
    above_base_m: float  # so that models with different origins can lie over one another
    x: Sway
    y: Sway


@dataclass(frozen=True, kw_only=True)
class Direction:
    system: str
    r: float | None
    k_factor: float | None
    rho: float
    computed_period_s: float
    cs: float
    design_base_shear_kn: float
    checked_drift_ratio: float  # the largest of any storey
    drift_over_limit: float  # likewise
    wall_share: float  # of the lowest storey's shear
    brace_share: float


@dataclass(frozen=True, kw_only=True)
class Seismic:
    sds: float | None
    sd1: float | None
    category: str | None
    zone: int | None
    site_class: str
    weight_kn: float
    periods_s: tuple[float, ...]  # the three longest
    irregularities: tuple[str, ...]
    x: Direction
    y: Direction
    spectrum: tuple[tuple[float, float], ...]  # the period, and Sa in g or a zone's C


@dataclass(frozen=True)
class Failure:
    id: str
    title: str
    cases: int  # the elements that fail it, or the places where the building does
    ratio: float  # the worst


@dataclass(frozen=True)
class Unchecked:
    reason: str
    elements: int  # 0 for a check of the building


@dataclass(frozen=True)
class Fault:
    code: str
    severity: str
    message: str


@dataclass(frozen=True)
class Quantities:
    concrete_m3: float
    bars_kg: float
    structural_steel_kg: float
    elements_without_bars: int  # whose bars are not known, and so are not in the mass


@dataclass(frozen=True, kw_only=True)
class Outcome:
    variant: Variant
    standards: tuple[str, ...]
    verdict: str
    provisional: bool
    same_as: str | None = None  # the label of an earlier variant with the same figures
    same_because: tuple[str, ...] = ()
    elements: Mapping[str, int]  # by status
    building_checks: Mapping[str, int]
    seismic: Seismic | None  # None, with the quantities, when it cannot be analysed
    storeys: tuple[Storey, ...]
    failures: tuple[Failure, ...]
    quantities: Quantities | None
    quantities_by_role: Mapping[str, Quantities]
    not_checked: tuple[Unchecked, ...]
    findings: tuple[Fault, ...]  # without the mere notes
    assumptions: tuple[Assumption, ...]

    @property
    def label(self) -> str:
        return self.variant.label


def outcome_of(variant: Variant, assessment: Assessment) -> Outcome:
    response, structure = assessment.response, assessment.idealisation.structure
    storeys = _storeys(response, structure.base_z_m) if response and structure else ()
    by_role = {
        each.name: Quantities(each.concrete_m3, each.steel_kg, each.structural_steel_kg, each.elements_without_steel)
        for each in (amounts(assessment, "role") if response else ())
    }
    elements, checks = (Counter(each.status for each in of) for of in (assessment.elements, assessment.checks))
    return Outcome(
        variant=variant,
        standards=assessment.standards,
        verdict=assessment.verdict.value,
        provisional=bool(assessment.provisional),
        elements={status.value: elements[status] for status in Status},
        building_checks={status.value: checks[status] for status in Status if status is not Status.NON_STRUCTURAL},
        seismic=_seismic(response, storeys) if response else None,
        storeys=storeys,
        failures=_failures(assessment),
        quantities=_total(list(by_role.values())) if response else None,
        quantities_by_role=by_role,
        not_checked=_not_checked(assessment),
        findings=tuple(
            Fault(each.code, each.severity.value, each.message)
            for each in assessment.findings
            if each.severity is not Severity.NOTE
        ),
        assumptions=tuple(headlines.assumptions(assessment)),
    )


def _storeys(response: Response, base_z_m: float) -> tuple[Storey, ...]:
    return tuple(
        Storey(name=each.name, above_base_m=each.elevation_m - base_z_m, x=_sway(each.x), y=_sway(each.y))
        for each in response.storeys
    )


def _sway(side: StoreyDirection) -> Sway:
    return Sway(
        shear_kn=side.shear_kn,
        checked_drift_ratio=headlines.checked_drift(side),
        drift_limit=side.drift_limit,
        wall_share=side.wall_shear_kn / side.shear_kn if side.shear_kn else 0.0,
        brace_share=side.brace_shear_kn / side.shear_kn if side.shear_kn else 0.0,
    )


def _seismic(response: Response, storeys: tuple[Storey, ...]) -> Seismic:
    seismic = response.seismic
    curve = shapely.LineString(response.spectrum).simplify(_SPECTRUM_TOLERANCE_G, preserve_topology=False)
    return Seismic(
        sds=seismic.sds,
        sd1=seismic.sd1,
        category=seismic.category,
        zone=seismic.zone,
        site_class=seismic.site_class,
        weight_kn=seismic.weight_kn,
        periods_s=seismic.periods_s[:3],
        irregularities=seismic.irregularities,
        x=_direction(seismic.x, [each.x for each in storeys]),
        y=_direction(seismic.y, [each.y for each in storeys]),
        spectrum=tuple(curve.coords),
    )


def _direction(side: DirectionSummary, sways: list[Sway]) -> Direction:
    return Direction(
        system=side.system,
        r=side.r,
        k_factor=side.k_factor,
        rho=side.rho,
        computed_period_s=side.computed_period_s,
        cs=side.cs,
        design_base_shear_kn=side.design_base_shear_kn,
        checked_drift_ratio=max((each.checked_drift_ratio for each in sways), default=0.0),
        drift_over_limit=max((each.checked_drift_ratio / each.drift_limit for each in sways), default=0.0),
        wall_share=sways[0].wall_share if sways else 0.0,
        brace_share=sways[0].brace_share if sways else 0.0,
    )


def _failures(assessment: Assessment) -> tuple[Failure, ...]:
    found = headlines.failures(assessment)
    return tuple(Failure(each.check.id, each.check.title, each.cases, each.check.ratio or 0.0) for each in found)


def _total(parts: list[Quantities]) -> Quantities:
    return Quantities(
        sum(each.concrete_m3 for each in parts),
        sum(each.bars_kg for each in parts),
        sum(each.structural_steel_kg for each in parts),
        sum(each.elements_without_bars for each in parts),
    )


def _not_checked(assessment: Assessment) -> tuple[Unchecked, ...]:
    skipped = {check.id: check for check in assessment.checks if check.status is Status.NOT_CHECKED}
    return (
        *(Unchecked(f"{check.title} was not checked. {check.advice}".strip(), 0) for check in skipped.values()),
        *(Unchecked(assessment.elements[alike[0]].reason, len(alike)) for alike in headlines.not_checked(assessment)),
    )
