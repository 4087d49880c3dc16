"""The checked IFC: what its property sets say, and the colours of its elements."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from kokoh import __version__
from kokoh.assessment import OUT_OF_SCOPE, Assessment, ElementResult
from kokoh.building.model import Storey
from kokoh.checks import Status
from kokoh.ifc.colours import Paint, is_painted, painted
from kokoh.ifc.source import Source
from kokoh.ifc.write import Measure, PropertySet, Prose, Quantity, Value, building_entities, with_property_sets
from kokoh.outputs.picture.palette import STATUS_COLOURS
from kokoh.outputs.wording import printable
from kokoh.response import SeismicSummary, StoreySummary

CHECK, REINFORCEMENT, STOREY, SEISMIC = _ALL = ("Kokoh_Check", "Kokoh_Reinforcement", "Kokoh_Storey", "Kokoh_Seismic")
# A storey's elevation may be its finished floor or its soffit, where the analysis uses the top of the slab.
_SAME_LEVEL_M = 1.0
_BY_GRAVITY = (Status.NON_STRUCTURAL, Status.PASS, Status.NOT_CHECKED, Status.FAIL)
# The structure shows through what is not structure.
_PAINTS = {
    status: Paint(f"Kokoh {status}", colour, 0.7 if status is Status.NON_STRUCTURAL else 0.0)
    for status, colour in STATUS_COLOURS.items()
}


def checked_files(assessment: Assessment, sources: Sequence[Source], *, coloured: bool = False) -> dict[str, bytes]:
    """The checked copy of each input by its file name, and then the coloured ones."""
    checked: dict[str, bytes] = {}
    in_colour: dict[str, bytes] = {}
    for index, source in enumerate(sources):
        stems = (source.stem, *(f"{source.stem}-{n}" for n in range(2, len(sources) + 1)))
        taken = {name.casefold() for name in checked}
        stem = next(stem for stem in stems if f"{stem}.checked.ifc".casefold() not in taken)
        results = _by_entity(assessment, index)
        data = copy = with_property_sets(source, _sets(assessment, results, index, source), replacing=_ALL)
        # The colours of an earlier check must not outlive its results.
        stale = is_painted(source, _PAINTS.values())
        if coloured or stale:
            paints = {entity: _PAINTS[result.status] for entity, result in results.items()}
            copy = painted(source, data, paints, _PAINTS[Status.NON_STRUCTURAL])
        checked[f"{stem}.checked.ifc"] = copy if stale else data
        in_colour |= {f"{stem}.coloured.ifc": copy} if coloured else {}
    return checked | in_colour


def _by_entity(assessment: Assessment, index: int) -> dict[int, ElementResult]:
    """An element that falls into several parts is still one entity, with one result: that of its worst part."""
    by_gravity = sorted(assessment.elements, key=lambda result: _BY_GRAVITY.index(result.status))
    return {result.element.entity: result for result in by_gravity if result.element.source == index}


def _sets(
    assessment: Assessment, results: Mapping[int, ElementResult], index: int, source: Source
) -> Iterator[PropertySet]:
    mark = {"Provisional": bool(assessment.provisional)}
    for entity, result in sorted(results.items()):
        if result.status is not Status.NON_STRUCTURAL:
            yield PropertySet(entity, CHECK, _of_element(result) | mark, result.element.guid)
        if result.reinforcement:
            yield PropertySet(entity, REINFORCEMENT, {**result.reinforcement, **mark}, result.element.guid)
    storeys = [storey for storey in assessment.building.storeys if storey.source == index]
    floors = _floors_by_entity(storeys, assessment.response.storeys if assessment.response else ())
    counts = Counter((result.element.storey, result.status) for result in assessment.elements)
    for storey in storeys:
        tally = {
            "ElementsPassing": counts[storey.name, Status.PASS],
            "ElementsFailing": counts[storey.name, Status.FAIL],
            "ElementsNotChecked": counts[storey.name, Status.NOT_CHECKED],
        }
        floor = _of_floor(floors[storey.entity], assessment) if storey.entity in floors else {}
        yield PropertySet(storey.entity, STOREY, {**floor, **tally, **mark})
    for entity in building_entities(source):
        yield PropertySet(entity, SEISMIC, _of_building(assessment) | mark)


def _of_element(result: ElementResult) -> dict[str, Value]:
    governing = result.governing
    return {
        "Status": result.status.value,
        "Utilisation": _ratio(result.utilisation),
        "GoverningCheck": governing.id if governing else None,
        "Clause": governing.clause if governing else None,
        "Combination": governing.combination if governing else None,
        "Advice": _advice(result),
    }


def _advice(result: ElementResult) -> Prose | None:
    """The remedies and the caveats of passes, the worst first, and then why anything was not checked."""
    advised = [check for check in result.checks if check.advice and check.ratio is not None]
    if not (advised or result.reason):
        return None
    advice = (check.advice for check in sorted(advised, key=lambda check: -(check.ratio or 0)))
    return Prose(printable(" ".join(dict.fromkeys(filter(None, (*advice, result.reason))))))


def _floors_by_entity(storeys: Sequence[Storey], floors: Sequence[StoreySummary]) -> dict[int, StoreySummary]:
    matched: dict[int, StoreySummary] = {}
    for floor in floors:
        named = [storey for storey in storeys if storey.name == floor.name]
        near = [storey for storey in storeys if abs(storey.elevation_m - floor.elevation_m) <= _SAME_LEVEL_M]
        if candidates := named or near:
            storey = min(candidates, key=lambda each: abs(each.elevation_m - floor.elevation_m))
            if named or storey.entity not in matched:
                matched[storey.entity] = floor
    return matched


def _of_floor(floor: StoreySummary, assessment: Assessment) -> dict[str, Value]:
    properties: dict[str, Value] = {
        "FloorLevel": Quantity(floor.elevation_m, Measure.METRES),
        "SeismicWeight": Quantity(floor.weight_kn, Measure.KILONEWTONS),
    }
    for axis, direction in (("X", floor.x), ("Y", floor.y)):
        properties[f"Shear{axis}"] = Quantity(direction.shear_kn, Measure.KILONEWTONS)
        properties[f"DriftRatio{axis}"] = float(direction.drift_ratio)
        properties[f"DriftLimit{axis}"] = float(direction.drift_limit)
    failed = (c.id for c in assessment.checks if c.storey == floor.name and c.status is Status.FAIL)
    return properties | {"FailedChecks": Prose(", ".join(dict.fromkeys(failed)))}


def _of_building(assessment: Assessment) -> dict[str, Value]:
    failed = (check.id for check in assessment.checks if check.status is Status.FAIL)
    return {
        "Verdict": assessment.verdict.value,
        "Standards": ", ".join(assessment.standards),
        "OutOfScope": Prose(", ".join(OUT_OF_SCOPE)),
        "FailedChecks": Prose(", ".join(dict.fromkeys(failed))),
        "AxisAngle": Quantity(assessment.building.placement.axis_degrees, Measure.DEGREES),
        **(_of_earthquake(assessment.response.seismic) if assessment.response else {}),
        "KokohVersion": __version__,
    }


def _ratio(value: float | None) -> float | None:
    return None if value is None else float(value)


def _of_earthquake(seismic: SeismicSummary) -> dict[str, Value]:
    properties: dict[str, Value] = {
        "SDS": _ratio(seismic.sds),
        "SD1": _ratio(seismic.sd1),
        "DesignCategory": seismic.category,
        "ImportanceFactor": float(seismic.importance),
        "SeismicWeight": Quantity(seismic.weight_kn, Measure.KILONEWTONS),
        "Irregularities": ", ".join(seismic.irregularities),
    }
    for mode, period_s in enumerate(seismic.periods_s[:3], start=1):
        properties[f"Mode{mode}Period"] = Quantity(period_s, Measure.SECONDS)
    for axis, direction in (("X", seismic.x), ("Y", seismic.y)):
        properties |= {
            f"System{axis}": direction.system,
            f"R{axis}": _ratio(direction.r),
            f"Cd{axis}": float(direction.cd),
            f"Redundancy{axis}": float(direction.rho),
            f"Period{axis}": Quantity(direction.period_s, Measure.SECONDS),
            f"Cs{axis}": float(direction.cs),
            f"StaticBaseShear{axis}": Quantity(direction.static_base_shear_kn, Measure.KILONEWTONS),
            f"DesignBaseShear{axis}": Quantity(direction.design_base_shear_kn, Measure.KILONEWTONS),
        }
    return properties
