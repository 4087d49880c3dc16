"""What a calculation sheet draws: sections with their bars, interaction curves and force diagrams."""

from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import NDArray

from kokoh.assessment import Assessment, ElementResult
from kokoh.checks import Status
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.pack import Shared, joined, rough, whole

_Cut = tuple[str, tuple[int, ...], int, tuple[int, ...]]  # its place, then the figures of its rings, bars and ties
_NO_BARS = np.empty((0, 3))


class _Figures:
    """Lists of points, each kept once however many members share it."""

    def __init__(self) -> None:
        self.arrays: list[NDArray] = []
        self._numbers: dict[int, int] = {}
        self._rings: dict[int, tuple[int, ...]] = {}

    def of(self, points: NDArray) -> int:
        if id(points) not in self._numbers:
            self._numbers[id(points)] = len(self.arrays)
            self.arrays.append(points)
        return self._numbers[id(points)]

    def all(self, lines: Iterable[NDArray]) -> tuple[int, ...]:
        return tuple(map(self.of, lines))

    def of_outline(self, outline: shapely.Geometry, to_mm: float) -> tuple[int, ...]:
        if id(outline) not in self._rings:
            rings = shapely.get_rings(shapely.get_parts(outline))
            self._rings[id(outline)] = self.all(to_mm * shapely.get_coordinates(ring) for ring in rings)
        return self._rings[id(outline)]


def drawings(assessment: Assessment, say: Speech) -> dict[str, object]:
    figures = _Figures()
    cuts: Shared[_Cut] = Shared()
    numbers = {
        cut: cuts[say.told(cut.place), figures.of_outline(cut.outline, 1), figures.of(cut.bars), figures.all(cut.ties)]
        for cut in dict.fromkeys(cut for result in assessment.elements for cut in result.cuts)
    }

    def cuts_of(result: ElementResult) -> list[int]:
        if result.cuts or not result.element.bars or result.status is Status.NON_STRUCTURAL:
            return [numbers[cut] for cut in result.cuts]
        return [cuts["", figures.of_outline(result.element.bars[0].section.outline, 1000), figures.of(_NO_BARS), ()]]

    of_elements = [cuts_of(result) for result in assessment.elements]
    interactions = [
        [(say.told(each.axis), figures.of(each.curve), figures.of(each.demands)) for each in result.interactions]
        for result in assessment.elements
    ]
    return {
        "cuts": list(cuts),
        "cutsOf": of_elements,
        "interactionsOf": interactions,
        "sizes": whole([points.size for points in figures.arrays]),
        "points": rough(joined(figures.arrays)),
    }


def diagrams(assessment: Assessment) -> dict[str, object]:
    found, structure = assessment.diagrams, assessment.idealisation.structure
    rows_of: list[list[int]] = [[] for _ in assessment.elements]
    if found is None or structure is None:
        return {"rowsOf": rows_of}
    for row, frame in enumerate(found.frames.tolist()):
        for element in structure.origins.elements[frame]:
            rows_of[element].append(row)
    return {
        "rowsOf": rows_of,
        "stations": found.envelopes.shape[-1],
        "members": whole(found.members),
        "reach": rough(found.reach_m),
        "envelopes": rough(found.envelopes.round(2)),
    }
