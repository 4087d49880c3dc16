"""results.json: the whole assessment, for scripts."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import orjson

from kokoh import __version__
from kokoh.assessment import OUT_OF_SCOPE, Assessment, ElementResult
from kokoh.checks import Check, Status
from kokoh.outputs.wording import printable

FORMAT = 1
_FORCES = ("fx_kn", "fy_kn", "fz_kn", "mx_knm", "my_knm", "mz_knm")
_MEMBER_CLASSES = ("IfcColumn", "IfcBeam", "IfcMember", "IfcSlab", "IfcWall", "IfcFooting", "IfcPile", "IfcStairFlight")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def results_file(assessment: Assessment, models: Sequence[str], timings_s: Callable[[], Mapping[str, float]]) -> bytes:
    """In ASCII, which every reader's default encoding gets right, and with a line for each record, to suit a diff.

    The timings are asked for last, so that they include this work.
    """
    parts = [b"{\n"]
    for key, value in _document(assessment, models).items():
        parts += [_dumped(key), b": ", *(_lines(value) if isinstance(value, Iterator) else [_dumped(value)]), b",\n"]
    seconds = {stage: round(each, 3) for stage, each in timings_s().items()}
    return b"".join([*parts, b'"timings_s": ', _dumped(seconds), b"\n}\n"])


def _lines(records: Iterator[object]) -> list[bytes]:
    """In pieces, so that a tower's 75 MB are copied once."""
    parts = [part for record in records for part in (b",\n", _dumped(record))]
    return [b"[\n", *parts[1:], b"\n]"]


def _dumped(value: object) -> bytes:
    """NaN and infinity become null."""
    data = orjson.dumps(value, default=plain, option=orjson.OPT_SERIALIZE_NUMPY)
    return data if data.isascii() else _NOT_ASCII.sub(lambda run: json.dumps(run[0])[1:-1], data.decode()).encode()


def _document(assessment: Assessment, models: Sequence[str]) -> dict[str, Any]:
    """Tables are iterators."""
    guids = [result.element.guid for result in assessment.elements]
    response = assessment.response
    axis = {"axis_degrees": assessment.building.placement.axis_degrees}
    return {
        "format": FORMAT,
        "kokoh": __version__,
        "models": plain(models),
        "standards": list(assessment.standards),
        "verdict": assessment.verdict.value,
        "provisional": bool(assessment.provisional),
        "out_of_scope": list(OUT_OF_SCOPE),
        "assumptions": map(plain, assessment.assumptions),
        "findings": (
            {
                "code": f.code,
                "severity": f.severity.value,
                "message": plain(f.message),
                "guids": [guids[i] for i in f.elements],
            }
            for f in assessment.findings
        ),
        "balance": plain(_balance(assessment)),
        "seismic": plain(response.seismic) | plain(axis) if response else None,
        "storeys": map(plain, response.storeys if response else ()),
        "checks": (_check(c) | {"guids": [guids[i] for i in c.elements]} for c in assessment.checks),
        "elements": _elements(assessment),
        "reactions": _reactions(assessment),
        "connections": _connections(assessment),
        "quantities": map(plain, assessment.quantities),
    }


def _listed(results: Sequence[ElementResult]) -> list[ElementResult]:
    """Members are listed as often as the file has them. Other things that repeat a GlobalId share the worst entry."""
    order = (Status.FAIL, Status.NOT_CHECKED, Status.PASS, Status.NON_STRUCTURAL)
    worst: dict[str, ElementResult] = {}
    for result in sorted(results, key=lambda result: order.index(result.status)):
        worst.setdefault(result.element.guid, result)
    return [r for r in results if r.element.ifc_class.startswith(_MEMBER_CLASSES) or worst[r.element.guid] is r]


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


def _connections(assessment: Assessment) -> Iterator[dict[str, Any]]:
    building = assessment.building
    for connection in assessment.connections:
        element, point = building.elements[connection.element], np.array(connection.point)
        place = {"guid": element.guid, "name": element.name, "point_m": building.placement.to_world(point).round(3)}
        yield place | {key: plain(value) for key, value in vars(connection).items() if key not in ("element", "point")}


def _elements(assessment: Assessment) -> Iterator[dict[str, Any]]:
    written: dict[int, orjson.Fragment] = {}  # like members share many of their checks

    def write(check: Check) -> orjson.Fragment:
        return written.setdefault(id(check), orjson.Fragment(_dumped(_check(check))))

    for result in _listed(assessment.elements):
        checks = [written.get(id(each)) or write(each) for each in result.checks]
        yield _element(result) | {"checks": checks}


def _element(result: ElementResult) -> dict[str, Any]:
    element = result.element
    extras = {
        "section": element.bars[0].section.label if element.bars else "",
        "material": element.material.substance.value,
        "fc_mpa": element.material.fc_mpa,
        "fy_mpa": element.material.fy_mpa,
        "reinforcement": result.reinforcement,
    }
    return {
        "guid": element.guid,
        "ifc_class": element.ifc_class,
        "name": element.name,
        "storey": element.storey,
        "role": result.role,
        "status": result.status.value,
        "reason": result.reason,
        "utilisation": result.utilisation,
        "model": int(element.source),
        "evidence": element.evidence,
        **{key: value for key, value in extras.items() if value},
    }


def _check(check: Check) -> dict[str, Any]:
    record: dict[str, Any] = {
        "id": check.id,
        "clause": check.clause,
        "demand": check.demand,
        "capacity": check.capacity,
        "unit": check.unit,
        "ratio": check.ratio,
        "status": check.status,
        "combination": check.combination,
        "title": check.title,
    }
    for key in ("location", "storey", "formula", "inputs", "advice"):
        if value := getattr(check, key):
            record[key] = value
    return record


def plain(value: Any, figures: int = 7) -> Any:
    """JSON's own types, with rounded numbers and None for NaN and infinity. A name may hold what UTF-8 cannot."""
    if isinstance(value, float):
        return float(f"{value:z.{figures}g}") if math.isfinite(value) else None
    if isinstance(value, str):
        return printable(value)
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(each, figures) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [plain(each, figures) for each in value]
    return plain(value.item(), figures) if isinstance(value, np.generic) else value
