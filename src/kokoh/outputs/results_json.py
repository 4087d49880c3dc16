"""results.json: the whole assessment, for scripts."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from kokoh import __version__
from kokoh.assessment import OUT_OF_SCOPE, Assessment, ElementResult
from kokoh.checks import Check, Status

FORMAT = 1
_FORCES = ("fx_kn", "fy_kn", "fz_kn", "mx_knm", "my_knm", "mz_knm")
_MEMBER_CLASSES = ("IfcColumn", "IfcBeam", "IfcMember", "IfcSlab", "IfcWall", "IfcFooting", "IfcPile", "IfcStairFlight")
_ONE_A_LINE = ("assumptions", "quantities", "findings", "storeys", "checks", "elements", "reactions")


def as_document(assessment: Assessment, models: Sequence[str], timings_s: Mapping[str, float]) -> dict[str, Any]:
    guids = [result.element.guid for result in assessment.elements]
    response = assessment.response
    axis = {"axis_degrees": assessment.building.placement.axis_degrees}
    return {
        "format": FORMAT,
        "kokoh": __version__,
        "models": list(models),
        "standards": list(assessment.standards),
        "verdict": assessment.verdict.value,
        "provisional": bool(assessment.provisional),
        "out_of_scope": list(OUT_OF_SCOPE),
        "assumptions": [_plain(asdict(assumption)) for assumption in assessment.assumptions],
        "findings": [
            {
                "code": f.code,
                "severity": f.severity.value,
                "message": f.message,
                "guids": [guids[i] for i in f.elements],
            }
            for f in assessment.findings
        ],
        "balance": _plain(_balance(assessment)),
        "seismic": _plain(asdict(response.seismic) | axis) if response else None,
        "storeys": [_plain(asdict(storey)) for storey in response.storeys] if response else [],
        "checks": [_check(c) | {"guids": [guids[i] for i in c.elements]} for c in assessment.checks],
        "elements": [_element(result) for result in _listed(assessment.elements)],
        "reactions": list(_reactions(assessment)),
        "quantities": [_plain(asdict(quantity)) for quantity in assessment.quantities],
        "timings_s": {stage: round(seconds, 3) for stage, seconds in timings_s.items()},
    }


def _listed(results: Sequence[ElementResult]) -> list[ElementResult]:
    """Members are listed as often as the file has them. Other things that repeat a GlobalId share the worst entry."""
    order = (Status.FAIL, Status.NOT_CHECKED, Status.PASS, Status.NON_STRUCTURAL)
    worst: dict[str, ElementResult] = {}
    for result in sorted(results, key=lambda result: order.index(result.status)):
        worst.setdefault(result.element.guid, result)
    return [r for r in results if r.element.ifc_class.startswith(_MEMBER_CLASSES) or worst[r.element.guid] is r]


def encode(document: Mapping[str, Any]) -> bytes:
    """In ASCII, which every reader's default encoding gets right, and with a line for each record, to suit a diff."""
    dump = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode
    entries = []
    for key, value in document.items():
        text = "[\n" + ",\n".join(map(dump, value)) + "\n]" if key in _ONE_A_LINE and value else dump(value)
        entries.append(f"{dump(key)}: {text}")
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode("ascii")


def _balance(assessment: Assessment) -> dict[str, float | None]:
    structure, response = assessment.idealisation.structure, assessment.response
    return {
        "dead_applied_kn": response.dead_applied_kn if response else None,
        "dead_reaction_kn": response.dead_reaction_kn if response else None,
        "dead_unplaced_kn": structure.dead_unplaced_kn if structure else None,
        "dead_on_ground_kn": structure.dead_on_ground_kn if structure else None,
    }


def _reactions(assessment: Assessment) -> Iterator[dict[str, Any]]:
    building = assessment.building
    for reaction in assessment.reactions:
        yield {
            "guid": building.elements[reaction.element].guid,
            "name": building.elements[reaction.element].name,
            "point_m": building.placement.to_world(reaction.point).round(3).tolist(),
            "cases": {
                case: dict(zip(_FORCES, (forces.round(3) + 0.0).tolist(), strict=True))
                for case, forces in reaction.by_case.items()
            },
        }


def _element(result: ElementResult) -> dict[str, Any]:
    element = result.element
    extras = {
        "section": element.bars[0].section.label if element.bars else "",
        "material": element.material.substance.value,
        "fc_mpa": _plain(element.material.fc_mpa),
        "fy_mpa": _plain(element.material.fy_mpa),
        "reinforcement": dict(result.reinforcement),
    }
    return {
        "guid": element.guid,
        "ifc_class": element.ifc_class,
        "name": element.name,
        "storey": element.storey,
        "role": result.role,
        "status": result.status.value,
        "reason": result.reason,
        "utilisation": _ratio(result.utilisation),
        "model": int(element.source),
        "evidence": element.evidence,
        **{key: value for key, value in extras.items() if value},
        "checks": [_check(check) for check in result.checks],
    }


def _check(check: Check) -> dict[str, Any]:
    extras = {
        "title": check.title,
        "location": check.location,
        "storey": check.storey,
        "formula": check.formula,
        "inputs": {symbol: _plain(value) for symbol, value in check.inputs.items()},
        "advice": check.advice,
    }
    return {
        "id": check.id,
        "clause": check.clause,
        "demand": _plain(check.demand),
        "capacity": _plain(check.capacity),
        "unit": check.unit,
        "ratio": _ratio(check.ratio),
        "status": check.status.value,
        "combination": check.combination,
        **{key: value for key, value in extras.items() if value},
    }


def _ratio(ratio: float | None) -> float | None:
    """Rounding never brings a failure down to 1."""
    return None if ratio is None else _plain(ratio) if ratio <= 1 else max(_plain(ratio), 1.000001)


def _plain(value: Any) -> Any:
    """JSON's own types, with numbers to seven figures and null in place of NaN and infinity."""
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return _plain(value.item()) if hasattr(value, "item") else value
