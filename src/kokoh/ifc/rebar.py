"""Read the centre line and size of each IfcReinforcingBar."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from ifcopenshell import entity_instance as Entity

from kokoh.arrays import Floats
from kokoh.building.grades import bar_fy_in
from kokoh.building.rods import Rod, traced
from kokoh.ifc.bodies import Bodies, body_items
from kokoh.ifc.placements import MALFORMED, Placements, axes_matrix, line_ends, operator_matrix, transformed, vector
from kokoh.ifc.relations import Relations, text
from kokoh.ifc.source import Source
from kokoh.notes import Finding, Severity

_PLAIN = re.compile(r"bj\W?tp|polos|plain", re.IGNORECASE)
_GRADE_IN_NAME = re.compile(r"(?:bj\W?t[spd]|\bca)\W?\d+", re.IGNORECASE)
_DIAMETERS_MM = (4.0, 57.0)
_RIBS = 1.3  # a bar may be drawn this much thicker than its nominal size
_FACETS = 0.9  # or, as a coarse mesh, this much thinner
_DEEPEST_MAP = 16
_grade_of = lru_cache(maxsize=256)(bar_fy_in)


def read_rods(source: Source, placements: Placements, to_world: Floats) -> tuple[list[Rod], list[Finding]]:
    """In world coordinates and metres."""
    bars = [*source.file.by_type("IfcReinforcingBar"), *source.file.by_type("IfcReinforcingMesh")]
    if not bars:
        return [], []
    to_metres = np.diag([source.metres_per_unit] * 3 + [1.0])
    found = {bar.id(): _swept_rods(bar, placements, to_metres) for bar in bars}
    unswept = [bar for bar in bars if not found[bar.id()]]
    for number, mesh in Bodies(source, placements).meshes(unswept, {}).items():
        found[number] = list(traced(mesh.vertices, mesh.triangles)) if mesh else []
    relations = Relations(source)
    rods = [rod for bar in bars for rod in _described(bar, found[bar.id()], relations, source, to_world)]
    if not (lost := sum(not own for own in found.values())):
        return rods, []
    message = (
        f"{lost} of the {len(bars)} reinforcing bars in {source.path.name} have no body that can be read, so Kokoh may "
        "have chosen bars for members that have their own. Export the bars with their shapes, give them in the project "
        "file, or set materials.model_bars = false."
    )
    return rods, [Finding("bars-unreadable", Severity.SERIOUS, message)]


def _described(bar: Entity, rods: list[Rod], relations: Relations, source: Source, to_world: Floats) -> Iterator[Rod]:
    kind = relations.types.get(bar.id())

    def stated(attribute: str) -> object:
        places = ((each, _place_of(attribute, each)) for each in (bar, kind) if each is not None)
        return next((value for each, place in places if place and (value := each.get_argument(place))), None)

    name = text(bar.get_argument(2))
    materials = (layer.name for layer in relations.layers(relations.material(bar.id())))
    grade = " ".join(map(text, (stated("SteelGrade"), stated("BarSurface"), *materials)))
    plain = bool(_PLAIN.search(f"{grade} {name}"))
    # In a name, B300 or U-25 is more likely the mark of a bar than its grade.
    named = " ".join(_GRADE_IN_NAME.findall(name))
    fy_mpa, nominal = _grade_of(f"{grade} {named}"), stated("NominalDiameter")
    nominal_mm = round(nominal * source.metres_per_unit * 1e3, 1) if isinstance(nominal, float) else 0.0
    for rod in rods:
        size = nominal_mm if _FACETS * nominal_mm <= rod.diameter_mm <= _RIBS * nominal_mm else rod.diameter_mm
        # Where the two sizes disagree by more, the lesser stands, unless it is no size of bar.
        size = nominal_mm if _DIAMETERS_MM[0] <= nominal_mm < size else size
        size = size if _DIAMETERS_MM[0] <= size <= _DIAMETERS_MM[1] else 0.0
        yield Rod(transformed(rod.points, to_world), size, plain, fy_mpa)


def _place_of(attribute: str, entity: Entity) -> int | None:
    names = entity.get_attribute_names()
    return names.index(attribute) if attribute in names else None


def _swept_rods(bar: Entity, placements: Placements, to_metres: Floats) -> list[Rod]:
    """Empty unless its whole body is swept disks."""
    try:
        matrix = to_metres @ placements.matrix(bar.get_argument(5))
        rods = [rod for item in body_items(bar) for rod in _disks(item, matrix, _DEEPEST_MAP)]
    except MALFORMED:
        return []
    return rods if all(np.isfinite(rod.points).all() for rod in rods) else []


def _disks(item: Entity, matrix: Floats, depth: int) -> Iterator[Rod]:
    if item.is_a("IfcMappedItem") and depth:
        source = item.get_argument(0)
        matrix = matrix @ operator_matrix(item.get_argument(1)) @ axes_matrix(source.get_argument(0))
        for inner in source.get_argument(1).get_argument(3):
            yield from _disks(inner, matrix, depth - 1)
    elif item.is_a("IfcSweptDiskSolid"):
        scale = float(np.linalg.norm(matrix[:3, :3], axis=0).min())
        yield Rod(transformed(_curve(item.get_argument(0)), matrix), round(2e3 * scale * item.get_argument(1), 1))
    else:
        raise ValueError("not a swept disk")


def _curve(curve: Entity) -> Floats:
    """Points along a directrix. A bend between straight lengths is taken as its chords."""
    if curve.is_a("IfcIndexedPolyCurve"):
        points, segments = np.array(curve.get_argument(0).get_argument(0)), curve.get_argument(1)
        points = np.hstack([points, np.zeros((len(points), 3 - points.shape[1]))])
        return points[[k - 1 for segment in segments for k in segment.get_argument(0)]] if segments else points
    if curve.is_a("IfcPolyline"):
        return np.array([vector(point) for point in curve.get_argument(0)])
    if curve.is_a("IfcCompositeCurve"):
        return _joined([_curve(part.ParentCurve) for part in curve.Segments if not _is_bend(part.ParentCurve)])
    if curve.is_a("IfcCircle"):
        angles = np.linspace(0, 2 * np.pi, 25)
        ring = curve.Radius * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
        return transformed(ring, axes_matrix(curve.Position))
    if curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcLine"):
        return line_ends(curve)
    raise ValueError("a curve that is left to the kernel")


def _is_bend(curve: Entity) -> bool:
    return bool(curve.is_a("IfcTrimmedCurve") and curve.BasisCurve.is_a("IfcCircle"))


def _joined(lengths: list[Floats]) -> Floats:
    """End to end, whichever way each runs: exporters disagree on the senses of a curve's segments."""

    def gap(point: Floats, other: Floats) -> float:
        return float(np.linalg.norm(other[[0, -1]] - point, axis=1).min())

    first = lengths[0]
    chain = [first[::-1] if lengths[1:] and gap(first[0], lengths[1]) < gap(first[-1], lengths[1]) else first]
    for length in lengths[1:]:
        chain.append(length if gap(length[0], chain[-1][-1:]) <= gap(length[-1], chain[-1][-1:]) else length[::-1])
    return np.concatenate(chain)
