"""Every storey measured against each irregularity, and the checks and findings that follow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.checks import Check
from kokoh.codes.sni1726 import irregularities as rules
from kokoh.codes.sni1726.spectrum import HIGH_CATEGORIES
from kokoh.notes import Finding, Severity
from kokoh.seismic.discontinuities import Transfers
from kokoh.seismic.lateral import TINY, Lateral
from kokoh.seismic.plan import open_share, re_entrant_share, skew_shares, system_widths_m
from kokoh.seismic.strength import Strengths
from kokoh.seismic.subject import Subject

_LEAST_WIDTH_M = 1.0
_ROUNDING = 1e-6

_REMEDIES = {
    "H1": "Add stiffness along the edge that drifts most, or bring the centres of mass and rigidity together.",
    "H2": "Part the wings with a seismic joint, or design the floor for the forces at the corner.",
    "H3": "Design the floor for the forces round its openings.",
    "H4": "Carry the columns and walls straight down to the base.",
    "H5": "Align the frames and walls with the building's axes.",
    "V1": "Stiffen the storey with larger columns, walls or braces, or make it lower.",
    "V2": "Even out the weights of the floors.",
    "V3": "Set the building back in smaller steps.",
    "V4": "Carry the columns and walls straight down to the base.",
    "V5": "Strengthen the storey, or carry the walls and braces above it down to the base.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Regularity:
    measures: Mapping[str, Floats]  # (floors, 2) by type; 0 where a storey is not tested
    waived: frozenset[str]  # types that are present, but that the exceptions of 7.3.2.2 excuse
    surely_weak: Floats  # the measure of type 5 were the storey reinforced as heavily as it can be
    transfers: Transfers

    def where(self, code: str) -> Bools:
        """A storey counts under its worse grade only."""
        past = _past(self.measures, code)
        return past & ~_past(self.measures, rules.EXTREME_OF[code]) if code in rules.EXTREME_OF else past

    @property
    def present(self) -> tuple[str, ...]:
        return tuple(code for code in rules.KINDS if self.where(code).any())

    @property
    def binding(self) -> tuple[str, ...]:
        return tuple(code for code in self.present if code not in self.waived)


def survey(subject: Subject, lateral: Lateral, strengths: Strengths, transfers: Transfers) -> Regularity:
    stack = subject.stack
    drift_ratios = lateral.drifts_m / stack.heights_m[:, None]
    # The ends of a storey that hardly drifts can be in any ratio.
    twist = lateral.drift_torsion * stack.moving(lateral.drifts_m)
    soft, very_soft = _softness(subject, lateral.stiffness_kn_m)
    weak = _weakness(subject, strengths.least_kn, strengths.least_kn)
    measures = {
        "H1a": twist,
        "H1b": twist,
        "H2": stack.full * list(map(cache(re_entrant_share), (floor.outline for floor in subject.structure.floors))),
        "H3": stack.full * _diaphragm_gaps(subject),
        "H4": _count(subject, transfers, "H4"),
        "H5": stack.full * skew_shares(subject),
        "V1a": soft,
        "V1b": very_soft,
        "V2": _mass_ratios(subject),
        "V3": _setbacks(subject),
        "V4": _count(subject, transfers, "V4"),
        "V5a": weak,
        "V5b": weak,
    }
    edition, category = subject.hazard.edition, subject.hazard.rules.category
    measures |= {code: np.zeros_like(measures[code]) for code in edition.ignored_irregularities}
    excused = "irregularity-exceptions" in edition.clauses and (
        rules.few_storeys_waive(stack.storey_count, category) or _even_drift(subject, drift_ratios)
    )
    return Regularity(
        measures={code: values.reshape(len(values), -1) for code, values in measures.items()},
        waived=frozenset(code for code, kind in rules.KINDS.items() if kind.waivable and excused),
        surely_weak=_weakness(subject, strengths.most_kn, strengths.least_kn),
        transfers=transfers,
    )


def prohibition_checks(subject: Subject, regularity: Regularity) -> list[Check]:
    """For each type that is prohibited here: every storey that has it, or else the one that comes nearest."""
    if "prohibited" not in subject.hazard.edition.clauses:
        return []
    stack, checks = subject.stack, []
    for code in rules.KINDS:
        banned = rules.prohibited(
            code, subject.hazard.rules.category, storeys=stack.storey_count, height_m=stack.height_m
        )
        if banned and code not in regularity.waived:
            measures = regularity.measures[code]
            places = np.argwhere(_past(regularity.measures, code)).tolist() or [[*divmod(int(measures.argmax()), 2)]]
            checks += [_prohibition(subject, regularity, code, floor, axis) for floor, axis in places]
    return checks


def irregularity_findings(subject: Subject, regularity: Regularity) -> list[Finding]:
    edition, floors, findings = subject.hazard.edition, subject.structure.floors, []
    for code in regularity.present:
        kind, where = rules.KINDS[code], regularity.where(code)
        worst = int((regularity.measures[code] * where).max(axis=1).argmax())
        names = dict.fromkeys(floors[number].name for number in np.flatnonzero(where.any(axis=1)))
        message = (
            f"Type {code}, {kind.title} ({edition.cite('horizontal' if code[0] == 'H' else 'vertical')}), at "
            f"{', '.join(names)}: {kind.measure} reaches {regularity.measures[code][where].max():.3g}, "
            f"against {kind.threshold:.3g}. {' '.join(_consequences(subject, regularity, code))}"
        )
        planted = [element for each in regularity.transfers.found if code in each.codes for element in each.elements]
        severity = Severity.NOTE if code in regularity.waived else Severity.WARNING
        elements = tuple(sorted(set(planted))) or floors[worst].elements
        findings.append(Finding(f"irregularity-{code.lower()}", severity, message, elements))
    return findings


def _consequences(subject: Subject, regularity: Regularity, code: str) -> Iterable[str]:
    edition, category = subject.hazard.edition, subject.hazard.rules.category
    if code in regularity.waived:
        yield f"The exceptions of {edition.clauses['irregularity-exceptions']} waive its consequences."
    if code.startswith("H1") and category in rules.TORSION_CATEGORIES:
        yield "Accidental torsion is amplified, and drift is checked at the edges."
    if code in ("H4", "V4") and "overstrength" in edition.clauses:
        yield f"The members beneath are designed with overstrength ({edition.clauses['overstrength']})."
    if rules.KINDS[code].raises_collector_forces and category in HIGH_CATEGORIES:
        yield f"Collectors, which are not designed here, need 25 % more force ({edition.clauses['collectors']})."
    yield _REMEDIES[code[:2]]


def _prohibition(subject: Subject, regularity: Regularity, code: str, number: int, axis: int) -> Check:
    kind, floor, hazard = rules.KINDS[code], subject.structure.floors[number], subject.hazard.rules
    measure = float(regularity.measures[code][number, axis])
    past = bool(_past(regularity.measures, code)[number, axis])
    turns_on_bars = past and code.startswith("V5") and regularity.surely_weak[number, axis] <= kind.threshold
    advice = f"Type {code} is not permitted here in {hazard.severity}. {_REMEDIES[code[:2]]}"
    if turns_on_bars:
        advice = (
            f"With the least bars the storey has {1 / measure:.0%} of the strength of the one above, which is "
            "prohibited; heavier bars could mend that. Compare the two strengths with the bars as detailed."
        )
    return Check(
        id=f"storey.irregularity-{code.lower()}",
        title=f"Prohibited {kind.title}",
        clause=hazard.edition.cite("prohibited" if hazard.category in kind.prohibited_in else "weak-storey"),
        demand=None if turns_on_bars else measure if past else min(measure, kind.threshold),
        capacity=kind.threshold,
        location=subject.place(number, axis),
        storey=floor.name,
        formula=f"{kind.measure} <= {kind.threshold:.3g}",
        inputs={"type": code, "category": str(hazard.category)},
        advice=advice if past else "",
        elements=floor.elements,
        strength=False,
    )


def _past(measures: Mapping[str, Floats], code: str) -> Bools:
    return measures[code] > rules.KINDS[code].threshold + _ROUNDING


def _by_storey(subject: Subject, measure: Callable[[int], Floats | float], shape: tuple[int, ...] = ()) -> Floats:
    """The measure of each full storey that has another above it."""
    stack = subject.stack
    values = np.zeros((len(stack.z_m), *shape))
    for floor, above in enumerate(stack.above):
        if stack.full[floor] and above:
            values[floor] = measure(floor)
    return values


def _standing_on(subject: Subject, floor: int, uppers: Sequence[int], values: Floats) -> Floats:
    """The sum over the upper floors, each to the extent that it stands on this one."""
    return subject.stack.carries[floor, list(uppers)] @ values[list(uppers)]


def _softness(subject: Subject, stiffness: Floats) -> Floats:
    def measure(floor: int) -> Floats:
        uppers, above = subject.stack.above[floor], list[Floats]()
        while uppers and len(above) < 3:
            above.append(np.maximum(_standing_on(subject, floor, uppers, stiffness), TINY))
            uppers = tuple(higher for upper in uppers for higher in subject.stack.above[upper])
        return np.array([rules.softness(stiffness[floor, axis], [k[axis] for k in above]) for axis in range(2)])

    return np.moveaxis(_by_storey(subject, measure, (2, 2)), 2, 0)


def _weakness(subject: Subject, own_kn: Floats, above_kn: Floats) -> Floats:
    def measure(floor: int) -> Floats:
        above = _standing_on(subject, floor, subject.stack.above[floor], above_kn)
        return np.array([rules.weakness(strength_kn=max(own_kn[floor, a], TINY), above_kn=above[a]) for a in range(2)])

    return _by_storey(subject, measure, (2,))


def _mass_ratios(subject: Subject) -> Floats:
    stack = subject.stack

    def measure(floor: int) -> float:
        uppers = stack.above[floor]
        upper_kn = max(float(_standing_on(subject, floor, uppers, stack.weights_kn)), TINY)
        roof = not any(stack.above[upper] for upper in uppers)
        return rules.mass_ratio(lower_kn=stack.weights_kn[floor], upper_kn=upper_kn, upper_is_roof=roof)

    return _by_storey(subject, measure)


def _setbacks(subject: Subject) -> Floats:
    widths = system_widths_m(subject)

    def measure(floor: int) -> Floats:
        own, uppers = widths[floor], widths[list(subject.stack.above[floor])]
        narrower = np.minimum(own, uppers)
        ratios = np.maximum(own, uppers) / np.maximum(narrower, _LEAST_WIDTH_M)
        # A floor with no plumb lines has no width to compare.
        return (ratios * (own.any() & uppers.any(axis=1, keepdims=True))).max(axis=0)

    return _by_storey(subject, measure, (2,))


def _diaphragm_gaps(subject: Subject) -> Floats:
    """A level without a plate between two that have one is wholly open."""
    stack = subject.stack
    gaps = np.array([open_share(floor.outline) for floor in subject.structure.floors]) * stack.rigid
    return np.maximum(gaps, _by_storey(subject, lambda n: ~stack.rigid[n] & stack.rigid[list(stack.above[n])].any()))


def _count(subject: Subject, transfers: Transfers, code: str) -> Floats:
    floors = np.array([each.floor for each in transfers.found if code in each.codes], dtype=int)
    return np.bincount(floors, minlength=len(subject.stack.z_m)).astype(float)


def _even_drift(subject: Subject, ratios: Floats) -> bool:
    """The first exception of 7.3.2.2, which leaves out the relation of the top two storeys."""
    stack = subject.stack
    pairs = [
        (floor, upper) for floor in np.flatnonzero(stack.full) for upper in stack.above[floor] if stack.above[upper]
    ]
    return bool(pairs) and all(
        (ratios[floor] <= rules.WAIVER_DRIFT_RATIO * ratios[upper]).all() for floor, upper in pairs
    )
